//! The types on the stack before each instruction, and which instructions control can reach.
//!
//! A stack is a linked list that shares its tail with the stacks it grew from, so that keeping one
//! for every instruction costs at most a node for each push, however deep the stack is.

mod effects;

use std::convert::Infallible;

pub use effects::{Pushes, StackEffect, StackEffects};

use crate::flow::FlowGraph;
use crate::ir::postfix::{Op, PostfixFunction, ValueType};
use crate::ir::{Constant, Variable};

/// One state of the stack, to be looked up in its [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackId(u32);

impl StackId {
    pub const EMPTY: StackId = StackId(0);
    const UNREACHED: StackId = StackId(u32::MAX);
}

#[derive(Clone, Copy)]
struct StackNode {
    top: ValueType,
    below: StackId,
    /// This stack with an int on top, once there is one. Most pushes then need no new node.
    with_int: Option<StackId>,
    values: u32,
    slots: u32,
}

const USUAL_NODES: usize = 32;

pub struct Stacks {
    nodes: Vec<StackNode>,
    before: Vec<StackId>,
}

impl Stacks {
    pub fn of(function: &PostfixFunction, graph: &FlowGraph, effects: &StackEffects) -> Stacks {
        let step = |stacks: &mut Stacks, at: usize, stack| {
            let op = &function.code[at].op;
            Ok::<_, Infallible>(match stacks.after_common(op, stack, function) {
                Some(after) => after,
                None => stacks.apply(stack, effects.effect(*op, function)),
            })
        };
        let Ok(stacks) = Stacks::follow(graph, step, |_, _, _| Ok(()));
        stacks
    }

    /// Has `step` give the stack after each instruction that control can reach. All paths must
    /// bring the same types, so one visit is enough: `join` gets the stack of each later path.
    pub fn follow<E>(
        graph: &FlowGraph,
        mut step: impl FnMut(&mut Stacks, usize, StackId) -> Result<StackId, E>,
        join: impl Fn(&Stacks, usize, [StackId; 2]) -> Result<(), E>,
    ) -> Result<Stacks, E> {
        let empty = StackNode {
            top: ValueType::INT,
            below: StackId::EMPTY,
            with_int: None,
            values: 0,
            slots: 0,
        };
        let before = vec![StackId::UNREACHED; graph.range(graph.exit()).start + 1];
        let mut stacks = Stacks { nodes: Vec::with_capacity(USUAL_NODES), before };
        stacks.nodes.push(empty);
        stacks.before[0] = StackId::EMPTY;
        for &block in graph.reverse_postorder() {
            let mut stack = stacks.before[graph.range(block).start];
            for at in graph.range(block) {
                stacks.before[at] = stack;
                stack = step(&mut stacks, at, stack)?;
            }
            for &next in graph.successors(block).iter().filter(|&&next| next != graph.exit()) {
                let leader = graph.range(next).start;
                match stacks.before(leader) {
                    Some(known) => join(&stacks, leader, [known, stack])?,
                    None => stacks.before[leader] = stack,
                }
            }
        }
        Ok(stacks)
    }

    /// A short cut for the instructions that make up most of any function.
    #[inline]
    fn after_common(
        &mut self,
        op: &Op,
        before: StackId,
        function: &PostfixFunction,
    ) -> Option<StackId> {
        match *op {
            Op::Load(Variable::Local(local)) => {
                Some(self.push(before, function.locals[local].ty.on_stack()))
            }
            Op::Push(Constant::Int(_)) => Some(self.push(before, ValueType::INT)),
            // The result of an operator has the type of its left operand.
            Op::Binary(..) | Op::Store(_) => Some(self.node(before).below),
            Op::Lvalue(_) | Op::Goto(_) => Some(before),
            _ => None,
        }
    }

    /// There is none before an instruction that control cannot reach.
    pub fn before(&self, at: usize) -> Option<StackId> {
        Some(self.before[at]).filter(|&stack| stack != StackId::UNREACHED)
    }

    #[inline(always)]
    pub fn apply(&mut self, before: StackId, effect: StackEffect) -> StackId {
        let rest = self.below(before, effect.pops);
        match effect.pushes {
            Pushes::Nothing => rest,
            Pushes::Value(ty) => self.push(rest, ty),
            Pushes::Operands(order) => order.iter().fold(rest, |stack, operand| {
                self.push(stack, self.peek(before, effect.pops - 1 - operand))
            }),
        }
    }

    /// What is left of a stack when so many values are popped.
    #[inline]
    pub fn below(&self, stack: StackId, values: usize) -> StackId {
        (0..values).fold(stack, |stack, _| self.node(stack).below)
    }

    #[inline(always)]
    fn push(&mut self, below: StackId, top: ValueType) -> StackId {
        match (self.node(below).with_int, top) {
            (Some(known), ValueType::INT) => known,
            _ => self.add_node(below, top),
        }
    }

    #[inline(never)]
    fn add_node(&mut self, below: StackId, top: ValueType) -> StackId {
        let StackNode { values, slots, .. } = *self.node(below);
        let slots = slots + top.kind().slots() as u32;
        let stack = StackId(self.nodes.len() as u32);
        self.nodes.push(StackNode { top, below, with_int: None, values: values + 1, slots });
        if top == ValueType::INT {
            self.nodes[below.0 as usize].with_int = Some(stack);
        }
        stack
    }

    fn node(&self, stack: StackId) -> &StackNode {
        &self.nodes[stack.0 as usize]
    }

    pub fn values(&self, stack: StackId) -> usize {
        self.node(stack).values as usize
    }

    pub fn slots(&self, stack: StackId) -> usize {
        self.node(stack).slots as usize
    }

    pub fn most_slots(&self) -> usize {
        self.nodes.iter().map(|node| node.slots as usize).max().unwrap_or(0)
    }

    /// The types from the top down.
    pub fn types(&self, stack: StackId) -> impl Iterator<Item = ValueType> {
        std::iter::successors(Some(self.node(stack)), |node| Some(self.node(node.below)))
            .take(self.values(stack))
            .map(|node| node.top)
    }

    /// The type that has `depth` values above it.
    pub fn peek(&self, stack: StackId, depth: usize) -> ValueType {
        self.node(self.below(stack, depth)).top
    }

    /// Whether two stacks hold the same types.
    pub fn are_alike(&self, mut one: StackId, mut other: StackId) -> bool {
        while one != other {
            let (mine, theirs) = (self.node(one), self.node(other));
            if (mine.values, mine.top) != (theirs.values, theirs.top) {
                return false;
            }
            (one, other) = (mine.below, theirs.below);
        }
        true
    }
}
