//! The checks that need no types: names, descriptors, flags, and the operands of each instruction
//! (the specification, sections 4.8 and 4.9.1). They apply to code that is never reached, too.

use rustc_hash::FxHashMap;

use super::Verdict;
use super::types::Type;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::descriptor::{self, FieldType};
use crate::classfile::flags::{self, *};
use crate::classfile::hierarchy::{DEEPEST, Hierarchy, Resolution, package_of};
use crate::classfile::model::*;
use crate::classfile::opcode::*;
use crate::classfile::{OBJECT, THROWABLE};

/// From this version on, an interface may have code.
pub const FIRST_WITH_INTERFACE_CODE: u16 = 52;

const ACCESS: [(u16, u16); 2] = [(PUBLIC, PRIVATE | PROTECTED), (PRIVATE, PROTECTED)];

/// An error is only its message. The caller knows where it is.
type Check = Result<(), String>;

fn require(holds: bool, message: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(message()) }
}

fn at(span: Span, check: Check) -> Verdict {
    check.map_err(|message| Problem::error(span, message).into())
}

/// The errors of everything but the methods.
pub fn of_class(class: &Class, hierarchy: &Hierarchy) -> Vec<Problem> {
    let mut verdicts = vec![at(class.span, heading(class, hierarchy))];
    verdicts.push(at(class.span, nesting(class)));
    verdicts.extend(class.fields.iter().map(|it| at(it.span, field(class, it))));

    let fields = class.fields.iter().map(|it| (&it.name, &it.descriptor, it.span));
    let mut seen = FxHashMap::default();
    for (name, descriptor, span) in
        fields.chain(class.methods.iter().map(|it| (&it.name, &it.descriptor, it.span)))
    {
        if let Some(first) = seen.insert((name, descriptor), span) {
            let problem = Problem::error(
                span,
                format!("`{name}` is declared twice with the descriptor `{descriptor}`"),
            );
            verdicts.push(Err(problem.related(first, "the first is here").into()));
        }
    }
    verdicts.into_iter().filter_map(|verdict| verdict.err().map(|problem| *problem)).collect()
}

fn heading(class: &Class, hierarchy: &Hierarchy) -> Check {
    let name = &class.name;
    [name]
        .into_iter()
        .chain(&class.superclass)
        .chain(&class.interfaces)
        .try_for_each(|it| class_name(it))?;
    exclusive(class.flags, Bearer::Class, &[(FINAL, ABSTRACT | INTERFACE)])?;
    let superclass = class.superclass.as_deref().unwrap_or(OBJECT);
    require(!class.is_interface() || superclass == OBJECT, || {
        format!("the superclass of an interface is `{OBJECT}`")
    })?;
    let flags = hierarchy.find(superclass).map_or(0, |it| it.flags);
    require(flags & INTERFACE == 0, || {
        format!("`{superclass}` is an interface, so `{name}` can only implement it")
    })?;
    require(flags & FINAL == 0, || {
        format!("`{superclass}` is final, so `{name}` cannot extend it")
    })?;
    for (place, interface) in class.interfaces.iter().enumerate() {
        require(hierarchy.is_interface(interface) != Some(false), || {
            format!("`{interface}` is a class, so `{name}` cannot implement it")
        })?;
        require(!class.interfaces[..place].contains(interface), || {
            format!("`{name}` implements `{interface}` twice")
        })?;
    }
    let is_circular = hierarchy.lineage(name).len() == DEEPEST
        || class.interfaces.iter().any(|it| hierarchy.supertypes(it).contains(name));
    require(!is_circular, || format!("the supertypes of `{name}` go round in a circle"))
}

/// What it says of the classes within it and around it.
fn nesting(class: &Class) -> Check {
    for InnerClass { flags, class, outer, .. } in &class.inner_classes {
        class.iter().chain(outer).try_for_each(|name| class_name(name))?;
        require(class.is_some() && class != outer, || {
            "an inner class needs a name, which is not that of its outer class".into()
        })?;
        exclusive(*flags, Bearer::Class, &[(FINAL, ABSTRACT | INTERFACE)])?;
    }
    class.attributes.iter().flat_map(|attribute| &attribute.contents).try_for_each(|datum| {
        match datum {
            Datum::Constant(Constant::Class(name)) => class_name(name),
            Datum::NameAndType(name, descriptor) => method_name(name, descriptor, 0),
            _ => Ok(()),
        }
    })
}

