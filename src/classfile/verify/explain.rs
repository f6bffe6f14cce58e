//! The words for each mistake in a method's code. Every message shows the stack, and points to
//! where its values were pushed.

use std::fmt;

use super::Verifier;
use super::state::{State, Value};
use super::step::{Need, return_for};
use super::types::Type;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::OBJECT;
use crate::classfile::descriptor::{self, Primitive};
use crate::classfile::model::{Instruction, Operand};
use crate::classfile::opcode::*;

/// Points to where the topmost values were pushed.
pub fn with_origins(mut problem: Problem, state: &State) -> Problem {
    const MOST_ORIGINS: usize = 8;
    for Value { ty, origin } in state.values().take(MOST_ORIGINS) {
        let note = format!("{} is pushed here", article(ty));
        if !problem.related.iter().any(|(span, said)| (*span, said) == (origin, &note)) {
            problem = problem.related(origin, note);
        }
    }
    problem
}

impl<'a> Verifier<'a> {
    pub(super) fn error(
        &self,
        instruction: &Instruction,
        message: impl Into<String>,
        state: &State,
    ) -> Problem {
        let label = match state.stack.len() {
            0 => "the stack is empty".to_owned(),
            _ => format!("the stack is {}", state.shown_stack()),
        };
        with_origins(Problem::error(instruction.span, message).label(label), state)
    }

    /// The need at `place` is the topmost that is not met.
    pub(super) fn wrong_operands(
        &self,
        instruction: &Instruction,
        needs: &[Need],
        place: usize,
        state: &State,
    ) -> Box<Problem> {
        let (name, count) = (instruction.opcode.name(), state.values().count());
        let all = Vec::from_iter(needs.iter().map(Need::to_string)).join(", ");
        let takes_object = matches!(
            instruction.opcode,
            GETFIELD | PUTFIELD | INVOKEVIRTUAL | INVOKESPECIAL | INVOKEINTERFACE
        );
        let found = state.values().nth(needs.len() - 1 - place).filter(|_| count >= needs.len());
        let Some(Value { ty: found, .. }) = found else {
            let problem = self.error(
                instruction,
                format!("`{name}` takes [{all}], but {}", only(count, "value")),
                state,
            );
            let lacks_object = takes_object && count + 1 == needs.len();
            return Problem {
                hint: lacks_object
                    .then(|| "the object comes first, below any other operand".into()),
                ..problem
            }
            .into();
        };
        let (wanted, among) = (article(needs[place]), format!(" (it takes [{all}])"));
        let among = if needs.len() > 1 { &among[..] } else { "" };
        let (message, hint) = match (found, needs[place]) {
            (Type::Uninitialized { class, .. }, Need::Type(Type::Reference(_))) => (
                format!("`{name}` uses the new `{class}` before its constructor has run"),
                Some(format!(
                    "`new` is followed by `dup`, any arguments, and `invokespecial {class}/<init>(...)V`"
                )),
            ),
            (Type::UninitializedThis, Need::Type(Type::Reference(_))) => (
                format!("`{name}` uses `this` before the constructor of its superclass has run"),
                Some(self.how_to_initialize()),
            ),
            (_, need) => (
                format!("`{name}` needs {wanted}, but finds {}{among}", article(found)),
                remedy(instruction, found, need),
            ),
        };
        Problem { hint, ..self.error(instruction, message, state) }.into()
    }

    pub(super) fn too_few_slots(&self, instruction: &Instruction, state: &State) -> Box<Problem> {
        let (name, slots) = (instruction.opcode.name(), instruction.opcode.effect().0.len());
        let needed = if slots == 1 { "a value".to_owned() } else { format!("{slots} slots") };
        self.error(
            instruction,
            format!("`{name}` takes {needed}, but {}", only(state.stack.len(), "slot")),
            state,
        )
        .into()
    }

