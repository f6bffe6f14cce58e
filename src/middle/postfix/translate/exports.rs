//! What Java code sees of a function that takes arrays.
//!
//! An array parameter is an array and an index, so `int sum(int a[], int n)` is the method
//! `sum(int[], int, int)`. Java callers nearly always mean the whole array, so such a function
//! also gets the overload `sum(int[], int)`.
//!
//! Where the program itself only ever passes whole arrays, its function is that overload already,
//! and the method with the indexes is its general copy.

use super::helpers::int;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, TypedName};
use crate::ir::{FunctionId, Variable};
use crate::middle::storage::{Form, Holding, Storage};

/// The overload without indexes, if a public function has any.
pub fn whole_array_overload(storage: &Storage, id: FunctionId) -> Option<PostfixFunction> {
    let source = &storage.program.functions[id];
    let has_index =
        storage.parameters(id, false).any(|it| matches!(it, Holding::Plain(Form::Pair(_))));
    if !has_index || source.parent.is_some() || storage.program.main == Some(id) {
        return None;
    }
    let mut code =
        PostfixFunction::new(&source.name, Linkage::Public, storage.result(source.result));
    for (parameter, holding) in source.parameter_symbols().zip(storage.parameters(id, false)) {
        let mut types = holding.types();
        let local = code.locals.push(TypedName::new(parameter.name.clone(), types.next()?));
        code.emit([Op::Load(Variable::Local(local))].into_iter().chain(types.map(|_| int(0))));
    }
    code.parameters = code.locals.len();
    code.emit([Op::Call(id), Op::Return]);
    Some(code)
}
