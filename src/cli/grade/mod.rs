//! `tac2jvm test`: runs programs against the `.in` and `.out` files beside them.

mod compare;
mod find;
mod judge;
mod memory;
mod report;

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use judge::Judge;
use memory::Memory;
use report::{NO_EXPECTED_OUTPUT, NO_PROGRAM, Outcome, Report, Verdict};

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
    /// How long one program may compile, and how long it may run
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    timeout: Duration,
    /// How much memory one program may use, for heap and stack together [default: an equal share
    /// of half of the machine's]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(16..))]
    memory: Option<u32>,
    /// How many programs run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// What goes to standard output; with json or junit, the text goes to standard error
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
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
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = positive.ok_or("expected a number of seconds above 0")?;
    // Longer than a `Duration` holds is as good as no limit.
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn test(arguments: &TestArguments) -> Result<(), Failure> {
    let found = find::programs(&arguments.paths)?;
    if found.programs.is_empty() {
        let hint = "each program needs its expected output beside it, as prog.c needs prog.out";
        return Err(Failure::usage("found no program with a .out file").hint(hint));
    }
    let mut outcomes = arguments.run_all(found.programs)?;
    let skipped =
        found.skipped.into_iter().map(|it| (it, Verdict::Skipped { reason: NO_EXPECTED_OUTPUT }));
    let orphans = found.orphans.into_iter().map(|it| (it, arguments.verdict_on_orphan()));
    for (program, verdict) in skipped.chain(orphans) {
        let outcome = Outcome { program, verdict, elapsed: Duration::ZERO };
        arguments.say(&outcome.text())?;
        outcomes.push(outcome);
    }

    let report = Report(outcomes);
    arguments.say(&report.summary())?;
    match arguments.format {
        ReportFormat::Text => {}
        ReportFormat::Json => print(report.json()).map_err(cut_short)?,
        ReportFormat::Junit => print(report.junit().map_err(stdout_failure)?).map_err(cut_short)?,
    }
    if report.failed() == 0 { Ok(()) } else { Err(Failure::reported()) }
}

/// A run whose reader went away must not look like one that passed.
fn cut_short(failure: Failure) -> Failure {
    if failure.message.is_none() { Failure::reported() } else { failure }
}

impl TestArguments {
    /// Tells of each failure as it happens. The outcomes are in the order of the names.
    fn run_all(&self, programs: Vec<PathBuf>) -> Result<Vec<Outcome>, Failure> {
        let threads = self.jobs.map_or_else(cores, usize::from);
        let memory = Memory::new(self.memory, threads);
        let java =
            Java::find()?.with_class_path(&self.jasmin.class_path()?).prepared_for(programs.len());
        java.check_that_it_starts(memory.heap_bytes(0))?;
        let judge = Judge::new(self, java, memory)?;
        let is_cut_short = AtomicBool::new(false);
        let progress = progress_bar(programs.len());
        let run = |program| -> Result<Outcome, Failure> {
            let outcome = judge.outcome(program);
            progress.inc(1);
            if let Verdict::Failed { .. } = outcome.verdict {
                let said = progress.suspend(|| self.say(&outcome.text()));
                said.inspect_err(|_| is_cut_short.store(true, Ordering::Relaxed))?;
            }
            Ok(outcome)
        };
        let ran = map_on_threads(programs, threads, |program| {
            (!is_cut_short.load(Ordering::Relaxed)).then(|| run(program))
        });
        let mut outcomes = ran.into_iter().flatten().collect::<Result<Vec<_>, _>>()?;
        outcomes.sort_by(|left, right| left.program.cmp(&right.program));
        Ok(outcomes)
    }

    fn verdict_on_orphan(&self) -> Verdict {
        if !self.reading.options().is_strict {
            return Verdict::Skipped { reason: NO_PROGRAM };
        }
        Verdict::Failed { reason: NO_PROGRAM, detail: "no program has this name".to_owned() }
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

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(programs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(programs as u64).with_style(style).with_finish(ProgressFinish::AndClear)
}
