//! Walks over the typed tree: visiting the parts of a node, and copying a tree.

use std::mem::{replace, take};

use cranelift_entity::{EntityList, EntityRef};

use super::Tree;
use super::tree::{Expr, ExprId, ExprKind, StmtId, StmtKind};
use crate::base::recurse;

/// A child of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Expr(ExprId),
    Stmt(StmtId),
}

struct Postorder<'a> {
    tree: &'a Tree,
    order: Vec<ExprId>,
    is_seen: Vec<bool>,
}

impl Postorder<'_> {
    fn statement(&mut self, stmt: StmtId) {
        self.tree.for_each_part(stmt, |part| match part {
            Part::Stmt(inner) => recurse(|| self.statement(inner)),
            Part::Expr(expr) => self.expression(expr),
        });
    }

    #[inline]
    fn expression(&mut self, expr: ExprId) {
        if !replace(&mut self.is_seen[expr.index()], true) {
            if !self.tree[expr].kind.is_atom() {
                self.operands(expr);
            }
            self.order.push(expr);
        }
    }

    #[inline(never)]
    fn operands(&mut self, expr: ExprId) {
        recurse(|| self.tree.for_each_operand(expr, |operand| self.expression(operand)));
    }
}

impl ExprKind {
    /// Half of all nodes are a constant or a variable, so walks take a short cut for those.
    #[inline]
    fn is_atom(&self) -> bool {
        matches!(self, ExprKind::Constant(_) | ExprKind::Variable(_))
    }

    /// Visits the operands that the node holds itself, which the arguments of a call are not.
    #[inline]
    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut ExprId)) {
        use ExprKind::*;
        match self {
            Constant(_) | Variable(_) | Current | Literal(_) | Opened(_) => {}
            Call { .. } | BuiltIn { .. } => {}
            Deref(only)
            | Field { record: only, .. }
            | AddressOf(only)
            | Unary(_, only)
            | Convert(only)
            | New { count: only } => visit(only),
            Index { array: left, index: right }
            | Distance(left, right)
            | Binary(_, left, right)
            | Compare(_, left, right)
            | And(left, right)
            | Or(left, right)
            | Assign { target: left, value: right }
            | Update { target: left, value: right, .. }
            | Sequence(left, right) => {
                visit(left);
                visit(right);
            }
            Conditional { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(visit);
            }
        }
    }
}

impl StmtKind {
    /// The expressions and the statements that it holds itself, and not in a list.
    fn parts_mut(&mut self) -> ([Option<&mut ExprId>; 3], [Option<&mut StmtId>; 2]) {
        use StmtKind::*;
        match self {
            Declare(_) | Block(_) | Initialize { .. } | Label(_) | Default => <_>::default(),
            Break | Continue | Goto(_) | LeaveSwitch => <_>::default(),
            Expr(only) | LoneExpression(only) | JumpTable { value: only, .. } => {
                ([Some(only), None, None], [None, None])
            }
            Return(value) => ([value.as_mut(), None, None], [None, None]),
            Case { low, high } => ([Some(low), high.as_mut(), None], [None, None]),
            Arm(body) => ([None, None, None], [Some(body), None]),
            If { condition, then, otherwise } => {
                ([Some(condition), None, None], [Some(then), otherwise.as_mut()])
            }
            While { condition: head, body }
            | DoWhile { body, condition: head }
            | Repeat { body, until: head }
            | Switch { value: head, body }
            | With { record: head, body } => ([Some(head), None, None], [Some(body), None]),
            For { start, condition, step, body } => {
                ([Some(condition), step.as_mut(), None], [Some(start), Some(body)])
            }
            Count { body, is_last, step } => {
                ([Some(is_last), Some(step), None], [Some(body), None])
            }
            ForTo { variable, first, last, body, .. } => {
                ([Some(variable), Some(first), Some(last)], [Some(body), None])
            }
        }
    }

    pub fn is_loop(&self) -> bool {
        use StmtKind::*;
        matches!(
            self,
            While { .. }
                | For { .. }
                | DoWhile { .. }
                | Repeat { .. }
                | Count { .. }
                | ForTo { .. }
        )
    }
}

impl Tree {
    /// Visits the operands of an expression, in the order of evaluation.
    #[inline]
    pub fn for_each_operand(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match self[expr].kind {
            ExprKind::Call { arguments, .. } | ExprKind::BuiltIn { arguments, .. } => {
                self.arguments(arguments).iter().copied().for_each(visit);
            }
            mut kind => kind.for_each_operand_mut(|operand| visit(*operand)),
        }
    }

