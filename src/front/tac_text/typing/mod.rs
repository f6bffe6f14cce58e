//! From the untyped IR to typed quadruples. Only a class, `-O` and `--declarations` need these.
//!
//! ```text
//! draft ─ (frames) ─ arguments ─ scopes ─ webs ─ infer ─ emit ─ quadruples
//! ```
//!
//! The passes settle what the text leaves open: which `param`s are a call's arguments, whose each
//! variable is, and what type it has. Each infers only what is safe, and reports the rest with the
//! line to add. `warnings` tells where a text that runs may have been meant otherwise.

mod arguments;
mod count;
mod emit;
mod frames;
mod infer;
mod warnings;
mod webs;

use super::ReaderOptions;
use super::conventions::Conventions;
use super::untyped::scopes::Scopes;
use super::untyped::{Draft, StepOp, TOP_LEVEL};
use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::ir::{Program, Routine};

/// After an error, the program is incomplete.
pub fn translate<'a>(
    source: &'a Source,
    mut draft: Draft<'a>,
    program: &mut Program,
    options: &ReaderOptions,
    problems: &mut Problems,
) {
    if options.counts_quadruples {
        count::add_counts(&mut draft, program);
    }
    if draft.conventions == Conventions::COURSE {
        draft = frames::lower(source, draft, program, options, problems);
    }
    arguments::pass(&mut draft, program, problems);
    if !problems.has_errors() {
        drop_unused_returns(&mut draft);
        Scopes::of(&draft, problems).bind(&mut draft);
    }
    warnings::unwritten_temporaries(&draft, program, problems);
    if problems.has_errors() {
        return;
    }
    warnings::passed_by_value(&draft, problems);
    warnings::pushed_arguments(&draft, problems);
    if source.caret.is_none() {
        warnings::carets(&draft, problems);
    }
    warnings::result_registers(&draft, problems);
    warnings::silent_main(&draft, problems);
    webs::split(&mut draft);
    let offsets = infer::infer(&mut draft, program, problems);
    if problems.has_errors() {
        return;
    }
    warnings::named_widths(&draft, &program.types, &offsets, problems);
    emit::emit(&source.text, &draft, &offsets, program, options, problems);
    program.at_exit = options.count.then_some(Routine::ReportCount);
}

/// In a fragment that prints its variables and gives no value, `return x` only ends it.
fn drop_unused_returns(draft: &mut Draft) {
    if draft.prints_variables() && !draft.gives_value && draft.results.is_none() {
        let steps = draft.units[TOP_LEVEL].steps.iter_mut();
        steps.filter(|step| step.op == StepOp::Return).for_each(|step| step.operands = 0..0);
    }
}
