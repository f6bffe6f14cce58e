//! Which instructions are emitted, and which of them need a frame.
//!
//! A *frame* tells the JVM's verifier the types of the locals and the stack at a place that a jump
//! leads to. Unreachable code is left out, and so is an instruction that needs no bytecode; a jump
//! to one of those *lands* on the next instruction that is emitted.

use super::Context;
use crate::flow::{ControlFlow, FlowGraph, Position};
use crate::ir::LocalId;
use crate::ir::postfix::{Op, PostfixFunction};
use crate::jvm::select;
use crate::middle::postfix::stack::Stacks;

pub struct Plan {
    pub graph: FlowGraph,
    pub stacks: Stacks,
    /// For each position, the first instruction from there on that is emitted.
    landings: Vec<u32>,
    /// The positions that need a frame, in order.
    pub frames: Vec<usize>,
    /// For each position, its place in `frames`, or `NO_FRAME`.
    frame_at: Vec<u32>,
    /// The stores to locals that are emitted, in order.
    pub stores: Vec<(usize, LocalId)>,
    /// The jumps that 16 bits cannot hold, in order.
    far_jumps: Vec<usize>,
}

const NO_FRAME: u32 = u32::MAX;

impl Plan {
    pub fn of(function: &PostfixFunction, context: Context) -> Plan {
        let graph = FlowGraph::of(function);
        let stacks = Stacks::of(function, &graph, context.effects);
        let end = function.code.len();
        let mut landings = vec![end as u32; end + 1];
        let mut targets = Vec::with_capacity(graph.blocks().len());
        let mut stores = Vec::with_capacity(end / 4);
        for (at, instr) in function.code.iter().enumerate().rev() {
            let next = landings[at + 1];
            let is_left_out = match instr.op {
                _ if stacks.before(at).is_none() => true,
                Op::Goto(target) => target.index() > at && landings[target.index()] == next,
                Op::Lvalue(_) | Op::Caught(_) => true,
                Op::Cast(ty) => ty == context.effects.object,
                Op::Convert(from, to) => select::conversion(from, to).next().is_none(),
                Op::Fill(data) => context.module.data[data].is_empty(),
                _ => false,
            };
            landings[at] = if is_left_out { next } else { at as u32 };
            if !is_left_out {
                function.for_each_target(at, |target| targets.push(target));
                stores.extend(instr.op.local_stored().map(|local| (at, local)));
            }
        }
        stores.reverse();
        let frame_at = vec![NO_FRAME; end];
        let mut plan =
            Plan { graph, stacks, landings, frames: vec![], frame_at, stores, far_jumps: vec![] };
        plan.add_frames(targets);
        plan
    }

    fn add_frames(&mut self, targets: Vec<Position>) {
        for target in targets {
            self.frame_at[self.landings[target.index()] as usize] = 0;
        }
        self.frames =
            (0..self.frame_at.len()).filter(|&at| self.frame_at[at] != NO_FRAME).collect();
        for (frame, &at) in self.frames.iter().enumerate() {
            self.frame_at[at] = frame as u32;
        }
    }

    /// Makes these jumps use `goto_w`. A conditional one branches around it, to the next
    /// instruction, which therefore needs a frame.
    pub fn widen(&mut self, function: &PostfixFunction, jumps: &[usize]) {
        self.far_jumps.extend(jumps);
        self.far_jumps.sort_unstable();
        let conditional = jumps.iter().filter(|&&at| function.code[at].op.falls_through());
        self.add_frames(conditional.map(|&at| Position::from(at + 1)).collect());
    }

    pub fn is_emitted(&self, at: usize) -> bool {
        self.landings[at] as usize == at
    }

    pub fn is_far(&self, jump: usize) -> bool {
        self.far_jumps.binary_search(&jump).is_ok()
    }

    pub fn frame_at(&self, at: usize) -> Option<usize> {
        (self.frame_at[at] != NO_FRAME).then_some(self.frame_at[at] as usize)
    }
}
