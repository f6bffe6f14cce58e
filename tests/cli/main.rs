//! The command line, used as people use it.

#[path = "../common/mod.rs"]
mod common;

mod compile;
mod confinement;
mod grade;
#[cfg(unix)]
mod grade_compilers;
mod grade_counts;
mod grade_inputs;
#[cfg(unix)]
mod help;
mod messages;
mod run;
mod saved_files;
mod several_files;
#[cfg(unix)]
mod unix;

use std::path::Path;

use common::Run;

const HELLO: &str = "int main() { printf(\"hello\\n\"); return 0; }\n";
const BROKEN: &str = "int main() {\n    return missing;\n}\n";
const ENDLESS: &str = "int main() { while (1) {} }\n";
const CHATTERBOX: &str = "int main() { while (1) printf(\"again\\n\"); }\n";
/// Its record type is a second class.
const WITH_RECORD: &str =
    "struct point { int x; }; int main() { struct point p; p.x = 7; printf(\"%d\", p.x); }\n";

/// Runs `tac2jvm` in a folder.
fn tac2jvm_in(folder: impl AsRef<Path>, arguments: &[&str]) -> Run {
    Run::of(common::tac2jvm().current_dir(folder).args(arguments))
}

/// What a class prints. It must succeed.
#[track_caller]
fn output_of(class_path: impl AsRef<Path>, class: &str) -> String {
    Run::of(common::java(class_path.as_ref()).arg(class)).success()
}

/// The names of the files below a folder.
fn listing(folder: impl AsRef<Path>) -> Vec<String> {
    let files = common::files_in(folder.as_ref()).into_keys();
    files.map(|path| path.to_string_lossy().replace('\\', "/")).collect()
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}
