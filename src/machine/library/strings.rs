//! `String` and `StringBuilder`. The body of each is its text.

use std::ops::Range;

use super::arguments::Printed;
use crate::machine::Machine;
use crate::machine::classes::ClassId;
use crate::machine::heap::Body;
use crate::machine::stop::{Abrupt, Outcome};
use crate::machine::value::{Reference, Text, text};

const BAD_INDEX: &str = "lang/StringIndexOutOfBoundsException";

members! {
    /// What the two have in common.
    pub fn sequence(machine) {
        "<init>()V" (this: Reference) => machine.set_text(this, Text::new());
        "<init>($)V" (this: Reference, contents: Text) => machine.set_text(this, contents);
        "length()I" (this: Reference) => machine.heap.chars(this)?.len();
        "isEmpty()Z" (this: Reference) => machine.heap.chars(this)?.is_empty();
        "charAt(I)C" (this: Reference, index: i32) => {
            let chars = machine.heap.chars(this)?;
            let found = chars.get(index as usize).map(|&it| i32::from(it));
            found.ok_or_else(|| Abrupt::bad_index(BAD_INDEX, index, chars.len()))
        };
        "substring(I)$" (this: Text, start: i32) => {
            this[part(start, this.len() as i32, &this)?].to_vec()
        };
        "substring(II)$" (this: Reference, start: i32, end: i32) => {
            let chars = machine.heap.chars(this)?;
            chars[part(start, end, chars)?].to_vec()
        };
        "indexOf($)I" (this: Text, wanted: Text) => position(&this, &wanted, 0);
        "indexOf($I)I" (this: Text, wanted: Text, from: i32) => position(&this, &wanted, from);
    }

    pub fn string(machine) {
        "<init>([C)V" (this: Reference, contents: Text) => machine.set_text(this, contents);
        "<init>([B)V" (this: Reference, bytes: Reference) => {
            machine.set_text(this, decode(machine.heap.bytes(bytes)?, "UTF-8")?)
        };
        "<init>([B$)V" (this: Reference, bytes: Reference, encoding: String) => {
            machine.set_text(this, decode(machine.heap.bytes(bytes)?, &encoding)?)
        };
        "getBytes()[B" (this: Text) => machine.heap.add(ClassId::BYTES, Body::Bytes(utf8(&this)));
        "getBytes($)[B" (this: Text, encoding: String) => {
            machine.heap.add(ClassId::BYTES, Body::Bytes(encode(&this, &encoding)?))
        };
        "getBytes(II[BI)V" (this: Text, start: i32, end: i32, array: Reference, at: i32) => {
            let bytes: Vec<_> = this[part(start, end, &this)?].iter().map(|&it| it as u8).collect();
            machine.region(array, at, bytes.len() as i32)?.copy_from_slice(&bytes)
        };
        "toCharArray()[C" (this: Text) => {
            machine.heap.add(machine.classes.load("[C")?, Body::Shorts(this))
        };
        "valueOf(?)$" (value: Printed) => value.0;
        "toString()$" (this: Reference) => this;
        "intern()$" (this: Text) => machine.intern(&this);
        "concat($)$" (this: Text, other: Text) => [this, other].concat();
        "equals(@)Z" (this: Reference, other: Reference) => {
            machine.is_instance(other, ClassId::STRING)
                && machine.heap.chars(this)? == machine.heap.chars(other)?
        };
        "equalsIgnoreCase($)Z" (this: Text, other: Reference) => {
            let folded = |it: &[u16]| String::from_utf16_lossy(it).to_lowercase();
            machine.heap.chars(other).is_ok_and(|other| folded(&this) == folded(other))
        };
        "hashCode()I" (this: Text) => {
            this.iter().fold(0_i32, |hash, &it| hash.wrapping_mul(31).wrapping_add(it.into()))
        };
        "compareTo($)I" | "compareTo(@)I" (this: Text, other: Text) => {
            let differing = this.iter().zip(&other).find(|(one, other)| one != other);
            let by_length = this.len() as i32 - other.len() as i32;
            differing.map_or(by_length, |(&one, &other)| i32::from(one) - i32::from(other))
        };
        "contains($)Z" (this: Text, wanted: Text) => position(&this, &wanted, 0) >= 0;
        "indexOf(I)I" (this: Text, code: i32) => position_of_character(&this, code, 0);
        "indexOf(II)I" (this: Text, code: i32, from: i32) => {
            position_of_character(&this, code, from)
        };
        "startsWith($)Z" (this: Text, start: Text) => this.starts_with(&start);
        "startsWith($I)Z" (this: Text, start: Text, at: i32) => {
            this.get(at as usize..).is_some_and(|rest| rest.starts_with(&start))
        };
        "endsWith($)Z" (this: Text, end: Text) => this.ends_with(&end);
        "trim()$" (this: String) => this.trim_matches(|it| it <= ' ').to_owned();
        "toUpperCase()$" (this: String) => this.to_uppercase();
        "toLowerCase()$" (this: String) => this.to_lowercase();
        "replace($$)$" (this: String, old: String, new: String) => {
            machine.make_room(this.matches(&old).count().saturating_mul(2 * new.len()))?;
            this.replace(&old, &new)
        };
        "replace(CC)$" (this: Text, old: i32, new: i32) => {
            Text::from_iter(this.iter().map(|&it| if it == old as u16 { new as u16 } else { it }))
        };
    }

    pub fn builder(machine) {
        "<init>(I)V" (this: Reference) => machine.set_text(this, Text::new());
        "toString()$" (this: Text) => this;
        "append(?)&" (this: Reference, value: Printed) => {
            machine.edit_text(this, |text| text.extend(value.0)).map(|()| this)
        };
        "ensureCapacity(I)V" (this: Reference, capacity: i32) => {
            let more = (capacity.max(0) as usize).saturating_sub(machine.heap.chars(this)?.len());
            machine.make_room(2 * more)?;
            machine.edit_text(this, |text| text.reserve_exact(more))
        };
        "setLength(I)V" (this: Reference, length: i32) => {
            let length = usize::try_from(length).map_err(|_| Abrupt::Fault(BAD_INDEX, None))?;
            machine.make_room(2 * length)?;
            machine.edit_text(this, |text| text.resize(length, 0))
        };
        "reverse()&" (this: Reference) => {
            let forwards = String::from_utf16_lossy(machine.heap.chars(this)?);
            let reversed = String::from_iter(forwards.chars().rev());
            machine.set_text(this, text(&reversed)).map(|()| this)
        };
    }
}

