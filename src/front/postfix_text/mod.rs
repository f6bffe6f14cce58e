//! Postfix notation as a source language: `a b c uminus * + assign`.
//!
//! [`words`] splits the text. [`machine`] runs it on a stack of expressions in place of values,
//! which leaves the statements of a fragment. [`typing`] then gives those their types.

mod machine;
mod typing;
mod words;

use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::ir::Program;

/// After an error, the program is empty.
pub fn read(source: &Source, problems: &mut Problems) -> Program {
    let program = words::split(source, problems).and_then(|(words, spelling)| {
        typing::program(&machine::run(&words)?, spelling, (0..source.text.len()).into())
    });
    program.unwrap_or_else(|problem| {
        problems.report(*problem);
        Program::default()
    })
}
