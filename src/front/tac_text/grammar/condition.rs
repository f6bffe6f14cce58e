//! The condition of a jump. One with `&&` or `||` becomes a jump for each of its tests, so that the
//! later ones may be skipped.

use super::operand::{atom, is_word_before_operand};
use crate::base::diagnostic::Problem;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::operators::binary;
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{Atom, LabelId, StepOp, StepOperator};
use crate::ir::Relation;

/// From the loosest to the tightest: an operator, and the outcome of its left side that decides.
const CONNECTIVES: [(&[&str], bool); 2] = [(&["||", "or"], true), (&["&&", "and"], false)];

/// A condition whose last test is not written yet, since what follows decides which way it jumps.
pub struct Condition {
    relation: Option<Relation>,
    operands: Vec<Atom>,
    is_negated: bool,
    /// The jumps so far that are taken when it fails, and when it holds.
    exits: [Jumps; 2],
}

/// The positions of jumps that have no target yet.
#[derive(Default)]
pub struct Jumps(Vec<usize>);

impl Jumps {
    pub fn backpatch(self, writer: &mut Writer, label: LabelId) {
        for position in self.0 {
            if let StepOp::If { target, .. } = &mut writer.current().steps[position].op {
                *target = label;
            }
        }
    }
}

impl Condition {
    pub fn parse<'a>(
        writer: &mut Writer<'a, '_>,
        cursor: &mut Cursor<'_, 'a>,
    ) -> Checked<Condition> {
        let [first, _, operator, _, last] = [0, 1, 2, 3, 4].map(|distance| cursor.ahead(distance));
        if first.is("not")
            && operator.is_any(&["and", "or", "&&", "||"])
            && last.is_any(&["goto", "then"])
        {
            let problem =
                Problem::warning(cursor.take().span, "this `not` is taken to cover both operands");
            writer.warn(problem.hint("put parentheses around what it covers"));
            return Ok(chain(writer, cursor, 0)?.negated());
        }
        chain(writer, cursor, 0)
    }

    /// Writes the last test. Gives the jumps for this outcome; on the other, control goes on.
    pub fn jumps_when(mut self, writer: &mut Writer, outcome: bool) -> Jumps {
        let [mut taken, others] =
            [outcome, !outcome].map(|it| std::mem::take(&mut self.exits[usize::from(it)]));
        taken.0.push(writer.current().steps.len());
        let (relation, sense) = (self.relation, outcome != self.is_negated);
        writer.push(
            StepOp::If { relation, sense, target: LabelId::from_u32(0) },
            None,
            &self.operands,
        );
        if !others.0.is_empty() {
            let here = writer.label_here();
            others.backpatch(writer, here);
        }
        taken
    }

    fn of(operand: Atom) -> Condition {
        Condition {
            relation: None,
            operands: vec![operand],
            is_negated: false,
            exits: Default::default(),
        }
    }

    fn negated(mut self) -> Condition {
        self.exits.swap(0, 1);
        Condition { is_negated: !self.is_negated, ..self }
    }

    /// Its one operand, if that is all that it tests.
    fn lone_operand(&self) -> Option<Atom> {
        let is_lone = self.relation.is_none()
            && !self.is_negated
            && self.exits.iter().all(|it| it.0.is_empty());
        is_lone.then(|| self.operands[0])
    }

    /// In `x and 4`, the author must mean the bitwise operator.
    fn check_truth_value(self) -> Checked<Condition> {
        match self.operands[..] {
            [only] if only.integer().is_some_and(|value| !(0..=1).contains(&value)) => {
                let problem = Problem::error(only.span, "this operator takes truth values");
                fail(problem.hint("for the bits of integers, write `&`, `|` or `^`"))
            }
            _ => Ok(self),
        }
    }
}

/// `condition {connective condition}`, for the connectives from this level on.
fn chain<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
    level: usize,
) -> Checked<Condition> {
    let Some(&(spellings, outcome)) = CONNECTIVES.get(level) else { return test(writer, cursor) };
    let mut condition = chain(writer, cursor, level + 1)?;
    while cursor.eat_any(spellings) {
        let mut decided = condition.check_truth_value()?.jumps_when(writer, outcome);
        condition = chain(writer, cursor, level + 1)?.check_truth_value()?;
        let exits = &mut condition.exits[usize::from(outcome)];
        decided.0.append(&mut exits.0);
        *exits = decided;
    }
    Ok(condition)
}

/// `not test | (condition) | operand [operator operand]`
fn test<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Condition> {
    let is_negation = cursor.peek().is_any(&["not", "!"]) && cursor.ahead(1).is("(")
        || cursor.peek().is_any(&["not", "false"]) && is_word_before_operand(*cursor)
        || cursor.peek().is("!") && cursor.ahead(2).is_any(&["goto", "&&", "||"]);
    if is_negation {
        cursor.take();
        return Ok(cursor.nested(|cursor| test(writer, cursor))?.negated());
    }
    let left = if cursor.eat("(") {
        let inner = cursor.nested(|cursor| chain(writer, cursor, 0))?;
        cursor.expect(")")?;
        match inner.lone_operand() {
            Some(operand) => operand,
            None => return Ok(inner),
        }
    } else {
        atom(writer, cursor)?
    };
    let is_connective = CONNECTIVES.iter().any(|(spellings, _)| cursor.peek().is_any(spellings));
    let Some(op) = (!is_connective).then(|| binary(cursor)).flatten() else {
        return Ok(Condition::of(left));
    };
    let operands = vec![left, atom(writer, cursor)?];
    Ok(match op {
        StepOp::Binary(StepOperator::Compare(relation), _) => {
            Condition { relation: Some(relation), operands, ..Condition::of(left) }
        }
        _ => Condition::of(writer.compute(op, &operands, writer.span)),
    })
}
