//! `scanf`. `runtime/c/scanf.c` has the other half.
//!
//! A number is not read through its address, which would force the variable out of its JVM local.
//! It is assigned instead, so there is a call for each number, with its part of the format:
//!
//! ```text
//! scanf("%d, %d", &a, &b)      a = scanf("%d", a), b = scanf(", %d", b)
//! ```
//!
//! The old value is passed since the variable must keep it if nothing can be read.

use super::expansion::{Expansion, SideEffect, expand_calls};
use super::outlining::Outline;
use super::{Lowering, files};
use crate::front::builtins::format::{self, Conversion, Datum, Piece, Transfer};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Channel, Instance, Operation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        matches!(operation, Operation::ScanFormatted(_)).then_some(scanf)
    });
}

/// The pieces of a format that one call deals with. They read at most one number or character.
#[derive(Default)]
struct Part<'f> {
    pieces: Vec<&'f Piece<'f>>,
    /// For each conversion that stores, a pointer to fill or the place that is assigned.
    targets: Vec<ExprId>,
    assigned: Option<ExprId>,
}

fn scanf(call: &mut Expansion) -> ExprId {
    let Operation::ScanFormatted(channel) = call.operation else {
        unreachable!("it was picked above")
    };
    let (at, span) = (channel.format_position(), call.code.context.at);
    let format = call.code.as_c_string(call.arguments[at]).expect("it is a literal");
    let pieces = format::parse(&format, Transfer::Scan, span).expect("it was checked");
    let pointers = call.arguments[at + 1..].to_vec();
    // In `scanf("%d %d", &i, &a[i])` the subscript is the old `i`, so all is located first.
    let is_alone = pointers.len() == 1 && call.side_effect(pointers[0]) != SideEffect::Anything;
    let source = call.arguments[..at].first().copied().map(|source| {
        let is_standard = files::standard_number(call.code, source).is_some();
        if is_alone || is_standard { source } else { call.held(source) }
    });

    let parts = parts_of(call, &pieces, &pointers, is_alone);
    for (position, part) in parts.iter().enumerate() {
        let ends = [position == 0, position + 1 == parts.len()];
        let text: Vec<u8> = part.pieces.iter().flat_map(|piece| written(piece)).collect();
        let variant = [&ends.map(u8::from)[..], &text].concat();
        let arguments = [source.as_slice(), &[call.code.text(text)], &part.targets].concat();
        let outline = Outline {
            name: &call.name,
            operation: call.operation,
            arguments: &arguments,
            result: part.assigned.map_or(TypeId::VOID, |place| call.code.ty(place)),
            variant: &variant,
        };
        let value = call.code.outlined(outline, |call| scan_part(call, channel, part, ends));
        call.steps.push(part.assigned.map_or(value, |place| call.code.assign(place, value, span)));
    }
    if call.is_discarded {
        return call.no_result();
    }
    if channel == Channel::String {
        call.code.context.instance = Instance::Conversions;
    }
    call.code.routine(Routine::ScanResult, &[])
}

fn written(piece: &Piece) -> Vec<u8> {
    match *piece {
        Piece::Text(b" %") => b"%%".to_vec(),
        Piece::Text(text) | Piece::Stray(text) => text.to_vec(),
        Piece::Conversion(ref conversion) => conversion.whole.to_vec(),
    }
}

/// Unless a pointer `is_alone`, adds the steps that locate what it points to.
fn parts_of<'f>(
    call: &mut Expansion,
    pieces: &'f [Piece],
    pointers: &[ExprId],
    is_alone: bool,
) -> Vec<Part<'f>> {
    let (mut parts, mut part, mut pointers) = (Vec::new(), Part::default(), pointers.iter());
    for piece in pieces {
        part.pieces.push(piece);
        let Piece::Conversion(conversion) = piece else { continue };
        if conversion.stars() > 0 {
            continue;
        }
        let pointer = *pointers.next().expect("it was checked");
        if conversion.fills_array() {
            part.targets.push(if is_alone { pointer } else { call.held(pointer) });
            continue;
        }
        let place = match call.code.tree[pointer].kind {
            ExprKind::AddressOf(place)
                if !call.code.program.types.is_array(call.code.ty(place)) =>
            {
                place
            }
            _ => call.code.dereference(pointer),
        };
        let place = if is_alone { place } else { call.located(place) };
        part.targets.push(place);
        part.assigned = Some(place);
        parts.push(std::mem::take(&mut part));
    }
    match parts.last_mut() {
        Some(last) => {
            last.pieces.extend(part.pieces);
            last.targets.extend(part.targets);
        }
        None => parts.push(part),
    }
    parts
}

