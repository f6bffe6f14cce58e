//! Lets Java code call the program's functions from several threads.
//!
//! `sprintf`, `strtol`, `val` and their kin look pure, but work in variables of the runtime. So a
//! function that uses one is `synchronized`. They have those variables to themselves, as
//! [`Instance`](crate::ir::Instance) says, so a function that only prints or reads needs no lock.

use crate::ir::{Effects, Function, Origin, Program};

pub fn add(program: &mut Program) {
    if !program.runtime.effects.contains(Effects::CONVERTS) {
        return;
    }
    for id in program.functions.keys() {
        let function = &program.functions[id];
        if function.is_users() && program.main != Some(id) && converts(function, program) {
            program.functions[id].is_synchronized = true;
        }
    }
}

fn converts(function: &Function, program: &Program) -> bool {
    function.calls().into_iter().map(|(callee, _)| &program.functions[callee]).any(|callee| {
        callee.effects().contains(Effects::CONVERTS)
            || matches!(callee.origin, Origin::BuiltIn(_)) && converts(callee, program)
    })
}
