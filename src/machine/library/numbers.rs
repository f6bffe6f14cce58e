//! `Integer`, `Double`, and the other classes that wrap a primitive value.

use super::numerals::{self, parse_integer, parse_real};
use crate::classfile::descriptor::Primitive;
use crate::machine::Machine;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Slot, Text, Value, text};

const WRAPPERS: [(&str, Primitive); 8] = [
    ("java/lang/Boolean", Primitive::Boolean),
    ("java/lang/Character", Primitive::Char),
    ("java/lang/Byte", Primitive::Byte),
    ("java/lang/Short", Primitive::Short),
    ("java/lang/Integer", Primitive::Int),
    ("java/lang/Long", Primitive::Long),
    ("java/lang/Float", Primitive::Float),
    ("java/lang/Double", Primitive::Double),
];

/// A value of any primitive type.
#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    pub primitive: Primitive,
    pub slot: Slot,
}

members! {
    pub fn wrapper(machine) {
        "<init>(#)V" (this: Reference, value: Number) => {
            machine.heap.set_field(this, 0, value.slot)
        };
        "valueOf(#)&" (value: Number) => machine.wrap(value);
        "toString(#)$" (value: Number) => value.text();
        "toString()$" (this: Reference) => machine.unwrap(this)?.text();
        "compare(##)I" (one: Number, other: Number) => one.compare(other);
        "compareTo(&)I" | "compareTo(@)I" (this: Reference, other: Reference) => {
            machine.unwrap(this)?.compare(machine.unwrap(other)?)
        };
        "equals(@)Z" (this: Reference, other: Reference) => {
            let this = machine.unwrap(this)?;
            let is_equal = |it: Number| it.primitive == this.primitive && it.compare(this) == 0;
            machine.unwrap(other).is_ok_and(is_equal)
        };
        "hashCode()I" (this: Reference) => match machine.unwrap(this)? {
            Number { primitive: Primitive::Boolean, slot } => if slot == 0 { 1237 } else { 1231 },
            Number { slot, .. } => (slot ^ slot >> 32) as i32,
        };
        "booleanValue()Z" | "charValue()C" | "intValue()I" (this: Reference) => {
            machine.unwrap(this)?.int()
        };
        "byteValue()B" (this: Reference) => i32::from(machine.unwrap(this)?.int() as i8);
        "shortValue()S" (this: Reference) => i32::from(machine.unwrap(this)?.int() as i16);
        "longValue()J" (this: Reference) => machine.unwrap(this)?.long();
        "floatValue()F" (this: Reference) => {
            let number = machine.unwrap(this)?;
            number.real().map_or(number.long() as f32, |it| it as f32)
        };
        "doubleValue()D" (this: Reference) => {
            let number = machine.unwrap(this)?;
            number.real().unwrap_or(number.long() as f64)
        };
    }

    pub fn integer(machine) {
        "MAX_VALUE I" () => i32::MAX;
        "MIN_VALUE I" () => i32::MIN;
        "parseInt($)I" (text: Reference) => parse_integer::<i32>(&machine.numeral(text)?, 10);
        "parseInt($I)I" (text: Reference, radix: i32) => {
            parse_integer::<i32>(&machine.numeral(text)?, radix)
        };
        "valueOf($)&" (text: Reference) => {
            let slot = parse_integer::<i32>(&machine.numeral(text)?, 10)?.slot();
            machine.wrap(Number { primitive: Primitive::Int, slot })
        };
        "toString(II)$" (value: i32, radix: i32) => numerals::signed(value.into(), radix);
        "toBinaryString(I)$" (value: i32) => format!("{value:b}");
        "toHexString(I)$" (value: i32) => format!("{value:x}");
    }

    pub fn long(machine) {
        "MAX_VALUE J" () => i64::MAX;
        "MIN_VALUE J" () => i64::MIN;
        "parseLong($)J" (text: Reference) => parse_integer::<i64>(&machine.numeral(text)?, 10);
        "toString(JI)$" (value: i64, radix: i32) => numerals::signed(value, radix);
        "toUnsignedString(JI)$" (value: i64, radix: i32) => numerals::unsigned(value as u64, radix);
        "divideUnsigned(JJ)J" (left: i64, right: i64) => {
            let quotient = (left as u64).checked_div(right as u64);
            quotient.map(|it| it as i64).ok_or_else(Abrupt::division_by_zero)
        };
        "remainderUnsigned(JJ)J" (left: i64, right: i64) => {
            let remainder = (left as u64).checked_rem(right as u64);
            remainder.map(|it| it as i64).ok_or_else(Abrupt::division_by_zero)
        };
    }

    pub fn float(machine) {
        "parseFloat($)F" (text: String) => parse_real(&text, |it| it as f32);
        "isNaN(F)Z" (value: f32) => value.is_nan();
        "floatToRawIntBits(F)I" (value: f32) => value.to_bits() as i32;
        "intBitsToFloat(I)F" (bits: i32) => f32::from_bits(bits as u32);
    }

    pub fn double(machine) {
        "parseDouble($)D" (text: String) => parse_real(&text, |it| it);
        "isNaN(D)Z" (value: f64) => value.is_nan();
        "doubleToRawLongBits(D)J" (value: f64) => value.to_bits() as i64;
        "longBitsToDouble(J)D" (bits: i64) => f64::from_bits(bits as u64);
    }

    pub fn boolean(machine) {
        "parseBoolean($)Z" (text: Reference) => {
            machine.numeral(text).is_ok_and(|it| it.eq_ignore_ascii_case("true"))
        };
    }

    pub fn character(machine) {
        "isDigit(C)Z" (code: i32) => ascii(code)?.is_ascii_digit();
        "isLetter(C)Z" (code: i32) => ascii(code)?.is_ascii_alphabetic();
        "isWhitespace(C)Z" (code: i32) => matches!(ascii(code)?, 9..=13 | 28..=32);
        "toUpperCase(C)C" (code: i32) => i32::from(ascii(code)?.to_ascii_uppercase());
        "toLowerCase(C)C" (code: i32) => i32::from(ascii(code)?.to_ascii_lowercase());
    }
}

