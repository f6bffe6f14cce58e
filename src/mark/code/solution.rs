//! A listing that has been read with the declarations of the source: an answer, or the key.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::function_name;
use crate::base::diagnostic::{Problem, Problems, closest};
use crate::base::source::{Source, Span};
use crate::front::given::Given;
use crate::front::stack_text::{self, Layout};
use crate::front::tac_text::{self, Answer, ReaderOptions};
use crate::ir::quad::{Instr, Operand};
use crate::ir::{Body, FunctionId, Program, Role, TypeId, Variable};
use crate::middle::lower;
use crate::middle::tac::{self, Jumps};

pub struct Solution {
    pub source: Source,
    /// As its reader has left it. This is what runs.
    pub checked: Program,
    /// The same in quadruples, to compare and to reason about.
    pub quadruples: Program,
    /// How many instructions its text has.
    pub instructions: usize,
    pub are_triples: bool,
    /// The functions that it defines, by the source's names.
    defined: FxHashMap<String, FunctionId>,
}

/// How to read a listing.
#[derive(Clone)]
pub struct Reading {
    /// None for three-address code.
    pub layout: Option<Layout>,
    pub options: ReaderOptions,
}

impl Solution {
    /// The error is the first in the text. Warnings about a second reading go to `problems`.
    pub fn read(
        source: &Source,
        reading: &Reading,
        given: &Arc<Given>,
        problems: &mut Problems,
    ) -> Result<Solution, Box<Problem>> {
        let options = ReaderOptions {
            given: Some(given.clone()),
            allows_undefined_functions: true,
            ..reading.options.clone()
        };
        let answer = match reading.layout {
            Some(layout) => stack_text::read_answer(source, layout, &options, problems),
            None => tac_text::read_answer(source, &options, problems),
        };
        if let Some(first) = problems.errors().min_by_key(|it| it.span.start) {
            return Err(first.clone().into());
        }
        let Answer { program: checked, instructions, are_triples } =
            answer.expect("there was no error");
        let mut quadruples = checked.clone();
        lower::lower(&mut quadruples);
        tac::generate(&mut quadruples, Jumps::Backpatch);
        let functions = checked
            .functions
            .iter()
            .filter(|(_, it)| it.is_users() && !matches!(it.body, Body::Missing));
        let defined = functions.map(|(id, it)| (function_name(it, given).to_owned(), id)).collect();
        let solution = Solution {
            source: source.clone(),
            checked,
            quadruples,
            instructions,
            are_triples,
            defined,
        };
        solution.check_names(given).and_then(|()| solution.check_headings(given))?;
        Ok(solution)
    }

    pub fn function(&self, name: &str) -> Option<FunctionId> {
        self.defined.get(name).copied()
    }

    /// The functions that it calls and does not define, each with the place of a call.
    pub fn undefined(&self, given: &Given) -> Vec<(String, Span)> {
        let functions = &self.checked.functions;
        let calls = functions.values().flat_map(|it| it.calls());
        let undefined =
            calls.filter(|&(callee, _)| matches!(functions[callee].body, Body::Missing));
        undefined
            .map(|(callee, span)| (function_name(&functions[callee], given).to_owned(), span))
            .collect()
    }

    /// A name that is not the source's is a temporary, so something must assign it.
    fn check_names(&self, given: &Given) -> Result<(), Box<Problem>> {
        let program = &self.quadruples;
        for (name, function) in
            self.defined.iter().map(|(name, &id)| (name, &program.functions[id]))
        {
            let mut written = FxHashSet::default();
            for quad in function.quads() {
                written.extend(quad.instr.result());
                if let Instr::AddressOfVariable { of: local @ Variable::Local(_), .. } = quad.instr
                {
                    written.insert(local);
                }
            }
            let is_unknown = |&variable: &Variable| {
                let symbol = program.symbol(function, variable);
                match (variable, given.function(name)) {
                    (Variable::Local(local), Some(own)) => {
                        let is_parameter = (local.as_u32() as usize) < own.parameters.len();
                        !written.contains(&variable)
                            && !is_parameter
                            && given.local(own, &symbol.name).is_none()
                    }
                    (Variable::Local(_), None) => false,
                    _ => symbol.role == Role::Named && given.variable(&symbol.name).is_none(),
                }
            };
            for quad in function.quads() {
                let mut mentioned = Vec::from_iter(quad.instr.result());
                quad.instr.for_each_operand(|it| {
                    if let Operand::Variable(it) = it {
                        mentioned.push(it);
                    }
                });
                if let Instr::AddressOfVariable { of, .. } = quad.instr {
                    mentioned.push(of);
                }
                if let Some(unknown) = mentioned.into_iter().find(is_unknown) {
                    return Err(unknown_name(
                        &program.symbol(function, unknown).name,
                        quad.span,
                        given,
                    )
                    .into());
                }
            }
        }
        Ok(())
    }

    fn check_headings(&self, given: &Given) -> Result<(), Box<Problem>> {
        for wanted in &given.functions {
            let Some(found) = self.function(&wanted.name).map(|id| &self.checked.functions[id])
            else {
                return Err(Problem::error(
                    Span::NONE,
                    format!("the function `{}` is missing", wanted.name),
                )
                .into());
            };
            let end = self.source.text.trim_end().len();
            let (span, message) =
                match (wanted.result != TypeId::VOID, found.result != TypeId::VOID) {
                    _ if !wanted.is_fragment() && found.parameters != wanted.parameters.len() => {
                        (found.span, "this has another number of parameters than in the source")
                    }
                    (false, true) => {
                        ((end..end).into(), "the code ends with a value that nothing takes")
                    }
                    (true, false) => {
                        ((end..end).into(), "the code ends without the value of the expression")
                    }
                    _ => continue,
                };
            return Err(Problem::error(span, message).into());
        }
        Ok(())
    }
}

fn unknown_name(name: &str, span: Span, given: &Given) -> Problem {
    let message = match name.strip_prefix('$').filter(|it| it.parse::<u64>().is_ok()) {
        Some(number) => format!("triple {number} has no value"),
        None if name.is_empty() => "this reads a temporary that nothing assigns".to_owned(),
        None => format!("`{name}` is no variable of the source, and nothing assigns it"),
    };
    let slots = given.outermost().slots.iter().map(|(slot, name)| format!("{name} in {slot}"));
    let names = given.variables.iter().map(|it| &*it.symbol.name);
    let hint = match closest(name, names) {
        _ if name.starts_with("local") => {
            Some(format!("the slots have {}", slots.collect::<Vec<_>>().join(", ")))
        }
        meant => meant.map(|meant| format!("did you mean `{meant}`?")),
    };
    Problem { hint, ..Problem::error(span, message) }
}
