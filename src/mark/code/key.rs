//! The key to an exercise: what a view prints for its source, read back as an answer is.
//!
//! So the key and an answer have been through the same reader, and no difference between them can
//! come from that.

use std::cell::OnceCell;

use super::interface::{Interface, Target};
use super::solution::{Reading, Solution};
use super::trial::Oracle;
use crate::base::Failure;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Caret, Source};
use crate::front::given::Given;
use crate::front::stack_text::Layout;
use crate::front::tac_text::ReaderOptions;
use crate::inspect::views::View;
use crate::inspect::views::postfix::Machine;
use crate::ir::notation::{WidthOverride, Widths};
use crate::ir::{Program, Routine, Scalar, Spelling, TypeId};
use crate::mark::{Exercise, Scheme};
use crate::middle::tac::Jumps;

pub const LIMITS: &str = "docs/marking.md says what the source of an exercise may have";

pub struct Key {
    pub interface: Interface,
    /// What every answer must compute. It is not optimised.
    pub solution: Solution,
    /// The functions that it calls, and that the source does not define.
    pub undefined: Vec<String>,
    oracle: OnceCell<Oracle>,
}

impl Key {
    /// `view` is `Tac`, `Postfix` or `Bytecode`.
    pub fn new(exercise: &Exercise, view: View) -> Result<Key, Failure> {
        let target = if view == View::Tac { Target::ThreeAddress } else { Target::Stack };
        let strict = Interface::of(&exercise.subject, target)?;
        let jumps =
            exercise.question.jumps.filter(|&it| it == Jumps::Numeric).unwrap_or(Jumps::Backpatch);
        let scheme = Scheme { view, jumps, optimise: false, machine: None };
        // An answer is held to no rule that the key itself breaks.
        let lenient =
            strict.with(|it| (it.needs_conversions, it.needs_three_addresses) = (false, false));
        let read =
            |interface: Interface| exercise.solution(scheme, &interface).map(|it| (interface, it));
        let (interface, solution) = read(strict).or_else(|_| read(lenient))?;
        let divides_offsets = |it: &Program| it.runtime.function(Routine::ElementIndex).is_some();
        if divides_offsets(&solution.checked) && !divides_offsets(&exercise.subject.written) {
            return Err(Failure::usage("the source's arrays have offsets of different widths")
                .hint("declare them, as in `var a: array(10, integer)`"));
        }
        let mut undefined: Vec<_> =
            solution.undefined(&interface.given).into_iter().map(|it| it.0).collect();
        undefined.sort();
        undefined.dedup();
        Ok(Key { interface, solution, undefined, oracle: OnceCell::new() })
    }

    pub fn oracle(&self) -> &Oracle {
        self.oracle
            .get_or_init(|| Oracle::new(&self.solution, &self.interface, self.undefined.clone()))
    }

    /// The interface for a student's answer, whose slots the teacher may have chosen.
    pub fn interface_for_answers(&self, slots: &[(String, u16)]) -> Result<Interface, Failure> {
        let given = &self.interface.given;
        let is_known =
            |name: &str| given.variable(name).or(given.local(given.outermost(), name)).is_some();
        if let Some((name, _)) = slots.iter().find(|(name, _)| !is_known(name)) {
            return Err(Failure::usage(format!(
                "`--slots` names `{name}`, which is no variable of the source"
            )));
        }
        let chosen = |it: &mut Given| {
            it.functions[0].slots = slots.iter().map(|(name, slot)| (*slot, name.clone())).collect()
        };
        Ok(if slots.is_empty() { self.interface.clone() } else { self.interface.with(chosen) })
    }
}

impl Exercise {
    /// The code of one scheme, read back.
    pub(super) fn solution(
        &self,
        scheme: Scheme,
        interface: &Interface,
    ) -> Result<Solution, Failure> {
        let text = self.source_named("the key", &self.listing(scheme)?);
        let layout = match (scheme.view, scheme.machine) {
            (View::Postfix, None) => Some(Layout::Postfix),
            (View::Postfix | View::Bytecode, _) => Some(Layout::Mnemonics),
            _ => None,
        };
        let reading = self.reading(layout, scheme.view == View::Triples);
        let solution = Solution::read(&text, &reading, &interface.given, &mut Problems::default());
        solution.map_err(|problem| unreadable(&problem, &text))
    }

    /// A listing, in which `^` means what it does in the source.
    pub(super) fn source_named(&self, name: &str, text: &str) -> Source {
        let source = &self.subject.source;
        let has_xor = self.subject.written.spelling == Spelling::C && source.text.contains('^');
        let mut listing = Source::new(name, text);
        listing.caret =
            source.caret.or(Some(if has_xor { Caret::ExclusiveOr } else { Caret::Power }));
        listing
    }

    pub(super) fn reading(&self, layout: Option<Layout>, are_triples: bool) -> Reading {
        let (program, types) = (&self.subject.written, &mut self.subject.written.types.clone());
        let widths = Widths::on_paper(program, &self.question.style.widths);
        let pointer = types.pointer_to(TypeId::INT);
        let width = |scalar: Option<Scalar>| WidthOverride {
            scalar,
            bytes: widths.step(types, scalar.map_or(pointer, Scalar::id)) as u32,
        };
        let widths = Scalar::ALL.into_iter().map(Some).chain([None]).map(width).collect();
        Reading {
            layout,
            options: ReaderOptions { widths, are_triples, ..self.subject.options.reader.clone() },
        }
    }

    /// The machine whose code for the source has the most words in common with an answer.
    pub(super) fn machine_of(&self, answer: &str) -> Option<Machine> {
        let words = |text: &str| {
            let words = text.split(|it: char| it.is_whitespace() || it == ';');
            words.map(str::to_lowercase).collect::<rustc_hash::FxHashSet<_>>()
        };
        let in_common = |&machine: &Machine| {
            let scheme = Scheme { machine: Some(machine), ..self.scheme(View::Postfix) };
            self.listing(scheme).map_or(0, |key| words(&key).intersection(&words(answer)).count())
        };
        [Machine::Abstract, Machine::PCode, Machine::ZeroAddress].into_iter().max_by_key(in_common)
    }
}

fn unreadable(problem: &Problem, key: &Source) -> Failure {
    let line =
        key.text.get(problem.span.range()).and_then(|it| it.lines().next()).unwrap_or_default();
    Failure::usage(format!(
        "this exercise cannot be marked, since its own key cannot be read back: {} (at `{line}`)",
        problem.message
    ))
    .hint(LIMITS)
}
