//! Warnings about text that runs, but may have been meant otherwise. Each names the other reading.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::infer::{Offsets, element_of};
use crate::base::diagnostic::{Problem, Problems};
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::untyped::flow::{Read, ValueWalker};
use crate::front::tac_text::untyped::references::is_name_of_result;
use crate::front::tac_text::untyped::{
    Atom, Draft, DraftStep, Name, NameId, NameKind, StepOp, StepOperator, Unit,
};
use crate::ir::{BinaryOp, Program, Types, UnaryOp};

/// What slides call the width of an element.
const WIDTH_NAMES: [&str; 9] =
    ["w", "width", "size", "sizeof", "bpw", "elem_size", "element_size", "word_size", "wordsize"];

/// Warns of each temporary that is read where no assignment to it can have run.
pub fn unwritten_temporaries(draft: &Draft, program: &Program, problems: &mut Problems) {
    let is_checked = |name: NameId| {
        let name = &draft.names[name];
        let has_storage = name.is_address_taken || program.types.is_aggregate(name.ty);
        name.storage == NameKind::Temporary && !has_storage
    };
    let mut seen = EntitySet::new();
    for unit in draft.units.values() {
        let mut flow = None;
        for (position, step) in unit.steps.iter().enumerate() {
            // Only a read above every assignment is suspect. A jump from below may still reach it.
            for (atom, operand) in (step.operands.start as usize..).zip(unit.operands(step)) {
                let Some(id) = operand.name().filter(|&id| seen.insert(id) && is_checked(id))
                else {
                    continue;
                };
                let (name, read) = (&draft.names[id], Read { name: id, position, atom });
                let flow = flow.get_or_insert_with(|| ValueWalker::of(unit));
                if !name.is_assigned || flow.is_only_reached_from_entry(read) {
                    let when = if name.is_assigned { "before it is" } else { "but never" };
                    let message = format!("the temporary `{}` is read {when} written", name.text);
                    problems.report(Problem::warning(operand.span, message).label("it reads as 0"));
                }
            }
            seen.extend(step.result);
        }
    }
}

/// A `refparam` that takes no result is a `param`, which differs only if the callee assigns to its
/// parameter.
pub fn passed_by_value(draft: &Draft, problems: &mut Problems) {
    let is_reference =
        |atom: &Atom| atom.name().is_some() && draft.by_reference.contains(&atom.span);
    for (unit, step) in draft.steps() {
        let Some(callee) = step.op.callee() else { continue };
        for (argument, &parameter) in
            unit.operands(step).iter().zip(draft.units[callee].parameters())
        {
            let Name { text, span, is_assigned, .. } = &draft.names[parameter];
            if *is_assigned && is_reference(argument) {
                let problem = Problem::warning(argument.span, "this is passed by value")
                    .related(*span, format!("so what is assigned to `{text}` does not change it"));
                problems.report(
                    problem.hint(format!("to change it, pass `&` of it, and assign to `*{text}`")),
                );
            }
        }
    }
}

/// `t1 = k * w` and `x = v[t1]`, where nothing tells that `w` is the width.
pub fn named_widths(draft: &Draft, types: &Types, offsets: &Offsets, problems: &mut Problems) {
    let is_width = |atom: &&Atom| {
        let text = atom.name().map_or("", |name| &draft.names[name].text);
        WIDTH_NAMES.iter().any(|it| it.eq_ignore_ascii_case(text))
    };
    let (mut products, mut reported) = (FxHashMap::<NameId, Atom>::default(), EntitySet::new());
    for (unit, step) in draft.steps() {
        let operands = unit.operands(step);
        if (step.op.is_indexed() || arithmetic(step) == Some(BinaryOp::Add))
            && let Some((base, offset)) = operands[0].name().zip(operands[1].name())
            && let Some(width) = products.get(&offset)
            && let Some(element) = element_of(types, draft.names[base].ty)
            && offsets.region_width(base, element) == Some(1)
            && reported.insert(base)
        {
            let array = &draft.names[base];
            let message = format!("this offset is taken to count elements of `{}`", array.text);
            let declaration = array.declaration("array(100, integer)");
            problems.report(
                Problem::warning(operands[1].span, message)
                    .related(width.span, "but this may be their width in bytes")
                    .hint(format!("add {declaration} for 4 bytes each, or `width integer = 1`")),
            );
        }
        let Some(result) = step.result else { continue };
        match operands.iter().find(is_width) {
            Some(&width) if arithmetic(step) == Some(BinaryOp::Multiply) => {
                products.insert(result, width)
            }
            _ => products.remove(&result),
        };
    }
}

