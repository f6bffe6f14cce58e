//! Compiles the textbook's C, Pascal and three-address code to JVM class files.

// Some of the compiler's data is only ever read by the command line's views.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod backpatch;
pub mod builder;
mod check;
mod diagnostic;
mod jvm;
mod library;
mod listing;
mod pipeline;
mod postfix;
mod program;
mod reader;
mod runtime;
mod source;
mod support;
mod syntax;
mod tac;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod instrument;
#[cfg(feature = "cli")]
mod views;
