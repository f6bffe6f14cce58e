//! Shortens paths. A jump to a `goto` goes on to its target. A `goto` to a *short way out*, such as
//! `return x`, is replaced by a copy of it. What control no longer reaches is removed.

use super::are_shown_alike;
use crate::flow::{ControlFlow, FlowGraph, Merging, destinations, fall_through};
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr};
use crate::ir::{Constant, Variable};

pub fn shorten(function: &mut PostfixFunction) {
    let destinations = destinations(&function.code);
    let mut is_changed = false;
    function.retarget(|target| {
        is_changed |= destinations[target.index()] != target;
        destinations[target.index()]
    });

    let is_unreachable = FlowGraph::of(function).unreachable();
    let way_out = |goto: &PostfixInstr| match goto.op {
        Op::Goto(target) => short_way_out(&function.code[target.index()..], *goto),
        _ => None,
    };
    let mut ways_out: Vec<_> =
        function.jumps().filter_map(|at| Some((at, way_out(&function.code[at])?))).collect();
    if !ways_out.is_empty() || is_unreachable.contains(&true) {
        is_changed = true;
        ways_out.reverse();
        function.rewrite(|function, at, instr| match ways_out.pop_if(|(goto, _)| *goto == at) {
            _ if is_unreachable[at] => {}
            Some((_, copy)) => function.code.extend(copy.into_iter().flatten()),
            None => function.code.push(instr),
        });
    }
    if is_changed || has_needless_goto(function) {
        remove_needless_gotos(function);
    }
}

/// The start of `code`, if it returns in no more bytes than a `goto` takes.
pub fn short_way_out(
    code: &[PostfixInstr],
    goto: PostfixInstr,
) -> Option<[Option<PostfixInstr>; 2]> {
    let is_short = |op| {
        matches!(
            op,
            Op::Load(Variable::Local(_)) | Op::Push(Constant::Int(-128..=127)) | Op::Null(_)
        )
    };
    let way_out = match *code {
        [only, ..] if only.op == Op::Return => [Some(only), None],
        [value, last, ..] if is_short(value.op) && last.op == Op::Return => {
            [Some(value), Some(last)]
        }
        _ => return None,
    };
    way_out.iter().flatten().all(|&instr| are_shown_alike(instr, goto)).then_some(way_out)
}

/// Whether a `goto` goes to the next instruction, or a branch only hops over a `goto`.
fn has_needless_goto(function: &PostfixFunction) -> bool {
    let code = &function.code;
    function.jumps().any(|at| match code[at].op {
        Op::Goto(target) => target.index() == at + 1,
        Op::If { target, .. } => target.index() == at + 2 && matches!(code[at + 1].op, Op::Goto(_)),
        _ => false,
    })
}

fn remove_needless_gotos(function: &mut PostfixFunction) {
    let tables = function.code.iter().filter_map(|instr| match instr.op {
        Op::Switch(table) => Some(table),
        _ => None,
    });
    let tables: Vec<_> = tables.collect();
    let targets = tables.iter().flat_map(|&table| function.switches[table].targets());
    let moves = fall_through(&mut function.code, targets, Merging::AnyGoto);
    for table in tables {
        function.switches[table] = function.switches[table].map(|target| moves.new_target(target));
    }
}
