//! The optimisations of `-O` on quadruples.
