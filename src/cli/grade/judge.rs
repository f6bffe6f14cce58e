//! Decides whether one program passes.
//!
//! Both the compiler and the JVM run as child processes within limits, so that whatever one program
//! does to either costs only its own result.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use walkdir::WalkDir;

use super::find::read_companion;
use super::memory::Memory;
use super::report::{NO_EXPECTED_OUTPUT, Outcome, Verdict};
use super::{TestArguments, compare};
use crate::base::{Ending, Failure, Finished};
use crate::cli::data_files;
use crate::host::{self, Confinement, Java, RunLimits, Scratch};

/// How much a program may print beyond twice what is expected.
const SPARE_OUTPUT: usize = 1 << 20;
const MOST_MESSAGE_LINES: usize = 12;
const MOST_MESSAGE_BYTES: usize = 2000;

pub struct Judge {
    compiler: PathBuf,
    flags: Vec<OsString>,
    java: Java,
    timeout: Duration,
    memory: Memory,
    sysy: bool,
}

/// Each step stops at the first verdict other than a pass.
type UnlessFailed<T> = Result<T, Verdict>;

impl From<Failure> for Verdict {
    fn from(failure: Failure) -> Verdict {
        failed("I/O failure", failure.message.unwrap_or_default())
    }
}

fn failed(reason: &'static str, detail: impl Into<String>) -> Verdict {
    Verdict::Failed { reason, detail: detail.into() }
}

impl Judge {
    pub fn new(arguments: &TestArguments, java: Java, memory: Memory) -> Result<Judge, Failure> {
        let compiler = std::env::current_exe()
            .map_err(|error| Failure::io("find", Path::new("tac2jvm itself"), error))?;
        let flags =
            arguments.reading.flags().chain(arguments.translation.flags()).map(OsString::from);
        let flags = flags.chain(arguments.jasmin.flags()).collect();
        Ok(Judge {
            compiler,
            flags,
            java,
            timeout: arguments.timeout,
            memory,
            sysy: arguments.sysy,
        })
    }

    pub fn outcome(&self, program: PathBuf) -> Outcome {
        let start = Instant::now();
        let verdict = self.test(&program).err().unwrap_or(Verdict::Passed);
        Outcome { program, verdict, elapsed: start.elapsed() }
    }

    fn test(&self, program: &Path) -> UnlessFailed<()> {
        let expected = read_companion(program, "out")?.ok_or_else(|| {
            let wanted = program.with_extension("out");
            failed(NO_EXPECTED_OUTPUT, format!("put the expected output in {}", wanted.display()))
        })?;
        let folder = Scratch::new()?;
        let (stack_bytes, main_class) = self.compile(program, folder.path())?;
        let most_output = 2 * expected.len() + SPARE_OUTPUT;
        let (mut run, written) =
            self.run(program, (&folder, &main_class), most_output, stack_bytes)?;
        // As after `freopen`, which contests ask for.
        let hint = written.filter(|_| run.stdout.is_empty()).map(|file| {
            format!("it wrote the file `{}`, but only standard output is compared", file.display())
        });
        let status = self.exit_status(&run, "run-time error")?;
        if self.sysy {
            compare::append_status(&mut run.stdout, status);
        }

        // Any status can be what `main` returns; only a fault also leaves a message.
        let messages = String::from_utf8_lossy(&run.stderr);
        let fault = (status != 0 && !messages.is_empty()).then(|| excerpt(&messages));
        if let Some(fault) = &fault
            && let Some(excess) = self.memory.excess(&messages, stack_bytes)
        {
            return Err(failed("memory limit", format!("{excess}\n{fault}")));
        }
        let diff = compare::difference(&expected, &run.stdout);
        let reason = match (&fault, &diff) {
            (Some(_), _) if !self.sysy => "run-time error",
            (_, Some(_)) => "wrong output",
            (_, None) => return Ok(()),
        };
        Err(failed(
            reason,
            fault.into_iter().chain(diff).chain(hint).collect::<Vec<_>>().join("\n"),
        ))
    }

