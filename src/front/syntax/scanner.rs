//! What the two lexers have in common: words, numbers, and the characters beyond ASCII.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxBuildHasher;

use super::ast::{Switches, Tables};
use super::names::Name;
use super::token::{CARET, Keyword, Kind, STAR, Token};
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::ir::{BinaryOp, Constant, Relation, Scalar};

/// How many typeset characters of a program are reported.
const MOST_TYPESET: usize = 20;

const RECENT_WORDS: usize = 128;

/// A file's tokens, which end in `EndOfFile`.
pub struct Tokens<'a> {
    pub list: Vec<Token>,
    pub tables: Tables<'a>,
    pub is_fragment: bool,
    pub switches: Switches,
    /// After some errors the tokens no longer show the program's structure.
    pub is_unusable: bool,
}

/// Where the case of letters matters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Everywhere,
    InNames,
    Nowhere,
}

pub struct Scanner<'a, 'p> {
    pub source: &'a Source,
    pub problems: &'p mut Problems,
    pub tables: Tables<'a>,
    pub switches: Switches,
    pub is_unusable: bool,
    /// Set in text that the preprocessor skips.
    pub is_muted: bool,
    /// Java's numbers may have `_` in them, and end in `f` or `d`.
    pub is_java: bool,
    keywords: &'static [Keyword],
    case: Case,
    /// The token that each name makes.
    kinds: Vec<Kind>,
    /// Short words that were met lately, each as a number, which is quicker to compare than text.
    recent: [(u64, Kind); RECENT_WORDS],
    /// Errors that a fragment forgives.
    typeset: Vec<Problem>,
}

impl<'a, 'p> Scanner<'a, 'p> {
    pub fn new(
        source: &'a Source,
        problems: &'p mut Problems,
        keywords: &'static [Keyword],
        case: Case,
    ) -> Self {
        Scanner {
            source,
            problems,
            tables: Tables::default(),
            switches: Switches::default(),
            is_unusable: false,
            is_muted: false,
            is_java: false,
            keywords,
            case,
            kinds: Vec::new(),
            recent: [(0, Kind::Error); RECENT_WORDS],
            typeset: Vec::new(),
        }
    }

