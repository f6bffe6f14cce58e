//! What a language says about types: its [`Rules`], and the conversions that it makes by itself.
//!
//! An expression in error gets the type `Error`, which fits everywhere, so that it is reported once.

mod convert;
mod division;
mod rules;
mod void_pointers;

pub use rules::{Arithmetic, Rules};
use void_pointers::VoidPointers;
pub use void_pointers::storage;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BuiltIn, Constant, Operation, TreeBuilder, Type, TypeId};

/// Builds the typed tree by a language's rules, and reports what breaks them.
pub type Typer<'a> = TreeBuilder<'a, Typing<'a>>;

pub struct Typing<'a> {
    pub rules: Rules,
    pub problems: &'a mut Problems,
    pub void_pointers: VoidPointers,
}

impl<'a> Typing<'a> {
    pub fn new(rules: Rules, problems: &'a mut Problems) -> Self {
        Typing { rules, problems, void_pointers: VoidPointers::default() }
    }
}

impl Typer<'_> {
    #[inline]
    pub fn rules(&self) -> &Rules {
        &self.context.rules
    }

    pub fn problems(&self) -> &Problems {
        self.context.problems
    }

    pub fn report(&mut self, problem: Problem) {
        self.context.problems.report(problem);
    }

    /// Reports a problem, and gives an expression about which nothing more will be reported.
    pub fn error(&mut self, problem: Problem) -> ExprId {
        let span = problem.span;
        self.report(problem);
        self.poison(span)
    }

    /// Stands for an expression whose error has been reported already.
    pub fn poison(&mut self, span: Span) -> ExprId {
        self.constant(Constant::Int(0), TypeId::ERROR, span)
    }

    pub fn type_name(&self, ty: TypeId) -> String {
        self.program.type_name(ty)
    }

    pub fn unexpected_type(&self, value: ExprId, expected: &str) -> Problem {
        let found = self.type_name(self.ty(value));
        Problem::error(self.span(value), format!("expected {expected}, found `{found}`"))
    }

    /// Free Pascal steps, subscripts and orders pointers as C does. Our Pascal does not.
    pub fn no_pointer_arithmetic(&self, span: Span) -> Problem {
        Problem::unsupported(span, "arithmetic and subscripts on pointers in Pascal")
            .hint(self.rules().words.to_dereference)
    }

    pub fn built_in(
        &mut self,
        name: &str,
        operation: Operation,
        arguments: &[ExprId],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        self.tree.built_in(BuiltIn { name: name.to_owned(), operation }, arguments, ty, span)
    }

    /// A string literal. In C it is an array that ends in a NUL. In Pascal it is a string, or an
    /// array of characters if it is too long for one.
    pub fn literal(&mut self, bytes: Vec<u8>, span: Span) -> ExprId {
        let length = bytes.len() as u32;
        let ty = match (self.rules().has_strings, u8::try_from(length)) {
            (false, _) => Type::Array { low: 0, length: length + 1, element: TypeId::CHAR },
            (true, Ok(length)) => Type::String { capacity: length.max(1), is_long: false },
            (true, Err(_)) => Type::Array { low: 1, length, element: TypeId::CHARACTER },
        };
        let (text, ty) = (self.program.texts.push(bytes), self.program.types.intern(ty));
        self.tree.expr(ExprKind::Literal(text), ty, span)
    }

    /// Pascal's `string`, for an operation on these operands. It is long if one of them is, or
    /// under `{$H+}`.
    pub fn string_for(&mut self, operands: &[ExprId], span: Span) -> TypeId {
        let is_long = self.program.directives.at(span).long_strings
            || operands.iter().any(|&it| self.program.types.is_long_string(self.ty(it)));
        self.program.types.intern(Type::String { capacity: u8::MAX, is_long })
    }

    /// Whether values of a type have a known size.
    pub fn is_complete(&self, ty: TypeId) -> bool {
        match self.program.types[ty] {
            Type::Void | Type::Prototype(_) | Type::Array { length: 0, .. } => false,
            Type::Record(record) => !self.program.types.records[record].fields.is_empty(),
            _ => true,
        }
    }

    #[inline]
    pub fn require_complete(&mut self, ty: TypeId, span: Span) -> bool {
        let is_complete = self.is_complete(ty);
        if !is_complete {
            let name = self.type_name(ty);
            let message = match self.program.types[ty] {
                Type::Void | Type::Prototype(_) => format!("there are no values of type `{name}`"),
                Type::Array { .. } => format!("the length of this `{name}` is not known"),
                _ => format!("`{name}` is not defined here"),
            };
            self.report(Problem::error(span, message));
        }
        is_complete
    }
}
