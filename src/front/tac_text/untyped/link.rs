//! Completes a draft once all its lines are read: checks that labels and functions are defined, and
//! finds where the program starts.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::{
    AtomValue, Callee, Draft, DraftLabel, StepOp, Stride, TOP_LEVEL, Unit, UnitId, ending,
    parameters, references,
};
use crate::base::diagnostic::{Problem, Problems, Severity, closest};
use crate::base::source::Span;
use crate::front::runtime;
use crate::front::tac_text::ReaderOptions;
use crate::ir::notation::Widths;
use crate::ir::{Constant, Effects, Function, Origin, Program, Routine, TypeId};

pub fn link(
    draft: &mut Draft,
    program: &mut Program,
    options: &ReaderOptions,
    problems: &mut Problems,
) {
    check_labels(draft, problems);
    references::take_results(draft);
    link_calls(draft, program, options, problems);
    draft.units.keys().skip(1).for_each(|unit| parameters::take_leading_params(draft, unit));
    draft.has_output = program.runtime.effects.contains(Effects::PRINTS)
        || draft.steps().any(|(_, step)| prints(&step.op));
    if draft.prints_variables() {
        ending::settle_returns(draft);
    }
    fill_strides(draft, program);
    add_functions(draft, program);
}

fn fill_strides(draft: &mut Draft, program: &Program) {
    let widths = Widths::new(draft.is_fragment(), &draft.widths);
    for Stride { unit, atom, element } in std::mem::take(&mut draft.strides) {
        let width = Constant::Int(widths.step(&program.types, element) as i32);
        draft.units[unit].atoms[atom].value = AtomValue::Constant(width, TypeId::INT);
    }
}

fn prints(op: &StepOp) -> bool {
    match *op {
        StepOp::Call(Callee::Named(name, _), _) => built_in(name).is_some_and(|op| prints(&op)),
        _ => matches!(op, StepOp::Print | StepOp::Printf),
    }
}

/// Gives each unit a function with no parameters and no body, for the listing and for typing to
/// fill.
fn add_functions(draft: &mut Draft, program: &mut Program) {
    for (id, unit) in &mut draft.units {
        let (name, origin) = match id {
            _ if draft.initializer == Some(id) => ("initializer", Origin::User),
            TOP_LEVEL if draft.main == Some(id) => (unit.name, Origin::Fragment),
            TOP_LEVEL => continue,
            _ => (unit.name, Origin::User),
        };
        let function = Function::new(name, PrimaryMap::new(), TypeId::VOID, unit.span);
        unit.function = Some(program.functions.push(Function { origin, ..function }));
    }
}

/// What a call of these names becomes, unless the text defines them.
pub fn built_in<'a>(name: &str) -> Option<StepOp<'a>> {
    match name.to_ascii_lowercase().as_str() {
        "print" | "println" | "write" | "writeln" | "output" => Some(StepOp::Print),
        "read" | "input" => Some(StepOp::Read),
        "printf" => Some(StepOp::Printf),
        "_halt" => Some(StepOp::Halt),
        _ => None,
    }
}

/// Decaf's library, and the routines of ours that do the same.
const ALIASES: [(&str, Routine); 4] = [
    ("_PrintInt", Routine::PrintInt),
    ("_PrintBool", Routine::PrintBool),
    ("_PrintString", Routine::PrintString),
    ("_ReadInteger", Routine::ReadInt),
];

fn routine_named(name: &str) -> Option<Routine> {
    let aliased = ALIASES.iter().find(|(alias, _)| *alias == name).map(|&(_, routine)| routine);
    aliased.or_else(|| runtime::public_routine(name))
}

fn check_labels(draft: &Draft, problems: &mut Problems) {
    for unit in draft.units.values() {
        for label in unit.labels.values().filter(|label| label.position.is_none()) {
            if problems.is_full(Severity::Error) {
                return problems.report(Problem::error(label.span, "the label is not defined"));
            }
            problems.report(undefined_label(draft, unit, label));
        }
    }
}

