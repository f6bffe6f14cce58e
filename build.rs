//! Prepares the runtime once, when the compiler is built.
//!
//! It reads the runtime's C and its table of Java members, and writes the enum `Routine` with a
//! `Declaration` for each routine and variable. `src/ir/routine.rs` includes the result.
//!
//! The C keeps to a layout that needs no parser. A declaration starts in the first column, and ends
//! on the same line or at the next `}` in the first column. Its effects stand on the line above it,
//! as in `[[prints]]`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

const RUNTIME: &str = "src/front/runtime";

/// A routine whose name ends in this exists once for each basic type.
const PLACEHOLDER: &str = "TYPE";
const BASIC_TYPES: [&str; 8] = ["bool", "byte", "char", "short", "int", "long", "float", "double"];

struct Declaration {
    is_routine: bool,
    is_public: bool,
    /// A Rust expression of the type `Definition`.
    definition: String,
    /// The words of its C, among which are the names of the declarations that it uses.
    words: BTreeSet<String>,
    effects: BTreeSet<String>,
}

type Declarations = BTreeMap<String, Declaration>;

fn main() {
    println!("cargo::rerun-if-changed={RUNTIME}/c");
    println!("cargo::rerun-if-changed={RUNTIME}/java_members.txt");
    let mut declarations = Declarations::new();
    for file in fs::read_dir(format!("{RUNTIME}/c")).expect("the runtime has a folder") {
        read_c(&text_of(file.expect("the folder can be read").path()), &mut declarations);
    }
    read_java_members(&text_of(format!("{RUNTIME}/java_members.txt")), &mut declarations);
    spread_effects(&mut declarations);
    let out = Path::new(&env::var_os("OUT_DIR").expect("Cargo sets it")).join("runtime.rs");
    fs::write(out, rust_of(&declarations)).expect("the build folder can be written");
}

fn text_of(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).expect("the runtime is text")
}

fn words_of(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    words.filter(|word| !word.is_empty()).map(str::to_owned)
}

fn read_c(file: &str, declarations: &mut Declarations) {
    let (mut lines, mut effects) = (file.lines(), "");
    while let Some(line) = lines.next() {
        if line.starts_with("[[") {
            effects = line;
        } else if line.starts_with(|first: char| first.is_ascii_alphabetic()) {
            let mut text = line.to_owned();
            if !line.ends_with([';', '}']) {
                let body: Vec<&str> = lines.by_ref().take_while(|&line| line != "}").collect();
                text = format!("{line}\n{}\n}}", body.join("\n"));
            }
            let types = if line.contains(PLACEHOLDER) { &BASIC_TYPES[..] } else { &[""] };
            types
                .iter()
                .for_each(|ty| add_c(&text.replace(PLACEHOLDER, ty), effects, declarations));
            effects = "";
        }
    }
}

fn add_c(text: &str, effects: &str, declarations: &mut Declarations) {
    let head = text.find(['(', '[', '=', ';']).expect("a declaration has an end");
    let name = words_of(&text[..head]).last().expect("a declaration has a name");
    let is_routine = text[head..].starts_with('(');
    let hook = text.strip_prefix("extern ").and_then(|it| it.strip_suffix(';'));
    let definition = match hook {
        Some(heading) => format!("Definition::Hook({:?})", format!("{heading} {{}}")),
        None => format!("Definition::C({text:?})"),
    };
    // A word in a comment or a string names nothing.
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split('"').step_by(2)).flat_map(words_of).collect();
    let state = (!is_routine).then(|| "has_state".to_owned());
    let effects = words_of(effects).chain(state).collect();
    let is_public = hook.is_none() && !text.starts_with("static ");
    let declaration = Declaration { is_routine, is_public, definition, words, effects };
    assert!(declarations.insert(name, declaration).is_none(), "this is declared twice:\n{text}");
}

fn read_java_members(table: &str, declarations: &mut Declarations) {
    for row in table.lines().filter(|row| !row.is_empty() && !row.starts_with('#')) {
        let cells: Vec<&str> = row.split_whitespace().collect();
        let [visibility, name, access, member, descriptor, ref effects @ ..] = cells[..] else {
            panic!("this row lacks a column: {row}")
        };
        let declaration = Declaration {
            is_routine: true,
            is_public: visibility == "public",
            definition: format!("Definition::Java(Access::{access}, {member:?}, {descriptor:?})"),
            words: BTreeSet::new(),
            effects: effects.iter().flat_map(|it| words_of(it)).collect(),
        };
        // It may take the place of a routine for one basic type, as `bits_of_double` does.
        declarations.insert(name.into(), declaration);
    }
}

/// A routine has the effects of all that it uses, but for the exceptions that `Effects` states.
fn spread_effects(declarations: &mut Declarations) {
    let names: Vec<String> = declarations.keys().cloned().collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for name in &names {
            let used = declarations[name].words.iter().filter_map(|word| declarations.get(word));
            let own = used.filter(|used| !used.effects.contains("shared"));
            let mut inherited: Vec<String> = own.flat_map(|used| used.effects.clone()).collect();
            inherited.retain(|effect| effect != "converts");
            let effects = &mut declarations.get_mut(name).expect("it was listed").effects;
            inherited.into_iter().for_each(|effect| has_grown |= effects.insert(effect));
        }
    }
}

fn rust_of(declarations: &Declarations) -> String {
    let (mut variants, mut routines, mut variables) = Default::default();
    let add = |to: &mut String, line: String| writeln!(to, "{line},").expect("a string has room");
    for (name, Declaration { is_routine, is_public, definition, effects, .. }) in declarations {
        let effect = |it: &String| format!(".union(Effects::{})", it.to_uppercase());
        let effects: String = effects.iter().map(effect).collect();
        let declaration = format!(
            "Declaration {{ name: {name:?}, is_public: {is_public}, \
             effects: Effects::empty(){effects}, definition: {definition} }}"
        );
        if *is_routine {
            let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
            let variant: String = name.split('_').map(capitalised).collect();
            add(&mut routines, format!("(Routine::{variant}, {declaration})"));
            add(&mut variants, variant);
        } else {
            add(&mut variables, declaration);
        }
    }
    format!(
        "/// A function of the runtime. `Routine::PrintInt` is `print_int`.\n\
         #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n\
         pub enum Routine {{\n{variants}}}\n\
         static ROUTINES: &[(Routine, Declaration)] = &[\n{routines}];\n\
         static VARIABLES: &[Declaration] = &[\n{variables}];\n"
    )
}
