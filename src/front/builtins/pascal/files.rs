//! Pascal's `write` and `read`, and its other procedures on files.

use super::memory::buffer;
use crate::base::diagnostic::Problem;
use crate::front::builtins::{BOOL, Call, INT, LONG, Slot, Typed, VOID};
use crate::ir::tree::ExprId;
use crate::ir::{Category, FileKind, FileOperation, Operation, Routine, Type, TypeId};

/// Free Pascal's size for the elements of an untyped file, unless the program gives one.
const USUAL_BLOCK: u64 = 128;

/// The kind of file that the first argument is, if it is one.
fn kind_of_file(call: &Call) -> Option<FileKind> {
    match call.typer.program.types[call.typer.ty(*call.arguments.first()?)] {
        Type::File(kind) => Some(kind),
        _ => None,
    }
}

fn expect_file(call: &Call, what: &str, fits: fn(FileKind) -> bool) -> Result<FileKind, Problem> {
    call.expect(1..=usize::MAX)?;
    let file = call.arguments[0];
    let kind = kind_of_file(call).filter(|&kind| fits(kind));
    kind.ok_or_else(|| call.wrong_type(file, what)).and_then(|kind| call.place(file).map(|_| kind))
}

/// A file, and then these parameters.
fn file_and(call: &mut Call, result: Slot, parameters: &[Slot]) -> Typed {
    let file = Slot::Is(call.typer.ty(call.arguments[0]));
    call.prototype(result, &[&[file], parameters].concat())
}

pub fn on_any(call: &mut Call, parameters: &[Slot]) -> Typed {
    expect_file(call, "a file", |_| true)?;
    file_and(call, VOID, parameters)
}

pub fn on_text(call: &mut Call, result: Slot) -> Typed {
    expect_file(call, "a text file", |kind| kind == FileKind::Text)?;
    file_and(call, result, &[])
}

pub fn on_binary(call: &mut Call, result: Slot, parameters: &[Slot]) -> Typed {
    expect_file(call, "a file that is not a text", |kind| kind != FileKind::Text)?;
    file_and(call, result, parameters)
}

/// `reset` and `rewrite`. For a text, the routine is `on_text`.
pub fn open(call: &mut Call, on_text: Routine) -> Typed {
    let size = match expect_file(call, "a file", |_| true)? {
        FileKind::Text => {
            call.operation = Operation::File(FileOperation::Runs(on_text));
            return file_and(call, VOID, &[]);
        }
        FileKind::Untyped if call.arguments.len() > 1 => return file_and(call, VOID, &[INT]),
        FileKind::Untyped => USUAL_BLOCK,
        FileKind::Of(element) => call.typer.program.types.size_of(element),
    };
    call.expect(1..=1)?;
    call.arguments.push(call.typer.number_as(size.into(), TypeId::INT, call.span));
    Ok(TypeId::VOID)
}

/// `eof`, `eoln`, `seekeof` and `seekeoln`. Without a file, they ask about `input`.
pub fn test(call: &mut Call) -> Typed {
    let Operation::Runs(routine) = call.operation else { unreachable!("it is listed so") };
    match kind_of_file(call) {
        None if call.arguments.is_empty() => Ok(TypeId::BOOL),
        Some(FileKind::Untyped | FileKind::Of(_)) if routine == Routine::Eof => {
            call.operation = Operation::File(FileOperation::Runs(Routine::FileIsAtEnd));
            on_binary(call, BOOL, &[])
        }
        _ => {
            call.operation = Operation::File(FileOperation::Test(routine));
            on_text(call, BOOL)
        }
    }
}

pub fn flush(call: &mut Call) -> Typed {
    if call.arguments.is_empty() {
        return Ok(TypeId::VOID);
    }
    call.operation = Operation::File(FileOperation::Runs(Routine::FileFlush));
    on_text(call, VOID)
}

/// `blockread(f, buffer, count, done)` and `blockwrite`
pub fn block(call: &mut Call) -> Typed {
    call.expect(3..=4)?;
    expect_file(call, "an untyped file", |kind| kind == FileKind::Untyped)?;
    let element = buffer(call, 1)?;
    if !call.typer.program.types.holds_only_numbers(element) {
        return Err(Problem::unsupported(call.span, "files of pointers, sets or files"));
    }
    call.coerce(2, LONG);
    match call.arguments.get(3) {
        Some(&done) if call.typer.category_of(call.place(done)?) != Category::Integer => {
            Err(call.wrong_type(done, "an integer variable"))
        }
        _ => Ok(TypeId::VOID),
    }
}

/// How many arguments name a text file: one or none.
fn text_files(call: &Call) -> Result<usize, Problem> {
    match kind_of_file(call) {
        Some(_) => expect_file(call, "a text file", |kind| kind == FileKind::Text).map(|_| 1),
        None => Ok(0),
    }
}

/// The type of the elements, if this is `read` or `write` on a typed file.
fn typed_transfer(call: &mut Call, is_read: bool) -> Option<TypeId> {
    let is_plain = matches!(
        call.operation,
        Operation::Read { ends_line: false } | Operation::Write { ends_line: false }
    );
    let FileKind::Of(element) = kind_of_file(call).filter(|_| is_plain)? else { return None };
    call.operation = Operation::File(FileOperation::Elements { is_read });
    Some(element)
}

pub fn write(call: &mut Call) -> Typed {
    if let Some(element) = typed_transfer(call, false) {
        call.check_widths()?;
        return file_and(call, VOID, &vec![Slot::Is(element); call.arguments.len() - 1]);
    }
    for &argument in &call.arguments[text_files(call)?..] {
        check_written(call, argument)?;
    }
    Ok(TypeId::VOID)
}

/// An argument of `write` or `str`, which may have a width.
pub fn check_written(call: &Call, argument: ExprId) -> Result<(), Problem> {
    let (value, _, decimals) = call.typer.tree.formatted(argument);
    let category = call.typer.category_of(value);
    if let Some(decimals) = decimals.filter(|_| category != Category::Real) {
        let span = call.typer.span(decimals);
        return Err(Problem::error(span, "only a real is written with a number of decimals"));
    }
    if !category.is_number() && !call.typer.is_text(value) {
        return Err(call.wrong_type(value, "a simple value or an array of characters"));
    }
    Ok(())
}

pub fn read(call: &mut Call) -> Typed {
    if let Some(element) = typed_transfer(call, true) {
        for &argument in &call.arguments[1..] {
            if call.typer.ty(call.place(argument)?) != element {
                return Err(call.typer.mismatch(argument, element));
            }
        }
        return Ok(TypeId::VOID);
    }
    for &argument in &call.arguments[text_files(call)?..] {
        let target = call.place(argument)?;
        let is_number = matches!(
            call.typer.category_of(target),
            Category::Integer | Category::Real | Category::Enumeration(_)
        );
        if !is_number && !call.typer.is_text(target) {
            return Err(call.wrong_type(target, "a number, a character or an array of characters"));
        }
    }
    Ok(TypeId::VOID)
}
