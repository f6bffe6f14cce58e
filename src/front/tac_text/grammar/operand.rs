//! Operands, with their prefixes and selectors.

use super::constants::{bytes, constant};
use super::subscripts;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::operators::{binary, unary_operator};
use crate::front::tac_text::token::TacKind;
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{Addressing, Atom, AtomValue, StepOp, StepOperator};
use crate::ir::BinaryOp;
use crate::ir::notation::scalar_named;

/// A parsed operand whose last step is not written to the draft yet. In `x = a[i]`, that lets the
/// load go straight to `x`, with no temporary. A `Copy` of a name and a `Load` can also be the left
/// side of an assignment.
#[derive(Clone)]
pub struct Pending<'a> {
    pub op: StepOp<'a>,
    pub operands: Vec<Atom>,
    pub span: Span,
}

impl<'a> Pending<'a> {
    pub fn of(atom: Atom) -> Pending<'a> {
        Pending { op: StepOp::Copy, operands: vec![atom], span: atom.span }
    }

    /// Writes the step that was held back, if there is one, and gives the operand that has its
    /// value.
    pub fn atom(self, writer: &mut Writer<'a, '_>) -> Atom {
        match self.op {
            StepOp::Copy => self.operands[0],
            op => writer.compute(op, &self.operands, self.span),
        }
    }

    /// `&self`
    pub fn address(self, writer: &mut Writer<'a, '_>) -> Checked<Pending<'a>> {
        let op = match (self.op, self.operands.first().map(|atom| atom.value)) {
            (StepOp::Load(access), _) => StepOp::Address(access),
            (StepOp::Copy, Some(AtomValue::Name(name))) => {
                writer.draft.names[name].is_address_taken = true;
                StepOp::AddressOfName
            }
            (StepOp::Copy, Some(AtomValue::String(_))) => StepOp::AddressOfName,
            _ => return fail(Problem::error(self.span, "this has no address")),
        };
        Ok(Pending { op, ..self })
    }

    /// `self = self op amount`
    pub fn update(self, writer: &mut Writer<'a, '_>, op: StepOp<'a>, amount: Atom) -> Checked<()> {
        let operands = vec![self.clone().atom(writer), amount];
        self.assign(writer, Pending { op, operands, span: writer.span })
    }

    /// Adds 1, or takes it away.
    pub fn step(self, writer: &mut Writer<'a, '_>, op: BinaryOp) -> Checked<()> {
        self.update(writer, StepOp::Binary(StepOperator::Arithmetic(op), None), writer.integer(1))
    }

    /// `self = value`
    pub fn assign(mut self, writer: &mut Writer<'a, '_>, value: Pending<'a>) -> Checked<()> {
        let text = writer.source.text.get(self.span.range()).unwrap_or_default();
        match (self.op.clone(), self.operands.first().and_then(|atom| atom.name())) {
            (StepOp::Copy, Some(name)) => {
                writer.push(value.op, Some(name), &value.operands);
                writer.written = Some((text.into(), self.operands[0]));
            }
            (StepOp::Load(access), _) => {
                let stored = [value.atom(writer)];
                writer.push(StepOp::Store(access), None, &[&self.operands[..], &stored].concat());
                if writer.options.trace {
                    self.op = StepOp::Load(access);
                    writer.written = Some((text.into(), self.atom(writer)));
                }
            }
            _ => return fail(Problem::error(self.span, "this cannot be assigned to")),
        }
        Ok(())
    }
}

pub fn atom<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Atom> {
    Ok(operand(writer, cursor)?.atom(writer))
}

/// `constant | unary operand | *operand | &operand | (type) operand | (operand) | place`, or a
/// field of a tuple that holds one.
pub fn operand<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
) -> Checked<Pending<'a>> {
    let start = cursor.peek().span;
    if cursor.peek().kind == TacKind::FieldStart {
        let field = cursor.in_field(|cursor| operand(writer, cursor))?;
        if !cursor.peek().is_any(&["[", ".", "->"]) {
            return Ok(field);
        }
        let base = Pending { span: start, ..Pending::of(field.atom(writer)) };
        return selectors(writer, cursor, base);
    }
    if let Some((constant, ty)) = constant(writer, cursor)? {
        let atom = Atom { value: AtomValue::Constant(constant, ty), span: cursor.since(start) };
        return selectors(writer, cursor, Pending::of(atom));
    }
    let mut inner = |cursor: &mut Cursor<'_, 'a>| cursor.nested(|cursor| operand(writer, cursor));
    let pending = if let Some(op) = prefix(cursor) {
        let is_address = op == StepOp::Load(Addressing::Indirect) && cursor.peek().is("(");
        let operand =
            if is_address { cursor.nested(|it| bracketed(writer, it))? } else { inner(cursor)? };
        Pending { op, operands: vec![operand.atom(writer)], span: start }
    } else if cursor.eat("&") || is_word_before_operand(*cursor) && cursor.eat("addr") {
        inner(cursor)?.address(writer)?
    } else if cursor.eat("(") {
        let operand = inner(cursor)?;
        cursor.expect(")")?;
        operand
    } else {
        let base = name_or_string(writer, cursor)?;
        selectors(writer, cursor, Pending::of(base))?
    };
    Ok(Pending { span: cursor.since(start), ..pending })
}

