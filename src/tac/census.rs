//! How often a function's quadruples write and read each local.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::{Instr, Quad};
use crate::program::{LocalId, Role, Symbol, Types, Variable};

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub writes: u32,
    pub reads: u32,
    /// An aggregate, or a variable whose address is taken: it may change without being named.
    pub is_in_memory: bool,
}

pub struct Census {
    counts: SecondaryMap<LocalId, Count>,
}

impl Census {
    pub fn of(code: &[Quad], locals: &PrimaryMap<LocalId, Symbol>, types: &Types) -> Census {
        let mut counts = SecondaryMap::<LocalId, Count>::with_capacity(locals.len());
        for (local, symbol) in locals {
            counts[local].is_in_memory = types.is_aggregate(symbol.ty);
        }
        for quad in code {
            quad.instr.for_each_operand(|operand| {
                operand.local().into_iter().for_each(|local| counts[local].reads += 1)
            });
            if let Some(Variable::Local(local)) = quad.instr.result() {
                counts[local].writes += 1;
            }
            if let Instr::AddressOfVariable { of: Variable::Local(local), .. } = quad.instr {
                counts[local].is_in_memory = true;
                // Whoever holds the address may read it any number of times.
                counts[local].reads += 2;
            }
        }
        Census { counts }
    }

    pub fn count(&self, local: LocalId) -> Count {
        self.counts[local]
    }

    /// The local that a variable is, if only instructions that name it can read or change it.
    pub fn private(&self, variable: Variable) -> Option<LocalId> {
        match variable {
            Variable::Local(local) if !self.counts[local].is_in_memory => Some(local),
            _ => None,
        }
    }

    /// Whether a variable is a temporary that carries one value to one instruction.
    pub fn is_single_use(&self, variable: Variable, locals: &PrimaryMap<LocalId, Symbol>) -> bool {
        matches!(variable, Variable::Local(local)
            if locals[local].role == Role::Temporary && matches!(self.counts[local], Count { writes: 1, reads: 1, .. }))
    }
}
