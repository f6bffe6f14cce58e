//! The data on the page of `explain`.

use serde_json::Value;

use crate::common::{Run, files_in, folder_with, tac2jvm};
use crate::{column, items};

fn execution_by(command: &mut assert_cmd::Command, source: &str, arguments: &[&str]) -> Value {
    let (flags, values): (Vec<&str>, Vec<_>) =
        arguments.iter().partition(|it| it.starts_with("--"));
    command.args(["explain", "-o", "-", "-e", source]).args(flags).arg("--").args(values);
    let page = Run::of(command).success();
    crate::in_step::execution_on(&page)
}

fn execution(source: &str, arguments: &[&str]) -> Value {
    execution_by(&mut tac2jvm(), source, arguments)
}

/// The moves of one side.
fn moves<'a>(execution: &'a Value, side: &str) -> Vec<&'a Value> {
    items(&execution["steps"]).iter().map(|step| &step[side]).filter(|it| !it.is_null()).collect()
}

fn stacks(execution: &Value, field: &str) -> Vec<String> {
    let stack = |it: &Value| it.get("stack").map(|cells| column(cells, field).join(" "));
    moves(execution, "postfix").into_iter().map(|it| stack(it).unwrap_or_default()).collect()
}

fn values(execution: &Value, side: &str) -> Vec<String> {
    let values =
        moves(execution, side).into_iter().filter_map(|it| it.get("values")).flat_map(items);
    values
        .map(|it| format!("{}={}", it["name"].as_str().unwrap(), it["value"].as_str().unwrap()))
        .collect()
}

fn output(execution: &Value) -> String {
    moves(execution, "postfix").iter().filter_map(|it| it["output"].as_str()).collect()
}

#[test]
fn the_trace_has_the_values_of_the_run() {
    let run = execution("a := b * -c + b * -c", &["b=3", "c=4"]);
    let expected =
        ["", "3", "3 4", "3 -4", "-12", "-12 3", "-12 3 4", "-12 3 -4", "-12 -12", "-24", ""];
    assert_eq!(stacks(&run, "value"), expected);
    assert_eq!(values(&run, "quad"), ["t1=-4", "t2=-12", "t3=-4", "t4=-12", "t5=-24"]);
    // Each quadruple is executed together with its operator.
    assert_eq!(items(&run["steps"]).len(), expected.len());
    assert_eq!(output(&run), "a = -24\n");
}

#[test]
fn calls_arrays_and_reals_are_traced() {
    let source = r#"double half(int n) { return n < 1 ? 0.25 : half(n - 1) * 2; }
        int main() { double a[3]; a[2] = half(1); return printf("é%.1f", a[2]); }"#;
    let run = execution(source, &[]);
    assert!(values(&run, "postfix").contains(&"a[2]=0.5".to_owned()));
    // Offsets count bytes, as the listing does.
    assert!(values(&run, "quad").iter().any(|value| value.ends_with("=16")));
    assert_eq!(output(&run), "é0.5");
    assert_eq!(run["ending"], "The program ends with status 5.");
}

#[test]
fn a_fault_and_an_endless_loop_say_where_the_trace_stops() {
    let fault = execution("x = 1;\ny = x / z;", &[])["ending"].to_string();
    assert!(fault.contains("in line 2") && fault.contains("division by zero"), "{fault}");
    let endless = execution("x = 1;\n\nwhile (x) i++;", &[])["ending"].to_string();
    assert!(endless.contains("The trace stops in line 3, after 5000"), "{endless}");
}

#[test]
fn without_java_the_interpreter_makes_the_same_trace() {
    let source =
        r#"int f(char *s) { return s[1]; } int main() { printf("%d", f("ab")); return 1 / 0; }"#;
    let run = execution_by(tac2jvm().env("PATH", "").env_remove("JAVA_HOME"), source, &[]);
    assert_eq!(output(&run), "98");
    assert_eq!(run, execution(source, &[]));
}

#[track_caller]
fn assert_shows(execution: &Value, expected: &[&str]) {
    let shown = values(execution, "postfix");
    for value in expected {
        assert!(shown.iter().any(|it| it == value), "{value} is not among {shown:?}");
    }
}

