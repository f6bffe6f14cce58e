//! `show bytecode --stack` and `--format jasmin`. tests/round_trip.rs takes each fixture through Jasmin.

use tempfile::TempDir;

use crate::common::{Compiled, Run, files_in, folder_with, java, jdk_tool, stdout_of};
use crate::{program, run_in};

#[test]
fn javac_s_classes_do_the_same_after_a_round_trip() {
    let theirs = TempDir::new().unwrap();
    Run::of(
        jdk_tool("javac")
            .args(["-g", "-encoding", "UTF-8", "-d"])
            .arg(theirs.path())
            .arg(program("Features.java")),
    )
    .success();
    let show = |class: &std::path::Path| {
        run_in(theirs.path(), &["show", "bytecode", "--format", "jasmin", class.to_str().unwrap()])
            .success()
    };
    let text: String = files_in(theirs.path()).keys().map(|class| show(class)).collect();
    assert!(text.is_ascii());
    let ours = Compiled::source("Features.j", &text, &["--strict"]);
    let [ours, theirs] = [ours.path(), theirs.path()]
        .map(|classes| Run::of(java(classes).arg("Features")).success());
    assert_eq!(ours, theirs);
}

#[test]
fn a_lambda_is_checked_and_listed_but_cannot_be_written() {
    let folder = folder_with(&[("A.java", "class A { Runnable f() { return () -> {}; } }")]);
    Run::of(jdk_tool("javac").arg(folder.path().join("A.java"))).success();
    assert_eq!(run_in(folder.path(), &["check", "A.class"]).stderr, "");
    assert!(
        run_in(folder.path(), &["show", "bytecode", "--stack", "A.class"])
            .success()
            .contains(" [Runnable]\n")
    );
    let error =
        run_in(folder.path(), &["show", "bytecode", "--format", "jasmin", "A.class"]).failure(1);
    assert!(error.contains("Jasmin cannot write `A/f`: it has an `invokedynamic`"), "{error}");
}

#[test]
fn the_stack_follows_each_instruction() {
    let source = "double f(int a[], long n) { return a[1] + n; }";
    let json = stdout_of(&[
        "show",
        "bytecode",
        "--stack",
        "--format",
        "json",
        "--function",
        "f",
        "-e",
        source,
    ]);
    let listing: serde_json::Value = serde_json::from_str(&json).unwrap();
    let code = listing["classes"][0]["methods"][0]["code"].as_array().unwrap();
    let after =
        |opcode: &str| code.iter().find(|it| it["opcode"] == opcode).unwrap()["stack"].to_string();
    assert_eq!(
        ["aload_0", "iaload", "lload_2", "l2d", "dreturn"].map(after),
        [r#"["int[]"]"#, r#"["int"]"#, r#"["long","long"]"#, r#"["double"]"#, "[]"]
    );
}
