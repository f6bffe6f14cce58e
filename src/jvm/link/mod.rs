//! Puts assembled methods, globals and records into classes, and gives each class its pool.
//!
//! Everything goes into the main class unless its constant pool would overflow. Then the rest
//! spills into `Main$1`, `Main$2` and so on. They extend the main class, so whichever of them Java
//! code uses first, the initializer runs.

mod declared;
mod launcher;
mod records;
mod resolve;

use cranelift_entity::SecondaryMap;
use resolve::Resolver;

use super::ClassFile;
use super::method::AssembledMethod;
use super::names::JvmNames;
use super::survey::Survey;
use crate::classfile::OBJECT;
use crate::classfile::flags::{FINAL, PRIVATE, PUBLIC, STATIC, SYNCHRONIZED, SYNTHETIC};
use crate::classfile::write::{ClassWriter, MemberName};
use crate::ir::postfix::{ClassId, Home, Linkage, Module};
use crate::ir::{FunctionId, GlobalId};

/// Of the 65,535 entries of a pool, some are kept for the names of the other classes, which are not
/// known while the members are being shared out. No class has more methods than this either.
const CAPACITY: usize = 61_000;

#[derive(Clone, Copy)]
enum ClassMember<'m> {
    Global(GlobalId),
    Method(&'m AssembledMethod),
    /// The methods that start this entry.
    Launcher(FunctionId),
}

/// Which class holds what.
pub struct Linker<'m> {
    module: &'m Module,
    names: &'m JvmNames,
    survey: &'m Survey,
    methods: &'m [&'m AssembledMethod],
    most_stack_bytes: usize,
    /// The main class, then those that it spills into.
    classes: Vec<String>,
    method_homes: SecondaryMap<FunctionId, usize>,
    global_homes: SecondaryMap<GlobalId, usize>,
}

/// A class with some members written into it.
struct Filled<'m> {
    class: ClassWriter<'m>,
    resolver: Resolver<'m>,
    /// How many of the members stay within its capacity: at least one. If that is not all of them,
    /// the class has overflowed and is of no use.
    taken: usize,
}

