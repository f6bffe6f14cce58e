//! The optimisations of `-O` on quadruples: the order of the passes, each of which has a file.
//!
//! None of them changes a program's output, nor whether and where it faults. An instruction that
//! may fault is never removed unless an equal one has succeeded, and never moves past another.

mod coalesce;
mod constants;
mod dead_code;
mod dead_stores;
mod edits;
mod fold;
mod globals;
mod history;
mod induction;
mod inline;
mod invariants;
mod inversion;
mod jumps;
mod loop_body;
mod offsets;
mod passes;
mod redundancy;
mod rotation;
mod squares;
mod tail_recursion;
pub mod values;

use edits::{Action, Edits};
pub use history::History;
#[cfg(feature = "inspect")]
pub use history::{Change, ChangeKind};
pub use passes::{Machine, Pass, Passes};

use super::Shared;
use super::aliases::Aliases;
use super::analyses::{Analyses, Cache};
use super::verify::verify_after;
use crate::ir::quad::Quad;
use crate::ir::{Body, Function, FunctionId, Program};

/// What the passes are to do, and what they know of the whole program.
pub struct Plan {
    passes: Passes,
    machine: Machine,
    aliases: Aliases,
    small_functions: inline::Templates,
    powers: Vec<FunctionId>,
    overflow: Option<tail_recursion::Overflow>,
    /// Without a `main`, Java code is the caller, and may look at memory after a fault.
    fault_ends_program: bool,
}

impl Plan {
    /// The user's functions must be quadruples.
    pub fn of(program: &mut Program, passes: Option<Passes>, machine: Machine) -> Plan {
        let passes = passes.unwrap_or(Passes::usual(machine));
        let wants_overflow = passes.has(Pass::TailRecursion);
        let overflow = wants_overflow.then(|| tail_recursion::Overflow::of(program)).flatten();
        let small_functions = passes.has(Pass::Inline).then(|| inline::templates(program));
        Plan {
            passes,
            machine,
            aliases: Aliases::of(program),
            small_functions: small_functions.unwrap_or_default(),
            powers: squares::powers(program),
            overflow,
            fault_ends_program: program.main.is_some(),
        }
    }
}

/// One function on its way through the passes.
pub(super) struct Optimiser<'a> {
    id: FunctionId,
    function: &'a mut Function,
    shared: Shared<'a>,
    plan: &'a Plan,
    history: Option<&'a mut History>,
    cache: Cache,
}

/// How often a group of passes may run again because it has changed something.
const MOST_ROUNDS: usize = 3;

