//! The types that Free Pascal 3.2 gives to operations on integers, on x86-64.
//!
//! Most are done in 64 bits: `maxint + 1` prints as 2147483648, and `a * b mod m` does not
//! overflow. The checker states those exact types. Where 32 bits provably give the same result,
//! `middle::lower` narrows them again.

use crate::front::check::Checker;
use crate::ir::Scalar::{self, *};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Operation, Tree, TypeId, UnaryOp};

/// An expression with more nodes is not asked for its value, which keeps long chains linear.
const LARGEST_CONSTANT: usize = 64;

/// The first of the integer types that holds these values.
pub fn smallest_type(low: i128, high: i128) -> Scalar {
    let types = [Byte, UnsignedByte, Short, UnsignedShort, Int, UnsignedInt, Long];
    types.into_iter().find(|ty| ty.holds(&(low..=high))).unwrap_or(UnsignedLong)
}

/// The smallest type that holds the values of both.
fn common_type(left: Scalar, right: Scalar) -> Scalar {
    let (left, right) = (left.range(), right.range());
    smallest_type(*left.start().min(right.start()), *left.end().max(right.end()))
}

/// `int64`, unless `qword` meets something smaller.
fn long_type(left: Scalar, right: Scalar) -> Scalar {
    let has = |ty| left == ty || right == ty;
    if has(UnsignedLong) && !has(Long) { UnsignedLong } else { Long }
}

/// Whether an expression has no more nodes than there is `room` for, and is not plainly variable.
fn may_be_constant(tree: &Tree, expr: ExprId, room: &mut usize) -> bool {
    let Some(left) = room.checked_sub(1) else { return false };
    *room = left;
    match tree[expr].kind {
        ExprKind::Constant(_) => true,
        ExprKind::Variable(_) => false,
        ExprKind::Convert(only) | ExprKind::Index { index: only, .. } => {
            may_be_constant(tree, only, room)
        }
        ExprKind::Binary(_, left, right) => {
            may_be_constant(tree, left, room) && may_be_constant(tree, right, room)
        }
        _ => tree.nodes(expr).nth(*room + 1).is_none(),
    }
}

impl Checker<'_> {
    fn known_value(&self, expr: ExprId) -> Option<i128> {
        let mut room = LARGEST_CONSTANT;
        may_be_constant(&self.build.tree, expr, &mut room)
            .then(|| self.build.integer_value(expr))?
    }

    /// A constant counts as being of the smallest type that holds it, unless it states another.
    pub(super) fn integer_type(&self, expr: ExprId) -> Scalar {
        self.type_with_value(expr, self.known_value(expr))
    }

    fn type_with_value(&self, expr: ExprId, known: Option<i128>) -> Scalar {
        match known {
            Some(value) => self.stated_type(expr, value).unwrap_or(smallest_type(value, value)),
            None => self.build.scalar(self.build.ty(expr)),
        }
    }

    /// The type of a constant such as `int64(1)`, `not 1` or `sizeof(t)`, or of a name for one.
    pub(super) fn stated_type(&self, expr: ExprId, value: i128) -> Option<Scalar> {
        let own = self.build.scalar(self.build.ty(expr));
        let is_as_a_literal = own == Int || own == Long && value.abs() > i32::MAX.into();
        match (self.build.tree[expr].kind, self.build.tree.as_built_in(expr)) {
            (_, Some((Operation::Cast | Operation::Round, _))) => Some(own),
            (ExprKind::Unary(UnaryOp::Complement, _), _) => Some(own.widest(Long)),
            (ExprKind::Constant(_), _) if !is_as_a_literal => Some(own),
            _ => None,
        }
    }

    /// No `op` stands for `+`.
    pub(in crate::front::check) fn free_pascal_unary(
        &self,
        op: Option<UnaryOp>,
        operand: ExprId,
    ) -> TypeId {
        match (op, self.known_value(operand)) {
            (Some(UnaryOp::Complement), None) => self.integer_type(operand).id(),
            (Some(UnaryOp::Complement), _) if self.integer_type(operand) == UnsignedLong => {
                TypeId::UNSIGNED_LONG
            }
            (_, Some(value)) if value.abs() <= i32::MAX.into() => TypeId::INT,
            _ => TypeId::LONG,
        }
    }

    pub(in crate::front::check) fn free_pascal_binary(
        &self,
        op: BinaryOp,
        operands: [ExprId; 2],
    ) -> TypeId {
        use BinaryOp::*;
        let known = operands.map(|operand| self.known_value(operand));
        let [left, right] = [0, 1].map(|side| self.type_with_value(operands[side], known[side]));
        let has = |ty| left == ty || right == ty;
        let are_unsigned = left.is_unsigned() && right.is_unsigned();
        let is_natural = |ty: Scalar, known: Option<i128>| ty.is_unsigned() || known >= Some(0);
        let ty = match op {
            _ if op.is_shift() && left == UnsignedLong => UnsignedLong,
            // Between two constants, only the values count.
            _ if let [Some(left), Some(right)] = known => {
                long_type(smallest_type(left, left), smallest_type(right, right))
            }
            ShiftLeft | ShiftRight | ShiftRightUnsigned if left.is_unsigned() => {
                left.widest(UnsignedInt)
            }
            ShiftLeft | ShiftRight | ShiftRightUnsigned => left.promoted(),
            Add | Multiply if are_unsigned => UnsignedLong,
            Divide | Remainder
                if has(UnsignedLong)
                    && is_natural(left, known[0])
                    && is_natural(right, known[1]) =>
            {
                UnsignedLong
            }
            Divide | Remainder => Long,
            And if left.bytes().max(right.bytes()) >= 4 => left.widest(right),
            And => common_type(left, right),
            Or | Xor if left.is_unsigned() == right.is_unsigned() => common_type(left, right),
            Add | Subtract | Multiply | Or | Xor => long_type(left, right),
        };
        ty.id()
    }

    pub(in crate::front::check) fn free_pascal_comparison(&self, operands: [ExprId; 2]) -> TypeId {
        let [left, right] = operands.map(|operand| match self.known_value(operand) {
            known @ Some(value @ 0..) => (smallest_type(value, value), known),
            known => (self.type_with_value(operand, known), known),
        });
        // Free Pascal sees that these are above the other side, and only a real holds both.
        let is_above = |one, other| {
            matches!(
                (one, other),
                ((UnsignedLong, Some(_)), (Byte | Short | Int, _))
                    | ((UnsignedLong, _), (Long, Some(..0)))
            )
        };
        if is_above(left, right) || is_above(right, left) {
            return TypeId::DOUBLE;
        }
        let [(left, _), (right, _)] = [left, right];
        let common =
            [Int, UnsignedInt].into_iter().find(|ty| ty.includes(left) && ty.includes(right));
        common.unwrap_or(long_type(left, right)).id()
    }
}
