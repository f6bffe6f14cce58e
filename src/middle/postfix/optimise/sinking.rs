//! Makes a small array only on the paths that use it.
//!
//! A function starts by making its strings, and a cell for each local whose address is taken. A
//! recursion then pays for them at each of its leaves, which return at once. So each moves down to
//! the last block that dominates all its uses, and that is in no loop.

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::flow::{BlockId, Dominators, FlowGraph};
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr};
use crate::ir::{Constant, LocalId, Variable};

/// A longer array may fill the memory, and that fault must stay where it is.
const LONGEST: i32 = 256;

/// `push length`, `newarray` and `store`
type Allocation = [PostfixInstr; 3];

pub fn sink_allocations(function: &mut PostfixFunction) {
    let entry = function.code.iter().take_while(|instr| !instr.op.ends_block()).count();
    let windows = function.code[..entry].array_windows().enumerate();
    let found: Vec<_> = windows.filter_map(|(at, it)| Some((at, allocated(it)?, *it))).collect();
    if found.is_empty() {
        return;
    }
    let graph = FlowGraph::of(function);
    let (dominators, is_in_loop) = (Dominators::of(&graph), blocks_in_loops(&graph));
    let uses = Uses::of(function, &graph, &dominators);

    let mut is_moved = vec![false; function.code.len()];
    let mut arrivals: Vec<Vec<Allocation>> = vec![Vec::new(); graph.blocks().len()];
    for (at, local, allocation) in found {
        let above = std::iter::successors(uses.dominator[local], |&it| dominators.immediate(it));
        let mut candidates = above.take_while(|&block| block != FlowGraph::ENTRY);
        if uses.stores[local] == 1
            && at < graph.range(FlowGraph::ENTRY).end
            && !is_in_loop[FlowGraph::ENTRY.index()]
            && let Some(block) = candidates.find(|it| !is_in_loop[it.index()])
        {
            is_moved[at..at + allocation.len()].fill(true);
            arrivals[block.index()].push(allocation);
        }
    }
    function.rewrite(|function, at, instr| {
        let arriving = std::mem::take(&mut arrivals[graph.block_at(at.into()).index()]);
        function.code.extend(arriving.as_flattened());
        function.code.extend((!is_moved[at]).then_some(instr));
    });
}

fn allocated(code: &Allocation) -> Option<LocalId> {
    match code.map(|instr| instr.op) {
        [
            Op::Push(Constant::Int(0..=LONGEST)),
            Op::NewArray(_),
            Op::Store(Variable::Local(local)),
        ] => Some(local),
        _ => None,
    }
}

/// A block can run twice only if it lies between a jump backwards and its target.
fn blocks_in_loops(graph: &FlowGraph) -> Vec<bool> {
    let (mut is_in_loop, mut earliest) = (vec![false; graph.blocks().len()], graph.exit());
    for block in graph.blocks().rev() {
        earliest = graph.successors(block).iter().copied().fold(earliest, BlockId::min);
        is_in_loop[block.index()] = earliest <= block;
    }
    is_in_loop
}

#[derive(Default)]
struct Uses {
    stores: SecondaryMap<LocalId, u32>,
    /// The last block that dominates every load.
    dominator: SecondaryMap<LocalId, Option<BlockId>>,
}

impl Uses {
    fn of(function: &PostfixFunction, graph: &FlowGraph, dominators: &Dominators) -> Uses {
        let mut uses = Uses::default();
        for &block in graph.reverse_postorder() {
            for PostfixInstr { op, .. } in &function.code[graph.range(block)] {
                op.local_stored().into_iter().for_each(|local| uses.stores[local] += 1);
                let Some(local) = op.local_read() else { continue };
                let so_far = uses.dominator[local].or(Some(block));
                let mut above = std::iter::successors(so_far, |&it| dominators.immediate(it));
                uses.dominator[local] = above.find(|&it| dominators.dominates(it, block));
            }
        }
        uses
    }
}
