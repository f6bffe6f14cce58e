//! Pascal's sets. A set is stored as an array of 32 bytes, and `runtime/c/pascal_sets.c` works on
//! those.

use super::Lowering;
use super::expansion::{Expansion, expand_calls};
use crate::ir::sets::{SetBits, union};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Operation, Relation, Routine, SetOperation, TypeId};

/// Up to so many constant parts, `x in [...]` compares `x` with each.
const MOST_COMPARED: usize = 4;

pub fn lower(code: &mut Lowering) {
    // This comes first, since it looks at the brackets as they were written.
    expand_calls(code, |operation| (operation == Operation::Set(SetOperation::Has)).then_some(has));
    expand_calls(code, |operation| {
        Some(match operation {
            Operation::Set(SetOperation::Construct) => construct,
            Operation::Set(SetOperation::Union) => |call| of_two(call, "union", Routine::SetUnion),
            Operation::Set(SetOperation::Intersection) => {
                |call| of_two(call, "intersection", Routine::SetIntersection)
            }
            Operation::Set(SetOperation::Difference) => {
                |call| of_two(call, "difference", Routine::SetDifference)
            }
            _ => return None,
        })
    });
}

fn of_two(call: &mut Expansion, name: &str, routine: Routine) -> ExprId {
    name.clone_into(&mut call.name);
    call.as_one_call(|call| call.on_arrays(routine))
}

/// `c in ['a'..'z', '_']` is `(c >= 'a') and (c <= 'z') or (c = '_')`.
fn has(call: &mut Expansion) -> ExprId {
    let (tree, program) = (&call.code.tree, &*call.code.program);
    let ranges: Option<Vec<[i128; 2]>> = match tree.as_built_in(call.arguments[1]) {
        Some((Operation::Set(SetOperation::Construct), parts))
            if (1..=MOST_COMPARED).contains(&parts.len()) =>
        {
            let ends = |&part| tree.set_range(part).map(|end| tree.integer(end, program));
            parts.iter().map(ends).map(|[low, high]| Some([low?, high?])).collect()
        }
        _ => None,
    };
    let Some(ranges) = ranges else {
        let (code, mut set) = (&mut *call.code, call.arguments[1]);
        if !code.is_place(set)
            && let Some(members) = code.tree.set_value(set, code.program)
        {
            set = literal(code, members, code.ty(set));
        }
        let arguments = [code.convert(call.arguments[0], TypeId::INT), code.first_character(set)];
        return call.forward(Routine::SetHas, &arguments, TypeId::BOOL);
    };
    let mut value = call.arguments[0];
    if !matches!(call.code.tree[value].kind, ExprKind::Variable(_)) {
        value = call.held(value);
    }
    let code = &mut *call.code;
    let ty = code.promoted(code.ty(value));
    let (value, at) = (code.convert(value, ty), code.context.at);
    let within = |[low, high]: [i128; 2]| {
        let mut compare = |relation, end| {
            let end = code.number_as(end, ty, at);
            code.relation(relation, value, end)
        };
        if low == high {
            return compare(Relation::Equal, low);
        }
        let both = [compare(Relation::GreaterOrEqual, low), compare(Relation::LessOrEqual, high)];
        code.node(ExprKind::And(both[0], both[1]), TypeId::BOOL)
    };
    let tests: Vec<ExprId> = ranges.into_iter().map(within).collect();
    let either = |left, right| code.node(ExprKind::Or(left, right), TypeId::BOOL);
    tests.into_iter().reduce(either).expect("there is a part")
}

/// The constant parts make a literal, to a copy of which the others are added.
fn construct(call: &mut Expansion) -> ExprId {
    let code = &mut *call.code;
    let (mut known, mut additions) = (SetBits::default(), Vec::new());
    for &part in &call.arguments {
        match (code.tree.set_part(part, code.program), code.tree.set_range(part)) {
            (Some(members), _) => known = union(known, members),
            (None, [low, high]) if low == high => additions.push((Routine::SetInclude, vec![low])),
            (None, ends) => additions.push((Routine::SetIncludeRange, ends.into())),
        }
    }
    let known = literal(code, known, call.ty);
    if additions.is_empty() {
        return known;
    }
    additions.insert(0, (Routine::SetCopy, vec![code.first_character(known)]));
    code.filled(call.ty, additions)
}

fn literal(code: &mut Lowering, members: SetBits, ty: TypeId) -> ExprId {
    let bytes = code.program.texts.push(members.into());
    code.node(ExprKind::Literal(bytes), ty)
}
