//! The functions of `stdio.h`. A literal format is checked against its arguments.

use crate::base::diagnostic::{Problem, Severity};
use crate::front::builtins::format::{self, Conversion, Datum, Piece, Transfer};
use crate::front::builtins::{CHARS, Call, INT, LONG, Slot, Typed};
use crate::front::typing::storage;
use crate::ir::tree::ExprKind;
use crate::ir::{Category, Channel, Operation, Routine, TypeId};

const NO_CONVERSION: &str = "the format has no conversion for this argument";

/// The number of the stream that an argument is, if it is `stdin`, `stdout` or `stderr` itself.
fn standard_stream(call: &Call, position: usize) -> Option<i32> {
    match call.typer.tree.as_built_in(*call.arguments.get(position)?)? {
        (Operation::StandardStream(number), _) => Some(number),
        _ => None,
    }
}

/// `fputc` and `fputs`. The standard streams need no `routine`, and so none of the code for files.
pub fn to_stream(call: &mut Call, printed: Slot, routine: Routine) -> Typed {
    if !matches!(standard_stream(call, 1), Some(1 | 2)) {
        call.operation = Operation::Runs(routine);
    }
    call.prototype(INT, &[printed, Slot::File])
}

pub fn fgetc(call: &mut Call) -> Typed {
    if standard_stream(call, 0) != Some(0) {
        call.operation = Operation::Runs(Routine::StreamGet);
    }
    call.prototype(INT, &[Slot::File])
}

pub fn fflush(call: &mut Call) -> Typed {
    call.expect(1..=1)?;
    if call.typer.is_null(call.arguments[0]) {
        (call.operation, call.arguments) = (Operation::Runs(Routine::FflushAll), Vec::new());
        return Ok(TypeId::INT);
    } else if standard_stream(call, 0).is_none() {
        call.operation = Operation::Runs(Routine::Fflush);
    }
    call.prototype(INT, &[Slot::File])
}

/// `setbuf` and `setvbuf`. Only the mode matters, since the runtime has buffers of its own.
pub fn set_buffer(call: &mut Call, parameters: &[Slot]) -> Typed {
    const FULL: i32 = 0;
    const UNBUFFERED: i32 = 2;
    let is_null = call.arguments.get(1).is_some_and(|&buffer| call.typer.is_null(buffer));
    call.prototype(INT, parameters)?;
    let of_setbuf = call.typer.int(if is_null { UNBUFFERED } else { FULL }, call.span);
    let (file, mode) = (call.arguments[0], call.arguments.get(2).copied().unwrap_or(of_setbuf));
    (call.operation, call.arguments) = match standard_stream(call, 0) {
        Some(1) => (Operation::Runs(Routine::BufferOutput), vec![mode]),
        Some(_) => (Operation::Flush, vec![file]),
        None => (Operation::Runs(Routine::BufferStream), vec![file, mode]),
    };
    Ok(TypeId::INT)
}

/// `vprintf` and its like.
pub fn print_list(call: &mut Call) -> Typed {
    let at = check_channel(call)?;
    call.expect(at + 2..=at + 2)?;
    let entry = call.type_of(Slot::PointerTo(TypeId::VOID));
    call.coerce(at + 1, Slot::PointerTo(entry));
    Ok(TypeId::INT)
}

/// Checks the arguments up to the format, and gives its position.
fn check_channel(call: &mut Call) -> Result<usize, Problem> {
    let (Operation::PrintFormatted(channel)
    | Operation::PrintList(channel)
    | Operation::ScanFormatted(channel)) = call.operation
    else {
        unreachable!("only these have a format")
    };
    let at = channel.format_position();
    call.expect(at + 1..=usize::MAX)?;
    match channel {
        Channel::Standard => {}
        Channel::Stream => call.coerce(0, Slot::File),
        Channel::String => call.coerce(0, CHARS),
        Channel::SizedString => {
            call.coerce(0, CHARS);
            call.coerce(1, LONG);
        }
    }
    call.coerce(at, CHARS);
    Ok(at)
}

pub fn printf(call: &mut Call) -> Typed {
    let at = check_channel(call)?;
    let mut positions = at + 1..call.arguments.len();
    if let Some(format) = call.typer.as_c_string(call.arguments[at]) {
        let span = call.typer.span(call.arguments[at]);
        for piece in format::parse(&format, Transfer::Print, span)? {
            if let Piece::Stray(_) = piece {
                call.typer.report(
                    Problem::warning(span, "a `%` here starts no conversion")
                        .hint("write `%%` for a percent sign"),
                );
            }
            let Piece::Conversion(conversion) = piece else { continue };
            let stars = std::iter::repeat_n(Datum::Integer, conversion.stars());
            for wanted in stars.chain([conversion.datum()]) {
                let position = positions.next().ok_or_else(|| conversion.lacks_argument(span))?;
                check_printed(call, position, wanted, &conversion)?;
            }
        }
        if let Some(&surplus) = call.arguments.get(positions.start) {
            call.typer.report(Problem::warning(call.typer.span(surplus), NO_CONVERSION));
        }
    }
    for position in positions {
        let value = call.value(position);
        Datum::of(call.typer.ty(value), &call.typer.program.types)
            .ok_or_else(|| call.wrong_type(value, "a number or a string"))?;
    }
    Ok(TypeId::INT)
}