    pub fn finish(self, mut list: Vec<Token>, is_fragment: bool) -> Tokens<'a> {
        if !is_fragment {
            self.typeset.into_iter().for_each(|problem| self.problems.report(problem));
        }
        let end = list.last().map_or(0, |last| last.span.end);
        list.push(Token { kind: Kind::EndOfFile, span: Span { start: end, end } });
        Tokens {
            list,
            tables: self.tables,
            is_fragment,
            switches: self.switches,
            is_unusable: self.is_unusable,
        }
    }

    pub fn error(&mut self, problem: Problem) -> Kind {
        if !self.is_muted {
            self.problems.report(problem);
        }
        Kind::Error
    }

    /// Reports an error after which parsing would only find false ones.
    pub fn fatal(&mut self, problem: Problem) -> Kind {
        self.is_unusable |= !self.is_muted;
        self.error(problem)
    }

    /// The keyword or name in `range`. Letters beyond ASCII carry it on, so this gives its end.
    #[inline]
    pub fn word(&mut self, range: Range<usize>) -> (Option<Kind>, usize) {
        match self.ascii_word(range.clone()) {
            Some(&kind) => (Some(kind), range.end),
            None => self.international_word(range.start),
        }
    }

    /// The keyword or name in `range`, unless a character beyond ASCII follows.
    #[inline]
    pub fn ascii_word(&mut self, range: Range<usize>) -> Option<&Kind> {
        let text = self.source.text.as_str();
        if text.as_bytes().get(range.end).is_some_and(|byte| !byte.is_ascii()) {
            return None;
        }
        let Some(number) = as_number(text, range.clone()) else {
            let name = self.intern(Cow::Borrowed(&text[range]));
            return self.kinds.get(name.index());
        };
        let slot = FxBuildHasher.hash_one(number) as usize % RECENT_WORDS;
        if self.recent[slot].0 != number {
            let name = self.intern(Cow::Borrowed(&text[range]));
            self.recent[slot] = (number, self.kinds[name.index()]);
        }
        Some(&self.recent[slot].1)
    }

    #[cold]
    fn international_word(&mut self, start: usize) -> (Option<Kind>, usize) {
        let rest = &self.source.text[start..];
        // Some systems save `é` as `e` and a combining accent.
        let is_part = |letter: char| {
            letter.is_alphabetic()
                || matches!(letter, '0'..='9' | '_' | '₀'..='₉' | '\u{300}'..='\u{36f}')
        };
        let word = &rest[..rest.find(|letter| !is_part(letter)).unwrap_or(rest.len())];
        let plain = word.chars().map(|letter| match letter {
            '₀'..='₉' => char::from(b'0' + (letter as u32 - '₀' as u32) as u8),
            _ => letter,
        });
        let name = self.intern(Cow::Owned(plain.collect()));
        (Some(self.kinds[name.index()]), start + word.len())
    }

    pub fn intern(&mut self, mut word: Cow<'a, str>) -> Name {
        let has_capital = |word: &str| word.bytes().any(|byte| byte.is_ascii_uppercase());
        if self.case == Case::Nowhere && has_capital(&word) {
            word.to_mut().make_ascii_lowercase();
        }
        let name = self.tables.names.intern(word);
        if name.index() == self.kinds.len() {
            let word = self.tables.names.text(name);
            let keyword = Keyword::among(self.keywords, word)
                .filter(|_| self.case != Case::Everywhere || !has_capital(word));
            self.kinds.push(keyword.map_or(Kind::Name(name), Kind::Keyword));
        }
        name
    }

    pub fn integer(&mut self, value: i64) -> Kind {
        i32::try_from(value)
            .map_or_else(|_| self.number(Constant::Long(value), Scalar::Long), Kind::Integer)
    }

    pub fn number(&mut self, value: Constant, ty: Scalar) -> Kind {
        Kind::Number(self.tables.numbers.push((value, ty)))
    }

    /// Deals with the character at `start`, which begins no token of the language proper. Gives
    /// the token that it stands for, if any, and its end.
    #[cold]
    pub fn stray(&mut self, start: usize) -> (Option<Kind>, usize) {
        let rest = &self.source.text[start..];
        let character = rest.chars().next().unwrap_or_default();
        let end = start + character.len_utf8();
        let span = Span::from(start..end);
        if let Some(problem) = Problem::undecodable(self.source, span) {
            let length = rest.find(|other: char| other.is_ascii()).unwrap_or(rest.len());
            (Some(self.error(problem)), start + length)
        } else if character.is_alphabetic() {
            self.international_word(start)
        } else if character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}') {
            self.note_typeset(span, " ");
            (None, end)
        } else if let Some((kind, plain)) = typeset(character) {
            self.note_typeset(span, plain);
            (Some(kind), end)
        } else if self.is_java && character == '@' {
            (Some(self.error(Problem::unsupported(span, "annotations in Java"))), end)
        } else if let Some(plain) = from_full_width(character) {
            let problem = Problem::error(span, format!("`{character}` is a full-width character"));
            self.error(problem.hint(format!("write `{plain}`")));
            let is_half_a_token = rest[character.len_utf8()..].starts_with(['=', '＝']);
            (Some(if is_half_a_token { Kind::Error } else { punctuation(plain) }), end)
        } else {
            let message =
                format!("unexpected character `{character}` (U+{:04X})", character as u32);
            let length = rest.len() - rest.trim_start_matches(character).len();
            (Some(self.error(Problem::error(span, message))), start + length)
        }
    }

    /// Adds the bytes for which a character of a literal stands.
    pub fn encode(&self, character: char, bytes: &mut Vec<u8>) {
        match self.source.is_bytes() {
            true => bytes.push(character as u8),
            false => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }

    /// The error for a literal that is not valid in the encoding that the user has named.
    pub fn undecodable_literal(&self, span: Span) -> Option<Problem> {
        Problem::undecodable(self.source, span).filter(|_| !self.source.is_bytes())
    }

    /// Notes a character that a word processor put in the place of `plain`.
    pub fn note_typeset(&mut self, span: Span, plain: &str) {
        if self.typeset.len() < MOST_TYPESET && !self.is_muted {
            let text = &self.source.text[span.range()];
            let code = text.chars().next().unwrap_or_default() as u32;
            let message = format!("`{text}` (U+{code:04X}) is a typeset character");
            let plain =
                if plain == " " { "an ordinary space".into() } else { format!("`{plain}`") };
            self.typeset.push(Problem::error(span, message).hint(format!("write {plain}")));
        }
    }

    /// The end of the comment whose `opener` is at `start`.
    pub fn comment(&mut self, start: usize, opener: &str, closer: &str) -> usize {
        let inside = start + opener.len();
        let end = self.source.file_at(start as u32).span.end as usize;
        match self.source.text[inside..end].find(closer) {
            Some(length) => inside + length + closer.len(),
            None => {
                let problem = Problem::error((start..inside).into(), "this comment never ends");
                self.fatal(problem.hint(format!("close it with `{closer}`")));
                end
            }
        }
    }
}

