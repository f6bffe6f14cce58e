//! How types, constants and temporaries are written in three-address text.
//!
//! The listings print this notation and the reader of three-address text takes it back, so both get
//! it from here.

mod constants;
mod types;
mod widths;

pub use constants::{constant_text, literal_text, pascal_contents, quoted, written_literal};
pub use types::{TypeNotation, conversion_named, scalar_name, scalar_named, short_name};
pub use widths::{WidthOverride, Widths};

/// Whether a name has the form that compilers give to temporaries: `t1`, `T1`, `_t1`, `tmp1`, `$1`.
pub fn looks_temporary(name: &str) -> bool {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '_');
    let is_numbered = name.ends_with(|last: char| last.is_ascii_digit());
    let letters = stem.trim_start_matches(['_', '$']);
    is_numbered && matches!(letters, "" | "t" | "T" | "tmp" | "temp")
}

/// Each length of an array that a slide uses with so many subscripts, and does not declare.
pub const fn implied_length(rank: usize) -> u32 {
    if rank <= 2 { 100 } else { 10 }
}

/// Words that mean something where an operand may stand. As names, they go in backquotes.
pub fn is_reserved(name: &str) -> bool {
    const WORDS: [&str; 9] =
        ["true", "false", "nil", "null", "minus", "uminus", "not", "call", "goto"];
    matches!(name, "NaN" | "Infinity" | "new" | "_")
        || conversion_named(name).is_some()
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(name))
}
