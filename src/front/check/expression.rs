//! Expressions: literals and assignments. Places, operators and calls have files of their own.

use super::Checker;
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::syntax::ast::Infix;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, Prefix, Spanned};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Category, Constant, Operation, Scalar, Type, TypeId};

impl Checker<'_> {
    #[inline]
    pub(super) fn expression(&mut self, id: ExpressionId) -> ExprId {
        let Spanned { kind, span } = self.ast[id];
        let mut expr = match kind {
            Expression::Integer(value) => self.build.int(value, span),
            Expression::Name(name) => self.name(Identifier { name, span }, false),
            _ => self.nested_expression(id),
        };
        if self.ast.switches.mode.function_variables_call {
            expr = self.with_implied_call(expr, id);
        }
        self.noted(expr, span)
    }

    #[inline(never)]
    fn nested_expression(&mut self, id: ExpressionId) -> ExprId {
        recurse(|| self.compound(self.ast[id].kind, self.ast[id].span))
    }

    /// Notes the type of a piece of the source, if a view has asked for that.
    #[inline]
    pub(super) fn noted(&mut self, expr: ExprId, span: Span) -> ExprId {
        if let Some(findings) = &mut self.findings {
            findings.push(super::Finding { span, ty: self.build.ty(expr) });
        }
        expr
    }

    fn compound(&mut self, kind: Expression, span: Span) -> ExprId {
        use Expression::*;
        match kind {
            Error | Integer(_) | Name(_) => self.build.poison(span),
            Number(number) => self.number(self.ast.tables.numbers[number], span),
            Character(code) => self.build.number_as(code.into(), self.rules().character_type, span),
            String(string) => self.string_literal(self.ast[string].to_vec(), span),
            Nil => {
                let ty = self.build.program.types.pointer_to(TypeId::VOID);
                self.build.constant(Constant::Nil, ty, span)
            }
            Prefix(prefix, operand) => self.prefix(prefix, operand, span),
            Infix(infix, left, right) => self.infix(infix, left, right, span),
            Conditional(condition, then, otherwise) => {
                self.conditional(condition, [then, otherwise], span)
            }
            Assign(target, value) => self.assignment(target, value, span),
            Update(op, target, value) => self.update(op, target, Some(value), false, span),
            Step { op, target, is_postfix } => self.update(op, target, None, is_postfix, span),
            Index(array, index) => self.index(array, index, span),
            Field(record, name) => self.field(record, name, span),
            Call(callee, arguments) => self.call_of(callee, &self.ast[arguments], span),
            Cast(ty, operand) => self.cast(ty, operand, span),
            New(ty, values) => self.creation(ty, values, span),
            SizeOfType(ty) => self.size_of_type(ty, span),
            NextArgument(list, ty) => self.next_argument(list, ty, span),
            Set(parts) => self.set_of(&self.ast[parts], span),
            Range(..) => self.build.error(Problem::error(span, "only a set has ranges")),
            List(_) | FieldValue(..) | ElementValue { .. } => {
                self.build.error(Problem::error(span, "expected one value, found a list"))
            }
            Formatted(..) => {
                self.build.error(Problem::error(span, "only `write` and `writeln` take a width"))
            }
        }
    }

    /// An expression whose value is used.
    #[inline]
    pub(super) fn operand(&mut self, id: ExpressionId) -> ExprId {
        let expr = self.expression(id);
        if self.build.ty(expr) == TypeId::INT { expr } else { self.as_value(expr, id) }
    }

    fn as_value(&mut self, expr: ExprId, id: ExpressionId) -> ExprId {
        let ty = self.build.ty(expr);
        match self.build.program.types[ty] {
            Type::Array { .. } => self.build.value(expr),
            Type::Record(_) if !self.build.is_complete(ty) => {
                self.build.require_complete(ty, self.ast[id].span);
                self.build.poison(self.ast[id].span)
            }
            _ => expr,
        }
    }

    /// An expression converted as by assignment.
    pub(super) fn coerced(&mut self, id: ExpressionId, ty: TypeId) -> ExprId {
        let value = self.operand_for(id, ty);
        self.build.coerce(value, ty)
    }

    /// An expression that is tested for being true.
    pub(super) fn condition(&mut self, id: ExpressionId) -> ExprId {
        let value = self.operand(id);
        self.as_condition(value)
    }

    pub(super) fn as_condition(&mut self, value: ExprId) -> ExprId {
        match self.build.category_of(value) {
            Category::Boolean | Category::Error => value,
            _ if !self.rules().truth_values_are_integers => self.build.coerce(value, TypeId::BOOL),
            Category::Other => self.wrong_type(value, "a condition"),
            _ => value,
        }
    }

    pub(super) fn wrong_type(&mut self, value: ExprId, expected: &str) -> ExprId {
        if self.build.ty(value) == TypeId::ERROR {
            return value;
        }
        self.build.error(self.build.unexpected_type(value, expected))
    }

    fn number(&mut self, (value, ty): (Constant, Scalar), span: Span) -> ExprId {
        let literal = self.build.constant(value, ty.id(), span);
        match ty {
            Scalar::Double if self.rules().real_literals_are_floats => {
                self.build.convert(literal, TypeId::FLOAT)
            }
            Scalar::UnsignedInt if self.rules().literals_are_signed => {
                self.build.convert(literal, TypeId::INT)
            }
            _ => literal,
        }
    }

    pub(super) fn string_literal(&mut self, text: Vec<u8>, span: Span) -> ExprId {
        if self.rules().has_strings && text.len() > u8::MAX.into() {
            return self
                .build
                .error(Problem::unsupported(span, "strings of more than 255 characters"));
        }
        self.build.literal(text, span)
    }

    /// A cast of a number to a number.
    pub(super) fn written_cast(&mut self, value: ExprId, to: TypeId, span: Span) -> ExprId {
        let name = format!("({})", self.build.type_name(to));
        self.build.built_in(&name, Operation::Cast, &[value], to, span)
    }

    pub(super) fn size_of(&mut self, ty: TypeId, span: Span) -> ExprId {
        if ty == TypeId::ERROR || !self.build.require_complete(ty, span) {
            return self.build.poison(span);
        }
        let size = self.build.program.types.size_of(ty);
        self.build.number_as(size.into(), self.rules().size_type, span)
    }

    fn assignment(&mut self, target: ExpressionId, value: ExpressionId, span: Span) -> ExprId {
        let is_address = |id: ExpressionId| {
            matches!(self.ast[id].kind, Expression::Prefix(Prefix::AddressOf, _))
        };
        if is_address(value)
            || matches!(self.ast[value].kind, Expression::Infix(Infix::Arithmetic(BinaryOp::Add), left, right) if is_address(left) != is_address(right))
        {
            self.imply_pointer(target);
        }
        let (written, target) = (target, self.target(target));
        let value = match self.stride(written) {
            Some(_) => self.flat_pointer(value, self.build.ty(target)),
            None => self.operand_for(value, self.build.ty(target)),
        };
        let value = self.value_to_store(value, written, target);
        self.build.tree.expr(ExprKind::Assign { target, value }, self.build.ty(target), span)
    }

    /// `target op= operand`; without an operand, `++` or `--`.
    fn update(
        &mut self,
        op: BinaryOp,
        target: ExpressionId,
        operand: Option<ExpressionId>,
        gives_old: bool,
        span: Span,
    ) -> ExprId {
        let (written, target) = (target, self.target(target));
        if let Some(refused) = self.refuse_stepping_rows(written) {
            return refused;
        }
        let ty = self.build.ty(target);
        let current = self.build.tree.expr(ExprKind::Current, ty, self.build.span(target));
        let right = match operand {
            Some(operand) => self.operand(operand),
            None => self.build.int(1, span),
        };
        if self.build.category_of(right) == Category::Pointer {
            return self.wrong_type(right, "a number");
        }
        let value = match op {
            BinaryOp::Divide if self.rules().has_two_divisions => {
                self.real_divide([current, right], span)
            }
            _ => self.arithmetic(op, [current, right], span),
        };
        // Java's `b += 1` has a cast in it.
        let is_arithmetic =
            |ty| matches!(self.build.category(ty), Category::Integer | Category::Real);
        let value = match self.rules().narrowing_needs_cast && is_arithmetic(ty) {
            true => self.build.convert(value, ty),
            false => self.value_to_store(value, written, target),
        };
        self.build.tree.expr(ExprKind::Update { target, value, gives_old }, ty, span)
    }

    /// Converts a value for a target, which was `written` as it was.
    fn value_to_store(&mut self, value: ExprId, written: ExpressionId, target: ExprId) -> ExprId {
        if self.rules().declares_implicitly && self.rules().numbers_mix {
            self.warn_of_truncation(written, value);
        }
        self.build.coerce(value, self.build.ty(target))
    }
}
