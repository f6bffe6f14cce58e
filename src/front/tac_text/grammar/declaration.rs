//! Declarations: of variables, widths, a function's signature and a fragment's results.

use super::Grammar;
use super::constants::constant;
use super::instruction::{assign_to, separated};
use super::operand::Pending;
use crate::base::diagnostic::Problem;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::normalise::Declaration;
use crate::front::tac_text::spellings::basic_type;
use crate::front::tac_text::token::{TacKind, TacToken};
use crate::front::tac_text::untyped::writer::defined_twice;
use crate::front::tac_text::untyped::{Atom, AtomValue, NameId, NameKind, TOP_LEVEL};
use crate::ir::notation::{WidthOverride, looks_temporary};
use crate::ir::{TypeId, fold};

impl<'a> Grammar<'a, '_> {
    pub(super) fn declaration(
        &mut self,
        kind: Declaration,
        cursor: &mut Cursor<'_, 'a>,
    ) -> Checked<()> {
        match kind {
            Declaration::Width | Declaration::Results if self.writer.options.given.is_some() => {
                cursor.rest = &[];
                Ok(())
            }
            Declaration::Parameter => self.parameter(cursor),
            Declaration::Variables(storage) => self.variables(cursor, storage),
            Declaration::Names => separated(cursor, |it| it.expect_name("a variable")).map(drop),
            Declaration::OfType(ty) => {
                let is_bracketed = cursor.eat("(");
                self.declare(cursor.expect_name("the name of a variable")?, ty, None)?;
                if is_bracketed { cursor.expect(")") } else { Ok(()) }
            }
            Declaration::AsInC => {
                let base = self.type_before_name(cursor)?;
                let declarator = |cursor: &mut Cursor<'_, 'a>| {
                    let (token, ty) = self.declarator(cursor, base)?;
                    let name = self.declare(token, ty, None)?;
                    self.starting_values(cursor, name)
                };
                separated(cursor, declarator).map(drop)
            }
            Declaration::Type => self.type_definition(cursor),
            Declaration::Width => self.width(cursor),
            Declaration::Results => self.results(cursor),
        }
    }

    /// `[(parameter, ...)] [: type] [: | {]` or `[type] params: [parameter, ...]`, where a
    /// parameter is `x`, `x: type` or `type x`.
    pub fn signature(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        if cursor.eat("(") {
            self.writer.current().parameters = Some(Vec::new());
            cursor.list(")", |cursor| self.parameter(cursor))?;
        }
        if cursor.ahead(1).is("params") || cursor.eat_any(&[":", "->"]) && cursor.peek().is_name() {
            let ty = self.type_or_void(cursor)?;
            let result = self.writer.current().result;
            self.writer.draft.names[result].declare(ty);
        }
        if cursor.eat_all(&["params", ":"]) {
            self.writer.current().parameters.get_or_insert_default();
            if !cursor.is_done() {
                separated(cursor, |cursor| self.parameter(cursor))?;
            }
        }
        cursor.eat_any(&[":", "{"]);
        Ok(())
    }

    fn parameter(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let (token, ty) = if cursor.rest.len() == 1 || cursor.ahead(1).is_any(&[",", ")", ":"]) {
            let token = cursor.expect_name("a parameter")?;
            (token, cursor.eat(":").then(|| self.variable_type(cursor)).transpose()?)
        } else {
            // As in C, this kind of parameter takes an array by its address.
            let base = self.type_before_name(cursor)?;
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

    /// The type of `int x`, where a basic one may be in capitals.
    fn type_before_name(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<TypeId> {
        let is_plain = cursor.ahead(1).is_name() && !self.type_names.has(cursor.peek().text);
        match basic_type(cursor.peek()).filter(|_| is_plain) {
            Some(scalar) => {
                cursor.take();
                Ok(scalar.id())
            }
            None => self.type_expression(cursor),
        }
    }

    /// `name, ...: type [= values]`
    fn variables(&mut self, cursor: &mut Cursor<'_, 'a>, storage: Option<NameKind>) -> Checked<()> {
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
        token: TacToken<'a>,
        ty: TypeId,
        storage: Option<NameKind>,
    ) -> Checked<NameId> {
        let name = self.writer.name(token);
        if self.writer.is_given(name) {
            return Ok(name);
        }
        let entry = &mut self.writer.draft.names[name];
        if entry.is_declared {
            return fail(defined_twice("the variable", token.text, token.span, entry.span));
        }
        entry.declare(ty);
        entry.span = token.span;
        if entry.storage != NameKind::Parameter {
            let usual =
                if looks_temporary(token.text) { NameKind::Temporary } else { NameKind::Local };
            entry.storage = storage.unwrap_or(usual);
        }
        Ok(name)
    }

    /// `[= value | = {[index:] constant, ...}]`. What cannot be there from the start is assigned.
    fn starting_values(&mut self, cursor: &mut Cursor<'_, 'a>, name: NameId) -> Checked<()> {
        let start = cursor.peek().span;
        let assignment = *cursor;
        if !cursor.eat_any(&["=", ":="]) {
            return Ok(());
        }
        if self.writer.is_given(name) && cursor.peek().is("{") {
            cursor.rest = &[];
            return Ok(());
        }
        let mut ahead = *cursor;
        let is_constant = constant(&mut self.writer, &mut ahead)?.is_some()
            && (ahead.is_done() || ahead.eat(","));
        let entry = &self.writer.draft.names[name];
        let (element, length) = self.writer.program.types.flatten(entry.ty);
        let is_number = self.writer.program.types.scalar(element).is_some();
        let can_start = entry.unit == TOP_LEVEL && entry.storage == NameKind::Local && is_number;
        let is_scalar = !self.writer.program.types.is_aggregate(entry.ty);
        if is_scalar && !(can_start && is_constant) && !cursor.peek().is("{") {
            *cursor = assignment;
            let target = Pending::of(Atom { value: AtomValue::Name(name), span: entry.span });
            return self
                .writer
                .instruction(self.writer.span, |writer| assign_to(target, writer, cursor));
        }
        if !can_start {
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
            let value = constant(&mut self.writer, cursor)?;
            let value = value
                .and_then(|(it, ty)| fold::convert(it, ty, element, &self.writer.program.types));
            Ok((index as u32, value.ok_or(expected)?))
        };
        let data = if cursor.eat("{") { cursor.list("}", value)? } else { vec![value(cursor)?] };
        let entry = &mut self.writer.draft.names[name];
        (entry.data, entry.storage) = (data, NameKind::Global);
        Ok(())
    }

    /// `type = bytes`
    fn width(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let name = cursor.expect_name("a basic type")?;
        cursor.expect("=")?;
        let bytes = cursor.expect_kind(TacKind::Integer, "a number of bytes")?;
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
}
