//! Runs postfix code on a stack of expressions, and collects the statements that it makes.
//!
//! An expression waits on the stack until an operator or an assignment takes it. If something
//! could change its value in the meantime, it is *settled* first: computed into a temporary. What
//! is on the stack at a jump is copied to temporaries that belong to the label.

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use super::words::{Operator, Read, Spelt, Word};
use crate::base::diagnostic::{Problem, clipped};
use crate::base::id;
use crate::base::source::Span;
use crate::ir::{BinaryOp, Constant, Relation, UnaryOp};

id!(TermId, "term");
id!(CellId, "cell");

/// Each assignment and each jump looks at the whole stack.
const DEEPEST_AT_A_STATEMENT: usize = 100;

/// An expression. Its operands come before it.
pub enum Term<'a> {
    Number(Constant),
    Cell(CellId),
    Apply(Operator<'a>, Vec<TermId>),
}

pub enum Action<'a> {
    Assign(CellId, TermId),
    Discard(TermId),
    Label(&'a str),
    Jump(Option<TermId>, &'a str),
}

#[derive(Default)]
pub struct Untyped<'a> {
    pub terms: PrimaryMap<TermId, (Term<'a>, Span)>,
    /// The variables, and the temporaries, whose names are empty.
    pub cells: PrimaryMap<CellId, (&'a str, Span)>,
    pub actions: Vec<(Action<'a>, Span)>,
    /// The temporaries that the text names: `$1`, `$2`...
    pub written_temporaries: EntitySet<CellId>,
    /// What is left on the stack at the end.
    pub value: Option<TermId>,
}

#[derive(Clone, Copy)]
struct Entry {
    term: TermId,
    /// The variable, if it was pushed by name and so may be the target of an assignment.
    target: Option<CellId>,
}

struct Landing {
    /// A temporary for each entry of the stack, and that entry's target.
    stack: Vec<(CellId, Option<CellId>)>,
    is_placed: bool,
    span: Span,
}

#[derive(Default)]
struct Machine<'a> {
    code: Untyped<'a>,
    stack: Vec<Entry>,
    variables: FxHashMap<&'a str, CellId>,
    landings: FxHashMap<&'a str, Landing>,
    /// Whether the word before was a `goto`.
    has_jumped: bool,
}

pub fn run<'a>(words: &[Spelt<'a>]) -> Read<Untyped<'a>> {
    let mut machine = Machine::default();
    let mut words = words.iter().peekable();
    while let Some(word) = words.next() {
        let is_assignment =
            |next: &&Spelt| matches!((&word.word, &next.word), (Word::Dup(0), Word::Assign));
        match words.next_if(is_assignment) {
            Some(assignment) => machine.assign_and_keep(assignment)?,
            None => machine.step(word)?,
        }
        machine.has_jumped = matches!(word.word, Word::Goto(_) | Word::Switch { .. });
    }
    let unplaced = machine.landings.iter().filter(|(_, landing)| !landing.is_placed);
    if let Some((label, landing)) = unplaced.min_by_key(|(_, landing)| landing.span) {
        return Err(Problem::error(
            landing.span,
            format!("the label `{}` is not defined", clipped(label)),
        )
        .into());
    }
    if let [.., unused, _] = machine.stack[..] {
        let problem =
            Problem::error(machine.code.terms[unused.term].1, "no operator takes this value");
        return Err(problem
            .hint(format!(
                "{} values are left on the stack, and at most one may be",
                machine.stack.len()
            ))
            .into());
    }
    Ok(Untyped { value: machine.stack.pop().map(|entry| entry.term), ..machine.code })
}

