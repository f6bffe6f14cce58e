//! What `show` and `compare` print.

pub mod bytecode;
pub mod text;
