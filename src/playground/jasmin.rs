//! Jasmin in the playground. It has no class path, and its lines are those of the editor.

use crate::assembly::{self, Lines};
use crate::base::diagnostic::Problems;
use crate::base::source::Source;
use crate::classfile::hierarchy::Hierarchy;
use crate::classfile::model::Class;
use crate::inspect::explain::{AssemblyPage, traced};
use crate::jvm::ClassFile;
use crate::options::Options;

fn verified(source: &Source, options: &Options, problems: &mut Problems) -> Option<Vec<Class>> {
    assembly::verified(source, options, Lines::OfAssembly, &|_| None, problems)
}

pub fn runnable(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<Vec<ClassFile>> {
    let classes = verified(source, options, problems)?;
    assembly::require_main(&classes, problems);
    assembly::class_files(&classes, problems)
}

/// The page, and the classes whose run gives it its steps.
pub fn page(
    source: &Source,
    options: &Options,
    problems: &mut Problems,
) -> Option<(AssemblyPage, Option<Vec<ClassFile>>)> {
    let mut classes = verified(source, options, problems)?;
    let hierarchy = Hierarchy::new(&classes, &|_| None);
    let page = AssemblyPage::new(&classes, source, &hierarchy);
    Some((page, traced(&mut classes, source, &hierarchy, problems)))
}
