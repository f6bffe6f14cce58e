//! Writes one class file (the JVM's specification, section 4.1).
//!
//! The file is the magic number, the version, the constant pool, a heading with the names of the
//! class and its superclass, the fields, the methods, and the attributes. The pool comes early in
//! the file, but everything after it adds entries to it. So each part is collected by itself, and
//! [`ClassWriter::finish`] joins them.

use super::unlinked::narrow;
use super::{ConstantPool, Entry, MemberName, PoolSymbol, StraightCode, Unlinked};
use crate::classfile::MAGIC;
use crate::classfile::flags::{PUBLIC, SUPER};
use crate::classfile::opcode::{ALOAD_0, INVOKESPECIAL, RETURN};

/// Java 8, the oldest that is still in use.
const VERSION: (u16, u16) = (52, 0);

pub struct ClassWriter<'a> {
    pub pool: ConstantPool,
    /// The major version and the minor one.
    pub version: (u16, u16),
    pub flags: u16,
    pub name: &'a str,
    superclass: &'a str,
    pub interfaces: Vec<&'a str>,
    fields: MemberTable,
    methods: MemberTable,
    /// Those of the class, besides its source file.
    pub(super) attributes: Vec<Unlinked<Entry<'a>>>,
}

/// The fields or the methods of a class.
#[derive(Default)]
struct MemberTable {
    count: usize,
    bytes: Vec<u8>,
}

impl MemberTable {
    /// Writes a member's heading, and then its attributes with their holes filled from the pool.
    fn add<S: PoolSymbol>(
        &mut self,
        (flags, name, descriptor): (u16, &str, &str),
        attributes: &[Unlinked<S>],
        pool: &mut ConstantPool,
        mut index_of: impl FnMut(&mut ConstantPool, S) -> u16,
    ) {
        let [name, descriptor] = [name, descriptor].map(|it| pool.index(Entry::Utf8(it)));
        self.count += 1;
        write_numbers([flags, name, descriptor, narrow(attributes.len())], &mut self.bytes);
        for attribute in attributes {
            attribute.link(&mut self.bytes, |symbol| index_of(pool, symbol));
        }
    }
}

fn write_numbers(numbers: impl IntoIterator<Item = u16>, out: &mut Vec<u8>) {
    out.extend(numbers.into_iter().flat_map(u16::to_be_bytes));
}

impl<'a> ClassWriter<'a> {
    /// Starts a public class.
    pub fn new(pool: ConstantPool, name: &'a str, superclass: &'a str) -> ClassWriter<'a> {
        let (interfaces, fields, methods, attributes) = Default::default();
        let (version, flags) = (VERSION, PUBLIC | SUPER);
        ClassWriter {
            pool,
            version,
            flags,
            name,
            superclass,
            interfaces,
            fields,
            methods,
            attributes,
        }
    }

    /// Makes room for methods with these attributes, which saves growing by steps.
    pub fn reserve<'u, S: PoolSymbol + 'u>(
        &mut self,
        attributes: impl Iterator<Item = &'u Unlinked<S>>,
    ) {
        const HEADING: usize = 8;
        /// The methods that start the program are added later.
        const LAUNCHER: usize = 1024;
        self.methods
            .bytes
            .reserve(attributes.map(|it| HEADING + it.len()).sum::<usize>() + LAUNCHER);
    }

    pub fn method_count(&self) -> usize {
        self.methods.count
    }

    pub fn field(
        &mut self,
        flags: u16,
        name: &str,
        descriptor: &str,
        attributes: &[Unlinked<Entry>],
    ) {
        self.fields.add((flags, name, descriptor), attributes, &mut self.pool, ConstantPool::index);
    }

    /// `Code` is among the attributes, unless it is abstract. `index_of` finds the symbols in the pool.
    pub fn method<S: PoolSymbol>(
        &mut self,
        flags: u16,
        (name, descriptor): (&str, &str),
        attributes: &[Unlinked<S>],
        index_of: impl FnMut(&mut ConstantPool, S) -> u16,
    ) {
        self.methods.add((flags, name, descriptor), attributes, &mut self.pool, index_of);
    }

    /// Adds a constructor that takes nothing and does nothing.
    pub fn default_constructor(&mut self, flags: u16) {
        let inherited = MemberName::constructor(self.superclass, "()V");
        let mut code = StraightCode::new();
        code.op(ALOAD_0).op_on(INVOKESPECIAL, Entry::Method(inherited)).op(RETURN);
        code.add_to(self, flags, (inherited.name, inherited.descriptor));
    }

    /// The contents of the file, unless it has too many constants or members. An empty
    /// `source_file` is left out.
    pub fn finish(mut self, source_file: &'a str) -> Option<Vec<u8>> {
        let mut class = |name| self.pool.index(Entry::Class(name));
        let mut heading = vec![self.flags, class(self.name), class(self.superclass)];
        heading.push(self.interfaces.len().try_into().ok()?);
        heading.extend(self.interfaces.iter().map(|name| class(name)));

        let mut attributes = Unlinked::with_capacity(0);
        attributes.u16(usize::from(!source_file.is_empty()) + self.attributes.len());
        self.attributes.iter().for_each(|attribute| attributes.append(attribute));
        if !source_file.is_empty() {
            attributes.attribute("SourceFile", |out| out.symbol(Entry::Utf8(source_file)));
        }
        let mut ending = Vec::new();
        attributes.link(&mut ending, |entry| self.pool.index(entry));

        // The pool is complete now. Each count must fit in two bytes.
        u16::try_from(self.pool.count().max(self.fields.count).max(self.methods.count)).ok()?;
        let mut out = MAGIC.to_vec();
        write_numbers([self.version.1, self.version.0], &mut out);
        self.pool.write(&mut out);
        out.reserve(self.fields.bytes.len() + self.methods.bytes.len() + 32);
        write_numbers(heading, &mut out);
        for members in [self.fields, self.methods] {
            write_numbers([narrow(members.count)], &mut out);
            out.extend(members.bytes);
        }
        out.extend(ending);
        Some(out)
    }
}
