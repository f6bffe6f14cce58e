//! The names of Free Pascal's units. A program has those of `system` without asking. A fragment
//! does not, since a slide may well have a `swap` or a `move` of its own.

use super::{files, memory, on_pointer};
use crate::base::diagnostic::Problem;
use crate::front::builtins::Check::{Prototype, Special};
use crate::front::builtins::{
    BOOL, BuiltInFunction, Call, DOUBLE, INT, LONG, Listed, Slot, Typed, VOID,
};
use crate::ir::Operation::*;
use crate::ir::{Category, Constant, FileOperation, Relation, Routine, TextOperation, TypeId};

const STRING: Slot = Slot::String;
const CHARACTER: Slot = Slot::Is(TypeId::CHARACTER);
const BYTE: Slot = Slot::Is(TypeId::UNSIGNED_BYTE);

/// What a name of a unit stands for.
#[derive(Clone, Copy)]
pub enum Export {
    Function(BuiltInFunction),
    Constant(Constant, TypeId),
    /// Free Pascal has it, and we do not.
    Lacking,
}

pub struct Unit {
    names: &'static [&'static str],
    functions: &'static [Listed],
    constants: &'static [(&'static str, Constant)],
    /// Names, with spaces between them.
    lacking: &'static str,
}

impl Unit {
    pub fn named(name: &str) -> Option<&'static Unit> {
        UNITS.iter().find(|unit| unit.names.iter().any(|own| own.eq_ignore_ascii_case(name)))
    }

    /// The name of the unit that has this function or constant.
    pub fn defining(name: &str) -> Option<&'static str> {
        let is_it = |(own, export)| own == name && !matches!(export, Export::Lacking);
        UNITS.iter().find(|unit| unit.exports().any(is_it)).map(|unit| unit.names[0])
    }

    pub fn exports(&self) -> impl Iterator<Item = (&'static str, Export)> {
        let function = |&(name, operation, check): &Listed| {
            (name, Export::Function(BuiltInFunction { operation, check }))
        };
        let constant = |&(name, value): &(_, Constant)| {
            let is_real = matches!(value, Constant::Double(_));
            (name, Export::Constant(value, if is_real { TypeId::DOUBLE } else { TypeId::INT }))
        };
        let lacking = self.lacking.split_whitespace().map(|name| (name, Export::Lacking));
        self.functions
            .iter()
            .map(function)
            .chain(self.constants.iter().map(constant))
            .chain(lacking)
    }
}

const UNITS: &[Unit] = &[SYSTEM, CRT, MATH, SYSUTILS, DOS, CLASSES, STRUTILS, WITHOUT_NAMES];

#[rustfmt::skip]
const SYSTEM: Unit = Unit {
    names: &["system"],
    functions: &[
        ("seekeof", Runs(Routine::SeekEof), Special(files::test)),
        ("seekeoln", Runs(Routine::SeekEoln), Special(files::test)),
        ("seek", File(FileOperation::Runs(Routine::FileSeek)), Special(|call| files::on_binary(call, VOID, &[LONG]))),
        ("filepos", File(FileOperation::Runs(Routine::FilePosition)), Special(|call| files::on_binary(call, LONG, &[]))),
        ("filesize", File(FileOperation::Runs(Routine::FileSize)), Special(|call| files::on_binary(call, LONG, &[]))),
        ("truncate", File(FileOperation::Runs(Routine::FileTruncate)), Special(|call| files::on_binary(call, VOID, &[]))),
        ("erase", File(FileOperation::Runs(Routine::FileErase)), Special(|call| files::on_any(call, &[]))),
        ("rename", File(FileOperation::Runs(Routine::FileChangeName)), Special(|call| files::on_any(call, &[STRING]))),
        ("blockread", File(FileOperation::Block { is_read: true }), Special(files::block)),
        ("blockwrite", File(FileOperation::Block { is_read: false }), Special(files::block)),
        ("paramcount", Runs(Routine::ArgumentCount), Prototype(INT, &[])),
        ("paramstr", OnArrays(Routine::ArgumentString), Prototype(STRING, &[INT])),
        ("stringofchar", OnArrays(Routine::StringOfChar), Prototype(STRING, &[CHARACTER, INT])),
        ("fillchar", FillVariable, Special(memory::fill)),
        ("fillbyte", FillVariable, Special(memory::fill)),
        ("move", MoveVariable, Special(memory::move_bytes)),
        ("getmem", New, Special(memory::get_memory)),
        ("freemem", Release, Special(free_memory)),
    ],
    constants: &[],
    lacking: "assert binstr bitsizeof bsfdword bsrdword chdir comparebyte comparechar comparemem \
              default errorcode exitcode exitproc filemode filldword fillword finalize getdir hexstr hi \
              indexbyte initialize lineending lo mark maxavail memavail mkdir octstr ofs popcnt ptr \
              readstr reallocmem release rmdir roldword rordword runerror seg setstring settextbuf \
              slice space strlen strpas swap swapendian uniquestring writestr",
};

