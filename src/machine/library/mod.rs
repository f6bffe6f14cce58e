//! The part of Java's library that our runtime and the usual Jasmin programs call, written in Rust.
//!
//! Each file has a table for each of its classes. A row names a member by its name and descriptor,
//! where `$` is short for `String` or `CharSequence`, `@` for `Object`, and `&` for the class itself.
//! One row can stand for several overloads: `?` is any one parameter that can be printed, and `#` is
//! the primitive type that a class such as `Integer` wraps. A static field is a row with a space.

/// Defines a table: a function from a member to the code for it.
macro_rules! members {
    ($(
        $(#[$doc:meta])*
        pub fn $table:ident($machine:ident) {
            $($($member:literal)|+ ($($argument:ident: $type:ty),*) => $body:expr;)*
        }
    )*) => {$(
        $(#[$doc])*
        pub fn $table(member: &str) -> Option<super::Native> {
            Some(match member {
                $($($member)|+ => |$machine, _arguments| {
                    $(let $argument: $type = super::Argument::take($machine, _arguments)?;)*
                    super::Returned::give($body, $machine)
                },)*
                _ => return None,
            })
        }
    )*};
}

mod arguments;
mod files;
mod input;
mod lists;
mod maths;
mod numbers;
mod numerals;
mod object;
mod output;
mod patterns;
mod strings;
mod system;

use arguments::{Argument, Arguments, Returned};

use super::Machine;
use super::classes::{MethodId, Signature};
use super::stop::Outcome;
use super::value::Slot;
use crate::classfile::hierarchy::Outline;

/// Every object of the library has so many fields, for its own class to use as it likes.
pub const HIDDEN_FIELDS: usize = 3;

pub type Native = fn(&mut Machine, &mut Arguments) -> Outcome<Option<Slot>>;
type Table = fn(&str) -> Option<Native>;

fn tables(class: &str) -> &'static [Table] {
    match class.strip_prefix("java/").unwrap_or(class) {
        "lang/Object" => &[object::object],
        "lang/Class" => &[object::class],
        "lang/Throwable" => &[object::throwable, object::exception],
        "lang/StackTraceElement" => &[object::stack_trace_element],
        "lang/String" => &[strings::string, strings::sequence, patterns::string],
        "lang/StringBuilder" | "lang/StringBuffer" => &[strings::builder, strings::sequence],
        "lang/Math" | "lang/StrictMath" => &[maths::math],
        "lang/Integer" => &[numbers::integer, numbers::wrapper],
        "lang/Long" => &[numbers::long, numbers::wrapper],
        "lang/Float" => &[numbers::float, numbers::wrapper],
        "lang/Double" => &[numbers::double, numbers::wrapper],
        "lang/Boolean" => &[numbers::boolean, numbers::wrapper],
        "lang/Character" => &[numbers::character, numbers::wrapper],
        "lang/Byte" | "lang/Short" => &[numbers::wrapper],
        "lang/System" => &[system::system],
        "lang/Runtime" => &[system::runtime],
        "lang/Thread" => &[system::thread],
        "lang/ThreadLocal" => &[system::thread_local],
        "lang/reflect/Array" => &[lists::array],
        "io/PrintStream" => &[output::stream, output::printer],
        "io/PrintWriter" => &[output::writer, output::printer],
        "io/OutputStreamWriter" | "io/BufferedWriter" => &[output::writer],
        "io/ByteArrayOutputStream" => &[output::byte_array_stream],
        "io/BufferedInputStream" => &[input::stream],
        "io/InputStreamReader" | "io/BufferedReader" => &[input::reader],
        "io/File" => &[files::file],
        "io/RandomAccessFile" => &[files::random_access_file],
        "util/Scanner" => &[input::scanner],
        "util/Random" => &[maths::random],
        "util/Objects" => &[object::objects],
        "util/Arrays" => &[lists::arrays],
        "util/ArrayList" | "util/Vector" => &[lists::list, lists::collection],
        "util/ArrayDeque" => &[lists::deque, lists::collection],
        "util/Iterator" => &[lists::iterator],
        // Without its superclasses, an exception would get past its handlers.
        _ if Outline::in_library(class).is_none() => &[],
        _ if class.ends_with("Exception") || class.ends_with("Error") => &[object::exception],
        _ => &[],
    }
}

/// The code for a member that a class itself declares.
pub fn find(class: &str, (name, descriptor): &Signature) -> Option<Native> {
    let short = (descriptor.replace("Ljava/lang/String;", "$"))
        .replace("Ljava/lang/CharSequence;", "$")
        .replace("Ljava/lang/Object;", "@")
        .replace(&format!("L{class};"), "&");
    let rows = match short.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        None => vec![format!("{name} {short}")],
        Some((parameters, result)) => {
            let is_printable = ["Z", "C", "I", "J", "F", "D", "[C", "$", "@"].contains(&parameters);
            let wrapped = numbers::wrapped_by(class).map(|it| parameters.replace(it.letter(), "#"));
            let forms =
                [Some(parameters.to_owned()), wrapped, is_printable.then(|| "?".to_owned())];
            forms.into_iter().flatten().map(|form| format!("{name}({form}){result}")).collect()
        }
    };
    rows.iter().find_map(|row| tables(class).iter().find_map(|table| table(row)))
}

/// Runs a method of the library, whose arguments start at `base` on the stack.
pub fn call(machine: &mut Machine, method: MethodId, base: usize) -> Outcome<Option<Slot>> {
    let native = machine.classes.methods[method].native.expect("it is of the library");
    native(machine, &mut Arguments { next: base, method })
}

#[cfg(test)]
mod tests {
    use super::super::classes::{Classes, signature};

    /// The others are reached only on a terminal, or once a write has failed.
    #[test]
    fn it_has_what_the_runtime_calls() {
        let rows = include_str!("../../front/runtime/java_members.txt").lines();
        let (mut classes, mut missing) = (Classes::new(&[]), Vec::new());
        for row in rows.filter(|row| !row.is_empty() && !row.starts_with('#')) {
            let words: Vec<_> = row.split_whitespace().collect();
            let (class, name) = words[3].split_once('.').unwrap();
            let class = match class {
                "java/io/InputStream" => "java/io/BufferedInputStream",
                "java/io/OutputStream" => "java/io/PrintStream",
                concrete => concrete,
            };
            let descriptor = words[4]
                .replace('$', "Ljava/lang/String;")
                .replace(['@', '*'], "Ljava/lang/Object;");
            let class = classes.load(class).ok().unwrap();
            if classes.method(class, &signature(name, &descriptor), false).is_err() {
                missing.push(words[1]);
            }
        }
        let unreachable = [
            "java_stdout_descriptor",
            "java_new_file_stream",
            "java_is_terminal",
            "java_start",
            "java_wait_for",
        ];
        assert_eq!(missing, unreachable);
    }
}
