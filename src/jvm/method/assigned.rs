//! Which locals hold a value at each frame, whatever path leads there.
//!
//! The JVM's verifier refuses a load unless it can see a store on every path to it, while in
//! postfix code a local is zero until it is stored to. One forward analysis serves both: a frame
//! lists the locals that are assigned on all paths, and a local that some load finds unassigned is
//! zeroed when the method starts. This is Java's *definite assignment*: the meet is intersection.

use std::ops::BitAnd;

use cranelift_entity::EntityRef;

use super::plan::{Landing, Plan};
use super::slots::Slots;
use crate::base::{BitRows, Bits};
use crate::flow::{Direction, Framework};
use crate::ir::postfix::PostfixFunction;

pub struct AssignedLocals {
    /// Before the first instruction: the parameters, and the locals to be zeroed.
    pub at_entry: Vec<u64>,
    /// At the top of each block.
    pub at_block: BitRows,
    /// The positions of the stores that may give a local its first value.
    pub first_stores: Vec<u64>,
}

impl AssignedLocals {
    pub fn of(function: &PostfixFunction, plan: &Plan, slots: &Slots) -> AssignedLocals {
        let mut zeroed = BitRows::single(function.locals.len());
        let mut first_stores = BitRows::single(function.code.len());
        let (direction, boundary) = (Direction::Forward, &slots.at_entry);
        let framework = Framework { direction, meet: u64::bitand, top: !0, boundary };
        // The sets only shrink, so what a visit finds unassigned stays so.
        let solution = framework.solve(&plan.graph, |block, assigned| {
            let range = plan.graph.range(block);
            for (at, instr) in (range.start..).zip(&function.code[range]) {
                let Some(local) = instr.op.local_read().or(instr.op.local_stored()) else {
                    continue;
                };
                if assigned.has(local.index()) {
                    continue;
                } else if instr.op.local_read().is_some() {
                    zeroed.add(local.index());
                } else {
                    first_stores.add(at);
                    slots.store(function, local, assigned);
                }
            }
        });
        let mut at_block = solution.ins;
        plan.frames.iter().for_each(|frame| at_block[frame.block.index()].unite(&zeroed));
        zeroed.unite(&slots.at_entry);
        AssignedLocals { at_entry: zeroed, at_block, first_stores }
    }

    pub fn at(&self, frame: &Landing) -> &[u64] {
        &self.at_block[frame.block.index()]
    }
}
