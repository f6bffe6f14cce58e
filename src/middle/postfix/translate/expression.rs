//! Translates an expression into postfix code: first its operands, and then its operator.
//!
//! For `s + i`, [`Translator::value`] emits `Load(s)`, `Load(i)` and `Binary(Add)`. Each `emit`
//! adds one instruction to the function's code, with the span of source text that it comes from.
//!
//! `self.storage` knows how the JVM holds a value of each type. For numbers that is plain, and the
//! harder cases have files of their own: [`pointers`](super::pointers), [`read`](super::read),
//! [`conversion`](super::conversion) and [`unsigned`](super::unsigned). `recurse` only makes sure
//! that the compiler's own stack has room for a deep tree.

use super::assignment::Keep;
use super::function::{Home, Translator};
use super::helpers::int;
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::postfix::{Op, StackTest, ValueKind};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, Relation, Type, TypeId, UnaryOp, Variable};
use crate::middle::backpatch::{choose, discard};
use crate::middle::storage::constant_index;

impl Translator<'_> {
    /// Emits code that pushes the value of an expression.
    pub fn value(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        match node.kind {
            ExprKind::Constant(constant) => self.constant(constant, node.ty, node.span),
            // The usual variable: a number that has a local of its own.
            ExprKind::Variable(Variable::Local(local))
                if self.storage.types.scalar(node.ty).is_some()
                    && let Home::Local(home, _) = self.home(local) =>
            {
                self.emit(Op::Load(Variable::Local(home)), node.span);
            }
            ExprKind::Variable(_) => self.read(expr),
            _ => recurse(|| self.operation(expr)),
        }
    }

    /// The value of an expression that is no leaf of the tree.
    fn operation(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        let (ty, span) = (node.ty, node.span);
        match node.kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) => self.value(expr),
            ExprKind::Index { .. } | ExprKind::Deref(_) | ExprKind::Field { .. } => self.read(expr),
            ExprKind::AddressOf(place) => self.address(place, ty, span),
            ExprKind::Distance(left, right) => self.distance(left, right, span),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                self.value(operand);
                self.emit(Op::Negate(self.storage.kind(ty)), span);
            }
            // The JVM has no `~`, so this is an exclusive or with all bits set.
            ExprKind::Unary(UnaryOp::Complement, operand) => {
                let kind = self.storage.kind(ty);
                let ones =
                    if kind == ValueKind::Long { Constant::Long(-1) } else { Constant::Int(-1) };
                self.value(operand);
                self.emit_all([Op::Push(ones), Op::Binary(BinaryOp::Xor, kind)], span);
            }
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, ty, span),
            ExprKind::Convert(operand) => self.conversion(expr, operand),
            // A condition has jumps and no operator, so each way out pushes its own result.
            ExprKind::Unary(UnaryOp::Not, _)
            | ExprKind::Compare(..)
            | ExprKind::And(..)
            | ExprKind::Or(..) => {
                self.truth_value(expr, span);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                choose(self, condition, span, |this, holds| {
                    this.value(if holds { then } else { otherwise });
                    if ty == TypeId::OBJECT {
                        // The arms may be of different Java classes.
                        this.emit(Op::Cast(this.storage.object()), span);
                    }
                })
            }
            ExprKind::Assign { target, value } => self.assign(target, value, Keep::New, span),
            ExprKind::Update { target, value, gives_old } => {
                self.update(target, value, if gives_old { Keep::Old } else { Keep::New }, span);
            }
            // In `x += 1`, `update` has already pushed the value of `x`.
            ExprKind::Current => {}
            ExprKind::Sequence(first, second) => {
                discard(self, first);
                self.value(second);
            }
            ExprKind::Call { function, arguments } => {
                self.call(function, self.tree.arguments(arguments), span);
            }
            ExprKind::New { count } => self.new_storage(count, ty, span),
            ExprKind::Literal(_) | ExprKind::Opened(_) | ExprKind::BuiltIn { .. } => {
                unreachable!("it has been lowered")
            }
        }
    }

    /// Evaluates an expression and leaves nothing on the stack.
    pub fn effects(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        match node.kind {
            ExprKind::Assign { target, value } => {
                self.assign(target, value, Keep::Neither, node.span)
            }
            ExprKind::Update { target, value, .. } => {
                self.update(target, value, Keep::Neither, node.span)
            }
            _ => {
                self.value(expr);
                self.emit_all((0..self.storage.form(node.ty).count()).map(|_| Op::Pop), node.span);
            }
        }
    }

    /// Pushes 1 if a condition holds, and 0 if it does not.
    pub fn truth_value(&mut self, condition: ExprId, span: Span) {
        choose(self, condition, span, |this, holds| this.emit(int(holds.into()), span));
    }

    /// E → E1 op E2
    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, ty: TypeId, span: Span) {
        if self.is_unsigned(ty) {
            return self.unsigned_binary(op, [left, right], ty, span);
        }
        self.value(left);
        match (self.storage.types[ty], constant_index(self.tree, right)) {
            // Three-address code multiplies a subscript by a width. A width counts elements here,
            // so it is often 1, and then `arithmetic` emits nothing.
            (Type::Offset(_), Some(width)) => self.arithmetic(op, width, span),
            _ => {
                self.value(right);
                self.emit(Op::Binary(op, self.storage.kind(ty)), span);
            }
        }
    }

    /// Pushes the operands of a condition such as `i < n`, and gives the test that the jump after
    /// them must make. The backpatching scheme has already taken `&&`, `||` and `!` apart.
    pub fn test(&mut self, condition: ExprId) -> StackTest {
        let span = self.tree[condition].span;
        let ExprKind::Compare(relation, left, right) = self.tree[condition].kind else {
            return self.compare_with_zero(Relation::NotEqual, condition, span);
        };
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let ty = self.tree[left].ty;
        match self.tree[right].kind {
            _ if !is_equality && self.is_unsigned(ty) => {
                self.unsigned_order(relation, [left, right], span)
            }
            // The JVM has shorter jumps for a comparison with zero or null.
            ExprKind::Constant(Constant::Int(0)) => self.compare_with_zero(relation, left, span),
            ExprKind::Constant(Constant::Nil) if is_equality => {
                self.compare_with_zero(relation, left, span)
            }
            _ if self.is_pair(ty) => self.compare_pairs(relation, left, right, span),
            _ => {
                self.value(left);
                self.value(right);
                StackTest::Compare(relation, self.storage.kind(ty))
            }
        }
    }

    fn compare_with_zero(&mut self, relation: Relation, operand: ExprId, span: Span) -> StackTest {
        let ty = self.tree[operand].ty;
        self.value(operand);
        if self.is_pair(ty) {
            // Its array tells whether the pointer is null, so the index can go.
            self.emit(Op::Pop, span);
        }
        match self.storage.kind(ty) {
            kind @ (ValueKind::Int | ValueKind::Reference) => {
                StackTest::CompareWithZero(relation, kind)
            }
            kind => {
                self.emit(Op::Push(Constant::zero(self.storage.types.scalar(ty))), span);
                StackTest::Compare(relation, kind)
            }
        }
    }
}
