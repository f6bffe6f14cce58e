//! Turns instructions into bytes.
//!
//! A jump names its target by a *label*, which is any number that the caller likes. Its offset is
//! a hole until [`Encoder::fill_offsets`] is told the address of each label. That is backpatching
//! once more, now in bytes: a jump at address 2 to address 19 gets the offset 17.
//!
//! An index into the constant pool is a hole too, and `S` is the type of the symbols that say what
//! belongs in each. [`Unlinked`] keeps those holes until there is a pool.

use std::ops::Range;

use byteorder::{BigEndian, ByteOrder};

use super::{PoolSymbol, Unlinked};
use crate::classfile::descriptor::Primitive;
use crate::classfile::opcode::*;

pub struct Encoder<S> {
    pub(super) out: Unlinked<S>,
    count: u32,
    /// The holes for jumps, in the order of their addresses.
    offsets: Vec<Offset>,
}

/// A hole for the distance from a jump to its target.
struct Offset {
    /// The address of the jump, from which the distance is measured.
    from: usize,
    /// The address of the bytes that will hold the distance.
    hole: usize,
    /// Whether there are four of those bytes, and not two.
    is_far: bool,
    label: usize,
}

impl<S: PoolSymbol> Encoder<S> {
    pub fn with_capacity(bytes: usize) -> Encoder<S> {
        Encoder {
            out: Unlinked::with_capacity(bytes),
            count: 0,
            offsets: Vec::with_capacity(bytes / 16),
        }
    }

    /// The address of the next instruction.
    pub fn address(&self) -> usize {
        self.out.len()
    }

    /// How many instructions there are so far.
    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub fn op(&mut self, opcode: Opcode) {
        self.count += 1;
        self.out.u8(opcode.byte());
    }

    /// An instruction whose operand is an index into the pool. `ldc` has one byte for that, and the
    /// others have two.
    #[inline]
    pub fn op_on(&mut self, opcode: Opcode, symbol: S) {
        self.op(opcode);
        if opcode == LDC { self.out.near_symbol(symbol) } else { self.out.symbol(symbol) }
    }

    /// `bipush`, or `sipush` if the value needs it.
    pub fn push(&mut self, value: i16) {
        if let Ok(value) = i8::try_from(value) {
            self.op(BIPUSH);
            self.out.u8(value.cast_unsigned());
        } else {
            self.op(SIPUSH);
            self.out.bytes.extend(value.to_be_bytes());
        }
    }

    /// `slots` are those of the object and the arguments together.
    pub fn invoke_interface(&mut self, method: S, slots: usize) {
        self.op_on(INVOKEINTERFACE, method);
        self.out.bytes.extend([slots as u8, 0]);
    }

    pub fn new_array_of_arrays(&mut self, class: S, dimensions: u8) {
        self.op_on(MULTIANEWARRAY, class);
        self.out.u8(dimensions);
    }

    pub fn new_array(&mut self, element: Primitive) {
        self.op(NEWARRAY);
        self.out.u8(element as u8);
    }

    /// A load or a store in its shortest form. For `iload`, that is `iload_2`, `iload 7` or
    /// `wide iload 300`.
    #[inline]
    pub fn local(&mut self, opcode: Opcode, slot: usize) {
        match u8::try_from(slot) {
            Ok(slot @ 0..4) if opcode != RET => {
                let is_load = opcode.byte() < ISTORE.byte();
                let (general, short) = if is_load { (ILOAD, ILOAD_0) } else { (ISTORE, ISTORE_0) };
                // The short forms come four to a kind: `iload_0` to `iload_3`, then `lload_0`...
                self.op(short + 4 * (opcode.byte() - general.byte()) + slot);
            }
            Ok(slot) => {
                self.op(opcode);
                self.out.u8(slot);
            }
            Err(_) => self.wide(opcode, slot),
        }
    }

    /// `iinc`, with `wide` before it if either operand needs that.
    pub fn increment(&mut self, slot: usize, step: i16) {
        if let (Ok(slot), Ok(step)) = (u8::try_from(slot), i8::try_from(step)) {
            self.op(IINC);
            self.out.bytes.extend([slot, step.cast_unsigned()]);
        } else {
            self.wide(IINC, slot);
            self.out.bytes.extend(step.to_be_bytes());
        }
    }

    fn wide(&mut self, opcode: Opcode, slot: usize) {
        self.op(WIDE);
        self.out.u8(opcode.byte());
        self.out.u16(slot);
    }

    pub fn jump(&mut self, opcode: Opcode, label: usize) {
        let from = self.address();
        self.op(opcode);
        self.offset(from, opcode.layout() == Layout::FarJump, label);
    }

    /// A `goto_w` that is skipped if the conditional jump `unless` is taken. No conditional jump
    /// has a far form of its own.
    pub fn far_jump_unless(&mut self, unless: Opcode, label: usize) {
        const BOTH_INSTRUCTIONS: usize = 3 + 5;
        self.op(unless);
        self.out.u16(BOTH_INSTRUCTIONS);
        self.jump(GOTO_W, label);
    }

    /// `labels` has one for each case from `low` to `high`.
    pub fn table_switch(
        &mut self,
        (low, high): (i32, i32),
        labels: impl Iterator<Item = usize>,
        default: usize,
    ) {
        let from = self.start_switch(TABLESWITCH, default);
        self.out.i32(low);
        self.out.i32(high);
        labels.for_each(|label| self.offset(from, true, label));
    }

    /// `cases` has the values in ascending order, each with its label.
    pub fn lookup_switch(
        &mut self,
        cases: impl ExactSizeIterator<Item = (i32, usize)>,
        default: usize,
    ) {
        let from = self.start_switch(LOOKUPSWITCH, default);
        self.out.i32(cases.len() as i32);
        for (value, label) in cases {
            self.out.i32(value);
            self.offset(from, true, label);
        }
    }

    fn start_switch(&mut self, opcode: Opcode, default: usize) -> usize {
        let from = self.address();
        self.op(opcode);
        // The JVM wants the operands of a switch to start at a multiple of four.
        self.out.bytes.resize((from + 1).next_multiple_of(4), 0);
        self.offset(from, true, default);
        from
    }

    /// Leaves a hole for the distance from the jump at `from` to a label.
    fn offset(&mut self, from: usize, is_far: bool, label: usize) {
        let hole = self.address();
        self.offsets.push(Offset { from, hole, is_far, label });
        if is_far { self.out.i32(0) } else { self.out.u16(0) }
    }

    /// Fills each hole with the address of its target less the address of its jump. Gives the
    /// addresses of the jumps for which that does not fit in two bytes.
    pub fn fill_offsets(&mut self, address_of: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut too_far = Vec::new();
        for offset in &self.offsets {
            let distance = address_of(offset.label) as i32 - offset.from as i32;
            let hole = &mut self.out.bytes[offset.hole..];
            match i16::try_from(distance) {
                _ if offset.is_far => BigEndian::write_i32(hole, distance),
                Ok(distance) => BigEndian::write_i16(hole, distance),
                Err(_) => too_far.push(offset.from),
            }
        }
        too_far
    }

    /// The address and the label of the first jump at these addresses; of a switch, the default.
    pub fn jump_among(&self, addresses: Range<usize>) -> Option<(usize, usize)> {
        let first = self.offsets.partition_point(|offset| offset.from < addresses.start);
        let offset = self.offsets.get(first).filter(|offset| offset.from < addresses.end)?;
        Some((offset.from, offset.label))
    }
}
