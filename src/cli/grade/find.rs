//! Finds the programs to test, and their inputs.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::inputs::{NumberedInputs, TestInput, is_companion};
use crate::cli::Failure;
use crate::cli::data_files::is_answer;
use crate::cli::folders::files_under;
use crate::cli::input::is_program;

/// What the tests are written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Languages {
    /// Those that we compile, which have known extensions.
    Ours,
    /// Whatever the compilers under test take.
    Any,
}

impl Languages {
    fn may_be_test(self, file: &Path) -> bool {
        let is_backup = file.as_os_str().as_encoded_bytes().ends_with(b"~");
        match self {
            Languages::Ours => is_program(file),
            Languages::Any => file.extension().is_some() && !is_companion(file) && !is_backup,
        }
    }
}

pub struct Test {
    pub program: PathBuf,
    /// Those that have a `.out`.
    pub inputs: Vec<TestInput>,
}

/// The tests under some paths, in the order of their names.
#[derive(Default)]
pub struct Found {
    pub tests: Vec<Test>,
    /// The programs in a folder that have no `.out`, and the numbered inputs that lack theirs. A
    /// program that the user names is tested, and fails.
    pub skipped: Vec<PathBuf>,
    /// The `.out` files that have no program, as after a student's compiler has crashed.
    pub orphans: Vec<PathBuf>,
}

pub fn tests(paths: &[PathBuf], languages: Languages) -> Result<Found, Failure> {
    let (mut found, mut folders) = (Found::default(), FxHashMap::default());
    let named: FxHashSet<&Path> = paths.iter().map(PathBuf::as_path).collect();
    // `tac2jvm test *` names the companions too.
    let is_test =
        |file: &Path| languages.may_be_test(file) || named.contains(file) && !is_companion(file);
    let mut unanswered_inputs = Vec::new();
    for file in files_under(paths)? {
        if is_test(&file) {
            let folder = file.parent().unwrap_or(&file);
            let numbered = folders.entry(folder.to_owned()).or_insert_with(|| {
                NumberedInputs::in_folder(folder, |name| is_test(&folder.join(name)))
            });
            let (mut inputs, unanswered): (Vec<_>, Vec<_>) =
                numbered.of(&file).partition(TestInput::has_answer);
            if !inputs.is_empty() {
                unanswered_inputs.extend(unanswered.iter().filter_map(TestInput::name));
            }
            inputs.splice(..0, Some(TestInput::named_as(&file)).filter(TestInput::has_answer));
            if inputs.is_empty() && !named.contains(&*file) {
                found.skipped.push(file);
            } else {
                found.tests.push(Test { program: file, inputs });
            }
        } else if is_answer(&file) && file.is_file() && !file.ends_with("a.out") {
            found.orphans.push(file);
        }
    }
    let inputs = found.tests.iter().flat_map(|test| &test.inputs);
    let stems: FxHashSet<_> = inputs.map(|input| &input.stem).collect();
    found.orphans.retain(|answer| !stems.contains(&answer.with_extension("")));
    if languages == Languages::Any {
        // A `README.md` is no test that lacks its answer.
        let extensions: FxHashSet<_> =
            found.tests.iter().map(|it| it.program.extension()).collect();
        found.skipped.retain(|file| extensions.contains(&file.extension()));
    }
    found.skipped.extend(unanswered_inputs);
    found.tests.sort_by(|left, right| left.program.cmp(&right.program));
    Ok(found)
}
