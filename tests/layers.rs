//! The folders of src/ are layers: each may use only those before it.

mod common;

/// A folder, or a file without its `.rs`. Where several fit a file, the longest counts, so `base`
/// is the files that lie directly in src/base/. The folders of one row may use each other.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["base/source"],
    &["base/diagnostic"],
    &["flow"],
    &["classfile"],
    &["ir"],
    &["front"],
    &["front/syntax"],
    &["front/typing"],
    &["front/builtins"],
    &["front/doubts"],
    &["front/check"],
    &["front/runtime"],
    &["front/tac_text"],
    &["front/stack_text"],
    &["front/bril"],
    &["front/jasmin"],
    &["middle"],
    &["middle/lower"],
    &["middle/backpatch"],
    &["middle/tac"],
    &["middle/storage"],
    &["middle/postfix"],
    &["jvm"],
    &["machine"],
    &["builder"],
    &["options"],
    &["reading"],
    &["pipeline"],
    &["assembly"],
    &["library"],
    &["host"],
    &["inspect"],
    &["inspect/listing"],
    &["inspect/instrument"],
    &["inspect/views"],
    &["inspect/explain"],
    &["mark"],
    &["flags"],
    &["playground"],
    &["cli"],
    &["lib", "main"],
];

/// What would keep `inspect` from running in a browser.
const NOT_FOR_INSPECT: [&str; 7] =
    ["clap", "anstream", "std/fs", "std/process", "std/env", "std/io/stdin", "host"];

