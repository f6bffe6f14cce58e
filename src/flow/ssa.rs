//! Static single-assignment form (the textbook, 2nd edition, section 6.2.4), by the method of
//! Cytron, Ferrante, Rosen, Wegman and Zadeck.
//!
//! Each assignment makes a new *version* of its variable. Where paths with different versions join,
//! a *φ-function* makes another, which is the version of the path that control came by. Then each
//! read has just one assignment. The code is not rewritten: this is a table beside it.

use cranelift_entity::EntityRef;

use super::{Accesses, BlockId, Dominators, FlowGraph, Groups};

/// What made a version of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Version {
    /// It came into the function.
    Entry,
    /// The instruction at this position.
    Instruction(u32),
    /// The φ-function with this index among all.
    Phi(u32),
}

/// Where the φ-functions are.
pub struct Phis {
    /// For each block, the variables that have one at its top.
    pub variables: Groups<usize>,
    pub frontiers: Groups<BlockId>,
}

impl Phis {
    /// A variable needs one at the frontier of each block that assigns it, and that assigns it too.
    /// Gives nothing if they would have more arguments than is linear in the size of the code.
    pub fn place(
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        dominators: &Dominators,
        variables: usize,
        is_wanted: impl Fn(BlockId, usize) -> bool,
    ) -> Option<Phis> {
        let mut budget = 64 * code.length() + (1 << 16);
        let frontiers = dominators.frontiers(graph, budget)?;
        let writers = writers(code, graph, dominators, variables);
        let mut phis = Vec::new();
        let mut last_placed = vec![usize::MAX; graph.blocks().len()];
        let mut pending = Vec::new();
        for variable in 0..variables {
            pending.extend_from_slice(&writers[variable]);
            while let Some(block) = pending.pop() {
                budget = budget.checked_sub(frontiers[block.index()].len())?;
                for &join in &frontiers[block.index()] {
                    if std::mem::replace(&mut last_placed[join.index()], variable) == variable {
                        continue;
                    }
                    pending.push(join);
                    if join != graph.exit() && is_wanted(join, variable) {
                        budget = budget.checked_sub(graph.predecessors(join).len())?;
                        phis.push((join.index(), variable));
                    }
                }
            }
        }
        Some(Phis { variables: Groups::of(graph.blocks().len(), &phis), frontiers })
    }
}

/// The blocks that assign each variable. Most temporaries are in this form already, with one
/// assignment that dominates every read, and get an empty list.
fn writers(
    code: &(impl Accesses + ?Sized),
    graph: &FlowGraph,
    dominators: &Dominators,
    variables: usize,
) -> Groups<BlockId> {
    let mut writer: Vec<Option<BlockId>> = vec![None; variables];
    let mut has_versions = vec![false; variables];
    let mut pairs = Vec::with_capacity(code.length());
    for &block in dominators.preorder() {
        for at in graph.range(block) {
            code.for_each_read(at, |variable| {
                let is_covered = |it| it == block || dominators.dominates(it, block);
                has_versions[variable] =
                    has_versions[variable] || !writer[variable].is_some_and(is_covered);
            });
            let Some(variable) = code.written(at) else { continue };
            let previous = writer[variable].replace(block);
            has_versions[variable] |= previous.is_some();
            pairs.extend((previous != Some(block)).then_some((variable, block)));
        }
    }
    pairs.retain(|&(variable, _)| has_versions[variable]);
    Groups::of(variables, &pairs)
}

/// The version that each read gets.
pub struct Ssa {
    /// For each position, those of its reads, in order. An unreachable instruction has none.
    pub reads: Groups<Version>,
    /// For each φ-function, the version that comes from each predecessor. One in the first block
    /// also has [`Version::Entry`], from no block.
    pub arguments: Groups<(Option<BlockId>, Version)>,
}

impl Ssa {
    /// Walks down the dominator tree, with the current version of each variable.
    pub fn of(
        code: &(impl Accesses + ?Sized),
        graph: &FlowGraph,
        dominators: &Dominators,
        variables: usize,
        Phis { variables: phis, .. }: &Phis,
    ) -> Ssa {
        let mut current = Scoped::new(vec![Version::Entry; variables]);
        let mut reads = Vec::with_capacity(2 * code.length());
        let mut arguments: Vec<_> =
            phis.range(0).map(|phi| (phi, (None, Version::Entry))).collect();
        for &block in dominators.preorder() {
            current.enter(dominators.depth(block));
            for phi in phis.range(block.index()) {
                current.set(phis.items()[phi], Version::Phi(phi as u32));
            }
            for at in graph.range(block) {
                code.for_each_read(at, |variable| reads.push((at, current.get(variable))));
                if let Some(variable) = code.written(at) {
                    current.set(variable, Version::Instruction(at as u32));
                }
            }
            for phi in graph.successors(block).iter().flat_map(|next| phis.range(next.index())) {
                arguments.push((phi, (Some(block), current.get(phis.items()[phi]))));
            }
        }
        let arguments = Groups::of(phis.items().len(), &arguments);
        Ssa { reads: Groups::of(code.length(), &reads), arguments }
    }
}

/// A table for a walk down the dominator tree. What a block sets lasts while the walk is among the
/// blocks that it dominates.
pub struct Scoped<Entry> {
    entries: Vec<Entry>,
    /// What each setting replaced.
    undo: Vec<(usize, Entry)>,
    /// How long `undo` was at the top of each block on the way down.
    marks: Vec<usize>,
}

impl<Entry: Copy> Scoped<Entry> {
    pub fn new(entries: Vec<Entry>) -> Scoped<Entry> {
        Scoped { entries, undo: Vec::new(), marks: Vec::new() }
    }

    /// Goes on to the next block of the preorder, which has this depth.
    pub fn enter(&mut self, depth: usize) {
        if let Some(&mark) = self.marks.get(depth) {
            self.undo.drain(mark..).rev().for_each(|(key, old)| self.entries[key] = old);
        }
        self.marks.truncate(depth);
        self.marks.push(self.undo.len());
    }

    #[inline]
    pub fn get(&self, key: usize) -> Entry {
        self.entries[key]
    }

    #[inline]
    pub fn set(&mut self, key: usize, entry: Entry) {
        self.undo.push((key, std::mem::replace(&mut self.entries[key], entry)));
    }
}

/// For keys that are made on the way.
impl<Entry: Copy + Default> Scoped<Entry> {
    #[inline]
    pub fn get_or_default(&self, key: usize) -> Entry {
        self.entries.get(key).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set_or_add(&mut self, key: usize, entry: Entry) {
        if key >= self.entries.len() {
            self.entries.resize(key + 1, Entry::default());
        }
        self.set(key, entry);
    }
}
