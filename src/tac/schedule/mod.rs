//! Stack scheduling.
