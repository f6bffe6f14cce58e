//! Writes a verified [`Class`] as a class file, with the shortest form of each instruction.

use rustc_hash::FxHashSet;

use super::{
    ClassWriter, Code, ConstantPool, Encoder, Entry, Handler, LocalVariable, MemberName, Unlinked,
    VerificationType,
};
use crate::base::diagnostic::Problem;
use crate::classfile::model::{self, Attribute, Class, Constant, Datum, Field, Method, Operand};
use crate::classfile::opcode::*;
use crate::classfile::{OBJECT, descriptor};

const LONGEST_METHOD: usize = u16::MAX as usize;

type Bytes<'a> = Unlinked<Entry<'a>>;

/// Fails if the class is past a limit of the JVM.
pub fn assemble(class: &Class) -> Result<Vec<u8>, Box<Problem>> {
    let near = near_constants(class);
    let mut pool = ConstantPool::new(near.len());
    near.iter().for_each(|constant| pool.add_near(entry(constant)));
    let near = near.into_iter().collect();

    let mut out =
        ClassWriter::new(pool, &class.name, class.superclass.as_deref().unwrap_or(OBJECT));
    (out.flags, out.version) = (class.flags, class.version.unwrap_or(out.version));
    out.interfaces.extend(class.interfaces.iter().map(String::as_str));
    for field in &class.fields {
        out.field(field.flags, &field.name, &field.descriptor, &field_attributes(field));
    }
    for method in &class.methods {
        let parameters = method.parameter_types(&class.name);
        let attributes = method_attributes(method, &parameters, &near)?;
        out.method(
            method.flags,
            (&method.name, &method.descriptor),
            &attributes,
            ConstantPool::index,
        );
    }
    out.attributes.extend(class.attributes.iter().map(generic).chain(inner_classes(class)));
    out.finish(class.source_file.as_deref().unwrap_or_default()).ok_or_else(|| {
        let problem = Problem::error(class.span, "this class needs more than 65,535 constants");
        problem.hint("move some of its methods to another class").into()
    })
}

/// The constants that get the places which `ldc` reaches. The others need `ldc_w`.
fn near_constants(class: &Class) -> Vec<&Constant> {
    let loaded = class.instructions().filter_map(|instruction| match &instruction.operand {
        Operand::Constant(constant) if instruction.opcode.general() == LDC => Some(constant),
        _ => None,
    });
    let mut seen = FxHashSet::default();
    loaded.filter(|&it| !it.is_wide() && seen.insert(it)).take(u8::MAX.into()).collect()
}

fn entry(constant: &Constant) -> Entry<'_> {
    match constant {
        Constant::Int(value) => Entry::Integer(*value),
        Constant::Long(value) => Entry::Long(*value),
        Constant::Float(bits) => Entry::Float(f32::from_bits(*bits)),
        Constant::Double(bits) => Entry::Double(f64::from_bits(*bits)),
        Constant::String(units) => Entry::Utf16String(units),
        Constant::Class(name) => Entry::Class(name),
        Constant::Other(_) => unreachable!("only a class file has one, and that is not assembled"),
    }
}

fn attribute<'a>(name: &'static str, contents: impl FnOnce(&mut Bytes<'a>)) -> Bytes<'a> {
    let mut out = Unlinked::with_capacity(0);
    out.attribute(name, contents);
    out
}

fn generic(Attribute { name, contents }: &Attribute) -> Bytes<'_> {
    attribute(name, |out| {
        for datum in contents {
            match datum {
                Datum::Byte(byte) => out.u8(*byte),
                Datum::Number(number) => out.u16((*number).into()),
                Datum::Utf8(text) => out.symbol(Entry::Utf8(text)),
                Datum::Constant(constant) => out.symbol(entry(constant)),
                Datum::NameAndType(name, ty) => out.symbol(Entry::NameAndType(name, ty)),
            }
        }
    })
}

