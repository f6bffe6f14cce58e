//! `--check-bounds` and `{$R+}`: `a[i]` becomes `a[check_index(i, low, high)]`.

use cranelift_entity::EntitySet;

use super::outlining::Outline;
use super::{Lowering, array_names};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Operation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    let checks_bounds = code.program.checks_bounds;
    if !checks_bounds && !code.program.directives.anywhere(|local| local.ranges)
        || !code.function().is_users()
    {
        return;
    }
    let mut spared = EntitySet::new();
    for expr in code.tree.expressions().into_iter().rev() {
        match code.tree[expr].kind {
            _ if !checks_bounds && !code.program.directives.at(code.span(expr)).ranges => {}
            // A row that decays has another type than its address, and is about to be subscripted.
            ExprKind::AddressOf(place) if code.program.points_past_the_end => {
                let is_written = code.program.types.target(code.ty(expr)) == Some(code.ty(place));
                spared.extend(is_written.then_some(place));
            }
            ExprKind::Index { array, index } if !spared.contains(expr) => {
                let Some((low, high)) = code.program.types.subscript_bounds(code.ty(array)) else {
                    continue;
                };
                if code
                    .integer_value(index)
                    .is_none_or(|known| known < low.into() || known > high.into())
                {
                    code.context.at = code.span(index);
                    let arguments = [index, code.number(low), code.number(high)];
                    let index = checked_index(code, array, arguments);
                    let checked = code.tree.expr(
                        ExprKind::Index { array, index },
                        code.ty(expr),
                        code.span(expr),
                    );
                    code.replace(expr, checked);
                }
            }
            _ => {}
        }
    }
}

/// A fault names the array.
fn checked_index(code: &mut Lowering, array: ExprId, arguments: [ExprId; 3]) -> ExprId {
    let words = array_names::words_for(code, array);
    let outline = Outline {
        name: "check_index",
        operation: Operation::Runs(Routine::CheckIndexOf),
        arguments: &arguments,
        result: TypeId::INT,
        variant: words.as_bytes(),
    };
    code.outlined(outline, |call| {
        call.arguments.push(call.code.text(&*words));
        call.code.routine(Routine::CheckIndexOf, &call.arguments)
    })
}
