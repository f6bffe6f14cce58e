//! Lists the types of the locals and the stack at each jump target, for the `StackMapTable`.

use cranelift_entity::EntityRef;

use super::Assembly;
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
        let (mut locals, mut stack, mut by_slot) = (Vec::new(), Vec::new(), Vec::new());
        let mut parameters: Vec<_> =
            self.function.parameter_types().map(verification_type).collect();
        if self.function.home.is_some() && self.function.name == CONSTRUCTOR {
            parameters[0] = VerificationType::UninitializedThis;
        }
        tables.frames(parameters, |frames| {
            for (frame, &at) in self.plan.frames.iter().enumerate() {
                let from_top = stacks.before(at).into_iter().flat_map(|it| stacks.types(it));
                stack.clear();
                stack.extend(from_top.map(verification_type));
                stack.reverse();
                let assigned = &self.assigned.at_frame[frame];
                if frame > 0 && *assigned == self.assigned.at_frame[frame - 1] {
                    frames.add(self.address(at), None, &stack);
                } else {
                    self.list_locals(assigned, &mut by_slot, &mut locals);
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
    fn list_locals(
        &self,
        assigned: &[u64],
        by_slot: &mut Vec<Option<ValueType>>,
        list: &mut Vec<VerificationType<Symbol>>,
    ) {
        by_slot.clear();
        for local in assigned.members() {
            let slot = self.slots.first[local];
            by_slot.resize(by_slot.len().max(slot + 1), None);
            by_slot[slot] = Some(self.function.locals[LocalId::new(local)].ty);
        }
        list.clear();
        let mut slot = 0;
        while let Some(&entry) = by_slot.get(slot) {
            list.push(entry.map_or(VerificationType::Top, verification_type));
            slot += entry.map_or(1, |ty| ty.kind().slots());
        }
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
