//! Looks for an input that takes a suspect path.
//!
//! It starts from some input, and works out the terms of the path's tests. For the first test that
//! fails, it moves one of the values that the test depends on. Two probes give the slope, and so the
//! point at which the outcome changes. That solves `a == 73419` and `2 * a + b > 100` in one step.

use rustc_hash::FxHashMap;

use super::inputs::{Input, Slot, set};
use crate::base::recurse;
use crate::ir::{BinaryOp, Constant, Scalar, TypeId, fold};
use crate::mark::code::proof::facts::{Comparison, Orders};
use crate::mark::code::proof::terms::{CalleeKind, Symbol, Terms};
use crate::middle::tac::dag::DagOperator;
use crate::middle::tac::numbers::{Key, NO_VALUE, ValueId};

const MOST_MOVES: usize = 24;

/// A slot, and an index into its values.
type Position = (usize, usize);

#[derive(Clone, Copy)]
pub struct Solver<'a> {
    pub terms: &'a Terms<'a>,
    pub slots: &'a [Slot],
}

impl Solver<'_> {
    /// Moves `input` until as many of the `goals` hold as can be made to, from the first on.
    pub fn solve(self, goals: &[Comparison], mut input: Input) -> Input {
        let mut met = self.goals_met(goals, &input);
        for _ in 0..MOST_MOVES {
            let Some(&goal) = goals.get(met) else { break };
            let scored =
                self.moves(goal, &input).into_iter().map(|it| (self.goals_met(goals, &it), it));
            let Some(better) = scored.filter(|&(count, _)| count > met).max_by_key(|it| it.0)
            else {
                break;
            };
            (met, input) = better;
        }
        input
    }

    /// How many goals come before the first that fails. One that cannot be worked out does not fail.
    pub fn goals_met(self, goals: &[Comparison], input: &Input) -> usize {
        let mut evaluator = self.evaluator(input);
        let mut holds = |goal: &Comparison| {
            let (left, right) = (evaluator.value(goal.left)?, evaluator.value(goal.right)?);
            Some(goal.orders.contains(Orders::between(left, right, self.terms.scalar(goal.left)?)))
        };
        goals.iter().take_while(|goal| holds(goal) != Some(false)).count()
    }

    /// The inputs that differ from this one in one value, and that may meet the goal.
    fn moves(self, goal: Comparison, input: &Input) -> Vec<Input> {
        let mut evaluator = self.evaluator(input);
        let Some(distance) = evaluator.distance(goal) else { return Vec::new() };
        let mut moves = Vec::new();
        for (slot, index) in evaluator.consulted {
            let with = |value| {
                let mut moved = input.clone();
                set(&mut moved[slot], index, value, &self.slots[slot]);
                moved
            };
            let now = input[slot].get(index).copied().unwrap_or_default();
            // Under a division, a step of 1 may change nothing.
            let slope = |step: f64| {
                Some((self.evaluator(&with(now + step)).distance(goal)? - distance) / step)
            };
            let slope =
                [1.0, 1000.0].into_iter().filter_map(slope).find(|it| *it != 0.0 && it.is_finite());
            let root = slope.map(|slope| now - distance / slope).filter(|it| it.is_finite());
            let near =
                root.into_iter().chain([now]).flat_map(|it| [it + 2.0, it - 1.0, it + 1.0, it]);
            moves.extend([0.0, 1.0].into_iter().chain(near).map(with));
        }
        moves
    }

    fn evaluator<'e>(self, input: &'e Input) -> Evaluator<'e>
    where
        Self: 'e,
    {
        Evaluator {
            terms: self.terms,
            slots: self.slots,
            input,
            known: FxHashMap::default(),
            consulted: Vec::new(),
        }
    }
}

/// Folds terms to constants, for one input.
struct Evaluator<'a> {
    terms: &'a Terms<'a>,
    slots: &'a [Slot],
    input: &'a Input,
    known: FxHashMap<ValueId, Option<Constant>>,
    /// The values of the input that it has needed.
    consulted: Vec<Position>,
}

