//! What only the Pascal spelling has.
use super::{expression::Wanted, scope::Binding, *};
use crate::program::{tree::*, *};
use crate::syntax::ast::{self, *};
#[derive(Default)]
pub struct State {}
pub fn is_standard(_: &str) -> bool {
    false
}
impl Checker<'_> {
    pub(super) fn pascal_program(&mut self) {}
    pub(super) fn is_bare_built_in(&self, _: Name) -> bool {
        false
    }
    pub(super) fn opened_field(&mut self, _: ExprId, _: FieldId, _: Span) -> ExprId {
        todo!()
    }
    pub(super) fn result_of(&self, _: FunctionId) -> Option<Binding> {
        None
    }
    pub(super) fn capture(&mut self, o: FunctionId, l: LocalId, s: Span) -> ExprId {
        let g = self.share(o, l);
        self.build.variable(Variable::Global(g), s)
    }
    pub(super) fn convert_text(&mut self, _: ExprId, _: TypeId) -> Option<ExprId> {
        None
    }
    pub(super) fn string_literal(&mut self, _: &[u8], _: Span) -> ExprId {
        todo!()
    }
    pub(super) fn check_index_type(&mut self, _: ExprId, _: ExprId) {}
    pub(super) fn low_bits(&self, _: Wanted) -> Wanted {
        None
    }
    pub(super) fn needs_64_bits(
        &self,
        _: BinaryOp,
        _: Option<ExprId>,
        _: ExprId,
        _: Wanted,
    ) -> bool {
        false
    }
    pub(super) fn is_text(&self, _: ExprId) -> bool {
        false
    }
    pub(super) fn concatenate(&mut self, _: ExprId, _: ExprId, _: Span) -> ExprId {
        todo!()
    }
    pub(super) fn compare_texts(&mut self, _: Relation, _: [ExprId; 2], _: Span) -> ExprId {
        todo!()
    }
    pub(super) fn pascal_type(&mut self, _: TypeExpressionId) -> TypeId {
        todo!()
    }
    pub(super) fn pascal_basic_type(&mut self, _: Name) -> Option<Result<TypeId, &'static str>> {
        None
    }
    pub(super) fn pascal_declaration(&mut self, _: &Declaration, _: Span) {}
    pub(super) fn simple_statement(&mut self, _: ExpressionId, _: Span) {}
    pub(super) fn repeat_loop(&mut self, _: StatementId, _: ExpressionId, _: Span) {}
    pub(super) fn for_loop(
        &mut self,
        _: ExpressionId,
        _: [ExpressionId; 2],
        _: bool,
        _: StatementId,
        _: Span,
    ) {
    }
    pub(super) fn with(&mut self, _: ExpressionId, _: StatementId) {}
    pub(super) fn call_overloaded(
        &mut self,
        _: Identifier,
        _: FunctionId,
        _: &[ExpressionId],
        _: Span,
    ) -> ExprId {
        todo!()
    }
    pub(super) fn pascal_cast(&mut self, _: TypeId, _: ExpressionId, _: Span) -> ExprId {
        todo!()
    }
    pub(super) fn by_reference(&mut self, _: ExprId, _: TypeId) -> ExprId {
        todo!()
    }
    pub(super) fn standard_procedure(
        &mut self,
        _: &str,
        _: &[ExpressionId],
        _: Span,
    ) -> Option<ExprId> {
        None
    }
    pub(super) fn declare_procedure(&mut self, _: &ast::Function) -> Option<FunctionId> {
        None
    }
    pub(super) fn define_procedure(&mut self, _: FunctionId, _: &ast::Function) {}
    pub(super) fn literal_bytes(&self, item: ExpressionId, _: TypeId) -> Option<Vec<u8>> {
        match self.ast[item].kind {
            Expression::String(s) => Some(self.ast[s].to_vec()),
            _ => None,
        }
    }
}
