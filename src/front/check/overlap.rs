//! Checks a long C program on one core while the rest of it is still being parsed on another.
//!
//! This is a bet that the source is a program and has no errors. Good messages need the whole
//! file, and so do fragments; so when the bet is lost, the work is dropped and done again in order.

use std::mem::{replace, take};
use std::sync::mpsc::{self, Receiver};

use super::Checker;
use super::scope::Entity;
use crate::base::diagnostic::Problems;
use crate::base::helpers;
use crate::base::source::{FileId, Source};
use crate::front::doubts;
use crate::front::syntax::ast::Tables;
use crate::front::syntax::{self, Ast};
use crate::ir::{Program, Spelling};

/// A shorter source does not pay for a thread.
const WORTH_A_THREAD: usize = 64 << 10;

/// The program that `check` would make, or nothing if that has to be run after all.
pub fn check_while_parsing(
    source: &Source,
    spelling: Spelling,
    problems: &mut Problems,
) -> Option<Program> {
    if spelling != Spelling::C
        || source.unit_after(FileId::MAIN).is_some()
        || source.text.len() < WORTH_A_THREAD
    {
        return None;
    }
    let mut found = problems.clone();
    let mut is_whole = false;
    let program = helpers()?.in_place_scope(|scope| {
        // The parser must never wait for the checker, which may be waiting for a helper.
        let ((sender, receiver), is_whole) = (mpsc::channel(), &mut is_whole);
        scope.spawn(move |_| {
            *is_whole = syntax::parse_in_parts(source, |part| sender.send(part).is_ok())
        });
        check_parts(receiver, &mut found)
    });
    let program = program.filter(|_| is_whole)?;
    *problems = found;
    Some(program)
}

/// A checker borrows its syntax tree. So that each part can be dropped, each has a checker of its
/// own, which hands on what it has learnt.
fn check_parts(parts: Receiver<Ast>, problems: &mut Problems) -> Option<Program> {
    let (mut program, mut tables, mut latest) =
        (Program::default(), Tables::default(), parts.recv().ok()?);
    let mut learnt = Default::default();

    loop {
        tables.append(take(&mut latest.tables));
        latest.tables = tables;
        let mut checker = Checker::new(&latest, &mut program, problems);

        (checker.known, checker.build.context.void_pointers) = learnt;
        checker.note_definitions();
        checker.statements(&latest.top);
        if checker.build.problems().has_errors() {
            return None;
        }
        checker.report_doubts();
        let Ok(next) = parts.recv() else {
            checker.find_main();
            let is_sound = !checker.has_mistaken_prototype();
            checker.finish();
            let initializer = program.initializer.into_iter();
            doubts::report(&program, initializer, latest.source, false, problems);
            return (is_sound && program.main.is_some() && !problems.has_errors())
                .then_some(program);
        };
        learnt = (checker.known, checker.build.context.void_pointers);
        tables = replace(&mut latest, next).tables;
    }
}

impl Checker<'_> {
    /// Looks over the functions of this part, while their trees are still in the processor's cache.
    fn report_doubts(&mut self) {
        let declared = self.ast.top.iter().filter_map(|&statement| self.ast.function(statement));
        let defined = declared.filter(|it| it.body.is_some()).filter_map(|it| {
            let Entity::Function(id) = self.known.scopes.find(it.name.name)? else { return None };
            Some(id)
        });
        let (program, problems) = (&*self.build.program, &mut *self.build.context.problems);
        doubts::report(program, defined, self.ast.source, false, problems);
    }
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
        check_while_parsing(source, Spelling::C, &mut Problems::default())
    }

    #[test]
    fn the_program_is_the_one_that_checking_in_order_gives() {
        let source = long_source(
            r#"int late(void); const int sizes[] = {2}; struct s { int f; } *p = 0; char *text = "a";"#,
            r#"int main() { return late(); } int late() { bool b[sizes[0]]; return p->f + *"a"; }"#,
        );
        let mut problems = Problems::default();
        let in_order = crate::front::check::check_in_order(
            &syntax::parse(&source, None, &mut problems),
            false,
            &mut problems,
        );
        assert!(!problems.has_errors());
        assert!(format!("{:?}", overlapped(&source).unwrap()) == format!("{in_order:?}"));
    }

    #[test]
    fn the_warnings_come_from_every_part() {
        let source = long_source(
            "int late(int); int early() { int n; return n; }",
            "int late(int n) { return 1 < n < 3; } int main() { return 0; }",
        );
        let mut problems = Problems::default();
        assert!(check_while_parsing(&source, Spelling::C, &mut problems).is_some());
        let messages: Vec<_> =
            problems.diagnostics(&source).into_iter().map(|it| it.message).collect();
        assert!(
            matches!(&messages[..], [first, second] if first.contains("`n` is read") && second.contains("compares"))
        );
    }

    #[test]
    fn what_needs_the_whole_file_is_left_alone() {
        for (beginning, ending) in [
            ("", "int no_main() { return 0; }"),
            ("", "int main() { return 0 }"),
            ("", "int main() { return 0; } }"),
            ("", "int main() { return unknown; }"),
            ("const int n = 1;", "int main() { n = 2; }"),
            ("int n; void *p = &n;", "int main() { return *(char *)p; }"),
            ("", "int main() { return 1 − 1; }"),
            ("", "int main() { return 0; }\n#if 1"),
            ("int abs(int); int main() { return abs(1); }", "int abs(int n) { return 7; }"),
        ] {
            assert!(overlapped(&long_source(beginning, ending)).is_none(), "{ending}");
        }
    }
}
