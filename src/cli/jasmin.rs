//! What the commands do for Jasmin files, and for class files.

use std::ffi::OsString;
use std::path::Path;

use super::data_files::may_include;
use super::input::{Input, Loaded, RawInput, read_file};
use crate::assembly::{self, Lines, harmless};
use crate::base::Failure;
use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::classfile::hierarchy::Hierarchy;
use crate::classfile::model::Class;
use crate::classfile::read;
use crate::host::{ClassPath, is_within_a_folder};
use crate::jvm::ClassFile;

#[derive(Debug, clap::Args)]
pub struct JasminFlags {
    /// Folders and jars with the classes that a Jasmin program uses, as for java
    #[arg(long, alias = "classpath", value_name = "PATH", help_heading = "Jasmin")]
    class_path: Vec<OsString>,
    /// Let a Jasmin program use all of Java's library under test and explain
    #[arg(long, help_heading = "Jasmin")]
    pub trusted: bool,
}

impl JasminFlags {
    pub fn class_path(&self) -> Result<ClassPath, Failure> {
        let mut class_path = ClassPath::default();
        let paths = self.class_path.iter().flat_map(std::env::split_paths);
        paths
            .filter(|path| !path.as_os_str().is_empty())
            .try_for_each(|path| class_path.add(&path))?;
        Ok(class_path)
    }

    /// The same flags again, for a child process.
    pub fn flags(&self) -> impl Iterator<Item = OsString> {
        let paths = self
            .class_path
            .iter()
            .map(|path| OsString::from_iter(["--class-path=".as_ref(), path.as_os_str()]));
        paths.chain(self.trusted.then(|| "--trusted".into()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the files that are named are assembled.
    Writing,
    /// The files of the classes that they use are found too, and lines are those of the assembly.
    Running,
    /// The same for a stranger's program.
    RunningConfined,
}

impl Loaded {
    /// The verified classes of Jasmin files, and what `finish` makes of them.
    pub fn assemble<T>(
        &mut self,
        purpose: Purpose,
        finish: impl FnOnce(&mut Vec<Class>, &Source, &Hierarchy, &mut Problems) -> Option<T>,
    ) -> Result<T, Failure> {
        if purpose != Purpose::Writing {
            self.include_classes(purpose);
        }
        let lines = if purpose == Purpose::Writing { Lines::AsStated } else { Lines::OfAssembly };
        let (class_path, is_trusted) = (self.class_path.clone(), self.is_trusted);
        let find = |name: &str| class_path.find(name);
        self.stage(|source, options, problems| {
            let mut classes = assembly::verified(source, options, lines, &find, problems)?;
            let hierarchy = Hierarchy::new(&classes, &find);
            match purpose {
                Purpose::Writing => {}
                Purpose::RunningConfined if !is_trusted => {
                    harmless::report_harmful(&classes, &hierarchy, problems)
                }
                _ => harmless::report_absent(&classes, &hierarchy, problems),
            }
            finish(&mut classes, source, &hierarchy, problems)
        })
    }

    pub fn assembled_files(&mut self) -> Result<Vec<ClassFile>, Failure> {
        self.assemble(Purpose::Writing, |classes, _, _, problems| {
            assembly::class_files(classes, problems)
        })
    }

    /// The class `a/B` is looked for in `a/B.j` and in `B.j`, beside the first file.
    fn include_classes(&mut self, purpose: Purpose) {
        let (first, encoding) = (self.source.name.clone(), self.options.encoding);
        let (first, class_path) = (Path::new(&first), &self.class_path);
        assembly::include_classes(&mut self.source, |class| {
            let is_wanted = first.is_file()
                && is_within_a_folder(class)
                && !class.starts_with("java/")
                && class_path.find(class).is_none();
            let names = [class, class.rsplit('/').next()?].into_iter().filter(|_| is_wanted);
            let path = names
                .map(|name| first.with_file_name(format!("{name}.j")))
                .find(|path| path.is_file() && path != first)?;
            let is_within_reach = purpose == Purpose::Running
                || may_include(first, &path, &path.canonicalize().ok()?);
            Source::decode(
                &path.to_string_lossy(),
                is_within_reach.then(|| read_file(&path).ok())??,
                encoding,
            )
            .ok()
        });
    }
}

/// The one that the user names, and then the classes around a class file.
pub fn class_path_of(input: &Input, file: &RawInput) -> Result<ClassPath, Failure> {
    let mut class_path = input.jasmin.class_path()?;
    let packages =
        read::lift_heading(&file.bytes).map_or(0, |class| class.name.matches('/').count());
    let path = Path::new(&file.name).canonicalize().unwrap_or_default();
    path.ancestors().nth(packages + 1).map_or(Ok(()), |root| class_path.add(root))?;
    Ok(class_path)
}

pub fn check_class_file(input: &Input, file: &RawInput) -> Result<(), Failure> {
    let class_path = class_path_of(input, file)?;
    input.without_text(&file.name).stage(|_, options, problems| {
        assembly::check_class_file(&file.bytes, &|name| class_path.find(name), problems);
        if options.is_strict {
            problems.make_warnings_errors();
        }
        Some(())
    })
}
