//! The grammar of the course IR of Nanjing University, which `irsim` runs. It has one notation, so
//! there is nothing to normalise. It is as strict as its simulators, but for spaces and case.

use super::operand::Pending;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::tac_text::ReaderOptions;
use crate::front::tac_text::conventions::Conventions;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::token::{TacKind, TacLexer, TacToken};
use crate::front::tac_text::untyped::writer::{Writer, plain_digits};
use crate::front::tac_text::untyped::{
    Addressing, Arguments, Atom, AtomValue, Callee, Draft, StepOp, StepOperator, TOP_LEVEL,
};
use crate::ir::{BinaryOp, Program, Relation, Spelling, TypeId};

/// There is no draft if some line is not understood.
pub fn parse<'a>(
    source: &'a Source,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Option<(Draft<'a>, Program)> {
    let mut program = Program::new(Spelling::Pascal);
    let draft = Draft::new(&source.text, Conventions::COURSE, &options.widths);
    // The calls that count and trace an instruction are added when `frames` rewrites it.
    let unobserved = ReaderOptions::default();
    let mut writer = Writer::new(source, &unobserved, draft, &mut program);
    let (mut lexer, mut tokens) = (TacLexer::new(&source.text, Conventions::COURSE), Vec::new());
    let (mut is_whole, mut first_line, mut outside) = (true, None, None);
    while lexer.next_line(&mut tokens) {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        if let Err(problem) = line(&mut writer, Cursor::new(&tokens), span, problems) {
            problems.report(*problem);
            is_whole = false;
        }
        if !tokens[0].is("GLOBAL_DEC") {
            first_line.get_or_insert(span);
            outside = outside.or((writer.unit == TOP_LEVEL).then_some(span));
        }
    }
    let mut draft = is_whole.then_some(writer.draft)?;
    if let Some(span) = outside {
        let problem = Problem::error(span, "this is outside any function");
        problems.report(problem.hint("start with `FUNCTION main :`"));
    }
    if !draft.units.values().skip(1).any(|unit| unit.name == "main") {
        let first = first_line.unwrap_or(Span::NONE);
        problems.report(Problem::error(first, "there is no `FUNCTION main :` to start from"));
    }
    // Every value is an integer, addresses included.
    draft.names.values_mut().for_each(|name| name.declare(TypeId::INT));
    outside.is_none().then_some((draft, program))
}

fn line<'a>(
    writer: &mut Writer<'a, '_>,
    mut cursor: Cursor<'_, 'a>,
    span: Span,
    problems: &mut Problems,
) -> Checked<()> {
    if cursor.peek().is("*") || cursor.ahead(1).is_any(&[":=", "="]) {
        writer.instruction(span, |writer| assignment(writer, &mut cursor))?;
    } else if cursor.eat("FUNCTION") {
        let name = heading(&mut cursor, "the name of a function")?;
        writer.unit = writer.draft.add_unit(name.text, name.span);
        writer.current().parameters = Some(Vec::new());
    } else if cursor.eat("LABEL") {
        let label = heading(&mut cursor, "a label")?;
        writer.define_label(label).unwrap_or_else(|problem| problems.report(*problem));
    } else if cursor.eat("GLOBAL_DEC") {
        // These run before `main`, wherever they stand.
        let draft = &mut writer.draft;
        let initializer = draft.initializer.unwrap_or_else(|| draft.add_unit("initializer", span));
        draft.initializer = Some(initializer);
        let function = std::mem::replace(&mut writer.unit, initializer);
        let reserved = writer.instruction(span, |writer| reserve(writer, &mut cursor));
        writer.unit = function;
        reserved?;
    } else {
        writer.instruction(span, |writer| keyword_instruction(writer, &mut cursor, problems))?;
    }
    cursor.expect_end()
}

/// `place := CALL name | place := operand [operator operand]`
fn assignment<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
    use BinaryOp::{Add, Divide, Multiply, Subtract};
    let target = place(writer, cursor)?;
    cursor.expect(":=")?;
    let span = target.span;
    if cursor.ahead(1).is_name() && cursor.eat("CALL") {
        return target
            .assign(writer, Pending { op: call(cursor.take()), operands: Vec::new(), span });
    }
    if target.op == StepOp::Copy && cursor.rest.len() == 2 && cursor.eat("&") {
        let operands = vec![variable(writer, cursor)?];
        return target.assign(writer, Pending { op: StepOp::AddressOfName, operands, span });
    }
    let left = operand(writer, cursor)?;
    let operators = [("+", Add), ("-", Subtract), ("*", Multiply), ("/", Divide)];
    let value = match operators.into_iter().find(|(symbol, _)| cursor.eat(symbol)) {
        Some((_, op)) => {
            let operands = vec![left.atom(writer), atom(writer, cursor)?];
            Pending { op: StepOp::Binary(StepOperator::Arithmetic(op), None), operands, span }
        }
        None if cursor.is_done() => left,
        None => return fail(cursor.expected("`+`, `-`, `*`, `/` or the end of the line")),
    };
    target.assign(writer, value)
}

