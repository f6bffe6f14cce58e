//! From a checked program to postfix code, by either route.

pub mod backpatch;
pub mod lower;
pub mod postfix;
pub mod storage;
pub mod tac;
