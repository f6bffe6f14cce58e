//! Variables that hold a function, under `{$mode tp}` and `{$mode delphi}`.
//!
//! There, such a variable stands for a call if its function has no parameters, so `f = g` compares
//! two results. The call is put in wherever the variable is used, and is taken out again in the
//! few places that want the function itself.

use crate::front::check::Checker;
use crate::front::syntax::ast::ExpressionId;
use crate::ir::tree::ExprId;
use crate::ir::{Category, FunctionId, Operation, TypeId};

impl Checker<'_> {
    /// The call that `expr` stands for when it is `written` so, or else `expr`.
    #[cold]
    pub(in crate::front::check) fn with_implied_call(
        &mut self,
        expr: ExprId,
        written: ExpressionId,
    ) -> ExprId {
        let signature = self.build.program.types.signature(self.build.ty(expr));
        let needs_no_arguments =
            signature.is_some_and(|it| it.parameters.is_empty() && it.result != TypeId::VOID);
        if needs_no_arguments && self.build.is_place(expr) && self.is_written_as_place(written) {
            self.call_through(expr, &[], self.build.span(expr))
        } else {
            expr
        }
    }

    /// Undoes `with_implied_call`. A written call is longer than its callee, by the parentheses.
    pub(in crate::front::check) fn without_implied_call(&self, expr: ExprId) -> ExprId {
        match self.build.tree.as_built_in(expr) {
            Some((Operation::CallThrough, &[callee]))
                if self.ast.switches.mode.function_variables_call
                    && self.build.span(callee) == self.build.span(expr) =>
            {
                callee
            }
            _ => expr,
        }
    }

    /// An expression in a position where a function variable is not called.
    pub(in crate::front::check) fn uncalled(&mut self, id: ExpressionId) -> ExprId {
        let expr = self.expression(id);
        self.without_implied_call(expr)
    }

    /// An argument of an overloaded call is not called if some candidate takes a function there.
    pub(super) fn overloaded_argument(
        &mut self,
        id: ExpressionId,
        position: usize,
        candidates: &[FunctionId],
    ) -> ExprId {
        let value = self.operand(id);
        let variable = self.without_implied_call(value);
        let takes_it = |&candidate: &FunctionId| {
            let (types, ty) = (&self.build.program.types, self.build.ty(variable));
            let parameter = self.parameter_types(candidate).nth(position);
            parameter.is_some_and(|it| it == ty || types.target(it) == Some(ty))
        };
        if candidates.iter().any(takes_it) { variable } else { value }
    }

    /// `f = nil` is about the variable `f`, unless its function gives a pointer.
    pub(in crate::front::check) fn beside_nil(&self, operands: [ExprId; 2]) -> [ExprId; 2] {
        let is_pointer = |operand| self.build.category_of(operand) == Category::Pointer;
        if is_pointer(operands[0]) == is_pointer(operands[1]) {
            return operands;
        }
        operands.map(|operand| self.without_implied_call(operand))
    }
}