fn check_printed(
    call: &mut Call,
    position: usize,
    wanted: Datum,
    conversion: &Conversion,
) -> Result<(), Problem> {
    let value = call.value(position);
    let found = Datum::of(call.typer.ty(value), &call.typer.program.types);
    if found == Some(if wanted == Datum::Char { Datum::Integer } else { wanted }) {
        return Ok(());
    }
    let is_pointer = call.typer.category_of(value) == Category::Pointer;
    if is_pointer && matches!(wanted, Datum::Address | Datum::Integer) {
        let span = call.typer.span(value);
        call.arguments[position] =
            call.typer.built_in("address", Operation::Address, &[value], TypeId::LONG, span);
        if wanted == Datum::Integer {
            let message = format!("{} prints this pointer's address", conversion.quoted());
            call.typer.report(Problem::warning(span, message).hint("for an address, write `%p`"));
        }
        return Ok(());
    }
    let expected = match wanted {
        Datum::Address => "a pointer",
        Datum::Integer => "an integer",
        Datum::Real => "a `float` or a `double`",
        Datum::Char => "a character",
        Datum::String => "a string",
    };
    let problem = call.wrong_type(value, &format!("{expected} for {}", conversion.quoted()));
    Err(match found {
        Some(Datum::Real) => problem.hint("print it with `%f` or `%g`, or cast it"),
        Some(Datum::String) => problem.hint("print it with `%s`"),
        Some(_) => problem.hint("print it with `%d`, or cast it"),
        None => problem,
    })
}

pub fn scanf(call: &mut Call) -> Typed {
    let at = check_channel(call)?;
    let span = call.typer.span(call.arguments[at]);
    let format = call.typer.as_c_string(call.arguments[at]).ok_or_else(|| {
        Problem::unsupported(span, "a `scanf` format that is not a string literal")
    })?;
    let mut positions = at + 1..call.arguments.len();
    for piece in format::parse(&format, Transfer::Scan, span)? {
        if let Piece::Conversion(conversion) = piece
            && conversion.stars() == 0
        {
            let position = positions.next().ok_or_else(|| conversion.lacks_argument(span))?;
            if conversion.fills_array() {
                call.coerce(position, CHARS);
            } else {
                check_scanned(call, position, &conversion)?;
            }
        }
    }
    if let Some(&surplus) = call.arguments.get(positions.start) {
        let has_effects = |&it: &_| {
            call.typer.tree.nodes(it).any(|it| {
                matches!(
                    it.kind,
                    ExprKind::Assign { .. }
                        | ExprKind::Update { .. }
                        | ExprKind::Call { .. }
                        | ExprKind::BuiltIn { .. }
                )
            })
        };
        if call.arguments[positions.start..].iter().any(has_effects) {
            return Err(Problem::error(call.typer.span(surplus), NO_CONVERSION));
        }
        call.typer.report(Problem::warning(call.typer.span(surplus), NO_CONVERSION));
    }
    Ok(TypeId::INT)
}

fn check_scanned(call: &mut Call, position: usize, conversion: &Conversion) -> Result<(), Problem> {
    let (pointer, typer) = (call.value(position), &call.typer);
    let types = &typer.program.types;
    let Some(found) = types.target(typer.ty(pointer)) else {
        return Err(call.wrong_type(pointer, "a pointer").hint("take its address with `&`"));
    };
    let expected = match (conversion.datum(), conversion.length) {
        (Datum::Real, b"") => TypeId::FLOAT,
        (Datum::Real, _) => TypeId::DOUBLE,
        (Datum::Char, _) | (_, b"hh") => TypeId::CHAR,
        (_, b"h") => TypeId::SHORT,
        (_, b"") => TypeId::INT,
        _ => TypeId::LONG,
    };
    let signed = if types.is_array(found) { found } else { storage(found, types) };
    let are_reals = [found, expected].map(|ty| typer.category(ty)) == [Category::Real; 2];
    if signed == expected || are_reals && typer.rules().has_textbook_numbers {
        return Ok(());
    }
    // gcc would store too few bytes or too many, but the number is plainly meant for the variable.
    let is_harmless = conversion.datum() == Datum::Integer && typer.category(found).is_ordinal();
    let [expected, name] = [expected, found].map(|ty| typer.type_name(ty));
    let problem = Problem::error(typer.span(pointer), "mismatched types")
        .label(format!("{} stores to `{expected}`, not to `{name}`", conversion.quoted()));
    let fitting = match signed {
        TypeId::CHAR => "%c",
        TypeId::SHORT => "%hd",
        TypeId::INT => "%d",
        TypeId::LONG => "%ld",
        TypeId::FLOAT => "%f",
        TypeId::DOUBLE => "%lf",
        _ => "",
    };
    let problem = if fitting.is_empty() {
        problem
    } else {
        problem.hint(format!("read it with `{fitting}`"))
    };
    if !is_harmless {
        return Err(problem);
    }
    call.typer.report(Problem { severity: Severity::Warning, ..problem });
    Ok(())
}
