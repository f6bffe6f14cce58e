//! Each mistake is reported at its line, with the lines that explain it.

use serde_json::Value;

use crate::common::folder_with;
use crate::{run_in, run_on, with_main};

/// The only diagnostic of a text: its line, its message and hint, and the lines that it points to.
#[track_caller]
fn diagnostic(text: &str) -> (u64, String, Vec<u64>) {
    let stderr = run_on(text, &["check", "--message-format", "json"]).stderr;
    let found: Value =
        serde_json::from_str(&stderr).unwrap_or_else(|_| panic!("not one diagnostic: {stderr}"));
    let mut related: Vec<_> = found["related"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["line"].as_u64().unwrap())
        .collect();
    related.sort_unstable();
    let words =
        ["severity", "message", "hint"].map(|field| found[field].as_str().unwrap_or_default());
    (found["line"].as_u64().unwrap_or(0), words.join(": "), related)
}

/// The instructions of `main` have `|` between them, and are numbered from 1.
#[track_caller]
fn assert_reports(code: &str, number: u64, words: &str, related: &[u64]) {
    let (line, message, lines) = diagnostic(&with_main(&code.replace(" | ", "\n")));
    assert!(message.contains(words), "{message}");
    assert_eq!(
        (line - 3, &Vec::from_iter(lines.iter().map(|line| line - 3))[..]),
        (number, related),
        "{message}"
    );
}

#[test]
fn wrong_stacks() {
    assert_reports(
        "iconst_1 | iadd | return",
        2,
        "error: `iadd` takes [int, int], but the stack has only one value",
        &[1],
    );
    assert_reports("pop | return", 1, "`pop` takes a value, but the stack is empty", &[]);
    assert_reports(
        "fconst_1 | iconst_1 | iadd | return",
        3,
        "needs an int, but finds a float",
        &[1, 2],
    );
    assert_reports(
        "iconst_1 | invokevirtual java/io/PrintStream/println(I)V | return",
        2,
        "the object comes first",
        &[1],
    );
    assert_reports("lconst_1 | pop | return", 2, "`pop` would split a long in half", &[1]);
    assert_reports(
        "dconst_1 | iconst_1 | swap | return",
        3,
        "`swap` would split a double in half",
        &[1, 2],
    );
    assert_reports(
        "iconst_1 | newarray float | iconst_0 | iaload | return",
        4,
        "needs an int[], but finds a float[]",
        &[2, 3],
    );
    assert_reports(
        "aload_0 | athrow",
        2,
        "needs a java/lang/Throwable, but finds a java/lang/String[]",
        &[1],
    );
}

#[test]
fn paths_that_disagree() {
    assert_reports(
        "iconst_0 | ifeq End | iconst_1 | nop | End: | return",
        6,
        "different stacks, [] and [int]",
        &[2, 3, 4],
    );
    assert_reports(
        "aload_0 | ifnull B | iconst_1 | goto End | B: | fconst_1 | End: | return",
        8,
        "[int] and [float]",
        &[3, 4, 6, 6],
    );
    assert_reports(
        "aload_0 | ifnull End | iconst_1 | istore_1 | End: | iload_1 | return",
        6,
        "not stored on every path",
        &[2, 4],
    );
}

#[test]
fn wrong_locals() {
    assert_reports("iload_3 | return", 1, "reads local 3, before anything is stored in it", &[]);
    assert_reports(
        "fconst_0 | fstore_1 | iload_1 | return",
        3,
        "which holds a float: `fload_1` is the instruction",
        &[2],
    );
    assert_reports(
        "lconst_0 | lstore_1 | iconst_0 | istore_2 | lload_1 | return",
        5,
        "the second half of its long",
        &[2, 4],
    );
}

#[test]
fn wrong_endings_and_constructors() {
    assert_reports("iconst_1 | pop", 2, "control falls off the end of `main`", &[]);
    assert_reports(
        "iconst_1 | ireturn",
        2,
        "`ireturn` does not suit `main`, which returns nothing",
        &[0, 1],
    );
    assert_reports(
        "new A | invokevirtual A/f()V | return",
        2,
        "uses the new `A` before its constructor has run",
        &[1],
    );
    assert_reports(
        "new A | invokespecial B/<init>()V | return",
        2,
        "needs a constructor of its own class",
        &[1],
    );
    let (line, message, _) = diagnostic(".class A\n.method <init>()V\nreturn\n.end method");
    assert!(
        line == 3 && message.contains("returns before it has called that of its superclass"),
        "{message}"
    );
}

