//! Class-data sharing: an archive of the Java classes that our programs need, ready to be mapped.
//!
//! The JDK has such an archive, but it is larger than we need and lacks a few of them. With this
//! one, a JVM starts about a fifth sooner.

use std::ffi::OsString;
use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Java, RunLimits, Scratch, capture};
use crate::base::Ending;
use crate::jvm::ClassFile;
use crate::library::compile;
use crate::options::Options;

/// Making an archive takes as long as about fifty starts save.
pub const FEWEST_RUNS: usize = 100;

const SAMPLE: &str = r#"int main() { int n = 7; scanf("%d", &n); printf("%d", n); return 0; }"#;
pub const SAMPLE_OUTPUT: &[u8] = b"7";
pub const SAMPLE_LIMITS: RunLimits = RunLimits { time: Duration::from_secs(20), output: 1 << 20 };

/// A small program that reads and prints.
pub fn sample() -> Vec<ClassFile> {
    compile("sample.c", SAMPLE, &Options::default()).expect("the sample is right").classes
}

/// It lasts as long as its folder.
pub struct Archive(Scratch);

impl Archive {
    /// Gives none unless this JVM can make one, and a sample then runs with it as it should.
    pub fn make(java: &Java) -> Option<Archive> {
        let archive = Archive(Scratch::new().ok()?);
        let folder = &archive.0;
        folder.write("Main.class", &sample()[0].bytes).ok()?;
        let launcher = || {
            let mut command = java.launcher();
            command.current_dir(folder.path());
            command
        };
        output(launcher().args(["-XX:DumpLoadedClassList=loaded", "-cp", ".", "Main"]))?;
        // With a class of the sample's in it, the archive would suit only the sample's class path.
        let loaded = fs::read_to_string(folder.path().join("loaded")).ok()?;
        let of_java: String =
            loaded.split_inclusive('\n').filter(|line| !line.starts_with("Main")).collect();
        folder.write("shared", of_java.as_bytes()).ok()?;
        let dump = ["-Xshare:dump", "-XX:SharedClassListFile=shared"];
        output(launcher().args(dump).arg(archive.option()))?;

        let mut trial = java.launcher();
        trial.arg("-Xshare:on").arg(archive.option()).arg("-cp").arg(folder.path()).arg("Main");
        (output(&mut trial)? == SAMPLE_OUTPUT).then_some(archive)
    }

    /// The option that tells the JVM.
    pub fn option(&self) -> OsString {
        let mut option = OsString::from("-XX:SharedArchiveFile=");
        option.push(self.0.path().join("classes.jsa"));
        option
    }
}

/// What a command prints, if it succeeds.
fn output(command: &mut Command) -> Option<Vec<u8>> {
    let finished = capture(command.stdin(Stdio::null()), SAMPLE_LIMITS).ok()?;
    matches!(finished.ending, Ending::Exited(0)).then_some(finished.stdout)
}
