//! Classes, objects and exceptions in the builder. javac compiles the callers, and HotSpot verifies.

use tac2jvm::builder::{Class, Code, Comparison, Error, Operator, Type};

use crate::run_java;

const INT: Option<Type> = Some(Type::INT);
const FAILURE: Type = Type::class("java.lang.IllegalStateException");

/// Builds with and without the optimiser, and gives what Java statements print with both.
fn printed(build: impl Fn(&mut Class), statements: &str) -> String {
    let [plain, optimised] = [false, true].map(|optimises| {
        let mut main = Class::new("Main");
        build(if optimises { main.optimise() } else { &mut main });
        run_java(&main.finish().unwrap(), statements)
    });
    assert_eq!(plain, optimised);
    plain
}

fn error_of(build: impl FnOnce(&mut Class)) -> Error {
    let mut main = Class::new("Main");
    build(&mut main);
    main.finish().unwrap_err()
}

fn animals(main: &mut Class) {
    let named = main.declare_interface("zoo.Named", &[]);
    let name = main.abstract_method(named, "name", &[], Some(Type::STRING));
    let shout = main.method(named, "shout", &[], Some(Type::STRING));
    let mut code = main.code(shout);
    let this = code.this();
    code.load(this)
        .call(name)
        .call_virtual("java.lang.String", "toUpperCase", &[], Some(Type::STRING))
        .leave();

    let animal = main.declare_class("zoo.Animal", Type::OBJECT, &[named]);
    let (weight, born) =
        (main.field(animal, "weight", Type::LONG), main.static_field(animal, "born", Type::INT));
    let new_animal = main.constructor(animal, &[("weight", Type::LONG)]);
    let mut code = main.code(new_animal);
    let (this, given) = (code.this(), code.parameter(0));
    let is_heavy = code.load(given).push_long(0).jump_if(Comparison::Greater);
    code.push_long(1).store(given);
    code.backpatch(is_heavy, code.here());
    code.load(this).load(given).store_field(weight);
    code.load_field(born).push_int(1).binary(Operator::Add).store_field(born);
    let own_name = main.method(animal, "name", &[], Some(Type::STRING));
    main.code(own_name).push_string("animal").leave();

    // The names are made at run time.
    let dog = main.declare_class(
        &["zoo", "Dog"].join("."),
        Type::named(&["zoo", "Animal"].join(".")),
        &[],
    );
    let new_dog =
        main.constructor(dog, &[("a", Type::LONG), ("b", Type::DOUBLE), ("c", Type::INT)]);
    let mut code = main.code(new_dog);
    let (this, a, b, c) = (code.this(), code.parameter(0), code.parameter(1), code.parameter(2));
    code.load(this).load(a).load(b).cast(Type::LONG).binary(Operator::Subtract);
    code.load(c).cast(Type::LONG).binary(Operator::Multiply).call_super_constructor(&[Type::LONG]);
    let dog_name = main.method(dog, "name", &[], Some(Type::STRING));
    let mut code = main.code(dog_name);
    let this = code.this();
    code.load(this).call_super("name", &[], Some(Type::STRING)).push_string(" that barks");
    code.call_virtual("java.lang.String", "concat", &[Type::STRING], Some(Type::STRING)).leave();

    let make = main.static_method(animal, "make", &[("kind", Type::INT)], Some(animal));
    let mut code = main.code(make);
    let kind = code.parameter(0);
    let is_dog = code.load(kind).push_int(0).jump_unless(Comparison::Equal);
    code.push_long(-5).call(new_animal).leave();
    code.backpatch(is_dog, code.here());
    code.push_long(9).push_double(2.0).push_int(3).call(new_dog).leave();

    let describe = main.function("describe", &[("it", Type::OBJECT)], Some(Type::STRING));
    let mut code = main.code(describe);
    let it = code.parameter(0);
    let other = code.load(it).instance_of(named).push_int(0).jump_if(Comparison::Equal);
    code.load(it).cast(named).call(shout).leave();
    code.backpatch(other, code.here());
    code.load(it).instance_of(Type::INT.array());
    code.call_static("java.lang.String", "valueOf", &[Type::INT], Some(Type::STRING)).leave();
}

