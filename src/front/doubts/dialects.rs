//! Warnings about code that another compiler of the same language gives another result for.

use super::Doubts;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Operation, Routine, Tree, Variable};

/// Whether some Pascal code cuts a real to a whole number, which makes its last bit matter.
pub fn truncates(tree: &Tree) -> bool {
    const NAMES: [&str; 7] = ["trunc", "int", "frac", "floor", "ceil", "floor64", "ceil64"];
    tree.built_ins.values().any(|built_in| NAMES.contains(&built_in.name.as_str()))
}

impl Doubts<'_> {
    /// `exp(n * ln(b))` and `ln(n) / ln(b)`, unless they are rounded at once. Both are often meant
    /// to be whole numbers, and Free Pascal computes them in 80 bits.
    pub(super) fn powers_and_logarithms(&mut self) {
        let operand_of = |wanted, expr| match self.tree.as_built_in(expr) {
            Some((operation, &[operand])) if operation == wanted => Some(operand),
            _ => None,
        };
        let is_logarithm = |expr| operand_of(Operation::RunsInDomain(Routine::Log), expr).is_some();
        let is_power = |expr: ExprId| {
            let exponent = operand_of(Operation::Runs(Routine::Exp), expr);
            matches!(exponent.map(|it| self.tree[it].kind),
                Some(ExprKind::Binary(BinaryOp::Multiply | BinaryOp::Divide, left, right))
                    if is_logarithm(left) || is_logarithm(right))
        };
        let idiom = |expr: ExprId| match self.tree[expr].kind {
            ExprKind::Binary(BinaryOp::Divide, left, right)
                if is_logarithm(left) && is_logarithm(right) =>
            {
                Some((expr, "logarithm", "add `1e-9` to it, or count with whole numbers"))
            }
            _ => is_power(expr).then_some((
                expr,
                "power",
                "use `round` on it, or add `uses math;` and write `power(b, n)`",
            )),
        };
        let all = || self.tree.exprs.keys();
        let rounded: rustc_hash::FxHashSet<_> =
            all().filter_map(|expr| operand_of(Operation::Round, expr)).collect();
        let found: Vec<_> = all().filter(|it| !rounded.contains(it)).filter_map(idiom).collect();
        for (expr, name, hint) in found {
            let message = format!(
                "this {name} may be slightly off, so `trunc` of it may be 1 less than in Free Pascal"
            );
            self.warn(self.tree[expr].span, message, hint);
        }
    }

    /// The course that has C-- passes a struct by reference, where C passes a copy.
    pub(super) fn changed_struct_parameters(&mut self) {
        let types = &self.program.types;
        for expr in self.tree.exprs.values() {
            if let ExprKind::Assign { target, .. } | ExprKind::Update { target, .. } = expr.kind
                && let Some(Variable::Local(local)) = self.tree.variable_holding(target, types)
                && (local.as_u32() as usize) < self.function.parameters
                && types.record(self.function.locals[local].ty).is_some()
            {
                let name = &self.function.locals[local].name;
                self.warn(
                    self.tree[target].span,
                    format!("this changes only a copy of the struct `{name}`, as in C"),
                    "C-- passes a struct by reference; to change the caller's, pass a pointer",
                );
            }
        }
    }
}
