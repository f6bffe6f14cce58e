//! The section Practice, which marks an answer as `tac2jvm mark` does.

use clap::Parser;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, SOURCE_NAME, located, wrong_argument};
use crate::base::Failure;
use crate::base::diagnostic::{Problems, Severity};
use crate::flags::MarkFlags;
use crate::flags::options::SourceFlags;
use crate::mark::Exercise;
use crate::reading::{self, Needs};

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct ExerciseArguments {
    #[command(flatten)]
    reading: SourceFlags,
    #[command(flatten)]
    exercise: MarkFlags,
}

/// What the student has done so far.
#[derive(Default, Deserialize)]
pub struct Attempt {
    answer: String,
    /// Until it is asked for, the key does not reach the page.
    shows_key: bool,
}

impl Answer {
    pub(super) fn practice(
        &mut self,
        source: String,
        arguments: Vec<String>,
        attempt: Attempt,
    ) -> Result<Value, Failure> {
        let flags = ExerciseArguments::try_parse_from(arguments).map_err(wrong_argument)?;
        let (mut options, mut problems) = (flags.reading.options(), Problems::default());
        flags.exercise.apply(&mut options);
        let source = reading::source(SOURCE_NAME, source.into_bytes(), &options, &mut problems);
        let subject = self.subject(source, options.clone(), Needs::Types, problems)?;
        let exercise = Exercise::new(subject, flags.exercise.question()?)?;

        let mut problems = Problems::default();
        let answer =
            reading::source("<answer>", attempt.answer.into_bytes(), &options, &mut problems);
        let key = attempt.shows_key.then(|| exercise.key_text(&answer)).transpose()?;
        let marking =
            (!answer.is_blank()).then(|| exercise.mark(&answer, &mut problems)).transpose()?;
        let mut warnings = problems.diagnostics(&answer);
        warnings.retain(|it| it.severity == Severity::Warning);
        Ok(json!({
            "marking": marking.as_ref().map(|it| it.json()),
            "details": marking.map(|it| it.details()).unwrap_or_default(),
            "warnings": warnings.iter().map(located).collect::<Value>(),
            "key": key,
        }))
    }
}
