//! The stages, in order. The library, the command line and the views all go through here.
//!
//! ```text
//! source ─ program ─ lowering ─ (quadruples ─ -O ─ scheduling) ─ frames ─ postfix ─ -O ─ classes
//! ```

use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::ir::Program;
use crate::ir::postfix::Module;
use crate::jvm::{self, ClassFile};
use crate::middle::tac::{self, Jumps, Pass, Scheduling};
use crate::middle::{lower, postfix};
use crate::options::{Options, Route};
use crate::reading;

/// All the stages. There are classes unless there are errors.
pub(crate) fn classes(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Vec<ClassFile>> {
    let program = reading::runnable_program(source, options, problems)?;
    Some(jvm::assemble(module(program, source, options), &options.assembler()))
}

/// Three-address code for the user's functions, optimised if the options say so.
pub(crate) fn quadruples(program: &mut Program, jumps: Jumps, options: &Options) {
    lower::lower(program);
    tac::generate(program, jumps);
    if options.optimise {
        tac::optimise(program, options.passes);
    }
}

/// From a checked program to postfix code, by the options' route.
pub(crate) fn module(mut program: Program, source: &Source, options: &Options) -> Module {
    lower::lower(&mut program);
    let scheduling = match options.route_of(&program) {
        Route::Postfix => None,
        Route::Tac => Some(Scheduling::Stack),
        Route::TacNaive => Some(Scheduling::Naive),
    };
    // What follows puts other names in the place of some arrays'.
    lower::array_names::record(&mut program, &source.lines);
    lower::parallel_arrays::lower(&mut program);
    match scheduling {
        Some(it) if options.optimise => tac::optimised_round_trip(&mut program, options.passes, it),
        Some(it) => tac::round_trip(&mut program, it),
        None => {}
    }
    let mut module = postfix_code(program, source);
    if options.optimise && options.passes.is_none_or(|passes| passes.has(Pass::Stack)) {
        postfix::optimise::optimise(&mut module);
    }
    module
}

/// Postfix code for a program that has been through quadruples already.
pub(crate) fn translate(mut program: Program, source: &Source) -> Module {
    lower::array_names::record(&mut program, &source.lines);
    postfix_code(program, source)
}

/// From trees to postfix code. The routines that were brought in last may still be as written.
fn postfix_code(mut program: Program, source: &Source) -> Module {
    lower::lower(&mut program);
    lower::frames::lower(&mut program);
    postfix::add_general_copies(&mut program);
    for function in lower::callers::lower(&mut program) {
        program.functions[function].is_synchronized = true;
    }
    crate::front::runtime::name_files(&mut program, source);
    lower::lower(&mut program);
    postfix::translate(program, source)
}
