//! Decides what a fragment gives when it ends. A slide's code may compute an expression and store
//! it nowhere, or return what nobody takes.

use rustc_hash::FxHashSet;

use super::{Atom, AtomValue, Draft, DraftStep, NameKind, StepOp, TOP_LEVEL};
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;

/// A top level that only computes temporaries is a lone expression. Its value is printed: the one
/// that it returns, or else the last. The `return` gets `Span::NONE`, so that views leave it out as
/// they do for a source program.
///
/// In the answer to an exercise, it is the source that says whether there is a value.
pub fn return_lone_expression(draft: &mut Draft, is_answer: bool) {
    let top = &mut draft.units[TOP_LEVEL];
    let has_effect = |step: &DraftStep| {
        matches!(step.op, StepOp::Store(_) | StepOp::Print | StepOp::Halt)
            || step.result.is_some_and(|name| draft.names[name].storage != NameKind::Temporary)
    };
    let is_lone = draft.results.is_none() && (is_answer || !top.steps.iter().any(has_effect));
    if is_lone || draft.names[top.result].is_declared {
        let returns = top.steps.iter_mut().filter(|step| step.op == StepOp::Return);
        for step in returns {
            step.span = Span::NONE;
            draft.gives_value |= !step.operands.is_empty();
        }
    }
    let last = top.steps.iter().rfind(|step| step.op != StepOp::Trace).and_then(|step| step.result);
    if let Some(last) = last.filter(|_| is_lone) {
        let value = Atom { value: AtomValue::Name(last), span: Span::NONE };
        top.push(StepOp::Return, None, &[value], Span::NONE);
        draft.gives_value = true;
    }
}

/// A fragment that prints nothing has no use for an exit status. If all that it returns is one of
/// its variables, or 0, that only ends it. Any other value is printed.
pub fn settle_returns(draft: &mut Draft) {
    if draft.gives_value || draft.results.is_some() {
        return;
    }
    let top = &draft.units[TOP_LEVEL];
    let returns = top.steps.iter().filter(|step| step.op == StepOp::Return);
    let values: Vec<_> = returns.flat_map(|step| top.operands(step)).collect();
    let is_printed = |atom: &Atom| {
        let name = atom.name().map(|name| &draft.names[name]);
        name.is_some_and(|it| it.is_assigned && it.storage != NameKind::Temporary)
    };
    let only_ends =
        |it: &&Atom| it.value == values[0].value && (is_printed(it) || it.integer() == Some(0));
    draft.gives_value = !values.iter().all(only_ends);
}

/// Warns of `x := 1 ; end`, with code after it that nothing else reaches.
pub fn warn_of_early_ends(draft: &Draft, text: &str, problems: &mut Problems) {
    let is_suspect = |step: &DraftStep| {
        matches!(step.op, StepOp::Halt | StepOp::Return)
            && step.operands.is_empty()
            && !step.span.is_none()
            && text[..step.span.range().start].trim_end_matches([' ', '\t']).ends_with(';')
    };
    for unit in draft.units.values().filter(|unit| unit.steps.iter().any(is_suspect)) {
        let targets = unit.steps.iter().flat_map(|step| step.op.targets());
        let targets: FxHashSet<_> = targets.map(|label| unit.position(label)).collect();
        for (position, pair) in unit.steps.windows(2).enumerate() {
            if is_suspect(&pair[0]) && !targets.contains(&(position + 1)) && !pair[1].span.is_none()
            {
                let message = "this is an instruction, so the code after it never runs";
                let hint = "if it is a comment, write `//` before it";
                problems.report(Problem::warning(pair[0].span, message).hint(hint));
            }
        }
    }
}