#[rustfmt::skip]
const CRT: Unit = Unit {
    names: &["crt", "wincrt"],
    functions: &[
        ("clrscr", Runs(Routine::CrtClearScreen), Prototype(VOID, &[])),
        ("clreol", Runs(Routine::CrtClearLine), Prototype(VOID, &[])),
        ("insline", Runs(Routine::CrtInsertLine), Prototype(VOID, &[])),
        ("delline", Runs(Routine::CrtDeleteLine), Prototype(VOID, &[])),
        ("gotoxy", Runs(Routine::CrtGoto), Prototype(VOID, &[BYTE, BYTE])),
        ("wherex", Runs(Routine::CrtWhereX), Prototype(BYTE, &[])),
        ("wherey", Runs(Routine::CrtWhereY), Prototype(BYTE, &[])),
        ("window", Runs(Routine::CrtWindow), Prototype(VOID, &[BYTE, BYTE, BYTE, BYTE])),
        ("textmode", Runs(Routine::CrtTextMode), Prototype(VOID, &[INT])),
        ("textcolor", Runs(Routine::CrtTextColour), Prototype(VOID, &[INT])),
        ("textbackground", Runs(Routine::CrtTextBackground), Prototype(VOID, &[INT])),
        ("highvideo", Runs(Routine::CrtHighVideo), Prototype(VOID, &[])),
        ("lowvideo", Runs(Routine::CrtLowVideo), Prototype(VOID, &[])),
        ("normvideo", Runs(Routine::CrtNormalVideo), Prototype(VOID, &[])),
        ("cursoron", Runs(Routine::CrtShowCursor), Prototype(VOID, &[])),
        ("cursorbig", Runs(Routine::CrtShowCursor), Prototype(VOID, &[])),
        ("cursoroff", Runs(Routine::CrtHideCursor), Prototype(VOID, &[])),
        ("delay", Runs(Routine::CrtDelay), Prototype(VOID, &[Slot::Is(TypeId::UNSIGNED_SHORT)])),
        ("sound", Runs(Routine::CrtSound), Prototype(VOID, &[INT])),
        ("nosound", Runs(Routine::CrtNoSound), Prototype(VOID, &[])),
        ("readkey", Runs(Routine::CrtReadKey), Prototype(CHARACTER, &[])),
        ("keypressed", Runs(Routine::CrtKeyPressed), Prototype(BOOL, &[])),
    ],
    constants: &[
        ("black", Constant::Int(0)), ("blue", Constant::Int(1)), ("green", Constant::Int(2)),
        ("cyan", Constant::Int(3)), ("red", Constant::Int(4)), ("magenta", Constant::Int(5)),
        ("brown", Constant::Int(6)), ("lightgray", Constant::Int(7)), ("darkgray", Constant::Int(8)),
        ("lightblue", Constant::Int(9)), ("lightgreen", Constant::Int(10)),
        ("lightcyan", Constant::Int(11)), ("lightred", Constant::Int(12)),
        ("lightmagenta", Constant::Int(13)), ("yellow", Constant::Int(14)),
        ("white", Constant::Int(15)), ("blink", Constant::Int(128)),
        ("bw40", Constant::Int(0)), ("co40", Constant::Int(1)), ("c40", Constant::Int(1)),
        ("bw80", Constant::Int(2)), ("co80", Constant::Int(3)), ("c80", Constant::Int(3)),
        ("mono", Constant::Int(7)), ("font8x8", Constant::Int(256)), ("lastmode", Constant::Int(3)),
    ],
    lacking: "assigncrt checkbreak checkeof checksnow directvideo screenheight screenwidth textattr \
              windmax windmaxx windmaxy windmin windminx windminy",
};

