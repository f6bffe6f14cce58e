//! Gives a type to every name that has no declaration, and a width to every array's elements.
//!
//! A name has the widest type that flows into it (`types`). What is still unknown then is an
//! integer, as in a fragment. Offsets tell the widths (`offsets`). Widening must not change what a
//! division means (`divisions`).
//!
//! Two things are only likely to be reals: an element 8 bytes wide, and an input that meets a real.
//! They are taken to be, unless that would change what the program prints; then it is an error.

mod divisions;
mod offsets;
mod rules;
mod strides;
mod sums;
mod types;
mod widths;

use cranelift_entity::{EntitySet, SecondaryMap};
pub use offsets::Offsets;
pub use sums::scaling;
use types::Propagation;
pub use types::common_type;

use crate::base::diagnostic::{Problem, Problems};
use crate::front::tac_text::untyped::{
    ARRAY_LENGTH, Atom, AtomValue, Draft, DraftStep, NameId, StepOp, StepOperator, UNKNOWN, Unit,
};
use crate::ir::notation::Widths;
use crate::ir::{BinaryOp, Program, Scalar, Type, TypeId, Types};

pub fn infer(draft: &mut Draft, program: &mut Program, problems: &mut Problems) -> Offsets {
    let widths = Widths::new(draft.is_fragment(), &draft.widths);
    let mut propagation = Propagation::new(draft, program);
    propagation.settle();
    let mut offsets = Offsets::of(propagation.draft, &propagation.program.types, &widths);
    divisions::check(propagation.draft, &propagation.program.types, &offsets, problems);

    let guesses = likely_reals(propagation.draft, &propagation.program.types, &offsets);
    if !guesses.is_empty() {
        let before: SecondaryMap<_, _> =
            propagation.draft.names.iter().map(|(id, it)| (id, Some(it.ty))).collect();
        let causes = propagation.guess_reals(&guesses);
        check_guesses(draft, &program.types, &before, &causes, problems);
        offsets = Offsets::of(draft, &program.types, &widths);
    }
    offsets.conflicts.drain(..).for_each(|conflict| problems.report(conflict));
    widen_free_variables(draft, &program.types);
    make_arrays(draft, &mut program.types, &offsets);
    offsets.count_in_elements(draft, &mut program.types);
    offsets
}

fn is_real(types: &Types, ty: TypeId) -> bool {
    types.scalar(ty).is_some_and(Scalar::is_real)
}

fn type_of(draft: &Draft, atom: Atom) -> TypeId {
    match atom.value {
        AtomValue::Name(name) => draft.names[name].ty,
        AtomValue::Constant(_, ty) => ty,
        AtomValue::String(_) => TypeId::OBJECT,
    }
}

/// The innermost element of an array, or of what a pointer points to.
pub fn element_of(types: &Types, ty: TypeId) -> Option<TypeId> {
    let whole = types.target(ty).or(types.is_array(ty).then_some(ty))?;
    Some(types.flatten(whole).0)
}

fn likely_reals(draft: &Draft, types: &Types, offsets: &Offsets) -> Vec<NameId> {
    let mut guesses = offsets.wide_integers(draft, types);
    let mut inputs = EntitySet::new();
    inputs.extend(
        draft
            .steps()
            .filter(|(_, step)| step.op == StepOp::Read)
            .filter_map(|(_, step)| step.result),
    );
    let holds_reals = |ty| is_real(types, element_of(types, ty).unwrap_or(ty));
    for (unit, step) in draft.steps().filter(|_| !inputs.is_empty()) {
        let operands = unit.operands(step);
        let (values, target) = match step.op {
            StepOp::Binary(_, None) | StepOp::If { .. } => (operands, None),
            StepOp::Copy => (operands, step.result.map(|result| draft.names[result].ty)),
            StepOp::Store(_) => {
                (&operands[operands.len() - 1..], Some(type_of(draft, operands[0])))
            }
            _ => continue,
        };
        if target.is_some_and(holds_reals)
            || values.iter().any(|&it| is_real(types, type_of(draft, it)))
        {
            let is_open = |&name: &NameId| inputs.contains(name) && !draft.names[name].is_declared;
            guesses.extend(values.iter().filter_map(|value| value.name()).filter(is_open));
        }
    }
    guesses
}

