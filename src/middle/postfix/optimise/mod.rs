//! The stack side of `-O`. It makes code smaller, and leaves speed to HotSpot, but for the
//! allocations that [`sinking`] saves.
//!
//! [`jumps`] shortens paths, [`peephole`] rewrites short runs of instructions, [`carry`] keeps
//! values on the stack that would be stored and loaded again, and [`tails`] shares the code that
//! two paths end with. Last, the assembler is told that locals may share slots.
//!
//! No pass moves or removes an instruction that may fault, or gives it another line.

mod carry;
mod jumps;
mod peephole;
mod repeats;
mod sinking;
mod tails;

use std::mem::discriminant;

use super::stack::StackEffects;
use super::verify::verify_after;
use crate::base::map_in_parallel;
use crate::base::source::Lines;
use crate::flow::ControlFlow;
use crate::ir::postfix::{Module, Op, PostfixFunction, PostfixInstr, ValueKind};
use crate::ir::{BinaryOp, Constant};

/// Removing a dead store may leave another store dead. Few chains of them are longer than this.
const MOST_ROUNDS: usize = 4;

/// Makes the code smaller. It changes neither the output, nor whether and where a program faults.
pub fn optimise(module: &mut Module) {
    let effects = StackEffects::of(module);
    let defined =
        module.functions.iter_mut().filter(|(_, it)| !it.code.is_empty() && !it.stays_as_written);
    let mut taken: Vec<_> = defined.map(|(id, function)| (id, function.take_body())).collect();
    map_in_parallel(taken.iter_mut().collect(), |(_, it)| optimise_function(it, module, &effects));
    taken.into_iter().for_each(|(id, function)| module.functions[id] = function);
    module.is_optimised = true;
}

/// The same for one function. Of the others, the module need only have the headings.
pub fn optimise_function(function: &mut PostfixFunction, module: &Module, effects: &StackEffects) {
    let verify = |pass: &str, function: &PostfixFunction| {
        if cfg!(debug_assertions) {
            verify_after(pass, function, module, effects);
        }
    };
    verify("translate", function);
    run_passes(Passes { function, verify }, effects, module.lines.as_ref());
}

/// A function being optimised, and the check that follows each pass over it.
struct Passes<'a, Verify> {
    function: &'a mut PostfixFunction,
    verify: Verify,
}

impl<Verify: Fn(&str, &PostfixFunction)> Passes<'_, Verify> {
    fn run<R>(&mut self, name: &str, pass: impl FnOnce(&mut PostfixFunction) -> R) -> R {
        let outcome = pass(self.function);
        (self.verify)(name, self.function);
        outcome
    }
}

fn run_passes(
    mut passes: Passes<impl Fn(&str, &PostfixFunction)>,
    effects: &StackEffects,
    lines: Option<&Lines>,
) {
    passes.run("jumps", jumps::shorten);
    passes.run("sinking", sinking::sink_allocations);
    passes.run("peephole", |it| peephole::rewrite(it, effects));
    let mut has_lost_code = false;
    for _ in 0..MOST_ROUNDS {
        let found_dead_stores = passes.run("carry", |it| carry::keep_on_stack(it, effects));
        passes.run("peephole", |it| peephole::rewrite(it, effects));
        if !found_dead_stores {
            break;
        }
        has_lost_code = true;
    }
    if passes.run("tails", |it| tails::share(it, effects, lines)) || has_lost_code {
        passes.run("jumps", jumps::shorten);
    }
    if passes.run("returns", |it| tails::share_returns(it, effects)) {
        passes.run("jumps", jumps::shorten);
    }
}

/// For each position, whether a pass must not join its instruction to those before it: a basic
/// block starts there, or the code that views hide starts or ends.
fn barriers(function: &PostfixFunction) -> Vec<bool> {
    let mut is_barrier = vec![false; function.code.len() + 1];
    for (is_barrier, pair) in is_barrier[1..].iter_mut().zip(function.code.windows(2)) {
        *is_barrier = !are_shown_alike(pair[0], pair[1]);
    }
    for at in function.jumps() {
        is_barrier[at + 1] = true;
        function.for_each_target(at, |target| is_barrier[target.index()] = true);
    }
    is_barrier
}

/// Views hide the instructions that have no span, so a pass must not mix those with the others.
fn are_shown_alike(one: PostfixInstr, other: PostfixInstr) -> bool {
    one.span.is_none() == other.span.is_none()
}

/// Equality that tells 0.0 from -0.0.
#[inline]
fn are_same(one: Op, other: Op) -> bool {
    match (one, other) {
        _ if discriminant(&one) != discriminant(&other) => false,
        (Op::Push(Constant::Float(a)), Op::Push(Constant::Float(b))) => a.to_bits() == b.to_bits(),
        (Op::Push(Constant::Double(a)), Op::Push(Constant::Double(b))) => {
            a.to_bits() == b.to_bits()
        }
        _ => one == other,
    }
}

/// Whether an instruction pushes one value, and can neither fault nor change anything.
fn is_pure(op: Op) -> bool {
    match op {
        Op::Binary(BinaryOp::Divide | BinaryOp::Remainder, ValueKind::Int | ValueKind::Long) => {
            false
        }
        Op::Push(_) | Op::Null(_) | Op::Load(_) => true,
        Op::Negate(_) | Op::Binary(..) | Op::Convert(..) => true,
        _ => false,
    }
}

/// The instruction that does the same with its two operands exchanged, if there is one.
fn mirrored(op: Op) -> Option<Op> {
    use crate::ir::BinaryOp::{Add, And, Multiply, Or, Xor};
    use crate::ir::Relation::*;
    use crate::ir::postfix::StackTest::Compare;
    match op {
        Op::Binary(Add | Multiply | And | Or | Xor, _) => Some(op),
        Op::If { test: Compare(relation, kind), sense, target } => {
            let relation = match relation {
                Equal | NotEqual => relation,
                Less => Greater,
                LessOrEqual => GreaterOrEqual,
                Greater => Less,
                GreaterOrEqual => LessOrEqual,
            };
            Some(Op::If { test: Compare(relation, kind), sense, target })
        }
        _ => None,
    }
}
