//! Turns a class file into a listing.

use super::instruction::spell;
use super::pool::PoolSpeller;
use super::{ClassListing, Handler, JvmInstruction, Method};
use crate::classfile::read::{self, Class, Code, Instruction, Operands};

/// A parsed class, whose methods are disassembled on demand. An error says how the bytes are
/// not a class file.
pub struct ClassReader(Class);

impl ClassReader {
    pub const MAGIC: &[u8] = crate::classfile::MAGIC;

    pub fn new(bytes: &[u8]) -> Result<ClassReader, String> {
        Ok(ClassReader(Class::read(bytes)?))
    }

    /// The class without its methods.
    pub fn heading(&self) -> ClassListing {
        let (class, pool) = (&self.0, PoolSpeller(&self.0));
        let source_file = class.source_file.map(|name| pool.text(name));
        let name = pool.class(class.this_class);
        ClassListing { name, version: class.version, source_file, methods: Vec::new() }
    }

    pub fn class(&self) -> Result<ClassListing, String> {
        let methods = (0..self.0.methods.len()).map(|position| self.method(position));
        Ok(ClassListing { methods: methods.collect::<Result<_, _>>()?, ..self.heading() })
    }

    /// The name and the descriptor of each method, however long.
    pub fn signatures(&self) -> impl Iterator<Item = (&str, &str)> {
        let text = |index| self.0.pool.text(index).unwrap_or_default();
        self.0.methods.iter().map(move |it| (text(it.name), text(it.descriptor)))
    }

    pub fn method(&self, position: usize) -> Result<Method, String> {
        let (method, pool) = (&self.0.methods[position], &PoolSpeller(&self.0));
        let (name, descriptor) = (pool.text(method.name), pool.text(method.descriptor));
        let Some(contents) = &method.code else {
            return Ok(Method { name, descriptor, ..Method::default() });
        };
        let code = Code::read(contents, &self.0.pool)
            .ok_or_else(|| format!("the code of {name:?} ends too soon"))?;
        let instructions = instructions(&code, pool)
            .map_err(|offset| format!("{name:?} has no instruction at offset {offset}"))?;
        Ok(Method {
            name,
            descriptor,
            max_stack: code.max_stack,
            max_locals: code.max_locals,
            bytes: code.bytes.len() as u32,
            code: instructions,
            handlers: code.handlers.iter().map(|it| handler(it, pool)).collect(),
        })
    }
}

/// Fails with the offset at which no instruction starts.
fn instructions(code: &Code, pool: &PoolSpeller) -> Result<Vec<JvmInstruction>, usize> {
    let (mut listed, mut offset) = (Vec::new(), 0);
    while offset < code.bytes.len() {
        let decoded = Instruction::decode(code.bytes, offset).ok_or(offset)?;
        let mut instruction = spell(&decoded, offset, pool);
        if let Operands::Local(slot) | Operands::Increment { slot, .. } = decoded.operands {
            // A variable's scope may begin just after the store that gives it its first value.
            let places = [instruction.is_store().then_some(decoded.end), Some(offset)];
            let name = places.into_iter().find_map(|place| code.variable(slot, place?));
            instruction.variable = name.map(|name| pool.text(name));
        }
        instruction.line = code.line(offset).map(u32::from);
        listed.push(instruction);
        offset = decoded.end;
    }
    Ok(listed)
}

fn handler(row: &read::Handler, pool: &PoolSpeller) -> Handler {
    let catches = row.class.map_or_else(|| "anything".to_owned(), |class| pool.class(class));
    Handler { start: row.start, end: row.end, target: row.target, catches }
}