fn field(class: &Class, Field { flags, name, descriptor, value, .. }: &Field) -> Check {
    field_name(name, descriptor)?;
    exclusive(*flags, Bearer::Field, &[ACCESS[0], ACCESS[1], (FINAL, VOLATILE)])?;
    let is_constant = flags & !SYNTHETIC == PUBLIC | STATIC | FINAL;
    require(is_constant || !class.is_interface(), || {
        format!("`{name}` is in an interface, so it must be `public static final`")
    })?;
    let [ty, of_value] =
        [&descriptor[..], value.as_ref().map_or(&descriptor[..], Constant::descriptor)]
            .map(|it| descriptor::result(it).map(Type::of));
    require(ty == of_value || flags & STATIC == 0, || {
        format!("the value of `{name}` does not suit its descriptor `{descriptor}`")
    })
}

/// The first error of a method.
pub fn of_method(class: &Class, method: &Method, hierarchy: &Hierarchy) -> Verdict {
    at(method.span, method_heading(class, method, hierarchy))?;
    let code = &method.code;
    method.throws.iter().try_for_each(|it| at(method.span, class_name(it)))?;
    code.instructions
        .iter()
        .try_for_each(|it| at(it.span, instruction(class, it, code.instructions.len())))?;
    for Handler { covers, target, class, span } in &code.handlers {
        at(*span, require(!covers.is_empty(), || "this handler covers no instruction".into()))?;
        at(
            *span,
            require(*target < code.instructions.len(), || {
                "no instruction follows the label of this handler".into()
            }),
        )?;
        let Some(class) = class else { continue };
        let is_throwable = hierarchy.extends(class, THROWABLE) != Some(false);
        at(
            *span,
            class_name(class).and(require(is_throwable, || {
                format!("`{class}` cannot be caught: it does not extend `{THROWABLE}`")
            })),
        )?;
    }
    let is_within = code.frames.iter().all(|frame| frame.at < code.instructions.len());
    at(
        method.span,
        require(is_within, || "a stack map frame lies after the last instruction".into()),
    )
}

fn method_heading(class: &Class, method: &Method, hierarchy: &Hierarchy) -> Check {
    let Method { flags, name, descriptor, code, .. } = method;
    method_name(name, descriptor, usize::from(!method.is_static()))?;
    let has_no_code = flags & (ABSTRACT | NATIVE) != 0 && name != INITIALIZER;
    require(has_no_code || !code.instructions.is_empty(), || {
        format!("`{name}` has no instructions, and is neither abstract nor native")
    })?;
    require(!has_no_code || code.instructions.is_empty(), || {
        format!("`{name}` is abstract or native, so it cannot have instructions")
    })?;
    if name == INITIALIZER {
        return Ok(());
    }
    exclusive(
        *flags,
        Bearer::Method,
        &[ACCESS[0], ACCESS[1], (ABSTRACT, PRIVATE | STATIC | FINAL | NATIVE)],
    )?;
    let forbid =
        |forbidden: u16, what: &str| match flags::words(flags & forbidden, Bearer::Method).next() {
            Some(word) => Err(format!("{what} cannot be `{word}`")),
            None => Ok(()),
        };
    if class.is_interface() {
        forbid(PROTECTED | FINAL | SYNCHRONIZED | NATIVE, "a method of an interface")?;
        require(name != CONSTRUCTOR, || "an interface has no constructor".into())?;
        require(flags & (PUBLIC | PRIVATE) != 0, || {
            format!("`{name}` is in an interface, so it must be `public`")
        })?;
        let may_have_code =
            class.version.is_none_or(|(major, _)| major >= FIRST_WITH_INTERFACE_CODE);
        require(has_no_code || may_have_code, || {
            "an interface may have code only from version 52 on".into()
        })
    } else if name == CONSTRUCTOR {
        forbid(STATIC | FINAL | SYNCHRONIZED | NATIVE | ABSTRACT | BRIDGE, "a constructor")
    } else if flags & (STATIC | PRIVATE) == 0
        && let Some(superclass) = &class.superclass
        && let Resolution::Found(home, inherited) = hierarchy.resolve(superclass, name, descriptor)
    {
        let is_visible = inherited & (PUBLIC | PROTECTED) != 0
            || package_of(&home.name) == package_of(&class.name);
        require(inherited & (FINAL | STATIC | PRIVATE) != FINAL || !is_visible, || {
            format!("`{name}` overrides a final method of `{}`", home.name)
        })
    } else {
        Ok(())
    }
}

