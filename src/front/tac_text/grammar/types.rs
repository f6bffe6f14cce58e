//! Type expressions, and the records and enumerations that they name.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Grammar;
use super::constants::constant;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::token::TacToken;
use crate::front::tac_text::untyped::writer::defined_twice;
use crate::ir::notation::scalar_named;
use crate::ir::{Constant, Enumeration, Field, Record, RecordId, Scalar, Type, TypeId, Types};

/// The most elements that a JVM array can have.
const LONGEST_ARRAY: u64 = i32::MAX as u64 - 8;

/// The names of records and enumerations. A record may be used before it is defined.
#[derive(Default)]
pub struct TypeNames<'a> {
    entries: FxHashMap<&'a str, TypeName>,
}

struct TypeName {
    ty: TypeId,
    span: Span,
    is_defined: bool,
}

impl TypeNames<'_> {
    pub fn has(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    /// Reports the types that were never defined, and the records that contain themselves.
    pub fn check(&self, types: &Types, problems: &mut Problems) {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|(_, entry)| entry.span);
        let mut is_finite = SecondaryMap::new();
        for (name, entry) in entries {
            if !entry.is_defined {
                let problem = Problem::error(entry.span, format!("there is no type `{name}`"));
                problems.report(problem.hint(
                    "the basic types are integer, real, boolean, char, byte, short, long and float",
                ));
            } else if !has_finite_size(types, entry.ty, &mut is_finite) {
                let problem = Problem::error(
                    entry.span,
                    format!("`{name}` would have no end: a record contains itself"),
                );
                problems.report(problem.hint("a field may be a pointer to its record"));
            }
        }
    }
}

/// A record is marked as endless before its fields are looked at, so a field that leads back to it
/// finds the mark.
fn has_finite_size(
    types: &Types,
    ty: TypeId,
    known: &mut SecondaryMap<RecordId, Option<bool>>,
) -> bool {
    let Some(record) = types.record(types.flatten(ty).0) else { return true };
    if known[record].is_none() {
        known[record] = Some(false);
        let mut fields = types.records[record].fields.iter();
        let is_finite = fields.all(|field| recurse(|| has_finite_size(types, field.ty, known)));
        known[record] = Some(is_finite);
    }
    known[record] == Some(true)
}

