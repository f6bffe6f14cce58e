//! Writes the classes that a user of the builder has declared.

use super::Linker;
use super::resolve::Resolver;
use crate::classfile::OBJECT;
use crate::classfile::write::{ClassWriter, ConstantPool};
use crate::jvm::ClassFile;

impl Linker<'_> {
    /// Their members cannot spill into another class, so one that is too large is left out.
    pub(super) fn add_declared(&self, classes: &mut Vec<ClassFile>) {
        let mut methods_of = vec![Vec::new(); self.module.declared.len()];
        for &method in self.methods {
            self.home(method).into_iter().for_each(|home| methods_of[home.class].push(method));
        }
        for (declared, methods) in self.module.declared.iter().zip(methods_of) {
            let mut resolver = Resolver::new(self);
            let pool = resolver.pool_for(methods.iter().copied());
            let mut class = ClassWriter::new(
                pool,
                &declared.name,
                declared.superclass.as_deref().unwrap_or(OBJECT),
            );
            class.flags = declared.flags;
            class.interfaces.extend(declared.interfaces.iter().map(String::as_str));
            for field in &declared.fields {
                class.field(field.flags, &field.name, &field.descriptor, &[]);
            }
            for method in &declared.methods {
                class.method(
                    method.flags,
                    (&method.name, &method.descriptor),
                    &[],
                    ConstantPool::index,
                );
            }
            methods
                .into_iter()
                .for_each(|method| self.add_method(method, &mut class, &mut resolver));
            let bytes = class.finish(&self.module.source_file);
            classes.extend(bytes.map(|bytes| ClassFile {
                name: declared.name.clone(),
                bytes,
                stack_bytes: 0,
            }));
        }
    }
}
