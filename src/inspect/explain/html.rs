//! Joins the page's files and its data into one document.

use std::io::{self, BufWriter};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::DeflateEncoder;
use serde::Serialize;

use crate::inspect::views::escape_controls;

macro_rules! page_files {
    ($($name:literal),*) => { [$(include_str!(concat!("page/", $name))),*] };
}

/// Six routes of a long program are tens of megabytes of JSON, which compress to a tenth.
const LARGEST_PLAIN: u64 = 2 << 20;

const TEMPLATE: &str = include_str!("page/page.html");
const STYLES: &[&str] =
    &page_files!["theme.css", "controls.css", "panes.css", "sections.css", "layout.css"];

/// What differs between the kinds of page.
pub struct Parts {
    body: &'static str,
    /// Each comes after those that it imports.
    modules: &'static [&'static str],
}

pub const OF_PROGRAM: Parts = Parts { body: include_str!("page/program.html"), modules: MODULES };
pub const OF_ASSEMBLY: Parts = Parts {
    body: include_str!("page/assembly.html"),
    modules: &page_files!["dom.js", "stepper.js", "assembly.js", "assembly-main.js"],
};

const MODULES: &[&str] = &page_files![
    "dom.js",
    "spans.js",
    "arrows.js",
    "listing.js",
    "source.js",
    "code.js",
    "glossary.js",
    "status.js",
    "stepper.js",
    "translation.js",
    "backpatching.js",
    "activations.js",
    "frame.js",
    "execution.js",
    "canvas.js",
    "optimiser.js",
    "pictures.js",
    "numbers.js",
    "sections.js",
    "main.js"
];

pub fn document(parts: &Parts, data: &impl Serialize) -> String {
    // In one inline module, what would be imported is in scope already.
    let lines = parts.modules.iter().flat_map(|module| module.split_inclusive('\n'));
    let script: String = lines.filter(|line| !line.starts_with("import ")).collect();
    // The data goes in last, so that nothing in it is taken for a placeholder.
    TEMPLATE
        .replacen("{{body}}", parts.body, 1)
        .replacen("{{style}}", &STYLES.concat(), 1)
        .replacen("{{script}}", &script, 1)
        .replacen("{{data}}", &embedded(data).expect("no model has keys other than strings"), 1)
}

/// The data as JSON: itself, or a string that holds it compressed.
fn embedded(data: &impl Serialize) -> io::Result<String> {
    // It is compressed as it is written, since the whole text may not fit in memory.
    let mut writer = BufWriter::new(DeflateEncoder::new(Vec::new(), Compression::new(3)));
    serde_json::to_writer(&mut writer, data)?;
    let compressor = writer.into_inner()?;
    if compressor.total_in() > LARGEST_PLAIN {
        return Ok(format!("\"{}\"", BASE64_STANDARD.encode(compressor.finish()?)));
    }
    // Without a `<`, no text can end the script element or start a comment in it.
    Ok(escape_controls(&serde_json::to_string(data)?).replace('<', "\\u003c"))
}
