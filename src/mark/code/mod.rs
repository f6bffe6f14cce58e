//! Marks an answer that is code.
//!
//! ```text
//! read ─ is it the key? ─ can it be proved? ─ is it another scheme's code? ─ does an input tell?
//!  │           │                 │                        │                     │           │
//! wrong       same          equivalent                   same                 wrong      agrees
//! ```

mod blame;
mod interface;
mod key;
mod likeness;
mod names;
mod proof;
mod solution;
mod trial;

use interface::Interface;
pub use interface::results_by_custom;
pub use key::Key;
use likeness::{Likeness, likeness};
use proof::Doubts;
use solution::Solution;
use trial::{Difference, End};

use super::marking::{Counterexample, Lengths, Marking, Verdict};
use super::{Exercise, Scheme};
use crate::base::Failure;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::stack_text::{self, Layout};
use crate::inspect::views::View;
use crate::inspect::views::text::excerpt;
use crate::middle::tac::Jumps;

const SCHEMES: [Jumps; 6] =
    [Jumps::Backpatch, Jumps::FallThrough, Jumps::Numeric, Jumps::Zero, Jumps::Cjmp, Jumps::Mixed];

const WHAT_CALLS_DO: &str = "unless the input has a list for it, a function that is not defined gives 0, \
    and a statement such as S1 sets the variables to 0";

impl Exercise {
    /// `view` is what was asked for. With none, the answer is three-address code in any form.
    pub(super) fn mark_code(
        &self,
        view: Option<View>,
        answer: &Source,
        problems: &mut Problems,
    ) -> Result<Marking, Failure> {
        let key = self.key_for(view.unwrap_or(View::Tac))?;
        let interface = key.interface_for_answers(&self.question.slots)?;
        let text = self.source_named(&answer.name, &answer.text);
        let layout = stack_text::recognise(&text);
        let solution = match self.read_answer(view, &text, layout, &interface, key, problems) {
            Ok(solution) => solution,
            Err(problem) => return Ok(Marking::unreadable(&problem, &text)),
        };
        let view = if solution.are_triples { View::Triples } else { view.unwrap_or(View::Tac) };
        let has_mnemonics = view == View::Postfix && layout == Some(Layout::Mnemonics);
        let machine = has_mnemonics.then(|| self.machine_of(&text.text)).flatten();
        let scheme = Scheme { machine, ..self.scheme(view) };
        let expected = self.solution(scheme, &key.interface).ok();
        let marker = Marker { exercise: self, key, scheme, answer: &solution };
        let mut marking = marker.judge(expected.as_ref())?;
        marking.lengths = Some(Lengths {
            answer: solution.instructions,
            key: expected.map(|it| it.instructions),
            is_optimised: scheme.optimise,
        });
        Ok(marking)
    }

    /// `layout` is the text's, if it looks like stack code.
    fn read_answer(
        &self,
        view: Option<View>,
        text: &Source,
        layout: Option<Layout>,
        interface: &Interface,
        key: &Key,
        problems: &mut Problems,
    ) -> Result<Solution, Box<Problem>> {
        let other_form = |form: &str| {
            Box::new(Problem::error(
                Span::NONE,
                format!("this is {form}, which is not what was asked for"),
            ))
        };
        let is_bytecode = layout.map(|it| it == Layout::Mnemonics && stack_text::is_for_jvm(text));
        let layout = match (view, is_bytecode) {
            (Some(View::Bytecode), Some(true) | None) => Some(Layout::Mnemonics),
            (Some(View::Postfix), Some(false) | None) => layout.or(Some(Layout::Postfix)),
            (_, Some(true)) => return Err(other_form("bytecode")),
            (_, Some(false)) => return Err(other_form("postfix code")),
            (_, None) => None,
        };
        let reading = self.reading(layout, view == Some(View::Triples));
        let solution = Solution::read(text, &reading, &interface.given, problems)?;
        if solution.are_triples && view.is_some_and(|it| it != View::Triples) {
            return Err(other_form("a list of triples"));
        }
        match solution
            .undefined(&interface.given)
            .into_iter()
            .find(|it| !key.undefined.contains(&it.0))
        {
            Some((name, span)) => {
                Err(Problem::error(span, format!("the source calls no function `{name}`")).into())
            }
            None => Ok(solution),
        }
    }
}

fn cannot_tell(reason: String) -> Failure {
    Failure::usage(format!("the answer cannot be marked: it is not proved, and {reason}"))
        .hint(key::LIMITS)
}

struct Marker<'a> {
    exercise: &'a Exercise,
    key: &'a Key,
    scheme: Scheme,
    answer: &'a Solution,
}

