//! Turns a function's call of itself, where it then returns at once, into a jump to its top.
//!
//! A recursion that never ends must still fault, and not become a loop that never ends. So the rounds
//! are counted, and the function reports a stack overflow after more than any stack could hold.

use cranelift_entity::EntityRef;

use super::edits::{Edits, Side};
use super::inline::calls;
use super::{Analyses, fold};
use crate::flow::{FlowGraph, Position};
use crate::ir::quad::{Instr, Operand, Quad, Test};
use crate::ir::{
    BinaryOp, Constant, FunctionId, LocalId, Program, Relation, Routine, TextId, TypeId, Variable,
};

/// The stack has at most 2 GiB, and a call takes more than 20 bytes of it.
const MOST_ROUNDS: i32 = 100_000_000;

/// The routine that ends the program with a fault, and the cause to give it.
#[derive(Clone, Copy)]
pub struct Overflow(FunctionId, TextId);

impl Overflow {
    /// There is none for a program in which no function calls itself.
    pub fn of(program: &mut Program) -> Option<Overflow> {
        program.functions.iter().find(|(id, function)| calls(function.quads(), *id))?;
        Some(Overflow(
            program.runtime.function(Routine::Fail)?,
            program.texts.push(b"stack overflow".to_vec()),
        ))
    }
}

pub fn replace(id: FunctionId, function: &Analyses, edits: &mut Edits) {
    let Some(Overflow(fail, cause)) = edits.plan.overflow else { return };
    let (locals, types) = (&function.function.locals, function.types());
    let calls: Vec<_> =
        (0..function.code.len()).filter(|&at| is_tail_call(at, id, function)).collect();
    // The callee could reach a local in memory, which must therefore outlast the call.
    let is_private = |local| function.private(Variable::Local(local)).is_some();
    if calls.is_empty() || !function.function.captured.is_empty() || !locals.keys().all(is_private)
    {
        return;
    }
    let int = |value| Operand::Constant(Constant::Int(value), TypeId::INT);
    let span = function.code[calls[0]].span;
    let rounds = edits.temporary(TypeId::INT, span);
    let start = Quad { instr: Instr::Copy { result: rounds, value: int(0) }, span };
    edits.insert(Side::Above, 0, start, "it counts the calls, so that endless ones still fault");

    let (parameters, liveness) = (function.function.parameters, function.liveness());
    let is_read_first = |it: &LocalId| liveness.is_live_in(FlowGraph::ENTRY, it.index());
    let cleared: Vec<_> = locals.keys().skip(parameters).filter(is_read_first).collect();
    let clear = |result| Instr::Copy {
        result,
        value: fold::zero(function.type_of_variable(result), types),
    };
    for at in calls {
        let Quad { instr: call, span } = &function.code[at];
        (at - parameters..=at)
            .for_each(|it| edits.remove(it, "nothing is left to do after this call"));
        let assignments = assign_parameters(&function.code[at - parameters..at], function, edits);
        let mut add =
            |instr, reason| edits.insert(Side::After, at, Quad { instr, span: *span }, reason);
        assignments.into_iter().for_each(|it| add(it, "an argument"));
        cleared.iter().for_each(|&it| add(clear(Variable::Local(it)), "as in a new call"));
        let count = Operand::Variable(rounds);
        add(
            Instr::Binary { result: rounds, op: BinaryOp::Add, left: count, right: int(1) },
            "one call deeper",
        );
        let test = Test::Compare(Relation::Less, count, int(MOST_ROUNDS));
        add(Instr::If { test, sense: true, target: Position(0) }, "the call, as a jump");
        let overflow = [
            Instr::Param(Operand::Constant(Constant::Text(cause), TypeId::OBJECT)),
            Instr::Call { result: None, function: fail, arguments: 1 },
        ];
        for instr in overflow.into_iter().chain(call.result().map(clear)) {
            add(instr, "no stack is that deep");
        }
    }
}

fn is_tail_call(at: usize, id: FunctionId, function: &Analyses) -> bool {
    let Instr::Call { result, function: callee, .. } = function.code[at].instr else {
        return false;
    };
    let instr = |at: usize| function.code.get(at).map(|quad| &quad.instr);
    let next = if let Some(Instr::Goto(target)) = instr(at + 1) { target.index() } else { at + 1 };
    callee == id
        && result.is_none_or(|it| function.private(it).is_some())
        && match instr(next) {
            Some(&Instr::Return(Some(value))) => result.map(Operand::Variable) == Some(value),
            Some(Instr::Return(None)) | None => function.function.result == TypeId::VOID,
            _ => false,
        }
}

/// The arguments are assigned in order, so one that is an earlier parameter is saved first.
fn assign_parameters(params: &[Quad], function: &Analyses, edits: &mut Edits) -> Vec<Instr> {
    let (mut saves, mut assignments) = (Vec::new(), Vec::new());
    for (parameter, quad) in function.function.locals.keys().zip(params) {
        let Instr::Param(mut value) = quad.instr else { continue };
        if value.local().is_some_and(|it| it < parameter) {
            let result = edits.temporary(function.type_of(value), quad.span);
            saves.push(Instr::Copy { result, value });
            value = Operand::Variable(result);
        }
        if value.local() != Some(parameter) {
            assignments.push(Instr::Copy { result: Variable::Local(parameter), value });
        }
    }
    saves.extend(assignments);
    saves
}
