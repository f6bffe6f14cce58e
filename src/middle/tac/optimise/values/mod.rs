//! Global value numbering: the DAG of a block (the textbook, 2nd edition, section 8.5), carried down
//! the dominator tree.
//!
//! Each value gets a number, and an operator on the same numbers gives the same number again. What a
//! block knows holds in those that it dominates, except for what another path may have changed: the
//! variables that have a φ-function there, and the regions of memory that would need one.
//!
//! Four passes share the walk, since each only replaces an instruction by one that computes the
//! same: the constants and the copies here, [`algebra`] and [`cse`].

mod algebra;
mod cse;
mod linear;
mod memory;
pub mod numbers;
mod table;

use cranelift_entity::EntityRef;
use numbers::{Key, ValueId};
use table::Table;

use super::edits::{Edits, Side, because};
use super::{Analyses, Pass, fold};
use crate::flow::BlockId;
use crate::ir::Variable;
use crate::ir::quad::{Instr, MemoryPlace, Operand};

pub fn number(function: &Analyses, edits: &mut Edits) {
    let passes = [Pass::Constants, Pass::Copies, Pass::Algebra, Pass::Cse];
    let is_wanted = passes.into_iter().any(|pass| edits.turn_to(pass));
    let Some(phis) = is_wanted.then(|| function.phis()).flatten() else { return };
    let (graph, dominators) = (function.graph(), function.dominators());
    let changed = memory::changed_at_joins(function, &phis.frontiers);
    let mut walk = Walk {
        function,
        table: Table::new(function),
        edits,
        step: None,
        straight_from: 0,
        last_write: 0,
    };
    let mut previous: Option<BlockId> = None;
    for &block in dominators.preorder() {
        let index = block.index();
        walk.table.enter(dominators.depth(block), &phis.variables[index], changed[index]);
        walk.step = None;
        if previous.is_none_or(|it| it.index() + 1 != index || graph.predecessors(block) != [it]) {
            walk.straight_from = graph.range(block).start;
        }
        graph.range(block).for_each(|at| walk.instruction(at));
        previous = Some(block);
    }
}

struct Walk<'a, 'plan> {
    function: &'a Analyses<'a>,
    table: Table<'a>,
    edits: &'a mut Edits<'plan>,
    /// What the last instruction added to a local, if that is all it did.
    step: Option<(Variable, i64)>,
    /// Control has run straight down from this position.
    straight_from: usize,
    /// The position of the last store or call.
    last_write: usize,
}

impl Walk<'_, '_> {
    fn instruction(&mut self, at: usize) {
        let quad = &self.function.code[at];
        let mut instr = quad.instr.clone();
        let mut operands = self.table.operands(&instr);
        // As in `constants`, code that is not shown keeps its operands.
        if !quad.span.is_none() {
            self.propagate_constants(at, &mut instr, &operands);
            if self.edits.turn_to(Pass::Copies) {
                self.propagate_copies(at, &mut instr, &operands);
                if let Some(direct) = self.without_pointer(&instr, &operands) {
                    instr = direct;
                    operands = self.table.operands(&instr);
                    self.edits.replace(at, instr.clone(), "it is known where the pointer points");
                }
            }
        }
        let step = self.step.take();
        if matches!(instr, Instr::Call { .. } | Instr::Store { .. }) {
            self.last_write = at;
        }
        match (&instr, instr.result()) {
            (Instr::Call { .. }, _) => self.call(at, &instr),
            (&Instr::Store { to, value }, _) => self.store(at, to, value, &operands),
            (&Instr::Declare(local), _) => self.table.declare(local),
            (_, Some(result)) => {
                let value = self.table.evaluate(&instr, result, &operands);
                if let Some(value) = self.fold(at, &mut instr, result, value) {
                    self.simplify(at, &mut instr, &operands, value, step);
                }
                let is_copy = self.reuse(at, &instr, result, value)
                    || matches!(instr, Instr::Copy { value: Operand::Variable(_), .. });
                self.table.assign(result, value, at, is_copy);
            }
            (_, None) => {
                self.decide(at, &instr);
                self.test_divisibility(at, &instr, &operands);
            }
        }
    }

    fn propagate_constants(&mut self, at: usize, instr: &mut Instr, operands: &[ValueId]) {
        if self.edits.turn_to(Pass::Constants)
            && let Some(pair) = self.table.substitute(instr, operands)
        {
            self.edits.replace(at, instr.clone(), because("{0} is {1} here", pair));
        }
    }

