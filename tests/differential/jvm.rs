//! Compiles programs by each of our routes, and runs them all in one JVM, and on our interpreter.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::common::{self, OneJvm};
use crate::program::Program;

/// The routes that are taken when none is named, without and with `-O`.
pub const USUAL_ROUTES: [&str; 2] = ["--via postfix", "--via tac -O"];

pub const OTHER_ROUTES: [&str; 5] =
    ["--via tac", "--via tac-naive", "--via postfix -O", "--via tac-naive -O", "--passes all"];

/// Methods split into very small parts. These are slow, so batches take turns with them.
pub const SPLITS: [&str; 3] = [
    "--via postfix --split-threshold 60",
    "--via tac -O --split-threshold 100",
    "--via tac-naive --split-threshold 200",
];

pub struct Runner {
    compiler: OsString,
    jvm: OneJvm,
}

impl Runner {
    pub fn new() -> Runner {
        let compiler = env::var_os("DIFFERENTIAL_COMPILER").unwrap_or(common::BINARY.into());
        Runner { compiler, jvm: OneJvm::new() }
    }

    /// For each program and variant, what it prints on both streams, or why it did not compile.
    pub fn run(&self, programs: &[Program], variants: &[&str]) -> Vec<Vec<String>> {
        let work = TempDir::new().unwrap();
        let (mut folders, mut interpreted) = (Vec::new(), Vec::new());
        let mut runs: Vec<Vec<Result<usize, String>>> = Vec::new();
        for (number, program) in programs.iter().enumerate() {
            let source = work.path().join("program").with_extension(program.spelling().extension());
            fs::write(&source, program.for_us()).unwrap();
            // Variants that give the same classes need only one run.
            let mut seen = HashMap::new();
            let compile = |(variant, flags): (usize, &&str)| {
                let folder = format!("{number}-{variant}");
                self.compile(&source, flags, &work.path().join(&folder))?;
                if USUAL_ROUTES.contains(flags) {
                    interpreted.push((number, variant, self.interpret(&source, flags)));
                }
                Ok(*seen.entry(common::files_in(&work.path().join(&folder))).or_insert_with(|| {
                    folders.push(folder);
                    folders.len() - 1
                }))
            };
            runs.push(variants.iter().enumerate().map(compile).collect());
        }

        let outputs = self.jvm.run(work.path(), &folders);
        for (number, variant, output) in interpreted {
            if runs[number][variant].as_ref().is_ok_and(|&at| outputs[at] != output) {
                runs[number][variant] =
                    Err(format!("{output}but that is `--interpret`, and HotSpot differs"));
            }
        }
        // The callers of a fault differ where the optimiser has inlined one.
        let up_to_callers = |at: usize| {
            outputs[at]
                .split("\n    called from")
                .next()
                .unwrap()
                .split("\nexit status")
                .next()
                .unwrap()
        };
        let output = |run: Result<usize, String>| {
            run.map_or_else(|why| why, |at| up_to_callers(at).to_owned())
        };
        runs.into_iter().map(|variants| variants.into_iter().map(output).collect()).collect()
    }

    /// The program's output, its fault and its status, in the form that Runner.java prints them.
    fn interpret(&self, source: &Path, flags: &str) -> String {
        let mut command = Command::new(&self.compiler);
        let run = command
            .args(["run", "--interpret"])
            .arg(source)
            .args(flags.split(' '))
            .output()
            .unwrap();
        let stderr = common::text(&run.stderr);
        // The compiler's warnings come first.
        let fault = stderr
            .find(": run-time error")
            .map_or("", |at| &stderr[stderr[..at].rfind('\n').map_or(0, |it| it + 1)..]);
        let status =
            run.status.code().filter(|&it| it != 0).map(|it| format!("exit status {it}\n"));
        common::text(&run.stdout) + fault + &status.unwrap_or_default()
    }

    fn compile(&self, source: &Path, flags: &str, folder: &Path) -> Result<(), String> {
        let mut command = Command::new(&self.compiler);
        let result =
            command.arg(source).args(flags.split(' ')).arg("-d").arg(folder).output().unwrap();
        if result.status.success() {
            return Ok(());
        }
        let message = common::text(&result.stderr);
        let lines = message.lines().filter(|line| !line.is_empty());
        let from_error =
            lines.skip_while(|line| !line.starts_with("error") && !line.contains("panicked"));
        Err(format!("{}: {}", result.status, from_error.take(2).collect::<Vec<_>>().join(" ")))
    }
}
