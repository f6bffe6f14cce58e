//! Small tools that every stage uses.

mod bits;
pub mod diagnostic;
mod failure;
mod finished;
mod hexadecimal;
mod intern;
pub mod source;
mod threads;

use std::cell::Cell;

pub use bits::{BitRows, Bits, Rows};
use cranelift_entity::{EntityRef, SecondaryMap};
pub use failure::Failure;
pub use finished::{Ending, Finished};
pub use hexadecimal::hexadecimal_real;
pub use intern::intern;
pub use threads::{cores, helpers, map_in_parallel, map_on_threads};

/// Declares an id: a `u32` newtype that indexes an arena and prints itself, as in `f3`.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident, $prefix:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);
        cranelift_entity::entity_impl!($name, $prefix);
    };
}
pub(crate) use id;

/// Runs one level of a recursive walk, on a fresh piece of stack if this one is nearly used up.
/// A sum of 100,000 terms is a tree 100,000 deep.
#[inline]
pub fn recurse<R>(level: impl FnOnce() -> R) -> R {
    /// Asking how much stack is left takes time, and most walks are shallow.
    const LEVELS_PER_CHECK: u32 = 16;
    thread_local!(static DEPTH: Cell<u32> = const { Cell::new(0) });
    let depth = DEPTH.replace(DEPTH.get() + 1) + 1;
    let result = if depth.is_multiple_of(LEVELS_PER_CHECK) { with_room(level) } else { level() };
    DEPTH.set(depth - 1);
    result
}

#[cold]
fn with_room<R>(levels: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 512 << 10;
    const PIECE: usize = 8 << 20;
    stacker::maybe_grow(RED_ZONE, PIECE, levels)
}

/// A table of facts about `count` ids, all at their default, that will not have to grow.
pub fn side_table<Id: EntityRef, Fact: Clone + Default>(count: usize) -> SecondaryMap<Id, Fact> {
    let mut table = SecondaryMap::new();
    table.resize(count);
    table
}
