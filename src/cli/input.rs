//! Reads the program that a command is about: a file, standard input, or the text after `-e`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::Failure;
use super::includes::{Reach, read_included};
use super::jasmin::JasminFlags;
use super::messages::MessageFormat;
use super::options::SourceFlags;
use crate::assembly::is_named_as_jasmin;
use crate::base::diagnostic::{Problems, closest};
use crate::base::source::{MAX_SOURCE_BYTES, Source};
use crate::classfile::MAGIC;
use crate::host::ClassPath;
use crate::inspect::views::{Subject, bytecode};
use crate::jvm::ClassFile;
use crate::options::{Language, Options};
use crate::pipeline;
use crate::reading::{self, Needs};

const EXTENSIONS: [&str; 14] =
    ["src", "c", "sy", "cmm", "t", "pas", "tac", "ir", "i", "bril", "postfix", "j", "jas", "java"];

pub const MORE_FILES: &str = "MORE";
pub const ONE_FILE: &str = "only a C or a Jasmin program may have several files";

#[derive(Debug, clap::Args)]
pub struct Input {
    /// The program, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "text")]
    file: Option<PathBuf>,
    /// More C or Jasmin files of the same program
    #[arg(value_name = MORE_FILES, value_parser = PathBufValueParser::new().try_map(further_file))]
    pub more: Vec<PathBuf>,
    /// Set by `test`, which compiles in a process of its own
    #[arg(long, hide = true)]
    confine_includes: bool,
    /// The program itself, in place of FILE
    #[arg(
        short = 'e',
        allow_hyphen_values = true,
        conflicts_with = "file",
        help_heading = "Source"
    )]
    text: Option<String>,
    #[command(flatten)]
    reading: SourceFlags,
    #[command(flatten)]
    pub jasmin: JasminFlags,
    /// How errors and warnings are printed, on standard error
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t)]
    message_format: MessageFormat,
}

/// An input that is not decoded yet.
pub struct RawInput {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// A decoded source, with the options to compile it by.
pub struct Loaded {
    pub source: Source,
    pub options: Options,
    pub class_path: Rc<ClassPath>,
    pub is_trusted: bool,
    problems: Problems,
    message_format: MessageFormat,
}

impl RawInput {
    pub fn read(path: &Path) -> Result<RawInput, Failure> {
        let bytes = read_file(path).map_err(|error| unreadable(path, error))?;
        Ok(RawInput { name: path.to_string_lossy().into_owned(), bytes })
    }

    pub fn read_or_stdin(path: &Path) -> Result<RawInput, Failure> {
        if path != "-" {
            return RawInput::read(path);
        }
        let failure = |error| Failure::io("read", Path::new("standard input"), error);
        Ok(RawInput {
            name: "<stdin>".to_owned(),
            bytes: read_at_most(io::stdin(), 0).map_err(failure)?,
        })
    }

    /// What stands after `-e`.
    pub fn of_text(text: &str) -> RawInput {
        RawInput { name: "<text>".to_owned(), bytes: text.into() }
    }

    pub fn is_class_file(&self) -> bool {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        self.bytes.starts_with(MAGIC) || extension.eq_ignore_ascii_case("class")
    }
}

impl Input {
    /// The file, unless the program comes from elsewhere.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != "-")
    }

    pub fn read(&self) -> Result<RawInput, Failure> {
        match &self.text {
            Some(text) => Ok(RawInput::of_text(text)),
            None => RawInput::read_or_stdin(self.path().unwrap_or(Path::new("-"))),
        }
    }

    pub fn open(&self, contents: RawInput) -> Result<Loaded, Failure> {
        self.open_within(contents, self.reach())
    }

    pub fn reach(&self) -> Reach {
        if self.confine_includes { Reach::OwnFolder } else { Reach::Anywhere }
    }

    fn open_within(&self, contents: RawInput, reach: Reach) -> Result<Loaded, Failure> {
        let options = self.reading.options();
        let mut problems = Problems::default();
        let mut source = reading::source(&contents.name, contents.bytes, &options, &mut problems);
        for path in &self.more {
            let suits = if is_named_as_jasmin(&path.to_string_lossy()) {
                reading::is_jasmin
            } else {
                reading::is_c
            };
            if !suits(&source, &options) {
                return Err(Failure::usage(format!("unexpected argument `{}`", path.display()))
                    .hint(ONE_FILE));
            }
            let RawInput { name, bytes } = RawInput::read(path)?;
            let unit = reading::source(&name, bytes, &options, &mut problems);
            if source.text.len() + unit.text.len() >= MAX_SOURCE_BYTES {
                return Err(Failure::io("read", path, "the files together are too large"));
            }
            source.append(unit, true);
        }
        let program = Path::new(&contents.name);
        reading::include_files(&mut source, &options, |path| read_included(path, program, reach));
        let class_path = self.jasmin.class_path()?.into();
        Ok(Loaded { source, problems, class_path, ..self.without_text(&contents.name) })
    }

    /// For messages about a file that is no text.
    pub fn without_text(&self, name: &str) -> Loaded {
        Loaded {
            source: Source::new(name, ""),
            options: self.reading.options(),
            class_path: Rc::default(),
            is_trusted: self.jasmin.trusted,
            problems: Problems::default(),
            message_format: self.message_format,
        }
    }

