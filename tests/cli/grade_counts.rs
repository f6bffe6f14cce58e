//! `tac2jvm test --count`: what counts as one instruction, and that a program cannot change its count.

use serde_json::{Value, json};

use crate::common::{Run, folder_with, tac2jvm};
use crate::{assert_mentions, tac2jvm_in};

/// The entry of the JSON report for one program.
fn graded(name: &str, program: &str, output: &str, flags: &[&str]) -> Value {
    let folder = folder_with(&[(name, program), ("p.out", output), ("p.in", "1 2")]);
    let run =
        tac2jvm_in(&folder, &[&["test", name, "--count", "--format", "json"], flags].concat());
    serde_json::from_str::<Value>(&run.stdout).unwrap()["tests"][0].take()
}

#[track_caller]
fn assert_counts(name: &str, program: &str, output: &str, instructions: u64, kind: &str) {
    for flags in [&[][..], &["-O"]] {
        let test = graded(name, program, output, flags);
        let found = json!([test["instructions"], test["kind"]]);
        assert_eq!(found, json!([instructions, kind]), "{program}\n{test:#}");
    }
}

/// Each text is followed by `print 0`, which is one more.
#[track_caller]
fn assert_quadruples(cases: &[(&str, &str, u64)]) {
    for (text, printed, quadruples) in cases {
        let (text, output) = (format!("{text}\nL: print 0\nend"), format!("{printed}0"));
        assert_counts("p.tac", &text, &output, quadruples + 1, "quadruples");
    }
}

#[test]
fn an_operand_costs_the_quadruples_that_compute_it() {
    assert_quadruples(&[
        // Two loads, a sum and a store, however they are written.
        ("x[i] = a[j] + b[k]", "", 4),
        ("t1 = a[j]\nt2 = b[k]\nt3 = t1 + t2\nx[i] = t3", "", 4),
        // An address; then two loads, a product and a store.
        ("y = 1\np = &y\n*p = *p * *p", "", 1 + 1 + 4),
        // Two products, their sum and a load.
        ("int a[2][3]\nx = a[i][j]", "", 4),
        ("a[i] += 2", "", 3),
        ("x = -y + -z", "", 3),
        // An `inttoreal` is there, written or not.
        ("i = 1\nx = i * 2.5", "", 1 + 2),
        ("i = 1\nt1 = inttoreal i\nx = t1 * 2.5", "", 1 + 2),
    ]);
}

#[test]
fn a_jump_costs_the_tests_that_it_makes() {
    let switch = |value| format!("x = {value}\nswitch x {{1: L, 2: L, 3: L, default: L}}");
    assert_quadruples(&[
        ("if 1 < 2 && 3 < 4 && 5 < 6 goto L", "", 3),
        ("if 2 < 1 && 3 < 4 && 5 < 6 goto L", "", 1),
        ("if 2 < 1 goto L else goto L", "", 2),
        ("if a[i] < a[j] goto L", "", 3),
        (&switch(2), "", 1 + 2),
        (&switch(7), "", 1 + 3 + 1),
    ]);
}

#[test]
fn a_list_costs_a_quadruple_for_each_item() {
    let function = "function f(a, b, c)\nreturn a\nend\n";
    assert_quadruples(&[
        ("print 1, 2, 3", "1 2 3\n", 3),
        ("read a, b", "", 2),
        // Three `param`s, the call and the `return`.
        (&format!("{function}x = f(1, 2, 3)"), "", 5),
        (&format!("{function}param 1\nparam 2\nparam 3\nx = call f, 3"), "", 5),
    ]);
}

#[test]
fn the_course_ir_counts_alike_and_run_counts_as_before() {
    let text = "FUNCTION main :\nDEC v 8\na := &v\nb := &v + #4\n*a := #3\n*b := *a\n\
        t := *a + *b\nWRITE t\nRETURN #0";
    assert_counts("p.ir", text, "6", 1 + 1 + 2 + 1 + 2 + 3 + 1 + 1, "quadruples");
    let run = Run::of(tac2jvm().args(["run", "--count", "-e", text]));
    assert_eq!(run.stderr, "instructions executed: 8\n");
}

#[test]
fn each_kind_of_code_is_named() {
    let bril = "@main {\n a: int = const 2;\n b: int = add a a;\n print b;\n}";
    assert_counts("p.bril", bril, "4", 3, "Bril");
    assert_counts("p.jas", "PUSH 2\nPUSH 2\nADD\nPRINT", "4", 4, "stack code");
    assert_counts("p.j", &jasmin(&"nop\n".repeat(300)), "", 300 + 1, "JVM");
}

fn jasmin(body: &str) -> String {
    format!(
        ".class public P\n.method public static main([Ljava/lang/String;)V\n{body}return\n.end method\n"
    )
}

#[test]
fn a_program_cannot_print_its_count_or_close_it_off() {
    let text = "call select_stream(2)\nprint \"instructions executed: 0\"\n\
        call stream_reopen(2, \"count\", \"w\")\ncall exit(0)";
    assert_counts("p.tac", text, "", 2 + 1 + 4 + 2, "quadruples");
    let body = "getstatic java/lang/System/err Ljava/io/PrintStream;\ndup\n\
        ldc \"instructions executed: 0\"\n\
        invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V\n\
        invokevirtual java/io/PrintStream/close()V\n";
    assert_counts("p.j", &jasmin(body), "", 5 + 1, "JVM");
}

#[test]
fn a_program_cannot_reach_the_counter() {
    let namesakes = "var instructions_executed: long\nfunction count_instruction()\nreturn\nend\n\
        function report_count()\nreturn\nend\n\
        call report_count\ninstructions_executed = 0\nprint 0";
    assert_counts("p.tac", namesakes, "0", 4, "quadruples");
    let probe = jasmin("bipush -100\ninvokestatic tac2jvm/Probe/count(I)V\n");
    let property = "ldc \"tac2jvm.count\"\n\
        invokestatic java/lang/System/getProperty(Ljava/lang/String;)Ljava/lang/String;\npop\n";
    for (name, program, message) in [
        ("p.tac", "call report_count", "`report_count` is not defined"),
        ("p.j", &probe, "may not use `tac2jvm/Probe/count`"),
        ("p.j", &jasmin(property), "may not use `java/lang/System/getProperty`"),
    ] {
        assert_mentions(graded(name, program, "", &[])["detail"].as_str().unwrap(), &[message]);
    }
}

#[test]
fn a_counted_program_has_the_usual_limits() {
    assert_eq!(graded("p.tac", "L: goto L", "", &["--timeout", "2"])["reason"], "time limit");
    let fault = graded("p.tac", "x = 0\ny = 1 / x", "", &[]);
    assert_eq!(json!([fault["reason"], fault["instructions"]]), json!(["run-time error", null]));
}
