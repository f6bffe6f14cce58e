//! `tac2jvm test`.

use serde_json::{Value, json};

use crate::common::{Run, folder_with, tac2jvm};
use crate::{BROKEN, CHATTERBOX, ENDLESS, HELLO, assert_mentions, listing, tac2jvm_in};

const FAULTY: &str = "int main() { int zero = 0; printf(\"hello\\n\"); return 1 / zero; }";
const THREE: &str = "int main() { printf(\"hello\"); return 259; }";

#[test]
fn finds_programs_and_feeds_them() {
    let folder = folder_with(&[
        ("week 1/double.PAS", "program p; var n: integer; begin read(n); writeln(2 * n) end."),
        ("week 1/double.IN", "\u{feff}21\r\n"),
        ("week 1/double.OUT", "\u{feff}42\r\n"),
        ("slide.src", "a := b * -c"),
        ("slide.args", "b=3 c=4\n"),
        ("slide.out", "a = -12"),
        ("-status.c", THREE),
        ("-status.out", "hello\n"),
        (".git/hidden.c", BROKEN),
        ("notes.txt", ""),
    ]);
    let before = listing(&folder);
    let mut test = tac2jvm();
    test.current_dir(&folder).env("TMPDIR", folder.path()).args(["test", ".", "-O"]);
    assert_eq!(Run::of(&mut test).success(), "3 passed, 0 failed\n");
    assert_eq!(listing(&folder), before);
}

#[test]
fn each_failure_costs_only_its_own_result() {
    let folder = folder_with(&[
        ("broken.c", BROKEN),
        ("broken.out", ""),
        ("chatterbox.c", CHATTERBOX),
        ("chatterbox.out", "again\n"),
        ("faulty.c", FAULTY),
        ("faulty.out", "hello\n"),
        ("right.c", HELLO),
        ("right.out", "hello\n"),
        ("unpaired.c", HELLO),
        ("wrong.c", HELLO),
        ("wrong.out", "goodbye\n"),
    ]);
    let run = tac2jvm_in(&folder, &["test", "."]);
    assert_eq!(run.status, Some(1));
    assert_mentions(
        &run.stdout,
        &[
            "broken.c: does not compile",
            "return missing;",
            "chatterbox.c: output limit",
            "faulty.c: run-time error",
            "unpaired.c: no .out file",
            "wrong.c: wrong output",
            "-goodbye\n    +hello\n",
        ],
    );
    assert!(run.stdout.ends_with("\n1 passed, 4 failed\n"), "{}", run.stdout);
}

#[test]
fn an_endless_loop_is_stopped() {
    let folder = folder_with(&[("endless.c", ENDLESS), ("endless.out", "")]);
    let run = tac2jvm_in(&folder, &["test", "endless.c", "--timeout", "1"]);
    assert_mentions(&run.stdout, &["endless.c: time limit", "0 passed, 1 failed"]);
}

#[test]
fn a_timeout_may_be_huge_but_not_zero() {
    let folder = folder_with(&[("prog.c", HELLO), ("prog.out", "hello\n")]);
    let run = tac2jvm_in(&folder, &["test", ".", "--timeout", "1e30"]);
    assert_eq!(run.success(), "1 passed, 0 failed\n");
    assert_mentions(
        &tac2jvm_in(&folder, &["test", ".", "--timeout", "0"]).failure(2),
        &["above 0"],
    );
}

#[test]
fn sysy_expects_the_status_on_the_last_line() {
    let folder = folder_with(&[
        ("right.sy", THREE),
        ("right.out", "hello\r\n3"),
        ("silent.sy", "int main() { starttime(); stoptime(); return 7; }"),
        ("silent.out", "7\n"),
        ("wrong.sy", THREE),
        ("wrong.out", "hello\n0\n"),
    ]);
    let run = tac2jvm_in(&folder, &["test", "--sysy", "."]);
    assert_mentions(&run.stdout, &["wrong.sy: wrong output", "-0\n    +3\n", "2 passed, 1 failed"]);
}

#[test]
fn flags_reach_the_compiler() {
    let halve = "FUNCTION main :\nv1 := #-7\nt1 := v1 / #2\nWRITE t1\nRETURN #0\n";
    let folder = folder_with(&[("halve.ir", halve), ("halve.out", "-4\n")]);
    assert_mentions(&tac2jvm_in(&folder, &["test", "."]).stdout, &["--4\n    +-3\n"]);
    let floored = tac2jvm_in(&folder, &["test", ".", "--div", "floor", "--via", "tac-naive"]);
    assert_eq!(floored.success(), "1 passed, 0 failed\n");
}

#[test]
fn nothing_to_test_is_never_a_pass() {
    let folder = folder_with(&[("prog.c", HELLO)]);
    assert_mentions(&tac2jvm_in(&folder, &["test", "."]).failure(2), &[".out"]);
    assert_mentions(&tac2jvm_in(&folder, &["test", "absent"]).failure(2), &["absent"]);
    let named = tac2jvm_in(&folder, &["test", "prog.c"]);
    assert_mentions(&named.stdout, &["prog.out", "0 passed, 1 failed"]);
}

