//! Finds the parts of Free Pascal that we lack and that start with a word of their own, such as
//! classes and exceptions. They would make nonsense of the blocks, so they are refused before
//! parsing starts.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Problem;
use crate::front::syntax::ast::Tables;
use crate::front::syntax::token::Keyword::{Array, Function, Procedure, Program, Record};
use crate::front::syntax::token::{Kind, Token};

/// Only some of Free Pascal's modes reserve these words, so a program may declare them as names.
const WORDS: [&str; 18] = [
    "class",
    "object",
    "interface",
    "unit",
    "try",
    "raise",
    "asm",
    "generic",
    "specialize",
    "operator",
    "resourcestring",
    "threadvar",
    "constref",
    "bitpacked",
    "deprecated",
    "platform",
    "experimental",
    "cvar",
];

pub fn refusal(tokens: &[Token], tables: &Tables, is_fragment: bool) -> Option<Problem> {
    // Most files have none of the words, and need no search.
    WORDS.iter().find_map(|word| tables.names.find(word))?;
    let word = |token: &Token| match token.kind {
        Kind::Name(name) => tables.names.text(name),
        _ => "",
    };
    let declared: FxHashSet<&str> = (tokens.windows(2))
        .filter_map(|pair| match (pair[0].kind, pair[1].kind) {
            (Kind::Keyword(Program | Procedure | Function), _) => Some(word(&pair[1])),
            (_, Kind::Colon | Kind::Comma | Kind::Equals | Kind::RightParen) => {
                Some(word(&pair[0]))
            }
            _ => None,
        })
        .filter(|word| WORDS.contains(word))
        .collect();
    tokens.windows(2).find_map(|pair| {
        let is_type = pair[0].kind == Kind::Equals && !is_fragment;
        let is_type_word = matches!(pair[1].kind, Kind::Keyword(Array | Record));
        let is_sign = matches!(pair[1].kind, Kind::Operator(_) | Kind::Compare(_) | Kind::Becomes);
        let ends_declaration = matches!(pair[1].kind, Kind::Semicolon | Kind::String(_));
        let (token, feature) = match (word(&pair[0]), word(&pair[1])) {
            (_, "class" | "object" | "interface") if is_type => (pair[1], "classes and objects"),
            ("unit", name) if !name.is_empty() => (pair[0], "units"),
            _ if is_fragment => return None,
            ("try" | "raise", _) => (pair[0], "exceptions"),
            ("asm", _) => (pair[0], "assembly language"),
            ("generic" | "specialize", name) if !name.is_empty() => (pair[0], "generics"),
            ("resourcestring" | "threadvar" | "constref", name) if !name.is_empty() => {
                (pair[0], "`resourcestring`, `threadvar` and `constref`")
            }
            ("bitpacked", _) if is_type_word => (pair[0], "`bitpacked`"),
            ("deprecated" | "platform" | "experimental" | "cvar", _) if ends_declaration => {
                (pair[0], "a word such as `deprecated` after a declaration")
            }
            ("operator", _) if is_sign => (pair[0], "operators of your own"),
            _ => return None,
        };
        (!declared.contains(word(&token))).then(|| Problem::unsupported(token.span, feature))
    })
}
