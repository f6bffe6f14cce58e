//! Constant expressions. They are checked as any other, in a tree that is then thrown away, and
//! evaluated from that.

use std::mem;

use super::Checker;
use super::scope::Entity;
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::front::syntax::ast::{Expression, ExpressionId, Infix};
use crate::front::typing::Arithmetic;
use crate::ir::tree::{Expr, ExprId, ExprKind};
use crate::ir::{BinaryOp, Category, Constant, TypeId, Variable, fold};

impl Checker<'_> {
    /// Checks code that never runs, and so must leave no node behind.
    pub(super) fn unevaluated<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let tree = mem::take(&mut self.build.tree);
        let was_unevaluated = mem::replace(&mut self.is_unevaluated, true);
        let checked = check(self);
        self.is_unevaluated = was_unevaluated;
        self.build.tree = tree;
        checked
    }

    /// Takes a look at code that may be checked again. Gives nothing if it has errors.
    pub(super) fn tentatively<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let errors = self.build.problems().error_count();
        let checked = self.unevaluated(check);
        (self.build.problems().error_count() == errors).then_some(checked)
    }

    /// The value and type of an expression that must be constant.
    pub(super) fn constant(
        &mut self,
        id: ExpressionId,
        ty: Option<TypeId>,
    ) -> Option<(Constant, TypeId)> {
        if let (Expression::Integer(value), None | Some(TypeId::INT)) = (self.ast[id].kind, ty) {
            return Some((Constant::Int(value), TypeId::INT));
        }
        self.unevaluated(|checker| {
            let errors = checker.build.problems().error_count();
            let value = match ty {
                Some(ty) => checker.coerced(id, ty),
                None => checker.operand(id),
            };
            let ty = checker.build.ty(value);
            if ty == TypeId::ERROR || checker.build.problems().error_count() > errors {
                return None;
            }
            let constant = checker.build.evaluate(value);
            if constant.is_none() {
                checker.not_constant(id, value);
            }
            Some((constant?, ty))
        })
    }

    /// Reports `value`, which is `written` where only a constant may be.
    pub(super) fn not_constant(&mut self, written: ExpressionId, value: ExprId) {
        let span = self.ast[written].span;
        self.report(if self.is_constant_in_free_pascal(value) {
            Problem::unsupported(span, "a function such as `sqrt` in a constant")
                .hint("compute it in a statement, and keep it in a variable")
        } else {
            Problem::error(span, "expected a constant").label("this has no value at compile time")
        });
    }

    /// Free Pascal works out its real functions, such as `sqrt` and `sin`, while it compiles.
    fn is_constant_in_free_pascal(&self, value: ExprId) -> bool {
        let nodes = || self.build.tree.nodes(value);
        let is_real_function = |node: Expr| {
            matches!(node.kind, ExprKind::BuiltIn { arguments, .. } if !arguments.is_empty())
                && self.build.category(node.ty) == Category::Real
        };
        self.rules().integer_arithmetic == Arithmetic::FreePascal
            && nodes().any(is_real_function)
            && !nodes().any(|it| matches!(it.kind, ExprKind::Variable(_) | ExprKind::Call { .. }))
    }

    /// The characters of an expression that is made of literals and constants.
    pub(super) fn constant_text(&self, id: ExpressionId) -> Option<Vec<u8>> {
        match self.ast[id].kind {
            Expression::String(string) => Some(self.ast[string].to_vec()),
            _ if !self.rules().has_strings => None,
            Expression::Character(code) => Some(vec![code]),
            Expression::Name(name) => match self.known.scopes.find(name)? {
                Entity::Text(text) => Some(self.pascal.texts[text].clone()),
                Entity::Constant(Constant::Int(code), TypeId::CHARACTER) => Some(vec![code as u8]),
                _ => None,
            },
            Expression::Infix(Infix::Arithmetic(BinaryOp::Add), left, right) => {
                let end = recurse(|| self.constant_text(right))?;
                let mut text = recurse(|| self.constant_text(left))?;
                text.extend(end);
                Some(text)
            }
            _ => None,
        }
    }

    /// The value and type of a constant of a type that can be counted through.
    pub(super) fn ordinal_constant(&mut self, id: ExpressionId) -> Option<(i128, TypeId)> {
        let (constant, ty) = self.constant(id, None)?;
        let value = fold::value(constant, self.build.scalar(ty));
        if value.is_none() {
            let message = format!("expected an integer, found `{}`", self.build.type_name(ty));
            self.report(Problem::error(self.ast[id].span, message));
        }
        Some((value?, ty))
    }

    /// Whether an expression is a constant, or the address of a fixed part of static storage.
    pub(super) fn is_static_value(&self, expr: ExprId) -> bool {
        match self.build.tree[expr].kind {
            ExprKind::AddressOf(place) => self.is_static_place(place),
            ExprKind::Convert(pointer)
                if self.build.program.types.target(self.build.ty(pointer)).is_some() =>
            {
                recurse(|| self.is_static_value(pointer))
            }
            _ => self.build.ty(expr) == TypeId::ERROR || self.build.evaluate(expr).is_some(),
        }
    }

    fn is_static_place(&self, place: ExprId) -> bool {
        recurse(|| match self.build.tree[place].kind {
            ExprKind::Variable(variable) => matches!(variable, Variable::Global(_)),
            ExprKind::Literal(_) => true,
            ExprKind::Field { record, .. } => self.is_static_place(record),
            ExprKind::Index { array, index } if self.build.evaluate(index).is_some() => {
                let is_array = self.build.program.types.is_array(self.build.ty(array));
                if is_array { self.is_static_place(array) } else { self.is_static_value(array) }
            }
            _ => false,
        })
    }
}