fn undefined_label(
    draft: &Draft,
    unit: &Unit,
    DraftLabel { text, span, .. }: &DraftLabel,
) -> Problem {
    let problem = Problem::error(*span, format!("the label `{text}` is not defined"));
    let is_defined = |label: &&DraftLabel| label.position.is_some();
    let is_number = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    let here = || unit.labels.values().filter(is_defined).map(|label| &*label.text);
    let everywhere = draft.units.values().flat_map(|unit| unit.labels.values());
    if let Some(other) = everywhere.filter(is_defined).find(|other| other.text == *text) {
        problem.related(other.span, "a jump cannot go into another function")
    } else if !is_number(text) {
        if draft.conventions.may_be_excerpt && closest(text, here()).is_none() {
            return problem.hint(format!("to jump to the end, add `{text}:` after the last line"));
        }
        suggest(problem, text, here())
    } else if here().any(is_number) {
        problem
    } else {
        problem.hint("number the first instruction, as in `1:` or `100:`; the rest follow from it")
    }
}

pub fn suggest<'a>(
    problem: Problem,
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Problem {
    match closest(name, candidates) {
        Some(meant) => problem.hint(format!("did you mean `{meant}`?")),
        None => problem,
    }
}

/// A name is a function of the text, or else a built-in, or else a routine of the runtime.
fn link_calls(
    draft: &mut Draft,
    program: &mut Program,
    options: &ReaderOptions,
    problems: &mut Problems,
) {
    let mut functions = functions_by_name(draft, problems);
    let main = functions.get("main").copied();
    for unit in draft.units.keys() {
        for position in 0..draft.units[unit].steps.len() {
            let step = &draft.units[unit].steps[position];
            let StepOp::Call(Callee::Named(name, span), arguments) = step.op else { continue };
            let callee = if let Some(&function) = functions.get(name) {
                Callee::Unit(function)
            } else if draft.conventions.has_library && built_in(name).is_some() {
                continue;
            } else if draft.conventions.has_library
                && let Some(routine) = routine_named(name)
            {
                Callee::Routine(runtime::link(program, routine))
            } else {
                if !options.allows_undefined_functions {
                    problems.report(undefined_function(draft, name, span, problems));
                }
                let missing = draft.add_unit(name, span);
                draft.units[missing].is_missing = true;
                functions.insert(name, missing);
                Callee::Unit(missing)
            };
            draft.units[unit].steps[position].op = StepOp::Call(callee, arguments);
        }
    }
    find_main(draft, main, problems);
}

fn functions_by_name<'a>(draft: &Draft<'a>, problems: &mut Problems) -> FxHashMap<&'a str, UnitId> {
    let mut functions = FxHashMap::default();
    let is_function = |&id: &UnitId| id != TOP_LEVEL && Some(id) != draft.initializer;
    for id in draft.units.keys().filter(is_function) {
        let Unit { name, span, .. } = draft.units[id];
        let first = *functions.entry(name).or_insert(id);
        if first != id {
            let problem = Problem::error(span, format!("the function `{name}` is defined twice"));
            problems.report(problem.related(draft.units[first].span, "first defined here"));
        }
    }
    functions
}

fn undefined_function(draft: &Draft, name: &str, span: Span, problems: &Problems) -> Problem {
    let problem = Problem::error(span, format!("the function `{name}` is not defined"));
    if problems.is_full(Severity::Error) {
        return problem;
    }
    let mut known: Vec<&str> = runtime::public_routines()
        .filter(|_| draft.conventions.has_library)
        .map(Routine::name)
        .collect();
    known.extend(draft.units.values().filter(|unit| !unit.is_missing).map(|unit| unit.name));
    suggest(problem, name, known.into_iter())
}

/// With a function `main` that the top level does not call, the top level only prepares for it.
fn find_main(draft: &mut Draft, main: Option<UnitId>, problems: &mut Problems) {
    let top = &draft.units[TOP_LEVEL];
    let is_called = |main| {
        top.steps
            .iter()
            .any(|it| matches!(it.op, StepOp::Call(callee, _) if callee == Callee::Unit(main)))
    };
    let is_empty = top.steps.iter().all(|step| step.op == StepOp::Halt);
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
