//! Loads and stores of the pointers that [`storage::split`](crate::middle::storage::split) keeps
//! without a box.

use cranelift_entity::EntityRef;

use super::function::Translator;
use super::helpers::{self, DUP, load};
use crate::base::source::Span;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, StackTest, ValueKind, ValueType};
use crate::ir::{Relation, Variable};
use crate::middle::storage::reference;
use crate::middle::storage::split::Split;

impl Split {
    /// `array index →`, with the record beneath them for a field.
    ///
    /// Storing a reference makes work for the garbage collector, so the array is stored only if it
    /// differs. It does not when a pointer is stepped.
    pub fn store(self) -> PostfixFunction {
        let mut code = PostfixFunction::new("store", Linkage::Support, None);
        let (record, [load_array, store_array, store_index]) = match self {
            Split::Global { array, index, .. } => {
                let [array, index] = [array, index].map(Variable::Global);
                (None, [Op::Load(array), Op::Store(array), Op::Store(index)])
            }
            Split::Field { class, array, index, .. } => (
                Some(load(code.parameter(reference(class)).index())),
                [
                    Op::LoadField(class, array),
                    Op::StoreField(class, array),
                    Op::StoreField(class, index),
                ],
            ),
        };
        let [array, index] =
            [self.array_type(), ValueType::INT].map(|ty| load(code.parameter(ty).index()));
        let if_same = helpers::jump(StackTest::Compare(Relation::Equal, ValueKind::Reference));
        code.emit(record.into_iter().chain([index, store_index]));
        let is_same = code.emit(record.into_iter().chain([load_array, array, if_same]));
        code.emit(record.into_iter().chain([array, store_array]));
        code.land(is_same);
        code.emit([Op::Return]);
        code
    }
}

impl Translator<'_> {
    /// `→ array index` for a global, and `record → array index` for a field.
    pub fn load_split(&mut self, split: Split, span: Span) {
        match split {
            Split::Global { array, index, .. } => {
                self.emit_all([array, index].map(|it| Op::Load(Variable::Global(it))), span)
            }
            Split::Field { class, array, index, .. } => self.emit_all(
                [DUP, Op::LoadField(class, array), Op::Swap, Op::LoadField(class, index)],
                span,
            ),
        }
    }
}
