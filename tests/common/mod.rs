//! What the integration tests share: the command, a real JVM, and the fixtures.

#![allow(dead_code, unused_imports, reason = "each test crate uses its own part of this module")]

mod fixture;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Output;
use std::time::Duration;
use std::{env, fs};

use assert_cmd::Command;
pub use fixture::{Fixture, error_fixtures, fixtures};
use tempfile::TempDir;

/// The flags of the three routes, without and with `-O`.
pub const ROUTES: [&[&str]; 6] = [
    &["--via", "postfix"],
    &["--via", "tac"],
    &["--via", "tac-naive"],
    &["--via", "postfix", "-O"],
    &["--via", "tac", "-O"],
    &["--via", "tac-naive", "-O"],
];

/// Every view of `show`.
pub const VIEWS: [&str; 24] = [
    "tokens",
    "tree",
    "parse-tree",
    "dag",
    "symbols",
    "infix",
    "prefix",
    "postfix",
    "tac",
    "quads",
    "triples",
    "indirect-triples",
    "backpatch",
    "cfg",
    "liveness",
    "next-use",
    "interference",
    "reaching",
    "available",
    "dominators",
    "loops",
    "ssa",
    "passes",
    "bytecode",
];

/// Ends a test that hangs. No test should come near it.
const PATIENCE: Duration = Duration::from_secs(180);

pub const BINARY: &str = env!("CARGO_BIN_EXE_tac2jvm");

/// The folder that holds Cargo.toml.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The command under test, in the root folder.
pub fn tac2jvm() -> Command {
    let mut command = Command::new(BINARY);
    isolate(&mut command).current_dir(root());
    command
}

/// What `tac2jvm` prints for these arguments. It must succeed.
#[track_caller]
pub fn stdout_of(arguments: &[&str]) -> String {
    Run::of(tac2jvm().args(arguments)).success()
}

/// A tool of the JDK, such as `javac`: from `JAVA_HOME` if that is set, else from `PATH`.
pub fn jdk_path(name: &str) -> PathBuf {
    let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let found = match home {
        Some(home) => which::which(Path::new(&home).join("bin").join(name)),
        None => which::which(name),
    };
    found.unwrap_or_else(|_| {
        panic!("these tests need `{name}`: install a JDK, or correct JAVA_HOME")
    })
}

pub fn jdk_tool(name: &str) -> Command {
    let mut command = Command::new(jdk_path(name));
    isolate(&mut command);
    command
}

/// Sets a time limit, and removes the settings of the user's that would change what is printed.
pub fn isolate(command: &mut Command) -> &mut Command {
    for setting in ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS", "CLICOLOR_FORCE"] {
        command.env_remove(setting);
    }
    command.timeout(PATIENCE)
}

/// A JVM that verifies what it loads from `class_path`, and starts quickly.
pub fn java(class_path: impl AsRef<OsStr>) -> Command {
    let mut command = jdk_tool("java");
    command.args(["-Xverify:remote", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]);
    command.args(["-XX:-UsePerfData", "-cp"]).arg(class_path);
    command
}

/// Runs many programs in one JVM, which saves starting it for each.
pub struct OneJvm(TempDir);

impl OneJvm {
    pub fn new() -> OneJvm {
        let (classes, source) = (TempDir::new().unwrap(), root().join("tests/common/Runner.java"));
        Run::of(jdk_tool("javac").arg("-d").arg(classes.path()).arg(source)).success();
        OneJvm(classes)
    }

    /// What each program prints on both streams. A command is the name of a folder of classes
    /// within `work`, and then any arguments.
    pub fn run(&self, work: &Path, commands: &[String]) -> Vec<String> {
        let printed =
            Run::of(java(self.0.path()).current_dir(work).arg("Runner").args(commands)).success();
        let outputs: Vec<_> = printed.split_terminator('\0').map(str::to_owned).collect();
        assert_eq!(outputs.len(), commands.len(), "a program printed a NUL");
        outputs
    }
}

/// A process that has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub stdout: String,
    pub stderr: String,
    /// `None` if it was killed.
    pub status: Option<i32>,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let Output { status, stdout, stderr } = command.output().expect("the command should start");
        Run { stdout: text(&stdout), stderr: text(&stderr), status: status.code() }
    }

    /// Standard output. The status must be 0.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Standard error. The status must be the given one.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}

/// Runs a command as a reader would type it. Its standard error is joined to its standard output.
pub fn bash(folder: &Path, command: &str) -> Run {
    let ours = Path::new(BINARY).parent().unwrap().to_owned();
    let jdk = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin"));
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([ours].into_iter().chain(jdk).chain(env::split_paths(&inherited)));
    let mut bash = Command::new("bash");
    bash.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(folder);
    Run::of(isolate(&mut bash).env("PATH", path.unwrap()).write_stdin(""))
}

/// Bytes as text, with `\xNN` for what is not UTF-8, so that a wrong byte still shows.
pub fn text(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// A temporary folder with these files in it.
pub fn folder_with<Contents: AsRef<[u8]>>(files: &[(&str, Contents)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

/// Every file below a folder, by its path from there.
pub fn files_in(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file()).map(|entry| {
        (entry.path().strip_prefix(folder).unwrap().to_owned(), fs::read(entry.path()).unwrap())
    });
    files.collect()
}

/// The classes of one program, in a temporary folder.
pub struct Compiled(TempDir);

impl Compiled {
    /// Compiles a file, named from the root folder. It must have no errors.
    #[track_caller]
    pub fn file(path: &Path, flags: &[impl AsRef<OsStr>]) -> Compiled {
        let folder = TempDir::new().unwrap();
        Run::of(tac2jvm().arg(path).args(flags).arg("-d").arg(folder.path())).success();
        Compiled(folder)
    }

    /// Compiles `source` as a file called `name`, whose extension picks the language.
    #[track_caller]
    pub fn source(name: &str, source: &str, flags: &[impl AsRef<OsStr>]) -> Compiled {
        Compiled::file(&folder_with(&[(name, source)]).path().join(name), flags)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn classes(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        files_in(self.path())
    }

    /// Runs `java Main`, in the folder of the classes, where it may write files.
    pub fn run(&self, arguments: &[impl AsRef<OsStr>], stdin: impl Into<Vec<u8>>) -> Run {
        Run::of(
            java(self.path())
                .current_dir(self.path())
                .arg("Main")
                .args(arguments)
                .write_stdin(stdin),
        )
    }
}

/// Compiles by each route, and gives each distinct result with the flags that first led to it.
pub fn distinct_routes(compile: impl Fn(&[&str]) -> Compiled) -> Vec<(String, Compiled)> {
    let mut seen = std::collections::HashSet::new();
    let all = ROUTES.iter().map(|route| (route.join(" "), compile(route)));
    all.filter(|(_, compiled)| seen.insert(compiled.classes())).collect()
}

/// Checks that a program prints `expected` and exits with 0, by every route.
#[track_caller]
pub fn assert_prints(name: &str, source: &str, arguments: &[&str], expected: &str) {
    for (route, compiled) in distinct_routes(|route| Compiled::source(name, source, route)) {
        let run = compiled.run(arguments, "");
        assert_eq!((&*run.stdout, run.status), (expected, Some(0)), "{route}\n{}", run.stderr);
    }
}
