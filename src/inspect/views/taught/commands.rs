//! Calls that a slide writes as one instruction: `print x`, `t1 = b ** c`, a placeholder such as
//! `S1`, the course IR's `*p`, and a conversion that checks its operand.

use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad};
use crate::ir::{Body, FunctionId, Notation, Origin, Program, Routine, Variable};

/// The `param`s of such a call become `None`.
pub fn fold(quads: &[Quad], program: &Program) -> Vec<Option<Quad>> {
    let mut code: Vec<_> = quads.iter().cloned().map(Some).collect();
    for (at, call) in quads.iter().enumerate().filter(|(_, it)| is_command(it, program)) {
        let Quad { instr: Instr::Call { result, function, arguments }, span } = *call else {
            continue;
        };
        let params = code[at - arguments as usize..at].iter_mut().filter_map(Option::take);
        let operands = params.filter_map(|param| match param.instr {
            Instr::Param(operand) => Some(operand),
            _ => None,
        });
        let instr = instruction(program, function, result, operands.collect());
        code[at] = Some(Quad { instr, span });
    }
    code
}

/// Whether a quadruple is such a call.
pub fn is_command(Quad { instr, span }: &Quad, program: &Program) -> bool {
    let Instr::Call { result, function, .. } = *instr else { return false };
    let callee = &program.functions[function];
    let is_bare_name = span.range().len() == callee.name.len() && result.is_none();
    matches!(callee.origin, Origin::BuiltIn(Notation::Instruction | Notation::Conversion))
        || matches!(
            callee.origin,
            Origin::Routine(
                Routine::LoadWord | Routine::StoreWord | Routine::EnterFrame | Routine::LeaveFrame
            )
        )
        || is_bare_name && matches!(callee.body, Body::Missing)
}

fn instruction(
    program: &Program,
    word: FunctionId,
    result: Option<Variable>,
    operands: Box<[Operand]>,
) -> Instr {
    match (program.functions[word].origin, result, &*operands) {
        (Origin::Routine(Routine::LoadWord), Some(result), &[address]) => {
            Instr::Load { result, from: MemoryPlace::Indirect(address) }
        }
        (Origin::Routine(Routine::StoreWord), _, &[address, value]) => {
            Instr::Store { to: MemoryPlace::Indirect(address), value }
        }
        (Origin::BuiltIn(Notation::Conversion), Some(result), &[operand]) => {
            Instr::Convert { result, operand }
        }
        _ => Instr::Command { result, word, operands },
    }
}
