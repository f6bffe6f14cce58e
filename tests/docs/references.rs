//! Each link of the manual leads somewhere, and the manual has every flag.

use std::fs;
use std::path::PathBuf;

use libtest_mimic::Failed;

use crate::common::{root, stdout_of};

pub fn check_links(pages: &[PathBuf]) -> Result<(), Failed> {
    let mut broken = Vec::new();
    for page in pages.iter().map(|page| root().join(page)) {
        let text = fs::read_to_string(&page)?;
        // Every other piece between backquotes is code.
        let prose: String = text.split('`').step_by(2).collect();
        let links = prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (path, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if path.is_empty() { page.clone() } else { page.with_file_name(path) };
            let has_anchor =
                || fs::read_to_string(&target).is_ok_and(|it| has_heading(&it, anchor));
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    if broken.is_empty() { Ok(()) } else { Err(broken.join("\n").into()) }
}

/// The anchor of a heading is its words in small letters, joined by hyphens.
fn has_heading(page: &str, anchor: &str) -> bool {
    page.lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.replace(|it: char| !it.is_alphanumeric() && !" -".contains(it), "");
        words.trim().to_lowercase().replace(' ', "-") == anchor
    })
}

/// A command's flags are on the page about the command line, or on the page about that command.
pub fn check_flags() -> Result<(), Failed> {
    let commands: [(&[&str], &str); 11] = [
        (&[], "command-line.md"),
        (&["run"], "command-line.md"),
        (&["show", "tree"], "views.md"),
        (&["show", "parse-tree"], "views.md"),
        (&["show", "symbols"], "views.md"),
        (&["show", "postfix"], "views.md"),
        (&["show", "tac"], "views.md"),
        (&["compare"], "views.md"),
        (&["explain"], "playground.md"),
        (&["mark"], "marking.md"),
        (&["test"], "marking.md"),
    ];
    let read = |page| fs::read_to_string(root().join("docs").join(page));
    let mut missing = Vec::new();
    for (command, page) in commands {
        let text = read("command-line.md")? + &read(page)?;
        let help = stdout_of(&[command, &["--help"]].concat());
        let flags = help.lines().filter_map(|line| line.split_whitespace().next());
        let undocumented =
            |flag: &&str| flag.starts_with("--") && !text.contains(&format!("`{flag}"));
        missing.extend(flags.filter(undocumented).map(|flag| format!("{page} lacks {flag}")));
    }
    if missing.is_empty() { Ok(()) } else { Err(missing.join("\n").into()) }
}
