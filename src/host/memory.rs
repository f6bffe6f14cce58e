//! Ends a command with a clear error when it outgrows a limit on its memory, such as `ulimit -v`.
//!
//! Rust cannot recover from a failed allocation: it prints the size, and aborts. So under a limit the
//! command runs again as a child, whose last words are held back and put plainly.

use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::os::unix::process::{ExitStatusExt, parent_id};
use std::process::{self, Command, Stdio};

use memchr::memmem;
use rustix::process::{Resource, Signal, getrlimit, set_parent_process_death_signal};

use crate::base::Failure;

/// In the child's environment, the id of the process that watches it.
const WATCHER: &str = "TAC2JVM_WATCHER";

/// How Rust's allocator, and a stack that cannot grow, say that the memory is gone.
const LAST_WORDS: [&str; 2] = ["memory allocation of ", "mmap failed to allocate stack"];

/// Gives the outcome of the whole command, or nothing if this process is to run it itself.
pub fn run_within_limit() -> Option<Result<(), Failure>> {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    let limit = limits.into_iter().flatten().min()?;
    if std::env::var(WATCHER).is_ok_and(|id| id == parent_id().to_string()) {
        // Whoever stops the watcher means to stop the command.
        _ = set_parent_process_death_signal(Some(Signal::TERM));
        return None;
    }
    let mut command = Command::new(std::env::current_exe().ok()?);
    command.args(std::env::args_os().skip(1)).env(WATCHER, process::id().to_string());
    if io::stderr().is_terminal() && io::stdout().is_terminal() {
        command.env("CLICOLOR_FORCE", "1");
    }
    let mut child = command.stderr(Stdio::piped()).spawn().ok()?;
    let held_back = child.stderr.take().map(relay).unwrap_or_default();
    let status = match child.wait() {
        Ok(status) => status,
        Err(error) => return Some(Err(Failure::usage(error.to_string()))),
    };
    if !held_back.is_empty() && status.signal() == Some(Signal::ABORT.as_raw()) {
        let message = format!("this needs more than the {} MiB of memory allowed", limit >> 20);
        let hint =
            "raise the limit with `ulimit`, or make the program or its longest function shorter";
        return Some(Err(Failure::usage(message).hint(hint)));
    }
    _ = io::stderr().write_all(&held_back);
    Some(match status.code().or(status.signal().map(|signal| 128 + signal)) {
        Some(0) | None => Ok(()),
        Some(code) => Err(Failure::silent(code as u8)),
    })
}

/// Copies to standard error as the text comes, and gives back all from any last words on.
fn relay(errors: impl Read) -> Vec<u8> {
    let (mut errors, mut held_back) = (BufReader::new(errors), Vec::new());
    while let Ok(text @ [_, ..]) = errors.fill_buf() {
        if LAST_WORDS.iter().any(|words| memmem::find(text, words.as_bytes()).is_some()) {
            _ = errors.read_to_end(&mut held_back);
            break;
        }
        _ = io::stderr().write_all(text);
        let length = text.len();
        errors.consume(length);
    }
    held_back
}
