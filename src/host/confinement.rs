//! Keeps the files of a stranger's program to a folder of its own.
//!
//! The program runs in a scratch folder that holds copies of its data files. A system property
//! tells the runtime (`runtime/c/paths.c`) to refuse every path that leaves that folder, and how
//! many bytes may be written.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use memchr::memmem;

use super::Scratch;
use crate::base::Failure;

const PROPERTY: &str = "tac2jvm.confined";
/// `runtime/c/tac_text.c` and `Probe.j` read it. A confined program can read no property.
const COUNT_PROPERTY: &str = "tac2jvm.count";

pub struct Confinement {
    folder: Scratch,
    most_bytes: usize,
    /// Without it, the JVM takes up to a quarter of the machine's memory.
    pub heap_bytes: Option<usize>,
    /// Where a program that counts its instructions writes the number. It lies outside the folder.
    pub count_file: Option<PathBuf>,
}

impl Confinement {
    pub fn new(data_files: &[PathBuf], most_bytes: usize) -> Result<Confinement, Failure> {
        let folder = Scratch::new()?;
        for file in data_files {
            let bytes = fs::read(file).map_err(|error| Failure::io("read", file, error))?;
            folder.write(&file.file_name().unwrap_or_default().to_string_lossy(), &bytes)?;
        }
        Ok(Confinement { folder, most_bytes, heap_bytes: None, count_file: None })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The options that tell the JVM.
    pub fn options(&self) -> impl Iterator<Item = String> {
        let heap = self.heap_bytes.map(|bytes| format!("-Xmx{}k", bytes >> 10));
        let count = self.count_file.iter().map(|it| format!("-D{COUNT_PROPERTY}={}", it.display()));
        heap.into_iter().chain(count).chain([format!("-D{PROPERTY}={}", self.most_bytes)])
    }

    /// What the program has written to `count_file`.
    pub fn count(&self) -> Option<u64> {
        fs::read_to_string(self.count_file.as_ref()?).ok()?.parse().ok()
    }

    /// The names of the files in the folder.
    pub fn files(&self) -> BTreeSet<OsString> {
        self.folder().read_dir().into_iter().flatten().flatten().map(|it| it.file_name()).collect()
    }
}

/// Whether a class has the part of the runtime that finds files, or names Java's own. Few do, and the
/// others need no copies of the data.
pub fn opens_files(class: &[u8]) -> bool {
    let has = |sign: &str| memmem::find(class, sign.as_bytes()).is_some();
    // Every compiled program that prints uses a `File` to ask whether it is on a terminal.
    has(PROPERTY) || has("java/nio/file/") || has("java/io/File") && !has("/proc/self/fd/")
}
