//! Adds typed nodes to the tree of one function. It knows the rules of no language.

use cranelift_entity::PrimaryMap;

use super::tree::{ExprId, ExprKind};
use super::{
    BinaryOp, BuiltIn, Category, Constant, LocalId, Operation, Program, Relation, Role, Scalar,
    Symbol, Tree, Type, TypeId, Variable, fold,
};
use crate::base::source::Span;

/// The checker and the lowering passes each add a `Context`, and methods that use it.
pub struct TreeBuilder<'p, Context> {
    pub program: &'p mut Program,
    pub tree: Tree,
    pub locals: PrimaryMap<LocalId, Symbol>,
    pub context: Context,
}

impl<'p, Context> TreeBuilder<'p, Context> {
    pub fn new(program: &'p mut Program, context: Context) -> Self {
        TreeBuilder { program, tree: Tree::default(), locals: PrimaryMap::new(), context }
    }

    pub fn ty(&self, expr: ExprId) -> TypeId {
        self.tree[expr].ty
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.tree[expr].span
    }

    pub fn category(&self, ty: TypeId) -> Category {
        self.program.types.category(ty)
    }

    pub fn category_of(&self, expr: ExprId) -> Category {
        self.category(self.ty(expr))
    }

    /// The basic type that holds a number of this type. For what is no number it is `Int`.
    pub fn scalar(&self, ty: TypeId) -> Scalar {
        self.program.types.scalar(ty).unwrap_or(Scalar::Int)
    }

    /// The type in which a number takes part in arithmetic.
    pub fn promoted(&self, ty: TypeId) -> TypeId {
        self.scalar(ty).promoted().id()
    }

    /// The least type that both numbers widen to.
    pub fn widest(&self, left: TypeId, right: TypeId) -> TypeId {
        self.scalar(left).widest(self.scalar(right)).id()
    }

    /// The type of the innermost elements that a pointer points to.
    pub fn innermost_target(&self, pointer: ExprId) -> Option<TypeId> {
        let types = &self.program.types;
        types.target(self.ty(pointer)).map(|target| types.flatten(target).0)
    }

    pub fn is_void_pointer(&self, ty: TypeId) -> bool {
        self.program.types.target(ty) == Some(TypeId::VOID)
    }

