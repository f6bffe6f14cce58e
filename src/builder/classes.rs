//! Declares further classes of a build, and their members.

use super::java::{MOST_PARAMETERS, checked_member};
use super::objects::construction;
use super::{Class, Function, Type};
use crate::base::intern;
use crate::base::source::Span;
use crate::classfile::flags::{ABSTRACT, INTERFACE, PUBLIC, STATIC, SUPER};
use crate::classfile::model::{self, CONSTRUCTOR};
use crate::ir::Access;
use crate::ir::postfix::{Home, Linkage, Op};
use crate::jvm;
use crate::jvm::generate::{self, invoke};

/// A field of a declared class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub(super) class: Type,
    pub(super) name: &'static str,
    pub(super) ty: Type,
    pub(super) is_static: bool,
}

/// The main class has only functions and globals. The classes that it declares may have objects.
/// They and their members are public, and keep the names that they are given, so a method overrides
/// one of the same name and types.
///
/// ```
/// use tac2jvm::builder::{Class, Operator, Type};
///
/// let mut main = Class::new("Main");
/// let shape = main.declare_interface("Shape", &[]);
/// let area = main.abstract_method(shape, "area", &[], Some(Type::INT));
///
/// let square = main.declare_class("Square", Type::OBJECT, &[shape]);
/// let side = main.field(square, "side", Type::INT);
/// let new_square = main.constructor(square, &[("side", Type::INT)]);
/// let mut code = main.code(new_square);
/// let (this, given) = (code.this(), code.parameter(0));
/// code.load(this).load(given).store_field(side);
///
/// let area_of_square = main.method(square, "area", &[], Some(Type::INT));
/// let mut code = main.code(area_of_square);
/// let this = code.this();
/// code.load(this).load_field(side).dup().binary(Operator::Multiply).leave();
///
/// // return new Square(3).area();
/// let nine = main.function("nine", &[], Some(Type::INT));
/// main.code(nine).push_int(3).call(new_square).call(area).leave();
/// assert_eq!(main.finish()?.len(), 3);
/// # Ok::<(), tac2jvm::builder::Error>(())
/// ```
impl Class {
    /// Declares another class. Its supertypes may be Java's, or may be declared later and named
    /// with [`Type::named`]. Unless it is given a constructor, it gets one that takes nothing.
    pub fn declare_class(&mut self, name: &str, superclass: Type, interfaces: &[Type]) -> Type {
        self.declare(PUBLIC | SUPER, name, superclass, interfaces)
    }

    /// Declares an interface that extends these others.
    pub fn declare_interface(&mut self, name: &str, interfaces: &[Type]) -> Type {
        self.declare(PUBLIC | INTERFACE | ABSTRACT, name, Type::OBJECT, interfaces)
    }

    /// Declares a field of each object of a class. It starts as zero or null.
    pub fn field(&mut self, class: Type, name: &str, ty: Type) -> Field {
        self.add_field(Field { class, name: intern(name), ty, is_static: false })
    }

    /// Declares a field of the class itself.
    pub fn static_field(&mut self, class: Type, name: &str, ty: Type) -> Field {
        self.add_field(Field { class, name: intern(name), ty, is_static: true })
    }

    /// Declares a method of a class, or a default method of an interface.
    pub fn method(
        &mut self,
        class: Type,
        name: &str,
        parameters: &[(&str, Type)],
        result: Option<Type>,
    ) -> Function {
        self.add_method(class, Access::VirtualMethod, name, parameters, result)
    }

    /// Declares a method that has no code. Its class becomes abstract.
    pub fn abstract_method(
        &mut self,
        class: Type,
        name: &str,
        parameters: &[(&str, Type)],
        result: Option<Type>,
    ) -> Function {
        let method = self.method(class, name, parameters, result);
        let (function, body) = (&mut self.module.functions[method.id], &self.bodies[method.id]);
        // Nothing calls it as a function, so it is left out of the classes.
        function.linkage = Linkage::Support;
        if let (Some(home), Some(Op::Invoke(member))) = (function.home, body.call) {
            let (declared, descriptor) = (
                &mut self.module.declared[home.class],
                &self.module.members[member].java.descriptor,
            );
            declared.flags |= ABSTRACT;
            declared.methods.push(model::Method::new(
                PUBLIC | ABSTRACT,
                name.to_owned(),
                descriptor.clone(),
                Span::NONE,
            ));
        }
        method
    }

