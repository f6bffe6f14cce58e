//! Verifies a class file. It has no text to point into, so each problem names offsets.

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::Span;
use crate::classfile::hierarchy::{ClassPath, Hierarchy};
use crate::classfile::model::Method;
use crate::classfile::{read, verify};

pub fn check_class_file(bytes: &[u8], class_path: ClassPath, problems: &mut Problems) {
    let class = match read::lift(bytes) {
        Ok(class) => class,
        Err(reason) => {
            return problems
                .report(Problem::error(Span::NONE, format!("not a valid class file: {reason}")));
        }
    };
    let hierarchy = Hierarchy::new(std::slice::from_ref(&class), class_path);
    for (method, problem) in verify::check(&class, &hierarchy) {
        problems.report(by_offsets(problem, method));
    }
}

fn by_offsets(
    Problem { severity, message, span, label, related, hint }: Problem,
    method: Option<&Method>,
) -> Problem {
    let offset = |span: Span| (!span.is_none()).then(|| format!("at offset {}", span.start));
    let method = method.map(|it| format!("in `{}{}`", it.name, it.descriptor));
    let place = Vec::from_iter(method.into_iter().chain(offset(span))).join(" ");
    let message = if place.is_empty() { message } else { format!("{place}: {message}") };
    let notes =
        related.into_iter().filter_map(|(span, note)| Some(format!("{}: {note}", offset(span)?)));
    let hint =
        label.into_iter().chain(notes).chain(hint).reduce(|all, line| format!("{all}\n{line}"));
    Problem { severity, hint, ..Problem::error(Span::NONE, message) }
}
