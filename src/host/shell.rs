//! Runs a command line of the user's on a file, through the system's shell.
//!
//! The file's name is never pasted into the line, where the shell would act on a `;` or a `$` in it.
//! The shell is given it as a value, and each `{}` becomes a reference to that.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use super::cleanup::Extent;
use super::process::{RunLimits, capture_with};
use crate::base::{Failure, Finished};

const PLACEHOLDER: &str = "{}";

/// A line with no `{}` gets the file on its standard input. Nothing confines the command, but what
/// it starts is stopped with it.
pub fn run_in_shell(line: &str, file: &Path, limits: RunLimits) -> Result<Finished, Failure> {
    let unreadable = |error| Failure::io("read", file, error);
    let stdin = if line.contains(PLACEHOLDER) {
        Stdio::null()
    } else {
        File::open(file).map_err(unreadable)?.into()
    };
    // A whole path holds after a `cd`, and cannot be taken for a flag.
    let file = std::path::absolute(file).map_err(unreadable)?;
    capture_with(shell(line, &file).stdin(stdin), Extent::Tree, limits)
}

#[cfg(not(windows))]
fn shell(line: &str, file: &Path) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", &with_parameter(line), "sh"]).arg(file);
    shell
}

/// `cmd` has no positional parameters, but it does not expand a variable's value again.
#[cfg(windows)]
fn shell(line: &str, file: &Path) -> Command {
    use std::os::windows::process::CommandExt;

    let line = line.replace("\"{}\"", PLACEHOLDER).replace(PLACEHOLDER, "\"%TAC2JVM_TEST%\"");
    let mut shell = Command::new("cmd");
    shell.args(["/D", "/S", "/C"]).raw_arg(format!("\"{line}\"")).env("TAC2JVM_TEST", file);
    shell
}

/// The line with `$1` for each `{}`, which the user may have put in quotes of either kind.
#[cfg(not(windows))]
fn with_parameter(line: &str) -> String {
    /// Unlike `"$1"`, this is one word within double quotes too.
    const PARAMETER: &str = r#"${1+"$1"}"#;

    let (mut script, mut rest, mut quote) = (String::new(), line, None);
    while let Some((before, after)) = rest.split_once(PLACEHOLDER) {
        (rest, quote) = (after, quote_after(before, quote));
        let pause = if quote == Some('\'') { "'" } else { "" };
        script.extend([before, pause, PARAMETER, pause]);
    }
    script + rest
}

/// The quote that is open after `text`, given the one that is open before it.
#[cfg(not(windows))]
fn quote_after(text: &str, mut open: Option<char>) -> Option<char> {
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' if open != Some('\'') => _ = characters.next(),
            '\'' | '"' if open.is_none() => open = Some(character),
            _ if open == Some(character) => open = None,
            _ => {}
        }
    }
    open
}