    /// Gives the bytes of stack that the program may use, and the class that starts it.
    fn compile(&self, program: &Path, folder: &Path) -> UnlessFailed<(usize, String)> {
        let mut command = Command::new(&self.compiler);
        command
            .args(&self.flags)
            .arg(format!("--most-stack={}", self.memory.most_stack_bytes()))
            .args(["--confine-includes", "-d"])
            .arg(folder)
            .arg("--")
            .arg(program);
        command.stdin(Stdio::null()).env("NO_COLOR", "1");
        let limits = RunLimits { time: self.timeout, output: SPARE_OUTPUT };
        let compiler = host::capture(&mut command, limits)?;
        let messages = String::from_utf8_lossy(&compiler.stderr);
        match self.exit_status(&compiler, "does not compile")? {
            0 => {
                let said = String::from_utf8_lossy(&compiler.stdout);
                let (stack_bytes, main_class) = said.split_once(' ').unwrap_or_default();
                Ok((stack_bytes.parse().unwrap_or(0), main_class.to_owned()))
            }
            _ => Err(failed("does not compile", excerpt(from_first_error(&messages)))),
        }
    }

    /// Also gives the name of a file that the program has made, if there is any.
    fn run(
        &self,
        program: &Path,
        (folder, main_class): (&Scratch, &str),
        most_output: usize,
        stack_bytes: usize,
    ) -> UnlessFailed<(Finished, Option<OsString>)> {
        let arguments = read_companion(program, "args")?.unwrap_or_default();
        let arguments = String::from_utf8_lossy(&arguments);
        let arguments: Vec<&str> = arguments.split_whitespace().collect();
        let classes = WalkDir::new(folder.path()).into_iter().flatten();
        let mut classes = classes.filter_map(|class| std::fs::read(class.path()).ok());
        let needs_data = classes.any(|class| host::opens_files(&class));
        let data_files = if needs_data { data_files::beside(program) } else { Vec::new() };
        let mut confinement = Confinement::new(&data_files, most_output)?;
        confinement.heap_bytes = Some(self.memory.heap_bytes(stack_bytes));
        let given = confinement.files();
        let mut command =
            self.java.command(folder.path(), main_class, &arguments, Some(&confinement));
        let stdin = folder.stdin(&read_companion(program, "in")?.unwrap_or_default())?;
        let limits = RunLimits { time: self.timeout, output: most_output };
        let run = host::capture_java(command.stdin(stdin), limits)?;
        Ok((run, confinement.files().difference(&given).next().cloned()))
    }

    /// `if_killed` is the reason to give when a signal ended the process.
    fn exit_status(&self, process: &Finished, if_killed: &'static str) -> UnlessFailed<i32> {
        let messages = || excerpt(&String::from_utf8_lossy(&process.stderr));
        match process.ending {
            Ending::Exited(status) => Ok(status),
            Ending::Killed => Err(failed(if_killed, format!("killed by a signal\n{}", messages()))),
            Ending::TimedOut => {
                Err(failed("time limit", format!("stopped after {:?}", self.timeout)))
            }
            Ending::TooMuchOutput => {
                let printed = process.stdout.len().max(process.stderr.len());
                Err(failed("output limit", format!("stopped after {printed} bytes")))
            }
        }
    }
}

fn from_first_error(diagnostics: &str) -> &str {
    let has_warnings_first = !diagnostics.starts_with("error");
    let start = diagnostics.find("\nerror").filter(|_| has_warnings_first);
    &diagnostics[start.map_or(0, |newline| newline + 1)..]
}

fn excerpt(text: &str) -> String {
    let text = text.trim_end();
    let head = text[..text.floor_char_boundary(MOST_MESSAGE_BYTES)].split_inclusive('\n');
    let head: String = head.take(MOST_MESSAGE_LINES).collect();
    if head.len() < text.len() { format!("{}\n...", head.trim_end()) } else { head }
}
