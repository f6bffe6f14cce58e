//! What the page shows of one executed instruction.

use serde::Serialize;

use crate::base::source::Span;
use crate::ir::Constant;

/// One call of a function.
#[derive(Default, Serialize)]
pub struct Activation {
    /// An index into the subject's functions.
    pub function: usize,
    /// The textbook's control link.
    pub caller: Option<usize>,
    /// For a nested procedure, the activation of the one that it is declared in.
    pub access_link: Option<usize>,
    pub arguments: Vec<String>,
    pub result: Option<String>,
}

/// One executed instruction. A call of one of the user's functions makes two moves if it returns a
/// value: the call, and the arrival of the value.
#[derive(Default, Serialize)]
pub struct Move {
    pub frame: usize,
    pub row: usize,
    #[serde(skip)]
    pub is_resumption: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<Cell>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<NamedValue>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub slots: Vec<Slot>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
}

/// A value on the stack, and the expression that it is the value of.
#[derive(Clone, Serialize)]
pub struct Cell {
    pub value: Option<String>,
    /// The value as the JVM has it, if that is written otherwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_jvm: Option<String>,
    #[serde(skip)]
    pub raw: Raw,
    /// The `var` parameter that it was loaded from.
    #[serde(skip)]
    pub alias: Option<String>,
    pub span: Span,
    /// The expression in postfix, where the source is three-address code and has no span for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

/// A value as the trace reports it.
#[derive(Clone, Copy, Default)]
pub enum Raw {
    #[default]
    Unknown,
    Number(Constant),
    Null,
    /// By a number that tells objects apart.
    Object(i64),
}

/// What one of the JVM's local slots holds.
#[derive(Serialize)]
pub struct Slot {
    pub frame: usize,
    pub number: u16,
    pub name: String,
    pub value: String,
}

#[derive(Serialize)]
pub struct NamedValue {
    pub name: String,
    pub value: String,
    pub storage: Residence,
    /// The activation that a local belongs to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<usize>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Residence {
    Local,
    Global,
    /// An element of an array, or a field of a record.
    Object,
}

impl Cell {
    /// A value that was pushed before the trace started, or one that no run has computed.
    pub fn unknown(span: Span) -> Cell {
        Cell { value: None, on_jvm: None, raw: Raw::Unknown, alias: None, span, text: None }
    }
}
