//! The values of constant expressions.

use super::tree::{ExprId, ExprKind};
use super::{BinaryOp, Constant, Operation, Program, Tree, Type, Variable, fold};
use crate::base::recurse;

impl Tree {
    /// The value of an expression, if it is known at compile time.
    pub fn evaluate(&self, expr: ExprId, program: &Program) -> Option<Constant> {
        let (types, ty) = (&program.types, self[expr].ty);
        let of = |operand| recurse(|| self.evaluate(operand, program));
        let converted = |operand| fold::convert(of(operand)?, self[operand].ty, ty, types);
        let holds = |operand| of(operand).map(fold::is_true);
        let truth = |holds: bool| Some(Constant::Int(holds.into()));
        match self[expr].kind {
            _ if types[ty] == Type::Error => None,
            ExprKind::Constant(constant) => Some(constant),
            ExprKind::Convert(operand) => converted(operand),
            ExprKind::Unary(op, operand) => fold::unary(op, of(operand)?),
            ExprKind::Binary(op, left, right) => {
                fold::binary(op, of(left)?, of(right)?, types.scalar(ty)?)
            }
            ExprKind::Compare(relation, left, right) => {
                let ty = types.scalar(self[left].ty)?;
                truth(fold::compare(relation, of(left)?, of(right)?, ty)?)
            }
            ExprKind::And(left, right) => truth(holds(left)? && holds(right)?),
            ExprKind::Or(left, right) => truth(holds(left)? || holds(right)?),
            ExprKind::Conditional { condition, then, otherwise } => {
                of(if holds(condition)? { then } else { otherwise })
            }
            _ if let Some((Operation::FunctionValue(number), _)) = self.as_built_in(expr) => {
                Some(Constant::Int(number))
            }
            ExprKind::BuiltIn { built_in, arguments } => {
                let (&[only], scalar) = (self.arguments(arguments), types.scalar(ty)?) else {
                    return None;
                };
                let value = || self.integer(only, program);
                match self.built_ins[built_in].operation {
                    Operation::Cast => converted(only),
                    Operation::Round if let Constant::Double(real) = of(only)? => {
                        let whole = Constant::Double(real.round_ties_even());
                        fold::convert(whole, self[only].ty, ty, types)
                    }
                    Operation::Odd => truth(value()? & 1 == 1),
                    Operation::Neighbour(step) => {
                        Some(fold::number(value()? + i128::from(step), scalar))
                    }
                    Operation::Absolute => Some(fold::number(value()?.abs(), scalar)),
                    Operation::Square => {
                        let side = of(only)?;
                        fold::binary(BinaryOp::Multiply, side, side, scalar)
                    }
                    _ => None,
                }
            }
            ExprKind::Index { .. } => {
                let zero = Constant::zero(Some(types.scalar(ty)?));
                let (Variable::Global(array), position) = self.flat_index(expr, program)? else {
                    return None;
                };
                let array = Some(&program.globals[array]).filter(|array| array.is_const)?;
                let found = array.data.binary_search_by_key(&position, |&(at, _)| at);
                Some(found.map_or(zero, |at| array.data[at].1))
            }
            _ => None,
        }
    }

    /// The same, for an expression whose values can be counted through.
    pub fn integer(&self, expr: ExprId, program: &Program) -> Option<i128> {
        let scalar = program.types.scalar(self[expr].ty)?;
        fold::value(recurse(|| self.evaluate(expr, program))?, scalar)
    }

    /// For a place such as `a[1][2]`: the array, and how many innermost elements come before it.
    pub fn flat_index(&self, place: ExprId, program: &Program) -> Option<(Variable, u32)> {
        match self[place].kind {
            ExprKind::Variable(variable) => Some((variable, 0)),
            ExprKind::Index { array, index } => {
                let Type::Array { low, length, element } =
                    program.types.representation(self[array].ty)
                else {
                    return None;
                };
                let (variable, start) = recurse(|| self.flat_index(array, program))?;
                let index = self.integer(index, program)? - i128::from(low);
                let index = u32::try_from(index).ok().filter(|&index| index < length)?;
                Some((variable, start + index * program.types.flatten(element).1 as u32))
            }
            _ => None,
        }
    }
}
