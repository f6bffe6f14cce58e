//! Loop inversion: the test moves to the bottom, so that each round takes one jump, not two.
//!
//! ```text
//! L1: ifFalse c goto L2              goto L1
//!     body                       L3: body
//!     goto L1                    L1: if c goto L3
//! L2:                            L2:
//! ```
//!
//! The code does not grow. Where the first test is known to pass, as in `for (i = 0; i < 10; ...)`,
//! `constants` then removes the jump into the loop.

use rustc_hash::FxHashMap;

use super::history::{Change, ChangeKind};
use super::{Cache, Optimiser, Pass, code_of};
use crate::flow::{ControlFlow, Instruction, Position, retarget};
use crate::ir::quad::{Instr, Quad};

/// A test of more instructions than this stays at the top, which keeps the search linear.
const LONGEST_TEST: usize = 64;

/// The test is `head..body`, the body `body..back`, and at `back` is the jump to `head`.
#[derive(Clone, Copy)]
struct WhileLoop {
    head: usize,
    body: usize,
    back: usize,
}

impl Optimiser<'_> {
    pub(super) fn invert_loops(&mut self) {
        let code = code_of(self.function);
        let loops = if self.plan.passes.has(Pass::Inversion) { find(code) } else { Vec::new() };
        if loops.is_empty() {
            return;
        }
        let new_positions = invert(code, &loops);
        if let Some(history) = &mut self.history {
            let moved = |at: usize, reason: &'static str| Change {
                at: new_positions[at].index(),
                kind: ChangeKind::Moved,
                old: None,
                reason: reason.into(),
            };
            let changes = loops.iter().flat_map(|&WhileLoop { head, body, back }| {
                let test = (head..body).map(|at| moved(at, "the test is now at the bottom"));
                test.chain([moved(back, "only the first round takes this jump")])
            });
            history.add(Pass::Inversion, code, changes.collect());
        }
        self.cache = Cache::default();
        self.verify(Pass::Inversion);
    }
}

/// Gives the new position of each instruction.
fn invert(code: &mut Vec<Quad>, loops: &[WhileLoop]) -> Vec<Position> {
    // Each instruction's place in the new order. Equal places keep their old order.
    let mut places: Vec<usize> = (0..code.len()).collect();
    // Once it has moved, a loop's `back` is the jump into it.
    let entries: FxHashMap<_, _> = loops.iter().map(|it| (it.head, it.back)).collect();
    for &WhileLoop { head, body, back } in loops {
        places[head..body].fill(back);
        places[back] = head;
        code[back].span = code[body - 1].span;
        if let Some((sense, target)) = code[body - 1].branch_mut() {
            // An empty body has become the jump into the loop, which leads to the test.
            let start =
                if body == back { head } else { entries.get(&body).copied().unwrap_or(body) };
            (*sense, *target) = (!*sense, start.into());
        }
    }
    let mut order: Vec<usize> = (0..code.len()).collect();
    order.sort_by_key(|&old| places[old]);
    let mut new_positions = vec![Position::from(code.len()); code.len() + 1];
    for (new, &old) in order.iter().enumerate() {
        new_positions[old] = new.into();
    }
    let mut taken: Vec<_> = code.drain(..).map(Some).collect();
    code.extend(order.into_iter().filter_map(|old| taken[old].take()));
    retarget(code, &new_positions);
    new_positions
}

fn find(code: &[Quad]) -> Vec<WhileLoop> {
    let mut loops = Vec::new();
    // No instruction may be part of two loops' tests.
    let mut is_taken = vec![false; code.len()];
    for back in code.jumps() {
        let Some(head) = code[back].goto_target().map(Position::index).filter(|&head| head < back)
        else {
            continue;
        };
        let mut body = None;
        for at in (head..back).take(LONGEST_TEST).take_while(|&at| !is_taken[at]) {
            match code[at].instr {
                Instr::If { target, .. } if target.index() == back + 1 => body = Some(at + 1),
                Instr::If { target, .. }
                    if (at..back).contains(&target.index()) && body.is_none() => {}
                // Further parts of the condition may follow, but the body has side effects.
                Instr::Store { .. } | Instr::Call { .. } if body.is_some() => break,
                ref instr if instr.ends_block() => break,
                _ => {}
            }
        }
        if let Some(body) = body {
            is_taken[head..body].fill(true);
            loops.push(WhileLoop { head, body, back });
        }
    }
    loops
}
