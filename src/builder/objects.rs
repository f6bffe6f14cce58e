//! The instructions for objects and exceptions.

use super::classes::Field;
use super::code::{Code, Request, known};
use super::java::{checked_member, field_access, resolve_all};
use super::types::internal_name;
use super::{Class, Label, Type, Variable, VariableKey};
use crate::classfile::THROWABLE;
use crate::classfile::model::CONSTRUCTOR;
use crate::ir::postfix::{Base, JvmClass, Linkage, Member, Module, Op, PostfixFunction, ValueType};
use crate::ir::{Access, FunctionId, JavaMember};
use crate::jvm::generate::{self, invoke, load};

/// A handler is code that only an exception leads to, so what stands before it must jump or leave.
///
/// ```
/// use tac2jvm::builder::{Class, Operator, Type};
///
/// // try { return 100 / n; } catch (ArithmeticException e) { return 0; }
/// let mut class = Class::new("Main");
/// let share = class.function("share", &[("n", Type::INT)], Some(Type::INT));
/// let mut code = class.code(share);
/// let (n, start) = (code.parameter(0), code.here());
/// code.push_int(100).load(n).binary(Operator::Divide).leave();
/// code.catch(start, code.here(), Type::class("java.lang.ArithmeticException"));
/// code.pop().push_int(0).leave();
/// assert!(class.finish().is_ok());
/// ```
impl Code<'_> {
    /// The object of a method or a constructor.
    pub fn this(&self) -> Variable {
        Variable { owner: self.body().owner, place: VariableKey::This }
    }

    /// `object → value`, or `→ value` of a static field.
    pub fn load_field(&mut self, field: Field) -> &mut Self {
        let access = if field.is_static { Access::StaticField } else { Access::Field };
        self.attempt("load_field", |code| code.field(access, field))
    }

    /// `object value →`, or `value →` for a static field.
    pub fn store_field(&mut self, field: Field) -> &mut Self {
        let access = if field.is_static { Access::StoreStaticField } else { Access::StoreField };
        self.attempt("store_field", |code| code.field(access, field))
    }

    /// `arguments → object`, made by the constructor of a class that has these parameters.
    pub fn construct(&mut self, class: &str, parameters: &[Type]) -> &mut Self {
        self.attempt("construct", |code| {
            let parameters = resolve_all(parameters, &mut code.class.module)?;
            Ok(known([construction(code.class, &internal_name(class)?, &parameters)]))
        })
    }

    /// `this arguments → result`, if there is one, of the method as the superclass has it.
    pub fn call_super(
        &mut self,
        method: &str,
        parameters: &[Type],
        result: Option<Type>,
    ) -> &mut Self {
        self.attempt("call_super", |code| {
            Ok(known([code.class.call_of_super(
                code.function,
                checked_member(method)?,
                parameters,
                result,
            )?]))
        })
    }

    /// `this arguments →`. In a constructor, it comes before any jump and any other use of `this`.
    pub fn call_super_constructor(&mut self, parameters: &[Type]) -> &mut Self {
        self.attempt("call_super_constructor", |code| {
            let at = code.body().entries.len();
            if code.class.module.functions[code.function].name != CONSTRUCTOR
                || code.body_mut().super_constructor.replace(at).is_some()
            {
                return Err("only a constructor does this, and only once".to_owned());
            }
            Ok(known([code.class.call_of_super(code.function, CONSTRUCTOR, parameters, None)?]))
        })
    }

    /// `reference → int`: 1 if it is of this class or array type, and 0 if it is not or is null.
    pub fn instance_of(&mut self, ty: Type) -> &mut Self {
        self.attempt("instance_of", |code| {
            let (tested, module) = (ty.resolve(&mut code.class.module)?, &mut code.class.module);
            let class = if tested.dimensions > 0 {
                generate::descriptor(module, tested)
            } else {
                ty.class_name()?
            };
            let object = Type::OBJECT.resolve(module)?;
            Ok(known([on_class(module, Access::InstanceOf, class, vec![object], ValueType::INT)]))
        })
    }

    /// `exception →`, and throws it.
    pub fn throw(&mut self) -> &mut Self {
        self.class.module.java_type(THROWABLE);
        self.add("throw", Request::Throw)
    }

    /// `→ exception`. Starts the handler for the exceptions of a class that the instructions from
    /// `start` up to `end` throw. Of two that suit, the earlier `catch` wins. The stack is otherwise
    /// empty, and the variables have the values that they had.
    pub fn catch(&mut self, start: Label, end: Label, class: Type) -> &mut Self {
        self.attempt("catch", |code| {
            if [start, end].iter().any(|label| label.owner != code.body().owner) {
                return Err("the label belongs to another function".to_owned());
            } else if start.position > end.position {
                return Err("the end comes before the start".to_owned());
            } else if code.body().super_constructor >= Some(start.position.index()) {
                return Err("it covers the call of the superclass's constructor".to_owned());
            }
            code.class.module.functions[code.function].stays_as_written = true;
            Ok(Request::Catch {
                covers: start.position..end.position,
                class: code.class.module.java_type(&class.class_name()?),
            })
        })
    }

    fn field(
        &mut self,
        access: Access,
        Field { class, name, ty, .. }: Field,
    ) -> Result<Request, String> {
        field_access(&mut self.class.module, (access, &class.class_name()?, name), ty)
    }
}

