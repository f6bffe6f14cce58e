//! Runs the commands that README.md and docs/ show, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command for bash, and the lines after it
//! are its standard output and standard error. `...` stands for any text, and on a line of its own
//! for any lines. A block opened as `c file=prog.c` becomes that file. All the commands of a page
//! run in one folder, which starts with a copy of fixtures/ and examples/.
//!
//! A `jdb` block is a session of the debugger on `Main`. A block opened as `rust from=src/file.rs`
//! must be a part of that file.
//!
//! A command with `-e` that ends a row of a table must print something, with no error or warning.

#[path = "../common/mod.rs"]
mod common;

mod jdb;
mod references;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Run, bash, files_in, root};
use libtest_mimic::{Arguments, Failed, Trial};

enum Step {
    Write { name: String, text: String },
    Run { command: String, shown: Vec<String> },
    Debug { session: Vec<String> },
    Quote { path: String, shown: Vec<String> },
}

fn main() {
    let docs = files_in(&root().join("docs")).into_keys().map(|page| Path::new("docs").join(page));
    let pages = docs.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let pages: Vec<PathBuf> = pages.chain([PathBuf::from("README.md")]).collect();
    let commands = pages.iter().filter_map(|page| {
        let steps = steps(&fs::read_to_string(root().join(page)).unwrap());
        (!steps.is_empty()).then(|| Trial::test(page.to_string_lossy(), move || follow(&steps)))
    });
    let mut trials: Vec<_> = commands.collect();
    trials.push(Trial::test("links", move || references::check_links(&pages)));
    trials.push(Trial::test("flags", references::check_flags));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn command_in_a_table(row: &str) -> Option<Step> {
    let (_, cell) = row.strip_suffix("'` |")?.rsplit_once("| `tac2jvm ")?;
    let command = format!(
        "set -o pipefail; tac2jvm {}' | grep --count . >/dev/null && echo shown",
        cell.replace("\\|", "|")
    );
    Some(Step::Run { command, shown: vec!["shown".to_owned()] })
}

fn steps(page: &str) -> Vec<Step> {
    let mut steps: Vec<_> = page.lines().filter_map(command_in_a_table).collect();
    let mut lines = page.lines();
    while let Some(opening) = lines.find_map(|line| line.strip_prefix("```")) {
        let block: Vec<&str> = lines.by_ref().take_while(|line| *line != "```").collect();
        let owned = block.iter().map(|&line| line.to_owned());
        if let Some((_, name)) = opening.split_once("file=") {
            steps.push(Step::Write { name: name.to_owned(), text: block.join("\n") + "\n" });
        } else if opening == "console" {
            steps.extend(block.chunk_by(|_, next| !next.starts_with("$ ")).map(command));
        } else if opening == "jdb" {
            steps.push(Step::Debug { session: owned.collect() });
        } else if let Some((_, path)) = opening.split_once("from=") {
            steps.push(Step::Quote { path: path.to_owned(), shown: owned.collect() });
        }
    }
    steps
}

/// A command goes on while its lines end in a backslash.
fn command(lines: &[&str]) -> Step {
    let continued = lines.iter().take_while(|line| line.ends_with('\\')).count();
    let (command, shown) = lines.split_at(continued + 1);
    let command = command.join("\n");
    let command = command.strip_prefix("$ ").expect("a console block starts with `$ `").to_owned();
    Step::Run { command, shown: shown.iter().map(|&line| line.to_owned()).collect() }
}

fn follow(steps: &[Step]) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    for copied in ["fixtures", "examples"] {
        for (path, bytes) in files_in(&root().join(copied)) {
            write(&folder.path().join(copied).join(path), &bytes)?;
        }
    }
    let mut mismatches = String::new();
    for step in steps {
        match step {
            Step::Write { name, text } => write(&folder.path().join(name), text.as_bytes())?,
            Step::Debug { session } => jdb::replay(folder.path(), session)?,
            Step::Quote { path, shown } => {
                if !quotes(shown, &fs::read_to_string(root().join(path))?) {
                    mismatches += &format!("{}\n--- is not in {path}\n", shown.join("\n"));
                }
            }
            Step::Run { command, shown } => {
                let Run { stdout, status, .. } = bash(folder.path(), command);
                // A command may fail only where the page shows how.
                let has_failed_unseen = status != Some(0) && shown.iter().all(|line| line == "...");
                if has_failed_unseen || !shows(shown, &stdout) {
                    let shown = shown.join("\n");
                    mismatches += &format!("$ {command}\n{shown}\n--- but it prints:\n{stdout}\n");
                }
            }
        }
    }
    if mismatches.is_empty() { Ok(()) } else { Err(mismatches.into()) }
}

fn write(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    fs::create_dir_all(path.parent().unwrap())?;
    fs::write(path, bytes)
}

/// Spaces at the end of a line, and empty lines at the end of the output, do not count.
fn shows(shown: &[String], printed: &str) -> bool {
    let shown = shown.join("\n");
    let [shown, printed] = [&shown, printed]
        .map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    lines_match(&shown, &printed)
}

/// Indentation does not count.
fn quotes(shown: &[String], source: &str) -> bool {
    let shown: Vec<&str> = shown.iter().map(|line| line.trim()).collect();
    let source: Vec<&str> = source.lines().map(str::trim).collect();
    lines_match(&[&["..."], &shown[..], &["..."]].concat(), &source)
}

fn lines_match(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| lines_match(rest, &printed[skipped..]))
        }
        ([pattern, shown @ ..], [line, printed @ ..]) => {
            line_matches(pattern, line) && lines_match(shown, printed)
        }
        (_, []) => false,
    }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((head, rest)) = pattern.split_once("...") else { return pattern == line };
    line.strip_prefix(head).is_some_and(|line| {
        let mut tails = (0..=line.len()).filter_map(|skipped| line.get(skipped..));
        tails.any(|tail| line_matches(rest, tail))
    })
}
