//! `run --interpret`. tests/fixtures and tests/differential compare it with HotSpot on compiled programs.

#[path = "../common/mod.rs"]
mod common;

use std::fs;

use common::{Run, files_in, folder_with, java, jdk_tool, root, tac2jvm};

/// With no `java` to be found.
fn interpreter() -> assert_cmd::Command {
    let mut command = tac2jvm();
    command.env("PATH", "").env_remove("JAVA_HOME").args(["run", "--interpret"]);
    command
}

fn interpret(source: &str, flags: &[&str]) -> Run {
    Run::of(interpreter().args(flags).args(["-e", source]))
}

/// A class whose `main` has this body, which starts on line 4.
fn with_main(body: &str) -> String {
    format!(
        ".class public Main\n.super java/lang/Object\n.method public static main([Ljava/lang/String;)V\n{body}\nreturn\n.end method\n"
    )
}

#[test]
fn every_opcode_does_what_it_does_under_jasmin() {
    for name in ["Opcodes", "Subroutines"] {
        let program = root().join("tests/jasmin/programs").join(name).with_extension("j");
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        // Before version 19, Java wrote some reals with more digits than they need.
        let expected = expected.replace("1.50000005E10", "1.5E10");
        assert_eq!(Run::of(interpreter().arg(&program)).success(), expected, "{name}");
    }
}

#[test]
fn the_library_does_what_javas_does() {
    const INPUT: &str = "7\n 1.5e1 rest\r\né line\n  word 8\n\n-3 TRUE 99999999999 last";
    let folder = folder_with(&[(
        "Main.j",
        with_main("aload_0\ninvokestatic Library/main([Ljava/lang/String;)V"),
    )]);
    let mut javac = jdk_tool("javac");
    javac.args(["--release", "8", "-encoding", "UTF-8", "-d"]).arg(folder.path());
    Run::of(javac.arg(root().join("tests/interpreter/Library.java"))).success();
    Run::of(tac2jvm().current_dir(&folder).args(["Main.j", "--class-path", "."])).success();

    let mut hotspot = java(folder.path());
    hotspot.env("LC_ALL", "C.UTF-8").args(["Main", "a b", ""]);
    let expected = Run::of(hotspot.write_stdin(INPUT));
    assert!(expected.stderr.contains("Caused by: java.lang.IllegalStateException"), "{expected:?}");
    let mut ours = interpreter();
    ours.current_dir(&folder).args(["Main.j", "--class-path", ".", "--", "a b", ""]);
    let ours = Run::of(ours.write_stdin(INPUT));
    for (ours, expected) in ours.stdout.lines().zip(expected.stdout.lines()) {
        assert_eq!(ours, expected);
    }
    assert_eq!(ours, expected);
}

#[test]
fn probes_count_and_trace_as_on_hotspot() {
    let jasmin = with_main(
        "ldc \"a\\tb\\n\"\niconst_2\nnewarray int\npop2\niconst_3\ninvokestatic java/lang/System/exit(I)V",
    );
    for source in [&*jasmin, "i = 0\nL: i = i + 1\nif i < 3 goto L\nprint i"] {
        let flags = ["--count", "--trace"];
        let expected = Run::of(tac2jvm().arg("run").args(flags).args(["-e", source]));
        assert!(expected.stderr.contains("executed"), "{expected:?}");
        assert_eq!(interpret(source, &flags), expected);
    }
}

#[test]
fn a_member_that_it_lacks_is_named_once_it_is_reached() {
    let print = "getstatic java/lang/System/out Ljava/io/PrintStream;\niconst_1\ninvokevirtual java/io/PrintStream/println(I)V";
    let list = "new java/util/ArrayList\ndup\ninvokespecial java/util/ArrayList/<init>()V";
    for (body, member) in [
        (
            "new java/util/TreeMap\ninvokespecial java/util/TreeMap/<init>()V",
            "Main.j:8: the interpreter does not have `java/util/TreeMap/<init>()V`",
        ),
        (
            "getstatic java/util/Locale/US Ljava/util/Locale;",
            "`java/util/Locale/US Ljava/util/Locale;`",
        ),
        (
            "new java/io/UTFDataFormatException\ninvokespecial java/io/UTFDataFormatException/<init>()V",
            "UTFDataFormatException/<init>",
        ),
        // That of `Object` would give a wrong answer.
        (
            &format!("{list}\ninvokevirtual java/lang/Object/hashCode()I"),
            "`java/util/ArrayList/hashCode()I`",
        ),
        (
            "ldc \"a\"\nldc \"(?=a)a\"\ninvokevirtual java/lang/String/matches(Ljava/lang/String;)Z",
            "`(?=a)a`",
        ),
    ] {
        let run = interpret(&with_main(&format!("{print}\n{body}")), &[]);
        assert_eq!(run.stdout, "1\n");
        let message = run.failure(2);
        assert!(message.contains(member), "{message}");
    }
}

