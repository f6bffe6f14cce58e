//! Removes a copy, by having its value computed where it is going.
//!
//! `t = y + z; x = t` becomes `x = y + z`. So does a choice, where several instructions write `t`:
//! in `t = y; goto L; t = z; L: x = t`, both arms come to assign `x`.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Analyses;
use super::edits::{Edits, because};
use crate::base::side_table;
use crate::flow::ControlFlow;
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{LocalId, Role, Variable};

/// The copies out of temporaries that nothing else reads.
pub fn temporaries(function: &Analyses, edits: &mut Edits) {
    let (code, locals, census) = (function.code, &function.function.locals, function.census());
    let mut jumps_to = vec![0_u32; code.len() + 1];
    for at in 0..code.len() {
        code.for_each_target(at, |target| jumps_to[target.index()] += 1);
    }

    // For each temporary, how many of its writes go straight on to a copy out of it.
    let mut direct_writes: SecondaryMap<LocalId, u32> = side_table(locals.len());
    for (at, pair) in code.windows(2).enumerate() {
        let next = match pair[1].instr {
            Instr::Goto(target) if jumps_to[at + 1] == 0 && target.index() > at => target.index(),
            _ => at + 1,
        };
        if let Some(local) = code.get(next).and_then(|copy| passed_on(&pair[0], copy)) {
            direct_writes[local] += 1;
        }
    }

    // Backwards, so that a copy is met before the writes that it takes over.
    let mut destination: SecondaryMap<LocalId, Option<Variable>> = side_table(locals.len());
    for at in (0..code.len()).rev() {
        let Some(result) = code[at].instr.result() else { continue };
        let redirected = Operand::Variable(result).local().and_then(|local| destination[local]);
        let ways_in = || jumps_to[at] + u32::from(at == 0 || code[at - 1].instr.falls_through());
        if let Instr::Copy { value: Operand::Variable(Variable::Local(local)), .. } = code[at].instr
            && locals[local].role == Role::Temporary
            && census.count(local).reads == 1
            && [census.count(local).writes, direct_writes[local]] == [ways_in(); 2]
        {
            destination[local] = redirected.or(Some(result));
            edits.remove(at, "the value is there already");
        } else if let Some(destination) = redirected {
            redirect(code, at, destination, edits);
        }
    }
}

/// The copies out of any local that is dead afterwards, such as a temporary that is used again.
pub fn variables(function: &Analyses, edits: &mut Edits) {
    let code = function.code;
    let copied = |at: usize| {
        passed_on(&code[at - 1], &code[at])
            .filter(|&it| function.private(Variable::Local(it)).is_some())
    };
    if !(1..code.len()).any(|at| copied(at).is_some()) {
        return;
    }
    let (graph, mut liveness) = (function.graph(), function.liveness());
    for block in graph.blocks() {
        liveness.go_to_end(block);
        // Where the value of the instruction in hand is to go.
        let mut destination = None;
        for at in graph.range(block).rev() {
            let local = (at > graph.range(block).start).then(|| copied(at)).flatten();
            if let Some(local) = local
                && !liveness.is_live(local.index())
                && !code[at].span.is_none()
                && let Some(result) = code[at].instr.result()
                && function.type_of_variable(result) == function.function.locals[local].ty
            {
                destination = destination.or(Some(result));
                edits.remove(at, "the value is there already");
            } else if let Some(destination) = destination.take() {
                redirect(code, at, destination, edits);
            }
            liveness.step_back(code, at);
        }
    }
}

/// The local that one instruction assigns and the other copies.
#[inline]
fn passed_on(writer: &Quad, copy: &Quad) -> Option<LocalId> {
    let Instr::Copy { value: value @ Operand::Variable(copied), .. } = copy.instr else {
        return None;
    };
    value.local().filter(|_| writer.instr.result() == Some(copied))
}

fn redirect(code: &[Quad], at: usize, destination: Variable, edits: &mut Edits) {
    let mut instr = code[at].instr.clone();
    let result = instr.result_mut().expect("it assigns what was copied");
    let operands = [std::mem::replace(result, destination), destination].map(Operand::Variable);
    edits.replace(at, instr, because("{0} was only copied to {1}", operands));
}
