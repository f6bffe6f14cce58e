//! Finds the programs to test, and the files beside them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::cli::Failure;
use crate::cli::data_files::is_answer;
use crate::cli::input::{is_program, unreadable};

/// The programs under some paths, in the order of their names.
#[derive(Default)]
pub struct Found {
    pub programs: Vec<PathBuf>,
    /// Those in a folder that have no `.out`. One that the user names is tested, and fails.
    pub skipped: Vec<PathBuf>,
    /// The `.out` files that have no program, as after a student's compiler has crashed.
    pub orphans: Vec<PathBuf>,
}

pub fn programs(paths: &[PathBuf]) -> Result<Found, Failure> {
    let mut found = Found::default();
    let mut seen = FxHashSet::default();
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
            } else if is_answer(file)
                && file.is_file()
                && !file.ends_with("a.out")
                && seen.insert(file.to_owned())
            {
                found.orphans.push(entry.into_path());
            }
        }
    }
    let stems: FxHashSet<_> = found.programs.iter().map(|it| it.with_extension("")).collect();
    found.orphans.retain(|answer| !stems.contains(&answer.with_extension("")));
    Ok(found)
}

/// The file beside `program` that has this extension, in any mixture of cases.
fn companion(program: &Path, extension: &str) -> Option<PathBuf> {
    let spelling = |capitals: u32| -> String {
        let letters = extension.chars().enumerate();
        letters
            .map(|(at, it)| if capitals >> at & 1 == 1 { it.to_ascii_uppercase() } else { it })
            .collect()
    };
    (0..1 << extension.len())
        .map(|it| program.with_extension(spelling(it)))
        .find(|path| path.exists())
}

/// The contents of that file, if there is one, without the signs of having been saved on Windows:
/// its editors add a byte-order mark and end lines with CRLF, and PowerShell writes UTF-16.
pub fn read_companion(program: &Path, extension: &str) -> Result<Option<Vec<u8>>, Failure> {
    let Some(path) = companion(program, extension) else { return Ok(None) };
    let bytes = std::fs::read(&path).map_err(|error| Failure::io("read", &path, error))?;
    let bytes = match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into_bytes(),
        None => bytes,
    };
    Ok(Some(with_plain_line_ends(bytes)))
}

/// A file with a NUL is no text, and stays as it is.
fn with_plain_line_ends(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.contains(&0) || !bytes.contains(&b'\r') {
        return bytes;
    }
    let kept = (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    kept.map(|at| bytes[at]).collect()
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
