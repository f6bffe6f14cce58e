//! Pascal's standard procedures and functions. `low`, `high` and `sizeof` take a type, and so are
//! the checker's.

mod files;
mod memory;
mod ordinals;
mod texts;
mod units;

use std::f64::consts::PI;

pub use units::{Export, Unit};

use super::Check::{Prototype, Special};
use super::{Call, DOUBLE, INT, LONG, Library, Listed, Slot, Typed, VOID, find, slides};
use crate::ir::Operation::*;
use crate::ir::{
    ArrayOperation, BinaryOp, Category, Constant, FileOperation, Routine, TextOperation, TypeId,
};

pub const LIBRARY: Library = Library {
    function: |name| find(FUNCTIONS, name),
    names: || FUNCTIONS.iter().map(|row| row.0).collect(),
    constant,
    missing_feature,
};

#[rustfmt::skip]
const FUNCTIONS: &[Listed] = &[
    ("print", Print, Special(slides::print)),
    ("write", Write { ends_line: false }, Special(files::write)),
    ("writeln", Write { ends_line: true }, Special(files::write)),
    ("read", Read { ends_line: false }, Special(files::read)),
    ("readln", Read { ends_line: true }, Special(files::read)),
    ("eof", Runs(Routine::Eof), Special(files::test)),
    ("eoln", Runs(Routine::Eoln), Special(files::test)),
    ("flush", Runs(Routine::FlushOutput), Special(files::flush)),
    ("assign", OnArrays(Routine::FileAssign), Special(|call| files::on_any(call, &[Slot::String]))),
    ("assignfile", OnArrays(Routine::FileAssign), Special(|call| files::on_any(call, &[Slot::String]))),
    ("reset", File(FileOperation::Runs(Routine::FileReset)), Special(|call| files::open(call, Routine::TextReset))),
    ("rewrite", File(FileOperation::Runs(Routine::FileRewrite)), Special(|call| files::open(call, Routine::TextRewrite))),
    ("append", File(FileOperation::Runs(Routine::TextAppend)), Special(|call| files::on_text(call, VOID))),
    ("close", File(FileOperation::Runs(Routine::FileClose)), Special(|call| files::on_any(call, &[]))),
    ("closefile", File(FileOperation::Runs(Routine::FileClose)), Special(|call| files::on_any(call, &[]))),
    ("ioresult", Runs(Routine::IoResult), Prototype(Slot::Is(TypeId::UNSIGNED_SHORT), &[])),
    ("halt", Runs(Routine::Exit), Special(halt)),

    ("abs", Absolute, Special(magnitude)),
    ("sqr", Square, Special(magnitude)),
    ("trunc", Cast, Special(whole_part)),
    ("round", Round, Special(whole_part)),
    ("int", Runs(Routine::Trunc), Prototype(DOUBLE, &[DOUBLE])),
    ("frac", Runs(Routine::Frac), Prototype(DOUBLE, &[DOUBLE])),
    ("sqrt", RunsInDomain(Routine::Sqrt), Special(partial)),
    ("sin", Runs(Routine::Sin), Prototype(DOUBLE, &[DOUBLE])),
    ("cos", Runs(Routine::Cos), Prototype(DOUBLE, &[DOUBLE])),
    ("arctan", Runs(Routine::Atan), Prototype(DOUBLE, &[DOUBLE])),
    ("exp", Runs(Routine::Exp), Prototype(DOUBLE, &[DOUBLE])),
    ("ln", RunsInDomain(Routine::Log), Special(partial)),
    ("random", Runs(Routine::RandomBelow), Special(random)),
    ("randomize", Runs(Routine::Randomize), Prototype(VOID, &[])),

    ("ord", Cast, Special(ordinals::ord)),
    ("chr", Cast, Special(ordinals::chr)),
    ("odd", Odd, Special(|call| ordinals::of_integer(call, TypeId::BOOL))),
    ("succ", Neighbour(1), Special(ordinals::neighbour)),
    ("pred", Neighbour(-1), Special(ordinals::neighbour)),
    ("inc", Step(BinaryOp::Add), Special(ordinals::step)),
    ("dec", Step(BinaryOp::Subtract), Special(ordinals::step)),

    ("new", New, Special(|call| on_pointer(call, TypeId::VOID))),
    ("dispose", Release, Special(|call| on_pointer(call, TypeId::VOID))),
    ("assigned", Cast, Special(assigned)),

    ("include", OnArrays(Routine::SetInclude), Special(memory::change_set)),
    ("exclude", OnArrays(Routine::SetExclude), Special(memory::change_set)),
    ("setlength", Array(ArrayOperation::SetLength), Special(memory::set_length)),

    ("length", Text(TextOperation::Length), Special(texts::length)),
    ("concat", Text(TextOperation::Join), Special(texts::concat)),
    ("copy", Text(TextOperation::Copy), Special(texts::copy)),
    ("pos", Text(TextOperation::Position), Special(texts::pos)),
    ("insert", Text(TextOperation::Insert), Special(texts::insert)),
    ("delete", Text(TextOperation::Delete), Special(texts::delete)),
    ("upcase", Text(TextOperation::ChangeCase { to_upper: true }), Special(texts::change_case)),
    ("lowercase", Text(TextOperation::ChangeCase { to_upper: false }), Special(texts::change_case)),
    ("str", Text(TextOperation::OfNumber), Special(texts::of_number)),
    ("val", Text(TextOperation::ToNumber), Special(texts::to_number)),
];

