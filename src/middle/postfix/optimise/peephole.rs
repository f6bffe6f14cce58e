//! Rewrites short runs of instructions within a basic block (the textbook, 2nd edition, section
//! 8.7).
//!
//! Instructions are added to the new code one at a time, and each rule looks at the one that is
//! arriving and the last few that are there. What a rule puts in their place arrives in turn.

use super::{barriers, is_pure, mirrored, repeats};
use crate::ir::postfix::{Base, Op, PostfixFunction, PostfixInstr, StackTest, ValueKind};
use crate::ir::{BinaryOp, Constant, LocalId, Relation, Variable};
use crate::middle::postfix::stack::StackEffects;

const DUP: Op = Op::Dup { count: 1, under: 0 };

/// The last `replaces` instructions and the arriving one become `with`.
struct Rewrite {
    replaces: usize,
    with: [Option<Op>; 2],
}

fn replace<const N: usize>(replaces: usize, with: [Op; N]) -> Option<Rewrite> {
    Some(Rewrite { replaces, with: [0, 1].map(|at| with.get(at).copied()) })
}

pub fn rewrite(function: &mut PostfixFunction, effects: &StackEffects) {
    let is_barrier = barriers(function);
    let mut block_start = 0;
    let mut arriving = Vec::new();
    function.rewrite(|function, at, instr| {
        if is_barrier[at] {
            block_start = function.code.len();
        }
        if is_left_alone(&instr.op, function.code.last()) {
            return function.code.push(instr);
        }
        let mut next = Some(instr.op);
        while let Some(op) = next {
            if let Some(Rewrite { replaces, with }) = rule(op, block_start, function, effects) {
                function.code.truncate(function.code.len() - replaces);
                arriving.extend(with.into_iter().rev().flatten());
            } else {
                function.code.push(PostfixInstr { op, ..instr });
            }
            next = arriving.pop();
        }
    });
}

/// A short cut for the commonest instructions, which no rule is about unless they follow a `swap`.
#[inline]
fn is_left_alone(op: &Op, last: Option<&PostfixInstr>) -> bool {
    matches!(op, Op::Load(_) | Op::Push(Constant::Int(_)) | Op::Goto(_))
        && last.is_none_or(|last| !matches!(last.op, Op::Swap))
}

#[inline]
fn rule(
    op: Op,
    block_start: usize,
    function: &PostfixFunction,
    effects: &StackEffects,
) -> Option<Rewrite> {
    let block = &function.code[block_start..];
    let back = |distance: usize| block.len().checked_sub(distance).map(|at| block[at].op);
    match (back(1), op) {
        (_, Op::Lvalue(_) | Op::Increment(_, 0)) => replace(0, []),
        (_, Op::Push(constant)) => from_small_int(constant),
        (Some(Op::Load(loaded)), Op::Store(stored)) if loaded == stored => replace(1, []),
        (_, Op::Store(Variable::Local(local))) => increment(local, back),
        (Some(last), Op::Pop) => unused_value(last, back(2), function, effects),
        (Some(Op::Pop), Op::Return) if function.result.is_none() => replace(1, [op]),
        // `a dup i swap i` leaves `a i a i`, and so does `a i dup2`.
        (Some(Op::Swap), Op::Load(_)) if (back(3), back(2)) == (Some(DUP), Some(op)) => {
            replace(3, [op, Op::Dup { count: 2, under: 0 }])
        }
        (Some(load @ Op::Load(_)), Op::If { .. })
            if back(2) == Some(Op::Push(Constant::Int(0))) =>
        {
            replace(2, [load, against_zero(mirrored(op)?)?])
        }
        (Some(Op::Swap), Op::Swap) => replace(1, []),
        (Some(DUP), Op::Swap) => replace(0, []),
        (Some(Op::Swap), _) => replace(1, [mirrored(op)?]),
        (Some(Op::Push(Constant::Int(bound))), Op::If { .. }) => against_constant(bound, op),
        (Some(Op::Null(_)), Op::If { .. }) => replace(1, [against_zero(op)?]),
        (Some(Op::Push(Constant::Int(factor))), Op::Binary(BinaryOp::Multiply, ValueKind::Int)) => {
            as_shift(factor)
        }
        // Storing an element cuts it down in any case.
        (
            Some(Op::Convert(ValueKind::Int, cut @ (Base::Byte | Base::Char | Base::Short))),
            Op::StoreElement(element),
        ) if element.base == cut => replace(1, [op]),
        (_, Op::LoadElement(_) | Op::LoadField(..) | Op::Binary(..)) => {
            let (length, count) = repeats::find(block, function, effects)?;
            replace(length, [Op::Dup { count, under: 0 }, op])
        }
        _ => None,
    }
}

