//! The textbook's widths (2nd ed., section 6.3.4): how many bytes a value is said to take in symbol
//! tables and offsets.

use std::cell::RefCell;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::types::scalar_named;
use crate::base::recurse;
use crate::ir::{Origin, Program, RecordId, Scalar, Type, TypeId, Types};

/// A width that the user chose, as in `int=1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WidthOverride {
    /// `None` stands for every pointer.
    pub scalar: Option<Scalar>,
    pub bytes: u32,
}

impl WidthOverride {
    /// Far above any machine's, and low enough for offsets to stay exact.
    const WIDEST: u32 = 1024;

    pub fn new(type_name: &str, bytes: &str) -> Result<WidthOverride, String> {
        let scalar = match scalar_named(type_name) {
            None if type_name != "pointer" => {
                return Err(format!(
                    "`{type_name}` is not one of bool, char, byte, short, int, long, float, real \
                     and pointer"
                ));
            }
            scalar => scalar,
        };
        match bytes.parse() {
            Ok(bytes @ 1..=Self::WIDEST) => Ok(WidthOverride { scalar, bytes }),
            _ => Err(format!("a width is a number of bytes from 1 to {}", Self::WIDEST)),
        }
    }
}

impl FromStr for WidthOverride {
    type Err = String;

    fn from_str(text: &str) -> Result<WidthOverride, String> {
        let (name, bytes) = text.split_once('=').ok_or("write TYPE=BYTES, as in int=1")?;
        WidthOverride::new(name.trim(), bytes.trim())
    }
}

/// The width of every type of one program. There is no padding.
#[derive(Clone, Debug)]
pub struct Widths {
    is_fragment: bool,
    /// Where no array is declared, a slide has no width to multiply a subscript by.
    is_unscaled: bool,
    overrides: Vec<WidthOverride>,
    /// Without it, records of records would take exponential time.
    records: RefCell<FxHashMap<RecordId, u64>>,
}

impl Widths {
    pub fn new(is_fragment: bool, overrides: &[WidthOverride]) -> Widths {
        Widths {
            is_fragment,
            is_unscaled: false,
            overrides: overrides.to_vec(),
            records: RefCell::default(),
        }
    }

    pub fn of(program: &Program, overrides: &[WidthOverride]) -> Widths {
        let origin = program.main.map(|main| program.functions[main].origin);
        Widths::new(origin == Some(Origin::Fragment), overrides)
    }

    /// The same as on a slide, where the elements of an array that nobody declared have width 1.
    pub fn on_paper(program: &Program, overrides: &[WidthOverride]) -> Widths {
        Widths { is_unscaled: program.implies_all_arrays, ..Widths::of(program, overrides) }
    }

    pub fn overrides(&self) -> &[WidthOverride] {
        &self.overrides
    }

    pub fn width(&self, types: &Types, ty: TypeId) -> u64 {
        let (element, count) = types.flatten(ty);
        let width = match (types[element], types.scalar(element)) {
            (_, Some(scalar)) => self.of_scalar(scalar),
            (Type::Record(record), _) => self.of_record(types, record),
            (Type::Pointer(_) | Type::Object, _) => self.chosen(None).unwrap_or(4),
            _ => 0,
        };
        width.saturating_mul(count)
    }

    /// How many bytes an offset counts for each element. Never 0, since offsets are divided by it.
    pub fn step(&self, types: &Types, element: TypeId) -> i64 {
        if self.is_unscaled && self.overrides.is_empty() {
            return 1;
        }
        self.width(types, element).clamp(1, i32::MAX as u64) as i64
    }

    fn of_scalar(&self, scalar: Scalar) -> u64 {
        let usual = match scalar {
            _ if scalar.is_unsigned() => self.of_scalar(scalar.signed()),
            // The second edition's `float` is the first edition's `real`.
            Scalar::Float if self.is_fragment => 8,
            _ => scalar.bytes().into(),
        };

        self.chosen(Some(scalar)).unwrap_or(usual)
    }

    fn of_record(&self, types: &Types, record: RecordId) -> u64 {
        if let Some(&width) = self.records.borrow().get(&record) {
            return width;
        }
        let fields = types.records[record].fields.iter();
        let widths = fields.map(|field| recurse(|| self.width(types, field.ty)));
        let width = widths.fold(0, u64::saturating_add);
        self.records.borrow_mut().insert(record, width);
        width
    }

    fn chosen(&self, scalar: Option<Scalar>) -> Option<u64> {
        let last = self.overrides.iter().rfind(|chosen| chosen.scalar == scalar);
        last.map(|chosen| chosen.bytes.into())
    }
}
