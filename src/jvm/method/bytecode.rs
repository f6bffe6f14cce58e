//! Writes each postfix instruction as the shortest JVM instructions that do its job.

use cranelift_entity::EntityRef;

use super::Context;
use super::assigned::AssignedLocals;
use super::plan::{Plan, needs_bytecode};
use super::slots::{Slots, in_order};
use crate::base::Bits;
use crate::classfile::descriptor::{Element, FieldType};
use crate::classfile::opcode::*;
use crate::classfile::write::Encoder;
use crate::classfile::{STRING, descriptor};
use crate::ir::postfix::{
    Base, ClassId, DataId, JvmClass, MemberId, Op, PostfixFunction, ValueKind, ValueType,
};
use crate::ir::{Access, BinaryOp, Constant, FunctionId, LocalId, Variable};
use crate::jvm::names::field_type;
use crate::jvm::near;
use crate::jvm::select::{self, binary, conversion, of_element, of_kind};
use crate::jvm::symbol::Symbol;
use crate::middle::postfix::stack::StackId;

/// How much code comes before a postfix instruction.
#[derive(Clone, Copy)]
pub struct Start {
    pub address: u32,
    pub instructions: u32,
}

pub struct Bytecode {
    pub out: Encoder<Symbol>,
    /// For each position, and for the end.
    pub starts: Vec<Start>,
    pub max_stack: usize,
}

pub struct BytecodeWriter<'a, 'm> {
    pub code: Bytecode,
    pub function: &'m PostfixFunction,
    pub plan: &'a Plan,
    context: Context<'m>,
    slots: &'a Slots,
    /// The position of the instruction being written.
    pub at: usize,
}

impl Bytecode {
    /// Fails with the jumps that turn out to need widening.
    pub fn of(
        function: &PostfixFunction,
        context: Context,
        plan: &Plan,
        slots: &Slots,
        assigned: &AssignedLocals,
    ) -> Result<Bytecode, Vec<usize>> {
        let code = Bytecode {
            out: Encoder::with_capacity(2 * function.code.len()),
            starts: Vec::with_capacity(function.code.len() + 1),
            max_stack: plan.stacks.most_slots(),
        };
        let mut writer = BytecodeWriter { code, function, plan, context, slots, at: 0 };
        writer.prologue(&assigned.at_entry);
        for block in plan.graph.blocks().take(plan.graph.exit().index()) {
            let kept = plan.kept(block);
            for (at, instr) in kept.clone().zip(&function.code[kept.clone()]) {
                writer.at = at;
                writer.code.mark_start();
                writer.instruction(&instr.op);
            }
            (kept.end..plan.graph.range(block).end).for_each(|_| writer.code.mark_start());
        }
        writer.code.mark_start();
        function.on_throw.inspect(|&on_throw| writer.handler(on_throw));
        writer.code.fill_offsets()
    }

    fn mark_start(&mut self) {
        self.starts
            .push(Start { address: self.out.address() as u32, instructions: self.out.count() });
    }
}

impl BytecodeWriter<'_, '_> {
    /// Moves the parameters that are kept elsewhere than they arrive, and zeroes the locals that
    /// may be read before they are stored to.
    fn prologue(&mut self, at_entry: &[u64]) {
        let function = self.function;
        let mut moved = Vec::new();
        for (local, home) in
            function.locals.keys().zip(in_order(function)).take(function.parameters)
        {
            if at_entry.has(local.index()) && self.slots.first[local.index()] != home.start {
                self.code.out.local(ILOAD + of_kind(function.locals[local].ty.kind()), home.start);
                moved.push((local, home.len()));
            }
        }
        self.needs_stack(moved.iter().map(|&(_, slots)| slots).sum());
        moved.into_iter().rev().for_each(|(local, _)| self.store(local));

        for local in at_entry.members().filter(|&it| it >= function.parameters).map(LocalId::new) {
            let kind = function.locals[local].ty.kind();
            let zeros = [ICONST_0, LCONST_0, FCONST_0, DCONST_0, ACONST_NULL];
            self.op(zeros[usize::from(of_kind(kind))]);
            self.needs_stack(kind.slots());
            self.store(local);
        }
    }

    /// Shows what was thrown to `on_throw`, and throws it again.
    fn handler(&mut self, on_throw: FunctionId) {
        self.code.max_stack = self.code.max_stack.max(2);
        self.op(DUP);
        self.op_on(INVOKESTATIC, Symbol::Function(on_throw));
        self.op(ATHROW);
    }

