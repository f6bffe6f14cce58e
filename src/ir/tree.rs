//! The typed tree: the program as it was written, with names resolved and types known.
//!
//! Some kinds of node are marked *as written*. The checker makes them, and `middle::lower` replaces
//! them by the simpler kinds, which are all that the routes know.
//!
//! Operands are evaluated left to right. A node is added after its children and has one parent,
//! so one pass over the arena computes any synthesized attribute.
//!
//! `Variable`, `Index`, `Deref` and `Field` are *places*. Where a value is wanted, a place is read.
//! A *condition* is any number or pointer; it holds when it is not zero.

use std::ops::Index;

use cranelift_entity::{EntityList, EntityRef, ListPool, PrimaryMap};

use super::{
    BinaryOp, BuiltIn, Constant, FieldId, FunctionId, LocalId, Operation, Relation, TextId, TypeId,
    UnaryOp, Variable,
};
use crate::base::source::Span;
use crate::base::{Bits, id};

id!(ExprId, "e");
id!(StmtId, "s");
id!(LabelId, "L");
id!(BuiltInId, "built_in");

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Variable(Variable),
    /// `array[index]`, where `array` is an array or a pointer and `index` an `Int` within the
    /// declared bounds. An index of type `Offset` counts innermost elements from the start.
    Index {
        array: ExprId,
        index: ExprId,
    },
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
    /// Short-circuit, over two conditions; gives a `Bool`.
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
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
    /// The rounds of Pascal's `for`: the body, and then, unless that round `is_last`, the `step`.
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
    /// A function that ends without one returns zero.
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
    /// As written.
    Default,
    /// As written: labels and their statement, after which Pascal's `case` ends.
    Arm(StmtId),
    /// As written: C's `break` in a `switch`.
    LeaveSwitch,
    /// As written.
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

/// The code of one function.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub exprs: PrimaryMap<ExprId, Expr>,
    pub stmts: PrimaryMap<StmtId, Stmt>,
    /// Each label's name in the source; empty for one that the compiler made.
    pub labels: PrimaryMap<LabelId, String>,
    /// The statements of the body, in order.
    pub top: Vec<StmtId>,
    pub built_ins: PrimaryMap<BuiltInId, BuiltIn>,
    contents: Contents,
    expr_lists: ListPool<ExprId>,
    stmt_lists: ListPool<StmtId>,
}

/// What a tree may have in it, so that nobody searches a long program in vain.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contents {
    pub has_new: bool,
    pub has_literals: bool,
    /// A bit for each type that some node has, by its id. All later types share the last bit.
    types: [u64; 1],
}

const LAST_BIT: usize = u64::BITS as usize - 1;

impl Tree {
    #[inline(always)]
    pub fn expr(&mut self, kind: ExprKind, ty: TypeId, span: Span) -> ExprId {
        self.contents.has_new |= matches!(kind, ExprKind::New { .. });
        self.contents.has_literals |= matches!(kind, ExprKind::Literal(_));
        self.contents.types.add(ty.index().min(LAST_BIT));
        self.exprs.push(Expr { kind, ty, span })
    }

    pub fn contents(&self) -> Contents {
        self.contents
    }

    /// The type of each node, at least once. In most programs that takes no search.
    pub fn types(&self) -> impl Iterator<Item = TypeId> {
        let early = self.contents.types.members().filter(|&bit| bit < LAST_BIT);
        let has_later = self.contents.types.has(LAST_BIT);
        let searched = if has_later { self.exprs.as_values_slice() } else { &[] };
        early.map(TypeId::new).chain(searched.iter().map(|expr| expr.ty))
    }

    pub fn has_64_bit_integers(&self) -> bool {
        [TypeId::LONG, TypeId::UNSIGNED_LONG].iter().any(|ty| self.contents.types.has(ty.index()))
    }

    #[inline]
    pub fn stmt(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.stmts.push(Stmt { kind, span })
    }

    pub fn new_label(&mut self) -> LabelId {
        self.labels.push(String::new())
    }

    pub fn call(
        &mut self,
        function: FunctionId,
        arguments: &[ExprId],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let arguments = self.list(arguments);
        self.expr(ExprKind::Call { function, arguments }, ty, span)
    }

    pub fn built_in(
        &mut self,
        built_in: BuiltIn,
        arguments: &[ExprId],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let (built_in, arguments) = (self.built_ins.push(built_in), self.list(arguments));
        self.expr(ExprKind::BuiltIn { built_in, arguments }, ty, span)
    }

    pub fn list(&mut self, exprs: &[ExprId]) -> EntityList<ExprId> {
        EntityList::from_slice(exprs, &mut self.expr_lists)
    }

    pub fn block(&mut self, statements: &[StmtId], span: Span) -> StmtId {
        let statements = EntityList::from_slice(statements, &mut self.stmt_lists);
        self.stmt(StmtKind::Block(statements), span)
    }

    pub fn arguments(&self, list: EntityList<ExprId>) -> &[ExprId] {
        list.as_slice(&self.expr_lists)
    }

    pub fn statements(&self, list: EntityList<StmtId>) -> &[StmtId] {
        list.as_slice(&self.stmt_lists)
    }

    /// What a node does and its arguments, if it is a built-in.
    pub fn as_built_in(&self, expr: ExprId) -> Option<(Operation, &[ExprId])> {
        let ExprKind::BuiltIn { built_in, arguments } = self[expr].kind else { return None };
        Some((self.built_ins[built_in].operation, self.arguments(arguments)))
    }

    /// Takes `value:width:decimals` apart. Any other expression is just a value.
    pub fn formatted(&self, expr: ExprId) -> (ExprId, Option<ExprId>, Option<ExprId>) {
        match self.as_built_in(expr) {
            Some((Operation::Formatted, parts)) => {
                (parts[0], Some(parts[1]), parts.get(2).copied())
            }
            _ => (expr, None, None),
        }
    }

    /// Marks all of it as code that nobody wrote.
    pub fn forget_spans(&mut self) {
        self.exprs.values_mut().for_each(|expr| expr.span = Span::NONE);
        self.stmts.values_mut().for_each(|stmt| stmt.span = Span::NONE);
    }
}

impl Index<ExprId> for Tree {
    type Output = Expr;

    fn index(&self, expr: ExprId) -> &Expr {
        &self.exprs[expr]
    }
}

impl Index<StmtId> for Tree {
    type Output = Stmt;

    fn index(&self, stmt: StmtId) -> &Stmt {
        &self.stmts[stmt]
    }
}
