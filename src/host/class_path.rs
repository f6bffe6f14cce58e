//! Finds class files in folders and jars.

use std::cell::RefCell;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::base::Failure;
use crate::classfile::descriptor::is_class_name;

/// A jar's entry may unpack to any size.
const LARGEST_CLASS: u64 = 64 << 20;

#[derive(Default)]
pub struct ClassPath {
    /// Absolute, since a program may run in another folder.
    pub paths: Vec<PathBuf>,
    entries: Vec<Entry>,
}

enum Entry {
    Folder(PathBuf),
    Jar(RefCell<ZipArchive<File>>),
}

impl ClassPath {
    pub fn add(&mut self, path: &Path) -> Result<(), Failure> {
        let absolute =
            std::path::absolute(path).map_err(|error| Failure::io("read", path, error))?;
        self.entries.push(if path.is_dir() {
            Entry::Folder(absolute.clone())
        } else {
            let file = File::open(path).map_err(|error| Failure::io("read", path, error))?;
            let no_jar = |error| {
                Failure::io("read", path, error)
                    .hint("a class path names jars, and the folders that hold classes")
            };
            Entry::Jar(ZipArchive::new(file).map_err(no_jar)?.into())
        });
        self.paths.push(absolute);
        Ok(())
    }

    /// The contents of the file of a class such as `course/io`.
    pub fn find(&self, class: &str) -> Option<Vec<u8>> {
        let file = format!("{}.class", Some(class).filter(|it| is_within_a_folder(it))?);
        self.entries.iter().find_map(|entry| match entry {
            Entry::Folder(folder) => {
                contents(File::open(Some(folder.join(&file)).filter(|it| it.is_file())?).ok()?)
            }
            Entry::Jar(jar) => contents(jar.borrow_mut().by_name(&file).ok()?),
        })
    }
}

/// Whether a class's name is a path that cannot leave the folder which it is joined to.
pub fn is_within_a_folder(class: &str) -> bool {
    is_class_name(class) && !class.contains(['\\', ':'])
}

fn contents(file: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(LARGEST_CLASS).read_to_end(&mut bytes).ok().map(|_| bytes)
}
