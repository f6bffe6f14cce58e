//! Shorthand with which the passes write code.

use cranelift_entity::PrimaryMap;

use super::{Helper, Helpers};
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::runtime;
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{
    BinaryOp, Body, Constant, Effects, FieldId, Function, FunctionId, Instance, LocalId, Origin,
    Program, Relation, Routine, Symbol, Tree, TreeBuilder, TypeId, Variable,
};

/// A function that is being lowered, or written anew.
pub type Lowering<'p> = TreeBuilder<'p, Site<'p>>;

pub struct Site<'p> {
    /// The source that new nodes stand for.
    pub at: Span,
    /// The function, unless it is new.
    pub function: Option<FunctionId>,
    /// What must run when the function starts.
    pub at_entry: Vec<StmtId>,
    pub helpers: &'p mut Helpers,
    /// The instance of the runtime whose routines are called.
    pub instance: Instance,
    /// These two are for a new function.
    pub origin: Origin,
    pub on_throw: Option<Routine>,
    is_tidy: bool,
}

impl<'p> Lowering<'p> {
    pub fn at(program: &'p mut Program, helpers: &'p mut Helpers, at: Span) -> Self {
        let site = Site {
            at,
            function: None,
            at_entry: Vec::new(),
            helpers,
            instance: Instance::Main,
            origin: Origin::Helper,
            on_throw: None,
            is_tidy: true,
        };
        Lowering::new(program, site)
    }

    /// The function for a purpose. If there is none yet, `write` writes it.
    pub fn helper(
        &mut self,
        helper: Helper,
        write: impl FnOnce(Lowering) -> FunctionId,
    ) -> FunctionId {
        if let Some(&function) = self.context.helpers.functions.get(&helper) {
            return function;
        }
        let mut new = Lowering::at(self.program, self.context.helpers, self.context.at);
        new.context.origin = self.context.origin;
        let function = recurse(|| write(new));
        self.context.helpers.functions.insert(helper, function);
        function
    }

    pub fn into_parts(mut self) -> (Tree, PrimaryMap<LocalId, Symbol>) {
        self.tree.top.splice(..0, self.context.at_entry);
        if !self.context.is_tidy {
            self.tree.tidy();
        }
        (self.tree, self.locals)
    }

    /// Adds a new function, which returns nothing, to the program. Its first locals are its
    /// `parameters`. It has no spans, so a fault in it is reported at the call.
    pub fn finish(self, name: &str, parameters: usize) -> FunctionId {
        self.finish_returning(name, parameters, TypeId::VOID)
    }

    pub fn finish_returning(mut self, name: &str, parameters: usize, result: TypeId) -> FunctionId {
        let on_throw = self.context.on_throw.map(|routine| self.link(routine));
        self.tree.top.splice(..0, self.context.at_entry);
        self.tree.tidy();
        self.tree.forget_spans();
        self.locals.values_mut().for_each(|local| local.span = Span::NONE);
        let function = Function::new(name, self.locals, result, Span::NONE);
        let (origin, body) = (self.context.origin, Body::Tree(self.tree));
        self.program.functions.push(Function { origin, parameters, body, on_throw, ..function })
    }

    pub fn function(&self) -> &Function {
        &self.program.functions[self.context.function.expect("a pass works on a function")]
    }

    /// Puts `new` in the place of `old`.
    pub fn replace(&mut self, old: ExprId, new: ExprId) {
        self.tree.exprs[old] = self.tree[new];
        self.context.is_tidy = false;
    }

    /// A copy of a node, which can become a part of what replaces that node.
    pub fn moved(&mut self, old: ExprId) -> ExprId {
        self.tree.exprs.push(self.tree[old])
    }

    pub fn replace_statement(&mut self, old: StmtId, new: &[StmtId]) {
        let block = self.tree.block(new, self.tree[old].span);
        self.tree.stmts[old] = self.tree[block].clone();
        self.context.is_tidy = false;
    }

    /// The statements of a kind, inner ones before outer ones.
    pub fn statements_where(&self, is_wanted: impl Fn(&StmtKind) -> bool) -> Vec<StmtId> {
        self.tree.stmts.iter().filter(|(_, stmt)| is_wanted(&stmt.kind)).map(|(id, _)| id).collect()
    }

    // Expressions.

    pub fn node(&mut self, kind: ExprKind, ty: TypeId) -> ExprId {
        self.tree.expr(kind, ty, self.context.at)
    }

    pub fn number(&mut self, value: i32) -> ExprId {
        self.int(value, self.context.at)
    }

    /// What storage of this type starts as.
    pub fn zero(&mut self, ty: TypeId) -> ExprId {
        self.constant(Constant::zero(self.program.types.scalar(ty)), ty, self.context.at)
    }

    /// A Java string, for the runtime to print.
    pub fn text(&mut self, bytes: impl Into<Vec<u8>>) -> ExprId {
        let text = self.program.texts.push(bytes.into());
        self.constant(Constant::Text(text), TypeId::OBJECT, self.context.at)
    }

    /// A new local. An array or a record gets its storage when the function starts.
    pub fn local(&mut self, name: &str, ty: TypeId) -> ExprId {
        let local = self.hidden(name, ty, self.context.at);
        if self.program.types.is_aggregate(ty) {
            let declaration = self.stmt(StmtKind::Declare(local));
            self.context.at_entry.push(declaration);
        }
        self.load(Variable::Local(local))
    }

    /// Parameters come before any local.
    pub fn parameter(&mut self, name: &str, ty: TypeId) -> ExprId {
        let local = self.hidden(name, ty, self.context.at);
        self.load(Variable::Local(local))
    }

