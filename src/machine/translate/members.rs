//! Translates the instructions that name a constant, a class or a member.

use super::{Source, Translator, depths};
use crate::classfile::descriptor::{self, FieldType};
use crate::classfile::flags::{NATIVE, PRIVATE};
use crate::classfile::model::{Member, Operand};
use crate::classfile::opcode::*;
use crate::machine::Machine;
use crate::machine::classes::{ClassId, MethodId, signature_of};
use crate::machine::quad::*;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::Slot;

/// What the operand of an instruction turns out to be.
pub enum Link {
    Constant(Slot),
    /// For this opcode, which may not be the one that was written.
    Number(Opcode, u32),
    /// The same, for an instruction that needs a class to be initialised first.
    OfClass(ClassId, Opcode, u32),
}

impl Machine {
    pub(in crate::machine) fn link(&mut self, opcode: Opcode, operand: &Operand) -> Outcome<Link> {
        let number = |class: ClassId| Link::Number(opcode, class.as_u32());
        Ok(match (opcode, operand) {
            (_, Operand::Constant(constant)) => Link::Constant(self.constant(constant)?),
            (_, Operand::Primitive(element)) => {
                number(self.classes.load(&format!("[{}", element.letter()))?)
            }
            (ANEWARRAY, Operand::Class(name)) => number(self.classes.array_of(name)?),
            (NEW, Operand::Class(name)) => {
                let class = self.classes.load(name)?;
                Link::OfClass(class, NEW, class.as_u32())
            }
            (_, Operand::Class(name) | Operand::Dimensions(name, _)) => {
                number(self.classes.load(name)?)
            }
            (GETSTATIC | PUTSTATIC | GETFIELD | PUTFIELD, Operand::Member(member)) => {
                self.link_field(opcode, member)?
            }
            (_, Operand::Member(member)) => self.link_method(opcode, member)?,
            _ => return Err(Abrupt::unsupported(format!("`{}`", opcode.name()))),
        })
    }

    fn link_field(&mut self, opcode: Opcode, member: &Member) -> Outcome<Link> {
        let is_static = matches!(opcode, GETSTATIC | PUTSTATIC);
        match self.classes.field(member)?.filter(|field| field.is_static == is_static) {
            Some(field) => Ok(Link::OfClass(field.class, opcode, field.index as u32)),
            // The library has a method for each of its static fields.
            None if opcode == GETSTATIC => self.link_method(INVOKESTATIC, member),
            None => {
                let class = self.classes.load(&member.class)?;
                Err(self.classes.missing(class, &signature_of(member)))
            }
        }
    }

    fn link_method(&mut self, opcode: Opcode, member: &Member) -> Outcome<Link> {
        let (class, signature) = (self.classes.load(&member.class)?, signature_of(member));
        let own = self.classes.declared(class, &signature);
        let flags = |it: MethodId| self.classes.methods[it].declared.flags;
        let is_private = own.is_some_and(|it| flags(it) & PRIVATE != 0);
        if matches!(opcode, INVOKEVIRTUAL | INVOKEINTERFACE) && !is_private {
            return Ok(Link::Number(INVOKEVIRTUAL, self.classes.add_signature(signature).as_u32()));
        }
        let id = self.classes.method(class, &signature, false)?;
        let method = &self.classes.methods[id];
        let is_static = opcode == INVOKESTATIC;
        if method.declared.flags & NATIVE == 0 && method.declared.is_static() != is_static {
            return Err(self.classes.missing(class, &signature));
        }
        Ok(match is_static {
            true => Link::OfClass(method.class, INVOKESTATIC, id.as_u32()),
            false => Link::Number(INVOKESPECIAL, id.as_u32()),
        })
    }
}

impl Translator<'_> {
    pub(super) fn linked(&mut self, written: Opcode, operand: &Operand) {
        let (takes, gives) = depths::effect(written, operand);
        let gives = ["", "I", "J"][gives];
        let (opcode, link) = match self.machine.link(written, operand) {
            Ok(Link::Constant(value)) => return self.push(Source::Constant(value), gives),
            Ok(Link::Number(opcode, link)) => (opcode, link),
            Ok(Link::OfClass(class, opcode, link)) => {
                if !self.machine.classes[class].is_initialized {
                    self.emit(Quad { link: class.as_u32(), ..Quad::new(INITIALIZE) });
                }
                (opcode, link)
            }
            // That is an error only if control gets here.
            Err(_) => (UNLINKED, 0),
        };
        let mut quad = Quad { link, ..Quad::new(opcode) };
        match (opcode, operand) {
            (PUTSTATIC | PUTFIELD, Operand::Member(member)) => {
                self.narrow(&member.descriptor);
                let slots = descriptor::result(&member.descriptor).map_or(1, FieldType::slots);
                let value = if slots == 2 { "J" } else { "I" };
                self.operation(quad, &[written.effect().0, value].concat(), "");
            }
            (INVOKESTATIC | INVOKESPECIAL | INVOKEVIRTUAL | MULTIANEWARRAY | UNLINKED, _) => {
                // The arguments stay where they are, and become the first locals of the callee.
                let bottom = self.stack.len() - takes;
                self.settle_from(bottom);
                self.stack.truncate(bottom);
                (quad.left, quad.right) = (self.place(bottom), takes as Register);
                self.operation(quad, "", gives);
            }
            _ => self.operation(quad, written.effect().0, gives),
        }
    }
}
