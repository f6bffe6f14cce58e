//! The typed tree: the program as it was written, with names resolved and types known.
//!
//! This file has the kinds of node. All the nodes of a function lie in its [`Tree`], and a node
//! names a child by its index there. So `i < n` is three nodes: `e0` is `Variable(i)`, `e1` is
//! `Variable(n)`, and `e2` is `Compare(Less, e0, e1)`. A node is added after its children and has
//! one parent, so one pass from first to last computes any synthesized attribute.
//!
//! Some kinds are marked *as written*. The checker makes them, and `middle::lower` replaces them by
//! the simpler kinds before any code is generated. You can skip them on a first reading.
//!
//! Operands are evaluated left to right. `Variable`, `Index`, `Deref` and `Field` are *places*, or
//! l-values. Where a value is wanted, a place is read. A *condition* is any number or pointer, and
//! it holds when it is not zero.

mod arena;

pub use arena::Tree;
use cranelift_entity::EntityList;

use super::{
    BinaryOp, Constant, FieldId, FunctionId, LocalId, Relation, TextId, TypeId, UnaryOp, Variable,
};
use crate::base::id;
use crate::base::source::Span;

// Each of these is an index with a type of its own, so that two kinds cannot be confused.
id!(ExprId, "e");
id!(StmtId, "s");
id!(LabelId, "L");
id!(BuiltInId, "built_in");

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    /// Where it stands in the source.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Variable(Variable),
    /// `array[index]`, where `array` is an array or a pointer. An `Int` index is a subscript as the
    /// source writes it. An `Offset` comes from three-address code, and counts from the first
    /// element as if the array had one dimension.
    Index {
        array: ExprId,
        index: ExprId,
    },
    /// `*p`, or Pascal's `p^`.
    Deref(ExprId),
    /// `record` has a record type: `p->f` is a `Field` of a `Deref`.
    Field {
        record: ExprId,
        field: FieldId,
    },
    /// The address of a place. An array decays to the address of itself with the element's
    /// pointer type, and `p + i` is `&p[i]`.
    AddressOf(ExprId),
    /// How many elements the first pointer lies beyond the second, as an `Int`.
    Distance(ExprId, ExprId),
    Unary(UnaryOp, ExprId),
    /// Both operands have the node's type, `Int` or wider; a shift's count is an `Int`.
    /// `And`, `Or` and `Xor` also take `Bool`s, and an `Int` times an `Offset` is an `Offset`.
    Binary(BinaryOp, ExprId, ExprId),
    /// Converts to the node's type: a number to a number other than `Bool`, anything to `Void`, or
    /// a pointer to one that has the same innermost element, or to or from `void *`.
    Convert(ExprId),
    /// Compares two numbers or two pointers of one type, and gives a `Bool`.
    Compare(Relation, ExprId, ExprId),
    /// `&&`, which evaluates its second condition only if the first holds. It gives a `Bool`.
    And(ExprId, ExprId),
    /// `||`, which evaluates its second condition only if the first fails.
    Or(ExprId, ExprId),
    /// `condition ? then : otherwise`
    Conditional {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// Stores a value of the target's type, and gives that value. An aggregate is copied.
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// `+=`, `++` and their like: the target is located once. The first thing that `value`
    /// evaluates is `Current`.
    Update {
        target: ExprId,
        value: ExprId,
        gives_old: bool,
    },
    /// What the target of the enclosing `Update` holds.
    Current,
    /// C's comma: the first for its effects, then the second.
    Sequence(ExprId, ExprId),
    /// Arguments have their parameters' types. Aggregates are passed and returned by value.
    Call {
        function: FunctionId,
        arguments: EntityList<ExprId>,
    },
    /// A pointer to `count` (an `Int`) fresh zeroed values of what the node's type points to.
    New {
        count: ExprId,
    },
    /// As written: a string literal, as an array or a string of the node's type.
    Literal(TextId),
    /// As written: the record that a `With` has opened. It names that statement's `record`, which
    /// is no child of this node.
    Opened(ExprId),
    /// As written: a call such as `writeln(x)`.
    BuiltIn {
        built_in: BuiltInId,
        arguments: EntityList<ExprId>,
    },
}

impl ExprKind {
    pub fn is_place(self) -> bool {
        use ExprKind::*;
        matches!(self, Variable(_) | Index { .. } | Deref(_) | Field { .. })
    }

    /// Whether the value is worked out by jumping.
    pub fn is_boolean_operator(self) -> bool {
        use ExprKind::*;
        matches!(self, Compare(..) | And(..) | Or(..) | Unary(UnaryOp::Not, _))
    }
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Expr(ExprId),
    /// Gives a local array or record fresh zeroed storage. Once the tree is lowered, one runs on
    /// every path to a use. Other locals need none: they are zero when the function starts.
    Declare(LocalId),
    Block(EntityList<StmtId>),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    While {
        condition: ExprId,
        body: StmtId,
    },
    /// C's `for`. `continue` goes to the `step`.
    For {
        start: StmtId,
        condition: ExprId,
        step: Option<ExprId>,
        body: StmtId,
    },
    DoWhile {
        body: StmtId,
        condition: ExprId,
    },
    Repeat {
        body: StmtId,
        until: ExprId,
    },
    /// What Pascal's `for` is lowered to. It runs the body, stops if `is_last` holds, and otherwise
    /// runs the `step` and starts again.
    Count {
        body: StmtId,
        is_last: ExprId,
        step: ExprId,
    },
    /// Leaves the innermost loop.
    Break,
    Continue,
    /// A many-way `goto` on an `Int`.
    JumpTable {
        value: ExprId,
        table: Box<Cases<LabelId>>,
    },
    Label(LabelId),
    Goto(LabelId),
    /// A function that ends without a `Return` returns zero.
    Return(Option<ExprId>),
    /// As written: Pascal's `for`.
    ForTo {
        variable: ExprId,
        first: ExprId,
        last: ExprId,
        is_down: bool,
        body: StmtId,
    },
    /// As written: C's `switch`, or Pascal's `case`. The body holds its labels.
    Switch {
        value: ExprId,
        body: StmtId,
    },
    /// As written: the label of the constants from `low` to `high`, or of `low` alone.
    Case {
        low: ExprId,
        high: Option<ExprId>,
    },
    /// As written: the label `default`, or the `else` of Pascal's `case`.
    Default,
    /// As written: labels and their statement, after which Pascal's `case` ends.
    Arm(StmtId),
    /// As written: C's `break` in a `switch`.
    LeaveSwitch,
    /// As written: Pascal's `with`.
    With {
        record: ExprId,
        body: StmtId,
    },
    /// As written: a local array or record with starting values, as an `Assign` to each part.
    Initialize {
        local: LocalId,
        parts: EntityList<ExprId>,
    },
    /// As written: an expression that is a whole fragment, and whose value is printed.
    LoneExpression(ExprId),
}

/// Where a many-way jump goes. The values are distinct, in any order.
#[derive(Clone, Debug, PartialEq)]
pub struct Cases<Target> {
    pub cases: Vec<(i32, Target)>,
    pub default: Target,
}

impl<Target: Copy> Cases<Target> {
    pub fn targets(&self) -> impl Iterator<Item = Target> {
        self.cases.iter().map(|&(_, target)| target).chain([self.default])
    }

    pub fn map<Other>(&self, mut map: impl FnMut(Target) -> Other) -> Cases<Other> {
        let cases = self.cases.iter().map(|&(value, target)| (value, map(target))).collect();
        Cases { cases, default: map(self.default) }
    }
}
