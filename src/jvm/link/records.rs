//! Writes a class for each record that the other classes name.

use cranelift_entity::EntityRef;

use super::resolve::Resolver;
use super::{CAPACITY, Linker};
use crate::classfile::OBJECT;
use crate::classfile::flags::PUBLIC;
use crate::classfile::write::{ClassWriter, ConstantPool};
use crate::ir::postfix::{ClassId, JvmClass};
use crate::jvm::ClassFile;

impl Linker<'_> {
    /// Writes the classes of these records, and of those that their fields name. A record with more
    /// fields than one class can hold inherits the rest.
    pub(super) fn add_records(&self, mut named: Vec<ClassId>, classes: &mut Vec<ClassFile>) {
        const MOST_FIELDS: usize = CAPACITY / 2;
        let mut is_written = vec![false; self.module.classes.len()];
        let mut next_number = self.classes.len();
        while let Some(record) = named.pop() {
            let JvmClass::Record { fields, .. } = &self.module.classes[record] else { continue };
            if std::mem::replace(&mut is_written[record.index()], true) {
                continue;
            }
            let mut fields = fields.iter().zip(&self.names.fields[record]);
            let mut superclass = OBJECT.to_owned();
            for parts_left in (0..fields.len().div_ceil(MOST_FIELDS).max(1)).rev() {
                let mut name = self.names.classes[record].clone();
                if parts_left > 0 {
                    name = format!("{}${next_number}", self.names.main_class);
                    next_number += 1;
                }
                let mut resolver = Resolver::new(self);
                let mut class = ClassWriter::new(ConstantPool::new(0), &name, &superclass);
                for (field, name) in fields.by_ref().take(MOST_FIELDS) {
                    class.field(PUBLIC, name, &resolver.descriptor(field.ty), &[]);
                }
                class.default_constructor(PUBLIC);
                classes.push(self.finish(class, resolver, &mut named));
                superclass = name;
            }
        }
    }
}
