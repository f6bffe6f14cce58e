//! Names that the JVM accepts and tells apart, and the descriptors made of them.
//!
//! A name stays as it is where it can. Illegal characters become `_`, a name that is too long is
//! cut, and one that is taken gains `$1`, `$2` and so on.

use std::borrow::Cow;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::long_lines;
use crate::classfile::descriptor::{self, Element, FieldType, Primitive};
use crate::classfile::model::INITIALIZER;
use crate::ir::postfix::{
    Base, ClassId, JvmClass, Linkage, Module, PostfixFunction, TypedName, ValueType,
};
use crate::ir::{FunctionId, GlobalId};

/// The field through which `main` hands the command line to the program's thread.
pub const ARGUMENTS_FIELD: &str = "$arguments";

/// The launcher's methods, and those that every class inherits, with their parameters.
const RESERVED_METHODS: [&str; 13] = [
    "main([Ljava/lang/String;)",
    "run()",
    "clone()",
    "equals(Ljava/lang/Object;)",
    "finalize()",
    "getClass()",
    "hashCode()",
    "notify()",
    "notifyAll()",
    "toString()",
    "wait()",
    "wait(J)",
    "wait(JI)",
];

/// In bytes of the class file, with room left for a prefix and a suffix.
const LONGEST_NAME: usize = 65_000;
/// A record's name becomes part of a file name.
pub const LONGEST_RECORD_NAME: usize = 48;

#[derive(Clone, Default)]
pub struct MethodName {
    pub name: String,
    pub descriptor: String,
}

pub struct JvmNames {
    pub main_class: String,
    pub classes: PrimaryMap<ClassId, String>,
    pub fields: PrimaryMap<ClassId, Vec<String>>,
    pub globals: PrimaryMap<GlobalId, String>,
    pub methods: SecondaryMap<FunctionId, MethodName>,
}

impl JvmNames {
    pub fn of(module: &Module, main_class: &str) -> JvmNames {
        let globals = module.globals.values().map(|global| &global.declaration);
        let mut names = JvmNames {
            main_class: main_class.to_owned(),
            classes: class_names(module, main_class),
            fields: (module.classes.values())
                .map(|class| match class {
                    JvmClass::Java(_) => Vec::new(),
                    JvmClass::Record { fields, .. } => field_names(fields.iter()),
                })
                .collect(),
            globals: field_names(globals).into(),
            methods: SecondaryMap::with_capacity(module.functions.len()),
        };
        names.name_methods(module);
        names
    }

    /// Public functions choose first. Overloads share a name, as in Java. The methods of declared
    /// classes keep their names, by which they override.
    fn name_methods(&mut self, module: &Module) {
        let mut signatures: FxHashSet<String> =
            RESERVED_METHODS.map(String::from).into_iter().collect();
        let mut hashes = long_lines::are_needed(module).then(FxHashSet::default);
        let mut suffixes = Suffixes::default();
        let (public, others): (Vec<_>, Vec<_>) =
            module.functions.iter().partition(|(_, function)| function.linkage == Linkage::Public);
        for (id, function) in public.into_iter().chain(others) {
            let descriptor = self.method_descriptor(function);
            if function.home.is_some() {
                self.methods[id] = MethodName { name: function.name.clone(), descriptor };
                continue;
            }
            let parameters = descriptor.split_inclusive(')').next().unwrap_or_default();
            let wanted = match function.linkage {
                Linkage::Public => legal(&function.name).into_owned(),
                Linkage::Support => format!("${}", legal(&function.name)),
                Linkage::PieceOf(whole) => {
                    format!("{}$piece", legal(&module.functions[whole].name))
                }
            };
            let name = suffixes.first_free(wanted, |name| {
                signatures.insert([name, parameters].concat())
                    && hashes.as_mut().is_none_or(|taken| taken.insert(long_lines::hash(name)))
            });
            self.methods[id] = MethodName { name, descriptor };
        }
        if let Some(initializer) = module.initializer {
            self.methods[initializer].name = INITIALIZER.to_owned();
        }
    }

    fn method_descriptor(&self, function: &PostfixFunction) -> String {
        let receiver = usize::from(function.has_receiver());
        method_descriptor(function.parameter_types().skip(receiver), function.result, |id| {
            &self.classes[id]
        })
    }

