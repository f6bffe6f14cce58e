//! Assignments and updates: the place, the value, and the store.

use super::function::{Home, Translator};
use super::helpers::{self, Helper};
use super::place::Place;
use crate::base::source::Span;
use crate::ir::postfix::Op;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, LocalId, Role, Scalar, TypeId, Variable};
use crate::middle::storage::Holding;
use crate::middle::storage::split::Split;

/// Which value of its target an assignment leaves on the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Neither,
    Old,
    New,
}

impl Translator<'_> {
    pub fn assign(&mut self, target: ExprId, value: ExprId, keep: Keep, span: Span) {
        let ty = self.tree[target].ty;
        if self.storage.types.is_aggregate(ty) {
            return self.assign_aggregate(target, value, keep, span);
        }
        let place = self.target_place(target);
        if let Place::Local(array, holding @ Holding::Start(_)) = place {
            self.start_of(value);
            self.store(place, ty, span);
            if keep == Keep::New {
                self.load_local(array, holding, span);
            }
            return;
        }
        self.value(value);
        self.keep_if(keep == Keep::New, place, ty, span);
        self.store(place, ty, span);
    }

    fn assign_aggregate(&mut self, target: ExprId, value: ExprId, keep: Keep, span: Span) {
        let ty = self.tree[target].ty;
        if let ExprKind::Variable(Variable::Local(local)) = self.tree[target].kind
            && self.function.locals[local].role == Role::Temporary
        {
            self.own_value(value);
            let place = self.place(target);
            self.keep_if(keep == Keep::New, place, ty, span);
            self.store(place, ty, span);
        } else if let Some(record) = self.storage.types.record(ty) {
            self.value(target);
            self.value(value);
            self.emit(Helper::CopyRecord(record).call(self.storage), span);
            self.emit_all((keep == Keep::Neither).then_some(Op::Pop), span);
        } else {
            assert!(
                keep == Keep::Neither,
                "neither spelling uses the value of an array assignment"
            );
            self.element(target);
            self.element(value);
            self.emit_all(helpers::copy_array(self.storage, ty), span);
        }
    }

    pub fn update(&mut self, target: ExprId, value: ExprId, keep: Keep, span: Span) {
        if let Some((local, amount)) = self.as_increment(target, value) {
            let load = Op::Load(Variable::Local(local));
            self.emit_all((keep == Keep::Old).then_some(load), span);
            self.emit(Op::Increment(local, amount), span);
            self.emit_all((keep == Keep::New).then_some(load), span);
            return;
        }
        let ty = self.tree[target].ty;
        let place = self.target_place(target);
        if place.operands() > 0 {
            self.emit(Op::Dup { count: place.operands(), under: 0 }, span);
        }
        self.load(place, ty, self.tree[target].span);
        self.keep_if(keep == Keep::Old, place, ty, span);
        self.value(value);
        self.keep_if(keep == Keep::New, place, ty, span);
        self.store(place, ty, span);
    }

    /// Recognises `i++`, `i -= 2` and their like, on an int local.
    fn as_increment(&mut self, target: ExprId, value: ExprId) -> Option<(LocalId, i32)> {
        let tree = self.tree;
        if let ExprKind::Variable(Variable::Local(local)) = tree[target].kind
            && let ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) =
                tree[value].kind
            && let (ExprKind::Current, ExprKind::Constant(Constant::Int(amount))) =
                (tree[left].kind, tree[right].kind)
            && self.storage.types.scalar(tree[target].ty) == Some(Scalar::Int)
            && let Home::Local(local, _) = self.home(local)
        {
            return Some((local, if op == BinaryOp::Add { amount } else { amount.wrapping_neg() }));
        }
        None
    }

    /// The place that an assignment stores to. Postfix notation names a variable here too.
    fn target_place(&mut self, target: ExprId) -> Place {
        let place = self.place(target);
        let span = self.tree[target].span;
        match place {
            Place::Local(local, _) => self.emit(Op::Lvalue(Variable::Local(local)), span),
            Place::Global(global) => self.emit(Op::Lvalue(global), span),
            Place::Split(_, Split::Global { array, .. }) => {
                self.emit(Op::Lvalue(Variable::Global(array)), span)
            }
            Place::Element => self.mark(target, span),
            Place::Field(..) | Place::Split(..) => {}
        }
        place
    }

    /// Tucks a copy of the value beneath the operands of the place that it is going to.
    fn keep_if(&mut self, wanted: bool, place: Place, ty: TypeId, span: Span) {
        if wanted {
            self.emit(
                Op::Dup { count: self.storage.form(ty).count(), under: place.operands() },
                span,
            );
        }
    }
}
