//! The Pascal spelling, of the textbook's first edition.
use super::{Ast, scanner::*, token::*};
use crate::{diagnostic::*, source::*};
pub fn lex<'a>(source: &'a Source, problems: &mut Problems) -> Tokens<'a> {
    let mut scanner = Scanner::new(source, problems, Keyword::OF_PASCAL, Case::Nowhere);
    scanner.fatal(Problem::unsupported(Span::NONE, "Pascal"));
    scanner.finish(Vec::new(), false)
}
pub fn parse<'a>(ast: Ast<'a>, _: Vec<Token>, _: &mut Problems) -> Ast<'a> {
    ast
}
