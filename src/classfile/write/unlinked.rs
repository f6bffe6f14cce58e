//! Bytes of a class file, with holes where indexes into the constant pool will go.
//!
//! So methods can be assembled in parallel, before there is a pool. The holes are then filled one
//! method after another, and the pool's order does not depend on which thread came first.

use byteorder::{BigEndian, ByteOrder};

/// What a hole stands for. Whoever fills the holes turns each symbol into an entry of the pool.
pub trait PoolSymbol: Copy + PartialEq {
    /// The symbol for the name of an attribute.
    fn utf8(text: &'static str) -> Self;
}

#[derive(Clone, Copy)]
struct Hole<S> {
    at: u32,
    /// Whether it has one byte, as after `ldc`, and not two.
    is_near: bool,
    symbol: S,
}

#[derive(Clone)]
pub struct Unlinked<S> {
    pub(super) bytes: Vec<u8>,
    holes: Vec<Hole<S>>,
}

/// Whoever writes a class must keep every count, index and address within 16 bits.
pub(super) fn narrow(value: usize) -> u16 {
    u16::try_from(value).expect("nothing is left past a limit of the class file")
}

impl<S: PoolSymbol> Unlinked<S> {
    /// The symbols that `ldc` loads, which must be among the first 255 entries of the pool.
    pub fn near_symbols(&self) -> impl Iterator<Item = S> {
        self.holes.iter().filter(|hole| hole.is_near).map(|hole| hole.symbol)
    }

    /// Adds the bytes to `out`, with each hole filled by the index of its symbol.
    pub(super) fn link(&self, out: &mut Vec<u8>, mut index_of: impl FnMut(S) -> u16) {
        let start = out.len();
        out.extend(&self.bytes);
        for &Hole { at, is_near, symbol } in &self.holes {
            let (hole, index) = (&mut out[start + at as usize..], index_of(symbol));
            if is_near {
                hole[0] = u8::try_from(index).expect("what `ldc` loads opens the pool");
            } else {
                BigEndian::write_u16(hole, index);
            }
        }
    }

    pub(super) fn with_capacity(bytes: usize) -> Unlinked<S> {
        Unlinked { bytes: Vec::with_capacity(bytes), holes: Vec::with_capacity(bytes / 24) }
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn u8(&mut self, value: u8) {
        self.bytes.push(value);
    }

    pub(super) fn u16(&mut self, value: usize) {
        self.bytes.extend(narrow(value).to_be_bytes());
    }

    pub(super) fn i32(&mut self, value: i32) {
        self.bytes.extend(value.to_be_bytes());
    }

    pub(super) fn symbol(&mut self, symbol: S) {
        self.holes.push(Hole { at: self.len() as u32, is_near: false, symbol });
        self.u16(0);
    }

    /// The index 0 stands for none.
    pub(super) fn optional_symbol(&mut self, symbol: Option<S>) {
        match symbol {
            Some(symbol) => self.symbol(symbol),
            None => self.u16(0),
        }
    }

    pub(super) fn near_symbol(&mut self, symbol: S) {
        self.holes.push(Hole { at: self.len() as u32, is_near: true, symbol });
        self.u8(0);
    }

    pub(super) fn append(&mut self, other: &Unlinked<S>) {
        let start = self.len() as u32;
        self.holes.extend(other.holes.iter().map(|&hole| Hole { at: start + hole.at, ..hole }));
        self.bytes.extend(&other.bytes);
    }

    /// Writes what `contents` does after its length in bytes.
    pub(super) fn sized(&mut self, contents: impl FnOnce(&mut Self)) {
        self.i32(0);
        let start = self.len();
        contents(self);
        let length = (self.len() - start) as u32;
        BigEndian::write_u32(&mut self.bytes[start - 4..], length);
    }

    /// Writes what `entries` does after the count that it answers with.
    pub(super) fn counted(&mut self, entries: impl FnOnce(&mut Self) -> usize) -> usize {
        let start = self.len();
        self.u16(0);
        let count = entries(self);
        BigEndian::write_u16(&mut self.bytes[start..], narrow(count));
        count
    }

    pub(super) fn attribute(&mut self, name: &'static str, contents: impl FnOnce(&mut Self)) {
        self.symbol(S::utf8(name));
        self.sized(contents);
    }

    /// Writes an attribute that is a table, unless it has no entries. Tells how many attributes
    /// that makes.
    pub(super) fn table(
        &mut self,
        name: &'static str,
        entries: impl FnOnce(&mut Self) -> usize,
    ) -> usize {
        let (length, holes) = (self.len(), self.holes.len());
        let mut count = 0;
        self.attribute(name, |out| count = out.counted(entries));
        if count == 0 {
            self.bytes.truncate(length);
            self.holes.truncate(holes);
        }
        usize::from(count > 0)
    }
}
