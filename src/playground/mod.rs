//! The compiler's side of the playground: a request in JSON, and its answer.
//!
//! A request has the flags of the command line, and goes the way that the command would.
//! `playground/page/protocol.d.ts` describes both.

mod jasmin;
mod menu;
mod practice;
mod run;

use base64::prelude::{BASE64_STANDARD, Engine};
use clap::Parser;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use crate::base::Failure;
use crate::base::diagnostic::{Diagnostic, Problems, Severity};
use crate::base::source::Source;
use crate::flags::options::SourceFlags;
use crate::flags::{ExecutionFlags, ViewFlags};
use crate::inspect::explain::{Page, Presentation, Runs, Section};
use crate::inspect::views::{Subject, View, bytecode, tokens};
use crate::jvm::ClassFile;
use crate::library;
use crate::middle::lower::startup;
use crate::options::Options;
use crate::reading::{self, Needs};

/// What the command line calls the text after `-e`.
const SOURCE_NAME: &str = "<text>";

#[derive(Deserialize)]
struct Request {
    wanted: Wanted,
    source: String,
    /// The arguments of `tac2jvm show`, without the program.
    arguments: Vec<String>,
    /// For a run: standard input, the program's own arguments, and the milliseconds since 1970.
    #[serde(default)]
    input: String,
    #[serde(default)]
    values: Vec<String>,
    #[serde(default)]
    now: u64,
    /// For Practice, whose arguments are those of `tac2jvm mark`.
    #[serde(default)]
    attempt: practice::Attempt,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Wanted {
    Menu,
    View,
    Classes,
    /// The first slice of a run, and the next.
    Run,
    More,
    Practice,
    #[serde(untagged)]
    Section(Section),
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Arguments {
    #[arg(value_enum)]
    view: View,
    #[command(flatten)]
    reading: SourceFlags,
    #[command(flatten)]
    showing: ViewFlags,
    #[command(flatten)]
    execution: ExecutionFlags,
}

#[derive(Default, Serialize)]
struct Answer {
    /// None if there are errors.
    product: Option<Box<RawValue>>,
    diagnostics: Vec<Value>,
}

/// Answers one request. Whatever is wrong with it is among the answer's diagnostics.
pub fn answer(request: &[u8]) -> String {
    let mut answer = Answer::default();
    match answer.make(request) {
        Ok(product) => answer.product = Some(product),
        Err(Failure { message: Some(message), hint, .. }) => answer.remark("error", &message, hint),
        Err(_already_reported) => {}
    }
    raw(&answer).to_string()
}

impl Answer {
    fn make(&mut self, request: &[u8]) -> Result<Box<RawValue>, Failure> {
        let Request { wanted, source, arguments, input, values, now, attempt } =
            serde_json::from_slice(request).map_err(|error| Failure::usage(error.to_string()))?;
        if let Wanted::Practice = wanted {
            return self.practice(source, arguments, attempt).map(|it| raw(&it));
        }
        let Arguments { view, reading, showing, execution } =
            Arguments::try_parse_from(arguments).map_err(wrong_argument)?;
        let mut options = reading.options();
        showing.apply(&mut options);
        let mut problems = Problems::default();
        let source = reading::source(SOURCE_NAME, source.into_bytes(), &options, &mut problems);
        let setup = run::setup(values, now);
        let runs =
            Runs { setup: &setup, input: input.as_bytes(), java: None, from: execution.from };
        let is_jasmin = reading::is_jasmin(&source, &options);
        match wanted {
            Wanted::Practice => unreachable!("it has flags of its own"),
            Wanted::More => Ok(raw(&run::resume())),
            Wanted::Run => {
                let classes = match is_jasmin {
                    true => jasmin::runnable(&source, &options, &mut problems),
                    false => library::classes(&source, &options, &mut problems),
                };
                let classes = self.checked(classes, &source, &problems)?;
                Ok(raw(&run::start(&classes, setup.clone(), runs.input)))
            }
            Wanted::Menu => Ok(raw(&menu::menu(&showing))),
            Wanted::Classes => {
                let classes = library::classes(&source, &options, &mut problems);
                let classes = self.checked(classes, &source, &problems)?;
                let encoded = |it: &ClassFile| (it.name.clone(), BASE64_STANDARD.encode(&it.bytes));
                Ok(raw(&classes.iter().map(encoded).collect::<Vec<_>>()))
            }
            Wanted::View => {
                showing.validate(view)?.iter().for_each(|it| self.remark("warning", it, None));
                let request = showing.request(view);
                if view == View::Tokens {
                    let tokens = tokens::tokens(&source, &options, &mut problems);
                    let tokens = self.checked(Some(tokens), &source, &problems)?;
                    return Ok(raw(&request.of_tokens(tokens)?));
                }
                if view == View::Bytecode && is_jasmin {
                    let classes = library::classes(&source, &options, &mut problems);
                    return Ok(raw(&request
                        .of_assembly(&self.checked(classes, &source, &problems)?, &|_| None)?));
                }
                let source = match is_jasmin {
                    true => {
                        self.disassembled(&source, &mut options, std::mem::take(&mut problems))?
                    }
                    false => source,
                };
                let (needs, faulty) =
                    (request.needs(&options), request.of_faulty(&source, &options));
                let mut subject = match (self.subject(source, options, needs, problems), faulty) {
                    (Err(_), Some(tree)) => return Ok(raw(&tree)),
                    (subject, _) => subject?,
                };
                request.function.map_or(Ok(()), |name| subject.pick(name))?;
                Ok(raw(&request.of_program(&subject)?))
            }
            Wanted::Section(_) if is_jasmin => {
                let page = jasmin::page(&source, &options, &mut problems);
                let (mut page, traced) = self.checked(page, &source, &problems)?;
                traced.map_or(Ok(()), |classes| page.run(&classes, runs))?;
                Ok(raw(&page))
            }
            Wanted::Section(section) => {
                let subject = self.subject(source, options, Needs::Types, problems)?;
                let presentation =
                    Presentation { section: Some(section), ..showing.listing.presentation() };
                Ok(raw(&Page::new(&subject, presentation, runs)?))
            }
        }
    }

    /// The stack code of a Jasmin program, for the views that come before bytecode.
    fn disassembled(
        &mut self,
        source: &Source,
        options: &mut Options,
        mut problems: Problems,
    ) -> Result<Source, Failure> {
        let classes = library::classes(source, options, &mut problems);
        let classes = self.checked(classes, source, &problems)?;
        bytecode::as_stack_code(
            SOURCE_NAME,
            &Vec::from_iter(classes.into_iter().map(|it| it.bytes)),
            options,
        )
    }

    fn subject(
        &mut self,
        source: Source,
        options: Options,
        needs: Needs,
        mut problems: Problems,
    ) -> Result<Subject, Failure> {
        let programs = reading::programs(&source, &options, needs, &mut problems);
        let programs = self.checked(programs, &source, &problems)?;
        let subject = Subject::new(source, options, programs);
        if subject.program().main.is_none() && !subject.functions.is_empty() {
            let hint = startup::help_without_main(subject.program());
            self.remark(
                "warning",
                "this program has no `main` function, so it cannot be run",
                Some(hint),
            );
        }
        Ok(subject)
    }

    /// Takes down what a stage has reported, and fails if there are errors.
    fn checked<T>(
        &mut self,
        product: Option<T>,
        source: &Source,
        problems: &Problems,
    ) -> Result<T, Failure> {
        self.diagnostics.extend(problems.diagnostics(source).iter().map(located));
        product.filter(|_| !problems.has_errors()).ok_or_else(Failure::reported)
    }

    /// Adds a diagnostic that is about no place in the source.
    fn remark(&mut self, severity: &str, message: &str, hint: Option<String>) {
        self.diagnostics.push(json!({ "severity": severity, "message": message, "hint": hint }));
    }
}

fn located(Diagnostic { severity, message, hint, location, .. }: &Diagnostic) -> Value {
    json!({
        "severity": if *severity == Severity::Error { "error" } else { "warning" },
        "message": message,
        "hint": hint,
        "from": location.map(|it| [it.line, it.column]),
        "to": location.map(|it| [it.end_line, it.end_column]),
    })
}

/// Without clap's lines about usage, which is not the playground's.
fn wrong_argument(error: clap::Error) -> Failure {
    let text = error.render().to_string();
    Failure::usage(
        text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().trim(),
    )
}

fn raw(model: &impl Serialize) -> Box<RawValue> {
    to_raw_value(model).expect("no model has keys other than strings")
}
