//! Which accesses to memory may touch the same storage, and what each function may touch.
//!
//! *Memory* is all that can change without being named: globals, arrays, records, and variables
//! whose address is taken. It is divided into *regions*, and two accesses that have no region in
//! common are independent:
//!
//! - Each variable is a region, an array with all its elements. So `a[i]` is never `b[j]`.
//! - Each field is a region, over all the records of its type. So `p->x` is never `q->y`.
//! - A pointer reaches the heap, and those variables and fields whose address is taken somewhere in
//!   the program, but only where they hold its kind of value. So `*p` for an `int` is no `double`.

mod accesses;
mod regions;

use cranelift_entity::{EntityRef, PrimaryMap};
pub use regions::Regions;
use regions::{ADDRESSED_LOCALS, CAPTURED, FIELDS, GLOBALS, HEAP, OWN_LOCALS, Touched};

use super::Shared;
use super::analyses::{Analyses, Cache};
use crate::base::map_in_parallel;
use crate::flow::Groups;
use crate::ir::quad::{Instr, MemoryPlace};
use crate::ir::tree::ExprKind;
use crate::ir::{
    AddressesTaken, Body, Effects, Function, FunctionId, Program, Role, Routine, TypeId, Types,
    Variable,
};

/// What is known of the whole program.
#[derive(Default)]
pub struct Aliases {
    /// For each kind of value, the variables and fields that a pointer may reach.
    addressed: [Regions; HEAP.width],
    /// What a call of each function touches.
    calls: PrimaryMap<FunctionId, Touched>,
    /// Whether the types are only guesses, so that a pointer may reach any kind of value.
    is_untyped: bool,
    /// The routines by which the course IR reads and writes its memory.
    pub load_word: Option<FunctionId>,
    pub store_word: Option<FunctionId>,
}

/// What one function does, short of what it calls.
#[derive(Default)]
struct Summary {
    touched: Touched,
    callees: Vec<FunctionId>,
    /// Each region whose address it takes, with the kinds of value in it.
    addressed: Vec<(Regions, Regions)>,
}

impl Aliases {
    pub fn of(program: &Program) -> Aliases {
        let summarise = |function: &Function| match function.body {
            Body::Quads(_) => summary_of_quads(function, program),
            // Only a view has such a function, and it may do anything.
            Body::Missing => Summary { touched: Touched::both(Regions::ALL), ..Summary::default() },
            _ => summary_of_routine(function, program),
        };
        let summaries = map_in_parallel(program.functions.values().collect(), summarise);
        let routine = |routine| program.runtime.function(routine);
        let (load_word, store_word) = (routine(Routine::LoadWord), routine(Routine::StoreWord));
        let is_untyped = program.untyped.is_some_and(|text| !text.declares_all);
        let mut aliases = Aliases { is_untyped, load_word, store_word, ..Aliases::default() };
        for &(region, kinds) in summaries.iter().flat_map(|summary| &summary.addressed) {
            for kind in (0..HEAP.width).filter(|&kind| kinds.overlap(HEAP.region(kind))) {
                aliases.addressed[kind] |= region;
            }
        }
        let touched = with_callees(&summaries);
        for ((id, function), touched) in program.functions.iter().zip(touched) {
            let mut touched =
                touched.and(Touched::both(reach_of_routine(function, &program.types)));
            if Some(id) == load_word {
                touched.writes = Regions::NONE;
            }
            aliases.calls.push(touched.map(|regions| aliases.widen(regions)));
        }
        aliases
    }

    /// Adds to the heap whatever else a pointer may point to.
    #[inline]
    fn widen(&self, regions: Regions) -> Regions {
        if !regions.overlap(HEAP.all()) {
            return regions;
        }
        let regions = if self.is_untyped { regions | HEAP.all() } else { regions };
        let kinds = (0..HEAP.width).filter(|&kind| regions.overlap(HEAP.region(kind)));
        kinds.fold(regions, |all, kind| all | self.addressed[kind] | ADDRESSED_LOCALS.all())
    }
}

/// A function also touches what its callees touch.
fn with_callees(summaries: &[Summary]) -> Vec<Touched> {
    let calls = summaries.iter().enumerate().flat_map(|(caller, summary)| {
        summary.callees.iter().map(move |callee| (callee.index(), caller))
    });
    let callers = Groups::of(summaries.len(), &calls.collect::<Vec<_>>());
    let mut touched: Vec<_> = summaries.iter().map(|summary| summary.touched).collect();
    let mut pending: Vec<_> = (0..summaries.len()).collect();
    while let Some(callee) = pending.pop() {
        for &caller in &callers[callee] {
            let more = touched[caller].and(touched[callee]);
            if std::mem::replace(&mut touched[caller], more) != more {
                pending.push(caller);
            }
        }
    }
    touched
}