#[test]
fn values_have_their_source_type() {
    let c = r#"struct r { char c; };
        void set(int *p) { *p = 9; }
        int main() {
            char c = 'A', s[8] = "hi", *t = "lit"; bool b = c > 9; unsigned u = 4000000000;
            int n = c, m[2][3], a = 1; struct r r;
            c++; strcat(s, "!"); m[1][2] = 5; r.c = 'z'; set(&a);
        }"#;
    let expected = [
        "c='A'",
        "c='B'",
        "b=true",
        "u=4000000000",
        "n=65",
        r#"s="hi!""#,
        r#"t=→"lit""#,
        "m[1][2]=5",
        "r.c='z'",
        "a=9",
    ];
    assert_shows(&execution(c, &[]), &expected);
    let pascal = "program p; type colour = (red, green);
        var a: integer; s: string; k: colour; v: array[1..3] of char; r: record n: integer end; d: set of 1..9;
        procedure add(var x: integer; var t: string); begin x := x + 2; t := t + 'c' end;
        begin a := 1; s := 'ab'; k := green; v[1] := 'q'; d := [2, 3]; add(a, s); r.n := 5; add(r.n, s) end.";
    let run = execution(pascal, &[]);
    assert_shows(
        &run,
        &[
            "a=1",
            "x=3",
            "a=3",
            r#"s="ab""#,
            r#"s="abc""#,
            "k=green",
            r#"v="q""#,
            "d=[2..3]",
            "r.n=7",
        ],
    );
    assert!(
        !values(&run, "postfix")
            .iter()
            .any(|it| ["a[", "x[", "s["].iter().any(|start| it.starts_with(start)))
    );
}

#[test]
fn a_trace_starts_at_a_line_or_before_the_fault() {
    let source = "int total;
        int ratio(int n, int d) {
            return n / d;
        }
        int sum(int last) {
            int s = 0;
            for (int i = 1; i <= last; i++) s += i;
            total = s;
            for (int d = 9000; ; d--) s += ratio(1, d);
        }
        int main() { puts(\"begun\"); return sum(3000); }";
    let calls = |run: &Value| column(&run["frames"], "arguments");
    let run = execution(source, &["--from=8"]);
    assert_eq!((&run["earlier_output"], &run["opening"]), (&"begun\n".into(), &1.into()));
    assert_eq!(calls(&run)[..2], ["[]", r#"["3000"]"#]);
    // 3000 * 3001 / 2
    assert_shows(&run, &["i=3001", "total=4501500"]);
    assert_eq!(crate::in_step::parting(&run), None);

    let run = execution(source, &["--from=fault"]);
    assert!(
        run["ending"].to_string().contains("in line 3: <text>:3: run-time error: division by zero")
    );
    assert_eq!(calls(&run).last().unwrap(), r#"["1","0"]"#);
    assert_shows(&run, &["total=4501500", "s=4501501"]);
    assert!(items(&run["steps"]).len() < 100 && !moves(&run, "quad").is_empty());
    assert_eq!(crate::in_step::parting(&run), None);

    let ending = execution(source, &["--from=40"])["ending"].to_string();
    assert!(ending.contains("No code of line 40 has run"), "{ending}");
}

#[test]
fn a_program_that_cannot_run_has_expressions_on_the_stack() {
    let run = execution("a + b * c + f()", &[]);
    assert_eq!(run["ran"], false);
    assert_eq!(
        stacks(&run, "span")[..5],
        ["[0,1]", "[0,1] [4,5]", "[0,1] [4,5] [8,9]", "[0,1] [4,9]", "[0,9]"]
    );
}

#[test]
fn the_page_is_named_after_the_program() {
    let folder = folder_with(&[("slide.src", "x = 1;"), ("wrong.src", "x = ;")]);
    Run::of(tac2jvm().current_dir(&folder).args(["explain", "slide.src"])).success();
    Run::of(tac2jvm().current_dir(&folder).args(["explain", "wrong.src"])).failure(1);
    let names: Vec<_> = files_in(folder.path()).into_keys().collect();
    assert_eq!(names, ["slide.html", "slide.src", "wrong.src"].map(std::path::PathBuf::from));
}

#[cfg(unix)]
#[test]
fn the_page_is_handed_to_the_browser() {
    let folder = folder_with(&[("browser", "#!/bin/sh\nhead -n 1 \"$1\" > opened\n")]);
    crate::make_executable(&folder.path().join("browser"));
    // Reading from the pipe waits for the browser, which `explain` does not.
    Run::of(assert_cmd::Command::new("mkfifo").arg(folder.path().join("opened"))).success();
    let mut command = tac2jvm();
    command.current_dir(&folder).env("BROWSER", folder.path().join("browser"));
    Run::of(command.args(["explain", "--open", "-e", "f(x)"])).success();
    let mut read = assert_cmd::Command::new("cat");
    let opened = Run::of(crate::common::isolate(&mut read).arg(folder.path().join("opened")));
    assert_eq!(opened.success(), "<!doctype html>\n");
}

#[test]
fn a_wrong_argument_is_reported_on_the_terminal_too() {
    let run = Run::of(tac2jvm().args(["explain", "-o", "-", "-e", "x = count;", "--", "cuont=1"]));
    assert!(run.stderr.starts_with("warning:") && run.stderr.contains("cuont"), "{}", run.stderr);
}
