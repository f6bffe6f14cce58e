//! Where built code meets Java: strings, the Java library, and `main`.

use super::code::{Request, known};
use super::types::{internal_name, is_member_name};
use super::{Code, Type};
use crate::classfile::{OBJECT, STRING, THROWABLE};
use crate::ir::postfix::{Linkage, Member, Module, Op, PostfixFunction, ValueType};
use crate::ir::{Access, Constant, FunctionId, JavaMember};
use crate::jvm::generate::{self, int, invoke, load};

/// So many fit in a Java method, whatever their types.
pub const MOST_PARAMETERS: usize = 127;

/// The JVM looks for a Java member when the instruction first runs, and throws a `LinkageError` if
/// there is none of that name and those types.
///
/// ```
/// use tac2jvm::builder::{Class, Type};
///
/// // System.out.println(Math.sqrt(2.0));
/// let mut class = Class::new("Main");
/// let main = class.function("main", &[], None);
/// class
///     .code(main)
///     .load_static("java.lang.System", "out", Type::class("java.io.PrintStream"))
///     .push_double(2.0)
///     .call_static("java.lang.Math", "sqrt", &[Type::DOUBLE], Some(Type::DOUBLE))
///     .call_virtual("java.io.PrintStream", "println", &[Type::DOUBLE], None);
/// assert!(class.finish().is_ok());
/// ```
impl Code<'_> {
    /// `→ string`, of any length.
    pub fn push_string(&mut self, text: &str) -> &mut Self {
        let ops = string(text, &mut self.class.module);
        self.add("push_string", known(ops))
    }

    /// `arguments → result`, if there is one, of a static Java method.
    pub fn call_static(
        &mut self,
        class: &str,
        method: &str,
        parameters: &[Type],
        result: Option<Type>,
    ) -> &mut Self {
        let member = (Access::StaticMethod, class, method);
        self.attempt("call_static", |code| code.method(member, parameters, result))
    }

    /// `object arguments → result`, if there is one, of a method of a Java object.
    pub fn call_virtual(
        &mut self,
        class: &str,
        method: &str,
        parameters: &[Type],
        result: Option<Type>,
    ) -> &mut Self {
        let member = (Access::VirtualMethod, class, method);
        self.attempt("call_virtual", |code| code.method(member, parameters, result))
    }

    /// The same for a method of a Java interface.
    pub fn call_interface(
        &mut self,
        interface: &str,
        method: &str,
        parameters: &[Type],
        result: Option<Type>,
    ) -> &mut Self {
        let member = (Access::InterfaceMethod, interface, method);
        self.attempt("call_interface", |code| code.method(member, parameters, result))
    }

    /// `→ value` of a static Java field.
    pub fn load_static(&mut self, class: &str, field: &str, ty: Type) -> &mut Self {
        self.attempt("load_static", |code| {
            field_access(
                &mut code.class.module,
                (Access::StaticField, &internal_name(class)?, field),
                ty,
            )
        })
    }

    /// `value →` into a static Java field.
    pub fn store_static(&mut self, class: &str, field: &str, ty: Type) -> &mut Self {
        self.attempt("store_static", |code| {
            field_access(
                &mut code.class.module,
                (Access::StoreStaticField, &internal_name(class)?, field),
                ty,
            )
        })
    }

    fn method(
        &mut self,
        (access, class, name): (Access, &str, &str),
        parameters: &[Type],
        result: Option<Type>,
    ) -> Result<Request, String> {
        let module = &mut self.class.module;
        let (name, class) = (checked_member(name)?, internal_name(class)?);
        if class == OBJECT && matches!(name, "clone" | "finalize") {
            return Err(format!("`Object.{name}` is protected"));
        }
        let receiver = access.has_receiver().then(|| module.java_type(&class));
        let takes = [receiver.as_slice(), &resolve_all(parameters, module)?].concat();
        let result = result.map(|ty| ty.resolve(module)).transpose()?;
        Ok(known([invoke(module, (access, &class, name), &takes, result)]))
    }
}

