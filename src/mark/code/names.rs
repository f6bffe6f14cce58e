//! Names that the key and an answer have in common, though their ids differ.

use super::proof::terms::{Callee, CalleeKind};
use crate::front::given::Given;
use crate::ir::tree::ExprKind;
use crate::ir::{
    Body, Constant, Effects, Function, FunctionId, GlobalId, Notation, Origin, Program, Role,
};

/// A string literal goes by its contents.
pub fn global_name(program: &Program, id: GlobalId) -> String {
    let global = &program.globals[id];
    match global.symbol.role {
        Role::Named => global.symbol.name.clone(),
        _ => format!("{} {:?}", global.symbol.name, global.data),
    }
}

/// The source's spelling of a function's name. That of a fragment is empty.
pub fn function_name<'a>(function: &'a Function, given: &'a Given) -> &'a str {
    let name = if function.origin == Origin::Fragment { "" } else { &function.name };
    given.function(name).map(|it| &*it.name).or(given.placeholder(name)).unwrap_or(name)
}

pub fn callee(program: &Program, id: FunctionId, given: &Given) -> Callee {
    let function = &program.functions[id];
    if function.is_users() {
        let name = function_name(function, given).to_owned();
        let is_outside =
            matches!(function.body, Body::Missing) && given.placeholder(&name).is_none();
        return Callee {
            name,
            kind: if is_outside { CalleeKind::Outside } else { CalleeKind::Inside },
        };
    }
    let (mut name, mut effects) = (String::new(), Effects::empty());
    describe(program, function, &mut name, &mut effects);
    let takes_numbers =
        function.parameter_symbols().all(|it| program.types.scalar(it.ty).is_some());
    let kind = match function.origin {
        Origin::BuiltIn(Notation::Length) => CalleeKind::Pure,
        _ if effects.contains(Effects::READS_INPUT) => CalleeKind::ReadsInput,
        _ if takes_numbers && effects.is_empty() => CalleeKind::Pure,
        _ => CalleeKind::Outside,
    };
    Callee { name, kind }
}

/// A built-in is a function that was written for one call, so it is known by what it does: `write x`
/// and `print x` are the same.
fn describe(program: &Program, function: &Function, text: &mut String, effects: &mut Effects) {
    if let Origin::Routine(routine) = function.origin {
        *effects |= routine.effects();
        return *text += routine.name();
    }
    for expr in function.trees().flat_map(|tree| tree.exprs.values()) {
        let step = match expr.kind {
            ExprKind::Call { function: callee, .. }
                if !std::ptr::eq(&program.functions[callee], function) =>
            {
                describe(program, &program.functions[callee], text, effects);
                String::new()
            }
            ExprKind::Constant(Constant::Text(it)) => format!("{:?}", program.texts[it]),
            kind => format!("{kind:?}"),
        };
        *text += &format!("{step}: {:?}, ", program.types.scalar(expr.ty));
    }
}
