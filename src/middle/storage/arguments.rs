//! An array that is passed by value, such as a Pascal string, seldom needs new storage.
//!
//! The exact way is to make an array and copy into it at each call. But the caller can *lend* a
//! local of its own, if neither the callee nor another argument can change that. Failing that, a
//! string or a set goes in a *buffer*, which serves each call from that place, as long as the
//! callee keeps no pointer to it.

use cranelift_entity::EntityRef;

use super::pointers::{Escape, Holder};
use super::{Locals, Storage};
use crate::ir::tree::{Expr, ExprId, ExprKind};
use crate::ir::{FunctionId, LocalId, Tree, Type, Variable};

/// Longer arguments are not searched, which keeps the work linear.
const MOST_NODES: usize = 256;

/// How one argument gets to the callee.
pub enum Passing {
    /// As a value of its own.
    Own,
    Lent,
    InBuffer,
}

/// A call, with the function that it stands in.
pub struct Call<'a> {
    pub caller: FunctionId,
    pub locals: &'a Locals,
    pub tree: &'a Tree,
    pub callee: FunctionId,
    pub arguments: &'a [ExprId],
}

impl Storage<'_> {
    pub fn passing(&self, call: &Call, position: usize) -> Passing {
        let Expr { kind, ty, .. } = call.tree[call.arguments[position]];
        // What a function gives is new already.
        if !self.types.is_array(ty) || matches!(kind, ExprKind::Call { .. }) {
            return Passing::Own;
        }
        let parameter = Holder { function: call.callee, local: Some(LocalId::new(position)) };
        match self.plan.pointers.escape(parameter) {
            Escape::Read if self.stays_as_it_is(call, position) => Passing::Lent,
            Escape::Kept => Passing::Own,
            _ if matches!(self.types[ty], Type::String { .. } | Type::Set(_)) => Passing::InBuffer,
            _ => Passing::Own,
        }
    }

    /// Whether an argument is a whole local that nothing can change until the call is over. If no
    /// pointer to it is kept in memory, only the other arguments can lead to it.
    fn stays_as_it_is(&self, call: &Call, position: usize) -> bool {
        let Some(local) = whole_local(call.tree, call.arguments[position]) else { return false };
        let may_lead_to_it = |node: Expr| match node.kind {
            ExprKind::Variable(Variable::Local(it)) => {
                it == local || self.types.target(node.ty).is_some()
            }
            _ => false,
        };
        let others = call.arguments.iter().enumerate().filter(|&(other, _)| other != position);
        let mut nodes = others.flat_map(|(_, &other)| call.tree.nodes(other));
        match call.locals.pointers.escape(Holder { function: call.caller, local: Some(local) }) {
            Escape::Read => true,
            Escape::Kept => false,
            _ => !nodes.by_ref().take(MOST_NODES).any(may_lead_to_it) && nodes.next().is_none(),
        }
    }
}

/// The local that an expression is, perhaps after some steps, as in `*(steps, &local)`.
fn whole_local(tree: &Tree, mut expr: ExprId) -> Option<LocalId> {
    let ty = tree[expr].ty;
    loop {
        expr = match tree[expr].kind {
            ExprKind::Variable(Variable::Local(local)) if tree[expr].ty == ty => {
                return Some(local);
            }
            ExprKind::Deref(inner) if tree[expr].ty == ty => inner,
            ExprKind::Sequence(_, inner) if tree[expr].ty != ty => inner,
            ExprKind::AddressOf(inner) => inner,
            _ => return None,
        };
    }
}
