//! Short methods with no jumps and no stores, whose `max_stack` and `max_locals` are worked out.

use super::{ClassWriter, Code, ConstantPool, Encoder, Entry};
use crate::classfile::descriptor::{self, FieldType};
use crate::classfile::flags::STATIC;
use crate::classfile::opcode::{Opcode, PUTFIELD, PUTSTATIC};

pub struct StraightCode<'a> {
    instructions: Encoder<Entry<'a>>,
    /// The slots on the stack now, and the most so far.
    depth: isize,
    max_stack: isize,
}

impl<'a> StraightCode<'a> {
    pub fn new() -> StraightCode<'a> {
        StraightCode { instructions: Encoder::with_capacity(0), depth: 0, max_stack: 0 }
    }

    pub fn op(&mut self, opcode: Opcode) -> &mut Self {
        self.instructions.op(opcode);
        self.grow(opcode.growth())
    }

    pub fn op_on(&mut self, opcode: Opcode, entry: Entry<'a>) -> &mut Self {
        self.instructions.op_on(opcode, entry);
        let (Entry::Field(member) | Entry::Method(member)) = entry else {
            return self.grow(opcode.growth());
        };
        let value = descriptor::result(member.descriptor).map_or(0, FieldType::slots) as isize;
        let value = if matches!(opcode, PUTSTATIC | PUTFIELD) { -value } else { value };
        self.grow(opcode.growth() + value - descriptor::parameter_slots(member.descriptor) as isize)
    }

    /// Makes this the code of a method with this name and descriptor.
    pub fn add_to(&self, class: &mut ClassWriter, flags: u16, (name, descriptor): (&str, &str)) {
        let receiver = usize::from(flags & STATIC == 0);
        let code = Code {
            max_stack: self.max_stack.cast_unsigned(),
            max_locals: receiver + descriptor::parameter_slots(descriptor),
            instructions: &self.instructions,
            handlers: &[],
        };
        class.method(flags, (name, descriptor), &[code.attribute(|_| {})], ConstantPool::index);
    }

    fn grow(&mut self, slots: isize) -> &mut Self {
        self.depth += slots;
        self.max_stack = self.max_stack.max(self.depth);
        self
    }
}
