//! The tokens of both spellings.

use super::ast::{NumberId, StringId, Tables};
use super::names::Name;
use crate::base::source::Span;
use crate::ir::{BinaryOp, Relation};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// What a token is, with its attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    EndOfFile,
    /// It stands between two C files that are compiled together.
    EndOfUnit,
    /// Text whose error the lexer has reported.
    Error,
    Name(Name),
    Keyword(Keyword),
    Integer(i32),
    Number(NumberId),
    Character(u8),
    String(StringId),
    /// `+ - * / % & | ^ << >>`
    Operator(BinaryOp),
    /// `+=` and its like.
    Update(BinaryOp),
    /// `++` and `--`
    Step(BinaryOp),
    /// `== != <> < <= > >=`
    Compare(Relation),
    /// `=`
    Equals,
    /// `:=`
    Becomes,
    AndAnd,
    OrOr,
    Bang,
    Tilde,
    Question,
    Arrow,
    At,
    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    LeftBrace,
    RightBrace,
    Comma,
    Semicolon,
    Colon,
    Dot,
    DotDot,
    Ellipsis,
    Hash,
}

pub const STAR: Kind = Kind::Operator(BinaryOp::Multiply);
pub const CARET: Kind = Kind::Operator(BinaryOp::Xor);

/// Declares the keywords, with the table of each language's.
macro_rules! keywords {
    (both: $($both:ident)*; c: $($c:ident)*; pascal: $($pascal:ident)*;) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($both,)* $($c,)* $($pascal,)* New }

        impl Keyword {
            pub const OF_C: &[Keyword] = &[$(Keyword::$both,)* $(Keyword::$c,)*];
            pub const OF_PASCAL: &[Keyword] = &[$(Keyword::$both,)* $(Keyword::$pascal,)*];

            /// How it is written, but with a capital letter.
            #[inline]
            pub fn capitalised(self) -> &'static str {
                match self {
                    $(Keyword::$both => stringify!($both),)*
                    $(Keyword::$c => stringify!($c),)*
                    $(Keyword::$pascal => stringify!($pascal),)*
                    Keyword::New => "New",
                }
            }
        }
    };
}

keywords! {
    both: Case Const Do Else For Goto If While;
    c: Auto Break Char Continue Default Double Enum Extern Float Inline Int Long Register Restrict
        Return Short Signed Sizeof Static Struct Switch Typedef Union Unsigned Void Volatile;
    pascal: And Array Begin Div Downto End File Function In Label Mod Nil Not Of Or Packed
        Procedure Program Record Repeat Set Shl Shr Then To Type Until Var With Xor;
}

impl Keyword {
    pub const OF_JAVA: &[Keyword] = {
        use Keyword::*;
        &[
            Break, Case, Char, Continue, Default, Do, Double, Else, Float, For, If, Int, Long, New,
            Return, Short, Switch, Void, While,
        ]
    };

    /// The one of `keywords` that `word` is, in any case.
    pub fn among(keywords: &[Keyword], word: &str) -> Option<Keyword> {
        let initial = word.bytes().next()?.to_ascii_uppercase();
        let is_it = |text: &str| text.as_bytes()[0] == initial && text.eq_ignore_ascii_case(word);
        keywords.iter().copied().find(|keyword| is_it(keyword.capitalised()))
    }

    pub fn text(self) -> String {
        self.capitalised().to_ascii_lowercase()
    }
}

impl From<Keyword> for Kind {
    fn from(keyword: Keyword) -> Kind {
        Kind::Keyword(keyword)
    }
}

impl Kind {
    /// How a message names a token that the grammar asks for.
    pub fn description(self) -> String {
        let text = match self {
            Kind::Keyword(keyword) => &keyword.text(),
            Kind::Equals => "=",
            Kind::Becomes => ":=",
            Kind::LeftParen => "(",
            Kind::RightParen => ")",
            Kind::LeftBracket => "[",
            Kind::RightBracket => "]",
            Kind::LeftBrace => "{",
            Kind::RightBrace => "}",
            Kind::Comma => ",",
            Kind::Semicolon => ";",
            Kind::Colon => ":",
            Kind::Dot => ".",
            Kind::DotDot => "..",
            _ => return "something else".to_owned(),
        };
        format!("`{text}`")
    }

    /// The token's class, as `show tokens` lists it.
    pub fn class(self, tables: &Tables) -> &'static str {
        use Kind::*;
        match self {
            Name(_) => "identifier",
            Keyword(_) => "keyword",
            Number(id) if tables.numbers[id].1.is_real() => "real",
            Integer(_) | Number(_) => "integer",

            Character(_) => "character",
            String(_) => "string",
            LeftParen | RightParen | LeftBracket | RightBracket | LeftBrace | RightBrace
            | Comma | Semicolon | Colon | Dot | DotDot | Ellipsis => "punctuation",
            _ => "operator",
        }
    }
}
