//! The inputs of a test: `NAME.in`, `NAME.args` and `NAME.out`, and the same for `NAME.1`, `NAME.2`...

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Failure;

/// The files for one run of a program.
#[derive(PartialEq, Eq)]
pub struct TestInput {
    /// Their path without the extension.
    pub stem: PathBuf,
}

impl TestInput {
    /// The one that has the same name as a file.
    pub fn named_as(file: &Path) -> TestInput {
        TestInput { stem: file.with_extension("") }
    }

    pub fn has_answer(&self) -> bool {
        self.file("out").is_some()
    }

    /// The file by which a message names it.
    pub fn name(&self) -> Option<PathBuf> {
        ["in", "args", "out"].into_iter().find_map(|extension| self.file(extension))
    }

    /// The file that has this extension, in any mixture of cases.
    fn file(&self, extension: &str) -> Option<PathBuf> {
        let spelling = |capitals: u32| -> String {
            let letters = extension.chars().enumerate();
            letters
                .map(|(at, it)| if capitals >> at & 1 == 1 { it.to_ascii_uppercase() } else { it })
                .collect()
        };
        (0..1 << extension.len())
            .map(|it| self.stem.with_added_extension(spelling(it)))
            .find(|path| path.exists())
    }

    /// The contents of that file, if there is one, without the signs of having been saved on Windows:
    /// its editors add a byte-order mark and end lines with CRLF, and PowerShell writes UTF-16.
    pub fn read(&self, extension: &str) -> Result<Option<Vec<u8>>, Failure> {
        let Some(path) = self.file(extension) else { return Ok(None) };
        let bytes = std::fs::read(&path).map_err(|error| Failure::io("read", &path, error))?;
        let bytes = match encoding_rs::Encoding::for_bom(&bytes) {
            Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into_bytes(),
            None => bytes,
        };
        Ok(Some(with_plain_line_ends(bytes)))
    }

    /// Whether a file beside `program` belongs to another of its inputs, or to any numbered one.
    pub fn is_of_another(&self, file: &Path, program: &Path) -> bool {
        let other = TestInput::named_as(file);
        let name = other.stem.file_name();
        is_companion(file)
            && name != self.stem.file_name()
            && (name == program.file_stem() || number(&other.stem).is_some())
            && other.has_answer()
    }
}

/// A file with a NUL is no text, and stays as it is.
fn with_plain_line_ends(bytes: Vec<u8>) -> Vec<u8> {
    if bytes.contains(&0) || !bytes.contains(&b'\r') {
        return bytes;
    }
    let kept = (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    kept.map(|at| bytes[at]).collect()
}

pub fn is_companion(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    ["in", "out", "args"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The `1` of `NAME.1`.
fn number(stem: &Path) -> Option<&str> {
    let digits = stem.extension()?.to_str()?;
    (!digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit())).then_some(digits)
}

/// The numbers of the inputs in one folder, by the name of their test.
pub struct NumberedInputs(FxHashMap<OsString, Vec<String>>);

impl NumberedInputs {
    /// A test that is itself called `NAME.1.c` keeps `NAME.1.out` for itself.
    pub fn in_folder(folder: &Path, is_test: impl Fn(&Path) -> bool) -> NumberedInputs {
        let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let files: Vec<_> = entries.map(|entry| PathBuf::from(entry.file_name())).collect();
        let stems = |is_wanted: &dyn Fn(&Path) -> bool| -> FxHashSet<PathBuf> {
            files.iter().filter(|it| is_wanted(it)).map(|it| it.with_extension("")).collect()
        };
        let mut numbers = FxHashMap::<_, Vec<_>>::default();
        for stem in stems(&is_companion).difference(&stems(&is_test)) {
            if let Some((name, number)) = stem.file_stem().zip(number(stem)) {
                numbers.entry(name.to_owned()).or_default().push(number.to_owned());
            }
        }
        // So 2 comes before 10.
        numbers.values_mut().for_each(|it| it.sort_by_key(|number| (number.len(), number.clone())));
        NumberedInputs(numbers)
    }

    pub fn of(&self, program: &Path) -> impl Iterator<Item = TestInput> {
        let numbers = self.0.get(program.file_stem().unwrap_or_default()).into_iter().flatten();
        numbers.map(|number| TestInput { stem: program.with_extension(number) })
    }
}