#[rustfmt::skip]
const MATH: Unit = Unit {
    names: &["math"],
    functions: &[
        ("min", Extreme(Relation::Less), Special(extreme)),
        ("max", Extreme(Relation::Greater), Special(extreme)),
        ("**", RunsInDomain(Routine::Pow), Special(power)),
        ("power", RunsInDomain(Routine::Pow), Prototype(DOUBLE, &[DOUBLE, DOUBLE])),
        ("intpower", Runs(Routine::Pow), Prototype(DOUBLE, &[DOUBLE, INT])),
        ("floor", Runs(Routine::Floor), Prototype(INT, &[DOUBLE])),
        ("ceil", Runs(Routine::Ceil), Prototype(INT, &[DOUBLE])),
        ("floor64", Runs(Routine::Floor), Prototype(LONG, &[DOUBLE])),
        ("ceil64", Runs(Routine::Ceil), Prototype(LONG, &[DOUBLE])),
        ("sign", Runs(Routine::RealSign), Prototype(INT, &[DOUBLE])),
        ("log10", RunsInDomain(Routine::Log10), Prototype(DOUBLE, &[DOUBLE])),
        ("log2", RunsInDomain(Routine::Log2), Prototype(DOUBLE, &[DOUBLE])),
        ("logn", RunsInDomain(Routine::LogToBase), Prototype(DOUBLE, &[DOUBLE, DOUBLE])),
        ("hypot", Runs(Routine::Hypot), Prototype(DOUBLE, &[DOUBLE, DOUBLE])),
        ("tan", Runs(Routine::Tan), Prototype(DOUBLE, &[DOUBLE])),
        ("cot", Runs(Routine::Cotangent), Prototype(DOUBLE, &[DOUBLE])),
        ("cotan", Runs(Routine::Cotangent), Prototype(DOUBLE, &[DOUBLE])),
        ("arcsin", RunsInDomain(Routine::Asin), Prototype(DOUBLE, &[DOUBLE])),
        ("arccos", RunsInDomain(Routine::Acos), Prototype(DOUBLE, &[DOUBLE])),
        ("arctan2", Runs(Routine::Atan2), Prototype(DOUBLE, &[DOUBLE, DOUBLE])),
        ("sinh", Runs(Routine::Sinh), Prototype(DOUBLE, &[DOUBLE])),
        ("cosh", Runs(Routine::Cosh), Prototype(DOUBLE, &[DOUBLE])),
        ("tanh", Runs(Routine::Tanh), Prototype(DOUBLE, &[DOUBLE])),
        ("degtorad", Runs(Routine::DegreesToRadians), Prototype(DOUBLE, &[DOUBLE])),
        ("radtodeg", Runs(Routine::RadiansToDegrees), Prototype(DOUBLE, &[DOUBLE])),
        ("isnan", Runs(Routine::Isnan), Prototype(BOOL, &[DOUBLE])),
        ("isinfinite", Runs(Routine::Isinf), Prototype(BOOL, &[DOUBLE])),
    ],
    constants: &[("infinity", Constant::Double(f64::INFINITY)), ("neginfinity", Constant::Double(f64::NEG_INFINITY))],
    lacking: "arccosh arcsinh arctanh comparevalue cosecant divmod ensurerange fmod frexp ifthen \
              inrange iszero ldexp lnxp1 maxdouble maxintvalue maxvalue mean mindouble minintvalue \
              minvalue nan norm randg randomfrom randomrange roundto samevalue secant simpleroundto \
              sincos stddev sum sumint sumofsquares variance",
};

