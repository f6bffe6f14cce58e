//! Jump threading: a jump to a `goto` may as well go where that one goes.

use super::{Instruction, Position};

/// For each position and the end, where control is once it has followed the `goto`s from there.
pub fn destinations(code: &[impl Instruction]) -> Vec<Position> {
    let mut destinations = vec![Position::HOLE; code.len() + 1];
    let mut chain = Vec::new();
    for start in 0..=code.len() {
        let mut at = start;
        // Until the chain ends, each link leads to itself, which also ends a circle of them.
        while destinations[at] == Position::HOLE {
            destinations[at] = at.into();
            let Some(target) = code.get(at).and_then(Instruction::goto_target) else { break };
            chain.push(at);
            at = target.index();
        }
        let end = destinations[at];
        chain.drain(..).for_each(|link| destinations[link] = end);
    }
    destinations
}
