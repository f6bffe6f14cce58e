//! Follows a value backwards, from where it is read to where it may have been assigned.
//!
//! The reader asks about a few names, among what may be thousands of temporaries. So it walks the
//! flow graph for one name at a time, where the optimiser solves equations for all at once. A walk
//! crosses a basic block in one move, however long the block is.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::{NameId, StepOp, Unit};
use crate::flow::{BlockId, Control, ControlFlow, FlowGraph, Position};

impl ControlFlow for Unit<'_> {
    fn length(&self) -> usize {
        self.steps.len()
    }

    fn control(&self, at: usize) -> Control {
        match self.steps[at].op {
            StepOp::If { .. } => Control::Branch,
            StepOp::Goto(_) | StepOp::Switch(_) | StepOp::Halt => Control::Jump,
            StepOp::Return => Control::Return,
            _ => Control::Next,
        }
    }

    fn for_each_target(&self, at: usize, mut visit: impl FnMut(Position)) {
        self.steps[at].op.targets().for_each(|label| visit(self.position(label).into()));
    }
}

/// What a walk comes upon.
pub enum Finding {
    /// The step at this position assigns the value.
    Assignment(usize),
    /// The value must outlive the steps at these positions.
    Passage(Range<usize>),
    /// The value may be the one that the unit starts with.
    Entry,
    /// The walk from this other read has already gone on from here.
    EarlierRead(Read),
}

pub struct ValueWalker {
    pub graph: FlowGraph,
    /// The result and the position of each step that has a result, sorted.
    assignments: Vec<(NameId, usize)>,
    /// For each block, the last walk that found its name live on entry, and the read that led
    /// there.
    marks: SecondaryMap<BlockId, Option<(usize, Read)>>,
    walks: usize,
}

impl ValueWalker {
    pub fn of(unit: &Unit) -> ValueWalker {
        let results = unit.steps.iter().enumerate();
        let mut assignments: Vec<_> =
            results.filter_map(|(position, step)| Some((step.result?, position))).collect();
        assignments.sort_unstable();
        ValueWalker {
            graph: FlowGraph::of(unit),
            assignments,
            marks: SecondaryMap::new(),
            walks: 0,
        }
    }

    /// Walks back from some reads of one name. It goes only as far as the findings are asked for,
    /// and at most through the blocks where the name is live.
    pub fn walk(&mut self, reads: &[Read]) -> impl Iterator<Item = (Read, Finding)> {
        self.walks += 1;
        let start = |&read: &Read| (read, self.graph.block_at(read.position.into()), read.position);
        let mut work: Vec<_> = reads.iter().rev().map(start).collect();
        let cross_block = move || {
            let (read, block, end) = work.pop()?;
            let start = self.graph.range(block).start;
            let assignment = self.last_assignment(read.name, start..end);
            let origin = match (assignment, self.marks[block]) {
                (Some(position), _) => Some(Finding::Assignment(position)),
                (_, Some((walk, other))) if walk == self.walks => Some(Finding::EarlierRead(other)),
                _ => {
                    self.marks[block] = Some((self.walks, read));
                    let predecessors = self.graph.predecessors(block).iter();
                    work.extend(predecessors.map(|&it| (read, it, self.graph.range(it).end)));
                    (start == 0).then_some(Finding::Entry)
                }
            };
            let passage = Finding::Passage(assignment.map_or(start, |position| position + 1)..end);
            Some([passage].into_iter().chain(origin).map(move |finding| (read, finding)))
        };
        std::iter::from_fn(cross_block).flatten()
    }

    /// Whether the read can run, but only before any assignment to its name.
    pub fn is_only_reached_from_entry(&mut self, read: Read) -> bool {
        let mut is_reached = false;
        for (_, finding) in self.walk(&[read]) {
            match finding {
                Finding::Assignment(_) => return false,
                Finding::Entry => is_reached = true,
                _ => {}
            }
        }
        is_reached
    }

    fn last_assignment(&self, name: NameId, positions: Range<usize>) -> Option<usize> {
        let before = self.assignments.partition_point(|&it| it < (name, positions.end));
        let &(assigned, position) = self.assignments[..before].last()?;
        (assigned == name && position >= positions.start).then_some(position)
    }
}

/// One read of a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Read {
    pub name: NameId,
    pub position: usize,
    /// The index of the operand among the unit's atoms.
    pub atom: usize,
}

/// The reads of the chosen names, sorted by name.
pub fn reads(unit: &Unit, is_chosen: impl Fn(NameId) -> bool) -> Vec<Read> {
    let mut reads = Vec::new();
    for (position, step) in unit.steps.iter().enumerate() {
        for atom in step.operands.start as usize..step.operands.end as usize {
            let name = unit.atoms[atom].name().filter(|&name| is_chosen(name));
            reads.extend(name.map(|name| Read { name, position, atom }));
        }
    }
    reads.sort_unstable();
    reads
}
