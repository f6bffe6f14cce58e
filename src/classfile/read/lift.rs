//! Spells a class file out as a [`model`]: names in place of indexes, and positions in place of
//! addresses. What only reflection reads, such as annotations, is left behind.

use super::cursor::Cursor;
use super::{Attributes, Class, Code, Constant, Instruction, Member, Operands, frames};
use crate::base::source::Span;
use crate::classfile::descriptor::{self, Primitive};
use crate::classfile::model::{self, Operand};
use crate::classfile::opcode::*;

const BAD_INDEX: &str = "it has a wrong index into its constant pool";

/// An error says how the bytes are not a class file.
pub fn lift(bytes: &[u8]) -> Result<model::Class, String> {
    Class::read(bytes)?.lift()
}

/// The class without the code of its methods.
pub fn lift_heading(bytes: &[u8]) -> Option<model::Class> {
    Class::read(bytes).ok()?.heading()
}

impl Class {
    pub fn lift(&self) -> Result<model::Class, String> {
        let mut class = self.heading().ok_or(BAD_INDEX)?;
        for (method, member) in class.methods.iter_mut().zip(&self.methods) {
            let Some(contents) = &member.code else { continue };
            method.code = self
                .code(contents, &class.name, method)
                .map_err(|reason| format!("in `{}`, {reason}", method.name))?;
        }
        Ok(class)
    }

    fn heading(&self) -> Option<model::Class> {
        let superclass = self.optional(self.superclass, Class::class)?;
        let has = |name| self.attribute(&self.attributes, name).is_some();
        let inner_classes = match self.attribute(&self.attributes, "InnerClasses") {
            Some(mut table) => table.list(|row| self.inner_class(row))?,
            None => Vec::new(),
        };
        Some(model::Class {
            version: Some((self.version, 0)),
            interfaces: self.interfaces.iter().map(|&it| self.class(it)).collect::<Option<_>>()?,
            source_file: self.source_file.and_then(|name| self.text(name)),
            inner_classes,
            is_in_nest: has("NestHost") || has("NestMembers"),
            fields: self.fields.iter().map(|it| self.field(it)).collect::<Option<_>>()?,
            methods: self.methods.iter().map(|it| self.method(it)).collect::<Option<_>>()?,
            ..model::Class::new(self.flags, self.class(self.this_class)?, superclass, Span::NONE)
        })
    }

    fn inner_class(&self, row: &mut Cursor) -> Option<model::InnerClass> {
        let [class, outer, simple_name, flags] = row.numbers()?;
        Some(model::InnerClass {
            flags,
            simple_name: self.optional(simple_name, Class::text)?,
            class: self.optional(class, Class::class)?,
            outer: self.optional(outer, Class::class)?,
        })
    }

    fn field(&self, field: &Member) -> Option<model::Field> {
        let value = self.attribute(&field.attributes, "ConstantValue").and_then(|mut it| it.u16());
        Some(model::Field {
            flags: field.flags,
            name: self.text(field.name)?,
            descriptor: self.text(field.descriptor)?,
            value: self.optional(value.unwrap_or(0), Class::constant)?,
            attributes: Vec::new(),
            span: Span::NONE,
        })
    }

    fn method(&self, method: &Member) -> Option<model::Method> {
        let (name, descriptor) = (self.text(method.name)?, self.text(method.descriptor)?);
        let throws = match self.attribute(&method.attributes, "Exceptions") {
            Some(mut table) => table.list(|row| self.class(row.u16()?))?,
            None => Vec::new(),
        };
        Some(model::Method {
            throws,
            ..model::Method::new(method.flags, name, descriptor, Span::NONE)
        })
    }

