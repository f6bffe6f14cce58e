//! The report as JSON. The fields about compilers and counts are there only if those were asked for.

use serde_json::{Value, json};

use super::Report;
use super::leaderboard::Standing;
use crate::base::diagnostic::printable;
use crate::cli::grade::outcome::Outcome;
use crate::inspect::views::escape_controls;

impl Report {
    pub fn json(&self) -> String {
        let mut report = json!({
            "passed": self.passed(),
            "failed": self.failed(),
            "skipped": self.skipped(),
        });
        let standings = self.leaderboard();
        if !standings.is_empty() {
            report["compilers"] = standings.iter().map(|it| self.compiler(it)).collect();
        }
        report["tests"] = self.outcomes.iter().map(|it| self.test(it)).collect();
        escape_controls(&format!("{report:#}\n"))
    }

    fn compiler(&self, standing: &Standing) -> Value {
        let mut compiler = json!({
            "rank": standing.rank,
            "name": standing.name,
            "passed": standing.passed,
            "failed": standing.failed(),
        });
        if self.has_counts {
            compiler["instructions"] = json!(standing.instructions());
            compiler["compared"] = json!(standing.compared);
            compiler["kind"] = json!(standing.kind());
        }
        compiler
    }

    fn test(&self, outcome: &Outcome) -> Value {
        let verdict = &outcome.verdict;
        let mut test = json!({
            "file": outcome.program.to_string_lossy(),
            "result": verdict.result(),
            "reason": verdict.reason(),
            "detail": verdict.flaw().map(|flaw| printable(&flaw.detail)),
            "seconds": outcome.seconds(),
        });
        if let Some(name) = &outcome.compiler {
            test["compiler"] = json!(name);
        }
        if self.has_counts {
            test["instructions"] = json!(verdict.count().map(|count| count.instructions));
            test["kind"] = json!(verdict.count().map(|count| count.kind.name()));
        }
        test
    }
}
