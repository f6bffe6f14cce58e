//! A class with its names spelt out: no constant pool, and no addresses.
//!
//! A jump names its target by the instruction's position in the method. Each part has a span. For
//! Jasmin that lies in the text, and for a class file it starts at the instruction's offset.

use std::ops::Range;

use super::OBJECT;
use super::descriptor::{self, Element, FieldType, Primitive};
use super::flags::{INTERFACE, PUBLIC, STATIC};
use super::opcode::Opcode;
use super::write::VerificationType;
use crate::base::source::Span;

pub const CONSTRUCTOR: &str = "<init>";
pub const INITIALIZER: &str = "<clinit>";

#[derive(Clone, Debug)]
pub struct Class {
    /// The major version and the minor one. An assembler chooses if there is none.
    pub version: Option<(u16, u16)>,
    pub flags: u16,
    pub name: String,
    /// Only `Object` has none.
    pub superclass: Option<String>,
    pub interfaces: Vec<String>,
    pub source_file: Option<String>,
    pub inner_classes: Vec<InnerClass>,
    /// Whether it shares its private members with the classes around it or within it.
    pub is_in_nest: bool,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct InnerClass {
    pub flags: u16,
    pub simple_name: Option<String>,
    pub class: Option<String>,
    pub outer: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub flags: u16,
    pub name: String,
    pub descriptor: String,
    pub value: Option<Constant>,
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub flags: u16,
    pub name: String,
    pub descriptor: String,
    pub throws: Vec<String>,
    /// An abstract or native method has no instructions.
    pub code: Code,
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Code {
    /// Each limit in slots, with where it is stated.
    pub max_stack: Option<(usize, Span)>,
    pub max_locals: Option<(usize, Span)>,
    pub instructions: Vec<Instruction>,
    pub handlers: Vec<Handler>,
    pub variables: Vec<Variable>,
    pub frames: Vec<Frame>,
}

#[derive(Clone, Debug)]
pub struct Instruction {
    /// As it was written. The assembler chooses among the short and the wide forms again.
    pub opcode: Opcode,
    pub operand: Operand,
    /// For stack traces and debuggers.
    pub line: Option<u16>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Operand {
    None,
    Local(u16),
    Increment(u16, i16),
    Constant(Constant),
    Primitive(Primitive),
    /// A class's name, or an array's descriptor.
    Class(String),
    /// An array's descriptor, and how many of its lengths are given.
    Dimensions(String, u8),
    Member(Box<Member>),
    /// For `invokedynamic`. The member's class and name are those of the bootstrap method, which
    /// gets the constants.
    CallSite(Box<Member>, Vec<Constant>),
    Jump(usize),
    Switch {
        cases: Vec<(i32, usize)>,
        default: usize,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Int(i32),
    Long(i64),
    /// By its bits, which tell 0.0 from -0.0.
    Float(u32),
    Double(u64),
    /// In UTF-16, since a Java string may hold half of a character.
    String(Vec<u16>),
    Class(String),
    /// A method handle or the like. Only the descriptor of its type is kept.
    Other(String),
}

/// A field or a method that an instruction names.
#[derive(Clone, Debug)]
pub struct Member {
    pub class: String,
    pub name: String,
    pub descriptor: String,
    pub is_of_interface: bool,
}

#[derive(Clone, Debug)]
pub struct Handler {
    pub covers: Range<usize>,
    pub target: usize,
    /// Without one, it catches everything.
    pub class: Option<String>,
    pub span: Span,
}

/// What a debugger calls a slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub slot: u16,
    pub name: String,
    pub descriptor: String,
    pub scope: Range<usize>,
}

/// The types before an instruction. An uninitialised object goes by the position of its `new`.
#[derive(Clone, Debug)]
pub struct Frame {
    pub at: usize,
    pub locals: Vec<VerificationType<String>>,
    pub stack: Vec<VerificationType<String>>,
}

/// An attribute that only reflection and tools read, such as an annotation.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: &'static str,
    pub contents: Vec<Datum>,
}

/// A number, or what stands for an index into the pool.
#[derive(Clone, Debug)]
pub enum Datum {
    Byte(u8),
    Number(u16),
    Utf8(String),
    Constant(Constant),
    NameAndType(String, String),
}

impl Class {
    pub fn new(flags: u16, name: String, superclass: Option<String>, span: Span) -> Class {
        let (interfaces, inner_classes, fields, methods, attributes) = Default::default();
        Class {
            version: None,
            flags,
            name,
            superclass,
            interfaces,
            source_file: None,
            inner_classes,
            is_in_nest: false,
            fields,
            methods,
            attributes,
            span,
        }
    }

    pub fn is_interface(&self) -> bool {
        self.flags & INTERFACE != 0
    }

    /// Whether `java` can start it.
    pub fn has_main(&self) -> bool {
        let is_main =
            |it: &Method| (&*it.name, &*it.descriptor) == ("main", "([Ljava/lang/String;)V");
        self.methods.iter().any(|it| is_main(it) && it.flags & (PUBLIC | STATIC) == PUBLIC | STATIC)
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.methods.iter().flat_map(|method| &method.code.instructions)
    }

    /// Every class that the JVM may load for this one, some more than once.
    pub fn named_classes(&self) -> Vec<&str> {
        let mut types = Vec::new();
        let of_descriptor = |it| descriptor::parameters(it).chain(descriptor::result(it));
        types.extend(
            self.superclass.iter().chain(&self.interfaces).map(|it| FieldType::of_class(it)),
        );
        types.extend(self.fields.iter().flat_map(|field| of_descriptor(&field.descriptor)));
        for method in &self.methods {
            types.extend(of_descriptor(&method.descriptor));
            let caught = method.code.handlers.iter().filter_map(|handler| handler.class.as_deref());
            types.extend(caught.map(FieldType::of_class));
        }
        for Instruction { operand, .. } in self.instructions() {
            types.extend(operand.class().map(FieldType::of_class));
            if let Operand::Member(member) | Operand::CallSite(member, _) = operand {
                types.extend(of_descriptor(&member.descriptor));
            }
        }
        let classes = types.into_iter().filter_map(|ty| match ty.element {
            Element::Class(name) => Some(name),
            Element::Primitive(_) => None,
        });
        classes.collect()
    }
}

impl Method {
    pub fn new(flags: u16, name: String, descriptor: String, span: Span) -> Method {
        let (throws, code, attributes) = Default::default();
        Method { flags, name, descriptor, throws, code, attributes, span }
    }

    pub fn is_static(&self) -> bool {
        self.flags & STATIC != 0 || self.name == INITIALIZER
    }

    /// Every constructor but that of `Object` must call another before it uses `this`.
    pub fn starts_uninitialized(&self, class: &str) -> bool {
        self.name == CONSTRUCTOR && class != OBJECT
    }

    /// The locals of the frame with which it starts.
    pub fn parameter_types(&self, class: &str) -> Vec<VerificationType<String>> {
        let this = match self.starts_uninitialized(class) {
            true => VerificationType::UninitializedThis,
            false => VerificationType::Object(class.to_owned()),
        };
        let parameters = descriptor::parameters(&self.descriptor).map(|ty| match ty.element {
            _ if ty.is_reference() => VerificationType::Object(ty.class_name()),
            Element::Primitive(Primitive::Long) => VerificationType::Long,
            Element::Primitive(Primitive::Float) => VerificationType::Float,
            Element::Primitive(Primitive::Double) => VerificationType::Double,
            _ => VerificationType::Integer,
        });
        (!self.is_static()).then_some(this).into_iter().chain(parameters).collect()
    }

    /// With the slot for `this`, if it has one.
    pub fn parameter_slots(&self) -> usize {
        usize::from(!self.is_static()) + descriptor::parameter_slots(&self.descriptor)
    }
}

impl Code {
    /// Replaces each instruction by those that `replace` adds, if any. Their jumps name old
    /// positions, and are mended here. The frames are dropped.
    pub fn rewrite(&mut self, mut replace: impl FnMut(usize, Instruction, &mut Vec<Instruction>)) {
        let (old, mut moved_to) = (std::mem::take(&mut self.instructions), Vec::new());
        for (at, instruction) in old.into_iter().enumerate() {
            moved_to.push(self.instructions.len());
            replace(at, instruction, &mut self.instructions);
        }
        moved_to.push(self.instructions.len());
        self.retarget(|position| moved_to[position]);
        self.handlers.retain(|handler| !handler.covers.is_empty());
        self.variables.retain(|variable| !variable.scope.is_empty());
        self.frames.clear();
    }

    /// Changes every position that an instruction, a handler or a variable names.
    pub fn retarget(&mut self, mut new: impl FnMut(usize) -> usize) {
        for Instruction { operand, .. } in &mut self.instructions {
            match operand {
                Operand::Jump(target) => *target = new(*target),
                Operand::Switch { cases, default } => {
                    cases.iter_mut().for_each(|(_, target)| *target = new(*target));
                    *default = new(*default);
                }
                _ => {}
            }
        }
        for Handler { covers, target, .. } in &mut self.handlers {
            (*covers, *target) = (new(covers.start)..new(covers.end), new(*target));
        }
        for Variable { scope, .. } in &mut self.variables {
            *scope = new(scope.start)..new(scope.end);
        }
    }

    /// Where the jumps and the handlers lead.
    pub fn targets(&self) -> impl Iterator<Item = usize> {
        let of_jumps = self.instructions.iter().flat_map(|it| it.operand.targets());
        of_jumps.chain(self.handlers.iter().map(|handler| handler.target))
    }
}

impl Attribute {
    /// The contents of the one with this name, which is added if it is not there.
    pub fn within<'a>(
        attributes: &'a mut Vec<Attribute>,
        name: &'static str,
    ) -> &'a mut Vec<Datum> {
        let place = attributes.iter().position(|it| it.name == name).unwrap_or(attributes.len());
        attributes
            .extend((place == attributes.len()).then(|| Attribute { name, contents: Vec::new() }));
        &mut attributes[place].contents
    }
}

