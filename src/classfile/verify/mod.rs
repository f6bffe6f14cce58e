//! Checks a class as the JVM will, and explains what is wrong (the specification, section 4.10).
//!
//! The verifier runs each method on types in place of values. [`step`] says what one instruction
//! does to the types of the stack and the locals. Where paths meet, the JVM has two methods:
//!
//! - [`infer`] merges the types that arrive, and goes on until nothing changes. This is the method
//!   for classes before version 50, such as those that Jasmin writes.
//! - [`frames`] compares them with the stack map frame that the class states, in a single pass.
//!
//! [`form`] comes before either, and checks what needs no types. [`linking`] comes after, and warns
//! of members that will not be found. [`complete()`] is for an assembler: it works out the limits
//! and the frames that [`check`] would ask for.
//!
//! No class is loaded. A question about a class that the [`Hierarchy`] does not know is answered in
//! the program's favour.

mod complete;
mod explain;
mod form;
mod frames;
mod infer;
mod linking;
mod members;
mod state;
mod step;
mod subroutines;
mod types;

pub use complete::complete;
pub use form::field_name as check_variable;
use state::Value;
pub use types::{Stack, Type};

use super::hierarchy::Hierarchy;
use super::model::{Class, Instruction, Method};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;

/// Classes of this version may have frames, and later ones must.
const FIRST_WITH_FRAMES: u16 = 50;

type Verdict<T = ()> = Result<T, Box<Problem>>;

/// Verifies one method.
struct Verifier<'a> {
    class: &'a Class,
    method: &'a Method,
    hierarchy: &'a Hierarchy<'a>,
    /// Whether the rules are those that came with frames. They differ in a few details.
    has_new_rules: bool,
    /// The two values behind each [`Type::Conflict`].
    conflicts: Vec<[Value<'a>; 2]>,
    /// The most slots that the stack has held, and where.
    deepest: (usize, Span),
    /// The stack after each instruction. It stays empty unless someone wants to see it.
    stacks: Vec<Option<Stack<'a>>>,
    /// How many values have been compared, which is kept within a limit.
    work: usize,
}

/// What is wrong with a class file. Each problem comes with its method, unless it is about the class.
pub fn check<'c>(class: &'c Class, hierarchy: &Hierarchy) -> Vec<(Option<&'c Method>, Problem)> {
    let mut found =
        Vec::from_iter(form::of_class(class, hierarchy).into_iter().map(|it| (None, it)));
    for method in &class.methods {
        let verdict = form::of_method(class, method, hierarchy).and_then(|()| {
            let mut verifier = Verifier::new(class, method, hierarchy);
            verifier.run()?;
            complete::exceeded_limits(method, verifier.deepest)
                .next()
                .map_or(Ok(()), |it| Err(it.into()))
        });
        let problems = verdict
            .map_or_else(|error| vec![*error], |()| linking::warnings(class, method, hierarchy));
        found.extend(problems.into_iter().map(|problem| (Some(method), problem)));
    }
    found
}

/// The stack after each instruction that control reaches, as far as the first error.
pub fn stacks<'a>(
    class: &'a Class,
    method: &'a Method,
    hierarchy: &'a Hierarchy,
) -> Vec<Option<Stack<'a>>> {
    let mut verifier = Verifier::new(class, method, hierarchy);
    verifier.stacks.resize(method.code.instructions.len(), None);
    _ = form::of_method(class, method, hierarchy).and_then(|()| verifier.run());
    verifier.stacks
}

impl<'a> Verifier<'a> {
    fn new(class: &'a Class, method: &'a Method, hierarchy: &'a Hierarchy) -> Verifier<'a> {
        let has_new_rules = class.version.is_some_and(|(major, _)| major > FIRST_WITH_FRAMES);
        let (conflicts, stacks, deepest) = (Vec::new(), Vec::new(), (0, method.span));
        Verifier { class, method, hierarchy, has_new_rules, conflicts, deepest, stacks, work: 0 }
    }

    /// Chooses the method as HotSpot does, which gives a class of version 50 both chances.
    fn run(&mut self) -> Verdict {
        let version = self.class.version.map_or(0, |(major, _)| major);
        if version >= FIRST_WITH_FRAMES {
            self.has_new_rules = true;
            let verdict = self.check_frames();
            if verdict.is_ok() || version > FIRST_WITH_FRAMES {
                return verdict;
            }
            (self.has_new_rules, self.deepest.0) = (false, 0);
        }
        self.infer().map(drop)
    }

    fn instructions(&self) -> &'a [Instruction] {
        &self.method.code.instructions
    }

    /// A method may be so made that verifying it would take hours, or all the memory.
    fn spend(&mut self, work: usize) -> Verdict {
        const MOST_WORK: usize = 1 << 28;
        self.work += work;
        if self.work <= MOST_WORK {
            return Ok(());
        }
        let message = format!("`{}` has too many locals and paths to verify", self.method.name);
        Err(Problem::error(self.method.span, message).hint("divide it into smaller methods").into())
    }
}
