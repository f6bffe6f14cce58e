//! How the classes of a page are run.

use std::str::FromStr;

use crate::base::{Failure, Finished};
use crate::inspect::instrument::Runner;
use crate::jvm::ClassFile;
use crate::machine::{self, Limits, Setup};

/// A trace stops by itself, but one that starts late has far to go first.
pub const TRACE_LIMITS: Limits =
    Limits { instructions: 500_000_000, memory: 256 << 20, depth: 1_100_000, output: 4 << 20 };
/// Counting takes eleven runs, and nobody has asked for it, so each must be short.
const MOST_COUNTED: u64 = 100_000_000;

#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub setup: &'a Setup,
    pub input: &'a [u8],
    /// A real JVM, which makes the traces if there is one.
    pub java: Option<Runner<'a>>,
    pub from: Option<TraceFrom>,
}

/// Where the user wants Execution to start.
#[derive(Clone, Copy, Debug)]
pub enum TraceFrom {
    Line(u32),
    /// Just before the run ends, by a fault or otherwise.
    Fault,
}

impl FromStr for TraceFrom {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<TraceFrom, &'static str> {
        match (text, text.parse()) {
            ("fault", _) => Ok(TraceFrom::Fault),
            (_, Ok(line @ 1..)) => Ok(TraceFrom::Line(line)),
            _ => Err("it takes the number of a line, or `fault`"),
        }
    }
}

impl Runs<'_> {
    pub fn trace(&self, classes: &[ClassFile]) -> Result<Finished, Failure> {
        self.java.map_or_else(|| Ok(self.interpret(classes, TRACE_LIMITS)), |java| java(classes))
    }

    /// The interpreter starts at once, and its clock gives every run the same random numbers.
    pub fn count(&self, classes: &[ClassFile]) -> Finished {
        self.interpret(classes, Limits { instructions: MOST_COUNTED, ..TRACE_LIMITS })
    }

    fn interpret(&self, classes: &[ClassFile], limits: Limits) -> Finished {
        machine::capture(classes, &Setup { limits, ..self.setup.clone() }, self.input)
    }
}