#[test]
fn each_layer_uses_only_earlier_ones() {
    let uses = sources().into_iter().flat_map(|(file, text)| upward_uses(&file, &text));
    assert_eq!(uses.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn inspect_needs_no_command_line_files_or_processes() {
    let inspect = sources().into_iter().filter(|(file, _)| is_within(file, "inspect"));
    let uses = inspect.flat_map(|(file, text)| uses_of_the_machine(&file, &text));
    assert_eq!(uses.collect::<Vec<_>>(), [""; 0]);
}

/// The files within `folders` that use an item, or something within it.
fn users(folders: &[&str], item: &str) -> Vec<String> {
    let uses_item = |(file, text): &(String, String)| {
        let mut used = paths(text).into_iter().filter_map(|path| within_crate(file, &path));
        folders.iter().any(|folder| is_within(file, folder)) && used.any(|it| is_within(&it, item))
    };
    sources().into_iter().filter(uses_item).map(|(file, _)| file).collect()
}

#[test]
fn only_the_back_end_and_the_readers_of_bytecode_know_opcodes() {
    assert!(users(&["jvm"], "classfile/opcode").contains(&"jvm/select".to_owned()));
    let others = users(&["ir", "front", "middle", "builder"], "classfile/opcode");
    assert_eq!(others, ["front/jasmin/instruction", "front/stack_text/mnemonics/jvm"]);
}

#[test]
fn the_checker_asks_for_the_spelling_only_when_it_starts() {
    let checker = ["front/typing", "front/builtins", "front/check"];
    assert_eq!(users(&checker, "ir/Spelling"), ["front/check/mod", "front/check/overlap"]);
}

/// Otherwise a new folder would pass for a part of its parent, and be held to no order.
#[test]
fn each_folder_of_a_divided_layer_has_its_row() {
    let names = LAYERS.concat();
    for (file, _) in sources() {
        let &[top, folder, _, ..] = &file.split('/').collect::<Vec<_>>()[..] else { continue };
        let is_divided = names.iter().any(|name| name.starts_with(&format!("{top}/")));
        let has_row = names.contains(&&*format!("{top}/{folder}"));
        assert_eq!(has_row, is_divided, "LAYERS needs a row for {top}/{folder}");
    }
}

#[test]
fn an_upward_use_is_found_however_it_is_written() {
    let found = |text| upward_uses("middle/tac/dag", text);
    let expected = ["middle/tac/dag uses middle/postfix/translate"];
    assert_eq!(found("use crate::middle::postfix::translate;"), expected);
    assert_eq!(found("use crate::{ir::Program, middle::{tac, postfix::translate}};"), expected);
    assert_eq!(found("use super::super::postfix::{translate};"), expected);
    assert_eq!(found("fn f() { crate::middle::postfix::translate(p) }"), expected);
    assert_eq!(found("use crate::Options;"), ["middle/tac/dag uses Options"]);
    assert_eq!(upward_uses("middle/tac/mod", "use super::postfix;").len(), 1);
    assert_eq!(found("use super::blocks; pub(crate) use crate::ir::*; // crate::cli"), [""; 0]);
}

#[test]
fn a_use_of_the_machine_is_found() {
    let text = "use std::{fmt, fs::File}; #[derive(clap::Args)] struct S(crate::host::Java);";
    let expected = ["a uses std/fs/File", "a uses clap/Args", "a uses host/Java"];
    assert_eq!(uses_of_the_machine("a", text), expected);
}

/// Each Rust file below src/, named without its `.rs`, and its text up to its unit tests.
fn sources() -> Vec<(String, String)> {
    let files = common::files_in(&common::root().join("src")).into_iter();
    let source = |(path, bytes): (std::path::PathBuf, Vec<u8>)| {
        let file = path.to_str()?.strip_suffix(".rs")?.replace('\\', "/");
        let text = common::text(&bytes).replace('\r', "");
        Some((file, text.split("#[cfg(test)]\nmod tests {").next()?.to_owned()))
    };
    files.filter_map(source).collect()
}

fn is_within(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The row of a file or an item. What `lib.rs` exports has none.
fn layer(path: &str) -> Option<usize> {
    let names = LAYERS.iter().enumerate().flat_map(|(at, row)| row.iter().map(move |it| (it, at)));
    let fitting = names.filter(|(name, _)| is_within(path, name));
    fitting.max_by_key(|(name, _)| name.len()).map(|(_, at)| at)
}

fn upward_uses(file: &str, text: &str) -> Vec<String> {
    let own = layer(file).unwrap_or_else(|| panic!("LAYERS needs a row for {file}"));
    let used = paths(text).into_iter().filter_map(|path| within_crate(file, &path));
    let upward = used.filter(|path| layer(path).is_none_or(|other| other > own));
    upward.map(|path| format!("{file} uses {path}")).collect()
}

fn uses_of_the_machine(file: &str, text: &str) -> Vec<String> {
    let used = paths(text).into_iter().map(|path| within_crate(file, &path).unwrap_or(path));
    let banned = used.filter(|path| NOT_FOR_INSPECT.iter().any(|it| is_within(path, it)));
    banned.map(|path| format!("{file} uses {path}")).collect()
}

/// Where a path that starts with `crate` or `super` leads, from the root of the crate.
fn within_crate(file: &str, path: &str) -> Option<String> {
    if let Some(rest) = path.strip_prefix("crate/") {
        return Some(rest.to_owned());
    }
    let mut module: Vec<_> = file.trim_end_matches("/mod").split('/').collect();
    for name in path.starts_with("super/").then_some(path)?.split('/') {
        if name == "super" {
            module.pop();
        } else {
            module.push(name);
        }
    }
    Some(module.join("/"))
}

/// Every path in some code, with `/` for `::`. `a::{b, c::d}` gives `a/b` and `a/c/d`.
fn paths(text: &str) -> Vec<String> {
    let code: Vec<_> = text.lines().filter_map(|line| line.split("//").next()).collect();
    let mut found = Vec::new();
    let mut path = String::new();
    // For each open brace, the path that stands before it if it opens a group of imports.
    let mut groups = vec![String::new()];
    for character in code.join("\n").replace('/', " ").replace("::", "/").chars() {
        if character.is_alphanumeric() || "_/*".contains(character) {
            path.push(character);
            continue;
        }
        let whole = groups.last().cloned().unwrap_or_default() + &path;
        let opens_group = path.ends_with('/');
        if whole.contains('/') && !path.is_empty() && !opens_group {
            found.push(whole.clone());
        }
        match character {
            '{' => groups.push(if opens_group { whole } else { String::new() }),
            '}' => drop(groups.pop()),
            _ => {}
        }
        path.clear();
    }
    found
}