fn callee(instr: &Instr) -> Option<FunctionId> {
    match *instr {
        Instr::Call { function, .. } | Instr::Command { word: function, .. } => Some(function),
        _ => None,
    }
}

fn summary_of_quads(function: &Function, program: &Program) -> Summary {
    let (nothing, cache, types) = (Aliases::default(), Cache::default(), &program.types);
    let code = Analyses::new(function, Shared::of(program), &nothing, &cache);
    let mut summary = Summary::default();
    for quad in function.quads() {
        summary.touched = summary.touched.and(code.touched_directly(&quad.instr));
        let (region, ty) = match quad.instr {
            ref call if let Some(function) = callee(call) => {
                summary.touched = summary
                    .touched
                    .and(Touched::both(reach_of_routine(&program.functions[function], types)));
                summary.callees.push(function);
                continue;
            }
            Instr::AddressOfVariable { of, .. } => (code.region(of), code.type_of_variable(of)),
            Instr::Address { of: MemoryPlace::Field { field, .. }, .. } => {
                (Regions::field(field), types.field(field).ty)
            }
            Instr::Address { of, .. } if let Some(array) = code.aggregate_of(of) => {
                (code.region(array), code.type_of_variable(array))
            }
            _ => continue,
        };
        summary.addressed.push((region, Regions::heap(ty, types)));
    }
    // Its own locals are nothing to its callers.
    summary.touched =
        summary.touched.map(|it| it.without(OWN_LOCALS.all() | ADDRESSED_LOCALS.all()));
    summary
}

/// A routine is not examined closely: it may read and write each variable that it names, and all
/// that such a variable may point to.
fn summary_of_routine(function: &Function, program: &Program) -> Summary {
    let (mut regions, mut callees) = (Regions::RUNTIME, Vec::new());
    if function.effects().contains(Effects::USES_WORDS) {
        regions |= Regions::WORDS;
    }
    for expr in function.trees().flat_map(|tree| tree.exprs.values()) {
        match expr.kind {
            ExprKind::Call { function, .. } => callees.push(function),
            ExprKind::Variable(Variable::Local(_)) => {}
            ExprKind::Variable(variable) => {
                regions |= nonlocal_region(variable, Shared::of(program));
                regions |= reach(program.types.flatten(expr.ty).0, &program.types);
            }
            _ => {}
        }
    }
    // It may hand such an address to the user's code.
    let (types, taken) = (&program.types, AddressesTaken::in_function(function, program));
    let fields = taken.fields.into_iter().map(|it| (Regions::field(it), types.field(it).ty));
    let variables = taken.variables.into_iter().filter(|it| !matches!(it, Variable::Local(_)));
    let variables = variables
        .map(|it| (nonlocal_region(it, Shared::of(program)), program.symbol(function, it).ty));
    let addressed = fields.chain(variables).map(|(region, ty)| (region, Regions::heap(ty, types)));
    Summary { touched: Touched::both(regions), callees, addressed: addressed.collect() }
}

/// What a routine can get at through its arguments. That concerns only the user's calls of it: one
/// routine that calls another passes on what it was given, or else the runtime's own storage.
fn reach_of_routine(function: &Function, types: &Types) -> Regions {
    if matches!(function.body, Body::Quads(_)) {
        return Regions::NONE;
    }
    let given = function.parameter_symbols().map(|it| it.ty).chain([function.result]);
    given.fold(Regions::NONE, |all, ty| all | reach(ty, types))
}

fn reach(ty: TypeId, types: &Types) -> Regions {
    let is_plain = types.scalar(ty).is_some() || matches!(ty, TypeId::VOID | TypeId::OBJECT);
    if is_plain { Regions::NONE } else { HEAP.all() | FIELDS.all() }
}

fn nonlocal_region(variable: Variable, shared: Shared) -> Regions {
    match variable {
        Variable::Global(it) if shared.globals[it].symbol.role == Role::Support => Regions::RUNTIME,
        Variable::Global(global) => GLOBALS.region(global.index()),
        Variable::Captured(captured) => CAPTURED.region(captured.index()),
        Variable::Local(_) => unreachable!("it is a local"),
    }
}
