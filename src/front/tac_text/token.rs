//! The tokens of both formats, one line at a time.

use logos::Logos;

use super::conventions::Conventions;
use crate::base::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\p{White_Space}\u{200b}\u{feff}--\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum TacKind {
    /// A name or a keyword.
    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}$₀-₉--·]*")]
    Word,
    /// A name in backquotes, which is never a keyword.
    #[regex(r"`[\p{XID_Continue}$]+`")]
    Backquoted,
    #[regex(r"([0-9]+|0[xX][0-9a-fA-F]+)[uU]?[lL]?")]
    Integer,
    #[regex(r"[0-9]+(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)[fF]?")]
    Real,
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    #[regex(r"[‘’][^‘’\n]*[‘’]")]
    Character,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    #[regex(r"[“”][^“”\n]*[“”]")]
    String,
    #[regex(r"[:∶：=＝!！<＜>＞][=＝]|<>|<<|>>>?|&&|\|\||->|\.\.")]
    #[regex(r"[-+*/%&|^~!<>=()\[\]{},:;.#@←≔→≤≥⩽⩾≠−–—‐‑‒•×∗·⋅÷↑¬∧∨∶…]")]
    #[regex(r"[！-／：-＠［-＾｛-～\u{2500}-\u{257f}]")]
    Symbol,
    #[token("\n")]
    Newline,
    /// A character that starts no token.
    Stray,
    /// The normaliser puts these two around each field of a tuple, so that the grammar reads the
    /// field by itself.
    FieldStart,
    FieldEnd,
    /// A tuple's operator, or a part of it. It is never a name or a constant's sign, and its case
    /// does not matter.
    Operator,
}

#[derive(Clone, Copy, Debug)]
pub struct TacToken<'a> {
    pub kind: TacKind,
    /// A typeset symbol is given as it would be typed.
    pub text: &'a str,
    pub span: Span,
}

impl TacToken<'_> {
    /// Whether this is the symbol, or the keyword in any case.
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, TacKind::Word | TacKind::Symbol) && self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    /// Whether the next token follows with no space between.
    pub fn touches(&self, next: TacToken) -> bool {
        self.span.end == next.span.start
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, TacKind::Word | TacKind::Backquoted)
    }
}

pub struct TacLexer<'a> {
    lexer: logos::Lexer<'a, TacKind>,
    conventions: Conventions,
}

impl<'a> TacLexer<'a> {
    pub fn new(text: &'a str, conventions: Conventions) -> TacLexer<'a> {
        TacLexer { lexer: TacKind::lexer(text), conventions }
    }

    /// Fills `line` with the next line that has tokens, and tells whether there is one.
    pub fn next_line(&mut self, line: &mut Vec<TacToken<'a>>) -> bool {
        line.clear();
        while let Some(kind) = self.lexer.next() {
            let kind = kind.unwrap_or(TacKind::Stray);
            let text = match kind {
                TacKind::Backquoted => self.lexer.slice().trim_matches('`'),
                TacKind::Symbol => typed(self.lexer.slice()),
                _ => self.lexer.slice(),
            };
            let token = TacToken { kind, text, span: self.lexer.span().into() };
            if kind == TacKind::Symbol && self.starts_comment(token, line.last()) {
                let rest = self.lexer.remainder();
                self.lexer.bump(rest.find('\n').unwrap_or(rest.len()));
            } else if kind != TacKind::Newline {
                line.push(token);
            } else if !line.is_empty() {
                break;
            }
        }
        !line.is_empty()
    }

    fn starts_comment(&self, sign: TacToken, previous: Option<&TacToken>) -> bool {
        let rest = self.lexer.remainder();
        match sign.text {
            ";" => self.conventions.semicolon_starts_comment || previous.is_none(),
            "#" => !rest.starts_with(|next: char| next.is_ascii_digit() || next == '-'),
            "-" if self.conventions.dashes_start_comment => {
                let is_field = |rest: &str| rest.starts_with([',', ')']);
                rest.strip_prefix('-').is_some_and(|rest| !is_field(rest))
                    && previous.is_none_or(|previous| !previous.touches(sign))
            }
            _ => false,
        }
    }
}

/// What is typed, and the typeset characters that stand for it.
const TYPESET: [(&str, &str); 14] = [
    (":=", "≔"),
    (":", "∶"),
    ("->", "→"),
    ("<=", "≤⩽"),
    (">=", "≥⩾"),
    ("!=", "≠"),
    ("-", "−–—‐‑‒"),
    ("*", "×∗·⋅"),
    ("/", "÷"),
    ("!", "¬"),
    ("&&", "∧"),
    ("||", "∨"),
    ("..", "…"),
    ("|", "│┃║"),
];

/// The signs that have a full-width form, which lies at a fixed distance from each.
const SIGNS: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^{|}~";
const FULL_WIDTH_DISTANCE: u32 = '！' as u32 - '!' as u32;

fn typed(symbol: &str) -> &str {
    let Some(first) = symbol.chars().next().filter(|_| !symbol.is_ascii()) else { return symbol };
    let (head, equals) = symbol.split_at(first.len_utf8());
    if !equals.is_empty() {
        let pairs = [":=", "==", "!=", "<=", ">="];
        return pairs.into_iter().find(|pair| pair.starts_with(typed(head))).unwrap_or(symbol);
    }
    if let Some((plain, _)) = TYPESET.iter().find(|(_, forms)| forms.contains(first)) {
        return plain;
    }
    match SIGNS.find(|sign| sign as u32 + FULL_WIDTH_DISTANCE == first as u32) {
        Some(at) => &SIGNS[at..=at],
        // The other characters that draw a table's box.
        None if ('─'..='╿').contains(&first) => "-",
        None => symbol,
    }
}

/// The bytes that a character or a string literal stands for, unless an escape in it is unknown.
pub fn unescaped(literal: &str) -> Option<Vec<u8>> {
    let mut inside = literal.chars();
    inside.next().and(inside.next_back())?;
    let mut rest = inside.as_str().as_bytes();
    let mut bytes = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let (byte, length) = match *rest {
            [b'\\', b'x', high, low, ..] => {
                let digit = |byte: u8| char::from(byte).to_digit(16);
                ((digit(high)? * 16 + digit(low)?) as u8, 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', plain @ (b'\\' | b'"' | b'\''), ..] => (plain, 2),
            [b'\\', ..] => return None,
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(bytes)
}
