//! The stages, in order. The library, the command line and the views all go through here.
//!
//! ```text
//! checked program ─ lowering ─ storage ─┬─ (quadruples ─ -O ─ scheduling) ─ postfix ─ -O ─ method ─┬─ link
//!                                       └──────────────── one job for each function ───────────────┘
//! ```

use cranelift_entity::SecondaryMap;

use crate::base::map_in_parallel;
use crate::base::source::Source;
use crate::flow::Position;
use crate::ir::postfix::Module;
use crate::ir::{Body, Constant, Function, FunctionId, Origin, Program};
use crate::jvm::{Assembler, ClassFile};
use crate::middle::lower::{self, startup};
use crate::middle::postfix::stack::StackEffects;
use crate::middle::postfix::{self, Translated, Translation};
use crate::middle::storage::{self, Survey};
use crate::middle::tac::{RoundTrip, Scheduling};
use crate::options::{Options, Route};

/// A complete program, for which all that depends on more than one function has been decided.
/// Every route and every view starts from this.
#[derive(Clone, Default)]
pub struct Lowered {
    pub program: Program,
    pub storage: storage::Plan,
    /// Those that the user's code loads, as often as it does.
    pub constants: Vec<Constant>,
}

/// All the stages after the front end.
pub fn classes(checked: Program, source: &Source, options: &Options) -> Vec<ClassFile> {
    let mut lowered = lower(checked, source);
    let (constants, assembler_options) =
        (std::mem::take(&mut lowered.constants), options.assembler());
    let (back_end, module, functions) = BackEnd::start(lowered, source, options);
    let assembler = Assembler::new(module, &assembler_options, constants);
    // A function's tree and its postfix code are dropped when its job ends.
    let drafts = map_in_parallel(functions, |(id, function)| {
        let code = back_end.postfix(id, function, &assembler.module, &assembler.effects);
        code.into_iter().map(|it| assembler.draft(it.id, it.function)).collect::<Vec<_>>()
    });
    assembler.link(drafts.into_iter().flatten())
}

pub fn lower(mut program: Program, source: &Source) -> Lowered {
    let mut helpers = lower::lower(&mut program);
    storage::untyped::define(&mut program, &mut helpers);
    let findings = map_in_parallel(program.functions.iter().collect(), |(id, function)| {
        // The code around the program has still to complete the others.
        let is_complete = function.origin == Origin::User;
        let survey = is_complete.then(|| Survey::of(id, function, &program));
        let constants = if function.is_users() { function.large_constants() } else { Vec::new() };
        (startup::Risks::of(function, &program, &source.lines), survey, constants)
    });
    let (risks, surveys, constants): (Vec<_>, Vec<_>, Vec<_>) = findings.into_iter().collect();
    startup::add(&mut program, &mut helpers, &risks, source);
    let storage = storage::Plan::decide(&mut program, surveys);
    Lowered { program, storage, constants: constants.concat() }
}

/// The postfix code that [`classes`] would assemble.
pub fn module(lowered: Lowered, source: &Source, options: &Options) -> Module {
    let (back_end, module, functions) = BackEnd::start(lowered, source, options);
    back_end.complete(module, functions).0
}

/// For each function, what has become of the jumps that the backpatching scheme emitted.
pub type FollowedJumps = SecondaryMap<FunctionId, Vec<Option<Position>>>;

/// The same, and where its jumps are. They can be followed only on the postfix route without `-O`.
pub fn module_with_jumps(
    lowered: Lowered,
    source: &Source,
    options: &Options,
) -> (Module, FollowedJumps) {
    let (mut back_end, module, functions) = BackEnd::start(lowered, source, options);
    back_end.translation.follows_jumps = true;
    back_end.complete(module, functions)
}

/// The stages from a lowered function to its postfix code.
struct BackEnd {
    /// Its functions have given up their bodies.
    program: Program,
    storage: storage::Plan,
    round_trip: Option<RoundTrip>,
    translation: Translation,
    optimises_stack: bool,
}

type Functions = Vec<(FunctionId, Function)>;

impl BackEnd {
    /// Also gives the user's functions, and the module, which has the code of all the others.
    fn start(lowered: Lowered, source: &Source, options: &Options) -> (BackEnd, Module, Functions) {
        let Lowered { mut program, storage, .. } = lowered;
        let scheduling = match options.route_of(&program) {
            Route::Postfix => None,
            Route::Tac => Some(Scheduling::Stack),
            Route::TacNaive => Some(Scheduling::Naive),
        };
        let round_trip = scheduling.map(|scheduling| match options.optimise {
            true => RoundTrip::optimising(&mut program, scheduling, options.passes),
            false => RoundTrip::new(&mut program, scheduling),
        });
        let (translation, module) = Translation::start(&storage.of(&program), source);
        let in_class =
            program.functions.iter_mut().filter(|(_, it)| !matches!(it.body, Body::Java(_)));
        let (users, others) =
            in_class.map(|(id, it)| (id, it.take())).partition(|(_, it)| it.is_users());

        let mut back_end =
            BackEnd { program, storage, round_trip, translation, optimises_stack: false };
        let (mut module, _) = back_end.complete(module, others);
        if options.optimises_stack() {
            postfix::optimise::optimise(&mut module);
            back_end.optimises_stack = true;
        }
        (back_end, module, users)
    }

    /// The postfix code of one function. Of the others, `module` need only have the headings.
    fn postfix(
        &self,
        id: FunctionId,
        mut function: Function,
        module: &Module,
        effects: &StackEffects,
    ) -> Vec<Translated> {
        if let Some(round_trip) = &self.round_trip {
            round_trip.take(id, &mut function, &self.program);
        }
        self.storage.frames.add_to(id, &mut function, &self.program);
        let mut code = self.translation.translate(&self.storage.of(&self.program), id, &function);
        for Translated { function, .. } in code.iter_mut().filter(|_| self.optimises_stack) {
            postfix::optimise::optimise_function(function, module, effects);
        }
        code
    }

    /// Gives some functions their code in the module.
    fn complete(&self, mut module: Module, functions: Functions) -> (Module, FollowedJumps) {
        let (effects, mut followed) = (StackEffects::of(&mut module), FollowedJumps::new());
        let code = map_in_parallel(functions, |(id, it)| self.postfix(id, it, &module, &effects));
        for Translated { id, function, jumps } in code.into_iter().flatten() {
            (module.functions[id], followed[id]) = (function, jumps);
        }
        (module, followed)
    }
}
