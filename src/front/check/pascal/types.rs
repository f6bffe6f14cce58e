//! Pascal's type expressions and `type` sections.

use super::arithmetic::smallest_type;
use super::shape::{Shape, ShapeId};
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::check::scope::Entity;
use crate::front::check::{BasicType, Checker};
use crate::front::syntax::Name;
use crate::front::syntax::ast::{ExpressionId, Identifier, TypeExpression, TypeExpressionId};
use crate::front::typing::Arithmetic;
use crate::ir::tree::ExprId;
use crate::ir::{Category, Constant, Enumeration, FileKind, Scalar, Type, TypeId};

/// The least and the greatest of some values of the type `base`.
pub struct Bounds {
    pub base: TypeId,
    pub low: i128,
    pub high: i128,
}

impl Checker<'_> {
    pub(in crate::front::check) fn pascal_type(&mut self, id: TypeExpressionId) -> TypeId {
        let shape = self.shape(id);
        self.intern(shape)
    }

    pub(in crate::front::check) fn pascal_basic_type(&mut self, name: Name) -> Option<BasicType> {
        let borrows = self.rules().borrows_type_names;
        let mut subrange =
            |base, high| self.build.program.types.intern(Type::Subrange { base, low: 0, high });
        Some(Ok(match (self.ast[name].to_ascii_lowercase().as_str(), borrows) {
            ("integer", _) if self.ast.switches.mode.has_short_integers => TypeId::SHORT,
            ("integer" | "longint" | "int32", _) | ("int", true) => TypeId::INT,
            ("int64" | "sizeint" | "nativeint" | "ptrint", _) => TypeId::LONG,
            ("smallint" | "int16", _) => TypeId::SHORT,
            ("shortint" | "int8", _) => TypeId::BYTE,
            ("byte" | "uint8", _) => subrange(TypeId::UNSIGNED_BYTE, 0xff),
            ("word" | "uint16", _) => subrange(TypeId::UNSIGNED_SHORT, 0xffff),
            ("real" | "double" | "extended", _) | ("float", true) => TypeId::DOUBLE,
            ("single", _) => TypeId::FLOAT,
            ("boolean", _) | ("bool", true) => TypeId::BOOL,
            ("char" | "ansichar", _) => TypeId::CHARACTER,
            ("string" | "shortstring", _) => self.build.program.types.short_string(u8::MAX),
            ("ansistring", _) => {
                self.build.program.types.intern(Type::String { capacity: u8::MAX, is_long: true })
            }
            ("pointer", _) => self.build.program.types.pointer_to(TypeId::VOID),
            ("cardinal" | "longword" | "dword" | "uint32", _) => TypeId::UNSIGNED_INT,
            ("qword" | "uint64" | "sizeuint" | "nativeuint" | "ptruint", _) => {
                TypeId::UNSIGNED_LONG
            }
            ("text" | "textfile", _) => self.build.program.types.intern(Type::File(FileKind::Text)),
            ("comp" | "currency" | "real48", _) => {
                return Some(Err("`comp`, `currency` and `real48`"));
            }
            ("widechar" | "widestring" | "unicodestring" | "utf8string" | "rawbytestring", _) => {
                return Some(Err("wide characters and code pages"));
            }
            ("pchar" | "pansichar", _) => return Some(Err("`pchar`")),
            (
                "pinteger" | "plongint" | "pbyte" | "pword" | "pint64" | "pdouble" | "pboolean",
                _,
            ) => {
                return Some(Err("ready-made pointer types, such as `pinteger` for `^integer`"));
            }
            ("bytebool" | "wordbool" | "longbool", _) => {
                return Some(Err("booleans of other sizes"));
            }
            ("tdatetime" | "datetime", _) => return Some(Err("dates and times")),
            ("variant", _) => return Some(Err("`variant`")),
            ("tobject", _) => return Some(Err("classes and objects")),
            _ => return None,
        }))
    }

    /// A name is interned as soon as no pointer refers to one that is still to come.
    pub(super) fn type_section(&mut self, definitions: &[(Identifier, TypeExpressionId)]) {
        self.pascal.shapes.ahead =
            definitions.iter().map(|(identifier, _)| (identifier.name, None)).collect();
        let mut waiting = Vec::new();
        for &(identifier, definition) in definitions {
            let shape = self.shape(definition);
            let shapes = &mut self.pascal.shapes;
            if let Some(Some(stand_in)) = shapes.ahead.remove(&identifier.name) {
                shapes.nodes[stand_in].0 = Shape::Alias(shape);
                shapes.stand_ins -= 1;
            }
            if matches!(shapes.nodes[shape].0, Shape::Known(_)) {
                self.name_type(identifier, shape);
            } else {
                shapes.pending.insert(identifier.name, shape);
                waiting.push((identifier, shape));
            }
            if self.pascal.shapes.stand_ins == 0 {
                self.pascal.shapes.pending = Default::default();
                waiting.drain(..).for_each(|(identifier, shape)| self.name_type(identifier, shape));
            }
        }
    }

    fn name_type(&mut self, identifier: Identifier, shape: ShapeId) {
        let (ty, written) = (self.intern(shape), self.written(identifier));
        let types = &mut self.build.program.types;
        let name = match types[ty] {
            Type::Record(record) => Some(&mut types.records[record].name),
            Type::Enumeration(enumeration) => Some(&mut types.enumerations[enumeration].name),
            _ => None,
        };
        if let Some(name) = name.filter(|name| name.is_empty()) {
            written.clone_into(name);
        }
        self.declare(identifier, Entity::Type { ty, is_const: false });
    }

    pub(super) fn shape(&mut self, id: TypeExpressionId) -> ShapeId {
        let (kind, span) = (&self.ast[id].kind, self.ast[id].span);
        let shape = recurse(|| match *kind {
            TypeExpression::Named(name)
                if let Some(&shape) = self.pascal.shapes.pending.get(&name) =>
            {
                Shape::Alias(shape)
            }
            TypeExpression::Pointer(target) => {
                Shape::Pointer(self.stand_in(target).unwrap_or_else(|| self.shape(target)))
            }
            TypeExpression::IndexedArray { index, element } => {
                match (self.index_bounds(index), self.shape(element)) {
                    (Some(Bounds { base, low, high }), element) => Shape::Array {
                        low: low as i32,
                        length: (high - low + 1).try_into().unwrap_or(u64::MAX),
                        index: base,
                        element,
                    },
                    (None, _) => Shape::Known(TypeId::ERROR),
                }
            }
            TypeExpression::FlexibleArray { element, kind } => {
                Shape::Flexible(kind, self.stand_in(element).unwrap_or_else(|| self.shape(element)))
            }
            TypeExpression::Function(ref signature) => {
                let parameters =
                    signature.parameters.iter().map(|it| (self.shape(it.ty), it.is_var));
                let parameters = parameters.collect();
                Shape::Procedure(parameters, signature.result.map(|result| self.shape(result)))
            }
            TypeExpression::Record { ref fields, ref variants } => {
                self.check_distinct(&self.all_fields(id));
                self.record_shape(fields, variants)
            }
            _ => Shape::Known(self.simple_type(kind, span)),
        });
        self.pascal.shapes.nodes.push((shape, span))
    }

    /// What stands for the target of a pointer until the section defines it.
    fn stand_in(&mut self, target: TypeExpressionId) -> Option<ShapeId> {
        let TypeExpression::Named(name) = self.ast[target].kind else { return None };
        let shapes = &mut self.pascal.shapes;
        Some(*shapes.ahead.get_mut(&name)?.get_or_insert_with(|| {
            shapes.stand_ins += 1;
            shapes.nodes.push((Shape::Known(TypeId::ERROR), self.ast[target].span))
        }))
    }

    fn simple_type(&mut self, kind: &TypeExpression, span: Span) -> TypeId {
        match *kind {
            TypeExpression::Basic(ty) => ty,
            TypeExpression::Named(name) => {
                self.warn_of_extended(name, span);
                self.named_type(Identifier { name, span })
            }
            TypeExpression::Set(members) => self.set_type(members),
            TypeExpression::File(element) => self.file_type(element, span),
            TypeExpression::Subrange { low, high } => self
                .subrange(low, high, span)
                .map_or(TypeId::ERROR, |bounds| self.subrange_type(bounds)),

            TypeExpression::Enumeration { values: Some(ref values), .. } => {
                self.enumerated_type(values)
            }
            TypeExpression::String(None) => self.build.string_for(&[], span),
            TypeExpression::String(Some(capacity)) => match self.ordinal_constant(capacity) {
                Some((capacity @ 1..=255, _)) => {
                    self.build.program.types.short_string(capacity as u8)
                }
                Some(_) => {
                    self.bad_type(Problem::error(span, "a string holds from 1 to 255 characters"))
                }
                None => TypeId::ERROR,
            },
            TypeExpression::Refused(feature) => {
                self.refuse(span, feature);
                TypeId::ERROR
            }
            _ => self.bad_type(Problem::error(span, "expected a type that can be counted through")),
        }
    }

    fn warn_of_extended(&mut self, name: Name, span: Span) {
        if &self.ast[name] == "extended"
            && self.known.scopes.find(name).is_none()
            && !std::mem::replace(&mut self.pascal.has_warned_of_extended, true)
        {
            self.report(Problem::warning(
                span,
                "`extended` is a `double` here, with 17 digits and not 21",
            ));
        }
    }

    fn file_type(&mut self, element: Option<TypeExpressionId>, span: Span) -> TypeId {
        let kind = match element.map(|element| self.ty(element)) {
            None => FileKind::Untyped,
            Some(TypeId::ERROR) => return TypeId::ERROR,
            Some(element) if self.build.program.types.holds_only_numbers(element) => {
                FileKind::Of(element)
            }
            Some(_) => {
                return self
                    .bad_type(Problem::unsupported(span, "files of pointers, sets or files"));
            }
        };
        if let FileKind::Of(element) = kind
            && self.build.program.types.has_part(element, |part| self.is_packed(part))
        {
            self.report(Problem::warning(span, "the values in this file are not packed"));
        }
        self.build.program.types.intern(Type::File(kind))
    }

    /// Whether a directive or a `packed` may make Free Pascal store this type in fewer bytes.
    pub(super) fn is_packed(&self, ty: TypeId) -> bool {
        match self.build.category(ty) {
            Category::Enumeration(_) => self.ast.switches.packs_enumerations,
            _ => self.ast.switches.packs_records && self.build.program.types.record(ty).is_some(),
        }
    }

    /// Free Pascal keeps a subrange of integers in the smallest type that holds it, unsigned if it can.
    fn subrange_type(&mut self, Bounds { mut base, low, high }: Bounds) -> TypeId {
        let unsigned = [Scalar::UnsignedByte, Scalar::UnsignedShort, Scalar::UnsignedInt];
        let smallest = unsigned
            .into_iter()
            .find(|ty| ty.holds(&(low..=high)))
            .unwrap_or(smallest_type(low, high));
        let (Ok(low), Ok(high)) = (i32::try_from(low), i32::try_from(high)) else {
            return smallest.id();
        };

        if base == TypeId::INT && self.rules().integer_arithmetic == Arithmetic::FreePascal {
            base = smallest.id();
        }
        self.build.program.types.intern(Type::Subrange { base, low, high })
    }

    pub(super) fn bad_type(&mut self, problem: Problem) -> TypeId {
        self.report(problem);
        TypeId::ERROR
    }

    fn enumerated_type(&mut self, values: &[(Identifier, Option<ExpressionId>)]) -> TypeId {
        let names = values.iter().map(|&(name, _)| self.written(name).to_owned()).collect();
        let types = &mut self.build.program.types;
        let enumeration =
            types.enumerations.push(Enumeration { name: String::new(), values: names });
        let ty = types.intern(Type::Enumeration(enumeration));
        for (ordinal, &(name, _)) in (0..).zip(values) {
            self.declare(name, Entity::Constant(Constant::Int(ordinal), ty));
        }
        ty
    }

    fn subrange(
        &mut self,
        low: Option<ExpressionId>,
        high: ExpressionId,
        span: Span,
    ) -> Option<Bounds> {
        let low = low.map_or(Some((1, TypeId::INT)), |low| self.ordinal_constant(low));
        let ((low, low_type), (high, high_type)) = low.zip(self.ordinal_constant(high))?;
        let base = self.base_type(low_type);
        let message = match () {
            () if base != self.base_type(high_type) => {
                "the bounds of this subrange have different types"
            }
            () if low > high => "this subrange is empty",
            () => return Some(Bounds { base, low, high }),
        };
        self.report(Problem::error(span, message));
        None
    }

    /// The type of which an ordinal type's values are some. For all integers it is `Int`.
    pub(super) fn base_type(&self, ty: TypeId) -> TypeId {
        match self.build.category(ty) {
            Category::Integer => TypeId::INT,
            Category::Boolean => TypeId::BOOL,
            Category::Character => TypeId::CHARACTER,
            Category::Enumeration(base) => base,
            _ => ty,
        }
    }

    fn index_bounds(&mut self, id: TypeExpressionId) -> Option<Bounds> {
        let (kind, span) = (&self.ast[id].kind, self.ast[id].span);
        // A slide's `array [n]`.
        if let TypeExpression::Named(name) = *kind
            && let (true, Some(Entity::Constant(Constant::Int(high @ 1..), TypeId::INT))) =
                (self.rules().has_textbook_numbers, self.known.scopes.find(name))
        {
            return Some(Bounds { base: TypeId::INT, low: 1, high: high.into() });
        }
        let ty = self.simple_type(kind, span);
        let bounds = self.bounds(ty);
        if bounds.is_none() && ty != TypeId::ERROR {
            self.report(Problem::error(
                span,
                format!("an array cannot be indexed by `{}`", self.build.type_name(ty)),
            ));
        }
        bounds
    }

    /// The first and the last value of an ordinal type.
    pub(super) fn bounds(&self, ty: TypeId) -> Option<Bounds> {
        let (low, high) = self.build.program.types.bounds(ty)?;
        Some(Bounds { base: self.base_type(ty), low, high })
    }

    /// The type of an array's subscripts, unless it is in doubt.
    pub(super) fn index_type(&self, array: TypeId) -> Option<TypeId> {
        self.pascal.index_types.get(&array).copied().unwrap_or(Some(TypeId::INT))
    }

    pub(in crate::front::check) fn check_index_type(&mut self, array: ExprId, index: ExprId) {
        if self.build.category_of(index).is_ordinal()
            && let Some(expected) = self.index_type(self.build.ty(array))
            && !self.build.is_assignable(self.build.ty(index), expected)
        {
            self.report(self.build.mismatch(index, expected));
        }
    }
}
