//! The pages of `--help`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::common::{Compiled, Run, bash, folder_with, stdout_of, tac2jvm};
use crate::{HELLO, assert_mentions};

const COMMANDS: [&str; 8] =
    ["run", "check", "show", "compare", "explain", "mark", "test", "completions"];

const LOOP: &str = "while (i < n) i = i + 1;";
const LOOP_ANSWER: &str = "L: if i >= n goto E\ni = i + 1\ngoto L\nE:";
const PASCAL: &str = "program p; var n: integer; begin readln(n); writeln(n) end.";

/// The files that the examples name.
const FILES: [(&str, &str); 20] = [
    ("prog.src", HELLO),
    ("prog.c", HELLO),
    ("prog.pas", PASCAL),
    ("input.txt", "7\n"),
    ("A.j", ".class public A\n.super B\n"),
    ("B.j", ".class public B\n"),
    ("loop.src", LOOP),
    ("answer.txt", LOOP_ANSWER),
    ("answers/first.txt", LOOP_ANSWER),
    ("sum.txt", "x = a + b"),
    ("block.tac", "a = b + c\nd = b + c\nx = a + d"),
    ("short.txt", "t = b + c\nx = t + t"),
    ("in.txt", "IN[B1] = {b, c}  OUT[B1] = {a, d, x}"),
    ("submissions/hello.c", HELLO),
    ("submissions/hello.out", "hello\n"),
    ("tests/answer.mini", "print 42"),
    ("tests/answer.out", "42\n"),
    ("team-a/cc", "#!/bin/sh\ncat \"$1\"\n"),
    ("class.txt", "team-a=team-a/cc {}\n"),
    ("Main.class", ""),
];

/// The lines of a page from the one after `heading` to the next that `ends` them.
fn section<'a>(page: &'a str, heading: &str, ends: fn(&str) -> bool) -> Vec<&'a str> {
    let lines = page.lines().skip_while(|line| !line.contains(heading)).skip(1);
    lines.take_while(|line| !ends(line)).map(str::trim).collect()
}

fn views() -> Vec<String> {
    let page = stdout_of(&["show", "--help"]);
    let rows = section(&page, "What to show", |line| line.contains("[FILE]"));
    rows.into_iter().filter_map(|row| row.split(' ').next()).map(str::to_owned).collect()
}

/// Runs each example on a page, which must succeed with no warning.
fn run_examples(asking: &[&str]) {
    let folder = folder_with(&FILES);
    let in_folder = |name: &str| folder.path().join(name);
    fs::set_permissions(in_folder("team-a/cc"), fs::Permissions::from_mode(0o755)).unwrap();
    let compiled = Compiled::source("prog.c", HELLO, &[""; 0]);
    fs::copy(compiled.path().join("Main.class"), in_folder("Main.class")).unwrap();

    let page = stdout_of(&[asking, &["--help"]].concat());
    let examples = section(&page, "Examples:", str::is_empty);
    assert!(examples.len() >= 2, "{page}");
    for example in examples {
        // What an example is for stands after it, beyond a gap.
        let command = example.split("   ").next().unwrap();
        let run = bash(folder.path(), &format!("BROWSER=true {command}"));
        assert!(run.status == Some(0) && !run.stdout.contains("warning"), "{command}: {run:?}");
    }
}

#[test]
fn the_examples_of_each_command_work() {
    run_examples(&[]);
    COMMANDS.into_iter().for_each(|command| run_examples(&[command]));
}

#[test]
fn the_examples_of_each_view_work() {
    let views = views();
    assert_eq!(views.len(), 24, "{views:?}");
    views.iter().for_each(|view| run_examples(&["show", view]));
}

#[test]
fn a_view_lists_only_its_own_flags() {
    let has = |view, flag| stdout_of(&["show", view, "--help"]).contains(flag);
    for (flag, own, other) in [
        ("--registers", "tree", "tac"),
        ("--declarations", "tac", "bytecode"),
        ("--stack", "bytecode", "tac"),
        ("--jumps", "cfg", "bytecode"),
        ("--passes", "postfix", "tree"),
        ("--function", "tree", "tokens"),
        ("svg", "dag", "quads"),
        ("cjmp", "tac", "postfix"),
    ] {
        assert!(has(own, flag) && !has(other, flag), "{flag}");
    }
    assert!(!stdout_of(&["show", "--help"]).contains("--registers"));
    assert_eq!(stdout_of(&["help", "show", "dag"]), stdout_of(&["show", "dag", "-h"]));
}

#[test]
fn the_first_page_has_every_command() {
    let page = stdout_of(&["--help"]);
    assert_mentions(&page, &COMMANDS);
    assert_mentions(&page, &["--via", "--jar"]);
    assert_eq!(Run::of(&mut tac2jvm()).failure(2), page);
}

/// clap would take the comment on a shared group of flags for the description of a command.
#[test]
fn the_help_of_a_command_starts_with_what_it_does() {
    let verbs = [
        ("run", "Compile"),
        ("check", "Report"),
        ("show", "Show"),
        ("compare", "Compare"),
        ("explain", "Write"),
        ("test", "Run"),
    ];
    for (command, verb) in verbs {
        assert_eq!(stdout_of(&[command, "--help"]).split(' ').next(), Some(verb));
    }
}
