//! Converts a number or a pointer to another type.

use super::function::Translator;
use super::helpers::int;
use crate::base::source::Span;
use crate::ir::postfix::{Base, Op, ValueKind};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Scalar, TypeId, fold};
use crate::middle::backpatch::discard;
use crate::middle::storage::{Form, base};

impl Translator<'_> {
    /// Pushes the value of `expr`, which converts `operand`.
    pub fn conversion(&mut self, expr: ExprId, operand: ExprId) {
        let (from, to, span) = (self.tree[operand].ty, self.tree[expr].ty, self.tree[expr].span);
        match self.tree[operand].kind {
            _ if to == TypeId::VOID => discard(self, expr),
            kind if to == TypeId::BOOL && kind.is_boolean_operator() => {
                self.truth_value(operand, span)
            }
            ExprKind::Constant(constant)
                if let Some(converted) = fold::convert(constant, from, to, self.storage.types) =>
            {
                self.constant(converted, to, span)
            }
            _ => {
                self.value(operand);
                self.convert(from, to, span);
            }
        }
    }

    fn convert(&mut self, from: TypeId, to: TypeId, span: Span) {
        let types = self.storage.types;
        if let (Some(from), Some(to)) = (types.scalar(from), types.scalar(to)) {
            return self.convert_number(from, to, span);
        }
        match (self.storage.form(from), self.storage.form(to)) {
            (from, to) if from == to => {}
            (Form::Pair(_), Form::Pair(array)) => {
                self.emit_all([Op::Swap, Op::Cast(array), Op::Swap], span)
            }
            (Form::Pair(_), Form::Single(record)) => {
                self.emit_all([Op::Pop, Op::Cast(record)], span)
            }
            (Form::Single(_), Form::Pair(object)) => {
                self.emit_all([Op::Cast(object), int(0)], span)
            }
            (_, Form::Single(record)) => self.emit(Op::Cast(record), span),
            forms => unreachable!("the checker allows no conversion between {forms:?}"),
        }
    }

    fn convert_number(&mut self, from: Scalar, to: Scalar, span: Span) {
        let [from_kind, to_kind] = [from, to].map(|scalar| self.storage.kind(scalar.id()));
        if from_kind != to_kind && !self.convert_unsigned(from, to, span) {
            let to = if to_kind == ValueKind::Int { Base::Int } else { base(to) };
            self.emit(Op::Convert(from_kind, to), span);
        }
        if !to.includes(from) {
            self.keep_low_bits(to, span);
        }
    }

    /// Cuts an int down to a narrower type.
    pub fn keep_low_bits(&mut self, ty: Scalar, span: Span) {
        match ty {
            Scalar::Character | Scalar::UnsignedByte => self.arithmetic(BinaryOp::And, 0xff, span),
            Scalar::UnsignedShort => self.emit(Op::Convert(ValueKind::Int, Base::Char), span),
            Scalar::Byte | Scalar::Char | Scalar::Short => {
                self.emit(Op::Convert(ValueKind::Int, base(ty)), span)
            }
            _ => {}
        }
    }
}
