//! Loads classes when they are first named, and finds their fields and methods.

use std::rc::Rc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::library::{self, Native};
use super::quad::Code;
use super::stop::{Abrupt, Outcome};
use super::value::Slot;
use crate::base::source::Span;
use crate::base::{id, recurse};
use crate::classfile::descriptor::{Element, FieldType, Primitive};
use crate::classfile::flags::{ABSTRACT, NATIVE, PRIVATE, STATIC};
use crate::classfile::hierarchy::Outline;
use crate::classfile::model::{self, CONSTRUCTOR, Constant, Member};
use crate::classfile::{OBJECT, STRING, read};
use crate::jvm::ClassFile;

id!(ClassId, "class");
id!(MethodId, "method");
id!(SignatureId, "signature");

impl ClassId {
    pub const OBJECT: ClassId = ClassId(0);
    pub const STRING: ClassId = ClassId(1);
    pub const BYTES: ClassId = ClassId(2);
}

/// The name and the descriptor of a field or a method.
pub type Signature = (String, String);

#[derive(Default)]
pub struct Classes {
    files: FxHashMap<String, Vec<u8>>,
    by_name: FxHashMap<String, ClassId>,
    pub classes: PrimaryMap<ClassId, Class>,
    pub methods: PrimaryMap<MethodId, Method>,
    /// The static fields of all classes.
    pub statics: Vec<Slot>,
    signatures: PrimaryMap<SignatureId, Signature>,
    /// What each virtual call has found for each class of object.
    selected: FxHashMap<(ClassId, SignatureId), MethodId>,
}

#[derive(Default)]
pub struct Class {
    /// An array goes by its descriptor.
    pub name: String,
    pub superclass: Option<ClassId>,
    /// Itself, its superclasses and then its interfaces: the order in which members are found.
    supertypes: Vec<ClassId>,
    pub component: Option<Component>,
    /// With those of its superclasses.
    pub field_count: usize,
    fields: FxHashMap<Signature, Field>,
    methods: FxHashMap<Signature, MethodId>,
    /// The static fields that start with a value.
    pub constants: Vec<(usize, Constant)>,
    /// Whether its initialisation has begun.
    pub is_initialized: bool,
    pub source_file: Option<String>,
    pub is_library: bool,
}

/// What an array holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Component {
    Primitive(Primitive),
    Class(ClassId),
}

#[derive(Clone, Copy)]
pub struct Field {
    pub class: ClassId,
    pub is_static: bool,
    /// Among the statics, or in an object.
    pub index: usize,
}

pub struct Method {
    pub class: ClassId,
    pub declared: Rc<model::Method>,
    pub native: Option<Native>,
    /// There is none before its first call.
    pub code: Option<Code>,
}

impl Component {
    pub fn primitive(self) -> Option<Primitive> {
        if let Component::Primitive(primitive) = self { Some(primitive) } else { None }
    }
}

impl std::ops::Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.classes[id]
    }
}

impl Classes {
    pub fn new(files: &[ClassFile]) -> Classes {
        let files = files.iter().map(|file| (file.name.clone(), file.bytes.clone())).collect();
        let mut classes = Classes { files, ..Classes::default() };
        // This gives them the numbers of the constants of `ClassId`.
        for name in [OBJECT, STRING, "[B"] {
            let id = classes.classes.push(Class::default());
            classes.by_name.insert(name.to_owned(), id);
        }
        for (id, name) in classes.classes.keys().zip([OBJECT, STRING, "[B"]) {
            let Ok(class) = classes.define(id, name) else { unreachable!("{name} is built in") };
            classes.classes[id] = class;
        }
        classes
    }

    /// Undoes the initialisation of every class. Code that was translated takes for granted that
    /// the classes which it names are initialised, so it is kept only where that is the main class.
    pub fn forget_initialization(&mut self, main: &str) {
        self.statics.fill(0);
        let mut own =
            self.classes.values_mut().filter(|class| !class.is_library).collect::<Vec<_>>();
        own.iter_mut().for_each(|class| class.is_initialized = false);
        let has_state = |class: &Class| {
            class.fields.values().any(|it| it.is_static)
                || class.methods.keys().any(|it| it.0 == model::INITIALIZER)
        };
        if own.iter().any(|class| class.name != main && has_state(class)) {
            self.methods.values_mut().for_each(|method| method.code = None);
        }
    }