/// The bytes that it takes to push an int.
fn push_size(value: i32) -> usize {
    match value {
        -1..=5 => 1,
        -128..=127 => 2,
        _ => 3,
    }
}

/// `iconst_2 i2d` is shorter than `ldc2_w`.
fn from_small_int(constant: Constant) -> Option<Rewrite> {
    let (value, base) = match constant {
        Constant::Long(value @ (-1 | 2..=5)) => (value as i32, Base::Long),
        Constant::Double(value @ (-1.0 | 2.0 | 3.0 | 4.0 | 5.0)) => (value as i32, Base::Double),
        _ => return None,
    };
    replace(0, [Op::Push(Constant::Int(value)), Op::Convert(ValueKind::Int, base)])
}

/// `x = x + c`, perhaps with its value used, is `iinc`.
fn increment(local: LocalId, back: impl Fn(usize) -> Option<Op>) -> Option<Rewrite> {
    use Constant::Int;
    let load = Op::Load(Variable::Local(local));
    let is_used = back(1)? == DUP;
    let operator_at = 1 + usize::from(is_used);
    let Op::Binary(operator, ValueKind::Int) = back(operator_at)? else { return None };
    let (operand, step) = match (back(operator_at + 2)?, back(operator_at + 1)?, operator) {
        (operand, Op::Push(Int(step)), BinaryOp::Add) => (operand, step),
        (Op::Push(Int(step)), operand, BinaryOp::Add) => (operand, step),
        (operand, Op::Push(Int(step)), BinaryOp::Subtract) => (operand, step.wrapping_neg()),
        _ => return None,
    };
    match is_used {
        _ if operand != load || i16::try_from(step).is_err() => None,
        true => replace(4, [Op::Increment(local, step), load]),
        false => replace(3, [Op::Increment(local, step)]),
    }
}

/// A value that is popped need not be worked out.
fn unused_value(
    last: Op,
    before: Option<Op>,
    function: &PostfixFunction,
    effects: &StackEffects,
) -> Option<Rewrite> {
    match (before, last) {
        (_, DUP) => replace(1, []),
        (Some(DUP), Op::Store(_)) => replace(2, [last]),
        _ if !is_pure(last) => None,
        _ => match effects.effect(last, function).pops {
            0 => replace(1, []),
            1 => replace(1, [Op::Pop]),
            _ => replace(1, [Op::Pop, Op::Pop]),
        },
    }
}

/// A comparison whose right operand is 0 or null, as one that needs no such operand.
fn against_zero(branch: Op) -> Option<Op> {
    let Op::If { test: StackTest::Compare(relation, kind), sense, target } = branch else {
        return None;
    };
    Some(Op::If { test: StackTest::CompareWithZero(relation, kind), sense, target })
}

/// `x < 1` is `x <= 0`, and 0 need not be pushed at all.
fn against_constant(bound: i32, branch: Op) -> Option<Rewrite> {
    let Op::If { test: StackTest::Compare(relation, kind), sense, target } = branch else {
        return None;
    };
    if bound == 0 {
        return replace(1, [against_zero(branch)?]);
    }
    let (other_bound, relation) = match relation {
        Relation::Less => (bound.checked_sub(1)?, Relation::LessOrEqual),
        Relation::GreaterOrEqual => (bound.checked_sub(1)?, Relation::Greater),
        Relation::Greater => (bound.checked_add(1)?, Relation::GreaterOrEqual),
        Relation::LessOrEqual => (bound.checked_add(1)?, Relation::Less),
        Relation::Equal | Relation::NotEqual => return None,
    };
    let branch = Op::If { test: StackTest::Compare(relation, kind), sense, target };
    let is_shorter = other_bound == 0 || push_size(other_bound) < push_size(bound);
    replace(1, [Op::Push(Constant::Int(other_bound)), branch]).filter(|_| is_shorter)
}

/// `x * 16` is `x << 4`, and 4 is shorter to push.
fn as_shift(factor: i32) -> Option<Rewrite> {
    let places = factor.trailing_zeros() as i32;
    let is_shorter = factor.count_ones() == 1 && push_size(places) < push_size(factor);
    let shift = [Op::Push(Constant::Int(places)), Op::Binary(BinaryOp::ShiftLeft, ValueKind::Int)];
    replace(1, shift).filter(|_| is_shorter)
}
