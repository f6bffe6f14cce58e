//! What the types of both spellings have in common: names, arrays and fields.

use super::scope::Entity;
use super::{BasicType, Checker};
use crate::base::diagnostic::Problem;
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::syntax::Name;
use crate::front::syntax::ast::{Identifier, TypeExpressionId};
use crate::ir::{Field, FieldId, RecordId, Type, TypeId};

/// HotSpot keeps a few of the `int` lengths for an array's header.
pub const MOST_ELEMENTS: u64 = i32::MAX as u64 - 8;

impl Checker<'_> {
    /// The type that a type expression denotes.
    pub(super) fn ty(&mut self, id: TypeExpressionId) -> TypeId {
        if let Some(ty) = self.resolved[id] {
            return ty;
        }
        let ty = recurse(|| (self.handlers.ty)(self, id));
        self.resolved[id] = Some(ty);
        ty
    }

    pub(super) fn named_type(&mut self, identifier: Identifier) -> TypeId {
        match self.known.scopes.find(identifier.name) {
            Some(Entity::Type { ty, .. }) => return ty,
            Some(entity) => _ = self.misused(identifier, entity, "a type"),
            None => match self.basic_type(identifier.name) {
                Some(Ok(ty)) => return ty,
                Some(Err(feature)) => self.refuse(identifier.span, feature),
                None if self.is_lacking(identifier.name) => {
                    self.report(Problem::unsupported(identifier.span, &self.quoted(identifier)))
                }
                None if self.undeclared.contains_key(&identifier.name)
                    && self.build.problems().has_errors() => {}
                None => _ = self.unknown(identifier, "type"),
            },
        }
        TypeId::ERROR
    }

    /// The predeclared type of this name, or the feature for which it is refused.
    pub(super) fn basic_type(&mut self, name: Name) -> Option<BasicType> {
        (self.handlers.basic_type)(self, name)
    }

    /// An array type, unless the JVM could not hold it. A `length` of 0 is an unknown one.
    pub(super) fn array_type(
        &mut self,
        low: i32,
        length: u64,
        element: TypeId,
        span: Span,
    ) -> TypeId {
        if element == TypeId::ERROR
            || !self.fits_an_array(length, self.build.program.types.flatten(element).1, span)
        {
            return TypeId::ERROR;
        }
        self.build.program.types.intern(Type::Array { low, length: length as u32, element })
    }

    /// Whether `length` rows of `row` elements each are few enough.
    pub(super) fn fits_an_array(&mut self, length: u64, row: u64, span: Span) -> bool {
        let count = u128::from(length) * u128::from(row);
        if count > MOST_ELEMENTS.into() {
            let problem = Problem::error(span, "this array is too big for the JVM");
            self.report(
                problem.label(format!("it has {count} elements; the most is {MOST_ELEMENTS}")),
            );
        }
        count <= MOST_ELEMENTS.into()
    }

    /// Reports the second of two fields with one name.
    pub(super) fn check_distinct(&mut self, fields: &[(Identifier, TypeExpressionId)]) {
        let mut seen = rustc_hash::FxHashMap::default();
        for &(identifier, _) in fields {
            if let Some(earlier) = seen.insert(identifier.name, identifier.span) {
                self.declared_twice(identifier, earlier);
            }
        }
    }

    pub(super) fn set_fields(&mut self, record: RecordId, fields: &[(Identifier, TypeId)]) {
        let field = |&(identifier, ty): &(Identifier, TypeId)| Field {
            name: self.written(identifier).to_owned(),
            ty,
        };
        self.build.program.types.records[record].fields = fields.iter().map(field).collect();
        let positions = fields
            .iter()
            .zip(0..)
            .map(|((identifier, _), position)| ((record, identifier.name), position));
        self.known.field_positions.extend(positions);
    }

    /// The position of the field of this name. If that lies within a field that has no name, it is
    /// the position of the latter, with its record.
    pub(super) fn field_towards(
        &self,
        record: RecordId,
        name: Name,
    ) -> Option<(u32, Option<RecordId>)> {
        if let Some(position) = self.field_position(record, name) {
            return Some((position, None));
        }
        let types = &self.build.program.types;
        (0..).zip(&types.records[record].fields).find_map(|(position, field)| {
            if !types.members.unnamed.contains(&FieldId { record, position }) {
                // The library's records are not declared by any text.
                return (field.name == self.ast[name]).then_some((position, None));
            }
            let inner = types.record(field.ty)?;
            recurse(|| self.field_towards(inner, name)).map(|_| (position, Some(inner)))
        })
    }

    pub(super) fn field_position(&self, record: RecordId, name: Name) -> Option<u32> {
        self.known.field_positions.get(&(record, name)).copied()
    }
}
