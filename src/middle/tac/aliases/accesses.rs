//! The regions that one instruction reads and writes.

use cranelift_entity::EntityRef;

use super::regions::{ADDRESSED_LOCALS, OWN_LOCALS, Regions, Touched};
use super::{Analyses, callee, nonlocal_region};
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::{TypeId, Variable};
use crate::middle::tac::census::Residence;

impl Analyses<'_> {
    /// Where a variable is. A local that only instructions which name it can touch is nowhere.
    #[inline]
    pub fn region(&self, variable: Variable) -> Regions {
        let Variable::Local(local) = variable else {
            return nonlocal_region(variable, self.shared);
        };
        match self.residences().of_local(local) {
            Residence::Addressed => ADDRESSED_LOCALS.region(local.index()),
            Residence::Aggregate => OWN_LOCALS.region(local.index()),
            Residence::Private => Regions::NONE,
        }
    }

    /// The array or record variable that a place lies in, unless a pointer leads to it.
    pub fn aggregate_of(&self, place: MemoryPlace) -> Option<Variable> {
        place.base().filter(|&base| self.types().is_aggregate(self.type_of_variable(base)))
    }

    /// Where a place that holds a `ty` may be.
    pub fn regions_of(&self, place: MemoryPlace, ty: TypeId) -> Regions {
        self.aliases.widen(self.place(place, ty))
    }

    /// What an instruction touches. A call counts with all that the function does.
    pub fn touched(&self, instr: &Instr) -> Touched {
        self.touched_directly(instr)
            .map(|it| self.aliases.widen(it))
            .and(self.touched_by_callee(instr))
    }

    /// The same as `touched(instr).writes`, and quicker for the instructions that write no memory.
    #[inline]
    pub fn writes(&self, instr: &Instr) -> Regions {
        match (instr, instr.result()) {
            (
                Instr::Call { .. }
                | Instr::Command { .. }
                | Instr::Store { .. }
                | Instr::Declare(_),
                _,
            ) => self.touched(instr).writes,
            (_, Some(result)) if self.private(result).is_none() => self.regions_in(result),
            _ => Regions::NONE,
        }
    }

    /// What an instruction touches other than as an operand or as its result.
    pub fn touched_unnamed(&self, instr: &Instr) -> Touched {
        let nothing = Touched::default();
        match *instr {
            Instr::Load { result, from } => {
                Touched { reads: self.regions_of(from, self.type_of_variable(result)), ..nothing }
            }
            Instr::Store { to, value } => {
                Touched { writes: self.regions_of(to, self.type_of(value)), ..nothing }
            }
            _ => self.touched_by_callee(instr),
        }
    }

    /// Where all the parts of a variable are.
    pub fn regions_in(&self, variable: Variable) -> Regions {
        self.aliases.widen(self.whole(variable))
    }

    pub fn touched_by_callee(&self, instr: &Instr) -> Touched {
        callee(instr).map_or(Touched::default(), |callee| self.aliases.calls[callee])
    }

    /// Short of what a callee does, and with only the heap for a pointer.
    pub(super) fn touched_directly(&self, instr: &Instr) -> Touched {
        let mut touched = Touched::default();
        // To find a place in an aggregate is not to read all of it.
        let mut is_located = instr.location().is_some_and(|it| self.aggregate_of(it).is_some());
        instr.for_each_operand(|operand| {
            if let (Operand::Variable(variable), false) = (operand, std::mem::take(&mut is_located))
            {
                touched.reads |= self.whole(variable);
            }
        });
        touched.writes = instr.result().map_or(Regions::NONE, |result| self.whole(result));
        match *instr {
            Instr::Load { result, from } => {
                touched.reads |= self.place(from, self.type_of_variable(result))
            }
            Instr::Store { to, value } => touched.writes |= self.place(to, self.type_of(value)),
            Instr::Declare(local) => touched.writes |= self.whole(Variable::Local(local)),
            _ => {}
        }
        touched
    }

    #[inline]
    fn whole(&self, variable: Variable) -> Regions {
        match self.region(variable) {
            Regions::NONE => Regions::NONE,
            region => region | self.records_in(self.type_of_variable(variable)),
        }
    }

    fn place(&self, place: MemoryPlace, ty: TypeId) -> Regions {
        self.records_in(ty)
            | match (place, self.aggregate_of(place)) {
                (MemoryPlace::Field { field, .. }, _) => Regions::field(field),
                (_, Some(array)) => self.region(array),
                (_, None) => Regions::heap(ty, self.types()),
            }
    }

    /// The fields of the records in a value of this type, and the arrays in those fields.
    fn records_in(&self, ty: TypeId) -> Regions {
        let types = self.types();
        if types.is_aggregate(types.flatten(ty).0) {
            Regions::heap(ty, types)
        } else {
            Regions::NONE
        }
    }
}
