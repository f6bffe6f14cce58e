//! Backpatching, written once for both routes.
//!
//! [`lists`] has `makelist`, `merge` and `backpatch`. [`scheme`] is the textbook's translation
//! scheme for conditions and statements, in terms of them. Postfix code and quadruples differ only
//! in how they emit an instruction, which is the [`Emitter`] trait.

mod fall_through;
mod lists;
mod scheme;
mod steps;
mod threading;

pub use fall_through::{Instruction, Merging, Moves, fall_through};
pub use lists::{Code, JumpList, backpatch, makelist, merge};
pub use scheme::{Emitter, Flow, choose, discard, end_of, function_body};
pub use steps::{Action, Attributes, Log, Production, Step};
pub use threading::destinations;

/// The index of an instruction in its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    /// The `_` of `goto _`: a target still to be filled in.
    pub const HOLE: Position = Position(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<usize> for Position {
    fn from(index: usize) -> Position {
        Position(index as u32)
    }
}