fn instruction(
    class: &Class,
    Instruction { opcode, operand, .. }: &Instruction,
    count: usize,
) -> Check {
    require(operand.targets().all(|target| target < count), || {
        "no instruction follows the label that this jumps to".into()
    })?;
    operand.class().map_or(Ok(()), class_or_array)?;
    let dimensions = operand.class().map_or(0, |name| FieldType::of_class(name).dimensions);
    let since = |version: u16, what: &str| {
        require(class.version.is_none_or(|(major, _)| major >= version), || {
            format!("{what} needs a class of version {version} or later")
        })
    };
    match (*opcode, operand) {
        (NEW, _) => require(dimensions == 0, || {
            "`new` cannot make an array; `newarray` and `anewarray` do".into()
        }),
        (ANEWARRAY, _) => {
            require(dimensions < u8::MAX, || "an array has at most 255 dimensions".into())
        }
        (_, Operand::Dimensions(array, given)) => require((1..=dimensions).contains(given), || {
            format!("`{array}` has {dimensions} dimensions, so {given} lengths cannot be given")
        }),
        (_, Operand::Constant(Constant::Class(_))) => since(49, "a class as a constant"),
        (_, Operand::Constant(Constant::Other(ty))) => descriptor::check_field(ty),
        (_, Operand::CallSite(site, _)) => {
            since(51, "`invokedynamic`").and(method_name(&site.name, &site.descriptor, 0))
        }
        (GETSTATIC | PUTSTATIC | GETFIELD | PUTFIELD, Operand::Member(field)) => {
            field_name(&field.name, &field.descriptor)
        }
        (_, Operand::Member(method)) => {
            method_name(&method.name, &method.descriptor, usize::from(*opcode != INVOKESTATIC))?;
            require(method.name != INITIALIZER, || format!("only the JVM calls `{INITIALIZER}`"))?;
            require(method.name != CONSTRUCTOR || *opcode == INVOKESPECIAL, || {
                "a constructor is called with `invokespecial`".into()
            })
        }
        (_, Operand::Switch { cases, .. }) => {
            match cases.array_windows().find(|[one, next]| one.0 >= next.0) {
                Some([one, next]) if one.0 == next.0 => {
                    Err(format!("the case {} is there twice", one.0))
                }
                Some(_) => Err("the cases must be in ascending order".into()),
                None => Ok(()),
            }
        }
        _ => Ok(()),
    }
}

/// No flag of the first of a pair goes with any of the second.
fn exclusive(flags: u16, bearer: Bearer, pairs: &[(u16, u16)]) -> Check {
    let word = |mask: u16| flags::words(flags & mask, bearer).next();
    let clash = pairs.iter().find_map(|&(one, others)| word(one).zip(word(others)));
    clash.map_or(Ok(()), |(one, other)| Err(format!("`{one}` does not go with `{other}`")))
}

fn class_name(name: &str) -> Check {
    require(descriptor::is_class_name(name), || {
        format!("`{name}` is no class name such as `java/lang/String`")
    })
}

fn class_or_array(name: &str) -> Check {
    if name.starts_with('[') {
        bad_descriptor(name, descriptor::check_field(name))
    } else {
        class_name(name)
    }
}

fn bad_descriptor(descriptor: &str, check: Check) -> Check {
    check.map_err(|reason| format!("bad descriptor `{descriptor}`: {reason}"))
}

fn plain_name(name: &str, forbidden: &str) -> Check {
    require(!name.is_empty(), || "a name is missing".into())?;
    let found = name.chars().find(|&it| forbidden.contains(it));
    found.map_or(Ok(()), |found| Err(format!("the name `{name}` may not have a `{found}` in it")))
}

/// Also for a local variable.
pub fn field_name(name: &str, descriptor: &str) -> Check {
    plain_name(name, ".;[/")
        .and_then(|()| bad_descriptor(descriptor, descriptor::check_field(descriptor)))
}

fn method_name(name: &str, descriptor: &str, slots_for_this: usize) -> Check {
    bad_descriptor(descriptor, descriptor::check_method(descriptor))?;
    require(slots_for_this + descriptor::parameter_slots(descriptor) <= u8::MAX.into(), || {
        "the parameters take more than 255 slots".into()
    })?;
    match name {
        CONSTRUCTOR | INITIALIZER => require(descriptor.ends_with(")V"), || {
            format!("`{name}` returns nothing, so its descriptor ends in `V`")
        }),
        _ => plain_name(name, ".;[/<>"),
    }
}
