//! The constant pool of a class that is being written (the JVM's specification, section 4.4).
//!
//! The pool is a table of every name and large constant that the class uses, numbered from 1. An
//! entry is a tag byte and its contents, and it may refer to other entries by their numbers. So a
//! method is the numbers of a `Class` and a `NameAndType`, which in turn refer to `Utf8` texts.
//!
//! The instruction `ldc` has only one byte for its index. The constants that it loads are called
//! *near*, and get the first places in the pool.

use rustc_hash::FxHashMap;

use super::unlinked::{PoolSymbol, narrow};
use crate::classfile::model::CONSTRUCTOR;
use crate::classfile::tag;

/// An entry of the pool, with the entries that it refers to spelled out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry<'a> {
    Utf8(&'a str),
    Integer(i32),
    Float(f32),
    Long(i64),
    Double(f64),
    /// A name such as `java/lang/Object`, or the descriptor of an array.
    Class(&'a str),
    String(&'a str),
    /// A `String` given in UTF-16, which can hold what a Rust string cannot: half of a surrogate pair.
    Utf16String(&'a [u16]),
    /// The `Utf8` entry that a `Utf16String` refers to.
    Utf16(&'a [u16]),
    Field(MemberName<'a>),
    Method(MemberName<'a>),
    InterfaceMethod(MemberName<'a>),
    NameAndType(&'a str, &'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MemberName<'a> {
    pub class: &'a str,
    pub name: &'a str,
    pub descriptor: &'a str,
}

impl PoolSymbol for Entry<'_> {
    fn utf8(text: &'static str) -> Self {
        Entry::Utf8(text)
    }
}

pub struct ConstantPool {
    /// The bytes of the near entries. The text of a near string is among the other entries.
    near_entries: Vec<u8>,
    other_entries: Vec<u8>,
    /// How many places have been kept for the near entries, and how many of them are taken.
    near_places: usize,
    near_count: usize,
    count: usize,
    /// The index of each entry, by its bytes.
    indexes: FxHashMap<Box<[u8]>, u16>,
    /// The bytes of the entry that is being looked up.
    encoded: Vec<u8>,
}

impl ConstantPool {
    /// Keeps the first `near_places` for [`ConstantPool::add_near`], which must fill them all.
    pub fn new(near_places: usize) -> ConstantPool {
        ConstantPool {
            near_entries: Vec::new(),
            other_entries: Vec::new(),
            near_places,
            near_count: 0,
            count: 1 + near_places,
            indexes: FxHashMap::default(),
            encoded: Vec::new(),
        }
    }

    /// The next free index. It may pass 65,535 while a caller is finding out what fits in a class,
    /// but such a pool cannot be written.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Puts a constant where `ldc` reaches it.
    pub fn add_near(&mut self, entry: Entry) {
        self.encode(entry);
        self.near_entries.extend(&self.encoded);
        self.near_count += 1;
        self.indexes.insert(self.encoded[..].into(), self.near_count as u16);
    }

    /// The index of an entry, which is added if it is new.
    pub fn index(&mut self, entry: Entry) -> u16 {
        self.encode(entry);
        if let Some(&index) = self.indexes.get(&self.encoded[..]) {
            return index;
        }
        let index = self.count as u16;
        // The format gives two places to a number of 64 bits.
        self.count += if matches!(entry, Entry::Long(_) | Entry::Double(_)) { 2 } else { 1 };
        self.other_entries.extend(&self.encoded);
        self.indexes.insert(self.encoded[..].into(), index);
        index
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        assert_eq!(self.near_count, self.near_places, "every near place is taken");
        out.extend(narrow(self.count).to_be_bytes());
        out.extend(&self.near_entries);
        out.extend(&self.other_entries);
    }

    /// Leaves the bytes of an entry in `encoded`, after adding the entries that it refers to.
    fn encode(&mut self, entry: Entry) {
        match entry {
            Entry::Utf8(text) => self.text(&cesu8::to_java_cesu8(text)),
            Entry::Utf16(units) => self.text(&modified_utf8(units)),
            Entry::Utf16String(units) => self.refer(tag::STRING, [Entry::Utf16(units)]),
            Entry::Integer(value) => self.start(tag::INTEGER, &value.to_be_bytes()),
            Entry::Float(value) => self.start(tag::FLOAT, &value.to_be_bytes()),
            Entry::Long(value) => self.start(tag::LONG, &value.to_be_bytes()),
            Entry::Double(value) => self.start(tag::DOUBLE, &value.to_be_bytes()),
            Entry::Class(name) => self.refer(tag::CLASS, [Entry::Utf8(name)]),
            Entry::String(text) => self.refer(tag::STRING, [Entry::Utf8(text)]),
            Entry::Field(member) => self.refer(tag::FIELD, member.parts()),
            Entry::Method(member) => self.refer(tag::METHOD, member.parts()),
            Entry::InterfaceMethod(member) => self.refer(tag::INTERFACE_METHOD, member.parts()),
            Entry::NameAndType(name, descriptor) => {
                self.refer(tag::NAME_AND_TYPE, [name, descriptor].map(Entry::Utf8));
            }
        }
    }

    fn text(&mut self, bytes: &[u8]) {
        self.start(tag::UTF8, &narrow(bytes.len()).to_be_bytes());
        self.encoded.extend(bytes);
    }

    /// An entry that consists of the indexes of other entries.
    fn refer<const COUNT: usize>(&mut self, tag: u8, parts: [Entry; COUNT]) {
        let indexes = parts.map(|part| self.index(part).to_be_bytes());
        self.start(tag, indexes.as_flattened());
    }

    fn start(&mut self, tag: u8, contents: &[u8]) {
        self.encoded.clear();
        self.encoded.push(tag);
        self.encoded.extend(contents);
    }
}

/// The JVM's UTF-8 has two bytes for a NUL, and three for each half of a pair of surrogates.
pub fn modified_utf8(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(units.len());
    for &unit in units {
        let six_bits = |shift: u16| 0x80 | (unit >> shift) as u8 & 0x3f;
        match unit {
            1..0x80 => bytes.push(unit as u8),
            0..0x800 => bytes.extend([0xc0 | (unit >> 6) as u8, six_bits(0)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, six_bits(6), six_bits(0)]),
        }
    }
    bytes
}

impl<'a> MemberName<'a> {
    pub fn constructor(class: &'a str, descriptor: &'a str) -> MemberName<'a> {
        MemberName { class, name: CONSTRUCTOR, descriptor }
    }

    fn parts(self) -> [Entry<'a>; 2] {
        [Entry::Class(self.class), Entry::NameAndType(self.name, self.descriptor)]
    }
}
