//! Answers that are code. The keys are the textbook's figures, and the inputs follow by arithmetic.

use serde_json::json;

use crate::common::assert_prints;
use crate::{assert_verdicts, assert_wrong, mark, run};

const SLIDE: &str = "a := b * -c + b * -c";
const SUM: &str = "s = 0; i = 0; while (i < n) { s = s + a[i]; i = i + 1; }";
const MIXED: &str = "int a[10]; int i; float x, y; x = a[i] + y * 60;";
const FACTORIAL: &str =
    "int f(int n) { int r = 1; while (n > 1) { r = r * n; n = n - 1; } return r; }";

#[test]
fn names_and_notation_make_no_difference() {
    let answers = [
        "u := uminus c | v := b * u | w := uminus c | x := B * w | y := v + x | a := y",
        "(-,c,_,T1) | (*,b,T1,T2) | (-,c,_,T3) | (*,b,T3,T4) | (+,T2,T4,T5) | (:=,T5,_,a)",
        "(0) uminus c | (1) * b (0) | (2) uminus c | (3) * b (2) | (4) + (1) (3) | (5) assign a (4)",
        "op arg1 arg2 | 1. (-, c, _) | 2. (*, b, (1)) | 3. (-, c) | 4. (*, b, (3)) | 5. (+, (2), (4)) | 6. (=, (5), a)",
        "a b c uminus * b c uminus * + assign",
        "PUSH b | PUSH c | NEG | MUL | PUSH b | PUSH c | NEG | MUL | ADD | POP a",
        "iload 2 | iload 3 | ineg | imul | iload_2 | iload_3 | ineg | imul | iadd | istore_1",
    ];
    assert_verdicts("same", SLIDE, "", &answers);
    let jumps = [
        "if a < b goto yes | goto no | yes: x = 1 | no:",
        "100: if a < b goto 102 | 101: goto _ | 102: x = 1",
    ];
    assert_verdicts("same", "if (a < b) x = 1;", "--as tac", &jumps);
}

#[test]
fn other_code_is_proved() {
    let shared =
        ["t = -c | u = t * b | a = u + u", "t = b * c | a = t * -2", "a b c uminus * dup + assign"];
    assert_verdicts("equivalent", SLIDE, "", &shared);
    let loops = [
        "s = 0 | i = 0 | L: if i >= n goto E | t = a[i] | s = s + t | i = i + 1 | goto L | E:",
        "i = 0 | s = 0 | goto T | L: t = a[i] | i = i + 1 | s = t + s | T: if n > i goto L",
    ];
    assert_verdicts("equivalent", SUM, "", &loops);
    let conditions = [
        "if a < b goto Ltrue | if c >= d goto Lfalse | if e < f goto Ltrue | goto Lfalse",
        "t1 = a < b | t2 = c < d | t3 = e < f | t4 = t2 and t3 | t5 = t1 or t4",
    ];
    assert_verdicts("equivalent", "a < b or c < d and e < f", "", &conditions);
    let addresses = [
        "t1 := i * 20 | t1 := t1 + j | t2 := addr(A) - 84 | t3 := 4 * t1 | x := t2[t3]",
        "t1 := i - 1 | t2 := t1 * 80 | t3 := j - 1 | t4 := t3 * 4 | t5 := t2 + t4 | x := A[t5]",
    ];
    assert_verdicts(
        "equivalent",
        "A: array[1..10, 1..20] of integer; i, j, x: integer; x := A[i, j]",
        "",
        &addresses,
    );
    let stores = ["t = i + 1 | a[t] = y | a[i] = x"];
    assert_verdicts("equivalent", "a[i] = x; a[i + 1] = y;", "", &stores);
    assert_wrong("a[i] = x; a[j] = y;", "a[j] = y | a[i] = x", "", (2, "left out"));
}

#[test]
fn what_cannot_be_proved_is_tried() {
    // This loop differs from Pascal's only where n is the largest integer.
    let answer = "i := 1 | L: if i > n goto E | s := s + i | i := i + 1 | goto L | E:";
    let mark = mark("for i := 1 to n do s := s + i", answer, "");
    assert_eq!(mark["verdict"], "agrees");
    assert!(mark["tried"].as_u64().unwrap() >= 50, "{mark}");
    assert!(mark["reason"].as_str().unwrap().contains(&mark["tried"].to_string()));
}

#[test]
fn the_input_comes_from_the_constants() {
    let source = "if (x < 100 || x > 200 && a == 73419) y = 1;";
    let answer = |first: &str, last: &str| {
        format!("if {first} goto T | if x <= 200 goto F | {last} | T: y = 1 | F:")
    };
    let boundary =
        assert_wrong(source, &answer("x <= 100", "if a != 73419 goto F"), "", (1, "test"));
    assert_eq!(boundary["input"]["x"], 100);
    assert_eq!([&boundary["expected"], &boundary["actual"]], ["y = 0\n", "y = 1\n"]);
    let neighbour =
        assert_wrong(source, &answer("x < 100", "if a < 73419 goto F"), "", (3, "test"));
    assert_eq!(neighbour["input"], json!({ "x": 201, "a": 73420 }));
    let guarded = "if (2 * a + 6 == 1000 && b - a == 77 && c == b) x = 1;";
    let deep = "t = 2 * a | if t != 994 goto E | u = b - a | if u != 77 goto E | if c != b goto E | x = 2 | E:";
    assert_eq!(mark(guarded, deep, "")["input"], json!({ "a": 497, "b": 574, "c": 574 }));
}

