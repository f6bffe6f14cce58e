//! Calls of the program's own functions, and of built-in ones.

use super::Checker;
use super::scope::{Binding, BindingKind, Entity};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::builtins::{BuiltInFunction, wrong_count};
use crate::front::syntax::Name;
use crate::front::syntax::PRODUCT_HINT;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, Spanned};
use crate::ir::tree::ExprId;
use crate::ir::{Arity, Category};
use crate::ir::{FunctionId, Operation, Signature, TypeId};

/// The problem with a call that has `given` arguments, if that is the wrong number.
pub fn miscount(name: &str, signature: &Signature, given: usize, span: Span) -> Option<Problem> {
    match (signature.arity, signature.parameters.len()) {
        (Arity::Variable, count) => {
            (given < count - 1).then(|| wrong_count(name, "at least ", count - 1, given, span))
        }
        (_, count) => (given != count).then(|| wrong_count(name, "", count, given, span)),
    }
}

impl Checker<'_> {
    pub(super) fn call_of(
        &mut self,
        callee: ExpressionId,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        match self.ast[callee] {
            Spanned { kind: Expression::Name(name), span: written } => {
                self.call(Identifier { name, span: written }, arguments, span)
            }
            _ => {
                let callee = self.uncalled(callee);
                self.call_through(callee, arguments, span)
            }
        }
    }

    pub(super) fn call(
        &mut self,
        callee: Identifier,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let entity = match self.lookup(callee.name) {
            Some(entity) => entity,
            None if let Some(function) = self.declare_by_call(callee) => Entity::Function(function),
            None if self.is_built_in(callee.name) => {
                self.known.c.built_in.insert(callee.name);
                Entity::BuiltIn
            }
            None if self.rules().types_are_called && self.basic_type(callee.name).is_some() => {
                Entity::Type { ty: self.named_type(callee), is_const: false }
            }
            None if self.may_be_missing(callee.name) => {
                return self.call_missing(callee, arguments, span);
            }
            None => self.unknown(callee, "function"),
        };
        match (entity, arguments) {
            (Entity::Function(function), _)
                if self.known.headings[function].overloads.is_some() =>
            {
                self.call_overloaded(callee, function, arguments, span)
            }
            (Entity::Function(function), _) => {
                self.call_function(callee, function, arguments, span)
            }
            (Entity::BuiltIn, _) => {
                let name = self.built_in_name(callee.name);
                (self.handlers.call_built_in)(self, &name, arguments, span)
            }
            (Entity::Type { ty, .. }, &[operand]) if self.rules().types_are_called => {
                self.pascal_cast(ty, operand, span)
            }
            (Entity::Field(place, record), _) => {
                let callee = self.opened_field(place, record, callee);
                self.call_through(callee, arguments, span)
            }
            (Entity::Variable(Binding { variable, owner, kind }), _)
                if kind == BindingKind::Reference
                    || self.build.category(self.type_of_variable(variable, owner))
                        == Category::Function =>
            {
                let callee = self.name(callee, true);
                self.call_through(callee, arguments, span)
            }
            _ => {
                self.check_for_errors(arguments);
                if self.rules().declares_implicitly
                    && matches!((entity, arguments), (Entity::Variable(_), [_]))
                {
                    let message = format!("{} is a variable, not a function", self.quoted(callee));
                    return self
                        .build
                        .error(Problem::error(callee.span, message).hint(PRODUCT_HINT));
                }
                self.misused(callee, entity, "a function")
            }
        }
    }

    /// Looks at the arguments of a call that is wrong anyway.
    pub(super) fn check_for_errors(&mut self, arguments: &[ExpressionId]) {
        arguments.iter().for_each(|&argument| _ = self.built_in_argument(argument));
    }

    fn call_function(
        &mut self,
        callee: Identifier,
        function: FunctionId,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        if self.known.headings[function].is_open && !arguments.is_empty() {
            self.adopt_parameters(callee.name, function);
        }
        let signature = self.signature_of(function);
        if let Some(problem) = miscount(self.written(callee), &signature, arguments.len(), span) {
            let mut problem = problem.related(self.declared_at(function), "declared here");
            if self.known.headings[function].is_open {
                problem = problem.hint("list the parameters in its declaration");
            }
            self.check_for_errors(arguments);
            return self.build.error(problem);
        }
        let values =
            self.arguments(&signature, arguments, self.known.headings[function].takes_rows, span);
        self.finish_call(function, &values, span)
    }

    /// Converts each argument for its parameter.
    pub(super) fn arguments(
        &mut self,
        signature: &Signature,
        arguments: &[ExpressionId],
        takes_rows: bool,
        span: Span,
    ) -> Vec<ExprId> {
        let is_variadic = signature.arity == Arity::Variable;
        let (arguments, further) =
            arguments.split_at(signature.parameters.len() - usize::from(is_variadic));
        let argument = |(position, (&argument, &ty))| {
            if takes_rows {
                return self.flat_pointer(argument, ty);
            } else if !signature.by_reference.contains(&position) {
                return self.coerced(argument, ty);
            }
            let place = self.place(argument, "be passed as a `var` parameter");
            self.by_reference(place, ty)
        };
        let mut values: Vec<ExprId> =
            arguments.iter().zip(&signature.parameters).enumerate().map(argument).collect();
        values.extend(is_variadic.then(|| self.argument_list(further, span)));
        values
    }

    pub(super) fn finish_call(
        &mut self,
        function: FunctionId,
        arguments: &[ExprId],
        span: Span,
    ) -> ExprId {
        if !self.is_unevaluated {
            self.known.headings[function].first_call.get_or_insert(span);
        }
        let result = self.build.program.functions[function].result;
        if result != TypeId::VOID && !self.build.require_complete(result, span) {
            return self.build.poison(span);
        }
        self.build.tree.call(function, arguments, result, span)
    }

    pub(super) fn is_built_in(&self, name: Name) -> bool {
        let name = self.built_in_name(name);
        match (self.handlers.library.function)(&name) {
            // The runtime defines all the rest itself.
            Some(function) => self.runtime.is_none() || function.operation == Operation::Allocate,
            None => (self.handlers.is_special_form)(&name),
        }
    }

    /// A call of one of the library's functions.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let function = (self.handlers.library.function)(name).expect("it is a built-in");
        self.call_built_in(function, name, arguments, span)
    }

    pub(super) fn call_built_in(
        &mut self,
        function: BuiltInFunction,
        name: &str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let argument = |(position, &id)| match function.operation.assigns(position) {
            true => self.target(id),
            false if name == "assigned" => self.uncalled(id),
            false => self.built_in_argument(id),
        };
        let arguments: Vec<ExprId> = arguments.iter().enumerate().map(argument).collect();
        if arguments.iter().any(|&argument| self.build.ty(argument) == TypeId::ERROR) {
            return self.build.poison(span);
        }
        function.call(&mut self.build, name, arguments, span)
    }

    /// Unlike other arguments, it may have a width, and a literal may be of any length.
    fn built_in_argument(&mut self, id: ExpressionId) -> ExprId {
        let Spanned { kind, span } = self.ast[id];
        match kind {
            Expression::Formatted(inner, number) => {
                let (inner, number) =
                    (self.built_in_argument(inner), self.coerced(number, TypeId::INT));
                let (value, width, _) = self.build.tree.formatted(inner);
                let parts: Vec<ExprId> =
                    [Some(value), width, Some(number)].into_iter().flatten().collect();
                let ty = if self.build.ty(number) == TypeId::ERROR {
                    TypeId::ERROR
                } else {
                    self.build.ty(inner)
                };
                self.build.built_in(":", Operation::Formatted, &parts, ty, span)
            }
            _ if let Some(text) = self.constant_text(id).filter(|text| text.len() != 1) => {
                self.build.literal(text, span)
            }
            _ => self.expression(id),
        }
    }
}
