//! The power operator of slides, which has no instruction.

use crate::base::source::Span;
use crate::ir::tree::ExprId;
use crate::ir::{BuiltIn, Category, Operation, Routine, TreeBuilder, TypeId};

/// `base ** exponent`, for two numbers. It is an integer if both are. `sign` is its name in views.
pub fn power<Context>(
    build: &mut TreeBuilder<Context>,
    sign: &str,
    operands: [ExprId; 2],
    span: Span,
) -> ExprId {
    let ty = build.widest(build.ty(operands[0]), build.ty(operands[1]));
    let (routine, ty) = match build.category(ty) {
        Category::Real => (Routine::Pow, ty),
        _ => (Routine::IntegerPower, if build.scalar(ty).bytes() < 8 { TypeId::INT } else { ty }),
    };
    let operator = BuiltIn { name: sign.to_owned(), operation: Operation::Runs(routine) };
    build.tree.built_in(operator, &operands, ty, span)
}