impl<'m> Linker<'m> {
    pub fn new(
        module: &'m Module,
        names: &'m JvmNames,
        survey: &'m Survey,
        methods: &'m [&'m AssembledMethod],
        most_stack_bytes: usize,
    ) -> Linker<'m> {
        Linker {
            module,
            names,
            survey,
            methods,
            most_stack_bytes,

            classes: vec![names.main_class.clone()],
            method_homes: SecondaryMap::new(),
            global_homes: SecondaryMap::new(),
        }
    }

    pub fn class_of_method(&self, function: FunctionId) -> &str {
        &self.classes[self.method_homes[function]]
    }

    fn class_of_global(&self, global: GlobalId) -> &str {
        &self.classes[self.global_homes[global]]
    }

    fn method_name(&self, function: FunctionId) -> MemberName<'_> {
        let (class, method) = (self.class_of_method(function), &self.names.methods[function]);
        MemberName { class, name: &method.name, descriptor: &method.descriptor }
    }

    /// The main class comes first.
    pub fn link(&mut self) -> Vec<ClassFile> {
        let mut members: Vec<_> = (self.survey.fields.iter().copied().map(ClassMember::Global))
            .chain(
                self.methods
                    .iter()
                    .copied()
                    .filter(|it| self.home(it).is_none())
                    .map(ClassMember::Method),
            )
            .chain(self.module.entry.map(ClassMember::Launcher))
            .collect();
        members.sort_by_key(|&member| self.rank(member));

        let (mut classes, mut named) = (Vec::new(), Vec::new());
        let main = self.fill(0, &members, CAPACITY);
        if main.taken == members.len() {
            classes.push(self.finish(main.class, main.resolver, &mut named));
        } else {
            for (home, share) in self.spill(members).iter().enumerate() {
                let Filled { class, resolver, .. } = self.fill(home, share, usize::MAX);
                classes.push(self.finish(class, resolver, &mut named));
            }
        }
        let is_public = |&it: &FunctionId| self.module.functions[it].linkage == Linkage::Public;
        if self
            .methods
            .iter()
            .map(|it| it.function)
            .filter(is_public)
            .any(|it| self.survey.runs_deep[it])
        {
            classes[0].stack_bytes = self.stack_bytes();
        }
        self.add_declared(&mut classes);
        self.add_records(named, &mut classes);
        classes
    }

    /// The order within a class, which `javap` follows. What the user wrote comes first.
    fn rank(&self, member: ClassMember) -> u8 {
        match member {
            ClassMember::Global(_) => 0,
            ClassMember::Method(method) if self.is_initializer(method) => 4,
            ClassMember::Method(method) => {
                if self.module.functions[method.function].linkage == Linkage::Public {
                    1
                } else {
                    3
                }
            }
            ClassMember::Launcher(_) => 2,
        }
    }

    fn home(&self, method: &AssembledMethod) -> Option<Home> {
        self.module.functions[method.function].home
    }

    fn is_initializer(&self, method: &AssembledMethod) -> bool {
        Some(method.function) == self.module.initializer
    }

    /// The most slots that one call may take at a great depth. A split function takes two frames.
    fn deep_frame_slots(&self) -> usize {
        let largest = |pieces: bool| {
            let is_piece = |it| matches!(self.module.functions[it].linkage, Linkage::PieceOf(_));
            let deep = self.methods.iter().filter(|code| self.survey.runs_deep[code.function]);
            deep.filter(|code| is_piece(code.function) == pieces).map(|code| code.frame_slots).max()
        };
        largest(false).unwrap_or(0) + largest(true).map_or(0, |slots| 2 * slots + 32)
    }

    fn stack_bytes(&self) -> usize {
        launcher::stack_bytes(self.deep_frame_slots()).min(self.most_stack_bytes)
    }

    /// Writes members into a class, until they pass `capacity`.
    fn fill(&self, home: usize, members: &[ClassMember], capacity: usize) -> Filled<'_> {
        let mut resolver = Resolver::new(self);
        let methods = members.iter().filter_map(|member| match member {
            ClassMember::Method(method) => Some(*method),
            _ => None,
        });
        let pool = resolver.pool_for(methods.clone());
        let superclass = if home == 0 { OBJECT } else { &self.classes[0] };
        let mut class = ClassWriter::new(pool, &self.classes[home], superclass);
        class.reserve(methods.map(|method| &method.attribute));
        for (taken, &member) in members.iter().enumerate() {
            match member {
                ClassMember::Global(global) => self.add_field(global, &mut class, &mut resolver),
                ClassMember::Method(method) => self.add_method(method, &mut class, &mut resolver),
                ClassMember::Launcher(entry) => {
                    launcher::add_launcher(&mut class, self.method_name(entry), self.stack_bytes());
                }
            }
            if class.pool.count().max(class.method_count()) > capacity && taken > 0 {
                return Filled { class, resolver, taken };
            }
        }
        Filled { class, resolver, taken: members.len() }
    }

    /// Who may use a member. Several classes use each other's support, and declared ones may be in any
    /// package.
    fn access(&self, is_support: bool) -> u16 {
        match (is_support, self.classes.len()) {
            (false, _) => PUBLIC,
            (true, _) if !self.module.declared.is_empty() => PUBLIC | SYNTHETIC,
            (true, 1) => PRIVATE | SYNTHETIC,
            (true, _) => SYNTHETIC,
        }
    }

    fn add_field(&self, id: GlobalId, class: &mut ClassWriter, resolver: &mut Resolver) {
        let global = &self.module.globals[id];
        // Only its own class may store to a final field.
        let is_final = self.survey.is_final[id] && self.global_homes[id] == 0;
        let flags = self.access(global.is_support) | STATIC | if is_final { FINAL } else { 0 };
        class.field(
            flags,
            &self.names.globals[id],
            &resolver.descriptor(global.declaration.ty),
            &[],
        );
    }

    fn add_method<'a>(
        &'a self,
        method: &AssembledMethod,
        class: &mut ClassWriter,
        resolver: &mut Resolver<'a>,
    ) {
        let function = &self.module.functions[method.function];
        let is_support = function.linkage != Linkage::Public;
        let access = if self.is_initializer(method) { SYNTHETIC } else { self.access(is_support) };
        let kind = if function.has_receiver() { 0 } else { STATIC };
        let flags = access | kind | if function.is_synchronized { SYNCHRONIZED } else { 0 };
        function.parameter_types().chain(function.result).for_each(|ty| resolver.mention(ty));
        let MemberName { name, descriptor, .. } = self.method_name(method.function);
        class.method(
            flags,
            (name, descriptor),
            std::slice::from_ref(&method.attribute),
            |pool, symbol| resolver.index(symbol, function, pool),
        );
    }

    /// Adds the classes that this one names to `named`.
    fn finish(
        &self,
        class: ClassWriter,
        resolver: Resolver,
        named: &mut Vec<ClassId>,
    ) -> ClassFile {
        named.extend(resolver.classes);
        ClassFile {
            name: class.name.to_owned(),
            bytes: class.finish(&self.module.source_file).expect("it is within its capacity"),
            stack_bytes: 0,
        }
    }

    /// Shares the members out among as many classes as they need.
    fn spill(&mut self, mut members: Vec<ClassMember<'m>>) -> Vec<Vec<ClassMember<'m>>> {
        // The launcher and the initializer must be in the main class, so they choose first.
        members.sort_by_key(|&member| match member {
            ClassMember::Launcher(_) => 0,
            ClassMember::Method(method) if self.is_initializer(method) => 0,
            _ => 1,
        });
        let (mut shares, mut rest) = (Vec::new(), &members[..]);
        while !rest.is_empty() {
            if !shares.is_empty() {
                self.classes.push(format!("{}${}", self.names.main_class, shares.len()));
            }
            let (share, others) = rest.split_at(self.fill(shares.len(), rest, CAPACITY).taken);
            shares.push(share.to_vec());
            rest = others;
        }
        for (home, share) in shares.iter_mut().enumerate() {
            share.sort_by_key(|&member| self.rank(member));
            for member in share {
                match *member {
                    ClassMember::Global(global) => self.global_homes[global] = home,
                    ClassMember::Method(code) => self.method_homes[code.function] = home,
                    ClassMember::Launcher(_) => {}
                }
            }
        }
        shares
    }
}
