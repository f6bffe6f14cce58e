//! Propagates types until nothing changes.
//!
//! Types only rise: from unknown through the integers to the reals, and from any of those to a
//! pointer. Numbers flow forwards, from an operand to a result. Pointers flow both ways, since the
//! two ends of a copy must point to the same type. An undeclared array is a pointer here.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::type_of;
use crate::base::recurse;
use crate::front::tac_text::untyped::{
    Atom, AtomValue, Callee, Draft, NameId, StepOp, StepOperator, UNKNOWN, UnitId,
};
use crate::ir::{BinaryOp, Program, Scalar, TypeId, Types};

/// `p = *p` would deepen its type for ever. Beyond this, a pointer must be declared.
const DEEPEST_POINTER: usize = 4;

/// A step: its unit and its position.
pub(super) type StepAt = (UnitId, u32);

pub struct Propagation<'d, 'a> {
    pub draft: &'d mut Draft<'a>,
    pub program: &'d mut Program,
    /// The steps to look at again when an undeclared name's type rises, sorted by name.
    users: Vec<(NameId, StepAt)>,
    waiting: VecDeque<StepAt>,
    is_waiting: FxHashSet<StepAt>,
    /// Whether to choose which operand of a sum is the pointer, when only the sum is known to be.
    pub(super) chooses_pointers: bool,
    /// The names that arithmetic other than a sum assigns: they are no pointers.
    pub(super) is_number: SecondaryMap<NameId, bool>,
    /// For a name that rose because of a guess, the name that was guessed at.
    causes: SecondaryMap<NameId, Option<NameId>>,
    cause: Option<NameId>,
    pub(super) operands: Vec<Atom>,
}

/// The type that holds the values of both.
fn join(types: &mut Types, one: TypeId, other: TypeId) -> TypeId {
    if one == other || other == UNKNOWN {
        return one;
    }
    match (types.target(one), types.target(other), types.scalar(one).zip(types.scalar(other))) {
        (Some(one), Some(other), _) => {
            let target = recurse(|| join(types, one, other));
            types.pointer_to(target)
        }
        (None, Some(_), _) => other,
        (.., Some((one, other))) => one.widest(other).id(),
        _ if one == UNKNOWN => other,
        _ => one,
    }
}

/// The type that arithmetic is done in. A real constant takes the precision of a `float` beside it.
pub fn common_type(operands: [Atom; 2], scalars: [Scalar; 2]) -> Scalar {
    match (scalars, operands.map(|operand| operand.name().is_some())) {
        ([Scalar::Float, _], [true, false]) | ([_, Scalar::Float], [false, true]) => Scalar::Float,
        ([left, right], _) => left.widest(right),
    }
}

impl<'d, 'a> Propagation<'d, 'a> {
    pub fn new(draft: &'d mut Draft<'a>, program: &'d mut Program) -> Self {
        let (mut users, mut is_number) = (Vec::new(), SecondaryMap::new());
        for (id, unit) in &draft.units {
            for (position, step) in unit.steps.iter().enumerate() {
                let (parameters, result) = match step.op {
                    StepOp::Call(Callee::Unit(callee), _) => {
                        (draft.units[callee].parameters(), Some(draft.units[callee].result))
                    }
                    StepOp::Return => (&[][..], Some(unit.result)),
                    _ => (&[][..], None),
                };
                let names = unit.mentions(step).chain(parameters.iter().copied()).chain(result);
                let undeclared = names.filter(|&name| !draft.names[name].is_declared);
                users.extend(undeclared.map(|name| (name, (id, position as u32))));
                if let (StepOp::Binary(operator, _), Some(result)) = (&step.op, step.result) {
                    is_number[result] |= !matches!(
                        operator,
                        StepOperator::Arithmetic(BinaryOp::Add | BinaryOp::Subtract)
                    );
                }
            }
        }
        users.sort_unstable();
        users.dedup();
        let (waiting, is_waiting, causes, operands) = Default::default();
        Propagation {
            draft,
            program,
            users,
            waiting,
            is_waiting,
            chooses_pointers: false,
            is_number,
            causes,
            cause: None,
            operands,
        }
    }

