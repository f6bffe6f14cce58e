//! Pushes a constant, or what a place holds, in the form that its type has on the JVM.

use super::function::Translator;
use super::helpers::{self, DUP, Helper, int};
use crate::base::source::Span;
use crate::ir::postfix::Op;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Constant, Type, TypeId};
use crate::middle::backpatch::discard;
use crate::middle::storage::Form;

impl Translator<'_> {
    pub fn constant(&mut self, constant: Constant, ty: TypeId, span: Span) {
        match (constant, self.storage.form(ty)) {
            (Constant::Nil, Form::Pair(array)) => self.emit_all([Op::Null(array), int(0)], span),
            (Constant::Nil, Form::Single(reference)) => self.emit(Op::Null(reference), span),
            (_, Form::Nothing) => {}
            _ => self.emit(Op::Push(constant), span),
        }
    }

    /// Pushes what a place holds. For a record that is the record itself. An array is copied, since
    /// it may be a part of a larger one.
    pub fn read(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        let (ty, span) = (node.ty, node.span);
        match (self.storage.types.representation(ty), node.kind) {
            (Type::Array { .. }, _) => {
                self.emit_all(helpers::allocate(self.storage, ty).chain([DUP, int(0)]), span);
                self.element(expr);
                self.emit_all(helpers::copy_array(self.storage, ty), span);
            }
            (Type::Record(_), ExprKind::Variable(_) | ExprKind::Field { .. }) => {
                self.container(expr)
            }
            (Type::Record(record), ExprKind::Deref(pointer))
                if !self.storage.is_stepped(record) =>
            {
                self.value(pointer);
                if self.marked_record(expr).is_some() {
                    self.emit(Helper::Follow(record).call(self.storage), span);
                }
            }
            (Type::Void, ExprKind::Deref(pointer)) => discard(self, pointer),
            _ => {
                let place = self.place(expr);
                self.load(place, ty, span);
            }
        }
    }

    /// Pushes a value to pass or return, so that the receiver has a record of its own.
    pub fn own_value(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        match self.storage.types.record(node.ty) {
            Some(record) if !matches!(node.kind, ExprKind::Call { .. }) => {
                self.emit_all(helpers::allocate(self.storage, node.ty), node.span);
                self.value(expr);
                self.emit(Helper::CopyRecord(record).call(self.storage), node.span);
            }
            _ => self.value(expr),
        }
    }
}
