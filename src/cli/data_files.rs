//! The files that a program may read or include under `test`, `compare`, `explain` and `--interpret`.

use std::path::{Path, PathBuf};

use super::input::is_program;

pub fn beside(program: &Path) -> Vec<PathBuf> {
    folder_of(program).map(|folder| within(&folder)).unwrap_or_default()
}

/// The files of a folder, but for expected outputs, programs and hidden files. A link counts only if
/// it leads to such a file.
pub fn within(folder: &Path) -> Vec<PathBuf> {
    let Ok(folder) = folder.canonicalize() else { return Vec::new() };
    let is_data = |file: &Path| {
        let is_hidden = file.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".");
        file.parent() == Some(&folder) && !is_hidden && !is_answer(file) && !is_program(file)
    };
    let withheld = targets_of_links(&folder, |link| !is_data(link));
    let leads_to_data = |file: &Path| {
        file.canonicalize()
            .is_ok_and(|real| real.is_file() && is_data(&real) && !withheld.contains(&real))
    };
    entries(&folder).filter(|file| is_data(file) && leads_to_data(file)).collect()
}

/// Whether a file, whose path is `real` once links are followed, lies within the program's folder
/// and is no expected output.
pub fn may_include(program: &Path, named: &Path, real: &Path) -> bool {
    let is_answer_of =
        |folder: &Path| targets_of_links(folder, is_answer).iter().any(|it| it == real);
    folder_of(program).is_some_and(|folder| {
        real.starts_with(&folder) && !is_answer(named) && !is_answer(real) && !is_answer_of(&folder)
    })
}

pub fn is_answer(file: &Path) -> bool {
    file.extension().unwrap_or_default().eq_ignore_ascii_case("out")
}

/// An expected output may itself be a link to a file of any name.
fn targets_of_links(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let links = entries(folder).filter(|file| is_wanted(file) && file.is_symlink());
    links.filter_map(|link| link.canonicalize().ok()).collect()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

fn folder_of(program: &Path) -> Option<PathBuf> {
    Path::new(".").join(program.parent()?).canonicalize().ok()
}
