//! Functions: what is known of each from its heading, and the state while its body is checked.

use std::mem;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::jump::LabelUse;
use super::scope::{Binding, BindingKind, Entity};
use super::switch::OpenSwitch;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{self, Identifier, Parameter};
use crate::ir::tree::StmtId;
use crate::ir::{Body, Function, FunctionId, LocalId, Role, Symbol, TypeId, Variable};

/// What the checker knows of a function beyond what `Function` says.
#[derive(Clone, Default)]
pub struct Heading {
    /// Which parameters are `var`. It is empty in C.
    pub is_var: Vec<bool>,
    pub is_defined: bool,
    /// Its declarations so far have left the parameters unsaid.
    pub is_open: bool,
    /// It has C's `...`.
    pub is_variadic: bool,
    /// A parameter points to rows, which may have a computed length.
    pub takes_rows: bool,
    /// Its name in its definition.
    pub declared: Option<Span>,
    /// Its first call, or use as a value.
    pub first_call: Option<Span>,
    /// Its number as a value, once it has been used as one.
    pub number: Option<i32>,
    /// The previous procedure of the same name that a call can mean.
    pub overloads: Option<FunctionId>,
    /// In Pascal, the variable for its result, while its body is being checked.
    pub result: Option<Binding>,
}

/// The state of the function being checked. At the top level of a program, `function` is `None`.
#[derive(Default)]
pub struct OpenBody {
    pub function: Option<FunctionId>,
    /// The statements of the open blocks, the innermost last.
    pub emitted: Vec<StmtId>,
    pub labels: FxHashMap<Name, LabelUse>,

    pub loops: usize,
    pub switches: Vec<OpenSwitch>,
    pub read_only: FxHashSet<Variable>,
    /// The variables of the open `for` loops of a Pascal program.
    pub loop_variables: Vec<Variable>,
}

impl Checker<'_> {
    /// Adds a function that has no body yet.
    pub(super) fn new_function(
        &mut self,
        name: &str,
        parameters: PrimaryMap<LocalId, Symbol>,
        result: TypeId,
        span: Span,
    ) -> FunctionId {
        let span = if self.runtime.is_some() { Span::NONE } else { span };
        self.build.program.functions.push(Function::new(name, parameters, result, span))
    }

    pub(super) fn parameter_symbol(&self, parameter: &Parameter, ty: TypeId) -> Symbol {
        let span = self.ast[parameter.ty].span;
        let unnamed = || Symbol { name: "unnamed".to_owned(), ty, role: Role::Hidden, span };
        parameter.name.map_or_else(unnamed, |identifier| self.symbol(identifier, ty))
    }

    pub(super) fn parameter_types(&self, function: FunctionId) -> impl Iterator<Item = TypeId> {
        self.build.program.functions[function].parameter_symbols().map(|symbol| symbol.ty)
    }

    pub(super) fn result_type(&self) -> TypeId {
        self.body
            .function
            .map_or(TypeId::VOID, |function| self.build.program.functions[function].result)
    }

    /// What a message points at to show a function.
    pub(super) fn declared_at(&self, function: FunctionId) -> Span {
        self.known.headings[function]
            .declared
            .unwrap_or(self.build.program.functions[function].span)
    }

    /// Notes that `function` has a body, or reports that it had one already.
    pub(super) fn mark_defined(
        &mut self,
        function: FunctionId,
        definition: &ast::FunctionDeclaration,
    ) -> bool {
        if mem::replace(&mut self.known.headings[function].is_defined, true) {
            let message = format!("{} is defined twice", self.quoted(definition.name));
            let earlier = self.declared_at(function);
            self.report(
                Problem::error(definition.name.span, message)
                    .related(earlier, "first defined here"),
            );
            return false;
        }
        self.known.headings[function].declared = Some(definition.name.span);
        if self.runtime.is_none() {
            self.build.program.functions[function].span = definition.span;
        }
        true
    }

    /// Runs `check`, and makes what it emits the body of `function`.
    pub(super) fn within_function(&mut self, function: FunctionId, check: impl FnOnce(&mut Self)) {
        let body = OpenBody { function: Some(function), ..OpenBody::default() };
        let parameters = self.build.program.functions[function].locals.clone();
        self.swap_locals();
        let outer_body = mem::replace(&mut self.body, body);
        let outer_locals = mem::replace(&mut self.build.locals, parameters);
        let outer_tree = mem::replace(&mut self.build.tree, mem::take(&mut self.known.workbench));

        check(self);
        self.check_labels();
        self.note_untyped_memory();

        let mut tree = mem::replace(&mut self.build.tree, outer_tree);
        let mut locals = mem::replace(&mut self.build.locals, outer_locals);
        tree.top = mem::replace(&mut self.body, outer_body).emitted;
        self.swap_locals();
        self.known.workbench.exprs = trim(&mut tree.exprs);
        self.known.workbench.stmts = trim(&mut tree.stmts);
        if self.runtime.is_some() {
            tree.forget_spans();
            locals.values_mut().for_each(|symbol| symbol.span = Span::NONE);
        }
        let function = &mut self.build.program.functions[function];

        (function.body, function.locals) = (Body::Written(tree), locals);
    }

    /// While an inner procedure is checked, the program holds the locals of the outer one.
    fn swap_locals(&mut self) {
        if let Some(function) = self.body.function {
            mem::swap(&mut self.build.locals, &mut self.build.program.functions[function].locals);
        }
    }

    /// Enters the parameters of the function being checked in the innermost scope.
    pub(super) fn bind_parameters(&mut self, parameters: &[Parameter]) {
        for (local, parameter) in self.build.locals.keys().zip(parameters) {
            let kind = if parameter.is_var { BindingKind::Reference } else { BindingKind::Plain };
            let binding =
                Binding { variable: Variable::Local(local), owner: self.body.function, kind };
            if let Some(identifier) = parameter.name {
                self.known.scopes.insert(identifier, Entity::Variable(binding));
            }
        }
    }

    /// Reports the second of two parameters with one name.
    pub(super) fn check_parameter_names(&mut self, parameters: &[Parameter]) {
        let names = parameters.iter().filter_map(|parameter| parameter.name);
        self.scoped(|checker| {
            names.for_each(|name: Identifier| checker.declare(name, Entity::Error))
        });
    }
}

/// Moves finished nodes to an arena of just their size, and gives the roomy one back, empty.
fn trim<Id: EntityRef, Node: Clone>(arena: &mut PrimaryMap<Id, Node>) -> PrimaryMap<Id, Node> {
    const MOST_COPIED: usize = 1 << 14;
    if arena.len() > MOST_COPIED {
        arena.shrink_to_fit();
        return PrimaryMap::new();
    }
    let exact = arena.clone();
    arena.clear();
    mem::replace(arena, exact)
}
