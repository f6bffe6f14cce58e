//! Symbolic values. Arithmetic gets the optimiser's value numbers, so two terms that have one number
//! are equal for every input. All else that a program can name is a [`Symbol`], numbered alike.

use rustc_hash::FxHashMap;

use super::facts::Comparison;
use super::sums::Sums;
use crate::base::recurse;
use crate::ir::{BinaryOp, Constant, Scalar, TypeId, Types, UnaryOp, fold};
use crate::middle::tac::dag::DagOperator;
use crate::middle::tac::numbers::{NO_VALUE, Numbers, ValueId};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// What a variable holds at the start.
    Input(String),
    Text(Vec<u8>),
    /// A number that is cut down to a type narrower than `int`.
    Narrowed(Scalar, ValueId),
    /// What a function with no effects gives.
    Applied(String, Vec<ValueId>),

    // The places in memory.
    Variable(String),
    Element(ValueId, ValueId),
    Field(ValueId, String),
    /// What a pointer points to, of which nothing more is known.
    Target(ValueId),

    Address(ValueId),
    /// The state of memory after a store. The first state is `NO_VALUE`.
    Stored {
        memory: ValueId,
        place: ValueId,
        value: ValueId,
    },
    Loaded {
        memory: ValueId,
        place: ValueId,
    },

    /// A call that has effects, with the one `before` it and all that it can read.
    Call {
        callee: Callee,
        before: ValueId,
        reads: Vec<ValueId>,
    },
    /// What such a call gives, or leaves in the global of some name.
    After(ValueId, Option<String>),
    Test(Comparison),
}

/// What a call runs, in terms that two programs have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Callee {
    pub name: String,
    pub kind: CalleeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CalleeKind {
    /// Its result depends on its arguments alone.
    Pure,
    ReadsInput,
    /// It sees no variables but those that it is given, as does a function that is not defined.
    Outside,
    /// It may read and change any global, as may a placeholder.
    Inside,
}

pub struct Terms<'a> {
    pub numbers: Numbers<'a>,
    sums: Sums,
    by_symbol: FxHashMap<(Symbol, TypeId), ValueId>,
    symbols: FxHashMap<ValueId, Symbol>,
}

/// The type of the terms for values of type `ty`: an `int` or wider, or none for what is no number.
pub fn term_type(ty: TypeId, types: &Types) -> TypeId {
    types.scalar(ty).map_or(TypeId::VOID, |scalar| scalar.promoted().id())
}