/// `x = p ^ 2`, in a text that shows no other sign of working on bits.
pub fn carets(draft: &Draft, problems: &mut Problems) {
    let is_caret = |step: &DraftStep| arithmetic(step) == Some(BinaryOp::Xor);
    let shows_bits = |(unit, step): (&Unit, &DraftStep)| match is_caret(step) {
        true => unit.mentions(step).any(|name| draft.names[name].is_declared),
        false => {
            arithmetic(step).is_some_and(BinaryOp::is_bitwise)
                || step.op == StepOp::Unary(UnaryOp::Complement)
        }
    };
    if let Some((_, step)) = draft.steps().find(|(_, step)| is_caret(step))
        && !draft.steps().any(shows_bits)
    {
        let hint = "for a power, write `↑` or add `--caret power`; for bits, declare an operand";
        problems.report(Problem::warning(step.span, "`^` is taken for exclusive or").hint(hint));
    }
}

/// `call f` and then `x = _ret`, where nothing assigns `_ret`.
pub fn result_registers(draft: &Draft, problems: &mut Problems) {
    for unit in draft.units.values() {
        let steps =
            || unit.written_steps().map(|(_, step)| step).filter(|it| it.op != StepOp::Nothing);
        for (call, next) in steps().zip(steps().skip(1)) {
            let Some(callee) = call.op.callee().filter(|_| call.result.is_none()) else { continue };
            for operand in unit.operands(next) {
                if let Some(name) = operand.name().map(|name| &draft.names[name])
                    && name.is_free()
                    && is_name_of_result(&name.text)
                {
                    let (text, function) = (&name.text, draft.units[callee].name);
                    let message =
                        format!("`{text}` is an ordinary variable, which the call does not set");
                    let hint = format!("to give it the result, write `{text} = call {function}`");
                    problems.report(Problem::warning(operand.span, message).hint(hint));
                }
            }
        }
    }
}

/// Some compilers borrow Decaf's `PushParam`, but not its order.
pub fn pushed_arguments(draft: &Draft, problems: &mut Problems) {
    let has_pushes =
        draft.conventions.passes_last_argument_first && draft.conventions != Conventions::COURSE;
    let has_order =
        |(_, step): &(_, &DraftStep)| step.op.callee().is_some() && step.operands.len() > 1;
    if let Some((_, call)) = draft.steps().find(has_order).filter(|_| has_pushes) {
        let message = "the last `PushParam` is taken for the first argument, as in Decaf";
        let hint = "if the first is pushed first, write `param` in place of `PushParam`";
        problems.report(Problem::warning(call.span, message).hint(hint));
    }
}

/// `call writeln, 2`, which is `print` here.
pub fn spaced_writeln(callee: &str, call: &DraftStep, problems: &mut Problems) {
    if callee.eq_ignore_ascii_case("writeln") && call.operands.len() > 1 {
        let message = "this puts a space between the values, where Pascal's `writeln` puts none";
        let hint = "to keep the spaces, call `print`; `show tac --declarations` prints exact code";
        problems.report(Problem::warning(call.span, message).hint(hint));
    }
}

/// A `main` that prints nothing and whose exit status is 0. Its author may expect its variables.
pub fn silent_main(draft: &Draft, problems: &mut Problems) {
    let Some(main) = draft.main.filter(|_| !draft.is_fragment()).map(|it| &draft.units[it]) else {
        return;
    };
    let has_status = |step: &DraftStep| {
        step.op == StepOp::Return && main.operands(step).iter().any(|it| it.integer() != Some(0))
    };
    let mut assigned = main.steps.iter().filter_map(|step| Some(&draft.names[step.result?]));
    let has_variables = assigned.any(|it| it.storage != NameKind::Temporary && !it.is_declared);
    if has_variables && !draft.has_output && !main.steps.iter().any(has_status) {
        let hint = "add a `print`; or take `main` away, and its variables are printed at the end";
        problems.report(Problem::warning(main.span, "this program prints nothing").hint(hint));
    }
}

fn arithmetic(step: &DraftStep) -> Option<BinaryOp> {
    if let StepOp::Binary(StepOperator::Arithmetic(op), _) = step.op { Some(op) } else { None }
}
