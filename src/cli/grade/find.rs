//! Finds the programs to test, and the files beside them.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::cli::Failure;
use crate::cli::input::{is_program, unreadable};

/// The programs under some paths, in the order of their names.
#[derive(Default)]
pub struct Found {
    pub programs: Vec<PathBuf>,
    /// Those in a folder that have no `.out`. One that the user names is tested, and fails.
    pub skipped: Vec<PathBuf>,
}

pub fn programs(paths: &[PathBuf]) -> Result<Found, Failure> {
    let mut found = Found::default();
    let mut seen = rustc_hash::FxHashSet::default();
    for path in paths {
        path.metadata().map_err(|error| unreadable(path, error))?;
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry)) {
            let entry = entry.map_err(|error| walk_failure(path, error))?;
            let (file, is_named) = (entry.path(), entry.depth() == 0);
            let is_wanted = is_program(file) || is_named && !is_companion(file);
            if !file.is_dir() && is_wanted && seen.insert(file.to_owned()) {
                let is_tested = is_named || companion(file, "out").is_some();
                let list = if is_tested { &mut found.programs } else { &mut found.skipped };
                list.push(entry.into_path());
            }
        }
    }
    Ok(found)
}

/// The file beside `program` that has this extension, in lower or upper case.
fn companion(program: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.into_iter().map(|ending| program.with_extension(ending)).find(|path| path.exists())
}

/// The contents of that file, if there is one, without the signs of having been saved on Windows:
/// its editors add a byte-order mark, and redirection in PowerShell writes UTF-16.
pub fn read_companion(program: &Path, extension: &str) -> Result<Option<Vec<u8>>, Failure> {
    let Some(path) = companion(program, extension) else { return Ok(None) };
    let bytes = std::fs::read(&path).map_err(|error| Failure::io("read", &path, error))?;
    Ok(Some(match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    }))
}

/// `tac2jvm test *` names these too.
fn is_companion(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["in", "out", "args"].iter().any(|known| extension.eq_ignore_ascii_case(known))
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
