//! The quadruples of each kind of step, and of arithmetic and comparisons in particular.

use super::QuadEmitter;
use crate::base::diagnostic::Problem;
use crate::flow::Position;
use crate::front::tac_text::Division;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::typing::infer::{common_type, element_of};
use crate::front::tac_text::untyped::{Atom, AtomValue, DraftStep, NameId, StepOp, StepOperator};
use crate::ir::quad::{Instr, Operand, Test};
use crate::ir::{BinaryOp, Constant, FunctionId, Relation, Routine, Scalar, TypeId, UnaryOp, fold};

impl QuadEmitter<'_, '_> {
    pub(super) fn step(&mut self, step: &DraftStep, function: FunctionId) -> Checked<()> {
        let unit = self.unit;
        let operands = unit.operands(step);
        let position = |label| Position::from(unit.position(label));
        let instr = match (&step.op, operands) {
            (&StepOp::Goto(target), _) => Instr::Goto(position(target)),
            (&StepOp::If { relation: Some(relation), sense, target }, &[left, right]) => {
                let [left, right] = self.comparable(relation, [left, right])?;
                Instr::If {
                    test: Test::Compare(relation, left, right),
                    sense,
                    target: position(target),
                }
            }
            (&StepOp::If { sense, target, .. }, &[operand]) => Instr::If {
                test: Test::NotZero(self.condition(operand)?),
                sense,
                target: position(target),
            },
            (StepOp::Switch(table), &[value]) => {
                Instr::Switch { value: self.integer(value)?, table: Box::new(table.map(position)) }
            }
            (&StepOp::Store(access), [place @ .., value]) => self.store(access, place, *value)?,
            (StepOp::Return, _) => self.leave(function, operands.first().copied())?,
            (StepOp::Halt, _) => return self.halt(function),
            (&StepOp::Call(callee, _), _) => return self.call(callee, step.result, operands),
            (StepOp::Read, _) => return self.read(step),
            (StepOp::Print | StepOp::Printf | StepOp::Trace, _) => {
                return self.output(step, operands);
            }
            (op, _) => {
                return step.result.map_or(Ok(()), |result| self.operation(op, result, operands));
            }
        };
        self.push(instr);
        Ok(())
    }

    fn operation(&mut self, op: &StepOp, result: NameId, operands: &[Atom]) -> Checked<()> {
        if let Some(width) = self.offsets.width_counted_by(result) {
            return self.offset_arithmetic(op, result, operands, width);
        }
        let variable = self.variable(result);
        let wanted = self.type_of_variable(variable);
        // A boolean is 0 or 1, so it needs no conversion to be stored in an integer.
        let truth = if wanted == TypeId::INT { wanted } else { TypeId::BOOL };
        match (op, operands) {
            (StepOp::Copy, &[value]) => {
                let operand = self.operand_for(value, wanted);
                self.copy(variable, operand, value.span)
            }
            (&StepOp::Unary(op @ UnaryOp::Not), &[operand]) => {
                let operand = self.condition(operand)?;
                self.assign(result, truth, |result| Instr::Unary { result, op, operand })
            }
            (&StepOp::Unary(op), &[operand]) => {
                let ty = self.arithmetic_type([operand; 2], None, op == UnaryOp::Complement)?;
                let operand = self.coerce(operand, ty)?;
                self.assign(result, ty, |result| Instr::Unary { result, op, operand })
            }
            (&StepOp::Binary(StepOperator::Compare(relation), _), &[left, right]) => {
                let [left, right] = self.comparable(relation, [left, right])?;
                let compare = |result| Instr::Compare { result, relation, left, right };
                self.assign(result, truth, compare)
            }
            (&StepOp::Binary(StepOperator::Logical(op), _), &[left, right]) => {
                let (left, right) = (self.truth_value(left)?, self.truth_value(right)?);
                let combine = |result| Instr::Binary { result, op, left, right };
                self.assign(result, TypeId::BOOL, combine)
            }
            (&StepOp::Binary(StepOperator::Arithmetic(op), ty), &[left, right]) => {
                self.arithmetic(op, ty, result, [left, right])
            }
            (StepOp::Binary(StepOperator::Power, _), &[left, right]) => {
                let is_real = self.scalar_of(left)?.widest(self.scalar_of(right)?).is_real();
                let routine = if is_real { Routine::Pow } else { Routine::LongPower };
                self.command("↑", vec![routine], Some(result), operands)
            }
            (&StepOp::Convert { to, .. }, &[operand]) => self.conversion_step(to, result, operand),
            _ => self.memory_operation(op, result, operands),
        }
    }

