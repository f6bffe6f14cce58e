//! Arrays whose lengths are computed at run time.
//!
//! `int a[n]` is a pointer to `n` new elements. In `int a[n][m]` the rows have no type that we could
//! name, so `a` is a pointer to all `n * m` elements, and a hidden variable holds its *stride*, `m`.
//! Then `a[i]` is the pointer `&a[i * m]`. A parameter `int a[][m]` works in the same way.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::check::scope::{Binding, BindingKind, Entity};
use crate::front::syntax::ast::{
    Expression, ExpressionId, Identifier, Infix, Parameter, Prefix, TypeExpression,
    TypeExpressionId,
};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, FunctionId, Global, Operation, Role, Routine, Symbol, TypeId, Variable};

impl Checker<'_> {
    /// Takes an array type apart: its lengths up to the last computed one, and the type that is left.
    pub(super) fn computed_lengths(
        &mut self,
        ty: TypeExpressionId,
    ) -> (Vec<ExpressionId>, TypeExpressionId) {
        let (mut lengths, mut rest, mut found) = (Vec::new(), ty, (0, ty));
        while let TypeExpression::Array { length: Some(length), element } = self.ast[rest].kind {
            lengths.push(length);
            rest = element;
            if self.is_computed(length) {
                found = (lengths.len(), element);
            }
        }
        lengths.truncate(found.0);
        (lengths, found.1)
    }

    /// Declares a local array, or a pointer to arrays, if it has a computed length. Tells whether so.
    pub(super) fn declare_with_computed_length(
        &mut self,
        name: Identifier,
        id: TypeExpressionId,
        initial: Option<ExpressionId>,
        span: Span,
    ) -> bool {
        let (array, kind) = match self.ast[id].kind {
            TypeExpression::Pointer(target) => (target, BindingKind::Plain),
            _ if initial.is_none() => (id, BindingKind::VariableLength),
            _ => return false,
        };
        let (lengths, element) = self.computed_lengths(array);
        let Some((&first, inner)) = lengths.split_first() else { return false };
        let count = (kind == BindingKind::VariableLength).then(|| self.coerced(first, TypeId::INT));
        let strides = self.compute_strides(if count.is_some() { inner } else { &lengths });
        let element = self.element_type(element);
        let ty = self.build.program.types.pointer_to(element);
        let binding =
            Binding { kind, ..self.new_variable(name, ty, self.known.scopes.is_outermost()) };
        self.declare(
            name,
            if element == TypeId::ERROR { Entity::Error } else { Entity::Variable(binding) },
        );
        let first_stride = strides.first().copied();
        self.set_strides(binding.variable, strides);

        let value = match (count, initial) {
            (Some(count), _) => {
                let count = self.times(count, first_stride);
                self.build.tree.expr(ExprKind::New { count }, ty, span)
            }
            (None, Some(initial)) => self.flat_pointer(initial, ty),
            (None, None) => return true,
        };
        let target = self.build.variable(binding.variable, name.span);
        let assignment = self.build.assign(target, value, span);
        self.emit_expression(assignment);
        true
    }

    /// Computes the strides of a function's parameters, when it starts.
    pub(super) fn measure_parameters(&mut self, parameters: &[Parameter]) {
        for (local, parameter) in self.build.locals.keys().zip(parameters) {
            if let TypeExpression::Array { element: row, .. } | TypeExpression::Pointer(row) =
                self.ast[parameter.ty].kind
            {
                let (lengths, _) = self.computed_lengths(row);
                let strides = self.compute_strides(&lengths);
                self.set_strides(Variable::Local(local), strides);
            }
        }
    }

    fn set_strides(&mut self, variable: Variable, strides: Vec<Variable>) {
        if !strides.is_empty() {
            self.known.c.strides.insert(self.stride_key(variable), strides);
        }
    }

    fn stride_key(&self, variable: Variable) -> (Option<FunctionId>, Variable) {
        (self.body.function.filter(|_| matches!(variable, Variable::Local(_))), variable)
    }

    /// Emits the code that sets the stride of each subscript, given the lengths of a row.
    fn compute_strides(&mut self, lengths: &[ExpressionId]) -> Vec<Variable> {
        let mut strides = Vec::new();
        for &length in lengths.iter().rev() {
            let (length, span) = (self.coerced(length, TypeId::INT), self.ast[length].span);
            let value = self.times(length, strides.last().copied());
            let symbol =
                Symbol { name: "stride".to_owned(), ty: TypeId::INT, role: Role::Hidden, span };
            let stride = match self.known.scopes.is_outermost() {
                true => Variable::Global(self.build.program.globals.push(Global::new(symbol))),
                false => Variable::Local(self.build.locals.push(symbol)),
            };
            let target = self.build.variable(stride, span);
            let assignment = self.build.assign(target, value, span);
            self.emit_expression(assignment);
            strides.push(stride);
        }
        strides.reverse();
        strides
    }

    /// `count * stride`, if there is a stride.
    fn times(&mut self, count: ExprId, stride: Option<Variable>) -> ExprId {
        let (Some(stride), span) = (stride, self.build.span(count)) else { return count };
        let stride = self.build.variable(stride, span);
        self.build.binary(BinaryOp::Multiply, [count, stride], TypeId::INT, span)
    }

    /// The strides of the variable that `a[i][j]` or `*(a + i)` starts from, and how many it has used.
    fn strides_of(&self, mut id: ExpressionId) -> Option<(&[Variable], usize)> {
        // A long sum asks at each `+`, and must not be walked each time.
        const MOST_SUMS: usize = 16;
        let (mut depth, mut sums) = (0, 0);
        while !self.known.c.strides.is_empty() {
            match self.ast[id].kind {
                Expression::Index(outer, _) | Expression::Prefix(Prefix::Deref, outer) => {
                    (id, depth) = (outer, depth + 1)
                }
                Expression::Infix(Infix::Arithmetic(BinaryOp::Add), pointer, _)
                    if sums < MOST_SUMS =>
                {
                    (id, sums) = (pointer, sums + 1)
                }
                Expression::Name(name)
                    if let Some(Entity::Variable(binding)) = self.known.scopes.find(name) =>
                {
                    return Some((
                        self.known.c.strides.get(&self.stride_key(binding.variable))?,
                        depth,
                    ));
                }
                _ => break,
            }
        }
        None
    }

    /// The stride of an expression that points to rows of a computed length.
    #[inline]
    pub(in crate::front::check) fn stride(&self, id: ExpressionId) -> Option<Variable> {
        self.strides_of(id).and_then(|(strides, depth)| strides.get(depth).copied())
    }

    /// `array[index]` or `array + index`, where `array` points to rows.
    pub(in crate::front::check) fn row(
        &mut self,
        array: ExpressionId,
        index: ExpressionId,
        span: Span,
    ) -> ExprId {
        let (pointer, index) = (self.expression(array), self.coerced(index, TypeId::INT));
        let index = self.times(index, self.stride(array));
        let first = self.element(pointer, index, span);
        if self.build.ty(first) == TypeId::ERROR {
            first
        } else {
            self.build.address_of(first, span)
        }
    }

    /// A pointer to rows has the type of one to their elements, and would step by those.
    #[inline]
    pub(in crate::front::check) fn refuse_stepping_rows(
        &mut self,
        id: ExpressionId,
    ) -> Option<ExprId> {
        self.stride(id)?;
        let what = "this arithmetic on a pointer to rows of a computed length";
        let problem = Problem::unsupported(self.ast[id].span, what);
        Some(self.build.error(problem.hint("use a subscript")))
    }

    /// A value for a pointer to rows of a computed length, which an array of any rank will do for.
    pub(in crate::front::check) fn flat_pointer(&mut self, id: ExpressionId, ty: TypeId) -> ExprId {
        let (value, types) = (self.operand(id), &self.build.program.types);
        match (self.build.innermost_target(value), types.target(ty)) {
            (Some(given), Some(wanted)) if given == types.flatten(wanted).0 => {
                self.build.convert(value, ty)
            }
            _ => self.build.coerce(value, ty),
        }
    }

    /// The type that stands for `int (*)[m]`.
    pub(super) fn pointer_to_rows(&mut self, id: TypeExpressionId) -> Option<TypeId> {
        let TypeExpression::Pointer(row) = self.ast[id].kind else { return None };
        let (lengths, element) = self.computed_lengths(row);
        (!lengths.is_empty()).then(|| self.pointer_type(element))
    }

    /// `sizeof(T)`
    pub(in crate::front::check) fn size_of_type(
        &mut self,
        id: TypeExpressionId,
        span: Span,
    ) -> ExprId {
        let (lengths, element) = self.computed_lengths(id);
        let element = self.ty(element);
        lengths.into_iter().fold(self.size_of(element, span), |size, length| {
            let length = self.coerced(length, TypeId::LONG);
            self.arithmetic(BinaryOp::Multiply, [length, size], span)
        })
    }

    /// `sizeof` of an array with a computed length, or of a row of one.
    pub(super) fn computed_size(&mut self, id: ExpressionId, span: Span) -> Option<ExprId> {
        let is_pointer = matches!(self.ast[id].kind, Expression::Infix(..));
        let stride = self
            .strides_of(id)
            .filter(|_| !is_pointer)
            .and_then(|(strides, depth)| strides.get(depth.checked_sub(1)?).copied());
        let (count, element) = if let Some(stride) = stride {
            let pointer = self.unevaluated(|checker| {
                let row = checker.expression(id);
                checker.build.ty(row)
            });
            (self.build.variable(stride, span), self.build.program.types.target(pointer)?)
        } else if self.is_variable_length(id) {
            let array = self.expression(id);
            let count = self.build.built_in(
                "length",
                Operation::Runs(Routine::AllocatedLength),
                &[array],
                TypeId::INT,
                span,
            );
            (count, self.build.innermost_target(array)?)
        } else {
            return None;
        };
        let size = self.size_of(element, span);
        Some(self.arithmetic(BinaryOp::Multiply, [count, size], span))
    }
}
