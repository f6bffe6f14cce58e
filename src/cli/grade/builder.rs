//! Turns a test into classes: by the compiler under test, if there is one, and then by a worker.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::TestArguments;
use super::compilers::Compiler;
use super::memory::Memory;
use super::outcome::{Flaw, excerpt};
use super::stage::Stage;
use super::worker::{Compiled, Reply};
use crate::base::Failure;
use crate::host::{self, RunLimits, Scratch};

const MOST_DIAGNOSTIC_BYTES: usize = 1 << 20;
/// For the output of a compiler under test.
const MOST_CODE_BYTES: usize = 16 << 20;

const NOT_COMPILED: &str = "output is source code";
const WANTED: &str = "a compiler must print three-address text, Bril, stack code or Jasmin";

pub struct Builder {
    worker: PathBuf,
    flags: Vec<OsString>,
    timeout: Duration,
}

impl Builder {
    pub fn new(arguments: &TestArguments, memory: Memory) -> Result<Builder, Failure> {
        let worker = std::env::current_exe()
            .map_err(|error| Failure::io("find", Path::new("tac2jvm itself"), error))?;
        let own =
            [format!("--most-stack={}", memory.most_stack_bytes()), "--confine-includes".into()];
        let flags = arguments.reading.flags().chain(arguments.translation.flags()).chain(own);
        let flags = flags.chain(arguments.count.then(|| "--with-counter".into()));
        let flags = flags.map(OsString::from).chain(arguments.jasmin.flags()).collect();
        Ok(Builder { worker, flags, timeout: arguments.timeout })
    }

    /// Writes the classes to `folder`.
    pub fn build(
        &self,
        compiler: Option<&Compiler>,
        test: &Path,
        folder: &Scratch,
    ) -> Result<Compiled, Flaw> {
        let mut worker = Command::new(&self.worker);
        worker.args(&self.flags).arg("-d").arg(folder.path()).env("NO_COLOR", "1");
        let Some(compiler) = compiler else {
            return self.ask(worker.arg("--").arg(test).stdin(Stdio::null()), Stage::COMPILING);
        };
        let (code, scratch) = (self.code_from(compiler, test)?, Scratch::new()?);
        worker.args(["--generated", "-"]).stdin(scratch.stdin(&code)?);
        self.ask(&mut worker, Stage::COMPILING_OUTPUT).map_err(|flaw| {
            // The course's own language is known only by this.
            let is_copy = std::fs::read(test).is_ok_and(|it| it.trim_ascii() == code.trim_ascii());
            if is_copy && flaw.reason == Stage::COMPILING_OUTPUT.failure {
                let detail = format!("the output is the test itself; {WANTED}\n{}", flaw.detail);
                return Flaw::new(NOT_COMPILED, detail);
            }
            flaw
        })
    }

    /// What a compiler under test prints.
    fn code_from(&self, compiler: &Compiler, test: &Path) -> Result<Vec<u8>, Flaw> {
        let limits = RunLimits { time: self.timeout, output: MOST_CODE_BYTES };
        let run = host::run_in_shell(&compiler.command, test, limits)?;
        let (reason, what) = match Stage::COMPILER.exit_status(&run, limits)? {
            0 if !run.stdout.trim_ascii().is_empty() => return Ok(run.stdout),
            0 => ("compiler printed nothing", "the code must go to standard output".to_owned()),
            // This is how a shell tells that a signal has ended its command.
            status @ 129..=192 => (
                Stage::COMPILER.failure,
                format!("exit status {status}, as after signal {}", status - 128),
            ),
            status => (Stage::COMPILER.failure, format!("exit status {status}")),
        };
        let messages = String::from_utf8_lossy(&run.stderr);
        Err(Flaw::new(reason, excerpt(&format!("{what}\n{messages}"))))
    }

    fn ask(&self, worker: &mut Command, stage: Stage) -> Result<Compiled, Flaw> {
        let limits = RunLimits { time: self.timeout, output: MOST_DIAGNOSTIC_BYTES };
        let run = host::capture(worker, limits)?;
        let status = stage.exit_status(&run, limits)?;
        let messages = excerpt(from_first_error(&String::from_utf8_lossy(&run.stderr)));
        match serde_json::from_slice(&run.stdout) {
            Ok(Reply::Compiled(compiled)) if status == 0 => Ok(compiled),
            Ok(Reply::Source(language)) => {
                let detail = format!("the output is {language}; {WANTED}\n{messages}");
                Err(Flaw::new(NOT_COMPILED, detail))
            }
            _ => Err(Flaw::new(stage.failure, messages)),
        }
    }
}

fn from_first_error(diagnostics: &str) -> &str {
    let has_warnings_first = !diagnostics.starts_with("error");
    let start = diagnostics.find("\nerror").filter(|_| has_warnings_first);
    &diagnostics[start.map_or(0, |newline| newline + 1)..]
}
