//! `tac2jvm mark`. A false verdict is its worst fault, so `generated` checks it against HotSpot.

#[path = "../common/mod.rs"]
mod common;

mod code;
mod damage;
mod fragments;
mod generated;
mod reports;
mod sets;

use common::Run;
use serde_json::Value;

/// A ` | ` in a text stands for the end of a line.
fn run(source: &str, answer: &str, flags: &str) -> Run {
    let mut command = common::tac2jvm();
    command.args(["mark", "-e", &source.replace(" | ", "\n"), "-"]).args(flags.split_whitespace());
    Run::of(command.write_stdin(answer.replace(" | ", "\n")))
}

/// The mark as JSON, whose status must go with its verdict.
#[track_caller]
fn mark(source: &str, answer: &str, flags: &str) -> Value {
    let Run { stdout, stderr, status } = run(source, answer, &format!("--format json {flags}"));
    let mark: Value =
        serde_json::from_str(&stdout).unwrap_or_else(|_| panic!("{answer}: {stderr}"));
    assert_eq!(status, Some((mark["verdict"] == "wrong").into()), "{mark}");
    mark
}

#[track_caller]
fn assert_verdicts(verdict: &str, source: &str, flags: &str, answers: &[&str]) {
    for answer in answers {
        let mark = mark(source, answer, flags);
        assert_eq!(mark["verdict"], verdict, "{answer}\n{mark}");
    }
}

/// The answer is wrong at this line, and its reason has these words.
#[track_caller]
fn assert_wrong(source: &str, answer: &str, flags: &str, (line, words): (u32, &str)) -> Value {
    let mark = mark(source, answer, flags);
    assert_eq!(
        (&mark["verdict"], &mark["line"]),
        (&"wrong".into(), &line.into()),
        "{answer}\n{mark}"
    );
    assert!(mark["reason"].as_str().unwrap().contains(words), "{answer}\n{mark}");
    mark
}
