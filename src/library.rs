//! The public [`compile`], and what it gives.

use std::fmt;

use crate::base::diagnostic::{Diagnostic, Problem, Problems};
use crate::base::source::{Source, Span};
use crate::jvm::{self, ClassFile};
use crate::options::Options;
use crate::{assembly, pipeline, reading};

/// A program that compiled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The main class comes first.
    pub classes: Vec<ClassFile>,
    /// What looks wrong, though it compiles.
    pub warnings: Vec<Diagnostic>,
}

/// A program that did not compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileError {
    /// At least one error, and any warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.diagnostics.iter().try_for_each(|diagnostic| writeln!(f, "{diagnostic}"))
    }
}

impl std::error::Error for CompileError {}

/// Compiles the contents of a source file. Nothing is read or written, and no Java is needed.
///
/// `file_name` appears in diagnostics and in the classes, and its extension names the language.
///
/// # Errors
///
/// If the program has errors, or the class name is not legal.
pub fn compile(
    file_name: &str,
    contents: impl AsRef<[u8]>,
    options: &Options,
) -> Result<Compiled, CompileError> {
    let mut problems = Problems::default();
    if let Err(reason) = jvm::check_class_name(&options.class_name) {
        problems.report(Problem::error(Span::NONE, reason));
    }
    let source = reading::source(file_name, contents.as_ref().to_vec(), options, &mut problems);
    let classes = classes(&source, options, &mut problems);
    let diagnostics = problems.diagnostics(&source);
    match classes {
        Some(classes) => Ok(Compiled { classes, warnings: diagnostics }),
        None => Err(CompileError { diagnostics }),
    }
}

pub(crate) fn classes(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Vec<ClassFile>> {
    if reading::is_jasmin(source, options) {
        return assembly::assemble(source, options, problems);
    }
    Some(pipeline::classes(reading::runnable_program(source, options, problems)?, source, options))
}
