//! The run that the playground shows under the editor.
//!
//! It goes on in slices, each of which the page asks for. So the output appears as it is printed, an
//! edit is compiled between two slices, and to stop a run the page need only stop asking.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use serde::Serialize;

use crate::inspect::explain::TRACE_LIMITS;
use crate::inspect::views::text::take_characters;
use crate::jvm::ClassFile;
use crate::machine::{Console, Limits, Machine, Recording, Setup, Stop};

const LIMITS: Limits = Limits { instructions: 20_000_000_000, output: 1 << 20, ..TRACE_LIMITS };
/// About a fortieth of a second.
const SLICE: u64 = 10_000_000;

thread_local! {
    static RUN: RefCell<Option<Run>> = const { RefCell::new(None) };
}

struct Run {
    machine: Machine,
    /// For standard output and standard error, with the bytes of a character that is not whole yet.
    streams: [(Recording, Vec<u8>); 2],
}

/// What has happened in one slice.
#[derive(Serialize)]
pub struct Progress {
    stdout: String,
    stderr: String,
    executed: u64,
    end: Option<End>,
}

#[derive(Serialize)]
struct End {
    /// Unless the run was stopped.
    status: Option<i32>,
    message: String,
    /// Of the fault, or where the run was stopped.
    line: Option<u16>,
}

/// `now` is in milliseconds since 1970.
pub fn setup(arguments: Vec<String>, now: u64) -> Setup {
    let (files, clock) = (Rc::new(|_: &str| None), Duration::from_millis(now));
    Setup { arguments, files, flushes_lines: false, clock, limits: LIMITS }
}

/// Starts a run in the place of any other.
pub fn start(classes: &[ClassFile], setup: Setup, input: &[u8]) -> Option<Progress> {
    let (console, recordings) = Console::recording(input.to_vec());
    let machine = Machine::new(classes, Setup { flushes_lines: true, ..setup }, console);
    RUN.set(Some(Run { machine, streams: recordings.map(|it| (it, Vec::new())) }));
    resume()
}

/// Runs the next slice, unless the run has ended.
pub fn resume() -> Option<Progress> {
    let mut run = RUN.take()?;
    let stop = run.machine.run_for(SLICE);
    let [stdout, stderr] = run.streams.each_mut().map(|(recording, pending)| {
        pending.extend(recording.take());
        match stop {
            Some(_) => String::from_utf8_lossy(pending).into_owned(),
            None => take_characters(pending),
        }
    });
    let end = stop.map(|stop| End {
        status: if let Stop::Exited(status) = stop { Some(status) } else { None },
        message: stop.to_string(),
        line: run.machine.place_of(&stop).map(|place| place.line),
    });
    let executed = run.machine.executed();
    RUN.set(end.is_none().then_some(run));
    Some(Progress { stdout, stderr, executed, end })
}
