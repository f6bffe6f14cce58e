//! Does 64-bit arithmetic in 32 bits where that provably gives the same result.
//!
//! Free Pascal adds two `integer`s in 64 bits, and the typed tree says so. But the low 32 bits of a
//! sum or a product depend only on those of its operands, so `x := a + b` needs no more than the
//! textbook's code. Nor does `a div 2 < b`, where the range of each value shows that it fits.

use std::ops::RangeInclusive;

use cranelift_entity::SecondaryMap;

use super::Lowering;
use crate::base::{recurse, side_table};
use crate::ir::tree::{Expr, ExprId, ExprKind};
use crate::ir::{BinaryOp, Scalar, TypeId, UnaryOp, fold};

/// The synthesized attributes of an expression whose values can be counted through.
#[derive(Clone, Copy, Default)]
struct Estimate {
    low: i128,
    high: i128,
    /// It has 64 bits, but its low 32 can be computed without any 64-bit operation.
    has_narrow_form: bool,
    /// The narrow form gives the whole value.
    is_narrow: bool,
}

impl Estimate {
    fn range(self) -> RangeInclusive<i128> {
        self.low..=self.high
    }
}

struct Narrowing<'n, 'p> {
    code: &'n mut Lowering<'p>,
    bounds: SecondaryMap<ExprId, Estimate>,
}

pub fn lower(code: &mut Lowering) {
    if !code.tree.has_64_bit_integers() {
        return;
    }
    let expressions = code.tree.expressions();
    let mut pass = Narrowing { bounds: side_table(code.tree.exprs.len()), code };
    for &expr in &expressions {
        pass.bounds[expr] = pass.bounds_of(expr);
    }

    for &expr in expressions.iter().rev() {
        if let Some(narrower) = pass.narrowed(expr) {
            pass.code.replace(expr, narrower);
        }
    }
}

impl Narrowing<'_, '_> {
    fn bounds_of(&self, expr: ExprId) -> Estimate {
        let Expr { kind, ty, .. } = self.code.tree[expr];
        if !self.code.category(ty).is_ordinal() {
            return Estimate::default();
        }
        let scalar = self.code.scalar(ty);
        let (exact, has_narrow_form) = match kind {
            ExprKind::Constant(constant) => (fold::value(constant, scalar).map(|it| it..=it), true),
            ExprKind::Convert(operand) if self.code.category_of(operand).is_ordinal() => {
                let is_small = self.code.scalar(self.code.ty(operand)).bytes() < 8;
                (
                    Some(self.bounds[operand].range()),
                    is_small || self.bounds[operand].has_narrow_form,
                )
            }
            ExprKind::Unary(op @ (UnaryOp::Negate | UnaryOp::Complement), operand) => {
                let Estimate { low, high, has_narrow_form, .. } = self.bounds[operand];
                let less = i128::from(op == UnaryOp::Complement);
                (Some(-high - less..=-low - less), has_narrow_form)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.bounds[left], self.bounds[right]);
                (range_of(op, left, right), is_the_same_in_32_bits(op, left, right))
            }
            _ => {
                let (low, high) = scalar.range().into_inner();
                return Estimate { low, high, ..Estimate::default() };
            }
        };
        let (low, high) =
            exact.filter(|it| scalar.holds(it)).unwrap_or(scalar.range()).into_inner();
        let has_narrow_form = has_narrow_form && scalar.bytes() == 8;
        let is_narrow = has_narrow_form && Scalar::Int.holds(&(low..=high));
        Estimate { low, high, has_narrow_form, is_narrow }
    }

    /// The same value with less 64-bit arithmetic, if there is a way.
    fn narrowed(&mut self, expr: ExprId) -> Option<ExprId> {
        let Expr { kind, ty, span } = self.code.tree[expr];
        let keeps_low_bits =
            || self.code.category(ty).is_ordinal() && self.code.scalar(ty).bytes() < 8;
        let narrow = match kind {
            ExprKind::Compare(relation, left, right)
                if self.bounds[left].is_narrow && self.bounds[right].is_narrow =>
            {
                let operands = [self.narrow_form(left), self.narrow_form(right)];
                return Some(self.code.compare(relation, operands, span));
            }
            ExprKind::Convert(wide)
                if self.bounds[wide].is_narrow
                    || self.bounds[wide].has_narrow_form && keeps_low_bits() =>
            {
                self.narrow_form(wide)
            }
            ExprKind::Unary(..) | ExprKind::Binary(..) if self.bounds[expr].is_narrow => {
                self.narrow_form(expr)
            }
            _ => return None,
        };
        Some(self.code.convert(narrow, ty))
    }

    /// The low 32 bits, as an `Int`.
    fn narrow_form(&mut self, expr: ExprId) -> ExprId {
        let Expr { mut kind, span, .. } = self.code.tree[expr];
        // The old node is no longer in the tree, so it is not to be narrowed again.
        let was_wide = std::mem::take(&mut self.bounds[expr].has_narrow_form);
        self.bounds[expr].is_narrow = false;
        match kind {
            _ if !was_wide => self.code.convert(expr, TypeId::INT),
            ExprKind::Convert(operand) => recurse(|| self.narrow_form(operand)),
            ExprKind::Unary(..) | ExprKind::Binary(..) => {
                kind.for_each_operand_mut(|operand| {
                    *operand = recurse(|| self.narrow_form(*operand))
                });
                self.code.tree.expr(kind, TypeId::INT, span)
            }
            _ => self.code.convert(expr, TypeId::INT),
        }
    }
}

