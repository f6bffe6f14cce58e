//! Where a function's locals reside, and how often its quadruples write and read each.

use cranelift_entity::PrimaryMap;

use super::Shared;
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad};
use crate::ir::{AddressesTaken, LocalId, Role, Symbol, Variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Residence {
    /// Only the instructions that name it can read or change it.
    Private,
    /// An array or a record, no address in which is taken.
    Aggregate,
    /// It may change without being named.
    Addressed,
}

pub struct Residences(PrimaryMap<LocalId, Residence>);

impl Residences {
    pub(super) fn of(code: &[Quad], locals: &PrimaryMap<LocalId, Symbol>, shared: Shared) -> Self {
        let by_type = |symbol: &Symbol| match shared.types.is_aggregate(symbol.ty) {
            true => Residence::Aggregate,
            false => Residence::Private,
        };
        let mut residences = Residences(locals.values().map(by_type).collect());
        let is_aggregate =
            |it| shared.types.is_aggregate(shared.type_of(locals, Operand::Variable(it)));
        let taken = AddressesTaken::in_quads(code, is_aggregate).variables;
        for local in taken.into_iter().filter_map(|it| Operand::Variable(it).local()) {
            residences.0[local] = Residence::Addressed;
        }
        residences
    }

    #[inline]
    pub fn of_local(&self, local: LocalId) -> Residence {
        self.0[local]
    }

    /// The local that a variable is, if it is private.
    #[inline]
    pub fn private(&self, variable: Variable) -> Option<LocalId> {
        Operand::Variable(variable).local().filter(|&local| self.0[local] == Residence::Private)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub writes: u32,
    pub reads: u32,
}

pub struct Census {
    counts: PrimaryMap<LocalId, Count>,
}

impl Census {
    pub(super) fn of(
        code: &[Quad],
        locals: &PrimaryMap<LocalId, Symbol>,
        residences: &Residences,
        shared: Shared,
    ) -> Self {
        // Whoever holds an address may read through it any number of times.
        let unseen = |&residence| Count {
            writes: 0,
            reads: 2 * u32::from(residence == Residence::Addressed),
        };
        let mut counts: PrimaryMap<LocalId, Count> = residences.0.values().map(unseen).collect();
        for quad in code {
            quad.instr.for_each_operand(|operand| {
                if let Some(count) = operand.local().map(|local| &mut counts[local]) {
                    // A read that stands above every write gets its value round a loop. It counts
                    // twice, so that the local never passes for one with a single use.
                    count.reads += if count.writes == 0 { 2 } else { 1 };
                }
            });
            if let Some(Variable::Local(local)) = quad.instr.result() {
                counts[local].writes += 1;
            }
            let holder = |place: MemoryPlace| {
                let base = Operand::Variable(place.base()?).local()?;
                shared.types.is_aggregate(locals[base].ty).then_some(base)
            };
            match quad.instr {
                Instr::Declare(local) => counts[local].writes += 1,
                // A store into an array or a record writes it, though only in part.
                Instr::Store { to, .. } if let Some(local) = holder(to) => {
                    counts[local].writes += 1
                }
                _ => {}
            }
        }
        Census { counts }
    }

    #[inline]
    pub fn count(&self, local: LocalId) -> Count {
        self.counts[local]
    }

    /// Whether a variable is a temporary that carries one value to one instruction.
    pub fn is_single_use(&self, variable: Variable, locals: &PrimaryMap<LocalId, Symbol>) -> bool {
        let Variable::Local(local) = variable else { return false };
        let Count { writes, reads } = self.counts[local];
        locals[local].role == Role::Temporary && (writes, reads) == (1, 1)
    }
}
