//! The routines that compiled programs call: input, output, formatting and faults.
//!
//! They are written in our own C spelling, in `c/`, over a few members of the Java library. Each is
//! checked into a program when something first names it, so a class holds only what it uses.
//!
//! The routines use no records, and few store or return pointers, since those would need
//! further classes. `Object` is a Java object, most often a *text*: a string with a byte in each
//! character. Three-address text can call whatever is not `static`, so such a routine
//! must keep its name and its parameters in every later release.

mod intrinsics;
mod pieces;
mod positions;

use std::borrow::Cow;

use pieces::PIECES;
pub use positions::name_files;

use crate::front::check::{self, Definition};
use crate::ir::tree::ExprKind;
use crate::ir::{FunctionId, Program};

/// What stands for a basic type in a routine that exists once for each of them.
const PLACEHOLDER: &str = "TYPE";
const BASIC_TYPES: [&str; 8] = ["bool", "byte", "char", "short", "int", "long", "float", "double"];

/// The routine that user code may call by this name, brought into the program.
pub fn routine(program: &mut Program, name: &str) -> Option<FunctionId> {
    is_public(name).then(|| require(program, name))
}

/// The names that `routine` knows, for hints.
pub fn names() -> impl Iterator<Item = &'static str> {
    let written = PIECES.keys().copied().filter(|name| is_public(name));
    written.chain(intrinsics::public_names())
}

/// Brings in a routine, public or not, that the compiler itself names.
pub fn require(program: &mut Program, name: &str) -> FunctionId {
    match resolve(program, name) {
        Some(Definition::Function(function)) => function,
        _ => panic!("the runtime has no routine `{name}`"),
    }
}

/// Whether any routine that the program has brought in so far prints: all that do call `printed`.
pub fn prints(program: &Program) -> bool {
    program.routines.contains_key("printed")
}

/// If the program has streams, makes all printing and reading go to the selected one, and flushes
/// them all when it ends. This changes three calls, which costs other programs nothing.
pub fn connect_streams(program: &mut Program) {
    const CHANGES: [(&str, &str, &str); 3] = [
        ("finish", "flush_output", "stream_flush_all"),
        ("flush_output", "java_write", "write_selected"),
        ("peek", "refill", "refill_selected"),
    ];
    let has = |global| program.runtime_globals.contains_key(global);
    if !has("stream_files") && !has("selected_output") {
        return;
    }
    for (caller, old, new) in CHANGES {
        let Some(&caller) = program.routines.get(caller) else { continue };
        let [old, new] = [old, new].map(|name| require(program, name));
        let tree = program.functions[caller].tree_mut().expect("it is written in C");
        tree.redirect_calls(|callee| if callee == old { new } else { callee });
    }
}

/// Whether a routine may store through a pointer that it is given, itself or in what it calls.
pub fn stores_through_pointer(program: &Program, routine: FunctionId) -> bool {
    let types = &program.types;
    let mut found = vec![routine];
    let mut next = 0;
    while let Some(function) = found.get(next).map(|&id| &program.functions[id]) {
        next += 1;
        // The routines keep no pointers, so one that is given none can only reach its own storage.
        if !function.parameter_symbols().any(|it| types.target(it.ty).is_some()) {
            continue;
        }
        let Some(tree) = function.tree() else {
            if intrinsics::ONLY_READING.contains(&&*function.name) {
                continue;
            }
            return true;
        };
        for expr in tree.exprs.values() {
            match expr.kind {
                ExprKind::Assign { target, .. } | ExprKind::Update { target, .. }
                    if tree.variable_holding(target, types).is_none() =>
                {
                    return true;
                }
                ExprKind::Call { function, .. } if !found.contains(&function) => {
                    found.push(function);
                }
                _ => {}
            }
        }
    }
    false
}

fn is_public(name: &str) -> bool {
    intrinsics::public_names().any(|public| public == name)
        || source_of(name).is_some_and(|text| !text.starts_with("static "))
}

fn resolve(program: &mut Program, name: &str) -> Option<Definition> {
    if let Some(&function) = program.routines.get(name) {
        return Some(Definition::Function(function));
    }
    if let Some(intrinsic) = intrinsics::function(name, &mut program.types) {
        let function = program.functions.push(intrinsic);
        program.routines.insert(name.to_owned(), function);
        return Some(Definition::Function(function));
    }
    Some(check::support(program, &source_of(name)?, resolve))
}

fn source_of(name: &str) -> Option<Cow<'static, str>> {
    if let Some(&text) = PIECES.get(name) {
        return (!name.ends_with(PLACEHOLDER)).then_some(text.into());
    }
    let (stem, ty) = name.rsplit_once('_').filter(|(_, ty)| BASIC_TYPES.contains(ty))?;
    let template = PIECES.get(format!("{stem}_{PLACEHOLDER}").as_str())?;
    Some(template.replace(PLACEHOLDER, ty).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_routine_passes_the_checker() {
        for name in PIECES.keys() {
            let types = if name.ends_with(PLACEHOLDER) { &BASIC_TYPES[..] } else { &[""] };
            for ty in types {
                let name = name.replace(PLACEHOLDER, ty);
                assert!(resolve(&mut Program::default(), &name).is_some(), "{name}");
            }
        }
    }

    #[test]
    fn what_a_routine_stores_is_read_from_its_code() {
        let mut program = Program::default();
        let mut stores = |name| {
            let routine = require(&mut program, name);
            stores_through_pointer(&program, routine)
        };
        for name in ["strlen", "strcmp", "atof", "atoi", "find_string", "compare_int"] {
            assert!(!stores(name), "{name}");
        }
        for name in ["copy_string", "append_string", "fill_int", "scan_string", "end_capture"] {
            assert!(stores(name), "{name}");
        }
    }

    #[test]
    fn static_routines_are_out_of_reach() {
        let mut program = Program::default();
        assert!(routine(&mut program, "print_int").is_some());
        assert!(routine(&mut program, "fill_int").is_some());
        for name in ["finish", "output", "java_exit", "fill_TYPE", "fill_real"] {
            assert!(routine(&mut program, name).is_none(), "{name}");
        }
    }
}
