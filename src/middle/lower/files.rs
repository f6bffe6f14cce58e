//! C's `FILE`. It is a record that holds the number of a stream, which is all that the runtime sees.

use super::expansion::{Expansion, expand_calls};
use super::{Lowering, bytes};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Global, Operation, Relation, Role, Routine, Symbol, TypeId, Variable};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        matches!(operation, Operation::ReadBlock | Operation::WriteBlock).then_some(block)
    });
    // By now, only those are left that are used as values.
    expand_calls(code, |operation| {
        matches!(operation, Operation::StandardStream(_)).then_some(standard_stream)
    });
}

pub fn is_file(code: &Lowering, ty: TypeId) -> bool {
    code.program
        .types
        .target(ty)
        .is_some_and(|target| code.program.library_records.get("FILE") == Some(&target))
}

/// The number of `stdin`, `stdout` or `stderr`, if that is what an expression is.
pub fn standard_number(code: &Lowering, file: ExprId) -> Option<i32> {
    match code.tree.as_built_in(file)? {
        (Operation::StandardStream(number), _) => Some(number),
        _ => None,
    }
}

/// The number of the stream that a `FILE *` stands for.
pub fn stream(code: &mut Lowering, file: ExprId) -> ExprId {
    if let Some(number) = standard_number(code, file) {
        return code.int(number, code.span(file));
    }
    let record = code.dereference(file);
    code.field(record, 0)
}

/// A new `FILE` for a stream that was opened, or null if its number is negative.
pub fn opened(call: &mut Expansion, number: ExprId) -> ExprId {
    if call.is_discarded {
        return number;
    }
    let (number, one) = (call.held(number), call.code.number(1));
    let file = call.code.node(ExprKind::New { count: one }, call.ty);
    let (file, code) = (call.held(file), &mut *call.code);
    let (field, zero) = (stream(code, file), code.number(0));
    call.steps.push(code.assign(field, number, code.context.at));
    let is_open = code.relation(Relation::GreaterOrEqual, number, zero);
    code.pointer_or_nil(is_open, file)
}

/// `(stdout.stream = 1, &stdout)`
fn standard_stream(call: &mut Expansion) -> ExprId {
    let (Operation::StandardStream(number), code) = (call.operation, &mut *call.code) else {
        unreachable!("it was picked above")
    };
    let (name, span) = (["stdin", "stdout", "stderr"][number as usize], code.context.at);
    let symbol = Symbol {
        name: name.to_owned(),
        ty: code.program.library_records["FILE"],
        role: Role::Hidden,
        span,
    };
    let global = *code.context.helpers.standard_files[number as usize]
        .get_or_insert_with(|| code.program.globals.push(Global::new(symbol)));
    let (file, number) = (code.load(Variable::Global(global)), code.number(number));
    let field = code.field(file, 0);
    call.steps.push(code.assign(field, number, span));
    code.address_of(file, span)
}

/// `fread` and `fwrite`
fn block(call: &mut Expansion) -> ExprId {
    let [values, size, count] = [0, 1, 2].map(|position| call.held(call.arguments[position]));
    let stream = stream(call.code, call.arguments[3]);
    let total = call.code.arithmetic(BinaryOp::Multiply, size, count);
    let bytes = bytes::of(call.code, values, total);
    if call.operation == Operation::WriteBlock {
        return call.code.routine(Routine::WriteBlock, &[bytes, size, count, stream]);
    }
    let bytes = call.held(bytes);
    let read = call.code.routine(Routine::ReadBlock, &[bytes, size, count, stream]);
    let read = call.held(read);
    call.steps.extend(bytes::store(call.code, values, total, bytes));
    read
}
