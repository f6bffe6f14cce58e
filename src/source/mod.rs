//! Source text: decoding it, and positions in it.

mod span;

pub use span::{Lines, Span};

/// A program's text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file name as the user gave it.
    pub name: String,
    pub text: String,
    pub lines: Lines,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Source {
        Source { name: name.to_owned(), text: text.to_owned(), lines: Lines::of(text) }
    }
}
