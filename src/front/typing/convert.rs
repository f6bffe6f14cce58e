//! The conversions that a language makes by itself, as in an assignment.

use super::{Typer, storage};
use crate::base::diagnostic::{Problem, Severity};
use crate::base::recurse;
use crate::ir::Category::{
    self, Boolean, Character, Enumeration, Function, Integer, Pointer, Real,
};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{
    ArrayOperation, Constant, Flexibility, Operation, SetOperation, TextOperation, Type, TypeId,
};

impl Typer<'_> {
    /// `expr` where a value is wanted.
    pub fn value(&mut self, expr: ExprId) -> ExprId {
        if self.rules().arrays_decay { self.decayed(expr) } else { expr }
    }

    /// Converts as an assignment does, or reports that it cannot.
    #[inline]
    pub fn coerce(&mut self, expr: ExprId, to: TypeId) -> ExprId {
        if self.ty(expr) == to { expr } else { self.change_type(expr, to) }
    }

    fn change_type(&mut self, mut expr: ExprId, to: TypeId) -> ExprId {
        if self.category(to) == Integer {
            expr = self.as_integer(expr);
        }
        let expr = self.value(expr);
        let (from, span) = (self.ty(expr), self.span(expr));
        if from == to || self.give_type(expr, to) {
            expr
        } else if self.is_text(expr) && self.program.types.is_text(to) {
            let name = format!("({})", self.type_name(to));
            self.built_in(&name, Operation::Text(TextOperation::Join), &[expr], to, span)
        } else if let Some(converted) = self.as_set_or_array(expr, to) {
            converted
        } else if self.is_assignable(from, to) || self.is_narrow_constant(expr, to) {
            self.context.void_pointers.note(from, to, span, &self.program.types);
            self.convert(expr, to)
        } else if self.point_to_same_storage(from, to) {
            self.report(Problem { severity: Severity::Warning, ..self.mismatch(expr, to) });
            self.convert(expr, to)
        } else {
            let problem = self.mismatch(expr, to);
            self.error(problem)
        }
    }

    /// In Java, an `int` that is a constant needs no cast to a narrower type that holds it.
    pub fn is_narrow_constant(&self, expr: ExprId, to: TypeId) -> bool {
        let is_small = |ty| self.category(ty) == Integer && self.promoted(ty) == TypeId::INT;
        let fits = |value| self.scalar(to).range().contains(&value);
        self.rules().narrowing_needs_cast
            && is_small(self.ty(expr))
            && is_small(to)
            && self.integer_value(expr).is_some_and(fits)
    }

    /// `[]` as a set of any type, `nil` as an empty dynamic array, or any array as an open one.
    fn as_set_or_array(&mut self, expr: ExprId, to: TypeId) -> Option<ExprId> {
        let (types, from) = (&self.program.types, self.ty(expr));
        let (name, operation, operands) = match (types[from], types[to], types.flexible(to)) {
            (Type::Set(TypeId::VOID), Type::Set(_), _) => {
                ("[]", Operation::Set(SetOperation::Construct), None)
            }
            (_, _, Some(_)) if self.is_null(expr) => {
                ("nil", Operation::Array(ArrayOperation::Construct), None)
            }
            _ if self.opens_as(from, to) => {
                ("(array of)", Operation::Array(ArrayOperation::Open), Some(expr))
            }
            _ => return None,
        };
        Some(self.built_in(name, operation, operands.as_slice(), to, self.span(expr)))
    }

    /// Whether `to` is an open array, and `from` an array of the same elements.
    pub fn opens_as(&self, from: TypeId, to: TypeId) -> bool {
        let types = &self.program.types;
        let element = match types[from] {
            Type::Array { element, .. } => Some(element),
            _ => types.flexible(from).map(|array| array.element),
        };
        types
            .flexible(to)
            .is_some_and(|open| open.kind != Flexibility::Dynamic && element == Some(open.element))
    }

    /// Whether two of C's pointers differ only in the sign of their elements, or in how those form rows.
    pub fn point_to_same_storage(&self, one: TypeId, other: TypeId) -> bool {
        let types = &self.program.types;
        let [one, other] = [one, other].map(|ty| types.target(ty).map(|it| storage(it, types)));
        self.rules().has_pointer_arithmetic && one.is_some() && one == other
    }

    /// Null, a string literal and fresh memory have whichever type they are wanted as, within
    /// reason. Tells whether `expr` is one of those, and now has the type `to`.
    fn give_type(&mut self, expr: ExprId, to: TypeId) -> bool {
        let is_untyped = self.is_void_pointer(self.ty(expr));
        let target = self.program.types.target(to).filter(|_| is_untyped);
        let kind = match self.tree[expr].kind {
            _ if self.is_null(expr) && self.has_null(to) => {
                ExprKind::Constant(Constant::zero(self.program.types.scalar(to)))
            }
            kind @ ExprKind::Literal(_) if self.program.types.is_text(to) => kind,
            // The runtime's literals are Java strings.
            ExprKind::AddressOf(array) if to == TypeId::OBJECT => {
                let ExprKind::Literal(text) = self.tree[array].kind else { return false };
                self.tree.exprs[array].kind = ExprKind::Constant(Constant::Text(text));
                self.tree[array].kind
            }
            kind if (target.is_some() || to == TypeId::ERROR) && self.is_fresh_memory(expr) => {
                match kind {
                    ExprKind::Conditional { then, otherwise, .. } => {
                        for arm in [then, otherwise] {
                            recurse(|| self.give_type(arm, to));
                        }
                    }
                    ExprKind::Sequence(_, last) => _ = recurse(|| self.give_type(last, to)),
                    // A `struct` may be defined later, or in another file.
                    _ if target.is_some_and(|it| self.program.types.record(it).is_some()) => {}
                    _ => _ = self.require_complete(target.unwrap_or(to), self.span(expr)),
                }
                kind
            }
            _ => return false,
        };
        (self.tree.exprs[expr].kind, self.tree.exprs[expr].ty) = (kind, to);
        true
    }

    /// Whether `expr` comes straight from `malloc`, or is null, and has no type yet.
    pub fn is_fresh_memory(&self, expr: ExprId) -> bool {
        let is_fresh = |operand| recurse(|| self.is_fresh_memory(operand));
        self.is_void_pointer(self.ty(expr))
            && match self.tree[expr].kind {
                ExprKind::Constant(_) => true,
                ExprKind::Conditional { then, otherwise, .. } => {
                    is_fresh(then) && is_fresh(otherwise)
                }
                ExprKind::Sequence(_, last) => is_fresh(last),
                _ => matches!(self.tree.as_built_in(expr), Some((Operation::Allocate, _))),
            }
    }

    /// Whether null is one of the values of a type.
    pub fn has_null(&self, ty: TypeId) -> bool {
        matches!(self.category(ty), Pointer | Category::Function) || ty == TypeId::OBJECT
    }

    /// Whether `expr` is `nil`, `NULL` or C's 0.
    pub fn is_null(&self, expr: ExprId) -> bool {
        match self.as_constant(expr) {
            Some(Constant::Nil) => self.is_void_pointer(self.ty(expr)),
            Some(Constant::Int(0) | Constant::Long(0)) => {
                self.rules().zero_is_null && self.category_of(expr).is_ordinal()
            }
            _ => false,
        }
    }

    /// Whether `value` converts to one of Pascal's strings.
    pub fn is_text(&self, value: ExprId) -> bool {
        self.category_of(value) == Character || self.program.types.is_text(self.ty(value))
    }

    pub fn is_assignable(&self, from: TypeId, to: TypeId) -> bool {
        match (self.category(from), self.category(to)) {
            _ if from == to => true,
            (Category::Error, _) | (_, Category::Error) => true,
            (Pointer, Pointer) => self.is_void_pointer(from) || self.is_void_pointer(to),
            (Pointer | Category::Function, Boolean) => self.rules().zero_is_null,
            (Category::Function, Category::Function) => self.rules().function_types_mix,
            (from, to) if !from.is_number() || !to.is_number() => false,
            _ if self.rules().numbers_mix => true,
            (Integer | Real, Integer | Real) if self.rules().narrowing_needs_cast => {
                let [from, to] = [from, to].map(|ty| self.scalar(ty));
                to.includes(from) || to.is_real() && from.widest(to) == to
            }
            (Boolean, Integer | Real) | (Integer, Boolean) => {
                self.rules().truth_values_are_integers
            }
            (from, to) => from == to || (from, to) == (Integer, Real),
        }
    }

    pub fn mismatch(&self, expr: ExprId, to: TypeId) -> Problem {
        let (from, types, words) = (self.ty(expr), &self.program.types, self.rules().words);
        let (found, expected) = (self.type_name(from), self.type_name(to));
        let problem = Problem::error(self.span(expr), "mismatched types")
            .label(format!("expected `{expected}`, found `{found}`"));
        let hint = match (self.category(from), self.category(to)) {
            _ if from == TypeId::VOID => "this gives no value",
            (Integer | Real, Integer | Real) if self.rules().narrowing_needs_cast => {
                return problem.hint(format!("convert it with the cast `({expected})`"));
            }
            _ if self.rules().pointers_are_arrays => return problem,
            (Function, Pointer) | (Pointer, Function)
                if self.is_void_pointer(from) || self.is_void_pointer(to) =>
            {
                return Problem::unsupported(self.span(expr), "a function as an untyped pointer");
            }
            (Real, Integer) if self.rules().declares_implicitly => {
                "declare the variable, as in `x: real`, or convert with `trunc` or `round`"
            }
            (Real, Integer) => "convert with `trunc` or `round`, or divide with `div`",
            (Character | Boolean | Enumeration(_), Integer) => "convert with `ord`",
            (Integer, Character) => "convert with `chr`",
            (Integer, Boolean) => "compare it, as in `x <> 0`",
            _ if types.target(from) == Some(to) => words.to_dereference,
            _ if types.target(to) == Some(from)
                && let Some(hint) = words.to_take_address =>
            {
                hint
            }
            _ => return problem,
        };
        problem.hint(hint)
    }
}
