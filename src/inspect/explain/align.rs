//! Merges the trace of the postfix code and that of the quadruples into one sequence of steps.
//!
//! Both come from one tree, so they visit the same statements in the same order. Each trace is cut
//! into those visits, and no side starts one before the other has finished the last. Within a
//! visit, two instructions that finish the same piece of source, such as the `*` of `b * c` and
//! `t1 = b * c`, become one step. Between such steps, each side moves alone.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::moves::Move;
use super::replay::{MOST_MOVES, Replay};
use super::statements::Statements;
use crate::base::source::Span;
use crate::ir::postfix::Op;
use crate::ir::quad::Instr;

/// How many visits a side may make that the other does not, before they are taken to have parted.
const MOST_UNSHARED: usize = 8;

#[derive(Serialize)]
pub struct SharedStep {
    pub postfix: Option<Move>,
    quad: Option<Move>,
    /// If only one side moves, the other's row: its next in this statement, or else its last.
    #[serde(skip_serializing_if = "Option::is_none")]
    waiting: Option<usize>,
}

/// What an instruction does for its piece of source.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Moment {
    Jump,
    Preparation,
    Test,
    Call,
    Return,
    Value,
}

#[derive(Clone, Copy)]
struct Purpose {
    span: Span,
    moment: Moment,
    /// None if the instruction says nothing of where the other side is.
    statement: Option<Span>,
}

/// The moves that one side makes in a statement, until it leaves it or calls a function.
#[derive(Default)]
struct Visit {
    frame: usize,
    statement: Option<Span>,
    moves: Vec<(Move, Purpose)>,
    /// The row to show if it has no moves.
    resting: Option<usize>,
}

pub fn align<'a>(
    replay: &Replay,
    statements: impl Iterator<Item = &'a Statements>,
    postfix: Vec<Move>,
    quadruples: Vec<Move>,
) -> Vec<SharedStep> {
    let (of_postfix, of_quadruples): (Vec<_>, Vec<_>) =
        statements.enumerate().map(|(at, statements)| purposes(replay, at, statements)).unzip();
    let is_cut_short = postfix.len() >= MOST_MOVES;
    let mut postfix = visits(replay, postfix, &of_postfix);
    let mut quadruples = visits(replay, quadruples, &of_quadruples);
    let mut steps = Vec::new();
    // A side that has nothing to do in a visit rests on its last row of that statement.
    let idle = |during: &Visit, own: &[Vec<Purpose>]| {
        let rows = &own[replay.frames[during.frame].function];
        let is_there = |it: &Purpose| it.statement.is_some() && it.statement == during.statement;
        Visit { resting: rows.iter().rposition(is_there), ..Visit::default() }
    };
    let only_quadruples = |visit, steps: &mut _| merge(idle(&visit, &of_postfix), visit, steps);
    while let Some(visit) = postfix.pop_front() {
        let place = (visit.frame, visit.statement);
        let is_there = |other: &Visit| (other.frame, other.statement) == place;
        let is_due = |other: &Visit| {
            let mut ahead = postfix.iter().take(MOST_UNSHARED);
            ahead.any(|it| (it.frame, it.statement) == (other.frame, other.statement))
        };
        let ahead = quadruples.iter().take(MOST_UNSHARED).position(|it| is_there(it) || is_due(it));
        let Some(ahead) = ahead.filter(|&it| is_there(&quadruples[it])) else {
            let other = idle(&visit, &of_quadruples);
            merge(visit, other, &mut steps);
            continue;
        };
        quadruples.drain(..ahead).for_each(|it| only_quadruples(it, &mut steps));
        merge(visit, quadruples.pop_front().unwrap_or_default(), &mut steps);
    }
    if is_cut_short {
        steps.truncate(steps.iter().rposition(|it| it.postfix.is_some()).map_or(0, |it| it + 1));
    } else {
        quadruples.into_iter().for_each(|it| only_quadruples(it, &mut steps));
    }
    steps
}

