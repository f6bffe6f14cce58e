//! What a program uses beyond its own classes and the class path.
//!
//! Assembly can name any class of the Java library, so no scratch folder confines it. A stranger's
//! program runs only if all that it names there is in `harmless.txt`.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::classfile::descriptor::{Element, FieldType};
use crate::classfile::hierarchy::{Hierarchy, package_of};
use crate::classfile::model::{Class, Member, Operand};
use crate::classfile::opcode::NEW;
use crate::classfile::{OBJECT, THROWABLE};

const HARMLESS: &str = include_str!("harmless.txt");

/// The JVM takes a class in one of these from its own library, even if the program has a namesake.
/// The last has our probes.
const LIBRARY_PACKAGES: [&str; 15] = [
    "java/",
    "javax/",
    "jdk/",
    "sun/",
    "com/sun/",
    "com/oracle/",
    "com/apple/",
    "apple/",
    "netscape/",
    "org/ietf/",
    "org/jcp/",
    "org/omg/",
    "org/w3c/",
    "org/xml/",
    "tac2jvm/",
];

fn is_in_library(class: &str) -> bool {
    LIBRARY_PACKAGES.iter().any(|package| class.starts_with(package))
}

/// Warns where a class is first named that will not be there when the program runs.
pub fn report_absent(classes: &[Class], hierarchy: &Hierarchy, problems: &mut Problems) {
    let mut seen = FxHashSet::default();
    for instruction in classes.iter().flat_map(Class::instructions) {
        if let Some(Element::Class(name)) =
            instruction.operand.class().map(|it| FieldType::of_class(it).element)
            && seen.insert(name)
            && !is_in_library(name)
            && hierarchy.find(name).is_none()
        {
            let problem = Problem::warning(
                instruction.span,
                format!("there is no class `{name}`, so this will fail if it runs"),
            );
            problems.report(problem.hint(HOW_TO_ADD));
        }
    }
}

const HOW_TO_ADD: &str =
    "name its `.j` file too, or the folder or jar that has it after `--class-path`";

/// Reports each use of something that is not known to be harmless.
pub fn report_harmful(classes: &[Class], hierarchy: &Hierarchy, problems: &mut Problems) {
    let mut refuse = |span: Span, class: &str, member: Option<&Member>| {
        let name = member.map_or(class.to_owned(), |it| format!("{class}/{}", it.name));
        // The member may be inherited from a class that is missing.
        let root = hierarchy.lineage(class).pop().unwrap_or_default();
        let problem = if is_in_library(&root) || is_in_library(class) {
            Problem::error(span, format!("a confined program may not use `{name}`"))
                .hint("`--trusted` allows it, if you trust this program")
        } else {
            Problem::error(span, format!("`{name}` needs the class `{root}`, which is not there"))
                .hint(HOW_TO_ADD)
        };
        problems.report(problem);
    };
    let may_use = |class: &str| {
        if is_in_library(class) {
            allowed(class, hierarchy).is_some()
        } else {
            hierarchy.find(class).is_some()
        }
    };
    for class in classes {
        let supertypes = class.superclass.iter().chain(&class.interfaces).filter(|it| !may_use(it));
        let namesake = is_in_library(&class.name).then_some(&class.name);
        supertypes.chain(namesake).for_each(|name| refuse(class.span, name, None));
        for instruction in class.instructions() {
            match &instruction.operand {
                Operand::Member(member) if !may_use_member(member, hierarchy) => {
                    refuse(instruction.span, &member.class, Some(member))
                }
                Operand::Class(name) if instruction.opcode == NEW && !may_use(name) => {
                    refuse(instruction.span, name, None)
                }
                _ => {}
            }
        }
    }
}

/// A member may be inherited, so this looks for it as the JVM will. The first class of the library
/// on the way decides, since its list covers what it inherits.
fn may_use_member(member: &Member, hierarchy: &Hierarchy) -> bool {
    let start = if member.class.starts_with('[') { OBJECT } else { &member.class };
    for class in hierarchy.lineage(start) {
        match hierarchy.find(&class) {
            _ if is_in_library(&class) => {
                return allowed(&class, hierarchy).is_some_and(|list| is_listed(member, list));
            }
            Some(outline) if outline.member(&member.name, &member.descriptor).is_some() => {
                return true;
            }
            _ => {}
        }
    }
    false
}

/// The list of a class of the library, if it has one.
fn allowed(class: &str, hierarchy: &Hierarchy) -> Option<&'static str> {
    let is_exception = || {
        ["java/lang", "java/io", "java/util"].contains(&package_of(class))
            && hierarchy.extends(class, THROWABLE) == Some(true)
    };
    HARMLESS
        .lines()
        .find_map(|line| line.strip_prefix(class)?.strip_prefix(' '))
        .or_else(|| is_exception().then_some("*"))
}

fn is_listed(Member { name, descriptor, .. }: &Member, list: &str) -> bool {
    let whole = format!("{name}{descriptor}");
    let names_it = |entry: &str| {
        entry.strip_suffix("...").map_or(entry == name, |start| whole.starts_with(start))
    };
    let names_a_file =
        ["Ljava/io/File", "Ljava/nio/file/"].iter().any(|it| descriptor.contains(it));
    let is_excepted = list.split(' ').filter_map(|entry| entry.strip_prefix('-')).any(names_it);
    !names_a_file && !is_excepted && list.split(' ').any(|entry| entry == "*" || names_it(entry))
}