    fn code(
        &self,
        contents: &[u8],
        class: &str,
        method: &model::Method,
    ) -> Result<model::Code, String> {
        let code = Code::read(contents, &self.pool).ok_or("the code ends too soon")?;
        let (mut instructions, mut addresses) = (Vec::new(), vec![0]);
        while let Some(&address) = addresses.last().filter(|&&it| it < code.bytes.len()) {
            let wrong = |what| format!("at offset {address}, {what}");
            let decoded = Instruction::decode(code.bytes, address)
                .ok_or_else(|| wrong("there is no instruction"))?;
            let operand = self.operand(&decoded, &code.bytes[address..decoded.end]);
            let operand =
                operand.ok_or_else(|| wrong("the operand does not suit the instruction"))?;
            let span = (address..decoded.end).into();
            instructions.push(model::Instruction {
                opcode: decoded.opcode,
                operand,
                line: code.line(address),
                span,
            });
            addresses.push(decoded.end);
        }

        let position = |address: usize| addresses.binary_search(&address).ok();
        let stray =
            |it: &&model::Instruction| it.operand.targets().any(|it| position(it).is_none());
        if let Some(jump) = instructions.iter().find(stray) {
            return Err(format!("at offset {}, the jump leads to no instruction", jump.span.start));
        }
        let handlers = code.handlers.iter().map(|row| {
            let [start, end, target] = [row.start, row.end, row.target].map(usize::from);
            position(start).and(position(end)).and(position(target))?;
            let class = self.optional(row.class.unwrap_or(0), Class::class)?;
            Some(model::Handler {
                covers: start..end,
                target,
                class,
                span: (target..target).into(),
            })
        });
        let variables =
            code.variables.iter().filter_map(|(&(slot, start), &(end, name, descriptor))| {
                position(start).and(position(end))?;
                Some(model::Variable {
                    slot,
                    name: self.text(name)?,
                    descriptor: self.text(descriptor)?,
                    scope: start..end,
                })
            });
        let frames = match self
            .attribute(&code.attributes, "StackMapTable")
            .filter(|_| self.version >= 50)
        {
            Some(table) => frames::read(
                table.rest,
                method.parameter_types(class),
                |it| self.class(it),
                position,
            ),
            None => Some(Vec::new()),
        };
        let mut lifted = model::Code {
            max_stack: Some((code.max_stack.into(), Span::NONE)),
            max_locals: Some((code.max_locals.into(), Span::NONE)),
            instructions,
            handlers: handlers
                .collect::<Option<_>>()
                .ok_or("a handler names no instruction or no class")?,
            variables: variables.collect(),
            frames: frames.ok_or("the stack map frames do not fit the code")?,
        };
        lifted.retarget(|address| position(address).expect("each has been looked for"));
        Ok(lifted)
    }

    /// `bytes` are the instruction's own. A target is still an address.
    fn operand(&self, instruction: &Instruction, bytes: &[u8]) -> Option<Operand> {
        Some(match (instruction.opcode, &instruction.operands) {
            (_, Operands::None) => Operand::None,
            (_, &Operands::Local(slot)) => Operand::Local(slot),
            (_, &Operands::Increment { slot, step }) => Operand::Increment(slot, step),
            (_, &Operands::Number(value)) => Operand::Constant(model::Constant::Int(value.into())),
            (_, &Operands::ElementType(number)) => {
                Operand::Primitive(Primitive::from_number(number)?)
            }
            (_, &Operands::Dimensions { class, dimensions }) => {
                Operand::Dimensions(self.class(class)?, dimensions)
            }
            (_, &Operands::Jump(target)) => Operand::Jump(target as usize),
            (_, Operands::Switch { cases, default }) => Operand::Switch {
                cases: cases.iter().map(|&(value, target)| (value, target as usize)).collect(),
                default: *default as usize,
            },
            (opcode @ (LDC | LDC_W | LDC2_W), &Operands::Entry(index)) => Operand::Constant(
                self.constant(index).filter(|it| it.is_wide() == (opcode == LDC2_W))?,
            ),
            (NEW | ANEWARRAY | CHECKCAST | INSTANCEOF, &Operands::Entry(index)) => {
                Operand::Class(self.class(index)?)
            }
            (INVOKEDYNAMIC, &Operands::Entry(index)) => {
                self.call_site(index).filter(|_| bytes[3..] == [0, 0])?
            }
            (opcode, &Operands::Entry(index)) => {
                let member = self.member(index)?;
                let suits = match (opcode, self.pool.get(index)?) {
                    (GETSTATIC | PUTSTATIC | GETFIELD | PUTFIELD, entry) => {
                        matches!(entry, Constant::Field { .. })
                    }
                    (INVOKEINTERFACE, Constant::InterfaceMethod { .. }) => {
                        let slots = descriptor::interface_call_slots(&member.descriptor);
                        (usize::from(bytes[3]), bytes[4]) == (slots, 0)
                    }
                    (INVOKESTATIC | INVOKESPECIAL, Constant::InterfaceMethod { .. }) => {
                        self.version >= 52
                    }
                    (_, entry) => {
                        opcode != INVOKEINTERFACE && matches!(entry, Constant::Method { .. })
                    }
                };
                Operand::Member(suits.then_some(member.into())?)
            }
        })
    }