    pub fn load(&mut self, name: &str) -> Outcome<ClassId> {
        if let Some(&id) = self.by_name.get(name) {
            return Ok(id);
        }
        let id = self.classes.push(Class::default());
        self.classes[id] = recurse(|| self.define(id, name))?;
        self.by_name.insert(name.to_owned(), id);
        Ok(id)
    }

    fn define(&mut self, id: ClassId, name: &str) -> Outcome<Class> {
        let mut class = Class { name: name.to_owned(), ..Class::default() };
        if let Some(component) = FieldType::of_class(name).component() {
            class.component = Some(match component.element {
                Element::Primitive(it) if component.dimensions == 0 => Component::Primitive(it),
                _ => Component::Class(self.load(&component.class_name())?),
            });
            let interfaces = ["java/lang/Cloneable", "java/io/Serializable"].map(str::to_owned);
            self.inherit(id, &mut class, Some(OBJECT), &interfaces)?;
            (class.is_library, class.is_initialized) = (true, true);
        } else if name.starts_with("java/") || name.starts_with("javax/") {
            // A class of which nothing is known has no members, so no object of it can be made.
            match Outline::in_library(name) {
                Some(it) => {
                    self.inherit(id, &mut class, it.superclass.as_deref(), &it.interfaces)?
                }
                None => self.inherit(id, &mut class, Some(OBJECT), &[])?,
            }
            class.field_count = if name == OBJECT { 0 } else { library::HIDDEN_FIELDS };
            (class.is_library, class.is_initialized) = (true, true);
        } else {
            let missing = || Abrupt::invalid(format!("there is no class `{name}`"));
            let declared = read::lift(self.files.get(name).ok_or_else(missing)?)
                .map_err(|why| Abrupt::invalid(format!("`{name}` is no class file: {why}")))?;
            // Meanwhile the file is taken out, so a class that is its own superclass is not found.
            let file = self.files.remove_entry(name);
            let inherited =
                self.inherit(id, &mut class, declared.superclass.as_deref(), &declared.interfaces);
            self.files.extend(file);
            inherited?;
            self.add_members(id, &mut class, declared);
        }
        Ok(class)
    }

    fn inherit(
        &mut self,
        id: ClassId,
        class: &mut Class,
        superclass: Option<&str>,
        interfaces: &[String],
    ) -> Outcome {
        class.superclass = superclass.map(|name| self.load(name)).transpose()?;
        class.field_count = class.superclass.map_or(0, |it| self[it].field_count);
        class.supertypes = vec![id];
        for name in superclass.into_iter().chain(interfaces.iter().map(String::as_str)) {
            let parent = self.load(name)?;
            for &inherited in &self[parent].supertypes {
                if !class.supertypes.contains(&inherited) {
                    class.supertypes.push(inherited);
                }
            }
        }
        Ok(())
    }

    fn add_members(&mut self, id: ClassId, class: &mut Class, declared: model::Class) {
        class.source_file = declared.source_file;
        for model::Field { flags, name, descriptor, value, .. } in declared.fields {
            let is_static = flags & STATIC != 0;
            let index = if is_static { self.statics.len() } else { class.field_count };
            if is_static {
                self.statics.push(0);
                class.constants.extend(value.map(|value| (index, value)));
            } else {
                class.field_count += 1;
            }
            class.fields.insert((name, descriptor), Field { class: id, is_static, index });
        }
        for method in declared.methods {
            let signature = (method.name.clone(), method.descriptor.clone());
            let method = Method { class: id, declared: Rc::new(method), native: None, code: None };
            class.methods.insert(signature, self.methods.push(method));
        }
    }

    pub fn is_subtype(&self, class: ClassId, of: ClassId) -> bool {
        match (self[class].component, self[of].component) {
            (Some(Component::Class(inner)), Some(Component::Class(wanted))) => {
                self.is_subtype(inner, wanted)
            }
            _ => self[class].supertypes.contains(&of),
        }
    }

    pub fn field(&mut self, member: &Member) -> Outcome<Option<Field>> {
        let (class, signature) = (self.load(&member.class)?, signature_of(member));
        let mut declarers = self[class].supertypes.iter();
        Ok(declarers.find_map(|&it| self[it].fields.get(&signature).copied()))
    }

