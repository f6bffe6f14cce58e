//! Pascal's `write` and `read`. Unlike `printf`, they deal with each argument before they evaluate
//! the next. So where that could show, there are several calls: `writeln('f = ', f(x))` is
//! `write('f = '), writeln(f(x))`. A number is read by assigning it, as in `x := readln()`.
//!
//! The runtime prints to and reads from whichever stream is selected. So `write(f, x)` is
//! `write(x)` between two calls that select `f` and leave it again.

use super::Lowering;
use super::expansion::{Expansion, SideEffect, expand_calls};
use super::outlining::Outline;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Category, Operation, Routine, Type, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| match operation {
        Operation::Write { .. } => Some(write),
        Operation::Read { .. } => Some(read),
        _ => None,
    });
}

/// The routines that select a file, or else the standard one, and that leave it.
type Selectors = [Routine; 3];

const WRITING: Selectors =
    [Routine::BeginWriting, Routine::BeginWritingOutput, Routine::EndWriting];
const READING: Selectors = [Routine::BeginReading, Routine::BeginReadingInput, Routine::EndReading];

/// Takes the file off the arguments, if there is one.
fn take_file(call: &mut Expansion) -> Option<ExprId> {
    let first = call.code.ty(*call.arguments.first()?);
    matches!(call.code.program.types[first], Type::File(_)).then(|| call.arguments.remove(0))
}

/// Runs the steps that `transfer` adds while the call's file is selected. The standard files need
/// that only where `{$I-}` may have left an error, which stops all input and output.
fn with_selected_file(
    call: &mut Expansion,
    [of_file, standard, end]: Selectors,
    transfer: impl FnOnce(&mut Expansion),
) {
    if let Some(file) = take_file(call) {
        let file = call.code.first_character(file);
        call.run(of_file, &[file]);
    } else if call.code.program.directives.anywhere(|checks| !checks.io) {
        call.run(standard, &[]);
    } else {
        return transfer(call);
    }
    call.code.context.on_throw = Some(Routine::RestoreStandardStreams);
    transfer(call);
    call.run(end, &[]);
    call.check_io();
}

fn write(call: &mut Expansion) -> ExprId {
    let file = take_file(call);
    let values: Vec<_> = call.arguments.iter().map(|&it| printable(call.code, it)).collect();
    let can_wait = |_: &ExprId, &next: &ExprId| {
        let (value, width, decimals) = call.code.tree.formatted(next);
        let mut parts = [Some(value), width, decimals].into_iter().flatten();
        parts.all(|part| call.side_effect(part) == SideEffect::Nothing)
    };
    let mut groups: Vec<&[ExprId]> = values.chunk_by(can_wait).collect();
    let last = groups.pop().unwrap_or_default();
    let file = file.map(|file| if groups.is_empty() { file } else { call.located(file) });
    let earlier = groups.into_iter().map(|it| (it, "write", Operation::Write { ends_line: false }));
    for (group, name, operation) in earlier.chain([(last, &*call.name, call.operation)]) {
        let arguments = &[file.as_slice(), group].concat();
        let outline = Outline { name, operation, arguments, result: TypeId::VOID, variant: &[] };
        call.steps.push(call.code.outlined(outline, write_all));
    }
    call.no_result()
}

fn printable(code: &mut Lowering, argument: ExprId) -> ExprId {
    let ExprKind::BuiltIn { built_in, arguments } = code.tree[argument].kind else {
        return code.printable(argument);
    };
    let mut parts = code.tree.arguments(arguments).to_vec();
    parts[0] = code.printable(parts[0]);
    let arguments = code.tree.list(&parts);
    code.node(ExprKind::BuiltIn { built_in, arguments }, code.ty(parts[0]))
}

fn write_all(call: &mut Expansion) -> ExprId {
    with_selected_file(call, WRITING, |call| {
        for argument in call.arguments.clone() {
            call.steps.push(write_one(call.code, argument));
        }
        if call.operation == (Operation::Write { ends_line: true }) {
            call.run(Routine::PrintNewline, &[]);
        }
    });
    call.no_result()
}

