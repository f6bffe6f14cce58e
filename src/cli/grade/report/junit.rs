//! The report as JUnit XML. A compiler is the class of its tests, by which viewers group them.

use std::io;
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::Report;
use crate::base::diagnostic::printable;
use crate::cli::grade::outcome::{Count, Flaw, Outcome, Verdict};

impl Report {
    pub fn junit(&self) -> io::Result<Vec<u8>> {
        let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
        xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
        let elapsed: Duration = self.outcomes.iter().map(|outcome| outcome.elapsed).sum();
        xml.create_element("testsuite")
            .with_attributes([
                ("name", "tac2jvm"),
                ("tests", &self.outcomes.len().to_string()),
                ("failures", &self.failed().to_string()),
                ("errors", "0"),
                ("skipped", &self.skipped().to_string()),
                ("time", &format!("{:.3}", elapsed.as_secs_f64())),
            ])
            .write_inner_content(|xml| {
                self.outcomes.iter().try_for_each(|outcome| write_test_case(outcome, xml))
            })?;
        let mut bytes = xml.into_inner();
        bytes.push(b'\n');
        Ok(bytes)
    }
}

fn write_test_case(outcome: &Outcome, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
    let case = xml.create_element("testcase").with_attributes([
        ("classname", &*xml_safe(outcome.compiler.as_deref().unwrap_or("tac2jvm"))),
        ("name", &xml_safe(&outcome.program.to_string_lossy())),
        ("time", &outcome.seconds().to_string()),
    ]);
    match &outcome.verdict {
        Verdict::Passed(None) => case.write_empty(),
        Verdict::Passed(Some(count)) => case.write_inner_content(|xml| write_count(*count, xml)),
        Verdict::Skipped { reason } => case.write_inner_content(|xml| {
            let skipped = xml.create_element("skipped");
            skipped.with_attribute(("message", *reason)).write_empty().map(drop)
        }),
        Verdict::Failed(Flaw { reason, detail }) => case.write_inner_content(|xml| {
            let failure = xml.create_element("failure").with_attribute(("message", *reason));
            failure.write_text_content(BytesText::new(&xml_safe(detail))).map(drop)
        }),
    }
    .map(drop)
}

fn write_count(count: Count, xml: &mut Writer<Vec<u8>>) -> io::Result<()> {
    let instructions = count.instructions.to_string();
    let write_properties = |xml: &mut Writer<Vec<u8>>| {
        for (name, value) in [("instructions", &*instructions), ("kind", count.kind.name())] {
            let property = xml.create_element("property");
            property.with_attributes([("name", name), ("value", value)]).write_empty()?;
        }
        Ok(())
    };
    xml.create_element("properties").write_inner_content(write_properties).map(drop)
}

/// XML has no way to write control characters, nor these two.
fn xml_safe(text: &str) -> String {
    printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
