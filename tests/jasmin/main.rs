//! Jasmin in and out. The `.out` files in programs/ are what the classes of Jasmin 2.4 print.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod hotspot;
mod mistakes;
mod printing;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Compiled, Run, folder_with, java, root, tac2jvm};

const PRINT_INT: &str = "getstatic java/lang/System/out Ljava/io/PrintStream;
    swap
    invokevirtual java/io/PrintStream/println(I)V";

fn program(name: &str) -> PathBuf {
    root().join("tests/jasmin/programs").join(name)
}

/// A class `Main` whose `main` has this body, which starts on line 4.
fn with_main(body: &str) -> String {
    format!(
        ".class public Main\n.super java/lang/Object\n.method public static main([Ljava/lang/String;)V\n{body}\n.end method\n"
    )
}

fn run_in(folder: &Path, arguments: &[&str]) -> Run {
    Run::of(tac2jvm().current_dir(folder).args(arguments))
}

/// A command on a text, as the file `Main.j`.
fn run_on(text: &str, command: &[&str]) -> Run {
    run_in(folder_with(&[("Main.j", text)]).path(), &[command, &["Main.j"]].concat())
}

#[test]
fn every_opcode_and_directive_does_what_it_does_under_jasmin() {
    let files = ["Opcodes.j", "Subroutines.j", "Directives.j", "Note.j"].map(program);
    let classes =
        Compiled::file(&files[0], &[&files[1], &files[2], &files[3], Path::new("--strict")]);
    for name in ["Opcodes", "Subroutines", "Directives"] {
        let expected = fs::read_to_string(program(name).with_extension("out")).unwrap();
        assert_eq!(Run::of(java(classes.path()).arg(name)).success(), expected, "{name}");
    }
}

#[test]
fn limits_may_be_left_out_and_the_frames_need_no_second_chance() {
    let text = fs::read_to_string(program("Opcodes.j")).unwrap();
    let bare: String = text.split_inclusive('\n').filter(|line| !line.contains(".limit")).collect();
    let classes = Compiled::source("Opcodes.j", &format!(".bytecode 52.0\n{bare}"), &["--strict"]);
    assert_eq!(classes.classes()[Path::new("Opcodes.class")][7], 52);
    assert_eq!(
        Run::of(java(classes.path()).arg("Opcodes")).success(),
        fs::read_to_string(program("Opcodes.out")).unwrap()
    );
}

#[test]
fn a_limit_that_is_too_low_is_raised_with_a_warning() {
    let run = run_on(
        &with_main(&format!(
            ".limit stack 1\n.limit locals 1\nlconst_1\nlstore 5\niconst_2\n{PRINT_INT}\nreturn"
        )),
        &["run"],
    );
    assert!(
        run.stderr.contains("the limit of the stack is 1, but `main` needs 2\n --> Main.j:4:1"),
        "{}",
        run.stderr
    );
    assert!(
        run.stderr.contains("the limit of the locals is 1, but `main` needs 7\n --> Main.j:5:1"),
        "{}",
        run.stderr
    );
    assert_eq!(run.success(), "2\n");
}

#[test]
fn short_and_wide_forms_are_chosen() {
    let constants: String = (0..300).map(|it| format!("ldc_w {}\npop\n", 100_000 + it)).collect();
    let text = with_main(&format!(
        "bipush 300\nistore 1\nsipush 5\nistore 256\nbipush 70000\npop\n{constants}goto_w End\nEnd:\nreturn"
    ));
    let listing = run_on(&text, &["show", "bytecode"]).success();
    for form in [
        "sipush 300",
        "istore_1",
        "bipush 5",
        "istore_w 256",
        "ldc_w 70000",
        "ldc 100000",
        "ldc_w 100299",
        ": goto 962",
    ] {
        assert!(listing.contains(form), "{form}\n{listing}");
    }
}

#[test]
fn a_far_branch_is_got_round_and_a_long_method_is_refused_at_its_line() {
    let with_steps = |steps| {
        let body = "iinc 1 1\n".repeat(steps);
        format!(
            ".bytecode 52.0\n{}",
            with_main(&format!(
                "iconst_0\nistore_1\nAgain:\n{body}iload_1\nldc 50000\nif_icmplt Again\niload_1\n{PRINT_INT}\nreturn"
            ))
        )
    };
    assert_eq!(run_on(&with_steps(15_000), &["run"]).success(), "60000\n");
    // Two bytes and 21,845 instructions of three are 65,537.
    let error = run_on(&with_steps(30_000), &["check"]).failure(1);
    assert!(
        error.contains("`main` passes the JVM's limit of 65,535 bytes here")
            && error.contains("Main.j:21852:1"),
        "{error}"
    );
}

#[test]
fn classes_that_are_never_seen_may_meet() {
    let class = |name: &str, superclass: &str, value: u8| {
        format!(
            ".class public {name}\n.super {superclass}\n.method public <init>()V\naload_0\ninvokespecial {superclass}/<init>()V\nreturn\n.end method\n\
                 .method public f()I\nbipush {value}\nireturn\n.end method\n"
        )
    };
    let new = |name| format!("new {name}\ndup\ninvokespecial {name}/<init>()V");
    let main = with_main(&format!(
        "aload_0\narraylength\nifeq Other\n{}\ngoto Both\nOther:\n{}\nBoth:\ninvokevirtual Base/f()I\n{PRINT_INT}\nreturn",
        new("A"),
        new("B")
    ));
    let others =
        [class("Base", "java/lang/Object", 0), class("A", "Base", 1), class("B", "Base", 2)]
            .concat();
    let folder =
        folder_with(&[("Main.j", format!(".bytecode 52.0\n{main}")), ("Others.j", others)]);
    for file in ["Main.j", "Others.j"] {
        assert_eq!(run_in(folder.path(), &[file]).stderr, "");
    }
    assert_eq!(Run::of(java(folder.path()).arg("Main")).success(), "2\n");
}

#[test]
fn a_number_that_jasmin_changes_is_changed_with_a_warning() {
    let print = |ty| format!("invokevirtual java/io/PrintStream/println({ty})V");
    for (code, ty, printed, warning) in [
        ("ldc2_w 3.14", "D", "3.140000104904175", "write `3.14d`"),
        ("ldc 4294967297", "I", "1", "too large for an int"),
        ("iconst_0\nistore_1\niinc 1 40000\niload_1", "I", "-25536", "keeps 16 bits"),
    ] {
        let run = run_on(
            &with_main(&format!(
                "getstatic java/lang/System/out Ljava/io/PrintStream;\n{code}\n{}\nreturn",
                print(ty)
            )),
            &["run"],
        );
        assert!(run.stderr.contains(warning), "{}", run.stderr);
        assert_eq!(run.success().trim(), printed);
    }
}

#[test]
fn the_library_assembles_a_text_that_it_recognises() {
    let compiled = tac2jvm::compile(
        "out.txt",
        format!("; generated\r\n{}", with_main("return")),
        &tac2jvm::Options::default(),
    );
    assert_eq!(compiled.unwrap().classes[0].name, "Main");
}
