//! Pascal's functions on the values that can be counted through.

use crate::base::diagnostic::Problem;
use crate::front::builtins::{Call, Slot, Typed};
use crate::ir::{Category, Scalar, TypeId};

/// The type of the only argument.
fn ordinal_type(call: &Call) -> Typed {
    call.expect(1..=1)?;
    expect_ordinal(call, "an ordinal value").map(|()| call.typer.ty(call.arguments[0]))
}

fn expect_ordinal(call: &Call, expected: &str) -> Result<(), Problem> {
    let first = call.arguments[0];
    let is_ordinal = call.typer.category_of(first).is_ordinal();
    if is_ordinal { Ok(()) } else { Err(call.typer.unexpected_type(first, expected)) }
}

/// Free Pascal keeps the size of the argument.
pub fn ord(call: &mut Call) -> Typed {
    Ok(match call.typer.scalar(ordinal_type(call)?) {
        scalar if call.typer.rules().has_textbook_numbers => scalar.promoted().id(),
        Scalar::Bool | Scalar::Character => TypeId::UNSIGNED_BYTE,
        scalar => scalar.id(),
    })
}

/// Its parameter is a `byte`, which shows only under `{$R+}`.
pub fn chr(call: &mut Call) -> Typed {
    of_integer(call, TypeId::CHARACTER)?;
    if call.typer.program.directives.at(call.span).ranges {
        call.coerce(0, Slot::Is(TypeId::UNSIGNED_BYTE));
    }
    Ok(TypeId::CHARACTER)
}

/// `chr` and `odd`
pub fn of_integer(call: &mut Call, result: TypeId) -> Typed {
    call.expect(1..=1)?;
    let number = call.arguments[0];
    let is_integer = call.typer.category_of(number) == Category::Integer;
    if is_integer { Ok(result) } else { Err(call.typer.unexpected_type(number, "an integer")) }
}

/// `succ` and `pred`
pub fn neighbour(call: &mut Call) -> Typed {
    let ty = ordinal_type(call)?;
    match call.typer.category(ty) {
        Category::Integer => ord(call),
        Category::Enumeration(whole) => Ok(whole),
        _ => Ok(call.typer.scalar(ty).id()),
    }
}

/// `inc` and `dec`
pub fn step(call: &mut Call) -> Typed {
    call.expect(1..=2)?;
    if call.typer.category_of(call.arguments[0]) == Category::Pointer {
        return Err(call.typer.no_pointer_arithmetic(call.span));
    }
    expect_ordinal(call, "an ordinal variable")?;
    if call.arguments.len() == 2 {
        call.coerce(1, Slot::Is(call.typer.promoted(call.typer.ty(call.arguments[0]))));
    }
    Ok(TypeId::VOID)
}
