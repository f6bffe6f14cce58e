//! Pascal's tokens.

use std::mem::replace;
use std::ops::Range;

use logos::Logos;

use super::braces::{self, Reading};
use super::directives::Conditions;
use super::structures;
use crate::base::diagnostic::{Problem, Problems, clipped};
use crate::base::source::Source;
use crate::front::syntax::scanner::{Case, Mark, Scanner, Tokens, blanks, closing_quotes};
use crate::front::syntax::token::{Keyword, Kind, Token};
use crate::ir::BinaryOp::*;
use crate::ir::Relation::*;
use crate::ir::{Constant, Scalar};

#[derive(Logos)]
#[logos(skip r"[ \t\n\x0b\x0c]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum PascalLexeme {
    #[regex("[A-Za-z_][A-Za-z_0-9]*")]
    Word,
    #[regex(r"[0-9]+|\$[0-9A-Fa-f]+")]
    Integer,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|\.?[eE][+-]?[0-9]+)")]
    Real,
    #[regex(r#"['"“”‘’]|#[0-9$]"#)]
    Quote,
    #[token("{")]
    Brace,
    #[token("(*")]
    Comment,
    #[token("+", |_| &Kind::Operator(Add))]
    #[token("-", |_| &Kind::Operator(Subtract))]
    #[token("*", |_| &Kind::Operator(Multiply))]
    #[token("/", |_| &Kind::Operator(Divide))]
    #[token("%", |_| &Kind::Operator(Remainder))]
    #[token("^", |_| &Kind::Operator(Xor))]
    #[token("<<", |_| &Kind::Keyword(Keyword::Shl))]
    #[token(">>", |_| &Kind::Keyword(Keyword::Shr))]
    #[token("+=", |_| &Kind::Update(Add))]
    #[token("-=", |_| &Kind::Update(Subtract))]
    #[token("*=", |_| &Kind::Update(Multiply))]
    #[token("/=", |_| &Kind::Update(Divide))]
    #[token("==", |_| &Kind::Compare(Equal))]
    #[token("<>", |_| &Kind::Compare(NotEqual))]
    #[token("!=", |_| &Kind::Compare(NotEqual))]
    #[token("<", |_| &Kind::Compare(Less))]
    #[token("<=", |_| &Kind::Compare(LessOrEqual))]
    #[token(">", |_| &Kind::Compare(Greater))]
    #[token(">=", |_| &Kind::Compare(GreaterOrEqual))]
    #[token("=", |_| &Kind::Equals)]
    #[token(":=", |_| &Kind::Becomes)]
    #[token("&&", |_| &Kind::AndAnd)]
    #[token("&", |_| &Kind::Operator(And))]
    #[token("||", |_| &Kind::OrOr)]
    #[token("!", |_| &Kind::Bang)]
    #[token("@", |_| &Kind::At)]
    #[token("(", |_| &Kind::LeftParen)]
    #[token(")", |_| &Kind::RightParen)]
    #[token("[", |_| &Kind::LeftBracket)]
    #[token("]", |_| &Kind::RightBracket)]
    #[token("}", |_| &Kind::RightBrace)]
    #[token(",", |_| &Kind::Comma)]
    #[token(";", |_| &Kind::Semicolon)]
    #[token(":", |_| &Kind::Colon)]
    #[token(".", |_| &Kind::Dot)]
    #[token("..", |_| &Kind::DotDot)]
    Mark(Mark),
}

struct Lexer<'a, 'p> {
    scanner: Scanner<'a, 'p>,
    is_fragment: bool,
    tokens: Vec<Token>,
    /// How many braces are open that stand for `begin`.
    open_braces: usize,
    conditions: Conditions,
}

pub fn lex<'a>(source: &'a Source, problems: &mut Problems) -> Tokens<'a> {
    let is_fragment = !is_program(source);
    let case = if is_fragment { Case::InNames } else { Case::Nowhere };
    let mut lexer =
        Lexer::new(Scanner::new(source, problems, Keyword::OF_PASCAL, case), is_fragment);
    lexer.tokens.reserve(source.text.len() / 2);
    let mut from = 0;
    while let Some(token) = lexer.token_at(from) {
        from = token.span.end as usize;
        let is_last = token.kind == Kind::Dot && lexer.previous() == Some(Keyword::End.into());
        lexer.tokens.push(token);
        // Whatever follows a program is ignored.
        if is_last && !is_fragment {
            break;
        }
    }
    lexer.conditions.finish(&mut lexer.scanner);
    if let Some(problem) = structures::refusal(&lexer.tokens, &lexer.scanner.tables, is_fragment) {
        lexer.scanner.fatal(problem);
    }
    lexer.scanner.finish(lexer.tokens, is_fragment)
}

