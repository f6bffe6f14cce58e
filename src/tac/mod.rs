//! Three-address code: generating it, optimising it, and scheduling it onto the stack.

pub mod optimise;
mod quad;
pub mod schedule;

pub use quad::{Instr, Location, Operand, Quad, Test};
