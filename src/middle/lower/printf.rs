//! `printf`. A literal format is taken apart here, so the function for `printf("%d, ", n)` is just
//! `print_int(n), print_text(", ")`, and a class carries no conversion that it does not use.

use super::Lowering;
use super::expansion::{Expansion, expand_calls};
use super::streams::Destination;
use crate::front::builtins::format::{self, Conversion, Datum, Piece, Transfer};
use crate::ir::tree::ExprId;
use crate::ir::{Channel, Operation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        matches!(operation, Operation::PrintFormatted(_)).then_some(printf)
    });
}

fn channel(call: &Expansion) -> Channel {
    let (Operation::PrintFormatted(channel) | Operation::PrintList(channel)) = call.operation
    else {
        unreachable!("only these have a format")
    };
    channel
}

/// Runs `print` on the arguments from the format on, with its output going where the call says.
fn directed(call: &mut Expansion, print: impl FnOnce(&mut Expansion, &[ExprId])) -> ExprId {
    let to = match channel(call) {
        Channel::Standard => Destination::Output,
        Channel::Stream => Destination::of_argument(call, 0),
        Channel::String => Destination::String(call.arguments[0], call.code.number(-1)),
        Channel::SizedString => Destination::String(call.arguments[0], call.arguments[1]),
    };
    let arguments = call.arguments[channel(call).format_position()..].to_vec();
    to.counting(call, |call| print(call, &arguments))
}

/// `vprintf` and its like.
pub fn print_list(call: &mut Expansion) -> ExprId {
    directed(call, |call, arguments| {
        start_format(call, arguments[0]);
        call.run(Routine::FormatList, &arguments[1..]);
    })
}

fn printf(call: &mut Expansion) -> ExprId {
    let at = channel(call).format_position();
    let Some(format) = call.code.as_c_string(call.arguments[at]) else {
        return call.as_one_call(|call| directed(call, with_computed_format));
    };
    call.arguments[at] = call.code.c_text(call.arguments[at]);
    if !format.contains(&b'%') {
        let print = |call: &mut Expansion, text: &[_]| call.run(Routine::PrintText, &text[..1]);
        return call.as_one_call(|call| directed(call, print));
    }
    let span = call.code.context.at;
    let pieces = format::parse(&format, Transfer::Print, span).expect("it was checked");
    let mut next = at + 1;
    for piece in &pieces {
        let Piece::Conversion(conversion) = piece else { continue };
        if conversion.whole == b"%s" {
            call.arguments[next] = call.code.c_text(call.arguments[next]);
        }
        next += conversion.stars() + 1;
    }
    call.as_one_call_for(&format, |call| {
        directed(call, |call, arguments| print_pieces(call, &pieces, &arguments[1..]))
    })
}

fn print_pieces(call: &mut Expansion, pieces: &[Piece], mut values: &[ExprId]) {
    let mut text = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Text(more) | Piece::Stray(more) => text.extend_from_slice(more),
            Piece::Conversion(conversion) => {
                call.print_text(&std::mem::take(&mut text));
                let (own, rest) = values.split_at(conversion.stars() + 1);
                print_conversion(call, conversion, own);
                values = rest;
            }
        }
    }
    call.print_text(&text);
}

/// `values` are those for the `*`s, then the one to print.
fn print_conversion(call: &mut Expansion, conversion: &Conversion, values: &[ExprId]) {
    let plain = match conversion.letter {
        _ if !conversion.options.is_empty() => None,
        b'd' | b'i' if conversion.is_long() => Some(Routine::PrintLong),
        b'd' | b'i' if conversion.length.is_empty() => Some(Routine::PrintInt),
        b'c' => Some(Routine::PrintChar),
        b's' if call.code.ty(values[0]) == TypeId::OBJECT => Some(Routine::PrintText),
        b's' => Some(Routine::PrintStringOrNull),
        _ => None,
    };
    if let Some(routine) = plain {
        return call.run(routine, values);
    }
    let format = call.code.text(conversion.whole);
    let [alone, next] = routines_for(conversion.datum());
    let (&value, stars) = values.split_last().expect("a conversion takes a value");
    if stars.is_empty() {
        return call.run(alone, &[format, value]);
    }
    call.run(Routine::StartFormat, &[format]);
    stars.iter().for_each(|&star| call.run(Routine::FormatNextInteger, &[star]));
    call.run(next, &[value]);
}

/// The routine that prints a value by a format of its own, and the one that prints it by the next
/// conversion of the format that has been started.
fn routines_for(datum: Datum) -> [Routine; 2] {
    match datum {
        Datum::Integer | Datum::Char => [Routine::FormatInteger, Routine::FormatNextInteger],
        Datum::Real => [Routine::FormatReal, Routine::FormatNextReal],
        Datum::String => [Routine::FormatString, Routine::FormatNextString],
        Datum::Address => [Routine::FormatAddress, Routine::FormatNextAddress],
    }
}

/// The runtime reads the format, and is handed the arguments one at a time.
fn with_computed_format(call: &mut Expansion, arguments: &[ExprId]) {
    start_format(call, arguments[0]);
    for &value in &arguments[1..] {
        let datum = Datum::of(call.code.ty(value), &call.code.program.types);
        call.run(routines_for(datum.expect("it was checked"))[1], &[value]);
    }
    call.run(Routine::EndFormat, &[]);
}

fn start_format(call: &mut Expansion, format: ExprId) {
    let format = call.code.routine(Routine::TextOfString, &[format]);
    call.run(Routine::StartFormat, &[format]);
}
