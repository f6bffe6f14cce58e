//! Finds the faults that a program can have, and writes a handler that reports just those.

use bitflags::bitflags;

use crate::base::source::Lines;
use crate::ir::quad::Instr;
use crate::ir::tree::ExprKind;
use crate::ir::{
    BinaryOp, Effects, Function, FunctionId, Origin, Program, Routine, TypeId, Types, fold,
};
use crate::middle::lower::Lowering;
use crate::middle::lower::array_names::{self, Subscripted};

bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    struct Faults: u8 {
        const BAD_INDEX = 1;
        const NIL_POINTER = 1 << 1;
        const WRONG_TYPE = 1 << 2;
        const DIVISION = 1 << 3;
        const STACK_OVERFLOW = 1 << 4;
        const NO_MEMORY = 1 << 5;
        const BAD_ALLOCATION = 1 << 6;
        const FAILED_TRANSFER = 1 << 7;
    }
}

/// The end of the name of the JVM's exception for a fault, and our words for it.
const CAUSES: [(Faults, &str, &str); 7] = [
    (Faults::NIL_POINTER, "NullPointerException", "nil pointer dereference"),
    (Faults::WRONG_TYPE, "ClassCastException", "pointer used as the wrong type"),
    (Faults::DIVISION, "ArithmeticException", "division by zero"),
    (Faults::STACK_OVERFLOW, "StackOverflowError", "stack overflow"),
    (Faults::NO_MEMORY, "OutOfMemoryError", "out of memory"),
    (Faults::BAD_ALLOCATION, "NegativeArraySizeException", "allocation of a negative size"),
    (Faults::FAILED_TRANSFER, "IOException", "input or output failed"),
];

/// What can go wrong in one function.
#[derive(Default)]
pub struct Risks {
    faults: Faults,
    arrays: Vec<Subscripted>,
}

impl Risks {
    pub fn of(function: &Function, program: &Program, lines: &Lines) -> Risks {
        let mut faults = faults_in_tree(function, program) | faults_in_quads(function, program);
        if let Origin::Routine(_) = function.origin {
            // A routine keeps within its own arrays. A bad pointer shows in the code that passes it.
            faults -= Faults::BAD_INDEX | Faults::NIL_POINTER | Faults::WRONG_TYPE;
        }
        let is_named = function.is_users() && faults.contains(Faults::BAD_INDEX);
        let arrays = if is_named { array_names::uses(function, program, lines) } else { vec![] };
        Risks { faults, arrays }
    }
}

fn faults_in_tree(function: &Function, program: &Program) -> Faults {
    let Some(tree) = function.tree() else { return Faults::empty() };
    let of_nodes = tree.exprs.values().map(|expr| match expr.kind {
        ExprKind::Binary(op @ (BinaryOp::Divide | BinaryOp::Remainder), _, right) => {
            match tree[right].kind {
                ExprKind::Constant(divisor) if fold::is_true(divisor) => Faults::empty(),
                _ => faults_of_operator(op, expr.ty),
            }
        }
        ExprKind::Call { function, .. } => faults_of_call(function, program),
        ExprKind::New { .. } => Faults::BAD_ALLOCATION | Faults::NO_MEMORY,
        _ => Faults::empty(),
    });
    let types = tree.types().chain(function.locals.values().map(|it| it.ty));
    let of_types = types.map(|ty| faults_of_type(ty, &program.types));
    of_nodes.chain(of_types).fold(Faults::empty(), Faults::union)
}

fn faults_in_quads(function: &Function, program: &Program) -> Faults {
    let type_of = |operand| program.type_of(&function.locals, operand);
    let mut faults = Faults::empty();
    for instr in function.quads().iter().map(|quad| &quad.instr) {
        instr.for_each_operand(|it| faults |= faults_of_type(type_of(it), &program.types));
        faults |= match *instr {
            Instr::Binary { op, left, .. } => faults_of_operator(op, type_of(left)),
            Instr::Call { function, .. } => faults_of_call(function, program),
            Instr::New { .. } => Faults::BAD_ALLOCATION | Faults::NO_MEMORY,
            Instr::Declare(_) => Faults::NO_MEMORY,
            _ => Faults::empty(),
        };
    }
    faults
}

/// What may come of having a value of this type at all.
#[inline]
fn faults_of_type(ty: TypeId, types: &Types) -> Faults {
    let of_pointers = Faults::BAD_INDEX | Faults::NIL_POINTER | Faults::NO_MEMORY;
    match types.target(ty) {
        Some(TypeId::VOID) => of_pointers | Faults::WRONG_TYPE,
        Some(_) => of_pointers,
        None if types.is_aggregate(ty) => Faults::BAD_INDEX | Faults::NO_MEMORY,
        None => Faults::empty(),
    }
}

fn faults_of_operator(op: BinaryOp, ty: TypeId) -> Faults {
    let divides = matches!(op, BinaryOp::Divide | BinaryOp::Remainder);
    let is_real = matches!(ty, TypeId::FLOAT | TypeId::DOUBLE);
    if divides && !is_real { Faults::DIVISION } else { Faults::empty() }
}

fn faults_of_call(callee: FunctionId, program: &Program) -> Faults {
    match program.functions[callee].origin {
        Origin::User => Faults::STACK_OVERFLOW,
        Origin::Routine(Routine::DivideUnsigned | Routine::RemainderUnsigned) => Faults::DIVISION,
        _ => Faults::empty(),
    }
}

/// Whether the program makes storage as it runs, and so may fill the memory.
pub fn allocates(risks: &[Risks]) -> bool {
    risks.iter().any(|it| it.faults.contains(Faults::BAD_ALLOCATION))
}

/// `void on_fault(Object thrown)`, unless nothing can go wrong.
pub fn handler(mut code: Lowering, risks: &[Risks]) -> Option<FunctionId> {
    let (program, effects) = (&code.program, code.program.runtime.effects);
    let mut faults: Faults = risks.iter().map(|it| it.faults).collect();
    if program.globals.values().any(|it| program.types.is_aggregate(it.symbol.ty)) {
        faults |= Faults::NO_MEMORY;
    }
    if effects.intersects(Effects::READS_INPUT | Effects::USES_STREAMS) {
        faults |= Faults::FAILED_TRANSFER;
    }
    if faults.is_empty() && effects.is_empty() {
        return None;
    }

    let thrown = code.parameter("thrown", TypeId::OBJECT);
    let mut calls = Vec::new();
    calls.extend(allocates(risks).then(|| (Routine::ReleaseSpareMemory, vec![])));
    if effects.contains(Effects::PRINTS) {
        calls.push((Routine::ReportFailedOutput, vec![thrown]));
    }
    for (_, exception, cause) in CAUSES.into_iter().filter(|row| faults.contains(row.0)) {
        calls.push((Routine::ReportKind, vec![thrown, code.text(exception), code.text(cause)]));
    }
    if faults.contains(Faults::BAD_INDEX) {
        let table = array_names::table(risks.iter().flat_map(|it| &it.arrays), code.program);
        calls.push((Routine::ReportBadIndex, vec![thrown, code.text(table)]));
    }
    calls.push((Routine::ReportAnything, vec![thrown]));
    code.tree.top = calls.into_iter().map(|(routine, given)| code.run(routine, &given)).collect();
    if faults.contains(Faults::STACK_OVERFLOW) {
        // Where `-O` makes a loop of an endless recursion, this ends it.
        code.link(Routine::Fail);
    }
    Some(code.finish("on_fault", 1))
}
