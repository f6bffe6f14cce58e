//! The report for a spreadsheet: a row for each compiler, or else for each program.

use super::Report;
use super::leaderboard::Standing;
use crate::base::diagnostic::printable;
use crate::cli::csv::csv;
use crate::cli::grade::outcome::{Outcome, Verdict};
use crate::inspect::views::text::row;

impl Report {
    pub fn csv(&self) -> Vec<u8> {
        let standings = self.leaderboard();
        let rows = match standings.first() {
            Some(first) => self.compiler_rows(&standings, first.outcomes),
            None => self.program_rows(),
        };
        csv(rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()))
    }

    fn compiler_rows(&self, standings: &[Standing], tests: &[Outcome]) -> Vec<Vec<String>> {
        let mut heading = row!["rank", "compiler", "passed", "failed"];
        heading.extend(self.if_counted(row!["instructions", "compared", "kind"]));
        heading.extend(tests.iter().map(|test| test.program.display().to_string()));
        let row = |it: &Standing| {
            let mut row = row![it.rank, it.name, it.passed, it.failed()];
            let counts = vec![cell(it.instructions()), cell(it.compared), cell(it.kind())];
            row.extend(self.if_counted(counts));
            row.extend(it.outcomes.iter().map(|outcome| mark(&outcome.verdict)));
            row
        };
        [heading].into_iter().chain(standings.iter().map(row)).collect()
    }

    fn program_rows(&self) -> Vec<Vec<String>> {
        let mut heading = row!["file", "result", "reason", "detail", "seconds"];
        heading.extend(self.if_counted(row!["instructions", "kind"]));
        let row = |outcome @ Outcome { program, verdict, .. }: &Outcome| {
            let (reason, detail) =
                (cell(verdict.reason()), cell(verdict.flaw().map(|it| &it.detail)));
            let mut row =
                row![program.display(), verdict.result(), reason, detail, outcome.seconds()];
            let counts = verdict.count().map(|it| row![it.instructions, it.kind.name()]);
            row.extend(self.if_counted(counts.unwrap_or_else(|| row!["", ""])));
            row
        };
        [heading].into_iter().chain(self.outcomes.iter().map(row)).collect()
    }

    fn if_counted(&self, cells: Vec<String>) -> Vec<String> {
        if self.has_counts { cells } else { Vec::new() }
    }
}

/// One test in one cell: its count, or `passed`, or why it has failed.
fn mark(verdict: &Verdict) -> String {
    let count = verdict.count().map(|count| count.instructions.to_string());
    count.unwrap_or_else(|| verdict.reason().unwrap_or(verdict.result()).to_owned())
}

fn cell(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}
