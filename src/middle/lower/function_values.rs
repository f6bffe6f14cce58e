//! Functions as values: C's pointers to functions, and Pascal's procedure types.
//!
//! The JVM has no address of a method, but we see the whole program. So a value is just the
//! function's number, and a call through one goes to the *dispatcher* for its type, which picks
//! among the functions that could be meant:
//!
//! ```text
//! int call_through(int function, int argument1) {
//!     switch (function) { case 1: return twice(argument1); case 3: return square(argument1); }
//!     fail_call(function);
//! }
//! ```
//!
//! The numbers are shared by all types, so a cast from one function type to another changes nothing.

use super::expansion::{Expansion, expand_calls};
use super::{Helper, Lowering};
use crate::front::typing::storage;
use crate::ir::tree::{Cases, ExprId, StmtKind};
use crate::ir::{Arity, FunctionId, Operation, Routine, Signature, TypeId, Types};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        matches!(operation, Operation::FunctionValue(_) | Operation::CallThrough).then_some(expand)
    });
}

fn expand(call: &mut Expansion) -> ExprId {
    let code = &mut *call.code;
    if let Operation::FunctionValue(number) = call.operation {
        return code.number_as(number.into(), call.ty, code.context.at);
    }
    self::call(code, &call.arguments)
}

/// Calls the function value that is the first of `arguments`, with the rest.
pub fn call(code: &mut Lowering, arguments: &[ExprId]) -> ExprId {
    let ty = code.ty(arguments[0]);
    let dispatcher = code.helper(Helper::Dispatcher(ty), |code| write_dispatcher(code, ty));
    code.call(dispatcher, arguments)
}

fn write_dispatcher(mut code: Lowering, ty: TypeId) -> FunctionId {
    let signature = code.program.types.signature(ty).expect("it was checked").clone();
    let value = code.parameter("function", ty);
    let parameter = |(&ty, position)| code.parameter(&format!("argument{position}"), ty);
    let arguments: Vec<ExprId> = signature.parameters.iter().zip(1..).map(parameter).collect();

    let (mut cases, mut arms) = (Vec::new(), Vec::new());
    for (number, (function, own_type)) in (1..).zip(code.program.function_values.clone()) {
        let types = &code.program.types;
        let own = types.signature(own_type).expect("a function has a function type").clone();
        if !can_call(&signature, &own, types) {
            continue;
        }
        let convert = |(&argument, &ty)| code.convert(argument, ty);
        let converted: Vec<ExprId> = arguments.iter().zip(&own.parameters).map(convert).collect();
        let (label, result) = (code.tree.new_label(), code.call(function, &converted));
        cases.push((number, label));
        arms.push(code.stmt(StmtKind::Label(label)));
        let result = match signature.result {
            TypeId::VOID => {
                arms.push(code.statement(result));
                None
            }
            ty if own.result == TypeId::VOID => {
                arms.push(code.statement(result));
                Some(code.zero(ty))
            }
            ty => Some(code.convert(result, ty)),
        };
        arms.push(code.stmt(StmtKind::Return(result)));
    }

    let (default, value) = (code.tree.new_label(), code.convert(value, TypeId::INT));
    let jump = code.stmt(StmtKind::JumpTable { value, table: Box::new(Cases { cases, default }) });
    let failure = [code.stmt(StmtKind::Label(default)), code.run(Routine::FailCall, &[value])];
    code.tree.top = [&[jump], &arms[..], &failure].concat();
    code.finish_returning("call_through", arguments.len() + 1, signature.result)
}

/// Whether a call with one signature may reach a function that has another. C programs count on
/// this where the two pass their values alike on a real machine.
fn can_call(call: &Signature, function: &Signature, types: &Types) -> bool {
    let is_unsaid = call.arity == Arity::Unsaid;
    let are_alike = |one: TypeId, other: TypeId| match (types.target(one), types.target(other)) {
        (Some(one), Some(other)) => {
            one == TypeId::VOID
                || other == TypeId::VOID
                || storage(one, types) == storage(other, types)
        }
        _ if types.is_integer(one) && types.is_integer(other) => {
            is_unsaid || storage(one, types) == storage(other, types)
        }
        _ => one == other || types.signature(one).and(types.signature(other)).is_some(),
    };
    let result_fits = call.result == TypeId::VOID
        || are_alike(call.result, function.result)
        || is_unsaid && function.result == TypeId::VOID && types.is_integer(call.result);
    let mut pairs = call.parameters.iter().zip(&function.parameters);
    result_fits
        && call.parameters.len() == function.parameters.len()
        && pairs.all(|(&one, &other)| are_alike(one, other))
}
