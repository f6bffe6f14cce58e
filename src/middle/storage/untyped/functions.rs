//! `memcpy`, `memset`, `memcmp` and `realloc` where only `void *`s are given, as in a generic list.
//!
//! They need the type of the elements, which is then known only at run time. But it must be one of
//! the types that the program converts to or from `void *`, so a function is written that tries each:
//!
//! ```text
//! void *memcpy(void *to, void *from, long size) {
//!     if (are_of_one_class(from, new int)) return memcpy((int *) to, (int *) from, size);
//!     ...
//! }
//! ```

use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{BuiltIn, Operation, Routine, TypeId, Variable};
use crate::middle::lower::Lowering;

pub fn write(code: &mut Lowering, operation: Operation, candidates: &[TypeId]) {
    let parameters: Vec<_> = code.locals.keys().map(|it| code.load(Variable::Local(it))).collect();
    let result = code.function().result;
    let name = match operation {
        Operation::Reallocate => "realloc",
        Operation::FillMemory => "memset",
        Operation::CopyMemory => "memcpy",
        _ => "memcmp",
    };
    let give = |code: &mut Lowering, operation, arguments: &[ExprId], ty| {
        let value = code.tree.built_in(
            BuiltIn { name: name.to_owned(), operation },
            arguments,
            ty,
            code.context.at,
        );
        let value = code.convert(value, result);
        code.stmt(StmtKind::Return(Some(value)))
    };
    // Each attempt has a type for each pointer. `char`s may also take or give the bytes of any type.
    let mut attempts: Vec<[TypeId; 2]> = Vec::new();
    if operation == Operation::CopyMemory && candidates.contains(&TypeId::CHAR) {
        let others = candidates
            .iter()
            .filter(|&&it| it != TypeId::CHAR && !code.program.types.has_pointers(it));
        attempts.extend(others.flat_map(|&other| [[other, TypeId::CHAR], [TypeId::CHAR, other]]));
    }
    attempts.extend(candidates.iter().map(|&element| [element; 2]));
    for elements in attempts {
        let (mut arguments, mut tests) = (parameters.clone(), Vec::new());
        for (argument, element) in arguments.iter_mut().zip(elements) {
            if code.is_void_pointer(code.ty(*argument)) {
                let (pointer, count) = (code.program.types.pointer_to(element), code.number(1));
                let model = code.node(ExprKind::New { count }, pointer);
                tests.push(code.routine(Routine::AreOfOneClass, &[*argument, model]));
                *argument = code.convert(*argument, pointer);
            }
        }
        // The target of a copy may have no type yet, so where they agree the last pointer tells.
        let is_it = match tests[..] {
            [first, second] if elements[0] != elements[1] => {
                code.node(ExprKind::And(first, second), TypeId::BOOL)
            }
            _ => tests[tests.len() - 1],
        };
        let ty = if operation == Operation::Reallocate { code.ty(arguments[0]) } else { result };
        let giving = give(code, operation, &arguments, ty);
        let trying = code.branch(is_it, giving, None);
        code.add(trying);
    }

    // What is left is null, or memory that has never been used and so is all zero.
    let message = code.text(format!("`{name}` of memory whose type is not known"));
    let failure = code.run(Routine::Fail, &[message]);
    let last = match operation {
        Operation::Reallocate => give(code, Operation::Allocate, &parameters[1..], result),
        Operation::FillMemory => {
            let unchanged = code.stmt(StmtKind::Return(Some(parameters[0])));
            code.branch(parameters[1], failure, Some(unchanged))
        }
        _ => failure,
    };
    code.add(last);
    // The parameters are used many times over.
    code.tree.tidy();
}
