//! Takes big-endian numbers off the front of some bytes. Each read gives `None` if too few are left.

pub struct Cursor<'a> {
    pub rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Cursor<'a> {
        Cursor { rest: bytes }
    }

    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    pub fn array<const COUNT: usize>(&mut self) -> Option<[u8; COUNT]> {
        self.bytes(COUNT)?.try_into().ok()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_be_bytes)
    }

    pub fn i8(&mut self) -> Option<i8> {
        self.array().map(i8::from_be_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn i16(&mut self) -> Option<i16> {
        self.array().map(i16::from_be_bytes)
    }

    pub fn i32(&mut self) -> Option<i32> {
        self.array().map(i32::from_be_bytes)
    }

    /// A row of 16-bit numbers.
    pub fn numbers<const COUNT: usize>(&mut self) -> Option<[u16; COUNT]> {
        let (pairs, _) = self.bytes(2 * COUNT)?.as_chunks();
        Some(std::array::from_fn(|at| u16::from_be_bytes(pairs[at])))
    }

    /// As many bytes as the 32-bit length before them says.
    pub fn sized(&mut self) -> Option<&'a [u8]> {
        let length = self.i32()?;
        self.bytes(length.try_into().ok()?)
    }

    /// As many items as the 16-bit count before them says.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.u16()?).map(|_| item(self)).collect()
    }
}