#[test]
fn wrong_subroutines() {
    assert_reports("jsr A | return | A: | astore_1 | jsr A | ret 1", 5, "may not call itself", &[]);
    assert_reports("jsr A | return | A: | astore_1 | ret 1 | jsr A", 6, "falls off the end", &[]);
    // HotSpot's "Illegal return from subroutine": `B` is called both within `A` and outside it.
    let shared = "jsr A | jsr B | return | A: | astore_1 | jsr B | ret 1 | B: | astore_2 | ret 2";
    assert_reports(shared, 7, "from outside its subroutine", &[]);
}

#[test]
fn members_that_this_class_may_not_use() {
    let clone = "invokevirtual java/lang/Object/clone()Ljava/lang/Object;";
    assert_reports(&format!("ldc \"a\" | {clone} | return"), 2, "is protected", &[1]);
    assert_eq!(run_on(&with_main(&format!("aload_0\n{clone}\nreturn")), &["check"]).stderr, "");
    let direct = "aconst_null | invokespecial java/lang/String/length()I | return";
    assert_reports(direct, 2, "reaches only `Main` and its superclasses", &[1]);
}

#[test]
fn wrong_text() {
    assert_reports(
        "goto Lop | Loop: | return",
        1,
        "the label `Lop` is not defined in this method: did you mean `Loop`?",
        &[],
    );
    assert_reports("A: | A: | return", 2, "the label `A` is defined twice", &[1]);
    assert_reports("goto End | End:", 1, "no instruction follows the label", &[]);
    assert_reports(
        "getstatic A/b LFoo | return",
        1,
        "bad descriptor `LFoo`: `LFoo` needs a `;` at its end",
        &[],
    );
    assert_reports("invokestatic A/f(int)V | return", 1, "`i` is none of the types", &[]);
    assert_reports("iload_4 | return", 1, "write `iload 4`", &[]);
    assert_reports("retrun", 1, "did you mean `return`?", &[]);
    assert_reports("ldc hello | return", 1, "text stands in quotes", &[]);
    assert_reports("ldc “hello” | return", 1, "straight quotes", &[]);
    assert_reports(
        "iconst_0 | lookupswitch | 1 : A | 1 : A | default : A | A: | return",
        2,
        "the case 1 is there twice",
        &[],
    );
    assert_reports(".limt stack 1 | return", 1, "did you mean `.limit`?", &[]);
    assert!(
        diagnostic(".class A\n.enclosing method a//B/f()V").1.contains("`a//B` is no class name")
    );
    for name in ["../Main", "/tmp/Main", "a\\u005cb", "-version"] {
        assert_eq!(diagnostic(&format!(".class {name}")).0, 1);
    }
}

#[test]
fn a_member_that_a_known_class_lacks_is_a_warning() {
    let out = "getstatic java/lang/System/out Ljava/io/PrintStream;";
    let call =
        |method| format!("{out} | iconst_1 | invokevirtual java/io/PrintStream/{method} | return");
    assert_reports(
        &call("printLn(I)V"),
        3,
        "warning: `java/io/PrintStream` has no method `printLn(I)V`: did you mean `println`?",
        &[],
    );
    assert_reports(&call("println(S)V"), 3, "its `println` has the descriptor", &[]);
    assert_reports(
        "aload_0 | invokestatic Main/mian([Ljava/lang/String;)V | return",
        2,
        "did you mean `main`?",
        &[],
    );
    assert_reports("invokestatic java/lang/String/length()I | return", 1, "is not static", &[]);
    assert_reports(
        "new java/lang/Stringbuilder | return",
        1,
        "did you mean `java/lang/StringBuilder`?",
        &[],
    );
    assert_eq!(
        run_on(&with_main("invokestatic course/io/anything()V\nreturn"), &["check"]).stderr,
        ""
    );
}

#[test]
fn a_class_file_is_checked_by_offset() {
    const ICONST_1_ICONST_2_IADD: [u8; 3] = [0x04, 0x05, 0x60];
    const FCONST_1: u8 = 0x0c;
    let compiled = tac2jvm::compile(
        "Main.j",
        with_main("nop\niconst_1\niconst_2\niadd\nreturn"),
        &Default::default(),
    );
    let good = compiled.unwrap().classes.remove(0).bytes;
    let mut bad = good.clone();
    bad[good.windows(3).position(|it| it == ICONST_1_ICONST_2_IADD).unwrap()] = FCONST_1;
    let folder =
        folder_with(&[("Good.class", &good[..]), ("Bad.class", &bad), ("Cut.class", &good[..40])]);
    assert_eq!(run_in(folder.path(), &["check", "Good.class"]).success(), "");
    let errors =
        run_in(folder.path(), &["check", "Good.class", "Bad.class", "Cut.class"]).failure(1);
    for words in [
        "V` at offset 3: `iadd` needs an int, but finds a float",
        "the stack is [float, int]",
        "at offset 1: a float is pushed here",
        "not a valid class file",
    ] {
        assert!(errors.contains(words), "{errors}");
    }
}
