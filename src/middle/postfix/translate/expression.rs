//! Expressions in postfix: the operands, and then the operator.

use super::assignment::Keep;
use super::function::{Home, Translator};
use super::helpers::{self, DUP, Helper, int};
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::postfix::{Base, Op, StackTest, ValueKind};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, Relation, Scalar, Type, TypeId, UnaryOp, Variable, fold};
use crate::middle::backpatch::{choose, discard};
use crate::middle::storage::{Form, base, constant_index};

impl Translator<'_> {
    /// Pushes the value of an expression. For a record that is the record itself; an array is
    /// copied, since it may be a part of a larger one.
    pub fn value(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        match node.kind {
            ExprKind::Constant(constant) => self.constant(constant, node.ty, node.span),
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

    fn operation(&mut self, expr: ExprId) {
        let node = &self.tree[expr];
        let (ty, span) = (node.ty, node.span);
        match node.kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) => self.value(expr),
            ExprKind::Index { .. } | ExprKind::Deref(_) | ExprKind::Field { .. } => self.read(expr),
            ExprKind::AddressOf(place) => self.address(place, ty, span),
            ExprKind::Distance(left, right) => {
                self.indexes(left, right, span);
                self.emit(Op::Binary(BinaryOp::Subtract, ValueKind::Int), span);
                self.arithmetic(BinaryOp::Divide, self.target_length(self.tree[left].ty), span);
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                self.value(operand);
                self.emit(Op::Negate(self.storage.kind(ty)), span);
            }
            ExprKind::Unary(UnaryOp::Complement, operand) => {
                let kind = self.storage.kind(ty);
                let ones =
                    if kind == ValueKind::Long { Constant::Long(-1) } else { Constant::Int(-1) };
                self.value(operand);
                self.emit_all([Op::Push(ones), Op::Binary(BinaryOp::Xor, kind)], span);
            }
            ExprKind::Binary(op, left, right) => self.binary(op, left, right, ty, span),
            ExprKind::Convert(_) if ty == TypeId::VOID => discard(self, expr),
            ExprKind::Convert(condition)
                if ty == TypeId::BOOL && self.tree[condition].kind.is_boolean_operator() =>
            {
                self.truth_value(condition, span)
            }
            ExprKind::Convert(operand)
                if let ExprKind::Constant(constant) = self.tree[operand].kind
                    && let Some(converted) =
                        fold::convert(constant, self.tree[operand].ty, ty, self.storage.types) =>
            {
                self.constant(converted, ty, span)
            }
            ExprKind::Convert(operand) => {
                self.value(operand);
                self.convert(self.tree[operand].ty, ty, span);
            }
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
            // The enclosing update has pushed it.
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

    /// A condition as 1 or 0.
    pub fn truth_value(&mut self, condition: ExprId, span: Span) {
        choose(self, condition, span, |this, holds| this.emit(int(holds.into()), span));
    }

    fn constant(&mut self, constant: Constant, ty: TypeId, span: Span) {
        match (constant, self.storage.form(ty)) {
            (Constant::Nil, Form::Pair(array)) => self.emit_all([Op::Null(array), int(0)], span),
            (Constant::Nil, Form::Single(reference)) => self.emit(Op::Null(reference), span),
            (_, Form::Nothing) => {}
            _ => self.emit(Op::Push(constant), span),
        }
    }

    /// Pushes what a place holds.
    fn read(&mut self, expr: ExprId) {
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

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, ty: TypeId, span: Span) {
        if self.is_unsigned(ty) {
            return self.unsigned_binary(op, [left, right], ty, span);
        }
        self.value(left);
        match (self.storage.types[ty], constant_index(self.tree, right)) {
            // The width of one element is 1.
            (Type::Offset(_), Some(width)) => self.arithmetic(op, width, span),
            _ => {
                self.value(right);
                self.emit(Op::Binary(op, self.storage.kind(ty)), span);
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

    /// Pushes the operands of a condition, and gives the test to make of them.
    pub fn test(&mut self, condition: ExprId) -> StackTest {
        let span = self.tree[condition].span;
        let ExprKind::Compare(relation, left, right) = self.tree[condition].kind else {
            return self.compare_with_zero(Relation::NotEqual, condition, span);
        };
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        match (self.storage.form(self.tree[left].ty), self.tree[right].kind) {
            _ if !is_equality && self.is_unsigned(self.tree[left].ty) => {
                self.unsigned_order(relation, [left, right], span)
            }
            (_, ExprKind::Constant(Constant::Int(0))) => {
                self.compare_with_zero(relation, left, span)
            }
            (_, ExprKind::Constant(Constant::Nil)) if is_equality => {
                self.compare_with_zero(relation, left, span)
            }
            (Form::Pair(_), _) if is_equality => {
                self.value(left);
                self.value(right);
                self.emit(Helper::SamePointer.call(self.storage), span);
                let same =
                    if relation == Relation::Equal { Relation::NotEqual } else { Relation::Equal };
                StackTest::CompareWithZero(same, ValueKind::Int)
            }
            (Form::Pair(_), _) => {
                self.indexes(left, right, span);
                StackTest::Compare(relation, ValueKind::Int)
            }
            _ => {
                self.value(left);
                self.value(right);
                StackTest::Compare(relation, self.storage.kind(self.tree[left].ty))
            }
        }
    }

    fn compare_with_zero(&mut self, relation: Relation, operand: ExprId, span: Span) -> StackTest {
        let ty = self.tree[operand].ty;
        self.value(operand);
        if let Form::Pair(_) = self.storage.form(ty) {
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

    /// Pushes just the indexes of two pointers into one array.
    fn indexes(&mut self, left: ExprId, right: ExprId, span: Span) {
        for pointer in [left, right] {
            self.value(pointer);
            self.emit_all([Op::Swap, Op::Pop], span);
        }
    }

    fn target_length(&self, pointer: TypeId) -> i32 {
        self.storage.types.target(pointer).map_or(1, |target| self.storage.length(target))
    }

    /// `new` and `malloc`, giving a pointer of type `ty`.
    fn new_storage(&mut self, count: ExprId, ty: TypeId, span: Span) {
        if let Form::Pair(_) = self.storage.form(ty) {
            self.new_array(count, ty, span);
            self.emit(int(0), span);
        } else {
            // The program never steps such a pointer, so it cannot reach a second record.
            discard(self, count);
            let record = self.storage.types.target(ty).expect("`new` gives a pointer");
            self.emit_all(helpers::allocate(self.storage, record), span);
        }
    }

    /// `→ array`, for `count` values of what a pointer of type `ty` points to.
    pub fn new_array(&mut self, count: ExprId, ty: TypeId, span: Span) {
        let target = self.storage.types.target(ty).expect("`new` gives a pointer");
        self.value(count);
        self.arithmetic(BinaryOp::Multiply, self.storage.length(target), span);
        self.emit(helpers::new_array(self.storage, target), span);
    }
}
