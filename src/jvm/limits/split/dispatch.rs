//! Writes the code that calls the piece to which an entry belongs.

use super::pieces::heading;
use crate::flow::Position;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, ValueType};
use crate::ir::{FunctionId, LocalId, Relation};
use crate::jvm::generate::{int, jump_if, load, search, store};
use crate::jvm::limits::shared::SharedLocals;

/// The lowest entry of a piece or of a group of pieces, and its function.
type Dispatched = (i32, FunctionId);

/// What remains of the whole function. It makes the shared arrays, and calls pieces until it ends.
pub fn top(
    whole: &PostfixFunction,
    result: Option<LocalId>,
    shared: &SharedLocals,
    callees: &[Dispatched],
) -> PostfixFunction {
    let mut top = PostfixFunction::new(&whole.name, whole.linkage, whole.result);
    (top.span, top.home) = (whole.span, whole.home);
    (top.is_synchronized, top.on_throw) = (whole.is_synchronized, whole.on_throw);
    top.parameters = whole.parameters;
    top.locals = whole.locals.values().take(whole.parameters).cloned().collect();
    let entry = top.unnamed_local(ValueType::INT);
    let mut arrays = Vec::new();
    for &(element, length) in &shared.arrays {
        let array = top.unnamed_local(element.array());
        top.emit([int(length), Op::NewArray(element), store(array)]);
        arrays.push(array);
    }
    for parameter in whole.locals.keys().take(whole.parameters) {
        top.emit(shared.cell(parameter).into_iter().flat_map(|it| it.write(&arrays, parameter)));
    }
    let again = top.here();
    let done = top.emit([load(entry), int(0), jump_if(Relation::Less, Position::HOLE)]);
    call(&mut top, entry, &arrays, callees, &[store(entry), Op::Goto(again)]);
    top.land(done);
    let result = result.and_then(|result| shared.cell(result));
    top.emit(result.into_iter().flat_map(|cell| cell.read(&arrays)).chain([Op::Return]));
    top
}

/// Stands for several pieces, when there are too many for one method to call.
pub fn group(
    whole: &PostfixFunction,
    linkage: Linkage,
    shared: &SharedLocals,
    callees: &[Dispatched],
) -> PostfixFunction {
    let (mut group, entry, arrays) = heading(whole, linkage, shared);
    call(&mut group, entry, &arrays, callees, &[Op::Return]);
    group
}

/// Calls the one of `callees` that has the entry, and goes on with `then`.
fn call(
    function: &mut PostfixFunction,
    entry: LocalId,
    arrays: &[LocalId],
    callees: &[Dispatched],
    then: &[Op],
) {
    search(function, entry, callees, 1, &|function, only| {
        function.emit(arrays.iter().copied().map(load).chain([Op::Call(only[0].1)]));
        function.emit(then.iter().copied());
    });
}