fn inner_classes(class: &Class) -> Option<Bytes<'_>> {
    let rows = Some(&class.inner_classes).filter(|rows| !rows.is_empty())?;
    Some(attribute("InnerClasses", |out| {
        out.u16(rows.len());
        for row in rows {
            out.optional_symbol(row.class.as_deref().map(Entry::Class));
            out.optional_symbol(row.outer.as_deref().map(Entry::Class));
            out.optional_symbol(row.simple_name.as_deref().map(Entry::Utf8));
            out.u16(row.flags.into());
        }
    }))
}

fn field_attributes(field: &Field) -> Vec<Bytes<'_>> {
    let value =
        field.value.iter().map(|it| attribute("ConstantValue", |out| out.symbol(entry(it))));
    value.chain(field.attributes.iter().map(generic)).collect()
}

fn method_attributes<'a>(
    method: &'a Method,
    parameters: &'a [VerificationType<String>],
    near: &FxHashSet<&Constant>,
) -> Result<Vec<Bytes<'a>>, Box<Problem>> {
    let mut attributes = Vec::new();
    if !method.code.instructions.is_empty() {
        attributes.push(Encoded::of(method, near)?.attribute(&method.code, parameters));
    }
    if !method.throws.is_empty() {
        attributes.push(attribute("Exceptions", |out| {
            out.u16(method.throws.len());
            method.throws.iter().for_each(|class| out.symbol(Entry::Class(class)));
        }));
    }
    attributes.extend(method.attributes.iter().map(generic));
    Ok(attributes)
}

/// The instructions of one method as bytes.
struct Encoded<'a> {
    out: Encoder<Entry<'a>>,
    /// Of each instruction, and of the end.
    addresses: Vec<usize>,
    /// The positions of the jumps that two bytes cannot hold.
    far: FxHashSet<usize>,
}

impl<'a> Encoded<'a> {
    /// Widening a jump may put others out of reach, so this tries until all of them fit.
    fn of(method: &'a Method, near: &FxHashSet<&Constant>) -> Result<Self, Box<Problem>> {
        let (instructions, mut far) = (&method.code.instructions, FxHashSet::default());
        loop {
            let mut out = Encoder::with_capacity(2 * instructions.len());
            let mut addresses = Vec::with_capacity(instructions.len() + 1);
            for (at, instruction) in instructions.iter().enumerate() {
                addresses.push(out.address());
                encode(instruction, far.contains(&at), near, &mut out);
                if out.address() > LONGEST_METHOD {
                    let message =
                        format!("`{}` passes the JVM's limit of 65,535 bytes here", method.name);
                    let problem = Problem::error(instruction.span, message);
                    return Err(problem.hint("move some of its code to other methods").into());
                }
            }
            addresses.push(out.address());
            let too_far = out.fill_offsets(|target| addresses[target]);
            if too_far.is_empty() {
                return Ok(Encoded { out, addresses, far });
            }
            far.extend(too_far.into_iter().map(|jump| addresses.partition_point(|&it| it < jump)));
        }
    }

    fn range(&self, positions: &std::ops::Range<usize>) -> std::ops::Range<usize> {
        self.addresses[positions.start]..self.addresses[positions.end]
    }

