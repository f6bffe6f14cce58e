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

pub fn eventually(event: &str, mut has_happened: impl FnMut() -> bool) {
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

#[test]
fn standard_input_is_rewound_if_it_is_a_file() {
    let program = r#"int main() { int a = 0, b = 0; scanf("%d", &a); long at = ftell(stdin);
        rewind(stdin); scanf("%d", &b); printf("%d %ld %d", a, at, b); }"#;
    let folder = folder_with(&[("twice.c", program), ("numbers", "12 34\n")]);
    assert_eq!(shell(&folder, "$0 run twice.c < numbers").success(), "12 2 12");
    assert_eq!(shell(&folder, "cat numbers | $0 run twice.c").success(), "12 -1 34");
}

#[test]
fn a_file_may_have_any_letters_in_its_name_without_a_locale() {
    let program = r#"int main() { return fgetc(fopen("é.txt", "r")); }"#;
    let folder = folder_with(&[("open.c", program), ("é.txt", "*")]);
    let run = shell(&folder, "unset LANG LC_ALL LC_CTYPE; $0 run open.c");
    assert_eq!(run.status, Some(42), "{}", run.stderr);
}

#[test]
fn an_answer_cannot_be_included_through_a_link() {
    let folder = folder_with(&[
        ("by_link.c", "int main() { printf(\"%d\",\n#include \"by_link.out\"\n); }"),
        ("by_target.c", "int main() { printf(\"%d\",\n#include \"answer.txt\"\n); }"),
        ("answer.txt", "42\n"),
    ]);
    for answer in ["by_link.out", "by_target.out"] {
        symlink("answer.txt", folder.path().join(answer)).unwrap();
    }
    let report = tac2jvm_in(&folder, &["test", "."]).stdout;
    assert_eq!(report.matches("cannot find the file").count(), 2, "{report}");
}

/// The first line that a shell command prints, while it is still running.
fn first_line_of(folder: &Path, script: &str) -> String {
    let mut shell = Command::new("sh");
    shell.current_dir(folder).args(["-c", script, BINARY]);
    let mut shell = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut line = String::new();
    BufReader::new(shell.stdout.take().unwrap()).read_line(&mut line).unwrap();
    fs::write(folder.join("seen"), "").unwrap();
    shell.wait().unwrap();
    line.trim_end().to_owned()
}

/// It prints a line, and then waits for the file `seen`. If that never comes, it says so.
fn waiting(preparation: &str) -> String {
    format!(
        r#"int main() {{ {preparation} printf("early\n");
            while (!fopen("seen", "r")) if (clock() > 20 * CLOCKS_PER_SEC) return fputs("late\n", stderr);
            fclose(fopen("in time", "w")); }}"#
    )
}

#[test]
fn setbuf_is_honoured_in_a_pipe() {
    for preparation in ["setbuf(stdout, NULL);", "setvbuf(stdout, NULL, _IOLBF, 0);"] {
        let folder = folder_with(&[("wait.c", waiting(preparation))]);
        assert_eq!(first_line_of(folder.path(), "$0 run wait.c"), "early");
        assert!(folder.path().join("in time").exists(), "{preparation}");
    }
}

/// util-linux's `script` runs a command on a terminal of its own.
#[cfg(target_os = "linux")]
#[test]
fn a_line_shows_at_once_on_a_terminal() {
    let folder = folder_with(&[("wait.c", waiting(""))]);
    let script = r#"script -qc "$0 run wait.c < /dev/null" /dev/null"#;
    assert_eq!(first_line_of(folder.path(), script), "early");
    assert!(folder.path().join("in time").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_during_readkey_leaves_the_terminal_as_it_was() {
    let folder = folder_with(&[("key.pas", "program key; uses crt; begin readkey end.")]);
    let wait =
        "until stty -a -F $(cat terminal) 2> /dev/null | grep -qe ' -echo '; do sleep 0.1; done";
    let session = "tty > terminal; $0 run key.pas; echo status \\$?; stty -a";
    let script = format!(
        r#"touch terminal; {{ {wait}; printf '\003'; }} | script -qc "{session}" /dev/null"#
    );
    let shown = shell(&folder, &script).stdout;
    assert!(shown.contains("status 130") && shown.contains(" echo "), "{shown}");
}
