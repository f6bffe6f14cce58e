//! The functions of C's library and of SysY's, with their prototypes.

mod memory;
mod missing;
mod routines;
mod stdio;

use missing::missing_feature;
use routines::{MATHS, ROUTINES};

use super::Check::{OnFloats, Prototype, Special};
use super::{
    BuiltInFunction, CHARS, Call, DOUBLE, FLOAT, INT, LONG, Library, Listed, Slot, Typed, VOID,
    find, slides,
};
use crate::front::syntax::headers;
use crate::ir::Operation::{self, *};
use crate::ir::{Channel, Constant, Field, Program, Record, Routine, Type, TypeId};

pub const LIBRARY: Library = Library { function, names, constant, missing_feature };

const FILE: Slot = Slot::File;
const SIZE: Slot = Slot::Is(TypeId::UNSIGNED_LONG);
const INTS: Slot = Slot::PointerTo(TypeId::INT);

#[rustfmt::skip]
const OTHERS: &[Listed] = &[
    ("print", Print, Special(slides::print)),
    ("write", Print, Special(slides::print)),
    ("read", Input, Special(slides::read)),
    ("printf", PrintFormatted(Channel::Standard), Special(stdio::printf)),
    ("fprintf", PrintFormatted(Channel::Stream), Special(stdio::printf)),
    ("sprintf", PrintFormatted(Channel::String), Special(stdio::printf)),
    ("snprintf", PrintFormatted(Channel::SizedString), Special(stdio::printf)),
    ("scanf", ScanFormatted(Channel::Standard), Special(stdio::scanf)),
    ("fscanf", ScanFormatted(Channel::Stream), Special(stdio::scanf)),
    ("sscanf", ScanFormatted(Channel::String), Special(stdio::scanf)),
    ("putchar", PutCharacter, Prototype(INT, &[INT])),
    ("putc", PutCharacter, Special(|call| stdio::to_stream(call, INT, Routine::Fputc))),
    ("fputc", PutCharacter, Special(|call| stdio::to_stream(call, INT, Routine::Fputc))),
    ("puts", PutString, Prototype(INT, &[CHARS])),
    ("fputs", PutString, Special(|call| stdio::to_stream(call, CHARS, Routine::Fputs))),
    ("fflush", Flush, Special(stdio::fflush)),
    ("setbuf", Flush, Special(|call| stdio::set_buffer(call, &[FILE, CHARS]))),
    ("setvbuf", Flush, Special(|call| stdio::set_buffer(call, &[FILE, CHARS, INT, LONG]))),
    ("getc", GetCharacter, Special(stdio::fgetc)),
    ("fgetc", GetCharacter, Special(stdio::fgetc)),
    ("fgets", GetLine, Prototype(CHARS, &[CHARS, INT, FILE])),
    ("vprintf", PrintList(Channel::Standard), Special(stdio::print_list)),
    ("vfprintf", PrintList(Channel::Stream), Special(stdio::print_list)),
    ("vsprintf", PrintList(Channel::String), Special(stdio::print_list)),
    ("vsnprintf", PrintList(Channel::SizedString), Special(stdio::print_list)),
    ("fread", ReadBlock, Special(memory::block)),
    ("fwrite", WriteBlock, Special(memory::block)),
    ("clearerr", Runs(Routine::StreamClear), Prototype(VOID, &[FILE])),
    ("remove", Runs(Routine::RemoveNamed), Prototype(INT, &[CHARS])),
    ("rename", Runs(Routine::RenameNamed), Prototype(INT, &[CHARS, CHARS])),
    // The checker calls these four where their names stand alone.
    ("stdin", StandardStream(0), Prototype(FILE, &[])),
    ("stdout", StandardStream(1), Prototype(FILE, &[])),
    ("stderr", StandardStream(2), Prototype(FILE, &[])),
    ("errno", Runs(Routine::ErrnoAddress), Prototype(INTS, &[])),
    ("qsort", Sort, Special(|call| memory::sort_or_search(call, 0))),
    ("bsearch", Search, Special(|call| memory::sort_or_search(call, 1))),
    ("div", QuotientAndRemainder, Special(|call| div(call, INT, "div_t"))),
    ("ldiv", QuotientAndRemainder, Special(|call| div(call, LONG, "ldiv_t"))),
    ("lldiv", QuotientAndRemainder, Special(|call| div(call, LONG, "ldiv_t"))),
    ("strtoll", Runs(Routine::Strtol), Prototype(LONG, &[CHARS, Slot::Strings, INT])),
    ("strtoull", Runs(Routine::Strtoul), Prototype(SIZE, &[CHARS, Slot::Strings, INT])),
    ("strcoll", Runs(Routine::Strcmp), Prototype(INT, &[CHARS, CHARS])),
    ("strpbrk", SearchString(Routine::FindAny), Prototype(CHARS, &[CHARS, CHARS])),
    ("memchr", SearchString(Routine::FindByte), Prototype(CHARS, &[CHARS, INT, LONG])),
    ("random", Runs(Routine::Rand), Prototype(LONG, &[])),
    ("srandom", Runs(Routine::Srand), Prototype(VOID, &[INT])),
    ("nearbyint", Runs(Routine::Rint), Prototype(DOUBLE, &[DOUBLE])),
    ("scalbn", Runs(Routine::Ldexp), Prototype(DOUBLE, &[DOUBLE, INT])),
    ("llrint", Runs(Routine::Lrint), Prototype(LONG, &[DOUBLE])),
    ("abs", Absolute, Special(abs)),
    ("llabs", Runs(Routine::Labs), Prototype(LONG, &[LONG])),
    ("llround", Runs(Routine::Lround), Prototype(LONG, &[DOUBLE])),
    ("atoll", Runs(Routine::Atol), Prototype(LONG, &[CHARS])),
    ("time", Time, Prototype(LONG, &[Slot::PointerTo(TypeId::LONG)])),
    ("strcpy", FillString(Routine::CopyString), Prototype(CHARS, &[CHARS, CHARS])),
    ("strncpy", FillString(Routine::CopyStringPadded), Prototype(CHARS, &[CHARS, CHARS, LONG])),
    ("strcat", FillString(Routine::AppendString), Prototype(CHARS, &[CHARS, CHARS])),
    ("strncat", FillString(Routine::AppendStringPrefix), Prototype(CHARS, &[CHARS, CHARS, LONG])),
    ("strchr", SearchString(Routine::FindChar), Prototype(CHARS, &[CHARS, INT])),
    ("strrchr", SearchString(Routine::FindLastChar), Prototype(CHARS, &[CHARS, INT])),
    ("strstr", SearchString(Routine::FindString), Prototype(CHARS, &[CHARS, CHARS])),
    ("malloc", Allocate, Special(|call| memory::allocate(call, 1))),
    ("calloc", Allocate, Special(|call| memory::allocate(call, 2))),
    ("free", Release, Special(memory::free)),
    ("realloc", Reallocate, Special(memory::realloc)),
    ("memset", FillMemory, Special(memory::memset)),
    ("memcpy", CopyMemory, Special(memory::memcpy)),
    ("memmove", CopyMemory, Special(memory::memcpy)),
    ("memcmp", CompareMemory, Special(memory::memcmp)),
    // SysY
    ("getint", Runs(Routine::ReadInt), Prototype(INT, &[])),
    ("getch", Runs(Routine::Getchar), Prototype(INT, &[])),
    ("getfloat", Runs(Routine::ReadFloat), Prototype(FLOAT, &[])),
    ("putint", Runs(Routine::PrintInt), Prototype(VOID, &[INT])),
    ("putch", Runs(Routine::PrintChar), Prototype(VOID, &[INT])),
    ("putf", PrintFormatted(Channel::Standard), Special(stdio::printf)),
];

