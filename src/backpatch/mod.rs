//! Backpatching, written once for both routes.

/// The index of an instruction in its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<usize> for Position {
    fn from(index: usize) -> Position {
        Position(index as u32)
    }
}
