//! Algebraic identities and reassociation (the textbook, 2nd edition, section 8.5.4).
//!
//! An integer is numbered by its *linear form*, `scale * base + constant`. That one rule finds
//! `x + 0`, `x * 1`, `x - x`, `(x + 1) + 2` and `2 * x - x`. Integers wrap, so it is exact. Reals
//! round at each step, and are left as they are written.

use super::numbers::{Key, Numbers, ValueId};
use crate::ir::{BinaryOp, Scalar, TypeId, Types, UnaryOp, fold};
use crate::middle::tac::dag::DagOperator;

/// If the scale is 0, the base does not count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Linear {
    pub base: ValueId,
    pub scale: i64,
    pub constant: i64,
}

impl Linear {
    fn times(self, factor: i64) -> Linear {
        let (scale, constant) =
            (self.scale.wrapping_mul(factor), self.constant.wrapping_mul(factor));
        Linear { scale, constant, ..self }
    }

    fn plus(self, other: Linear) -> Option<Linear> {
        let base = if self.scale == 0 { other.base } else { self.base };
        let scale = self.scale.wrapping_add(other.scale);
        let sum = Linear { base, scale, constant: self.constant.wrapping_add(other.constant) };
        (other.scale == 0 || other.base == base).then_some(sum)
    }

    fn as_constant(self) -> Option<i64> {
        (self.scale == 0).then_some(self.constant)
    }
}

/// The types in which arithmetic wraps at 32 or 64 bits.
pub(super) fn is_wide_integer(ty: TypeId, types: &Types) -> bool {
    types.scalar(ty).is_some_and(|it| !it.is_real() && it.bytes() >= 4)
}

impl Numbers<'_> {
    pub(super) fn form(&self, value: ValueId) -> Linear {
        match (self.key(value), self.constant(value).and_then(fold::integer)) {
            (Key::Linear(form), _) => form,
            (_, Some(constant)) => Linear { base: value, scale: 0, constant },
            _ => Linear { base: value, scale: 1, constant: 0 },
        }
    }

    /// Whether two integers of one type are certain to be unequal.
    pub fn differ(&self, one: ValueId, other: ValueId) -> bool {
        let distance = self.form(one).plus(self.form(other).times(-1));
        distance.and_then(Linear::as_constant).is_some_and(|it| it as i32 != 0)
    }

    /// The value of an operation on integers, if an identity or a linear form gives it.
    pub(super) fn by_algebra(
        &mut self,
        operator: DagOperator,
        ty: TypeId,
        left: ValueId,
        right: ValueId,
    ) -> Option<ValueId> {
        use BinaryOp::*;
        let types = self.types;
        let scalar = types.scalar(ty).filter(|_| is_wide_integer(ty, types))?;
        if types.scalar(self.type_of(left)) != Some(scalar) {
            return None;
        }
        let (x, y) = (self.form(left), self.form(right));
        let op = match operator {
            DagOperator::Unary(UnaryOp::Negate) => return Some(self.linear(x.times(-1), ty)),
            DagOperator::Binary(op)
                if op.is_shift() || types.scalar(self.type_of(right)) == Some(scalar) =>
            {
                op
            }
            _ => return None,
        };
        let form = match (x.as_constant(), op, y.as_constant()) {
            (_, Add, _) => x.plus(y).or_else(|| self.cancelled(Subtract, left, right))?,
            (_, Subtract, _) => x.plus(y.times(-1)).or_else(|| self.cancelled(Add, left, right))?,
            (_, Multiply, Some(factor)) => x.times(factor),
            (Some(factor), Multiply, _) => y.times(factor),
            (_, Or | Xor | ShiftLeft | ShiftRight | ShiftRightUnsigned, Some(0))
            | (_, Divide, Some(1))
            | (_, And, Some(-1))
            | (Some(0), And, _) => x,
            (Some(0), Or | Xor, _) | (Some(-1), And, _) | (_, And, Some(0)) => y,
            (_, And | Or, _) if left == right => x,
            (_, Xor, _) if left == right => x.times(0),
            (_, Remainder, Some(1)) => x.times(0),
            _ => return None,
        };
        Some(self.linear(form, ty))
    }

    /// `a`, where `left` is `a inverse right`: `(a + b) - b` or `(a - b) + b`.
    fn cancelled(&self, inverse: BinaryOp, left: ValueId, right: ValueId) -> Option<Linear> {
        match self.key(left) {
            Key::Computed(DagOperator::Binary(op), a, b) if op == inverse && b == right => {
                Some(self.form(a))
            }
            Key::Computed(DagOperator::Binary(BinaryOp::Add), b, a)
                if inverse == BinaryOp::Add && b == right =>
            {
                Some(self.form(a))
            }
            _ => None,
        }
    }

    fn linear(&mut self, form: Linear, ty: TypeId) -> ValueId {
        let scalar = self.types.scalar(ty).unwrap_or(Scalar::Int);
        let wrapped = |it: i64| fold::integer(fold::number(it.into(), scalar)).unwrap_or(it);
        match (wrapped(form.scale), wrapped(form.constant)) {
            (0, constant) => self.of_constant(fold::number(constant.into(), scalar), ty),
            (1, 0) if self.type_of(form.base) == ty => form.base,
            (scale, constant) => self.number(Key::Linear(Linear { scale, constant, ..form }), ty),
        }
    }

    /// The `b` of `a - (a / b) * b`, which is how code without a remainder operator takes one.
    pub(super) fn modulus(&self, a: ValueId, product: ValueId) -> Option<ValueId> {
        let divisor = |quotient| match self.key(quotient) {
            Key::Computed(DagOperator::Binary(BinaryOp::Divide), dividend, b) if dividend == a => {
                Some(b)
            }
            _ => None,
        };
        match self.key(product) {
            Key::Computed(DagOperator::Binary(BinaryOp::Multiply), one, other) => divisor(one)
                .filter(|&b| b == other)
                .or_else(|| divisor(other).filter(|&b| b == one)),
            Key::Linear(Linear { base, scale, constant: 0 }) => {
                divisor(base).filter(|&b| self.form(b).as_constant() == Some(scale))
            }
            _ => None,
        }
    }
}
