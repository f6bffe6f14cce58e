//! Lists the types of the locals and the stack at each jump target, for the `StackMapTable`.

use cranelift_entity::EntityRef;

use super::Assembly;
use super::plan::Landing;
use crate::base::Bits;
use crate::classfile::model::CONSTRUCTOR;
use crate::classfile::write::{Tables, VerificationType};
use crate::ir::LocalId;
use crate::ir::postfix::{ValueKind, ValueType};
use crate::jvm::symbol::Symbol;

impl Assembly<'_> {
    pub(super) fn write_frames(&self, tables: &mut Tables<Symbol>) {
        if self.plan.frames.is_empty() && self.handler().is_none() {
            return;
        }
        let stacks = &self.plan.stacks;
        let (mut locals, mut stack) = (Vec::with_capacity(self.slots.count), Vec::new());
        let mut parameters: Vec<_> =
            self.function.parameter_types().map(verification_type).collect();
        if self.function.home.is_some() && self.function.name == CONSTRUCTOR {
            parameters[0] = VerificationType::UninitializedThis;
        }
        tables.frames(parameters, |frames| {
            let mut previous: Option<&[u64]> = None;
            for frame @ &Landing { at, .. } in &self.plan.frames {
                let from_top = stacks.before(at).into_iter().flat_map(|it| stacks.types(it));
                stack.clear();
                stack.extend(from_top.map(verification_type));
                stack.reverse();
                let assigned = self.assigned.at(frame);
                if previous.replace(assigned).is_some_and(|it| it.iter().eq(assigned)) {
                    frames.add(self.address(at), None, &stack);
                } else {
                    self.list_locals(assigned, &mut locals);
                    frames.add(self.address(at), Some(&locals), &stack);
                }
            }
            if let Some(handler) = self.handler() {
                let thrown = VerificationType::Object(Symbol::Throwable);
                frames.add(handler.target, Some(&[]), &[thrown]);
            }
        });
    }

    /// Lists these locals by slot. A long or a double is one entry for two slots.
    fn list_locals(&self, assigned: &[u64], list: &mut Vec<VerificationType<Symbol>>) {
        use VerificationType::{Double, Long, Top};
        list.clear();
        assigned.members().for_each(|local| {
            let slot = self.slots.first[local];
            while list.len() <= slot {
                list.push(Top);
            }
            list[slot] = verification_type(self.function.locals[LocalId::new(local)].ty);
        });
        let mut is_second_slot = false;
        list.retain(|ty| !std::mem::replace(&mut is_second_slot, matches!(ty, Long | Double)));
    }
}

fn verification_type(ty: ValueType) -> VerificationType<Symbol> {
    match ty.kind() {
        ValueKind::Int => VerificationType::Integer,
        ValueKind::Float => VerificationType::Float,
        ValueKind::Double => VerificationType::Double,
        ValueKind::Long => VerificationType::Long,
        ValueKind::Reference => VerificationType::Object(Symbol::Class(ty)),
    }
}