/// The purpose of each row of a function's postfix code, and of its quadruples.
fn purposes(
    replay: &Replay,
    function: usize,
    statements: &Statements,
) -> (Vec<Purpose>, Vec<Purpose>) {
    let purpose = |span, moment| {
        // The two sides leave out different jumps.
        let statement = statements.innermost(span).filter(|_| moment != Moment::Jump);
        Purpose { span, moment, statement }
    };
    let postfix = replay.function(function).code.iter().map(|instr| {
        let moment = match instr.op {
            Op::Goto(_) => Moment::Jump,
            Op::Lvalue(_) => Moment::Preparation,
            Op::If { .. } | Op::Switch(_) => Moment::Test,
            Op::Call(_) | Op::Invoke(_) => Moment::Call,
            Op::Return => Moment::Return,
            _ => Moment::Value,
        };
        purpose(instr.span, moment)
    });
    let quadruples = replay.codes[function].scope.function.quads().iter().map(|quad| {
        let moment = match quad.instr {
            Instr::Goto(_) => Moment::Jump,
            Instr::Param(_) => Moment::Preparation,
            Instr::If { .. } | Instr::Switch { .. } => Moment::Test,
            Instr::Call { .. } => Moment::Call,
            Instr::Return(_) => Moment::Return,
            _ => Moment::Value,
        };
        purpose(quad.span, moment)
    });
    let mut sides: [Vec<_>; 2] = [postfix.collect(), quadruples.collect()];
    // A statement may have code on one side only, as `x;` has.
    let [first, second] = sides
        .each_ref()
        .map(|side| side.iter().filter_map(|it| it.statement).collect::<FxHashSet<_>>());
    for purpose in sides.iter_mut().flatten() {
        purpose.statement.take_if(|it| !first.contains(it) || !second.contains(it));
    }
    sides.into()
}

fn visits(replay: &Replay, moves: Vec<Move>, purposes: &[Vec<Purpose>]) -> VecDeque<Visit> {
    let mut visits = VecDeque::<Visit>::new();
    for executed in moves {
        let frame = executed.frame;
        let purpose = purposes[replay.frames[frame].function][executed.row];
        let statement = purpose.statement;
        let goes_on = |last: &&mut Visit| {
            last.frame == frame && last.statement.zip(statement).is_none_or(|(was, is)| was == is)
        };
        match visits.back_mut().filter(goes_on) {
            Some(last) => {
                last.statement = last.statement.or(statement);
                last.moves.push((executed, purpose));
            }
            None => {
                let moves = vec![(executed, purpose)];
                visits.push_back(Visit { frame, statement, moves, resting: None });
            }
        }
    }
    visits
}

/// The moves that finish a piece of source, each with its place in the visit.
fn finishes(visit: &Visit) -> impl Iterator<Item = (usize, (Span, Moment, bool))> {
    let key = |(executed, it): &(Move, Purpose)| (it.span, it.moment, executed.is_resumption);
    let keys = visit.moves.iter().map(key).enumerate();
    keys.filter(move |&(at, own @ (span, moment, _))| {
        let is_last = visit.moves.get(at + 1).is_none_or(|next| key(next) != own);
        is_last && !span.is_none() && !matches!(moment, Moment::Jump | Moment::Preparation)
    })
}

/// Adds the steps of one visit of each side.
fn merge(postfix: Visit, quadruples: Visit, steps: &mut Vec<SharedStep>) {
    let mut times = FxHashMap::<_, VecDeque<usize>>::default();
    finishes(&postfix).for_each(|(time, key)| times.entry(key).or_default().push_back(time));
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for (quad_time, key) in finishes(&quadruples) {
        let time = times.get_mut(&key).and_then(VecDeque::pop_front);
        let in_order = time.filter(|&time| pairs.last().is_none_or(|last| last.0 < time));
        pairs.extend(in_order.map(|time| (time, quad_time)));
    }
    pairs.push((postfix.moves.len(), quadruples.moves.len()));

    let [waiting_postfix, waiting_quads] = [&postfix, &quadruples].map(waiting_rows);
    let [mut postfix, mut quadruples] = [postfix, quadruples]
        .map(|visit| visit.moves.into_iter().map(|it| it.0).enumerate().peekable());
    let mut quads_done = 0;
    for (time, quad_time) in pairs {
        while let Some((_, executed)) = postfix.next_if(|it| it.0 < time) {
            let waiting = waiting_quads[quads_done];
            steps.push(SharedStep { postfix: Some(executed), quad: None, waiting });
        }
        while let Some((_, executed)) = quadruples.next_if(|it| it.0 < quad_time) {
            let waiting = waiting_postfix[time];
            steps.push(SharedStep { postfix: None, quad: Some(executed), waiting });
        }
        steps.extend(postfix.next().zip(quadruples.next()).map(|((_, postfix), (_, quad))| {
            SharedStep { postfix: Some(postfix), quad: Some(quad), waiting: None }
        }));
        quads_done = quad_time + 1;
    }
}

/// Where a side waits before each of its moves, and after the last.
fn waiting_rows(visit: &Visit) -> Vec<Option<usize>> {
    let row = |(executed, purpose): &(Move, Purpose)| {
        (purpose.statement == visit.statement).then_some(executed.row)
    };
    let last = visit.moves.iter().rev().find_map(row).or(visit.resting);
    let mut rows = vec![last; visit.moves.len() + 1];
    for (at, executed) in visit.moves.iter().enumerate().rev() {
        rows[at] = row(executed).or(rows[at + 1]);
    }
    rows
}