    pub(super) fn split_in_half(&self, instruction: &Instruction, state: &State) -> Box<Problem> {
        let ty =
            state.values().find(|value| value.ty.is_wide()).map_or(Type::Long, |value| value.ty);
        let problem = self.error(
            instruction,
            format!("`{}` would split a {ty} in half", instruction.opcode.name()),
            state,
        );
        problem
            .hint(format!(
                "a {ty} takes two slots, which `pop2`, `dup2` and the `_x2` forms move together"
            ))
            .into()
    }

    pub(super) fn wrong_local(
        &self,
        instruction: &Instruction,
        slot: usize,
        wanted: Type,
        state: &State,
    ) -> Box<Problem> {
        let (name, Value { ty, origin }) = (instruction.opcode.name(), state.local(slot));
        let error = |what: String| {
            self.error(instruction, format!("`{name}` reads local {slot}, {what}"), state)
        };
        let stored = |value: Value| match value.ty {
            Type::Unset => "one path comes this way, and has not stored it".to_owned(),
            ty if value.origin == self.method.span => format!("it starts as {}", article(ty)),
            ty => format!("{} is stored here", article(ty)),
        };
        let both_paths = |problem, conflict: usize| {
            self.conflicts[conflict]
                .iter()
                .fold(problem, |problem: Problem, &it| problem.related(it.origin, stored(it)))
        };
        match (ty, state.local(slot + 1)) {
            (Type::Unset, _) => {
                let this = if self.method.is_static() { "" } else { "`this` and " };
                let problem = error("before anything is stored in it".into());
                match self.method.parameter_slots() {
                    0 => problem,
                    1 => problem.hint("only local 0 has a value when this method starts"),
                    slots => problem
                        .hint(format!("{this}the parameters are in locals 0 to {}", slots - 1)),
                }
            }
            (Type::Conflict(conflict), _)
                if self.conflicts[conflict].iter().any(|it| it.ty == Type::Unset) =>
            {
                both_paths(error("which is not stored on every path to here".into()), conflict)
                    .hint("give it a value before the paths part")
            }
            (Type::Conflict(conflict), _) => {
                both_paths(error("which has different types on two paths".into()), conflict)
            }
            (_, next) if ty == wanted && ty.is_wide() => {
                let problem =
                    error(format!("but the second half of its {ty} has been overwritten"));
                let problem = problem.related(origin, stored(state.local(slot)));
                let problem =
                    problem.hint(format!("a {ty} takes two slots, here {slot} and {}", slot + 1));
                match next.ty {
                    Type::Conflict(conflict) => both_paths(problem, conflict),
                    _ => problem.related(next.origin, stored(next)),
                }
            }
            _ => {
                let problem = error(format!("which holds {}", article(ty)))
                    .related(origin, stored(state.local(slot)));
                Problem { hint: sibling(instruction.opcode, ty), ..problem }
            }
        }
        .into()
    }

    pub(super) fn wrong_return(
        &self,
        instruction: &Instruction,
        result: Option<Type>,
        state: &State,
    ) -> Box<Problem> {
        let (name, method) = (instruction.opcode.name(), self.method);
        let returns = result.map_or_else(|| "nothing".to_owned(), article);
        let problem = self.error(
            instruction,
            format!("`{name}` does not suit `{}`, which returns {returns}", method.name),
            state,
        );
        problem
            .related(method.span, "it is declared here")
            .hint(format!("this method needs `{}`", return_for(result)))
            .into()
    }

    pub(super) fn returns_uninitialized(&self, instruction: &Instruction) -> Box<Problem> {
        let message = "the constructor returns before it has called that of its superclass";
        Problem::error(instruction.span, message).hint(self.how_to_initialize()).into()
    }

    fn how_to_initialize(&self) -> String {
        let superclass = self.class.superclass.as_deref().unwrap_or(OBJECT);
        format!("start with `aload_0` and `invokespecial {superclass}/<init>()V`")
    }

    pub(super) fn falls_off(&self, last: &Instruction, state: &State) -> Box<Problem> {
        let result = descriptor::result(&self.method.descriptor).map(Type::of);
        let problem =
            self.error(last, format!("control falls off the end of `{}`", self.method.name), state);
        problem.hint(format!("every path must end in `{}` or `athrow`", return_for(result))).into()
    }