#[test]
fn a_class_from_the_class_path_is_verified() {
    let library = ".class public Lib\n.method public static f()V\nnop\nreturn\n.end method";
    let folder =
        folder_with(&[("Lib.j", library), ("Main.j", &with_main("invokestatic Lib/f()V"))]);
    Run::of(tac2jvm().current_dir(&folder).args(["Lib.j", "-d", "lib"])).success();
    let run =
        || Run::of(interpreter().current_dir(&folder).args(["Main.j", "--class-path", "lib"]));
    run().success();
    // `nop` becomes `pop`.
    let path = folder.path().join("lib/Lib.class");
    let mut bytes = fs::read(&path).unwrap();
    let at = bytes.windows(3).position(|it| it == [2, 0, 0xb1]).unwrap();
    bytes[at + 1] = 0x57;
    fs::write(path, bytes).unwrap();
    assert!(run().failure(1).contains("Lib.class: in `f()V` at offset 0"));
}

#[test]
fn an_endless_loop_is_stopped_at_its_line() {
    let message = interpret("x = 1;\nwhile (x) i++;", &["--max-instructions", "100000"]).failure(1);
    assert!(message.contains(":2: the program was stopped after 100000 instructions"), "{message}");
}

#[test]
fn garbage_is_collected_and_what_is_kept_fills_the_memory() {
    // 100 arrays of 40 MB are four times the limit.
    let program = |link| {
        format!(
            "struct node {{ int *data; struct node *next; }};
            int main() {{
                struct node *first = malloc(sizeof *first), *last = first;
                first->data = malloc(4), *first->data = 7;
                for (int i = 0; i < 100; i++) {{
                    struct node *new = malloc(sizeof *new);
                    new->data = malloc(40000000);
                    {link}
                }}
                printf(\"%d\", *first->data);
            }}"
        )
    };
    assert_eq!(interpret(&program("first->next = new;"), &[]).success(), "7");
    let message = interpret(&program("last = last->next = new;"), &[]).failure(1);
    assert!(message.contains(":7: run-time error: out of memory"), "{message}");
}

#[test]
fn files_are_copies_in_memory() {
    let source = r#"int main(int argc, char **argv) {
        int n;
        fscanf(fopen("data.txt", "r"), "%d", &n);
        printf("%d %d %d ", n, fopen("../secret.txt", "r") == NULL, fopen(argv[1], "r") == NULL);
        FILE *made = fopen("made.txt", "w+");
        fprintf(made, "%d", n + 1);
        rewind(made);
        fscanf(made, "%d", &n);
        remove("data.txt");
        printf("%d %d", n, fopen("data.txt", "r") == NULL);
    }"#;
    let folder = folder_with(&[("in/prog.c", source), ("in/data.txt", "41"), ("secret.txt", "")]);
    let before = files_in(folder.path());
    let run = Run::of(
        interpreter()
            .current_dir(folder.path().join("in"))
            .args(["prog.c", "--"])
            .arg(folder.path().join("secret.txt")),
    );
    assert_eq!(
        run.stderr,
        "note: `--interpret` keeps files in memory, so `made.txt` was not saved\n"
    );
    assert_eq!(run.success(), "41 1 1 42 1");
    assert_eq!(files_in(folder.path()), before);
}

#[test]
fn the_error_for_a_missing_java_suggests_it() {
    let run =
        Run::of(tac2jvm().env("PATH", "").env_remove("JAVA_HOME").args(["run", "-e", "x = 1;"]));
    assert!(run.failure(2).contains("run --interpret"));
}
