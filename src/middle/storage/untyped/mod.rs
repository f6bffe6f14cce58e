//! Memory that is known only through a `void *`.
//!
//! The JVM cannot make, copy or compare an array without knowing its type. Lowering leaves such a
//! call to a function with no body, and the body is written here, once the whole program is known.

mod functions;
mod promises;

use std::collections::BTreeSet;

use super::Survey;
use crate::ir::{Body, FunctionId, Operation, Program, TypeId};
use crate::middle::lower::{self, Helper, Helpers};

pub fn define(program: &mut Program, helpers: &mut Helpers) {
    let untyped =
        |helpers: &Helpers, operation| helpers.functions.get(&Helper::Untyped(operation)).copied();
    let mut on_bytes: Vec<(FunctionId, Operation)> = Vec::new();
    for operation in [
        Operation::Reallocate,
        Operation::FillMemory,
        Operation::CopyMemory,
        Operation::CompareMemory,
    ] {
        on_bytes.extend(untyped(helpers, operation).map(|function| (function, operation)));
    }
    if !on_bytes.is_empty() {
        let candidates = types_behind_void(program);
        for (function, operation) in on_bytes {
            lower::edit(program, helpers, function, |code| {
                functions::write(code, operation, &candidates)
            });
            // It has built-ins in it, on typed pointers.
            let body = &mut program.functions[function].body;
            if let Body::Tree(tree) = body {
                *body = Body::Written(std::mem::take(tree));
            }
        }
        lower::lower_pending(program, helpers);
    }
    if let Some(allocate) = untyped(helpers, Operation::Allocate) {
        promises::define(program, helpers, allocate);
        lower::lower_pending(program, helpers);
    }
}

/// The types of the elements that a `void *` can point to.
fn types_behind_void(program: &Program) -> Vec<TypeId> {
    let surveys = program.functions.iter().map(|(id, function)| Survey::of(id, function, program));
    surveys.flat_map(|survey| survey.behind_void).collect::<BTreeSet<_>>().into_iter().collect()
}
