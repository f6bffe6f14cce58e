//! Finds a declaration in the runtime's C by its name, without parsing the rest.
//!
//! The files keep to a layout that makes this cheap: a declaration starts in the first column, and
//! ends on the same line or at the next `}` in the first column.

use std::sync::LazyLock;

use memchr::{memchr, memmem, memrchr2};
use rustc_hash::FxHashMap;

const FILES: &[&str] = &[
    include_str!("c/arguments.c"),
    include_str!("c/calls.c"),
    include_str!("c/files.c"),
    include_str!("c/numerals.c"),
    include_str!("c/sorting.c"),
    include_str!("c/decimal.c"),
    include_str!("c/faults.c"),
    include_str!("c/input.c"),
    include_str!("c/maths.c"),
    include_str!("c/memory.c"),
    include_str!("c/more_maths.c"),
    include_str!("c/output.c"),
    include_str!("c/pascal.c"),
    include_str!("c/pascal_checks.c"),
    include_str!("c/pascal_crt.c"),
    include_str!("c/pascal_files.c"),
    include_str!("c/pascal_numerals.c"),
    include_str!("c/pascal_sets.c"),
    include_str!("c/pascal_strings.c"),
    include_str!("c/pascal_units.c"),
    include_str!("c/paths.c"),
    include_str!("c/printf.c"),
    include_str!("c/random.c"),
    include_str!("c/scanf.c"),
    include_str!("c/streams.c"),
    include_str!("c/strings.c"),
    include_str!("c/sysy.c"),
    include_str!("c/unions.c"),
    include_str!("c/probes.c"),
    include_str!("c/tac_text.c"),
];

/// The text of every function and global, by name.
pub static PIECES: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let mut pieces = FxHashMap::with_capacity_and_hasher(768, Default::default());
    let closing_brace = memmem::Finder::new("\n}");
    for mut rest in FILES.iter().copied() {
        while let Some(end) = memchr(b'\n', rest.as_bytes()) {
            let (line, after) = (rest[..end].trim_ascii_end(), &rest[end + 1..]);
            if !line.starts_with(|first: char| first.is_ascii_alphabetic()) {
                rest = after;
                continue;
            }
            let length = if line.ends_with([';', '}']) {
                line.len()
            } else {
                closing_brace.find(rest.as_bytes()).map_or(rest.len(), |end| end + 2)
            };
            let earlier = pieces.insert(declared_name(line), &rest[..length]);
            debug_assert!(earlier.is_none(), "the runtime has two of {}", declared_name(line));
            rest = &rest[length..];
        }
    }
    pieces
});

fn declared_name(first_line: &str) -> &str {
    let end = first_line.bytes().position(|byte| matches!(byte, b'(' | b'[' | b'=' | b';'));
    let head = first_line[..end.unwrap_or(0)].trim_ascii_end();
    &head[memrchr2(b' ', b'*', head.as_bytes()).map_or(0, |at| at + 1)..]
}
