//! Quadruples. They are typed as the tree is: an instruction converts nothing on the side.

use crate::backpatch::Position;
use crate::program::tree::Cases;
use crate::program::{
    BinaryOp, Constant, FieldId, FunctionId, LocalId, Relation, TypeId, UnaryOp, Variable,
};
use crate::source::Span;

/// One instruction, with the source text that it comes from.
#[derive(Clone, Debug)]
pub struct Quad {
    pub instr: Instr,
    pub span: Span,
}

/// A jump goes to the position of a quadruple. The position after the last one ends the function.
#[derive(Clone, Debug, PartialEq)]
pub enum Instr {
    /// `x = y op z`
    Binary {
        result: Variable,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    },
    /// `x = op y`
    Unary {
        result: Variable,
        op: UnaryOp,
        operand: Operand,
    },
    /// `x = inttoreal y`, and every other conversion, to the type of `x`. From an `Int` to an
    /// `Offset` it keeps the number: the `Int` already counts elements.
    Convert {
        result: Variable,
        operand: Operand,
    },
    /// `x = y < z`, as 0 or 1. Only three-address text has it; source programs jump.
    Compare {
        result: Variable,
        relation: Relation,
        left: Operand,
        right: Operand,
    },
    /// `x = p - q`, in elements.
    Distance {
        result: Variable,
        left: Operand,
        right: Operand,
    },
    /// `x = y`. An aggregate is copied.
    Copy {
        result: Variable,
        value: Operand,
    },
    /// `x = y[i]`, `x = *y`, `x = y.f`
    Load {
        result: Variable,
        from: Location,
    },
    /// `x[i] = y`, `*x = y`, `x.f = y`
    Store {
        to: Location,
        value: Operand,
    },
    /// `x = &y`
    AddressOfVariable {
        result: Variable,
        of: Variable,
    },
    /// `x = &y[i]`, `x = &y.f`. It may fault, as a load does.
    Address {
        result: Variable,
        of: Location,
    },
    /// `x = new n`: `n` values of what `x` points to.
    New {
        result: Variable,
        count: Operand,
    },
    /// Gives a local array or record fresh zeroed storage.
    Declare(LocalId),
    /// `goto L`
    Goto(Position),
    /// `if test goto L`, or `ifFalse test goto L` when `sense` is false.
    If {
        test: Test,
        sense: bool,
        target: Position,
    },
    Switch {
        value: Operand,
        table: Box<Cases<Position>>,
    },
    /// A call's `param`s stand directly before it, in order. Only the first is ever jumped to.
    Param(Operand),
    /// `call p, n` and `y = call p, n`
    Call {
        result: Option<Variable>,
        function: FunctionId,
        arguments: u32,
    },
    Return(Option<Operand>),
}

/// The textbook's *address*: a name, a temporary or a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Variable(Variable),
    Constant(Constant, TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    NotZero(Operand),
    Compare(Relation, Operand, Operand),
}

/// A place in memory. It has the type of the value loaded from it or stored to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    /// `base[offset]`: an array variable or a pointer, and an `Offset`.
    Indexed { base: Operand, offset: Operand },
    /// `*pointer`
    Indirect(Operand),
    /// `base.field` of a record variable, or `base->field` of a pointer.
    Field { base: Operand, field: FieldId },
}
