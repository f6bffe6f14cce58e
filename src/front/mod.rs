//! From text to a checked program.

pub mod bril;
pub mod builtins;
pub mod check;
pub mod doubts;
pub mod jasmin;
pub mod postfix_text;
mod power;
pub mod runtime;
pub mod syntax;
pub mod tac_text;
pub mod typing;
