//! What stands between an array's brackets. One operand is an offset. Several, as in `a[i, j]` or
//! `a[i][j]`, are subscripts, from which the offset is computed as in the textbook's section 6.4.3.

use super::operand::atom;
use crate::base::diagnostic::Problem;
use crate::front::tac_text::cursor::{Checked, Cursor, fail};
use crate::front::tac_text::untyped::writer::Writer;
use crate::front::tac_text::untyped::{Atom, NameKind, StepOp, StepOperator, Stride, TOP_LEVEL};
use crate::ir::notation::implied_length;
use crate::ir::{BinaryOp, Type, TypeId};

/// An array of more has to be declared.
const MOST_ASSUMED_DIMENSIONS: usize = 4;

/// Reads from after the first `[` to the last `]`.
pub fn offset<'a>(
    writer: &mut Writer<'a, '_>,
    cursor: &mut Cursor<'_, 'a>,
    array: Atom,
) -> Checked<Atom> {
    let mut subscripts = vec![cursor.nested(|cursor| atom(writer, cursor))?];
    while cursor.eat(",") || cursor.eat_all(&["]", "["]) {
        subscripts.push(cursor.nested(|cursor| atom(writer, cursor))?);
    }
    if !cursor.eat("]") {
        return fail(cursor.expected("`]`").hint("compute the offset in a temporary first"));
    }
    if let [offset] = subscripts[..] {
        return Ok(offset);
    }

    let (span, mut ty) = (cursor.since(array.span), array_type(writer, array, subscripts.len()));
    let compute = |writer: &mut Writer, op, operands: [Atom; 2]| {
        writer.compute(StepOp::Binary(StepOperator::Arithmetic(op), None), &operands, span)
    };
    let mut sum = None;
    for mut subscript in subscripts {
        let Type::Array { low, element, .. } = writer.program.types[ty] else {
            let problem = Problem::error(span, "this is not an array of so many dimensions");
            return fail(problem.hint("declare it, as in `var a: array(2, array(3, integer))`"));
        };
        if low != 0 {
            subscript = compute(writer, BinaryOp::Subtract, [subscript, writer.integer(low)]);
        }
        let term = compute(writer, BinaryOp::Multiply, [subscript, writer.integer(0)]);
        let (unit, atom) = (writer.unit, writer.current().atoms.len() - 1);
        writer.draft.strides.push(Stride { unit, atom, element });
        sum = Some(sum.map_or(term, |sum| compute(writer, BinaryOp::Add, [sum, term])));
        ty = element;
    }
    Ok(sum.expect("there are several subscripts"))
}

/// An array that is not declared yet becomes a global one of integers.
fn array_type(writer: &mut Writer, array: Atom, dimensions: usize) -> TypeId {
    let Some(own) = array.name().map(|name| &writer.draft.names[name]) else { return TypeId::VOID };
    if own.is_declared || own.is_assigned || own.storage == NameKind::Parameter {
        return own.ty;
    }
    let (text, unit) = (own.text.clone(), std::mem::replace(&mut writer.unit, TOP_LEVEL));
    let global = writer.named(text, array.span);
    writer.unit = unit;
    let (name, types) = (&mut writer.draft.names[global], &mut writer.program.types);
    if !name.is_declared && dimensions <= MOST_ASSUMED_DIMENSIONS {
        let length = implied_length(dimensions);
        let array_of = |element, _| types.intern(Type::Array { low: 0, length, element });
        name.declare((0..dimensions).fold(TypeId::INT, array_of));
        let lengths = format!("[{length}]").repeat(dimensions);
        let message = format!("`{0}` is taken to be `int {0}{lengths}`", name.text);
        writer.warn(Problem::warning(array.span, message).hint("declare it above, in that form"));
    }
    writer.draft.names[global].ty
}