impl<'a> Machine<'a> {
    fn step(&mut self, spelt: &Spelt<'a>) -> Read<()> {
        let span = spelt.span;
        match spelt.word {
            Word::Number(number) => self.push(Term::Number(number), span),
            Word::Name(name) => {
                let cell = self.variable(name, span);
                let term = self.term(Term::Cell(cell), span);
                self.stack.push(Entry { term, target: Some(cell) });
            }
            Word::Operator(operator) => self.apply(operator, spelt)?,
            Word::Assign => {
                let [target, value] = self.pop(spelt)?;
                let at = self.code.terms[target.term].1;
                let cell = target.target.ok_or_else(|| {
                    Problem::error(at, "only a variable can be assigned to")
                        .related(span, "by this")
                })?;
                self.assign(cell, value.term, at.to(span))?;
            }
            Word::Store(name) => {
                let ([value], cell) = (self.pop(spelt)?, self.variable(name, span));
                self.assign(cell, value.term, span)?;
            }
            Word::Increment(name, amount) => {
                let cell = self.variable(name, span);
                let operands = [Term::Cell(cell), Term::Number(Constant::Int(amount))]
                    .map(|it| self.term(it, span));
                let sum =
                    self.term(Term::Apply(Operator::Binary(BinaryOp::Add), operands.into()), span);
                self.assign(cell, sum, span)?;
            }
            Word::Dup(under) => {
                self.require(under + 1, spelt)?;
                self.settle(None, span)?;
                self.stack.insert(self.stack.len() - 1 - under, self.stack[self.stack.len() - 1]);
            }
            Word::Swap => {
                let [lower, upper] = self.pop(spelt)?;
                self.stack.extend([upper, lower]);
            }
            Word::Pop => {
                let [unused] = self.pop(spelt)?;
                self.code.actions.push((Action::Discard(unused.term), span));
            }
            Word::Label(label) => self.land(label, span)?,
            Word::Goto(label) => self.jump(None, label, span)?,
            Word::Switch { ref cases, default } => {
                let ([value], cell) = (self.pop(spelt)?, self.code.cells.push(("", span)));
                self.assign(cell, value.term, span)?;
                for &(number, label) in cases {
                    let operands = [Term::Cell(cell), Term::Number(Constant::Int(number))]
                        .map(|it| self.term(it, span));
                    let test = self.term(
                        Term::Apply(Operator::Compare(Relation::Equal), operands.into()),
                        span,
                    );
                    self.jump(Some(test), label, span)?;
                }
                self.jump(None, default, span)?;
            }
            Word::Jump { relation, with_zero, sense, label } => {
                if with_zero {
                    self.require(1, spelt)?;
                    self.push(Term::Number(Constant::Int(0)), span);
                }
                self.apply(Operator::Compare(relation), spelt)?;
                if !sense {
                    self.apply(Operator::Unary(UnaryOp::Not), spelt)?;
                }
                let [test] = self.pop(spelt)?;
                self.jump(Some(test.term), label, span)?;
            }
        }
        Ok(())
    }

    /// `x 1 dup =` is an assignment whose value is used. The name of a target is no value on a real
    /// stack, so the copy lies where that name does.
    fn assign_and_keep(&mut self, spelt: &Spelt<'a>) -> Read<()> {
        let target = self.stack.iter().nth_back(1).and_then(|entry| entry.target);
        self.step(spelt)?;
        target.into_iter().for_each(|cell| self.push(Term::Cell(cell), spelt.span));
        Ok(())
    }

    fn term(&mut self, term: Term<'a>, span: Span) -> TermId {
        self.code.terms.push((term, span))
    }

    fn push(&mut self, term: Term<'a>, span: Span) {
        let term = self.term(term, span);
        self.stack.push(Entry { term, target: None });
    }

    fn variable(&mut self, name: &'a str, span: Span) -> CellId {
        let is_temporary = name.starts_with('$');
        let cell = *self
            .variables
            .entry(name)
            .or_insert_with(|| self.code.cells.push((if is_temporary { "" } else { name }, span)));
        self.code.written_temporaries.extend(is_temporary.then_some(cell));
        cell
    }

    fn require(&self, count: usize, spelt: &Spelt) -> Read<()> {
        let found = match self.stack.len() {
            found if found >= count => return Ok(()),
            0 => "none",
            _ => "only one",
        };
        let wanted = if count == 1 { "an operand" } else { "two operands" };
        let problem = Problem::error(
            spelt.span,
            format!("`{}` needs {wanted}, but the stack has {found}", spelt.text),
        );
        Err(problem
            .hint("operands come first, with spaces between them; a negation is `uminus`")
            .into())
    }