pub fn resolve_all(parameters: &[Type], module: &mut Module) -> Result<Vec<ValueType>, String> {
    if parameters.len() > MOST_PARAMETERS {
        return Err(format!("a Java method is given at most {MOST_PARAMETERS} arguments"));
    }
    parameters.iter().map(|ty| ty.resolve(module)).collect()
}

pub fn field_access(
    module: &mut Module,
    (access, class, name): (Access, &str, &str),
    ty: Type,
) -> Result<Request, String> {
    let (ty, is_store) =
        (ty.resolve(module)?, matches!(access, Access::StoreField | Access::StoreStaticField));
    let parameters = access
        .has_receiver()
        .then(|| module.java_type(class))
        .into_iter()
        .chain(is_store.then_some(ty))
        .collect();
    let java = JavaMember {
        access,
        class: class.to_owned(),
        name: checked_member(name)?.to_owned(),
        descriptor: generate::descriptor(module, ty),
    };
    Ok(known([Op::Invoke(module.members.push(Member {
        java,
        parameters,
        result: (!is_store).then_some(ty),
    }))]))
}

pub fn checked_member(name: &str) -> Result<&str, String> {
    if is_member_name(name) { Ok(name) } else { Err(format!("`{name}` is not a Java identifier")) }
}

/// A text of the module has one byte for each character. One that needs more is written as in a
/// URL, and decoded when it runs.
fn string(text: &str, module: &mut Module) -> Vec<Op> {
    let string = module.java_type(STRING);
    let mut push = |bytes| [Op::Push(Constant::Text(module.texts.push(bytes))), Op::Cast(string)];
    if let Ok(bytes) = text.chars().map(u8::try_from).collect() {
        return push(bytes).to_vec();
    }
    let encoded = text.bytes().flat_map(|byte| format!("%{byte:02x}").into_bytes()).collect();
    let mut ops = [push(encoded), push(b"UTF-8".to_vec())].concat();
    let decode = (Access::StaticMethod, "java/net/URLDecoder", "decode");
    ops.push(invoke(module, decode, &[string, string], Some(string)));
    ops
}

/// If there is a `main`, makes it what `java` runs. An exception ends it as it ends Java's.
pub fn add_entry(module: &mut Module) {
    let strings = module.java_type(STRING).array();
    let is_main = |function: &PostfixFunction| {
        let takes_arguments =
            function.parameters <= 1 && function.parameter_types().all(|ty| ty == strings);
        function.name == "main"
            && function.home.is_none()
            && function.result.is_none()
            && takes_arguments
    };
    let Some((main, function)) = module.functions.iter().find(|(_, it)| is_main(it)) else {
        return;
    };
    let argument = if function.parameters == 1 { Op::Cast(strings) } else { Op::Pop };
    let entry = add_routine(module, "entry", &[argument, Op::Call(main)]);
    module.entry = Some(entry);

    let throwable = module.java_type(THROWABLE);
    let print =
        invoke(module, (Access::VirtualMethod, THROWABLE, "printStackTrace"), &[throwable], None);
    let exit =
        invoke(module, (Access::StaticMethod, "java/lang/System", "exit"), &[ValueType::INT], None);
    let on_fault = add_routine(module, "on_fault", &[Op::Cast(throwable), print, int(1), exit]);
    module.functions[entry].on_throw = Some(on_fault);
}

/// Adds a function that takes an object, and runs `ops` with it on the stack.
fn add_routine(module: &mut Module, name: &str, ops: &[Op]) -> FunctionId {
    let mut routine = PostfixFunction::new(name, Linkage::Support, None);
    let object = routine.parameter(module.java_type(OBJECT));
    routine.emit([&[load(object)], ops, &[Op::Return]].concat());
    module.functions.push(routine)
}
