//! From text to a checked program.

pub mod bril;
pub mod builtins;
pub mod check;
pub mod doubts;
pub mod given;
pub mod jasmin;
mod power;
pub mod runtime;
pub mod stack_text;
pub mod syntax;
pub mod tac_text;
pub mod typing;
