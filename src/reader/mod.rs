//! Reads three-address text.

use crate::diagnostic::{Problem, Problems};
use crate::listing::WidthOverride;
use crate::program::Program;
use crate::source::{Source, Span};

/// How `/` rounds integers. Simulators of the course IR differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Division {
    /// Towards zero, as in C.
    #[default]
    Truncate,
    /// Down, as in Python.
    Floor,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub division: Division,
    /// The widths that the text's offsets count in. Its own `width` lines come after these.
    pub widths: Vec<WidthOverride>,
    /// Makes the program report how many instructions of the text it executed.
    pub count: bool,
    /// Makes the program print each instruction that it executes.
    pub trace: bool,
    /// For views: a call of an undefined function is no error, and its body is `Missing`.
    pub allows_undefined_functions: bool,
}

/// Whether a text of unknown language is three-address code rather than C or Pascal.
pub fn recognises(_text: &str) -> bool {
    false
}

/// Reads the textbook's notations or the course IR. The program is whole if there is no error.
pub fn read(_source: &Source, _options: &Options, problems: &mut Problems) -> Program {
    problems.report(Problem::unsupported(Span::NONE, "three-address text"));
    Program::default()
}
