//! The tuples and mnemonics that write something, and which of their fields it goes to.

use super::Context;
use super::canonical::Canonical;
use super::evidence::Evidence;
use super::fields::{Fields, TupleField};
use super::kinds::LineKind;
use super::mnemonics::{Meaning, operation};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::conventions::ResultField;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::operators::is_operator;
use crate::front::tac_text::spellings::is_variable;
use crate::front::tac_text::token::TacKind;
use crate::front::tac_text::untyped::{Name, NameKind, TOP_LEVEL};
use crate::ir::notation::looks_temporary;

impl<'l, 'a> Fields<'l, 'a> {
    /// `value [selector] base`, where the base may be a whole place, as in `([]=,x,_,a[t1])`.
    pub fn store(mut self, context: Context, out: &mut Canonical<'a>) -> Checked<LineKind> {
        let kind = &self.text[..self.text.len() - 1].to_owned();
        self.drop_blank_middle();
        self.needs(2..=if kind == "*" { 2 } else { 3 })?;
        let last = self.fields.len() - 1;
        if kind == "[]" && last == 2 && is_array_first(context, &self.fields, out.span)? {
            self.fields.swap(0, 2);
        }
        let (value, selector) = (self.fields[0], self.fields[1..last].first().copied());
        self.select(kind, self.fields[last], selector, out)?;
        out.word("=").field(value);
        Ok(LineKind::Assignment)
    }

    /// Writes the place that `[]`, `*`, `.` or `->` makes of a base and a selector.
    fn select(
        &mut self,
        kind: &str,
        base: TupleField<'l, 'a>,
        selector: Option<TupleField<'l, 'a>>,
        out: &mut Canonical<'a>,
    ) -> Checked<()> {
        match (kind, selector) {
            ("*", _) => out.word("*").field(base),
            ("[]", Some(offset)) => out.field(base).word("[").field(offset).word("]"),
            (".", Some(name)) => out.field(base).word(".").field(name),
            (_, Some(name)) => out.field(base).word("->").field(name),
            (_, None) if has_selector(base) => out.field(base),
            (_, None) => return self.needs(3..=3),
        };
        Ok(())
    }

    /// An operator that has a result.
    pub fn operation(
        mut self,
        context: Context<'_, 'a>,
        evidence: &mut Evidence<'a>,
        out: &mut Canonical<'a>,
    ) -> Checked<Option<LineKind>> {
        let binary = operation(&self.text, 3, self.is_tuple);
        if !matches!(binary, Some(Meaning::Comparison | Meaning::Distance)) {
            self.drop_blank_middle();
        }
        if self.text == "=" {
            self.needs(2..=2)?;
        }
        let Some(meaning) = operation(&self.text, self.fields.len(), self.is_tuple) else {
            return Ok(None);
        };
        self.needs(match meaning {
            Meaning::Binary(_) | Meaning::Comparison | Meaning::Distance => 3..=3,
            Meaning::Element("*") | Meaning::Copy | Meaning::Unary(_) | Meaning::AddressOf => 2..=2,
            Meaning::Element(_) | Meaning::AddressOfElement(_) => 2..=3,
        })?;
        let result_field = self.result_field(context, evidence)?;
        if result_field == ResultField::Last {
            self.fields.rotate_right(1);
        }
        match (meaning, result_field, &self.fields[..]) {
            (Meaning::Copy, ResultField::Last, &[target, source]) if self.ends_blank => {
                evidence.warnings.extend(reversed_copy(context, target, source, out.span));
            }
            (
                Meaning::Binary(_) | Meaning::Comparison,
                ResultField::First,
                &[[first], middle, [last]],
            ) if !self.is_tuple && (is_variable(middle[0]) || has_selector(middle)) => {
                let span = middle[0].span.to(middle[middle.len() - 1].span);
                let names = [first.text, &context.writer.source.text[span.range()], last.text];
                evidence.three_names.push((out.span, context.writer.unit, names));
            }
            _ => {}
        }
        out.field(self.fields[0]).word(if self.text == ":=" { ":=" } else { "=" });
        self.value(meaning, out).map(|()| Some(LineKind::Assignment))
    }

    /// Writes the right side of an assignment, from the fields after the first.
    fn value(&mut self, meaning: Meaning, out: &mut Canonical<'a>) -> Checked<()> {
        let (first, last) = (self.fields[1], self.fields[self.fields.len() - 1]);
        let selector = self.fields.get(2).copied();
        match meaning {
            Meaning::Copy => out,
            Meaning::Unary(spelling) => self.write_operator(spelling, out),
            Meaning::Binary(spelling) => self.write_operator(spelling, out.field(first)),
            Meaning::Comparison => self.write_operator(None, out.field(first)),
            Meaning::Distance => out.word("distance").field(first).word(","),
            Meaning::AddressOf => out.word("&"),
            Meaning::Element(kind) => return self.select(kind, first, selector, out),
            Meaning::AddressOfElement(kind) => {
                return self.select(kind, first, selector, out.word("&"));
            }
        }
        .field(last);
        Ok(())
    }

