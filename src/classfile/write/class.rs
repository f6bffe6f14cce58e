//! Writes one class file (the specification, section 4.1).

use super::unlinked::narrow;
use super::{ConstantPool, Entry, MemberName, PoolSymbol, StraightCode, Unlinked};
use crate::classfile::MAGIC;
use crate::classfile::flags::{PUBLIC, SUPER};
use crate::classfile::opcode::{ALOAD_0, INVOKESPECIAL, RETURN};

/// Java 8, the oldest that is still in use.
const VERSION: u16 = 52;

pub struct ClassWriter<'a> {
    pub pool: ConstantPool,
    pub name: &'a str,
    superclass: &'a str,
    pub interfaces: Vec<&'a str>,
    fields: MemberTable,
    methods: MemberTable,
}

/// The fields or the methods of a class.
#[derive(Default)]
struct MemberTable {
    count: usize,
    bytes: Vec<u8>,
}

fn write_numbers(numbers: impl IntoIterator<Item = u16>, out: &mut Vec<u8>) {
    out.extend(numbers.into_iter().flat_map(u16::to_be_bytes));
}

impl<'a> ClassWriter<'a> {
    /// Starts a public class.
    pub fn new(pool: ConstantPool, name: &'a str, superclass: &'a str) -> ClassWriter<'a> {
        let (fields, methods) = Default::default();
        ClassWriter { pool, name, superclass, interfaces: Vec::new(), fields, methods }
    }

    pub fn method_count(&self) -> usize {
        self.methods.count
    }

    pub fn field(&mut self, flags: u16, name: &str, descriptor: &str) {
        let [name, descriptor] = [name, descriptor].map(|it| self.pool.index(Entry::Utf8(it)));
        let attributes = 0;
        self.fields.count += 1;
        write_numbers([flags, name, descriptor, attributes], &mut self.fields.bytes);
    }

    /// Adds a method with a `Code` attribute. `index_of` finds the symbols in the pool.
    pub fn method<S: PoolSymbol>(
        &mut self,
        flags: u16,
        (name, descriptor): (&str, &str),
        code: &Unlinked<S>,
        mut index_of: impl FnMut(&mut ConstantPool, S) -> u16,
    ) {
        let [name, descriptor] = [name, descriptor].map(|it| self.pool.index(Entry::Utf8(it)));
        let attributes = 1;
        self.methods.count += 1;
        write_numbers([flags, name, descriptor, attributes], &mut self.methods.bytes);
        code.link(&mut self.methods.bytes, |symbol| index_of(&mut self.pool, symbol));
    }

    /// Adds a constructor that takes nothing and does nothing.
    pub fn default_constructor(&mut self, flags: u16) {
        let inherited = MemberName::constructor(self.superclass, "()V");
        let mut code = StraightCode::new();
        code.op(ALOAD_0).op_on(INVOKESPECIAL, Entry::Method(inherited)).op(RETURN);
        code.add_to(self, flags, (inherited.name, inherited.descriptor));
    }

    /// The contents of the file. An empty `source_file` is left out.
    pub fn finish(mut self, source_file: &str) -> Vec<u8> {
        let mut class = |name| self.pool.index(Entry::Class(name));
        let mut heading = vec![PUBLIC | SUPER, class(self.name), class(self.superclass)];
        heading.push(narrow(self.interfaces.len()));
        heading.extend(self.interfaces.iter().map(|name| class(name)));

        let mut attributes = Unlinked::with_capacity(0);
        attributes.u16(usize::from(!source_file.is_empty()));
        if !source_file.is_empty() {
            attributes.attribute("SourceFile", |out| out.symbol(Entry::Utf8(source_file)));
        }
        let mut ending = Vec::new();
        attributes.link(&mut ending, |entry| self.pool.index(entry));

        let (mut out, minor_version) = (MAGIC.to_vec(), 0);
        write_numbers([minor_version, VERSION], &mut out);
        self.pool.write(&mut out);
        out.reserve(self.fields.bytes.len() + self.methods.bytes.len() + 32);
        write_numbers(heading, &mut out);
        for members in [self.fields, self.methods] {
            write_numbers([narrow(members.count)], &mut out);
            out.extend(members.bytes);
        }
        out.extend(ending);
        out
    }
}
