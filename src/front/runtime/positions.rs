//! Makes a fault name the right file in a program of several.
//!
//! A class has one source file, and its lines count through all the files in turn. So two routines
//! are written for the program, which stand in for those that read a frame of the Java stack.

use super::{require, resolve};
use crate::base::source::Source;
use crate::front::check;
use crate::ir::Program;

pub fn name_files(program: &mut Program, source: &Source) {
    if source.files.len() == 1 {
        return;
    }
    let (mut names, mut lines) = (String::new(), String::new());
    for file in source.files.values().skip(1).rev() {
        let before = source.lines.line(file.span.start) - 1;
        let name = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let name: String = name.bytes().map(|byte| format!("\\{byte:03o}")).collect();
        names += &format!("if (line > {before}) return text_decoded(\"{name}\");\n");
        lines += &format!("if (line > {before}) return line - {before};\n");
    }
    let start =
        "(Object frame) { int line = java_frame_line(frame); Object file = java_frame_file(frame);
        if (text_ends_with(text_of_object(file), \".java\")) return";
    let callers = program.functions.len();
    for (old, new, text) in [
        (
            "java_frame_file",
            "true_file",
            format!("static Object true_file{start} file; {names} return file; }}"),
        ),
        (
            "java_frame_line",
            "line_in_file",
            format!("static int line_in_file{start} line; {lines} return line; }}"),
        ),
    ] {
        check::support(program, &text, resolve);
        let [old, new] = [old, new].map(|name| require(program, name));
        let trees = program
            .functions
            .values_mut()
            .take(callers)
            .filter(|it| !it.is_users())
            .filter_map(|it| it.tree_mut());
        trees.for_each(|tree| tree.redirect_calls(|it| if it == old { new } else { it }));
    }
}
