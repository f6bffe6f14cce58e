//! Runs one program on the interpreter, again and again.

use std::rc::Rc;
use std::time::Duration;

use crate::jvm::ClassFile;
use crate::machine::{Console, Limits, Machine, Setup, Stop};

/// How a run has gone.
pub struct Outcome {
    pub output: String,
    pub end: End,
    pub instructions: u64,
}

#[derive(Clone, PartialEq)]
pub enum End {
    Normal,
    /// With the message, and the line.
    Fault(String, Option<u32>),
    /// It was stopped at this line.
    Never(Option<u32>),
}

pub struct Runnable {
    classes: Vec<ClassFile>,
    machine: Option<Machine>,
}

impl Runnable {
    pub fn new(classes: Vec<ClassFile>) -> Runnable {
        Runnable { classes, machine: None }
    }

    pub fn run(
        &mut self,
        (arguments, stdin): &(Vec<String>, String),
        instructions: u64,
    ) -> Outcome {
        let limits = Limits { instructions, memory: 256 << 20, depth: 100_000, output: 4 << 20 };
        let (arguments, files, clock) =
            (arguments.clone(), Rc::new(|_: &str| None), Duration::ZERO);
        let (console, [stdout, stderr]) = Console::recording(stdin.clone().into_bytes());
        let setup = Setup { arguments, files, flushes_lines: false, clock, limits };
        let machine = match self.machine.take() {
            Some(used) => used.again(setup, console),
            None => Machine::new(&self.classes, setup, console),
        };
        let machine = self.machine.insert(machine);
        let stop = machine.run();
        let line = machine.place_of(&stop).map(|place| place.line.into());
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        let (mut output, messages) = (text(stdout.take()), text(stderr.take()));
        let end = match stop {
            Stop::Exited(0) => End::Normal,
            Stop::Exited(status) if messages.is_empty() => {
                output += &format!("exit status {status}\n");
                End::Normal
            }
            Stop::Exited(_) => {
                let first = messages.lines().next().unwrap_or_default();
                End::Fault(
                    first.rsplit("run-time error: ").next().unwrap_or(first).to_owned(),
                    line,
                )
            }
            Stop::OutOfInstructions(_) | Stop::TooMuchOutput(_) => End::Never(line),
            other => End::Fault(other.to_string(), line),
        };
        Outcome { output, end, instructions: machine.executed() }
    }
}
