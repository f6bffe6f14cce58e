//! The basic types that hold a number.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// 0 or 1.
    Bool,
    /// Signed, 8 bits.
    Byte,
    /// C's `char`: signed, 8 bits.
    Char,
    /// Pascal's `char`: 0 to 255, and no integer.
    Character,
    Short,
    Int,
    Long,
    UnsignedByte,
    UnsignedShort,
    UnsignedInt,
    UnsignedLong,
    Float,
    Double,
}

use Scalar::*;

impl Scalar {
    pub const ALL: [Scalar; 13] = [
        Bool,
        Byte,
        Char,
        Character,
        Short,
        Int,
        Long,
        UnsignedByte,
        UnsignedShort,
        UnsignedInt,
        UnsignedLong,
        Float,
        Double,
    ];

    pub fn is_real(self) -> bool {
        matches!(self, Float | Double)
    }

    pub fn is_unsigned(self) -> bool {
        matches!(self, Character | UnsignedByte | UnsignedShort | UnsignedInt | UnsignedLong)
    }

    pub fn bytes(self) -> u32 {
        match self {
            Bool | Byte | Char | Character | UnsignedByte => 1,
            Short | UnsignedShort => 2,
            Int | UnsignedInt | Float => 4,
            Long | UnsignedLong | Double => 8,
        }
    }

    /// The signed type of the same size. In memory the two cannot be told apart.
    pub fn signed(self) -> Scalar {
        match self {
            Byte | Character | UnsignedByte => Char,
            UnsignedShort => Short,
            UnsignedInt => Int,
            UnsignedLong => Long,
            _ => self,
        }
    }

    /// The values of a type that is no real.
    #[inline]
    pub fn range(self) -> RangeInclusive<i128> {
        let (least, greatest): (i64, u64) = match self {
            Bool => (0, 1),
            Byte | Char => (-0x80, 0x7f),
            Character | UnsignedByte => (0, 0xff),
            Short => (-0x8000, 0x7fff),
            UnsignedShort => (0, 0xffff),
            Int | Float => (-0x8000_0000, 0x7fff_ffff),
            UnsignedInt => (0, 0xffff_ffff),
            Long | Double => (i64::MIN, 0x7fff_ffff_ffff_ffff),
            UnsignedLong => (0, u64::MAX),
        };
        least.into()..=greatest.into()
    }

    /// Whether every value of the integer type `other` is one of this type's too.
    pub fn includes(self, other: Scalar) -> bool {
        !self.is_real() && !other.is_real() && self.holds(&other.range())
    }

    #[inline]
    pub fn holds(self, values: &RangeInclusive<i128>) -> bool {
        self.range().contains(values.start()) && self.range().contains(values.end())
    }

    /// The type in which a number takes part in arithmetic: `Int` or wider.
    pub fn promoted(self) -> Scalar {
        if self.bytes() < 4 { Int } else { self }
    }

    /// The textbook's `max(t1, t2)`: the least type that both numbers widen to. It is also what C
    /// calls the usual arithmetic conversions.
    pub fn widest(self, other: Scalar) -> Scalar {
        let ranks = [Double, Float, UnsignedLong, Long, UnsignedInt];
        ranks.into_iter().find(|&rank| self == rank || other == rank).unwrap_or(Int)
    }
}