/// A program has a heading, though in a `.pas` file Free Pascal is content with the final `end.`
fn is_program(source: &Source) -> bool {
    let mut ignored = Problems::default();
    let mut lexer =
        Lexer::new(Scanner::new(source, &mut ignored, Keyword::OF_PASCAL, Case::Nowhere), false);
    let mut from = 0;
    let mut kinds = std::iter::from_fn(|| {
        let token = lexer.token_at(from)?;
        from = token.span.end as usize;
        Some(token.kind)
    });
    let Some(mut previous) = kinds.next() else { return false };
    previous == Keyword::Program.into()
        || matches!(source.extension().as_str(), "pas" | "pp")
            && kinds.any(|kind| {
                (replace(&mut previous, kind), kind) == (Keyword::End.into(), Kind::Dot)
            })
}

impl<'a, 'p> Lexer<'a, 'p> {
    fn new(scanner: Scanner<'a, 'p>, is_fragment: bool) -> Self {
        Lexer {
            scanner,
            is_fragment,
            tokens: Vec::new(),
            open_braces: 0,
            conditions: Conditions::default(),
        }
    }

    fn previous(&self) -> Option<Kind> {
        self.tokens.last().map(|token| token.kind)
    }

    /// The first token at or after the offset `from`.
    #[inline(always)]
    fn token_at(&mut self, mut from: usize) -> Option<Token> {
        loop {
            let mut lexer = PascalLexeme::lexer(&self.scanner.source.text);
            lexer.bump(from + blanks(&lexer.source().as_bytes()[from..]));
            let lexeme = lexer.next()?;
            let (start, mut end) = (lexer.span().start, lexer.span().end);
            let kind;
            match lexeme {
                Ok(PascalLexeme::Mark(Kind::RightBrace)) if self.open_braces > 0 => {
                    self.open_braces -= 1;
                    kind = Some(Keyword::End.into());
                }
                // Slides comment in either language.
                Ok(PascalLexeme::Mark(_))
                    if self.is_fragment && lexer.source()[start..].starts_with("/*") =>
                {
                    (kind, end) = (None, self.scanner.comment(start, "/*", "*/"));
                }
                Ok(PascalLexeme::Mark(&mark)) => kind = Some(mark),
                Ok(PascalLexeme::Word) => (kind, end) = self.scanner.word(start..end),
                Ok(PascalLexeme::Integer) if self.ends_in_point(start..end) => {
                    end += 1;
                    kind = Some(self.real(start..end));
                }
                Ok(PascalLexeme::Integer) => kind = Some(self.integer(start..end)),
                Ok(PascalLexeme::Real) => kind = Some(self.real(start..end)),
                Ok(PascalLexeme::Quote) => (kind, end) = self.string(start),
                Ok(PascalLexeme::Brace) if self.opens_block(start) => {
                    self.open_braces += 1;
                    kind = Some(Keyword::Begin.into());
                }
                Ok(PascalLexeme::Brace) => (kind, end) = (None, self.comment(start, "{", "}")),
                Ok(PascalLexeme::Comment) => (kind, end) = (None, self.comment(start, "(*", "*)")),

                Err(()) => (kind, end) = self.scanner.stray(start),
            }
            match kind.filter(|_| !self.scanner.is_muted) {
                Some(kind) => return Some(Token { kind, span: (start..end).into() }),
                None => from = end,
            }
        }
    }

    /// Whether the `{` at `start` stands for `begin`.
    fn opens_block(&mut self, start: usize) -> bool {
        if !self.is_fragment {
            return false;
        }
        let Reading { is_code, is_doubtful } =
            braces::read(&self.scanner.source.text, start, &self.tokens);
        if is_doubtful {
            let message =
                format!("these braces are read as {}", if is_code { "code" } else { "a comment" });
            let problem = Problem::warning((start..start + 1).into(), message);
            self.scanner.problems.report(
                problem.hint(
                    "write `begin` and `end` around code, and `(*` and `*)` around a comment",
                ),
            );
        }
        is_code
    }

    fn comment(&mut self, start: usize, opener: &str, closer: &str) -> usize {
        let text = self.scanner.source.text.as_str();
        let nests = self.scanner.switches.mode.comments_nest;
        let nested_end = nests.then(|| end_of_comment(text, start, opener, closer)).flatten();
        let end = nested_end.unwrap_or_else(|| self.scanner.comment(start, opener, closer));
        if let Some(directive) = text[start + opener.len()..end].strip_prefix('$') {
            let directive = directive.trim_end_matches(closer).to_ascii_lowercase();
            self.conditions.obey(&directive, (start..end).into(), &mut self.scanner);
        }
        end
    }

