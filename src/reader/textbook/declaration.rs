//! Declarations: of variables, types, widths, a function's signature and a fragment's results.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::instruction::separated;
use super::operand::constant;
use crate::check::fold;
use crate::diagnostic::{Problem, Problems};
use crate::listing::{WidthOverride, looks_temporary, scalar_named};
use crate::program::{Constant, Enumeration, Field, Record, RecordId, Type, TypeId, Types};
use crate::reader::cursor::{Checked, Cursor, fail};
use crate::reader::draft::{NameId, Storage, TOP_LEVEL};
use crate::reader::token::{Kind, Token};
use crate::reader::writer::defined_twice;
use crate::source::Span;
use crate::support::recurse;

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

/// A record counts as endless while its own fields are looked at.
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

impl<'a> Parser<'a, '_, '_> {
    /// Whether `x, y: real` comes next, which starts as a label does.
    pub fn is_bare_declaration(&self, mut cursor: Cursor) -> bool {
        while cursor.peek().is_name() && cursor.ahead(1).is(",") {
            cursor.take();
            cursor.take();
        }
        if !cursor.take().is_name() || !cursor.eat(":") {
            return false;
        }
        let first = cursor.take();
        let is_named =
            scalar_named(first.text).is_some() || self.type_names.entries.contains_key(first.text);
        let is_constructed =
            first.is_any(&["array", "pointer"]) && cursor.peek().is_any(&["(", "["]);
        let assigns = cursor.rest.iter().any(|token| token.is_any(&["=", ":=", "←"]));
        is_named && cursor.is_done()
            || first.is("^") && cursor.rest.len() < 3
            || is_constructed && !assigns
    }

