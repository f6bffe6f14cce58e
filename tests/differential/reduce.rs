//! Shrinks a failing program, by dropping statements and expressions while it goes on failing.

use std::ops::Range;

use crate::jvm::USUAL_ROUTES;
use crate::program::{LAST_LINE, Program};
use crate::{Difference, Judge};

pub fn reduce(mut program: Program, difference: &Difference, judge: &Judge) -> Program {
    let mut variants = vec![USUAL_ROUTES[0], difference.variant];
    variants.dedup();
    let crashed = |difference: &Difference| difference.expected == LAST_LINE;
    let still_fail = |candidates: &[Program]| -> Vec<bool> {
        let verdicts = judge.judge(candidates, &variants).into_iter();
        verdicts.map(|new| new.is_some_and(|new| crashed(&new) == crashed(difference))).collect()
    };

    // From the outside in. A run of the JVM is dear, so each one tries many candidates.
    for (marks, replacement) in [(['‹', '›'], ""), (['«', '»'], "1")] {
        while let parts @ [_, ..] = &outermost(&program.text, marks)[..] {
            let without = |parts: &[Range<usize>]| replaced(&program, parts, replacement);
            let singly: Vec<Program> = parts.chunks(1).map(without).collect();
            let needless = parts.iter().zip(still_fail(&singly)).filter(|&(_, fails)| fails);
            let needless: Vec<Range<usize>> = needless.map(|(part, _)| part.clone()).collect();

            let jointly: Vec<Program> =
                (1..=needless.len()).map(|n| without(&needless[..n])).collect();
            let dropped =
                still_fail(&jointly).iter().rposition(|&fails| fails).map_or(0, |at| at + 1);
            program = if dropped == needless.len() {
                opened(without(&needless), marks)
            } else {
                without(&needless[..dropped.max(1)])
            };
        }
    }
    program
}

fn outermost(text: &str, [open, close]: [char; 2]) -> Vec<Range<usize>> {
    let (mut parts, mut starts) = (Vec::new(), Vec::new());
    for (at, character) in text.char_indices() {
        if character == open {
            starts.push(at);
        } else if character == close {
            let start = starts.pop().unwrap();
            parts.extend(starts.is_empty().then_some(start..at + close.len_utf8()));
        }
    }
    parts
}

fn replaced(program: &Program, parts: &[Range<usize>], replacement: &str) -> Program {
    let mut program = program.clone();
    for part in parts.iter().rev() {
        program.text.replace_range(part.clone(), replacement);
    }
    program
}

/// Takes the marks off the outermost parts, which have proved necessary.
fn opened(mut program: Program, marks: [char; 2]) -> Program {
    for part in outermost(&program.text, marks).into_iter().rev() {
        program.text.remove(part.end - marks[1].len_utf8());
        program.text.remove(part.start);
    }
    program
}
