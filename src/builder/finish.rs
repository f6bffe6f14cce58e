//! What is done for the declared classes when a build is finished.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::Request;
use super::{Class, Error, Type};
use crate::base::diagnostic::Severity;
use crate::classfile::hierarchy::Hierarchy;
use crate::classfile::model::CONSTRUCTOR;
use crate::classfile::{read, verify};
use crate::ir::LocalId;
use crate::ir::postfix::{JvmClass, Module};
use crate::jvm::{ClassFile, generate};

impl Class {
    /// Adds what Java would: a constructor for each class that has none, and a call of its
    /// superclass's to each constructor that has none.
    pub(super) fn complete_constructors(&mut self) {
        let constructors = |module: &Module| {
            let named =
                module.functions.iter().filter(|(_, function)| function.name == CONSTRUCTOR);
            Vec::from_iter(named.filter_map(|(id, function)| Some((id, function.home?.class))))
        };
        let mut lacks_one =
            Vec::from_iter(self.module.declared.iter().map(|class| !class.is_interface()));
        constructors(&self.module).into_iter().for_each(|(_, class)| lacks_one[class] = false);
        for place in (0..lacks_one.len()).filter(|&place| lacks_one[place]) {
            self.constructor(Type::named(&self.module.declared[place].name.replace('/', ".")), &[]);
        }
        for (id, _) in constructors(&self.module) {
            if self.bodies[id].super_constructor.is_none() {
                let call = self.call_of_super(id, CONSTRUCTOR, &[], None).expect("it has a home");
                self.bodies[id].entries[0].instruction =
                    Request::Start(vec![generate::load(LocalId::new(0)), call]);
            }
        }
    }

    /// Tells the module what each of its classes extends and implements.
    pub(super) fn find_supertypes(&mut self) {
        let hierarchy = Hierarchy::new(&self.module.declared, &|_| None);
        let named = self.module.classes.iter().filter_map(|(id, class)| match class {
            JvmClass::Java(name) => Some((name, id)),
            JvmClass::Record { .. } => None,
        });
        let ids: FxHashMap<_, _> = named.collect();
        for (name, &id) in &ids {
            self.module.supertypes[id] =
                hierarchy.supertypes(name).iter().filter_map(|it| ids.get(it)).copied().collect();
        }
    }
}

/// Checks what the types on the stack cannot show, such as a final superclass, a misspelt member of a
/// declared class, or a use of `this` before the superclass's constructor has run.
pub fn verify_classes(
    files: &[ClassFile],
    declared: &FxHashMap<String, usize>,
) -> Result<(), Error> {
    let written: FxHashSet<_> = files.iter().map(|file| &file.name).collect();
    if let Some(name) = declared.keys().filter(|name| !written.contains(name)).min() {
        return Err(Error::in_class(format!(
            "`{name}` needs more than 65,535 constants or members"
        )));
    }
    let classes = files
        .iter()
        .map(|file| read::lift(&file.bytes))
        .collect::<Result<Vec<_>, _>>()
        .map_err(Error::in_class)?;
    let hierarchy = Hierarchy::new(&classes, &|_| None);
    for (method, problem) in classes.iter().flat_map(|class| verify::check(class, &hierarchy)) {
        let instruction =
            method.and_then(|it| it.code.instructions.iter().find(|it| it.span == problem.span));
        // The Java library that runs the program may have members which we do not know.
        let names_declared = instruction
            .and_then(|it| it.operand.class())
            .is_some_and(|class| declared.contains_key(class));
        if problem.severity == Severity::Error || names_declared {
            let (function, line) =
                (method.map(|it| it.name.clone()), instruction.and_then(|it| it.line));
            return Err(Error::in_function(
                function,
                line,
                problem.message,
                problem.label.into_iter().chain(problem.hint).collect(),
            ));
        }
    }
    Ok(())
}