    /// Gives a default type to each name that has none, except the result of a function that
    /// returns nothing.
    pub fn settle(&mut self) {
        let mut places: Vec<_> = self.users.iter().map(|&(_, place)| place).collect();
        places.sort_unstable();
        places.dedup();
        for chooses_pointers in [false, true] {
            self.chooses_pointers = chooses_pointers;
            places.iter().for_each(|&place| self.apply(place));
            self.propagate();
        }
        // Inputs first, since what they flow into may then need no default.
        for takes_all in [false, true] {
            for index in 0..self.users.len() {
                let name = self.users[index].0;
                let entry = &self.draft.names[name];
                if (takes_all || !entry.is_assigned) && self.draft.units[entry.unit].result != name
                {
                    let ty = self.with_integers(entry.ty);
                    self.raise(name, ty);
                }
            }
            self.propagate();
        }
    }

    /// Makes these names reals, or pointers to reals. Tells for each name which of them raised it.
    pub fn guess_reals(&mut self, guesses: &[NameId]) -> SecondaryMap<NameId, Option<NameId>> {
        for &name in guesses {
            let is_pointer = self.is_pointer(self.draft.names[name].ty);
            let ty = if is_pointer { self.pointer_to(TypeId::DOUBLE) } else { TypeId::DOUBLE };
            self.cause = Some(name);
            self.raise(name, ty);
            self.propagate();
        }
        std::mem::take(&mut self.causes)
    }

    fn with_integers(&mut self, ty: TypeId) -> TypeId {
        match self.program.types.target(ty) {
            Some(target) => {
                let target = recurse(|| self.with_integers(target));
                self.program.types.pointer_to(target)
            }
            None if ty == UNKNOWN => TypeId::INT,
            None => ty,
        }
    }

    fn propagate(&mut self) {
        while let Some(place) = self.waiting.pop_front() {
            self.is_waiting.remove(&place);
            self.apply(place);
        }
    }

    pub(super) fn raise(&mut self, name: NameId, ty: TypeId) {
        let entry = &mut self.draft.names[name];
        if entry.is_declared {
            return;
        }
        let joined = join(&mut self.program.types, entry.ty, ty);
        if joined != entry.ty {
            entry.ty = joined;
            self.causes[name] = self.cause;
            let first = self.users.partition_point(|&(user, _)| user < name);
            let users = self.users[first..].iter().take_while(|&&(user, _)| user == name);
            self.waiting
                .extend(users.map(|&(_, place)| place).filter(|&it| self.is_waiting.insert(it)));
        }
    }

    pub(super) fn raise_operand(&mut self, operand: Atom, ty: TypeId) {
        operand.name().into_iter().for_each(|name| self.raise(name, ty));
    }

    /// The type of a value: an array or a string is a pointer to its first element.
    pub(super) fn value_type(&mut self, atom: Atom) -> TypeId {
        match atom.value {
            AtomValue::String(_) => self.pointer_to(TypeId::CHAR),
            _ => self.decayed(type_of(self.draft, atom)),
        }
    }

    pub(super) fn decayed(&mut self, ty: TypeId) -> TypeId {
        let types = &mut self.program.types;
        if types.is_array(ty) { types.pointer_to(types.flatten(ty).0) } else { ty }
    }

    pub(super) fn is_pointer(&self, ty: TypeId) -> bool {
        self.program.types.target(ty).is_some()
    }

    pub(super) fn pointer_to(&mut self, target: TypeId) -> TypeId {
        let types = &mut self.program.types;
        let depth = std::iter::successors(Some(target), |&ty| types.target(ty))
            .take(DEEPEST_POINTER + 1)
            .count();
        if depth > DEEPEST_POINTER { target } else { types.pointer_to(target) }
    }

    /// `target = value`
    pub(super) fn flow(&mut self, target: NameId, value: Atom) {
        let ty = self.value_type(value);
        self.raise(target, ty);
        self.flow_back(self.draft.names[target].ty, value);
    }

    pub(super) fn flow_back(&mut self, target: TypeId, value: Atom) {
        if self.is_pointer(target) {
            self.raise_operand(value, target);
        }
    }
}
