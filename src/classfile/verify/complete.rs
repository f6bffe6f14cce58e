//! Verifies a class that is being assembled, and works out what its author may leave out: the
//! limits of the stack and the locals, the stack map frames, and the version.

use rustc_hash::FxHashSet;

use super::form::{self, FIRST_WITH_INTERFACE_CODE};
use super::frames::{fits_a_frame, frame_of};
use super::{FIRST_WITH_FRAMES, Verdict, Verifier, linking};
use crate::base::diagnostic::{Problem, Problems, Severity};
use crate::base::source::Span;
use crate::classfile::descriptor::{self, FieldType};
use crate::classfile::flags::*;
use crate::classfile::hierarchy::Hierarchy;
use crate::classfile::model::{CONSTRUCTOR, Class, Frame, INITIALIZER, Method, Operand};
use crate::classfile::opcode::{INVOKESPECIAL, INVOKESTATIC, JSR};

const MOST_SLOTS: usize = u16::MAX as usize;

/// What inference has found out about a method.
struct Inferred {
    deepest: (usize, Span),
    is_reached: Vec<bool>,
    frames: Vec<Frame>,
    /// Not so if it has subroutines, or merges classes whose superclasses are unknown.
    are_frames_exact: bool,
}

pub fn complete(class: &mut Class, hierarchy: &Hierarchy, problems: &mut Problems) {
    let errors = problems.error_count();
    modernise(class);
    let needs_interface_code = mark_interface_calls(class, hierarchy);
    form::of_class(class, hierarchy).into_iter().for_each(|problem| problems.report(problem));
    let mut all_inferred = Vec::new();
    for method in &class.methods {
        match form::of_method(class, method, hierarchy)
            .and_then(|()| infer(class, method, hierarchy))
        {
            Ok(inferred) => all_inferred.push(inferred),
            Err(problem) => problems.report(*problem),
        }
        linking::warnings(class, method, hierarchy).into_iter().for_each(|it| problems.report(it));
    }
    if problems.error_count() > errors {
        return;
    }

    // Without frames the JVM infers the types itself, and can load the classes that we lack.
    let version = match class.version {
        stated if needs_interface_code => stated,
        stated if all_inferred.iter().all(|it| it.are_frames_exact) => {
            stated.or(Some((FIRST_WITH_FRAMES, 0)))
        }
        stated => stated
            .filter(|&(major, _)| major < FIRST_WITH_FRAMES)
            .or(Some((FIRST_WITH_FRAMES - 1, 0))),
    };
    for (place, inferred) in all_inferred.into_iter().enumerate() {
        let has_frames = version >= Some((FIRST_WITH_FRAMES, 0));
        if let Err(problem) =
            complete_method(class, place, inferred, has_frames, hierarchy, problems)
        {
            problems.report(*problem);
        }
    }
    class.version = version;
    // The rules for frames are a little stricter, and past version 50 the JVM does not fall back.
    for method in class.methods.iter().filter(|_| version >= Some((FIRST_WITH_FRAMES + 1, 0))) {
        if let Err(problem) = Verifier::new(class, method, hierarchy).run() {
            let hint = "a frame needs the superclasses of classes that meet; see `--class-path`";
            problems.report(problem.hint(hint));
        }
    }
}

fn infer(class: &Class, method: &Method, hierarchy: &Hierarchy) -> Verdict<Inferred> {
    let mut verifier = Verifier::new(class, method, hierarchy);
    let flow = verifier.infer()?;
    let states = || {
        flow.leaders
            .iter()
            .enumerate()
            .filter_map(|(at, leader)| Some((at, &leader.as_ref()?.state)))
    };
    let has_subroutines = method.code.instructions.iter().any(|it| it.opcode.general() == JSR);
    Ok(Inferred {
        deepest: verifier.deepest,
        frames: states().map(|(at, state)| frame_of(at, state)).collect(),
        are_frames_exact: !has_subroutines && states().all(|(_, state)| fits_a_frame(state)),
        is_reached: flow.is_reached,
    })
}

