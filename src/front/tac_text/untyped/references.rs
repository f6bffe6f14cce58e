//! `refparam`, which some courses write for an argument, and for the place of a call's result.

use super::{Arguments, Draft, Name, NameKind, StepOp};

/// Whether compilers give this name to the value that a call has returned.
pub fn is_name_of_result(name: &str) -> bool {
    const NAMES: [&str; 10] =
        ["result", "res", "ret", "retval", "ret_val", "return_value", "rv", "eax", "rax", "v0"];
    NAMES.iter().any(|it| name.trim_matches(['_', '$']).eq_ignore_ascii_case(it))
}

/// `refparam result` just before `call f, n` is `result = call f`. Authors differ on whether `n`
/// counts it.
pub fn take_results(draft: &mut Draft) {
    let Draft { units, names, by_reference, .. } = draft;
    let is_place = |name: &Name| {
        is_name_of_result(&name.text) || name.storage == NameKind::Temporary && !name.is_assigned
    };
    for unit in units.values_mut().filter(|_| !by_reference.is_empty()) {
        let written: Vec<_> = unit.written_steps().map(|(position, _)| position).collect();
        for pair in written.windows(2) {
            let (param, call) = (&unit.steps[pair[0]], &unit.steps[pair[1]]);
            if let (StepOp::Param, &[place]) = (&param.op, unit.operands(param))
                && let (StepOp::Call(callee, _), None) = (call.op.clone(), call.result)
                && let Some(name) = place.name().filter(|&name| is_place(&names[name]))
                && by_reference.contains(&place.span)
            {
                let param = &mut unit.steps[pair[0]];
                (param.op, param.operands) = (StepOp::Nothing, 0..0);
                let call = &mut unit.steps[pair[1]];
                (call.op, call.result) = (StepOp::Call(callee, Arguments::Uncounted), Some(name));
                names[name].is_assigned = true;
            }
        }
    }
}
