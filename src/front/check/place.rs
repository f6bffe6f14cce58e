//! Places: the expressions that name storage, and which of them may be assigned to.

use super::Checker;
use super::scope::{BindingKind, Entity};
use crate::base::diagnostic::{Problem, closest};
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Expression, ExpressionId, Identifier, Prefix, Spanned};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Category, Constant, FieldId, RecordId, Type, TypeId, Variable};

impl Checker<'_> {
    /// An expression that must name storage.
    pub(super) fn place(&mut self, id: ExpressionId, purpose: &str) -> ExprId {
        let Spanned { kind, span } = self.ast[id];
        let place = match kind {
            Expression::Name(name) => {
                let variable = self.name(Identifier { name, span }, true);
                self.noted(variable, span)
            }
            _ => self.uncalled(id),
        };
        if self.build.ty(place) == TypeId::ERROR
            || self.build.is_place(place) && self.is_written_as_place(id)
        {
            return place;
        }
        if self.is_pascal_cast(id) {
            return self.build.error(Problem::unsupported(span, "a cast as a variable"));
        }
        let problem = Problem::error(span, format!("this cannot {purpose}"));
        let what = match kind {
            Expression::Name(name) if let Some(entity) = self.lookup(name) => entity.description(),
            _ => "a value, not a variable",
        };
        self.build.error(problem.label(format!("it is {what}")))
    }

    /// `+x` and `(int) x` may check to the node for `x`, but are values all the same.
    pub(super) fn is_written_as_place(&self, mut id: ExpressionId) -> bool {
        loop {
            match self.ast[id].kind {
                Expression::Field(record, _) => id = record,
                Expression::Name(name) => {
                    return !matches!(self.known.scopes.find(name), Some(Entity::Text(_)));
                }
                Expression::Index(..) | Expression::Prefix(Prefix::Deref, _) => return true,
                Expression::String(_) => return !self.rules().has_strings,
                Expression::Cast(_, operand) => {
                    return matches!(self.ast[operand].kind, Expression::List(_));
                }
                _ => return false,
            }
        }
    }

    /// A place that is stored to.
    pub(super) fn target(&mut self, id: ExpressionId) -> ExprId {
        let target = self.place(id, "be assigned to");
        let (ty, span) = (self.build.ty(target), self.ast[id].span);
        if self.rules().arrays_decay
            && (self.build.program.types.is_array(ty) || self.is_variable_length(id))
        {
            let problem = Problem::error(span, "an array cannot be assigned to");
            return self
                .build
                .error(problem.hint("copy its elements, or use `strcpy` or `memcpy`"));
        }
        match self.root(target) {
            Some(root) if self.is_read_only(root) => {
                let symbol = self.build.symbol(root);
                let problem =
                    Problem::error(span, format!("`{}` cannot be changed here", symbol.name));
                let why = if self.body.loop_variables.contains(&root) {
                    problem.label("it counts a `for` loop")
                } else {
                    problem.related(symbol.span, "it is declared `const`")
                };
                self.build.error(why)
            }
            _ => target,
        }
    }

    pub(super) fn is_variable_length(&self, id: ExpressionId) -> bool {
        matches!(self.ast[id].kind, Expression::Name(name)
            if matches!(self.known.scopes.find(name), Some(Entity::Variable(binding)) if binding.kind == BindingKind::VariableLength))
    }

    /// The variable that a place is, or is a part of.
    pub(super) fn root(&self, mut place: ExprId) -> Option<Variable> {
        let (tree, types) = (&self.build.tree, &self.build.program.types);
        loop {
            place = match tree[place].kind {
                ExprKind::Variable(variable) => return Some(variable),
                ExprKind::Field { record, .. } => record,
                // Code that never runs has a tree of its own, in which the record is not.
                ExprKind::Opened(record) if !self.is_unevaluated => record,
                ExprKind::Index { array, .. } if types.is_array(tree[array].ty) => array,
                _ => return None,
            };
        }
    }

    fn is_read_only(&self, variable: Variable) -> bool {
        self.body.read_only.contains(&variable)
            || self.body.loop_variables.contains(&variable)
            || matches!(variable, Variable::Global(global) if self.build.program.globals[global].is_const)
    }

    pub(super) fn make_read_only(&mut self, variable: Variable) {
        match variable {
            Variable::Global(global) => self.build.program.globals[global].is_const = true,
            _ => _ = self.body.read_only.insert(variable),
        }
    }

    /// `&place`, or Pascal's `@place`.
    pub(super) fn address_of(&mut self, id: ExpressionId, span: Span) -> ExprId {
        // `&*p` is `p`, even if that is null.
        if let Expression::Prefix(Prefix::Deref, pointer) = self.ast[id].kind {
            let pointer = self.operand(pointer);
            let is_pointer =
                matches!(self.build.category_of(pointer), Category::Pointer | Category::Function);
            return if is_pointer { pointer } else { self.wrong_type(pointer, "a pointer") };
        }
        if let Expression::Name(name) = self.ast[id].kind
            && !self.rules().bare_names_call
            && self.lookup(name).map_or_else(
                || self.is_built_in(name) && &self.ast[name] != "errno",
                |entity| matches!(entity, Entity::Function(_) | Entity::BuiltIn),
            )
        {
            return self.expression(id);
        }
        if let Expression::Name(name) = self.ast[id].kind
            && let Some(value) = self.address_of_procedure(Identifier { name, span }, span)
        {
            return value;
        }
        if self.is_variable_length(id) {
            return self
                .build
                .error(Problem::unsupported(span, "the address of a variable-length array"));
        }
        let place = self.place(id, "have its address taken");
        if let ExprKind::Field { field, .. } = self.build.tree[place].kind
            && self.build.program.types.members.bit_fields.contains_key(&field)
        {
            return self.build.error(Problem::error(span, "a bit-field has no address"));
        }
        match self.build.category_of(place) {
            Category::Error => place,
            // Where `f` alone would be a call, `@f` is the function that it holds.
            Category::Function if self.ast.switches.mode.function_variables_call => place,
            _ => self.build.address_of(place, span),
        }
    }

    pub(super) fn index(&mut self, array: ExpressionId, index: ExpressionId, span: Span) -> ExprId {
        if self.rules().declares_implicitly {
            self.imply_array(array);
        }
        if self.stride(array).is_some() {
            return self.row(array, index, span);
        }
        let (mut array, index) = (self.expression(array), self.expression(index));
        if self.rules().has_pointer_arithmetic {
            // `i[a]` is `a[i]`.
            if self.build.category_of(array).is_ordinal()
                && !self.build.category_of(index).is_number()
            {
                return self.element(index, array, span);
            }
        } else if let Some(elements) = self.flexible_elements(array) {
            array = elements;
        } else if self.build.program.array_element(self.build.ty(array)).is_none()
            && !matches!(
                self.build.program.types[self.build.ty(array)],
                Type::Array { .. } | Type::String { .. }
            )
        {
            return match self.build.category_of(array) {
                Category::Pointer if !self.rules().pointers_are_arrays => {
                    self.build.error(self.build.no_pointer_arithmetic(span))
                }
                _ => self.wrong_type(array, "an array"),
            };
        }
        let index = self.build.value(index);
        let index = self.build.as_integer(index);
        if self.rules().subscripts_are_typed {
            self.check_index_type(array, index);
        }
        self.element(array, index, span)
    }

    /// `array[index]`, of an array or a pointer.
    pub(super) fn element(&mut self, array: ExprId, index: ExprId, span: Span) -> ExprId {
        let (Type::Array { element, .. } | Type::Pointer(element)) =
            self.build.program.types.representation(self.build.ty(array))
        else {
            return self.wrong_type(array, "an array or a pointer");
        };
        if !self.build.category_of(index).is_ordinal() {
            return self.wrong_type(index, "an integer subscript");
        }
        if !self.build.require_complete(element, span) {
            return self.build.poison(span);
        }
        // A constant that does not fit keeps its conversion, so that it faults as a variable would.
        let is_huge = self
            .build
            .as_constant(index)
            .is_some_and(|it| matches!(it, Constant::Long(it) if i32::try_from(it).is_err()));
        let index = match is_huge {
            true => {
                self.build.tree.expr(ExprKind::Convert(index), TypeId::INT, self.build.span(index))
            }
            false => self.build.convert(index, TypeId::INT),
        };
        self.build.tree.expr(ExprKind::Index { array, index }, element, span)
    }

    /// `*pointer`
    pub(super) fn deref(&mut self, pointer: ExpressionId, span: Span) -> ExprId {
        if self.stride(pointer).is_some() {
            return self.expression(pointer);
        }
        self.imply_pointer(pointer);
        let pointer = self.expression(pointer);
        match self.build.program.types[self.build.ty(pointer)] {
            Type::Array { .. } if self.rules().arrays_decay => {
                let first = self.build.int(0, span);
                self.element(pointer, first, span)
            }
            // In C, `*f` is a function, which at once becomes a pointer to itself again.
            Type::Function(_) if self.rules().arrays_decay => pointer,
            Type::Pointer(TypeId::VOID) => self.wrong_type(pointer, "a pointer to some type"),
            Type::Pointer(target) => self.build.tree.expr(ExprKind::Deref(pointer), target, span),
            _ => self.wrong_type(pointer, "a pointer"),
        }
    }

    /// The field of this name, which may lie within a field that has no name.
    fn find_field(
        &mut self,
        record: ExprId,
        id: RecordId,
        name: Name,
        span: Span,
    ) -> Option<ExprId> {
        let (position, inner) = self.field_towards(id, name)?;
        let field = FieldId { record: id, position };
        let ty = self.build.program.types.field(field).ty;
        let place = self.build.tree.expr(ExprKind::Field { record, field }, ty, span);
        inner.map_or(Some(place), |inner| recurse(|| self.find_field(place, inner, name, span)))
    }

    pub(super) fn field(&mut self, record: ExpressionId, name: Name, span: Span) -> ExprId {
        if self.is_qualifier(record) {
            let feature = "a unit or a type before a dot";
            return self.build.error(Problem::unsupported(span, feature));
        }
        let mut record = self.expression(record);
        if self.ast.switches.mode.dot_follows_pointers
            && let Some(target) = self.build.program.types.target(self.build.ty(record))
            && self.build.program.types.record(target).is_some()
        {
            record = self.build.tree.expr(ExprKind::Deref(record), target, self.build.span(record));
        }
        if self.build.program.array_element(self.build.ty(record)).is_some()
            && &self.ast[name] == "length"
        {
            return self.length_of(record, span);
        }
        let (ty, types) = (self.build.ty(record), &self.build.program.types);
        let Some(id) = types.record(ty).filter(|_| types.flexible(ty).is_none()) else {
            if types.target(ty).and_then(|target| types.record(target)).is_some() {
                let hint = self.rules().words.to_reach_fields;
                let problem = Problem::error(self.build.span(record), "a pointer has no fields");
                return self.build.error(problem.hint(hint));
            }
            if self.has_methods(ty) {
                let feature = "methods of numbers and strings, such as `n.tostring`";
                return self.build.error(Problem::unsupported(span, feature));
            }
            return self.wrong_type(record, self.rules().words.record);
        };
        if let Some(field) = self.find_field(record, id, name, span) {
            return field;
        }
        if !self.build.require_complete(ty, span) {
            return self.build.poison(span);
        }
        let message = format!("`{}` has no field `{}`", self.build.type_name(ty), &self.ast[name]);
        let fields = self.build.program.types.records[id].fields.iter();
        let meant = closest(&self.ast[name], fields.map(|field| field.name.as_str()));
        let hint = meant.map(|meant| format!("did you mean `{meant}`?"));
        self.build.error(Problem { hint, ..Problem::error(span, message) })
    }
}
