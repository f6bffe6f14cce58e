//! The statements that only Pascal has.

use super::records::field_names;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::check::scope::Entity;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, StatementId};
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{FieldId, RecordId, Type};

impl Checker<'_> {
    /// An assignment or a call. `break`, `continue` and `exit` are calls too, and not reserved.
    pub(in crate::front::check) fn simple_statement(&mut self, id: ExpressionId, span: Span) {
        self.pascal.statement_start = span.start;
        let (callee, arguments) = match self.ast[id].kind {
            Expression::Call(callee, arguments) => (callee, &self.ast[arguments]),
            _ => (id, &[][..]),
        };
        let expr = match self.ast[callee].kind {
            Expression::Name(name) => {
                match (self.lookup(name), &*self.built_in_name(name), arguments) {
                    (None, "break", []) => return self.break_statement(span),
                    (None, "continue", []) => return self.continue_statement(span),
                    (None, "exit", [] | [_]) => {
                        return self.return_statement(arguments.first().copied(), span);
                    }
                    _ => {
                        self.call(Identifier { name, span: self.ast[callee].span }, arguments, span)
                    }
                }
            }
            Expression::Field(..) | Expression::Index(..)
                if callee == id && !self.ast.is_fragment =>
            {
                let procedure = self.uncalled(id);
                self.call_through(procedure, &[], span)
            }
            _ => self.operand(id),
        };
        self.emit(StmtKind::Expr(expr), span);
    }

    /// `for variable := first to last do body`
    pub(in crate::front::check) fn counting_loop(
        &mut self,
        variable: ExpressionId,
        bounds: [ExpressionId; 2],
        is_down: bool,
        body: StatementId,
        span: Span,
    ) {
        let mut variable = self.target(variable);
        if !self.build.category_of(variable).is_ordinal() {
            variable = self.wrong_type(variable, "a variable that can be counted through");
        }
        let [first, last] = bounds.map(|bound| self.coerced(bound, self.build.ty(variable)));
        let count = self.body.loop_variables.len();
        let is_guarded =
            self.rules().guards_loop_variables && !self.ast.switches.mode.loop_variables_change;
        let guarded = self.root(variable).filter(|_| is_guarded);
        self.body.loop_variables.extend(guarded);
        let body = self.loop_body(body);
        self.body.loop_variables.truncate(count);
        self.emit(StmtKind::ForTo { variable, first, last, is_down, body }, span);
    }

    /// `with record do body`
    pub(in crate::front::check) fn with(
        &mut self,
        record: ExpressionId,
        body: StatementId,
        span: Span,
    ) {
        let place = self.expression(record);
        let (types, ty) = (&self.build.program.types, self.build.ty(place));
        let Some(record) = types.record(ty).filter(|_| types.flexible(ty).is_none()) else {
            // The body is full of names that only the record could explain.
            self.wrong_type(place, "a record");
            return;
        };
        let body = self.scoped(|checker| {
            for mut text in field_names(&checker.build.program.types, record) {
                if checker.rules().names_ignore_case {
                    text.make_ascii_lowercase();
                }
                if let Some(name) = checker.ast.tables.names.find(&text) {
                    let identifier = Identifier { name, span: checker.build.span(place) };
                    checker.known.scopes.insert(identifier, Entity::Field(place, record));
                }
            }
            checker.inner_statement(body)
        });
        self.emit(StmtKind::With { record: place, body }, span);
    }

    /// A use of a field that `with` has opened.
    pub(in crate::front::check) fn opened_field(
        &mut self,
        record: ExprId,
        id: RecordId,
        Identifier { name, span }: Identifier,
    ) -> ExprId {
        let ty = self.build.program.types.id(Type::Record(id));
        let (mut place, mut within) =
            (self.build.tree.expr(ExprKind::Opened(record), ty, span), Some(id));
        while let Some(record) = within {
            let (position, inner) =
                self.field_towards(record, name).expect("`with` found it there");
            let field = FieldId { record, position };
            let ty = self.build.program.types.field(field).ty;
            (place, within) =
                (self.build.tree.expr(ExprKind::Field { record: place, field }, ty, span), inner);
        }
        place
    }
}
