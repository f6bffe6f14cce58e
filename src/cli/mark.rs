//! `tac2jvm mark`: judges answers to an exercise.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::csv::csv;
use super::folders::files_under;
use super::input::{Loaded, RawInput};
use super::messages::MessageFormat;
use super::options::SourceFlags;
use super::{Failure, print};
use crate::base::diagnostic::{Problems, Severity};
use crate::flags::MarkFlags;
use crate::inspect::views::json;
use crate::inspect::views::text::{Text, one_line};
use crate::mark::{Exercise, Marking, Verdict};
use crate::options::Options;
use crate::reading::{self, Needs};

#[derive(Debug, clap::Args)]
#[command(override_usage = "tac2jvm mark [OPTIONS] SOURCE ANSWER...")]
pub struct MarkArguments {
    /// The source of the exercise, and then answers or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// The source itself, in place of the first FILE
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,

    /// How to print the marks
    #[arg(long, value_enum, default_value_t)]
    format: MarkFormat,

    #[command(flatten)]
    exercise: MarkFlags,

    #[command(flatten)]
    reading: SourceFlags,
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum MarkFormat {
    #[default]
    Text,
    Json,
    Csv,
}

impl MarkArguments {
    pub fn run(self) -> Result<(), Failure> {
        let (source, answers) = match &self.text {
            Some(text) => (RawInput::of_text(text), &self.files[..]),
            None => (RawInput::read_or_stdin(&self.files[0])?, &self.files[1..]),
        };
        let is_one = matches!(answers, [only] if !only.is_dir());
        let answers = self.answers_in(answers)?;
        let mut options = self.reading.options();
        self.exercise.apply(&mut options);
        // Status 1 would say that the answer is wrong.
        let as_trouble = |failure| Failure { status: Failure::usage("").status, ..failure };
        let subject =
            Loaded::new(source, options.clone()).subject(Needs::Types, None).map_err(as_trouble)?;
        let exercise = Exercise::new(subject, self.exercise.question()?)?;
        let marks = answers.iter().map(|path| match mark(&exercise, path, &options, is_one) {
            Err(Failure { message, hint, .. }) if !is_one => {
                Ok(Marking { hint, ..Marking::new(Verdict::Unmarked, message.unwrap_or_default()) })
            }
            marking => marking.map_err(as_trouble),
        });
        let marks: Vec<_> = marks.collect::<Result<_, _>>()?;

        let rows = || table(&answers, &marks);
        print(match (self.format, is_one) {
            (MarkFormat::Text, true) => marks[0].text().into_bytes(),
            (MarkFormat::Text, false) => text_table(rows(), &marks).into_bytes(),
            (MarkFormat::Json, true) => json(&marks[0].json()).into_bytes(),
            (MarkFormat::Json, false) => json(&json_of_all(&answers, &marks)).into_bytes(),
            (MarkFormat::Csv, _) => csv(rows()),
        })?;
        match [Verdict::Unmarked, Verdict::Wrong].map(|it| count(&marks, it)) {
            [0, 0] => Ok(()),
            [0, _] => Err(Failure::reported()),
            [unmarked, _] => Err(Failure::usage(format!(
                "{unmarked} of the {} answers could not be marked",
                marks.len()
            ))),
        }
    }

    /// The files in a folder are all answers, but for the source and those that are hidden.
    fn answers_in(&self, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
        let source = self.files[0].canonicalize().ok().filter(|_| self.text.is_none());
        let is_answer = |file: &PathBuf| file.is_file() && file.canonicalize().ok() != source;
        let mut answers = Vec::new();
        for path in paths {
            if path.is_dir() {
                answers
                    .extend(files_under(std::slice::from_ref(path))?.into_iter().filter(is_answer));
            } else {
                answers.push(path.clone());
            }
        }
        match answers.is_empty() {
            true => {
                Err(Failure::usage("there is no answer to mark").hint("tac2jvm mark SOURCE ANSWER"))
            }
            false => Ok(answers),
        }
    }
}

/// A file that is no text, such as a PDF, is a wrong answer and does not stop the others.
fn mark(
    exercise: &Exercise,
    path: &Path,
    options: &Options,
    warns: bool,
) -> Result<Marking, Failure> {
    let RawInput { name, bytes } = RawInput::read_or_stdin(path)?;
    let mut problems = Problems::default();
    let answer = reading::source(&name, bytes, options, &mut problems);
    if let Some(problem) = problems.errors().next() {
        return Ok(Marking::unreadable(problem, &answer));
    }
    let marking = exercise.mark(&answer, &mut problems)?;
    let mut warnings = problems.diagnostics(&answer);
    warnings.retain(|it| it.severity == Severity::Warning && warns);
    MessageFormat::Human.print(&warnings);
    Ok(marking)
}

/// The first row names the columns.
fn table(answers: &[PathBuf], marks: &[Marking]) -> Vec<Vec<String>> {
    let number = |it: Option<usize>| it.map(|it| it.to_string()).unwrap_or_default();
    let row = |(path, mark): (&PathBuf, &Marking)| {
        vec![
            path.to_string_lossy().into_owned(),
            mark.verdict.name().to_owned(),
            number(mark.line.map(|line| line as usize)),
            number(mark.lengths.map(|it| it.answer)),
            number(mark.lengths.and_then(|it| it.key)),
            mark.score(),
            mark.reason.clone(),
            mark.counterexample.as_ref().map(|it| it.input()).unwrap_or_default(),
        ]
    };
    let names = ["file", "verdict", "line", "length", "key_length", "sets", "reason", "input"];
    [names.map(str::to_owned).into()]
        .into_iter()
        .chain(answers.iter().zip(marks).map(row))
        .collect()
}

/// A column that no answer has anything in is left out.
fn text_table(rows: Vec<Vec<String>>, marks: &[Marking]) -> String {
    let is_used = |&at: &usize| rows[1..].iter().any(|row| !row[at].is_empty());
    let used: Vec<_> = (0..rows[0].len()).filter(is_used).collect();
    let mut out = Text::default();
    out.table(
        "",
        rows.iter().map(|row| used.iter().map(|&at| one_line(&row[at]).into_owned()).collect()),
    );
    let [wrong, unmarked] = [Verdict::Wrong, Verdict::Unmarked].map(|it| count(marks, it));
    out.line(format!("{} right, {wrong} wrong", marks.len() - wrong - unmarked));
    out.into()
}

fn count(marks: &[Marking], verdict: Verdict) -> usize {
    marks.iter().filter(|it| it.verdict == verdict).count()
}

fn json_of_all(answers: &[PathBuf], marks: &[Marking]) -> Value {
    let named = |(path, mark): (&PathBuf, &Marking)| {
        let mut object = mark.json();
        object["file"] = json!(path.to_string_lossy());
        object
    };
    json!({ "answers": answers.iter().zip(marks).map(named).collect::<Value>() })
}
