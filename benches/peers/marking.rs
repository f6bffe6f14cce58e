//! How long `mark` takes for each verdict, beside one run of the exercise on a JVM.

use std::fs;
use std::path::Path;

use crate::tools::{Job, Outcome, TAC2JVM, Unit, race, row};

const SOURCE: &str = "var a: array[0..9] of integer; i, n, s: integer;
for i := 1 to n do if (a[i] > 0) and (a[i] < 100) then s := s + a[i]";

/// This loop differs from Pascal's only where `n` is the largest integer.
const AGREES: &str = "i := 1
L: if i > n goto E
t := i * 4
u := a[t]
if u <= 0 goto N
if u >= 100 goto N
s := s + u
N: i := i + 1
goto L
E:";

pub fn report(scratch: &Path) -> Outcome<()> {
    let job = |words: &[&str]| Job::new(scratch, &[&[TAC2JVM], words, &["-e", SOURCE]].concat());
    let listing = |flags: &[&str]| job(&[&["show", "tac"], flags].concat()).result();
    let answers = [
        ("same", listing(&[])?.0),
        ("equivalent", listing(&["--jumps", "fallthrough"])?.0),
        ("agrees", AGREES.into()),
        ("wrong", AGREES.replace(">= 100", "> 100").into()),
    ];
    for (verdict, answer) in answers {
        fs::write(scratch.join("answer.txt"), answer)?;
        let mark = job(&["mark", "answer.txt"]);
        if !mark.result()?.0.starts_with(verdict.as_bytes()) {
            return Err(format!("the verdict is not `{verdict}`").into());
        }
        let [time, run_time] = race([&mark, &job(&["run"])], 21)?;
        row(&format!("mark, {verdict}"), Unit::Seconds, time, "one run on a JVM", run_time);
    }
    Ok(())
}
