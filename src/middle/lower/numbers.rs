//! The built-ins that are arithmetic: casts, `ord`, `succ`, `inc`, `odd`, `sqr`, `abs` and `round`.

use super::Lowering;
use super::expansion::{Expansion, expand_calls};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Operation, Relation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        Some(match operation {
            // Every result is converted to the type of its call.
            Operation::Cast => |call| call.arguments[0],
            Operation::Neighbour(1..) => |call| neighbour(call, BinaryOp::Add),
            Operation::Neighbour(_) => |call| neighbour(call, BinaryOp::Subtract),
            Operation::Step(BinaryOp::Add) => |call| step(call, BinaryOp::Add),
            Operation::Step(_) => |call| step(call, BinaryOp::Subtract),
            Operation::Placeholder => |call| call.as_one_call(|call| call.no_result()),
            Operation::Extreme(_) => extreme,
            Operation::RunsInDomain(_) => |call| call.as_one_call(in_domain),
            Operation::Odd => odd,
            Operation::Square => square,
            Operation::Absolute => absolute,
            // Halves go to the even neighbour.
            Operation::Round => |call| call.forward(Routine::Rint, &[call.arguments[0]], call.ty),
            _ => return None,
        })
    });
}

fn neighbour(call: &mut Expansion, op: BinaryOp) -> ExprId {
    let one = call.code.number(1);
    call.code.arithmetic(op, call.arguments[0], one)
}

fn step(call: &mut Expansion, op: BinaryOp) -> ExprId {
    let amount = call.arguments.get(1).copied().unwrap_or_else(|| call.code.number(1));
    call.code.update(op, call.arguments[0], amount)
}

fn odd(call: &mut Expansion) -> ExprId {
    let code = &mut *call.code;
    let (number, one) = (code.convert(call.arguments[0], TypeId::INT), code.number(1));
    let (lowest_bit, zero) = (code.arithmetic(BinaryOp::And, number, one), code.number(0));
    code.relation(Relation::NotEqual, lowest_bit, zero)
}

fn square(call: &mut Expansion) -> ExprId {
    let side = call.arguments[0];
    let side =
        if let ExprKind::Variable(_) = call.code.tree[side].kind { side } else { call.held(side) };
    call.code.arithmetic(BinaryOp::Multiply, side, side)
}

fn in_domain(call: &mut Expansion) -> ExprId {
    let Operation::RunsInDomain(routine) = call.operation else {
        unreachable!("it was picked above")
    };
    let arguments =
        [call.code.routine(routine, &call.arguments), call.code.text(call.name.as_str())];
    call.code.routine(Routine::CheckDomain, &arguments)
}

fn extreme(call: &mut Expansion) -> ExprId {
    let Operation::Extreme(relation) = call.operation else { unreachable!("it was picked above") };
    let numbers = [0, 1].map(|position| call.held(call.arguments[position]));
    call.code.extreme(relation, numbers)
}

fn absolute(call: &mut Expansion) -> ExprId {
    let routine = match call.ty {
        TypeId::INT => Routine::Abs,
        TypeId::LONG => Routine::Labs,
        TypeId::FLOAT | TypeId::DOUBLE => Routine::Fabs,
        _unsigned => return call.arguments[0],
    };
    call.forward(routine, &[call.arguments[0]], call.ty)
}
