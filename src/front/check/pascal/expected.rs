//! The expressions whose meaning depends on the type that is expected of them, and Pascal's
//! procedures as values.

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::check::scope::Entity;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, Prefix};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{ArrayOperation, FunctionId, Operation, Relation, TypeId};

impl Checker<'_> {
    /// An operand that is about to be converted to `ty`.
    #[inline]
    pub(in crate::front::check) fn operand_for(&mut self, id: ExpressionId, ty: TypeId) -> ExprId {
        if self.rules().bare_names_call {
            self.pascal_operand_for(id, ty)
        } else {
            self.operand(id)
        }
    }

    fn pascal_operand_for(&mut self, id: ExpressionId, ty: TypeId) -> ExprId {
        let (types, span) = (&self.build.program.types, self.ast[id].span);
        match self.ast[id].kind {
            Expression::Set(values) if let Some(array) = types.flexible(ty) => {
                let values =
                    self.ast[values].iter().map(|&value| self.coerced(value, array.element));
                let values: Vec<ExprId> = values.collect();
                self.build.built_in(
                    "[]",
                    Operation::Array(ArrayOperation::Construct),
                    &values,
                    ty,
                    span,
                )
            }
            _ if types.signature(ty).is_none() => self.operand(id),
            // Turbo Pascal and the standard have no `@` here.
            Expression::Name(name)
                if let Some(Entity::Function(latest)) = self.lookup(name)
                    && self.build.program.functions[latest].result != ty =>
            {
                self.procedure_value(latest, Some(ty), span)
            }
            Expression::Prefix(Prefix::AddressOf, operand)
                if let Expression::Name(name) = self.ast[operand].kind
                    && let Some(Entity::Function(latest)) = self.lookup(name) =>
            {
                self.procedure_value(latest, Some(ty), span)
            }
            _ => {
                let value = self.operand(id);
                if self.build.ty(value) == ty { value } else { self.without_implied_call(value) }
            }
        }
    }

    /// `@p`, if `p` is a procedure. Within a function, its name would be its result.
    pub(in crate::front::check) fn address_of_procedure(
        &mut self,
        name: Identifier,
        span: Span,
    ) -> Option<ExprId> {
        match self.lookup(name.name)? {
            Entity::Function(latest) if self.result_of(latest).is_none() => {
                Some(self.procedure_value(latest, None, span))
            }
            _ => None,
        }
    }

    /// Of the procedures of one name, the one that has the `wanted` type.
    fn procedure_value(
        &mut self,
        latest: FunctionId,
        wanted: Option<TypeId>,
        span: Span,
    ) -> ExprId {
        let wanted = wanted.and_then(|ty| self.build.program.types.signature(ty));
        let fits = |&function: &FunctionId| wanted == Some(&self.signature_of(function));
        let function = self.overloads(Some(latest)).find(fits).unwrap_or(latest);
        self.pascal.procedure_values.push((function, span));
        self.function_value(function, span)
    }

    /// A value is only a procedure's number, so there is no room in it for an access link.
    pub(super) fn refuse_values_with_links(&mut self) {
        for (function, span) in std::mem::take(&mut self.pascal.procedure_values) {
            let functions = &self.build.program.functions;
            let mut outer =
                std::iter::successors(functions[function].parent, |&it| functions[it].parent);
            if let Some(owner) = outer.find(|&owner| !functions[owner].captured.is_empty()) {
                let why = format!(
                    "it needs an access link to the variables of `{}`",
                    functions[owner].name
                );
                self.report(
                    Problem::unsupported(span, "this nested procedure as a value").label(why),
                );
            }
        }
    }

    /// `a = nil` or `a <> nil`, if an operand is a dynamic array. An empty one is `nil`.
    pub(in crate::front::check) fn compare_dynamic(
        &mut self,
        relation: Relation,
        operands: [ExprId; 2],
        span: Span,
    ) -> Option<ExprId> {
        let is_array =
            |&it: &ExprId| self.build.program.types.flexible(self.build.ty(it)).is_some();
        let array = operands.into_iter().find(is_array)?;
        if !operands.iter().any(|&operand| self.build.is_null(operand)) {
            return Some(self.build.error(Problem::unsupported(span, "comparing dynamic arrays")));
        }
        let length = Operation::Array(ArrayOperation::Length);
        let length = self.build.built_in("length", length, &[array], TypeId::INT, span);
        let zero = self.build.int(0, span);
        Some(self.build.compare(relation, [length, zero], span))
    }

    /// The pointer to the elements, if this is a dynamic or an open array.
    pub(in crate::front::check) fn flexible_elements(&mut self, array: ExprId) -> Option<ExprId> {
        let (types, ty) = (&self.build.program.types, self.build.ty(array));
        types.flexible(ty)?;
        let [field, _] = types.dope_fields(ty);
        let (ty, span) = (types.field(field).ty, self.build.span(array));
        Some(self.build.tree.expr(ExprKind::Field { record: array, field }, ty, span))
    }
}
