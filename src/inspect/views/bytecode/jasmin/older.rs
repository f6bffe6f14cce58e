//! Rewrites what Jasmin cannot say into older code that does the same. Jasmin writes no stack map
//! frames, so its classes can have no feature that is newer than those.

use crate::base::Failure;
use crate::base::source::Span;
use crate::classfile::descriptor::{self, Element, FieldType, Primitive};
use crate::classfile::flags::{PRIVATE, STATIC, SYNTHETIC};
use crate::classfile::model::*;
use crate::classfile::opcode::*;

/// The last without frames.
pub const VERSION: u16 = 49;

const BUILDER: &str = "java/lang/StringBuilder";

/// Gives a sentence for each change that a reader should know of.
pub fn make_writable(class: &mut Class) -> Result<Vec<&'static str>, Failure> {
    let mut changes = Vec::new();
    class.methods.iter().try_for_each(|method| refuse_the_rest(class, method))?;
    class.version = Some((VERSION, 0));
    if class.is_in_nest {
        class.fields.iter_mut().for_each(|field| field.flags &= !PRIVATE);
        class.methods.iter_mut().for_each(|method| method.flags &= !PRIVATE);
        changes.push("`private` is left out, so that nested classes can still use these members.");
    }
    initialize_by_code(class);
    let mut helpers = Vec::new();
    for method in &mut class.methods {
        method
            .code
            .rewrite(|_, instruction, out| replace(instruction, &class.name, &mut helpers, out));
    }
    changes.extend(
        helpers
            .first()
            .map(|_| "Each `invokedynamic` that joined strings now calls a method `concat$...`."),
    );
    class.methods.extend(helpers);
    Ok(changes)
}

fn refuse_the_rest(class: &Class, method: &Method) -> Result<(), Failure> {
    let feature = |Instruction { opcode, operand, .. }: &Instruction| match operand {
        _ if class.is_interface() && method.name != INITIALIZER => {
            Some("code in an interface".to_owned())
        }
        Operand::CallSite(site, constants) => {
            let joins_strings = site.name == "makeConcatWithConstants"
                && constants.iter().all(|it| matches!(it, Constant::String(_)));
            (!joins_strings || constants.is_empty() || class.is_interface())
                .then(|| format!("an `invokedynamic` through `{}`", site.class))
        }
        Operand::Member(member) if member.is_of_interface && *opcode != INVOKEINTERFACE => {
            Some(format!(
                "a direct call of `{}/{}`, which is in an interface",
                member.class, member.name
            ))
        }
        Operand::Constant(Constant::Other(_)) => {
            Some("a method handle or a computed constant".to_owned())
        }
        _ => None,
    };
    method.code.instructions.iter().find_map(feature).map_or(Ok(()), |feature| {
        let name = format!("{}/{}", class.name, method.name);
        let failure = Failure::failed(format!("Jasmin cannot write `{name}`: it has {feature}"));
        Err(failure
            .hint("that is newer than Jasmin, as lambdas are; plain `show bytecode` lists it"))
    })
}

/// Jasmin takes the type of a field's value from how the number looks, and not from the descriptor.
fn initialize_by_code(class: &mut Class) {
    let is_unwritable = |value: &mut Constant| match *value {
        Constant::Long(value) => i32::try_from(value).is_ok(),
        Constant::Float(bits) => {
            !f32::from_bits(bits).is_normal()
                || f32::from_bits(bits) < 0.0
                || f32::from_bits(bits) == f32::MAX
        }
        Constant::Double(bits) => !f64::from_bits(bits).is_finite(),
        _ => false,
    };
    let mut stores = Vec::new();
    for field in &mut class.fields {
        // The JVM ignores the value of a field that is not static.
        field.value.take_if(|_| field.flags & STATIC == 0);
        if let Some(value) = field.value.take_if(is_unwritable) {
            stores.extend([
                load(value),
                instruction(
                    PUTSTATIC,
                    Operand::member(&class.name, &field.name, &field.descriptor),
                ),
            ]);
        }
    }
    if stores.is_empty() {
        return;
    } else if class.methods.iter().all(|method| method.name != INITIALIZER) {
        class.methods.push(method(
            STATIC,
            INITIALIZER.to_owned(),
            "()V",
            vec![instruction(RETURN, Operand::None)],
        ));
    }
    for Method { code, .. } in class.methods.iter_mut().filter(|method| method.name == INITIALIZER)
    {
        code.retarget(|position| position + stores.len());
        code.instructions.splice(0..0, stores.clone());
        code.max_stack = code.max_stack.max(Some((2, Span::NONE)));
    }
}