fn function(name: &str) -> Option<BuiltInFunction> {
    let among = |routines: &[Routine], wanted, check| {
        let &routine = routines.iter().find(|known| known.name() == wanted)?;
        Some(BuiltInFunction { operation: Operation::Runs(routine), check })
    };
    let on_reals = |&(parameters, routines): &(_, &[_])| {
        among(routines, name, Prototype(DOUBLE, parameters))
            .or_else(|| among(routines, name.strip_suffix('f')?, OnFloats(parameters)))
    };
    let plain = |&(result, parameters, routines): &(_, _, &[_])| {
        among(routines, name, Prototype(result, parameters))
    };
    find(OTHERS, name)
        .or_else(|| ROUTINES.iter().find_map(plain))
        .or_else(|| MATHS.iter().find_map(on_reals))
}

fn constant(name: &str) -> Option<(Constant, TypeId)> {
    headers::constant(name).map(|(value, ty)| (value, ty.id()))
}

fn names() -> Vec<&'static str> {
    let lists = ROUTINES.iter().map(|row| row.2).chain(MATHS.iter().map(|row| row.1));
    OTHERS.iter().map(|row| row.0).chain(lists.flatten().map(|it| it.name())).collect()
}

/// C's `abs` cuts a real down to an `int`. No slide means that.
fn abs(call: &mut Call) -> Typed {
    if call.typer.rules().has_textbook_numbers {
        call.on_number()
    } else {
        call.prototype(INT, &[INT])
    }
}

fn div(call: &mut Call, number: Slot, record: &str) -> Typed {
    let result = library_record(call.typer.program, record).expect("the library has it");
    call.prototype(Slot::Is(result), &[number, number])
}

/// The record that the library declares by this name, if it does.
pub fn library_record(program: &mut Program, name: &str) -> Option<TypeId> {
    let (name, fields, ty): (_, &[&str], _) = match name {
        "FILE" => ("FILE", &["stream"], TypeId::INT),
        "div_t" => ("div_t", &["quot", "rem"], TypeId::INT),
        "ldiv_t" | "lldiv_t" => ("ldiv_t", &["quot", "rem"], TypeId::LONG),
        _ => return None,
    };
    Some(*program.library_records.entry(name).or_insert_with(|| {
        let fields = fields.iter().map(|&name| Field { name: name.to_owned(), ty }).collect();
        let record = program.types.records.push(Record { name: name.to_owned(), fields });
        program.types.intern(Type::Record(record))
    }))
}
