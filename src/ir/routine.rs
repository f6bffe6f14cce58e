//! The interface of the runtime: its routines, what each may do, and which of them a program has.
//!
//! `build.rs` makes the enum [`Routine`] from the runtime's C, so a misspelt routine does not
//! compile. A routine's signature is the one that its C declares.

use bitflags::bitflags;
use rustc_hash::FxHashMap;

use super::{Access, FunctionId, GlobalId};

// The enum, and the tables `ROUTINES` and `VARIABLES`, each in the order of the names.
include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

bitflags! {
    /// What a routine may do, itself or in what it calls. The C declares each where it arises, as
    /// in `[[prints]]`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Effects: u16 {
        const PRINTS = 1;
        const READS_INPUT = 1 << 1;
        /// It uses a file, or selects the stream that is printed to or read from.
        const USES_STREAMS = 1 << 2;
        /// It reads the command line.
        const READS_ARGUMENTS = 1 << 3;
        /// It uses the memory of the course IR.
        const USES_WORDS = 1 << 4;
        /// It is a member of the Java library that stores into an array which it is given.
        const FILLS_ARRAY = 1 << 5;
        /// It uses a variable of the runtime.
        const HAS_STATE = 1 << 6;
        /// It converts between text and numbers, and keeps its work in variables of the runtime.
        /// This does not pass to its callers, since one that reads input is no mere conversion.
        const CONVERTS = 1 << 7;
        /// Both [`Instance`]s use the same one, and its effects do not pass to its callers.
        const SHARED = 1 << 8;
        /// It asks how long the program has run.
        const READS_CLOCK = 1 << 9;
    }
}

/// A routine or a variable of the runtime.
#[derive(Debug)]
pub struct Declaration {
    pub name: &'static str,
    /// Whether three-address text can call it. It must then stay as it is in every later release.
    pub is_public: bool,
    pub effects: Effects,
    pub definition: Definition,
}

#[derive(Clone, Copy, Debug)]
pub enum Definition {
    C(&'static str),
    /// A member of the Java library: how it is used, its class and name, and its descriptor.
    Java(Access, &'static str, &'static str),
    /// An `extern` function, with an empty body. The runtime calls it, and each program defines it.
    Hook(&'static str),
}

impl Routine {
    pub fn all() -> impl Iterator<Item = Routine> {
        ROUTINES.iter().map(|&(routine, _)| routine)
    }

    pub fn named(name: &str) -> Option<Routine> {
        let position = ROUTINES.binary_search_by_key(&name, |(_, it)| it.name).ok()?;
        Some(ROUTINES[position].0)
    }

    pub fn declaration(self) -> &'static Declaration {
        &ROUTINES[self as usize].1
    }

    pub fn name(self) -> &'static str {
        self.declaration().name
    }

    pub fn effects(self) -> Effects {
        self.declaration().effects
    }
}

impl Declaration {
    pub fn of_variable(name: &str) -> Option<&'static Declaration> {
        Some(&VARIABLES[VARIABLES.binary_search_by_key(&name, |it| it.name).ok()?])
    }
}

/// A program may hold a routine twice, each time with variables of its own. `sprintf` is made of
/// the same routines as `printf`, and yet it cannot disturb what is being printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Instance {
    #[default]
    Main,
    Conversions,
}

/// The parts of the runtime that have been brought into a program.
#[derive(Clone, Debug, Default)]
pub struct Linked {
    pub routines: FxHashMap<(Routine, Instance), FunctionId>,
    pub variables: FxHashMap<(&'static str, Instance), GlobalId>,
    /// The effects of all those routines together.
    pub effects: Effects,
    /// The hooks among them that the program has still to define.
    pub undefined_hooks: Vec<Routine>,
}

impl Linked {
    pub fn function(&self, routine: Routine) -> Option<FunctionId> {
        self.routines.get(&(routine, Instance::Main)).copied()
    }
}
