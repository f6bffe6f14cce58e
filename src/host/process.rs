//! Runs a process within limits on its time and its output, and keeps what it prints.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::cleanup::{Child, Extent};
use crate::base::{Ending, Failure, Finished};

/// How long the pipes may stay open once the child has ended. Only a daemon that it has started can
/// hold them so long.
const LINGERING: Duration = Duration::from_secs(5);
const CHUNK_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub struct RunLimits {
    pub time: Duration,
    /// In bytes, for standard output and standard error alike.
    pub output: usize,
}

enum Event {
    Stdout(Vec<u8>),
    Stderr(Vec<u8>),
    Ended,
}

/// Runs `command` to its end, or to a limit. Its standard input is the caller's to set.
pub fn capture(command: &mut Command, limits: RunLimits) -> Result<Finished, Failure> {
    capture_with(command, Extent::Alone, limits)
}

pub(super) fn capture_with(
    command: &mut Command,
    extent: Extent,
    limits: RunLimits,
) -> Result<Finished, Failure> {
    let start = Instant::now();
    Child::spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()), extent)
        .and_then(|child| supervise(&child, limits, start))
        .map_err(|error| Failure::io("run", Path::new(command.get_program()), error))
}

fn supervise(child: &Child, limits: RunLimits, start: Instant) -> io::Result<Finished> {
    let (sender, events) = mpsc::sync_channel(1);
    forward(child.take_stdout(), Event::Stdout, sender.clone())?;
    forward(child.take_stderr(), Event::Stderr, sender.clone())?;
    thread::scope(|scope| {
        thread::Builder::new().spawn_scoped(scope, move || {
            let _ = child.wait();
            let _ = sender.send(Event::Ended);
        })?;
        collect(child, events, limits, start)
    })
}

/// Sends on what comes through a pipe. Nobody waits for this thread, since a process that we cannot
/// stop may hold the pipe open.
fn forward(
    pipe: Option<impl Read + Send + 'static>,
    event: fn(Vec<u8>) -> Event,
    sender: SyncSender<Event>,
) -> io::Result<()> {
    let mut pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
    let mut chunk = vec![0; CHUNK_BYTES];
    let forwarder = move || {
        loop {
            match pipe.read(&mut chunk) {
                Ok(length @ 1..) if sender.send(event(chunk[..length].to_vec())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    };
    thread::Builder::new().spawn(forwarder).map(drop)
}

/// Takes events until the child has ended and closed its pipes, or has passed a limit.
fn collect(
    child: &Child,
    events: Receiver<Event>,
    limits: RunLimits,
    start: Instant,
) -> io::Result<Finished> {
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let (mut lifetime, mut is_too_much) = (None, false);
    while !is_too_much {
        let most_time = lifetime.map_or(limits.time, |lifetime| lifetime + LINGERING);
        let Some(time_left) = most_time.checked_sub(start.elapsed()) else { break };
        match events.recv_timeout(time_left) {
            Ok(Event::Stdout(bytes)) => stdout.extend(bytes),
            Ok(Event::Stderr(bytes)) => stderr.extend(bytes),
            Ok(Event::Ended) => {
                lifetime = Some(start.elapsed());
                // What it has left running in the background would keep the pipes open.
                child.stop();
            }
            Err(_) => break,
        }
        is_too_much = stdout.len().max(stderr.len()) > limits.output;
    }
    let elapsed = lifetime.unwrap_or_else(|| start.elapsed());
    child.stop();
    let ending = match lifetime {
        _ if is_too_much => Ending::TooMuchOutput,
        None => Ending::TimedOut,
        Some(_) => child.wait()?.code().map_or(Ending::Killed, Ending::Exited),
    };
    stdout.truncate(limits.output);
    stderr.truncate(limits.output);
    Ok(Finished { ending, stdout, stderr, elapsed })
}
