//! How control came to each instruction while a body was being checked. From that, an error can say
//! where the values on the stack were pushed.

use super::code::{Recording, Request};
use crate::flow::{Control, ControlFlow};
use crate::ir::postfix::{Module, ValueType};
use crate::middle::postfix::verify::{Operands, list};

const MOST_VALUES: usize = 8;

pub struct History<'a> {
    body: &'a Recording,
    /// For each position, those that have led to it so far.
    sources: Vec<Vec<usize>>,
    /// For each position, how many values its instruction leaves untouched on the stack.
    untouched: Vec<usize>,
    /// The depth of the stack of the instruction that is being checked, and its topmost types.
    current: Option<(usize, Vec<ValueType>)>,
}

impl<'a> History<'a> {
    pub fn new(body: &'a Recording) -> History<'a> {
        History {
            body,
            sources: vec![Vec::new(); body.length()],
            untouched: vec![0; body.length()],
            current: None,
        }
    }

    /// Fails if the instruction leads where it may not.
    pub fn arrive(&mut self, at: usize, operands: &Operands) -> Result<(), String> {
        self.untouched[at] = operands.count();
        self.current = Some((operands.count(), operands.types().take(MOST_VALUES).collect()));
        let initialized = self.body.super_constructor.unwrap_or(0);
        for next in self.successors(at).into_iter().filter(|&next| at > 0 || next == 1) {
            let is_handler = self
                .body
                .entries
                .get(next)
                .is_some_and(|it| matches!(it.instruction, Request::Catch { .. }));
            if is_handler {
                return Err(
                    "control goes on into a `catch`, which only an exception may do".to_owned()
                );
            } else if at > 0
                && self.body.control(at) != Control::Next
                && (at < initialized || next <= initialized)
            {
                return Err("no jump may come before `call_super_constructor`, or lead back there"
                    .to_owned());
            }
        }
        Ok(())
    }

    pub fn note_pops(&mut self, at: usize, left: usize) {
        self.untouched[at] = self.untouched[at].min(left);
    }

    pub fn depart(&mut self, at: usize) {
        self.current = None;
        self.successors(at).into_iter().for_each(|next| self.sources[next].push(at));
    }

    fn successors(&self, at: usize) -> Vec<usize> {
        let mut next = Vec::from_iter(
            matches!(self.body.control(at), Control::Next | Control::Branch).then_some(at + 1),
        );
        self.body.for_each_target(at, |target| next.push(target.index()));
        next
    }

    /// For an error at a position. Between two instructions, it is that paths disagree.
    pub fn notes(&self, at: usize, module: &Module) -> Vec<String> {
        let Some((depth, types)) = &self.current else {
            let ends = [self.sources[at].first(), self.sources[at].last()].into_iter().flatten();
            return ends
                .zip(["one path", "the other"])
                .map(|(&from, which)| format!("{which} comes from {}", self.name(from)))
                .collect();
        };
        let pusher = |place: usize| {
            let mut earlier =
                std::iter::successors(Some(at), |&it| self.sources[it].first().copied()).skip(1);
            earlier.find(|&it| self.untouched[it] <= place)
        };
        let notes = (0..*depth).rev().zip(types).filter_map(|(place, &ty)| {
            Some(format!("{} is pushed by {}", list(&[ty], module), self.name(pusher(place)?)))
        });
        Vec::from_iter(notes).into_iter().rev().collect()
    }

    fn name(&self, at: usize) -> String {
        let entry = &self.body.entries[at];
        let line = if entry.span.is_none() {
            String::new()
        } else {
            format!(", on line {}", entry.span.start)
        };
        if at == 0 {
            "the start".to_owned()
        } else {
            format!("instruction {} (`{}`){line}", Recording::number(at), entry.method)
        }
    }
}
