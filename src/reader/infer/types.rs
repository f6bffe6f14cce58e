//! Propagates types until nothing changes.
//!
//! Types only rise: from unknown through the integers to the reals, and from any of those to a
//! pointer. Numbers flow forwards, from an operand to a result. Pointers flow both ways, since the
//! two ends of a copy must point to the same type. An undeclared array is a pointer here.

use std::collections::VecDeque;

use cranelift_entity::SecondaryMap;

use super::{element_of, type_of};
use crate::program::{BinaryOp, Program, Scalar, TypeId, Types, UnaryOp};
use crate::reader::draft::{
    Access, Atom, Callee, Draft, NameId, Op, Operator, UNKNOWN, UnitId, Value,
};

/// `p = *p` would deepen its type for ever. Beyond this, a pointer must be declared.
const DEEPEST_POINTER: usize = 4;

/// A step: its unit and its position.
type Place = (UnitId, u32);

pub struct Propagation<'d, 'a> {
    pub draft: &'d mut Draft<'a>,
    pub program: &'d mut Program,
    /// The steps to look at again when an undeclared name's type rises, sorted by name.
    users: Vec<(NameId, Place)>,
    risen: VecDeque<NameId>,
    /// Whether to choose which operand of a sum is the pointer, when only the sum is known to be.
    chooses_pointers: bool,
    /// The names that arithmetic other than a sum assigns: they are no pointers.
    is_number: SecondaryMap<NameId, bool>,
    /// For a name that rose because of a guess, the name that was guessed at.
    causes: SecondaryMap<NameId, Option<NameId>>,
    cause: Option<NameId>,
    operands: Vec<Atom>,
}

/// The type that holds the values of both.
fn join(types: &mut Types, one: TypeId, other: TypeId) -> TypeId {
    if one == other || other == UNKNOWN {
        return one;
    }
    match (types.target(one), types.target(other), types.scalar(one).zip(types.scalar(other))) {
        (Some(one), Some(other), _) => {
            let target = join(types, one, other);
            types.pointer_to(target)
        }
        (None, Some(_), _) => other,
        (.., Some((one, other))) => wider(one, other).id(),
        _ if one == UNKNOWN => other,
        _ => one,
    }
}

/// The type that arithmetic is done in. A real constant takes the precision of a `float` beside it.
pub fn common_type(operands: [Atom; 2], scalars: [Scalar; 2]) -> Scalar {
    match (scalars, operands.map(|operand| operand.name().is_some())) {
        ([Scalar::Float, _], [true, false]) | ([_, Scalar::Float], [false, true]) => Scalar::Float,
        ([left, right], _) => wider(left, right),
    }
}

pub fn wider(one: Scalar, other: Scalar) -> Scalar {
    let ranks = [Scalar::Double, Scalar::Float, Scalar::Long];
    ranks.into_iter().find(|&rank| one == rank || other == rank).unwrap_or(Scalar::Int)
}

impl<'d, 'a> Propagation<'d, 'a> {
    pub fn new(draft: &'d mut Draft<'a>, program: &'d mut Program) -> Self {
        let (mut users, mut is_number) = (Vec::new(), SecondaryMap::new());
        for (id, unit) in &draft.units {
            for (position, step) in unit.steps.iter().enumerate() {
                let (parameters, result) = match step.op {
                    Op::Call(Callee::Unit(callee), _) => {
                        (draft.units[callee].parameters(), Some(draft.units[callee].result))
                    }
                    Op::Return => (&[][..], Some(unit.result)),
                    _ => (&[][..], None),
                };
                let names = unit.mentions(step).chain(parameters.iter().copied()).chain(result);
                let undeclared = names.filter(|&name| !draft.names[name].is_declared);
                users.extend(undeclared.map(|name| (name, (id, position as u32))));
                if let (Op::Binary(operator, _), Some(result)) = (&step.op, step.result) {
                    is_number[result] |= !matches!(
                        operator,
                        Operator::Arithmetic(BinaryOp::Add | BinaryOp::Subtract)
                    );
                }
            }
        }
        users.sort_unstable();
        users.dedup();
        let (risen, causes, operands) = Default::default();
        Propagation {
            draft,
            program,
            users,
            risen,
            chooses_pointers: false,
            is_number,
            causes,
            cause: None,
            operands,
        }
    }