    fn attribute(
        &self,
        code: &'a model::Code,
        parameters: &'a [VerificationType<String>],
    ) -> Bytes<'a> {
        let handler = |it: &'a model::Handler| Handler {
            addresses: self.range(&it.covers),
            target: self.addresses[it.target],
            class: it.class.as_deref().map(Entry::Class),
        };
        let variable = |it: &'a model::Variable| LocalVariable {
            addresses: self.range(&it.scope),
            name: Entry::Utf8(&it.name),
            descriptor: Entry::Utf8(&it.descriptor),
            slot: it.slot.into(),
        };
        let mut latest = None;
        let lines = code.instructions.iter().zip(&self.addresses).filter_map(|(it, &address)| {
            let is_new = std::mem::replace(&mut latest, it.line) != it.line;
            // The line 0 keeps what follows from counting as a part of the line before.
            is_new.then(|| (address, it.line.unwrap_or(0).into()))
        });
        let [max_stack, max_locals] =
            [code.max_stack, code.max_locals].map(|it| it.map_or(0, |it| it.0));
        let handlers = &Vec::from_iter(code.handlers.iter().map(handler));
        Code { max_stack, max_locals, instructions: &self.out, handlers }.attribute(|tables| {
            self.write_frames(code, parameters, tables);
            tables.lines(lines);
            tables.variables(code.variables.iter().map(variable));
        })
    }

    /// Only the frames that a jump leads to are written.
    fn write_frames(
        &self,
        code: &'a model::Code,
        parameters: &'a [VerificationType<String>],
        tables: &mut super::Tables<Entry<'a>>,
    ) {
        let types = |types: &'a [VerificationType<String>]| -> Vec<_> {
            types.iter().map(|ty| ty.map(|it| Entry::Class(it), |at| self.addresses[at])).collect()
        };
        let targets: FxHashSet<usize> =
            code.targets().chain(self.far.iter().map(|it| it + 1)).collect();
        tables.frames(types(parameters), |out| {
            for frame in code.frames.iter().filter(|frame| targets.contains(&frame.at)) {
                out.add(
                    self.addresses[frame.at],
                    Some(&types(&frame.locals)),
                    &types(&frame.stack),
                );
            }
        });
    }
}

fn encode<'a>(
    model::Instruction { opcode, operand, .. }: &'a model::Instruction,
    is_far: bool,
    near: &FxHashSet<&Constant>,
    out: &mut Encoder<Entry<'a>>,
) {
    match (opcode.general(), operand) {
        (opcode, Operand::None) => out.op(opcode),
        (opcode, &Operand::Local(slot)) => out.local(opcode, slot.into()),
        (_, &Operand::Increment(slot, step)) => out.increment(slot.into(), step),
        (BIPUSH, &Operand::Constant(Constant::Int(value))) if let Ok(value) = value.try_into() => {
            out.push(value)
        }
        (_, Operand::Constant(constant)) if near.contains(constant) => {
            out.op_on(LDC, entry(constant))
        }
        (_, Operand::Constant(constant)) => {
            out.op_on(if constant.is_wide() { LDC2_W } else { LDC_W }, entry(constant))
        }
        (_, &Operand::Primitive(element)) => out.new_array(element),
        (opcode, Operand::Class(name)) => out.op_on(opcode, Entry::Class(name)),
        (_, Operand::Dimensions(array, count)) => {
            out.new_array_of_arrays(Entry::Class(array), *count)
        }
        (opcode, Operand::Member(member)) => {
            let model::Member { class, name, descriptor, is_of_interface } = &**member;
            let name = MemberName { class, name, descriptor };
            match opcode {
                GETSTATIC | PUTSTATIC | GETFIELD | PUTFIELD => {
                    out.op_on(opcode, Entry::Field(name))
                }
                INVOKEINTERFACE => {
                    let slots = descriptor::interface_call_slots(descriptor);
                    out.invoke_interface(Entry::InterfaceMethod(name), slots)
                }
                _ if *is_of_interface => out.op_on(opcode, Entry::InterfaceMethod(name)),
                _ => out.op_on(opcode, Entry::Method(name)),
            }
        }
        (_, Operand::CallSite(..)) => {
            unreachable!("only a class file has one, and that is not assembled")
        }
        (opcode, &Operand::Jump(target)) => match opcode {
            _ if !is_far => out.jump(opcode, target),
            GOTO => out.jump(GOTO_W, target),
            JSR => out.jump(JSR_W, target),
            _ => out.far_jump_unless(opcode.negated(), target),
        },
        (TABLESWITCH, Operand::Switch { cases, default }) if !cases.is_empty() => {
            let bounds = (cases[0].0, cases[cases.len() - 1].0);
            out.table_switch(bounds, cases.iter().map(|&(_, target)| target), *default)
        }
        (_, Operand::Switch { cases, default }) => {
            out.lookup_switch(cases.iter().copied(), *default)
        }
    }
}