    /// Each path is a state, and what leads it to the instruction at `at`.
    pub(super) fn paths_disagree(&self, at: usize, paths: [(&State, Span); 2]) -> Box<Problem> {
        let [one, other] = paths.map(|(state, _)| state.shown_stack());
        let message = format!("two paths come here with different stacks, {one} and {other}");
        let mut problem =
            Problem::error(self.instructions()[at].span, message).label("they meet here");
        for ((state, from), which) in paths.into_iter().zip(["one path", "the other"]) {
            let verb = if from == self.method.span { "starts" } else { "comes from" };
            problem = with_origins(
                problem.related(from, format!("{which} {verb} here, with {}", state.shown_stack())),
                state,
            );
        }
        let has_same_height = paths[0].0.values().count() == paths[1].0.values().count();
        let hint = if has_same_height {
            "convert one of the values, so that both paths bring the same types"
        } else {
            "a value that nobody uses, such as the result of a call, must be popped"
        };
        problem.hint(hint).into()
    }
}

/// What would mend a value of the wrong type.
fn remedy(instruction: &Instruction, found: Type, need: Need) -> Option<String> {
    let wanted = if let Need::Type(wanted) = need { wanted } else { Type::Unset };
    let conversion =
        Opcode::named(&format!("{}2{}", found.prefix()?, wanted.prefix().unwrap_or_default()));
    let conversion = conversion
        .map(|it| format!("`{}` converts {} to {}", it.name(), article(found), article(wanted)));
    match (found, need) {
        (Type::Reference(_), Need::Uninitialized) => {
            Some("a constructor runs once, on what `new` has pushed".into())
        }
        (Type::Reference(_), Need::Type(Type::Reference(wanted))) => {
            Some(format!("if it is known to be one, `checkcast {}` says so", wanted.class_name()))
        }
        _ if matches!(instruction.operand, Operand::Member(_)) => conversion,
        _ => [conversion, sibling(instruction.opcode, found)]
            .into_iter()
            .flatten()
            .reduce(|one, other| format!("{one}, and {other}")),
    }
}

/// The instruction of the same family that is for this type: `fadd`, if `iadd` has found a float.
fn sibling(opcode: Opcode, ty: Type) -> Option<String> {
    let has_family = opcode
        .place_among(ILOAD, ALOAD_3)
        .or(opcode.place_among(ISTORE, ASTORE_3))
        .or(opcode.place_among(IADD, LXOR));
    let sibling = Opcode::named(&format!("{}{}", ty.prefix()?, &opcode.name()[1..]));
    let sibling = sibling.filter(|&it| it != opcode && has_family.is_some())?;
    Some(format!("`{}` is the instruction for {}", sibling.name(), article(ty)))
}

fn only(count: usize, unit: &str) -> String {
    match count {
        0 => "the stack is empty".to_owned(),
        1 => format!("the stack has only one {unit}"),
        _ => format!("the stack has only {count} {unit}s"),
    }
}

fn article(noun: impl fmt::Display) -> String {
    match noun.to_string() {
        noun if ["null", "nothing ", "half "].iter().any(|it| noun.starts_with(it)) => noun,
        noun if noun.starts_with(|it| "aeiouAEIOU".contains(it)) => format!("an {noun}"),
        noun => format!("a {noun}"),
    }
}

impl fmt::Display for Need<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Need::Type(ty) if ty != Type::class(OBJECT) => ty.fmt(f),
            Need::Type(_) | Need::Reference | Need::Storable => f.write_str("reference"),
            Need::Uninitialized => f.write_str("uninitialized object"),
            Need::AnyArray => f.write_str("array"),
            Need::ArrayOfReferences => f.write_str("array of references"),
            Need::ArrayOf(Primitive::Byte) => f.write_str("byte[] or boolean[]"),
            Need::ArrayOf(element) => write!(f, "{}[]", element.name()),
        }
    }
}