    pub fn as_constant(&self, expr: ExprId) -> Option<Constant> {
        match self.tree[expr].kind {
            ExprKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// The characters of a string literal, even one that has decayed to a pointer.
    pub fn as_literal(&self, expr: ExprId) -> Option<&[u8]> {
        match self.tree[expr].kind {
            ExprKind::Literal(text) => Some(&self.program.texts[text]),
            ExprKind::AddressOf(array) => self.as_literal(array),
            _ => None,
        }
    }

    /// The same as C reads it, up to the first NUL.
    pub fn as_c_string(&self, expr: ExprId) -> Option<Vec<u8>> {
        self.as_literal(expr)?.split(|&byte| byte == 0).next().map(<[u8]>::to_vec)
    }

    pub fn evaluate(&self, expr: ExprId) -> Option<Constant> {
        self.tree.evaluate(expr, self.program)
    }

    pub fn integer_value(&self, expr: ExprId) -> Option<i128> {
        self.tree.integer(expr, self.program)
    }

    /// Whether `expr` names storage.
    pub fn is_place(&self, mut expr: ExprId) -> bool {
        loop {
            expr = match self.tree[expr].kind {
                ExprKind::Field { record, .. } => record,
                ExprKind::Index { array, .. } if self.program.types.is_array(self.ty(array)) => {
                    array
                }
                ExprKind::Literal(_) | ExprKind::Opened(_) => return true,
                kind => return kind.is_place(),
            };
        }
    }

    pub fn symbol(&self, variable: Variable) -> &Symbol {
        self.program.symbol_among(&self.locals, variable)
    }

    pub fn constant(&mut self, value: Constant, ty: TypeId, span: Span) -> ExprId {
        self.tree.expr(ExprKind::Constant(value), ty, span)
    }

    pub fn int(&mut self, value: i32, span: Span) -> ExprId {
        self.constant(Constant::Int(value), TypeId::INT, span)
    }

    /// An integer as a constant of any numeric type.
    pub fn number_as(&mut self, value: i128, ty: TypeId, span: Span) -> ExprId {
        self.constant(fold::number(value, self.scalar(ty)), ty, span)
    }

    #[inline]
    pub fn variable(&mut self, variable: Variable, span: Span) -> ExprId {
        let ty = self.symbol(variable).ty;
        self.tree.expr(ExprKind::Variable(variable), ty, span)
    }

    /// A new local for the compiler's own use.
    pub fn hidden(&mut self, name: &str, ty: TypeId, span: Span) -> LocalId {
        self.locals.push(Symbol { name: name.to_owned(), ty, role: Role::Hidden, span })
    }

    pub fn address_of(&mut self, place: ExprId, span: Span) -> ExprId {
        let ty = self.program.types.pointer_to(self.ty(place));
        self.tree.expr(ExprKind::AddressOf(place), ty, span)
    }

    /// For an array, a pointer to its first element. Anything else stays as it is.
    pub fn decayed(&mut self, expr: ExprId) -> ExprId {
        let Type::Array { element, .. } = self.program.types.representation(self.ty(expr)) else {
            return expr;
        };
        let pointer = self.program.types.pointer_to(element);
        self.tree.expr(ExprKind::AddressOf(expr), pointer, self.span(expr))
    }

    /// Java's `new T[m][n]`, as a pointer of type `ty`.
    pub fn new_array(&mut self, lengths: &[ExprId], ty: TypeId, span: Span) -> ExprId {
        if let [count] = *lengths {
            return self.tree.expr(ExprKind::New { count }, ty, span);
        }
        let built_in = BuiltIn { name: "new".to_owned(), operation: Operation::NewRows };
        self.tree.built_in(built_in, lengths, ty, span)
    }

    /// `first, second`
    pub fn sequence(&mut self, first: ExprId, second: ExprId, span: Span) -> ExprId {
        self.tree.expr(ExprKind::Sequence(first, second), self.ty(second), span)
    }

    /// `target = value`, converting the value.
    pub fn assign(&mut self, target: ExprId, value: ExprId, span: Span) -> ExprId {
        let ty = self.ty(target);
        let value = self.convert(value, ty);
        self.tree.expr(ExprKind::Assign { target, value }, ty, span)
    }

    /// Converts both operands to `ty`, as the textbook's `widen` does, and applies `op`.
    pub fn binary(
        &mut self,
        op: BinaryOp,
        [left, right]: [ExprId; 2],
        ty: TypeId,
        span: Span,
    ) -> ExprId {
        let left = self.convert(left, ty);
        let right = self.convert(right, if op.is_shift() { TypeId::INT } else { ty });
        self.tree.expr(ExprKind::Binary(op, left, right), ty, span)
    }

    /// Compares two values of one type.
    pub fn compare(
        &mut self,
        relation: Relation,
        [left, right]: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        self.tree.expr(ExprKind::Compare(relation, left, right), TypeId::BOOL, span)
    }

    /// Converts a number to a number, a pointer to a pointer, or anything to `Void`, without
    /// asking whether the language allows it.
    ///
    /// A constant takes the new type itself, except between integers and reals: the textbook's
    /// `inttoreal 60` is an operation.
    #[inline]
    pub fn convert(&mut self, expr: ExprId, to: TypeId) -> ExprId {
        let from = self.ty(expr);
        if from == to || from == TypeId::ERROR { expr } else { self.converted_from(expr, from, to) }
    }

    fn converted_from(&mut self, expr: ExprId, from: TypeId, to: TypeId) -> ExprId {
        let span = self.span(expr);
        if let Some(constant) = self.as_constant(expr)
            && self.scalar(from).is_real() == self.scalar(to).is_real()
            && let Some(converted) = fold::convert(constant, from, to, &self.program.types)
        {
            return self.constant(converted, to, span);
        }
        match to {
            TypeId::ERROR => self.constant(Constant::Int(0), to, span),
            TypeId::BOOL => {
                let zero = Constant::zero(self.program.types.scalar(from));
                let zero = self.constant(zero, from, span);
                self.compare(Relation::NotEqual, [expr, zero], span)
            }
            _ => self.tree.expr(ExprKind::Convert(expr), to, span),
        }
    }
}
