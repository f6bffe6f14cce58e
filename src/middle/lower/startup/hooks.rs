//! Defines the runtime's `extern` functions, each with just what this program needs.

use crate::base::source::Source;
use crate::ir::tree::{ExprId, StmtKind};
use crate::ir::{Effects, Program, Routine, TypeId, Variable};
use crate::middle::lower::{Helpers, Lowering, edit};

/// A definition may bring in further hooks, so this comes when nothing else will be added.
pub fn define(program: &mut Program, helpers: &mut Helpers, source: &Source) {
    while let Some(hook) = program.runtime.undefined_hooks.pop() {
        let function = program.runtime.function(hook).expect("it has been brought in");
        edit(program, helpers, function, |code| {
            let locals = code.locals.keys();
            let parameters = locals.map(|it| code.load(Variable::Local(it))).collect();
            let calls = calls_of(code, hook, parameters, source);
            let statement = |call| match code.function().result {
                TypeId::VOID => code.statement(call),
                _ => code.stmt(StmtKind::Return(Some(call))),
            };
            code.tree.top = calls.into_iter().map(statement).collect();
        });
    }
}

fn calls_of(
    code: &mut Lowering,
    hook: Routine,
    mut arguments: Vec<ExprId>,
    source: &Source,
) -> Vec<ExprId> {
    let effects = code.program.runtime.effects;
    let has_streams = effects.contains(Effects::USES_STREAMS);
    let routine = match hook {
        Routine::Finish if has_streams => Some(Routine::StreamFlushAll),
        Routine::Finish => effects.contains(Effects::PRINTS).then_some(Routine::FlushOutput),
        Routine::WriteOutput if has_streams => Some(Routine::WriteSelected),
        Routine::WriteOutput => Some(Routine::JavaWrite),
        Routine::MoreInput if has_streams => Some(Routine::RefillSelected),
        Routine::MoreInput => Some(Routine::RefillFromConsole),
        Routine::FrameLine => Some(Routine::JavaFrameLine),
        Routine::NameLine if source.files.len() == 1 => Some(Routine::FileAndLine),
        Routine::NameLine => {
            arguments.push(code.text(table_of_files(source)));
            Some(Routine::LineAmongFiles)
        }
        _ => unreachable!("{hook:?} is no hook"),
    };
    let last = code.program.at_exit.filter(|_| hook == Routine::Finish);
    routine.into_iter().chain(last).map(|routine| code.routine(routine, &arguments)).collect()
}

/// The rows are parted by `/`, which no file has in its own name.
fn table_of_files(source: &Source) -> String {
    let rows = source.files.values().skip(1).map(|file| {
        let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        format!("{} {name}/", source.lines.line(file.span.start) - 1)
    });
    rows.collect()
}
