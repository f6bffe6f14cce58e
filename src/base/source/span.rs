//! Positions in the source text.

use std::ops::Range;

/// A range of bytes in the decoded source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Marks code that is not in the user's source: the runtime, and what the compiler adds around
    /// a program. Views hide it, and it has no line number.
    pub const NONE: Span = Span { start: u32::MAX, end: u32::MAX };

    pub fn is_none(self) -> bool {
        self == Span::NONE
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A source text is far shorter than 4 GiB, so its offsets fit.
impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// Where each line of a text starts.
#[derive(Clone, Debug)]
pub struct Lines {
    starts: Vec<u32>,
}

impl Lines {
    pub fn of(text: &str) -> Lines {
        let after_newlines = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        Lines { starts: std::iter::once(0).chain(after_newlines).collect() }
    }

    /// Adds the lines of a text that starts at `offset`.
    pub fn append(&mut self, more: &Lines, offset: u32) {
        self.starts.extend(more.starts.iter().map(|start| start + offset));
    }

    /// The line, counted from 1, that holds a byte offset.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The offsets that lie on a line. The last line has no end.
    pub fn offsets(&self, line: u32) -> Range<u32> {
        let end = self.starts.get(line as usize).copied().unwrap_or(u32::MAX);
        self.starts[line as usize - 1]..end
    }

    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }
}

/// Finds the lines of spans. Most are on the line of the one before, or soon after.
pub struct LineCursor<'a> {
    lines: Option<&'a Lines>,
    line: u32,
    offsets: Range<u32>,
}

impl<'a> LineCursor<'a> {
    /// Without `lines`, the start of a span is its line.
    pub fn new(lines: Option<&'a Lines>) -> LineCursor<'a> {
        LineCursor { lines, line: 0, offsets: 0..0 }
    }

    /// Whether a span starts on the line that was found last.
    #[inline]
    pub fn is_at(&self, span: Span) -> bool {
        self.offsets.contains(&span.start)
    }

    #[inline]
    pub fn line(&mut self, span: Span) -> Option<u32> {
        if self.is_at(span) { Some(self.line) } else { self.move_to(span.start) }
    }

    fn move_to(&mut self, offset: u32) -> Option<u32> {
        const NEAR: usize = 8;
        if offset == Span::NONE.start {
            return None;
        }
        let Some(lines) = self.lines else { return Some(offset) };
        self.line = match lines.starts[self.line as usize..].first_chunk::<NEAR>() {
            Some(next) if (next[0]..next[NEAR - 1]).contains(&offset) => {
                self.line + next.iter().filter(|&&start| start <= offset).count() as u32
            }
            _ => lines.line(offset),
        };
        self.offsets = lines.offsets(self.line);
        Some(self.line)
    }
}
