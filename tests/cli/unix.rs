//! Signals, pipes, devices and links.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{BINARY, Run, files_in, folder_with, tac2jvm};
use crate::{CHATTERBOX, ENDLESS, HELLO, output_of, tac2jvm_in};

/// Runs a shell command in which `$0` is the compiler.
fn shell(folder: impl AsRef<Path>, script: &str) -> Run {
    let mut shell = assert_cmd::Command::new("sh");
    Run::of(shell.current_dir(folder).args(["-c", script, BINARY]))
}

#[test]
fn a_full_disk_leaves_earlier_output_whole() {
    let folder = folder_with(&[("prog.c", HELLO), ("Main.class", "earlier")]);
    let before = files_in(folder.path());
    let message = shell(&folder, "trap '' XFSZ; ulimit -f 0; exec \"$0\" prog.c").failure(2);
    assert_eq!(message, "error: cannot write Main.class: file too large\n");
    assert_eq!(files_in(folder.path()), before);
}

#[test]
fn output_has_the_usual_permissions() {
    let folder = folder_with(&[("prog.c", HELLO)]);
    shell(&folder, "umask 022; exec \"$0\" prog.c").success();
    let permissions = folder.path().join("Main.class").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o777, 0o644);
}

#[test]
fn a_link_or_a_pipe_is_written_through() {
    let folder = folder_with(&[("prog.c", HELLO), ("real.jar", "earlier")]);
    let kind = |name| folder.path().join(name).symlink_metadata().unwrap().file_type();
    symlink("real.jar", folder.path().join("link.jar")).unwrap();
    tac2jvm_in(&folder, &["prog.c", "--jar", "link.jar"]).success();
    assert!(kind("link.jar").is_symlink());
    assert_eq!(output_of(folder.path().join("real.jar"), "Main"), "hello\n");

    shell(&folder, "mkfifo pipe; cat pipe > copy.jar & \"$0\" prog.c --jar pipe; wait").success();
    assert!(kind("pipe").is_fifo());
    assert_eq!(output_of(folder.path().join("copy.jar"), "Main"), "hello\n");
}

#[test]
fn a_closed_pipe_ends_a_command_in_silence() {
    let folder = folder_with(&[("long.c", "a = b + c;\n".repeat(20_000))]);
    for arguments in [["show", "tac", "long.c"], ["run", "-e", CHATTERBOX]] {
        let mut command = Command::new(BINARY);
        command.current_dir(&folder).args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        eventually("the command ends", || child.try_wait().unwrap().is_some());
        let mut stderr = String::new();
        child.stderr.take().unwrap().read_to_string(&mut stderr).unwrap();
        assert_eq!(stderr, "", "{arguments:?}");
    }
}

#[test]
fn java_home_comes_before_path() {
    let home = folder_with(&[("bin/java", "#!/bin/sh\necho from JAVA_HOME\n")]);
    fs::set_permissions(home.path().join("bin/java"), fs::Permissions::from_mode(0o755)).unwrap();
    let run = Run::of(tac2jvm().env("JAVA_HOME", home.path()).args(["run", "-e", HELLO]));
    assert_eq!(run.success(), "from JAVA_HOME\n");
}

#[test]
fn a_signal_leaves_no_jvm_and_no_files() {
    let folder = folder_with(&[("endless.c", ENDLESS), ("endless.out", "")]);
    for (command, signal) in [("run", "INT"), ("run", "TERM"), ("test", "INT"), ("test", "TERM")] {
        let temporary = tempfile::tempdir().unwrap();
        let mut start = Command::new(BINARY);
        start.current_dir(&folder).env("TMPDIR", temporary.path()).args([command, "endless.c"]);
        let mut child = start.spawn().unwrap();
        eventually("the JVM starts", || has_jvm_in(temporary.path()));
        shell(&folder, &format!("kill -{signal} {}", child.id())).success();
        assert_eq!(child.wait().unwrap().code(), Some(130), "{command} on SIG{signal}");
        assert!(!has_jvm_in(temporary.path()), "{command} on SIG{signal}");
        assert_eq!(temporary.path().read_dir().unwrap().count(), 0, "{command} on SIG{signal}");
    }
}

/// Whether some process has its class path below a folder.
fn has_jvm_in(folder: &Path) -> bool {
    let processes = Run::of(assert_cmd::Command::new("ps").args(["-Aww", "-o", "args"])).success();
    processes.contains(&format!("-cp {}", folder.display()))
}

fn eventually(event: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting until {event}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

#[test]
fn runs_wherever_temporary_files_are_meant_to_go() {
    let folder = folder_with(&[("a:b/empty", ""), ("données/empty", "")]);
    for name in ["a:b", "données"] {
        let mut run = tac2jvm();
        run.env("TMPDIR", folder.path().join(name)).env("LC_ALL", "C").args(["run", "-e", "6 * 7"]);
        assert_eq!(Run::of(&mut run).success(), "42\n");
    }
}

#[test]
fn a_class_that_the_jvm_would_not_load_is_refused() {
    let error = Run::of(tac2jvm().args(["-e", "1", "--class", "javax.swing.Prog"])).failure(2);
    assert!(error.contains("only among its own"), "{error}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_memory_gives_a_clear_error_and_changes_nothing_else() {
    // Each macro doubles the one before, so the function has two million tokens.
    let doublings: String = (0..18).map(|n| format!("#define S{} S{n} S{n}\n", n + 1)).collect();
    let huge = format!("#define S0 a = a + a + a;\n{doublings}int a; int main() {{ S18 }}");
    let files = [("huge.c", &*huge), ("wrong.c", "int main() { return x; }"), ("prog.c", HELLO)];
    let folder = folder_with(&files);
    let limited = |file| shell(&folder, &format!("ulimit -v 150000; exec \"$0\" {file}"));

    let message = limited("huge.c").failure(2);
    assert!(message.starts_with("error: this needs more than the 146 MiB"), "{message}");
    assert_eq!(files_in(folder.path()).len(), files.len());
    assert_eq!(limited("wrong.c").failure(1), tac2jvm_in(&folder, &["wrong.c"]).failure(1));
    limited("prog.c").success();
    assert_eq!(output_of(folder.path(), "Main"), "hello\n");
}
