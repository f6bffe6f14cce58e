//! Lays the rows of a listing out as lines of text.

use unicode_width::UnicodeWidthStr;

use super::instruction::tuple;
use super::{ListedCode, Listing, Notation, Triple};
use crate::ir::{FunctionId, Origin, Spelling};

impl Listing<'_> {
    /// The whole listing, or only one function of it.
    pub fn text(&self, only: Option<FunctionId>) -> String {
        let program = self.names.program;
        let mut paragraphs = Vec::new();
        if self.style.notation == Notation::Tac && only.is_none() || self.style.declarations {
            paragraphs.push(self.global_declarations());
        }
        let mut triples_before = 0;
        for function in self.functions().into_iter().filter(|&id| only.is_none_or(|it| it == id)) {
            let code = self.code(function);
            let is_fragment = program.functions[function].origin == Origin::Fragment;
            let mut lines = self.local_declarations(&code);
            if !is_fragment {
                lines.iter_mut().for_each(|line| line.insert_str(0, "    "));
                lines.insert(0, self.heading(function, &code.scope));
            }
            let mut triples = Vec::new();
            lines.extend(match self.style.notation {
                Notation::Tac | Notation::Mnemonics => statements(&code, !is_fragment),
                Notation::Arrows => with_label_instructions(&code, !is_fragment),
                Notation::Quads => table(&code.quadruple_rows()),
                Notation::Tuples => tuples(&code),
                Notation::Triples | Notation::IndirectTriples => {
                    triples = self.numbered_triples(&code, triples_before);
                    triples_before += triples.len() as u64;
                    let is_headed = self.style.notation == Notation::IndirectTriples;
                    table(&self.triple_rows(&triples)[usize::from(!is_headed)..])
                }
            });
            lines.extend(code.lists_text(&triples));
            lines.extend((!is_fragment).then(|| "end".to_owned()));
            paragraphs.push(lines);
        }
        let paragraphs = paragraphs.iter().filter(|lines| !lines.is_empty());
        paragraphs.map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n")
    }

    /// A function's triples, when `before` others precede them.
    ///
    /// Indirect triples have two numberings. One counts from the style's start and the other from 0:
    /// the first edition's figure starts the triples at 14, and the second's starts the list at 35.
    pub fn numbered_triples(&self, code: &ListedCode, before: u64) -> Vec<Triple> {
        let started = u64::from(self.style.start.unwrap_or(0)) + before;
        let is_indirect = self.style.notation == Notation::IndirectTriples;
        let (triple, instruction) = match self.names.program.notation() {
            _ if !is_indirect => (started, started),
            Spelling::Pascal => (started, before),
            Spelling::C => (before, started),
        };
        let mut triples = code.triples(triple, instruction);
        for (number, triple) in (instruction..).zip(&mut triples) {
            triple.instruction = is_indirect.then_some(number);
        }
        triples
    }

    /// The table of some triples, with its heading.
    pub fn triple_rows(&self, triples: &[Triple]) -> Vec<Vec<String>> {
        let cells = |Triple { instruction, number, op, arg1, arg2, .. }: &Triple| {
            let pointer =
                instruction.map(|it| [format!("({it})"), format!("({number})"), "  ".into()]);
            let triple = [format!("({number})"), op.clone(), arg1.clone(), arg2.clone()];
            pointer.into_iter().flatten().chain(triple).collect()
        };
        let heading = ["", "instruction", "", "", "op", "arg1", "arg2"].map(str::to_owned);
        let skipped = if self.style.notation == Notation::IndirectTriples { 0 } else { 3 };
        [heading[skipped..].to_vec()].into_iter().chain(triples.iter().map(cells)).collect()
    }
}

fn statements(code: &ListedCode, is_indented: bool) -> Vec<String> {
    let labels = code.rows.iter().filter_map(|row| row.label.as_ref()).chain(&code.end_label);
    let margin = labels.map(|label| label.len() + ": ".len()).max().unwrap_or(0);
    let margin = if is_indented { margin.max(4) } else { margin };

    let mut lines = Vec::new();
    for (at, row) in code.rows.iter().enumerate() {
        lines.extend(code.labels_before(at).map(|label| format!("{label}:")));
        let label = row.label.as_ref().map(|label| format!("{label}:")).unwrap_or_default();
        lines.push(format!("{label:margin$}{}", row.text));
    }
    lines.extend(code.labels_before(code.rows.len()).map(|label| format!("{label}:")));
    lines
}

/// Each label is an instruction, `label L1`.
fn with_label_instructions(code: &ListedCode, is_indented: bool) -> Vec<String> {
    if code.start.is_some() {
        return statements(code, is_indented);
    }
    let margin = if is_indented { "    " } else { "" };
    let lines = (0..=code.rows.len()).flat_map(|at| {
        let row = code.rows.get(at);
        let labels = code.labels_before(at).chain(row.and_then(|row| row.label.as_ref()));
        labels.map(|label| format!("label {label}")).chain(row.map(|row| row.text.clone()))
    });
    lines.map(|line| format!("{margin}{line}")).collect()
}

fn tuples(code: &ListedCode) -> Vec<String> {
    let rows = code.quadruple_rows();
    let labels = rows.iter().map(|row| row[0].width()).filter(|_| code.start.is_none());
    let margin = labels.max().unwrap_or(0);
    let line = |row: &Vec<String>| match &row[..] {
        [label] => label.clone(),
        _ => format!("{:margin$} {}", row[0], tuple(row[1..].iter().map(String::as_str))),
    };
    rows.iter().map(line).collect()
}

impl ListedCode<'_> {
    /// The truelist and the falselist of a lone condition, in the numbers of `triples` if there are
    /// any.
    pub fn lists_text(&self, triples: &[Triple]) -> Option<String> {
        let listed = |&quadruple: &u64| {
            let jump = triples.iter().rfind(|it| it.quadruple == quadruple);
            jump.map_or(quadruple, |it| it.instruction.unwrap_or(it.number)).to_string()
        };
        let [truelist, falselist] = (self.lists.as_ref()?.each_ref())
            .map(|numbers| numbers.iter().map(listed).collect::<Vec<_>>().join(", "));
        Some(format!("truelist = {{{truelist}}}   falselist = {{{falselist}}}"))
    }
}

/// Aligns rows of cells. A cell as long as a string or a jump table does not widen its column.
fn table(rows: &[Vec<String>]) -> Vec<String> {
    const WIDEST: usize = 24;
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row).filter(|(_, it)| it.width() <= WIDEST) {
            *width = cell.width().max(*width);
        }
    }
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).map(|(cell, width)| {
            format!("{cell}{}", " ".repeat(width.saturating_sub(cell.width()) + 1))
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
