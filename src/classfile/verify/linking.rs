//! Warns of instructions that will fail when they run, because a known class has no such member.
//!
//! These are no errors: the JVM looks for a member only when control reaches the instruction, and
//! the class that it finds then may be another than the one that we know.

use crate::base::diagnostic::{Problem, closest};
use crate::classfile::OBJECT;
use crate::classfile::descriptor::Primitive;
use crate::classfile::flags::*;
use crate::classfile::hierarchy::{Hierarchy, Resolution, library_classes, package_of};
use crate::classfile::model::{CONSTRUCTOR, Class, Instruction, Member, Method, Operand};
use crate::classfile::opcode::*;

/// A message, and perhaps a hint.
type Warning = (String, Option<String>);

pub fn warnings(class: &Class, method: &Method, hierarchy: &Hierarchy) -> Vec<Problem> {
    let warning = |Instruction { opcode, operand, span, .. }: &Instruction| {
        let named = operand.class().filter(|name| !name.starts_with('['))?;
        let (message, hint) = match (hierarchy.find(named), operand) {
            (None, _) => misspelt_class(*opcode, named)?,
            (Some(found), _)
                if found.flags & PUBLIC == 0 && package_of(named) != package_of(&class.name) =>
            {
                (
                    format!("`{named}` is not public, so a class of another package cannot use it"),
                    None,
                )
            }
            (Some(found), Operand::Member(member)) => wrong_call(*opcode, member, found.flags)
                .or_else(|| wrong_member(class, *opcode, member, hierarchy))?,
            (Some(found), _) if *opcode == NEW && found.flags & (ABSTRACT | INTERFACE) != 0 => {
                (format!("`{named}` is abstract, so `new` will fail"), None)
            }
            _ => return None,
        };
        Some(Problem { hint, ..Problem::warning(*span, message) })
    };
    method.code.instructions.iter().filter_map(warning).collect()
}

/// Most unknown classes are simply elsewhere. These few are all but certain to be slips.
fn misspelt_class(opcode: Opcode, name: &str) -> Option<Warning> {
    if opcode == ANEWARRAY && Primitive::named(name).is_some() {
        return Some((
            format!("`anewarray` takes `{name}` for the name of a class"),
            Some(format!("write `newarray {name}`")),
        ));
    }
    let is_in_library = name.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("java/"));
    let meant = is_in_library.then(library_classes)?.find(|it| it.eq_ignore_ascii_case(name))?;
    Some((
        format!("the Java library has no class `{name}`"),
        Some(format!("did you mean `{meant}`?")),
    ))
}

fn wrong_call(opcode: Opcode, Member { class, .. }: &Member, class_flags: u16) -> Option<Warning> {
    let (kind, right) = match (opcode, class_flags & INTERFACE != 0) {
        (INVOKEVIRTUAL, true) => ("an interface", INVOKEINTERFACE),
        (INVOKEINTERFACE, false) => ("a class", INVOKEVIRTUAL),
        _ => return None,
    };
    Some((
        format!("`{class}` is {kind}, so `{}` will fail", opcode.name()),
        Some(format!("use `{}`", right.name())),
    ))
}

fn wrong_member(
    user: &Class,
    opcode: Opcode,
    member: &Member,
    hierarchy: &Hierarchy,
) -> Option<Warning> {
    let name = &member.name;
    let (home, flags) = match hierarchy.resolve(&member.class, name, &member.descriptor) {
        Resolution::Found(home, flags) => (home, flags),
        Resolution::Missing => return Some(missing_member(member, hierarchy)),
        Resolution::Unknown => return None,
    };
    let right = match (opcode, flags & STATIC != 0) {
        (GETSTATIC, false) => Some(("not static", GETFIELD)),
        (PUTSTATIC, false) => Some(("not static", PUTFIELD)),
        (INVOKESTATIC, false) => Some(("not static", INVOKEVIRTUAL)),
        (GETFIELD, true) => Some(("static", GETSTATIC)),
        (PUTFIELD, true) => Some(("static", PUTSTATIC)),
        (INVOKEVIRTUAL | INVOKESPECIAL | INVOKEINTERFACE, true) => Some(("static", INVOKESTATIC)),
        _ => None,
    };
    let is_foreign = home.name != user.name;
    let (what, hint) = match right {
        Some((what, right)) => (what, Some(format!("use `{}`", right.name()))),
        None if is_foreign && flags & PRIVATE != 0 && !user.is_in_nest => ("private", None),
        None if flags & (PUBLIC | PROTECTED) == 0
            && package_of(&home.name) != package_of(&user.name) =>
        {
            ("not public", None)
        }
        None if is_foreign && flags & FINAL != 0 && matches!(opcode, PUTSTATIC | PUTFIELD) => {
            ("final", None)
        }
        None => return None,
    };
    Some((format!("`{}/{name}` is {what}, so this `{}` will fail", home.name, opcode.name()), hint))
}

fn missing_member(
    Member { class, name, descriptor, .. }: &Member,
    hierarchy: &Hierarchy,
) -> Warning {
    const MOST_LISTED: usize = 12;
    let is_method = descriptor.starts_with('(');
    let searched: Vec<_> = hierarchy.searched(class, name).into_iter().flatten().collect();
    let members = searched.iter().filter_map(|outline| outline.members.as_ref()).flatten();
    let members = members
        .flat_map(|(name, descriptors)| descriptors.keys().map(move |it| (&name[..], &it[..])));
    let members: Vec<_> =
        members.filter(|(_, descriptor)| descriptor.starts_with('(') == is_method).collect();

    let mut overloads: Vec<_> = members.iter().filter(|it| it.0 == name).map(|it| it.1).collect();
    // The nearest come first, since only so many are listed.
    overloads.sort_by_key(|&it| (strsim::levenshtein(it, descriptor), it));
    overloads.dedup();
    let listed =
        Vec::from_iter(overloads.iter().take(MOST_LISTED).map(|it| format!("`{it}`"))).join(", ");
    let hint = match closest(name, members.iter().map(|it| it.0)) {
        _ if !overloads.is_empty() => Some(format!("its `{name}` has the descriptor {listed}")),
        Some(meant) => Some(format!("did you mean `{meant}`?")),
        None if class != OBJECT && name == CONSTRUCTOR => {
            Some("an assembler adds no constructor by itself".to_owned())
        }
        None => None,
    };
    let member = if is_method {
        format!("method `{name}{descriptor}`")
    } else {
        format!("field `{name} {descriptor}`")
    };
    (format!("`{class}` has no {member}"), hint)
}
