//! What Java code sees of a function that takes arrays.
//!
//! An array parameter is an array and an index, so `int sum(int a[], int n)` is the method
//! `sum(int[], int, int)`. Java callers nearly always mean the whole array, so such a function
//! also gets the overload `sum(int[], int)`.
//!
//! Where the program itself only ever passes whole arrays, its function takes no indexes, and is
//! that overload. The general method is then a copy, which the program never runs.

use super::storage::Holding;
use crate::ir::{Function, Program};
use cranelift_entity::PrimaryMap;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use super::helpers::int;
use super::storage::{Form, Storage};
use crate::base::source::Span;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, PostfixInstr, TypedName};
use crate::ir::{FunctionId, Variable};

/// Copies each function that has lost an index. A copy may pass on any index, so it calls copies.
pub fn add_general_copies(program: &mut Program) {
    let takes_pointers =
        |it: &Function| it.parameter_symbols().any(|it| program.types.target(it.ty).is_some());
    if program.main.is_none()
        || !program.functions.values().any(|it| it.is_users() && takes_pointers(it))
    {
        return;
    }
    let storage = Storage::decide(program);
    let has_lost: SecondaryMap<FunctionId, bool> = program
        .functions
        .iter()
        .map(|(id, it)| (id, it.tree().is_some() && lacks_index(&storage, id)))
        .collect();
    let is_public = |&id: &FunctionId| {
        let function = &program.functions[id];
        has_lost[id] && function.is_users() && function.parent.is_none() && program.main != Some(id)
    };
    let mut originals: Vec<_> = program.functions.keys().filter(is_public).collect();
    let first = program.functions.len();
    let mut copies: FxHashMap<_, _> = originals.iter().copied().zip(first..).collect();
    while let Some(&original) = originals.get(program.functions.len() - first) {
        let mut copy =
            Function { generalises: Some(original), ..program.functions[original].clone() };
        let mut copy_of = |callee| {
            FunctionId::new(*copies.entry(callee).or_insert_with(|| {
                originals.push(callee);
                first + originals.len() - 1
            }))
        };
        if let Some(tree) = copy.tree_mut() {
            tree.redirect_calls(|callee| if has_lost[callee] { copy_of(callee) } else { callee });
        }
        program.functions.push(copy);
    }
}

fn lacks_index(storage: &Storage, id: FunctionId) -> bool {
    holdings(storage, id).any(|holding| matches!(holding, Holding::Start(_)))
}

fn holdings<'a>(storage: &'a Storage, id: FunctionId) -> impl Iterator<Item = Holding> + 'a {
    let function = &storage.program.functions[id];
    function.locals.keys().take(function.parameters).map(move |local| storage.holding(id, local))
}

/// The overload without indexes, if the function has a pointer parameter.
pub fn whole_array_overload(
    storage: &Storage,
    id: FunctionId,
    function: &PostfixFunction,
) -> Option<PostfixFunction> {
    let source = &storage.program.functions[id];
    let has_index =
        |id| holdings(storage, id).any(|it| matches!(it, Holding::Plain(Form::Pair(_))));
    let is_wanted = !lacks_index(storage, id) && has_index(source.generalises.unwrap_or(id));
    if !is_wanted || source.parent.is_some() || storage.program.main == Some(id) {
        return None;
    }
    let mut locals = PrimaryMap::new();
    let mut code = Vec::new();
    for parameter in source.parameter_symbols() {
        let form = storage.form(parameter.ty);
        let (Form::Single(ty) | Form::Pair(ty)) = form else { continue };
        code.push(Op::Load(Variable::Local(
            locals.push(TypedName::new(parameter.name.clone(), ty)),
        )));
        code.extend(matches!(form, Form::Pair(_)).then_some(int(0)));
    }
    code.extend([Op::Call(id), Op::Return]);
    (function.linkage == Linkage::Public && locals.len() < function.parameters).then(|| {
        PostfixFunction {
            parameters: locals.len(),
            locals,
            code: code.into_iter().map(|op| PostfixInstr { op, span: Span::NONE }).collect(),
            ..PostfixFunction::new(&function.name, Linkage::Public, function.result)
        }
    })
}
