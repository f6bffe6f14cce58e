//! Reads the files that a C program includes.

use std::path::Path;

use super::data_files::may_include;
use super::input::read_file;

/// Where `#include "file"` may look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Anywhere,
    /// For a stranger's program, whose messages must not quote a file that it should not see.
    OwnFolder,
}

/// The contents of a file that `program` includes. One that is out of reach is as good as missing.
pub fn read_included(path: &Path, program: &Path, reach: Reach) -> Option<Vec<u8>> {
    let real = path.canonicalize().ok().filter(|real| real.is_file())?;
    let is_within_reach = reach == Reach::Anywhere || may_include(program, path, &real);
    is_within_reach.then(|| read_file(&real).ok())?
}
