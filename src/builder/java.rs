//! Where built code meets Java: strings, the Java library, and `main`.

use super::code::{Request, known};
use super::types::{internal_name, is_member_name};
use super::{Code, Type};
use crate::classfile::{OBJECT, STRING};
use crate::ir::postfix::{Linkage, Member, Module, Op, PostfixFunction, ValueType};
use crate::ir::{Access, Constant, FunctionId, JavaMember};
use crate::jvm::generate::{self, int, invoke, load};

/// So many fit in a Java method, whatever their types.
const MOST_PARAMETERS: usize = 127;

/// The JVM looks for a Java member when the instruction first runs, and throws a `LinkageError` if
/// there is none of that name and those types. The methods of interfaces cannot be called.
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

    /// `→ value` of a static Java field.
    pub fn load_static(&mut self, class: &str, field: &str, ty: Type) -> &mut Self {
        self.attempt("load_static", |code| {
            let module = &mut code.class.module;
            let (class, ty) = (checked_class(class, field)?, ty.resolve(module)?);
            let descriptor = generate::descriptor(module, ty);
            let java = JavaMember {
                access: Access::StaticField,
                class,
                name: field.to_owned(),
                descriptor,
            };
            let member =
                module.members.push(Member { java, parameters: Vec::new(), result: Some(ty) });
            Ok(known([Op::Invoke(member)]))
        })
    }

    fn method(
        &mut self,
        (access, class, name): (Access, &str, &str),
        parameters: &[Type],
        result: Option<Type>,
    ) -> Result<Request, String> {
        let module = &mut self.class.module;
        let class = checked_class(class, name)?;
        if parameters.len() > MOST_PARAMETERS {
            return Err(format!("a Java method is given at most {MOST_PARAMETERS} arguments"));
        } else if class == OBJECT && matches!(name, "clone" | "finalize") {
            return Err(format!("`Object.{name}` is protected"));
        }
        let mut takes =
            Vec::from_iter((access == Access::VirtualMethod).then(|| module.java_type(&class)));
        for parameter in parameters {
            takes.push(parameter.resolve(module)?);
        }
        let result = result.map(|ty| ty.resolve(module)).transpose()?;
        let call = invoke(module, (access, &class, name), &takes, result);
        Ok(known([call]))
    }
}

/// The JVM's name for a class, if it and the name of its member are legal.
fn checked_class(class: &str, member: &str) -> Result<String, String> {
    if !is_member_name(member) {
        return Err(format!("`{member}` is not a Java identifier"));
    }
    internal_name(class)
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
    const THROWABLE: &str = "java/lang/Throwable";
    let strings = module.java_type(STRING).array();
    let is_main = |function: &PostfixFunction| {
        let takes_arguments =
            function.parameters <= 1 && function.parameter_types().all(|ty| ty == strings);
        function.name == "main" && function.result.is_none() && takes_arguments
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
