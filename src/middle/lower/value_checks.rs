//! What Free Pascal checks under `{$R+}` and `{$Q+}`, but for subscripts, which `bounds` checks.
//!
//! `{$R+}` checks each value that is stored, passed or returned as a type which may not hold it.
//! `{$Q+}` checks `+`, `-` and `*`. They are done in 64 bits, so only those can overflow.

use super::Lowering;
use crate::ir::tree::{Expr, ExprId, ExprKind, StmtKind};
use crate::ir::{BinaryOp, Operation, Routine, SetOperation, TypeId, UnaryOp};

pub fn lower(code: &mut Lowering) {
    let is_wanted = code.program.directives.anywhere(|checks| checks.ranges || checks.overflow);
    if !is_wanted || !code.function().is_users() {
        return;
    }
    let mut stored = Vec::new();
    for stmt in code.tree.stmts.values() {
        match stmt.kind {
            StmtKind::Return(Some(value)) => stored.push(value),
            StmtKind::ForTo { first, last, .. } => stored.extend([first, last]),
            _ => {}
        }
    }
    for expr in code.tree.expressions() {
        code.context.at = code.span(expr);
        match code.tree[expr].kind {
            ExprKind::Assign { value, .. } | ExprKind::Update { value, .. } => stored.push(value),
            ExprKind::Call { arguments, .. } => stored.extend(code.tree.arguments(arguments)),
            ExprKind::BuiltIn { built_in, arguments } => {
                let arguments = code.tree.arguments(arguments).to_vec();
                match code.tree.built_ins[built_in].operation {
                    Operation::Set(SetOperation::Construct | SetOperation::Range) => {
                        arguments.into_iter().for_each(|member| check_member(code, member))
                    }
                    Operation::Step(_) => {}
                    _ => stored.extend(arguments),
                }
            }
            // A negative number does not become a `qword` unnoticed.
            ExprKind::Binary(
                BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply,
                left,
                right,
            ) => stored.extend([left, right]),
            _ => {}
        }
        if let Some(checked) = checked_operation(code, expr) {
            code.replace(expr, checked);
        }
    }
    for value in stored {
        if let Expr { kind: ExprKind::Convert(wide), ty, span } = code.tree[value]
            && !is_complement_in(code, wide, ty)
        {
            code.context.at = span;
            let checked = code.range_checked(wide, ty);
            if checked != wide {
                let checked = code.convert(checked, ty);
                code.replace(value, checked);
            }
        }
    }
}

fn check_member(code: &mut Lowering, member: ExprId) {
    let Expr { kind, ty, span } = code.tree[member];
    if code.integer_value(member).is_none() && code.tree.set_range(member)[0] == member {
        let value = code.tree.expr(kind, ty, span);
        let checked = code.range_checked(value, TypeId::UNSIGNED_BYTE);
        let checked = code.convert(checked, ty);
        code.replace(member, checked);
    }
}

/// `not` keeps the size of a small operand, by a conversion that nobody asked to have checked.
fn is_complement_in(code: &Lowering, value: ExprId, ty: TypeId) -> bool {
    matches!(code.tree[value].kind, ExprKind::Unary(UnaryOp::Complement, operand)
        if code.scalar(code.ty(code.unwidened(operand))) == code.scalar(ty))
}

fn checked_operation(code: &mut Lowering, expr: ExprId) -> Option<ExprId> {
    let (Expr { kind, ty, .. }, checks) =
        (code.tree[expr], code.program.directives.at(code.context.at));
    let result = match (kind, code.tree.as_built_in(expr)) {
        _ if !checks.ranges && !checks.overflow => return None,
        (ExprKind::Binary(op, left, right), _) => overflow_checked(code, op, [left, right])?,
        (ExprKind::Unary(UnaryOp::Negate, operand), _) => {
            let zero = code.zero(ty);
            overflow_checked(code, BinaryOp::Subtract, [zero, operand])?
        }
        (_, Some((Operation::Neighbour(step), &[value]))) => {
            let (op, one) =
                (if step > 0 { BinaryOp::Add } else { BinaryOp::Subtract }, code.number(1));
            stepped(code, op, value, one)
        }
        (_, Some((Operation::Step(op), arguments))) => {
            let (target, amount) = (arguments[0], arguments.get(1).copied());
            let (ty, amount) = (code.ty(target), amount.unwrap_or_else(|| code.number(1)));
            // The amount is added as it was written, sign and all.
            let amount = if let ExprKind::Convert(written) = code.tree[amount].kind {
                written
            } else {
                amount
            };
            let current = code.node(ExprKind::Current, ty);
            let value = stepped(code, op, current, amount);
            let value = code.convert(value, ty);
            code.node(ExprKind::Update { target, value, gives_old: false }, ty)
        }
        _ => return None,
    };
    Some(code.convert(result, ty))
}

/// `succ`, `pred`, `inc` and `dec` become plain arithmetic, whose result must fit the operand's type.
fn stepped(code: &mut Lowering, op: BinaryOp, value: ExprId, amount: ExprId) -> ExprId {
    let ty = code.ty(value);
    let wide = if ty == TypeId::UNSIGNED_LONG { ty } else { TypeId::LONG };
    let operands = [value, amount].map(|operand| code.convert(operand, wide));
    let checked = (ty == wide).then(|| overflow_checked(code, op, operands)).flatten();
    let result = checked.unwrap_or_else(|| code.binary(op, operands, wide, code.context.at));
    code.range_checked(result, ty)
}

fn overflow_checked(code: &mut Lowering, op: BinaryOp, operands: [ExprId; 2]) -> Option<ExprId> {
    let [signed, unsigned] = match op {
        _ if !code.program.directives.at(code.context.at).overflow => return None,
        BinaryOp::Add => [Routine::CheckedAdd, Routine::CheckedAddUnsigned],
        BinaryOp::Subtract => [Routine::CheckedSubtract, Routine::CheckedSubtractUnsigned],
        BinaryOp::Multiply => [Routine::CheckedMultiply, Routine::CheckedMultiplyUnsigned],
        _ => return None,
    };
    let ty = code.ty(operands[0]);
    let result = match ty {
        TypeId::LONG => code.routine(signed, &operands),
        TypeId::UNSIGNED_LONG => code.routine(unsigned, &operands),
        _ => return None,
    };
    Some(code.convert(result, ty))
}

impl Lowering<'_> {
    /// `value`, and under `{$R+}` a check that it is one of the values of `ty`.
    pub fn range_checked(&mut self, value: ExprId, ty: TypeId) -> ExprId {
        let (types, from) = (&self.program.types, self.ty(value));
        let (Some((low, high)), Some((least, most))) = (types.bounds(ty), types.bounds(from))
        else {
            return value;
        };
        if !self.program.directives.at(self.context.at).ranges || low <= least && most <= high {
            return value;
        }
        let routine = if from == TypeId::UNSIGNED_LONG {
            Routine::CheckUnsignedRange
        } else {
            Routine::CheckRange
        };
        let ends = [low, high.min(i64::MAX.into())];
        let [low, high] = ends.map(|end| self.number_as(end, TypeId::LONG, self.context.at));
        self.routine(routine, &[value, low, high])
    }
}
