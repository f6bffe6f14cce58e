//! Values. As on the JVM, nothing at run time says what type a slot holds: the instruction knows.

/// A register, a field or a static variable. One is wide enough for a long or a double.
pub type Slot = u64;

/// A Java string is in UTF-16, and may hold half of a character.
pub type Text = Vec<u16>;

pub fn text(string: &str) -> Text {
    string.encode_utf16().collect()
}

/// The number of an object in the heap. No object has the number 0, which is null.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reference(pub u32);

impl Reference {
    pub const NULL: Reference = Reference(0);

    /// The upper half of a slot that holds a reference. It lets the collector find them without
    /// types. A long that happens to look the same only keeps some garbage alive.
    const TAG: Slot = 0x7ff4_0b1e << 32;

    pub fn is_null(self) -> bool {
        self == Reference::NULL
    }

    pub fn perhaps_in(slot: Slot) -> Option<Reference> {
        (slot >> 32 == Reference::TAG >> 32).then_some(Reference(slot as u32))
    }
}

/// What a slot can hold.
pub trait Value: Copy {
    fn of(slot: Slot) -> Self;
    fn slot(self) -> Slot;
}

macro_rules! values {
    ($($type:ty: |$slot:ident| $read:expr, |$value:ident| $write:expr;)*) => {$(
        impl Value for $type {
            #[inline(always)]
            fn of($slot: Slot) -> $type {
                $read
            }

            #[inline(always)]
            fn slot(self) -> Slot {
                let $value = self;
                $write
            }
        }
    )*};
}

values! {
    Slot: |slot| slot, |value| value;
    bool: |slot| slot as i32 != 0, |value| value.into();
    i32: |slot| slot as i32, |value| (value as u32).into();
    i64: |slot| slot as i64, |value| value as Slot;
    f32: |slot| f32::from_bits(slot as u32), |value| value.to_bits().into();
    f64: |slot| f64::from_bits(slot), |value| value.to_bits();
    Reference: |slot| Reference(slot as u32), |value| match value {
        Reference::NULL => 0,
        Reference(number) => Reference::TAG | Slot::from(number),
    };
}
