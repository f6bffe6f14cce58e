//! Unsigned integers of 32 and 64 bits, which the JVM does not have.
//!
//! They are held in the signed type of their size, and most operations give the same bits. This
//! file has the ones that do not: order, division, `>>`, and conversion to and from other sizes.

use super::function::Translator;
use super::helpers::{Helper, jump_if, load};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::postfix::{Base, MemberId, Op, StackTest, ValueKind};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, Relation, Scalar, TypeId, fold};

/// `int → long`, with zeros in the new bits.
const ZERO_EXTEND: [Op; 3] = [
    Op::Convert(ValueKind::Int, Base::Long),
    Op::Push(Constant::Long(u32::MAX as i64)),
    Op::Binary(BinaryOp::And, ValueKind::Long),
];

impl Translator<'_> {
    /// The narrower ones fit in an `int` with their sign bit clear, and need no care.
    pub fn is_unsigned(&self, ty: TypeId) -> bool {
        matches!(self.storage.types.scalar(ty), Some(Scalar::UnsignedInt | Scalar::UnsignedLong))
    }

    pub fn unsigned_binary(&mut self, op: BinaryOp, operands: [ExprId; 2], ty: TypeId, span: Span) {
        let kind = self.storage.kind(ty);
        let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
        for operand in operands {
            self.value(operand);
            if divides && kind == ValueKind::Int {
                self.emit_all(ZERO_EXTEND, span);
            }
        }
        match (op, kind) {
            (_, ValueKind::Long) if divides => {
                self.emit(Helper::DivideUnsigned(op).call(self.storage), span)
            }
            _ if divides => self.emit_all(
                [Op::Binary(op, ValueKind::Long), Op::Convert(ValueKind::Long, Base::Int)],
                span,
            ),
            (BinaryOp::ShiftRight, _) => {
                self.emit(Op::Binary(BinaryOp::ShiftRightUnsigned, kind), span)
            }
            _ => self.emit(Op::Binary(op, kind), span),
        }
    }

    /// With the sign bit of both operands flipped, signed order is unsigned order.
    pub fn unsigned_order(
        &mut self,
        relation: Relation,
        operands: [ExprId; 2],
        span: Span,
    ) -> StackTest {
        let kind = self.storage.kind(self.tree[operands[0]].ty);
        let (sign_bit, ty) = match kind {
            ValueKind::Long => (Constant::Long(i64::MIN), Scalar::Long),
            _ => (Constant::Int(i32::MIN), Scalar::Int),
        };
        for operand in operands {
            if let ExprKind::Constant(known) = self.tree[operand].kind
                && let Some(flipped) = fold::binary(BinaryOp::Xor, known, sign_bit, ty)
            {
                self.emit(Op::Push(flipped), self.tree[operand].span);
            } else {
                self.value(operand);
                self.emit_all([Op::Push(sign_bit), Op::Binary(BinaryOp::Xor, kind)], span);
            }
        }
        StackTest::Compare(relation, kind)
    }

    /// Converts between two kinds of value if a sign makes a difference, and tells whether it did.
    pub fn convert_unsigned(&mut self, from: Scalar, to: Scalar, span: Span) -> bool {
        let kind = self.storage.kind(from.id());
        let to_real = match to {
            Scalar::Float => Some((Base::Float, Helper::UnsignedToFloat)),
            Scalar::Double => Some((Base::Double, Helper::UnsignedToDouble)),
            _ => None,
        };
        match (from, to) {
            (Scalar::UnsignedInt, _) => {
                self.emit_all(ZERO_EXTEND, span);
                self.emit_all(to_real.map(|(real, _)| Op::Convert(ValueKind::Long, real)), span);
            }
            (Scalar::UnsignedLong, _) if let Some((_, helper)) = to_real => {
                self.emit(helper.call(self.storage), span)
            }
            (Scalar::Float | Scalar::Double, Scalar::UnsignedInt) => {
                self.emit_all(
                    [Op::Convert(kind, Base::Long), Op::Convert(ValueKind::Long, Base::Int)],
                    span,
                );
            }
            (Scalar::Float | Scalar::Double, Scalar::UnsignedLong) => {
                self.emit_all(
                    (kind == ValueKind::Float).then_some(Op::Convert(kind, Base::Double)),
                    span,
                );
                self.emit(Helper::DoubleToUnsigned.call(self.storage), span);
            }
            _ => return false,
        }
        true
    }
}

/// `(x | y) >= 0 ? x op y : java(x, y)`. Java's own method is slow, even for a constant divisor.
pub fn division(op: BinaryOp, java: MemberId) -> Vec<Op> {
    let on_longs = |op| Op::Binary(op, ValueKind::Long);
    let is_large = jump_if(StackTest::Compare(Relation::Less, ValueKind::Long), 9);
    [
        &[load(0), load(1), on_longs(BinaryOp::Or), Op::Push(Constant::Long(0)), is_large][..],
        &[load(0), load(1), on_longs(op), Op::Return],
        &[load(0), load(1), Op::Invoke(java), Op::Return],
    ]
    .concat()
}

/// `x >= 0 ? (real) x : (real) (x >>> 1 | x & 1) * 2`. The lowest bit is kept for the rounding.
pub fn to_real(real: Base, kind: ValueKind) -> Vec<Op> {
    let on_longs = |op| Op::Binary(op, ValueKind::Long);
    let (convert, test) =
        (Op::Convert(ValueKind::Long, real), StackTest::Compare(Relation::Less, ValueKind::Long));
    [
        &[load(0), Op::Push(Constant::Long(0)), Op::If { test, sense: true, target: Position(6) }]
            [..],
        &[load(0), convert, Op::Return],
        &[load(0), Op::Push(Constant::Int(1)), on_longs(BinaryOp::ShiftRightUnsigned)],
        &[load(0), Op::Push(Constant::Long(1)), on_longs(BinaryOp::And), on_longs(BinaryOp::Or)],
        &[convert, Op::Dup { count: 1, under: 0 }, Op::Binary(BinaryOp::Add, kind), Op::Return],
    ]
    .concat()
}

/// `x >= 2^63 ? (long) (x - 2^63) ^ 2^63 : (long) x`
pub fn of_double() -> Vec<Op> {
    let half = Op::Push(Constant::Double(-(i64::MIN as f64)));
    let test = StackTest::Compare(Relation::GreaterOrEqual, ValueKind::Double);
    let convert = Op::Convert(ValueKind::Double, Base::Long);
    [
        &[load(0), half, Op::If { test, sense: true, target: Position(6) }][..],
        &[load(0), convert, Op::Return],
        &[load(0), half, Op::Binary(BinaryOp::Subtract, ValueKind::Double), convert],
        &[
            Op::Push(Constant::Long(i64::MIN)),
            Op::Binary(BinaryOp::Xor, ValueKind::Long),
            Op::Return,
        ],
    ]
    .concat()
}
