//! Finds the line that a wrong answer goes wrong at.

use rustc_hash::FxHashSet;

use super::proof::run::{Event, EventKind};
use super::proof::{Doubts, Suspect};
use super::trial::inputs::{Input, Slot};
use super::trial::solver::Solver;
use crate::base::source::Span;

/// The first instruction that does something which the key does not, on the path that `input` takes,
/// and what is to be said of it. If there is none, the answer has left something out, and it is the
/// last instruction that ran.
pub fn blame(doubts: &Doubts, slots: &[Slot], input: &Input) -> Option<(Span, &'static str)> {
    let solver = Solver { terms: &doubts.terms, slots };
    let is_taken = |it: &&Suspect| solver.goals_met(&it.facts, input) == it.facts.len();
    let suspect = doubts.suspects.iter().find(is_taken).or(doubts.suspects.first())?;
    let terms = |event: &Event| [&[event.term][..], &event.operands].concat();
    let mut right: FxHashSet<_> = suspect.key_events.iter().flat_map(terms).collect();
    // A step on another way to a right value is right too.
    for event in suspect.answer_events.iter().rev() {
        if right.contains(&event.term) {
            right.extend(&event.operands);
        }
    }
    let mut written = suspect.answer_events.iter().filter(|event| !event.span.is_none());
    let foreign =
        written.clone().find(|it| it.kind != EventKind::Jumps && !right.contains(&it.term));
    Some(match foreign {
        Some(Event { span, kind: EventKind::Tests, .. }) => {
            (*span, "makes a test that the source does not")
        }
        Some(Event { span, kind: EventKind::Assigns, .. }) => {
            (*span, "assigns a value that the source does not")
        }
        Some(Event { span, kind: EventKind::Calls, .. }) => {
            (*span, "makes a call that the source does not make at this point")
        }
        Some(Event { span, .. }) => (*span, "computes something that the source does not"),
        None => (
            written.next_back()?.span,
            "is the last instruction to run, so an earlier step is wrong or was left out",
        ),
    })
}