#[test]
fn classes_inherit_override_and_implement() {
    let caller = r#"zoo.Animal one = zoo.Animal.make(0), dog = zoo.Animal.make(1);
        System.out.print(one.weight + " " + dog.weight + " " + zoo.Animal.born + " " + Main.describe(one)
            + "," + Main.describe(dog) + "," + Main.describe(new int[0]) + Main.describe(null));"#;
    assert_eq!(printed(animals, caller), "1 21 2 ANIMAL,ANIMAL THAT BARKS,10");
}

#[test]
fn java_s_own_interfaces_constructors_and_static_fields_are_reached() {
    let build = |main: &mut Class| {
        let global = main.global("last", Type::INT);
        let size = main.function("size", &[], INT);
        let mut code = main.code(size);
        code.construct("java.util.ArrayList", &[]).dup().push_string("x");
        code.call_interface("java.util.List", "add", &[Type::OBJECT], Some(Type::BOOLEAN)).pop();
        code.call_interface("java.util.Collection", "size", &[], INT).store_static(
            "Main",
            "last",
            Type::INT,
        );
        code.load(global).leave();
    };
    assert_eq!(printed(build, "System.out.print(Main.size());"), "1");
}

/// try { try { progress = 1; if (n == 1) throw new Own(); progress = 6 / n; } catch (Own e) { progress += 10; } }
/// catch (RuntimeException e) { progress += 100; }
fn handlers(main: &mut Class) {
    let own = main.declare_class("Own", FAILURE, &[]);
    let function = main.function("f", &[("n", Type::INT)], Some(Type::LONG));
    let mut code = main.code(function);
    let (n, progress, start) = (code.parameter(0), code.local("progress", Type::LONG), code.here());
    let add = |code: &mut Code, amount| {
        _ = code.pop().load(progress).push_long(amount).binary(Operator::Add).store(progress)
    };
    let goes_on =
        code.push_long(1).store(progress).load(n).push_int(1).jump_unless(Comparison::Equal);
    code.construct("Own", &[]).throw();
    code.backpatch(goes_on, code.here());
    code.push_int(6).load(n).binary(Operator::Divide).cast(Type::LONG).store(progress);
    let (end, first) = (code.here(), code.jump());
    add(code.catch(start, end, own), 10);
    let (end, second) = (code.here(), code.jump());
    add(code.catch(start, end, Type::class("java.lang.RuntimeException")), 100);
    let done = code.merge(first, second);
    code.backpatch(done, code.here());
    code.load(progress).leave();
}

