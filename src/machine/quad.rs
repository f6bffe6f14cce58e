//! The form in which a method runs: quadruples over registers.
//!
//! A method's registers are its locals, and after those one for each place on its operand stack.
//! The operators are the JVM's own opcodes, with their operands spelt out:
//!
//! | bytecode                               | quadruple            |
//! |----------------------------------------|----------------------|
//! | `iload_1  iload_2  iadd  istore_0`     | `r0 = r1 iadd r2`    |
//! | `iload_0  bipush 9  if_icmplt L`       | `iflt r0, 9 goto L`  |
//! | `aload_3  iload_0  iload_1  iastore`   | `r3[r0] = r1`        |

use std::ops::Range;

use super::classes::ClassId;
use super::value::Slot;
use crate::classfile::opcode::*;

// Quadruples need no loads, and never have `wide`. So those opcodes are free for other work.

/// `result = left`
pub const COPY: Opcode = ILOAD;
/// `result = constant`
pub const SET: Opcode = LDC;
/// `result = left + constant`, for ints.
pub const ADD_CONSTANT: Opcode = IINC;
/// Initialises the class `link`, unless that has begun.
pub const INITIALIZE: Opcode = WIDE;
/// Stands for an instruction that cannot be linked, and ends the run with the reason.
pub const UNLINKED: Opcode = INVOKEDYNAMIC;

pub type Register = u16;

/// Every register of a frame lies within so many slots of its first. An array of this length needs
/// no check of its index.
pub const WINDOW: usize = 1 << Register::BITS;

#[derive(Clone, Copy)]
pub struct Quad {
    pub opcode: Opcode,
    /// How many of the JVM's instructions it stands for.
    pub weight: u16,
    /// For a store into an array, this holds the value.
    pub result: Register,
    /// For a call, this is the first argument. The others follow it.
    pub left: Register,
    pub right: Register,
    /// The number of a quadruple to jump to, or of a class, a field, a method or a switch.
    pub link: u32,
    pub constant: Slot,
}

#[derive(Default)]
pub struct Code {
    pub quads: Vec<Quad>,
    /// For each quadruple, the position of the instruction that made it.
    pub origins: Vec<u32>,
    pub switches: Vec<Switch>,
    pub handlers: Vec<Handler>,
    /// The bottom of the operand stack.
    pub first_place: Register,
    pub registers: usize,
}

pub struct Switch {
    /// In the order of their values.
    pub cases: Vec<(i32, u32)>,
    pub default: u32,
}

pub struct Handler {
    /// Positions of instructions.
    pub covers: Range<usize>,
    pub class: ClassId,
    pub target: u32,
}

impl Quad {
    pub fn new(opcode: Opcode) -> Quad {
        Quad { opcode, weight: 0, result: 0, left: 0, right: 0, link: 0, constant: 0 }
    }
}

impl Switch {
    #[inline]
    pub fn target(&self, value: i32) -> u32 {
        let found = self.cases.binary_search_by_key(&value, |case| case.0);
        found.map_or(self.default, |at| self.cases[at].1)
    }
}