#[test]
fn types_and_widths_are_the_sources() {
    let rest = "t4 = y * 60.0 | t5 = inttoreal(t2) | x = t4 + t5";
    assert_verdicts("equivalent", MIXED, "", &[&format!("t1 = 4 * i | t2 = a[t1] | {rest}")]);
    assert_verdicts("equivalent", MIXED, "--width int=1", &[&format!("t2 = a[i] | {rest}")]);
    assert_wrong(MIXED, &format!("t2 = a[i] | {rest}"), "", (1, "t2 = a[i]"));
    assert_wrong(
        "int a[9], i, x; x = a[i] + 1;",
        "t = i * 4 | u = a[t] | x = t + 1",
        "",
        (3, "t + 1"),
    );
    assert_wrong(MIXED, &format!("width integer = 1 | t2 = a[i] | {rest}"), "", (2, "t2 = a[i]"));
    assert_wrong(
        MIXED,
        "t1 = 4 * i | t2 = a[t1] | t4 = y * 60.0 | x = t4 + t2",
        "",
        (4, "inttofloat"),
    );
    assert_wrong(
        MIXED,
        "t1 = 4 * i | t2 = a[t1] | t4 = y * 60 | t5 = (float) t2 | x = t4 + t5",
        "",
        (3, "inttofloat"),
    );
    assert_wrong(MIXED, "x a i [] y 60 inttofloat * + =", "", (1, "inttofloat"));
    assert_wrong(
        "int i, j; double x; x = i / j;",
        "var i, j: real | x = i / j",
        "",
        (2, "inttoreal"),
    );
    assert_wrong("x = 1; y = 2;", "results(x) | x = 1", "", (2, "left out"));
    assert_verdicts("equivalent", "x = 1; y = 2;", "--live x", &["x = 1"]);
    assert_wrong(SLIDE, "fload_2 | fstore_1", "", (1, "type"));
    // With nothing declared, a slide has no conversions.
    assert_verdicts(
        "equivalent",
        "if p / q = 0 then r := 1",
        "",
        &["t := p / q | if t <> 0 goto L | r := 1 | L:"],
    );
}

#[test]
fn the_form_must_be_the_one_that_was_asked_for() {
    for answer in
        ["t = -c | a = b * t + b", "t = -c | a = b * -c", "t = -c | if a < b && b < c goto L | L:"]
    {
        assert_wrong(SLIDE, answer, "", (2, "two operators"));
    }
    assert_wrong(SLIDE, "t = -c | a = b * q", "", (2, "`q` is no variable"));
    assert_wrong(SLIDE, "t = -c | goto nowhere | a = t", "", (2, "nowhere"));
    assert_wrong(SLIDE, "t = -c | a = t", "--as triples", (1, "no triple"));
    assert_wrong(SLIDE, "(0) uminus c | (1) = a (0)", "--as quads", (1, "triples"));
    assert_wrong(SLIDE, "a b c * assign", "--as tac", (1, "postfix"));
    assert_wrong(SLIDE, "a b c * + assign", "--as postfix", (1, "operands"));
    assert_wrong(SLIDE, "", "", (1, "empty"));
    assert_wrong("x = f(a);", "x = g(a)", "", (1, "no function `g`"));
}

#[test]
fn an_answer_must_end_and_must_not_fault() {
    let endless = "s = 0 | i = 0 | L: if i >= n goto E | t = a[i] | s = s + t | goto L | E:";
    assert_eq!(assert_wrong(SUM, endless, "", (5, "does not end"))["input"], json!({ "n": 1 }));
    let eager = "t = a / b | if b == 0 goto E | if t <= 1 goto E | x = 1 | E:";
    assert_eq!(
        assert_wrong("if (b != 0 && a / b > 1) x = 1;", eager, "", (1, "faults"))["input"]["b"],
        0
    );
}

#[test]
fn calls_and_placeholders_must_come_in_order() {
    let call = |first, second| {
        format!("t = a[i] | param {first} | param {second} | u = call f, 2 | n = u")
    };
    assert_verdicts("same", "n = f(a[i], b);", "", &[&call("t", "b")]);
    assert_wrong("n = f(a[i], b);", &call("b", "t"), "", (4, "call"));
    let source = "while (a < b) { if (c < d) S1; else S2; }";
    let answer = |back| {
        format!(
            "L1: if a >= b goto E | L2: if c >= d goto L3 | code for S1 | goto {back} | L3: S2.code | goto L1 | E:"
        )
    };
    assert_verdicts("equivalent", source, "", &[&answer("L1")]);
    assert_verdicts("wrong", source, "", &[&answer("L2")]);
}

