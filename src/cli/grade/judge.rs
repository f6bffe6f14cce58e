//! Decides whether one test passes.
//!
//! The compilers and the JVM all run as child processes within limits, so that whatever one program
//! does to any of them costs only its own result.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::builder::Builder;
use super::compilers::Compiler;
use super::find::Test;
use super::inputs::TestInput;
use super::memory::Memory;
use super::outcome::{Count, Flaw, NO_EXPECTED_OUTPUT, Outcome, Verdict, excerpt};
use super::stage::Stage;
use super::worker::Compiled;
use super::{TestArguments, compare};
use crate::base::{Failure, Finished};
use crate::cli::data_files;
use crate::host::{self, Confinement, Java, RunLimits, Scratch};

/// How much a program may print beyond twice what is expected.
const SPARE_OUTPUT: usize = 1 << 20;

pub struct Judge {
    builder: Builder,
    java: Java,
    timeout: Duration,
    memory: Memory,
    sysy: bool,
    /// The real paths of the tests, which are no data files, whatever their extensions.
    programs: FxHashSet<PathBuf>,
}

/// A test that is ready to run.
struct Built<'a> {
    program: &'a Path,
    classes: Scratch,
    compiled: Compiled,
    data_files: Vec<PathBuf>,
}

/// What a program has done on one input.
struct Run {
    process: Finished,
    status: i32,
    /// The name of a file that it has made, if there is any.
    written: Option<OsString>,
    instructions: Option<u64>,
}

impl Judge {
    pub fn new(
        arguments: &TestArguments,
        tests: &[Test],
        java: Java,
        memory: Memory,
    ) -> Result<Judge, Failure> {
        Ok(Judge {
            builder: Builder::new(arguments, memory)?,
            java,
            timeout: arguments.timeout,
            memory,
            sysy: arguments.sysy,
            programs: tests.iter().filter_map(|test| test.program.canonicalize().ok()).collect(),
        })
    }

    pub fn outcome(&self, compiler: Option<&Compiler>, test: &Test) -> Outcome {
        let start = Instant::now();
        let verdict = self.test(compiler, test).map_or_else(Verdict::Failed, Verdict::Passed);
        let (compiler, program) = (compiler.map(|it| it.name.clone()), test.program.clone());
        Outcome { compiler, program, verdict, elapsed: start.elapsed() }
    }

    /// Stops at the first input that fails.
    fn test(&self, compiler: Option<&Compiler>, test: &Test) -> Result<Option<Count>, Flaw> {
        let program = &*test.program;
        if test.inputs.is_empty() {
            let hint =
                format!("put the expected output in {}", program.with_extension("out").display());
            return Err(Flaw::new(NO_EXPECTED_OUTPUT, hint));
        }
        let classes = Scratch::new()?;
        let compiled = self.builder.build(compiler, program, &classes)?;
        let data_files = self.data_files(program, &classes);
        let built = Built { program, classes, compiled, data_files };
        let has_numbers = test.inputs != [TestInput::named_as(program)];
        let mut instructions = 0;
        for input in &test.inputs {
            instructions += self.check(&built, input).map_err(|mut flaw| {
                if let Some(name) = input.name().filter(|_| has_numbers) {
                    flaw.detail.insert_str(0, &format!("on {}\n", name.display()));
                }
                flaw
            })?;
        }
        Ok(built.compiled.counts.map(|kind| Count { instructions, kind }))
    }

    fn data_files(&self, program: &Path, classes: &Scratch) -> Vec<PathBuf> {
        let classes = WalkDir::new(classes.path()).into_iter().flatten();
        let mut classes = classes.filter_map(|class| std::fs::read(class.path()).ok());
        let needs_data = classes.any(|class| host::opens_files(&class));
        let mut files = if needs_data { data_files::beside(program) } else { Vec::new() };
        files.retain(|file| !self.programs.contains(file));
        files
    }

    /// Gives how many instructions it has counted.
    fn check(&self, built: &Built, input: &TestInput) -> Result<u64, Flaw> {
        let expected = input.read("out")?.unwrap_or_default();
        let Run { process: Finished { mut stdout, stderr, .. }, status, written, instructions } =
            self.run(built, input, 2 * expected.len() + SPARE_OUTPUT)?;
        // As after `freopen`, which contests ask for.
        let hint = written.filter(|_| stdout.is_empty()).map(|file| {
            format!("it wrote the file `{}`, but only standard output is compared", file.display())
        });
        if self.sysy {
            compare::append_status(&mut stdout, status);
        }

        // Any status can be what `main` returns; only a fault also leaves a message.
        let messages = String::from_utf8_lossy(&stderr);
        let fault = (status != 0 && !messages.is_empty()).then(|| excerpt(&messages));
        if let Some(fault) = &fault
            && let Some(excess) = self.memory.excess(&messages, built.compiled.stack_bytes)
        {
            return Err(Flaw::new("memory limit", format!("{excess}\n{fault}")));
        }
        let diff = compare::difference(&expected, &stdout);
        let reason = match (&fault, &diff) {
            (Some(_), _) if !self.sysy => Stage::RUNNING.failure,
            (_, Some(_)) => "wrong output",
            (_, None) if built.compiled.counts.is_some() && instructions.is_none() => {
                return Err(Flaw::new("no count", "it ended before its count could be written"));
            }
            (_, None) => return Ok(instructions.unwrap_or(0)),
        };
        Err(Flaw::new(
            reason,
            fault.into_iter().chain(diff).chain(hint).collect::<Vec<_>>().join("\n"),
        ))
    }

    fn run(&self, built: &Built, input: &TestInput, most_output: usize) -> Result<Run, Flaw> {
        let Built { program, classes, compiled, data_files } = built;
        let arguments = input.read("args")?.unwrap_or_default();
        let arguments = String::from_utf8_lossy(&arguments);
        let arguments: Vec<&str> = arguments.split_whitespace().collect();
        let data_files = data_files.iter().filter(|file| !input.is_of_another(file, program));
        let mut confinement = Confinement::new(&Vec::from_iter(data_files.cloned()), most_output)?;
        let out_of_reach = Scratch::new()?;
        confinement.heap_bytes = Some(self.memory.heap_bytes(compiled.stack_bytes));
        confinement.count_file = compiled.counts.map(|_| out_of_reach.path().join("count"));
        let given = confinement.files();
        let mut command =
            self.java.command(classes.path(), &compiled.main_class, &arguments, Some(&confinement));
        let stdin = out_of_reach.stdin(&input.read("in")?.unwrap_or_default())?;
        let limits = RunLimits { time: self.timeout, output: most_output };
        let process = host::capture_java(command.stdin(stdin), limits)?;
        Ok(Run {
            status: Stage::RUNNING.exit_status(&process, limits)?,
            process,
            written: confinement.files().difference(&given).next().cloned(),
            instructions: confinement.count(),
        })
    }
}
