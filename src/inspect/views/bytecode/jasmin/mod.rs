//! `show bytecode --format jasmin`: a class as text that Jasmin 2.4 and we both assemble again.

mod older;
mod spelling;

use std::collections::BTreeSet;

use spelling::{constant, word};

use crate::assembly::is_named_as_jasmin;
use crate::base::Failure;
use crate::classfile::flags::{self, Bearer, INTERFACE};
use crate::classfile::hierarchy::{ClassPath, Hierarchy};
use crate::classfile::model::*;
use crate::classfile::opcode::{INVOKEINTERFACE, Layout, TABLESWITCH};
use crate::classfile::{descriptor, verify};
use crate::inspect::views::text::Text;

/// With `stacks`, a comment after each instruction gives the types on the stack.
pub fn text(
    mut classes: Vec<Class>,
    only_method: Option<&str>,
    stacks: Option<ClassPath>,
) -> Result<String, Failure> {
    let mut out = Text::default();
    if classes.len() > 1 {
        out.line(format!(
            "; There are {} classes here. Jasmin itself wants each in a file of its own.",
            classes.len()
        ));
    }
    let hierarchy = stacks.map(|class_path| Hierarchy::new(&classes, class_path));
    for class in &mut classes {
        class.methods.retain(|method| only_method.is_none_or(|name| method.name == name));
        out.paragraph();
        older::make_writable(class)?.into_iter().for_each(|change| out.line(format!("; {change}")));
        heading(class, &mut out);
        for method in &class.methods {
            let stacks =
                hierarchy.as_ref().map(|it| verify::stacks(class, method, it)).unwrap_or_default();
            out.paragraph();
            print_method(class, method, &stacks, &mut out);
        }
    }
    Ok(out.into())
}

fn with_flags(start: &str, flags: u16, bearer: Bearer) -> String {
    flags::words(flags, bearer).fold(start.to_owned(), |text, word| text + " " + word)
}

fn heading(class: &Class, out: &mut Text) {
    // Jasmin gives each interface a flag that the JVM forgives only in an older version.
    let loads_class =
        class.instructions().any(|it| matches!(it.operand, Operand::Constant(Constant::Class(_))));
    if !class.is_interface() || loads_class {
        out.line(format!(".bytecode {}.0", older::VERSION));
    }
    class
        .source_file
        .iter()
        .for_each(|name| out.line(format!(".source {}", spelling::string(name.encode_utf16()))));
    let kind = if class.is_interface() { ".interface" } else { ".class" };
    out.line(format!(
        "{} {}",
        with_flags(kind, class.flags & !INTERFACE, Bearer::Class),
        word(&class.name)
    ));
    class.superclass.iter().for_each(|name| out.line(format!(".super {}", word(name))));
    class.interfaces.iter().for_each(|name| out.line(format!(".implements {}", word(name))));
    for InnerClass { flags, simple_name, class, outer } in &class.inner_classes {
        let kind = if flags & INTERFACE != 0 { ".inner interface" } else { ".inner class" };
        let names = [("", simple_name), ("inner ", class), ("outer ", outer)];
        let names = names
            .into_iter()
            .filter_map(|(keyword, name)| Some(format!(" {keyword}{}", word(name.as_ref()?))));
        out.line(with_flags(kind, flags & !INTERFACE, Bearer::Class) + &String::from_iter(names));
    }
    out.paragraph();
    for Field { flags, name, descriptor, value, .. } in &class.fields {
        let value = value.as_ref().map(|it| format!(" = {}", constant(it))).unwrap_or_default();
        out.line(format!(
            "{} {} {}{value}",
            with_flags(".field", *flags, Bearer::Field),
            word(name),
            word(descriptor)
        ));
    }
}

