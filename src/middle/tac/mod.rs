//! Three-address code: generating it, optimising it, and scheduling it onto the stack.

mod aliases;
mod analyses;
mod available;
mod census;
pub mod dag;
mod faults;
mod generate;
mod live;
mod optimise;
mod schedule;
mod verify;

use cranelift_entity::{PrimaryMap, SecondaryMap};
pub use generate::Jumps;
pub use live::set_live;
use optimise::{Machine, Optimiser, Plan};
pub use optimise::{Pass, Passes};
pub use schedule::Scheduling;
use verify::verify_after;
#[cfg(feature = "inspect")]
pub use {
    aliases::{Aliases, Regions},
    analyses::{Analyses, Cache},
    available::Expressions,
    optimise::{Change, ChangeKind, History, values::numbers},
};

use crate::base::map_in_parallel;
use crate::ir::quad::Operand;
use crate::ir::{
    Body, Captured, CapturedId, Function, FunctionId, Global, GlobalId, LocalId, Program, Symbol,
    TypeId, Types, Variable,
};
use crate::middle::backpatch::Log;

/// Turns the user's functions into quadruples, where they are not already.
pub fn generate(program: &mut Program, jumps: Jumps) {
    rewrite(program, takes_the_route, |_, function, shared| generate_one(function, shared, jumps));
}

/// The same for the functions that were written for the user's, which a full listing has too.
pub fn generate_helpers(program: &mut Program, jumps: Jumps) {
    rewrite(
        program,
        |_, it, _| it.is_helper(),
        |_, function, shared| generate_one(function, shared, jumps),
    );
}

/// [`generate()`] for a view, with a log of the backpatching in each function, which starts as
/// `empty`. The code is not verified, since a view may have written the tree as a slide does.
pub fn generate_with_logs(
    program: &mut Program,
    jumps: Jumps,
    empty: &Log,
) -> SecondaryMap<FunctionId, Log> {
    rewrite(program, takes_the_route, |_, function, shared| {
        generate::generate(function, shared, jumps, Some(empty.clone())).unwrap_or_default()
    })
}

fn generate_one(function: &mut Function, shared: Shared, jumps: Jumps) {
    generate::generate(function, shared, jumps, None);
    verify_after("generate", function, shared);
}

/// Applies `-O`, or only some of its passes, to every body that is quadruples.
pub fn optimise(program: &mut Program, passes: Option<Passes>) {
    let plan = Plan::of(program, passes, Machine::Quadruples);
    rewrite(program, takes_the_route, |id, it, shared| {
        Optimiser::new(id, it, shared, &plan).optimise()
    });
}

/// [`optimise()`], with what each pass did to each function.
#[cfg(feature = "inspect")]
pub fn optimise_with_histories(
    program: &mut Program,
    passes: Option<Passes>,
) -> SecondaryMap<FunctionId, History> {
    let plan = Plan::of(program, passes, Machine::Quadruples);
    rewrite(program, takes_the_route, |id, function, shared| {
        let mut history = History::default();
        Optimiser::new(id, function, shared, &plan).recording(&mut history).optimise();
        history
    })
}

/// The way from a tree through quadruples, and back to a tree that is ready for postfix code.
pub struct RoundTrip {
    scheduling: Scheduling,
    optimiser: Option<Plan>,
}

impl RoundTrip {
    pub fn new(program: &mut Program, scheduling: Scheduling) -> RoundTrip {
        generate::add_temporary_types(&mut program.types);
        RoundTrip { scheduling, optimiser: None }
    }

    /// `-O` has to see what every function does, so all of them become quadruples now.
    pub fn optimising(
        program: &mut Program,
        scheduling: Scheduling,
        passes: Option<Passes>,
    ) -> RoundTrip {
        generate(program, Jumps::Backpatch);
        // Whoever names the passes gets the very code that the listings show.
        let is_tuned = scheduling == Scheduling::Stack && passes.is_none();
        let machine = if is_tuned { Machine::Stack } else { Machine::Quadruples };
        RoundTrip { scheduling, optimiser: Some(Plan::of(program, passes, machine)) }
    }

    pub fn take(&self, id: FunctionId, function: &mut Function, program: &Program) {
        if !takes_the_route(id, function, program) {
            return;
        }
        let shared = Shared::of(program);
        generate_one(function, shared, Jumps::Backpatch);
        if let Some(plan) = &self.optimiser {
            Optimiser::new(id, function, shared, plan).optimise();
        }
        schedule::schedule(function, shared, self.scheduling);
    }
}

/// A copy of a function of three-address text, with a tree for its body.
pub fn as_tree(function: &Function, program: &Program) -> Function {
    let mut copy = function.clone();
    schedule::schedule(&mut copy, Shared::of(program), Scheduling::Stack);
    copy
}

/// What is the same for every function of a program.
#[derive(Clone, Copy)]
struct Shared<'a> {
    types: &'a Types,
    globals: &'a PrimaryMap<GlobalId, Global>,
    captured: &'a PrimaryMap<CapturedId, Captured>,
    /// Only their parameters and results may be relied on, since other threads have their bodies.
    functions: &'a PrimaryMap<FunctionId, Function>,
}

impl Shared<'_> {
    fn of(program: &Program) -> Shared<'_> {
        let Program { types, globals, captured, functions, .. } = program;
        Shared { types, globals, captured, functions }
    }

    #[inline]
    fn type_of(self, locals: &PrimaryMap<LocalId, Symbol>, operand: Operand) -> TypeId {
        match operand {
            Operand::Variable(Variable::Local(local)) => locals[local].ty,
            Operand::Variable(Variable::Global(global)) => self.globals[global].symbol.ty,
            Operand::Variable(Variable::Captured(captured)) => self.captured[captured].symbol.ty,
            Operand::Constant(_, ty) => ty,
        }
    }
}

/// The runtime and the functions that lowering writes always take the postfix route.
fn takes_the_route(id: FunctionId, function: &Function, program: &Program) -> bool {
    function.is_users()
        || Some(id) == program.initializer
        || matches!(function.body, Body::Quads(_))
}

/// Runs a pass on each function that `takes_part`, and gives what it has to say of each.
fn rewrite<R: Clone + Default + Send>(
    program: &mut Program,
    takes_part: fn(FunctionId, &Function, &Program) -> bool,
    pass: impl Fn(FunctionId, &mut Function, Shared) -> R + Sync,
) -> SecondaryMap<FunctionId, R> {
    generate::add_temporary_types(&mut program.types);
    let ids: Vec<_> = program
        .functions
        .iter()
        .filter(|&(id, it)| takes_part(id, it, program))
        .map(|(id, _)| id)
        .collect();
    let mut taken: Vec<_> = ids.into_iter().map(|id| (id, program.functions[id].take())).collect();
    let shared = Shared::of(program);
    let results =
        map_in_parallel(taken.iter_mut().collect(), |(id, it)| (*id, pass(*id, it, shared)));
    taken.into_iter().for_each(|(id, function)| program.functions[id] = function);
    results.into_iter().collect()
}