impl Class {
    pub(super) fn call_of_super(
        &mut self,
        caller: FunctionId,
        name: &str,
        parameters: &[Type],
        result: Option<Type>,
    ) -> Result<Op, String> {
        let module = &mut self.module;
        let home = module.functions[caller]
            .home
            .filter(|home| home.has_receiver)
            .ok_or("only a method or a constructor has a superclass")?;
        module.functions[caller].stays_as_written = true;
        let (class, superclass) = (
            module.declared[home.class].name.clone(),
            module.declared[home.class].superclass.clone(),
        );
        let takes = [vec![module.java_type(&class)], resolve_all(parameters, module)?].concat();
        let result = result.map(|ty| ty.resolve(module)).transpose()?;
        Ok(invoke(
            module,
            (Access::DirectMethod, &superclass.unwrap_or_default(), name),
            &takes,
            result,
        ))
    }
}

/// `arguments → object`. The JVM wants the new object beneath the arguments, and can move it past only
/// two slots. More are passed to a function, which has them in its locals.
pub fn construction(main: &mut Class, class: &str, parameters: &[ValueType]) -> Op {
    let (object, module) = (main.module.java_type(class), &mut main.module);
    if parameters.iter().map(|ty| ty.kind().slots()).sum::<usize>() <= 2 {
        return invoke(module, (Access::Constructor, class, CONSTRUCTOR), parameters, Some(object));
    }
    let takes = [&[object], parameters].concat();
    *main.factories.entry(takes.clone()).or_insert_with(|| {
        let mut factory = PostfixFunction::new("new", Linkage::Support, Some(object));
        let loads = Vec::from_iter(parameters.iter().map(|&ty| load(factory.parameter(ty))));
        factory.emit([
            on_class(module, Access::Allocation, class.to_owned(), Vec::new(), object),
            Op::Dup { count: 1, under: 0 },
        ]);
        factory.emit(loads.into_iter().chain([
            invoke(module, (Access::DirectMethod, class, CONSTRUCTOR), &takes, None),
            Op::Return,
        ]));
        Op::Call(module.functions.push(factory))
    })
}

/// An instruction that names a class, and none of its members.
fn on_class(
    module: &mut Module,
    access: Access,
    class: String,
    parameters: Vec<ValueType>,
    result: ValueType,
) -> Op {
    let java = JavaMember { access, class, name: String::new(), descriptor: String::new() };
    Op::Invoke(module.members.push(Member { java, parameters, result: Some(result) }))
}

pub fn is_throwable(ty: ValueType, module: &Module) -> bool {
    let ValueType { base: Base::Class(class), dimensions: 0 } = ty else { return false };
    module.supertypes[class]
        .iter()
        .any(|&it| matches!(&module.classes[it], JvmClass::Java(name) if name == THROWABLE))
}
