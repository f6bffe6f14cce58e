//! How control leaves an instruction. What is on the stack at a jump is copied to temporaries that
//! belong to the label, so every way to a label must leave the same kinds of entry.

use rustc_hash::FxHashMap;

use super::Machine;
use super::stack::{Entry, Role};
use crate::base::diagnostic::{Problem, clipped};
use crate::base::source::Span;
use crate::front::stack_text::terms::{Action, Term, TermId};
use crate::front::stack_text::word::{self, Instruction, Label, Operator, Read, Word};
use crate::ir::{Constant, Relation};

pub enum Exit<'i, 'a> {
    Next,
    Goto(&'i Label<'a>),
    /// With the text that computes the condition.
    Branch(TermId, Span, &'i Label<'a>),
    Switch(TermId, &'i [(i32, Label<'a>)], &'i Label<'a>),
    Return(Option<TermId>, Span),
    Stop,
}

pub struct Landing<'a> {
    /// Each term is a temporary of the label's.
    stack: Vec<Entry<'a>>,
    /// Whether the code after the label has been run, so that a jump to it may close a loop.
    is_run: bool,
    span: Span,
}

/// Where each label is. Every one that is jumped to must be there, once.
pub fn positions<'i, 'a>(code: &'i [Instruction<'a>]) -> Read<FxHashMap<&'i Label<'a>, usize>> {
    let mut positions = FxHashMap::default();
    for (at, Instruction { word, span, .. }) in code.iter().enumerate() {
        if let Word::Label(label) = word
            && let Some(first) = positions.insert(label, at)
        {
            let message = format!("the label `{}` is defined twice", clipped(label));
            let problem = Problem::error(*span, message);
            return Err(problem.related(code[first].span, "first defined here").into());
        }
    }
    for Instruction { word, span, .. } in code {
        if let Some(label) = word.targets().into_iter().find(|it| !positions.contains_key(it)) {
            let message = format!("the label `{}` is not defined", clipped(label));
            return Err(Problem::error(*span, message).into());
        }
    }
    Ok(positions)
}

