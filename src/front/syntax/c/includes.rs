//! Finds the files that a program includes, before it is preprocessed.
//!
//! The compiler reads no file itself. It asks a *loader* for every file that some `#include "..."`
//! names, even one that an `#if` will skip, so a missing file is no error yet.

use std::path::{Component, Path, PathBuf};

use cranelift_entity::EntityRef;
use memchr::memmem;
use rustc_hash::FxHashMap;

use crate::base::source::{FileId, MAX_SOURCE_BYTES, Source};

/// No program needs as many. Links among folders could give one file names without end.
const MOST_FILES: usize = 4096;

/// Adds to `source` what its files include, and what those do. `load` gives a file if it can.
pub fn add_includes(source: &mut Source, mut load: impl FnMut(&Path) -> Option<Source>) {
    let mut known: FxHashMap<PathBuf, Option<FileId>> = FxHashMap::default();
    let mut next = 0;
    while next < source.files.len().min(MOST_FILES) {
        let file = FileId::new(next);
        let folder =
            Path::new(&source.files[file].name).parent().unwrap_or(Path::new("")).to_owned();
        for name in included_names(&source.text[source.files[file].span.range()]) {
            let found = known.entry(simplified(&folder.join(&name))).or_insert_with_key(|path| {
                let fits = |file: &Source| source.text.len() + file.text.len() < MAX_SOURCE_BYTES;
                load(path).filter(fits).map(|included| source.append(included, false))
            });
            source.files[file].includes.extend(found.map(|found| (name, found)));
        }
        next += 1;
    }
}

fn included_names(text: &str) -> Vec<String> {
    let name_after = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        before.strip_suffix('#').or_else(|| before.strip_suffix("__has_"))?;
        let rest =
            text[at + "include".len()..].trim_start_matches([' ', '\t', '(']).strip_prefix('"')?;
        Some(rest[..rest.find(['"', '\n'])?].to_owned())
    };
    memmem::find_iter(text.as_bytes(), "include").filter_map(name_after).collect()
}

/// `a/b/../c.h` is `a/c.h`, so that a file has one name however it is reached.
fn simplified(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            _ => result.push(component),
        }
    }
    result
}
