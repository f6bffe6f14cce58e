//! Programs past each limit of the JVM, by every route. Their results are worked out here in Rust.
//! The small programs that trip up bytecode emitters are in fixtures/jvm.

#[path = "../common/mod.rs"]
mod common;
mod constants;
mod debugging;
mod leanness;
mod members;
mod methods;

use common::{Compiled, Run, jdk_tool};

/// The pieces of text for each of `items`, joined.
fn each<Item>(items: impl IntoIterator<Item = Item>, text: impl Fn(Item) -> String) -> String {
    items.into_iter().map(text).collect()
}

#[track_caller]
fn assert_prints(source: &str, expected: impl std::fmt::Display) {
    common::assert_prints("prog.c", source, &[], &format!("{expected}\n"));
}

/// By the default route alone, for a program whose size lies outside the code of its functions.
#[track_caller]
fn output_of(source: &str) -> String {
    Compiled::source("prog.c", source, &[""; 0]).run(&[""; 0], "").success()
}

/// What `javap` says of the main class.
fn javap(compiled: &Compiled, flags: &[&str]) -> String {
    Run::of(jdk_tool("javap").arg("-p").args(flags).arg(compiled.path().join("Main.class")))
        .success()
}
