//! Finds the JVM, and runs classes on it.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::ClassPath;
use super::archive::{Archive, FEWEST_RUNS, SAMPLE_LIMITS, SAMPLE_OUTPUT, sample};
use super::cleanup::Scratch;
use super::confinement::{Confinement, opens_files};
use super::process::{self, RunLimits};
use crate::base::{Failure, Finished};
use crate::jvm::ClassFile;

const HOW_TO_INSTALL: &str = if cfg!(target_os = "macos") {
    "`brew install --cask temurin`"
} else if cfg!(windows) {
    "`winget install Microsoft.OpenJDK.21`"
} else {
    "`sudo apt install default-jre-headless`"
};

/// The `java` launcher.
pub struct Java {
    path: PathBuf,
    archive: Option<Archive>,
    /// Where it looks for classes after a program's own.
    class_path: Vec<PathBuf>,
}

/// What a program is given.
#[derive(Debug)]
pub struct Launch<'a> {
    pub arguments: &'a [String],
    pub stdin: Vec<u8>,
    pub data_files: Vec<PathBuf>,
    pub limits: RunLimits,
}

impl Java {
    /// Looks in `JAVA_HOME`, then on `PATH`. It fails only if there is no java.
    pub fn find() -> Result<Java, Failure> {
        let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
        let in_home = home.and_then(|home| which::which(Path::new(&home).join("bin/java")).ok());
        let path = in_home.or_else(|| which::which("java").ok());
        path.map(|path| Java { path, archive: None, class_path: Vec::new() }).ok_or_else(|| {
            Failure::usage("cannot find `java`, neither in JAVA_HOME nor on PATH").hint(format!(
                "install Java 8 or later, as with {HOW_TO_INSTALL} or from https://adoptium.net; \
                 `tac2jvm run --interpret` needs none"
            ))
        })
    }

    pub fn with_class_path(self, class_path: &ClassPath) -> Java {
        Java { class_path: class_path.paths.clone(), ..self }
    }

    /// Makes each start quicker, if so many runs will repay the work.
    pub fn prepared_for(self, runs: usize) -> Java {
        Java { archive: (runs >= FEWEST_RUNS).then(|| Archive::make(&self)).flatten(), ..self }
    }

    /// `java`, with the options that every run has.
    pub(super) fn launcher(&self) -> Command {
        let mut command = Command::new(&self.path);
        // A JVM that is killed would leave its file of performance counters behind.
        command.arg("-XX:-UsePerfData").args(self.archive.as_ref().map(Archive::option));
        if cfg!(target_os = "linux") && has_no_locale() {
            // Java could otherwise open no file with a name such as `é.txt`.
            command.env("LC_ALL", "C.UTF-8");
        }
        command
    }

    /// The command that runs a class from a folder.
    pub fn command(
        &self,
        folder: &Path,
        class: &str,
        arguments: &[impl AsRef<OsStr>],
        confinement: Option<&Confinement>,
    ) -> Command {
        let mut command = self.launcher();
        if let Some(confinement) = confinement {
            command.current_dir(confinement.folder()).args(confinement.options());
        }
        let mut class_path = folder.as_os_str().to_owned();
        for entry in &self.class_path {
            class_path.extend([if cfg!(windows) { ";" } else { ":" }.as_ref(), entry.as_os_str()]);
        }
        command.arg("-cp").arg(class_path).arg(class).args(arguments);
        command
    }

    /// Writes classes to a folder, and gives the command that runs the first of them.
    pub fn install(
        &self,
        classes: &[ClassFile],
        folder: &Scratch,
        arguments: &[impl AsRef<OsStr>],
        confinement: Option<&Confinement>,
    ) -> Result<Command, Failure> {
        for class in classes {
            folder.write(&file_name(class), &class.bytes)?;
        }
        Ok(self.command(folder.path(), &classes[0].name.replace('/', "."), arguments, confinement))
    }

    /// Runs the first of some classes within limits, and keeps what it prints.
    pub fn capture(&self, classes: &[ClassFile], launch: &Launch) -> Result<Finished, Failure> {
        let folder = Scratch::new()?;
        let needs_data = classes.iter().any(|class| opens_files(&class.bytes));
        let data_files = if needs_data { &launch.data_files[..] } else { &[] };
        let confinement = Confinement::new(data_files, launch.limits.output)?;
        let mut command = self.install(classes, &folder, launch.arguments, Some(&confinement))?;
        capture_java(command.stdin(folder.stdin(&launch.stdin)?), launch.limits)
    }

    /// Fails if this JVM cannot run even a small program with so much heap.
    pub fn check_that_it_starts(&self, heap_bytes: usize) -> Result<(), Failure> {
        let (folder, mut confinement) = (Scratch::new()?, Confinement::new(&[], 0)?);
        confinement.heap_bytes = Some(heap_bytes);
        let mut command = self.install(&sample(), &folder, &[""; 0], Some(&confinement))?;
        let run = capture_java(command.stdin(Stdio::null()), SAMPLE_LIMITS)?;
        if run.stdout == SAMPLE_OUTPUT {
            return Ok(());
        }
        let said = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
        Err(Failure::usage(format!(
            "{} cannot run a program: {}",
            self.path.display(),
            said.trim()
        ))
        .hint("look at JAVA_HOME, JAVA_TOOL_OPTIONS, `ulimit -a` and `--memory`"))
    }
}

/// Runs a JVM within limits. Its note that it has read `JAVA_TOOL_OPTIONS` or the like is left out.
pub fn capture_java(command: &mut Command, limits: RunLimits) -> Result<Finished, Failure> {
    let mut run = process::capture(command, limits)?;
    let is_note =
        |line: &&[u8]| line.starts_with(b"Picked up ") || line.starts_with(b"NOTE: Picked up ");
    let notes = run.stderr.split_inclusive(|&byte| byte == b'\n').take_while(is_note);
    run.stderr.drain(..notes.map(<[u8]>::len).sum::<usize>());
    Ok(run)
}

fn has_no_locale() -> bool {
    let mut settings = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(env::var_os);
    settings.find(|it| !it.is_empty()).is_none_or(|it| it == "C" || it == "POSIX")
}

/// Where a class lies on the class path.
pub fn file_name(class: &ClassFile) -> String {
    format!("{}.class", class.name)
}
