//! Finds the files in the folders that `test` and `mark` are given.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::Failure;
use super::input::unreadable;

/// Each file once, in the order of their names, but for those that are hidden.
pub fn files_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let (mut files, mut seen) = (Vec::new(), FxHashSet::default());
    for path in paths {
        path.metadata().map_err(|error| unreadable(path, error))?;
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry)) {
            let file = entry.map_err(|error| walk_failure(path, error))?.into_path();
            if !file.is_dir() && seen.insert(file.clone()) {
                files.push(file);
            }
        }
    }
    Ok(files)
}

/// As `.git` is, and the `._prog.c` that macOS adds to an archive.
fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn walk_failure(root: &Path, error: walkdir::Error) -> Failure {
    let path = error.path().unwrap_or(root);
    match error.io_error() {
        Some(cause) => Failure::io("read", path, cause),
        None => Failure::io("read", path, &error),
    }
}
