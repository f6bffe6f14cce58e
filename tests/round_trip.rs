//! The listings of every fixture, in three-address code and in Jasmin, compile back to programs that do
//! what the fixture does.

mod common;

use std::collections::HashSet;

use common::{Compiled, Fixture, Run, fixtures, tac2jvm};
use libtest_mimic::{Arguments, Trial};

/// Ways to list the same code line for line, so that most give the very same classes.
const NUMBERED: [&[&str]; 3] =
    [&["tac", "--typed", "--start", "100"], &["quads"], &["quads", "--tuples"]];

fn main() {
    let trials = fixtures().into_iter().map(|fixture| {
        Trial::test(fixture.name(), move || {
            round_trip(&fixture);
            Ok(())
        })
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}

fn round_trip(fixture: &Fixture) {
    // Past version 50 the JVM relies on the frames, which the assembler has to work out afresh.
    let assembly = show(fixture, &["bytecode", "--format", "jasmin"])
        .replace(".bytecode 49.0", ".bytecode 52.0");
    assert_runs(fixture, &Compiled::source("Main.j", &assembly, &["--strict"]), "in Jasmin");

    let listing = show(fixture, &["tac", "--declarations"]);
    assert_runs(fixture, &compile(&listing), "with declarations");

    // With other widths too, which must not change what a program computes.
    let mut seen = HashSet::new();
    for notation in NUMBERED {
        let view = [notation, &["--declarations", "-O"], other_widths(fixture)].concat();
        let compiled = compile(&show(fixture, &view));
        if seen.insert(compiled.classes()) {
            assert_runs(fixture, &compiled, &view.join(" "));
        }
    }

    if needs_no_declarations(&listing) && keeps_order_of_variables(&listing) {
        let bare = show(fixture, &["tac"]);
        if !warns_of_spaces(&bare) {
            assert_runs(fixture, &compile(&bare), "bare");
        }
    }
}

fn show(fixture: &Fixture, view: &[&str]) -> String {
    Run::of(tac2jvm().arg("show").args(view).arg(&fixture.path).args(fixture.flags())).success()
}

fn compile(listing: &str) -> Compiled {
    Compiled::source("listing.tac", listing, &[""; 0])
}

fn assert_runs(fixture: &Fixture, compiled: &Compiled, label: &str) {
    fixture.assert_output(&fixture.run(compiled), &format!("from its listing, {label}"));
}

/// A bare listing keeps `writeln(a, b)` as one call, which three-address text spaces otherwise.
fn warns_of_spaces(listing: &str) -> bool {
    let check = Run::of(tac2jvm().args(["check", "--lang", "tac", "-e", listing]));
    check.stderr.contains("puts a space between the values")
}

/// The offsets of three-address text count in the widths that it was written for.
fn other_widths(fixture: &Fixture) -> &'static [&'static str] {
    let is_text = fixture
        .path
        .extension()
        .is_some_and(|it| ["tac", "ir", "bril", "json"].iter().any(|text| it == *text));
    if is_text { &[] } else { &["--width", "int=3", "--width", "char=2"] }
}

/// Whether it is a fragment with no functions, and all of its variables are integers.
fn needs_no_declarations(listing: &str) -> bool {
    listing.lines().all(|line| match line.split([' ', ':']).next() {
        Some("var" | "temp" | "results") => line.ends_with(": integer"),
        Some("function" | "type") => false,
        _ => true,
    })
}

/// A fragment prints its variables in order of first appearance. The code of `a = b = 3` names `b`
/// first, so only declarations can carry that order.
fn keeps_order_of_variables(listing: &str) -> bool {
    let results = listing.split_once("results(").and_then(|(_, rest)| rest.split_once(')'));
    let Some((results, code)) = results else { return true };
    let first_use = |name| code.split_whitespace().position(|word| word == name);
    results.split(", ").filter_map(first_use).is_sorted()
}
