//! The built-in functions of both spellings, and the code around a program.

use cranelift_entity::PrimaryMap;

use crate::diagnostic::Problem;
use crate::program::tree::ExprId;
use crate::program::{Constant, LocalId, Program, Spelling, Symbol, Tree, TypeId};
use crate::source::Span;

/// A function that needs no declaration.
#[derive(Clone, Copy)]
pub struct Builtin {
    name: &'static str,
}

/// The built-in of this name. Pascal's names are in lower case.
pub fn find(_name: &str, _spelling: Spelling) -> Option<Builtin> {
    None
}

/// The names of the built-in functions and constants, for hints.
pub fn names(_spelling: Spelling) -> impl Iterator<Item = &'static str> {
    std::iter::empty()
}

/// A constant that needs no declaration, such as `EOF` or `maxint`.
pub fn constant(_name: &str, _spelling: Spelling) -> Option<(Constant, TypeId)> {
    None
}

/// The feature to refuse by name, when C or Pascal has this name and we do not.
pub fn missing_feature(_name: &str, _spelling: Spelling) -> Option<&'static str> {
    None
}

/// A checked argument, as it was written: not converted, and not decayed to a pointer.
/// A string literal is a `Constant::Text` of type `Object`.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub value: ExprId,
    /// Pascal's `value:width:decimals`.
    pub width: Option<ExprId>,
    pub decimals: Option<ExprId>,
}

/// What becomes of a call's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// The call is a statement, so it may have type `Void`.
    Discarded,
    Value,
    /// It is cast, assigned, passed or returned as this type, which tells `malloc` what to make.
    As(TypeId),
}

/// The hidden locals that the calls in one function share.
#[derive(Debug, Default)]
pub struct Temporaries {
    made: Vec<LocalId>,
}

/// The place where a built-in is called.
pub struct Site<'a> {
    pub program: &'a mut Program,
    pub tree: &'a mut Tree,
    pub locals: &'a mut PrimaryMap<LocalId, Symbol>,
    pub temporaries: &'a mut Temporaries,
    /// The whole call.
    pub span: Span,
    pub result: Use,
}

impl Builtin {
    /// Translates a call. No argument has type `Error`.
    pub fn lower(self, site: Site, _arguments: &[Argument]) -> Result<ExprId, Problem> {
        Err(Problem::unsupported(site.span, self.name))
    }
}

/// Wraps an `Int` subscript in a check against `low..=high`, for `--check-bounds`.
pub fn check_subscript(
    _program: &mut Program,
    _tree: &mut Tree,
    index: ExprId,
    _low: i32,
    _high: i32,
) -> ExprId {
    index
}

/// Completes a program that has no errors: its entry, its fault handler, a fragment's epilogue.
pub fn surround(_program: &mut Program) {}
