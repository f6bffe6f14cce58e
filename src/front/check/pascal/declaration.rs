//! Pascal's declarations of constants, variables and procedures.

use cranelift_entity::PrimaryMap;

use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::check::Checker;
use crate::front::check::scope::{Binding, BindingKind, Entity};
use crate::front::syntax::Name;
use crate::front::syntax::ast::{
    self, Declaration, ExpressionId, Identifier, StorageClass, TypeExpressionId,
};
use crate::ir::tree::StmtKind;
use crate::ir::{FunctionId, LocalId, Scalar, Symbol, TypeId, Variable, fold};

impl Checker<'_> {
    pub(in crate::front::check) fn pascal_declaration(
        &mut self,
        declaration: &Declaration,
        span: Span,
    ) {
        match *declaration {
            Declaration::Label(label) => self.declare(label, Entity::Label(self.body.function)),
            Declaration::Constant(name, value) => {
                let entity =
                    self.named_set(name, value).unwrap_or_else(|| self.named_constant(value));
                self.declare(name, entity);
            }
            Declaration::Types(ref definitions) => self.type_section(definitions),
            Declaration::Variable { name, ty, storage, initial } => {
                self.pascal_variable(name, ty, storage, initial, span)
            }
            Declaration::Function(ref procedure) => {
                if let Some(function) = self.declare_procedure(procedure) {
                    self.define_procedure(function, procedure);
                }
            }
            Declaration::Unit(name) => self.use_unit(name),
            Declaration::Tag(_) | Declaration::Assertion(_) | Declaration::NextUnit => {}
        }
    }

    fn named_constant(&mut self, written: ExpressionId) -> Entity {
        if let Some(text) = self.constant_text(written).filter(|text| text.len() != 1) {
            return Entity::Text(self.pascal.texts.push(text));
        }
        match self.constant(written, None) {
            Some((constant, ty))
                if self.build.program.types.is_integer(ty)
                    && let Some(value) = fold::value(constant, self.build.scalar(ty)) =>
            {
                let stated = self.unevaluated(|checker| {
                    let expr = checker.operand(written);
                    checker.stated_type(expr, value)
                });
                let mut of_literals = [Scalar::Int, Scalar::Long].into_iter();
                let ty = stated
                    .filter(|_| !self.rules().has_textbook_numbers)
                    .or_else(|| of_literals.find(|ty| ty.holds(&(value..=value))))
                    .unwrap_or(Scalar::UnsignedLong);
                Entity::Constant(fold::number(value, ty), ty.id())
            }
            Some((constant, ty)) => Entity::Constant(constant, ty),
            None => Entity::Error,
        }
    }

    fn pascal_variable(
        &mut self,
        name: Identifier,
        ty: TypeExpressionId,
        storage: StorageClass,
        initial: Option<ExpressionId>,
        span: Span,
    ) {
        let ty = self.ty(ty);
        let leaves = initial.map(|initial| self.flatten(ty, initial).0);
        let is_global = self.known.scopes.is_outermost();
        let is_static = storage == StorageClass::Static || is_global && !self.is_at_top_level();
        let binding = if is_global && !is_static {
            self.top_level_variable(name, ty)
        } else {
            self.new_variable(name, ty, is_static)
        };
        self.declare(name, Entity::Variable(binding));
        match (binding.variable, leaves) {
            (Variable::Global(global), Some(leaves)) if is_static => {
                self.initialize_static(global, &leaves)
            }
            (variable, Some(leaves)) => self.initialize(variable, &leaves, span),
            (Variable::Local(local), None) if self.build.program.types.is_aggregate(ty) => {
                self.emit(StmtKind::Declare(local), span)
            }
            _ => {}
        }
    }

    /// Declares a procedure or a function. Gives it if it has a body to be checked.
    pub(in crate::front::check) fn declare_procedure(
        &mut self,
        declaration: &ast::FunctionDeclaration,
    ) -> Option<FunctionId> {
        let (name, signature) = (declaration.name, &declaration.signature);
        self.check_parameter_names(&signature.parameters);
        let parameters = self.pascal_parameters(signature);
        let result = signature.result.map_or(TypeId::VOID, |result| self.ty(result));
        let here = match self.known.scopes.find_here(name.name) {
            Some((Entity::Function(latest), _)) => Some(latest),
            _ => None,
        };
        let parent = self.body.function.filter(|_| !self.known.scopes.is_outermost());
        let same = self.overloads(here).find(|&other| {
            let is_forward = !self.known.headings[other].is_defined;
            self.build.program.functions[other].parent == parent
                && (signature.is_open && is_forward
                    || self.parameter_types(other).eq(parameters.values().map(|symbol| symbol.ty)))
        });
        let function = same.unwrap_or_else(|| {
            let function =
                self.new_function(self.written(name), parameters, result, declaration.span);
            self.build.program.functions[function].parent = parent;
            self.known.headings[function].is_var =
                signature.parameters.iter().map(|parameter| parameter.is_var).collect();
            self.known.headings[function].overloads = match self.known.scopes.find(name.name) {
                Some(Entity::Function(outer)) if declaration.is_overload => Some(outer),
                _ => here,
            };
            if here.is_some() {
                self.known.scopes.insert(name, Entity::Function(function))
            } else {
                self.declare(name, Entity::Function(function))
            }
            function
        });
        let earlier = &self.build.program.functions[function];
        if same.is_some()
            && (declaration.body.is_none() || !signature.is_open && earlier.result != result)
        {
            self.declared_twice(name, earlier.span);
            self.known.headings[function].is_defined = true;
            return None;
        }
        if declaration.body.is_none() {
            self.pascal.forward.insert(function, signature.parameters.clone());
            return None;
        }
        self.mark_defined(function, declaration).then_some(function)
    }

    fn pascal_parameters(&mut self, signature: &ast::Signature) -> PrimaryMap<LocalId, Symbol> {
        let symbols = signature.parameters.iter().map(|parameter| {
            let ty = match self.ty(parameter.ty) {
                ty if parameter.is_var && ty != TypeId::ERROR => {
                    self.build.program.types.pointer_to(ty)
                }
                ty => ty,
            };
            self.parameter_symbol(parameter, ty)
        });
        symbols.collect()
    }

    pub(in crate::front::check) fn define_procedure(
        &mut self,
        function: FunctionId,
        definition: &ast::FunctionDeclaration,
    ) {
        let Some(body) = definition.body.map(|body| &self.ast[body]) else { return };
        let parameters = match self.pascal.forward.get(&function) {
            Some(first) if definition.signature.is_open => first.clone(),
            _ => definition.signature.parameters.clone(),
        };
        self.within_function(function, |checker| {
            checker.scoped(|checker| {
                checker.declare_result(function, definition.name);
                checker.scoped(|checker| {
                    checker.bind_parameters(&parameters);
                    checker.statements(body);
                });
            });
        });
        let defined = &mut self.build.program.functions[function];
        defined.result_variable =
            self.known.headings[function].result.take().map(|result| result.variable);
        defined.rename_variables(|variable| match variable {
            Variable::Local(local)
                if let Some(&captured) = self.pascal.captured.get(&(function, local)) =>
            {
                Variable::Captured(captured)
            }
            _ => variable,
        });
    }

    /// A function's result is a variable that goes by the function's name, and by `result`.
    fn declare_result(&mut self, function: FunctionId, name: Identifier) {
        let ty = self.result_type();
        if ty == TypeId::VOID {
            return;
        }
        let local = self.build.hidden(self.written(name), ty, name.span);
        if self.build.program.types.is_aggregate(ty) {
            self.emit(StmtKind::Declare(local), name.span);
        }
        let variable = Variable::Local(local);
        let binding = Binding { variable, owner: Some(function), kind: BindingKind::Plain };
        self.known.headings[function].result = Some(binding);
        let aliases =
            if self.ast.switches.mode.has_result { &["result", "Result"][..] } else { &[] };
        for alias in aliases.iter().filter_map(|alias| self.ast.tables.names.find(alias)) {
            if !self.rules().declares_implicitly
                || self.lookup(alias).is_none()
                || !self.is_top_level(alias)
            {
                self.known
                    .scopes
                    .insert(Identifier { name: alias, ..name }, Entity::Variable(binding));
            }
        }
    }

    /// A slide that has a variable called `result` means that one.
    fn is_top_level(&mut self, name: Name) -> bool {
        matches!(self.lookup(name), Some(Entity::Variable(Binding { owner, .. }))
            if owner.is_none_or(|owner| self.is_fragment_function(owner)))
    }

    /// Within a function, its name is its result, unless it is called.
    pub(in crate::front::check) fn result_of(&self, function: FunctionId) -> Option<Binding> {
        self.overloads(Some(function)).find_map(|overload| self.known.headings[overload].result)
    }

    /// Whether a function's name alone, within that function, is a recursive call.
    pub(in crate::front::check) fn own_name_calls(&self, name: Span) -> bool {
        self.ast.switches.mode.own_name_calls && name.start != self.pascal.statement_start
    }

    /// `exit`, or `exit(value)`.
    pub(super) fn exit(&mut self, value: Option<ExpressionId>, span: Span) {
        let result = self.result_type();
        if let Some(value) = value.filter(|_| result == TypeId::VOID) {
            return self
                .report(Problem::error(self.ast[value].span, "only a function has a result"));
        }
        let value = value.map(|value| self.coerced(value, result));
        self.emit(StmtKind::Return(value), span);
    }
}