impl Evaluator<'_> {
    fn distance(&mut self, goal: Comparison) -> Option<f64> {
        let mut number = |term| {
            let value = self.value(term)?;
            fold::real(value).or_else(|| Some(fold::value(value, self.terms.scalar(term)?)? as f64))
        };
        Some(number(goal.left)? - number(goal.right)?)
    }

    fn value(&mut self, term: ValueId) -> Option<Constant> {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let ty = self.terms.scalar(term)?;
        let value = recurse(|| self.fold(term, ty));
        self.known.insert(term, value);
        value
    }

    fn fold(&mut self, term: ValueId, ty: Scalar) -> Option<Constant> {
        let (terms, numbers) = (self.terms, &self.terms.numbers);
        let mut converted = |from: ValueId, to: Scalar| {
            fold::convert(self.value(from)?, numbers.type_of(from), to.id(), numbers.types)
        };
        match (numbers.key(term), terms.symbol(term)) {
            (Key::Computed(DagOperator::Convert, operand, _), _) => converted(operand, ty),
            (_, Some(&Symbol::Narrowed(to, operand))) => converted(operand, to),
            (Key::Constant(_), _) => numbers.constant(term),
            (Key::Linear(form), _) => {
                let [scale, constant] =
                    [form.scale, form.constant].map(|it| fold::number(it.into(), ty));
                let scaled = fold::binary(BinaryOp::Multiply, self.value(form.base)?, scale, ty)?;
                fold::binary(BinaryOp::Add, scaled, constant, ty)
            }
            (Key::Computed(DagOperator::Binary(op), left, right), _) => {
                fold::binary(op, self.value(left)?, self.value(right)?, ty)
            }
            (Key::Computed(DagOperator::Unary(op), operand, _), _) => {
                fold::unary(op, self.value(operand)?)
            }
            (_, Some(Symbol::Input(name))) => self.given(name, 0, ty),
            (_, Some(&Symbol::Loaded { memory, place })) => self.loaded(memory, place, ty),
            (_, Some(Symbol::After(call, variable))) => self.after(*call, variable.as_deref(), ty),
            _ => None,
        }
    }

    fn given(&mut self, name: &str, index: usize, ty: Scalar) -> Option<Constant> {
        let slot = self.slots.iter().position(|it| it.name == name)?;
        if index < self.slots[slot].capacity && !self.consulted.contains(&(slot, index)) {
            self.consulted.push((slot, index));
        }
        let value = Constant::Double(self.input[slot].get(index).copied().unwrap_or_default());
        fold::convert(value, TypeId::DOUBLE, ty.id(), self.terms.numbers.types)
    }

    fn loaded(&mut self, mut memory: ValueId, place: ValueId, ty: Scalar) -> Option<Constant> {
        let wanted = self.locate(place)?;
        while let Some(&Symbol::Stored { memory: before, place, value }) = self.terms.symbol(memory)
        {
            if self.locate(place)? == wanted {
                return self.value(value);
            }
            memory = before;
        }
        (memory == NO_VALUE).then(|| self.given(&wanted.0, wanted.1, ty))?
    }

    /// The name of the input that a place starts with, and its index there.
    fn locate(&mut self, place: ValueId) -> Option<(String, usize)> {
        Some(match self.terms.symbol(place)? {
            Symbol::Variable(name) | Symbol::Input(name) => (name.clone(), 0),
            &Symbol::Target(inner) | &Symbol::Loaded { place: inner, .. } => self.locate(inner)?,
            &Symbol::Element(array, index) => {
                let (name, start) = self.locate(array)?;
                (name, start + usize::try_from(fold::integer(self.value(index)?)?).ok()?)
            }
            Symbol::Field(record, field) => {
                let (name, index) = self.locate(*record)?;
                (format!("{name}.{field}"), index)
            }
            _ => return None,
        })
    }

    /// The first call takes the first value of its input, the second the second, and so on.
    fn after(&mut self, call: ValueId, variable: Option<&str>, ty: Scalar) -> Option<Constant> {
        let terms = self.terms;
        let as_call = |term| match terms.symbol(term) {
            Some(Symbol::Call { callee, before, .. }) if callee.kind == CalleeKind::ReadsInput => {
                Some(("", *before))
            }
            Some(Symbol::Call { callee, before, .. }) => Some((&*callee.name, *before)),
            _ => None,
        };
        let (name, before) = as_call(call)?;
        let earlier = std::iter::successors(as_call(before), |&(_, before)| as_call(before));
        let index = earlier.filter(|&(it, _)| it == name).count();
        self.given(&variable.map_or(name.to_owned(), |it| format!("{name}.{it}")), index, ty)
    }
}
