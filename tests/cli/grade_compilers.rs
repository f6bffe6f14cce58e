//! `tac2jvm test --compiler`. The compilers are commands for a Unix shell.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::common::{BINARY, Run, folder_with};
use crate::unix::eventually;
use crate::{HELLO, assert_mentions, listing, tac2jvm_in};

/// The course's language is three-address text with `say` for `print`, so `sed` compiles it.
const RIGHT: &str = "sed s/say/print/ {}";

/// `cheap` takes 1 quadruple, and `costly` 3 on each of two inputs.
fn course() -> TempDir {
    folder_with(&[
        ("t/cheap.decaf", "say 7\n"),
        ("t/cheap.out", "7"),
        ("t/costly.mj", "read n\nt1 = n * n\nsay t1\n"),
        ("t/costly.1.in", "3"),
        ("t/costly.1.out", "9"),
        ("t/costly.2.in", "4"),
        ("t/costly.2.out", "16"),
        ("t/README.md", ""),
    ])
}

fn grade(folder: &TempDir, compilers: &[&str], flags: &[&str]) -> Run {
    let compilers = compilers.iter().flat_map(|&compiler| ["--compiler", compiler]);
    let arguments: Vec<_> = ["test", "t"].into_iter().chain(compilers).collect();
    tac2jvm_in(folder, &[&arguments, flags].concat())
}

