//! Stack scheduling.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheduling {
    /// Every temporary is a local.
    Naive,
    /// A temporary stays on the stack where it can.
    Stack,
}

pub fn schedule(_: &mut crate::program::Function, _: super::Shared, _: Scheduling) {}