/// A free variable that only ever meets reals is one. That changes no result, and lets the command
/// line give it a fraction.
fn widen_free_variables(draft: &mut Draft, types: &Types) {
    use BinaryOp::{Add, Divide, Multiply, Subtract};
    let (mut with_reals, mut otherwise) = (EntitySet::new(), EntitySet::new());
    otherwise.extend(draft.results.iter().flatten().copied());
    for (unit, step) in draft.steps().filter(|(_, step)| step.op != StepOp::Trace) {
        let operands = unit.operands(step);
        for (index, operand) in operands.iter().enumerate() {
            let met = match step.op {
                StepOp::If { relation: Some(_), .. }
                | StepOp::Binary(StepOperator::Compare(_), None)
                | StepOp::Binary(
                    StepOperator::Arithmetic(Add | Subtract | Multiply | Divide),
                    None,
                ) => Some(type_of(draft, operands[1 - index])),
                StepOp::Copy => step.result.map(|result| draft.names[result].ty),
                StepOp::Store(_) if index + 1 == operands.len() => {
                    element_of(types, type_of(draft, operands[0]))
                }
                _ => None,
            };
            let set = if met == Some(TypeId::DOUBLE) { &mut with_reals } else { &mut otherwise };
            set.extend(operand.name());
        }
    }
    for id in with_reals.iter().filter(|&id| !otherwise.contains(id)) {
        let name = &mut draft.names[id];
        if name.is_free() && !name.is_declared && name.ty == TypeId::INT {
            name.ty = TypeId::DOUBLE;
        }
    }
}

/// The operands of a step that give another result, or none, as reals than as integers.
fn sensitive_operands<'u>(unit: &'u Unit, step: &DraftStep) -> &'u [Atom] {
    use BinaryOp::{Add, Multiply, Subtract};
    let operands = unit.operands(step);
    match step.op {
        StepOp::Binary(StepOperator::Arithmetic(Add | Subtract | Multiply), None) => &[],
        StepOp::Binary(StepOperator::Arithmetic(_) | StepOperator::Power, _)
        | StepOp::Switch(_)
        | StepOp::Print
        | StepOp::Printf => operands,
        _ if step.op.is_indexed() => &operands[1..2],
        _ => &[],
    }
}

fn check_guesses(
    draft: &Draft,
    types: &Types,
    before: &SecondaryMap<NameId, Option<TypeId>>,
    causes: &SecondaryMap<NameId, Option<NameId>>,
    problems: &mut Problems,
) {
    let mut reported = EntitySet::new();
    for (unit, step) in draft.steps() {
        let operands = sensitive_operands(unit, step);
        let was_real = |atom: &Atom| {
            is_real(
                types,
                atom.name().and_then(|name| before[name]).unwrap_or(type_of(draft, *atom)),
            )
        };
        if matches!(step.op, StepOp::Binary(..)) && operands.iter().any(was_real) {
            continue;
        }
        let is_changed = |atom: &&Atom| !was_real(atom) && is_real(types, type_of(draft, **atom));
        for cause in operands.iter().filter(is_changed).filter_map(|atom| causes[atom.name()?]) {
            if !reported.insert(cause) {
                continue;
            }
            let name = &draft.names[cause];
            let (text, array) = (&name.text, |element| format!("array({ARRAY_LENGTH}, {element})"));
            let (message, real, integer) = match types.target(name.ty) {
                Some(_) if name.is_free() => {
                    ("has elements 8 bytes wide", array("real"), array("long"))
                }
                Some(_) => {
                    ("has elements 8 bytes wide", "pointer(real)".into(), "pointer(long)".into())
                }
                None => ("is read from the input", "real".into(), "integer".into()),
            };
            let problem = Problem::error(
                name.span,
                format!("`{text}` {message}, and may hold reals or integers"),
            )
            .related(step.span, "the result of this depends on which")
            .hint(format!(
                "add {} or {}",
                name.declaration(&real),
                name.declaration(&integer)
            ));
            problems.report(problem);
        }
    }
}

/// A name that nothing assigns is an array if it is used as an address, or if offsets are added to
/// its address and nothing else is done with it.
fn make_arrays(draft: &mut Draft, types: &mut Types, offsets: &Offsets) {
    let mut read = EntitySet::new();
    for (unit, step) in draft.steps().filter(|(_, step)| step.op != StepOp::AddressOfName) {
        read.extend(unit.mentions(step));
    }
    for (id, name) in draft.names.iter_mut().filter(|(_, it)| it.is_free() && !it.is_declared) {
        let element = match types.target(name.ty) {
            Some(target) if name.is_indexed || !name.is_address_taken => target,
            _ if !read.contains(id)
                && name.ty != UNKNOWN
                && offsets.region_width(id, name.ty).is_some() =>
            {
                name.ty
            }
            _ => continue,
        };
        name.ty = types.intern(Type::Array { low: 0, length: ARRAY_LENGTH, element });
    }
}
