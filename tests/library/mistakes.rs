//! Each misuse of the builder is an error that says where it is.

use tac2jvm::builder::{Class, Code, Comparison, Operator, Type};

/// The error for a function `int f(int a)` with this code.
fn error_of(write: impl FnOnce(&mut Code)) -> String {
    let mut class = Class::new("Main");
    let function = class.function("f", &[("a", Type::INT)], Some(Type::INT));
    write(&mut class.code(function));
    class.finish().unwrap_err().to_string().replacen("function `f`, ", "", 1)
}

#[test]
fn wrong_operands() {
    assert_eq!(
        error_of(|code| _ = code.push_int(1).binary(Operator::Add)),
        "instruction 1 (`binary`): needs two numbers but finds int"
    );
    assert_eq!(
        error_of(|code| _ = code.push_double(1.0).dup().binary(Operator::Xor)),
        "instruction 2 (`binary`): needs two integers but finds double, double"
    );
    assert_eq!(
        error_of(
            |code| _ = code.push_int(3).new_array(Type::LONG).push_int(0).dup().store_element()
        ),
        "instruction 4 (`store_element`): needs long[], int, long but finds long[], int, int"
    );
    assert_eq!(
        error_of(|code| _ = code.push_string("7").leave()),
        "instruction 1 (`leave`): needs int but finds java.lang.String"
    );
}

#[test]
fn unbalanced_stacks() {
    assert_eq!(
        error_of(|code| _ = code.push_long(1).push_int(2).leave()),
        "instruction 2 (`leave`): needs int but finds long, int"
    );
    assert_eq!(error_of(|code| _ = code.push_int(1)), "at its end: a path ends without `leave`");
    let grows_in_a_loop = |code: &mut Code| {
        let start = code.here();
        let again = code.push_int(1).jump();
        code.backpatch(again, start);
    };
    assert_eq!(
        error_of(grows_in_a_loop),
        "instruction 0 (`push_int`): one path arrives with nothing on the stack, and another with int"
    );
}

#[test]
fn wrong_jumps() {
    let merged_and_dropped = |code: &mut Code| {
        let first = code.push_int(1).dup().jump_if(Comparison::Less);
        let second = code.jump();
        drop(code.merge(first, second));
    };
    assert_eq!(
        error_of(merged_and_dropped),
        "instruction 2 (`jump_if`): the jump is never backpatched"
    );
    assert_eq!(
        error_of(|code| _ = code.push_int(1).switch(&[4, 5, 4])),
        "instruction 1 (`switch`): case 4 appears twice"
    );
}

#[test]
fn handles_from_elsewhere() {
    let mut other = Class::new("Other");
    let (global, function) = (other.global("g", Type::INT), other.function("h", &[], None));
    let mut code = other.code(function);
    let (local, label, list) = (code.local("x", Type::INT), code.here(), code.jump());
    let errors = [
        error_of(|code| _ = code.load(global)),
        error_of(|code| _ = code.call(function)),
        error_of(|code| _ = code.store(local)),
        error_of(|code| code.backpatch(Default::default(), label)),
        error_of(|code| code.backpatch(list, code.here())),
    ];
    assert!(errors.iter().all(|error| error.contains("belongs to another")), "{errors:?}");
    assert_eq!(
        error_of(|code| _ = code.load(code.parameter(1))),
        "instruction 0 (`load`): there is no parameter 1"
    );
}

#[test]
fn illegal_names() {
    assert_eq!(
        Class::new("int").finish().unwrap_err().to_string(),
        "`int` is a reserved word of Java"
    );
    assert_eq!(
        error_of(|code| _ = code.call_static("java/lang/Math", "random", &[], None)),
        "instruction 0 (`call_static`): `java/lang/Math` is not a class name such as `java.lang.Math`"
    );
    assert_eq!(
        error_of(|code| _ = code.call_virtual("java.lang.Object", "<init>", &[], None)),
        "instruction 0 (`call_virtual`): `<init>` is not a Java identifier"
    );
}
