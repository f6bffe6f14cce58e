//! From a syntax tree to a typed program.

mod builder;
mod convert;
pub mod fold;
mod layout;
mod type_name;
mod void_pointers;

pub use builder::{Argument, ArgumentValue, Builder, Dialect};
pub use convert::Class;

use crate::diagnostic::{Problem, Problems};
use crate::program::{Constant, FunctionId, GlobalId, Program, TypeId};
use crate::source::Span;
use crate::syntax::Ast;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Check each subscript against its own bounds.
    pub check_bounds: bool,
}

/// Checks a syntax tree, even one with errors. The program is whole only if none is reported.
pub fn check(ast: Ast, _: Options, problems: &mut Problems) -> Program {
    problems.report(Problem::unsupported(Span::NONE, "source programs"));
    Program { spelling: ast.spelling, ..Program::default() }
}

/// What a name of the runtime stands for.
#[derive(Clone, Copy, Debug)]
pub enum Definition {
    Function(FunctionId),
    Global(GlobalId),
    Constant(Constant, TypeId),
}

/// Brings in the part of the runtime that has this name.
pub type Resolver = fn(&mut Program, &str) -> Option<Definition>;

/// Adds one declaration of the runtime's C to a program.
pub fn support(_: &mut Program, text: &str, _: Resolver) -> Definition {
    unimplemented!("{text}")
}
