//! The optimisations of `-O` on stack code.