impl Marker<'_> {
    /// `expected` is the code of the scheme that was asked for.
    fn judge(&self, expected: Option<&Solution>) -> Result<Marking, Failure> {
        let Marker { key, answer, .. } = *self;
        let likeness =
            expected.map_or(Likeness::Other, |it| likeness(it, answer, &key.interface.given));
        if let Likeness::Same = likeness {
            return Ok(Marking::new(Verdict::Same, "it is the scheme's own code"));
        }
        let Err(doubts) = proof::prove(&key.interface, &key.solution, answer) else {
            return Ok(Marking::new(
                Verdict::Equivalent,
                "it is other code, and is proved to compute the same",
            ));
        };
        if self.is_another_schemes_code() {
            return Ok(Marking::new(Verdict::Same, "it is the code of another of the schemes"));
        }
        match key.oracle().try_answer(&key.interface, [&key.solution, answer], &doubts) {
            Ok(0) => Err(cannot_tell(
                "the source faults or does not end on every input that was tried".to_owned(),
            )),
            Ok(tried) => {
                let inputs = if tried == 1 {
                    "the one input that was".to_owned()
                } else {
                    format!("all {tried} inputs that were")
                };
                let reason =
                    format!("it is not proved, but gives the source's results on {inputs} tried");
                Ok(Marking { tried: Some(tried), ..Marking::new(Verdict::Agrees, reason) })
            }
            Err(difference) => {
                self.check_built_ins().map(|()| self.wrong(&difference, &doubts, likeness))
            }
        }
    }

    /// A built-in that a listing cannot call runs as any undefined function does. So an answer that
    /// does its work in some other way differs from the key, and may yet be right.
    fn check_built_ins(&self) -> Result<(), Failure> {
        let (given, source) = (&self.key.interface.given, &self.exercise.subject.written);
        let is_users = |name: &str| {
            given.placeholder(name).is_some()
                || source
                    .functions
                    .values()
                    .any(|it| it.is_users() && it.name.eq_ignore_ascii_case(name))
        };
        let called = self.answer.undefined(given);
        match self
            .key
            .undefined
            .iter()
            .find(|&name| !is_users(name) && called.iter().all(|it| it.0 != *name))
        {
            Some(name) => {
                Err(cannot_tell(format!("it does not call `{name}`, which a listing cannot run")))
            }
            None => Ok(()),
        }
    }

    /// The scheme without short circuits may fault where the source does not, and `-O` does more
    /// than can be proved. Both are right, unless the teacher has named a scheme.
    fn is_another_schemes_code(&self) -> bool {
        let Marker { exercise, key, scheme, answer } = *self;
        let styles = if scheme.view == View::Bytecode { &SCHEMES[..1] } else { &SCHEMES[..] };
        let styles = styles
            .iter()
            .copied()
            .filter(|&it| exercise.question.jumps.is_none_or(|wanted| wanted == it));
        let plain = styles.clone().map(|jumps| Scheme { jumps, optimise: false, ..scheme });
        let optimised = styles.filter(|it| !it.is_only_shown()).map(|jumps| Scheme {
            jumps,
            optimise: true,
            ..scheme
        });
        plain
            .chain(optimised)
            .filter_map(|it| exercise.solution(it, &key.interface).ok())
            .any(|other| matches!(likeness(&other, answer, &key.interface.given), Likeness::Same))
    }

    fn wrong(&self, difference: &Difference, doubts: &Doubts, likeness: Likeness) -> Marking {
        let (source, slots) = (&self.answer.source, &self.key.oracle().slots);
        let blamed = blame::blame(doubts, slots, &difference.input);
        let blamed = match (likeness, blamed) {
            (Likeness::OneSlip(span), Some((own, _))) if span == own => blamed,
            (Likeness::OneSlip(span), _) => {
                Some((span, "is the one instruction that differs from the scheme's"))
            }
            _ => blamed,
        };
        let (ending, stopped_at) = match &difference.actual.end {
            End::Normal => ("", None),
            End::Fault(_, line) => (", and the code faults", *line),
            End::Never(line) => (", and the code does not end", *line),
        };
        let (line, what) = match blamed {
            Some((span, what)) => (
                Some(source.lines.line(span.start)),
                format!("`{}` {what}", excerpt(&source.text[span.range()], 60)),
            ),
            None => (stopped_at, "the results differ".to_owned()),
        };
        Marking {
            hint: (!self.key.undefined.is_empty()).then(|| WHAT_CALLS_DO.to_owned()),
            counterexample: Some(self.counterexample(difference, doubts)),
            ..Marking::wrong(what + ending, line, source)
        }
    }

    fn counterexample(
        &self,
        Difference { input, expected, actual }: &Difference,
        doubts: &Doubts,
    ) -> Counterexample {
        let (oracle, read) = (self.key.oracle(), doubts.inputs_read());
        // A variable that is given nothing is zero, which is worth saying if the source reads it.
        let mut input = input.clone();
        for (slot, values) in oracle.slots.iter().zip(&mut input) {
            if values.is_empty()
                && !slot.is_list
                && read.contains(&*slot.name)
                && slot.fit(0.0) == 0.0
            {
                values.push(0.0);
            }
        }
        let lists = oracle.slots.iter().filter(|it| it.is_list).map(|it| it.name.clone()).collect();
        let (arguments, stdin) = oracle.arguments(&input);
        let ending = match &actual.end {
            End::Normal => String::new(),
            End::Fault(message, _) => format!("run-time error: {message}\n"),
            End::Never(_) => {
                format!("still running after {} instructions of the JVM\n", actual.instructions)
            }
        };
        let output = if matches!(actual.end, End::Never(_)) { "" } else { &actual.output };
        Counterexample {
            arguments,
            lists,
            stdin,
            expected: expected.output.clone(),
            actual: format!("{output}{ending}"),
        }
    }
}
