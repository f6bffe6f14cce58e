//! `s := copy(t, 2, 5)` has the built-in write to `s` itself.
//!
//! A built-in that gives a string or a set puts it in a hidden variable, from which an assignment
//! would copy it. That variable is not needed if no operand can lie in the target.

use super::Lowering;
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{Origin, Role, Variable};

pub fn lower(code: &mut Lowering) {
    if code.context.at_entry.is_empty() {
        return;
    }
    let mut spared = rustc_hash::FxHashSet::default();
    for statement in code.statements_where(|kind| matches!(kind, StmtKind::Expr(_))) {
        let tree = &code.tree;
        if let StmtKind::Expr(assignment) = tree[statement].kind
            && let ExprKind::Assign { target, value } = tree[assignment].kind
            && let ExprKind::Variable(variable) = tree[target].kind
            && let ExprKind::Deref(pointer) = tree[value].kind
            && let ExprKind::Sequence(call, address) = tree[pointer].kind
            && let ExprKind::AddressOf(hidden) = tree[address].kind
            && let ExprKind::Variable(Variable::Local(local)) = tree[hidden].kind
            && let ExprKind::Call { function, arguments } = tree[call].kind
            && let [destination, operands @ ..] = tree.arguments(arguments)
            && matches!(tree[*destination].kind, ExprKind::AddressOf(it) if it == hidden)
            && matches!(code.program.functions[function].origin, Origin::BuiltIn(_))
            && code.locals[local].role == Role::Hidden
            && tree[hidden].ty == tree[target].ty
            && operands.iter().all(|&operand| is_apart(code, operand, variable))
        {
            code.replace(hidden, target);
            code.replace(assignment, call);
            spared.insert(local);
        }
    }
    let tree = &code.tree;
    let is_spared = |kind: &_| matches!(kind, StmtKind::Declare(local) if spared.contains(local));
    code.context.at_entry.retain(|&statement| !is_spared(&tree[statement].kind));
}

/// Whether an operand is no address, or one that is known to lie in another variable.
fn is_apart(code: &Lowering, mut operand: ExprId, target: Variable) -> bool {
    let is_pointer = |expr| code.program.types.target(code.ty(expr)).is_some();
    if !is_pointer(operand) {
        return true;
    }
    loop {
        operand = match code.tree[operand].kind {
            ExprKind::AddressOf(inner) | ExprKind::Sequence(_, inner) => inner,
            _ if is_pointer(operand) => return false,
            ExprKind::Variable(variable) => return variable != target,
            ExprKind::Literal(_) => return true,
            ExprKind::Deref(whole)
            | ExprKind::Index { array: whole, .. }
            | ExprKind::Field { record: whole, .. } => whole,
            _ => return false,
        };
    }
}
