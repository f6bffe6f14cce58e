//! Proves what the temporaries that may serve as offsets are multiples of.
//!
//! Temporaries that are added to or copied to one another form a *sum*. The *divisor* of a sum is
//! the greatest common divisor of the constants that go into it: 4 for `i * 12 + j * 4`.

use cranelift_entity::EntityRef;

use crate::front::tac_text::sets::Sets;
use crate::front::tac_text::untyped::{Atom, Draft, NameId, NameKind, StepOp, StepOperator};
use crate::ir::{BinaryOp, Types, UnaryOp};

pub fn gcd(one: u64, other: u64) -> u64 {
    if other == 0 { one } else { gcd(other, one % other) }
}

/// `i * 4`, `4 * i` or `i << 2`, as the index and the factor. Of two constants the factor is the
/// second, unless only the first looks like one.
pub fn scaling(op: &StepOp, operands: &[Atom]) -> Option<(Atom, i64)> {
    let (&StepOp::Binary(StepOperator::Arithmetic(op), _), &[left, right]) = (op, operands) else {
        return None;
    };
    match (op, left.integer(), right.integer()) {
        (BinaryOp::Multiply, Some(width @ (4 | 8)), Some(index))
            if index != 1 && index % 4 != 0 =>
        {
            Some((right, width))
        }
        (BinaryOp::Multiply, _, Some(factor)) => Some((left, factor)),
        (BinaryOp::Multiply, Some(factor), None) => Some((right, factor)),
        (BinaryOp::ShiftLeft, _, Some(count @ 0..=30)) => Some((left, 1 << count)),
        _ => None,
    }
}

pub fn is_sum(op: &StepOp) -> bool {
    match op {
        StepOp::Binary(StepOperator::Arithmetic(op), _) => {
            matches!(op, BinaryOp::Add | BinaryOp::Subtract)
        }
        _ => matches!(op, StepOp::Copy | StepOp::Unary(UnaryOp::Negate)),
    }
}

/// A sum is identified by the index of its first name. A variable is a sum of its own.
pub struct Sums {
    firsts: Vec<usize>,
    divisors: Vec<u64>,
}

impl Sums {
    pub fn of(draft: &Draft, types: &Types) -> Sums {
        let is_temporary = |name: NameId| {
            let name = &draft.names[name];
            name.storage == NameKind::Temporary && types.scalar(name.ty).is_some()
        };
        let mut sets = Sets::new(draft.names.len());
        for (unit, step) in draft.steps().filter(|(_, step)| is_sum(&step.op)) {
            if let Some(result) = step.result.filter(|&result| is_temporary(result)) {
                let terms = unit.mentions(step).filter(|&term| is_temporary(term));
                terms.for_each(|term| sets.union(result.index(), term.index()));
            }
        }
        let mut sums = Sums { firsts: sets.into_firsts(), divisors: vec![0; draft.names.len()] };
        for (id, name) in &draft.names {
            if !name.is_assigned || name.is_address_taken || name.storage == NameKind::Parameter {
                sums.add(id, 1);
            }
        }
        for (unit, step) in draft.steps() {
            let (Some(result), operands) = (step.result, unit.operands(step)) else { continue };
            if let Some((_, factor)) = scaling(&step.op, operands) {
                sums.add(result, factor);
            } else if is_sum(&step.op) && is_temporary(result) {
                let outside = operands.iter().filter(|term| !term.name().is_some_and(is_temporary));
                outside.for_each(|term| sums.add(result, term.integer().unwrap_or(1)));
            } else {
                sums.add(result, 1);
            }
        }
        sums
    }

    pub fn holding(&self, name: NameId) -> usize {
        self.firsts[name.index()]
    }

    pub fn is_multiple_of(&self, name: NameId, width: i64) -> bool {
        self.divisors[self.holding(name)].is_multiple_of(width as u64)
    }

    /// Adds a term that is a multiple of `divisor`.
    fn add(&mut self, name: NameId, divisor: i64) {
        let sum = self.holding(name);
        self.divisors[sum] = gcd(self.divisors[sum], divisor.unsigned_abs());
    }
}
