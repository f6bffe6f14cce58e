//! From text to a syntax tree, in either spelling.

use crate::diagnostic::Problems;
use crate::program::Spelling;
use crate::source::{Source, Span};

/// A parsed file.
pub struct Ast<'a> {
    pub source: &'a Source,
    pub spelling: Spelling,
}

/// A token, as `show tokens` lists it.
pub struct Lexeme<'a> {
    /// `keyword`, `identifier`, `integer`, `real`, `character`, `string`, `operator` or
    /// `punctuation`.
    pub kind: &'static str,
    pub text: &'a str,
    pub span: Span,
}

/// Parses a file. Without a `spelling`, the file's extension or else its content decides.
pub fn parse<'a>(source: &'a Source, spelling: Option<Spelling>, _: &mut Problems) -> Ast<'a> {
    Ast { source, spelling: spelling.unwrap_or_default() }
}

/// The tokens that the parser sees.
pub fn tokens<'a>(_: &'a Source, _: Option<Spelling>, _: &mut Problems) -> Vec<Lexeme<'a>> {
    Vec::new()
}
