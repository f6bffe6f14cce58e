//! Starting values: of C's variables, and of Pascal's typed constants.
//!
//! `leaves.rs` flattens an initialiser. Here its leaves become a global's `data`, or assignments.

use std::mem;

use super::Checker;
use super::leaves::Leaf;
use crate::base::source::Span;
use crate::front::syntax::ast::Expression;
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{Body, Constant, FieldId, GlobalId, Type, TypeId, Variable, fold};

pub type Data = Vec<(u32, Constant)>;

impl Checker<'_> {
    pub(super) fn leaf_value(&mut self, leaf: &Leaf) -> ExprId {
        match leaf.character {
            Some(byte) => {
                let code = self.build.int(byte.into(), self.ast[leaf.value].span);
                self.build.convert(code, leaf.ty)
            }
            None => self.coerced(leaf.value, leaf.ty),
        }
    }

    /// The leaves as `data`, if `ty` holds only numbers and they are all constant.
    pub(super) fn as_data(&mut self, ty: TypeId, leaves: &[Leaf]) -> Option<Data> {
        let element = self.build.program.types.flatten(ty).0;
        self.build.program.types.scalar(element)?;
        let mut data = Data::new();
        for leaf in leaves {
            let value = match self.ast[leaf.value].kind {
                Expression::Integer(value) if leaf.ty == TypeId::INT => Constant::Int(value),
                _ => self.tentatively(|checker| {
                    let value = checker.leaf_value(leaf);
                    checker.build.evaluate(value)
                })??,
            };
            if fold::integer(value) != Some(0) {
                data.push((leaf.start as u32, value));
            }
        }
        Some(data)
    }

    /// Initialises static storage, before the program starts.
    pub(super) fn initialize_static(&mut self, global: GlobalId, leaves: &[Leaf]) {
        if let Some(data) = self.as_data(self.build.program.globals[global].symbol.ty, leaves) {
            self.build.program.globals[global].data = data;
            return;
        }
        mem::swap(&mut self.build.tree, &mut self.known.initializer);
        for leaf in leaves {
            let errors = self.build.problems().error_count();
            let value = self.leaf_value(leaf);
            if self.build.problems().error_count() == errors && !self.is_static_value(value) {
                self.not_constant(leaf.value, value);
            }
            let assignment =
                self.assign_leaf(Variable::Global(global), leaf, value, self.ast[leaf.value].span);
            let statement =
                self.build.tree.stmt(StmtKind::Expr(assignment), self.build.span(assignment));
            self.build.tree.top.push(statement);
        }
        mem::swap(&mut self.build.tree, &mut self.known.initializer);
        while let Some((literal, leaves)) = self.known.waiting_literals.pop() {
            self.initialize_static(literal, &leaves);
        }
    }

    pub(super) fn finish_initializer(&mut self) {
        let mut tree = mem::take(&mut self.known.initializer);
        if !tree.top.is_empty() {
            tree.forget_spans();

            let id = self.new_function("initialize", Default::default(), TypeId::VOID, Span::NONE);
            self.build.program.functions[id].body = Body::Written(tree);
            self.build.program.initializer = Some(id);
        }
    }

    /// Initialises a variable each time that its declaration is reached.
    pub(super) fn initialize(&mut self, variable: Variable, leaves: &[Leaf], span: Span) {
        let ty = self.build.symbol(variable).ty;
        let is_aggregate = self.build.program.types.is_aggregate(ty);
        if let Variable::Global(global) = variable
            && is_aggregate
            && let Some(data) = self.as_data(ty, leaves)
        {
            self.build.program.globals[global].data = data;
            return;
        }
        let assign = |leaf: &Leaf| {
            let value = self.leaf_value(leaf);
            let span = if is_aggregate { self.ast[leaf.value].span } else { span };
            self.assign_leaf(variable, leaf, value, span)
        };
        let mut parts: Vec<ExprId> = leaves.iter().map(assign).collect();
        if let (Variable::Local(local), true) = (variable, is_aggregate) {
            let parts = self.build.tree.list(&parts);
            return self.emit(StmtKind::Initialize { local, parts }, span);
        }
        if parts.is_empty() && !is_aggregate {
            let (target, zero) = (self.build.variable(variable, span), self.build.int(0, span));
            let zero = self.build.coerce(zero, ty);
            parts.push(self.build.assign(target, zero, span));
        }
        parts.into_iter().for_each(|assignment| self.emit_expression(assignment));
    }

    /// Assigns `value` to the part of `variable` that a leaf is for.
    fn assign_leaf(
        &mut self,
        variable: Variable,
        leaf: &Leaf,
        value: ExprId,
        span: Span,
    ) -> ExprId {
        let declared = self.build.symbol(variable).span;
        let whole = self.build.variable(variable, if declared.is_none() { span } else { declared });
        self.assign_part(whole, leaf, value, span)
    }

    /// The same, for any place.
    pub(super) fn assign_part(
        &mut self,
        mut target: ExprId,
        leaf: &Leaf,
        value: ExprId,
        span: Span,
    ) -> ExprId {
        let mut offset = leaf.start;
        while self.build.ty(target) != leaf.ty {
            let (kind, ty) = match self.build.program.types.representation(self.build.ty(target)) {
                Type::Array { low, element, .. } => {
                    let size = self.build.program.types.leaves(element).max(1);
                    let index = self.build.int(low.wrapping_add((offset / size) as i32), span);
                    offset %= size;
                    (ExprKind::Index { array: target, index }, element)
                }
                Type::Record(record) if self.build.is_complete(self.build.ty(target)) => {
                    let offsets = self.build.program.types.leaves_before(record);
                    let position =
                        offsets[..offsets.len() - 1].partition_point(|&start| start <= offset) - 1;
                    offset -= offsets[position];
                    let field = FieldId { record, position: position as u32 };
                    (
                        ExprKind::Field { record: target, field },
                        self.build.program.types.field(field).ty,
                    )
                }
                _ => break,
            };
            target = self.build.tree.expr(kind, ty, span);
        }
        self.build.tree.expr(ExprKind::Assign { target, value }, leaf.ty, span)
    }
}
