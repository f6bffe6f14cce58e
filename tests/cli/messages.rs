//! Diagnostics, completions, and what a slip on the command line is told.

use serde_json::{Value, json};

use crate::common::{Run, folder_with, stdout_of, tac2jvm};
use crate::{BROKEN, HELLO, assert_mentions, tac2jvm_in};

#[test]
fn completions_know_the_flags_of_each_command() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_mentions(&stdout_of(&["completions", shell]), &["check-bounds", "sysy"]);
    }
}

#[test]
fn slips_get_a_hint() {
    let folder = folder_with(&[("prog.c", HELLO), ("course/a.c", HELLO)]);
    let slips: [(&[&str], &str); 18] = [
        (&["rnu", "prog.c"], "did you mean `tac2jvm run`?"),
        (&["chek"], "did you mean `tac2jvm check`?"),
        (&["tac", "prog.c"], "did you mean `tac2jvm show tac`?"),
        (&["build", "prog.c"], "`tac2jvm FILE` compiles"),
        (&["-O", "run", "prog.c"], "`run` must come first"),
        (&["porg.c"], "did you mean `prog.c`?"),
        (&["run", "prog"], "did you mean `prog.c`?"),
        (&["run", "prog.c", "b=3"], "-- b=3"),
        (&["run", "-e", "a = b", "b=3"], "-- b=3"),
        (&["run", "-e", "a = b + c", "b=3", "c=4"], "put `--` before"),
        (&["run", "a := b + 1"], "-e"),
        (&["prog.c", "more.pas"], "only a C or a Jasmin program may have several files"),
        (&["prog.c", "-o", "prog"], "`-d DIR`"),
        (&["prog.c", "-O2"], "no levels"),
        (&["prog.c", "--jar", "-"], "a jar is binary"),
        (&["course"], "tac2jvm test course"),
        (&["prog.c", "--via", "tax"], "tac"),
        (&["run", "--count", "prog.c"], "three-address"),
    ];
    for (arguments, hint) in slips {
        assert_mentions(&tac2jvm_in(&folder, arguments).failure(2), &[hint]);
    }
}

#[test]
fn json_diagnostics_are_one_object_a_line() {
    let folder = folder_with(&[("bad.c", "int main() {\n    a = 1;\n    return \"é\"[b];\n}\n")]);
    let lines = tac2jvm_in(&folder, &["bad.c", "--message-format", "json"]).failure(1);
    let place = |line: &str| {
        let error: Value = serde_json::from_str(line).unwrap();
        json!([error["severity"], error["file"], error["line"], error["column"]])
    };
    let expected = [json!(["error", "bad.c", 2, 5]), json!(["error", "bad.c", 3, 16])];
    assert_eq!(lines.lines().map(place).collect::<Vec<_>>(), expected);
}

#[test]
fn a_warning_is_shown_once_and_stops_nothing() {
    let run = Run::of(tac2jvm().args(["run", "-e", "int a; a = b + 1;"]));
    assert_eq!(run.stderr.matches("warning").count(), 1, "{}", run.stderr);
    assert_eq!(run.success(), "a = 1\n");
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced_and_no_color_wins() {
    let has_colour = |variables: &[(&str, &str)]| {
        let mut check = tac2jvm();
        check.args(["check", "-e", BROKEN]).env_remove("NO_COLOR").envs(variables.to_vec());
        Run::of(&mut check).failure(1).contains('\x1b')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let commands: [&[&str]; 5] = [
        &["check", "-e", "a = \x1b[2J\x07 1;"],
        &["check", "no\x1b[2J\x07.c"],
        &["check", "--\x1b[2J\x07"],
        &["-e", "1", "--class", "\x1b[2J\x07"],
        &["\x1b[2J\x07", "prog.c"],
    ];
    for arguments in commands {
        let Run { stderr, .. } = Run::of(tac2jvm().args(arguments));
        assert!(stderr.contains("error") && !stderr.contains(['\x1b', '\x07']), "{stderr:?}");
    }
}
