//! Compares two programs instruction by instruction, but for the names of their temporaries.
//!
//! Notation is gone by now: both are typed quadruples, whose jumps go to positions.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::names::{callee, global_name};
use super::solution::Solution;
use crate::base::source::Span;
use crate::front::given::{Given, GivenFunction};
use crate::ir::quad::{Instr, Operand};
use crate::ir::{Constant, FunctionId, LocalId, Variable};

pub enum Likeness {
    Same,
    /// This instruction of the answer is the only one that differs.
    OneSlip(Span),
    Other,
}

/// An instruction with blanks for all that it names, and what goes in the blanks.
#[derive(PartialEq)]
struct Shape(Instr, Vec<String>);

pub fn likeness(key: &Solution, answer: &Solution, given: &Given) -> Likeness {
    let mut slips = Vec::new();
    for function in &given.functions {
        let [expected, found] = [key, answer].map(|it| shapes(it, function, given));
        if expected.len() != found.len() {
            return Likeness::Other;
        }
        let differing =
            expected.iter().zip(&found).filter(|(expected, found)| expected.0 != found.0);
        slips.extend(differing.map(|(_, &(_, span))| span));
    }
    slips.dedup();
    match slips[..] {
        [] if key.instructions == answer.instructions => Likeness::Same,
        [only] if !only.is_none() => Likeness::OneSlip(only),
        _ => Likeness::Other,
    }
}

fn shapes(solution: &Solution, of: &GivenFunction, given: &Given) -> Vec<(Shape, Span)> {
    let Some(id) = solution.function(&of.name) else { return Vec::new() };
    let (program, function) = (&solution.quadruples, &solution.quadruples.functions[id]);
    // A local goes by the order in which it first appears.
    let mut locals: FxHashMap<_, _> =
        (0..of.parameters.len()).map(|at| (LocalId::new(at), at)).collect();
    let mut name = |operand: Operand| {
        let ty = program.types.scalar(program.type_of(&function.locals, operand));
        match operand {
            Operand::Constant(Constant::Text(text), _) => format!("{:?}", program.texts[text]),
            Operand::Constant(constant, _) => format!("{constant:?}"),
            Operand::Variable(Variable::Global(global)) => global_name(program, global),
            Operand::Variable(_) => {
                let next = locals.len();
                format!("{:?} {ty:?}", operand.local().map(|it| *locals.entry(it).or_insert(next)))
            }
        }
    };
    let blank = Variable::Local(LocalId::new(0));
    let shape = |mut instr: Instr| {
        let mut names = Vec::new();
        instr.for_each_operand_mut(|it| {
            names.push(name(std::mem::replace(it, Operand::Variable(blank))))
        });
        let mut rename =
            |it: &mut Variable| names.push(name(Operand::Variable(std::mem::replace(it, blank))));
        instr.result_mut().into_iter().for_each(&mut rename);
        match &mut instr {
            Instr::AddressOfVariable { of, .. } => rename(of),
            Instr::Declare(local) => {
                rename(&mut Variable::Local(std::mem::replace(local, LocalId::new(0))))
            }
            Instr::Call { function, .. } => {
                names.push(
                    callee(program, std::mem::replace(function, FunctionId::new(0)), given).name,
                );
            }
            _ => {}
        }
        Shape(instr, names)
    };
    let quads = function.quads().iter();
    quads
        .clone()
        .map(|quad| quad.instr.clone())
        .map(shape)
        .zip(quads.map(|quad| quad.span))
        .collect()
}
