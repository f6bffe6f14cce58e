//! The programs under fixtures/, and what the files beside them expect.
//!
//! | file          | what it holds                                                        |
//! |---------------|----------------------------------------------------------------------|
//! | `NAME.out`    | standard output, exactly                                             |
//! | `NAME.in`     | standard input                                                       |
//! | `NAME.args`   | the arguments of `java Main`                                         |
//! | `NAME.flags`  | further flags for the compiler                                       |
//! | `NAME.err`    | for a fault: lines that standard error must contain                  |
//! | `NAME.status` | the exit status, where that is not 0, or 1 after a fault             |
//!
//! Only `NAME.out` is required. The programs in fixtures/errors/ are refused, and have none.

use std::fs;
use std::path::PathBuf;

use super::{Compiled, Run, root, tac2jvm, text};

const EXTENSIONS: [&str; 11] =
    ["c", "sy", "cmm", "t", "pas", "src", "tac", "ir", "i", "bril", "json"];
const COMPANIONS: [&str; 7] = ["out", "in", "args", "flags", "err", "status", "snap"];

#[derive(Clone, Debug)]
pub struct Fixture {
    /// From the root folder, as in `fixtures/algorithms/sieve.c`.
    pub path: PathBuf,
}

/// The programs that run, in the order of their names.
pub fn fixtures() -> Vec<Fixture> {
    all().filter(|fixture| !fixture.is_refused()).collect()
}

/// The programs that the compiler refuses.
pub fn error_fixtures() -> Vec<Fixture> {
    all().filter(Fixture::is_refused).collect()
}

fn all() -> impl Iterator<Item = Fixture> {
    let walk = walkdir::WalkDir::new(root().join("fixtures")).sort_by_file_name();
    // tests/released has its own use for those.
    let entries = walk.into_iter().filter_entry(|entry| entry.file_name() != "released");
    entries.map(Result::unwrap).filter_map(|entry| {
        let path = entry.path().strip_prefix(root()).unwrap();
        let extension = path.extension()?.to_str()?;
        let is_program = EXTENSIONS.contains(&extension);
        let is_known = is_program || COMPANIONS.contains(&extension) || extension == "new";
        assert!(is_known, "no test would read {}", path.display());
        is_program.then(|| Fixture { path: path.to_owned() })
    })
}

impl Fixture {
    /// As in `algorithms/sieve.c`.
    pub fn name(&self) -> String {
        self.path.strip_prefix("fixtures").unwrap().to_string_lossy().replace('\\', "/")
    }

    fn is_refused(&self) -> bool {
        self.path.starts_with("fixtures/errors")
    }

    pub fn source(&self) -> Vec<u8> {
        fs::read(root().join(&self.path)).unwrap()
    }

    /// The contents of the file beside it that has this extension.
    pub fn companion(&self, extension: &str) -> Option<Vec<u8>> {
        fs::read(root().join(&self.path).with_extension(extension)).ok()
    }

    fn words(&self, extension: &str) -> Vec<String> {
        let words = text(&self.companion(extension).unwrap_or_default());
        words.split_whitespace().map(str::to_owned).collect()
    }

    pub fn flags(&self) -> Vec<String> {
        self.words("flags")
    }

    /// Compiles it with its own flags and these.
    #[track_caller]
    pub fn compile(&self, flags: &[&str]) -> Compiled {
        let own = self.flags();
        let flags: Vec<&str> =
            own.iter().map(String::as_str).chain(flags.iter().copied()).collect();
        Compiled::file(&self.path, &flags)
    }

    /// Runs classes with its arguments and its input.
    pub fn run(&self, compiled: &Compiled) -> Run {
        compiled.run(&self.words("args"), self.companion("in").unwrap_or_default())
    }

    /// Compiles it with these flags too, and runs it on our own interpreter.
    pub fn interpret(&self, flags: &str) -> Run {
        let mut command = tac2jvm();
        command.args(["run", "--interpret"]).arg(&self.path).args(self.flags());
        command.args(flags.split(' ')).arg("--").args(self.words("args"));
        Run::of(command.write_stdin(self.companion("in").unwrap_or_default()))
    }

    /// Checks a run's output and exit status. `label` tells, in a failure, which run it was.
    #[track_caller]
    pub fn assert_output(&self, run: &Run, label: &str) {
        let context = format!("{} {label}\n{}", self.name(), run.stderr);
        let expected = self.companion("out").unwrap_or_else(|| panic!("no .out for {context}"));
        assert_eq!(run.stdout, text(&expected), "{context}");
        let usual = if self.companion("err").is_some() { 1 } else { 0 };
        let status = self.words("status").first().map_or(usual, |word| word.parse().unwrap());
        assert_eq!(run.status, Some(status), "{context}");
    }

    /// Checks the message of a fault, and that Java added no stack trace.
    #[track_caller]
    pub fn assert_fault(&self, run: &Run, label: &str) {
        let context = format!("{} {label}\n{}", self.name(), run.stderr);
        for line in text(&self.companion("err").unwrap_or_default()).lines() {
            assert!(run.stderr.contains(line), "`{line}` is missing: {context}");
        }
        assert!(!run.stderr.contains("\tat "), "a stack trace: {context}");
    }
}
