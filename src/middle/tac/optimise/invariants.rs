//! Loop-invariant code motion (the textbook, 2nd edition, section 9.1.7; 1st edition, section 10.7).
//!
//! An instruction whose operands do not change in a loop moves to its preheader. It takes its result
//! along if the loop assigns that nowhere else, and never sees an earlier value of it. Otherwise only
//! the computation moves, into a new temporary.
//!
//! The preheader runs even if the instruction would not have. So one that may fault moves only from
//! the top of the header, where it is the first thing that can go wrong either way.

use std::cell::LazyCell;

use cranelift_entity::EntityRef;

use super::Analyses;
use super::edits::{Edits, because};
use super::loop_body::{LoopBody, loop_bodies};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::middle::tac::aliases::Regions;
use crate::middle::tac::dag::DagOperator;

pub fn hoist(function: &Analyses, edits: &mut Edits) {
    let liveness = LazyCell::new(|| function.liveness());
    let mut is_done = vec![false; function.code.len()];
    // The locals whose one assignment in some loop has left it, and where that stood.
    let mut moved = vec![None; function.function.locals.len()];
    for mut body in loop_bodies(function) {
        let positions: Vec<_> = body.positions().collect();
        let header = function.graph().range(body.header);
        let mut is_at_top = true;
        for at in positions {
            let Quad { instr, span } = &function.code[at];
            let local = instr.result().and_then(|it| function.private(it)).map(EntityRef::index);
            if let Some(local) = local.filter(|&it| moved[it] == Some(at)) {
                body.assignments.remove(&local);
            }
            is_at_top &= header.contains(&at);
            if let Some(local) = local
                && !is_done[at]
                && is_invariant(instr, &body, function)
                && (is_at_top || !function.may_fault(instr))
            {
                let mut quad = Quad { instr: instr.clone(), span: *span };
                if body.assignments[&local] == 1 && !liveness.is_live_in(body.header, local) {
                    edits.remove(at, "`{value}` does not change in the loop");
                    body.assignments.remove(&local);
                    moved[local] = Some(at);
                } else if let Some(result) =
                    quad.instr.result_mut().filter(|_| !matches!(instr, Instr::Copy { .. }))
                {
                    let temporary = edits.temporary(function.type_of_variable(*result), *span);
                    let (result, value) =
                        (std::mem::replace(result, temporary), Operand::Variable(temporary));
                    edits.replace(
                        at,
                        Instr::Copy { result, value },
                        because("`{value}` does not change in the loop, and is in {0}", [value]),
                    );
                } else {
                    is_at_top &= !function.may_fault(instr);
                    continue;
                }
                body.add_to_preheader(quad, "computed once, before the loop", edits);
                is_done[at] = true;
            } else if is_at_top && !is_done[at] {
                let is_seen =
                    !edits.plan.fault_ends_program && function.writes(instr) != Regions::NONE;
                is_at_top = !function.may_fault(instr) && !is_seen;
            }
        }
    }
}

fn is_invariant(instr: &Instr, body: &LoopBody, function: &Analyses) -> bool {
    let mut is_invariant = match *instr {
        Instr::AddressOfVariable { of, .. } => {
            !function.types().is_aggregate(function.type_of_variable(of))
                || body.is_invariant(Operand::Variable(of))
        }
        Instr::Copy { .. } => true,
        _ => DagOperator::computing(instr).is_some(),
    };
    instr.for_each_operand(|operand| is_invariant = is_invariant && body.is_invariant(operand));
    is_invariant && !body.may_write(function.touched(instr).reads)
}