    /// Reads a declaration, if one comes.
    pub fn declaration(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<bool> {
        let (first, second) = (cursor.peek(), cursor.ahead(1));
        // `int* p` declares, but `int* a b t1` and `int* t1,a,b` multiply.
        let is_typed_operator = second.kind == Kind::Symbol
            && !second.is("[")
            && (!second.is("*") || first.span.end == second.span.start && cursor.rest.len() > 3);
        if self.is_bare_declaration(*cursor) {
            self.variables(cursor, None)?;
        } else if cursor.eat("var") {
            self.variables(cursor, Some(Storage::Local))?;
        } else if cursor.eat("temp") {
            self.variables(cursor, Some(Storage::Temporary))?;
        } else if cursor.eat("type") {
            self.type_definition(cursor)?;
        } else if cursor.eat("width") {
            self.width(cursor)?;
        } else if cursor.eat("results") {
            self.results(cursor)?;
        } else if scalar_named(first.text).is_some() && !is_typed_operator {
            let base = self.type_expression(cursor)?;
            separated(cursor, |cursor| {
                let (token, ty) = self.declarator(cursor, base)?;
                let name = self.declare(token, ty, None)?;
                self.starting_values(cursor, name)
            })?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// `[(parameter, ...)] [: type] [: | {]`, where a parameter is `x`, `x: type` or `type x`.
    pub fn signature(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        if cursor.eat("(") {
            self.writer.current().parameters = Some(Vec::new());
            cursor.list(")", |cursor| self.parameter(cursor))?;
        }
        if cursor.eat_any(&[":", "->"]) && cursor.peek().is_name() {
            let ty = self.type_or_void(cursor)?;
            let result = self.writer.current().result;
            self.writer.draft.names[result].declare(ty);
        }
        cursor.eat_any(&[":", "{"]);
        Ok(())
    }

    fn parameter(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let (token, ty) = if cursor.ahead(1).is_any(&[",", ")", ":"]) {
            let token = cursor.expect_name("a parameter")?;
            (token, cursor.eat(":").then(|| self.variable_type(cursor)).transpose()?)
        } else {
            // As in C, this kind of parameter takes an array by its address.
            let base = self.type_expression(cursor)?;
            let (token, ty) = self.declarator(cursor, base)?;
            let types = &mut self.writer.program.types;
            let element = types.flatten(ty).0;
            (token, Some(if types.is_array(ty) { types.pointer_to(element) } else { ty }))
        };
        let name = self.writer.parameter(token)?;
        if let Some(ty) = ty {
            self.writer.draft.names[name].declare(ty);
        }
        Ok(())
    }

    /// `name, ...: type [= values]`
    fn variables(&mut self, cursor: &mut Cursor<'_, 'a>, storage: Option<Storage>) -> Checked<()> {
        let tokens = separated(cursor, |cursor| cursor.expect_name("the name of a variable"))?;
        cursor.expect(":")?;
        let ty = self.variable_type(cursor)?;
        let names: Checked<Vec<_>> =
            tokens.iter().map(|&it| self.declare(it, ty, storage)).collect();
        match names?[..] {
            [only] => self.starting_values(cursor, only),
            _ => Ok(()),
        }
    }

    fn declare(
        &mut self,
        token: Token<'a>,
        ty: TypeId,
        storage: Option<Storage>,
    ) -> Checked<NameId> {
        let name = self.writer.name(token);
        let entry = &mut self.writer.draft.names[name];
        if entry.is_declared {
            return fail(defined_twice("the variable", token, entry.span));
        }
        entry.declare(ty);
        entry.span = token.span;
        if entry.storage != Storage::Parameter {
            let usual =
                if looks_temporary(token.text) { Storage::Temporary } else { Storage::Local };
            entry.storage = storage.unwrap_or(usual);
        }
        Ok(name)
    }

    /// `[= constant | = {[index:] constant, ...}]`
    fn starting_values(&mut self, cursor: &mut Cursor<'_, 'a>, name: NameId) -> Checked<()> {
        let start = cursor.peek().span;
        if !cursor.eat_any(&["=", ":="]) {
            return Ok(());
        }
        let entry = &self.writer.draft.names[name];
        let (element, length) = self.writer.program.types.flatten(entry.ty);
        let is_number = self.writer.program.types.scalar(element).is_some();
        if entry.unit != TOP_LEVEL || entry.storage != Storage::Local || !is_number {
            let message =
                "only numbers and arrays of numbers outside functions have starting values";
            return fail(Problem::error(start, message).hint("assign it with an instruction"));
        }
        let mut next = 0;
        let mut value = |cursor: &mut Cursor<'_, 'a>| {
            let start = cursor.peek().span;
            let index = match cursor.ahead(1).is(":") {
                true => (self.bound(cursor)?.into(), cursor.take()).0,
                false => next,
            };
            if index < next || index as u64 >= length {
                return fail(Problem::error(start, "there is no element left for this value"));
            }
            next = index + 1_i64;
            let expected = cursor.expected("a number");
            let value = constant(self.writer, cursor)?;
            let value =
                value.and_then(|(it, _)| fold::convert(it, element, &self.writer.program.types));
            Ok((index as u32, value.ok_or(expected)?))
        };
        let data = if cursor.eat("{") { cursor.list("}", value)? } else { vec![value(cursor)?] };
        let entry = &mut self.writer.draft.names[name];
        (entry.data, entry.storage) = (data, Storage::Global);
        Ok(())
    }

    /// `name = record(field: type, ...) | name = enum(value, ...)`
    fn type_definition(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let name = cursor.expect_name("the name of a type")?;
        let earlier = self.type_names.entries.get(name.text);
        let is_record = cursor.eat_all(&["=", "record", "("]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.is_defined || !is_record) {
            return fail(match earlier.is_defined {
                true => defined_twice("the type", name, earlier.span),
                false => {
                    Problem::error(earlier.span, "an enumeration is defined before it is used")
                }
            });
        }
        let ty = if is_record {
            self.named_type(name)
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

    /// `type = bytes`
    fn width(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let name = cursor.expect_name("a basic type")?;
        cursor.expect("=")?;
        let bytes = cursor.expect_kind(Kind::Integer, "a number of bytes")?;
        let width = WidthOverride::new(name.text, bytes.text);
        let width = width.map_err(|message| Problem::error(cursor.since(name.span), message))?;
        self.writer.draft.widths.push(width);
        Ok(())
    }

    /// `(name, ...) | : type`
    fn results(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        if self.writer.unit != TOP_LEVEL || self.writer.draft.results.is_some() {
            return fail(Problem::error(
                self.writer.span,
                "`results` stands once, outside functions",
            ));
        }
        let mut names = Vec::new();
        if cursor.eat(":") {
            let ty = self.variable_type(cursor)?;
            let result = self.writer.current().result;
            self.writer.draft.names[result].declare(ty);
        } else {
            cursor.expect("(")?;
            names = cursor.list(")", |it| Ok(self.writer.name(it.expect_name("a variable")?)))?;
        }
        self.writer.draft.results = Some(names);
        Ok(())
    }

    fn variable_type(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        if cursor.peek().is("void") {
            return fail(cursor.expected("a type that has values"));
        }
        self.type_expression(cursor)
    }

    fn type_or_void(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        if cursor.eat("void") { Ok(TypeId::VOID) } else { self.type_expression(cursor) }
    }

    /// `pointer(type) | ^type | array(bounds, type) | array [bounds] of type | name {[length]}`
    fn type_expression(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        let start = cursor.peek().span;
        let is_bracketed = cursor.ahead(1).is("(");
        let ty = if cursor.eat("^") || cursor.eat_all(&["pointer", "("]) {
            let target = recurse(|| self.type_or_void(cursor))?;
            self.writer.program.types.pointer_to(target)
        } else if cursor.eat_all(&["array", "("]) || cursor.eat_all(&["array", "["]) {
            let bounds = self.bounds(cursor)?;
            let separator: &[&str] = if is_bracketed { &[","] } else { &["]", "of"] };
            separator.iter().try_for_each(|text| cursor.expect(text))?;
            let element = recurse(|| self.variable_type(cursor))?;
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

    fn named_type(&mut self, name: Token<'a>) -> TypeId {
        if let Some(scalar) = scalar_named(name.text) {
            return scalar.id();
        }
        if name.text == "object" {
            return TypeId::OBJECT;
        }
        let types = &mut self.writer.program.types;
        let entry = self.type_names.entries.entry(name.text).or_insert_with(|| {
            let record =
                types.records.push(Record { name: name.text.to_owned(), fields: Vec::new() });
            TypeName { ty: types.intern(Type::Record(record)), span: name.span, is_defined: false }
        });
        entry.ty
    }

    /// C's `{*} name {[length]}`
    fn declarator(
        &mut self,
        cursor: &mut Cursor<'_, 'a>,
        mut ty: TypeId,
    ) -> Checked<(Token<'a>, TypeId)> {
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
        let element = recurse(|| self.dimensions(cursor, element))?;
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

    fn bound(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<i32> {
        let start = *cursor;
        match constant(self.writer, cursor)? {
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
