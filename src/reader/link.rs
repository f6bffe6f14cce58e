//! Checks that labels, temporaries and functions are defined, and finds where the program starts.

use rustc_hash::FxHashMap;

use super::Options;
use super::draft::{Callee, Draft, NameId, Op, Storage, TOP_LEVEL, UnitId};
use super::flow::{Flow, Found, Read, reads};
use crate::diagnostic::{Problem, Problems, Severity, closest};
use crate::program::Program;
use crate::runtime;
use crate::source::Span;

/// What a call of these names becomes, unless the text defines them.
pub fn built_in<'a>(name: &str) -> Option<Op<'a>> {
    match name.to_ascii_lowercase().as_str() {
        "print" | "println" | "write" | "writeln" | "output" => Some(Op::Print),
        "read" | "input" => Some(Op::Read),
        "printf" => Some(Op::Printf),
        _ => None,
    }
}

pub fn check_labels(draft: &Draft, problems: &mut Problems) {
    for unit in draft.units.values() {
        for label in unit.labels.values().filter(|label| label.position.is_none()) {
            let problem =
                Problem::error(label.span, format!("the label `{}` is not defined", label.text));
            if problems.is_full(Severity::Error) {
                return problems.report(problem);
            }
            let defined = || unit.labels.values().filter(|label| label.position.is_some());
            let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
            let mut everywhere = draft.units.values().flat_map(|unit| unit.labels.values());
            let elsewhere =
                everywhere.find(|other| other.position.is_some() && other.text == label.text);
            problems.report(if let Some(other) = elsewhere {
                problem.related(other.span, "a jump cannot go into another function")
            } else if is_number(&label.text) && !defined().any(|other| is_number(&other.text)) {
                problem.hint("give the first instruction its number, as in `1:` or `100:`; the rest follow from it")
            } else if is_number(&label.text) {
                problem
            } else {
                suggest(problem, &label.text, defined().map(|other| &*other.text))
            });
        }
    }
}

/// Reports each temporary that is read where no assignment to it can have run.
pub fn check_temporaries(draft: &Draft, program: &Program, problems: &mut Problems) {
    let is_checked = |name: NameId| {
        let name = &draft.names[name];
        let has_storage = name.is_address_taken || program.types.is_aggregate(name.ty);
        name.storage == Storage::Temporary && !name.text.is_empty() && !has_storage
    };
    for unit in draft.units.values() {
        let mut flow = Flow::of(unit);
        for reads in reads(unit, is_checked).chunk_by(|one, other| one.name == other.name) {
            let name = &draft.names[reads[0].name];
            let is_unreached = |read: &&Read| {
                let (mut is_first, mut is_written) = (false, false);
                flow.walk(unit, read.name, read.position, 0, |found| match found {
                    Found::Entry => is_first = true,
                    Found::Assignment(_) | Found::EarlierWalk(_) => is_written = true,
                    Found::Passage(_) => {}
                });
                is_first && !is_written
            };
            let (read, when) = match name.is_assigned {
                true => (reads.iter().find(is_unreached), "before it is"),
                false => (reads.first(), "but never"),
            };
            if let Some(read) = read {
                let message = format!("the temporary `{}` is read {when} written", name.text);
                problems.report(Problem::error(unit.atoms[read.atom].span, message));
            }
        }
    }
}

fn suggest<'a>(problem: Problem, name: &str, candidates: impl Iterator<Item = &'a str>) -> Problem {
    match closest(name, candidates) {
        Some(meant) => problem.hint(format!("did you mean `{meant}`?")),
        None => problem,
    }
}

/// A name is a function of the text, or else a built-in, or else a routine of the runtime.
pub fn link_calls(
    draft: &mut Draft,
    program: &mut Program,
    options: &Options,
    problems: &mut Problems,
) {
    let mut functions = FxHashMap::<&str, UnitId>::default();
    for (id, unit) in
        draft.units.iter().filter(|&(id, _)| id != TOP_LEVEL && Some(id) != draft.initializer)
    {
        let first = *functions.entry(unit.name).or_insert(id);
        if first != id {
            let problem =
                Problem::error(unit.span, format!("the function `{}` is defined twice", unit.name));
            problems.report(problem.related(draft.units[first].span, "first defined here"));
        }
    }
    // The course IR has no library.
    let has_library = !draft.arguments_are_reversed;
    for unit in draft.units.keys() {
        for position in 0..draft.units[unit].steps.len() {
            let Op::Call(Callee::Named(name, span), arguments) =
                draft.units[unit].steps[position].op
            else {
                continue;
            };
            let callee = if let Some(&function) = functions.get(name) {
                Callee::Unit(function)
            } else if has_library && built_in(name).is_some() {
                continue;
            } else if let Some(routine) =
                has_library.then(|| runtime::routine(program, name)).flatten()
            {
                Callee::Routine(routine)
            } else {
                if !options.allows_undefined_functions {
                    let defined =
                        draft.units.values().filter(|it| !it.is_missing).map(|it| it.name);
                    let routines = runtime::names().filter(|_| has_library);
                    let defined = defined.chain(routines.map(|routine| -> &str { routine }));
                    problems.report(undefined_function(name, span, defined, problems));
                }
                let missing = draft.add_unit(name, span);
                draft.units[missing].is_missing = true;
                functions.insert(name, missing);
                Callee::Unit(missing)
            };
            draft.units[unit].steps[position].op = Op::Call(callee, arguments);
        }
    }
    find_main(draft, functions.get("main").copied(), problems);
}

fn undefined_function<'a>(
    name: &str,
    span: Span,
    defined: impl Iterator<Item = &'a str>,
    problems: &Problems,
) -> Problem {
    let problem = Problem::error(span, format!("the function `{name}` is not defined"));
    if problems.is_full(Severity::Error) { problem } else { suggest(problem, name, defined) }
}

/// With a function `main` that the top level does not call, the top level only prepares for it.
fn find_main(draft: &mut Draft, main: Option<UnitId>, problems: &mut Problems) {
    let top = &draft.units[TOP_LEVEL];
    let is_called = |main| {
        top.steps
            .iter()
            .any(|it| matches!(it.op, Op::Call(callee, _) if callee == Callee::Unit(main)))
    };
    let is_empty = top.steps.iter().all(|step| step.op == Op::Halt);
    draft.main = match main {
        Some(main) if draft.results.is_none() && !is_called(main) => {
            if !is_empty && let Some(other) = draft.initializer.replace(TOP_LEVEL) {
                let problem = Problem::error(top.steps[0].span, "this is outside any function");
                problems.report(problem.related(draft.units[other].span, "it belongs here"));
            }
            Some(main)
        }
        _ if is_empty && draft.results.is_none() && draft.units.len() > 1 => None,
        _ => Some(TOP_LEVEL),
    };
}