#[test]
fn a_function_may_be_answered_with_or_without_its_heading() {
    let answers = [
        "r = 1 | L: if n <= 1 goto E | r = r * n | n = n - 1 | goto L | E: return r",
        "function f(m) | p = 1 | L: if m < 2 goto E | p = p * m | m = m - 1 | goto L | E: return p | end",
        "iconst_1 | istore_3 | L: iload_0 | iconst_1 | if_icmple E | iload_0 | iload_3 | imul | istore_3 | iinc 0 -1 | goto L | E: iload_3 | ireturn",
    ];
    assert_verdicts("equivalent", FACTORIAL, "", &answers);
    let short = assert_wrong(FACTORIAL, &answers[0].replace("<= 1", "<= 2"), "", (2, "test"));
    assert_eq!(
        [&short["input"], &short["expected"], &short["actual"]],
        [&json!({ "n": 2 }), &json!("value = 2\n"), &json!("value = 1\n")]
    );

    let java = "static int first(int[] a) { return a[0] + a.length; }";
    let method = |index| {
        format!(
            ".method public static first([I)I | .limit stack 3 | aload_0 | iconst_{index} | iaload | aload_0 | arraylength | iadd | ireturn | .end method"
        )
    };
    assert_verdicts("same", java, "--as bytecode", &[&method(0)]);
    assert_verdicts("wrong", java, "--as bytecode", &[&method(1)]);
    assert_verdicts(
        "same",
        "a = b - c;",
        "--slots a=2,b=0,c=1",
        &["iload_0 | iload_1 | isub | istore_2"],
    );
}

#[test]
fn records_pointers_and_input_are_tried_too() {
    let source = "u = p->left + p->right; *q = 3;";
    assert_verdicts("equivalent", source, "", &["t = p->right | v = p->left | u = t + v | *q = 3"]);
    assert_wrong(source, "t = p->right | u = t + t | *q = 3", "", (2, "computes"));
    assert_wrong(source, "t = p->right | v = p->left | u = t + v | *q = 4", "", (4, "assigns"));
    let program = "int main() { int n; scanf(\"%d\", &n); if (n > 7) printf(\"big\"); return 0; }";
    let answer =
        |test| format!("read n | if {test} goto L | param \"big\" | call printf, 1 | L: return 0");
    assert_verdicts("equivalent", program, "", &[&answer("n <= 7")]);
    assert_eq!(assert_wrong(program, &answer("n < 7"), "", (2, "test"))["stdin"], "7\n");
}

#[test]
fn an_optimised_block_is_measured_against_the_optimiser() {
    let block = "t1 = a + b | t2 = a + b | t3 = t1 * t2 | x = t3";
    let (short, long) = (mark(block, "u = a + b | x = u * u", "-O"), mark(block, block, "-O"));
    assert_eq!(
        [&short["verdict"], &short["length"], &short["key_length"]],
        [&json!("same"), &json!(2), &json!(2)]
    );
    assert_eq!([&long["verdict"], &long["length"]], [&json!("equivalent"), &json!(4)]);
    assert!(run(block, block, "-O").stdout.contains("2 more than the key with -O"));
}

#[test]
fn what_cannot_be_judged_gets_no_verdict() {
    let always_faults = run("x = a / (b - b);", "x = a", "");
    assert!(always_faults.failure(2).contains("the source faults"));
    assert!(run("x = ;", "x = 1", "").failure(2).contains("<text>:1:5"));
}

#[test]
fn triples_run() {
    let triples = "(0) * i 4\n(1) []= a (0)\n(2) = (1) y\n(3) =[] a (0)\n(4) < (3) 5\n(5) if (4) (7)\n(6) = y 0\n(7) + (3) y\n(8) param (7)\n(9) call print 1\n";
    assert_prints("triples.txt", triples, &["i=2", "y=3"], "6\n");
    assert_prints("triples.txt", triples, &["i=2", "y=8"], "8\n");
}

#[test]
fn an_equals_sign_in_a_triple_may_compare() {
    let source = "if a = b then x := 1";
    let answers = [
        "(0) = a b | (1) if (0) (3) | (2) goto (4) | (3) assign x 1",
        "(0) = a b | (1) if (0) (3) | (2) goto _ | (3) = x 1",
    ];
    assert_verdicts("same", source, "--as triples", &answers);
}

#[test]
fn a_line_with_only_a_number_is_no_instruction() {
    let answers = ["(0) + a b | (1) = x (0) | (2)", "0: t = a + b | 1: x = t | 2:"];
    assert_verdicts("same", "x = a + b;", "", &answers);
}

#[test]
fn a_lone_condition_has_its_lists_in_triples() {
    let answer = |lists| format!("(0) < a b | (1) if (0) _ | (2) goto _ | {lists}");
    assert_verdicts("same", "a < b", "", &[&answer("truelist = {1}   falselist = {2}")]);
    assert_eq!(mark("a < b", &answer("truelist = {2}   falselist = {1}"), "")["verdict"], "wrong");
}

#[test]
fn a_placeholder_may_be_called_with_or_without_a_pop() {
    let answers = ["a b j>= L | call(S1,0) pop | L:", "a b j>= L | S1 | L:"];
    assert_verdicts("same", "if a < b then S1", "--as postfix", &answers);
}