impl<'a> Optimiser<'a> {
    pub fn new(
        id: FunctionId,
        function: &'a mut Function,
        shared: Shared<'a>,
        plan: &'a Plan,
    ) -> Optimiser<'a> {
        Optimiser { id, function, shared, plan, history: None, cache: Cache::default() }
    }

    #[cfg(feature = "inspect")]
    pub fn recording(self, history: &'a mut History) -> Optimiser<'a> {
        Optimiser { history: Some(history), ..self }
    }

    pub fn optimise(mut self) {
        let Body::Quads(code) = &self.function.body else { return };
        self.history.iter_mut().for_each(|history| history.original.clone_from(code));
        self.run(Pass::Coalesce, coalesce::temporaries);
        self.simplify_jumps();
        let powers = &self.plan.powers;
        if !powers.is_empty() {
            self.run(Pass::Algebra, |it, edits| squares::multiply(powers, it, edits));
        }
        self.remove_calls();
        self.run(Pass::Offsets, offsets::gather_constants);
        self.run(Pass::Globals, globals::keep_in_locals);
        if self.plan.machine == Machine::Quadruples {
            // What is shared before a test is copied, is shared by both copies.
            self.simplify();
            self.run(Pass::Offsets, offsets::gather_constants);
        }
        self.invert_loops();
        if self.run(Pass::Rotation, rotation::copy_first_tests) {
            self.simplify_jumps();
        }
        self.simplify();
        self.repeat(|this| this.improve(Pass::Available, redundancy::remove));
        self.repeat(|this| {
            this.improve(Pass::Licm, invariants::hoist)
                | this.improve(Pass::Strength, induction::reduce)
        });
        self.improve(Pass::DeadStores, dead_stores::remove);
        self.improve(Pass::Rotation, rotation::copy_last_tests);
    }

    fn remove_calls(&mut self) {
        let id = self.id;
        let is_a_loop =
            self.run(Pass::TailRecursion, |it, edits| tail_recursion::replace(id, it, edits));
        let mut itself = (!is_a_loop).then_some(id);
        self.repeat(|this| {
            let has_inlined =
                this.run(Pass::Inline, |it, edits| inline::expand(itself.take(), it, edits));
            if has_inlined {
                this.run(Pass::Coalesce, coalesce::temporaries);
                this.simplify_jumps();
            }
            has_inlined
        });
    }

    /// The passes that make use of what any other has done.
    fn simplify(&mut self) {
        self.repeat(|this| {
            if this.run(Pass::Constants, constants::propagate) {
                this.simplify_jumps();
            }
            let is_changed = this.edit(Pass::Cse, values::number);
            let is_shorter = this.run(Pass::DeadCode, dead_code::remove);
            let has_fewer_copies = this.run(Pass::Coalesce, coalesce::variables);
            this.simplify_jumps() | is_changed | is_shorter | has_fewer_copies
        });
    }

    /// Runs a pass and tidies up after it. Says whether it changed anything.
    fn improve(&mut self, pass: Pass, find: fn(&Analyses, &mut Edits)) -> bool {
        let is_changed = self.run(pass, find);
        if is_changed {
            self.simplify();
        }
        is_changed
    }

    /// Further rounds find little, so they are not worth their time on the way to the JVM.
    fn repeat(&mut self, mut round: impl FnMut(&mut Self) -> bool) {
        let rounds = if self.plan.machine == Machine::Stack { 1 } else { MOST_ROUNDS };
        _ = (0..rounds).all(|_| round(self));
    }

    fn run(&mut self, pass: Pass, find: impl FnOnce(&Analyses, &mut Edits)) -> bool {
        self.plan.passes.has(pass) && self.edit(pass, find)
    }

    /// Makes the edits that `find` asks for, and says whether there were any.
    fn edit(&mut self, pass: Pass, find: impl FnOnce(&Analyses, &mut Edits)) -> bool {
        let mut edits = Edits::new(self.plan, pass, self.function.locals.len());
        find(&self.analyses(), &mut edits);
        if edits.list.is_empty() {
            return false;
        }
        let code = code_of(self.function);
        self.history.iter_mut().for_each(|history| history.add_edits(code, &edits.list));
        let keeps_flow = edits.temporaries.is_empty()
            && edits.list.iter().all(|edit| match (&edit.action, code.get(edit.at)) {
                (Action::Replace(new), Some(Quad { instr: old, .. })) => {
                    new.result() == old.result()
                        && new.targets().eq(old.targets())
                        && new.falls_through() == old.falls_through()
                }
                _ => false,
            });
        edits::apply(code, &edits.list);
        edits.temporaries.into_iter().for_each(|symbol| _ = self.function.locals.push(symbol));
        if keeps_flow {
            self.cache.forget_operands();
        } else {
            self.cache = Cache::default();
        }
        self.verify(pass);
        true
    }

    fn analyses(&self) -> Analyses<'_> {
        Analyses::new(self.function, self.shared, &self.plan.aliases, &self.cache)
    }

    fn verify(&self, pass: Pass) {
        verify_after(pass.name(), self.function, self.shared);
    }
}

fn code_of(function: &mut Function) -> &mut Vec<Quad> {
    let Body::Quads(code) = &mut function.body else { unreachable!("only quadruples get here") };
    code
}
