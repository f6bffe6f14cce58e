//! The report for people.

use std::collections::BTreeMap;

use super::Report;
use super::leaderboard::Standing;
use crate::base::diagnostic::printable;
use crate::cli::grade::outcome::{Flaw, NO_PROGRAM, Outcome, Verdict};
use crate::inspect::views::text::{Text, one_line, row};

impl Outcome {
    /// The lines that tell of it, each with its newline. A pass has none.
    pub fn text(&self) -> String {
        let compiler = self.compiler.as_ref().map(|name| format!("{}: ", one_line(name)));
        let name = compiler.unwrap_or_default() + &printable(&self.program.to_string_lossy());
        match &self.verdict {
            Verdict::Passed(_) => String::new(),
            Verdict::Skipped { reason: NO_PROGRAM } => format!("WARN {name}: {NO_PROGRAM}\n"),
            Verdict::Skipped { reason } => format!("SKIP {name}: {reason}\n"),
            Verdict::Failed(Flaw { reason, detail }) => {
                let indented: String = printable(detail).lines().map(indent).collect();
                format!("FAIL {name}: {reason}\n{indented}")
            }
        }
    }
}

fn indent(line: &str) -> String {
    if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") }
}

impl Report {
    /// What follows the lines of the outcomes.
    pub fn summary(&self) -> String {
        let (mut text, standings) = (Text::default(), self.leaderboard());
        if !standings.is_empty() {
            self.add_leaderboard(&standings, &mut text);
        } else if self.has_counts && self.passed() > 0 {
            self.add_counts(&mut text);
        }
        text.line(format!("{} passed, {} failed", self.passed(), self.failed()));
        text.into()
    }

    fn add_counts(&self, text: &mut Text) {
        let passes = self.outcomes.iter().filter(|outcome| outcome.verdict.has_passed());
        let rows = passes.map(|Outcome { program, verdict, .. }| match verdict.count() {
            Some(count) => row![program.display(), count.instructions, count.kind.name()],
            None => row![program.display(), "-", "source, which is not counted"],
        });
        text.table("<>", [row!["program", "instructions", "kind"]].into_iter().chain(rows));
    }

    fn add_leaderboard(&self, standings: &[Standing], text: &mut Text) {
        let has_compared = standings.iter().any(|it| it.compared != it.instructions());
        let number = |count: Option<u64>| count.map_or("-".to_owned(), |it| it.to_string());
        let heading =
            row!["rank", "compiler", "passed", "instructions", "compared", "kind", "failures"];
        let (counts, failures) = (self.has_counts, standings.iter().any(|it| it.failed() > 0));
        let is_shown = [true, true, true, counts, has_compared, counts, failures];
        let rows = standings.iter().map(|it| {
            let passed = format!("{}/{}", it.passed, it.outcomes.len());
            let [instructions, compared] = [it.instructions(), it.compared].map(number);
            let kind = it.kind().unwrap_or_default();
            row![it.rank, it.name, passed, instructions, compared, kind, reasons(it.outcomes)]
        });
        // A column with nothing in it takes no room.
        let shown = |row: Vec<String>| {
            let cells = row.into_iter().zip(is_shown);
            cells.map(|(cell, is_shown)| if is_shown { cell } else { String::new() }).collect()
        };
        text.table("><>>>", [heading].into_iter().chain(rows).map(shown));
        if standings.iter().zip(&standings[1..]).any(|(one, next)| are_of_two_kinds(one, next)) {
            text.line("Counts of different kinds are not compared; --lang asks for one kind.");
        }
    }
}

fn are_of_two_kinds(one: &Standing, other: &Standing) -> bool {
    one.kind().zip(other.kind()).is_some_and(|(one, other)| one != other)
}

/// As in "1 time limit, 2 wrong output".
fn reasons(outcomes: &[Outcome]) -> String {
    let mut times = BTreeMap::<_, usize>::new();
    for reason in outcomes.iter().filter_map(|outcome| outcome.verdict.reason()) {
        *times.entry(reason).or_default() += 1;
    }
    Vec::from_iter(times.iter().map(|(reason, times)| format!("{times} {reason}"))).join(", ")
}
