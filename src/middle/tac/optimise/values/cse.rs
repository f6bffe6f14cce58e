//! Common subexpressions (the textbook, 2nd edition, section 9.1.4), and redundant loads and stores.
//!
//! An instruction whose value a variable already has becomes a copy. It cannot have been going to
//! fault, since the same one has succeeded on every path to it.

use super::numbers::{Key, ValueId};
use super::table::Operands;
use super::{Pass, Walk, because, fold};
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::{Role, TypeId, Variable};
use crate::middle::tac::aliases::Regions;

impl Walk<'_, '_> {
    /// Says whether it did away with the computation.
    pub(super) fn reuse(
        &mut self,
        at: usize,
        instr: &Instr,
        result: Variable,
        value: ValueId,
    ) -> bool {
        let Some(known) = self.table.operand_for(value).filter(|_| self.edits.turn_to(Pass::Cse))
        else {
            return false;
        };
        if self.table.current(result) == Some(value) && !self.function.code[at].span.is_none() {
            self.edits
                .remove(at, because("{0} has that value already", [Operand::Variable(result)]));
            return true;
        }
        let is_step = fold::increment(instr).is_some_and(|(_, by)| fold::integer(by).is_some());
        let gains = match (instr, known) {
            (Instr::Copy { .. }, _) => false,
            (_, Operand::Constant(..)) => true,
            _ => {
                !is_step && (!self.edits.is_for_stack() || self.gains_on_stack(instr, known, value))
            }
        };
        if gains {
            self.copy(at, result, known);
        }
        gains
    }

    /// On the JVM, to keep a temporary takes a store and a load, which is more than one operator on
    /// named variables does. Nearby, the scheduler computes it again or a `dup` keeps it.
    fn gains_on_stack(&self, instr: &Instr, holder: Operand, value: ValueId) -> bool {
        let locals = &self.function.function.locals;
        let is_temporary =
            |it: Operand| it.local().is_some_and(|it| locals[it].role == Role::Temporary);
        let mut is_small = is_temporary(holder);
        instr.for_each_operand(|operand| is_small &= !is_temporary(operand));
        let near = match instr {
            Instr::AddressOfVariable { .. } => return false,
            Instr::Load { .. } => self.straight_from.max(self.last_write),
            _ => self.straight_from,
        };
        !is_small && !fold::is_cheap_on_stack(instr, self.function)
            || self.table.held_since(value) >= near
    }

    fn copy(&mut self, at: usize, result: Variable, value: Operand) {
        let is_constant = matches!(value, Operand::Constant(..));
        let text = if is_constant {
            "`{value}` is known to be {0}"
        } else {
            "`{value}` is already in {0}"
        };
        self.edits.replace(at, Instr::Copy { result, value }, because(text, [value]));
    }

    pub(super) fn store(
        &mut self,
        at: usize,
        to: MemoryPlace,
        value: Operand,
        operands: &Operands,
    ) {
        let ty = self.function.type_of(value);
        let regions = self.function.regions_of(to, ty);
        if self.function.types().is_aggregate(ty) {
            return self.table.clobber(regions);
        }
        let place = self.table.place(to, ty, operands);
        let value = operands[if let MemoryPlace::Indexed { .. } = to { 2 } else { 1 }];
        if self.table.contents(place, regions) == Some(value) && self.edits.turn_to(Pass::Cse) {
            return self.edits.remove(at, "the place has that value already");
        }
        self.table.store(place, regions, value);
    }

    /// The course IR's loads and stores are calls. Any other call gives an unknown value.
    pub(super) fn call(&mut self, at: usize, instr: &Instr) {
        let Instr::Call { result, function: callee, arguments } = *instr else { return };
        let (function, aliases) = (self.function, self.function.aliases);
        let mut argument = |index: usize| match function.code[at - arguments as usize + index].instr
        {
            Instr::Param(operand) => self.table.read(operand),
            _ => unreachable!("the `param`s stand before their call"),
        };
        let mut value = None;
        if Some(callee) == aliases.store_word {
            let (address, stored) = (argument(0), argument(1));
            let place = self.table.number(Key::Word(address), TypeId::INT);
            self.table.store(place, Regions::WORDS, stored);
        } else if Some(callee) == aliases.load_word {
            let address = argument(0);
            let place = self.table.number(Key::Word(address), TypeId::INT);
            value = Some(self.table.load(place, Regions::WORDS));
        } else {
            self.table.clobber(function.touched_by_callee(instr).writes);
        }
        let Some(result) = result else { return };
        let known = value
            .and_then(|it| self.table.operand_for(it))
            .filter(|_| self.edits.turn_to(Pass::Cse));
        if let Some(known) = known {
            self.edits.remove(at - 1, "that word need not be read");
            self.copy(at, result, known);
        }
        let value = value.unwrap_or_else(|| self.table.unknown(function.type_of_variable(result)));
        self.table.assign(result, value, at, known.is_some());
    }
}
