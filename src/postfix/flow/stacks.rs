//! The types on the stack before each instruction, and which instructions control can reach.
//!
//! A stack is a linked list that shares its tail with the stacks it grew from, so that keeping one
//! for every instruction costs one node for each push, however deep the stack is.

use super::{Effect, Effects, Pushes};
use crate::postfix::{Function, ValueType};

/// One state of the stack, to be looked up in its [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack(u32);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
    const UNREACHED: Stack = Stack(u32::MAX);
}

#[derive(Clone, Copy)]
struct Node {
    top: ValueType,
    below: Stack,
    values: u32,
    slots: u32,
}

pub struct Stacks {
    nodes: Vec<Node>,
    before: Vec<Stack>,
}

impl Stacks {
    /// No stack yet but the empty one.
    pub fn new() -> Stacks {
        let empty = Node { top: ValueType::INT, below: Stack::EMPTY, values: 0, slots: 0 };
        Stacks { nodes: vec![empty], before: Vec::new() }
    }

    pub fn of(function: &Function, effects: &Effects) -> Stacks {
        let mut stacks = Stacks::new();
        stacks.nodes.reserve(function.code.len());
        stacks.before = vec![Stack::UNREACHED; function.code.len()];
        let mut pending = vec![(0, Stack::EMPTY)];
        while let Some((mut at, mut stack)) = pending.pop() {
            while stacks.before[at] == Stack::UNREACHED {
                stacks.before[at] = stack;
                let op = function.code[at].op;
                stack = stacks.apply(stack, effects.effect(op, function));
                function.for_each_target(op, |target| pending.push((target.index(), stack)));
                if op.falls_through() {
                    at += 1;
                } else {
                    stack = stacks.before[at];
                }
            }
            debug_assert!(
                stacks.are_alike(stack, stacks.before[at]),
                "paths reach instruction {at} of `{}` with different stacks",
                function.name
            );
        }
        stacks
    }

    /// There is none before an instruction that control cannot reach.
    pub fn before(&self, at: usize) -> Option<Stack> {
        Some(self.before[at]).filter(|&stack| stack != Stack::UNREACHED)
    }

    #[inline(always)]
    pub fn apply(&mut self, before: Stack, effect: Effect) -> Stack {
        debug_assert!(effect.pops <= self.values(before), "an instruction lacks operands");
        let rest = (0..effect.pops).fold(before, |stack, _| self.node(stack).below);
        match effect.pushes {
            Pushes::Nothing => rest,
            Pushes::Value(ty) => self.push(rest, ty),
            Pushes::Operands(order) => order.iter().fold(rest, |stack, operand| {
                self.push(stack, self.peek(before, effect.pops - 1 - operand))
            }),
        }
    }

    #[inline]
    fn push(&mut self, below: Stack, top: ValueType) -> Stack {
        let Node { values, slots, .. } = self.node(below);
        let slots = slots + top.kind().slots() as u32;
        self.nodes.push(Node { top, below, values: values + 1, slots });
        Stack(self.nodes.len() as u32 - 1)
    }

    fn node(&self, stack: Stack) -> Node {
        self.nodes[stack.0 as usize]
    }

    pub fn values(&self, stack: Stack) -> usize {
        self.node(stack).values as usize
    }

    pub fn slots(&self, stack: Stack) -> usize {
        self.node(stack).slots as usize
    }

    pub fn most_slots(&self) -> usize {
        self.nodes.iter().map(|node| node.slots as usize).max().unwrap_or(0)
    }

    /// The types from the top down.
    pub fn types(&self, stack: Stack) -> impl Iterator<Item = ValueType> {
        std::iter::successors(Some(self.node(stack)), |node| Some(self.node(node.below)))
            .take(self.values(stack))
            .map(|node| node.top)
    }

    /// The type that has `depth` values above it.
    pub fn peek(&self, stack: Stack, depth: usize) -> ValueType {
        self.node((0..depth).fold(stack, |stack, _| self.node(stack).below)).top
    }

    /// Whether two stacks hold the same types.
    pub fn are_alike(&self, mut one: Stack, mut other: Stack) -> bool {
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
