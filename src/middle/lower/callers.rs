//! Keeps the runtime sound when Java code calls the program's functions.
//!
//! `sprintf` and `sscanf` are `printf` and `scanf` with the stream redirected, in the runtime's
//! globals. So in a program that redirects, each function that prints or reads
//!
//! - is `synchronized`, since Java may call it from several threads; and
//! - starts by putting the streams back, since an exception may have cut an earlier call short.
//!
//! None of the program's own code runs while a stream is redirected, so that is always safe.
//!
//! `strtol`, `val` and `format` redirect nothing, but they too work in globals. So does a `goto`
//! out of a Pascal procedure. They need the lock alone.

use cranelift_entity::EntitySet;

use super::edit;
use crate::base::source::Span;
use crate::ir::tree::ExprKind;
use crate::ir::{FarJumps, Function, FunctionId, GlobalId, Program, Variable};

/// A routine that redirects, and the routine and the argument that undo it.
const REDIRECTIONS: [(&str, &str, Option<i32>); 5] = [
    ("start_capture", "select_stream", Some(1)),
    ("select_stream", "select_stream", Some(1)),
    ("start_scanning_string", "stop_scanning_string", None),
    ("select_output", "select_output", Some(1)),
    ("select_input", "select_input", Some(0)),
];

/// The routines with which `strtol`, `val`, `format` and their kin start their work.
const CONVERSIONS: [&str; 3] = ["convert_numeral", "numeral_start", "pattern_start"];

/// Gives the functions that must be `synchronized`, in order. Every body must be a lowered tree.
pub fn lower(program: &mut Program) -> Vec<FunctionId> {
    let mut locked = guard_routines(program);
    if let Some(FarJumps { destination, .. }) = program.far_jumps {
        let takes_part = |&id: &FunctionId| {
            Some(id) != program.main && uses_global(&program.functions[id], |it| it == destination)
        };
        locked.extend(program.functions.keys().filter(takes_part));
        locked.sort_unstable();
        locked.dedup();
    }
    locked
}

/// Adds the code that puts the streams back, and gives the functions that share the runtime's globals.
fn guard_routines(program: &mut Program) -> Vec<FunctionId> {
    let used = REDIRECTIONS.iter().filter(|(name, ..)| program.routines.contains_key(*name));
    let mut cures: Vec<_> = used.map(|&(_, cure, argument)| (cure, argument)).collect();
    cures.dedup();
    let converts = |name: &str, _: &Function| CONVERSIONS.contains(&name);
    if cures.is_empty() && callers(program, converts).is_empty() {
        return Vec::new();
    }
    let guarded = callers(program, |_, routine| uses_global(routine, |_| true));
    for &function in &guarded {
        edit(program, function, |code| {
            code.context.at = Span::NONE;
            for &(cure, argument) in &cures {
                let arguments = Vec::from_iter(argument.map(|it| code.number(it)));
                let restoring = code.run(cure, &arguments);
                code.context.at_entry.push(restoring);
            }
        });
    }
    guarded
}

/// The user's functions, besides `main`, that call a wanted routine, or call a routine that does.
/// Ending the program does not count.
fn callers(program: &Program, is_wanted: impl Fn(&str, &Function) -> bool) -> Vec<FunctionId> {
    let routines = || program.routines.iter().filter(|(name, _)| *name != "fail");
    let wanted = routines().filter(|&(name, &id)| is_wanted(name, &program.functions[id]));
    let mut found: EntitySet<FunctionId> = EntitySet::new();
    found.extend(wanted.map(|(_, &id)| id));
    if found.is_empty() {
        return Vec::new();
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (_, &routine) in routines() {
            has_grown |= uses(program, routine, &found) && found.insert(routine);
        }
    }
    let is_caller = |&id: &FunctionId| {
        program.functions[id].is_users() && Some(id) != program.main && uses(program, id, &found)
    };
    program.functions.keys().filter(is_caller).collect()
}

fn uses_global(function: &Function, is_wanted: impl Fn(GlobalId) -> bool) -> bool {
    let mut exprs = function.trees().flat_map(|tree| tree.exprs.values());
    exprs.any(|expr| matches!(expr.kind, ExprKind::Variable(Variable::Global(it)) if is_wanted(it)))
}

fn uses(program: &Program, caller: FunctionId, routines: &EntitySet<FunctionId>) -> bool {
    let mut exprs =
        program.functions[caller].tree().into_iter().flat_map(|tree| tree.exprs.values());
    exprs.any(
        |expr| matches!(expr.kind, ExprKind::Call { function, .. } if routines.contains(function)),
    )
}
