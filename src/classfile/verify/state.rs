//! What the locals and the stack hold at one point of a method.

use std::rc::Rc;

use super::subroutines::Subroutine;
use super::types::{Stack, Type};
use crate::base::source::Span;

#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub ty: Type<'a>,
    /// What pushed it or, for a local, what stored it.
    pub origin: Span,
}

/// Both lists have an entry for each slot, and so two for a long or a double.
#[derive(Clone, Default)]
pub struct State<'a> {
    /// Most instructions store nothing, so states share their locals.
    pub locals: Rc<Vec<Value<'a>>>,
    pub stack: Vec<Value<'a>>,
    /// Whether this is a constructor that has yet to call another.
    pub needs_constructor: bool,
    /// Those that control is in, the innermost last.
    pub subroutines: Vec<Subroutine>,
}

impl<'a> Value<'a> {
    pub const UNSET: Value<'a> = Value { ty: Type::Unset, origin: Span::NONE };

    pub fn slots(self) -> impl Iterator<Item = Value<'a>> {
        let second_half = self.ty.is_wide().then_some(Value { ty: Type::SecondHalf, ..self });
        std::iter::once(self).chain(second_half)
    }
}

impl<'a> State<'a> {
    pub fn push(&mut self, ty: Type<'a>, origin: Span) {
        self.stack.extend(Value { ty, origin }.slots());
    }

    pub fn local(&self, slot: usize) -> Value<'a> {
        self.locals.get(slot).copied().unwrap_or(Value::UNSET)
    }

    pub fn set_local(&mut self, slot: usize, value: Value<'a>) {
        let locals = Rc::make_mut(&mut self.locals);
        locals.resize(locals.len().max(slot + 1), Value::UNSET);
        locals[slot] = value;
    }

    /// The values on the stack, from the top down.
    pub fn values(&self) -> impl Iterator<Item = Value<'a>> {
        self.stack.iter().rev().copied().filter(|value| value.ty != Type::SecondHalf)
    }

    pub fn shown_stack(&self) -> Stack<'a> {
        const MOST_SHOWN: usize = 32;
        let mut types = self.values().map(|value| value.ty);
        let mut top: Vec<_> = types.by_ref().take(MOST_SHOWN).collect();
        top.reverse();
        Stack { top, has_more_below: types.next().is_some() }
    }

    /// A constructor initialises every copy of its object.
    pub fn replace(&mut self, old: Type<'a>, new: Type<'a>) {
        let is_in_locals = self.locals.iter().any(|value| value.ty == old);
        let locals = is_in_locals.then(|| Rc::make_mut(&mut self.locals));
        let values = locals.into_iter().flatten().chain(&mut self.stack);
        values.filter(|value| value.ty == old).for_each(|value| value.ty = new);
    }
}