pub fn write_one(code: &mut Lowering, argument: ExprId) -> ExprId {
    let (value, width, decimals) = code.tree.formatted(argument);
    let (ty, category) = (code.ty(value), code.category_of(value));
    let is_plain =
        ty == TypeId::OBJECT || matches!(category, Category::Integer | Category::Character);
    if width.is_none() && is_plain {
        return code.print_value(value);
    }
    // The widths for reals show all the digits.
    let usual_width = match ty {
        TypeId::FLOAT => 16,
        TypeId::DOUBLE => 24,
        _ => 0,
    };
    let width = width.unwrap_or_else(|| code.number(usual_width));
    let (routine, arguments) = match category {
        Category::Real => {
            let decimals = decimals.unwrap_or_else(|| code.number(-1));
            (
                if ty == TypeId::FLOAT { Routine::WriteSingle } else { Routine::WriteReal },
                vec![value, width, decimals],
            )
        }
        _ if ty == TypeId::UNSIGNED_LONG => (Routine::WriteUnsigned, vec![value, width]),
        Category::Integer => (Routine::WriteInteger, vec![value, width]),
        Category::Character => (Routine::WriteChar, vec![value, width]),
        Category::Boolean => (Routine::WriteBoolean, vec![value, width]),
        Category::Enumeration(ty) => {
            (Routine::PrintEnumerator, vec![value, width, code.enumerator_names(ty)])
        }
        _ if ty == TypeId::OBJECT => (Routine::WriteText, vec![value, width]),
        _ if code.program.types.is_string(ty) => {
            (Routine::StringWrite, vec![code.first_character(value), width])
        }
        _ => {
            let [first, count, ends_at_zero] = code.characters(value);
            (Routine::WriteChars, vec![first, width, count, ends_at_zero])
        }
    };
    code.routine(routine, &arguments)
}

fn read(call: &mut Expansion) -> ExprId {
    let file = take_file(call);
    let mut targets: Vec<_> = call.arguments.iter().copied().map(Some).collect();
    let last = targets.pop().flatten();
    let file = file.map(|file| if targets.is_empty() { file } else { call.located(file) });
    let earlier = targets.into_iter().map(|it| (it, "read", Operation::Read { ends_line: false }));
    for (target, name, operation) in earlier.chain([(last, &*call.name, call.operation)]) {
        let code = &mut *call.code;
        let text = target.filter(|&it| code.program.types.is_array(code.ty(it)));
        let assigned = target.filter(|_| text.is_none());
        let arguments = &Vec::from_iter(file.into_iter().chain(text));
        let result = assigned.map_or(TypeId::VOID, |it| code.ty(it));
        let outline = Outline { name, operation, arguments, result, variant: &[] };
        let value = code.outlined(outline, read_one);
        call.steps.push(assigned.map_or(value, |it| code.assign(it, value, code.context.at)));
    }
    call.no_result()
}

/// Reads the call's result, or into its argument, and then perhaps the rest of the line.
fn read_one(call: &mut Expansion) -> ExprId {
    let result = (call.ty != TypeId::VOID).then(|| call.code.local("value", call.ty));
    with_selected_file(call, READING, |call| {
        if let Some(target) = result.or(call.arguments.first().copied()) {
            read_into(call, target);
        }
        if call.operation == (Operation::Read { ends_line: true }) {
            call.run(Routine::Readln, &[]);
        }
    });
    result.unwrap_or_else(|| call.no_result())
}

fn read_into(call: &mut Expansion, target: ExprId) {
    let leaves_errors = !call.code.program.directives.at(call.code.context.at).io;
    match call.code.category_of(target) {
        Category::Integer => read_integer(call, target, leaves_errors),
        Category::Real if leaves_errors => call.read_into(target, Routine::TryReadReal),
        Category::Real => call.read_into(target, Routine::PascalReadReal),
        Category::Character => call.read_into(target, Routine::PascalReadChar),
        Category::Enumeration(ty) => {
            let arguments =
                [call.code.enumerator_names(ty), call.code.number(leaves_errors.into())];
            let value = call.code.routine(Routine::ReadEnumerator, &arguments);
            call.steps.push(call.code.assign(target, value, call.code.context.at));
        }
        _ if call.code.program.types.is_string(call.code.ty(target)) => {
            let arguments = call.code.string_variable(target);
            call.run(Routine::StringRead, &arguments);
        }
        _ => {
            let arguments = call.code.characters(target);
            call.run(Routine::PascalReadChars, &arguments);
        }
    }
}

fn read_integer(call: &mut Expansion, target: ExprId, leaves_errors: bool) {
    let (ty, code) = (call.code.ty(target), &mut *call.code);
    let mut value = if leaves_errors {
        let is_unsigned = code.number(code.scalar(ty).is_unsigned().into());
        code.routine(Routine::TryReadInteger, &[is_unsigned])
    } else if ty == TypeId::UNSIGNED_LONG {
        code.routine(Routine::ReadUnsigned, &[])
    } else {
        code.routine(Routine::PascalReadInteger, &[])
    };
    if ty != TypeId::UNSIGNED_LONG {
        value = code.range_checked(value, ty);
    }
    call.steps.push(code.assign(target, value, code.context.at));
}
