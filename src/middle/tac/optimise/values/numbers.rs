//! The value numbers themselves: an operator on the same numbers gives the same number again.
//!
//! They know nothing of variables or of the flow of control. The optimiser's table adds that for one
//! function, and the marker uses them to show that two programs compute the same.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::linear::Linear;
use crate::base::id;
use crate::ir::{BinaryOp, Constant, TypeId, Types, Variable};
use crate::middle::tac::dag::{DagOperator, Literal, LocationKind};

id!(ValueId, "value");

/// Stands for an operand that an instruction does not have.
pub const NO_VALUE: ValueId = ValueId(0);

/// What is known about a value. Two values with the same key and type are one, unless unknown.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Unknown,
    Constant(Literal),
    Linear(Linear),
    Computed(DagOperator, ValueId, ValueId),
    /// The address of a place, as a pointer of this type.
    Pointer(TypeId, ValueId),
    // Places are numbered too.
    Variable(Variable),
    /// With its base, and its offset or else the base again.
    Place(LocationKind, ValueId, ValueId),
    /// The word of the course IR's memory at an address.
    Word(ValueId),
}

pub struct Numbers<'a> {
    pub types: &'a Types,
    values: PrimaryMap<ValueId, (Key, TypeId)>,
    numbers: FxHashMap<(Key, TypeId), ValueId>,
}

impl<'a> Numbers<'a> {
    pub fn with_capacity(room: usize, types: &'a Types) -> Numbers<'a> {
        let mut values = PrimaryMap::with_capacity(room);
        values.push((Key::Unknown, TypeId::VOID));
        Numbers {
            types,
            values,
            numbers: FxHashMap::with_capacity_and_hasher(room, Default::default()),
        }
    }

    pub fn key(&self, value: ValueId) -> Key {
        self.values[value].0
    }

    pub fn type_of(&self, value: ValueId) -> TypeId {
        self.values[value].1
    }

    pub fn constant(&self, value: ValueId) -> Option<Constant> {
        if let Key::Constant(Literal(constant)) = self.key(value) { Some(constant) } else { None }
    }

    /// A value that differs from all others.
    pub fn unknown(&mut self, ty: TypeId) -> ValueId {
        self.add(Key::Unknown, ty)
    }

    /// A new number, even if another has this key.
    pub(super) fn add(&mut self, key: Key, ty: TypeId) -> ValueId {
        self.values.push((key, ty))
    }

    pub fn number(&mut self, key: Key, ty: TypeId) -> ValueId {
        *self.numbers.entry((key, ty)).or_insert_with(|| self.values.push((key, ty)))
    }

    pub fn find(&self, key: Key, ty: TypeId) -> Option<ValueId> {
        self.numbers.get(&(key, ty)).copied()
    }

    pub fn of_constant(&mut self, constant: Constant, ty: TypeId) -> ValueId {
        self.number(Key::Constant(Literal(constant)), ty)
    }

    /// The value of `left operator right`, which has the type `ty`.
    pub fn computed(
        &mut self,
        operator: DagOperator,
        ty: TypeId,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        if let Some(value) = self.by_algebra(operator, ty, left, right) {
            return value;
        }
        // On reals, the order decides which of two NaNs comes out.
        let is_real = self.types.scalar(ty).is_some_and(|it| it.is_real());
        let is_swapped = commutes(operator) && !is_real && left > right;
        let (left, right) = if is_swapped { (right, left) } else { (left, right) };
        self.number(Key::Computed(operator, left, right), ty)
    }
}

fn commutes(operator: DagOperator) -> bool {
    use BinaryOp::{Add, And, Multiply, Or, Xor};
    matches!(operator, DagOperator::Binary(Add | Multiply | And | Or | Xor))
}
