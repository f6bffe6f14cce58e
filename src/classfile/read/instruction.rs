//! Decodes one instruction, by the layout that the table of opcodes gives.

use super::cursor::Cursor;
use crate::classfile::opcode::{Layout, Opcode, WIDE};

#[derive(Debug)]
pub struct Instruction {
    /// Never `wide`, which counts as a part of the instruction after it.
    pub opcode: Opcode,
    pub is_wide: bool,
    pub operands: Operands,
    /// The address of the next instruction.
    pub end: usize,
}

/// A target is an address, counted from the start of the method.
#[derive(Debug)]
pub enum Operands {
    None,
    /// A slot, also of an instruction such as `iload_2`.
    Local(u16),
    Increment {
        slot: u16,
        step: i16,
    },
    Number(i16),
    /// The number of a [`Primitive`](crate::classfile::descriptor::Primitive).
    ElementType(u8),
    /// An index into the constant pool.
    Entry(u16),
    Dimensions {
        class: u16,
        dimensions: u8,
    },
    Jump(u32),
    Switch {
        cases: Vec<(i32, u32)>,
        default: u32,
    },
}

impl Instruction {
    /// Fails if no whole instruction starts at this address.
    pub fn decode(code: &[u8], address: usize) -> Option<Instruction> {
        let mut cursor = Cursor::new(code.get(address..)?);
        let mut opcode = Opcode::from_byte(cursor.u8()?)?;
        let is_wide = opcode == WIDE;
        let operands = if is_wide {
            opcode = Opcode::from_byte(cursor.u8()?)?;
            wide_operands(opcode.layout(), &mut cursor)?
        } else {
            operands(opcode.layout(), address, &mut cursor)?
        };
        Some(Instruction { opcode, is_wide, operands, end: code.len() - cursor.rest.len() })
    }
}

fn operands(layout: Layout, address: usize, cursor: &mut Cursor) -> Option<Operands> {
    let target = |distance: i32| u32::try_from(address).ok()?.checked_add_signed(distance);
    Some(match layout {
        Layout::None | Layout::Wide => Operands::None,
        Layout::Slot(slot) => Operands::Local(slot.into()),
        Layout::Local => Operands::Local(cursor.u8()?.into()),
        Layout::Increment => {
            Operands::Increment { slot: cursor.u8()?.into(), step: cursor.i8()?.into() }
        }
        Layout::Byte => Operands::Number(cursor.i8()?.into()),
        Layout::Short => Operands::Number(cursor.i16()?),
        Layout::ElementType => Operands::ElementType(cursor.u8()?),
        Layout::NearEntry => Operands::Entry(cursor.u8()?.into()),
        Layout::Entry => Operands::Entry(cursor.u16()?),
        Layout::PaddedEntry => {
            let [index, _padding] = cursor.numbers()?;
            Operands::Entry(index)
        }
        Layout::Dimensions => {
            Operands::Dimensions { class: cursor.u16()?, dimensions: cursor.u8()? }
        }
        Layout::Jump => Operands::Jump(target(cursor.i16()?.into())?),
        Layout::FarJump => Operands::Jump(target(cursor.i32()?)?),
        Layout::Table | Layout::Lookup => {
            let _padding = cursor.bytes(3 - address % 4)?;
            let default = target(cursor.i32()?)?;
            // A count may be absurd, so the cases are collected only as their bytes are found.
            let cases: Option<_> = if layout == Layout::Table {
                let values = Some(cursor.i32()?..=cursor.i32()?).filter(|it| !it.is_empty())?;
                values.map(|value| Some((value, target(cursor.i32()?)?))).collect()
            } else {
                let count = u32::try_from(cursor.i32()?).ok()?;
                (0..count).map(|_| Some((cursor.i32()?, target(cursor.i32()?)?))).collect()
            };
            Operands::Switch { cases: cases?, default }
        }
    })
}

fn wide_operands(layout: Layout, cursor: &mut Cursor) -> Option<Operands> {
    match layout {
        Layout::Local => cursor.u16().map(Operands::Local),
        Layout::Increment => Some(Operands::Increment { slot: cursor.u16()?, step: cursor.i16()? }),
        _ => None,
    }
}
