//! Checks a long C program on one core while the rest of it is still being parsed on another.
//!
//! This is a bet that the source is a program and has no errors. Good messages need the whole
//! file, and so do fragments; so when the bet is lost, the work is dropped and done again in order.

use std::cell::OnceCell;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use super::{Checker, Options};
use crate::diagnostic::Problems;
use crate::program::{Program, Spelling};
use crate::source::Source;
use crate::syntax::ast::Tables;
use crate::syntax::{self, Ast};

/// A shorter source does not pay for a thread.
const WORTH_A_THREAD: usize = 64 << 10;

/// A part of the syntax tree, and room for the next. The checker borrows them all to the end.
struct Part<'a> {
    ast: Ast<'a>,
    next: OnceCell<Box<Part<'a>>>,
}

/// The program that `check` would make, or nothing if that has to be run after all.
pub fn check_while_parsing(
    source: &Source,
    options: Options,
    problems: &mut Problems,
) -> Option<Program> {
    if source.text.len() < WORTH_A_THREAD {
        return None;
    }
    let mut found = problems.clone();
    let program = thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let parse = move || syntax::parse_in_parts(source, |part| sender.send(part).is_ok());
        let parser = thread::Builder::new().spawn_scoped(scope, parse).ok()?;
        let program = check_parts(source, receiver, options, &mut found);
        program.filter(|_| parser.join().is_ok_and(|is_whole| is_whole))
    })?;
    *problems = found;
    Some(program)
}

fn check_parts<'a>(
    source: &'a Source,
    parts: Receiver<Ast<'a>>,
    options: Options,
    problems: &mut Problems,
) -> Option<Program> {
    let first =
        Part { ast: Ast::new(source, Spelling::C, Tables::default()), next: OnceCell::new() };
    let mut program = Program::default();
    let mut checker = Checker::new(&first.ast, &mut program, problems);
    checker.options = options;
    let mut last = &first;
    for ast in parts {
        last = last.next.get_or_init(|| Box::new(Part { ast, next: OnceCell::new() }));
        checker.ast = &last.ast;
        checker.resolved.clear();
        checker.note_definitions();
        checker.statements(&last.ast.top);
        if checker.build.problems.has_errors() {
            return None;
        }
    }
    checker.find_main();
    let is_sound = !checker.has_mistaken_prototype();
    checker.finish();
    (is_sound && program.main.is_some() && !problems.has_errors()).then_some(program)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Declarations of every kind, with `ending` far behind them.
    fn long_source(beginning: &str, ending: &str) -> Source {
        let middle = (0..500).map(|n| {
            format!(
                "typedef struct {{ int a; }} T{n}; T{n} g{n} = {{{n}}}; enum {{ E{n} }} e{n};\n\
                 int f{n}(T{n} *p) {{ again: if (p->a > LIMIT) goto again; return \"a\" \"{n}\"[0] + 1.5; }}\n"
            )
        });
        Source::new(
            "long.c",
            format!("#define LIMIT 9L\n{beginning}{}{ending}", middle.collect::<String>()),
        )
    }

    fn overlapped(source: &Source) -> Option<Program> {
        assert!(source.text.len() > WORTH_A_THREAD);
        check_while_parsing(source, Options::default(), &mut Problems::default())
    }

    #[test]
    fn the_program_is_the_one_that_checking_in_order_gives() {
        let source = long_source(
            "int late(void);",
            "int main() { return late(); } int late() { bool b = 2; return b; }",
        );
        let mut problems = Problems::default();
        let in_order = crate::check::check_in_order(
            &syntax::parse(&source, None, &mut problems),
            Options::default(),
            &mut problems,
        );
        assert!(!problems.has_errors());
        assert!(format!("{:?}", overlapped(&source).unwrap()) == format!("{in_order:?}"));
    }

    #[test]
    fn what_needs_the_whole_file_is_left_alone() {
        for (beginning, ending) in [
            ("", "int no_main() { return 0; }"),
            ("", "int main() { return 0 }"),
            ("", "int main() { return 0; } }"),
            ("", "int main() { return unknown; }"),
            ("", "int main() { return 1 − 1; }"),
            ("", "int main() { return 0; }\n#if 1"),
            ("int abs(int); int main() { return abs(1); }", "int abs(int n) { return 7; }"),
        ] {
            assert!(overlapped(&long_source(beginning, ending)).is_none(), "{ending}");
        }
    }
}
