//! Jump threading, and the removal of unreachable code and needless jumps.

use super::Unit;
use crate::backpatch::{Instruction, Merging, Position, fall_through};
use crate::tac::{Instr, Quad};

pub fn simplify(unit: &mut Unit) {
    thread(unit.code);
    let unreachable = unreachable(unit.code);
    unit.remove(&unreachable);
    fall_through(unit.code, std::iter::empty(), Merging::AnyGoto);
    let goes_nowhere = |(at, quad): (usize, &Quad)| matches!(quad.instr, Instr::If { target, .. } if target.index() == at + 1);
    let idle_tests: Vec<bool> = unit.code.iter().enumerate().map(goes_nowhere).collect();
    unit.remove(&idle_tests);
}

/// Sends each jump to a `goto` straight to where that one goes.
fn thread(code: &mut [Quad]) {
    let mut destinations: Vec<Option<Position>> = vec![None; code.len() + 1];
    let mut chain = Vec::new();
    for start in 0..code.len() {
        let mut at = start;
        // Marking the chain on the way also ends the walk round an endless loop of `goto`s.
        while destinations[at].is_none()
            && let Some(next) = code.get(at).and_then(Quad::goto_target)
        {
            destinations[at] = Some(at.into());
            chain.push(at);
            at = next.index();
        }
        let destination = destinations[at].unwrap_or(at.into());
        chain.drain(..).for_each(|goto| destinations[goto] = Some(destination));
    }
    for quad in code {
        quad.for_each_target(|target| *target = destinations[target.index()].unwrap_or(*target));
    }
}

fn unreachable(code: &[Quad]) -> Vec<bool> {
    let mut is_unreachable = vec![true; code.len()];
    let mut work = vec![0];
    while let Some(start) = work.pop() {
        for (quad, is_unreachable) in code[start..].iter().zip(&mut is_unreachable[start..]) {
            if !std::mem::take(is_unreachable) {
                break;
            }
            if quad.instr.ends_block() {
                work.extend(quad.instr.targets().map(Position::index));
            }
            if !quad.instr.falls_through() {
                break;
            }
        }
    }
    is_unreachable
}
