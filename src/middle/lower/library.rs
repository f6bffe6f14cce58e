//! The built-ins that are a call of one routine of the runtime, or little more.

use super::expansion::{Expansion, expand_calls};
use super::{Lowering, files};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, Operation, Relation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    use Operation::*;
    expand_calls(code, |operation| {
        matches!(
            operation,
            Runs(_) | FillString(_) | SearchString(_) | Time | QuotientAndRemainder | Address
        )
        .then_some(expand)
    });
}

fn expand(call: &mut Expansion) -> ExprId {
    match call.operation {
        Operation::Runs(routine) => {
            for argument in &mut call.arguments {
                if files::is_file(call.code, call.code.ty(*argument)) {
                    *argument = files::stream(call.code, *argument);
                }
            }
            let result = call.forward(routine, &call.arguments.clone(), call.ty);
            if files::is_file(call.code, call.ty) { files::opened(call, result) } else { result }
        }
        Operation::QuotientAndRemainder => quotient_and_remainder(call),
        Operation::Address => address(call),
        Operation::FillString(routine) => {
            call.returning_first(|call, given| call.forward(routine, given, TypeId::VOID))
        }
        Operation::SearchString(routine) => search_string(call, routine),
        _ => time(call),
    }
}

/// `index >= 0 ? &string[index] : NULL`
fn search_string(call: &mut Expansion, routine: Routine) -> ExprId {
    let string = call.held(call.arguments[0]);
    let index = call.code.routine(routine, &[&[string], &call.arguments[1..]].concat());
    let (index, code) = (call.held(index), &mut *call.code);
    let zero = code.number(0);
    let is_found = code.relation(Relation::GreaterOrEqual, index, zero);
    let found = code.element(string, index);
    let found = code.address_of(found, code.context.at);
    code.pointer_or_nil(is_found, found)
}

fn quotient_and_remainder(call: &mut Expansion) -> ExprId {
    let ([left, right], code) =
        ([0, 1].map(|position| call.held(call.arguments[position])), &mut *call.code);
    let result = code.local("division", call.ty);
    for (position, op) in [(0, BinaryOp::Divide), (1, BinaryOp::Remainder)] {
        let (field, value) = (code.field(result, position), code.arithmetic(op, left, right));
        call.steps.push(code.assign(field, value, code.context.at));
    }
    result
}

/// The pointers into one array are as far apart as in gcc.
fn address(call: &mut Expansion) -> ExprId {
    let (mut pointer, code) = (call.arguments[0], &mut *call.code);
    if let ExprKind::Convert(before_cast) = code.tree[pointer].kind {
        pointer = before_cast;
    }
    let target = code.innermost_target(pointer).filter(|&it| it != TypeId::VOID);
    let size = target.map_or(1, |target| code.program.types.size_of(target));
    let size = code.number_as(size.into(), TypeId::LONG, code.context.at);
    code.routine(Routine::MadeUpAddress, &[pointer, size])
}

fn time(call: &mut Expansion) -> ExprId {
    let now = call.forward(Routine::SecondsSince1970, &[], TypeId::LONG);
    let (pointer, code) = (call.arguments[0], &mut *call.code);
    if code.as_constant(pointer) == Some(Constant::Nil) {
        return now;
    }
    let target = code.dereference(pointer);
    code.assign(target, now, code.context.at)
}

impl Lowering<'_> {
    pub fn pointer_or_nil(&mut self, condition: ExprId, pointer: ExprId) -> ExprId {
        let otherwise = self.zero(self.ty(pointer));
        self.node(ExprKind::Conditional { condition, then: pointer, otherwise }, self.ty(pointer))
    }
}