fn replace(old: Instruction, class: &str, helpers: &mut Vec<Method>, out: &mut Vec<Instruction>) {
    let from_bits = |bits, class, name, descriptor| {
        [load(bits), instruction(INVOKESTATIC, Operand::member(class, name, descriptor))]
    };
    let new = match &old.operand {
        &Operand::Constant(Constant::Float(bits)) if !f32::from_bits(bits).is_finite() => {
            from_bits(
                Constant::Int(bits.cast_signed()),
                "java/lang/Float",
                "intBitsToFloat",
                "(I)F",
            )
            .into()
        }
        &Operand::Constant(Constant::Double(bits)) if !f64::from_bits(bits).is_finite() => {
            from_bits(
                Constant::Long(bits.cast_signed()),
                "java/lang/Double",
                "longBitsToDouble",
                "(J)D",
            )
            .into()
        }
        Operand::Switch { cases, default } if cases.is_empty() => {
            vec![instruction(POP, Operand::None), instruction(GOTO, Operand::Jump(*default))]
        }
        Operand::CallSite(site, constants) => {
            let name = format!("concat${}", helpers.len());
            helpers.push(method(
                PRIVATE | STATIC | SYNTHETIC,
                name.clone(),
                &site.descriptor,
                concatenation(&site.descriptor, constants),
            ));
            vec![instruction(INVOKESTATIC, Operand::member(class, &name, &site.descriptor))]
        }
        _ => return out.push(old),
    };
    out.extend(new.into_iter().map(|it| old.beside(it.opcode, it.operand)));
}

/// The first constant is the recipe: text, with a 1 for each argument and a 2 for each other constant.
fn concatenation(descriptor: &str, constants: &[Constant]) -> Vec<Instruction> {
    let call = |opcode, name, descriptor: &str| {
        instruction(opcode, Operand::member(BUILDER, name, descriptor))
    };
    let append = |ty: &str| call(INVOKEVIRTUAL, "append", &format!("({ty})L{BUILDER};"));
    let mut code = vec![
        instruction(NEW, Operand::Class(BUILDER.to_owned())),
        instruction(DUP, Operand::None),
        call(INVOKESPECIAL, CONSTRUCTOR, "()V"),
    ];
    let (mut parameters, mut others, mut slot) =
        (descriptor::parameters(descriptor), constants.iter().cloned(), 0);
    let recipe =
        if let Some(Constant::String(recipe)) = others.next() { recipe } else { Vec::new() };
    for part in recipe.chunk_by(|one, next| ![one, next].iter().any(|it| matches!(it, 1 | 2))) {
        if let Some(ty) = (part == [1]).then(|| parameters.next()).flatten() {
            let (opcode, appended) = load_and_append(ty);
            code.extend([instruction(opcode, Operand::Local(slot)), append(appended)]);
            slot = slot.saturating_add(ty.slots() as u16);
        } else {
            let text = (part == [2])
                .then(|| others.next())
                .flatten()
                .unwrap_or(Constant::String(part.to_vec()));
            code.extend([load(text), append("Ljava/lang/String;")]);
        }
    }
    code.extend([
        call(INVOKEVIRTUAL, "toString", "()Ljava/lang/String;"),
        instruction(ARETURN, Operand::None),
    ]);
    code
}

/// What loads such a value, and the parameter of the `append` that takes it.
fn load_and_append(ty: FieldType) -> (Opcode, &'static str) {
    match ty.element {
        _ if ty.is_reference() => (ALOAD, "Ljava/lang/Object;"),
        Element::Primitive(Primitive::Long) => (LLOAD, "J"),
        Element::Primitive(Primitive::Float) => (FLOAD, "F"),
        Element::Primitive(Primitive::Double) => (DLOAD, "D"),
        Element::Primitive(Primitive::Char) => (ILOAD, "C"),
        Element::Primitive(Primitive::Boolean) => (ILOAD, "Z"),
        _ => (ILOAD, "I"),
    }
}

fn instruction(opcode: Opcode, operand: Operand) -> Instruction {
    Instruction { opcode, operand, line: None, span: Span::NONE }
}

fn load(constant: Constant) -> Instruction {
    instruction(if constant.is_wide() { LDC2_W } else { LDC }, Operand::Constant(constant))
}

fn method(flags: u16, name: String, descriptor: &str, instructions: Vec<Instruction>) -> Method {
    let [max_stack, max_locals] =
        [3, descriptor::parameter_slots(descriptor)].map(|slots| Some((slots, Span::NONE)));
    Method {
        code: Code { max_stack, max_locals, instructions, ..Code::default() },
        ..Method::new(flags, name, descriptor.to_owned(), Span::NONE)
    }
}
