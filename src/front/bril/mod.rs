//! Reads Bril, the teaching IR of Cornell's CS 6120, as text or as JSON.
//!
//! ```text
//! text ─┐                      ┌─ listing ─── what the views print
//!       ├─ syntax ─ signatures ┤
//! json ─┘                      └─ translate ─ quadruples, for a class
//! ```
//!
//! Bril states every type and passes arguments in the call, so it needs none of the inference that
//! other three-address text does.

mod json;
mod listing;
mod opcodes;
mod output;
mod signatures;
mod syntax;
mod text;
mod translate;

use signatures::Signatures;
use syntax::BrilFunction;
use translate::BrilTranslator;

use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::front::runtime::Commands;
use crate::front::tac_text::{Parsed, ReaderOptions};
use crate::ir::showing::Untyped;
use crate::ir::{Effects, Program, Routine};

/// Whether a text starts as only Bril does.
pub fn recognises(text: &str) -> bool {
    json::recognises(text) || text::recognises(text)
}

struct ParsedBril<'a> {
    source: &'a Source,
    options: &'a ReaderOptions,
    functions: Vec<BrilFunction>,
}

pub fn parse<'a>(
    source: &'a Source,
    options: &'a ReaderOptions,
    problems: &mut Problems,
) -> Option<impl Parsed + use<'a>> {
    let is_json = source.text.trim_start().starts_with('{');
    let parsed = if is_json { json::parse(source) } else { text::parse(&source.text) };
    let functions = parsed.map_err(|problem| problems.report(*problem)).ok()?;
    Some(ParsedBril { source, options, functions })
}

impl ParsedBril<'_> {
    /// Declares all the functions, and lets `define` give each its body.
    fn program(
        &self,
        problems: &mut Problems,
        mut define: impl FnMut(BrilTranslator, &mut Problems),
    ) -> Program {
        let ParsedBril { source, options, functions } = self;
        let mut program = Program::default();
        let signatures = Signatures::declare(functions, &mut program, problems);
        if problems.has_errors() {
            return program;
        }
        let mut commands = Commands::default();
        for function in functions {
            define(
                BrilTranslator::new(
                    &mut program,
                    &mut commands,
                    source,
                    options,
                    &signatures,
                    function,
                ),
                problems,
            );
        }
        program
    }
}

impl Parsed for ParsedBril<'_> {
    /// Whatever is wrong here, `typed` reports it too.
    fn listing(&self) -> Option<Program> {
        let (mut problems, mut words) = Default::default();
        let mut program = self.program(&mut problems, |it, problems| it.list(&mut words, problems));
        program.untyped = Some(Untyped { writes_mod: false, declares_all: true });
        (!problems.has_errors()).then_some(program)
    }

    fn typed(self, problems: &mut Problems) -> Program {
        let mut program = self.program(problems, |it, problems| it.define(problems));
        program.has_output = Some(program.runtime.effects.contains(Effects::PRINTS));
        program.at_exit = self.options.count.then_some(Routine::ReportCount);
        program
    }
}
