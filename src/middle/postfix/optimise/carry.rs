//! Keeps a value on the stack instead of loading it again, and removes dead stores.
//!
//! For each load, look back through its basic block for the last time the value was on top of the
//! stack: a load or a store of the same variable. A copy made there must lie beneath everything
//! that the code in between touches, and be on top again, or just under it, when the load is due:
//!
//! ```text
//! store t   load a   load t   subtract        (t is not read again)
//!           load a   swap     subtract
//! ```
//!
//! The method is that of Philip Koopman, "A Preliminary Exploration of Optimized Stack Code
//! Generation". Loads are taken from left to right, so of two nested pairs of a source and a load,
//! the inner one is joined first.

use std::cmp::Reverse;

use cranelift_entity::EntityRef;

use super::{barriers, mirrored};
use crate::flow::{FlowGraph, Liveness};
use crate::ir::postfix::{Op, PostfixFunction, PostfixInstr, ValueType};
use crate::ir::{Constant, LocalId, Variable};
use crate::middle::postfix::stack::{StackEffects, StackId, Stacks};

/// How many instructions back the search goes.
const REACH: usize = 48;

/// A height of the stack or a change in it, in values and in slots.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Height {
    values: i32,
    slots: i32,
}

impl Height {
    fn of(stack: StackId, stacks: &Stacks) -> Height {
        Height { values: stacks.values(stack) as i32, slots: stacks.slots(stack) as i32 }
    }

    fn plus(self, other: Height) -> Height {
        Height { values: self.values + other.values, slots: self.slots + other.slots }
    }

    fn minus(self, other: Height) -> Height {
        Height { values: self.values - other.values, slots: self.slots - other.slots }
    }
}

/// An instruction of the block being written.
#[derive(Clone, Copy)]
struct Measured {
    instr: PostfixInstr,
    pops: Height,
    pushes: Height,
    /// The type that a store takes from the stack, or a load puts there.
    moves: ValueType,
}

/// How a copy gets from an earlier instruction to a load.
struct CopyPath {
    source: usize,
    /// What the copy is put beneath, apart from the original.
    under: Height,
    /// What lies over the copy when it is needed.
    covered_by: Height,
}

/// Tells whether some store turned out to be dead, and is now a `Pop`.
pub fn keep_on_stack(function: &mut PostfixFunction, effects: &StackEffects) -> bool {
    let mut is_last_use = vec![false; function.code.len()];
    let graph = FlowGraph::of(function);
    Liveness::of(function, &graph, function.locals.len(), 0).walk(function, &graph, |at, live| {
        let op = function.code[at].op;
        let local = op.local_read().or(op.local_stored());
        is_last_use[at] = local.is_some_and(|local| !live.is_live(local.index()));
    });
    let stacks = Stacks::of(function, &graph, effects);
    let is_barrier = barriers(function);
    let old = function.code.clone();

    let mut block = Carrier { steps: Vec::with_capacity(REACH), cheap: most_used_locals(function) };
    let mut found_dead_stores = false;
    function.rewrite(|function, at, instr| {
        if let Some(mut step) = Measured::of(instr, at, &stacks, function, effects) {
            match instr.op {
                Op::Increment(..) if is_last_use[at] => found_dead_stores = true,
                Op::Store(_) if is_last_use[at] => {
                    (step.instr.op, found_dead_stores) = (Op::Pop, true);
                    block.steps.push(step);
                }
                Op::Load(_) | Op::Push(Constant::Int(..-1 | 6..) | Constant::Long(..0 | 2..)) => {
                    block.load(
                        step,
                        is_last_use[at],
                        (!is_barrier[at + 1]).then(|| &old[at + 1].op),
                    );
                }
                _ => block.steps.push(step),
            }
        }
        if is_barrier[at + 1] || at + 1 == old.len() {
            function.code.extend(block.steps.drain(..).map(|step| step.instr));
        }
    });
    found_dead_stores
}

impl Measured {
    /// Dead code has none.
    #[inline]
    fn of(
        instr: PostfixInstr,
        at: usize,
        stacks: &Stacks,
        function: &PostfixFunction,
        effects: &StackEffects,
    ) -> Option<Measured> {
        let before = stacks.before(at)?;
        let rest = stacks.below(before, effects.effect(instr.op, function).pops);
        let after = if instr.op.falls_through() { stacks.before(at + 1)? } else { rest };
        let [pops, pushes] =
            [before, after].map(|it| Height::of(it, stacks).minus(Height::of(rest, stacks)));
        let moves = stacks.peek(if let Op::Store(_) = instr.op { before } else { after }, 0);
        Some(Measured { instr, pops, pushes, moves })
    }
}