    pub fn load(&mut self, variable: Variable) -> ExprId {
        self.variable(variable, self.context.at)
    }

    /// `pointer[index]`
    pub fn element(&mut self, pointer: ExprId, index: ExprId) -> ExprId {
        let ty = self.program.types.target(self.ty(pointer)).expect("it is a pointer");
        let index = self.convert(index, TypeId::INT);
        self.node(ExprKind::Index { array: pointer, index }, ty)
    }

    /// The field at this position of a record.
    pub fn field(&mut self, record: ExprId, position: u32) -> ExprId {
        let id = self.program.types.record(self.ty(record)).expect("it is a record");
        let field = FieldId { record: id, position };
        self.node(ExprKind::Field { record, field }, self.program.types.field(field).ty)
    }

    /// `*pointer`
    pub fn dereference(&mut self, pointer: ExprId) -> ExprId {
        let ty = self.program.types.target(self.ty(pointer)).expect("it is a pointer");
        self.node(ExprKind::Deref(pointer), ty)
    }

    pub fn relation(&mut self, relation: Relation, left: ExprId, right: ExprId) -> ExprId {
        self.compare(relation, [left, right], self.context.at)
    }

    /// `left op right`, in the type that `left` is promoted to.
    pub fn arithmetic(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        self.binary(op, [left, right], self.promoted(self.ty(left)), self.context.at)
    }

    /// `target op= amount`, for a target of any ordinal type.
    pub fn update(&mut self, op: BinaryOp, target: ExprId, amount: ExprId) -> ExprId {
        let ty = self.ty(target);
        let current = self.tree.expr(ExprKind::Current, ty, self.span(target));
        let value = self.arithmetic(op, current, amount);
        let value = self.convert(value, ty);
        self.node(ExprKind::Update { target, value, gives_old: false }, ty)
    }

    /// An integer as it was before a conversion that lost nothing.
    pub fn unwidened(&self, value: ExprId) -> ExprId {
        let types = &self.program.types;
        match self.tree[value].kind {
            ExprKind::Convert(narrow)
                if types.is_integer(self.ty(narrow))
                    && types.is_integer(self.ty(value))
                    && self.scalar(self.ty(value)).includes(self.scalar(self.ty(narrow))) =>
            {
                narrow
            }
            _ => value,
        }
    }

    pub fn link(&mut self, routine: Routine) -> FunctionId {
        runtime::link_in(self.program, routine, self.context.instance)
    }

    /// Calls a routine of the runtime, converting each argument to its parameter's type.
    /// From a conversion on, the routines of a built-in are those of the conversions' instance.
    pub fn routine(&mut self, routine: Routine, arguments: &[ExprId]) -> ExprId {
        if routine.effects().contains(Effects::CONVERTS) {
            self.context.instance = Instance::Conversions;
        }
        let function = self.link(routine);
        let parameters = self.program.functions[function].parameter_symbols();
        let types: Vec<TypeId> = parameters.map(|parameter| parameter.ty).collect();
        debug_assert_eq!(types.len(), arguments.len(), "the arguments of {routine:?}");
        let convert = |(&argument, ty)| self.convert(self.unwidened(argument), ty);
        let arguments: Vec<ExprId> = arguments.iter().zip(types).map(convert).collect();
        self.call(function, &arguments)
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[ExprId]) -> ExprId {
        self.tree.call(
            function,
            arguments,
            self.program.functions[function].result,
            self.context.at,
        )
    }

    // Statements.

    pub fn stmt(&mut self, kind: StmtKind) -> StmtId {
        self.tree.stmt(kind, self.context.at)
    }

    pub fn statement(&mut self, expr: ExprId) -> StmtId {
        self.tree.stmt(StmtKind::Expr(expr), self.span(expr))
    }

    /// A statement that calls a routine.
    pub fn run(&mut self, routine: Routine, arguments: &[ExprId]) -> StmtId {
        let call = self.routine(routine, arguments);
        self.statement(call)
    }

    /// `target = value;`
    pub fn store(&mut self, target: ExprId, value: ExprId) -> StmtId {
        let assignment = self.assign(target, value, self.context.at);
        self.statement(assignment)
    }

    /// Adds to `before` what evaluates `value`, and gives an expression that keeps that value.
    pub fn frozen(&mut self, name: &str, value: ExprId, before: &mut Vec<StmtId>) -> ExprId {
        let (ty, span) = (self.ty(value), self.span(value));
        if let Some(known) = self.integer_value(value) {
            return self.number_as(known, ty, span);
        }
        let outer = std::mem::replace(&mut self.context.at, span);
        let kept = self.local(name, ty);
        before.push(self.store(kept, value));
        self.context.at = outer;
        kept
    }

    pub fn block(&mut self, statements: &[StmtId]) -> StmtId {
        self.tree.block(statements, self.context.at)
    }

    pub fn branch(&mut self, condition: ExprId, then: StmtId, otherwise: Option<StmtId>) -> StmtId {
        self.stmt(StmtKind::If { condition, then, otherwise })
    }

    /// `for (index = first; index != end; index += step) body`
    pub fn count(
        &mut self,
        index: ExprId,
        [first, end]: [ExprId; 2],
        step: i32,
        body: StmtId,
    ) -> StmtId {
        let start = self.store(index, first);
        let condition = self.relation(Relation::NotEqual, index, end);
        let step = self.number(step);
        let step = Some(self.update(BinaryOp::Add, index, step));
        self.stmt(StmtKind::For { start, condition, step, body })
    }

    /// Appends a statement to the body.
    pub fn add(&mut self, statement: StmtId) {
        self.tree.top.push(statement);
    }
}
