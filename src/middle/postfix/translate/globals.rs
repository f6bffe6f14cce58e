//! The globals of the module: the program's own, and after them those that its storage needs.

use super::helpers;
use super::members::Members;
use crate::base::source::Span;
use crate::ir::postfix::{
    Linkage, Module, Op, PostfixFunction, PostfixGlobal, PostfixInstr, TypedName,
};
use crate::ir::{Constant, Global, Role, Variable, fold};
use crate::middle::storage::Storage;
use crate::middle::storage::split::{self, Split};

/// Declares the globals, and writes the initializer that gives them storage and starting values.
pub fn add_globals(storage: &Storage, members: &Members, module: &mut Module) {
    let mut code = Vec::new();
    for (id, global) in &storage.program.globals {
        let symbol = &global.symbol;
        let is_final = storage.global_is_cell(id) || storage.types.is_aggregate(symbol.ty);
        let declaration = TypedName::new(symbol.name.clone(), storage.global_type(id));
        let is_support = symbol.role != Role::Named;
        module.globals.push(PostfixGlobal { declaration, is_final, is_support });

        let mut emit = |op| code.push(PostfixInstr { op, span: symbol.span });
        if is_final {
            helpers::allocate(storage, symbol.ty).for_each(&mut emit);
            if !global.data.is_empty() {
                emit(Op::Fill(module.data.push(data_of(storage, global))));
            }
        } else if let Some(&(_, value)) = global.data.first() {
            emit(Op::Push(value));
        } else {
            continue;
        }
        emit(Op::Store(Variable::Global(id)));
    }
    for pointer in &storage.plan.splits.all {
        if let &Split::Global { array, .. } = pointer {
            let declaration = split::index_named(&storage.program.globals[array].symbol.name);
            let is_support = module.globals[array].is_support;
            module.globals.push(PostfixGlobal { declaration, is_final: false, is_support });
        }
    }
    let unwritten = |op| PostfixInstr { op, span: Span::NONE };
    if let Some(java) = &members.spares {
        for _ in &storage.plan.spares {
            let declaration = TypedName::new("$spares".to_owned(), java.per_thread);
            let spares = module.globals.push(PostfixGlobal {
                declaration,
                is_final: true,
                is_support: true,
            });
            let new = [Op::Invoke(java.new_per_thread), Op::Cast(java.per_thread)];
            code.extend(new.map(unwritten));
            code.push(unwritten(Op::Store(Variable::Global(spares))));
        }
    }
    code.extend(storage.program.initializer.map(Op::Call).map(unwritten));
    if code.is_empty() {
        return;
    }
    code.push(unwritten(Op::Return));
    let on_throw = storage.program.entry.and_then(|it| storage.program.functions[it].on_throw);
    let initializer = PostfixFunction {
        code,
        on_throw,
        ..PostfixFunction::new("initialize", Linkage::Support, None)
    };
    module.initializer = Some(module.functions.push(initializer));
}

fn data_of(storage: &Storage, global: &Global) -> Vec<(u32, Constant)> {
    let is_widened = storage.is_widened(storage.types.flatten(global.symbol.ty).0);
    let stored = |value| fold::integer(value).filter(|_| is_widened).map_or(value, Constant::Long);
    global.data.iter().map(|&(index, value)| (index, stored(value))).collect()
}
