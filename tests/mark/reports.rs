//! How the marks are printed, for one answer and for a class.

use serde_json::Value;

use crate::common::{Run, folder_with, tac2jvm};
use crate::run;

fn class(format: &str) -> Run {
    let utf16: Vec<u8> =
        "\u{feff}t = b + a\r\nx = t * 2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder_with(&[
        ("class/exercise.src", &b"x = (a + b) * 2;"[..]),
        ("class/one.txt", b"t1 = a + b\nt2 = t1 * 2\nx = t2\n"),
        ("class/late/two.txt", &utf16),
        ("=three.txt", b"t = b * 2\nx = a + t\n"),
        ("class/scan.pdf", b"%PDF-1.4\n\0\0\x01"),
        ("class/.DS_Store", b"\0"),
    ]);
    let arguments = ["mark", "class/exercise.src", "class", "=three.txt", "--format", format];
    Run::of(tac2jvm().current_dir(folder.path()).args(arguments))
}

#[test]
fn one_answer_gets_its_line_its_input_and_both_results() {
    let expected = "\
wrong: line 1: `t = b * 2` computes something that the source does not
";
    let text = run("x = (a + b) * 3;", "t = b * 2 | x = a + t", "").stdout;
    assert!(text.starts_with(expected), "{text}");
    assert!(text.ends_with("  It has 2 instructions, 1 fewer than the key.\n"), "{text}");
    let [one, other] = [
        "a=1 b=0\n  source gives: x = 3\n  answer gives: x = 1",
        "a=0 b=1\n  source gives: x = 3\n  answer gives: x = 2",
    ];
    assert!(text.contains(one) || text.contains(other), "{text}");
}

#[test]
fn a_folder_gives_a_row_for_each_answer() {
    let text = class("text");
    assert_eq!(text.status, Some(1));
    let rows: Vec<Vec<_>> =
        text.stdout.lines().map(|row| row.split_whitespace().take(2).collect()).collect();
    let expected = [
        ["file", "verdict"],
        ["class/late/two.txt", "equivalent"],
        ["class/one.txt", "same"],
        ["class/scan.pdf", "wrong"],
        ["=three.txt", "wrong"],
        ["2", "right,"],
    ];
    assert_eq!(rows, expected, "{}", text.stdout);

    let json: Value = serde_json::from_str(&class("json").stdout).unwrap();
    assert_eq!(
        [&json["answers"][3]["file"], &json["answers"][3]["input"]["a"]],
        [&Value::from("=three.txt"), &1.into()]
    );
    let csv = class("csv").stdout;
    assert!(csv.starts_with("file,verdict,line,length,key_length,sets,reason,input\n"), "{csv}");
    assert!(
        csv.contains("\nclass/one.txt,same,,3,3,") && csv.contains("\n'=three.txt,wrong,"),
        "{csv}"
    );
}

#[test]
fn an_answer_that_cannot_be_judged_does_not_stop_the_others() {
    let folder = folder_with(&[("two.txt", "p = &x\n*p = 1\n")]);
    let arguments = ["mark", "-e", "p = &x; *p = 1;", "absent.txt", "two.txt", "--format", "csv"];
    let run = Run::of(tac2jvm().current_dir(folder.path()).args(arguments));
    let verdicts: Vec<_> = run.stdout.lines().filter_map(|row| row.split(',').nth(1)).collect();
    assert_eq!(verdicts, ["verdict", "unmarked", "same"]);
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("1 of the 2 answers"), "{}", run.stderr);
}

#[test]
fn control_characters_in_an_answer_stay_text() {
    let text = run("print(\"a\");", "print \"\u{1b}[2J\"", "").stdout;
    assert!(text.starts_with("wrong") && !text.contains('\u{1b}'), "{text:?}");
}