fn complete_method(
    class: &mut Class,
    place: usize,
    mut inferred: Inferred,
    has_frames: bool,
    hierarchy: &Hierarchy,
    problems: &mut Problems,
) -> Verdict {
    let method = &mut class.methods[place];
    let (deepest, highest) = (inferred.deepest, highest_local(method));
    if let Some((_, span)) = [deepest, highest].into_iter().find(|&(slots, _)| slots > MOST_SLOTS) {
        return Err(Problem::error(
            span,
            "the stack and the locals have at most 65,535 slots each",
        )
        .into());
    }
    for problem in exceeded_limits(method, deepest) {
        problems.report(Problem {
            severity: Severity::Warning,
            ..problem.hint("it has been raised; without `.limit`, it is worked out")
        });
    }
    let raised = |stated: Option<(usize, Span)>, needed: (usize, Span)| stated.max(Some(needed));
    method.code.max_stack = raised(method.code.max_stack, deepest);
    method.code.max_locals = raised(method.code.max_locals, highest);

    // Code that is never reached would need frames too, and may have none that fit.
    if has_frames && inferred.is_reached.contains(&false) {
        method.code.rewrite(|at, instruction, out| {
            out.extend(inferred.is_reached[at].then_some(instruction))
        });
        inferred = infer(class, &class.methods[place], hierarchy)?;
    }
    class.methods[place].code.frames = if has_frames { inferred.frames } else { Vec::new() };
    Ok(())
}

/// An error for each stated limit that is too low. `deepest` is what the stack needs, and where.
pub fn exceeded_limits(method: &Method, deepest: (usize, Span)) -> impl Iterator<Item = Problem> {
    let limits = [
        ("stack", method.code.max_stack, deepest),
        ("locals", method.code.max_locals, highest_local(method)),
    ];
    limits.into_iter().filter(|_| !method.code.instructions.is_empty()).filter_map(
        |(what, stated, (needed, needed_at))| {
            let (limit, span) = stated.filter(|&(limit, _)| limit < needed)?;
            let message =
                format!("the limit of the {what} is {limit}, but `{}` needs {needed}", method.name);
            Some(
                Problem::error(span, message).related(needed_at, format!("it needs {needed} here")),
            )
        },
    )
}

/// How many slots the locals take, and what needs the last of them.
fn highest_local(method: &Method) -> (usize, Span) {
    let used = method.code.instructions.iter().filter_map(|it| match it.operand {
        Operand::Local(slot) | Operand::Increment(slot, _) => {
            Some((usize::from(slot) + it.opcode.slots_of_local(), it.span))
        }
        _ => None,
    });
    let named = method.code.variables.iter().map(|it| {
        (
            usize::from(it.slot) + descriptor::result(&it.descriptor).map_or(1, FieldType::slots),
            method.span,
        )
    });
    used.chain(named).fold((method.parameter_slots(), method.span), |most, it| {
        if it.0 > most.0 { it } else { most }
    })
}

/// The JVM overlooks these flags and repetitions in the old classes that Jasmin writes, but not in ours.
fn modernise(class: &mut Class) {
    let of_class = |flags: u16| match flags & INTERFACE {
        0 => flags & !ANNOTATION,
        _ => flags & !(SUPER | ENUM) | ABSTRACT,
    };
    class.flags = of_class(class.flags | SUPER);
    let mut seen = FxHashSet::default();
    class.inner_classes.retain(|inner| seen.insert(inner.class.clone()));
    class.inner_classes.iter_mut().for_each(|inner| inner.flags = of_class(inner.flags));
    for method in &mut class.methods {
        if method.name == INITIALIZER {
            method.flags = STATIC;
        } else if method.flags & ABSTRACT != 0 {
            method.flags &= !(SYNCHRONIZED | STRICT);
        }
    }
}

/// A static or direct call must say whether its class is an interface. Tells whether the class has
/// such a call, or is an interface with code.
fn mark_interface_calls(class: &mut Class, hierarchy: &Hierarchy) -> bool {
    let has_code = |it: &Method| !it.code.instructions.is_empty() && it.name != INITIALIZER;
    let mut is_needed = class.is_interface() && class.methods.iter().any(has_code);
    for instruction in class.methods.iter_mut().flat_map(|method| &mut method.code.instructions) {
        if let (INVOKESTATIC | INVOKESPECIAL, Operand::Member(member)) =
            (instruction.opcode, &mut instruction.operand)
        {
            member.is_of_interface =
                member.name != CONSTRUCTOR && hierarchy.is_interface(&member.class) == Some(true);
            is_needed |= member.is_of_interface;
        }
    }
    if is_needed {
        class.version = class.version.max(Some((FIRST_WITH_INTERFACE_CODE, 0)));
    }
    is_needed
}