#[rustfmt::skip]
const SYSUTILS: Unit = Unit {
    names: &["sysutils"],
    functions: &[
        ("inttostr", OnArrays(Routine::IntegerToString), Special(integer_to_string)),
        ("inttohex", OnArrays(Routine::IntegerToHex), Special(integer_to_hex)),
        ("floattostr", OnArrays(Routine::RealToString), Special(real_to_string)),
        ("strtoint", OnArrays(Routine::StringToInteger), Prototype(INT, &[STRING])),
        ("strtoint64", OnArrays(Routine::StringToInteger), Prototype(LONG, &[STRING])),
        ("strtointdef", OnArrays(Routine::StringToIntegerOr), Prototype(INT, &[STRING, INT])),
        ("trystrtoint", OnArrays(Routine::StringTryInteger), Special(try_integer)),
        ("strtofloat", OnArrays(Routine::StringToReal), Prototype(DOUBLE, &[STRING])),
        ("format", Text(TextOperation::Format), Special(format)),
        ("uppercase", Text(TextOperation::ChangeCase { to_upper: true }), Prototype(STRING, &[STRING])),
        ("trim", OnArrays(Routine::StringTrim), Prototype(STRING, &[STRING])),
        ("trimleft", OnArrays(Routine::StringTrimLeft), Prototype(STRING, &[STRING])),
        ("trimright", OnArrays(Routine::StringTrimRight), Prototype(STRING, &[STRING])),
        ("leftstr", OnArrays(Routine::StringLeft), Prototype(STRING, &[STRING, INT])),
        ("rightstr", OnArrays(Routine::StringRight), Prototype(STRING, &[STRING, INT])),
        ("comparestr", OnArrays(Routine::StringCompare), Prototype(INT, &[STRING, STRING])),
        ("comparetext", OnArrays(Routine::StringCompareText), Prototype(INT, &[STRING, STRING])),
        ("sametext", OnArrays(Routine::StringSameText), Prototype(BOOL, &[STRING, STRING])),
        ("fileexists", OnArrays(Routine::NamedFileExists), Prototype(BOOL, &[STRING])),
        ("deletefile", OnArrays(Routine::NamedFileRemove), Prototype(BOOL, &[STRING])),
        ("sleep", Runs(Routine::SleepMilliseconds), Prototype(VOID, &[INT])),
        ("gettickcount64", Runs(Routine::TickCount), Prototype(LONG, &[])),
    ],
    constants: &[],
    lacking: "ansilowercase ansiuppercase beep booltostr changefileext createdir date datetimetostr \
              datetostr dayofweek decodedate decodetime directoryexists encodedate encodetime \
              exception executeprocess extractfileext extractfilename extractfilepath findclose \
              findfirst findnext floattostrf formatdatetime formatfloat freeandnil getcurrentdir \
              getenvironmentvariable gettickcount isleapyear now quotedstr renamefile strcat strcomp \
              strcopy stringreplace strpcopy strtobool strtodate strtofloatdef tbytes time \
              timetostr trystrtofloat tstringarray",
};

const DOS: Unit = Unit {
    names: &["dos"],
    functions: &[],
    constants: &[],
    lacking: "diskfree disksize doserror dosexitcode dosversion envcount envstr exec fexpand \
              findfirst findnext fsearch fsplit getdate getenv getfattr getftime getintvec gettime \
              intr msdos packtime setdate setfattr setftime setintvec settime swapvectors unpacktime",
};

const CLASSES: Unit = Unit {
    names: &["classes"],
    functions: &[],
    constants: &[],
    lacking: "extractstrings point rect tbits tcollection tcomponent tfilestream tfplist tlist \
              tmemorystream tpersistent tpoint trect tstream tstringlist tstrings tstringstream \
              tthread",
};