/// A reference, since copying a `Kind` that was just put together stalls the processor.
pub type Mark = &'static Kind;

/// How many spaces and newlines come first. A lexer would skip them too, but by a slower way.
#[inline]
pub fn blanks(text: &[u8]) -> usize {
    // Whether one space comes before a token is hard to guess, so this does not branch on it.
    let space = usize::from(text.first() == Some(&b' '));
    space + text[space..].iter().take_while(|&&byte| byte == b' ' || byte == b'\n').count()
}

/// The bytes of a word, if there are at most eight.
#[inline]
fn as_number(text: &str, word: Range<usize>) -> Option<u64> {
    let bytes = text.as_bytes()[word.start..].first_chunk()?;
    Some(u64::from_be_bytes(*bytes) >> (8 * 8_usize.checked_sub(word.len())?))
}

/// The quotation marks that close what `opener` opens.
pub fn closing_quotes(opener: char) -> &'static [char] {
    match opener {
        '\'' => &['\''],
        '"' => &['"'],
        '‘' | '’' => &['’', '‘', '\''],
        _ => &['”', '“', '"'],
    }
}

fn typeset(character: char) -> Option<(Kind, &'static str)> {
    Some(match character {
        '−' | '–' | '‐' | '‑' | '‒' => (Kind::Operator(BinaryOp::Subtract), "-"),
        '×' | '∗' | '·' => (STAR, "*"),
        '÷' => (Kind::Operator(BinaryOp::Divide), "/"),
        '≤' | '⩽' => (Kind::Compare(Relation::LessOrEqual), "<="),
        '≥' | '⩾' => (Kind::Compare(Relation::GreaterOrEqual), ">="),
        '≠' => (Kind::Compare(Relation::NotEqual), "!=` or `<>"),
        '←' | '≔' => (Kind::Becomes, "=` or `:="),
        '↑' => (CARET, "^"),
        '∧' => (Kind::AndAnd, "&&` or `and"),
        '∨' => (Kind::OrOr, "||` or `or"),
        '¬' => (Kind::Bang, "!` or `not"),
        _ => return None,
    })
}

fn from_full_width(character: char) -> Option<char> {
    match character {
        '！'..='～' => char::from_u32(character as u32 - '！' as u32 + '!' as u32),
        '。' => Some('.'),
        '、' => Some(','),
        '【' => Some('['),
        '】' => Some(']'),
        '《' => Some('<'),
        '》' => Some('>'),
        // The Greek question mark.
        '\u{37e}' => Some(';'),
        _ => None,
    }
}

/// Parsing goes on best if the marks that give a program its shape are put right.
fn punctuation(character: char) -> Kind {
    match character {
        '(' => Kind::LeftParen,
        ')' => Kind::RightParen,
        '[' => Kind::LeftBracket,
        ']' => Kind::RightBracket,
        '{' => Kind::LeftBrace,
        '}' => Kind::RightBrace,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        ':' => Kind::Colon,
        _ => Kind::Error,
    }
}