fn is_the_same_in_32_bits(op: BinaryOp, left: Estimate, right: Estimate) -> bool {
    use BinaryOp::*;
    let is_short_shift = right.low >= 0 && right.high < 32;
    match op {
        Add | Subtract | Multiply | And | Or | Xor => left.has_narrow_form && right.has_narrow_form,
        Divide | Remainder => left.is_narrow && right.is_narrow,
        ShiftLeft => left.has_narrow_form && is_short_shift,
        ShiftRight => left.is_narrow && is_short_shift,
        ShiftRightUnsigned => left.is_narrow && left.low >= 0 && is_short_shift,
    }
}

/// The range of an exact result, where it is easy to tell.
fn range_of(op: BinaryOp, left: Estimate, right: Estimate) -> Option<RangeInclusive<i128>> {
    let corners = |apply: fn(i128, i128) -> i128| {
        let all = [left.low, left.high].map(|it| [apply(it, right.low), apply(it, right.high)]);
        Some(*all.as_flattened().iter().min()?..=*all.as_flattened().iter().max()?)
    };
    let magnitude = |bounds: Estimate| bounds.low.abs().max(bounds.high.abs());
    let is_short_shift = right.low >= 0 && right.high < 32;
    match op {
        BinaryOp::Add => Some(left.low + right.low..=left.high + right.high),
        BinaryOp::Subtract => Some(left.low - right.high..=left.high - right.low),
        BinaryOp::Multiply => corners(i128::saturating_mul),
        BinaryOp::Divide if !right.range().contains(&0) => corners(i128::saturating_div),
        BinaryOp::Divide => Some(-magnitude(left)..=magnitude(left)),
        BinaryOp::Remainder => {
            let greatest = (magnitude(right) - 1).max(0);
            Some(if left.low < 0 { -greatest } else { 0 }..=greatest)
        }
        BinaryOp::And if right.low >= 0 => Some(0..=right.high),
        BinaryOp::ShiftLeft if is_short_shift => corners(|value, count| value << count),
        BinaryOp::ShiftRight | BinaryOp::ShiftRightUnsigned if is_short_shift && left.low >= 0 => {
            corners(|value, count| value >> count)
        }
        _ => None,
    }
}