fn print_method(class: &Class, method: &Method, stacks: &[Option<verify::Stack>], out: &mut Text) {
    let Method { flags, name, descriptor, code, .. } = method;
    let ranges =
        code.handlers.iter().map(|it| &it.covers).chain(code.variables.iter().map(|it| &it.scope));
    let labelled = Vec::from_iter(BTreeSet::from_iter(
        code.targets().chain(ranges.flat_map(|it| [it.start, it.end])),
    ));
    let label = |position: usize| format!("L{}", labelled.partition_point(|&it| it < position));

    out.line(format!(
        "{} {}",
        with_flags(".method", *flags, Bearer::Method),
        word(&format!("{name}{descriptor}"))
    ));
    method.throws.iter().for_each(|class| out.line(format!("    .throws {}", word(class))));
    for (what, limit) in [("stack", code.max_stack), ("locals", code.max_locals)] {
        limit.iter().for_each(|(slots, _)| out.line(format!("    .limit {what} {slots}")));
    }
    for Variable { slot, name, descriptor, scope } in &code.variables {
        out.line(format!(
            "    .var {slot} is {} {} from {} to {}",
            word(name),
            word(descriptor),
            label(scope.start),
            label(scope.end)
        ));
    }
    for Handler { covers, target, class, .. } in &code.handlers {
        let class = class.as_deref().map_or("all".to_owned(), word);
        out.line(format!(
            "    .catch {class} from {} to {} using {}",
            label(covers.start),
            label(covers.end),
            label(*target)
        ));
    }
    let (mut line, has_lines) =
        (None, !class.source_file.as_deref().is_some_and(is_named_as_jasmin));
    for at in 0..=code.instructions.len() {
        labelled.binary_search(&at).iter().for_each(|_| out.line(label(at) + ":"));
        let Some(instruction) = code.instructions.get(at) else { break };
        if let Some(number) =
            instruction.line.filter(|&it| has_lines && line.replace(it) != Some(it))
        {
            out.line(format!("    .line {number}"));
        }
        let text = format!("    {} {}", instruction.opcode.name(), operand(instruction, &label));
        out.line(match stacks.get(at) {
            Some(Some(stack)) => format!("{text:<39} ; [{}]", stack.short_names().join(", ")),
            _ => text,
        });
        if let Operand::Switch { cases, default } = &instruction.operand {
            let key = |value| {
                if instruction.opcode == TABLESWITCH {
                    String::new()
                } else {
                    format!("{value} : ")
                }
            };
            cases.iter().for_each(|&(value, target)| {
                out.line(format!("        {}{}", key(value), label(target)))
            });
            out.line(format!("        default : {}", label(*default)));
        }
    }
    out.line(".end method");
}

fn operand(
    Instruction { opcode, operand, .. }: &Instruction,
    label: &impl Fn(usize) -> String,
) -> String {
    match operand {
        Operand::Local(slot) if opcode.layout() == Layout::Local => slot.to_string(),
        Operand::Increment(slot, step) => format!("{slot} {step}"),
        Operand::Constant(value) => constant(value),
        Operand::Primitive(element) => element.name().to_owned(),
        Operand::Class(name) => word(name),
        Operand::Dimensions(array, count) => format!("{} {count}", word(array)),
        Operand::Member(member) => {
            let Member { class, name, descriptor, .. } = &**member;
            match *opcode {
                _ if !descriptor.starts_with('(') => {
                    format!("{} {}", word(&format!("{class}/{name}")), word(descriptor))
                }
                INVOKEINTERFACE => format!(
                    "{} {}",
                    word(&format!("{class}/{name}{descriptor}")),
                    descriptor::interface_call_slots(descriptor)
                ),
                _ => word(&format!("{class}/{name}{descriptor}")),
            }
        }
        Operand::Jump(target) => label(*target),
        Operand::Switch { cases, .. } if *opcode == TABLESWITCH => {
            format!("{} {}", cases[0].0, cases[cases.len() - 1].0)
        }
        Operand::None | Operand::Local(_) | Operand::Switch { .. } | Operand::CallSite(..) => {
            String::new()
        }
    }
}
