//! What is wrong with a class that was being built.

use std::fmt;

use super::code::Recording;

/// A mistake in the use of the builder. It prints as one line, and with `{:#}` its notes follow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The name of the function that it is in, unless it concerns the class or a declaration.
    pub function: Option<String>,
    /// The instruction, counting the function's from 0. One past the last is the function's end.
    pub instruction: Option<usize>,
    /// What [`Code::line`](super::Code::line) had said by then.
    pub line: Option<u16>,
    /// Where the values on the stack were pushed, which paths meet, and what may help.
    pub notes: Vec<String>,
    /// The method of [`Code`](super::Code) that added the instruction.
    method: &'static str,
    message: String,
}

impl Error {
    pub(super) fn in_class(message: String) -> Error {
        Error {
            function: None,
            instruction: None,
            line: None,
            notes: Vec::new(),
            method: "",
            message,
        }
    }

    pub(super) fn in_function(
        function: Option<String>,
        line: Option<u16>,
        message: String,
        notes: Vec<String>,
    ) -> Error {
        Error { function, line, notes, ..Error::in_class(message) }
    }

    pub(super) fn with_notes(self, notes: Vec<String>) -> Error {
        Error { notes, ..self }
    }

    /// At a position of a body, or at its end.
    pub(super) fn at(
        function: &str,
        body: &Recording,
        at: usize,
        method: &'static str,
        message: String,
    ) -> Error {
        let span = body.entries.get(at).map_or(body.span, |entry| entry.span);
        let (function, instruction) = (Some(function.to_owned()), Some(Recording::number(at)));
        Error {
            function,
            instruction,
            line: span.start.try_into().ok(),
            method,
            ..Error::in_class(message)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (&self.function, self.instruction, self.method) {
            (None, ..) => {}
            (Some(function), None, _) => write!(f, "function `{function}`: ")?,
            (Some(function), Some(_), "") => write!(f, "function `{function}`, at its end: ")?,
            (Some(function), Some(number), method) => {
                write!(f, "function `{function}`, instruction {number} (`{method}`): ")?
            }
        }
        f.write_str(&self.message)?;
        let notes = if f.alternate() { &self.notes[..] } else { &[] };
        notes.iter().try_for_each(|note| write!(f, "\n  {note}"))
    }
}

impl std::error::Error for Error {}