impl<'a> Terms<'a> {
    pub fn new(types: &'a Types) -> Terms<'a> {
        let (sums, by_symbol, symbols) = Default::default();
        Terms { numbers: Numbers::with_capacity(256, types), sums, by_symbol, symbols }
    }

    pub fn typed(&mut self, symbol: Symbol, ty: TypeId) -> ValueId {
        *self.by_symbol.entry((symbol, ty)).or_insert_with_key(|(symbol, _)| {
            let value = self.numbers.unknown(ty);
            self.symbols.insert(value, symbol.clone());
            value
        })
    }

    /// The term for a symbol that is no number.
    pub fn of(&mut self, symbol: Symbol) -> ValueId {
        self.typed(symbol, TypeId::VOID)
    }

    pub fn symbol(&self, value: ValueId) -> Option<&Symbol> {
        self.symbols.get(&value)
    }

    pub fn scalar(&self, value: ValueId) -> Option<Scalar> {
        self.numbers.types.scalar(self.numbers.type_of(value))
    }

    pub fn int(&mut self, value: i32) -> ValueId {
        self.numbers.of_constant(Constant::Int(value), TypeId::INT)
    }

    /// The 0, or the `nil`, that a value is compared with when it is a condition.
    pub fn zero_like(&mut self, value: ValueId) -> ValueId {
        self.numbers.of_constant(Constant::zero(self.scalar(value)), self.numbers.type_of(value))
    }

    pub fn integer(&self, value: ValueId) -> Option<i128> {
        fold::value(self.numbers.constant(value)?, self.scalar(value)?)
    }

    pub fn binary(&mut self, op: BinaryOp, ty: Scalar, left: ValueId, right: ValueId) -> ValueId {
        let constants = self.numbers.constant(left).zip(self.numbers.constant(right));
        if let Some(folded) = constants.and_then(|(left, right)| fold::binary(op, left, right, ty))
        {
            return self.numbers.of_constant(folded, ty.id());
        }
        // No program of ours can tell one NaN from another, so reals commute too.
        let is_swapped = matches!(op, BinaryOp::Add | BinaryOp::Multiply) && left > right;
        let (first, second) = if is_swapped { (right, left) } else { (left, right) };
        let value = self.numbers.computed(DagOperator::Binary(op), ty.id(), first, second);
        match ty.is_real() {
            true => value,
            false => self.sums.canonical(value, op, [left, right], ty, &mut self.numbers),
        }
    }

    pub fn unary(&mut self, op: UnaryOp, ty: Scalar, operand: ValueId) -> ValueId {
        if let Some(folded) = self.numbers.constant(operand).and_then(|it| fold::unary(op, it)) {
            self.numbers.of_constant(folded, ty.id())
        } else if op == UnaryOp::Negate && !ty.is_real() {
            let zero = self.zero_like(operand);
            self.binary(BinaryOp::Subtract, ty, zero, operand)
        } else {
            self.numbers.computed(DagOperator::Unary(op), ty.id(), operand, NO_VALUE)
        }
    }

    pub fn convert(&mut self, operand: ValueId, from: Scalar, to: Scalar) -> ValueId {
        let (types, ty) = (self.numbers.types, to.promoted().id());
        let constant = self.numbers.constant(operand);
        if let Some(folded) = constant.and_then(|it| fold::convert(it, from.id(), to.id(), types)) {
            self.numbers.of_constant(folded, ty)
        } else if from == to || to.includes(from) && to.promoted() == from.promoted() {
            operand
        } else if to.promoted() != to {
            self.typed(Symbol::Narrowed(to, operand), ty)
        } else {
            self.numbers.computed(DagOperator::Convert, ty, operand, NO_VALUE)
        }
    }

    /// An offset in bytes as a number of elements, if each of its terms is a multiple of the width.
    /// That is exact for any element that an array has.
    pub fn in_elements(&mut self, bytes: ValueId, width: ValueId) -> Option<ValueId> {
        let (width, mut elements) = (self.integer(width)? as i64, self.int(0));
        for (factors, coefficient) in self.sums.sum(bytes, &self.numbers) {
            let scale = self.int((coefficient % width == 0).then_some(coefficient / width)? as i32);
            let times =
                |product, factor| self.binary(BinaryOp::Multiply, Scalar::Int, product, factor);
            let product = factors.into_iter().fold(scale, times);
            elements = self.binary(BinaryOp::Add, Scalar::Int, elements, product);
        }
        Some(elements)
    }

    /// Whether two places are certain not to overlap.
    fn are_apart(&self, one: ValueId, other: ValueId) -> bool {
        let (one, other) = (self.way_to(one), self.way_to(other));
        let is_known = |way: &[&Symbol]| matches!(way.first(), Some(Symbol::Variable(_)));
        if one.first() != other.first() {
            return is_known(&one) && is_known(&other);
        }
        one.iter().zip(&other).any(|steps| match steps {
            (Symbol::Field(_, one), Symbol::Field(_, other)) => one != other,
            (&&Symbol::Element(_, one), &&Symbol::Element(_, other)) => {
                self.sums.differ(one, other, &self.numbers)
            }
            _ => false,
        })
    }

    /// The places that hold a place, from its variable or its pointer's target down to itself.
    pub fn way_to(&self, place: ValueId) -> Vec<&Symbol> {
        let outer = |symbol: &&Symbol| match **symbol {
            Symbol::Element(whole, _) | Symbol::Field(whole, _) => self.symbol(whole),
            _ => None,
        };
        let mut way: Vec<_> = std::iter::successors(self.symbol(place), outer).collect();
        way.reverse();
        way
    }

    /// Stores to places that lie apart are put in one order, so that their own does not matter.
    pub fn store(&mut self, mut memory: ValueId, place: ValueId, value: ValueId) -> ValueId {
        if let Some(&Symbol::Stored { memory: before, place: last, value: held }) =
            self.symbol(memory)
        {
            if last == place {
                memory = before;
            } else if last > place && self.are_apart(last, place) {
                let memory = recurse(|| self.store(before, place, value));
                return self.of(Symbol::Stored { memory, place: last, value: held });
            }
        }
        self.of(Symbol::Stored { memory, place, value })
    }

    pub fn load(&mut self, mut memory: ValueId, place: ValueId, ty: TypeId) -> ValueId {
        while let Some(&Symbol::Stored { memory: before, place: last, value }) = self.symbol(memory)
        {
            if last == place && self.numbers.type_of(value) == ty {
                return value;
            } else if !self.are_apart(last, place) {
                break;
            }
            memory = before;
        }
        self.typed(Symbol::Loaded { memory, place }, ty)
    }

    /// A state of memory without the stores into the variables that do not `matter`.
    pub fn only_where(&mut self, memory: ValueId, matters: &dyn Fn(&str) -> bool) -> ValueId {
        let Some(&Symbol::Stored { memory: before, place, value }) = self.symbol(memory) else {
            return memory;
        };
        let before = recurse(|| self.only_where(before, matters));
        match self.way_to(place).first() {
            Some(Symbol::Variable(name)) if !matters(name) => before,
            _ => self.store(before, place, value),
        }
    }
}