/// Rust's classes of characters are not quite Java's, so it is better to refuse than to guess.
fn ascii(code: i32) -> Outcome<u8> {
    let refusal = || Abrupt::unsupported("`java/lang/Character` for letters beyond ASCII");
    u8::try_from(code).ok().filter(u8::is_ascii).ok_or_else(refusal)
}

pub fn wrapped_by(class: &str) -> Option<Primitive> {
    WRAPPERS.iter().find(|row| row.0 == class).map(|row| row.1)
}

impl Number {
    pub fn text(self) -> Text {
        match self.primitive {
            Primitive::Boolean => text(&bool::of(self.slot).to_string()),
            Primitive::Char => vec![self.slot as u16],
            Primitive::Float => text(&numerals::real(f32::of(self.slot))),
            Primitive::Double => text(&numerals::real(f64::of(self.slot))),
            _ => text(&self.long().to_string()),
        }
    }

    fn real(self) -> Option<f64> {
        match self.primitive {
            Primitive::Float => Some(f32::of(self.slot).into()),
            Primitive::Double => Some(f64::of(self.slot)),
            _ => None,
        }
    }

    fn int(self) -> i32 {
        self.real().map_or(i32::of(self.slot), |it| it as i32)
    }

    fn long(self) -> i64 {
        match self.primitive {
            Primitive::Long => i64::of(self.slot),
            _ => self.real().map_or(self.int().into(), |it| it as i64),
        }
    }

    /// Here -0.0 is less than 0.0, and NaN is greater than any number.
    fn compare(self, other: Number) -> i32 {
        let ordered = |it: Number| it.real().map(|it| if it.is_nan() { f64::NAN } else { it });
        match (self.primitive, ordered(self).zip(ordered(other))) {
            (_, Some((one, other))) => one.total_cmp(&other) as i32,
            (Primitive::Int | Primitive::Long, _) => self.long().cmp(&other.long()) as i32,
            _ => self.int().wrapping_sub(other.int()),
        }
    }
}

impl Machine {
    /// A small integer always gives the same object, as in Java.
    pub(super) fn wrap(&mut self, number: Number) -> Outcome<Reference> {
        let class = WRAPPERS.iter().find(|row| row.1 == number.primitive).expect("each has one").0;
        match number.real().is_none() && i8::try_from(number.long()).is_ok() {
            true => self.unique_with(class, number.slot),
            false => self.new_with(class, &[number.slot]),
        }
    }

    fn unwrap(&self, wrapper: Reference) -> Outcome<Number> {
        let class = &self.classes[self.heap.class_of(wrapper)?].name;
        let primitive = wrapped_by(class).ok_or(Abrupt::Fault("lang/ClassCastException", None))?;
        Ok(Number { primitive, slot: self.heap.field(wrapper, 0)? })
    }

    /// Where an integer is parsed, null is malformed too.
    fn numeral(&self, string: Reference) -> Outcome<String> {
        let null = |_| Abrupt::fault("lang/NumberFormatException", "Cannot parse null string");
        self.heap.chars(string).map(String::from_utf16_lossy).map_err(null)
    }
}
