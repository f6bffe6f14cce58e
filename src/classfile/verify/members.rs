//! The instructions that read a field, write one, or call a method.

use super::state::State;
use super::step::Need;
use super::types::Type;
use super::{Verdict, Verifier};
use crate::classfile::descriptor;
use crate::classfile::flags::PROTECTED;
use crate::classfile::hierarchy::{Resolution, package_of};
use crate::classfile::model::{CONSTRUCTOR, Instruction, Member};
use crate::classfile::opcode::*;

impl<'a> Verifier<'a> {
    pub(super) fn member(
        &self,
        instruction: &Instruction,
        member: &'a Member,
        state: &mut State<'a>,
    ) -> Verdict {
        let is_store = matches!(instruction.opcode, PUTSTATIC | PUTFIELD);
        let value = descriptor::result(&member.descriptor).map(Type::of);
        let arguments = descriptor::parameters(&member.descriptor)
            .map(Type::of)
            .chain(value.filter(|_| is_store));
        let arguments: Vec<_> = arguments.map(Need::Type).collect();
        let object = state.values().nth(arguments.len()).map_or(Type::Unset, |value| value.ty);

        let needs = Vec::from_iter(
            self.receiver(instruction.opcode, member, object).into_iter().chain(arguments),
        );
        if let Some(reason) = self.forbidden(instruction.opcode, member, object) {
            return Err(self.error(instruction, reason, state).into());
        }
        self.take(instruction, &needs, state)?;
        match object {
            _ if member.name != CONSTRUCTOR || instruction.opcode != INVOKESPECIAL => {}
            Type::Uninitialized { class, .. } => state.replace(object, Type::class(class)),
            _ => {
                state.replace(object, Type::class(&self.class.name));
                state.needs_constructor = false;
            }
        }
        value.filter(|_| !is_store).into_iter().for_each(|ty| state.push(ty, instruction.span));
        Ok(())
    }

    /// What the object must be, if the instruction takes one. `object` is what is there.
    fn receiver(&self, opcode: Opcode, member: &'a Member, object: Type) -> Option<Need<'a>> {
        let is_own_field = || {
            let mut fields = self.class.fields.iter();
            member.class == self.class.name
                && fields.any(|it| it.name == member.name && it.descriptor == member.descriptor)
        };
        Some(match opcode {
            GETSTATIC | PUTSTATIC | INVOKESTATIC | INVOKEDYNAMIC => return None,
            INVOKESPECIAL if member.name == CONSTRUCTOR => Need::Uninitialized,
            INVOKESPECIAL => Need::Type(Type::class(&self.class.name)),
            // That is how an inner class keeps the object around it.
            PUTFIELD if object == Type::UninitializedThis && is_own_field() => Need::Uninitialized,
            _ => Need::Type(Type::class(&member.class)),
        })
    }

    /// Why this class may not use the member on this object, whatever the types.
    fn forbidden(&self, opcode: Opcode, member: &Member, object: Type) -> Option<String> {
        let (own, Member { class: named, name, .. }) = (&self.class.name, member);
        let superclass = self.class.superclass.as_ref().unwrap_or(own);
        let constructs = opcode == INVOKESPECIAL && name == CONSTRUCTOR;
        let may_be_protected = match object {
            Type::Uninitialized { .. } => constructs,
            Type::Reference(_) => matches!(opcode, GETFIELD | PUTFIELD | INVOKEVIRTUAL),
            _ => false,
        };
        Some(match object {
            _ if opcode == INVOKESPECIAL && !constructs && !self.may_call_directly(member) => {
                format!("`invokespecial` reaches only `{own}` and its superclasses, not `{named}`")
            }
            Type::UninitializedThis if constructs && named != own && named != superclass => {
                format!("`this` needs a constructor of `{superclass}` or `{own}`, not of `{named}`")
            }
            Type::Uninitialized { class, .. } if constructs && class != named => {
                format!("the new `{class}` needs a constructor of its own class, not of `{named}`")
            }
            _ if may_be_protected && self.is_protected_from(member, object) => {
                format!("`{named}/{name}` is protected: `{own}` may use it only on its own objects")
            }
            _ => return None,
        })
    }

    fn may_call_directly(&self, Member { class, is_of_interface, .. }: &Member) -> bool {
        let is_direct = *class == self.class.name
            || self.has_new_rules && self.class.interfaces.contains(class);
        is_direct
            || !is_of_interface && self.hierarchy.extends(&self.class.name, class) != Some(false)
    }

    /// A protected member that is inherited from another package is only for objects of this class.
    fn is_protected_from(
        &self,
        Member { class, name, descriptor, .. }: &Member,
        object: Type,
    ) -> bool {
        let own = &self.class.name;
        let is_array = matches!(object, Type::Reference(ty) if ty.dimensions > 0);
        if is_array && name == "clone" || self.hierarchy.extends(own, class) != Some(true) {
            return false;
        }
        let Resolution::Found(home, flags) = self.hierarchy.resolve(class, name, descriptor) else {
            return false;
        };
        flags & PROTECTED != 0
            && package_of(&home.name) != package_of(own)
            && !object.is_assignable_to(Type::class(own), self.hierarchy)
    }
}