    /// Copy propagation (section 9.1.5): of the variables that hold a value, reads go to the first.
    fn propagate_copies(&mut self, at: usize, instr: &mut Instr, operands: &[ValueId]) {
        let (mut values, mut pair) = (operands.iter(), None);
        // `i = i + 1` stays what it is: one JVM instruction, and the sign of an induction variable.
        let counter = fold::increment(instr).and(instr.result());
        instr.for_each_operand_mut(|operand| {
            if let (Some(&value), Operand::Variable(variable)) = (values.next(), *operand)
                && let Some(holder) = self.table.original(variable, value)
                && Some(variable) != counter
                && self.function.type_of_variable(holder) == self.function.type_of(*operand)
            {
                *operand = Operand::Variable(holder);
                pair = Some([variable, holder].map(Operand::Variable));
            }
        });
        if let Some(pair) = pair {
            // It may be `cse` that makes it a copy, and a history shows that pass after this one.
            self.edits.replace(at, instr.clone(), because("{0} has the same value as {1}", pair));
        }
    }

    /// After `p = &x`, `*p` is `x`; after `p = &a[i]`, it is `a[i]`.
    fn without_pointer(&self, instr: &Instr, operands: &[ValueId]) -> Option<Instr> {
        let (place, types) = (instr.location()?, self.function.types());
        let Key::Pointer(_, target) = self.table.key(operands[0]) else { return None };
        let pointer = self.function.type_of_variable(place.base()?);
        let is_exact = types.target(pointer) == Some(self.table.type_of(target));
        let element = |ty| types.flatten(ty).0;
        let direct = match (place, self.table.variable_at(target)) {
            (MemoryPlace::Indirect(_), Some(variable)) if is_exact => {
                return match *instr {
                    _ if types.is_aggregate(self.table.type_of(target)) => None,
                    Instr::Load { result, .. } => {
                        Some(Instr::Copy { result, value: Operand::Variable(variable) })
                    }
                    Instr::Store { value, .. } => Some(Instr::Copy { result: variable, value }),
                    _ => None,
                };
            }
            (MemoryPlace::Indirect(_), None)
                if is_exact && !types.is_aggregate(self.table.type_of(target)) =>
            {
                self.table.element_at(target)?
            }
            (MemoryPlace::Field { field, .. }, Some(record)) if is_exact => {
                MemoryPlace::Field { base: Operand::Variable(record), field }
            }
            (MemoryPlace::Indexed { offset, .. }, Some(array))
                if types.is_array(self.table.type_of(target))
                    && types.target(pointer).map(element)
                        == Some(element(self.table.type_of(target))) =>
            {
                MemoryPlace::Indexed { base: Operand::Variable(array), offset }
            }
            _ => return None,
        };
        match *instr {
            Instr::Load { result, .. } => Some(Instr::Load { result, from: direct }),
            Instr::Store { value, .. } => Some(Instr::Store { to: direct, value }),
            _ => None,
        }
    }

    /// Folds an instruction whose operands are constants. Gives its value if that leaves it as it is.
    fn fold(
        &mut self,
        at: usize,
        instr: &mut Instr,
        result: Variable,
        value: ValueId,
    ) -> Option<ValueId> {
        let ty = self.function.type_of_variable(result);
        let constant =
            self.table.constant(value).and_then(|_| fold::result(instr, ty, self.function.types()));
        let Some(constant) = constant else { return Some(value) };
        if !matches!(instr, Instr::Copy { .. }) && self.edits.turn_to(Pass::Constants) {
            *instr = Instr::Copy { result, value: Operand::Constant(constant, ty) };
            self.edits.replace(at, instr.clone(), "its operands are constants");
        }
        None
    }

    /// Settles a jump whose test is known, and a `goto` to such a jump.
    fn decide(&mut self, at: usize, instr: &Instr) {
        let (function, types) = (self.function, self.function.types());
        if !instr.ends_block() || !self.edits.turn_to(Pass::Constants) {
            return;
        }
        let Instr::Goto(test) = *instr else {
            if let Some(target) = fold::destination(instr, (at + 1).into(), types) {
                self.edits.replace(at, Instr::Goto(target), "the outcome of the test is known");
            }
            return;
        };
        let Some(quad) = function.code.get(test.index()) else { return };
        let Instr::If { .. } = quad.instr else { return };
        let mut jump = quad.instr.clone();
        let operands = self.table.operands(&jump);
        self.table.substitute(&mut jump, &operands);
        let Some(beyond) = fold::destination(&jump, (test.index() + 1).into(), types) else {
            return;
        };
        // To pass a loop's header might give the loop a second entry, unless its body is next anyway.
        let block = function.graph().block_at(test);
        let sources = function.graph().predecessors(block);
        let is_header = || {
            sources.len() > 8
                || sources.iter().any(|&it| function.dominators().dominates(block, it))
        };
        if beyond != test && (beyond.index() == at + 1 || !is_header()) {
            self.edits.replace(at, Instr::Goto(beyond), "the outcome of the test there is known");
        }
    }
}
