//! The translation into postfix code, and the stack side of `-O`.

pub mod optimise;
pub mod stack;
mod translate;
pub mod verify;

pub use translate::{Translated, Translation};
