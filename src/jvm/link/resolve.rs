//! Spells the symbols of one class out as entries of its constant pool.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linker;
use crate::classfile::THROWABLE;
use crate::classfile::write::{ConstantPool, Entry, MemberName};
use crate::ir::Access;
use crate::ir::postfix::{Base, ClassId, JvmClass, PostfixFunction, ValueType};
use crate::jvm::method::AssembledMethod;
use crate::jvm::names::legal;
use crate::jvm::symbol::Symbol;

pub struct Resolver<'m> {
    linker: &'m Linker<'m>,
    /// Looking a symbol up here is quicker than spelling it out again.
    indexes: FxHashMap<Symbol, u16>,
    local_names: FxHashMap<&'m str, u16>,
    /// The classes that the entries name, some more than once.
    pub classes: Vec<ClassId>,
}

impl<'m> Resolver<'m> {
    pub fn new(linker: &'m Linker<'m>) -> Resolver<'m> {
        let (indexes, local_names) = Default::default();
        Resolver { linker, indexes, local_names, classes: Vec::new() }
    }

    /// A pool that opens with what these methods load with `ldc`.
    pub fn pool_for<'a>(
        &mut self,
        methods: impl Iterator<Item = &'a AssembledMethod>,
    ) -> ConstantPool {
        let mut seen = FxHashSet::default();
        let loaded = methods.flat_map(|method| method.attribute.near_symbols());
        let near_constants: Vec<_> = loaded.filter(|&symbol| seen.insert(symbol)).collect();
        let mut pool = ConstantPool::new(near_constants.len());
        for constant in near_constants {
            self.spell(constant, |entry| pool.add_near(entry));
        }
        pool
    }

    /// The index of a symbol that the method of `function` names.
    pub fn index(
        &mut self,
        symbol: Symbol,
        function: &'m PostfixFunction,
        pool: &mut ConstantPool,
    ) -> u16 {
        if let Symbol::LocalName(local) = symbol {
            let known = self.local_names.entry(&function.locals[local].name);
            return *known.or_insert_with_key(|name| pool.index(Entry::Utf8(&legal(name))));
        } else if let Some(&index) = self.indexes.get(&symbol) {
            return index;
        }
        let index = self.spell(symbol, |entry| pool.index(entry));
        self.indexes.insert(symbol, index);
        index
    }

    fn spell<R>(&mut self, symbol: Symbol, take: impl FnOnce(Entry) -> R) -> R {
        let linker @ Linker { module, names, .. } = self.linker;
        match symbol {
            Symbol::Utf8(text) => take(Entry::Utf8(text)),
            Symbol::LocalName(_) => unreachable!("it means something else in each method"),
            Symbol::Descriptor(ty) => take(Entry::Utf8(&self.descriptor(ty))),
            Symbol::Int(value) => take(Entry::Integer(value)),
            Symbol::Long(value) => take(Entry::Long(value)),
            Symbol::Float(bits) => take(Entry::Float(f32::from_bits(bits))),
            Symbol::Double(bits) => take(Entry::Double(f64::from_bits(bits))),
            Symbol::Text(text) => {
                let text: String = module.texts[text].iter().copied().map(char::from).collect();
                take(Entry::String(&text))
            }
            Symbol::Class(ValueType { base: Base::Class(class), dimensions: 0 }) => {
                self.classes.push(class);
                take(Entry::Class(&names.classes[class]))
            }
            Symbol::Class(array) => take(Entry::Class(&self.descriptor(array))),
            Symbol::Throwable => take(Entry::Class(THROWABLE)),
            Symbol::ClassOf(member) => take(Entry::Class(&module.members[member].java.class)),
            Symbol::Function(function) => take(Entry::Method(linker.method_name(function))),
            Symbol::Global(global) => take(Entry::Field(MemberName {
                class: linker.class_of_global(global),
                name: &names.globals[global],
                descriptor: &self.descriptor(module.globals[global].declaration.ty),
            })),
            Symbol::Field(class, field) => {
                let JvmClass::Record { fields, .. } = &module.classes[class] else {
                    unreachable!("only a record has fields")
                };
                self.classes.push(class);
                take(Entry::Field(MemberName {
                    class: &names.classes[class],
                    name: &names.fields[class][field as usize],
                    descriptor: &self.descriptor(fields[field as usize].ty),
                }))
            }
            Symbol::Constructor(class) => {
                take(Entry::Method(MemberName::constructor(&names.classes[class], "()V")))
            }
            Symbol::Member(member) => {
                let java = &module.members[member].java;
                let name = MemberName {
                    class: &java.class,
                    name: &java.name,
                    descriptor: &java.descriptor,
                };
                take(match java.access {
                    Access::InterfaceMethod => Entry::InterfaceMethod(name),
                    _ if java.descriptor.starts_with('(') => Entry::Method(name),
                    _ => Entry::Field(name),
                })
            }
        }
    }

    pub fn descriptor(&mut self, ty: ValueType) -> String {
        self.mention(ty);
        self.linker.names.descriptor(ty)
    }

    /// Notes that the class of a type must exist.
    pub fn mention(&mut self, ty: ValueType) {
        if let Base::Class(class) = ty.base {
            self.classes.push(class);
        }
    }
}