fn report(format: &str) -> String {
    let folder = folder_with(&[
        ("a&b.c", "int main() { printf(\"</failure>\\033[2J\\n\"); }"),
        ("a&b.out", "]]>\n"),
        ("right.c", HELLO),
        ("right.out", "hello\n"),
    ]);
    let run = tac2jvm_in(&folder, &["test", "right.c", "a&b.c", "--format", format]);
    assert!(run.stderr.ends_with("1 passed, 1 failed\n") && run.status == Some(1), "{run:?}");
    assert!(!run.stdout.contains('\x1b') && !run.stderr.contains('\x1b'), "{run:?}");
    run.stdout
}

#[test]
fn reports_as_json() {
    let report: Value = serde_json::from_str(&report("json")).unwrap();
    let row = |test: &Value| json!([test["file"], test["result"], test["reason"]]);
    let rows: Value = report["tests"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, json!([["a&b.c", "failed", "wrong output"], ["right.c", "passed", null]]));
    assert_eq!(json!([report["passed"], report["failed"]]), json!([1, 1]));
}

#[test]
fn reports_as_junit() {
    let parts = [r#"tests="2" failures="1""#, r#"name="a&amp;b.c""#, "+&lt;/failure&gt;", "]]&gt;"];
    assert_mentions(&report("junit"), &parts);
}

/// So many that the JVMs share an archive of classes.
#[test]
fn a_hundred_programs_each_get_their_own_verdict() {
    let program = "int main() { int n; scanf(\"%d\", &n); printf(\"%d\", n * n); }";
    let files = (0..100).flat_map(|n| {
        let square = if n == 7 { 0 } else { n * n };
        let contents =
            [("c", program.to_owned()), ("in", n.to_string()), ("out", square.to_string())];
        contents.map(|(extension, text)| (format!("p{n}.{extension}"), text))
    });
    let files: Vec<_> = files.collect();
    let folder = folder_with(&files.iter().map(|(name, text)| (&**name, text)).collect::<Vec<_>>());
    let before = listing(&folder);
    let mut test = tac2jvm();
    test.current_dir(&folder).env("TMPDIR", folder.path()).args(["test", "."]);
    let report = Run::of(&mut test).stdout;
    assert!(
        report.contains("p7.c: wrong output") && report.ends_with("99 passed, 1 failed\n"),
        "{report}"
    );
    assert_eq!(listing(&folder), before);
}

#[test]
fn heap_and_stack_share_one_limit() {
    let heap = "int main() { char *p = malloc(90000000); return p[5]; }";
    let stack = "int down(int n) { return n ? down(n - 1) + 1 : 0; }
        int main() { return down(2000000) == 0; }";
    let folder =
        folder_with(&[("heap.c", heap), ("heap.out", ""), ("stack.c", stack), ("stack.out", "")]);
    let within = |megabytes| tac2jvm_in(&folder, &["test", ".", "--memory", megabytes]).stdout;
    let reasons = ["heap.c: memory limit", "stack.c: memory limit", "`--memory MB`"];
    assert_mentions(&within("20"), &reasons);
    assert_eq!(within("300"), "2 passed, 0 failed\n");
}

#[test]
fn a_jvm_that_cannot_start_is_nobodys_wrong_output() {
    let folder = folder_with(&[("a.c", HELLO), ("a.out", "hello\n")]);
    let mut test = tac2jvm();
    test.current_dir(&folder).env("JAVA_TOOL_OPTIONS", "-XX:+NoSuchOption").args(["test", "."]);
    let run = Run::of(&mut test);
    assert_eq!(run.stdout, "");
    assert_mentions(&run.failure(2), &["cannot run a program", "NoSuchOption"]);
}

#[test]
fn an_answer_with_no_program_is_noticed() {
    let files = [("one.c", HELLO), ("one.out", "hello\n"), ("two.out", "2\n"), ("a.out", "")];
    let folder = folder_with(&files);
    let lenient = tac2jvm_in(&folder, &["test", "."]).success().replace('\\', "/");
    assert_eq!(lenient, "WARN ./two.out: no program\n1 passed, 0 failed\n");
    let strict = tac2jvm_in(&folder, &["test", ".", "--strict"]);
    assert_mentions(&strict.stdout, &["two.out: no program", "1 passed, 1 failed"]);
}

#[test]
fn input_is_found_in_any_case_and_with_any_line_ends() {
    let folder = folder_with(&[
        ("length.c", "int main() { char s[9]; gets(s); printf(\"%d\", (int) strlen(s)); }"),
        ("length.In", "abc\r\n"),
        ("length.oUt", "3"),
        ("sum.postfix", "2 3 +"),
        ("sum.out", "5"),
    ]);
    assert_eq!(tac2jvm_in(&folder, &["test", "."]).success(), "2 passed, 0 failed\n");
}

#[test]
fn output_that_went_to_a_file_gets_a_hint() {
    let program = "int main() { freopen(\"answer.txt\", \"w\", stdout); printf(\"1\"); }";
    let folder = folder_with(&[("contest.c", program), ("contest.out", "1")]);
    assert_mentions(&tac2jvm_in(&folder, &["test", "."]).stdout, &["wrote the file `answer.txt`"]);
}