    fn arithmetic(
        &mut self,
        op: BinaryOp,
        typed: Option<Scalar>,
        result: NameId,
        [left, right]: [Atom; 2],
    ) -> Checked<()> {
        use BinaryOp::*;
        if matches!(op, Add | Subtract) && (self.is_address(left) || self.is_address(right)) {
            return self.pointer_arithmetic(op, result, [left, right]);
        }
        let is_shift = matches!(op, ShiftLeft | ShiftRight | ShiftRightUnsigned);
        let needs_integers = is_shift
            || matches!(op, Remainder | And | Or | Xor)
            || typed.is_some_and(|it| !it.is_real());
        let ty = self.arithmetic_type(
            [left, if is_shift { left } else { right }],
            typed,
            needs_integers,
        )?;
        let is_integer = matches!(ty, TypeId::INT | TypeId::LONG);
        if self.options.division == Division::Floor
            && is_integer
            && matches!(op, Divide | Remainder)
        {
            let routine = if op == Divide { Routine::FloorDivide } else { Routine::FloorRemainder };
            let routine = self.routine(routine);
            return self.call(routine, Some(result), &[left, right]);
        }
        // Elsewhere a constant is converted in silence, but `rate * 60` is the textbook's example.
        for operand in [left, right] {
            let found = self.type_of_atom(operand);
            self.check_conversion_is_written(found, ty, operand.span)?;
        }
        let left = self.coerce(left, ty)?;
        let right = if is_shift { self.integer(right)? } else { self.coerce(right, ty)? };
        self.assign(result, ty, |result| Instr::Binary { result, op, left, right })
    }

    fn arithmetic_type(
        &mut self,
        operands: [Atom; 2],
        typed: Option<Scalar>,
        needs_integers: bool,
    ) -> Checked<TypeId> {
        let scalars = [self.scalar_of(operands[0])?, self.scalar_of(operands[1])?];
        let real = operands.iter().zip(scalars).find(|(_, scalar)| scalar.is_real());
        if let Some((operand, scalar)) = real.filter(|_| needs_integers) {
            return fail(self.mismatch(operand.span, scalar.id(), "an integer"));
        }
        Ok(common_type(operands, scalars).widest(typed.unwrap_or(Scalar::Int)).id())
    }

    /// An operand of `and`, `or` or `xor` on conditions. A constant such as 255 is refused, since
    /// its author must mean the bitwise operator.
    fn truth_value(&mut self, atom: Atom) -> Checked<Operand> {
        if atom.integer().is_some_and(|value| !(0..=1).contains(&value)) {
            let problem = Problem::error(atom.span, "this operator takes truth values");
            return fail(problem.hint("for the bits of integers, write `&`, `|` or `^`"));
        }
        self.scalar_of(atom)?;
        self.coerce(atom, TypeId::BOOL)
    }

    /// Two operands as values of one type.
    pub(super) fn comparable(
        &mut self,
        relation: Relation,
        [left, right]: [Atom; 2],
    ) -> Checked<[Operand; 2]> {
        let (one, other) = (self.type_of_atom(left), self.type_of_atom(right));
        let is_ordered = !matches!(relation, Relation::Equal | Relation::NotEqual);
        if is_ordered && [one, other].contains(&TypeId::OBJECT) {
            return fail(self.mismatch(self.span, TypeId::OBJECT, "numbers or pointers"));
        }
        let fits = [self.fits(right, one), self.fits(left, other)];
        let types = &mut self.program.types;
        let ty = match [one, other].map(|ty| element_of(types, ty)) {
            _ if one == other && !types.is_aggregate(one) => one,
            _ if fits[0] => one,
            _ if fits[1] => other,
            _ if one == TypeId::OBJECT || other == TypeId::OBJECT => TypeId::OBJECT,
            [Some(TypeId::VOID), Some(element)] | [Some(element), _] | [_, Some(element)] => {
                let exact = [one, other]
                    .into_iter()
                    .find(|&ty| types.target(ty).is_some_and(|it| types.flatten(it).0 == element));
                exact.unwrap_or_else(|| types.pointer_to(element))
            }
            [None, None] => self.arithmetic_type([left, right], None, false)?,
        };
        Ok([self.coerce(left, ty)?, self.coerce(right, ty)?])
    }

    /// Whether an operand is a constant that stays the same as a `ty`.
    fn fits(&self, atom: Atom, ty: TypeId) -> bool {
        let AtomValue::Constant(constant @ Constant::Int(_), from) = atom.value else {
            return false;
        };
        fold::convert(constant, from, ty, &self.program.types) == Some(constant)
    }

    /// `inttochar` gives whichever kind of character its result is.
    fn conversion_step(&mut self, to: Scalar, result: NameId, atom: Atom) -> Checked<()> {
        let wanted = self.draft.names[result].ty;
        let is_same_kind =
            |scalar| scalar == to || (to, scalar) == (Scalar::Char, Scalar::Character);
        let ty = if self.program.types.scalar(wanted).is_some_and(is_same_kind) {
            wanted
        } else {
            to.id()
        };
        self.scalar_of(atom)?;
        let operand = if ty == TypeId::BOOL { self.coerce(atom, ty)? } else { self.operand(atom) };
        if self.type_of(operand) == ty {
            self.assign(result, ty, |result| Instr::Copy { result, value: operand })
        } else {
            self.assign(result, ty, |result| Instr::Convert { result, operand })
        }
    }
}
