//! Proves that a subscript is below the length of its array, where a `for` keeps it so.
//!
//! In `for (...; i < limit; ...) body`, that holds of `i` throughout the body, provided that the
//! body does not change `i`, that nothing can jump into it, and that no pointer leads to `i`.

use rustc_hash::FxHashMap;

use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{AddressesTaken, LocalId, Program, Relation, Tree, Variable};
use crate::middle::storage::references::End;

/// The position of a loop among those that the walk has met.
pub type LoopNumber = usize;

struct CountedLoop {
    counter: LocalId,
    limit: i128,
    /// How many labels came before its body.
    labels_before: usize,
    /// Whether all that the walk has seen of its body leaves the proof standing.
    holds: bool,
}

#[derive(Default)]
pub struct Counters {
    loops: Vec<CountedLoop>,
    /// For each counter, the loops around the walk, the innermost last.
    open: FxHashMap<LocalId, Vec<LoopNumber>>,
    labels: usize,
    /// Each address so far, with the loop that may prove it to be within its array.
    ends: Vec<(End, Option<LoopNumber>)>,
}

impl Counters {
    /// Starts the body of a `for`.
    pub fn open(
        &mut self,
        tree: &Tree,
        condition: ExprId,
        program: &Program,
    ) -> Option<LoopNumber> {
        let ExprKind::Compare(Relation::Less, counter, limit) = tree[condition].kind else {
            return None;
        };
        let (counter, limit) = (as_local(tree, counter)?, tree.integer(limit, program)?);
        self.loops.push(CountedLoop { counter, limit, labels_before: self.labels, holds: true });
        self.open.entry(counter).or_default().push(self.loops.len() - 1);
        Some(self.loops.len() - 1)
    }

    pub fn close(&mut self, opened: Option<LoopNumber>) {
        let Some(closed) = opened.map(|number| &mut self.loops[number]) else { return };
        closed.holds &= closed.labels_before == self.labels;
        self.open.entry(closed.counter).or_default().pop();
        if !closed.holds {
            // Whatever is in its body is in that of the loop around it too.
            let counter = closed.counter;
            self.note_change(counter);
        }
    }

    pub fn note_label(&mut self) {
        self.labels += 1;
    }

    pub fn note_change(&mut self, local: LocalId) {
        if let Some(number) = self.innermost(local) {
            self.loops[number].holds = false;
        }
    }

    /// Notes an address at this index, in an array of this length.
    pub fn add(&mut self, end: End, tree: &Tree, index: ExprId, length: u64) {
        let around = as_local(tree, index).and_then(|counter| self.innermost(counter));
        self.ends.push((end, around.filter(|&it| self.loops[it].limit <= length.into())));
    }

    /// The addresses that no loop keeps within their arrays, once the walk has ended.
    pub fn unproved(self, addresses: &AddressesTaken) -> impl Iterator<Item = End> {
        let proves = move |number: LoopNumber| {
            let CountedLoop { counter, holds, .. } = self.loops[number];
            holds && !addresses.variables.contains(&Variable::Local(counter))
        };
        self.ends.into_iter().filter(move |it| !it.1.is_some_and(&proves)).map(|(end, _)| end)
    }

    fn innermost(&self, counter: LocalId) -> Option<LoopNumber> {
        self.open.get(&counter)?.last().copied()
    }
}

fn as_local(tree: &Tree, expr: ExprId) -> Option<LocalId> {
    match tree[expr].kind {
        ExprKind::Variable(Variable::Local(local)) => Some(local),
        _ => None,
    }
}
