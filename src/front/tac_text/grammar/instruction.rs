//! Instructions: `x = y op z`, `if x < y goto L`, `call p, n`.

use super::holes::Holes;
use super::jumps::{conditional, conditional_reversed, jump, table};
use super::operand::{Pending, atom, bracketed, is_word_before_operand, operand};
use crate::base::diagnostic::Problem;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::normalise::is_reversed_jump;
use crate::front::tac_text::operators::{binary, is_operator};
use crate::front::tac_text::spellings::{Keyword, eat_keyword, take_keyword};
use crate::front::tac_text::token::TacKind;
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{
    Arguments, Atom, AtomValue, Callee, StepOp, StepOperator, TOP_LEVEL,
};
use crate::ir::{BinaryOp, Spelling};

/// Any instruction but an assignment.
pub fn command<'a>(
    writer: &mut Writer<'a, '_>,
    holes: &mut Holes,
    cursor: &mut Cursor<'_, 'a>,
) -> Checked<()> {
    match take_keyword(cursor) {
        Some(keyword @ (Keyword::If | Keyword::IfFalse)) => {
            conditional(writer, holes, cursor, keyword == Keyword::If)?;
        }
        None if is_reversed_jump(*cursor) => conditional_reversed(writer, holes, cursor)?,
        Some(Keyword::Goto) => jump(writer, holes, cursor)?,
        Some(Keyword::Switch) => {
            let value = atom(writer, cursor)?;
            let table = cursor.in_field(|cursor| table(writer, holes, cursor))?;
            writer.push(table, None, &[value]);
        }
        Some(keyword @ (Keyword::Param | Keyword::PushParam | Keyword::RefParam)) => {
            let value = value(writer, cursor, false)?.atom(writer);
            writer.draft.conventions.passes_last_argument_first |= keyword == Keyword::PushParam;
            writer.draft.by_reference.extend((keyword == Keyword::RefParam).then_some(value.span));
            writer.push(StepOp::Param, None, &[value]);
        }
        Some(Keyword::GetParam) => receive(writer, cursor)?,
        Some(Keyword::Return) => {
            let value = (!cursor.is_done()).then(|| value(writer, cursor, false)).transpose()?;
            let value = value.map(|value| value.atom(writer));
            writer.push(StepOp::Return, None, value.as_slice());
        }
        Some(Keyword::Print) if cursor.is_done() => writer.push(StepOp::Print, None, &[]),
        Some(Keyword::Print) => {
            let values =
                separated(cursor, |cursor| Ok(value(writer, cursor, false)?.atom(writer)))?;
            writer.push(StepOp::Print, None, &values);
        }
        Some(Keyword::Read) => read(writer, cursor)?,
        Some(Keyword::Alloc) => {
            let target = operand(writer, cursor)?;
            check_declared(writer, target.operands[0])?;
            let span = target.span;
            target.assign(writer, Pending { op: StepOp::Alloc, operands: Vec::new(), span })?;
        }
        Some(Keyword::Halt) => writer.push(StepOp::Halt, None, &[]),
        Some(Keyword::Nop) => writer.push(StepOp::Nothing, None, &[]),
        _ => {
            let call = bracketed_call(writer, cursor)?;
            writer.push(call.op, None, &call.operands);
        }
    }
    Ok(())
}

/// `getparam name`
fn receive<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
    let token = cursor.in_field(|cursor| cursor.expect_name("a parameter"))?;
    if writer.unit == TOP_LEVEL {
        return fail(Problem::error(writer.span, "only a function has parameters"));
    }
    let name = writer.parameter(token)?;
    if writer.current().parameters().len() == 2 {
        let problem =
            Problem::warning(writer.span, "this takes the second argument that is passed");
        writer.warn(problem.hint("if the last comes first, list the parameters in a heading"));
    }
    writer.push(StepOp::Receive, None, &[Atom { value: AtomValue::Name(name), span: token.span }]);
    Ok(())
}

/// Only a declaration can tell how much storage an `alloc` is to give.
fn check_declared(writer: &Writer, target: Atom) -> Checked<()> {
    let name = target.name().map(|name| &writer.draft.names[name]);
    let Some(name) = name.filter(|name| !name.is_declared) else { return Ok(()) };
    let declaration = name.declaration("array(100, integer)");
    fail(
        Problem::error(target.span, format!("the size of `{}` is not known", name.text))
            .hint(format!("add a line such as {declaration}, as `show tac --declarations` does")),
    )
}

/// `place (= | := | ←) value | place += operand | place++`
pub fn assignment<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
    assign_to(operand(writer, cursor)?, writer, cursor)
}

