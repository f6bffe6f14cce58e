//! What the checker itself does for Pascal's standard procedures: the ones that take a type, casts,
//! and the names of the standard files.

use super::types::Bounds;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::builtins::{Unit, wrong_count};
use crate::front::check::Checker;
use crate::front::check::scope::Entity;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier};
use crate::ir::tree::ExprId;
use crate::ir::{ArrayOperation, Category, Operation, Scalar, TextOperation, Type, TypeId};

impl Checker<'_> {
    /// Whether a name alone is a call of a built-in.
    pub(in crate::front::check) fn is_bare_built_in(&self, name: Name) -> bool {
        matches!(
            &*self.built_in_name(name),
            "eof" | "eoln" | "random" | "writeln" | "readln" | "ioresult"
        )
    }

    pub(super) fn standard_procedure(
        &mut self,
        name: &str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        match (name, arguments) {
            ("low" | "high", &[only]) => self.extreme(name == "high", only, span),
            ("sizeof", &[only]) => self.pascal_size(only, span),
            ("low" | "high" | "sizeof", _) => {
                self.build.error(wrong_count(name, "", 1, arguments.len(), span))
            }
            ("addr", &[only]) => self.address_of(only, span),
            ("addr", _) => self.build.error(wrong_count(name, "", 1, arguments.len(), span)),
            _ if let Some(variable) = self.standard_variable(name, span) => match arguments {
                [] => variable,
                _ => self.wrong_type(variable, "a function"),
            },
            _ if let Some(&export) = self.pascal.imports.get(name) => {
                self.call_import(name, export, arguments, span)
            }
            (_, [first, rest @ ..]) if self.is_standard_file(*first, name) => {
                self.call_library(name, rest, span)
            }
            _ => {
                let call = self.call_library(name, arguments, span);
                let call = self.with_random_seed(call, name);
                self.known_length(call).map_or(call, |length| self.build.int(length as i32, span))
            }
        }
    }

    /// `input` and `output` need not be named, so most programs that do name them need no files.
    fn is_standard_file(&mut self, argument: ExpressionId, procedure: &str) -> bool {
        let Expression::Name(file) = self.ast[argument].kind else { return false };
        let is_its_file = matches!(
            (procedure, &*self.built_in_name(file)),
            ("read" | "readln" | "eof" | "eoln", "input")
                | ("write" | "writeln" | "flush", "output")
        );
        is_its_file && matches!(self.lookup(file), None | Some(Entity::BuiltIn))
    }

    /// `length` is a constant, unless it is of a string that can change.
    fn known_length(&self, call: ExprId) -> Option<usize> {
        let (Operation::Text(TextOperation::Length), &[text]) =
            self.build.tree.as_built_in(call)?
        else {
            return None;
        };
        match (self.build.as_literal(text), self.build.program.types[self.build.ty(text)]) {
            (Some(literal), _) => Some(literal.len()),
            (_, Type::String { .. }) => None,
            (_, Type::Array { length, .. }) => Some(length as usize),
            _ => Some(1),
        }
    }

    /// The expression as the name of a type, if it is one.
    fn type_named_by(&mut self, id: ExpressionId) -> Option<Identifier> {
        let Expression::Name(name) = self.ast[id].kind else { return None };
        let is_type = match self.lookup(name) {
            Some(entity) => matches!(entity, Entity::Type { .. }),
            None => self.basic_type(name).is_some(),
        };
        is_type.then_some(Identifier { name, span: self.ast[id].span })
    }

    /// Whether this is the `math` of `math.floor`, or the `colour` of `colour.red`.
    pub(in crate::front::check) fn is_qualifier(&mut self, id: ExpressionId) -> bool {
        let Expression::Name(name) = self.ast[id].kind else { return false };
        self.rules().types_are_called
            && !self.ast.is_fragment
            && (self.type_named_by(id).is_some()
                || self.lookup(name).is_none() && Unit::named(&self.ast[name]).is_some())
    }

    /// The type that an argument names, or else has.
    pub(super) fn type_of_argument(&mut self, argument: ExpressionId) -> TypeId {
        if let Some(name) = self.type_named_by(argument) {
            return self.named_type(name);
        }
        self.unevaluated(|checker| {
            let value = checker.uncalled(argument);
            checker.build.ty(value)
        })
    }

    /// Free Pascal has sizes of its own for what is packed, and for long strings, sets, files and
    /// dynamic arrays.
    fn pascal_size(&mut self, argument: ExpressionId, span: Span) -> ExprId {
        let ty = self.type_of_argument(argument);
        let types = &self.build.program.types;
        let differs = |part| {
            self.is_packed(part)
                || types.flexible(part).is_some()
                || types.is_long_string(part)
                || matches!(types[part], Type::Set(_) | Type::File(_))
        };
        if types.flexible(ty).is_some()
            || !self.pascal.counts_own_bytes && types.has_part(ty, differs)
        {
            let feature =
                "`sizeof` of packed types, long strings, sets, files and dynamic or open arrays";
            return self.build.error(Problem::unsupported(span, feature));
        }
        self.size_of(ty, span)
    }

    /// `low` and `high`
    fn extreme(&mut self, is_high: bool, argument: ExpressionId, span: Span) -> ExprId {
        let ty = self.type_of_argument(argument);
        if self.build.program.types.is_long_string(ty) {
            return match is_high {
                true => self.call_library("length", &[argument], span),
                false => self.build.int(1, span),
            };
        }
        if self.build.program.types.flexible(ty).is_some() {
            if !is_high {
                return self.build.int(0, span);
            }
            let (array, high) = (self.operand(argument), Operation::Array(ArrayOperation::High));
            let ty = if self.rules().has_textbook_numbers { TypeId::INT } else { TypeId::LONG };
            return self.build.built_in("high", high, &[array], ty, span);
        }
        let (base, low, high) = match (self.build.program.types.representation(ty), self.bounds(ty))
        {
            _ if matches!(self.build.program.types[ty], Type::Set(_) | Type::File(_)) => {
                return self
                    .build
                    .error(Problem::unsupported(span, "`low` and `high` of sets and files"));
            }
            (Type::Array { low, length, .. }, _) => (
                self.index_type(ty).unwrap_or(TypeId::INT),
                low.into(),
                i128::from(low) + i128::from(length) - 1,
            ),
            (_, Some(Bounds { base, low, high })) if Scalar::Int.holds(&(low..=high)) => {
                (base, low, high)
            }
            (_, Some(Bounds { low, high, .. })) => (self.build.promoted(ty), low, high),

            (Type::Error, _) => return self.build.poison(span),
            _ => {
                return self.build.error(Problem::error(
                    span,
                    format!("`{}` has no bounds", self.build.type_name(ty)),
                ));
            }
        };
        self.build.number_as(if is_high { high } else { low }, base, span)
    }

    pub(in crate::front::check) fn is_pascal_cast(&mut self, id: ExpressionId) -> bool {
        let Expression::Call(callee, _) = self.ast[id].kind else { return false };
        self.rules().types_are_called && self.type_named_by(callee).is_some()
    }

    /// `integer(c)` and its like.
    pub(in crate::front::check) fn pascal_cast(
        &mut self,
        to: TypeId,
        operand: ExpressionId,
        span: Span,
    ) -> ExprId {
        let value = self.operand_for(operand, to);
        let from = self.build.ty(value);
        let has_text = [from, to].iter().any(|&ty| self.build.program.types.is_text(ty));
        let keeps_bytes = match (self.build.category(from), self.build.category(to)) {
            (first, second) if first.is_ordinal() && second.is_ordinal() => {
                return self.written_cast(value, to, span);
            }
            (Category::Pointer, Category::Pointer) => !self.build.is_assignable(from, to),
            (Category::Integer, Category::Real) if self.ast.switches.mode.real_casts_keep_bytes => {
                let message =
                    "this cast converts the integer, which Free Pascal does not do in this mode";
                self.report(Problem::warning(span, message).hint("write `1.0 * n` to convert `n`"));
                false
            }
            (Category::Real, Category::Integer) => {
                self.build.scalar(from).bytes() == self.build.scalar(to).bytes()
            }
            (Category::Pointer | Category::Other, other)
            | (other, Category::Pointer | Category::Other) => other.is_ordinal() && !has_text,
            _ => false,
        };
        match keeps_bytes {
            true => self.build.error(Problem::unsupported(span, "reading memory as another type")),
            false => self.build.coerce(value, to),
        }
    }
}
