//! The command line: every argument, and a function for each command.

mod compare;
mod compile;
mod csv;
mod data_files;
mod examples;
mod explain;
mod feed;
mod folders;
mod grade;
mod help;
mod includes;
mod input;
mod interpret;
mod jar;
mod jasmin;
mod mark;
mod messages;
mod output;
mod show;
mod usage;

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;
use compile::{CompileArguments, RunArguments};
use input::Input;
use output::print;

use crate::base::Failure;
use crate::flags::options::{self, TranslationFlags};

/// Compiles the textbook's C, Pascal and three-address code to JVM class files
#[derive(Debug, clap::Parser)]
#[command(
    version,
    max_term_width = 100,
    override_usage = "tac2jvm [OPTIONS] FILE    (writes Main.class)\n       tac2jvm COMMAND [OPTIONS] ...",
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    subcommand_negates_reqs = true
)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    compile: CompileArguments,
}

// Deferred, so that a plain compilation does not pay for the flags of every command.
#[derive(Debug, clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Compile a program and run it
    Run(RunArguments),
    /// Report errors and warnings, or verify a class file, and write nothing
    Check(Input),
    /// Show a stage of the translation, from tokens to bytecode
    Show(show::ShowArguments),
    /// Compare postfix with three-address code, in numbers
    Compare(compare::CompareArguments),
    /// Write a web page that shows the translation step by step
    Explain(explain::ExplainArguments),
    /// Judge answers to an exercise: is this right, and if not, where?
    Mark(mark::MarkArguments),
    /// Run programs against the .in and .out files beside them
    Test(grade::TestArguments),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
}

/// Runs the command that the process's arguments ask for.
pub fn main() -> ExitCode {
    let Err(failure) = run() else { return ExitCode::SUCCESS };
    messages::report(&failure);
    ExitCode::from(failure.status)
}

fn run() -> Result<(), Failure> {
    #[cfg(target_os = "linux")]
    if let Some(outcome) = crate::host::run_within_limit() {
        return outcome;
    }
    usage::parse()?.run()
}

impl CommandLine {
    fn run(self) -> Result<(), Failure> {
        match self.command {
            None => compile::compile(&self.compile),
            Some(Command::Run(arguments)) => compile::run(&arguments),
            Some(Command::Check(input)) => compile::check(&input),
            Some(Command::Show(arguments)) => arguments.run(),
            Some(Command::Compare(arguments)) => arguments.run(),
            Some(Command::Explain(arguments)) => arguments.run(),
            Some(Command::Mark(arguments)) => arguments.run(),
            Some(Command::Test(arguments)) => grade::test(&arguments),
            Some(Command::Completions { shell }) => print(completions(shell)),
        }
    }
}

fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), "tac2jvm", &mut script);
    script
}
