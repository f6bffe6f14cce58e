//! `tac2jvm mark`: judges an answer to an exercise, which is [`code`] or [`sets`].
//!
//! Like `inspect`, it uses no files and no processes, so the playground has it too.

mod code;
mod marking;
mod sets;

use std::cell::OnceCell;

use code::Key;
pub use marking::{Marking, Verdict};

use crate::base::Failure;
use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::stack_text::{self, Layout};
use crate::inspect::listing::Style;
use crate::inspect::views::postfix::Machine;
use crate::inspect::views::{Subject, View, ViewFormat, ViewRequest};
use crate::ir::Results;
use crate::middle::tac::Jumps;
use crate::reading::Programs;

/// What an exercise asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Tac,
    Quads,
    Triples,
    Postfix,
    Bytecode,
    /// The truelist and the falselist, or the nextlist.
    Lists,
    Leaders,
    Liveness,
    Reaching,
    Available,
    Dominators,
}

impl Form {
    /// The view that has the key.
    fn view(self) -> View {
        match self {
            Form::Tac => View::Tac,
            Form::Quads => View::Quads,
            Form::Triples => View::Triples,
            Form::Postfix => View::Postfix,
            Form::Bytecode => View::Bytecode,
            Form::Lists => View::Backpatch,
            Form::Leaders => View::Cfg,
            Form::Liveness => View::Liveness,
            Form::Reaching => View::Reaching,
            Form::Available => View::Available,
            Form::Dominators => View::Dominators,
        }
    }

    fn is_code(self) -> bool {
        matches!(self, Form::Tac | Form::Quads | Form::Triples | Form::Postfix | Form::Bytecode)
    }
}

/// All that is said of an exercise besides its source.
#[derive(Default)]
pub struct Question {
    /// With none, the content of each answer decides.
    pub form: Option<Form>,
    pub jumps: Option<Jumps>,
    pub style: Style,
    pub function: Option<String>,
    /// The JVM's slot for each variable, if not that of `show bytecode`.
    pub slots: Vec<(String, u16)>,
    /// The columns of a table of sets that an answer must have, if not the usual ones.
    pub columns: Vec<String>,
}

/// One way to translate the source.
#[derive(Clone, Copy)]
struct Scheme {
    view: View,
    jumps: Jumps,
    optimise: bool,
    machine: Option<Machine>,
}

pub struct Exercise {
    subject: Subject,
    /// The same with `-O` the other way round, which is seldom needed.
    counterpart: OnceCell<Subject>,
    question: Question,
    /// For three-address code, postfix and bytecode. Many answers share each.
    keys: [OnceCell<Key>; 3],
}

impl Exercise {
    pub fn new(mut subject: Subject, question: Question) -> Result<Exercise, Failure> {
        // An exercise on sets is about the code that the views show, with their own results.
        if question.form.is_none_or(Form::is_code)
            && let Some(results) = code::results_by_custom(&subject)
        {
            let Subject { source, options, mut written, .. } = subject;
            written.results = Results::Listed(results);
            subject =
                Subject::new(source, options, Programs { listing: None, typed: Some(written) });
        }
        question.function.iter().try_for_each(|name| subject.pick(name))?;
        if subject.functions.is_empty() {
            return Err(Failure::usage("the source has no code"));
        }
        Ok(Exercise { subject, counterpart: OnceCell::new(), question, keys: Default::default() })
    }

    /// It fails only if the exercise cannot be marked. `problems` gets the warnings about the answer.
    pub fn mark(&self, answer: &Source, problems: &mut Problems) -> Result<Marking, Failure> {
        if answer.is_blank() {
            return Ok(Marking::unreadable(
                &Problem::error(Span::NONE, "the answer is empty"),
                answer,
            ));
        }
        match self.question.form.or_else(|| form_of(answer)) {
            Some(form) if !form.is_code() => self.mark_sets(form, answer),
            form => self.mark_code(form.map(Form::view), answer, problems),
        }
    }

    /// The answer that the scheme gives.
    pub fn key_text(&self, answer: &Source) -> Result<String, Failure> {
        match self.question.form.or_else(|| form_of(answer)).unwrap_or(Form::Tac) {
            form if form.is_code() => self.listing(self.scheme(form.view())),
            form => self.key_of_sets(form),
        }
    }

    fn scheme(&self, view: View) -> Scheme {
        let jumps = self.question.jumps.unwrap_or(Jumps::Backpatch);
        Scheme { view, jumps, optimise: self.subject.options.optimise, machine: None }
    }

    fn key_for(&self, view: View) -> Result<&Key, Failure> {
        let (key, view) = match view {
            View::Postfix => (&self.keys[1], view),
            View::Bytecode => (&self.keys[2], view),
            _ => (&self.keys[0], View::Tac),
        };
        if let Some(key) = key.get() {
            return Ok(key);
        }
        Key::new(self, view).map(|new| key.get_or_init(|| new))
    }

    fn listing(&self, scheme: Scheme) -> Result<String, Failure> {
        let subject = match scheme.optimise == self.subject.options.optimise {
            true => &self.subject,
            false => self.counterpart.get_or_init(|| {
                let mut subject = self.subject.clone();
                subject.options.optimise = scheme.optimise;
                subject
            }),
        };
        self.request(scheme).of_program(subject)
    }

    fn request(&self, Scheme { view, jumps, machine, .. }: Scheme) -> ViewRequest<'_> {
        let style = self.question.style.clone();
        let function = self.question.function.as_deref();
        ViewRequest { function, machine, ..ViewRequest::new(view, ViewFormat::Text, jumps, style) }
    }
}

/// What an answer looks like, unless that is three-address code.
fn form_of(answer: &Source) -> Option<Form> {
    sets::form_of(&answer.text).or_else(|| {
        let is_bytecode =
            stack_text::recognise(answer)? == Layout::Mnemonics && stack_text::is_for_jvm(answer);
        Some(if is_bytecode { Form::Bytecode } else { Form::Postfix })
    })
}