    #[inline]
    fn instruction(&mut self, op: &Op) {
        match *op {
            Op::Push(constant) => self.constant(constant),
            Op::Null(_) => self.op(ACONST_NULL),
            Op::Load(Variable::Local(local)) => self.load(local),
            Op::Load(Variable::Global(global)) => self.op_on(GETSTATIC, Symbol::Global(global)),
            Op::Load(Variable::Captured(_)) | Op::Store(Variable::Captured(_)) => {
                unreachable!("it has moved into a frame")
            }
            Op::Lvalue(_) | Op::Guard(_) | Op::Caught(_) => {}
            Op::Throw => self.op(ATHROW),
            Op::Store(Variable::Local(local)) => self.store(local),
            Op::Store(Variable::Global(global)) => self.op_on(PUTSTATIC, Symbol::Global(global)),
            Op::Increment(local, step) => self.increment(local, step),
            Op::Negate(kind) => self.op(INEG + of_kind(kind)),
            Op::Binary(op, kind) => self.op(binary(op, kind)),
            Op::Convert(from, to) => conversion(from, to).for_each(|step| self.op(step)),
            Op::Cast(_) | Op::Fill(_) if !needs_bytecode(*op, self.context) => {}
            Op::Cast(ty) => self.cast(ty),
            Op::NewArray(element) => self.new_array(element),
            Op::Fill(data) => self.fill(data),
            Op::Length => self.op(ARRAYLENGTH),
            Op::LoadElement(element) => self.op(IALOAD + of_element(element)),
            Op::StoreElement(element) => self.op(IASTORE + of_element(element)),
            Op::New(class) => self.new_record(class),
            Op::LoadField(class, field) => self.op_on(GETFIELD, Symbol::Field(class, field)),
            Op::StoreField(class, field) => self.op_on(PUTFIELD, Symbol::Field(class, field)),
            Op::Call(callee) => self.op_on(INVOKESTATIC, Symbol::Function(callee)),
            Op::Invoke(member) => self.invoke(member),
            Op::Dup { count, under } => {
                let (copied, passed) = (self.top_slots(count), self.top_slots(count + under));
                self.op(if copied == 1 { DUP } else { DUP2 } + (passed - copied) as u8);
            }
            Op::Swap => self.op(SWAP),
            Op::Pop => self.op(if self.top_slots(1) == 1 { POP } else { POP2 }),
            Op::Goto(target) => self.goto(target),
            Op::If { test, sense, target } => self.branch(test, sense, target),
            Op::Switch(table) => self.switch(&self.function.switches[table]),
            Op::Return => {
                self.op(self.function.result.map_or(RETURN, |ty| IRETURN + of_kind(ty.kind())));
            }
        }
    }

    pub fn op(&mut self, opcode: Opcode) {
        self.code.out.op(opcode);
    }

    fn op_on(&mut self, opcode: Opcode, operand: Symbol) {
        self.code.out.op_on(opcode, operand);
    }

    /// The stack before the instruction being written.
    fn stack(&self) -> StackId {
        self.plan.stacks.before(self.at).expect("only reachable code is written")
    }

    /// The slots that the top `values` of the stack take.
    fn top_slots(&self, values: u8) -> usize {
        self.plan.stacks.types(self.stack()).take(values.into()).map(|ty| ty.kind().slots()).sum()
    }

    /// Notes that an instruction uses this many more slots on its way.
    fn needs_stack(&mut self, more: usize) {
        self.code.max_stack = self.code.max_stack.max(self.plan.stacks.slots(self.stack()) + more);
    }

    fn constant(&mut self, constant: Constant) {
        if let Some(opcode) = select::constant(constant) {
            self.op(opcode);
        } else if let Some(symbol) = self.near_symbol(constant) {
            self.op_on(LDC, symbol);
        } else if let Some(symbol) = Symbol::of_constant(constant) {
            self.op_on(if symbol.is_wide() { LDC2_W } else { LDC_W }, symbol);
        } else if let Constant::Int(value) = constant {
            self.code.out.push(value as i16);
        }
    }

    /// The symbol of a constant, if `ldc` reaches it.
    fn near_symbol(&self, constant: Constant) -> Option<Symbol> {
        let symbol = near::candidate(constant, self.context.module.is_optimised)?;
        self.context.near_constants.has(symbol).then_some(symbol)
    }

    #[inline]
    fn load(&mut self, local: LocalId) {
        let kind = self.function.locals[local].ty.kind();
        self.code.out.local(ILOAD + of_kind(kind), self.slots.first[local.index()]);
    }

    fn store(&mut self, local: LocalId) {
        let kind = self.function.locals[local].ty.kind();
        self.code.out.local(ISTORE + of_kind(kind), self.slots.first[local.index()]);
    }

    fn increment(&mut self, local: LocalId, step: i32) {
        let slot = self.slots.first[local.index()];
        // `iload_1 ldc iadd istore_1` is a byte shorter than `wide iinc`.
        if let Ok(short_step) = i16::try_from(step)
            && (slot >= 4 || self.near_symbol(Constant::Int(step)).is_none())
        {
            self.code.out.increment(slot, short_step);
        } else {
            self.needs_stack(2);
            self.load(local);
            self.constant(Constant::Int(step));
            self.op(binary(BinaryOp::Add, ValueKind::Int));
            self.store(local);
        }
    }

    /// A text that has just been pushed needs no cast to `String`, unless a frame in between has
    /// declared it an `Object`.
    fn cast(&mut self, ty: ValueType) {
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

    fn new_array(&mut self, element: ValueType) {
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
    fn fill(&mut self, data: DataId) {
        let element = ValueType::of(self.plan.stacks.peek(self.stack(), 0).base);
        self.needs_stack(2 + element.kind().slots());
        for &(index, value) in &self.context.module.data[data] {
            self.op(DUP);
            self.constant(Constant::Int(index.cast_signed()));
            self.constant(value);
            self.op(IASTORE + of_element(element));
        }
    }

    fn new_record(&mut self, class: ClassId) {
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

    fn invoke(&mut self, member: MemberId) {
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