fn constant(name: &str) -> Option<(Constant, TypeId)> {
    Some(match name {
        "maxint" | "maxlongint" => (Constant::Int(i32::MAX), TypeId::INT),
        "maxsmallint" => (Constant::Int(i16::MAX.into()), TypeId::INT),
        "pi" => (Constant::Double(PI), TypeId::DOUBLE),
        _ => return None,
    })
}

fn missing_feature(name: &str) -> Option<&'static str> {
    Some(match name {
        "input" | "output" => "`input` and `output` as variables of a fragment",
        "get" | "put" | "page" => "the buffers of files, with `get`, `put` and `page`",
        "pack" | "unpack" => "`pack` and `unpack`",
        "fillchar" | "getmem" | "freemem" => "untyped memory in a fragment",
        _ => return None,
    })
}

/// The type of an integer result, which in Free Pascal is `exact`.
fn integer_result(call: &Call, exact: TypeId) -> TypeId {
    if call.typer.rules().has_textbook_numbers { TypeId::INT } else { exact }
}

/// Free Pascal's library has each integer function for `longint`, `qword` and `int64`. This is the
/// one that a call picks, if its arguments are integers.
fn integer_overload(call: &Call) -> Option<TypeId> {
    let (types, mut low, mut high) = (&call.typer.program.types, 0, 0);
    for &argument in &call.arguments {
        let ty = call.typer.ty(argument);
        let (least, most) = types.bounds(ty).filter(|_| types.is_integer(ty))?;
        (low, high) = (least.min(low), most.max(high));
    }
    Some(match high {
        _ if high <= i32::MAX.into() => TypeId::INT,
        _ if low == 0 || high > i64::MAX.into() => TypeId::UNSIGNED_LONG,
        _ => TypeId::LONG,
    })
}

/// `abs` and `sqr`
fn magnitude(call: &mut Call) -> Typed {
    let overload = integer_overload(call).filter(|_| !call.typer.rules().has_textbook_numbers);
    let own = call.on_number()?;
    let (typer, number) = (&call.typer, call.arguments[0]);
    let constant = typer.tree.integer(number, typer.program);
    let is_cast = matches!(typer.tree.as_built_in(number), Some((Cast, _)));
    let ty = match (overload, call.operation) {
        // A constant is squared in 64 bits.
        (Some(TypeId::INT), Square) if constant.is_some_and(|it| it * it > i32::MAX.into()) => {
            TypeId::LONG
        }
        // A constant has the smallest type that holds it, and this is the only one that can tell.
        (Some(TypeId::LONG), Absolute) if constant == Some(i32::MIN.into()) && !is_cast => {
            TypeId::INT
        }
        // There is no `abs` for a `qword`.
        (Some(TypeId::UNSIGNED_LONG), Absolute) if own == TypeId::UNSIGNED_INT => TypeId::LONG,
        _ => overload.unwrap_or(own),
    };
    call.arguments[0] = call.typer.convert(number, ty);
    Ok(ty)
}

fn halt(call: &mut Call) -> Typed {
    if call.arguments.is_empty() {
        call.arguments.push(call.typer.int(0, call.span));
    }
    call.prototype(VOID, &[INT])
}

fn whole_part(call: &mut Call) -> Typed {
    call.prototype(VOID, &[DOUBLE]).map(|_| integer_result(call, TypeId::LONG))
}

fn random(call: &mut Call) -> Typed {
    let Some(&limit) = call.arguments.first() else {
        call.operation = Runs(Routine::RandomReal);
        return Ok(TypeId::DOUBLE);
    };
    // A constant has the smallest type that holds it, unless a cast gives it one.
    let is_cast = matches!(call.typer.tree.as_built_in(limit), Some((Cast, _)));
    let is_small = call.typer.integer_value(limit).is_some_and(|it| i32::try_from(it).is_ok());
    if is_small && !is_cast || integer_overload(call).is_none_or(|ty| ty == TypeId::INT) {
        return call.prototype(INT, &[INT]);
    }
    call.operation = Runs(Routine::RandomBelowLong);
    call.prototype(LONG, &[LONG])
}

/// `sqrt` and `ln`. On a slide they are plain mathematics, and check nothing.
fn partial(call: &mut Call) -> Typed {
    if let (RunsInDomain(routine), true) = (call.operation, call.typer.rules().has_textbook_numbers)
    {
        call.operation = Runs(routine);
    }
    call.prototype(DOUBLE, &[DOUBLE])
}

/// An empty dynamic array is `nil`.
fn assigned(call: &mut Call) -> Typed {
    if memory::flexible(call).is_none() {
        return on_pointer(call, TypeId::BOOL);
    }
    call.operation = Array(ArrayOperation::Length);
    call.expect(1..=1).map(|()| TypeId::BOOL)
}

fn on_pointer(call: &mut Call, result: TypeId) -> Typed {
    call.expect(1..=1)?;
    let (pointer, typer) = (call.arguments[0], &call.typer);
    let lacks_size = call.operation == New && typer.is_void_pointer(typer.ty(pointer));
    let is_procedure = call.operation == Cast && typer.category_of(pointer) == Category::Function;
    if typer.category_of(pointer) != Category::Pointer && !is_procedure || lacks_size {
        return Err(typer.unexpected_type(pointer, "a pointer to some type"));
    }
    Ok(result)
}
