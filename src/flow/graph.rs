//! Basic blocks, and the flow graph between them (the textbook, 2nd edition, section 8.4).
//!
//! A *leader* is the first instruction, the target of a jump, or what follows a jump. A *basic
//! block* runs from one leader up to the next, so control enters it only at the top and leaves it
//! only at the bottom. An edge leads from a block to each one that may run next, its *successors*.
//!
//! The first block is the *entry*. The last is the *exit*: it is empty, stands at the position
//! after the last instruction, and is the successor of every return.

use std::cell::OnceCell;
use std::ops::Range;

use cranelift_entity::EntityRef;

use super::{Control, ControlFlow, Position};
use crate::base::{BitRows, Bits, id};

id!(BlockId, "B");

pub struct FlowGraph {
    /// Where each block starts.
    leaders: Vec<usize>,
    successors: Neighbours,
    predecessors: OnceCell<Neighbours>,
    reverse_postorder: Vec<BlockId>,
}

impl FlowGraph {
    pub const ENTRY: BlockId = BlockId(0);

    pub fn of(code: &(impl ControlFlow + ?Sized)) -> FlowGraph {
        let leaders = Leaders::of(code);
        let successors = successors(code, &leaders);
        let leaders = leaders.positions;
        let (predecessors, reverse_postorder) = (OnceCell::new(), successors.depth_first());
        FlowGraph { leaders, successors, predecessors, reverse_postorder }
    }

    /// In the order of the code, with the exit last.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = BlockId> + ExactSizeIterator + use<> {
        (0..self.leaders.len()).map(BlockId::new)
    }

    pub fn exit(&self) -> BlockId {
        BlockId::new(self.leaders.len() - 1)
    }

    /// The positions of a block's instructions.
    #[inline]
    pub fn range(&self, block: BlockId) -> Range<usize> {
        let start = self.leaders[block.index()];
        start..self.leaders.get(block.index() + 1).copied().unwrap_or(start)
    }

    pub fn block_at(&self, position: Position) -> BlockId {
        BlockId::new(self.leaders.partition_point(|&leader| leader <= position.index()) - 1)
    }

    /// First the targets of the block's jump, as it lists them, and then the block that follows.
    pub fn successors(&self, block: BlockId) -> &[BlockId] {
        self.successors.of(block)
    }

    #[inline]
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        self.predecessors.get_or_init(|| self.successors.reversed()).of(block)
    }

    /// The blocks that control can reach. Each comes before its successors, except along an edge
    /// that closes a loop. The textbook calls this depth-first order (section 9.6.2).
    pub fn reverse_postorder(&self) -> &[BlockId] {
        &self.reverse_postorder
    }

    /// For each instruction, whether control can never reach it.
    pub fn unreachable(&self) -> Vec<bool> {
        let mut is_unreachable = vec![true; self.range(self.exit()).start];
        for &block in self.reverse_postorder() {
            is_unreachable[self.range(block)].fill(false);
        }
        is_unreachable
    }
}

struct Leaders {
    positions: Vec<usize>,
    /// For the position of each leader, its block.
    blocks: Vec<BlockId>,
}

impl Leaders {
    /// Algorithm 8.5.
    fn of(code: &(impl ControlFlow + ?Sized)) -> Leaders {
        let end = code.length();
        let mut leaders = BitRows::single(end + 1);
        leaders.add(0);
        leaders.add(end);
        code.jumps().for_each(|at| {
            leaders.add(at + 1);
            code.for_each_target(at, |target| leaders.add(target.index()));
        });
        let mut positions = Vec::with_capacity(leaders.count());
        let mut blocks = vec![FlowGraph::ENTRY; end + 1];
        leaders.members().for_each(|leader| {
            blocks[leader] = BlockId::new(positions.len());
            positions.push(leader);
        });
        Leaders { positions, blocks }
    }
}

fn successors(code: &(impl ControlFlow + ?Sized), leaders: &Leaders) -> Neighbours {
    let Leaders { positions: leaders, blocks: block_at } = leaders;
    let mut starts = Vec::with_capacity(leaders.len() + 1);
    let mut blocks = Vec::with_capacity(2 * leaders.len());
    for (next, &end) in leaders.iter().enumerate().skip(1) {
        starts.push(blocks.len());
        code.for_each_target(end - 1, |target| blocks.push(block_at[target.index()]));
        match code.control(end - 1) {
            Control::Next | Control::Branch => blocks.push(BlockId::new(next)),
            Control::Return => blocks.push(BlockId::new(leaders.len() - 1)),
            Control::Jump => {}
        }
    }
    // The exit's list is empty.
    starts.extend([blocks.len(); 2]);
    Neighbours { starts, blocks }
}

/// A list of blocks for each block. The lists stand end to end, so a block needs no allocation.
struct Neighbours {
    /// Where each list starts, and where the last one ends.
    starts: Vec<usize>,
    blocks: Vec<BlockId>,
}

impl Neighbours {
    #[inline]
    fn of(&self, block: BlockId) -> &[BlockId] {
        &self.blocks[self.starts[block.index()]..self.starts[block.index() + 1]]
    }

    /// The same edges the other way round, by a counting sort.
    fn reversed(&self) -> Neighbours {
        let (mut starts, mut blocks) = (vec![0; self.starts.len()], self.blocks.clone());
        self.blocks.iter().for_each(|to| starts[to.index()] += 1);
        (1..starts.len()).for_each(|block| starts[block] += starts[block - 1]);
        // Each start is now the end of its list, and moves down as the list is filled.
        for from in (0..starts.len() - 1).rev().map(BlockId::new) {
            for to in self.of(from) {
                starts[to.index()] -= 1;
                blocks[starts[to.index()]] = from;
            }
        }
        Neighbours { starts, blocks }
    }

    /// The reverse of the order in which a depth-first search from the entry finishes the blocks.
    fn depth_first(&self) -> Vec<BlockId> {
        let mut is_seen = vec![false; self.starts.len()];
        let mut finished = Vec::with_capacity(self.starts.len());
        let mut path = Vec::with_capacity(self.starts.len());
        is_seen[0] = true;
        path.push((FlowGraph::ENTRY, self.of(FlowGraph::ENTRY).iter()));
        while let Some((block, rest)) = path.last_mut() {
            match rest.find(|next| !std::mem::replace(&mut is_seen[next.index()], true)) {
                Some(&next) => path.push((next, self.of(next).iter())),
                None => {
                    finished.push(*block);
                    path.pop();
                }
            }
        }
        finished.reverse();
        finished
    }
}
