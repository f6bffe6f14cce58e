//! `qsort` and `bsearch`. A function is written for the type of the elements.
//!
//! An *item* is what they compare. It is `width` elements of a flat array: one, or a whole row.

use super::expansion::{Expansion, expand_calls};
use super::{Helper, Lowering, function_values};
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{BinaryOp, FunctionId, Operation, Relation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        matches!(operation, Operation::Sort | Operation::Search).then_some(expand)
    });
}

/// The parameters that the two have in common.
struct Items {
    base: ExprId,
    count: ExprId,
    width: ExprId,
    compare: ExprId,
}

fn expand(call: &mut Expansion) -> ExprId {
    let (code, key) = (&mut *call.code, call.arguments.len() - 4);
    let [base, count, size, compare] = [0, 1, 2, 3].map(|position| call.arguments[key + position]);
    let element_size =
        code.program.types.size_of(code.innermost_target(base).expect("it is a pointer"));
    let element_size = code.number_as(element_size.into(), TypeId::LONG, code.context.at);
    let (count, width) = (
        code.convert(count, TypeId::INT),
        code.routine(Routine::CountElements, &[size, element_size]),
    );
    let arguments = [&call.arguments[..key], &[base, count, width, compare]].concat();

    let types: Vec<TypeId> = arguments.iter().map(|&argument| code.ty(argument)).collect();
    let function = code.helper(Helper::Ordering(types.clone()), |mut new| {
        let names = &["key", "base", "count", "width", "compare"][1 - key..];
        let parameters: Vec<ExprId> =
            names.iter().zip(types).map(|(name, ty)| new.parameter(name, ty)).collect();
        let [base, count, width, compare] = [0, 1, 2, 3].map(|position| parameters[key + position]);
        let items = Items { base, count, width, compare };
        match key {
            0 => sorting_function(new, &items),
            _ => searching_function(new, parameters[0], &items),
        }
    });
    code.call(function, &arguments)
}

impl Items {
    /// The address of an item, as a `void *`.
    fn at(&self, code: &mut Lowering, position: ExprId) -> ExprId {
        let index = code.arithmetic(BinaryOp::Multiply, position, self.width);
        let (first, untyped) =
            (code.element(self.base, index), code.program.types.pointer_to(TypeId::VOID));
        let address = code.address_of(first, code.context.at);
        code.convert(address, untyped)
    }
}

/// The runtime finds the order, as `runtime/c/sorting.c` says. The items then move there from a copy.
fn sorting_function(mut code: Lowering, items: &Items) -> FunctionId {
    let (integers, elements) = (code.program.types.pointer_to(TypeId::INT), code.ty(items.base));
    let (sort, copy, index) =
        (code.local("sort", integers), code.local("copy", elements), code.local("i", TypeId::INT));
    let [zero, one, spare] = [0, 1, 8].map(|number| code.number(number));
    let twice = code.arithmetic(BinaryOp::Add, items.count, items.count);
    let places = code.arithmetic(BinaryOp::Add, twice, spare);
    let length = code.arithmetic(BinaryOp::Multiply, items.count, items.width);
    for (pointer, count) in [(sort, places), (copy, length)] {
        let fresh = code.node(ExprKind::New { count }, code.ty(pointer));
        let making = code.store(pointer, fresh);
        code.add(making);
    }

    let pair = [zero, one].map(|place| {
        let position = code.element(sort, place);
        items.at(&mut code, position)
    });
    let order = function_values::call(&mut code, &[items.compare, pair[0], pair[1]]);
    let (condition, body) = (
        code.routine(Routine::SortHasQuestion, &[sort]),
        code.run(Routine::AnswerSort, &[sort, order]),
    );
    let ordering = [
        code.run(Routine::StartSort, &[sort, items.count]),
        code.stmt(StmtKind::While { condition, body }),
    ];
    code.tree.top.extend(ordering);

    let source = code.routine(Routine::SortedIndex, &[sort, index, items.width]);
    for (to, from, at) in [(copy, items.base, index), (items.base, copy, source)] {
        let (target, value) = (code.element(to, index), code.element(from, at));
        let body = code.store(target, value);
        let moving = code.count(index, [zero, length], 1, body);
        code.add(moving);
    }
    code.finish("qsort", 4)
}

/// It looks at the same items as glibc's, so it finds the same one of several that are equal.
fn searching_function(mut code: Lowering, key: ExprId, items: &Items) -> FunctionId {
    let [low, middle, order] = ["low", "middle", "order"].map(|name| code.local(name, TypeId::INT));
    let ([zero, one], high) = ([0, 1].map(|number| code.number(number)), items.count);
    let sum = code.arithmetic(BinaryOp::Add, low, high);
    let half = code.arithmetic(BinaryOp::ShiftRightUnsigned, sum, one);
    let item = items.at(&mut code, middle);
    let comparison = function_values::call(&mut code, &[items.compare, key, item]);
    let [is_equal, is_less] =
        [Relation::Equal, Relation::Less].map(|it| code.relation(it, order, zero));
    let (found, above) =
        (code.stmt(StmtKind::Return(Some(item))), code.arithmetic(BinaryOp::Add, middle, one));
    let (go_down, go_up) = (code.store(high, middle), code.store(low, above));
    let round = [
        code.store(middle, half),
        code.store(order, comparison),
        code.branch(is_equal, found, None),
        code.branch(is_less, go_down, Some(go_up)),
    ];
    let (condition, body) = (code.relation(Relation::Less, low, high), code.block(&round));
    let (ty, start) = (code.ty(key), code.store(low, zero));
    let nothing = code.zero(ty);
    code.tree.top = vec![
        start,
        code.stmt(StmtKind::While { condition, body }),
        code.stmt(StmtKind::Return(Some(nothing))),
    ];
    code.finish_returning("bsearch", 5, ty)
}
