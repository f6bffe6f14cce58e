//! Uses of names: declared ones, predeclared ones, and what to say about the rest.

use std::borrow::Cow;

use super::Checker;
use super::scope::{Binding, BindingKind, Entity};
use crate::base::diagnostic::{Problem, Severity, closest};
use crate::base::source::Span;
use crate::front::syntax::Name;
use crate::front::syntax::ast::Identifier;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{
    Captured, Constant, FunctionId, Global, GlobalId, LocalId, Role, Symbol, TypeId, Variable,
};

impl<'a> Checker<'a> {
    /// What a name means here, if anything.
    #[inline]
    pub(super) fn lookup(&mut self, name: Name) -> Option<Entity> {
        self.known.scopes.find(name).or_else(|| self.lookup_undeclared(name))
    }

    fn lookup_undeclared(&mut self, name: Name) -> Option<Entity> {
        if let Some(&(entity, _)) = self.undeclared.get(&name) {
            return Some(entity);
        }
        if self.declare_ahead(name) {
            return self.known.scopes.find(name);
        }
        let (ast, program) = (self.ast, &mut *self.build.program);
        let from_runtime = self.runtime.and_then(|resolve| resolve(program, &ast[name]));
        from_runtime.map(Entity::from).or_else(|| self.predeclared(name))
    }