    /// The method that a class itself declares.
    pub fn declared(&mut self, class: ClassId, signature: &Signature) -> Option<MethodId> {
        if let Some(&method) = self[class].methods.get(signature) {
            return Some(method);
        }
        let (name, descriptor) = signature.clone();
        let native =
            self[class].is_library.then(|| library::find(&self[class].name, signature))??;
        let declared = Rc::new(model::Method::new(NATIVE, name, descriptor, Span::NONE));
        let method =
            self.methods.push(Method { class, declared, native: Some(native), code: None });
        self.classes[class].methods.insert(signature.clone(), method);
        Some(method)
    }

    /// The method with code that a class declares or inherits. A virtual call passes over those that
    /// override nothing.
    pub fn method(
        &mut self,
        class: ClassId,
        signature: &Signature,
        is_virtual: bool,
    ) -> Outcome<MethodId> {
        let passed_over = if is_virtual { ABSTRACT | PRIVATE | STATIC } else { ABSTRACT };
        let searched = if signature.0 == CONSTRUCTOR { 1 } else { usize::MAX };
        let mut found: Option<MethodId> = None;
        for declarer in self[class].supertypes.clone().into_iter().take(searched) {
            let method = self.declared(declarer, signature);
            let Some(method) =
                method.filter(|&it| self.methods[it].declared.flags & passed_over == 0)
            else {
                continue;
            };
            // Of two interfaces that both have the method, the more specific one wins.
            let other = found.map(|it| self.methods[it].class).filter(|&it| it != ClassId::OBJECT);
            if found.is_none() || other.is_some_and(|it| self.is_subtype(declarer, it)) {
                found = Some(method);
            }
        }
        found
            .filter(|&it| !self.is_overridden_in_java(class, it))
            .ok_or_else(|| self.missing(class, signature))
    }

    /// Whether Java's library overrides a method of `Object` for this class, where ours does not.
    fn is_overridden_in_java(&self, class: ClassId, method: MethodId) -> bool {
        let Method { class: declarer, declared, .. } = &self.methods[method];
        let overrides = |it: ClassId| {
            let outline = Outline::in_library(&self[it].name);
            outline.is_some_and(|it| it.member(&declared.name, &declared.descriptor).is_some())
        };
        let lineage = std::iter::successors(Some(class), |&it| self[it].superclass);
        *declarer == ClassId::OBJECT && lineage.take_while(|it| it != declarer).any(overrides)
    }

    /// The error for a member that was not found.
    pub fn missing(&self, class: ClassId, (name, descriptor): &Signature) -> Abrupt {
        let gap = if descriptor.starts_with('(') { "" } else { " " };
        let spelt = |class: ClassId| format!("`{}/{name}{gap}{descriptor}`", self[class].name);
        let mut lineage = std::iter::successors(Some(class), |&it| self[it].superclass);
        match lineage.find(|&it| self[it].is_library) {
            Some(library) if library == class || library != ClassId::OBJECT => {
                Abrupt::unsupported(spelt(library))
            }
            _ => Abrupt::invalid(format!("there is no {}", spelt(class))),
        }
    }

    pub fn add_signature(&mut self, signature: Signature) -> SignatureId {
        self.signatures.push(signature)
    }

    /// The method that a virtual call runs for an object of this class.
    pub fn select(&mut self, class: ClassId, signature: SignatureId) -> Outcome<MethodId> {
        if let Some(&method) = self.selected.get(&(class, signature)) {
            return Ok(method);
        }
        let method = self.method(class, &self.signatures[signature].clone(), true)?;
        self.selected.insert((class, signature), method);
        Ok(method)
    }

    /// As Java code writes it, as in `java.lang.String`.
    pub fn dotted(&self, class: ClassId) -> String {
        self[class].name.replace('/', ".")
    }

    /// The class of an array whose elements have a class of this name.
    pub fn array_of(&mut self, name: &str) -> Outcome<ClassId> {
        self.load(&format!("[{}", FieldType::of_class(name).descriptor()))
    }
}

pub fn signature_of(member: &Member) -> Signature {
    (member.name.clone(), member.descriptor.clone())
}

pub fn signature(name: &str, descriptor: &str) -> Signature {
    (name.to_owned(), descriptor.to_owned())
}
