//! Standard input, output and error: all that a program can reach of the world outside.

use std::cell::RefCell;
use std::io::{self, BufRead, Write};
use std::rc::Rc;

use super::Machine;
use super::stop::{Abrupt, Outcome, Stop};
use super::value::{Slot, Value};

pub struct Console {
    pub input: Box<dyn BufRead>,
    /// Standard output, and standard error.
    outputs: [Box<dyn Write>; 2],
    written: usize,
}

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

/// Keeps what is written to it, or to a clone of it.
#[derive(Clone, Default)]
pub struct Recording(Rc<RefCell<Vec<u8>>>);

impl Console {
    pub fn new(input: Box<dyn BufRead>, outputs: [Box<dyn Write>; 2]) -> Console {
        Console { input, outputs, written: 0 }
    }

    /// A console in memory, and what it gets on standard output and on standard error.
    pub fn recording(input: Vec<u8>) -> (Console, [Recording; 2]) {
        let recordings: [Recording; 2] = Default::default();
        let outputs = recordings.clone().map(|it| Box::new(it) as Box<dyn Write>);
        (Console::new(Box::new(io::Cursor::new(input)), outputs), recordings)
    }
}

impl Machine {
    pub(super) fn print(&mut self, stream: Stream, bytes: &[u8]) -> Outcome {
        let (limit, Console { outputs, written, .. }) =
            (self.setup.limits.output, &mut self.console);
        let allowed = &bytes[..bytes.len().min(limit - *written)];
        *written += allowed.len();
        let output = &mut outputs[stream as usize];
        let stop = match output.write_all(allowed).and_then(|()| output.flush()) {
            Err(error) => Stop::CannotWrite(error),
            Ok(()) if allowed.len() < bytes.len() => Stop::TooMuchOutput(limit),
            Ok(()) => return Ok(()),
        };
        Err(Abrupt::Stop(stop))
    }
}

impl Value for Stream {
    fn of(slot: Slot) -> Stream {
        if slot == Stream::Error as Slot { Stream::Error } else { Stream::Output }
    }

    fn slot(self) -> Slot {
        self as Slot
    }
}

impl Recording {
    /// What has been written since the last time.
    pub fn take(&self) -> Vec<u8> {
        self.0.take()
    }
}

impl Write for Recording {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
