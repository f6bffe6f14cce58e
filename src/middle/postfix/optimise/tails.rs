//! Shares the instructions that two paths end with, which is called cross-jumping. In
//! `if (c) x = 1; else x = 2;` the first arm jumps to the second one's store.

use super::jumps::short_way_out;
use super::{are_same, barriers, is_pure};
use crate::base::source::Lines;
use crate::flow::{ControlFlow, FlowGraph, jump_targets};
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr};
use crate::middle::postfix::stack::{StackEffects, Stacks};

/// How many instructions back the search goes.
const LONGEST: usize = 64;

/// Tells whether it may have left dead code behind.
pub fn share(
    function: &mut PostfixFunction,
    effects: &StackEffects,
    lines: Option<&Lines>,
) -> bool {
    let code = &function.code;
    // Only forward jumps: HotSpot cannot enter a running loop whose head has operands waiting.
    let gotos = function.jumps().filter(|&at| at > 0).filter_map(|at| match code[at].op {
        Op::Goto(target) if target.index() > at => Some((at, target.index())),
        _ => None,
    });
    let gotos: Vec<_> =
        gotos.filter(|&(at, to)| can_share(code[at - 1], code[to - 1], lines)).collect();
    if gotos.is_empty() {
        return false;
    }

    let stacks = Stacks::of(function, &FlowGraph::of(function), effects);
    let is_barrier = barriers(function);
    for (goto, target) in gotos {
        let code = &function.code;
        let shared = (1..=LONGEST.min(goto)).take_while(|&length| {
            !is_barrier[goto + 1 - length]
                && can_share(code[goto - length], code[target - length], lines)
        });
        let stacks_agree = |&length: &usize| {
            let stacks_there = stacks.before(goto - length).zip(stacks.before(target - length));
            stacks_there.is_some_and(|(one, other)| stacks.are_alike(one, other))
        };
        if let Some(length) = shared.filter(stacks_agree).last() {
            // What follows the earlier `goto` is now dead.
            function.code[goto - length].op = Op::Goto((target - length).into());
        }
    }
    true
}

/// A branch that only hops over a short way out, as in `if (c) return;`, goes instead to the last
/// such way out in the function. Tells whether it may have left dead code behind.
pub fn share_returns(function: &mut PostfixFunction, effects: &StackEffects) -> bool {
    let code = &function.code;
    let way_out = |at: usize, from: PostfixInstr| {
        short_way_out(&code[at..], from).map(|way| way.map(|it| it.map(|instr| instr.op)))
    };
    let mut hops = Vec::new();
    for (at, branch) in function.jumps().map(|at| (at, code[at])) {
        if let Op::If { target, .. } = branch.op
            && target.index() <= at + 3
            && let Some(own) = way_out(at + 1, branch)
            && target.index() == at + 1 + own.iter().flatten().count()
        {
            let mut later = (target.index()..code.len()).rev().take(LONGEST);
            hops.extend(later.find(|&it| way_out(it, branch) == Some(own)).map(|it| (at, it)));
        }
    }
    if hops.is_empty() {
        return false;
    }

    let stacks = Stacks::of(function, &FlowGraph::of(function), effects);
    let is_target = jump_targets(function);
    for (at, other) in hops {
        let stacks_there = stacks.before(at + 1).zip(stacks.before(other));
        if let Op::If { test, sense, target } = function.code[at].op
            && !is_target[at + 1..target.index()].contains(&true)
            && stacks_there.is_some_and(|(one, other)| stacks.are_alike(one, other))
        {
            function.code[at].op = Op::If { test, sense: !sense, target: other.into() };
            function.code[at + 1].op = Op::Goto(target);
        }
    }
    true
}

/// An instruction that may fault must keep its line.
fn can_share(one: PostfixInstr, other: PostfixInstr, lines: Option<&Lines>) -> bool {
    let line =
        |instr: PostfixInstr| lines.map_or(instr.span.start, |lines| lines.line(instr.span.start));
    let cannot_fault = is_pure(one.op)
        || matches!(one.op, Op::Store(_) | Op::Increment(..) | Op::Dup { .. } | Op::Swap | Op::Pop);
    are_same(one.op, other.op)
        && !one.op.ends_block()
        && one.span.is_none() == other.span.is_none()
        && (cannot_fault || line(one) == line(other))
}
