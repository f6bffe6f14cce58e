//! Pascal's procedures and functions on strings.

use super::{files, integer_result, memory};
use crate::base::diagnostic::Problem;
use crate::front::builtins::{Call, INT, Slot, Typed};
use crate::ir::{ArrayOperation, Category, Operation, Type, TypeId};

/// Free Pascal has `insert`, `delete` and `concat` for these too.
fn refuse_dynamic_arrays(call: &Call) -> Result<(), Problem> {
    let is_array = |&it: &_| call.typer.program.types.flexible(call.typer.ty(it)).is_some();
    if call.arguments.iter().any(is_array) {
        return Err(Problem::unsupported(
            call.span,
            &format!("`{}` on a dynamic array", call.name),
        ));
    }
    Ok(())
}

fn expect_text(call: &Call, position: usize) -> Result<(), Problem> {
    let value = call.arguments[position];
    match call.typer.as_literal(value) {
        Some(text) if text.len() > u8::MAX.into() => {
            Err(Problem::unsupported(call.typer.span(value), "strings of more than 255 characters"))
        }
        _ if call.typer.is_text(value) => Ok(()),
        _ => Err(call.typer.unexpected_type(value, "a string")),
    }
}

fn expect_string_variable(call: &Call, position: usize) -> Result<(), Problem> {
    let target = call.arguments[position];
    let is_string = call.typer.program.types.is_string(call.typer.ty(target));
    if is_string { Ok(()) } else { Err(call.typer.unexpected_type(target, "a string variable")) }
}

fn longest_string(call: &mut Call) -> Typed {
    Ok(call.type_of(Slot::String))
}

/// Converts the arguments from this position on to integers.
fn integers_from(call: &mut Call, first: usize) {
    (first..call.arguments.len()).for_each(|position| call.coerce(position, INT));
}

/// The length of a short string is a byte.
pub fn length(call: &mut Call) -> Typed {
    call.expect(1..=1)?;
    if memory::flexible(call).is_some() {
        call.operation = Operation::Array(ArrayOperation::Length);
        return Ok(integer_result(call, TypeId::LONG));
    }
    let (value, typer) = (call.arguments[0], &call.typer);
    match typer.program.types[typer.ty(value)] {
        Type::String { is_long: true, .. } => Ok(integer_result(call, TypeId::LONG)),
        Type::String { .. } => Ok(integer_result(call, TypeId::UNSIGNED_BYTE)),
        Type::Array { .. } => Ok(TypeId::INT),
        _ if typer.is_text(value) => Ok(TypeId::INT),
        _ => Err(typer.unexpected_type(value, "a string or an array")),
    }
}

pub fn concat(call: &mut Call) -> Typed {
    refuse_dynamic_arrays(call)?;
    call.expect(1..=usize::MAX)?;
    (0..call.arguments.len()).try_for_each(|position| expect_text(call, position))?;
    longest_string(call)
}

pub fn copy(call: &mut Call) -> Typed {
    if let Some(array) = memory::flexible(call) {
        return memory::copy(call, array.element);
    }
    call.expect(2..=3)?;
    expect_text(call, 0)?;
    integers_from(call, 1);
    longest_string(call)
}

pub fn pos(call: &mut Call) -> Typed {
    call.expect(2..=3)?;
    expect_text(call, 0)?;
    expect_text(call, 1)?;
    integers_from(call, 2);
    Ok(integer_result(call, TypeId::LONG))
}

pub fn insert(call: &mut Call) -> Typed {
    refuse_dynamic_arrays(call)?;
    call.expect(3..=3)?;
    expect_text(call, 0)?;
    expect_string_variable(call, 1)?;
    integers_from(call, 2);
    Ok(TypeId::VOID)
}

pub fn delete(call: &mut Call) -> Typed {
    refuse_dynamic_arrays(call)?;
    call.expect(3..=3)?;
    expect_string_variable(call, 0)?;
    integers_from(call, 1);
    Ok(TypeId::VOID)
}

/// `upcase` and `lowercase`, of a string or of a character.
pub fn change_case(call: &mut Call) -> Typed {
    const CHARACTER: Slot = Slot::Is(TypeId::CHARACTER);
    call.expect(1..=1)?;
    if call.typer.program.types.is_text(call.typer.ty(call.arguments[0])) {
        return concat(call);
    }
    call.prototype(CHARACTER, &[CHARACTER])
}

/// `str(value:width:decimals, string)`
pub fn of_number(call: &mut Call) -> Typed {
    call.expect(2..=2)?;
    if call.typer.is_text(call.arguments[0]) {
        return Err(call.wrong_type(call.arguments[0], "a number"));
    }
    files::check_written(call, call.arguments[0])?;
    expect_string_variable(call, 1)?;
    Ok(TypeId::VOID)
}

/// `val(text, number, position)`, where the position may be left out.
pub fn to_number(call: &mut Call) -> Typed {
    call.expect(2..=3)?;
    expect_text(call, 0)?;
    for (position, &target) in call.arguments.iter().enumerate().skip(1) {
        match (call.typer.category_of(target), position) {
            (Category::Integer, _) | (Category::Real, 1) => {}
            (Category::Enumeration(_), 1) => {
                return Err(Problem::unsupported(call.span, "`val` of enumerations"));
            }
            _ => {
                return Err(
                    call.wrong_type(target, if position == 1 { "a number" } else { "an integer" })
                );
            }
        }
    }
    Ok(TypeId::VOID)
}
