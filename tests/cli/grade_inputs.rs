//! `tac2jvm test` with several inputs for a program.

use crate::common::folder_with;
use crate::{HELLO, assert_mentions, tac2jvm_in};

const SQUARE: &str = "read n\nt1 = n * n\nprint t1";

#[test]
fn printing_the_constant_fails_on_the_next_input() {
    let inputs = [("1.in", "3"), ("1.out", "9"), ("2.IN", "4"), ("2.Out", "16"), ("10.out", "?")];
    let report = |program: &str, inputs: &[(&str, &str)]| {
        let files = inputs.iter().map(|&(end, text)| (format!("sq.{end}"), text));
        let files: Vec<_> = files.chain([("sq.tac".to_owned(), program)]).collect();
        let files: Vec<_> = files.iter().map(|(name, text)| (&**name, text)).collect();
        let folder = folder_with(&files);
        tac2jvm_in(&folder, &["test", "sq.tac", "--strict"]).stdout
    };
    assert_eq!(report(SQUARE, &inputs[..4]), "1 passed, 0 failed\n");
    let constant = report("print 9", &inputs).to_lowercase();
    assert_mentions(&constant, &["sq.tac: wrong output\n    on sq.2.in\n", "-16\n    +9\n"]);
}

#[test]
fn each_input_has_its_arguments_and_none_is_an_orphan() {
    let folder = folder_with(&[
        ("twice.src", "a := 2 * b"),
        ("twice.args", "b=1"),
        ("twice.out", "a = 2"),
        ("twice.1.args", "b=4"),
        ("twice.1.out", "a = 8"),
        ("twice.2.args", "b=5"),
        ("gone.1.out", ""),
    ]);
    assert_eq!(
        tac2jvm_in(&folder, &["test", "."]).success().replace('\\', "/"),
        "SKIP ./twice.2.args: no .out file\nWARN ./gone.1.out: no program\n1 passed, 0 failed\n"
    );
}

#[test]
fn a_program_with_a_number_in_its_name_keeps_its_answer() {
    let folder = folder_with(&[
        ("ex.c", HELLO),
        ("ex.out", "hello"),
        ("ex.1.c", "int main() { printf(\"one\"); }"),
        ("ex.1.out", "one"),
    ]);
    assert_eq!(tac2jvm_in(&folder, &["test", "."]).success(), "2 passed, 0 failed\n");
    assert_eq!(tac2jvm_in(&folder, &["test", "ex.c"]).success(), "1 passed, 0 failed\n");
}

#[test]
fn a_run_sees_no_answer_and_no_other_input() {
    let names = ["data.txt", "spy.1.in", "spy.2.in", "spy.2.args", "spy.1.out", "spy.2.out"];
    let tests = names.map(|name| format!("printf(\"%d\", fopen(\"{name}\", \"r\") != NULL);"));
    let program = format!("int main() {{ {} }}", tests.concat());
    let mut files = vec![("spy.c", &*program), ("spy.1.out", "110000"), ("spy.2.out", "101100")];
    files.extend(names[..4].iter().map(|&name| (name, "")));
    let folder = folder_with(&files);
    assert_eq!(tac2jvm_in(&folder, &["test", "."]).success(), "1 passed, 0 failed\n");
}

#[test]
fn csv_has_a_row_for_each_program() {
    let folder = folder_with(&[
        ("=sq.tac", SQUARE),
        ("=sq.1.in", "3"),
        ("=sq.1.out", "9"),
        ("=sq.2.in", "4"),
        ("=sq.2.out", "16"),
        ("hello.c", HELLO),
        ("hello.out", "hello"),
    ]);
    let run = tac2jvm_in(&folder, &["test", "=sq.tac", "hello.c", "--count", "--format", "csv"]);
    assert_mentions(&run.stderr, &["not counted", "2 passed, 0 failed"]);
    let without_seconds = |row: &str| {
        let cells: Vec<_> = row.split(',').collect();
        [&cells[..4], &cells[5..]].concat().join(",")
    };
    // Three quadruples, on each of two inputs.
    assert_eq!(
        Vec::from_iter(run.stdout.lines().map(without_seconds)),
        [
            "file,result,reason,detail,instructions,kind",
            "'=sq.tac,passed,,,6,quadruples",
            "hello.c,passed,,,,"
        ]
    );
}
