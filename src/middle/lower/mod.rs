//! Lowering: from the program as it was written to the few constructs that the routes know.
//!
//! A *pass* replaces one kind of construct, and has a file of its own. It edits the tree in place,
//! and may use a node twice; when all passes are done, the tree is tidied. No pass can fail, since
//! the checker has found every error.
//!
//! A built-in that needs more than a little arithmetic stays one call: see [`outlining`].

mod aggregate_updates;
mod argument_lists;
mod array_names;
mod bit_fields;
mod bounds;
mod bytes;
mod cases;
mod declarations;
mod destinations;
mod expansion;
mod far_jumps;
mod files;
mod flexible_arrays;
mod function_values;
mod helpers;
mod java;
mod library;
mod literals;
mod locks;
mod loops;
mod memory;
mod narrowing;
mod numbers;
mod outlining;
mod pascal_files;
mod pascal_io;
mod printf;
mod results;
mod scanf;
mod sets;
mod slide_io;
mod sorting;
pub mod startup;
mod streams;
mod strings;
mod unions;
mod value_checks;
mod wide_subscripts;
mod with;
mod writing;

use std::mem::{replace, take};

use cranelift_entity::EntityRef;
pub use helpers::{Helper, Helpers};
pub use writing::Lowering;

use crate::base::source::Span;
use crate::ir::{Body, FunctionId, Program};

/// In the order in which they run on each function.
const PASSES: &[fn(&mut Lowering)] = &[
    // These come first, so that they check only the subscripts that somebody wrote.
    wide_subscripts::lower,
    bounds::lower,
    value_checks::lower,
    aggregate_updates::lower,
    far_jumps::lower,
    with::lower,
    declarations::lower,
    // It must see each store and each call as it was written.
    unions::lower,
    bit_fields::lower,
    argument_lists::lower,
    loops::lower,
    function_values::lower,
    flexible_arrays::lower,
    sets::lower,
    numbers::lower,
    strings::lower,
    destinations::lower,
    pascal_files::lower,
    library::lower,
    memory::lower,
    sorting::lower,
    // The passes after this one choose their code by the width of a value.
    narrowing::lower,
    cases::lower,
    slide_io::lower,
    java::lower,
    pascal_io::lower,
    printf::lower,
    scanf::lower,
    streams::lower,
    files::lower,
    results::lower,
    // Many a literal has by now been printed in some other way, and needs no array.
    literals::lower,
];

/// Lowers the program as the front end has left it, and gives the functions that were written for it.
pub fn lower(program: &mut Program) -> Helpers {
    let mut helpers = Helpers::default();
    lower_pending(program, &mut helpers);
    locks::add(program);
    helpers
}

/// A pass writes functions and brings in routines of the runtime, which join the end of the queue.
pub fn lower_pending(program: &mut Program, helpers: &mut Helpers) {
    let mut next = 0;
    while next < program.functions.len() {
        let id = FunctionId::new(next);
        if let Body::Written(_) = program.functions[id].body {
            edit(program, helpers, id, |code| PASSES.iter().for_each(|pass| pass(code)));
        }
        next += 1;
    }
}

/// Lets `passes` work on a function whose body is a tree.
pub fn edit(
    program: &mut Program,
    helpers: &mut Helpers,
    id: FunctionId,
    passes: impl FnOnce(&mut Lowering),
) {
    let function = &mut program.functions[id];
    let (Body::Written(tree) | Body::Tree(tree)) = replace(&mut function.body, Body::Missing)
    else {
        unreachable!("only trees are lowered")
    };
    // Calls of a routine need its parameters, and it may be the very one that is being lowered.
    let locals = match function.is_users() {
        true => take(&mut function.locals),
        false => function.locals.clone(),
    };
    let mut lowering = Lowering::at(program, helpers, Span::NONE);
    (lowering.tree, lowering.locals, lowering.context.function) = (tree, locals, Some(id));
    passes(&mut lowering);
    let (tree, locals) = lowering.into_parts();
    let function = &mut program.functions[id];
    (function.body, function.locals) = (Body::Tree(tree), locals);
}