/// Some fields of each entry in a list of the JSON report.
fn fields(run: &Run, list: &str, names: &[&str]) -> Value {
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let row = |entry: &Value| names.iter().map(|&name| entry[name].clone()).collect::<Value>();
    report[list].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn the_command_runs_once_for_each_test() {
    let folder = course();
    let run = grade(&folder, &[&format!("team-a=echo >> runs; {RIGHT}")], &[]);
    assert_eq!(run.stdout, "rank  compiler  passed\n   1  team-a       2/2\n2 passed, 0 failed\n");
    assert_eq!((&*run.stderr, run.status), ("graded team-a (1 of 1)\n", Some(0)));
    assert_eq!(fs::read(folder.path().join("runs")).unwrap(), b"\n\n");
}

#[test]
fn a_path_stays_one_piece_of_text() {
    let name = "t/-a  b'c\"d;touch x;$HOME`touch y`*{}";
    let (test, answer) = (format!("{name}.cmm"), format!("{name}.out"));
    let folder = folder_with(&[(&*test, "print 1"), (&*answer, "1")]);
    let before = listing(&folder);
    let compilers = [
        "bare=cat {}",
        "double=cat \"{}\"",
        "single=cat '{}'",
        "nested=echo \"$(cat {})\"",
        "apostrophe=echo \"// it's\"; cat {}",
        "elsewhere=cd / && cat < {}",
        "stdin=cat",
    ];
    assert!(grade(&folder, &compilers, &[]).success().ends_with("\n7 passed, 0 failed\n"));
    assert_eq!(listing(&folder), before);
}

#[test]
fn a_broken_compiler_fails_that_test_alone() {
    let cases = [
        ("echo oops >&2; exit 3", "compiler failed", "exit status 3\noops"),
        ("echo print 7; kill -KILL $$", "compiler failed", "signal"),
        ("./absent", "compiler failed", "exit status 127"),
        ("sleep 600 | cat", "compiler time limit", "stopped after 5s"),
        ("echo", "compiler printed nothing", "standard output"),
        ("yes", "compiler output limit", "stopped after"),
        ("echo goto L9; echo goto L8", "output does not compile", "<output>:1"),
        ("printf '\\177ELF\\2\\1\\1\\0\\0\\0\\0\\0\\0\\3'", "output does not compile", "binary"),
        ("echo print 8", "wrong output", "-7\n+8"),
    ];
    for (command, reason, detail) in cases {
        let compiler = format!("team-a=case {{}} in *.decaf) {command};; *) {RIGHT};; esac");
        let run = grade(&course(), &[&compiler], &["--format", "json", "--timeout", "5"]);
        assert_eq!(fields(&run, "tests", &["reason"]), json!([[reason], [null]]), "{command}");
        assert_mentions(fields(&run, "tests", &["detail"])[0][0].as_str().unwrap(), &[detail]);
        assert_eq!(run.status, Some(1));
    }
}

#[test]
fn source_code_is_no_output() {
    let java = "public class A { public static void main(String[] a) { System.out.println(1); } }";
    for (source, said) in [
        (HELLO, "the output is C;"),
        ("program p; begin writeln('hello') end.", "the output is Pascal;"),
        (java, "the output is Java;"),
        ("fun main() { say <<hello>> }", "the output is the test itself;"),
    ] {
        let folder = folder_with(&[("t/a.src", source), ("t/a.out", "hello")]);
        let report = grade(&folder, &["team-a=cat {}"], &[]).stdout;
        assert_mentions(&report, &["team-a: t/a.src: output is source code", said]);
    }
}

#[test]
fn the_content_or_the_flag_tells_the_kind_of_output() {
    let folder = folder_with(&[("t/a.c", ""), ("t/a.out", "x = 7")]);
    let jasmin = ".class public A\n.method public static main([Ljava/lang/String;)V\n\
        getstatic java/lang/System/out Ljava/io/PrintStream;\nldc \"x = 7\"\n\
        invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V\nreturn\n.end method";
    let jasmin = format!("jasmin=echo '{jasmin}'");
    let compilers = ["plain=echo 'x = 3 + 4;'", "stack=echo 'PUSH 7; POP x'", &jasmin];
    let ranks = |flags: &[&str]| {
        let run = grade(&folder, &compilers, &[&["--count", "--format", "json"], flags].concat());
        fields(&run, "compilers", &["rank", "name", "instructions", "kind"])
    };
    // Counts of different kinds decide nothing.
    let (plain, jasmin) = (json!([1, "plain", 1, "quadruples"]), json!([1, "jasmin", 4, "JVM"]));
    assert_eq!(ranks(&[]), json!([plain, [1, "stack", 2, "stack code"], jasmin]));
    assert_eq!(
        ranks(&["--lang", "jasmin"]),
        json!([jasmin, [2, "plain", null, null], [2, "stack", null, null]])
    );
    assert_mentions(&grade(&folder, &compilers, &["--lang", "c"]).failure(2), &["its output"]);
}

#[test]
fn failing_a_costly_test_gains_nothing() {
    let only = |name, pattern| format!("{name}=case {{}} in {pattern}) {RIGHT};; esac");
    let (no_costly, no_cheap) = (only("no-costly", "*.decaf"), only("no-cheap", "*.mj"));
    let (slow, quick) = (format!("slow=echo nop; {RIGHT}"), format!("=1+1={RIGHT}"));
    let run =
        grade(&course(), &[&no_cheap, &no_costly, &slow, &quick], &["--count", "--format=csv"]);
    // A `nop` in each of three runs. The last two pass no test in common.
    assert_eq!(
        run.stdout,
        "rank,compiler,passed,failed,instructions,compared,kind,t/cheap.decaf,t/costly.mj\n\
         1,'=1+1,2,0,7,7,quadruples,1,6\n\
         2,slow,2,0,10,10,quadruples,2,8\n\
         3,no-cheap,1,1,6,,quadruples,compiler printed nothing,6\n\
         3,no-costly,1,1,1,,quadruples,1,compiler printed nothing\n"
    );
}

#[test]
fn junit_groups_the_tests_by_compiler() {
    let compilers = [&format!("a&b={RIGHT}"), "team-b=echo print 9"];
    let report = grade(&course(), &compilers, &["--count", "--format", "junit"]).stdout;
    let parts = [
        r#"tests="4" failures="2""#,
        r#"classname="a&amp;b" name="t/costly.mj""#,
        r#"<property name="instructions" value="6"/>"#,
        "on t/costly.2.in\n",
    ];
    assert_mentions(&report, &parts);
}

#[test]
fn a_test_is_no_data_file() {
    let program =
        "x = call file_exists(\"a.decaf\")\ny = call file_exists(\"data.txt\")\nprint x, y";
    let files = [("t/a.decaf", program), ("t/a.out", "false true"), ("t/data.txt", "")];
    let folder = folder_with(&[&files[..], &[("t/b.decaf", "")]].concat());
    let report = grade(&folder, &["team-a=cat"], &[]).success();
    assert!(report.starts_with("SKIP t/b.decaf: no .out file\nrank"), "{report}");
}

#[test]
fn compilers_come_from_a_file_too() {
    let folder = course();
    let with = |list: &str| {
        fs::write(folder.path().join("class.txt"), list).unwrap();
        grade(&folder, &["team-a=false"], &["--compilers", "class.txt", "--format", "json"])
    };
    let run = with(&format!("\u{feff}# The class\r\n\r\n  team b = X=1 {RIGHT}\r\n"));
    assert_eq!(
        fields(&run, "compilers", &["name", "passed"]),
        json!([["team b", 2], ["team-a", 0]])
    );
    for (list, message) in [
        ("\nb=cat\ncat {}", "class.txt:3: this compiler has no name"),
        ("=cat {}", "class.txt:1: this compiler has no name"),
        ("./cc --emit=tac {}", "class.txt:1: this compiler has no name"),
        ("b= ", "class.txt:1: this compiler has no command"),
        ("#\nteam-a=cat", "class.txt:2: the name `team-a` is given twice"),
        ("# Nobody", "class.txt lists no compiler"),
    ] {
        assert_mentions(&with(list).failure(2), &[message]);
    }
    assert_mentions(&grade(&folder, &["=cat"], &[]).failure(2), &["has no name"]);
}

/// A compiler whose grandchild writes its id to the file `pid`, and then holds the pipe.
const SLEEPER: &str = "sh -c 'echo $$ > pid; exec sleep 600'";

fn sleeper_in(folder: &Path) -> Option<u32> {
    fs::read_to_string(folder.join("pid")).ok()?.trim().parse().ok()
}

fn assert_is_stopped(pid: u32) {
    eventually("the grandchild is stopped", || {
        let mut ps = assert_cmd::Command::new("ps");
        !Run::of(ps.args(["-o", "args=", "-p", &pid.to_string()])).stdout.contains("sleep 600")
    });
}

fn one_test() -> TempDir {
    folder_with(&[("t/a.decaf", "say 7"), ("t/a.out", "7")])
}

#[test]
fn what_a_command_has_started_is_stopped_with_it() {
    let mut cases = vec![
        (format!("({SLEEPER} &); sleep 600"), "compiler time limit"),
        (format!("{SLEEPER} & until test -s pid; do sleep 0.1; done; {RIGHT}"), "1 passed"),
    ];
    if cfg!(target_os = "linux") {
        // This one leaves the process group.
        cases.push((format!("timeout 600 {SLEEPER}; true"), "compiler time limit"));
    }
    for (command, result) in cases {
        let folder = one_test();
        let run = grade(&folder, &[&format!("team-a={command}")], &["--timeout", "4"]);
        assert_mentions(&run.stdout, &[result]);
        assert_is_stopped(sleeper_in(folder.path()).unwrap());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_daemon_that_holds_the_pipe_is_not_waited_for() {
    let folder = one_test();
    let command = format!("a=setsid -f {SLEEPER}; until test -s pid; do sleep 0.1; done; {RIGHT}");
    let run = grade(&folder, &[&command], &["--timeout", "600"]);
    let pid = sleeper_in(folder.path()).unwrap();
    Run::of(assert_cmd::Command::new("sh").args(["-c", &format!("kill {pid}")])).success();
    assert_mentions(&run.success(), &["1 passed"]);
}

#[test]
fn ctrl_c_stops_the_command_too() {
    let folder = one_test();
    let mut start = Command::new(BINARY);
    start.current_dir(&folder).args(["test", "t", "--compiler", &format!("a={SLEEPER} | cat")]);
    let mut grader = start.stdout(Stdio::null()).spawn().unwrap();
    eventually("the command starts", || sleeper_in(folder.path()).is_some());
    let interrupt = format!("kill -INT {}", grader.id());
    Run::of(assert_cmd::Command::new("sh").args(["-c", &interrupt])).success();
    assert_eq!(grader.wait().unwrap().code(), Some(130));
    assert_is_stopped(sleeper_in(folder.path()).unwrap());
}
