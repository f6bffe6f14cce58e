//! `show tac`, `quads`, `triples` and `indirect-triples` as JSON and for handouts. Their plain text
//! is `listing`'s.

use serde::Serialize;

use super::Subject;
use super::json::Named;
use super::text::{Text, row};
use crate::inspect::listing::{ListedCode, Listing, Notation, Row, Style, Triple};
use crate::ir::FunctionId;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Instructions {
    Quadruples {
        code: Vec<Row>,
        #[serde(skip_serializing_if = "Option::is_none")]
        end_label: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        truelist: Option<Vec<u64>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        falselist: Option<Vec<u64>>,
    },
    Triples {
        code: Vec<Triple>,
    },
}

/// Quadruples and triples are tables, and any other listing is its lines.
pub fn print_handout(
    subject: &Subject,
    listing: &Listing,
    style: &Style,
    only: Option<FunctionId>,
    out: &mut Text,
) {
    let is_table =
        matches!(style.notation, Notation::Quads | Notation::Triples | Notation::IndirectTriples);
    if !is_table || style.declarations {
        return listing.text(only).lines().for_each(|line| out.line(line));
    }
    let mut triples_before = 0;
    for &function in &subject.functions {
        let code = listing.code(function);
        subject.heading(function).iter().for_each(|name| out.line(format!("function {name}")));
        if style.notation == Notation::Quads {
            let heading = row!["", "op", "arg1", "arg2", "result"];
            out.table("", [heading].into_iter().chain(code.quadruple_rows()));
            code.lists_text(&[]).iter().for_each(|lists| out.line(lists));
        } else {
            let triples = listing.numbered_triples(&code, triples_before);
            triples_before += triples.len() as u64;
            out.table("", listing.triple_rows(&triples));
            code.lists_text(&triples).iter().for_each(|lists| out.line(lists));
        }
    }
}

pub fn instructions(
    listing: &Listing,
    style: &Style,
    functions: &[FunctionId],
) -> Vec<Named<Instructions>> {
    let mut triples_before = 0;
    let model = |&function| {
        let code = listing.code(function);
        let model = if matches!(style.notation, Notation::Triples | Notation::IndirectTriples) {
            let code = listing.numbered_triples(&code, triples_before);
            triples_before += code.len() as u64;
            Instructions::Triples { code }
        } else {
            let ListedCode { rows, end_label, lists, .. } = code;
            let (truelist, falselist) = lists.map(<(_, _)>::from).unzip();
            Instructions::Quadruples { code: rows, end_label, truelist, falselist }
        };
        Named { name: listing.names.function(function).to_owned(), model }
    };
    functions.iter().map(model).collect()
}
