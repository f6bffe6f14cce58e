//! Ranks the compilers: by the tests that they pass, and then by the fewest instructions.

use std::collections::BTreeSet;

use super::Report;
use crate::cli::grade::outcome::{CodeKind, Count, Outcome};

/// One compiler's row.
pub struct Standing<'r> {
    pub name: &'r str,
    /// One more than the number of compilers that are better.
    pub rank: usize,
    /// One for each test, in the same order for every compiler.
    pub outcomes: &'r [Outcome],
    pub passed: usize,
    /// Those of the tests that it and all its rivals pass. Over more tests, a compiler that fails a
    /// costly one would beat a compiler that fails a cheap one.
    pub compared: Option<u64>,
    kinds: BTreeSet<CodeKind>,
}

impl<'r> Standing<'r> {
    fn unranked(outcomes: &'r [Outcome]) -> Option<Standing<'r>> {
        Some(Standing {
            name: outcomes.first()?.compiler.as_deref()?,
            rank: 0,
            outcomes,
            passed: outcomes.iter().filter(|it| it.verdict.has_passed()).count(),
            compared: None,
            kinds: counts(outcomes).map(|count| count.kind).collect(),
        })
    }

    pub fn failed(&self) -> usize {
        self.outcomes.len() - self.passed
    }

    /// Those of all the tests that it passes.
    pub fn instructions(&self) -> Option<u64> {
        total(self.outcomes)
    }

    pub fn kind(&self) -> Option<String> {
        let names: Vec<_> = self.kinds.iter().map(|kind| kind.name()).collect();
        (!names.is_empty()).then(|| names.join(" and "))
    }

    /// Whether only the instructions can tell which of the two is better.
    fn is_rival_of(&self, other: &Standing) -> bool {
        self.passed == other.passed && self.kinds == other.kinds
    }

    fn compared_among(&self, all: &[Standing]) -> Option<u64> {
        let rivals: Vec<_> = all.iter().filter(|it| it.is_rival_of(self)).collect();
        let all_pass =
            |&test: &usize| rivals.iter().all(|it| it.outcomes[test].verdict.has_passed());
        total((0..self.outcomes.len()).filter(all_pass).map(|test| &self.outcomes[test]))
    }

    fn beats(&self, other: &Standing) -> bool {
        self.passed > other.passed || self.is_rival_of(other) && self.compared < other.compared
    }
}

fn counts<'r>(outcomes: impl IntoIterator<Item = &'r Outcome>) -> impl Iterator<Item = Count> {
    outcomes.into_iter().filter_map(|outcome| outcome.verdict.count())
}

fn total<'r>(outcomes: impl IntoIterator<Item = &'r Outcome>) -> Option<u64> {
    counts(outcomes).map(|count| count.instructions).reduce(u64::saturating_add)
}

impl Report {
    /// The best comes first, and equals stay in the user's order. It is empty if only programs were
    /// graded.
    pub(super) fn leaderboard(&self) -> Vec<Standing<'_>> {
        let by_compiler = self.outcomes.chunk_by(|one, other| one.compiler == other.compiler);
        let mut all: Vec<_> = by_compiler.filter_map(Standing::unranked).collect();
        for at in 0..all.len() {
            all[at].compared = all[at].compared_among(&all);
        }
        for at in 0..all.len() {
            all[at].rank = 1 + all.iter().filter(|other| other.beats(&all[at])).count();
        }
        all.sort_by_key(|standing| standing.rank);
        all
    }
}