    /// An expression and all that is in it, in no particular order.
    pub fn nodes(&self, root: ExprId) -> impl Iterator<Item = Expr> {
        let mut pending = vec![root];
        std::iter::from_fn(move || {
            let expr = pending.pop()?;
            self.for_each_operand(expr, |operand| pending.push(operand));
            Some(self[expr])
        })
    }

    /// The expressions of a statement, and then the statements in it.
    pub fn parts(&self, stmt: StmtId) -> Vec<Part> {
        let mut parts = Vec::new();
        self.for_each_part(stmt, |part| parts.push(part));
        parts
    }

    #[inline]
    pub fn for_each_part(&self, stmt: StmtId, mut visit: impl FnMut(Part)) {
        match self[stmt].kind {
            StmtKind::Expr(only) => visit(Part::Expr(only)),
            StmtKind::Block(list) => {
                self.statements(list).iter().copied().map(Part::Stmt).for_each(visit)
            }
            StmtKind::Initialize { parts, .. } => {
                self.arguments(parts).iter().copied().map(Part::Expr).for_each(visit)
            }
            ref kind => {
                let mut kind = kind.clone();
                let (exprs, stmts) = kind.parts_mut();
                exprs.into_iter().flatten().for_each(|expr| visit(Part::Expr(*expr)));
                stmts.into_iter().flatten().for_each(|stmt| visit(Part::Stmt(*stmt)));
            }
        }
    }

    /// Each expression that the statements lead to, once, and after its operands.
    pub fn expressions(&self) -> Vec<ExprId> {
        let count = self.exprs.len();
        let mut walk =
            Postorder { tree: self, order: Vec::with_capacity(count), is_seen: vec![false; count] };
        self.top.iter().for_each(|&stmt| walk.statement(stmt));
        walk.order
    }

    /// Restores the order of a tree that has been edited in place. Nodes that nothing leads to are
    /// dropped, and one with several parents is copied for each. No `Opened` may be left in it.
    pub fn tidy(&mut self) {
        let mut old = take(self);
        (self.labels, self.built_ins) = (take(&mut old.labels), take(&mut old.built_ins));
        self.exprs.reserve(old.exprs.len());
        self.stmts.reserve(old.stmts.len());
        self.top = old.top.iter().map(|&stmt| self.copy_stmt(&old, stmt)).collect();
    }

    fn copy_stmt(&mut self, old: &Tree, stmt: StmtId) -> StmtId {
        let (mut kind, span) = (old[stmt].kind.clone(), old[stmt].span);
        if let StmtKind::Block(list) = kind {
            let copy = |&stmt: &StmtId| recurse(|| self.copy_stmt(old, stmt));
            let statements: Vec<_> = old.statements(list).iter().map(copy).collect();
            return self.block(&statements, span);
        }
        if let StmtKind::Initialize { parts, .. } = &mut kind {
            *parts = self.copy_list(old, *parts);
        }
        let (exprs, stmts) = kind.parts_mut();
        exprs.into_iter().flatten().for_each(|expr| *expr = self.copy_expr(old, *expr));
        for stmt in stmts.into_iter().flatten() {
            *stmt = recurse(|| self.copy_stmt(old, *stmt));
        }
        self.stmt(kind, span)
    }

    #[inline]
    fn copy_expr(&mut self, old: &Tree, expr: ExprId) -> ExprId {
        match old[expr] {
            Expr { kind, ty, span } if kind.is_atom() => self.expr(kind, ty, span),
            _ => recurse(|| self.copy_operation(old, expr)),
        }
    }

    fn copy_operation(&mut self, old: &Tree, expr: ExprId) -> ExprId {
        let Expr { mut kind, ty, span } = old[expr];
        if let ExprKind::Call { arguments, .. } | ExprKind::BuiltIn { arguments, .. } = &mut kind {
            *arguments = self.copy_list(old, *arguments);
        }
        kind.for_each_operand_mut(|operand| *operand = self.copy_expr(old, *operand));
        self.expr(kind, ty, span)
    }

    fn copy_list(&mut self, old: &Tree, list: EntityList<ExprId>) -> EntityList<ExprId> {
        let exprs: Vec<_> = old.arguments(list).iter().map(|&it| self.copy_expr(old, it)).collect();
        self.list(&exprs)
    }
}
