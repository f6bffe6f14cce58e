//! Cuts Jasmin text into lines of tokens.
//!
//! A word runs up to a space, a `:` or a `=`, so `java/io/PrintStream/println(I)V` is one. A `;`
//! starts a comment only where a token could start, because descriptors have it too.

use std::borrow::Cow;

use super::Parsed;
use super::line::Line;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::classfile::write::modified_utf8;

/// A name may be made longer, as when a class becomes a descriptor.
const LONGEST_WORD: usize = 30_000;

#[derive(Clone, PartialEq)]
pub enum Kind<'s> {
    Word(&'s str),
    /// A word in single quotes or with escapes, which is never a keyword.
    Name(Cow<'s, str>),
    /// In double quotes.
    Text(Vec<u16>),
    Colon,
    Equals,
}

#[derive(Clone)]
pub struct Token<'s> {
    pub kind: Kind<'s>,
    pub span: Span,
}

/// A copy can go back to where it was made.
#[derive(Clone)]
pub struct Lexer<'s> {
    source: &'s Source,
    /// The text up to the end of the file.
    text: &'s str,
    at: usize,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source, file: Span) -> Lexer<'s> {
        Lexer { source, text: &source.text[..file.range().end], at: file.range().start }
    }

    pub fn line(&mut self, warnings: &mut Problems) -> Option<Parsed<Line<'s>>> {
        let mut tokens = Vec::new();
        while let Some(first) = self.text[self.at..].chars().next() {
            match first {
                '\n' if !tokens.is_empty() => break,
                ';' => self.skip_line(),
                _ if first.is_whitespace() || first == '\u{feff}' => self.at += first.len_utf8(),
                _ => match self.token(first, warnings) {
                    Ok(token) => tokens.push(token),
                    Err(problem) => {
                        self.skip_line();
                        return Some(Err(problem));
                    }
                },
            }
        }
        Line::new(tokens).map(Ok)
    }

    fn skip_line(&mut self) {
        self.at =
            self.text[self.at..].find('\n').map_or(self.text.len(), |length| self.at + length);
    }

    fn token(&mut self, first: char, warnings: &mut Problems) -> Parsed<Token<'s>> {
        let rest = &self.text[self.at..];
        let length = match first {
            ':' | '=' => Some(1),
            '"' => quoted_length(rest),
            _ => rest
                .find(|it: char| it.is_whitespace() || it == ':' || it == '=')
                .or(Some(rest.len())),
        };
        let span = Span::from(self.at..self.at + length.unwrap_or(1));
        let error = |message: &str| Box::new(Problem::error(span, message));
        let written = &rest[..length.ok_or_else(|| error("this string has no closing `\"`"))?];
        Problem::undecodable(self.source, span).map_or(Ok(()), Err)?;
        let inner = || written.get(1..written.len() - 1).unwrap_or_default();
        let kind = match first {
            ':' => Kind::Colon,
            '=' => Kind::Equals,
            '“' | '”' | '„' => return Err(error("a string stands in straight quotes, `\"`")),
            '"' => Kind::Text(unescape(inner()).map_err(|it| error(&it))?),
            _ if written.len() > LONGEST_WORD => {
                return Err(error("this name is too long for a class file"));
            }
            '\'' if written.len() > 2 && written.ends_with('\'') => {
                Kind::Name(name(inner()).map_err(|it| error(&it))?)
            }
            _ if written.contains('\\') => Kind::Name(name(written).map_err(|it| error(&it))?),
            _ => Kind::Word(written),
        };
        if matches!(&kind, Kind::Text(text) if modified_utf8(text).len() > u16::MAX.into()) {
            return Err(error("a string has at most 65,535 bytes"));
        } else if written.contains('\n') {
            warnings.report(
                Problem::warning(span, "this string runs on over the end of its line")
                    .hint("is its closing `\"` missing?"),
            );
        }
        self.at += written.len();
        Ok(Token { kind, span })
    }
}

/// With both of the quotes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => _ = bytes.next(),
            _ => {}
        }
    }
}

fn name(written: &str) -> Result<Cow<'_, str>, String> {
    Ok(String::from_utf16_lossy(&unescape(written)?).into())
}

/// The escapes are Java's.
fn unescape(mut text: &str) -> Result<Vec<u16>, String> {
    let mut units = Vec::with_capacity(text.len());
    while let Some((plain, escape)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        let number = |digits: Option<&str>, radix| u16::from_str_radix(digits?, radix).ok();
        let octal =
            |length| Some((number(escape.get(..length), 8).filter(|&it| it < 0o400)?, length));
        let found = match escape.chars().next().unwrap_or(' ') {
            'u' => number(escape.get(1..5), 16).map(|unit| (unit, 5)),
            '0'..='7' => octal(3).or_else(|| octal(2)).or_else(|| octal(1)),
            letter => r#"nrtfb"'\"#.find(letter).map(|at| (b"\n\r\t\x0c\x08\"'\\"[at].into(), 1)),
        };
        let (unit, length) = found.ok_or_else(|| {
            format!(
                "`\\{}` is no escape; a backslash is written `\\\\`",
                String::from_iter(escape.chars().take(1))
            )
        })?;
        units.push(unit);
        text = &escape[length..];
    }
    units.extend(text.encode_utf16());
    Ok(units)
}
