//! Source text: decoding it, and positions in it.

mod decode;
mod files;
mod span;

use std::ops::Range;

use cranelift_entity::PrimaryMap;
use decode::Doubt;
pub use decode::{Encoding, MAX_SOURCE_BYTES};
pub use files::{File, FileId};
pub use span::{LineCursor, Lines, Span};

/// A program's text, with `\n` for every line end.
#[derive(Clone, Debug)]
pub struct Source {
    /// The file name as the user gave it.
    pub name: String,
    pub text: String,
    pub lines: Lines,
    /// The files that the text is made of. Only C has more than one.
    pub files: PrimaryMap<FileId, File>,
    /// What its `^` means, if the user has said. Otherwise each language decides.
    pub caret: Option<Caret>,
    doubt: Doubt,
}

/// The two things that `a ^ b` may mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Caret {
    Power,
    ExclusiveOr,
}

impl Source {
    /// Takes text that is clean already. Whatever a user wrote goes through `decode`.
    pub fn new(name: &str, text: impl Into<String>) -> Source {
        let text = text.into();
        let files = [File::new(name, (0..text.len()).into(), true)].into_iter().collect();
        let lines = Lines::of(&text);
        Source { name: name.to_owned(), lines, files, text, caret: None, doubt: Doubt::None }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    /// The extension of the file name, in lower case; empty if there is none.
    pub fn extension(&self) -> String {
        let extension = std::path::Path::new(&self.name).extension().unwrap_or_default();
        extension.to_string_lossy().to_lowercase()
    }

    /// The bytes of a line, counted from 1, without its newline.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let Range { start, end } = self.lines.offsets(line);
        start as usize..(end as usize - 1).min(self.text.len())
    }

    /// Where an offset lies in its file. Both count from 1, and the column counts characters.
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let line = self.lines.line(offset);
        let end = self.text.floor_char_boundary(offset as usize);
        let before = &self.text[self.line_range(line).start..end];
        (self.line_in_file(offset), before.chars().count() as u32 + 1)
    }
}
