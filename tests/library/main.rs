//! The public library: compiling source, building classes, and calling both from Java.

#[allow(dead_code, reason = "the example's `main` is not called from here")]
#[path = "../../examples/brainfuck.rs"]
mod brainfuck;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the example's `main` is not called from here")]
#[path = "../../examples/minijava.rs"]
mod minijava;
mod mistakes;
mod model;
mod objects;
mod random;

use std::fs;

use common::{Run, folder_with, java, jdk_tool, root};
use tac2jvm::builder::{Class, Comparison, Operator, Type};
use tac2jvm::{ClassFile, Options, compile};
use tempfile::TempDir;

fn folder_of(classes: &[ClassFile]) -> TempDir {
    let names: Vec<_> = classes.iter().map(|class| format!("{}.class", class.name)).collect();
    let files: Vec<_> = names.iter().zip(classes).map(|(name, it)| (&**name, &it.bytes)).collect();
    folder_with(&files)
}

fn run(classes: &[ClassFile], arguments: &[&str], input: &str) -> Run {
    let folder = folder_of(classes);
    Run::of(java(folder.path()).arg("Main").args(arguments).write_stdin(input))
}

/// Has javac compile these statements against the classes, and gives what they print.
fn run_java(classes: &[ClassFile], statements: &str) -> String {
    let folder = folder_of(classes);
    let caller = folder.path().join("Caller.java");
    let main =
        format!("public static void main(String[] arguments) throws Exception {{ {statements} }}");
    fs::write(&caller, format!("public class Caller {{ {main} }}")).unwrap();
    Run::of(jdk_tool("javac").arg("-cp").arg(folder.path()).arg(&caller)).success();
    Run::of(java(folder.path()).arg("Caller")).success()
}

#[test]
fn the_brainfuck_example_compiles_programs_that_run() {
    let hello = fs::read_to_string(root().join("examples/hello.bf")).unwrap();
    assert_eq!(run(&brainfuck::compile(&hello).unwrap(), &[], "").success(), "Hello!\n");
    let reverse = brainfuck::compile(">,[>,]<[.<]").unwrap();
    assert_eq!(run(&reverse, &[], "drawer").success(), "reward");
    assert_eq!(brainfuck::compile("[[]").unwrap_err().to_string(), "a `[` has no `]`");
}

#[test]
fn the_minijava_example_prints_what_javac_s_classes_print() {
    for (path, name) in [("examples/Shapes.java", "Shapes"), ("tests/library/Lists.java", "Lists")]
    {
        let (path, theirs) = (root().join(path), TempDir::new().unwrap());
        Run::of(jdk_tool("javac").arg("-d").arg(theirs.path()).arg(&path)).success();
        let classes =
            minijava::compile(&format!("{name}.java"), &fs::read_to_string(path).unwrap());
        let ours = folder_of(&classes.unwrap());
        let [ours, theirs] = [ours, theirs].map(|folder| Run::of(java(folder.path()).arg(name)));
        assert_eq!((&ours.stdout, ours.status), (&theirs.stdout, theirs.status));
        assert!(theirs.stdout.lines().count() >= 3);
        // Both name the same line for a fault.
        assert_eq!(ours.stderr.lines().nth(1), theirs.stderr.lines().nth(1));
    }
}

#[test]
fn the_minijava_example_reports_mistakes() {
    let error = |rest: &str| {
        let source = format!(
            "class M {{ public static void main(String[] a) {{ System.out.println(1); }} }}\n{rest}"
        );
        minijava::compile("M.java", &source).unwrap_err().to_string()
    };
    assert_eq!(
        error("class A { public int f() { return 1 < 2; } }"),
        "line 2: the expression before this has the wrong type"
    );
    assert_eq!(
        error("class A { public int f() { return this.g(); } }"),
        "line 2: this object has no method `g`"
    );
    assert_eq!(
        error("class A extends B {} class B extends A {}"),
        "the supertypes of `A` go round in a circle"
    );
    assert_eq!(error("class A { public int f() { return 1; "), "a `{` has no `}`");
}

