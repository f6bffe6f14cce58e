//! What each kind of step says about the types of the names in it.

use super::types::{Propagation, StepAt, common_type};
use super::{element_of, type_of};
use crate::front::tac_text::untyped::{
    Addressing, Atom, AtomValue, Callee, NameId, StepOp, StepOperator, UNKNOWN,
};
use crate::ir::{BinaryOp, Scalar, TypeId, UnaryOp};

impl Propagation<'_, '_> {
    pub(super) fn apply(&mut self, (unit, position): StepAt) {
        let unit = &self.draft.units[unit];
        let step = &unit.steps[position as usize];
        if matches!(step.op, StepOp::Switch(_)) {
            return;
        }
        let (op, result, returned) = (step.op.clone(), step.result, unit.result);
        let mut operands = std::mem::take(&mut self.operands);
        unit.operands(step).clone_into(&mut operands);
        match (op, result, &operands[..]) {
            (StepOp::Call(callee, _), ..) => self.call(callee, result, &operands),
            (StepOp::Return, _, &[value]) => self.flow(returned, value),
            (StepOp::Store(access), _, &[base, .., value]) => self.store(access, base, value),
            (StepOp::If { relation: Some(_), .. }, _, &[left, right]) => self.compare(left, right),
            (op, Some(result), _) => self.operation(op, result, &operands),
            _ => {}
        }
        self.operands = operands;
    }

    fn operation(&mut self, op: StepOp, result: NameId, operands: &[Atom]) {
        match (op, operands) {
            (StepOp::Copy, &[value]) => self.flow(result, value),
            (StepOp::Unary(UnaryOp::Not), &[operand]) => self.logical(result, [operand; 2]),
            (StepOp::Unary(_), &[operand]) => self.arithmetic(result, [operand; 2], None),
            (StepOp::Binary(operator, ty), &[left, right]) => {
                self.binary(operator, ty, result, [left, right])
            }
            (StepOp::Convert { from, to }, &[operand]) => {
                self.raise_operand(
                    operand,
                    from.filter(|it| it.is_real()).map_or(UNKNOWN, Scalar::id),
                );
                self.raise(result, to.id());
            }
            (StepOp::Load(access), &[base, ..]) => {
                let element = self.element(access, base);
                let element = self.decayed(element);
                self.raise(result, element);
                let loaded = self.draft.names[result].ty;
                if self.is_pointer(loaded) {
                    self.holds(access, base, loaded);
                }
            }
            (StepOp::Address(access @ Addressing::Field(_)), &[base]) => {
                let field = self.element(access, base);
                let pointer = self.pointer_to(self.program.types.flatten(field).0);
                self.raise(result, pointer);
            }
            (StepOp::Address(access), &[base, ..]) => {
                self.element(access, base);
                self.flow(result, base);
            }
            (StepOp::AddressOfName, &[operand]) => self.address_of(result, operand),
            (StepOp::New, _) => {
                let pointer = self.pointer_to(UNKNOWN);
                self.raise(result, pointer);
            }
            _ => {}
        }
    }

    fn binary(
        &mut self,
        operator: StepOperator,
        ty: Option<Scalar>,
        result: NameId,
        [left, right]: [Atom; 2],
    ) {
        use BinaryOp::{Add, ShiftLeft, ShiftRight, ShiftRightUnsigned, Subtract};
        if let Some(real) = ty.filter(|ty| ty.is_real()) {
            [left, right].into_iter().for_each(|operand| self.raise_operand(operand, real.id()));
        }
        match operator {
            StepOperator::Compare(_) => {
                self.compare(left, right);
                self.raise(result, TypeId::INT);
            }
            StepOperator::Logical(_) => self.logical(result, [left, right]),
            StepOperator::Arithmetic(op @ (Add | Subtract))
                if let Some(base) = self.base_of_sum(op, result, [left, right]) =>
            {
                self.flow(result, base);
            }
            StepOperator::Arithmetic(ShiftLeft | ShiftRight | ShiftRightUnsigned) => {
                self.arithmetic(result, [left; 2], ty)
            }
            StepOperator::Arithmetic(_) | StepOperator::Power => {
                self.arithmetic(result, [left, right], ty)
            }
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
        self.raise(result, common_type(operands, scalars).widest(ty.unwrap_or(Scalar::Int)).id());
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
    fn element(&mut self, access: Addressing, base: Atom) -> TypeId {
        self.holds(access, base, UNKNOWN);
        let (base, types) = (self.value_type(base), &self.program.types);
        let element = element_of(types, base).unwrap_or(base);
        let Addressing::Field(name) = access else {
            return element_of(types, base).unwrap_or(UNKNOWN);
        };
        let fields = types.record(element).map_or(&[][..], |record| &types.records[record].fields);
        fields.iter().find(|field| field.name == name).map_or(UNKNOWN, |field| field.ty)
    }

    fn holds(&mut self, access: Addressing, base: Atom, element: TypeId) {
        if !matches!(access, Addressing::Field(_)) {
            let pointer = self.pointer_to(element);
            self.raise_operand(base, pointer);
        }
    }

    fn store(&mut self, access: Addressing, base: Atom, value: Atom) {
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
                    value: AtomValue::Name(self.draft.units[callee].result),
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