/// The four that are likely to get the slots whose loads take one byte.
fn most_used_locals(function: &PostfixFunction) -> Vec<LocalId> {
    let mut accesses = vec![0_u32; function.locals.len()];
    for instr in &function.code {
        if let Op::Load(Variable::Local(local)) | Op::Store(Variable::Local(local)) = instr.op {
            accesses[local.index()] += 1;
        }
    }
    let mut locals: Vec<LocalId> = function.locals.keys().collect();
    locals.sort_by_key(|local| Reverse(accesses[local.index()]));
    locals.truncate(4);
    locals
}

struct Carrier {
    steps: Vec<Measured>,
    /// Carrying these saves nothing, and would get in the way of carrying others.
    cheap: Vec<LocalId>,
}

impl Carrier {
    /// Adds a load or a constant, or has a copy carried to it if that is shorter.
    fn load(&mut self, load: Measured, is_last_use: bool, next: Option<&Op>) {
        let Some(CopyPath { source, under, covered_by }) = self.route_to(load) else {
            return self.steps.push(load);
        };
        let (value, earlier) = (load.pushes, self.steps[source]);
        let is_store = matches!(earlier.instr.op, Op::Store(_));
        let replaces_store =
            is_store && is_last_use && (under.slots == 0 || under.slots + value.slots == 2);
        let needs_swap = covered_by.values > 0;
        let is_global = matches!(load.instr.op, Op::Load(Variable::Global(_)));
        let next_commutes = next.is_some_and(|&op| mirrored(op).is_some());
        if needs_swap && !(next_commutes || replaces_store || is_global) {
            return self.steps.push(load);
        }

        let is_cheap = load.instr.op.local_read().is_some_and(|local| self.cheap.contains(&local));
        if is_cheap && !replaces_store && source + 1 < self.steps.len() {
            return self.steps.push(load);
        }

        let both = under.plus(value);
        let step = |like: Measured, op, pops, pushes| Measured {
            instr: PostfixInstr { op, ..like.instr },
            pops,
            pushes,
            ..like
        };
        if !replaces_store {
            let dup = Op::Dup { count: 1, under: under.values as u8 };
            self.steps.insert(
                source + usize::from(!is_store),
                step(earlier, dup, both, both.plus(value)),
            );
        } else if under.values == 0 {
            self.steps.remove(source);
        } else {
            self.steps[source] = step(earlier, Op::Swap, both, both);
        }
        if needs_swap {
            let both = covered_by.plus(value);
            self.steps.push(step(load, Op::Swap, both, both));
        }
    }

    /// Heights are measured from the stack as it is now, just before the load.
    fn route_to(&self, load: Measured) -> Option<CopyPath> {
        let variable = if let Op::Load(variable) = load.instr.op { Some(variable) } else { None };
        let (mut height, mut lowest) = (Height::default(), Height::default());
        let has_value = |step: &Measured| match (&step.instr.op, &load.instr.op) {
            (Op::Load(one) | Op::Store(one), Op::Load(other)) => one == other,
            (Op::Push(one), Op::Push(other)) => one == other,
            _ => false,
        };
        let distance = self.steps.iter().rev().take(REACH).position(has_value)?;
        let source = self.steps.len() - 1 - distance;
        for step in self.steps[source + 1..].iter().rev() {
            let changes_it = match (step.instr.op, variable) {
                (Op::Increment(local, _), Some(variable)) => variable == Variable::Local(local),
                (Op::Call(_), Some(Variable::Global(_))) => true,
                _ => false,
            };
            let base = height.minus(step.pushes);
            (height, lowest) = (base.plus(step.pops), lowest.min(base));
            // `swap` exchanges two narrow values, and nothing reaches deeper.
            if changes_it || (lowest.values < 0 && load.pushes.slots - lowest.slots > 2) {
                return None;
            }
        }
        // A load leaves its own value on top, and `under` must not count that one.
        let (earlier, above) = (&self.steps[source], height.minus(lowest));
        let is_store = matches!(earlier.instr.op, Op::Store(_));
        let under = if is_store || above.values == 0 { above } else { above.minus(load.pushes) };
        let is_possible = under.slots <= 2 && earlier.moves == load.moves;
        is_possible.then_some(CopyPath {
            source,
            under,
            covered_by: Height::default().minus(lowest),
        })
    }
}
