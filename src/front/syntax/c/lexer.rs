//! C's tokens, before preprocessing.

use logos::Logos;

use super::literal;
use crate::base::source::{Source, Span};
use crate::front::syntax::scanner::{Mark, Scanner, blanks};
use crate::front::syntax::token::{Kind, Token};
use crate::ir::BinaryOp::*;
use crate::ir::Relation::*;

#[derive(Logos)]
#[logos(skip r"[ \t\n\x0b\x0c]+|\\\n")]
enum CLexeme {
    #[regex("[A-Za-z_][A-Za-z_0-9]*")]
    Word,
    /// Whatever starts as a number does; `literal` finds out if it is one.
    #[regex(r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*")]
    Number,
    #[regex(r#"["'“”‘’]"#)]
    Quote,
    #[token("//")]
    LineComment,
    #[token("/*")]
    BlockComment,
    #[token("+", |_| &Kind::Operator(Add))]
    #[token("-", |_| &Kind::Operator(Subtract))]
    #[token("*", |_| &Kind::Operator(Multiply))]
    #[token("/", |_| &Kind::Operator(Divide))]
    #[token("%", |_| &Kind::Operator(Remainder))]
    #[token("&", |_| &Kind::Operator(And))]
    #[token("|", |_| &Kind::Operator(Or))]
    #[token("^", |_| &Kind::Operator(Xor))]
    #[token("<<", |_| &Kind::Operator(ShiftLeft))]
    #[token(">>", |_| &Kind::Operator(ShiftRight))]
    #[token("+=", |_| &Kind::Update(Add))]
    #[token("-=", |_| &Kind::Update(Subtract))]
    #[token("*=", |_| &Kind::Update(Multiply))]
    #[token("/=", |_| &Kind::Update(Divide))]
    #[token("%=", |_| &Kind::Update(Remainder))]
    #[token("&=", |_| &Kind::Update(And))]
    #[token("|=", |_| &Kind::Update(Or))]
    #[token("^=", |_| &Kind::Update(Xor))]
    #[token("<<=", |_| &Kind::Update(ShiftLeft))]
    #[token(">>=", |_| &Kind::Update(ShiftRight))]
    #[token("++", |_| &Kind::Step(Add))]
    #[token("--", |_| &Kind::Step(Subtract))]
    #[token("==", |_| &Kind::Compare(Equal))]
    #[token("!=", |_| &Kind::Compare(NotEqual))]
    #[token("<", |_| &Kind::Compare(Less))]
    #[token("<=", |_| &Kind::Compare(LessOrEqual))]
    #[token(">", |_| &Kind::Compare(Greater))]
    #[token(">=", |_| &Kind::Compare(GreaterOrEqual))]
    #[token("=", |_| &Kind::Equals)]
    #[token(":=", |_| &Kind::Becomes)]
    #[token("&&", |_| &Kind::AndAnd)]
    #[token("||", |_| &Kind::OrOr)]
    #[token("!", |_| &Kind::Bang)]
    #[token("~", |_| &Kind::Tilde)]
    #[token("?", |_| &Kind::Question)]
    #[token("->", |_| &Kind::Arrow)]
    #[token("(", |_| &Kind::LeftParen)]
    #[token(")", |_| &Kind::RightParen)]
    #[token("[", |_| &Kind::LeftBracket)]
    #[token("]", |_| &Kind::RightBracket)]
    #[token("{", |_| &Kind::LeftBrace)]
    #[token("}", |_| &Kind::RightBrace)]
    #[token(",", |_| &Kind::Comma)]
    #[token(";", |_| &Kind::Semicolon)]
    #[token(":", |_| &Kind::Colon)]
    #[token(".", |_| &Kind::Dot)]
    #[token("...", |_| &Kind::Ellipsis)]
    #[token("#", |_| &Kind::Hash)]
    Mark(Mark),
}

/// Adds tokens from the start of `rest`, until there are `count` or one needs more than a glance:
/// most of a file goes through this loop. Gives the offset at which it stopped.
pub fn common_tokens(
    scanner: &mut Scanner,
    rest: Span,
    tokens: &mut Vec<Token>,
    count: usize,
    is_plain: impl Fn(&Kind) -> bool,
) -> u32 {
    let mut lexer = CLexeme::lexer(&scanner.source.text[..rest.end as usize]);
    let mut from = rest.start.min(rest.end);
    lexer.bump(from as usize);
    while tokens.len() < count {
        lexer.bump(blanks(lexer.remainder().as_bytes()));
        let lexeme = lexer.next();
        let span = Span::from(lexer.span());
        match lexeme {
            Some(Ok(CLexeme::Mark(kind))) if !matches!(kind, Kind::Hash) => {
                tokens.push(Token { kind: *kind, span })
            }
            Some(Ok(CLexeme::Word)) => match scanner.ascii_word(span.range()) {
                Some(kind) if is_plain(kind) => tokens.push(Token { kind: *kind, span }),
                _ => break,
            },
            Some(Ok(CLexeme::Number)) if let Some(value) = literal::decimal(lexer.slice()) => {
                tokens.push(Token { kind: Kind::Integer(value), span })
            }
            _ => break,
        }
        from = span.end;
    }
    from
}

/// The first token in `rest`.
pub fn token_at(scanner: &mut Scanner, rest: Span) -> Option<Token> {
    let (text, mut from) = (&scanner.source.text[..rest.end as usize], rest.start as usize);
    loop {
        // A backslash has carried a `//` past the end of its file.
        if from > text.len() {
            return None;
        }
        let mut lexer = CLexeme::lexer(text);
        lexer.bump(from);
        let lexeme = lexer.next()?;
        let range = lexer.span();
        let start = range.start;
        let (kind, end) = match lexeme {
            Ok(CLexeme::Mark(&kind)) => (Some(kind), range.end),
            Ok(CLexeme::Word) => scanner.word(range),
            Ok(CLexeme::Number) => (Some(literal::number(scanner, range.clone())), range.end),
            Ok(CLexeme::Quote) => literal::quoted(scanner, start),
            // In Java, a backslash joins no lines.
            Ok(CLexeme::LineComment) if scanner.is_java => {
                (None, text[start..].find('\n').map_or(text.len(), |at| start + at))
            }
            Ok(CLexeme::LineComment) => (None, end_of_line(scanner.source, start)),
            Ok(CLexeme::BlockComment) => (None, scanner.comment(start, "/*", "*/")),
            Err(()) => scanner.stray(start),
        };
        match kind {
            Some(kind) => return Some(Token { kind, span: (start..end).into() }),
            None => from = end,
        }
    }
}

/// Where the line that holds `from` ends. A backslash joins it to the next, unless it may be the
/// second byte of a character in a legacy code page.
pub fn end_of_line(source: &Source, from: usize) -> usize {
    let text = source.text.as_str();
    let mut newlines = memchr::memchr_iter(b'\n', &text.as_bytes()[from..]).map(|at| from + at);
    let is_joined = |end: usize| {
        let ending = text.floor_char_boundary(end.saturating_sub(2))..end;
        text[..end].ends_with('\\') && source.doubt_about(ending.into()).is_none()
    };
    newlines.find(|&end| !is_joined(end)).unwrap_or(text.len())
}