    /// Whether these digits start a real such as `3.`, and no subrange.
    fn ends_in_point(&self, digits: Range<usize>) -> bool {
        let text = &self.scanner.source.text;
        let after = text[digits.end..].strip_prefix('.');
        !self.is_fragment
            && !text[digits].starts_with('$')
            && after.is_some_and(|after| !after.starts_with(['.', ')']))
    }

    fn integer(&mut self, range: Range<usize>) -> Kind {
        let text = &self.scanner.source.text[range.clone()];
        let value = match text.strip_prefix('$') {
            Some(digits) => u64::from_str_radix(digits, 16).map(|bits| bits as i64),
            None => text.parse(),
        };
        match value {
            Ok(value) => self.scanner.integer(value),
            Err(_) if let Ok(large) = text.parse::<u64>() => {
                self.scanner.number(Constant::Long(large as i64), Scalar::UnsignedLong)
            }
            Err(_) => self.scanner.error(Problem::error(
                range.into(),
                format!("`{}` is too large for 64 bits", clipped(text)),
            )),
        }
    }

    /// Free Pascal makes a literal a `single` if that holds it exactly.
    fn real(&mut self, range: Range<usize>) -> Kind {
        let value: f64 = self.scanner.source.text[range].parse().unwrap_or_default();
        let is_single = !self.is_fragment && f64::from(value as f32) == value;
        if is_single {
            self.scanner.number(Constant::Float(value as f32), Scalar::Float)
        } else {
            self.scanner.number(Constant::Double(value), Scalar::Double)
        }
    }

    /// string = ( "'" { character | "''" } "'" | "#" integer ) { ... }, with nothing in between
    fn string(&mut self, start: usize) -> (Option<Kind>, usize) {
        let text = self.scanner.source.text.as_str();
        let (mut at, mut bytes) = (start, Vec::new());
        while at == start || text[at..].starts_with(['\'', '#']) {
            let piece = if text[at..].starts_with('#') {
                character_code(text, at, &mut bytes)
            } else {
                self.quoted(at, &mut bytes)
            };
            match piece {
                Ok(end) => at = end,
                Err(problem) => {
                    let end = problem.span.end as usize;
                    return (Some(self.scanner.error(problem)), end);
                }
            }
        }
        let kind = match (self.scanner.undecodable_literal((start..at).into()), bytes.as_slice()) {
            (Some(problem), _) => self.scanner.error(problem),
            (None, &[code]) => Kind::Character(code),
            (None, _) => Kind::String(self.scanner.tables.strings.push(bytes)),
        };
        (Some(kind), at)
    }

    fn quoted(&mut self, start: usize, bytes: &mut Vec<u8>) -> Result<usize, Problem> {
        let text = self.scanner.source.text.as_str();
        let opener = text[start..].chars().next().unwrap_or_default();
        let inside = start + opener.len_utf8();
        if opener == '"' && !self.is_fragment {
            let problem =
                Problem::error((start..inside).into(), "Pascal's strings stand in single quotes");
            self.scanner.error(problem.hint("write `'...'`"));
        } else if !opener.is_ascii() {
            self.scanner.note_typeset((start..inside).into(), "'");
        }
        let mut characters = text[inside..].char_indices().peekable();
        while let Some((offset, character)) = characters.next_if(|&(_, next)| next != '\n') {
            if closing_quotes(opener).contains(&character)
                && characters.next_if(|&(_, next)| next == opener).is_none()
            {
                return Ok(inside + offset + character.len_utf8());
            }
            self.scanner.encode(character, bytes);
        }
        let end = characters.next().map_or(text.len(), |(offset, _)| inside + offset);
        Err(Problem::error((start..end).into(), "this string is not closed"))
    }
}

/// `#65` or `#$41`
fn character_code(text: &str, start: usize, bytes: &mut Vec<u8>) -> Result<usize, Problem> {
    let (radix, first) =
        if text[start..].starts_with("#$") { (16, start + 2) } else { (10, start + 1) };
    let end =
        text.len() - text[first..].trim_start_matches(|digit: char| digit.is_digit(radix)).len();
    let code = u8::from_str_radix(&text[first..end], radix);
    bytes.push(
        code.map_err(|_| {
            Problem::error((start..end).into(), "a character's code is from 0 to 255")
        })?,
    );
    Ok(end)
}

/// Comments of one kind nest, as in Free Pascal.
pub fn end_of_comment(text: &str, start: usize, opener: &str, closer: &str) -> Option<usize> {
    let (mut at, mut depth) = (start + opener.len(), 1_usize);
    while depth > 0 {
        let rest = text.as_bytes().get(at..).filter(|rest| !rest.is_empty())?;
        at += if rest.starts_with(closer.as_bytes()) {
            depth -= 1;
            closer.len()
        } else if rest.starts_with(opener.as_bytes()) && !rest.starts_with(b"(*)") {
            depth += 1;
            opener.len()
        } else {
            1
        };
    }
    Some(at)
}
