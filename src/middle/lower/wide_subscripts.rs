//! A subscript of 64 bits must not wrap into range when it becomes the JVM's `int`. So `a[n]`
//! becomes `a[checked_subscript_of(n, ...)]`, which faults if `n` does not fit.
//!
//! Pascal's 64-bit arithmetic on 32-bit operands is left alone: `narrowing` does that in 32 bits.

use super::{Lowering, array_names};
use crate::base::recurse;
use crate::ir::tree::{Expr, ExprId, ExprKind};
use crate::ir::{BinaryOp, Purpose, Scalar, TypeId};

pub fn lower(code: &mut Lowering) {
    let is_checked = code.program.purpose == Purpose::Run && code.function().is_users();
    if !is_checked || !code.tree.contents().has_64_bit_integers {
        return;
    }
    for expr in code.tree.expressions() {
        if let ExprKind::Index { array, index } = code.tree[expr].kind
            && let ExprKind::Convert(wide) = code.tree[index].kind
            && may_be_huge(code, wide)
        {
            code.context.at = code.span(index);
            let description = code.text(describe(code, array));
            let checked = code.routine("checked_subscript_of", &[wide, description]);
            code.replace(index, checked);
        }
    }
}

/// The array's name, and its bounds where its type has them.
fn describe(code: &Lowering, array: ExprId) -> String {
    let name = array_names::words_for(code, array);
    match code.program.types.subscript_bounds(code.ty(array)) {
        Some((low, high)) => format!("{name} ({low}..{high})"),
        None => name,
    }
}

fn may_be_huge(code: &Lowering, expr: ExprId) -> bool {
    let Expr { kind, ty, .. } = code.tree[expr];
    if !matches!(code.promoted(ty), TypeId::LONG | TypeId::UNSIGNED_LONG) {
        return false;
    }
    recurse(|| match kind {
        ExprKind::Constant(_) => {
            code.integer_value(expr).is_none_or(|it| !Scalar::Int.holds(&(it..=it)))
        }
        ExprKind::Convert(operand) | ExprKind::Unary(_, operand) => may_be_huge(code, operand),
        ExprKind::Binary(BinaryOp::Remainder, _, divisor) => may_be_huge(code, divisor),
        ExprKind::Binary(_, left, right) => may_be_huge(code, left) || may_be_huge(code, right),
        _ => true,
    })
}
