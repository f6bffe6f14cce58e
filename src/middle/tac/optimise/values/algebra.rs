//! The pass `algebra`: replaces an instruction by a simpler one, where its [linear form](super::linear)
//! or an identity gives one.

use super::linear::{Linear, is_wide_integer};
use super::numbers::{Key, ValueId};
use super::table::Operands;
use super::{Pass, Side, Walk, because, fold};
use crate::ir::quad::{Instr, Operand, Quad, Test};
use crate::ir::{BinaryOp, Relation, Role, Type, TypeId, Variable};

impl Walk<'_, '_> {
    /// `step` is what the instruction before added to a local.
    pub(super) fn simplify(
        &mut self,
        at: usize,
        instr: &mut Instr,
        operands: &Operands,
        value: ValueId,
        step: Option<(Variable, i64)>,
    ) {
        let (Instr::Binary { result, .. } | Instr::Unary { result, .. }) = *instr else { return };
        let (ty, types) = (self.function.type_of_variable(result), self.function.types());
        if !is_wide_integer(ty, types) || !self.edits.turn_to(Pass::Algebra) {
            return;
        }
        if let Some((op, amount)) = fold::increment(instr)
            && let Some(amount) = fold::integer(amount).filter(|&it| it != 0)
        {
            let mut amount = if op == BinaryOp::Add { amount } else { amount.wrapping_neg() };
            if let Some((_, earlier)) = step.filter(|&(variable, _)| variable == result) {
                amount = amount.wrapping_add(earlier);
                *instr = fold::sum(result, Operand::Variable(result), amount, ty, types);
                self.edits.remove(at - 1, "the next instruction adds this too");
                self.edits.replace(at, instr.clone(), "two steps in one");
            }
            self.step = self.function.private(result).map(|_| (result, amount));
        } else if let Some(simpler) = self.simpler(instr, result, operands, value) {
            let text = match simpler {
                Instr::Copy { value, .. } => because("`{value}` is {0}", [value]),
                _ => "`{value}` comes to the same".into(),
            };
            *instr = simpler;
            self.edits.replace(at, instr.clone(), text);
        }
    }

    /// `a == (a / b) * b` is `a % b == 0`.
    pub(super) fn test_divisibility(&mut self, at: usize, instr: &Instr, operands: &Operands) {
        let Instr::If {
            test: Test::Compare(relation @ (Relation::Equal | Relation::NotEqual), left, right),
            sense,
            target,
        } = *instr
        else {
            return;
        };
        let modulus = |a: usize| self.table.modulus(operands[a], operands[1 - a]);
        let Some((left, b)) = modulus(0).map(|b| (left, b)).or_else(|| Some((right, modulus(1)?)))
        else {
            return;
        };
        let (ty, span, types) =
            (self.function.type_of(left), self.function.code[at].span, self.function.types());
        if let Some(right) = self.table.operand_for(b)
            && is_wide_integer(ty, types)
            && self.edits.turn_to(Pass::Algebra)
        {
            let result = self.edits.temporary(ty, span);
            let quad = Quad {
                instr: Instr::Binary { result, op: BinaryOp::Remainder, left, right },
                span,
            };
            self.edits.insert(Side::Before, at, quad, "the test is whether this is 0");
            let test = Test::Compare(relation, Operand::Variable(result), fold::zero(ty, types));
            self.edits.replace(at, Instr::If { test, sense, target }, "it needs no product");
        }
    }

    /// An instruction for the same value that needs fewer of those before it.
    fn simpler(
        &self,
        instr: &Instr,
        result: Variable,
        operands: &Operands,
        value: ValueId,
    ) -> Option<Instr> {
        let (table, types) = (&self.table, self.function.types());
        let ty = table.type_of(value);
        let held = |value| table.operand_for(value).filter(|&it| self.function.type_of(it) == ty);
        let is_operand = |value| operands[..2].contains(&value);
        let is_base = |&it: &ValueId| table.form(it).base == value;
        if matches!(table.key(value), Key::Constant(_) | Key::Unknown)
            || operands[..2].iter().any(is_base)
            || is_operand(value)
        {
            return held(value).map(|value| Instr::Copy { result, value });
        }
        if let Instr::Binary { op: BinaryOp::Subtract, left, .. } = *instr
            && let Some(right) = table.modulus(operands[0], operands[1]).and_then(held)
        {
            return Some(Instr::Binary { result, op: BinaryOp::Remainder, left, right });
        }
        let Key::Linear(form) = table.key(value) else { return None };
        let is_offset = matches!(types[ty], Type::Offset(_));
        if table.holder(value).is_some()
            || is_offset && self.edits.is_for_stack()
            || !self.spares_one(instr, operands)
        {
            return None;
        }
        let scaled = Linear { constant: 0, ..form };
        let is_plain = form.scale == 1 && table.type_of(form.base) == ty;
        let scaled = if is_plain { Some(form.base) } else { table.find(Key::Linear(scaled), ty) };
        if form.constant != 0 {
            let x = scaled.filter(|&it| !is_operand(it)).and_then(held)?;
            return Some(fold::sum(result, x, form.constant, ty, types));
        }
        let left = table.operand_for(form.base).filter(|_| !is_operand(form.base))?;
        let fits = self.function.type_of(left) == if is_offset { TypeId::INT } else { ty };
        let right = fold::number(form.scale, ty, types);
        fits.then_some(Instr::Binary { result, op: BinaryOp::Multiply, left, right })
    }

    /// Whether an operand is a linear form in a temporary that nothing else reads.
    fn spares_one(&self, instr: &Instr, operands: &Operands) -> bool {
        let (mut values, mut is_spared) = (operands.iter(), false);
        instr.for_each_operand(|operand| {
            let is_linear =
                values.next().is_some_and(|&it| matches!(self.table.key(it), Key::Linear(_)));
            is_spared |= operand.local().filter(|_| is_linear).is_some_and(|local| {
                let count = self.function.census().count(local);
                self.function.function.locals[local].role == Role::Temporary
                    && count.reads <= count.writes
            });
        });
        is_spared
    }
}
