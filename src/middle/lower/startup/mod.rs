//! The code around a program: what `java Main` runs before and after the user's own.

mod arguments;
mod faults;
mod hooks;
mod results;
mod settings;
mod variables;

pub use faults::Risks;
#[cfg(feature = "inspect")]
pub use variables::assigned;

use super::{Helpers, Lowering, lower_pending};
use crate::base::diagnostic::closest;
use crate::base::source::{Source, Span};
use crate::ir::tree::ExprId;
use crate::ir::{Effects, Origin, Program, Results, Routine, TypeId, Variable};

/// Completes a lowered program, whose functions have these `risks`. It gets its entry, its handler
/// of faults, the runtime's hooks, and for a fragment an epilogue.
pub fn add(program: &mut Program, helpers: &mut Helpers, risks: &[Risks], source: &Source) {
    add_epilogue(program, helpers);
    let mut code = new_function(program, helpers);
    let arguments = code.parameter("arguments", TypeId::OBJECT);
    if code.program.main.is_some() {
        run_main(&mut code, arguments);
        prepare(&mut code, arguments, risks);
    } else {
        complain_of_no_main(&mut code);
    }
    let entry = code.finish("run", 1);
    program.entry = Some(entry);
    program.functions[entry].on_throw = faults::handler(new_function(program, helpers), risks);
    hooks::define(program, helpers, source);
    lower_pending(program, helpers);
}

/// Has a fragment print its results when it ends.
pub fn add_epilogue(program: &mut Program, helpers: &mut Helpers) {
    // This has to be settled before any printing of ours is added.
    program.has_output.get_or_insert(program.runtime.effects.contains(Effects::PRINTS));
    let Some(fragment) = program.main.filter(|_| program.fragment().is_some()) else { return };
    let printed = printed_variables(program);
    results::add_epilogue(new_function(program, helpers), fragment, &printed);
}

/// What a lowered fragment prints when it ends.
pub fn printed_variables(program: &Program) -> Vec<Variable> {
    match &program.results {
        Results::Assigned if program.has_output == Some(false) => variables::assigned(program),
        Results::Listed(variables) => variables.clone(),
        _ => Vec::new(),
    }
}

fn new_function<'p>(program: &'p mut Program, helpers: &'p mut Helpers) -> Lowering<'p> {
    let mut code = Lowering::at(program, helpers, Span::NONE);
    code.context.origin = Origin::Support;
    code
}

fn run_main(code: &mut Lowering, arguments: ExprId) {
    let main = code.program.main.expect("the caller has looked");
    let given = if code.program.fragment().is_some() {
        settings::read(code, main, arguments, &variables::settable(code.program))
    } else {
        arguments::of_main(code, main, arguments)
    };
    let result = code.call(main, &given);
    end_with(code, result);
}

/// Sets up those parts of the runtime that the program has.
fn prepare(code: &mut Lowering, arguments: ExprId, risks: &[Risks]) {
    let effects = code.program.runtime.effects;
    let steps = [
        (effects.contains(Effects::PRINTS), Routine::StartOutput, None),
        (effects.contains(Effects::READS_CLOCK), Routine::StartClock, None),
        (effects.contains(Effects::READS_ARGUMENTS), Routine::KeepArguments, Some(arguments)),
        (faults::allocates(risks), Routine::KeepSpareMemory, None),
    ];
    for (_, routine, argument) in steps.into_iter().filter(|&(is_needed, ..)| is_needed) {
        let step = code.run(routine, argument.as_slice());
        code.context.at_entry.push(step);
    }
}

/// What main gives is a value to print, or else the exit status.
fn end_with(code: &mut Lowering, result: ExprId) {
    let is_value = code.program.results == Results::Value;
    let status = if code.program.types.is_integer(code.ty(result)) && !is_value {
        result
    } else {
        let statement = if is_value && code.program.has_output == Some(false) {
            results::print_result(code, result)
        } else {
            code.statement(result)
        };
        code.add(statement);
        code.number(0)
    };
    let end = code.run(Routine::EndMain, &[status]);
    code.add(end);
}

/// What to tell the user of a program that has no `main`.
pub fn help_without_main(program: &Program) -> String {
    let functions = program.functions.values().filter(|function| function.is_users());
    let names: Vec<&str> = functions.map(|function| function.name.as_str()).collect();
    let in_other_case = names.iter().copied().find(|name| name.eq_ignore_ascii_case("main"));
    match in_other_case.or_else(|| closest("main", names.iter().copied())) {
        Some("main") => "its `main` cannot be run; see the warning about it".to_owned(),
        Some(near_miss) => format!("did you mean `{near_miss}` to be `main`?"),
        None => "its functions are public static methods, for Java code to call".to_owned(),
    }
}

fn complain_of_no_main(code: &mut Lowering) {
    let help = help_without_main(code.program);
    let message = code.text(format!("error: this program has no `main` function\nhelp: {help}"));
    let arguments = [code.routine(Routine::TextDecoded, &[message]), code.number(1)];
    let complaint = code.run(Routine::Complain, &arguments);
    code.add(complaint);
}
