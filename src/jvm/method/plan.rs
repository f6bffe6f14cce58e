//! Which instructions are emitted, and which of them need a frame.
//!
//! A *frame* tells the JVM's verifier the types of the locals and the stack at a place that a jump
//! leads to. Unreachable code is left out, and so is an instruction that needs no bytecode; a jump
//! to one of those *lands* on the next instruction that is emitted.

use cranelift_entity::EntityRef;

use super::Context;
use crate::flow::{BlockId, Control, ControlFlow, FlowGraph};
use crate::ir::postfix::{Op, PostfixFunction};
use crate::jvm::select;
use crate::middle::postfix::stack::Stacks;

pub struct Plan {
    pub graph: FlowGraph,
    pub stacks: Stacks,
    /// For each block, where a jump to it lands.
    landings: Vec<Landing>,
    /// The landings that need a frame, in order.
    pub frames: Vec<Landing>,
    /// For each block, whether it ends in a `goto` that lands where control would get anyway.
    ends_in_idle_goto: Vec<bool>,
    /// The jumps that 16 bits cannot hold, in order.
    far_jumps: Vec<usize>,
}

/// The first instruction of a block that is emitted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Landing {
    pub block: BlockId,
    pub at: usize,
}

impl Plan {
    pub fn of(function: &PostfixFunction, context: Context) -> Plan {
        let graph = FlowGraph::of(function);
        let stacks = Stacks::of(function, &graph, context.effects);
        let end = Landing { block: graph.exit(), at: function.code.len() };
        let mut plan = Plan {
            landings: vec![end; graph.blocks().len()],
            frames: Vec::new(),
            ends_in_idle_goto: vec![false; graph.blocks().len()],
            far_jumps: Vec::new(),
            graph,
            stacks,
        };
        let mut targets = Vec::with_capacity(plan.landings.len());
        // From the end, since a block with nothing to emit hands its jumps on to the next.
        for block in plan.graph.blocks().rev().skip(1) {
            let (range, next) = (plan.graph.range(block), plan.landings[block.index() + 1]);
            let (last, successors) = (range.end - 1, plan.graph.successors(block));
            plan.ends_in_idle_goto[block.index()] = matches!(function.code[last].op, Op::Goto(_))
                && successors[0] > block
                && plan.landings[successors[0].index()] == next;
            let mut kept = plan.kept(block);
            if kept.end == range.end {
                targets.extend(match function.control(last) {
                    Control::Jump => successors,
                    Control::Branch => &successors[..successors.len() - 1],
                    Control::Next | Control::Return => &[],
                });
            }
            let first = kept.find(|&at| needs_bytecode(function.code[at].op, context));
            plan.landings[block.index()] = first.map_or(next, |at| Landing { block, at });
        }
        plan.add_frames(targets);
        plan
    }

    /// The positions of a block, without what is unreachable or an idle `goto`.
    pub fn kept(&self, block: BlockId) -> std::ops::Range<usize> {
        let all = self.graph.range(block);
        match self.stacks.before(all.start) {
            Some(_) => all.start..all.end - usize::from(self.ends_in_idle_goto[block.index()]),
            None => all.start..all.start,
        }
    }

    fn add_frames(&mut self, targets: Vec<BlockId>) {
        let mut has_frame = vec![false; self.landings.len()];
        let landings = targets.iter().map(|target| &self.landings[target.index()]);
        landings.chain(&self.frames).for_each(|it| has_frame[it.block.index()] = true);
        let framed = self.landings.iter().zip(has_frame).filter(|&(_, has_frame)| has_frame);
        self.frames = Vec::with_capacity(self.landings.len());
        self.frames.extend(framed.map(|(&landing, _)| landing));
    }

    /// Makes these jumps use `goto_w`. A conditional one branches around it, to the next
    /// instruction, which therefore needs a frame.
    pub fn widen(&mut self, function: &PostfixFunction, jumps: &[usize]) {
        self.far_jumps.extend(jumps);
        self.far_jumps.sort_unstable();
        let conditional = jumps.iter().filter(|&&at| function.code[at].op.falls_through());
        self.add_frames(conditional.map(|&at| self.graph.block_at((at + 1).into())).collect());
    }

    pub fn is_far(&self, jump: usize) -> bool {
        self.far_jumps.binary_search(&jump).is_ok()
    }

    pub fn has_frame_at(&self, at: usize) -> bool {
        self.frames.binary_search_by_key(&at, |frame| frame.at).is_ok()
    }
}

pub fn needs_bytecode(op: Op, context: Context) -> bool {
    match op {
        Op::Lvalue(_) | Op::Caught(_) => false,
        Op::Cast(ty) => ty != context.effects.object,
        Op::Convert(from, to) => select::conversion(from, to).next().is_some(),
        Op::Fill(data) => !context.module.data[data].is_empty(),
        _ => true,
    }
}
