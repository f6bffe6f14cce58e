//! Finds values that are worked out twice in a row, as the array and the index are in
//! `a[i + 1] = a[i + 1] + x`. The second time is a `dup`: if the first did not fault, it cannot.

use super::are_same;
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr};
use crate::middle::postfix::stack::{Pushes, StackEffects};

/// How many instructions back the search goes.
const LONGEST: usize = 24;

/// If `block` ends with the same code twice, and that code only pushes one value or two narrow
/// ones: its length, and the number of values.
pub fn find(
    block: &[PostfixInstr],
    function: &PostfixFunction,
    effects: &StackEffects,
) -> Option<(usize, u8)> {
    // The last instruction of the copy also ends the original, and no statement ends in between.
    let (last, before) = block.split_last()?;
    let ends_statement = |op| matches!(op, Op::Store(_) | Op::StoreElement(_));
    let mut earlier = before.iter().rev().take(LONGEST).take_while(|it| !ends_statement(it.op));
    earlier.find(|it| are_same(it.op, last.op))?;
    let (mut values, mut slots) = (0, 0);
    // The operands that the instructions seen so far still wait for.
    let mut owed = 0_usize;
    for (length, instr) in (1..=LONGEST.min(block.len() / 2)).zip(block.iter().rev()) {
        let operands = match instr.op {
            Op::Push(_) | Op::Null(_) | Op::Load(_) => 0,
            Op::Negate(_) | Op::Convert(..) | Op::Cast(_) | Op::Length | Op::LoadField(..) => 1,
            Op::Binary(..) | Op::LoadElement(_) => 2,
            _ => return None,
        };
        if owed == 0
            && let Pushes::Value(ty) = effects.effect(instr.op, function).pushes
        {
            (values, slots) = (values + 1, slots + ty.kind().slots());
        }
        owed = owed.saturating_sub(1) + operands;
        if slots > 2 {
            return None;
        }
        let (first, second) = block[block.len() - 2 * length..].split_at(length);
        if owed == 0 && first.iter().zip(second).all(|(one, other)| are_same(one.op, other.op)) {
            return Some((length, values));
        }
    }
    None
}