/// An assignment, after its place.
pub fn assign_to<'a>(
    target: Pending<'a>,
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
) -> Checked<()> {
    for (sign, op) in [("+", BinaryOp::Add), ("-", BinaryOp::Subtract)] {
        if cursor.eat_all(&[sign, sign]) {
            return target.step(writer, op);
        }
    }
    if cursor.ahead(1).is("=")
        && let Some(op) = binary(cursor)
    {
        cursor.take();
        let amount = atom(writer, cursor)?;
        return target.update(writer, op, amount);
    }
    let is_plain = cursor.eat("=");
    if cursor.eat(":=") || cursor.eat_all(&[":", "="]) {
        writer.program.spelling = Spelling::Pascal;
    } else if !is_plain && !cursor.eat("←") && !cursor.eat_all(&["<", "-"]) {
        return fail(cursor.expected("`=`"));
    }
    let value = value(writer, cursor, is_plain)?;
    target.assign(writer, value)
}

/// `call | distance operand, operand | operand [operator operand]`. After an `=` that assigns,
/// another `=` does not compare.
fn value<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
    follows_equals: bool,
) -> Checked<Pending<'a>> {
    let first = cursor.peek();
    // An answer has only the source's functions, so there `addr(a)` is an address.
    let is_prefix = is_operator(first.text) || first.is("addr") && writer.options.given.is_some();
    let is_call = first.is_name() && cursor.ahead(1).is("(") && !is_prefix;
    if (first.is("call") || cursor.ahead(1).is_name()) && eat_keyword(cursor, Keyword::Call) {
        return bracketed_call(writer, cursor);
    } else if is_call {
        return call(writer, cursor);
    } else if first.is("(")
        && cursor.rest.iter().position(|it| it.is(")")) == Some(cursor.rest.len() - 1)
    {
        return bracketed(writer, cursor);
    }
    let is_distance = is_word_before_operand(*cursor) && cursor.eat("distance");
    let left = operand(writer, cursor)?;
    let op = if is_distance {
        cursor.expect(",")?;
        StepOp::Distance
    } else if follows_equals && cursor.peek().is("=") {
        return fail(cursor.expected("the end of the instruction").hint("to compare, write `==`"));
    } else if cursor.rest.len() > 1 && cursor.eat("x") {
        StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Multiply), None)
    } else {
        warn_of_doubled_sign(writer, *cursor);
        let Some(op) = binary(cursor) else { return Ok(left) };
        op
    };
    let operands = vec![left.atom(writer), atom(writer, cursor)?];
    Ok(Pending { op, operands, span: cursor.since(first.span) })
}

/// `a ** b` and `a -- b` are each two operators.
fn warn_of_doubled_sign(writer: &mut Writer, cursor: Cursor) {
    let (first, second) = (cursor.peek(), cursor.ahead(1));
    let other = match (first.text, second.text) {
        _ if !first.touches(second) || !cursor.ahead(2).is_name() => return,
        ("*", "*") => "for a power, write `↑`",
        ("-", "-") if !second.touches(cursor.ahead(2)) => "for a comment, write `//`",
        _ => return,
    };
    let message = format!("this is taken for two operators, `{0} {0}`", first.text);
    writer.warn(Problem::warning(first.span.to(second.span), message).hint(other));
}

/// A call, which may be in parentheses, as in `call(f, 2)`.
fn bracketed_call<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
) -> Checked<Pending<'a>> {
    let is_bracketed = cursor.eat("(");
    let call = call(writer, cursor)?;
    if is_bracketed { cursor.expect(")").map(|()| call) } else { Ok(call) }
}

/// `name [[,] count] | name(operand, ...)`
fn call<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Pending<'a>> {
    let name = cursor.in_field(|cursor| cursor.expect_name("the name of a function"))?;
    let mut operands = Vec::new();
    let arguments = if cursor.eat("(") {
        operands = cursor.list(")", |cursor| atom(writer, cursor))?;
        if operands.is_empty() { Arguments::Uncounted } else { Arguments::Operands }
    } else if cursor.eat(",") || !cursor.is_done() && !cursor.peek().is(")") {
        cursor.in_field(argument_count)?
    } else {
        Arguments::Uncounted
    };
    let op = StepOp::Call(Callee::Named(name.text, name.span), arguments);
    Ok(Pending { op, operands, span: cursor.since(name.span) })
}

fn argument_count(cursor: &mut Cursor) -> Checked<Arguments> {
    let count = cursor.expect_kind(TacKind::Integer, "the number of arguments")?;
    let too_many = |_| Problem::error(count.span, "no call has this many arguments").into();
    count.text.parse().map(Arguments::Counted).map_err(too_many)
}

/// `read place, ...`, with or without parentheses.
fn read<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
    let is_bracketed = cursor.eat("(");
    separated(cursor, |cursor| {
        let target = operand(writer, cursor)?;
        let span = target.span;
        target.assign(writer, Pending { op: StepOp::Read, operands: Vec::new(), span })
    })?;
    if is_bracketed { cursor.expect(")") } else { Ok(()) }
}

/// One item or more, with commas between them.
pub fn separated<'l, 'a, T>(
    cursor: &mut Cursor<'l, 'a>,
    mut item: impl FnMut(&mut Cursor<'l, 'a>) -> Checked<T>,
) -> Checked<Vec<T>> {
    let mut items = vec![item(cursor)?];
    while cursor.eat(",") {
        items.push(item(cursor)?);
    }
    Ok(items)
}