    fn pop<const COUNT: usize>(&mut self, spelt: &Spelt) -> Read<[Entry; COUNT]> {
        self.require(COUNT, spelt)?;
        let taken = self.stack.split_off(self.stack.len() - COUNT);
        Ok(std::array::from_fn(|at| taken[at]))
    }

    fn apply(&mut self, operator: Operator<'a>, spelt: &Spelt) -> Read<()> {
        let operands: Vec<_> = match operator {
            Operator::Unary(_) | Operator::Convert(..) => {
                self.pop::<1>(spelt)?.map(|it| it.term).into()
            }
            _ => self.pop::<2>(spelt)?.map(|it| it.term).into(),
        };
        let span = self.code.terms[operands[0]].1.to(spelt.span);
        self.push(Term::Apply(operator, operands), span);
        Ok(())
    }

    fn assign(&mut self, cell: CellId, value: TermId, span: Span) -> Read<()> {
        self.settle(Some(cell), span)?;
        self.code.actions.push((Action::Assign(cell, value), span));
        Ok(())
    }

    /// Settles every operation on the stack, and any read of a cell that is about to change.
    fn settle(&mut self, changing: Option<CellId>, span: Span) -> Read<()> {
        if self.stack.len() > DEEPEST_AT_A_STATEMENT {
            let message =
                format!("more than {DEEPEST_AT_A_STATEMENT} values are left on the stack here");
            return Err(Problem::error(span, message).into());
        }
        for at in 0..self.stack.len() {
            let term = self.stack[at].term;
            let (ref kind, span) = self.code.terms[term];
            if matches!(*kind, Term::Apply(..))
                || matches!(*kind, Term::Cell(cell) if Some(cell) == changing)
            {
                let cell = self.code.cells.push(("", span));
                self.code.actions.push((Action::Assign(cell, term), span));
                self.stack[at].term = self.term(Term::Cell(cell), span);
            }
        }
        Ok(())
    }

    /// Copies the stack to the temporaries of a label.
    fn hand_over(&mut self, label: &'a str, span: Span) -> Read<()> {
        self.settle(None, span)?;
        let landing = self.landings.entry(label).or_insert_with(|| {
            let stack =
                self.stack.iter().map(|entry| (self.code.cells.push(("", span)), entry.target));
            Landing { stack: stack.collect(), is_placed: false, span }
        });
        if landing.stack.len() != self.stack.len() || landing.is_placed && !self.stack.is_empty() {
            let problem = Problem::error(
                span,
                format!("the stack does not match that of `{}`", clipped(label)),
            );
            let hint =
                "every way to a label leaves as many values, and a jump backwards leaves none";
            return Err(problem.related(landing.span, "first met here").hint(hint).into());
        }
        for ((cell, target), entry) in landing.stack.iter_mut().zip(&self.stack) {
            *target = target.filter(|_| *target == entry.target);
            self.code.actions.push((Action::Assign(*cell, entry.term), span));
        }
        Ok(())
    }

    fn jump(&mut self, test: Option<TermId>, label: &'a str, span: Span) -> Read<()> {
        self.hand_over(label, span)?;
        self.code.actions.push((Action::Jump(test, label), span));
        if test.is_none() {
            self.stack.clear();
        }
        Ok(())
    }

    fn land(&mut self, label: &'a str, span: Span) -> Read<()> {
        if let Some(first) = self.landings.get(label).filter(|landing| landing.is_placed) {
            let problem =
                Problem::error(span, format!("the label `{}` is defined twice", clipped(label)));
            return Err(problem.related(first.span, "first met here").into());
        }
        if !self.has_jumped || !self.landings.contains_key(label) {
            self.hand_over(label, span)?;
        }
        self.code.actions.push((Action::Label(label), span));
        let landing = self.landings.get_mut(label).expect("it has been handed a stack");
        landing.is_placed = true;
        let entry = |&(cell, target)| Entry {
            term: self.code.terms.push((Term::Cell(cell), span)),
            target,
        };
        self.stack = landing.stack.iter().map(entry).collect();
        Ok(())
    }
}