    pub fn descriptor(&self, ty: ValueType) -> String {
        field_type(ty, |class| &self.classes[class]).descriptor()
    }
}

/// As in `(I[D)V`.
pub fn method_descriptor<'a>(
    parameters: impl Iterator<Item = ValueType>,
    result: Option<ValueType>,
    class_name: impl Fn(ClassId) -> &'a str,
) -> String {
    let field_type = |ty| field_type(ty, &class_name);
    descriptor::of_method(parameters.map(field_type), result.map(field_type))
}

/// A type as the class file has it.
pub fn field_type<'a>(ty: ValueType, class_name: impl Fn(ClassId) -> &'a str) -> FieldType<'a> {
    let element = match ty.base {
        Base::Boolean => Element::Primitive(Primitive::Boolean),
        Base::Byte => Element::Primitive(Primitive::Byte),
        Base::Char => Element::Primitive(Primitive::Char),
        Base::Short => Element::Primitive(Primitive::Short),
        Base::Int => Element::Primitive(Primitive::Int),
        Base::Long => Element::Primitive(Primitive::Long),
        Base::Float => Element::Primitive(Primitive::Float),
        Base::Double => Element::Primitive(Primitive::Double),
        Base::Class(class) => Element::Class(class_name(class)),
    };
    FieldType { element, dimensions: ty.dimensions }
}

/// A legal name for a method, a field or a local.
pub fn legal(name: &str) -> Cow<'_, str> {
    const ILLEGAL: [char; 6] = ['.', ';', '[', '/', '<', '>'];
    // Modified UTF-8 takes at most twice as many bytes as UTF-8.
    if (1..=LONGEST_NAME / 2).contains(&name.len()) && !name.contains(ILLEGAL) {
        return name.into();
    }
    let mut length = 0;
    let kept = name.chars().take_while(|character| {
        length += cesu8::to_java_cesu8(character.encode_utf8(&mut [0; 4])).len();
        length <= LONGEST_NAME
    });
    let name: String = kept.map(|it| if ILLEGAL.contains(&it) { '_' } else { it }).collect();
    if name.is_empty() { "_".into() } else { name.into() }
}

fn field_names<'a>(fields: impl Iterator<Item = &'a TypedName>) -> Vec<String> {
    let mut taken: FxHashSet<String> = [ARGUMENTS_FIELD.to_owned()].into_iter().collect();
    let mut suffixes = Suffixes::default();
    let name = |field: &TypedName| {
        suffixes.first_free(legal(&field.name).into_owned(), |name| taken.insert(name.to_owned()))
    };
    fields.map(name).collect()
}

/// A record's class is a file, so its name is ASCII, and differs from the others in more than
/// case. Names that start with a digit are left for the classes that the linker adds.
fn class_names(module: &Module, main_class: &str) -> PrimaryMap<ClassId, String> {
    let mut taken = FxHashSet::default();
    let mut suffixes = Suffixes::default();
    let name = |class: &JvmClass| match class {
        JvmClass::Java(name) => name.clone(),
        JvmClass::Record { name, .. } => {
            let safe = name.chars().map(|it| if it.is_ascii_alphanumeric() { it } else { '_' });
            let mut name: String = safe.take(LONGEST_RECORD_NAME).collect();
            if name.chars().next().is_none_or(|first| first.is_ascii_digit()) {
                name.insert_str(0, "Record");
            }
            let name = suffixes.first_free(name, |name| taken.insert(name.to_ascii_lowercase()));
            format!("{main_class}${name}")
        }
    };
    module.classes.values().map(name).collect()
}

/// The last suffix tried for each name, so that many namesakes take linear time.
#[derive(Default)]
struct Suffixes(FxHashMap<String, u32>);

impl Suffixes {
    /// `claim` takes a name if it is free.
    fn first_free(&mut self, wanted: String, mut claim: impl FnMut(&str) -> bool) -> String {
        if claim(&wanted) {
            return wanted;
        }
        let suffix = self.0.entry(wanted.clone()).or_default();
        loop {
            *suffix += 1;
            let name = format!("{wanted}${suffix}");
            if claim(&name) {
                return name;
            }
        }
    }
}