    /// The text by which a built-in is found. Fragments forgive `WriteLn` and `TRUE`.
    pub(super) fn built_in_name(&self, name: Name) -> Cow<'a, str> {
        let text = &self.ast[name];
        let is_sloppy = self.rules().forgives_case_of_built_ins
            && text.contains(|letter: char| letter.is_ascii_uppercase());
        if is_sloppy { text.to_ascii_lowercase().into() } else { text.into() }
    }

    fn predeclared(&mut self, name: Name) -> Option<Entity> {
        let (constant, ty) = match (&*self.built_in_name(name), &self.ast[name]) {
            ("true", _) => (Constant::Int(1), TypeId::BOOL),
            ("false", _) => (Constant::Int(0), TypeId::BOOL),
            (_, "NULL") => (Constant::Nil, self.build.program.types.pointer_to(TypeId::VOID)),
            (lower, text) => {
                let constant = self.handlers.library.constant;
                constant(text).or_else(|| constant(lower))?
            }
        };
        Some(Entity::Constant(constant, ty))
    }

    /// A name as an expression. Where a place is wanted, a `const` keeps its storage.
    #[inline]
    pub(super) fn name(&mut self, identifier: Identifier, wants_place: bool) -> ExprId {
        match self.known.scopes.get(identifier.name) {
            // Nearly every name is such a variable.
            Some(&Entity::Variable(Binding { variable, owner, kind: BindingKind::Plain }))
                if owner.is_none() || owner == self.body.function =>
            {
                self.build.variable(variable, identifier.span)
            }
            _ => self.other_name(identifier, wants_place),
        }
    }

    #[inline(never)]
    fn other_name(&mut self, identifier: Identifier, wants_place: bool) -> ExprId {
        let span = identifier.span;
        let entity = match self.lookup(identifier.name) {
            Some(entity) => entity,
            None if let Some(variable) = self.library_variable(identifier) => return variable,
            None if self.rules().bare_names_call
                && !wants_place
                && self.is_bare_built_in(identifier.name) =>
            {
                Entity::BuiltIn
            }
            None if self.rules().declares_implicitly
                && !self.ast[identifier.name].starts_with("__") =>
            {
                self.implicit_variable(identifier, TypeId::INT)
            }
            None if self.is_built_in(identifier.name) => Entity::BuiltIn,
            None => self.unknown(identifier, "name"),
        };
        match entity {
            Entity::Variable(Binding { variable, kind: BindingKind::Known(value), owner })
                if !wants_place =>
            {
                let ty = self.type_of_variable(variable, owner);
                self.build.constant(value, ty, span)
            }
            Entity::Variable(binding) => {
                if binding.kind == BindingKind::Extern {
                    self.note_use_of_extern(identifier);
                }
                self.use_variable(binding, span)
            }
            Entity::Constant(value, ty) => self.build.constant(value, ty, span),
            Entity::Text(text) => self.string_literal(self.pascal.texts[text].clone(), span),
            Entity::Field(place, record) => self.opened_field(place, record, identifier),
            Entity::Function(function)
                if let Some(result) = self.result_of(function)
                    && (wants_place || !self.own_name_calls(span)) =>
            {
                self.use_variable(result, span)
            }
            Entity::Function(_) | Entity::BuiltIn if self.rules().bare_names_call => {
                self.call(identifier, &[], span)
            }
            Entity::Function(function) => self.c_function_value(identifier, function),
            Entity::BuiltIn => self.built_in_value(identifier),
            Entity::Type { .. } | Entity::Label(_) => self.misused(identifier, entity, "a value"),
            Entity::Error => self.build.poison(span),
        }
    }

    pub(super) fn type_of_variable(&self, variable: Variable, owner: Option<FunctionId>) -> TypeId {
        match (variable, owner) {
            (Variable::Local(local), Some(owner)) if Some(owner) != self.body.function => {
                self.build.program.functions[owner].locals[local].ty
            }
            _ => self.build.symbol(variable).ty,
        }
    }

    #[inline]
    pub(super) fn use_variable(&mut self, binding: Binding, span: Span) -> ExprId {
        let variable = match (binding.variable, binding.owner) {
            (Variable::Local(local), Some(owner)) if Some(owner) != self.body.function => {
                self.capture(owner, local)
            }
            (variable, _) => variable,
        };
        let variable = self.build.variable(variable, span);
        if binding.kind != BindingKind::Reference {
            return variable;
        }
        let target = self.build.program.types.target(self.build.ty(variable));
        self.build.tree.expr(ExprKind::Deref(variable), target.unwrap_or(TypeId::ERROR), span)
    }

    /// What a local of an enclosing function is called in the ones nested in it.
    fn capture(&mut self, owner: FunctionId, local: LocalId) -> Variable {
        if self.is_fragment_function(owner) {
            return Variable::Global(self.share(owner, local));
        }
        let program = &mut *self.build.program;
        Variable::Captured(*self.pascal.captured.entry((owner, local)).or_insert_with(|| {
            let symbol = program.functions[owner].locals[local].clone();
            let captured = program.captured.push(Captured { symbol, owner, local });
            program.functions[owner].captured.push(captured);
            captured
        }))
    }

    /// Makes the storage for a declared variable.
    pub(super) fn new_variable(
        &mut self,
        identifier: Identifier,
        ty: TypeId,
        is_static: bool,
    ) -> Binding {
        let owner = self.body.function;
        let variable = if is_static {
            Variable::Global(self.new_global(
                identifier,
                ty,
                owner.filter(|_| !self.known.scopes.is_outermost()),
            ))
        } else {
            Variable::Local(self.build.locals.push(self.symbol(identifier, ty)))
        };
        Binding { variable, owner, kind: BindingKind::Plain }
    }

    pub(super) fn new_global(
        &mut self,
        identifier: Identifier,
        ty: TypeId,
        owner: Option<FunctionId>,
    ) -> GlobalId {
        let symbol = self.symbol(identifier, ty);
        self.build.program.globals.push(Global { owner, ..Global::new(symbol) })
    }

    pub(super) fn symbol(&self, identifier: Identifier, ty: TypeId) -> Symbol {
        let name = self.written(identifier).to_owned();
        match self.runtime {
            Some(_) => Symbol { name, ty, role: Role::Support, span: Span::NONE },
            None => Symbol { name, ty, role: Role::Named, span: identifier.span },
        }
    }

    pub(super) fn misused(
        &mut self,
        identifier: Identifier,
        entity: Entity,
        wanted: &str,
    ) -> ExprId {
        if matches!(entity, Entity::Error) || self.ast.doubtful.contains(&identifier.name) {
            return self.build.poison(identifier.span);
        }
        let message =
            format!("{} is {}, not {wanted}", self.quoted(identifier), entity.description());
        self.build.error(Problem::error(identifier.span, message))
    }

    /// Reports a name that is not declared, once. `what` is `name`, `function` or `type`.
    pub(super) fn unknown(&mut self, identifier: Identifier, what: &str) -> Entity {
        let Identifier { name, span } = identifier;
        self.undeclared.insert(name, (Entity::Error, span));
        if let Some(feature) = (self.handlers.library.missing_feature)(&self.built_in_name(name)) {
            self.refuse(span, feature);
        } else if !self.ast.doubtful.contains(&name) && !self.pascal.lacks_unit {
            let mut problem =
                Problem::error(span, format!("unknown {what} {}", self.quoted(identifier)));
            if let Some(later) = self.defined_later(name) {
                let cure = self.rules().words.to_declare_ahead;
                problem = problem
                    .related(later, "it is defined here, too late")
                    .hint(format!("move it up, or {cure}"));
            } else if !self.build.problems().is_full(Severity::Error) {
                problem.hint = self.unit_hint(name).or_else(|| self.spelling_hint(name, what));
            }
            self.report(problem);
        }
        Entity::Error
    }

    fn defined_later(&self, name: Name) -> Option<Span> {
        if self.build.problems().is_full(Severity::Error) {
            return None;
        }
        let mut functions =
            self.ast.top.iter().filter_map(|&statement| self.ast.function(statement));
        functions.find(|function| function.name.name == name).map(|function| function.name.span)
    }

    pub(super) fn spelling_hint(&self, name: Name, what: &str) -> Option<String> {
        let fits = |entity| matches!(entity, Entity::Type { .. }) == (what == "type");
        let declared = self.known.scopes.visible().filter(|&(_, entity)| fits(entity));
        let mut candidates: Vec<&str> = declared.map(|(name, _)| &self.ast[name]).collect();
        match what {
            "type" => candidates.extend(self.rules().words.type_names),
            "function" => candidates.extend((self.handlers.library.names)()),
            _ => candidates.extend(["true", "false", self.rules().words.common_name]),
        }
        closest(&self.ast[name], candidates).map(|meant| format!("did you mean `{meant}`?"))
    }
}