impl<'a> Grammar<'a, '_> {
    /// `name = record(field: type, ...) | name = enum(value, ...)`
    pub fn type_definition(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let name = cursor.expect_name("the name of a type")?;
        let earlier = self.type_names.entries.get(name.text);
        let is_record = cursor.eat_all(&["=", "record", "("]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.is_defined || !is_record) {
            return fail(match earlier.is_defined {
                true => defined_twice("the type", name.text, name.span, earlier.span),
                false => {
                    Problem::error(earlier.span, "an enumeration is defined before it is used")
                }
            });
        }
        let ty = if is_record {
            match scalar_named(name.text) {
                Some(
                    Scalar::UnsignedByte
                    | Scalar::UnsignedShort
                    | Scalar::UnsignedInt
                    | Scalar::UnsignedLong,
                ) => self.record_named(name),
                _ => self.named_type(name),
            }
        } else if cursor.eat_all(&["=", "enum", "("]) {
            let values = cursor.list(")", |it| Ok(it.expect_name("a name")?.text.to_owned()))?;
            let types = &mut self.writer.program.types;
            let id = types.enumerations.push(Enumeration { name: name.text.to_owned(), values });
            types.intern(Type::Enumeration(id))
        } else {
            return fail(cursor.expected("`= record(` or `= enum(`"));
        };
        self.type_names
            .entries
            .insert(name.text, TypeName { ty, span: name.span, is_defined: true });
        if let Some(record) = self.writer.program.types.record(ty) {
            let fields = self.fields(cursor)?;
            self.writer.program.types.records[record].fields = fields;
        }
        Ok(())
    }

    fn fields(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<Vec<Field>> {
        let mut seen = FxHashSet::default();
        cursor.list(")", |cursor| {
            let name = cursor.expect_name("the name of a field")?;
            if !seen.insert(name.text) {
                return fail(Problem::error(name.span, "the record has this field already"));
            }
            cursor.expect(":")?;
            Ok(Field { name: name.text.to_owned(), ty: self.variable_type(cursor)? })
        })
    }

    pub fn variable_type(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        if cursor.peek().is("void") {
            return fail(cursor.expected("a type that has values"));
        }
        self.type_expression(cursor)
    }

    pub fn type_or_void(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        if cursor.eat("void") { Ok(TypeId::VOID) } else { self.type_expression(cursor) }
    }

    /// `pointer(type) | ^type | array(bounds, type) | array [bounds] of type | name {[length]}`
    pub fn type_expression(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        let start = cursor.peek().span;
        let is_bracketed = cursor.ahead(1).is("(");
        let ty = if cursor.eat_any(&["^", "↑"]) || cursor.eat_all(&["pointer", "("]) {
            let target = cursor.nested(|cursor| self.type_or_void(cursor))?;
            self.writer.program.types.pointer_to(target)
        } else if cursor.eat_all(&["array", "("]) || cursor.eat_all(&["array", "["]) {
            let bounds = self.bounds(cursor)?;
            let separator: &[&str] = if is_bracketed { &[","] } else { &["]", "of"] };
            separator.iter().try_for_each(|text| cursor.expect(text))?;
            let element = cursor.nested(|cursor| self.variable_type(cursor))?;
            self.array(bounds, element, cursor.since(start))?
        } else {
            let name = cursor.expect_name("a type")?;
            let base = self.named_type(name);
            return self.dimensions(cursor, base);
        };
        if is_bracketed {
            cursor.expect(")")?;
        }
        Ok(ty)
    }

    fn named_type(&mut self, name: TacToken<'a>) -> TypeId {
        // A text that was written before there were unsigned types may have a `uint` of its own.
        if let Some(scalar) = scalar_named(name.text).filter(|_| !self.type_names.has(name.text)) {
            return scalar.id();
        }
        if name.text == "object" {
            return TypeId::OBJECT;
        }
        self.record_named(name)
    }

    fn record_named(&mut self, name: TacToken<'a>) -> TypeId {
        let types = &mut self.writer.program.types;
        let entry = self.type_names.entries.entry(name.text).or_insert_with(|| {
            let record =
                types.records.push(Record { name: name.text.to_owned(), fields: Vec::new() });
            TypeName { ty: types.intern(Type::Record(record)), span: name.span, is_defined: false }
        });
        entry.ty
    }

    /// C's `{*} name {[length]}`
    pub fn declarator(
        &mut self,
        cursor: &mut Cursor<'_, 'a>,
        mut ty: TypeId,
    ) -> Checked<(TacToken<'a>, TypeId)> {
        while cursor.eat("*") {
            ty = self.writer.program.types.pointer_to(ty);
        }
        let name = cursor.expect_name("the name of a variable")?;
        Ok((name, self.dimensions(cursor, ty)?))
    }

    /// `{[length]}`
    fn dimensions(&mut self, cursor: &mut Cursor<'_, 'a>, element: TypeId) -> Checked<TypeId> {
        let start = cursor.peek().span;
        if !cursor.eat("[") {
            return Ok(element);
        }
        let bounds = if cursor.peek().is("]") { (0, 0) } else { self.bounds(cursor)? };
        cursor.expect("]")?;
        let element = cursor.nested(|cursor| self.dimensions(cursor, element))?;
        self.array(bounds, element, cursor.since(start))
    }

    /// `length | low..high`, as the lower bound and the length.
    fn bounds(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<(i32, u32)> {
        let start = cursor.peek().span;
        let first = self.bound(cursor)?;
        let (low, length) = match cursor.eat("..") {
            true => (first, i64::from(self.bound(cursor)?) - i64::from(first) + 1),
            false => (0, first.into()),
        };
        let no_length = |_| Problem::error(cursor.since(start), "an array cannot have this length");
        Ok((low, u32::try_from(length).map_err(no_length)?))
    }

    pub fn bound(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<i32> {
        let start = *cursor;
        match constant(&mut self.writer, cursor)? {
            Some((Constant::Int(value), _)) => Ok(value),
            _ => fail(start.expected("an integer of 32 bits")),
        }
    }

    fn array(&mut self, (low, length): (i32, u32), element: TypeId, span: Span) -> Checked<TypeId> {
        let types = &mut self.writer.program.types;
        let array = types.intern(Type::Array { low, length, element });
        if types.flatten(array).1 > LONGEST_ARRAY {
            return fail(Problem::error(span, "this array is too big for the JVM"));
        }
        Ok(array)
    }
}
