//! Arithmetic, comparisons and the boolean operators.

use super::Checker;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::power::power;
use crate::front::syntax::ast::{ExpressionId, Infix, Prefix};
use crate::front::typing::Arithmetic;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Category, Operation, Relation, TextOperation, TypeId, UnaryOp, fold};

impl Checker<'_> {
    pub(super) fn prefix(&mut self, prefix: Prefix, operand: ExpressionId, span: Span) -> ExprId {
        let op = match prefix {
            Prefix::AddressOf => return self.address_of(operand, span),
            Prefix::Deref => return self.deref(operand, span),
            Prefix::SizeOf => return self.size_of_expression(operand, span),
            Prefix::Plus => None,
            Prefix::Minus => Some(UnaryOp::Negate),
            Prefix::Complement => Some(UnaryOp::Complement),
            Prefix::Not => Some(UnaryOp::Not),
        };
        let value = self.operand(operand);
        match op {
            Some(UnaryOp::Not) if self.works_on_bits(value) => {
                self.unary(Some(UnaryOp::Complement), value, span)
            }
            Some(UnaryOp::Not) => {
                let condition = self.as_condition(value);
                self.build.tree.expr(ExprKind::Unary(UnaryOp::Not, condition), TypeId::BOOL, span)
            }
            _ => self.unary(op, value, span),
        }
    }

    /// No `op` stands for `+`.
    fn unary(&mut self, op: Option<UnaryOp>, value: ExprId, span: Span) -> ExprId {
        let value = self.number_operand(value, op == Some(UnaryOp::Complement));
        let result = match self.build.category_of(value) {
            Category::Error => return value,
            Category::Integer if self.rules().integer_arithmetic == Arithmetic::FreePascal => {
                self.free_pascal_unary(op, value)
            }
            _ => self.build.promoted(self.build.ty(value)),
        };
        let ty = self.build.promoted(result);
        let value = self.build.convert(value, ty);
        let computed = match (op, self.build.as_constant(value)) {
            (None, _) => value,
            // Neither language has negative literals, but everybody reads `-1` as one.
            (Some(op @ UnaryOp::Negate), Some(constant))
                if let Some(negated) = fold::unary(op, constant) =>
            {
                self.build.constant(negated, ty, span)
            }
            (Some(op), _) => self.build.tree.expr(ExprKind::Unary(op, value), ty, span),
        };
        self.build.convert(computed, result)
    }

    fn works_on_bits(&self, value: ExprId) -> bool {
        self.rules().logical_operators_take_bits
            && self.build.category_of(value) == Category::Integer
    }

    /// `value`, or an error if it cannot take part in arithmetic.
    fn number_operand(&mut self, value: ExprId, needs_integer: bool) -> ExprId {
        let value = if needs_integer { self.build.as_integer(value) } else { value };
        match self.build.category_of(value) {
            Category::Integer => value,
            Category::Real if !needs_integer => value,
            Category::Boolean if self.rules().truth_values_are_integers => value,
            _ => self.wrong_type(value, if needs_integer { "an integer" } else { "a number" }),
        }
    }

    /// Both operands, or the first error.
    fn number_operands(
        &mut self,
        mut operands: [ExprId; 2],
        need_integers: bool,
    ) -> Result<[ExprId; 2], ExprId> {
        for operand in &mut operands {
            *operand = self.number_operand(*operand, need_integers);
            if self.build.ty(*operand) == TypeId::ERROR {
                return Err(*operand);
            }
        }
        Ok(operands)
    }

    pub(super) fn infix(
        &mut self,
        infix: Infix,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> ExprId {
        if infix == Infix::Arithmetic(BinaryOp::Add) && self.stride(left).is_some() {
            return self.row(left, right, span);
        }
        let operands = [self.operand(left), self.operand(right)];
        match infix {
            Infix::Comma => self.build.sequence(operands[0], operands[1], span),
            Infix::Arithmetic(op) => {
                let refused =
                    [left, right].into_iter().find_map(|it| self.refuse_stepping_rows(it));
                refused.unwrap_or_else(|| self.arithmetic(op, operands, span))
            }
            Infix::In => self.membership(operands, span),
            Infix::RealDivide => self.real_divide(operands, span),
            Infix::Power => self.power(operands, span),
            Infix::Compare(relation) => self.compare(relation, self.beside_nil(operands), span),
            Infix::And if self.works_on_bits(operands[0]) => {
                self.arithmetic(BinaryOp::And, operands, span)
            }
            Infix::Or if self.works_on_bits(operands[0]) => {
                self.arithmetic(BinaryOp::Or, operands, span)
            }
            Infix::And | Infix::Or => {
                let [left, right] = operands.map(|operand| self.as_condition(operand));
                let kind = if infix == Infix::And { ExprKind::And } else { ExprKind::Or };
                self.build.tree.expr(kind(left, right), TypeId::BOOL, span)
            }
        }
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, operands: [ExprId; 2], span: Span) -> ExprId {
        use BinaryOp::*;
        let (types, rules) = (operands.map(|operand| self.build.ty(operand)), self.rules());
        // Nearly every operation of a long program is this one.
        if types == [TypeId::INT; 2] && rules.integer_arithmetic == Arithmetic::Widest {
            return self.build.tree.expr(
                ExprKind::Binary(op, operands[0], operands[1]),
                TypeId::INT,
                span,
            );
        }
        match (op, types.map(|ty| self.build.category(ty))) {
            (_, [Category::Error, _] | [_, Category::Error]) => return self.build.poison(span),
            (Add | Subtract, [Category::Pointer, _]) | (Add, [_, Category::Pointer])
                if !rules.pointers_are_arrays =>
            {
                return match rules.has_pointer_arithmetic {
                    true => self.pointer_arithmetic(op, operands, span),
                    false => self.build.error(self.build.no_pointer_arithmetic(span)),
                };
            }
            _ if self.set_base(operands[0]).is_some() => {
                return self.set_arithmetic(op, operands, span);
            }
            (Add, _) if operands.iter().all(|&operand| self.build.is_text(operand)) => {
                let string = self.build.string_for(&operands, span);
                return self.build.built_in(
                    "+",
                    Operation::Text(TextOperation::Join),
                    &operands,
                    string,
                    span,
                );
            }
            (Add, _) if self.build.program.types.flexible(types[0]).is_some() => {
                return self.build.error(Problem::unsupported(span, "`+` on dynamic arrays"));
            }
            (And | Or | Xor, [Category::Boolean, Category::Boolean])
                if rules.bit_operators_take_booleans || op == Xor && rules.xor_takes_booleans =>
            {
                return self.build.binary(op, operands, TypeId::BOOL, span);
            }
            _ => {}
        }
        let takes_reals = matches!(op, Add | Subtract | Multiply)
            || op == Divide && !rules.has_two_divisions
            || op == Remainder && rules.remainder_takes_reals;
        let operands = match self.number_operands(operands, !takes_reals) {
            Ok(operands) => operands,
            Err(error) => return error,
        };
        let [left, right] = operands.map(|operand| self.build.ty(operand));
        let ty = match self.build.widest(left, if op.is_shift() { left } else { right }) {
            real @ (TypeId::FLOAT | TypeId::DOUBLE) => real,
            _ if self.rules().integer_arithmetic == Arithmetic::FreePascal => {
                self.free_pascal_binary(op, operands)
            }
            widest => widest,
        };
        self.build.binary(op, operands, ty, span)
    }

    fn power(&mut self, operands: [ExprId; 2], span: Span) -> ExprId {
        let between =
            self.build.span(operands[0]).end as usize..self.build.span(operands[1]).start as usize;
        let between = self.ast.source.text.get(between).unwrap_or_default();
        let sign = ["↑", "^"].into_iter().find(|sign| between.contains(sign)).unwrap_or("**");
        self.number_operands(operands, false)
            .map_or_else(|error| error, |operands| power(&mut self.build, sign, operands, span))
    }

    /// Pascal's `/`.
    pub(super) fn real_divide(&mut self, operands: [ExprId; 2], span: Span) -> ExprId {
        self.number_operands(operands, false).map_or_else(
            |error| error,
            |[left, right]| {
                let widest = self.build.widest(self.build.ty(left), self.build.ty(right));
                let ty = if widest == TypeId::FLOAT { widest } else { TypeId::DOUBLE };
                self.build.binary(BinaryOp::Divide, [left, right], ty, span)
            },
        )
    }

    fn compare(&mut self, relation: Relation, operands: [ExprId; 2], span: Span) -> ExprId {
        let [left, right] = operands.map(|operand| self.build.ty(operand));
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let ty = match [left, right].map(|ty| self.build.category(ty)) {
            [Category::Error, _] | [_, Category::Error] => return self.build.poison(span),
            [first, _] if left == right && first.is_number() => Some(left),
            [Category::Integer, Category::Integer]
                if self.rules().integer_arithmetic == Arithmetic::FreePascal =>
            {
                Some(self.free_pascal_comparison(operands))
            }
            [first, second] if first.is_number() && second.is_number() => {
                let are_related = first == Category::Integer && second == first
                    || self.build.is_assignable(left, right)
                    || self.build.is_assignable(right, left);
                are_related.then(|| self.build.widest(left, right))
            }
            _ if operands.iter().all(|&operand| self.build.is_text(operand)) => {
                let operation = Operation::Text(TextOperation::Compare(relation));
                return self.build.built_in("compare", operation, &operands, TypeId::BOOL, span);
            }
            _ if self.set_base(operands[0]).is_some() => {
                return self.compare_sets(relation, operands, span);
            }
            _ if is_equality && let Some(test) = self.compare_dynamic(relation, operands, span) => {
                return test;
            }
            _ if is_equality => self.common_pointer_type(operands),
            [Category::Pointer, _] if self.rules().has_pointer_arithmetic => {
                (left == right).then_some(left)
            }
            [Category::Pointer, Category::Pointer] if !self.rules().pointers_are_arrays => {
                return self.build.error(self.build.no_pointer_arithmetic(span));
            }
            _ => None,
        };
        let Some(ty) = ty else {
            let [first, second] = [left, right].map(|ty| self.build.type_name(ty));
            return self
                .build
                .error(Problem::error(span, format!("cannot compare `{first}` with `{second}`")));
        };
        let operands = operands.map(|operand| match self.build.category(ty).is_number() {
            true => self.build.convert(operand, ty),
            false => self.build.coerce(operand, ty),
        });
        self.build.compare(relation, operands, span)
    }

    /// The type that two pointers, or a pointer and null, both convert to.
    fn common_pointer_type(&self, operands: [ExprId; 2]) -> Option<TypeId> {
        let [first, second] = operands.map(|operand| self.build.ty(operand));
        let is_pointer = |ty| self.build.has_null(ty);
        let fits_any = |operand| self.build.is_null(operand) || self.build.is_fresh_memory(operand);
        match (is_pointer(first), is_pointer(second)) {
            (true, _) if first == second || fits_any(operands[1]) => Some(first),
            (_, true) if fits_any(operands[0]) => Some(second),
            (true, true) if self.build.category(first) == Category::Function => {
                self.build.is_assignable(second, first).then_some(first)
            }
            (true, true) if self.build.point_to_same_storage(first, second) => Some(first),
            (true, true) => [first, second].into_iter().find(|&ty| self.build.is_void_pointer(ty)),
            _ => None,
        }
    }

    /// `condition ? then : otherwise`
    pub(super) fn conditional(
        &mut self,
        condition: ExpressionId,
        arms: [ExpressionId; 2],

        span: Span,
    ) -> ExprId {
        let condition = self.condition(condition);
        let arms = arms.map(|arm| self.operand(arm));
        let types = arms.map(|arm| self.build.ty(arm));
        let ty = match types.map(|ty| self.build.category(ty)) {
            [Category::Error, _] | [_, Category::Error] => return self.build.poison(span),
            _ if types[0] == types[1] => Some(types[0]),
            _ if types[1] == TypeId::INT && self.build.is_narrow_constant(arms[1], types[0]) => {
                Some(types[0])
            }
            _ if types[0] == TypeId::INT && self.build.is_narrow_constant(arms[0], types[1]) => {
                Some(types[1])
            }
            [first, second] if first.is_number() && second.is_number() => {
                Some(self.build.widest(types[0], types[1]))
            }
            _ => self.common_pointer_type(arms),
        };
        let Some(ty) = ty else {
            let [first, second] = types.map(|ty| self.build.type_name(ty));
            let message = format!("the arms of `?:` do not match: `{first}` and `{second}`");
            return self.build.error(Problem::error(span, message));
        };
        let [then, otherwise] = arms.map(|arm| self.build.coerce(arm, ty));
        self.build.tree.expr(ExprKind::Conditional { condition, then, otherwise }, ty, span)
    }
}
