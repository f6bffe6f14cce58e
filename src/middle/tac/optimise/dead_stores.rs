//! Removes the stores to memory that nothing reads: those that the same block overwrites, and those
//! into a local array or record that is only ever written. A store that may fault has to stay.

use cranelift_entity::EntityRef;

use super::Analyses;
use super::edits::{Edits, because};
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::{TypeId, Variable};
use crate::middle::tac::aliases::Regions;
use crate::middle::tac::census::Residence;

/// How many later stores are kept in mind, which keeps the pass linear.
const WINDOW: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Variable(Variable),
    Place(MemoryPlace, TypeId),
}

pub fn remove(function: &Analyses, edits: &mut Edits) {
    if function.code.iter().all(|quad| target(function, &quad.instr).is_none()) {
        return;
    }
    let is_read = read_locals(function);
    // Going backwards: what is written further down this block before it can be read.
    let mut overwritten: Vec<(Target, Regions)> = Vec::new();
    for (at, quad) in function.code.iter().enumerate().rev() {
        let instr = &quad.instr;
        let is_seen_after_fault = || !edits.plan.fault_ends_program && function.may_fault(instr);
        // After an `alloc`, the same name stands for other storage.
        let is_barrier = matches!(instr, Instr::Call { .. } | Instr::Declare(_));
        if instr.ends_block() || is_barrier || is_seen_after_fault() {
            overwritten.clear();
            continue;
        }
        if let Some((target, regions)) = target(function, instr) {
            if let Target::Place(place, _) = target
                && let Some(unread) = place.base().map(Operand::Variable)
                && unread.local().is_some_and(|local| !is_read[local.index()])
            {
                edits.remove(at, because("nothing reads {0}", [unread]));
                continue;
            }
            if overwritten.iter().any(|&(later, _)| later == target) {
                edits.remove(at, "it is overwritten before anything reads it");
                continue;
            }
            overwritten.extend((overwritten.len() < WINDOW).then_some((target, regions)));
        }
        if !overwritten.is_empty() {
            let reads = function.touched(instr).reads;
            overwritten.retain(|&(_, regions)| !regions.overlap(reads));
        }
    }
}

/// What an instruction that cannot fault writes to memory, if that is a number or a pointer. Such a
/// place is a field or a constant element of a variable, so it is the same wherever it is named.
fn target(function: &Analyses, instr: &Instr) -> Option<(Target, Regions)> {
    let (target, regions, ty) = match (instr, instr.result()) {
        (&Instr::Store { to, value }, _) if !function.may_fault(instr) => {
            let ty = function.type_of(value);
            let whole = function.region(to.base()?);
            (Target::Place(to, ty), function.regions_of(to, ty) | whole, ty)
        }
        (_, Some(it)) if function.private(it).is_none() && !function.may_fault(instr) => {
            (Target::Variable(it), function.region(it), function.type_of_variable(it))
        }
        _ => return None,
    };
    (!function.types().is_aggregate(ty)).then_some((target, regions))
}

/// For each local, whether it is an operand other than as the place of a store, or may be.
fn read_locals(function: &Analyses) -> Vec<bool> {
    let (locals, residences) = (&function.function.locals, function.residences());
    let mut is_read: Vec<_> =
        locals.keys().map(|local| residences.of_local(local) == Residence::Addressed).collect();
    let mut note =
        |operand: Operand| operand.local().into_iter().for_each(|it| is_read[it.index()] = true);
    for quad in function.code {
        match quad.instr {
            Instr::Store { value, .. } => note(value),
            ref other => other.for_each_operand(&mut note),
        }
    }
    function.reported().map(Operand::Variable).for_each(note);
    is_read
}
