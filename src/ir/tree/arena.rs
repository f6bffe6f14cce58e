//! Holds the nodes of one function's tree, and adds new ones.

use std::ops::Index;

use cranelift_entity::{EntityList, EntityRef, ListPool, PrimaryMap};

use super::{BuiltInId, Expr, ExprId, ExprKind, LabelId, Stmt, StmtId, StmtKind};
use crate::base::Bits;
use crate::base::source::Span;
use crate::ir::{BuiltIn, FunctionId, Operation, TypeId};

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
