//! `tac2jvm run`.

use crate::common::{Run, folder_with, stdout_of, tac2jvm};
use crate::{BROKEN, HELLO, WITH_RECORD, assert_mentions, listing, tac2jvm_in};

#[test]
fn passes_on_input_output_and_status() {
    let program = "int main() { int n; scanf(\"%d\", &n); printf(\"%d\", 2 * n); return n; }";
    let run = Run::of(tac2jvm().args(["run", "-e", program]).write_stdin("21"));
    assert_eq!((&*run.stdout, &*run.stderr, run.status), ("42", "", Some(21)));
}

#[test]
fn passes_on_arguments() {
    let arguments = ["run", "-e", "a := b * -c + b * -c", "--", "b=3", "c=4"];
    assert_eq!(stdout_of(&arguments), "a = -24\n");
}

#[test]
fn leaves_no_files() {
    let folder = tempfile::tempdir().unwrap();
    for (program, status) in [(WITH_RECORD, Some(0)), (BROKEN, Some(1))] {
        let mut run = tac2jvm();
        run.current_dir(&folder).env("TMPDIR", folder.path()).args(["run", "-e", program]);
        assert_eq!(Run::of(&mut run).status, status);
        assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{:?}", listing(&folder));
    }
}

#[test]
fn says_how_to_get_java() {
    let folder = folder_with(&[("prog.c", HELLO), ("prog.out", "hello\n")]);
    for command in ["run", "test"] {
        let mut run = tac2jvm();
        run.current_dir(&folder).args([command, "prog.c"]).env("PATH", "").env_remove("JAVA_HOME");
        assert_mentions(&Run::of(&mut run).failure(2), &["JAVA_HOME", "install"]);
    }
}

#[test]
fn checks_each_subscript_on_request() {
    let program = "int a[2][3]; int main() { int j = 4; a[0][j] = 7; printf(\"%d\", a[1][1]); }";
    assert_eq!(stdout_of(&["run", "-e", program]), "7");
    let run = Run::of(tac2jvm().args(["run", "--check-bounds", "-e", program]));
    assert_mentions(&run.failure(1), &["index 4"]);
}

const HALVE: &str = "FUNCTION main :\nv1 := #-7\nt1 := v1 / #2\nWRITE t1\nRETURN #0\n";

#[test]
fn divides_as_the_course_does() {
    assert_eq!(stdout_of(&["run", "-e", HALVE]), "-3\n");
    assert_eq!(stdout_of(&["run", "-e", HALVE, "--div", "floor"]), "-4\n");
}

#[test]
fn counts_and_traces_on_standard_error() {
    for (flag, expected) in [("--count", "4"), ("--trace", "t1 := v1 / #2")] {
        let run = Run::of(tac2jvm().args(["run", "-e", HALVE, flag]));
        assert_mentions(&run.stderr, &[expected]);
        assert_eq!(run.success(), "-3\n");
    }
}

#[test]
fn a_fault_lists_its_callers_and_cuts_a_recursion_short() {
    let program = "int odd(int n);
        int even(int n) { return n == 0 ? 1 / n : odd(n - 1); }
        int odd(int n) { return even(n - 1); }
        int main(void) { return even(40); }";
    let folder = folder_with(&[("parity.c", program)]);
    let expected = [
        "parity.c:2: run-time error: division by zero",
        "    called from parity.c:3, in odd",
        "    called from parity.c:2, in even",
        "    ...",
        "    called from parity.c:4, in main",
    ];
    let message = tac2jvm_in(&folder, &["run", "parity.c"]).failure(1);
    assert_eq!(message.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn javas_note_about_its_options_is_not_the_programs_fault() {
    let mut compare = tac2jvm();
    compare.env("JAVA_TOOL_OPTIONS", "-Xss2m");
    compare.args(["compare", "--run", "-e", "int main() { return 3; }"]);
    assert_eq!(Run::of(&mut compare).stderr, "");
}

#[test]
fn a_page_that_would_be_too_large_is_refused_for_a_function_of_it() {
    let statements = "x = x + 1;".repeat(7000);
    let program = format!("int x; void large() {{ {statements} }} int main() {{ large(); }}");
    let folder = folder_with(&[("large.c", program)]);
    assert_mentions(
        &tac2jvm_in(&folder, &["explain", "large.c"]).failure(2),
        &["`--function NAME`"],
    );
    let page = tac2jvm_in(&folder, &["explain", "large.c", "--function", "main", "-o", "-"]);
    assert!(page.success().starts_with("<!"));
}
