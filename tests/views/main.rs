//! `show`, `compare`, and what `explain` writes. The page itself is driven by `tests/explain`.

#[path = "../common/mod.rs"]
mod common;

mod class_files;
mod compare;
mod explain;
mod in_step;
mod meaning;
mod pictures;
mod show;

use serde_json::Value;

/// The JSON that a command prints.
#[track_caller]
fn json(arguments: &[&str]) -> Value {
    let (command, rest) = arguments.split_at(1);
    serde_json::from_str(&common::stdout_of(&[command, &["--format", "json"], rest].concat()))
        .unwrap()
}

#[track_caller]
fn items(array: &Value) -> &[Value] {
    array.as_array().expect("an array")
}

/// One field of each object of an array, as text.
#[track_caller]
fn column(array: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    items(array).iter().map(|item| text(&item[field])).collect()
}

#[cfg(unix)]
fn make_executable(script: &std::path::Path) {
    use std::os::unix::fs::PermissionsExt;
    std::fs::set_permissions(script, std::fs::Permissions::from_mode(0o755)).unwrap();
}
