//! An interpreter of class files, for where there is no JVM.
//!
//! It runs the very classes that the compiler writes, on one thread, and touches nothing on the
//! host: its files and its clock are its own, and its console is whatever the caller hands it.
//!
//! A stack machine spends most of its instructions on moving values, and an interpreter pays for
//! each. So [`translate`] first turns a method into [quadruples](quad), in which `a = b + c` is one
//! instruction and not four. [`execute`] is the loop that runs the simple ones. It leaves the rest to
//! [`objects`], [`calls`] and [`exceptions`], which use [`classes`], the [`heap`] and the [`library`].

mod calls;
mod classes;
mod console;
mod exceptions;
mod execute;
mod heap;
mod library;
mod objects;
mod quad;
mod stop;
mod translate;
mod value;

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

use calls::Frame;
use classes::Classes;
pub use console::{Console, Recording};
use heap::Heap;
use regex_lite::Regex;
use rustc_hash::FxHashMap;
use stop::Abrupt;
pub use stop::{Place, Stop};
use value::{Reference, Slot, Text};

use crate::base::{Ending, Finished};
use crate::jvm::ClassFile;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Of the JVM's instructions.
    pub instructions: u64,
    /// Bytes of objects and files. The calls under way may take as many again.
    pub memory: usize,
    /// Calls under way.
    pub depth: usize,
    /// Bytes on standard output and standard error together.
    pub output: usize,
}

/// Gives the contents of the file of some name, if the working folder starts with one.
pub type DataFiles = Rc<dyn Fn(&str) -> Option<Vec<u8>>>;

/// What a program is started with.
#[derive(Clone)]
pub struct Setup {
    pub arguments: Vec<String>,
    pub files: DataFiles,
    /// Makes a compiled program print each line at once, as it does on a terminal.
    pub flushes_lines: bool,
    /// The time since 1970. From there, each instruction takes a nanosecond.
    pub clock: Duration,
    pub limits: Limits,
}

pub struct Machine {
    classes: Classes,
    heap: Heap,
    /// The registers of all the calls under way.
    stack: Vec<Slot>,
    frames: Vec<Frame>,
    /// How many of the library's methods are waiting for a call of their own to return.
    nesting: usize,
    /// The end of the arguments of such a call, which may have no frame.
    borrowed_top: usize,
    executed: u64,
    setup: Setup,
    console: Console,
    /// The name of the main class.
    main: String,
    has_started: bool,
    /// Threads run one after the other, and then the shutdown hooks do.
    threads: VecDeque<Reference>,
    hooks: VecDeque<Reference>,
    /// Of the running thread, unless that is the first.
    thread_name: Option<String>,
    /// The exit status so far.
    status: i32,
    /// The byte array of each file, by its absolute path. That of a deleted data file is null.
    files: BTreeMap<String, Reference>,
    /// The objects of which there is only one, such as a string literal or `System.out`.
    unique: FxHashMap<Unique, Reference>,
    patterns: FxHashMap<String, Regex>,
    /// Where the latest exception was made.
    latest_fault: Option<Place>,
}

#[derive(PartialEq, Eq, Hash)]
enum Unique {
    Literal(Text),
    /// An object of a class, with this in its first field.
    Wrapper(classes::ClassId, Slot),
}

impl Machine {
    /// Makes a machine that will start the `main` of the first class. They must verify.
    pub fn new(classes: &[ClassFile], setup: Setup, console: Console) -> Machine {
        let heap = Heap::new(setup.limits.memory);
        Machine::of(Classes::new(classes), heap, classes[0].name.clone(), setup, console)
    }

    /// A machine that runs the same program again. It keeps the code that this one has translated,
    /// and the constants that the code refers to, so a short run is many times quicker.
    pub fn again(mut self, setup: Setup, console: Console) -> Machine {
        self.classes.forget_initialization(&self.main);
        let Machine { classes, heap, main, stack, unique, patterns, .. } = self;
        Machine { stack, unique, patterns, ..Machine::of(classes, heap, main, setup, console) }
    }

    fn of(classes: Classes, heap: Heap, main: String, setup: Setup, console: Console) -> Machine {
        Machine {
            classes,
            heap,
            stack: Vec::new(),
            frames: Vec::new(),
            nesting: 0,
            borrowed_top: 0,
            executed: 0,
            setup,
            console,
            main,
            has_started: false,
            threads: VecDeque::new(),
            hooks: VecDeque::new(),
            thread_name: None,
            status: 0,
            files: BTreeMap::new(),
            unique: FxHashMap::default(),
            patterns: FxHashMap::default(),
            latest_fault: None,
        }
    }

    /// Runs about so many more instructions. It gives nothing if the program can still go on.
    pub fn run_for(&mut self, instructions: u64) -> Option<Stop> {
        let pause_at = self.executed.saturating_add(instructions);
        while self.executed < pause_at {
            let outcome = match self.frames.is_empty() {
                true => self.start_next_thread(),
                false => self.run_until(pause_at, 0).map(drop),
            };
            let outcome = outcome.or_else(|abrupt| self.report_uncaught(abrupt));
            if let Err(Abrupt::Stop(stop)) = outcome {
                return Some(stop);
            }
        }
        None
    }

    pub fn run(&mut self) -> Stop {
        self.run_for(u64::MAX).expect("the limit on instructions comes first")
    }

    pub fn executed(&self) -> u64 {
        self.executed
    }

    /// The line at which a run went wrong, or was stopped.
    pub fn place_of(&self, stop: &Stop) -> Option<Place> {
        match stop {
            Stop::Exited(0) => None,
            Stop::Exited(_) => self.latest_fault.clone(),
            _ => self.place(),
        }
    }
}

/// Runs classes to their end, and keeps what they print. This is what a `Runner` does.
pub fn capture(classes: &[ClassFile], setup: &Setup, input: &[u8]) -> Finished {
    let (console, [stdout, stderr]) = Console::recording(input.to_vec());
    let mut machine = Machine::new(classes, setup.clone(), console);
    let (stop, mut stderr) = (machine.run(), stderr.take());
    let ending = match &stop {
        Stop::Exited(status) => Ending::Exited(*status),
        Stop::OutOfInstructions(_) => Ending::TimedOut,
        Stop::TooMuchOutput(_) => Ending::TooMuchOutput,
        Stop::Unsupported(_) | Stop::Invalid(_) | Stop::CannotWrite(_) => {
            stderr.extend(format!("error: {stop}\n").bytes());
            Ending::Exited(2)
        }
    };
    let elapsed = Duration::from_nanos(machine.executed);
    Finished { ending, stdout: stdout.take(), stderr, elapsed }
}
