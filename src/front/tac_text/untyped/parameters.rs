//! Gives parameters to the functions whose headings list none.
//!
//! One parameter can be told by its being read before it is written; of two, the order cannot. A
//! global is read first too, so a name that other code uses must be what that code passes.

use std::borrow::Cow;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::Uses;
use super::{Arguments, Draft, NameId, NameKind, StepOp, Unit, UnitId};
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;

/// How many parameters get made-up names. In a listing nothing has checked the count in a call,
/// which may claim billions.
pub const MOST_NAMED: usize = 255;

/// How many arguments a function is given, and the first call that does so.
type FirstCall = (usize, Span);

/// The parameters that a function's calls ask for.
#[derive(Clone)]
pub struct Inferred {
    /// These may be fewer than `count`, since a parameter that is never read has no name.
    pub names: Vec<NameId>,
    pub count: usize,
    pub call: Span,
}

/// Some compilers start a function with a `param` for each of its own parameters. Those are the
/// ones that no call takes.
pub fn take_leading_params(draft: &mut Draft, id: UnitId) {
    let unit = &mut draft.units[id];
    let surplus = unit.steps.iter().map(|step| match step.op {
        StepOp::Param => Some(1),
        StepOp::Call(_, Arguments::Counted(count)) => Some(-i64::from(count)),
        _ => (!step.op.takes_params()).then_some(0),
    });
    let surplus = surplus.sum::<Option<i64>>().and_then(|sum| usize::try_from(sum).ok());
    let Some(count @ 1..) = surplus.filter(|_| unit.parameters.is_none()) else { return };
    let leading: Vec<_> = unit.written_steps().take(count).map(|(position, _)| position).collect();
    let mut seen = FxHashSet::default();
    let parameter = |&position: &usize| {
        let step = Some(&unit.steps[position]).filter(|step| step.op == StepOp::Param)?;
        unit.operands(step)[0].name().filter(|&name| seen.insert(name))
    };
    unit.parameters = leading.iter().map(parameter).collect();
    for (&position, &name) in leading.iter().zip(unit.parameters.iter().flatten()) {
        unit.steps[position].op = StepOp::Receive;
        draft.names[name].storage = NameKind::Parameter;
    }
}

pub fn infer(
    draft: &Draft,
    undeclared: &[NameId],
    uses: &mut Uses,
    problems: &mut Problems,
) -> SecondaryMap<UnitId, Option<Inferred>> {
    let mut calls = first_calls(draft, problems);
    calls.retain(|&unit, _| draft.units[unit].parameters.is_none());
    let mut candidates = SecondaryMap::<UnitId, Vec<NameId>>::new();
    let mut variables = FxHashMap::default();
    for &id in undeclared {
        let name = &draft.names[id];
        if calls.get(&name.unit).is_some_and(|&(count, _)| count > 0) && uses.is_read_first(id) {
            candidates[name.unit].push(id);
        } else if !calls.is_empty() {
            variables.entry(name.text.clone()).or_insert(id);
        }
    }
    let passed = passed_variables(draft);
    let mut inferred = SecondaryMap::new();
    for id in draft.units.keys() {
        let Some(&call @ (count, span)) = calls.get(&id) else { continue };
        let parameters = std::mem::take(&mut candidates[id]);
        match parameters[..] {
            _ if count == 0 || draft.units[id].is_missing => {}
            [only] if count == 1 => {
                let text = &draft.names[only].text;
                if let Some(&other) = variables.get(text)
                    && !passed.contains(&(id, text.clone()))
                {
                    problems.report(parameter_or_global(draft, only, other, span));
                }
            }
            _ => problems.report(unknown_parameters(draft, id, &parameters, call)),
        }
        inferred[id] = Some(Inferred { names: parameters, count, call: span });
    }
    inferred
}

/// Reports the calls that give a function more or fewer arguments than the first does.
fn first_calls(draft: &Draft, problems: &mut Problems) -> FxHashMap<UnitId, FirstCall> {
    let mut first_calls = FxHashMap::default();
    let positions = |unit| (0..draft.units[unit].steps.len()).map(move |position| (unit, position));
    for (unit, position) in draft.units.keys().flat_map(positions) {
        let step = &draft.units[unit].steps[position];
        let Some(callee) = step.op.callee() else { continue };
        let given = draft.units[unit].arguments_given(position);
        let &mut (count, first) = first_calls.entry(callee).or_insert((given, step.span));
        if count != given {
            let (name, given) = (draft.units[callee].name, counted(given, "argument"));
            let problem = Problem::error(step.span, format!("`{name}` is given {given} here"));
            problems.report(problem.related(first, format!("but {count} here")));
        }
    }
    first_calls
}

/// Each function with each name that other code passes to it as its only argument.
fn passed_variables<'a>(draft: &Draft<'a>) -> FxHashSet<(UnitId, Cow<'a, str>)> {
    let passed = draft.steps().filter_map(|(unit, step)| {
        let (callee, &[only]) = (step.op.callee()?, unit.operands(step)) else { return None };
        let name = &draft.names[only.name()?];
        (name.unit != callee && name.storage == NameKind::Local)
            .then(|| (callee, name.text.clone()))
    });
    passed.collect()
}

fn parameter_or_global(draft: &Draft, name: NameId, other: NameId, call: Span) -> Problem {
    let (name, other) = (&draft.names[name], &draft.names[other]);
    let (text, function) = (&name.text, draft.units[name.unit].name);
    Problem::error(name.span, format!("it is not clear whether `{text}` is a parameter or global"))
        .related(other.span, "it is also used here")
        .related(call, format!("`{function}` is given 1 argument"))
        .hint(format!(
            "write `function {function}({text})` to make it the parameter, or pass no argument"
        ))
}

fn unknown_parameters(
    draft: &Draft,
    id: UnitId,
    candidates: &[NameId],
    (count, call): FirstCall,
) -> Problem {
    let Unit { name, span, .. } = draft.units[id];
    let known = candidates.iter().map(|&it| draft.names[it].text.to_string());
    let unused = (candidates.len() + 1..).map(|number| format!("p{number}"));
    let names: Vec<_> = known.chain(unused).take(count.min(MOST_NAMED)).collect();
    Problem::error(span, format!("the parameters of `{name}` cannot be inferred"))
        .related(call, format!("it is called with {}", counted(count, "argument")))
        .hint(format!("name them in order, as in `function {name}({})`", names.join(", ")))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
