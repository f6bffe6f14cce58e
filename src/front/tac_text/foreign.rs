//! Formats that we do not read. Naming one is more use than an error on each of its lines.

use super::conventions::Conventions;
use super::token::{TacKind, TacLexer, TacToken};
use crate::base::diagnostic::{Problem, Problems};

/// A format, and runs of tokens that only it has. `^` and `$` are the ends of a line, `NAME` is any
/// name and `NUMBER` any integer. A word that ends in `_` stands for all that start with it.
const FORMATS: &[(&str, &[&[&str]])] = &[
    (
        "LLVM IR",
        &[
            &["^", "define", "NAME", "@"],
            &["^", "define", "NAME", "NAME", "@"],
            &["^", "declare", "NAME", "@"],
            &["^", "target", "datalayout"],
            &["^", "source_filename", "="],
            &["=", "alloca", "NAME"],
        ],
    ),
    ("indirect triples", &[&["^", "(", "NUMBER", ")", "(", "NUMBER", ")"]]),
    ("Koopa IR", &[&["^", "fun", "@"], &["^", "decl", "@"], &["^", "global", "@"]]),
    ("Eeyore or Tigger", &[&["^", "f_", "[", "NUMBER", "]", "$"]]),
    ("ILOC", &[&["=", ">", "NAME"], &["^", "jumpI", "->"], &["^", "cbr", "NAME", "->"]]),
    (
        "Decaf's objects and arrays",
        &[
            &["^", "VTable", "NAME"],
            &["^", "VTable", "("],
            &["^", "VTable", "<"],
            &["ACall", "NAME"],
            &["LCall", "_Alloc"],
        ],
    ),
    ("the t-code of tvm", &[&["^", "endvars", "$"], &["^", "endparams", "$"]]),
    ("assembly language", &[&["^", ".", "text", "$"], &["^", ".", "globl", "NAME"]]),
];

/// If some line is in such a format, puts one error for it in the place of all the problems.
pub fn refuse(text: &str, problems: &mut Problems) {
    let (mut lexer, mut line) = (TacLexer::new(text, Conventions::COURSE), Vec::new());
    while lexer.next_line(&mut line) {
        if let Some(format) = format_of(&line) {
            let span = line[0].span.to(line[line.len() - 1].span);
            let hint =
                "the formats that are read are the textbook's notations, the course IR and Bril";
            *problems = Problems::default();
            return problems.report(Problem::unsupported(span, format).hint(hint));
        }
    }
}

pub fn format_of(line: &[TacToken]) -> Option<&'static str> {
    let occurs = |run: &&[&str]| match run {
        ["^", rest @ ..] => starts_with(line, rest),
        _ => (0..line.len()).any(|at| starts_with(&line[at..], run)),
    };
    FORMATS.iter().find(|(_, runs)| runs.iter().any(occurs)).map(|&(format, _)| format)
}

fn starts_with(tokens: &[TacToken], run: &[&str]) -> bool {
    run.iter().enumerate().all(|(at, &wanted)| match (tokens.get(at), wanted) {
        (token, "$") => token.is_none(),
        (None, _) => false,
        (Some(token), "NAME") => token.is_name(),
        (Some(token), "NUMBER") => token.kind == TacKind::Integer,
        (Some(token), _) => {
            token.is(wanted) || wanted.ends_with('_') && token.text.starts_with(wanted)
        }
    })
}
