//! Gathers what the text tells of each number that may serve as an offset.
//!
//! The *stride* of a name sums up all that flows into it through sums, copies, arguments and
//! results. In `j = 0` and `j = j + 4`, as in `t1 = i * 4`, it is 4. Strides only fall, each to a
//! divisor of itself, so propagating them soon ends.
//!
//! A product such as `i * w` needs the stride of `w`, and so there are two rounds.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::sums::{gcd, is_sum, scaling};
use crate::front::tac_text::untyped::{
    Atom, Callee, Draft, DraftStep, NameId, NameKind, StepOp, StepOperator, TOP_LEVEL, Unit,
};
use crate::ir::{BinaryOp, Constant, Types};

/// The default is the stride of a name that nothing flows into, which counts as a multiple of every
/// number.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Stride {
    /// The divisor of what indexes are multiplied by, and of the steps of counters.
    pub factors: u64,
    /// The divisor of the other constant terms.
    terms: u64,
    /// Whether it has a term of which nothing is known, such as an input.
    pub is_open: bool,
}

impl Stride {
    const OPEN: Stride = Stride { factors: 0, terms: 0, is_open: true };

    fn of_factor(factor: i64) -> Stride {
        Stride { factors: factor.unsigned_abs(), ..Stride::default() }
    }

    fn of_term(term: Option<i64>) -> Stride {
        term.map_or(Stride::OPEN, |it| Stride { terms: it.unsigned_abs(), ..Stride::default() })
    }

    pub fn and(self, other: Stride) -> Stride {
        Stride {
            factors: gcd(self.factors, other.factors),
            terms: gcd(self.terms, other.terms),
            is_open: self.is_open || other.is_open,
        }
    }

    /// The divisor of the terms that are known.
    pub fn divisor(self) -> i64 {
        gcd(self.factors, self.terms) as i64
    }
}

#[derive(Default)]
pub struct Strides(SecondaryMap<NameId, Stride>);

impl Strides {
    pub fn of(draft: &Draft, types: &Types) -> Strides {
        let first = Strides::round(draft, types, None);
        Strides::round(draft, types, Some(&first))
    }

    pub fn get(&self, atom: Atom) -> Stride {
        atom.name().map_or(Stride::of_term(atom.integer()), |name| self.0[name])
    }

    fn round(draft: &Draft, types: &Types, earlier: Option<&Strides>) -> Strides {
        let mut strides = Strides::at_start(draft, types);
        let (counters, mut edges) = (counters(draft), Vec::new());
        for (unit, step) in draft.steps() {
            let operands = unit.operands(step);
            let is_counter = |it: &Atom| it.name().is_some_and(|name| counters.contains(name));
            let is_step = is_sum(&step.op) && operands.iter().any(is_counter);
            let mut flow = |from: Atom, to: NameId| match (from.name(), from.integer()) {
                (Some(from), _) => edges.push((from, to)),
                (_, Some(step)) if is_step => _ = strides.add(to, Stride::of_factor(step)),
                (_, term) => _ = strides.add(to, Stride::of_term(term)),
            };
            match (&step.op, step.result) {
                (&StepOp::Call(Callee::Unit(callee), _), result) => {
                    let callee = &draft.units[callee];
                    operands.iter().zip(callee.parameters()).for_each(|(&it, &to)| flow(it, to));
                    edges.extend(result.map(|result| (callee.result, result)));
                }
                (StepOp::Return, _) => operands.iter().for_each(|&value| flow(value, unit.result)),
                (op, Some(result)) if is_sum(op) => {
                    operands.iter().for_each(|&it| flow(it, result))
                }
                (_, Some(result)) => {
                    let factor = factor(unit, step, earlier);
                    strides.add(result, factor.map_or(Stride::OPEN, Stride::of_factor));
                }
                _ => {}
            }
        }
        edges.sort_unstable();
        strides.propagate(&edges);
        strides
    }

    /// The values that no instruction of the text gives.
    fn at_start(draft: &Draft, types: &Types) -> Strides {
        let (mut strides, mut called) = (Strides::default(), EntitySet::new());
        called.extend(draft.steps().filter_map(|(_, step)| step.op.callee()));
        for (id, name) in &draft.names {
            let is_unknown = name.is_free() && name.data.is_empty()
                || name.is_address_taken
                || types.scalar(name.ty).is_none()
                || name.storage == NameKind::Parameter && !called.contains(name.unit)
                || draft.units[name.unit].is_missing;
            strides.0[id].is_open = is_unknown;
            for &(_, value) in &name.data {
                let term = if let Constant::Int(value) = value { Some(value.into()) } else { None };
                strides.add(id, Stride::of_term(term));
            }
        }
        // The command line may set what a fragment reads before it assigns it.
        let (top, mut assigned) = (&draft.units[TOP_LEVEL], EntitySet::new());
        for step in top.steps.iter().filter(|_| draft.is_fragment()) {
            for id in top.operands(step).iter().filter_map(|operand| operand.name()) {
                let is_variable = draft.names[id].storage == NameKind::Local;
                strides.0[id].is_open |= is_variable && !assigned.contains(id);
            }
            assigned.extend(step.result);
        }
        strides
    }

    /// `edges` are sorted, and go from a name to one that it flows into.
    fn propagate(&mut self, edges: &[(NameId, NameId)]) {
        let mut work: Vec<_> = edges.iter().rev().map(|&(from, _)| from).collect();
        work.dedup();
        while let Some(name) = work.pop() {
            let first = edges.partition_point(|&(from, _)| from < name);
            for &(_, to) in edges[first..].iter().take_while(|&&(from, _)| from == name) {
                if self.add(to, self.0[name]) {
                    work.push(to);
                }
            }
        }
    }

    /// Tells whether the name's stride has changed.
    fn add(&mut self, name: NameId, stride: Stride) -> bool {
        let joined = self.0[name].and(stride);
        std::mem::replace(&mut self.0[name], joined) != joined
    }
}

/// The names that are assigned twice, or from themselves. A constant added to one is a step.
fn counters(draft: &Draft) -> EntitySet<NameId> {
    let (mut assigned, mut counters) = (EntitySet::new(), EntitySet::new());
    for (unit, step) in draft.steps() {
        let is_read = |name| unit.operands(step).iter().any(|it| it.name() == Some(name));
        counters.extend(step.result.filter(|&name| !assigned.insert(name) || is_read(name)));
    }
    counters
}

/// What a product scales its index by: a constant, or else an operand that holds a likely width.
fn factor(unit: &Unit, step: &DraftStep, earlier: Option<&Strides>) -> Option<i64> {
    let operands = unit.operands(step);
    let written = scaling(&step.op, operands).map(|(_, factor)| factor);
    let held = |atom: Atom| earlier.map(|it| it.get(atom)).filter(|stride| !stride.is_open);
    let width = |atom| held(atom).map(Stride::divisor).filter(|it| *it != 0 && it % 4 == 0);
    match (&step.op, operands) {
        _ if written.is_some_and(|factor| factor == 1 || factor % 4 == 0) => written,
        (StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Multiply), _), &[left, right]) => {
            width(right).or(width(left)).or(written)
        }
        (StepOp::Binary(StepOperator::Arithmetic(BinaryOp::ShiftLeft), _), &[_, count]) => {
            let count = held(count).filter(|it| it.factors == 0 && matches!(it.terms, 2 | 3));
            written.or(count.map(|count| 1 << count.terms))
        }
        _ => None,
    }
}