impl Instruction {
    /// Another instruction, which counts as a part of this one's line.
    pub fn beside(&self, opcode: Opcode, operand: Operand) -> Instruction {
        Instruction { opcode, operand, line: self.line, span: self.span }
    }
}

impl Operand {
    pub fn member(class: &str, name: &str, descriptor: &str) -> Operand {
        let (class, name, descriptor) = (class.into(), name.into(), descriptor.into());
        Operand::Member(Box::new(Member { class, name, descriptor, is_of_interface: false }))
    }

    pub fn string(text: &str) -> Operand {
        Operand::Constant(Constant::String(text.encode_utf16().collect()))
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        let (cases, last) = match self {
            Operand::Jump(target) => (&[][..], Some(*target)),
            Operand::Switch { cases, default } => (&cases[..], Some(*default)),
            _ => (&[][..], None),
        };
        cases.iter().map(|&(_, target)| target).chain(last)
    }

    /// The class or the array type that it names.
    pub fn class(&self) -> Option<&str> {
        match self {
            Operand::Class(name) | Operand::Dimensions(name, _) => Some(name),
            Operand::Constant(Constant::Class(name)) => Some(name),
            Operand::Member(member) => Some(&member.class),
            _ => None,
        }
    }
}

impl Constant {
    /// The descriptor of its type.
    pub fn descriptor(&self) -> &str {
        match self {
            Constant::Int(_) => "I",
            Constant::Long(_) => "J",
            Constant::Float(_) => "F",
            Constant::Double(_) => "D",
            Constant::String(_) => "Ljava/lang/String;",
            Constant::Class(_) => "Ljava/lang/Class;",
            Constant::Other(descriptor) => descriptor,
        }
    }

    /// Whether it takes two slots, and `ldc2_w` to load.
    pub fn is_wide(&self) -> bool {
        matches!(self.descriptor(), "J" | "D")
    }
}
