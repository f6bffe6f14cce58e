//! Shares the instructions that two paths end with, which is called cross-jumping. In
//! `if (c) x = 1; else x = 2;` the first arm jumps to the second one's store.

use super::{are_same, barriers, is_pure};
use crate::postfix::flow::{Effects, Stacks};
use crate::postfix::{Function, Instr, Op};
use crate::source::Lines;

/// How many instructions back the search goes.
const LONGEST: usize = 64;

pub fn share(function: &mut Function, effects: &Effects, lines: Option<&Lines>) {
    let code = &function.code;
    // Only forward jumps: HotSpot cannot enter a running loop whose head has operands waiting.
    let gotos = code.iter().enumerate().skip(1).filter_map(|(at, instr)| match instr.op {
        Op::Goto(target) if target.index() > at => Some((at, target.index())),
        _ => None,
    });
    let gotos: Vec<_> =
        gotos.filter(|&(at, to)| can_share(code[at - 1], code[to - 1], lines)).collect();
    if gotos.is_empty() {
        return;
    }

    let stacks = Stacks::of(function, effects);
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
}

/// An instruction that may fault must keep its line.
fn can_share(one: Instr, other: Instr, lines: Option<&Lines>) -> bool {
    let line = |instr: Instr| lines.map_or(instr.span.start, |lines| lines.line(instr.span.start));
    let cannot_fault = is_pure(one.op)
        || matches!(one.op, Op::Store(_) | Op::Increment(..) | Op::Dup { .. } | Op::Swap | Op::Pop);
    are_same(one.op, other.op)
        && !one.op.ends_block()
        && one.span.is_none() == other.span.is_none()
        && (cannot_fault || line(one) == line(other))
}