fn keyword_instruction<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
    problems: &mut Problems,
) -> Checked<()> {
    let unknown = *cursor;
    let (op, operands) = match cursor.take().text.to_ascii_uppercase().as_str() {
        "GOTO" => (StepOp::Goto(writer.label(cursor.expect_name("a label")?)), vec![]),
        "IF" => {
            let (left, relation) = (atom(writer, cursor)?, Some(relation(cursor)?));
            let right = atom(writer, cursor)?;
            cursor.expect("GOTO")?;
            let target = writer.label(cursor.expect_name("a label")?);
            (StepOp::If { relation, sense: true, target }, vec![left, right])
        }
        "RETURN" => (StepOp::Return, vec![atom(writer, cursor)?]),
        "ARG" => (StepOp::Param, vec![atom(writer, cursor)?]),
        "WRITE" => (StepOp::Print, vec![atom(writer, cursor)?]),
        "CALL" => (call(cursor.expect_name("the name of a function")?), vec![]),
        "PARAM" => {
            let name = cursor.peek();
            let parameter = variable(writer, cursor)?;
            writer.parameter(name).map(drop).unwrap_or_else(|problem| problems.report(*problem));
            (StepOp::Receive, vec![parameter])
        }
        "DEC" => return reserve(writer, cursor),
        "READ" => {
            let target = place(writer, cursor)?;
            let input = Pending { op: StepOp::Read, operands: Vec::new(), span: target.span };
            return target.assign(writer, input);
        }
        _ => return fail(unknown.expected("an instruction of the course IR")),
    };
    writer.push(op, None, &operands);
    Ok(())
}

/// `name bytes`
fn reserve<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
    let operands = [variable(writer, cursor)?, writer.integer(size(cursor)?)];
    writer.push(StepOp::Reserve, None, &operands);
    Ok(())
}

fn call(name: TacToken) -> StepOp {
    StepOp::Call(Callee::Named(name.text, name.span), Arguments::Uncounted)
}

fn heading<'a>(cursor: &mut Cursor<'_, 'a>, what: &str) -> Checked<TacToken<'a>> {
    let name = cursor.expect_name(what)?;
    cursor.expect(":")?;
    Ok(name)
}

fn variable<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Atom> {
    let name = cursor.expect_name("a variable")?;
    Ok(Atom { value: AtomValue::Name(writer.name(name)), span: name.span })
}

/// `name | *name`
fn place<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Pending<'a>> {
    let start = cursor.peek().span;
    let op = if cursor.eat("*") { StepOp::Load(Addressing::Indirect) } else { StepOp::Copy };
    Ok(Pending { op, operands: vec![variable(writer, cursor)?], span: cursor.since(start) })
}

fn atom<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Atom> {
    Ok(operand(writer, cursor)?.atom(writer))
}

/// `#integer | &name | place`. An integer keeps its low 32 bits, as in the simulators.
fn operand<'a>(writer: &mut Writer<'a, '_>, cursor: &mut Cursor<'_, 'a>) -> Checked<Pending<'a>> {
    let first = cursor.peek();
    if cursor.eat("&") {
        // An address never changes, so within a larger instruction it takes no step. It is a name
        // with `&` in its text.
        let TacToken { text, span, .. } = cursor.expect_name("a variable")?;
        let address = writer.named(format!("&{}", plain_digits(text)).into(), span);
        return Ok(Pending::of(Atom { value: AtomValue::Name(address), span }));
    }
    if first.kind == TacKind::Integer {
        let hint = format!("a constant is written `#{}`", first.text);
        return fail(cursor.expected("an operand").hint(hint));
    }
    if !cursor.eat("#") {
        return if first.is("*") || first.is_name() {
            place(writer, cursor)
        } else {
            fail(cursor.expected("an operand"))
        };
    }
    let sign = if cursor.eat("-") { -1 } else { 1 };
    let digits = cursor.expect_kind(TacKind::Integer, "an integer")?;
    let Ok(value) = digits.text.parse::<i64>() else {
        return fail(Problem::error(digits.span, "this is not a decimal integer of 64 bits"));
    };
    Ok(Pending::of(Atom {
        span: cursor.since(first.span),
        ..writer.integer((sign * value) as i32)
    }))
}

fn relation(cursor: &mut Cursor) -> Checked<Relation> {
    use Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let symbols = ["==", "!=", "<", "<=", ">", ">="];
    let relations = [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
    match symbols.into_iter().zip(relations).find(|(symbol, _)| cursor.eat(symbol)) {
        Some((_, relation)) => Ok(relation),
        None => fail(cursor.expected("`==`, `!=`, `<`, `<=`, `>` or `>=`")),
    }
}

fn size(cursor: &mut Cursor) -> Checked<i32> {
    let token = cursor.expect_kind(TacKind::Integer, "a size in bytes")?;
    match token.text.parse() {
        Ok(bytes) if bytes > 0 && bytes % 4 == 0 => Ok(bytes),
        _ => fail(Problem::error(token.span, "a size is a positive multiple of 4, below 2 GiB")),
    }
}
