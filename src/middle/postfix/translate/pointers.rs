//! Compares, subtracts and allocates pointers. The JVM has no addresses, so most pointers are a
//! *pair* on its stack: an array, and above it an index.

use super::function::Translator;
use super::helpers::{self, Helper, int};
use crate::base::source::Span;
use crate::ir::postfix::{Op, StackTest, ValueKind};
use crate::ir::tree::ExprId;
use crate::ir::{BinaryOp, Relation, TypeId};
use crate::middle::backpatch::discard;
use crate::middle::storage::Form;

impl Translator<'_> {
    pub fn is_pair(&self, ty: TypeId) -> bool {
        matches!(self.storage.form(ty), Form::Pair(_))
    }

    /// Pushes what a comparison of two pairs needs, and gives the test to make of it.
    pub fn compare_pairs(
        &mut self,
        relation: Relation,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> StackTest {
        // The helper gives a truth value, so the pointers are equal if that is not zero.
        let test_of_helper = match relation {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            order => {
                self.indexes(left, right, span);
                return StackTest::Compare(order, ValueKind::Int);
            }
        };
        self.value(left);
        self.value(right);
        self.emit(Helper::SamePointer.call(self.storage), span);
        StackTest::CompareWithZero(test_of_helper, ValueKind::Int)
    }

    /// `left - right`, in elements.
    pub fn distance(&mut self, left: ExprId, right: ExprId, span: Span) {
        self.indexes(left, right, span);
        self.emit(Op::Binary(BinaryOp::Subtract, ValueKind::Int), span);
        self.arithmetic(BinaryOp::Divide, self.target_length(self.tree[left].ty), span);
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
    pub fn new_storage(&mut self, count: ExprId, ty: TypeId, span: Span) {
        if self.is_pair(ty) {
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
