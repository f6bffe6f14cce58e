//! Compiles the textbook's C, Pascal and three-address code to JVM class files.
//!
//! [`compile`] takes source text. [`builder`] takes stack code, from a compiler of your own.
//!
//! ```
//! use tac2jvm::{Options, compile};
//!
//! let compiled = compile("slide.src", "a := b * -c + b * -c", &Options::default())?;
//! assert_eq!(compiled.classes[0].name, "Main");
//!
//! let error = compile("prog.c", "int main() { return x; }", &Options::default()).unwrap_err();
//! assert_eq!(error.diagnostics[0].location.unwrap().column, 21);
//! # Ok::<(), tac2jvm::CompileError>(())
//! ```

// Every stage records things that only the views read, and only the command line calls the views.
// The default build has both, so dead code is still found there.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod assembly;
mod base;
pub mod builder;
mod classfile;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "playground")]
mod flags;
mod flow;
mod front;
#[cfg(feature = "cli")]
mod host;
#[cfg(feature = "inspect")]
mod inspect;
mod ir;
mod jvm;
mod library;
#[cfg(feature = "inspect")]
mod machine;
#[cfg(feature = "inspect")]
mod mark;
mod middle;
mod options;
mod pipeline;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
mod reading;

pub use base::diagnostic::{Diagnostic, Location, Severity};
pub use jvm::ClassFile;
pub use library::{CompileError, Compiled, compile};
pub use options::{Language, Options, Route};
