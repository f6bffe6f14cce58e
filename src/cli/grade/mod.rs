//! `tac2jvm test`: runs programs against the `.in` and `.out` files beside them. With `--compiler`,
//! it runs what other compilers make of those programs.
//!
//! ```text
//! find ─ judge: [compiler under test] ─ worker ─ a JVM for each input ─ compare ─ report
//! ```

mod builder;
mod compare;
mod compilers;
mod find;
mod inputs;
mod judge;
mod memory;
mod outcome;
mod progress;
mod report;
mod stage;
mod worker;

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use compilers::{Compiler, CompilerFlags};
use find::{Languages, Test};
use judge::Judge;
use memory::Memory;
use outcome::{Flaw, NO_EXPECTED_OUTPUT, NO_PROGRAM, Outcome, Verdict};
use progress::Progress;
use report::Report;
pub use worker::WorkerFlags;

use super::jasmin::JasminFlags;
use super::options::SourceFlags;
use super::output::stdout_failure;
use super::{Failure, TranslationFlags, print};
use crate::base::{cores, map_on_threads};
use crate::host::Java;

#[derive(Debug, clap::Args)]
pub struct TestArguments {
    /// Programs, or folders to search for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Expect the exit status on the last line of each .out file, as the SysY suite has it
    #[arg(long)]
    sysy: bool,
    /// Count the instructions that each test executes; three-address text counts in quadruples
    #[arg(long)]
    count: bool,
    /// How long one program may compile, and how long it may run on each input
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
    /// How much memory one program may use, for heap and stack together [default: an equal share
    /// of half of the machine's]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(16..))]
    memory: Option<u32>,
    /// How many programs run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// What goes to standard output; with any other than text, the text goes to standard error
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    #[command(flatten)]
    compilers: CompilerFlags,
    #[command(flatten)]
    reading: SourceFlags,
    #[command(flatten)]
    translation: TranslationFlags,
    #[command(flatten)]
    jasmin: JasminFlags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum ReportFormat {
    #[default]
    Text,
    Json,
    Junit,
    Csv,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = positive.ok_or("expected a number of seconds above 0")?;
    // Longer than a `Duration` holds is as good as no limit.
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn test(arguments: &TestArguments) -> Result<(), Failure> {
    let compilers = arguments.compilers.compilers()?;
    let languages = if compilers.is_empty() { Languages::Ours } else { Languages::Any };
    let is_source = |language| worker::kind_of(language).is_none();
    if languages == Languages::Any && arguments.reading.options().language.is_some_and(is_source) {
        let message = "with a compiler, --lang is the language of its output, and not of the tests";
        return Err(Failure::usage(message).hint("that is tac, bril, postfix, stack or jasmin"));
    }
    let found = find::tests(&arguments.paths, languages)?;
    if found.tests.is_empty() {
        let hint = "each program needs its expected output beside it, as prog.c needs prog.out";
        return Err(Failure::usage("found no program with a .out file").hint(hint));
    }
    let mut outcomes = arguments.run_all(&compilers, &found.tests)?;
    let skipped =
        found.skipped.into_iter().map(|it| (it, Verdict::Skipped { reason: NO_EXPECTED_OUTPUT }));
    let orphans = found.orphans.into_iter().map(|it| (it, arguments.verdict_on_orphan()));
    for (program, verdict) in skipped.chain(orphans) {
        let outcome = Outcome { compiler: None, program, verdict, elapsed: Duration::ZERO };
        arguments.say(&outcome.text())?;
        outcomes.push(outcome);
    }

    let report = Report { outcomes, has_counts: arguments.count };
    arguments.say(&report.summary())?;
    match arguments.format {
        ReportFormat::Text => {}
        ReportFormat::Json => print(report.json()).map_err(cut_short)?,
        ReportFormat::Junit => print(report.junit().map_err(stdout_failure)?).map_err(cut_short)?,
        ReportFormat::Csv => print(report.csv()).map_err(cut_short)?,
    }
    if report.failed() == 0 { Ok(()) } else { Err(Failure::reported()) }
}

/// A run whose reader went away must not look like one that passed.
fn cut_short(failure: Failure) -> Failure {
    if failure.message.is_none() { Failure::reported() } else { failure }
}

impl TestArguments {
    /// Tells of each failure as it happens. The outcomes are by compiler, and then by test.
    fn run_all(&self, compilers: &[Compiler], tests: &[Test]) -> Result<Vec<Outcome>, Failure> {
        let compilers: Vec<_> =
            if compilers.is_empty() { vec![None] } else { compilers.iter().map(Some).collect() };
        let threads = self.jobs.map_or_else(cores, usize::from);
        let memory = Memory::new(self.memory, threads);
        let runs = compilers.len() * tests.iter().map(|test| test.inputs.len()).sum::<usize>();
        let java = Java::find()?.with_class_path(&self.jasmin.class_path()?).prepared_for(runs);
        java.check_that_it_starts(memory.heap_bytes(0))?;
        let judge = Judge::new(self, tests, java, memory)?;
        let is_cut_short = AtomicBool::new(false);
        let progress = Progress::new(compilers.len(), tests.len());
        let run = |compiler: Option<&Compiler>, test| -> Result<Outcome, Failure> {
            let name = compiler.map(|compiler| &*compiler.name);
            progress.start(name);
            let outcome = judge.outcome(compiler, test);
            if let Verdict::Failed(_) = outcome.verdict {
                let said = progress.suspend(|| self.say(&outcome.text()));
                said.inspect_err(|_| is_cut_short.store(true, Ordering::Relaxed))?;
            }
            progress.finish(name);
            Ok(outcome)
        };
        let jobs = compilers.iter().flat_map(|&it| tests.iter().map(move |test| (it, test)));
        let ran = map_on_threads(jobs.collect(), threads, |(compiler, test)| {
            (!is_cut_short.load(Ordering::Relaxed)).then(|| run(compiler, test))
        });
        ran.into_iter().flatten().collect()
    }

    fn verdict_on_orphan(&self) -> Verdict {
        if !self.reading.options().is_strict {
            return Verdict::Skipped { reason: NO_PROGRAM };
        }
        Verdict::Failed(Flaw::new(NO_PROGRAM, "no program has this name"))
    }

    fn say(&self, text: &str) -> Result<(), Failure> {
        if self.format == ReportFormat::Text {
            return print(text).map_err(cut_short);
        }
        // The report on standard output holds the same facts.
        let _ = std::io::stderr().write_all(text.as_bytes());
        Ok(())
    }
}