    fn call_site(&self, index: u16) -> Option<Operand> {
        let &Constant::InvokeDynamic { bootstrap_method, name_and_type } = self.pool.get(index)?
        else {
            return None;
        };
        let mut table = self.attribute(&self.attributes, "BootstrapMethods")?;
        let rows = table.list(|row| Some((row.u16()?, row.list(Cursor::u16)?)))?;
        let (handle, arguments) = rows.get(usize::from(bootstrap_method))?;
        let &Constant::MethodHandle { member } = self.pool.get(*handle)? else { return None };
        let site = model::Member {
            descriptor: self.name_and_type(name_and_type)?.1,
            ..self.member(member)?
        };
        Some(Operand::CallSite(
            site.into(),
            arguments.iter().map(|&it| self.constant(it)).collect::<Option<_>>()?,
        ))
    }

    fn member(&self, index: u16) -> Option<model::Member> {
        let entry = self.pool.get(index)?;
        let &(Constant::Field { class, name_and_type }
        | Constant::Method { class, name_and_type }
        | Constant::InterfaceMethod { class, name_and_type }) = entry
        else {
            return None;
        };
        let (name, descriptor) = self.name_and_type(name_and_type)?;
        let is_of_interface = matches!(entry, Constant::InterfaceMethod { .. });
        Some(model::Member { class: self.class(class)?, name, descriptor, is_of_interface })
    }

    fn name_and_type(&self, index: u16) -> Option<(String, String)> {
        let &Constant::NameAndType { name, descriptor } = self.pool.get(index)? else {
            return None;
        };
        self.text(name).zip(self.text(descriptor))
    }

    fn constant(&self, index: u16) -> Option<model::Constant> {
        use model::Constant::*;
        Some(match *self.pool.get(index)? {
            Constant::Integer(value) => Int(value),
            Constant::Long(value) => Long(value),
            Constant::Float(value) => Float(value.to_bits()),
            Constant::Double(value) => Double(value.to_bits()),
            Constant::String { text } => {
                let Constant::Utf8(text, units) = self.pool.get(text)? else { return None };
                String(units.clone().unwrap_or_else(|| text.encode_utf16().collect()))
            }
            Constant::Class { name } => Class(self.text(name)?),
            Constant::MethodHandle { .. } => Other("Ljava/lang/invoke/MethodHandle;".into()),
            Constant::MethodType { .. } => Other("Ljava/lang/invoke/MethodType;".into()),
            Constant::Dynamic { name_and_type } => Other(self.name_and_type(name_and_type)?.1),
            _ => return None,
        })
    }

    fn class(&self, index: u16) -> Option<String> {
        let &Constant::Class { name } = self.pool.get(index)? else { return None };
        self.text(name)
    }

    fn text(&self, index: u16) -> Option<String> {
        self.pool.text(index).map(str::to_owned)
    }

    /// The index 0 stands for nothing, and is not wrong.
    fn optional<T>(&self, index: u16, find: fn(&Class, u16) -> Option<T>) -> Option<Option<T>> {
        if index == 0 { Some(None) } else { find(self, index).map(Some) }
    }

    fn attribute<'a>(&self, attributes: &'a Attributes, name: &str) -> Option<Cursor<'a>> {
        attributes.named(name, &self.pool).next().map(Cursor::new)
    }
}