#[test]
fn the_first_handler_that_suits_gets_the_exception() {
    assert_eq!(
        printed(handlers, r#"System.out.print(Main.f(2) + " " + Main.f(1) + " " + Main.f(0));"#),
        "3 11 101"
    );
}

#[test]
fn a_method_of_300_kilobytes_is_split_and_can_throw() {
    let build = |main: &mut Class| {
        let counter = main.declare_class("deep.Counter", Type::OBJECT, &[]);
        let (count, run) =
            (main.field(counter, "count", Type::INT), main.method(counter, "run", &[], None));
        let mut code = main.code(run);
        let this = code.this();
        for _ in 0..30_000 {
            code.load(this)
                .dup()
                .load_field(count)
                .push_int(3)
                .binary(Operator::Add)
                .store_field(count);
        }
        code.push_string(&"é€".repeat(30_000))
            .construct("java.lang.IllegalStateException", &[Type::STRING])
            .throw();
    };
    let caller = r#"deep.Counter it = new deep.Counter();
        try { it.run(); } catch (IllegalStateException e) { System.out.print(it.count + " " + e.getMessage().length()); }"#;
    assert_eq!(printed(build, caller), "90000 60000");
}

#[test]
fn mistakes_in_declarations() {
    let message = |build: fn(&mut Class)| error_of(build).to_string();
    assert_eq!(
        message(|it| _ = it.declare_class("A", Type::STRING, &[])),
        "`java/lang/String` is final, so `A` cannot extend it"
    );
    assert_eq!(
        message(|it| _ = it.declare_class("Main", Type::OBJECT, &[])),
        "the name `Main` is taken by another class"
    );
    assert_eq!(
        message(|it| _ = it.field(Type::named("A"), "x", Type::INT)),
        "`A` is given a member, but has not been declared"
    );
    assert_eq!(
        message(|it| _ = it.declare_class("A", Type::INT, &[])),
        "a class is wanted, not a number or an array"
    );
    let lacks_constructor = |main: &mut Class| {
        let parent = main.declare_class("A", Type::OBJECT, &[]);
        main.constructor(parent, &[("n", Type::INT)]);
        main.declare_class("B", parent, &[]);
    };
    assert_eq!(
        format!("{:#}", error_of(lacks_constructor)),
        "function `<init>`: `A` has no method `<init>()V`\n  its `<init>` has the descriptor `(I)V`"
    );
}

#[test]
fn mistakes_in_methods() {
    let in_constructor = |write: fn(&mut Code)| {
        let error = error_of(|main| {
            let class = main.declare_class("A", Type::OBJECT, &[]);
            main.abstract_method(class, "length", &[], None);
            let constructor = main.constructor(class, &[]);
            write(&mut main.code(constructor));
        });
        format!("{error:#}").replacen("function `<init>`", "", 1)
    };
    let uses_this_too_soon = |code: &mut Code| {
        let this = code.this();
        code.load(this)
            .call_virtual("A", "length", &[], None)
            .load(this)
            .call_super_constructor(&[]);
    };
    assert!(
        in_constructor(uses_this_too_soon)
            .starts_with(": `invokevirtual` uses `this` before the constructor")
    );
    assert_eq!(
        in_constructor(
            |code| _ = code.push_null(Type::named("A")).call_virtual("A", "lenght", &[], None)
        ),
        ": `A` has no method `lenght()V`\n  did you mean `length`?"
    );
    assert_eq!(
        in_constructor(|code| _ = code.construct("A", &[]).pop()),
        ": `A` is abstract, so `new` will fail"
    );
    assert_eq!(
        in_constructor(|code| _ = code.push_int(4).line(7).push_string("no").throw()),
        ", instruction 2 (`throw`): needs a java.lang.Throwable but finds java.lang.String\n  \
         int is pushed by instruction 0 (`push_int`)\n  java.lang.String is pushed by instruction 1 (`push_string`), on line 7"
    );
    let runs_into_handler = |code: &mut Code| {
        let start = code.here();
        let end = code.push_int(1).pop().here();
        code.catch(start, end, FAILURE).pop();
    };
    assert!(
        in_constructor(runs_into_handler)
            .starts_with(", instruction 1 (`pop`): control goes on into a `catch`")
    );
    let jumps_first = |code: &mut Code| {
        let (this, jump) = (code.this(), code.jump());
        code.backpatch(jump, code.here());
        code.load(this).call_super_constructor(&[]);
    };
    assert!(
        in_constructor(jumps_first)
            .starts_with(", instruction 0 (`jump`): no jump may come before")
    );
    let is_too_long = |code: &mut Code| (0..20_000).for_each(|_| _ = code.push_int(1).pop());
    assert!(in_constructor(is_too_long).ends_with("is not split, and has at most 32000 bytes"));
}

#[test]
fn both_paths_of_a_disagreement_are_named() {
    let error = error_of(|main| {
        let function = main.function("f", &[], None);
        let mut code = main.code(function);
        let skip = code.push_int(0).dup().line(3).jump_if(Comparison::Less);
        code.line(4).push_long(1).line(5);
        code.backpatch(skip, code.here());
    });
    assert_eq!(error.line, Some(5));
    assert_eq!(
        error.notes,
        [
            "one path comes from instruction 2 (`jump_if`), on line 3",
            "the other comes from instruction 3 (`push_long`), on line 4"
        ]
    );
}
