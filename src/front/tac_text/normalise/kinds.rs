//! Tells from a statement's first words what kind it is.

use super::Context;
use crate::front::tac_text::cursor::Cursor;
use crate::front::tac_text::operators::{binary, is_operator};
use crate::front::tac_text::spellings::{
    BLANK_WORDS, DECLARE_WORDS, Keyword, TYPED_DECLARE_WORDS, basic_type, eat_keyword, take_keyword,
};
use crate::front::tac_text::token::{TacKind, TacToken};
use crate::front::tac_text::untyped::{NameKind, TOP_LEVEL};
use crate::ir::TypeId;
use crate::ir::notation::scalar_named;

/// Which production of the grammar reads a line.
#[derive(Clone, Copy, PartialEq)]
pub enum LineKind {
    Assignment,
    /// Any other instruction.
    Command,
    Heading,
    /// Marks where a function's code starts.
    Begin,
    End,
    Initializer,
    Declaration(Declaration),
    /// A truelist, a falselist, or both.
    Lists,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Declaration {
    /// `param int n`
    Parameter,
    /// `x, y: real`, after any `var` or `temp`.
    Variables(Option<NameKind>),
    /// `declare x, y`, which leaves the types to be inferred.
    Names,
    /// `intdcl(a)`
    OfType(TypeId),
    /// `int a[10], *p`
    AsInC,
    Type,
    Width,
    Results,
}

/// Takes the words that only tell the kind. An operator with its fields has no kind until it has
/// been rewritten.
pub fn take_kind(cursor: &mut Cursor, context: Context) -> Option<LineKind> {
    if is_assignment(*cursor) && !is_list(*cursor) {
        return Some(LineKind::Assignment);
    } else if cursor.peek().is("(") && !is_reversed_jump(*cursor) {
        // It is a tuple, so the questions below would be wasted on it.
        return None;
    }
    take_boundary(cursor)
        .or_else(|| take_declaration(cursor, context).map(LineKind::Declaration))
        .or_else(|| is_list(*cursor).then_some(LineKind::Lists))
        .or_else(|| is_command(*cursor).then_some(LineKind::Command))
}

/// What starts or ends a function.
fn take_boundary(cursor: &mut Cursor) -> Option<LineKind> {
    let is_named_with_colon = cursor.peek().is_name()
        && cursor.ahead(1).is("(")
        && cursor.rest.last().is_some_and(|last| last.is_any(&[":", "{"]))
        && !cursor.peek().is_any(&["if", "goto"]);
    let mut rest = *cursor;
    let kind = match take_keyword(&mut rest) {
        Some(Keyword::End) => LineKind::End,
        Some(Keyword::Function) => LineKind::Heading,
        Some(Keyword::Begin) if rest.peek().is_name() => LineKind::Heading,
        _ if is_named_with_colon => return Some(LineKind::Heading),
        Some(Keyword::Begin) => LineKind::Begin,
        _ => return cursor.peek().is("initializer").then_some(LineKind::Initializer),
    };
    *cursor = rest;
    Some(kind)
}

fn take_declaration(cursor: &mut Cursor, context: Context) -> Option<Declaration> {
    const WORDS: [(&str, Declaration); 5] = [
        ("var", Declaration::Variables(Some(NameKind::Local))),
        ("temp", Declaration::Variables(Some(NameKind::Temporary))),
        ("type", Declaration::Type),
        ("width", Declaration::Width),
        ("results", Declaration::Results),
    ];
    if basic_type(cursor.ahead(1)).is_some() && cursor.ahead(2).is_name() {
        let may_be_parameter = cursor.rest.len() == 3 && context.writer.unit != TOP_LEVEL;
        if may_be_parameter && eat_keyword(cursor, Keyword::Param) {
            return Some(Declaration::Parameter);
        }
        cursor.eat_any(DECLARE_WORDS);
    }
    let lists_names = |names: &[TacToken]| {
        names.len() % 2 == 1
            && names.chunks(2).all(|it| it[0].is_name() && it[1..].iter().all(|it| it.is(",")))
    };
    if lists_names(&cursor.rest[1..]) && (cursor.eat("var") || cursor.eat_any(DECLARE_WORDS)) {
        return Some(Declaration::Names);
    }
    if is_bare_declaration(*cursor, context) {
        return Some(Declaration::Variables(None));
    }
    let (first, second) = (cursor.peek(), cursor.ahead(1));
    // `int* p` declares, but `int* a b t1` and `int* t1,a,b` multiply.
    let is_typed_operator = second.kind == TacKind::Symbol
        && !second.is("[")
        && (!second.is("*") || first.touches(second) && cursor.rest.len() > 3);
    let typed = TYPED_DECLARE_WORDS.iter().map(|&(word, ty)| (word, Declaration::OfType(ty)));
    match typed.chain(WORDS).find(|(word, _)| cursor.eat(word)) {
        Some((_, kind)) => Some(kind),
        None => (basic_type(first).is_some() && !is_typed_operator).then_some(Declaration::AsInC),
    }
}

/// Whether `x, y: real` comes next, which starts as a label does.
pub fn is_bare_declaration(mut cursor: Cursor, context: Context) -> bool {
    while cursor.peek().is_name() && cursor.ahead(1).is(",") {
        cursor.take();
        cursor.take();
    }
    if !cursor.take().is_name() || !cursor.eat(":") {
        return false;
    }
    let first = cursor.take();
    let is_named = scalar_named(first.text).is_some() || (context.is_type)(first.text);
    let is_constructed = first.is_any(&["array", "pointer"]) && cursor.peek().is_any(&["(", "["]);
    let assigns = || cursor.rest.iter().any(|token| token.is_any(&["=", ":=", "←"]));
    is_named && cursor.is_done()
        || first.is_any(&["^", "↑"]) && cursor.rest.len() < 3
        || is_constructed && !assigns()
}

/// Whether `truelist = {` or `falselist = {` comes next, with or without a `B.` before it.
pub fn is_list(mut cursor: Cursor) -> bool {
    skip_owner(&mut cursor);
    cursor.peek().is_any(&["truelist", "falselist"]) && cursor.ahead(2).is("{")
}

/// Passes over the `B.` of `B.truelist`.
pub fn skip_owner(cursor: &mut Cursor) {
    if cursor.peek().is_name() && cursor.ahead(1).is(".") {
        cursor.take();
        cursor.take();
    }
}

/// Whether a place comes next, and then an assignment operator.
pub fn is_assignment(mut cursor: Cursor) -> bool {
    if cursor.peek().is("*")
        && cursor.ahead(1).is("(")
        && cursor.ahead(5).is(")")
        && cursor.ahead(6).is_any(&["=", ":="])
    {
        return true;
    }
    while cursor.eat_all(&["*", "("]) || cursor.eat_all(&["(", "*"]) || cursor.eat("*") {}
    let first = cursor.take();
    let mut depth = 0_usize;
    while first.is_name() || first.kind == TacKind::String || first.is_any(&["nil", "null"]) {
        let token = cursor.take();
        match token.text {
            _ if token.kind == TacKind::Newline => break,
            "[" => depth += 1,
            "]" => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            ")" | "^" | "↑" => {}
            ":" => return cursor.peek().is("="),
            "+" | "-" if token.touches(cursor.peek()) && cursor.peek().is(token.text) => {
                return cursor.rest.len() == 1;
            }
            "+" | "-" | "*" | "/" | "%" => {
                return cursor.peek().is("=") && token.touches(cursor.peek());
            }
            "." | "->" => _ = cursor.take(),
            _ => {
                let next = cursor.peek();
                let is_arrow = token.is("<") && next.is("-") && token.span.end == next.span.start;
                // In a table of quadruples, `j= a b 7` is a jump.
                let is_jump = first.is_any(&["j", "jnot"]) && is_jump_row(token.text, cursor);
                return !is_jump && (token.is_any(&["=", ":=", "←"]) || is_arrow);
            }
        }
    }
    false
}

fn is_jump_row(operator: &str, mut fields: Cursor) -> bool {
    let is_simple = |kind| !matches!(kind, TacKind::Symbol | TacKind::Newline);
    fields.take();
    operator == "="
        && is_simple(fields.peek().kind)
        && binary(&mut fields).is_none()
        && fields.rest.len() == 2
        && is_simple(fields.ahead(1).kind)
}

/// Whether an instruction is in the usual notation already, and is not an operator with its fields.
fn is_command(start: Cursor) -> bool {
    let mut rest = start;
    match take_keyword(&mut rest) {
        Some(Keyword::If | Keyword::IfFalse) => !is_row_of_jump(rest),
        None if is_reversed_jump(start) => true,
        _ if has_blank_field(start) => false,
        Some(Keyword::Goto | Keyword::Switch | Keyword::Return | Keyword::Read) => true,
        Some(Keyword::Param | Keyword::PushParam | Keyword::RefParam | Keyword::GetParam) => true,
        Some(Keyword::Print) => !rest.is_done(),
        Some(Keyword::Call) => !is_call_with_fields(rest),
        Some(_) => false,
        None => {
            let first = start.peek();
            first.kind == TacKind::Word && start.ahead(1).is("(") && !is_operator(first.text)
        }
    }
}

/// `x ifgoto L`
pub fn is_reversed_jump(cursor: Cursor) -> bool {
    matches!(cursor.rest, [_, .., keyword, _] if keyword.is("ifgoto"))
}

/// Whether what follows `if` is fields, as in `ifFalse t1 _ L1`.
fn is_row_of_jump(cursor: Cursor) -> bool {
    let has = |words: &[&str]| cursor.rest.iter().any(|token| token.is_any(words));
    let has_blank = has(&[",", "_"]) || cursor.rest.len() == 3 && (has(BLANK_WORDS) || has(&["-"]));
    (has_blank || cursor.rest.len() == 2) && !has(&["goto", "go", "then", "jump", "jmp", "branch"])
}

/// Whether an instruction that starts with a keyword is a row of a table, as `param x _ _` is.
fn has_blank_field(cursor: Cursor) -> bool {
    let [_, second, .., last] = cursor.rest else { return false };
    let before_last = cursor.rest[cursor.rest.len() - 2];
    second.is_any(&[",", "_"])
        || second.is("-") && cursor.ahead(2).is("-")
        || last.is_any(&[",", "_", "-"])
        || last.is_any(BLANK_WORDS) && before_last.is_name() && !before_last.is_any(&["eq", "ne"])
        || second.is_any(BLANK_WORDS) && cursor.ahead(2).is_name()
}

/// Whether what follows `call` ends with a field for the result, as in `call f,2,t1`.
fn is_call_with_fields(cursor: Cursor) -> bool {
    let is_count = |distance| cursor.ahead(distance).kind == TacKind::Integer;
    is_count(1) && cursor.rest.len() > 2
        || cursor.ahead(1).is(",") && is_count(2) && cursor.rest.len() > 3
}
