//! The code with which a function takes a large local array from a stack of spare ones, and gives
//! it back. [`storage::spares`](crate::middle::storage::spares) chooses the arrays.
//!
//! In between, two *marks* follow the lowest and the highest element that the function has stored to,
//! and only that range is cleared. Every spare array is all zeros.
//!
//! Each thread has its own spares. A call that ends in a fault gives nothing back.

use cranelift_entity::EntityRef;

use super::function::{Home, Translator};
use super::helpers::{self, DUP, Helper, if_null, int, load};
use super::members::SpareMembers;
use crate::base::source::Span;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, StackTest, ValueKind, ValueType};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Constant, LocalId, Relation, Variable};
use crate::middle::storage::Storage;
use crate::middle::storage::spares::{MOST_SPARE, Reused};

/// A reused array, in the function that is being translated.
#[derive(Clone, Copy)]
pub struct Borrowed {
    array: Reused,
    /// This thread's stack of spares.
    spares: Variable,
    low: Variable,
    high: Variable,
}

impl Translator<'_> {
    /// Makes the locals that go with each of the function's reused arrays.
    pub fn borrow_arrays(&mut self) {
        let Some(java) = &self.members.spares else { return };
        for array in self.held.reused.clone() {
            let [spares, low, high] = [java.stack, ValueType::INT, ValueType::INT]
                .map(|ty| Variable::Local(self.new_local(String::new(), ty)));
            self.borrowed.push(Borrowed { array, spares, low, high });
        }
    }

    pub fn borrowed(&self, local: LocalId) -> Option<Borrowed> {
        Some(self.borrowed[self.borrowed.binary_search_by_key(&local, |it| it.array.local).ok()?])
    }

    /// `→ storage`, all zeros, for a local array or record.
    pub fn fresh_storage(&mut self, local: LocalId, span: Span) {
        let ty = self.function.locals[local].ty;
        let Some(borrowed @ Borrowed { array, spares, low, high }) = self.borrowed(local) else {
            return self.emit_all(helpers::allocate(self.storage, ty), span);
        };
        // In a loop, it may hold the last round's array, to which a pointer must stay good.
        if !self.held.is_addressed(local) {
            self.give_back(borrowed, span);
        }
        let length = self.storage.length(ty);
        let (lowest, highest) = if array.is_marked { (length, -1) } else { (0, length - 1) };
        self.emit_all([int(lowest), Op::Store(low), int(highest), Op::Store(high)], span);
        let [find, take] =
            [Helper::Spares, Helper::Take].map(|it| it(array.stack).call(self.storage));
        self.emit_all([find, DUP, Op::Store(spares), take], span);
    }

    /// `array index → array index`: notes that an element may change, if its array has marks.
    pub fn mark(&mut self, element: ExprId, span: Span) {
        let Some(members) = &self.members.spares else { return };
        let mut whole = element;
        while let ExprKind::Index { array, .. } = self.tree[whole].kind
            && self.storage.types.is_array(self.tree[array].ty)
        {
            whole = array;
        }
        if let ExprKind::Variable(Variable::Local(local)) = self.tree[whole].kind
            && let Some(Borrowed { array, low, high, .. }) = self.borrowed(local)
            && array.is_marked
        {
            for (mark, extreme) in [(low, members.min), (high, members.max)] {
                self.emit_all([DUP, Op::Load(mark), Op::Invoke(extreme), Op::Store(mark)], span);
            }
        }
    }

    pub fn give_all_back(&mut self, span: Span) {
        self.borrowed.clone().into_iter().for_each(|borrowed| self.give_back(borrowed, span));
    }

    fn give_back(&mut self, borrowed: Borrowed, span: Span) {
        let Borrowed { array, spares, low, high } = borrowed;
        let (Home::Local(home, _) | Home::Cell(home)) = self.home(array.local);
        self.emit_all([spares, Variable::Local(home), low, high].map(Op::Load), span);
        self.emit(Helper::GiveBack(array.stack).call(self.storage), span);
    }
}

/// `→ stack`, of this thread's spares.
pub fn spares(storage: &Storage, java: &SpareMembers, number: usize) -> PostfixFunction {
    let per_thread = Op::Load(storage.spares(number));
    let mut code = PostfixFunction::new("spares", Linkage::Support, Some(java.stack));
    let is_new = code.emit([per_thread, Op::Invoke(java.get), DUP, if_null(Relation::Equal)]);
    code.emit([Op::Cast(java.stack), Op::Return]);
    code.land(is_new);
    code.emit([Op::Pop, Op::Invoke(java.new_stack), DUP, per_thread, Op::Swap]);
    code.emit([Op::Invoke(java.set), Op::Cast(java.stack), Op::Return]);
    code
}

/// `stack → array`
pub fn take(storage: &Storage, java: &SpareMembers, number: usize) -> PostfixFunction {
    let ty = storage.plan.spares[number];
    let mut code = PostfixFunction::new("take", Linkage::Support, Some(storage.array_of(ty)));
    let stack = load(code.parameter(java.stack).index());
    let is_empty = code.emit([stack, Op::Invoke(java.pop), DUP, if_null(Relation::Equal)]);
    code.emit([Op::Cast(storage.array_of(ty)), Op::Return]);
    code.land(is_empty);
    code.emit([Op::Pop].into_iter().chain(helpers::allocate(storage, ty)).chain([Op::Return]));
    code
}

/// `stack array low high →`. The array is null if its declaration was not reached.
pub fn give_back(storage: &Storage, java: &SpareMembers, number: usize) -> PostfixFunction {
    let (ty, element) = (storage.plan.spares[number], storage.element(storage.plan.spares[number]));
    let mut code = PostfixFunction::new("give_back", Linkage::Support, None);
    let [stack, array, low, high] = [java.stack, element.array(), ValueType::INT, ValueType::INT]
        .map(|ty| code.parameter(ty).index());
    let is_null = code.emit([load(array), if_null(Relation::Equal)]);
    let most = int(MOST_SPARE as i32 / storage.length(ty));
    let is_full =
        code.emit([load(stack), Op::Invoke(java.size), most, if_ints(Relation::GreaterOrEqual)]);

    let innermost = storage.types.flatten(ty).0;
    let clear = match storage.types.record(innermost) {
        Some(record) => {
            let zeros = Variable::Local(code.unnamed_local(element));
            code.emit(helpers::allocate(storage, innermost).chain([Op::Store(zeros)]));
            let copy = Helper::CopyRecord(record).call(storage);
            vec![Op::LoadElement(element), Op::Load(zeros), copy, Op::Pop]
        }
        None => vec![zero(element), Op::StoreElement(element)],
    };
    let again = code.here();
    let is_clear = code.emit([load(low), load(high), if_ints(Relation::Greater)]);
    code.emit([load(array), load(low)].into_iter().chain(clear));
    code.emit([Op::Increment(LocalId::new(low), 1), Op::Goto(again)]);
    code.land(is_clear);
    code.emit([load(stack), load(array), Op::Invoke(java.push)]);
    [is_null, is_full].into_iter().for_each(|jump| code.land(jump));
    code.emit([Op::Return]);
    code
}

fn zero(ty: ValueType) -> Op {
    match ty.kind() {
        ValueKind::Int => int(0),
        ValueKind::Long => Op::Push(Constant::Long(0)),
        ValueKind::Float => Op::Push(Constant::Float(0.0)),
        ValueKind::Double => Op::Push(Constant::Double(0.0)),
        ValueKind::Reference => Op::Null(ty),
    }
}

fn if_ints(relation: Relation) -> Op {
    helpers::jump(StackTest::Compare(relation, ValueKind::Int))
}
