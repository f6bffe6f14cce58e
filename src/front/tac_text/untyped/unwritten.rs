//! Places the labels that are jumped to but not written: the numbers of lines, and the names that
//! slides give to whatever comes next.

use super::{DraftLabel, DraftStep, StepOp, Unit};
use crate::base::diagnostic::{Problem, Problems};
use crate::front::tac_text::spellings::is_among;

/// Where authors start to count, from the likeliest.
const FIRST_NUMBERS: [usize; 3] = [1, 0, 100];

const EXIT_LABELS: [&str; 9] =
    ["exit", "end", "done", "out", "last", "lexit", "lend", "lafter", "after"];

/// `is_alone` tells that the text has no other unit, whose lines a number could mean.
pub fn place_unwritten(unit: &mut Unit, is_alone: bool, problems: &mut Problems) {
    let line_of = |position| unit.instructions.partition_point(|&start| start < position);
    let numbered = |label: &DraftLabel| Some((number(label)?, line_of(label.position?)));
    let mut written: Vec<_> = unit.labels.values().filter_map(numbered).collect();
    written.sort_unstable();
    if written.is_empty() && is_alone {
        written.extend(first_number(unit, problems).map(|first| (first, 0)));
    }
    let (lines, end) = (unit.instructions.len(), unit.steps.len() as u32);
    let mut beyond = Vec::new();
    for label in unit.labels.values_mut().filter(|label| label.position.is_none()) {
        match number(label).and_then(|number| line_numbered(number, &written)) {
            Some(line) if line <= lines => {
                label.position = Some(*unit.instructions.get(line).unwrap_or(&end))
            }
            Some(_) if is_alone => beyond.push(label),
            None if is_exit(&label.text) => beyond.push(label),
            _ => {}
        }
    }
    // Two such labels are two places, and there is only one end.
    if let [label] = &mut beyond[..] {
        label.position = Some(end);
        let message = format!("`{}` is not written, and is taken for the end", label.text);
        let hint = format!("if that is meant, add `{}:` after the last line", label.text);
        problems.report(Problem::warning(label.span, message).hint(hint));
    }
}

fn number(label: &DraftLabel) -> Option<usize> {
    label.text.parse().ok()
}

fn is_exit(label: &str) -> bool {
    label.to_ascii_lowercase().ends_with("next") || is_among(label, &EXIT_LABELS)
}

/// Counts on from the nearest number that is written, unless the next one disagrees with that.
fn line_numbered(wanted: usize, written: &[(usize, usize)]) -> Option<usize> {
    let after = written.partition_point(|&(number, _)| number < wanted);
    let (number, line) =
        written[after.checked_sub(1).or((written.first()?.0 == wanted).then_some(0))?];
    let counted = |other: usize| line.checked_add(other - number);
    written
        .get(after)
        .is_none_or(|&(next, at)| counted(next) == Some(at))
        .then(|| counted(wanted))?
}

/// The number of the first line of a text that writes none: the one that fits the jumps, and makes
/// the most lines that follow a `goto` reachable. Only a jump past the last line makes it certain.
fn first_number(unit: &Unit, problems: &mut Problems) -> Option<usize> {
    let targets = || unit.labels.values().filter_map(|label| Some((number(label)?, label.span)));
    let ((least, span), (greatest, _)) = targets().min().zip(targets().max())?;
    let lines = unit.instructions.len();
    let follows_goto = |line: usize| {
        let start = unit.instructions.get(line).map_or(0, |&start| start as usize);
        matches!(unit.steps[..start].last(), Some(DraftStep { op: StepOp::Goto(_), .. }))
    };
    let reached = |&first: &usize| targets().filter(|(it, _)| follows_goto(it - first)).count();
    let fits = |&first: &usize| first <= least && greatest <= first + lines;
    let first = FIRST_NUMBERS.into_iter().filter(fits).rev().max_by_key(reached)?;
    if first != 1 || greatest != 1 + lines {
        let message = format!("the instructions have no numbers, and are counted from {first}");
        let hint = "number the first one, as in `0:` or `1:`; the rest follow from it";
        problems.report(Problem::warning(span, message).hint(hint));
    }
    Some(first)
}