    /// Opens a program for the views that come before bytecode. Of a class, those show the stack code.
    pub fn open_for_views(&self, contents: RawInput, reach: Reach) -> Result<Loaded, Failure> {
        let name = contents.name.clone();
        let classes = if contents.is_class_file() {
            vec![contents.bytes]
        } else {
            let mut loaded = self.open_within(contents, reach)?;
            if !loaded.is_jasmin() {
                return Ok(loaded);
            }
            loaded.assembled_files()?.into_iter().map(|class| class.bytes).collect()
        };
        let mut loaded = self.without_text(&name);
        loaded.source = bytecode::as_stack_code(&name, &classes, &mut loaded.options)?;
        Ok(loaded)
    }

    pub fn load(&self) -> Result<Loaded, Failure> {
        self.open(self.read()?)
    }

    /// The same, for a program that may include nothing outside its own folder.
    pub fn load_confined(&self) -> Result<Loaded, Failure> {
        self.open_within(self.read()?, Reach::OwnFolder)
    }

    /// Loads what a compiler under test has printed. That is never taken for a source program, though
    /// a list of assignments could be one, and it includes no files.
    pub fn load_generated(&self) -> Result<Loaded, Failure> {
        const NAME: &str = "<output>";
        let mut loaded = self.without_text(NAME);
        let Loaded { source, options, problems, class_path, .. } = &mut loaded;
        *source = reading::source(NAME, self.read()?.bytes, options, problems);
        options.language = reading::code_language(source, options).or(Some(Language::Tac));
        *class_path = self.jasmin.class_path()?.into();
        Ok(loaded)
    }
}

impl Loaded {
    /// A source that is one file, and includes no other.
    pub fn new(contents: RawInput, options: Options) -> Loaded {
        let mut problems = Problems::default();
        let source = reading::source(&contents.name, contents.bytes, &options, &mut problems);
        let (class_path, is_trusted, message_format) = Default::default();
        Loaded { source, options, class_path, is_trusted, problems, message_format }
    }

    pub fn is_jasmin(&self) -> bool {
        reading::is_jasmin(&self.source, &self.options)
    }

    /// Runs a stage of the pipeline, and prints what it reports. It fails if there are errors.
    pub fn stage<T>(
        &mut self,
        stage: impl FnOnce(&Source, &Options, &mut Problems) -> Option<T>,
    ) -> Result<T, Failure> {
        let mut problems = std::mem::take(&mut self.problems);
        let product = stage(&self.source, &self.options, &mut problems);
        self.message_format.print(&problems.diagnostics(&self.source));
        product.filter(|_| !problems.has_errors()).ok_or_else(Failure::reported)
    }

    pub fn classes(&mut self) -> Result<Vec<ClassFile>, Failure> {
        let program = self.stage(reading::runnable_program)?;
        Ok(pipeline::classes(program, &self.source, &self.options))
    }

    /// Runs the front end, and keeps the program for a view of one function or of all.
    pub fn subject(mut self, needs: Needs, function: Option<&str>) -> Result<Subject, Failure> {
        let programs =
            self.stage(|source, options, it| reading::programs(source, options, needs, it))?;
        let mut subject = Subject::new(self.source, self.options, programs);
        function.map_or(Ok(()), |name| subject.pick(name))?;
        Ok(subject)
    }
}

fn further_file(path: PathBuf) -> Result<PathBuf, &'static str> {
    if path.extension().is_some_and(|it| it == "c" || it == "class" || it.eq_ignore_ascii_case("j"))
    {
        Ok(path)
    } else {
        Err(ONE_FILE)
    }
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_at_most(file, size)
}

/// Stops one byte past the largest source, which is enough to refuse it.
fn read_at_most(reader: impl Read, likely_size: u64) -> io::Result<Vec<u8>> {
    let most = MAX_SOURCE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(likely_size.min(most) as usize);
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether a file's extension is that of one of our languages.
pub fn is_program(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Says why a path cannot be read, with a guess at what was meant.
pub fn unreadable(path: &Path, error: io::Error) -> Failure {
    let is_missing = error.kind() == io::ErrorKind::NotFound;
    let failure = Failure::io("read", path, error);
    if path.is_dir() {
        failure.hint(format!("`tac2jvm test {}` runs the programs in a folder", path.display()))
    } else if let Some(similar) = similar_file(path).filter(|_| is_missing) {
        failure.hint(format!("did you mean `{}`?", similar.display()))
    } else if is_missing && path.to_string_lossy().contains(['=', ';', '+', '<', '(']) {
        failure.hint("to give the program itself in place of a file, put `-e` before it")
    } else {
        failure
    }
}

/// A file in the same folder whose name is nearly that of `path`, or is it plus an extension.
pub fn similar_file(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    let folder = Path::new(".").join(path.parent()?).read_dir().ok()?;
    let others: Vec<_> =
        folder.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let others = || others.iter().map(String::as_str);
    let adds_extension = |other: &&str| {
        is_program(Path::new(other)) && Path::new(other).file_stem() == path.file_stem()
    };
    let similar = others().filter(adds_extension).min().or_else(|| closest(name, others()))?;
    Some(path.with_file_name(similar))
}
