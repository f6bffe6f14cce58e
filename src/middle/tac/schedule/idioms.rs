//! Updates in place, which take several quadruples but which a stack machine does with `iinc` or
//! `dup`.

use super::{Effects, Scheduler, Waiting};
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad};
use crate::ir::tree::{Expr, ExprId, ExprKind, StmtKind};
use crate::ir::{Role, Variable};

/// How deep the search for the first operand of a tree goes.
const MAX_DEPTH: usize = 8;

impl Scheduler<'_> {
    /// `t = x; x = x + 1` is `x++`, which can wait for the use of `t`.
    pub(super) fn postfix_increment(&mut self, at: usize) -> bool {
        let [
            Quad { instr: Instr::Copy { result: temporary, value: old }, .. },
            Quad { instr: step, span },
            ..,
        ] = &self.code[at..]
        else {
            return false;
        };
        let Instr::Binary { result, op, left, right: amount @ Operand::Constant(..) } = *step
        else {
            return false;
        };
        if left != *old
            || left != Operand::Variable(result)
            || self.labels[at + 1].is_some()
            || !self.may_wait(*temporary)
        {
            return false;
        }
        let (ty, span) = (self.type_of(left), *span);
        let target = self.leaf(left, span);
        let current = self.tree.expr(ExprKind::Current, ty, span);
        let amount = self.leaf(amount, span);
        let value = self.tree.expr(ExprKind::Binary(op, current, amount), ty, span);
        let value = self.tree.expr(ExprKind::Update { target, value, gives_old: true }, ty, span);
        let variable = self.residences.private(result);
        let effects =
            Effects::read(variable).and(Effects::write(variable)).and(self.own_effects(step));
        self.waiting.push(Waiting { temporary: *temporary, value, effects });
        true
    }

    /// Turns `x = x + y` into `x += y`, and `a[t] = a[t] + y` into `a[t] += y`.
    pub(super) fn update_in_place(&mut self, instr: &Instr, assignment: ExprId, effects: Effects) {
        let ExprKind::Assign { target, value } = self.tree[assignment].kind else { return };
        let Some(first) = self.first_operand(value).filter(|&first| self.same_place(target, first))
        else {
            return;
        };
        if self.shared.types.is_aggregate(self.tree[target].ty) {
            return;
        }
        match *instr {
            // Only what was one quadruple: `t = x + 1; x = t` stays as the postfix route has it.
            Instr::Binary { result, left, .. } if left == Operand::Variable(result) => {}
            Instr::Store { to, .. } if self.stays_put(to, effects) => self.absorb_operands(target),
            _ => return,
        }
        // The load comes first, so it is the one that faults.
        self.tree.exprs[target].span = self.tree[first].span;
        self.tree.exprs[first].kind = ExprKind::Current;
        self.tree.exprs[assignment].kind = ExprKind::Update { target, value, gives_old: false };
    }

    /// What a tree of operators evaluates first.
    fn first_operand(&self, mut expr: ExprId) -> Option<ExprId> {
        for depth in 0..MAX_DEPTH {
            match self.tree[expr].kind {
                ExprKind::Binary(_, first, _) | ExprKind::Convert(first) => expr = first,
                _ => return (depth > 0).then_some(expr),
            }
        }
        None
    }

    /// Whether two trees are the same place, made of the same variables and constants.
    fn same_place(&self, one: ExprId, other: ExprId) -> bool {
        self.tree[one].ty == self.tree[other].ty
            && match (self.tree[one].kind, self.tree[other].kind) {
                (ExprKind::Variable(one), ExprKind::Variable(other)) => one == other,
                (ExprKind::Deref(one), ExprKind::Deref(other)) => self.same_operand(one, other, 0),
                (
                    ExprKind::Index { array, index },
                    ExprKind::Index { array: other, index: other_index },
                ) => self.same_operand(array, other, 0) && self.same_operand(index, other_index, 0),
                (
                    ExprKind::Field { record, field },
                    ExprKind::Field { record: other, field: other_field },
                ) => {
                    field == other_field
                        && !matches!(self.tree[record].kind, ExprKind::Field { .. })
                        && self.same_place(record, other)
                }
                _ => false,
            }
    }

    fn same_operand(&self, one: ExprId, other: ExprId, depth: usize) -> bool {
        match (self.tree[one].kind, self.tree[other].kind) {
            (ExprKind::Variable(one), ExprKind::Variable(other)) => one == other,
            (ExprKind::Constant(one), ExprKind::Constant(other)) => one == other,
            (
                ExprKind::Binary(op, left, right),
                ExprKind::Binary(other_op, other_left, other_right),
            ) => {
                op == other_op
                    && depth < 2
                    && self.same_operand(left, other_left, depth + 1)
                    && self.same_operand(right, other_right, depth + 1)
            }
            _ => false,
        }
    }

    /// Whether a location is the same before and after a store with these effects.
    fn stays_put(&self, location: MemoryPlace, effects: Effects) -> bool {
        let unchanged = |operand| match operand {
            Operand::Variable(variable)
                if !self.shared.types.is_aggregate(self.type_of(operand)) =>
            {
                self.read(variable).commute(effects)
            }
            _ => true,
        };
        match location {
            MemoryPlace::Indexed { base, offset } => unchanged(base) && unchanged(offset),
            MemoryPlace::Indirect(base) | MemoryPlace::Field { base, .. } => unchanged(base),
        }
    }

    /// An updated place is located once. So a temporary that the statement before has stored, only
    /// for the load and the store, can stay on the stack.
    fn absorb_operands(&mut self, place: ExprId) {
        match self.tree[place].kind {
            ExprKind::Index { array, index } => {
                self.absorb(index);
                self.absorb(array);
            }
            ExprKind::Deref(pointer) => self.absorb(pointer),
            ExprKind::Field { record, .. } => self.absorb_operands(record),
            _ => {}
        }
    }

    fn absorb(&mut self, leaf: ExprId) {
        if self.waiting.is_empty()
            && self.tree.top.len() > self.pinned
            && let ExprKind::Variable(temporary @ Variable::Local(local)) = self.tree[leaf].kind
            && self.locals[local].role == Role::Temporary
            && self.residences.private(temporary).is_some()
            && (self.census.count(local).writes, self.census.count(local).reads) == (1, 2)
            && let Some(&last) = self.tree.top.last()
            && let StmtKind::Expr(stored) = self.tree[last].kind
            && let Expr { kind: ExprKind::Assign { target, value }, .. } = self.tree[stored]
            && matches!(self.tree[target].kind, ExprKind::Variable(variable) if variable == temporary)
        {
            self.tree.exprs[leaf] = self.tree[value];
            self.tree.top.pop();
        }
    }
}
