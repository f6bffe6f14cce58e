//! Lowering: from the program as it was written to the few constructs that the routes know.
//!
//! A *pass* replaces one kind of construct, and has a file of its own. It edits the tree in place,
//! and may use a node twice; when all passes are done, the tree is tidied. No pass can fail, since
//! the checker has found every error.
//!
//! A construct keeps its form for as long as the next stage can express it. Quadruples can name
//! the variables of an outer procedure, so [`frames`] waits until just before postfix code.

mod aggregate_updates;
mod argument_lists;
pub mod array_names;
mod bit_fields;
mod bounds;
mod bytes;
pub mod callers;
mod cases;
mod declarations;
mod expansion;
mod far_jumps;
mod files;
mod flexible_arrays;
pub mod frames;
mod function_values;
mod library;
mod literals;
mod loops;
mod memory;
mod narrowing;
mod numbers;
pub mod parallel_arrays;
mod pascal_files;
mod pascal_io;
mod past_the_end;
mod printf;
mod results;
mod scanf;
mod sets;
mod showing;
mod slide_io;
mod sorting;
mod startup;
mod streams;
mod strings;
mod through_void;
mod unions;
mod untyped_memory;
mod value_checks;
mod wide_subscripts;
mod with;
mod writing;

use std::mem::{replace, take};

use cranelift_entity::EntityRef;
use writing::Lowering;

use crate::base::source::Span;
use crate::ir::{Body, FunctionId, Program};

/// In the order in which they run on each function.
const PASSES: &[fn(&mut Lowering)] = &[
    // These come first, so that they check only the subscripts that somebody wrote.
    wide_subscripts::lower,
    bounds::lower,
    value_checks::lower,
    aggregate_updates::lower,
    showing::lower,
    far_jumps::lower,
    past_the_end::lower,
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
    pascal_files::lower,
    library::lower,
    memory::lower,
    sorting::lower,
    // The passes after this one choose their code by the width of a value.
    narrowing::lower,
    cases::lower,
    slide_io::lower,
    pascal_io::lower,
    printf::lower,
    scanf::lower,
    streams::lower,
    files::lower,
    results::lower,
    // Many a literal has by now been printed in some other way, and needs no array.
    literals::lower,
];

/// Lowers whatever is still as written, and adds the code around the program if it has none yet.
pub fn lower(program: &mut Program) {
    lower_functions(program);
    if program.entry.is_none() {
        untyped_memory::lower(program);
        startup::add(program);
        lower_functions(program);
    }
}

/// A pass brings in routines of the runtime, which join the end of the queue.
fn lower_functions(program: &mut Program) {
    let mut next = 0;
    while next < program.functions.len() {
        let id = FunctionId::new(next);
        if let Body::Written(_) = program.functions[id].body {
            edit(program, id, |lowering| PASSES.iter().for_each(|pass| pass(lowering)));
        }
        next += 1;
    }
}

/// Lets `passes` work on a function whose body is a tree.
fn edit(program: &mut Program, id: FunctionId, passes: impl FnOnce(&mut Lowering)) {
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
    let mut lowering = Lowering::at(program, Span::NONE);
    (lowering.tree, lowering.locals, lowering.context.function) = (tree, locals, Some(id));
    passes(&mut lowering);
    let (tree, locals) = lowering.into_parts();
    let function = &mut program.functions[id];
    (function.body, function.locals) = (Body::Tree(tree), locals);
}
