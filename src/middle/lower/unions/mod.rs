//! Unions, and Pascal's variant parts.
//!
//! The JVM cannot overlay two types. So a union becomes a record that has room for every member,
//! and knows which of them is *selected*. Each use of a member selects it first:
//!
//! ```text
//! u.f        select(&u, 2)->f
//! ```
//!
//! If another was selected, its value is turned into the bytes that gcc would hold, and the new
//! member is made from those. So reading one member as another is exact, and a program that keeps
//! to one member pays a comparison. `selector.rs` writes `select`.
//!
//! A pointer to a member is good until another member is used.

pub mod selector;

use super::Lowering;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{FunctionId, Operation};
use crate::middle::lower::Helper;

pub fn lower(code: &mut Lowering) {
    if code.program.types.members.unions.is_empty() {
        return;
    }
    for expr in code.tree.expressions() {
        code.context.at = code.span(expr);
        match code.tree[expr].kind {
            ExprKind::Field { record, field } if code.program.types.is_union(field.record) => {
                let (union, pointer) = (code.ty(record), address(code, record));
                let select = selector::of(code, union);
                let member = code.number(field.position as i32 + 1);
                let call = code.call(select, &[pointer, member]);
                let selected = code.dereference(call);
                let new = code.field(selected, field.position);
                code.replace(expr, new);
            }
            ExprKind::Assign { target, value } => {
                select_again(code, target, &[target, value], value)
            }
            ExprKind::Update { target, value, .. } => {
                select_again(code, target, &[target, value], second_operand(code, value));
            }
            ExprKind::Call { arguments, .. } | ExprKind::BuiltIn { arguments, .. } => {
                let arguments = code.tree.arguments(arguments).to_vec();
                before_call(code, expr, &arguments);
            }
            _ => {}
        }
    }
}

/// A union that a call gives is first copied to a variable.
fn address(code: &mut Lowering, union: ExprId) -> ExprId {
    let span = code.context.at;
    match code.tree[union].kind {
        ExprKind::Deref(pointer) => pointer,
        _ if code.is_place(union) => code.address_of(union, span),
        _ => {
            let copy = code.local("union", code.ty(union));
            let (copying, address) = (code.assign(copy, union, span), code.address_of(copy, span));
            code.sequence(copying, address, span)
        }
    }
}

/// The `y` of `x += y`.
fn second_operand(code: &Lowering, mut value: ExprId) -> ExprId {
    loop {
        match code.tree[value].kind {
            ExprKind::Convert(inner)
            | ExprKind::Compare(_, inner, _)
            | ExprKind::AddressOf(inner) => value = inner,
            ExprKind::Binary(_, _, right) | ExprKind::Index { index: right, .. } => return right,
            _ => return value,
        }
    }
}

/// A call may store through the addresses that it is given, and a built-in to its variables.
fn before_call(code: &mut Lowering, call: ExprId, arguments: &[ExprId]) {
    let operation = code.tree.as_built_in(call).map(|(operation, _)| operation);
    let is_assigned = |position| operation.is_some_and(|it| it.assigns(position));
    let is_reference = |&position: &usize| {
        let argument = code.tree[arguments[position]];
        let is_address =
            code.program.types.target(argument.ty).is_some() && !argument.kind.is_place();
        (is_address || is_assigned(position)) && !selections(code, arguments[position]).is_empty()
    };
    let Some(first) = (0..arguments.len()).find(is_reference) else { return };
    let may_select =
        |&position: &usize| !is_assigned(position) && count_calls(code, arguments[position]) > 0;
    if let Some(last) = (first + 1..arguments.len()).rfind(may_select) {
        select_again(code, arguments[first], arguments, arguments[last]);
    }
}

/// In `u.i = u.f + 1`, the place is found first, and the value then selects another member. So the
/// members that `place` lies in are selected once more, when `last` of the `operands` is known.
fn select_again(code: &mut Lowering, place: ExprId, operands: &[ExprId], last: ExprId) {
    let calls = selections(code, place);
    if calls.is_empty()
        || operands.iter().map(|&it| count_calls(code, it)).sum::<usize>() == calls.len()
    {
        return;
    }
    let span = code.context.at;
    let (value, kept) = (code.moved(last), code.local("value", code.ty(last)));
    let mut result = kept;
    for (select, [pointer, member]) in calls {
        let (found, union) = (code.moved(pointer), code.local("union", code.ty(pointer)));
        let keeping = code.assign(union, found, span);
        code.replace(pointer, keeping);
        let again = code.call(select, &[union, member]);
        result = code.sequence(again, result, span);
    }
    let keeping = code.assign(kept, value, span);
    let result = code.sequence(keeping, result, span);
    code.replace(last, result);
}

/// The calls of `select` on the way to a place, the innermost union's first.
fn selections(code: &Lowering, mut place: ExprId) -> Vec<(FunctionId, [ExprId; 2])> {
    let (mut found, tree) = (Vec::new(), &code.tree);
    loop {
        if let Some(outer) = tree.enclosing_place(place, &code.program.types) {
            place = outer;
        } else if let ExprKind::Deref(call) = tree[place].kind
            && let ExprKind::Call { function, arguments } = tree[call].kind
            && let Some(union) = code.program.types.record(code.ty(place))
            && code.context.helpers.functions.get(&Helper::Selector(union)) == Some(&function)
            && let &[pointer, member] = tree.arguments(arguments)
        {
            found.push((function, [pointer, member]));
            if tree[pointer].kind.is_place() {
                return found;
            }
            place = pointer;
        } else {
            return found;
        }
    }
}

fn count_calls(code: &Lowering, expr: ExprId) -> usize {
    let calls = |kind| match kind {
        ExprKind::BuiltIn { built_in, .. } => {
            code.tree.built_ins[built_in].operation == Operation::CallThrough
        }
        kind => matches!(kind, ExprKind::Call { .. }),
    };
    code.tree.nodes(expr).filter(|node| calls(node.kind)).count()
}