impl<'a> Machine<'_, 'a> {
    pub(super) fn leave(&mut self, exit: Exit<'_, 'a>, instruction: &Instruction<'a>) -> Read<()> {
        let span = instruction.span;
        match exit {
            Exit::Next => Ok(()),
            Exit::Goto(label) => self.jump(None, label, span, instruction),
            Exit::Branch(test, whole, label) => self.jump(Some(test), label, whole, instruction),
            Exit::Switch(value, cases, default) => {
                for (number, label) in cases {
                    let operands =
                        vec![value, self.term(Term::Number(Constant::Int(*number)), span)];
                    let test = Term::Apply(Operator::Compare(Relation::Equal), operands);
                    let test = self.term(test, span);
                    self.jump(Some(test), label, span, instruction)?;
                }
                self.jump(None, default, span, instruction)
            }
            Exit::Return(value, whole) => self.give(value, whole, instruction),
            Exit::Stop if self.is_function() => {
                Err(Problem::unsupported(span, "stopping the machine within a method").into())
            }
            Exit::Stop => {
                self.print_stack(instruction)?;
                self.act(Action::Return(None), span);
                Ok(())
            }
        }
    }

    fn jump(
        &mut self,
        test: Option<TermId>,
        label: &Label<'a>,
        whole: Span,
        instruction: &Instruction<'a>,
    ) -> Read<()> {
        let test = self.hand_over(label, test, instruction)?;
        self.act(Action::Jump(test, label.clone()), whole);
        Ok(())
    }

    /// Copies the stack to the temporaries of a label. Gives the `test` of the jump, in a form that
    /// the copies do not disturb.
    pub(super) fn hand_over(
        &mut self,
        label: &Label<'a>,
        mut test: Option<TermId>,
        instruction: &Instruction<'a>,
    ) -> Read<Option<TermId>> {
        let span = instruction.span;
        self.settle(None, span)?;
        if !self.landings.contains_key(label) {
            let mut stack = self.stack.clone();
            for term in stack.iter_mut().filter_map(|entry| entry.term.as_mut()) {
                let cell = self.temporary(span);
                *term = self.term(Term::Cell(cell), span);
            }
            self.landings.insert(label.clone(), Landing { stack, is_run: false, span });
        }
        self.join(label, instruction)?;
        let landing = &self.landings[label];
        let temporaries: Vec<_> = landing.stack.iter().map(|entry| entry.term).collect();
        let changes = |at: &usize| temporaries[*at] != self.stack[*at].term;
        let changing: Vec<_> = (0..temporaries.len()).filter(changes).collect();
        // In a loop, the stack may read the very temporaries that are about to change.
        if landing.is_run && !changing.is_empty() {
            test = test.map(|test| self.kept(test, span.start));
            for temporary in changing.iter().filter_map(|&at| temporaries[at]) {
                let Term::Cell(cell) = self.code.terms[temporary].0 else { continue };
                self.settle(Some(cell), span)?;
            }
        }
        for at in changing {
            let copy = temporaries[at].zip(self.stack[at].term);
            copy.into_iter().for_each(|(to, from)| self.act(Action::Assign(to, from), span));
        }
        Ok(test)
    }

    /// Checks that the stack is like the label's.
    fn join(&mut self, label: &Label<'a>, instruction: &Instruction<'a>) -> Read<()> {
        let landing = self.landings.get_mut(label).expect("it has been handed a stack");
        let (here, there) = (self.stack.len(), landing.stack.len());
        let mut is_alike = here == there;
        for (kept, entry) in landing.stack.iter_mut().zip(&self.stack) {
            let is_value = |it: &Entry| matches!(it.role, Role::Value | Role::Name(_));
            if is_value(kept) && is_value(entry) && kept.role != entry.role {
                kept.role = Role::Value;
            }
            is_alike &= (kept.role == entry.role || is_value(kept) && is_value(entry))
                && kept.term.is_some() == entry.term.is_some()
                && kept.kind.zip(entry.kind).is_none_or(|(one, other)| one == other);
        }
        if is_alike {
            return Ok(());
        }
        let is_loop = landing.is_run && landing.span.start <= instruction.span.start;
        let message = match is_loop && !matches!(instruction.word, Word::Label(_)) {
            true if here > there => "the stack grows with each round of this loop".to_owned(),
            true if here < there => "the stack shrinks with each round of this loop".to_owned(),
            _ => format!("the stack does not match that of `{}`", clipped(label)),
        };
        let problem = Problem::error(instruction.span, message)
            .related(landing.span, format!("on this way to the label, its depth is {there}"))
            .hint("every way to a label must leave as many values, and of the same types");
        Err(self.with_stack(problem))
    }

    pub(super) fn land(&mut self, label: &Label<'a>, span: Span) {
        self.act(Action::Label(label.clone()), span);
        self.variables.forget_stores();
        let landing = self.landings.get_mut(label).expect("it has been handed a stack");
        landing.is_run = true;
        self.stack = landing.stack.iter().map(|&it| Entry { start: span.start, ..it }).collect();
    }

    fn give(&mut self, value: Option<TermId>, whole: Span, at: &Instruction<'a>) -> Read<()> {
        let heading = self.listing.units[self.unit].heading.as_ref();
        if let Some(heading) = heading.filter(|it| it.gives_value != value.is_some())
            && (self.is_function() || self.is_for(word::Machine::Jvm))
        {
            let what = if heading.gives_value { "must give a value" } else { "gives no value" };
            let problem = Problem::error(at.span, format!("`{}` {what}", clipped(heading.name)));
            return Err(self.with_stack(problem.related(heading.span, "its heading says so")));
        }
        match value {
            // Bare instructions have no caller, so what they give is printed.
            Some(value)
                if !self.is_function()
                    && !self.is_for(word::Machine::Postfix)
                    && self.options.given.is_none() =>
            {
                self.settle(None, whole)?;
                self.act(Action::Print(vec![value]), whole);
                self.act(Action::Return(None), at.span);
                return Ok(());
            }
            None if heading.is_none() => self.print_stack(at)?,
            _ => self.settle(None, whole)?,
        }
        self.act(Action::Return(value), whole);
        Ok(())
    }

    pub(super) fn end_of_text(&mut self, last: Option<&Instruction<'a>>) -> Read<()> {
        let Some(last) = last else { return Ok(()) };
        match self.stack[..] {
            _ if self.is_function() => self.give(None, Span::NONE, last),
            [Entry { role: Role::Value | Role::Name(_), term: Some(term), start, span, .. }] => {
                self.act(Action::Result(term), Span { start: start.min(span.start), ..span });
                Ok(())
            }
            [.., unused, _] if self.is_for(word::Machine::Postfix) => {
                let span = Span { start: unused.start, end: unused.span.end };
                let hint = "at most one value may be left on the stack";
                Err(self
                    .with_stack(Problem::error(span, "no operator takes this value").hint(hint)))
            }
            _ => self.print_stack(last),
        }
    }

    /// Prints what is left on the stack when a fragment ends.
    fn print_stack(&mut self, last: &Instruction<'a>) -> Read<()> {
        let count = self.stack.len();
        if let Some(entry) =
            self.stack.iter().find(|it| !matches!(it.role, Role::Value | Role::Name(_)))
        {
            return Err(self.with_stack(Problem::error(entry.span, "nothing uses this address")));
        } else if count > 1 {
            let problem =
                Problem::warning(last.span, format!("{count} values are left on the stack"));
            let problem = self.with_stack(problem.hint("they are printed from the bottom up"));
            self.problems.report(*problem);
        }
        if count > 0 {
            let values = self.stack.drain(..).filter_map(|entry| entry.term).collect();
            self.act(Action::Print(values), last.span);
        }
        Ok(())
    }
}
