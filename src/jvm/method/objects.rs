//! Selects the instructions that make, cast and call objects and arrays.

use super::instruction::BytecodeWriter;
use crate::classfile::descriptor::{Element, FieldType};
use crate::classfile::opcode::*;
use crate::classfile::{STRING, descriptor};
use crate::ir::postfix::{Base, ClassId, DataId, JvmClass, MemberId, Op, ValueType};
use crate::ir::{Access, Constant};
use crate::jvm::names::field_type;
use crate::jvm::select::of_element;
use crate::jvm::symbol::Symbol;

impl BytecodeWriter<'_, '_> {
    /// A text that has just been pushed needs no cast to `String`, unless a frame in between has
    /// declared it an `Object`.
    pub fn cast(&mut self, ty: ValueType) {
        let follows_text = !self.plan.has_frame_at(self.at)
            && matches!(self.function.code[self.at - 1].op, Op::Push(Constant::Text(_)));
        let is_string = match ty {
            ValueType { base: Base::Class(class), dimensions: 0 } => {
                matches!(&self.context.module.classes[class], JvmClass::Java(name) if name == STRING)
            }
            _ => false,
        };
        if !(follows_text && is_string) {
            self.op_on(CHECKCAST, Symbol::Class(ty));
        }
    }

    pub fn new_array(&mut self, element: ValueType) {
        // `newarray` makes arrays of numbers only, so no class needs its name.
        if let FieldType { element: Element::Primitive(primitive), dimensions: 0 } =
            field_type(element, |_| "")
        {
            self.code.out.new_array(primitive);
        } else {
            self.op_on(ANEWARRAY, Symbol::Class(element));
        }
    }

    /// Only short data gets here: `limits` turns the rest into text.
    pub fn fill(&mut self, data: DataId) {
        let element = ValueType::of(self.plan.stacks.peek(self.stack(), 0).base);
        self.needs_stack(2 + element.kind().slots());
        for &(index, value) in &self.context.module.data[data] {
            self.op(DUP);
            self.constant(Constant::Int(index.cast_signed()));
            self.constant(value);
            self.op(IASTORE + of_element(element));
        }
    }

    pub fn new_record(&mut self, class: ClassId) {
        self.construct(
            Symbol::Class(ValueType::of(Base::Class(class))),
            Symbol::Constructor(class),
        );
    }

    fn construct(&mut self, class: Symbol, constructor: Symbol) {
        self.needs_stack(2);
        self.op_on(NEW, class);
        self.op(DUP);
        self.op_on(INVOKESPECIAL, constructor);
    }

    pub fn invoke(&mut self, member: MemberId) {
        let (java, symbol) = (&self.context.module.members[member].java, Symbol::Member(member));
        match java.access {
            Access::StaticMethod => self.op_on(INVOKESTATIC, symbol),
            Access::VirtualMethod => self.op_on(INVOKEVIRTUAL, symbol),
            Access::InterfaceMethod => self
                .code
                .out
                .invoke_interface(symbol, descriptor::interface_call_slots(&java.descriptor)),
            Access::DirectMethod => self.op_on(INVOKESPECIAL, symbol),
            Access::StaticField => self.op_on(GETSTATIC, symbol),
            Access::StoreStaticField => self.op_on(PUTSTATIC, symbol),
            Access::Field => self.op_on(GETFIELD, symbol),
            Access::StoreField => self.op_on(PUTFIELD, symbol),
            Access::Allocation => self.op_on(NEW, Symbol::ClassOf(member)),
            Access::InstanceOf => self.op_on(INSTANCEOF, Symbol::ClassOf(member)),
            Access::Constructor if java.descriptor == "()V" => {
                self.construct(Symbol::ClassOf(member), symbol);
            }
            Access::Constructor if descriptor::parameter_slots(&java.descriptor) == 2 => {
                self.needs_stack(3);
                self.op_on(NEW, Symbol::ClassOf(member));
                [DUP_X2, DUP_X2, POP].into_iter().for_each(|opcode| self.op(opcode));
                self.op_on(INVOKESPECIAL, symbol);
            }
            Access::Constructor => {
                // The argument is there already, and the new object must go beneath it, twice.
                self.needs_stack(2);
                self.op_on(NEW, Symbol::ClassOf(member));
                self.op(DUP_X1);
                self.op(SWAP);
                self.op_on(INVOKESPECIAL, symbol);
            }
        }
    }
}
