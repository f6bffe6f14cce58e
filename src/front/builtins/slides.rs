//! The slides' `print(a, b)`, `write(x)` and `read()`, which need no format.

use super::{Call, Typed};
use crate::ir::tree::ExprKind;
use crate::ir::{Operation, Routine, TypeId};

pub fn print(call: &mut Call) -> Typed {
    for position in 0..call.arguments.len() {
        let (value, typer) = (call.value(position), &call.typer);
        let is_string = typer.innermost_target(value) == Some(TypeId::CHAR)
            || typer.program.types.is_string(typer.ty(value))
            || typer.as_literal(value).is_some();
        if !typer.category_of(value).is_number() && !is_string {
            return Err(call.wrong_type(value, "a number, a character, a boolean or a string"));
        }
        if typer.ty(value) == TypeId::BOOL && typer.rules().prints_truth_as_number {
            call.coerce(position, super::INT);
        }
    }
    Ok(TypeId::VOID)
}

/// `read()` gives the next integer, and `read(x, y)` or `read(&x, &y)` reads into variables.
pub fn read(call: &mut Call) -> Typed {
    if call.arguments.is_empty() {
        call.operation = Operation::Runs(Routine::ReadInt);
        return Ok(TypeId::INT);
    }
    for position in 0..call.arguments.len() {
        let target = match call.typer.tree[call.arguments[position]].kind {
            ExprKind::AddressOf(place) => place,
            _ => call.place(call.arguments[position])?,
        };
        if !call.typer.category_of(target).is_number() {
            return Err(call.wrong_type(target, "a number or a character"));
        }
        call.arguments[position] = target;
    }
    Ok(TypeId::VOID)
}
