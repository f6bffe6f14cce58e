//! The optimisations of `-O` on quadruples.

pub fn optimise(_: &mut crate::program::Function, _: super::Shared) {}