const STRUTILS: Unit = Unit {
    names: &["strutils"],
    functions: &[],
    constants: &[],
    lacking: "addchar ansicontainsstr ansicontainstext ansiendsstr ansireplacestr ansistartsstr \
              dec2numb delchars delspace dupestring extractword hex2dec ifthen inttobin inttoroman \
              midstr numb2dec padcenter padleft padright posex replacestr reversestring \
              romantoint rpos splitstring wordcount",
};

/// These only change how Free Pascal's own library works.
const WITHOUT_NAMES: Unit =
    Unit { names: &["cthreads", "cmem"], functions: &[], constants: &[], lacking: "" };

/// `freemem(p)` or `freemem(p, bytes)`
fn free_memory(call: &mut Call) -> Typed {
    call.expect(1..=2)?;
    call.arguments.truncate(1);
    on_pointer(call, TypeId::VOID)
}

/// The types of the two arguments, which must be numbers, as arithmetic widens them.
fn two_numbers(call: &Call) -> Result<[TypeId; 2], Problem> {
    call.expect(2..=2)?;
    let type_of = |position: usize| {
        let number = call.arguments[position];
        match call.typer.category_of(number) {
            Category::Integer | Category::Real => Ok(call.typer.promoted(call.typer.ty(number))),
            _ => Err(call.wrong_type(number, "a number")),
        }
    };
    Ok([type_of(0)?, type_of(1)?])
}

fn extreme(call: &mut Call) -> Typed {
    let [left, right] = two_numbers(call)?;
    let ty = super::integer_overload(call).unwrap_or_else(|| call.typer.widest(left, right));
    call.prototype(Slot::Is(ty), &[Slot::Is(ty); 2])
}

fn power(call: &mut Call) -> Typed {
    if two_numbers(call)?.iter().all(|&ty| call.typer.program.types.is_integer(ty)) {
        call.operation = Runs(Routine::IntegerPower);
        return call.prototype(LONG, &[LONG, LONG]);
    }
    call.prototype(DOUBLE, &[DOUBLE, DOUBLE])
}

fn integer_to_string(call: &mut Call) -> Typed {
    if call.arguments.first().is_some_and(|&it| call.typer.ty(it) == TypeId::UNSIGNED_LONG) {
        call.operation = OnArrays(Routine::UnsignedToString);
    }
    call.prototype(STRING, &[LONG])
}

fn real_to_string(call: &mut Call) -> Typed {
    if call.arguments.first().is_some_and(|&it| call.typer.ty(it) == TypeId::FLOAT) {
        call.operation = OnArrays(Routine::SingleToString);
    }
    call.prototype(STRING, &[DOUBLE])
}

/// A negative number of up to 32 bits shows just those.
fn integer_to_hex(call: &mut Call) -> Typed {
    let is_long = two_numbers(call).map(|[ty, _]| call.typer.scalar(ty).bytes() == 8)?;
    call.prototype(STRING, &[if is_long { LONG } else { Slot::Is(TypeId::UNSIGNED_INT) }, INT])
}

fn try_integer(call: &mut Call) -> Typed {
    call.expect(2..=2)?;
    let target = call.place(call.arguments[1])?;
    if call.typer.ty(target) != TypeId::INT {
        return Err(call.typer.mismatch(target, TypeId::INT));
    }
    call.arguments[1] = call.typer.address_of(target, call.typer.span(target));
    call.coerce(0, STRING);
    Ok(TypeId::BOOL)
}

/// The checker has taken the values out of their brackets.
fn format(call: &mut Call) -> Typed {
    call.expect(1..=usize::MAX)?;
    for position in 0..call.arguments.len() {
        let category = call.typer.category_of(call.arguments[position]);
        if position == 0 || !matches!(category, Category::Integer | Category::Real) {
            call.coerce(position, STRING);
        }
    }
    Ok(call.type_of(STRING))
}
