//! Postfix instructions and the types of their values.

use super::{DataId, MemberId, SwitchId};
use crate::base::id;
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::{BinaryOp, Constant, FunctionId, LocalId, Relation, Variable};

id!(ClassId, "class");

/// What an array holds in the end, or a value is when it is no array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Boolean,
    Byte,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Class(ClassId),
}

/// The type of a variable, a field or an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueType {
    pub base: Base,
    /// 0 for what is no array.
    pub dimensions: u8,
}

/// The kinds of value that the stack tells apart. Whatever is narrower than an int is an `Int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueKind {
    Int,
    Long,
    Float,
    Double,
    Reference,
}

impl ValueType {
    pub const INT: ValueType = ValueType::of(Base::Int);

    pub const fn of(base: Base) -> ValueType {
        ValueType { base, dimensions: 0 }
    }

    pub const fn array(self) -> ValueType {
        ValueType { base: self.base, dimensions: self.dimensions + 1 }
    }

    pub fn element(self) -> Option<ValueType> {
        Some(ValueType { base: self.base, dimensions: self.dimensions.checked_sub(1)? })
    }

    #[inline]
    pub fn kind(self) -> ValueKind {
        match self.base {
            _ if self.dimensions > 0 => ValueKind::Reference,
            Base::Boolean | Base::Byte | Base::Char | Base::Short | Base::Int => ValueKind::Int,
            Base::Long => ValueKind::Long,
            Base::Float => ValueKind::Float,
            Base::Double => ValueKind::Double,
            Base::Class(_) => ValueKind::Reference,
        }
    }
}

/// One operation, with the source text that it comes from.
#[derive(Clone, Copy, Debug)]
pub struct PostfixInstr {
    pub op: Op,
    pub span: Span,
}

/// Stack effects are written `before → after`, with the top on the right.
///
/// A reference may stand where its own type or `java/lang/Object` is wanted, or one of the module's
/// `supertypes`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// `→ value`. Never `Constant::Nil`, which has no type: that is `Null`.
    Push(Constant),
    /// `→ null`
    Null(ValueType),
    /// `→ value`
    Load(Variable),
    /// Names the target of an assignment ahead of its value, as postfix notation does. It does
    /// nothing, and takes no bytecode.
    Lvalue(Variable),
    /// `value →`
    Store(Variable),
    /// Adds to an int local.
    Increment(LocalId, i32),
    /// `value → -value`
    Negate(ValueKind),
    /// `left right → result`
    Binary(BinaryOp, ValueKind),
    /// `value → value` as another type of number, `Byte`, `Char` and `Short` included.
    Convert(ValueKind, Base),
    /// `reference → reference` of this type, or a fault.
    Cast(ValueType),
    /// `length → array` of these elements.
    NewArray(ValueType),
    /// `array → array`, a fresh one, with these elements stored into it.
    Fill(DataId),
    /// `array → length`
    Length,
    /// `array index → element`, of this type.
    LoadElement(ValueType),
    /// `array index element →`
    StoreElement(ValueType),
    /// `→ record`
    New(ClassId),
    /// `record → value` of the field at this position.
    LoadField(ClassId, u32),
    /// `record value →`
    StoreField(ClassId, u32),
    /// `arguments → result`, if there is one.
    Call(FunctionId),
    /// `arguments → result`, if there is one.
    Invoke(MemberId),
    /// Copies the top `count` values and puts the copy beneath `under` more. Each of the two
    /// groups is at most two values, or one long or double.
    Dup {
        count: u8,
        under: u8,
    },
    /// `a b → b a`, where neither is a long or a double.
    Swap,
    /// `value →`
    Pop,
    Goto(Position),
    /// Pops the operands of `test`, and jumps if its outcome equals `sense`.
    If {
        test: StackTest,
        sense: bool,
        target: Position,
    },
    /// `int →`
    Switch(SwitchId),
    /// `result →`, if the function has one.
    Return,
    /// `exception →`
    Throw,
    /// Stands at the head of a function for the handler of this number, and takes no bytecode. To
    /// the analyses it is a jump that may be taken, so the handler counts on no store after it.
    Guard(u32),
    /// `→ exception`. A handler starts with it.
    Caught(ValueType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackTest {
    /// `left right →`. References are only equal or not.
    Compare(Relation, ValueKind),
    /// `value →`: an int against 0, or a reference against null.
    CompareWithZero(Relation, ValueKind),
}