    /// Leaves no name unknown, but the result of a function that returns nothing.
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
                let target = self.with_integers(target);
                self.program.types.pointer_to(target)
            }
            None if ty == UNKNOWN => TypeId::INT,
            None => ty,
        }
    }

    fn propagate(&mut self) {
        while let Some(name) = self.risen.pop_front() {
            let first = self.users.partition_point(|&(user, _)| user < name);
            for index in first..self.users.partition_point(|&(user, _)| user <= name) {
                self.apply(self.users[index].1);
            }
        }
    }

    fn raise(&mut self, name: NameId, ty: TypeId) {
        let entry = &mut self.draft.names[name];
        if entry.is_declared {
            return;
        }
        let joined = join(&mut self.program.types, entry.ty, ty);
        if joined != entry.ty {
            entry.ty = joined;
            self.causes[name] = self.cause;
            self.risen.push_back(name);
        }
    }

    fn raise_operand(&mut self, operand: Atom, ty: TypeId) {
        operand.name().into_iter().for_each(|name| self.raise(name, ty));
    }

    /// The type of a value: an array or a string is a pointer to its first element.
    fn value_type(&mut self, atom: Atom) -> TypeId {
        match atom.value {
            Value::String(_) => self.pointer_to(TypeId::CHAR),
            _ => self.decayed(type_of(self.draft, atom)),
        }
    }

    fn decayed(&mut self, ty: TypeId) -> TypeId {
        let types = &mut self.program.types;
        if types.is_array(ty) { types.pointer_to(types.flatten(ty).0) } else { ty }
    }

    fn is_pointer(&self, ty: TypeId) -> bool {
        self.program.types.target(ty).is_some()
    }

    fn pointer_to(&mut self, target: TypeId) -> TypeId {
        let types = &mut self.program.types;
        let depth = std::iter::successors(Some(target), |&ty| types.target(ty))
            .take(DEEPEST_POINTER + 1)
            .count();
        if depth > DEEPEST_POINTER { target } else { types.pointer_to(target) }
    }

    /// `target = value`
    fn flow(&mut self, target: NameId, value: Atom) {
        let ty = self.value_type(value);
        self.raise(target, ty);
        self.flow_back(self.draft.names[target].ty, value);
    }

    fn flow_back(&mut self, target: TypeId, value: Atom) {
        if self.is_pointer(target) {
            self.raise_operand(value, target);
        }
    }

    fn apply(&mut self, (unit, position): Place) {
        let unit = &self.draft.units[unit];
        let step = &unit.steps[position as usize];
        if matches!(step.op, Op::Switch(_)) {
            return;
        }
        let (op, result, returned) = (step.op.clone(), step.result, unit.result);
        let mut operands = std::mem::take(&mut self.operands);
        unit.operands(step).clone_into(&mut operands);
        match (op, result, &operands[..]) {
            (Op::Call(callee, _), ..) => self.call(callee, result, &operands),
            (Op::Return, _, &[value]) => self.flow(returned, value),
            (Op::Store(access), _, &[base, .., value]) => self.store(access, base, value),
            (Op::If { relation: Some(_), .. }, _, &[left, right]) => self.compare(left, right),
            (op, Some(result), _) => self.operation(op, result, &operands),
            _ => {}
        }
        self.operands = operands;
    }

    fn operation(&mut self, op: Op, result: NameId, operands: &[Atom]) {
        match (op, operands) {
            (Op::Copy, &[value]) => self.flow(result, value),
            (Op::Unary(UnaryOp::Not), &[operand]) => self.logical(result, [operand; 2]),
            (Op::Unary(_), &[operand]) => self.arithmetic(result, [operand; 2], None),
            (Op::Binary(operator, ty), &[left, right]) => {
                self.binary(operator, ty, result, [left, right])
            }
            (Op::Convert { from, to }, &[operand]) => {
                self.raise_operand(
                    operand,
                    from.filter(|it| it.is_real()).map_or(UNKNOWN, Scalar::id),
                );
                self.raise(result, to.id());
            }
            (Op::Load(access), &[base, ..]) => {
                let element = self.element(access, base);
                let element = self.decayed(element);
                self.raise(result, element);
                let loaded = self.draft.names[result].ty;
                if self.is_pointer(loaded) {
                    self.holds(access, base, loaded);
                }
            }
            (Op::Address(access @ Access::Field(_)), &[base]) => {
                let field = self.element(access, base);
                let pointer = self.pointer_to(self.program.types.flatten(field).0);
                self.raise(result, pointer);
            }
            (Op::Address(access), &[base, ..]) => {
                self.element(access, base);
                self.flow(result, base);
            }
            (Op::AddressOfName, &[operand]) => self.address_of(result, operand),
            (Op::New, _) => {
                let pointer = self.pointer_to(UNKNOWN);
                self.raise(result, pointer);
            }
            _ => {}
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        ty: Option<Scalar>,
        result: NameId,
        [left, right]: [Atom; 2],
    ) {
        use BinaryOp::{Add, ShiftLeft, ShiftRight, ShiftRightUnsigned, Subtract};
        if let Some(real) = ty.filter(|ty| ty.is_real()) {
            [left, right].into_iter().for_each(|operand| self.raise_operand(operand, real.id()));
        }
        match operator {
            Operator::Compare(_) => {
                self.compare(left, right);
                self.raise(result, TypeId::INT);
            }
            Operator::Logical(_) => self.logical(result, [left, right]),
            Operator::Arithmetic(op @ (Add | Subtract))
                if let Some(base) = self.base_of_sum(op, result, [left, right]) =>
            {
                self.flow(result, base);
            }
            Operator::Arithmetic(ShiftLeft | ShiftRight | ShiftRightUnsigned) => {
                self.arithmetic(result, [left; 2], ty)
            }
            Operator::Arithmetic(_) => self.arithmetic(result, [left, right], ty),
        }
    }

    /// The operand of a sum or a difference that the result points into, if it is a pointer.
    fn base_of_sum(
        &mut self,
        op: BinaryOp,
        result: NameId,
        [left, right]: [Atom; 2],
    ) -> Option<Atom> {
        let is_pointer =
            [left, right].map(|operand| self.value_type(operand)).map(|ty| self.is_pointer(ty));
        let may_be_pointer =
            |operand: &Atom| operand.name().is_some_and(|name| !self.is_number[name]);
        match is_pointer {
            [true, false] => Some(left),
            [false, true] if op == BinaryOp::Add => Some(right),
            [false, false]
                if self.chooses_pointers && self.is_pointer(self.draft.names[result].ty) =>
            {
                [left, right].into_iter().find(may_be_pointer)
            }
            _ => None,
        }
    }

    fn arithmetic(&mut self, result: NameId, operands: [Atom; 2], ty: Option<Scalar>) {
        let scalars = operands
            .map(|it| self.program.types.scalar(type_of(self.draft, it)).unwrap_or(Scalar::Int));
        self.raise(result, wider(common_type(operands, scalars), ty.unwrap_or(Scalar::Int)).id());
    }

    /// The result is a boolean if the operands are, and else 0 or 1.
    fn logical(&mut self, result: NameId, operands: [Atom; 2]) {
        let is_boolean =
            |&operand: &Atom| matches!(type_of(self.draft, operand), TypeId::BOOL | UNKNOWN);
        self.raise(
            result,
            if operands.iter().all(is_boolean) { TypeId::BOOL } else { TypeId::INT },
        );
    }

    fn compare(&mut self, left: Atom, right: Atom) {
        for (one, other) in
            [(left, right), (right, left)].into_iter().filter(|it| it.0.name().is_some())
        {
            let ty = self.value_type(one);
            self.flow_back(ty, other);
        }
    }

    /// The type of what an access reaches. Its base is a pointer, if nothing more is known.
    fn element(&mut self, access: Access, base: Atom) -> TypeId {
        self.holds(access, base, UNKNOWN);
        let (base, types) = (self.value_type(base), &self.program.types);
        let element = element_of(types, base).unwrap_or(base);
        let Access::Field(name) = access else { return element_of(types, base).unwrap_or(UNKNOWN) };
        let fields = types.record(element).map_or(&[][..], |record| &types.records[record].fields);
        fields.iter().find(|field| field.name == name).map_or(UNKNOWN, |field| field.ty)
    }

    fn holds(&mut self, access: Access, base: Atom, element: TypeId) {
        if !matches!(access, Access::Field(_)) {
            let pointer = self.pointer_to(element);
            self.raise_operand(base, pointer);
        }
    }

    fn store(&mut self, access: Access, base: Atom, value: Atom) {
        let ty = self.value_type(value);
        self.holds(access, base, ty);
        let element = self.element(access, base);
        self.flow_back(element, value);
    }

    /// The address of an array is that of its first element.
    fn address_of(&mut self, result: NameId, operand: Atom) {
        let Some(name) = operand.name() else { return self.flow(result, operand) };
        let entry = &self.draft.names[name];
        if self.program.types.is_array(entry.ty)
            || !entry.is_declared && entry.is_free() && entry.is_indexed
        {
            return self.flow(result, operand);
        }
        let pointer = self.pointer_to(entry.ty);
        self.raise(result, pointer);
        let target = self.program.types.target(self.draft.names[result].ty);
        self.raise(name, target.unwrap_or(UNKNOWN));
    }

    fn call(&mut self, callee: Callee, result: Option<NameId>, arguments: &[Atom]) {
        match callee {
            Callee::Unit(callee) => {
                for (index, &argument) in arguments.iter().enumerate() {
                    self.flow(self.draft.units[callee].parameters()[index], argument);
                }
                let returned = Atom {
                    value: Value::Name(self.draft.units[callee].result),
                    span: self.draft.units[callee].span,
                };
                result.into_iter().for_each(|result| self.flow(result, returned));
            }
            Callee::Routine(routine) => {
                for (index, &argument) in arguments.iter().enumerate() {
                    let parameter = self.program.functions[routine].parameter_symbols().nth(index);
                    self.flow_back(parameter.map_or(UNKNOWN, |parameter| parameter.ty), argument);
                }
                let returned = self.program.functions[routine].result;
                result.into_iter().for_each(|result| self.raise(result, returned));
            }
            Callee::Named(..) => {}
        }
    }
}
