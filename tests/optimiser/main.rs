//! The passes of `-O` one by one, and the views of flow analysis. That optimised programs still do
//! the same is for `tests/fixtures` and `tests/differential`.

#[path = "../common/mod.rs"]
mod common;

mod passes;
mod stack;
mod views;

/// What a view prints for some code. Three-address text has `;` between its lines here.
#[track_caller]
fn show(view: &[&str], language: &str, code: &str) -> String {
    let code = if language == "tac" { code.replace("; ", "\n") } else { code.to_owned() };
    common::stdout_of(&[&["show"], view, &["--lang", language, "-e", &code]].concat())
}

/// A listing on one line, with `;` between its own.
fn squeezed(listing: &str) -> String {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    listing.lines().map(words).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}
