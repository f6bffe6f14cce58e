//! What is wrong with a class that was being built.

use std::fmt;

/// A mistake in the use of the builder.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The name of the function that it is in, unless it concerns the class or a declaration.
    pub function: Option<String>,
    /// The instruction, counting the function's from 0. One past the last is the function's end.
    pub instruction: Option<usize>,
    /// The method of [`Code`](super::Code) that added the instruction.
    method: &'static str,
    message: String,
}

impl Error {
    pub(super) fn in_class(message: String) -> Error {
        Error { function: None, instruction: None, method: "", message }
    }

    pub(super) fn at(
        function: &str,
        instruction: usize,
        method: &'static str,
        message: String,
    ) -> Error {
        Error {
            function: Some(function.to_owned()),
            instruction: Some(instruction),
            method,
            message,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let (Some(function), Some(instruction)) = (&self.function, self.instruction) {
            match self.method {
                "" => write!(f, "function `{function}`, at its end: ")?,
                method => {
                    write!(f, "function `{function}`, instruction {instruction} (`{method}`): ")?
                }
            }
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