    fn write_operator<'o>(
        &self,
        spelling: Option<&'static str>,
        out: &'o mut Canonical<'a>,
    ) -> &'o mut Canonical<'a> {
        match spelling {
            Some(spelling) => out.operator(spelling),
            None => self.operator.iter().fold(out, |out, token| out.operator(token.text)),
        }
    }

    /// A table has the textbook's operators, and a mnemonic has commas.
    fn result_field(
        &self,
        context: Context<'_, 'a>,
        evidence: &mut Evidence<'a>,
    ) -> Checked<ResultField> {
        let is_textbook = self.text.contains(['+', '-', '*', '/'])
            || is_operator(&self.text)
            || matches!(self.text.as_str(), "div" | "mod" | "and" | "or" | "xor" | "distance");
        let is_symbol = !self.text.starts_with(char::is_alphabetic);
        let is_tuple = self.is_tuple || is_symbol || is_textbook && !self.has_commas;
        evidence.note_ends(context, [self.fields[0], self.fields[self.fields.len() - 1]], is_tuple);
        let conventions = context.writer.draft.conventions;
        if is_tuple {
            return Ok(conventions.tuple_result.unwrap_or(ResultField::Last));
        }
        conventions.mnemonic_result.or(self.has_commas.then_some(ResultField::First)).ok_or_else(
            || {
                evidence.note_unclear_order();
                let problem =
                    Problem::error(self.span, "it is not clear which field is the result");
                problem.hint("write `op result,y,z` or `(op,y,z,result)`").into()
            },
        )
    }
}

/// Whether a field is a whole place, such as `a[i]`, `*p` or `r.f`.
fn has_selector(field: TupleField) -> bool {
    let has_prefix = field[0].is_any(&["-", "!", "~", "&"]) || is_operator(field[0].text);
    field[0].is("*")
        || !has_prefix && field.iter().any(|token| token.is_any(&["[", "*", ".", "->", "^", "↑"]))
}

/// `(=,x,t1,_)` would overwrite what `t1` has just been given, where `x = t1` is the likelier.
fn reversed_copy(
    context: Context,
    target: TupleField,
    source: TupleField,
    span: Span,
) -> Option<Problem> {
    let ([target], [source]) = (target, source) else { return None };
    let is_temporary = |name: &Name| name.storage == NameKind::Temporary;
    let target =
        context.writer.known(target.text).filter(|it| is_temporary(it) && it.is_assigned)?;
    let (to, from) = (&target.text, source.text);
    if !is_variable(*source)
        || context.writer.known(from).map_or(looks_temporary(from), is_temporary)
    {
        return None;
    }
    let problem = Problem::warning(span, format!("this is taken for `{to} = {from}`"));
    Some(problem.hint(format!("for `{from} = {to}`, write `(=, {to}, _, {from})`")))
}

/// Authors write both `([]=,value,offset,a)` and `([]=,a,offset,value)`. It is the first, unless
/// the fields show that it is the second, or the text has its other results first.
fn is_array_first(context: Context, fields: &[TupleField], span: Span) -> Checked<bool> {
    #[derive(PartialEq, PartialOrd)]
    enum OrderEvidence {
        Constant,
        Assigned,
        Free,
        Array,
    }
    let (draft, types) = (&context.writer.draft, &context.writer.program.types);
    let is_array =
        |name: &Name| name.is_indexed || types.is_array(name.ty) || types.target(name.ty).is_some();
    let evidence = |field: TupleField| match *field {
        [token] if token.kind == TacKind::String => OrderEvidence::Free,
        [token] if is_variable(token) => {
            let own = context.writer.known(token.text);
            let global = draft.units[TOP_LEVEL].scope.get(token.text).map(|&it| &draft.names[it]);
            let is_free = |name: &Name| name.is_free() && !name.is_declared;
            if own.into_iter().chain(global).any(is_array) {
                OrderEvidence::Array
            } else if own.map_or(!looks_temporary(token.text), is_free) {
                OrderEvidence::Free
            } else {
                OrderEvidence::Assigned
            }
        }
        _ => OrderEvidence::Constant,
    };
    match (evidence(fields[0]), evidence(fields[2])) {
        (OrderEvidence::Free, OrderEvidence::Assigned) => {
            let (first, last) = (fields[0][0], fields[2][0]);
            let message =
                format!("it is not clear whether `{}` or `{}` is the array", first.text, last.text);
            let hint = format!("declare it above, as in `var {}: array(100, integer)`", first.text);
            fail(Problem::error(span, message).hint(hint))
        }
        (first, last) if first == last => {
            Ok(draft.conventions.tuple_result == Some(ResultField::First))
        }
        (first, last) => Ok(first > last),
    }
}
