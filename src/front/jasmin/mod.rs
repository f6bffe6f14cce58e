//! Reads Jasmin, the assembly language of the JVM, into the [`model`](crate::classfile::model) of a
//! class. docs/jasmin.md says where we are more lenient than Jasmin 2.4.
//!
//! The text is read a [`line`](mod@line) at a time, and reading goes on after a line with an error.
//! [`class`] takes the directives outside the methods, and [`method`] those within one. Whether the
//! code makes sense is for [`verify`](crate::classfile::verify) to say.

mod annotation;
mod class;
mod constant;
mod instruction;
mod labels;
mod lexer;
mod line;
mod method;

pub use instruction::is_mnemonic;
use lexer::Lexer;
use line::Line;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{File, Source};
use crate::classfile::model::Class;

type Parsed<T = ()> = Result<T, Box<Problem>>;

struct Parser<'s, 'p> {
    lexer: Lexer<'s>,
    problems: &'p mut Problems,
}

/// The classes of one file.
pub fn parse(source: &Source, file: &File, problems: &mut Problems) -> Vec<Class> {
    Parser { lexer: Lexer::new(source, file.span), problems }.classes()
}

/// Whether a text starts as a Jasmin file does.
pub fn recognises(text: &str) -> bool {
    let first =
        text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with(';'));
    let directive = first.and_then(|line| line.split_whitespace().next());
    matches!(directive, Some(".class" | ".interface" | ".source" | ".bytecode"))
}

impl<'s> Parser<'s, '_> {
    /// The next line that is not empty, and has only good tokens.
    fn line(&mut self) -> Option<Line<'s>> {
        loop {
            match self.lexer.line(self.problems)? {
                Ok(line) => return Some(line),
                Err(problem) => self.problems.report(*problem),
            }
        }
    }

    /// Reports what went wrong with a line, or else what is left over on it.
    fn conclude(&mut self, outcome: Parsed, line: &Line) {
        if let Err(problem) = outcome.and_then(|()| line.end()) {
            self.problems.report(*problem);
        }
    }
}