/// `(operand [operator operand])`
pub fn bracketed<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
) -> Checked<Pending<'a>> {
    let start = cursor.take().span;
    let mut value = operand(writer, cursor)?;
    if let Some(op) = binary(cursor) {
        let operands = vec![value.atom(writer), atom(writer, cursor)?];
        value = Pending { op, operands, span: cursor.since(start) };
    }
    cursor.expect(")").map(|()| value)
}

/// Takes an operator that stands before its one operand.
fn prefix<'a>(cursor: &mut Cursor<'_, 'a>) -> Option<StepOp<'a>> {
    if let Some(operator) = cursor.take_operator() {
        return unary_operator(&operator);
    }
    let (first, second) = (cursor.peek(), cursor.ahead(1));
    if first.is("(") && cursor.ahead(2).is(")") && cursor.rest.len() > 3 {
        let to = scalar_named(second.text)?;
        cursor.eat_all(&["(", second.text, ")"]);
        return Some(StepOp::Convert { from: None, to });
    }
    let is_operator = match first.kind {
        TacKind::Symbol => true,
        TacKind::Word if first.is("neg") => is_word_before_operand(*cursor),
        TacKind::Word => second.kind != TacKind::Newline,
        _ => false,
    };
    let op = unary_operator(first.text).filter(|_| is_operator)?;
    cursor.take();
    Some(op)
}

/// Whether the next word, which could be a name, must be an operator for the line to make sense.
pub fn is_word_before_operand(mut cursor: Cursor) -> bool {
    cursor.take();
    let next = cursor.peek();
    let starts_operand =
        !matches!(next.kind, TacKind::Symbol | TacKind::Newline) || next.is_any(&["(", "#"]);
    starts_operand && !next.is_any(&["goto", "then"]) && binary(&mut cursor).is_none()
}

fn name_or_string<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Atom> {
    let token = cursor.peek();
    if let Some(problem) = Problem::undecodable(writer.source, token.span) {
        return fail(problem);
    }
    let value = match token.kind {
        TacKind::String => writer.string(bytes(token)?).value,
        _ if token.is_name() && !token.is_any(&["goto", "call"]) => {
            AtomValue::Name(writer.name(token))
        }
        _ => return fail(cursor.expected("an operand")),
    };
    Ok(Atom { value, span: cursor.take().span })
}

/// Whether Pascal's `^` comes next, and not C's, which has an operand after it.
fn is_caret(cursor: Cursor) -> bool {
    let next = cursor.ahead(1);
    cursor.peek().is_any(&["^", "↑"])
        && (next.kind == TacKind::Newline || next.is_any(&[".", ":=", "=", "←"]))
}

/// `{[operand] | .field | ->field | ^}`
fn selectors<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
    mut place: Pending<'a>,
) -> Checked<Pending<'a>> {
    let start = place.span;
    while cursor.peek().is_any(&["[", ".", "->"]) || is_caret(*cursor) {
        let selector = cursor.take();
        // A part of an element or of a field is reached through its address, and not a copy.
        let is_part = matches!(place.op, StepOp::Load(_)) && selector.is_any(&["[", "."]);
        let base = if is_part { place.address(writer)? } else { place }.atom(writer);
        let (access, operands) = if selector.is("[") {
            (Addressing::Indexed, vec![base, subscripts::offset(writer, cursor, base)?])
        } else if selector.is_any(&["^", "↑"]) && !cursor.eat(".") {
            (Addressing::Indirect, vec![base])
        } else {
            if let Some(name) = base.name() {
                writer.draft.names[name].has_arrow |= !selector.is(".");
            }
            let field = cursor.in_field(|cursor| cursor.expect_name("the name of a field"))?;
            (Addressing::Field(field.text), vec![base])
        };
        place = Pending { op: StepOp::Load(access), operands, span: cursor.since(start) };
    }
    Ok(place)
}
