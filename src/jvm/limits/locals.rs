//! Too many parameters, and locals that would only waste slots.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use super::shared::SharedLocals;
use crate::flow::Position;
use crate::ir::postfix::{Module, Op, PostfixFunction, TypedName, ValueKind, ValueType};
use crate::ir::{FunctionId, LocalId};
use crate::jvm::generate::{int, load, store};
use crate::middle::postfix::stack::StackEffects;

const PARAMETER_SLOTS: usize = 255;

/// One for each kind of value.
const MOST_ARRAYS: usize = 5;
/// A descriptor has 65,535 bytes, and a class's name may be as long as a file's, and a little more.
const REFERENCE_PARAMETERS: usize = 200;

/// How many of a function's parameters its method can take, with `spare` references after them.
fn parameters_that_fit(function: &PostfixFunction, spare: usize) -> usize {
    let (mut slots, mut references) = (spare, spare);
    let fitting = function.parameter_types().take_while(|ty| {
        slots += ty.kind().slots();
        references += usize::from(ty.kind() == ValueKind::Reference);
        slots <= PARAMETER_SLOTS && references <= REFERENCE_PARAMETERS
    });
    fitting.count()
}

pub fn is_crowded(function: &PostfixFunction) -> bool {
    parameters_that_fit(function, 0) < function.parameters
}

/// The parameters that do not fit, and their places in the arrays that carry them.
struct Overflow {
    parameters: Vec<(LocalId, ValueKind)>,
    places: SharedLocals,
}

/// A caller puts the arguments that do not fit in fresh arrays, and passes those in their place.
/// Lists the functions that have changed.
pub fn pass_extra_parameters_in_arrays(
    module: &mut Module,
    crowded: &[FunctionId],
) -> Vec<FunctionId> {
    let mut changed = crowded.to_vec();
    if crowded.is_empty() {
        return changed;
    }
    let effects = StackEffects::of(module);
    let receive = |id| (id, receive(&mut module.functions[id], &effects));
    let overflows: FxHashMap<FunctionId, Overflow> = crowded.iter().copied().map(receive).collect();
    for (id, function) in &mut module.functions {
        let mut scratch = FxHashMap::default();
        function.rewrite(|function, _, instr| {
            if let Op::Call(callee) = instr.op
                && let Some(overflow) = overflows.get(&callee)
            {
                let mut local =
                    |ty| *scratch.entry(ty).or_insert_with(|| function.unnamed_local(ty));
                let packing = overflow.pack(&mut local, &effects);
                function.emit_at(instr.span, packing);
            }
            function.code.push(instr);
        });
        changed.extend((!scratch.is_empty()).then_some(id));
    }
    changed
}

impl Overflow {
    /// Takes the last arguments off the stack, and leaves the arrays. `local` gives one of a type.
    fn pack(
        &self,
        local: &mut impl FnMut(ValueType) -> LocalId,
        effects: &StackEffects,
    ) -> Vec<Op> {
        let (mut code, mut arrays) = (Vec::new(), Vec::new());
        for &(element, length) in &self.places.arrays {
            arrays.push(local(element.array()));
            code.extend([int(length), Op::NewArray(element), store(local(element.array()))]);
        }
        for &(parameter, kind) in self.parameters.iter().rev() {
            let value = local(effects.type_of_kind(kind));
            code.push(store(value));
            code.extend(
                self.places.cell(parameter).into_iter().flat_map(|it| it.write(&arrays, value)),
            );
        }
        code.extend(arrays.into_iter().map(load));
        code
    }
}

/// Turns the last parameters into locals, which start with what the arrays hold.
fn receive(function: &mut PostfixFunction, effects: &StackEffects) -> Overflow {
    let extra = parameters_that_fit(function, MOST_ARRAYS)..function.parameters;
    let is_extra: Vec<_> = function.locals.keys().map(|it| extra.contains(&it.index())).collect();
    let places = SharedLocals::new(function, &is_extra, effects);
    let parameters: Vec<_> =
        extra.clone().map(LocalId::new).map(|it| (it, function.locals[it].ty.kind())).collect();

    let carriers =
        places.arrays.iter().map(|(element, _)| TypedName::new(String::new(), element.array()));
    let mut locals = Vec::from(std::mem::take(&mut function.locals));
    locals.splice(extra.start..extra.start, carriers);
    (function.locals, function.parameters) = (locals.into(), extra.start + places.arrays.len());
    let arrays: Vec<_> = (extra.start..function.parameters).map(LocalId::new).collect();
    let moved = |local: LocalId| {
        if local.index() < extra.start { local } else { LocalId::new(local.index() + arrays.len()) }
    };
    for local in function.code.iter_mut().filter_map(|instr| instr.op.local_mut()) {
        *local = moved(*local);
    }

    let mut prologue = Vec::new();
    for &(parameter, _) in &parameters {
        prologue.extend(places.cell(parameter).into_iter().flat_map(|place| place.read(&arrays)));
        prologue.push(store(moved(parameter)));
    }
    function.retarget(|target| Position::from(target.index() + prologue.len()));
    let body = std::mem::take(&mut function.code);
    function.emit(prologue);
    function.code.extend(body);
    Overflow { parameters, places }
}

/// Once slots need `wide` instructions, locals that the code never names get none.
pub fn drop_unused(function: &mut PostfixFunction) {
    if function.locals.len() <= 256 {
        return;
    }
    let mut is_used: Vec<bool> =
        function.locals.keys().map(|it| function.is_parameter(it)).collect();
    for local in function.code.iter_mut().filter_map(|instr| instr.op.local_mut()) {
        is_used[local.index()] = true;
    }
    let mut kept = PrimaryMap::new();
    let renumbered: Vec<LocalId> = (std::mem::take(&mut function.locals).into_iter())
        .map(|(id, local)| if is_used[id.index()] { kept.push(local) } else { id })
        .collect();
    function.locals = kept;
    for local in function.code.iter_mut().filter_map(|instr| instr.op.local_mut()) {
        *local = renumbered[local.index()];
    }
}