/// The body of the function for a part. The two flags tell whether it is the first and the last.
fn scan_part(
    call: &mut Expansion,
    channel: Channel,
    part: &Part,
    [is_first, is_last]: [bool; 2],
) -> ExprId {
    let source = call.arguments[0];
    let stream = (channel == Channel::Stream).then(|| files::stream(call.code, source));
    let stream = stream.filter(|&it| call.code.integer_value(it) != Some(0));
    if channel == Channel::String {
        call.code.context.instance = Instance::Conversions;
        if is_first {
            call.run(Routine::StartScanningString, &[source]);
        }
    }
    if let Some(stream) = stream {
        call.code.context.on_throw = Some(Routine::RestoreStandardStreams);
        call.run(Routine::SelectInput, &[stream]);
    }
    if is_first {
        call.run(Routine::ScanStart, &[]);
    }
    let mut targets = call.arguments.split_off(channel.format_position() + 1).into_iter();
    let mut result = None;
    for (index, piece) in part.pieces.iter().enumerate() {
        match piece {
            Piece::Text(text) | Piece::Stray(text) => {
                let next_skips_spaces = matches!(part.pieces.get(index + 1),
                    Some(Piece::Conversion(next)) if !matches!(next.letter, b'c' | b'['));
                let text = if next_skips_spaces { text.trim_ascii_end() } else { text };
                if !text.is_empty() {
                    let text = call.code.text(text);
                    call.run(Routine::ScanText, &[text]);
                }
            }
            Piece::Conversion(conversion) => {
                let target = if conversion.stars() == 0 { targets.next() } else { None };
                scan_conversion(call, conversion, target);
                result = result.or(target.filter(|_| !conversion.fills_array()));
            }
        }
    }
    if stream.is_some() {
        let standard = call.code.number(0);
        call.run(Routine::SelectInput, &[standard]);
    }
    if channel == Channel::String && is_last {
        call.run(Routine::EndScanningString, &[]);
    }
    result.unwrap_or_else(|| call.no_result())
}

/// A conversion with a `*` has no target.
fn scan_conversion(call: &mut Expansion, conversion: &Conversion, target: Option<ExprId>) {
    if !conversion.options.is_empty() {
        let options = [conversion.width().unwrap_or(-1), i32::from(target.is_none())];
        let options = options.map(|option| call.code.number(option));
        call.run(Routine::ScanOptions, &options);
    }
    if conversion.fills_array() {
        let string = call.code.program.types.pointer_to(TypeId::CHAR);
        let into = target.unwrap_or_else(|| call.code.zero(string));
        return match conversion.letter {
            b'c' => call.run(Routine::ScanChars, &[into]),
            b's' => call.run(Routine::ScanString, &[into]),
            _ => {
                let stops = call.code.text(bytes_outside(conversion.set));
                call.run(Routine::ScanSet, &[into, stops]);
            }
        };
    }
    let old = target.unwrap_or_else(|| call.code.number(0));
    let value = scan_value(call, conversion, old);
    let span = call.code.context.at;
    call.steps.push(target.map_or(value, |target| call.code.assign(target, value, span)));
}

fn scan_value(call: &mut Expansion, conversion: &Conversion, old: ExprId) -> ExprId {
    let ty = call.code.ty(old);
    let base = match (conversion.datum(), conversion.letter) {
        (Datum::Char, _) => return call.code.routine(Routine::ScanChar, &[old]),
        (Datum::Real, _) if ty == TypeId::FLOAT => {
            return call.code.routine(Routine::ScanFloat, &[old]);
        }
        (Datum::Real, _) => return call.code.routine(Routine::ScanReal, &[old]),
        (_, b'u') => return call.code.routine(Routine::ScanUnsigned, &[old]),
        (_, b'd') if call.code.scalar(ty).bytes() < 8 => {
            return call.code.routine(Routine::ScanInt, &[old]);
        }
        (_, b'd') => 10,
        (_, b'o') => 8,
        (_, b'i') => 0,
        _ => 16,
    };
    let base = call.code.number(base);
    call.code.routine(Routine::ScanInteger, &[old, base])
}

/// The bytes that a set such as `a-z_` or `^,` does not match.
fn bytes_outside(set: &[u8]) -> Vec<u8> {
    let (is_negated, listed) = set.strip_prefix(b"^").map_or((false, set), |rest| (true, rest));
    let mut is_listed = [false; 256];
    for (at, &byte) in listed.iter().enumerate() {
        let range = match (at.checked_sub(1).map(|before| listed[before]), listed.get(at + 1)) {
            (Some(low), Some(&high)) if byte == b'-' && low <= high => low..=high,
            _ => byte..=byte,
        };
        range.for_each(|member| is_listed[usize::from(member)] = true);
    }
    (0..=u8::MAX).filter(|&byte| is_listed[usize::from(byte)] == is_negated).collect()
}