    /// Declares a method of a class that takes no object.
    pub fn static_method(
        &mut self,
        class: Type,
        name: &str,
        parameters: &[(&str, Type)],
        result: Option<Type>,
    ) -> Function {
        self.add_method(class, Access::StaticMethod, name, parameters, result)
    }

    /// Declares a constructor. It starts by calling that of its superclass which takes nothing, unless
    /// its code has a [`call_super_constructor`](super::Code::call_super_constructor).
    pub fn constructor(&mut self, class: Type, parameters: &[(&str, Type)]) -> Function {
        self.add_method(class, Access::Constructor, CONSTRUCTOR, parameters, None)
    }

    fn declare(&mut self, flags: u16, name: &str, superclass: Type, interfaces: &[Type]) -> Type {
        let ty = Type::named(name);
        self.attempt(|main| {
            jvm::check_class_name(name)?;
            let mut class = model::Class::new(
                flags,
                ty.class_name()?,
                Some(superclass.class_name()?),
                Span::NONE,
            );
            class.interfaces =
                interfaces.iter().map(|it| it.class_name()).collect::<Result<_, _>>()?;
            // The main class may spill into `Main$1` and so on.
            let is_main = class.name.strip_prefix(&main.name).is_some_and(|rest| {
                rest.is_empty()
                    || rest.strip_prefix('$').is_some_and(|it| it.parse::<u32>().is_ok())
            });
            if is_main
                || main.declared.insert(class.name.clone(), main.module.declared.len()).is_some()
            {
                return Err(format!("the name `{name}` is taken by another class"));
            }
            main.module.declared.push(class);
            Ok(())
        });
        ty
    }

    fn place_of(&self, class: Type) -> Result<usize, String> {
        let name = class.class_name()?;
        self.declared
            .get(&name)
            .copied()
            .ok_or_else(|| format!("`{name}` is given a member, but has not been declared"))
    }

    fn add_field(&mut self, field: Field) -> Field {
        self.attempt(|main| {
            let (place, ty) = (main.place_of(field.class)?, field.ty.resolve(&mut main.module)?);
            let (name, descriptor) =
                (checked_member(field.name)?.to_owned(), generate::descriptor(&main.module, ty));
            let flags = PUBLIC | if field.is_static { STATIC } else { 0 };
            main.module.declared[place].fields.push(model::Field {
                flags,
                name,
                descriptor,
                value: None,
                attributes: Vec::new(),
                span: Span::NONE,
            });
            Ok(())
        });
        field
    }

    fn add_method(
        &mut self,
        class: Type,
        access: Access,
        name: &str,
        parameters: &[(&str, Type)],
        result: Option<Type>,
    ) -> Function {
        let has_receiver = access != Access::StaticMethod;
        let this = has_receiver.then_some(("this", class));
        let function = self.function(name, &[this.as_slice(), parameters].concat(), result);
        self.attempt(|main| {
            let place = main.place_of(class)?;
            let (owner, is_interface) =
                (class.class_name()?, main.module.declared[place].is_interface());
            if parameters.len() > MOST_PARAMETERS {
                return Err(format!("a method has at most {MOST_PARAMETERS} parameters"));
            } else if is_interface && access != Access::VirtualMethod {
                return Err(format!(
                    "the interface `{owner}` can have neither a constructor nor a static method"
                ));
            }
            let method = &mut main.module.functions[function.id];
            method.home = Some(Home { class: place, has_receiver });
            method.stays_as_written = access == Access::Constructor;
            let (takes, result) = (Vec::from_iter(method.parameter_types()), method.result);
            let access = if is_interface { Access::InterfaceMethod } else { access };
            main.bodies[function.id].call = Some(match access {
                Access::Constructor => construction(main, &owner, &takes[1..]),
                _ => invoke(
                    &mut main.module,
                    (access, &owner, checked_member(name)?),
                    &takes,
                    result,
                ),
            });
            Ok(())
        });
        function
    }
}
