//! The results of a test run: as lines for people, as JSON, and as JUnit XML.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::{Value, json};

use crate::base::diagnostic::printable;
use crate::inspect::views::escape_controls;

/// What became of one program.
#[derive(Debug)]
pub struct Outcome {
    pub program: PathBuf,
    pub verdict: Verdict,
    pub elapsed: Duration,
}

#[derive(Debug)]
pub enum Verdict {
    Passed,
    /// A few fixed words for the kind of failure, then a diff or a message.
    Failed {
        reason: &'static str,
        detail: String,
    },
    Skipped {
        reason: &'static str,
    },
}

pub const NO_EXPECTED_OUTPUT: &str = "no .out file";
pub const NO_PROGRAM: &str = "no program";

impl Outcome {
    fn name(&self) -> String {
        printable(&self.program.to_string_lossy())
    }

    /// The lines that tell of it, each with its newline. A pass has none.
    pub fn text(&self) -> String {
        match &self.verdict {
            Verdict::Passed => String::new(),
            Verdict::Skipped { reason: NO_PROGRAM } => {
                format!("WARN {}: {NO_PROGRAM}\n", self.name())
            }
            Verdict::Skipped { reason } => format!("SKIP {}: {reason}\n", self.name()),
            Verdict::Failed { reason, detail } => {
                let detail = printable(detail);
                let indented: String = detail.lines().map(indent).collect();
                format!("FAIL {}: {reason}\n{indented}", self.name())
            }
        }
    }

    fn json(&self) -> Value {
        let (result, reason, detail) = match &self.verdict {
            Verdict::Passed => ("passed", None, None),
            Verdict::Failed { reason, detail } => ("failed", Some(*reason), Some(detail)),
            Verdict::Skipped { reason } => ("skipped", Some(*reason), None),
        };
        json!({
            "file": self.program.to_string_lossy(),
            "result": result,
            "reason": reason,
            "detail": detail.map(|detail| printable(detail)),
            "seconds": self.seconds(),
        })
    }

    fn seconds(&self) -> f64 {
        self.elapsed.as_millis() as f64 / 1000.0
    }

    fn write_test_case(&self, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let case = xml.create_element("testcase").with_attributes([
            ("classname", "tac2jvm"),
            ("name", &xml_safe(&self.name())),
            ("time", &self.seconds().to_string()),
        ]);
        match &self.verdict {
            Verdict::Passed => case.write_empty(),
            Verdict::Skipped { reason } => case.write_inner_content(|xml| {
                let skipped = xml.create_element("skipped");
                skipped.with_attribute(("message", *reason)).write_empty().map(drop)
            }),
            Verdict::Failed { reason, detail } => case.write_inner_content(|xml| {
                let failure = xml.create_element("failure").with_attribute(("message", *reason));
                failure.write_text_content(BytesText::new(&xml_safe(detail))).map(drop)
            }),
        }
        .map(drop)
    }
}

fn indent(line: &str) -> String {
    if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") }
}

/// XML has no way to write control characters, nor these two.
fn xml_safe(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// All the outcomes of a run.
pub struct Report(pub Vec<Outcome>);

impl Report {
    fn count(&self, is_counted: fn(&Verdict) -> bool) -> usize {
        self.0.iter().filter(|outcome| is_counted(&outcome.verdict)).count()
    }

    fn passed(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Passed))
    }

    pub fn failed(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Failed { .. }))
    }

    fn skipped(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Skipped { .. }))
    }

    pub fn summary(&self) -> String {
        format!("{} passed, {} failed\n", self.passed(), self.failed())
    }

    pub fn json(&self) -> String {
        let report = json!({
            "passed": self.passed(),
            "failed": self.failed(),
            "skipped": self.skipped(),
            "tests": self.0.iter().map(Outcome::json).collect::<Value>(),
        });
        escape_controls(&format!("{report:#}\n"))
    }

    pub fn junit(&self) -> io::Result<Vec<u8>> {
        let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let elapsed: Duration = self.0.iter().map(|outcome| outcome.elapsed).sum();
        xml.create_element("testsuite")
            .with_attributes([
                ("name", "tac2jvm"),
                ("tests", &self.0.len().to_string()),
                ("failures", &self.failed().to_string()),
                ("errors", "0"),
                ("skipped", &self.skipped().to_string()),
                ("time", &format!("{:.3}", elapsed.as_secs_f64())),
            ])
            .write_inner_content(|xml| {
                self.0.iter().try_for_each(|outcome| outcome.write_test_case(xml))
            })?;
        let mut bytes = xml.into_inner();
        bytes.push(b'\n');
        Ok(bytes)
    }
}
