//! The routines that compiled programs call.

use crate::program::{FunctionId, GlobalId, Program, TypeId};

/// What a name in the runtime's C stands for.
#[derive(Clone, Copy, Debug)]
pub enum Definition {
    Function(FunctionId),
    Global(GlobalId),
    /// An `int` known at compile time.
    Constant(i32),
    Type(TypeId),
}

/// Gives the checker the meaning of a name that a piece of the runtime uses but does not declare.
pub type Resolve<'a> = &'a mut dyn FnMut(&mut Program, &str) -> Option<Definition>;

/// The routine that three-address text may call by this name, brought into the program.
pub fn routine(program: &mut Program, name: &str) -> Option<FunctionId> {
    program.routines.get(name).copied()
}

/// The names that `routine` knows.
pub fn names() -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}