#[test]
fn a_loop_of_100_kilobytes_runs() {
    // Three times round, each adding 10,006, leaves 30,018 mod 256 = 66.
    let source = format!("+++[>{}<-]>.", "+".repeat(10_006));
    assert_eq!(run(&brainfuck::compile(&source).unwrap(), &[], "").success(), "B");
}

#[test]
fn a_stack_past_65535_slots_runs() {
    let mut class = Class::new("Deep");
    let sum = class.function("sum", &[], Some(Type::LONG));
    let mut code = class.code(sum);
    for term in 0..=33_000 {
        code.push_long(term % 2);
    }
    for _ in 0..33_000 {
        code.binary(Operator::Add);
    }
    code.leave();
    assert_eq!(run_java(&class.finish().unwrap(), "System.out.print(Deep.sum());"), "16500");
}

#[test]
fn an_exception_ends_main_with_its_line_and_a_failure() {
    let mut class = Class::new("Main");
    let main =
        class.source_file("demo.txt").function("main", &[("words", Type::STRING.array())], None);
    let mut code = class.code(main);
    let words = code.parameter(0);
    code.line(6).push_int(1).load(words).length().line(7).binary(Operator::Divide).pop();
    let classes = class.finish().unwrap();
    assert_eq!(run(&classes, &["one"], "").success(), "");
    let message = run(&classes, &[], "").failure(1);
    assert!(
        message.contains("ArithmeticException") && message.contains("(demo.txt:7)"),
        "{message}"
    );
}

#[test]
fn java_calls_compiled_functions() {
    let source = "
        int calls;
        int gcd(int a, int b) { calls++; return b == 0 ? a : gcd(b, a % b); }
        double mean(double a[], int n) { double s = 0; for (int i = 0; i < n; i++) s += a[i]; return s / n; }";
    let mut options = Options::default();
    options.class_name = "course.Numbers".to_owned();
    let classes = compile("numbers.c", source, &options).unwrap().classes;
    let calls = r#"
        System.out.print(course.Numbers.gcd(12, 18) + " " + course.Numbers.calls + " ");
        System.out.print(course.Numbers.mean(new double[] {1, 2, 6}, 3));"#;
    assert_eq!(run_java(&classes, calls), "6 4 3.0");
}

#[test]
fn java_calls_built_functions() {
    let mut class = Class::new("Built");
    let small = class.global("small", Type::BYTE);
    let day = class.function("day", &[("number", Type::INT)], Some(Type::STRING));
    let mut code = class.code(day);
    let number = code.parameter(0);
    let (cases, others) = code.load(number).dup().store(small).switch(&[1, 2, 300]);
    let long = "é".repeat(40_000);
    for (case, text) in cases.into_iter().chain([others]).zip(["lundi", "\0😀+", &long, "?"]) {
        code.backpatch(case, code.here());
        code.push_string(text).leave();
    }

    let ordered =
        class.function("ordered", &[("a", Type::DOUBLE), ("b", Type::DOUBLE)], Some(Type::BOOLEAN));
    let mut code = class.code(ordered);
    let (a, b) = (code.parameter(0), code.parameter(1));
    let no = code.load(a).load(b).jump_unless(Comparison::LessOrEqual);
    code.push_int(1).leave();
    code.backpatch(no, code.here());
    code.push_int(0).leave();

    let calls = r#"
        System.out.print(Built.day(1) + Built.day(9) + Built.day(2).equals("\0\ud83d\ude00+") + " ");
        System.out.print(Built.day(300).matches("\u00e9{40000}") + " " + Built.small + " ");
        System.out.print(Built.ordered(1, 2) + " " + Built.ordered(1, Double.NaN));"#;
    assert_eq!(run_java(&class.finish().unwrap(), calls), "lundi?true true 44 true false");
}
