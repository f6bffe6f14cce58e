//! What became of a test.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::Failure;

pub const NO_EXPECTED_OUTPUT: &str = "no .out file";
pub const NO_PROGRAM: &str = "no program";

const MOST_MESSAGE_LINES: usize = 12;
const MOST_MESSAGE_BYTES: usize = 2000;

#[derive(Debug)]
pub struct Outcome {
    /// The name of the compiler that is graded by it.
    pub compiler: Option<String>,
    pub program: PathBuf,
    pub verdict: Verdict,
    pub elapsed: Duration,
}

#[derive(Debug)]
pub enum Verdict {
    Passed(Option<Count>),
    Failed(Flaw),
    Skipped { reason: &'static str },
}

impl Verdict {
    pub fn has_passed(&self) -> bool {
        matches!(self, Verdict::Passed(_))
    }

    pub fn count(&self) -> Option<Count> {
        if let Verdict::Passed(count) = self { *count } else { None }
    }

    pub fn flaw(&self) -> Option<&Flaw> {
        if let Verdict::Failed(flaw) = self { Some(flaw) } else { None }
    }

    pub fn result(&self) -> &'static str {
        match self {
            Verdict::Passed(_) => "passed",
            Verdict::Failed(_) => "failed",
            Verdict::Skipped { .. } => "skipped",
        }
    }

    pub fn reason(&self) -> Option<&'static str> {
        match self {
            Verdict::Passed(_) => None,
            Verdict::Failed(Flaw { reason, .. }) | Verdict::Skipped { reason } => Some(reason),
        }
    }
}

/// Why a test fails.
#[derive(Debug)]
pub struct Flaw {
    /// A few fixed words for the kind of failure.
    pub reason: &'static str,
    /// A diff or a message.
    pub detail: String,
}

impl Flaw {
    pub fn new(reason: &'static str, detail: impl Into<String>) -> Flaw {
        Flaw { reason, detail: detail.into() }
    }
}

impl From<Failure> for Flaw {
    fn from(failure: Failure) -> Flaw {
        Flaw::new("I/O failure", failure.message.unwrap_or_default())
    }
}

/// The start of a process's messages, for the detail of a flaw.
pub fn excerpt(text: &str) -> String {
    let text = text.trim_end();
    let head = text[..text.floor_char_boundary(MOST_MESSAGE_BYTES)].split_inclusive('\n');
    let head: String = head.take(MOST_MESSAGE_LINES).collect();
    if head.len() < text.len() { format!("{}\n...", head.trim_end()) } else { head }
}

/// What a program has executed, on all its inputs together.
#[derive(Clone, Copy, Debug)]
pub struct Count {
    pub instructions: u64,
    pub kind: CodeKind,
}

/// Only counts of one kind can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum CodeKind {
    Quadruples,
    Bril,
    Stack,
    Jvm,
}

impl CodeKind {
    pub fn name(self) -> &'static str {
        match self {
            CodeKind::Quadruples => "quadruples",
            CodeKind::Bril => "Bril",
            CodeKind::Stack => "stack code",
            CodeKind::Jvm => "JVM",
        }
    }
}
