//! Reads three-address text: the textbook's notations, and the course IR.
//!
//! ```text
//! textbook ─ normalise ─┐                      ┌─ listing ─ what the views print
//!                       ├─ grammar ─ untyped ──┤
//! course IR ────────────┘                      └─ typing ── quadruples, for a class
//! ```
//!
//! *Parsing* gives the untyped IR, which has the text's own instructions, names and labels.
//! *Typing* settles what the text leaves open, and may fail where a view of the text does not.

mod conventions;
mod cursor;
mod foreign;
mod grammar;
mod normalise;
mod observe;
mod operators;
mod recognise;
mod sets;
mod spellings;
mod textbook;
mod token;
mod typing;
mod untyped;

use std::sync::Arc;

pub use cursor::{Checked, fail};
pub use observe::TraceTexts;
pub use recognise::recognises;
pub use sets::Sets;
pub use token::unescaped;
use untyped::Draft;
pub use untyped::link::suggest;
pub use untyped::parameters::counted;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Caret, Source, Span};
use crate::front::given::Given;
use crate::ir::Program;
use crate::ir::notation::WidthOverride;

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
pub struct ReaderOptions {
    pub division: Division,
    /// The widths that the text's offsets count in. Its own `width` lines come after these.
    pub widths: Vec<WidthOverride>,
    /// Makes the program report how many instructions of the text it executed.
    pub count: bool,
    /// With `count`, an instruction such as `x[i] = a[j]` counts as the quadruples that it is.
    pub counts_quadruples: bool,
    /// Makes the program print each instruction that it executes.
    pub trace: bool,
    /// For views: a call of an undefined function is no error, and its body is `Missing`.
    pub allows_undefined_functions: bool,
    /// Whether the text must be triples. Otherwise its content decides.
    pub are_triples: bool,
    /// The declarations of the exercise that the text is an answer to.
    pub given: Option<Arc<Given>>,
}

/// Three-address code that has been parsed, in this format or in Bril. A function of the text has
/// the same `FunctionId` in both programs that it gives.
pub trait Parsed {
    /// The code as it is written, for views. There is none if some name in it is not defined.
    fn listing(&self) -> Option<Program>;

    /// The code that can be optimised and run. After an error, it is incomplete.
    fn typed(self, problems: &mut Problems) -> Program;
}

struct ParsedText<'a> {
    source: &'a Source,
    options: &'a ReaderOptions,
    draft: Draft<'a>,
    /// The types, strings and functions that the draft names.
    program: Program,
    is_linked: bool,
}

/// The answer to an exercise, typed, and what the marker wants to know of its text.
pub struct Answer {
    pub program: Program,
    pub instructions: usize,
    pub are_triples: bool,
}

pub fn read_answer(
    source: &Source,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Option<Answer> {
    let parsed = parse_text(source, options, problems)?;
    let instructions = parsed.draft.units.values().map(|unit| unit.instructions.len()).sum();
    let are_triples = parsed.draft.conventions.are_triples;
    Some(Answer { program: parsed.typed(problems), instructions, are_triples })
}

/// Parses either format, unless some line is not understood. Typing may follow other errors, such
/// as an undefined label, so that one run reports as much as it can.
pub fn parse<'a>(
    source: &'a Source,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Option<impl Parsed + use<'a>> {
    parse_text(source, options, problems)
}

fn parse_text<'a>(
    source: &'a Source,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Option<ParsedText<'a>> {
    // The course IR has no types, so it cannot take those of an exercise.
    let is_course = options.given.is_none() && recognise::is_course(&source.text);
    let parsed = match is_course {
        true => grammar::course::parse(source, options, problems),
        false => textbook::parse(source, options, problems),
    };
    let Some((mut draft, mut program)) = parsed else {
        foreign::refuse(&source.text, problems);
        return None;
    };
    if draft.units.values().all(|unit| unit.instructions.is_empty()) && !source.is_blank() {
        problems.report(Problem::warning(Span::NONE, "this listing has no instructions"));
    }
    if source.caret == Some(Caret::Power) {
        draft.make_carets_powers();
    }
    untyped::ending::warn_of_early_ends(&draft, &source.text, problems);
    untyped::link::link(&mut draft, &mut program, options, problems);
    Some(ParsedText { source, options, draft, program, is_linked: !problems.has_errors() })
}

impl Parsed for ParsedText<'_> {
    fn listing(&self) -> Option<Program> {
        let listing = || untyped::listing::listing(&self.source.text, &self.draft, &self.program);
        self.is_linked.then(listing)
    }

    fn typed(mut self, problems: &mut Problems) -> Program {
        typing::translate(self.source, self.draft, &mut self.program, self.options, problems);
        if problems.has_errors() {
            foreign::refuse(&self.source.text, problems);
        }
        self.program
    }
}