impl Machine {
    fn set_text(&mut self, object: Reference, text: Text) -> Outcome {
        self.heap.change(object, |body| Some(std::mem::replace(body, Body::Shorts(text)))).map(drop)
    }

    pub(super) fn edit_text<T>(
        &mut self,
        object: Reference,
        edit: impl FnOnce(&mut Text) -> T,
    ) -> Outcome<T> {
        self.heap
            .change(object, |body| if let Body::Shorts(it) = body { Some(edit(it)) } else { None })
    }

    /// The part of a byte array that a call names by its start and its length.
    pub(super) fn region(&mut self, array: Reference, at: i32, count: i32) -> Outcome<&mut [u8]> {
        let Some(Body::Bytes(bytes)) = self.heap.body_mut(array) else {
            return Err(Abrupt::null_pointer());
        };
        let region = bytes.get_mut(at as usize..).and_then(|rest| rest.get_mut(..count as usize));
        region.ok_or(Abrupt::Fault("lang/IndexOutOfBoundsException", None))
    }
}

fn part(start: i32, end: i32, of: &[u16]) -> Outcome<Range<usize>> {
    if 0 <= start && start <= end && end as usize <= of.len() {
        return Ok(start as usize..end as usize);
    }
    Err(Abrupt::fault(BAD_INDEX, format!("begin {start}, end {end}, length {}", of.len())))
}

/// Where `wanted` first stands, from an index on, or -1.
fn position(within: &[u16], wanted: &[u16], from: i32) -> i32 {
    let mut starts = (from.max(0) as usize).min(within.len())..=within.len();
    starts.find(|&at| within[at..].starts_with(wanted)).map_or(-1, |at| at as i32)
}

fn position_of_character(within: &[u16], code: i32, from: i32) -> i32 {
    match (u16::try_from(code), char::from_u32(code as u32)) {
        (Ok(unit), _) => position(within, &[unit], from),
        (_, Some(character)) => position(within, character.encode_utf16(&mut [0; 2]), from),
        _ => -1,
    }
}

/// Half of a character becomes a `?`, as in Java.
pub fn utf8(text: &[u16]) -> Vec<u8> {
    let characters = char::decode_utf16(text.iter().copied()).map(|it| it.unwrap_or('?'));
    characters.collect::<String>().into_bytes()
}

fn encode(text: &[u16], encoding: &str) -> Outcome<Vec<u8>> {
    let narrowed = || text.iter().map(|&it| u8::try_from(it).unwrap_or(b'?')).collect();
    Ok(if is_utf8(encoding)? { utf8(text) } else { narrowed() })
}

pub fn decode(bytes: &[u8], encoding: &str) -> Outcome<Text> {
    let widened = || bytes.iter().map(|&it| it.into()).collect();
    Ok(if is_utf8(encoding)? { text(&String::from_utf8_lossy(bytes)) } else { widened() })
}

/// The only other encoding is Latin-1.
fn is_utf8(encoding: &str) -> Outcome<bool> {
    match &*encoding.to_uppercase() {
        "UTF-8" | "UTF8" => Ok(true),
        "ISO-8859-1" => Ok(false),
        _ => Err(Abrupt::unsupported(format!("the encoding `{encoding}`"))),
    }
}
