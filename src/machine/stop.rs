//! The ways in which an instruction fails to complete, and in which a run ends.

use std::{fmt, io};

use super::value::Reference;

pub type Outcome<T = ()> = Result<T, Abrupt>;

pub enum Abrupt {
    Throw(Reference),
    /// An exception that has still to be made: its class below `java/`, and its message.
    Fault(&'static str, Option<String>),
    /// No handler catches this.
    Stop(Stop),
}

/// The end of a run. Running out of memory or of depth is none of these, but an exception that the
/// program can catch, as on the JVM.
#[derive(Debug)]
pub enum Stop {
    Exited(i32),
    /// Each of these two has the limit.
    OutOfInstructions(u64),
    TooMuchOutput(usize),
    /// The program needs this, which only a real JVM has.
    Unsupported(String),
    /// What a real JVM would refuse too.
    Invalid(String),
    CannotWrite(io::Error),
}

/// A line of a class's source file.
#[derive(Clone, Debug)]
pub struct Place {
    pub file: String,
    pub line: u16,
}

impl Abrupt {
    pub fn fault(class: &'static str, message: impl Into<String>) -> Abrupt {
        Abrupt::Fault(class, Some(message.into()))
    }

    /// Verified code finds the wrong kind of object only in a null reference.
    pub fn null_pointer() -> Abrupt {
        Abrupt::Fault("lang/NullPointerException", None)
    }

    #[cold]
    pub fn division_by_zero() -> Abrupt {
        Abrupt::fault("lang/ArithmeticException", "/ by zero")
    }

    pub fn bad_index(class: &'static str, index: i32, length: usize) -> Abrupt {
        Abrupt::fault(class, format!("Index {index} out of bounds for length {length}"))
    }

    pub fn unsupported(what: impl Into<String>) -> Abrupt {
        Abrupt::Stop(Stop::Unsupported(what.into()))
    }

    pub fn invalid(reason: impl Into<String>) -> Abrupt {
        Abrupt::Stop(Stop::Invalid(reason.into()))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Exited(status) => write!(f, "the program ended with the status {status}"),
            Stop::OutOfInstructions(limit) => {
                write!(f, "the program was stopped after {limit} instructions")
            }
            Stop::TooMuchOutput(limit) => {
                write!(f, "the program was stopped after printing {limit} bytes")
            }
            Stop::Unsupported(what) => write!(f, "the interpreter does not have {what}"),
            Stop::Invalid(reason) => write!(f, "{reason}"),
            Stop::CannotWrite(error) => write!(f, "cannot write the output: {}", error.kind()),
        }
    }
}
