//! What users of each release have must go on working.
//!
//! The files in fixtures/released/ were saved from those releases. They are never made again: if a
//! test here fails, the compiler has broken something that a user may rely on.

#[path = "../common/mod.rs"]
mod common;
mod json;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Compiled, Fixture, Run, distinct_routes, folder_with, java, jdk_tool, root, tac2jvm};
use libtest_mimic::{Arguments, Trial};

fn main() {
    let mut trials = vec![trial("commands", commands_are_accepted)];
    trials.push(trial("routines", routines_can_be_called));
    for path in [saved("listings", &["tac", "quads"]), saved("postfix", &["postfix"])].concat() {
        let name = format!("listings::{}", path.file_name().unwrap().display());
        trials.push(trial(&name, move || listing_runs(&Fixture { path })));
    }
    for path in saved("java", &["c", "pas"]) {
        let name = format!("java::{}", path.file_name().unwrap().display());
        trials.push(trial(&name, move || java_calls(&Fixture { path })));
    }
    for path in saved("json", &["txt"]) {
        let name = format!("json::{}", path.file_stem().unwrap().display());
        trials.push(trial(&name, move || json::keeps_its_fields(&read(&path))));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trial(name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, move || {
        test();
        Ok(())
    })
}

/// The files with these extensions in a folder of fixtures/released/, named from the root folder.
fn saved(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let folder = Path::new("fixtures/released").join(folder);
    let names = common::files_in(&root().join(&folder)).into_keys();
    let is_wanted = |name: &PathBuf| extensions.iter().any(|it| name.extension().unwrap() == *it);
    names.filter(is_wanted).map(|name| folder.join(name)).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

fn listing_runs(listing: &Fixture) {
    for (route, compiled) in distinct_routes(|route| listing.compile(route)) {
        listing.assert_output(&listing.run(&compiled), &route);
    }
}

/// `NAME.java` holds the class `Caller`, which uses the class `Numbers` made from `NAME.c`.
fn java_calls(callee: &Fixture) {
    let compile = |route: &[&str]| callee.compile(&[route, &["--class", "Numbers"]].concat());
    let routes = distinct_routes(compile);
    // It is compiled once, as a user's would be, and must then link with every route's classes.
    let caller = folder_with(&[("Caller.java", callee.companion("java").unwrap())]);
    let mut javac = jdk_tool("javac");
    javac.arg("-cp").arg(routes[0].1.path()).arg(caller.path().join("Caller.java"));
    Run::of(&mut javac).success();
    for (route, compiled) in &routes {
        let class_path = std::env::join_paths([caller.path(), compiled.path()]).unwrap();
        callee.assert_output(&Run::of(java(class_path).arg("Caller")), route);
    }
}

/// The JVM verifies each call, though the program jumps over them all.
fn routines_can_be_called() {
    let path = Path::new("fixtures/released/routines.tac");
    for (route, compiled) in distinct_routes(|route| Compiled::file(path, route)) {
        assert_eq!(compiled.run(&["skip=1"], "").success(), "skip = 1\n", "{route}");
    }
}

fn commands_are_accepted() {
    let folder = folder_with(&[
        ("prog.src", "x = 6 * 7;"),
        ("prog.out", "x = 42\n"),
        ("prog.in", ""),
        ("A.j", ".class A"),
        ("text.tac", "x = 7 / 2\n"),
        ("answer.txt", "x = 42\n"),
        ("class.txt", "a=echo x = 42\n"),
        ("sysy/main.sy", "int main() { return 3; }"),
        ("sysy/main.out", "3\n"),
    ]);
    let commands = read("fixtures/released/commands.txt");
    for line in commands.lines().filter_map(|line| line.strip_prefix("tac2jvm ")) {
        let mut command = tac2jvm();
        // The compiler itself is the one program that is sure to be there to act as a browser.
        command.current_dir(&folder).env("BROWSER", common::BINARY).write_stdin("x = 1;");
        let run = Run::of(command.args(line.split(' ')));
        assert_eq!(run.status, Some(0), "tac2jvm {line}\n{}", run.stderr);
    }
}
