//! Classes that count and trace what they execute.
//!
//! A *probe* is a call to a routine of `probes.c`, put among the postfix instructions or the
//! quadruples. The program then runs as any other does, on a JVM or on our interpreter.

pub mod bytecode;
pub mod count;
pub mod trace;

use crate::base::source::Span;
use crate::base::{Failure, Finished};
use crate::flow::{Position, retarget};
use crate::ir::postfix::{self, Op};
use crate::ir::quad::{Instr, Operand, Quad};
use crate::ir::{Body, Constant, Function, FunctionId, TypeId};
use crate::jvm::ClassFile;

/// Runs the first of some classes, with the same input and arguments each time.
pub type Runner<'a> = &'a dyn Fn(&[ClassFile]) -> Result<Finished, Failure>;

/// Adds `routine(number)` to postfix code, with any earlier arguments already on the stack.
fn call_postfix(
    code: &mut Vec<postfix::PostfixInstr>,
    routine: FunctionId,
    number: usize,
    span: Span,
) {
    let ops = [Op::Push(Constant::Int(number as i32)), Op::Call(routine)];
    code.extend(ops.map(|op| postfix::PostfixInstr { op, span }));
}

/// Puts code at the head of a function, where no jump of the function leads.
fn prepend(function: &mut postfix::PostfixFunction, head: Vec<postfix::PostfixInstr>) {
    let added = head.len();
    function.retarget(|target| (target.index() + added).into());
    function.code.splice(0..0, head);
}

/// Adds `routine(value, number)` or `routine(number)` to three-address code.
fn call_quads(
    code: &mut Vec<Quad>,
    routine: FunctionId,
    value: Option<Operand>,
    number: usize,
    span: Span,
) {
    let number = Operand::Constant(Constant::Int(number as i32), TypeId::INT);
    let arguments = 1 + u32::from(value.is_some());
    let call = Instr::Call { result: None, function: routine, arguments };
    let params = value.into_iter().chain([number]).map(Instr::Param);
    code.extend(params.chain([call]).map(|instr| Quad { instr, span }));
}

/// Lets `replace` rewrite each instruction, and mends the jumps. It gets a call together with its
/// `param`s, since nothing may come between those, and the position of the first.
fn rewrite_quads(function: &mut Function, mut replace: impl FnMut(&mut Vec<Quad>, usize, &[Quad])) {
    let Body::Quads(code) = &mut function.body else { return };
    let mut rewritten = Vec::new();
    let mut moved_to = Vec::new();
    for group in code.split_inclusive(|quad| !matches!(quad.instr, Instr::Param(_))) {
        let at = moved_to.len();
        moved_to.resize(at + group.len(), Position::from(rewritten.len()));
        replace(&mut rewritten, at, group);
    }
    moved_to.push(rewritten.len().into());
    retarget(&mut rewritten, &moved_to);
    *code = rewritten;
}
