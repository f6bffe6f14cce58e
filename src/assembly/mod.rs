//! The stages for Jasmin, which is bytecode already and so needs none of the [`pipeline`](crate::pipeline).
//!
//! ```text
//! text ─ front/jasmin ─ model of each class ─ classfile/verify ─ classfile/write ─ class files
//! ```

mod class_file;
pub mod harmless;

use std::path::Path;

pub use class_file::check_class_file;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{LineCursor, Source, Span};
use crate::classfile::hierarchy::{ClassPath, Hierarchy};
use crate::classfile::model::Class;
use crate::classfile::{read, verify, write};
use crate::front::jasmin;
use crate::jvm::ClassFile;
use crate::options::Options;

/// Which lines a stack trace names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lines {
    /// Those of `.source` and `.line`, if a class has them.
    AsStated,
    /// Always those of the Jasmin file.
    OfAssembly,
}

/// The classes of all the files, verified and completed. The first that has a `main` comes first.
pub fn verified(
    source: &Source,
    options: &Options,
    lines: Lines,
    class_path: ClassPath,
    problems: &mut Problems,
) -> Option<Vec<Class>> {
    let mut classes = if problems.has_errors() { Vec::new() } else { parse(source, problems) };
    if problems.has_errors() {
        return None;
    }
    let hierarchy = Hierarchy::new(&classes, class_path);
    for class in &mut classes {
        number_lines(class, source, lines);
        verify::complete(class, &hierarchy, problems);
    }
    if options.optimise || options.route.is_some() {
        problems.report(Problem::warning(
            Span::NONE,
            "Jasmin is assembled as it is written, so `-O` and `--via` change nothing",
        ));
    }
    if options.is_strict {
        problems.make_warnings_errors();
    }
    classes.sort_by_key(|class| !class.has_main());
    (!problems.has_errors()).then_some(classes)
}

/// Reports that no class can be started, if none can.
pub fn require_main(classes: &[Class], problems: &mut Problems) {
    if !classes[0].has_main() {
        let near_miss =
            classes.iter().flat_map(|class| &class.methods).find(|method| method.name == "main");
        let problem = Problem::error(
            near_miss.map_or(classes[0].span, |it| it.span),
            "there is no method that `java` can start",
        );
        problems.report(
            problem.hint("it looks for `.method public static main([Ljava/lang/String;)V`"),
        );
    }
}

pub fn class_files(classes: &[Class], problems: &mut Problems) -> Option<Vec<ClassFile>> {
    let file = |class: &Class| {
        let bytes = write::assemble(class).map_err(|problem| problems.report(*problem)).ok()?;
        Some(ClassFile { name: class.name.clone(), bytes, stack_bytes: 0 })
    };
    classes.iter().map(file).collect()
}

/// Both steps, with no class path.
pub fn assemble(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Vec<ClassFile>> {
    class_files(&verified(source, options, Lines::AsStated, &|_| None, problems)?, problems)
}

fn parse(source: &Source, problems: &mut Problems) -> Vec<Class> {
    let classes = Vec::from_iter(
        source.files.values().flat_map(|file| jasmin::parse(source, file, problems)),
    );
    let mut seen = FxHashMap::default();
    for Class { name, span, .. } in &classes {
        if let Some(first) = seen.insert(name, *span) {
            problems.report(
                Problem::error(*span, format!("the class `{name}` is defined twice"))
                    .related(first, "the first is here"),
            );
        }
    }
    if classes.is_empty() && !problems.has_errors() {
        problems.report(
            Problem::error(Span::NONE, "there is no class here")
                .hint("a file starts like this: `.class public Main`"),
        );
    }
    classes
}

fn number_lines(class: &mut Class, source: &Source, lines: Lines) {
    let file = source.file_at(class.span.start);
    let names_other_source =
        class.source_file.as_ref().is_some_and(|name| !is_named_as_jasmin(name));
    // A text that is no file has a name such as `<stdin>`.
    let path = if file.name.starts_with('<') { &format!("{}.j", class.name) } else { &file.name };
    let name = || Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned();
    if lines == Lines::AsStated
        && (names_other_source || class.instructions().any(|it| it.line.is_some()))
    {
        class.source_file.get_or_insert_with(name);
        return;
    }
    class.source_file = Some(name());
    let (mut cursor, lines_before) =
        (LineCursor::new(Some(&source.lines)), source.lines.line(file.span.start) - 1);
    for instruction in class.methods.iter_mut().flat_map(|method| &mut method.code.instructions) {
        instruction.line =
            cursor.line(instruction.span).and_then(|line| (line - lines_before).try_into().ok());
    }
}

pub fn is_named_as_jasmin(file_name: &str) -> bool {
    Path::new(file_name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("j"))
}

/// Adds the files of the classes that a source names but does not define, and of those that these
/// name. `load` gives the file for a class, if there is one.
pub fn include_classes(source: &mut Source, mut load: impl FnMut(&str) -> Option<Source>) {
    let (mut named, mut defined, mut files_read) = (Vec::new(), FxHashSet::default(), 0);
    loop {
        for file in source.files.values().skip(files_read) {
            for class in jasmin::parse(source, file, &mut Problems::default()) {
                named.extend(class.named_classes().into_iter().map(str::to_owned));
                defined.insert(class.name);
            }
        }
        files_read = source.files.len();
        let mut undefined =
            std::iter::from_fn(|| named.pop()).filter(|name| defined.insert(name.clone()));
        let Some(file) = undefined.find_map(|name| load(&name)) else { return };
        source.append(file, true);
    }
}

/// The files on the class path that some classes need, directly or through each other.
pub fn needed_from(class_path: ClassPath, classes: &[Class]) -> Vec<ClassFile> {
    let mut seen: FxHashSet<_> = classes.iter().map(|class| class.name.clone()).collect();
    let mut named: Vec<_> =
        classes.iter().flat_map(Class::named_classes).map(str::to_owned).collect();
    let mut needed = Vec::new();
    while let Some(name) = named.pop() {
        let Some(bytes) = seen.insert(name.clone()).then(|| class_path(&name)).flatten() else {
            continue;
        };
        named.extend(read::lift(&bytes).iter().flat_map(Class::named_classes).map(str::to_owned));
        needed.push(ClassFile { name, bytes, stack_bytes: 0 });
    }
    needed
}
