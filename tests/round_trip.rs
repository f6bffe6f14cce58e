//! The listing of every fixture compiles back to a program that does what the fixture does.

mod common;

use std::collections::HashSet;

use common::{Compiled, Fixture, Run, fixtures, tac2jvm};
use libtest_mimic::{Arguments, Trial};

/// Each is shown, and then compiled with the second list of flags.
const VIEWS: [(&[&str], &[&str]); 4] = [
    (&["tac", "--declarations"], &[]),
    (&["tac", "--declarations", "--typed", "--start", "100", "--width", "int=3"], &[]),
    (&["quads", "--declarations", "--tuples"], &[]),
    (&["tac", "--declarations", "-O"], &["-O"]),
];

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
    let mut seen = HashSet::new();
    let bare = needs_no_declarations(fixture).then_some((&["tac"][..], &[][..]));
    for (view, flags) in VIEWS.into_iter().chain(bare) {
        // The text's own offsets count in the widths that it was written for.
        if view.contains(&"--width") && is_text(fixture) {
            continue;
        }
        let listing = show(fixture, view);
        let compiled = Compiled::source("listing.tac", &listing, flags);
        if seen.insert(compiled.classes()) {
            let label = format!("from show {}", view.join(" "));
            fixture.assert_output(&fixture.run(&compiled), &label);
        }
    }
}

fn show(fixture: &Fixture, view: &[&str]) -> String {
    Run::of(tac2jvm().arg("show").args(view).arg(&fixture.path).args(fixture.flags())).success()
}

fn is_text(fixture: &Fixture) -> bool {
    fixture.path.extension().is_some_and(|extension| extension == "tac" || extension == "ir")
}

/// Whether all that its declarations say is that some variables of a fragment are integers.
fn needs_no_declarations(fixture: &Fixture) -> bool {
    let listing = show(fixture, VIEWS[0].0);
    let is_declaration = |line: &&str| {
        ["var ", "temp ", "type ", "function ", "results:"].iter().any(|it| line.starts_with(it))
    };
    listing
        .lines()
        .filter(is_declaration)
        .all(|line| !line.starts_with("function") && line.ends_with(": integer"))
}
