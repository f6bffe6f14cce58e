//! Marks an answer that is sets, cell by cell: the lists of backpatching, the leaders of basic
//! blocks, and the tables of flow analysis.

mod key;
mod read;

use std::collections::BTreeSet;

use key::Table;
use read::Entry;

use super::marking::Cell;
use super::{Exercise, Form, Marking, Verdict};
use crate::base::Failure;
use crate::base::diagnostic::Problem;
use crate::base::source::{Source, Span};
use crate::front::tac_text::counted;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Column {
    Truelist,
    Falselist,
    Nextlist,
    Leaders,
    Gen,
    Kill,
    In,
    Out,
    Dominators,
    Idom,
    Frontier,
}

/// What people call each column. We print the first of its names.
const COLUMNS: [(Column, &[&str]); 11] = [
    (Column::Truelist, &["truelist", "tlist", "tl", "tc"]),
    (Column::Falselist, &["falselist", "flist", "fl", "fc"]),
    (Column::Nextlist, &["nextlist", "nlist", "chain"]),
    (Column::Leaders, &["leaders", "leader"]),
    (Column::Gen, &["gen", "use", "uses", "egen", "uevar"]),
    (Column::Kill, &["kill", "def", "defs", "ekill", "varkill"]),
    (Column::In, &["IN", "livein", "availin", "reachin", "before"]),
    (Column::Out, &["OUT", "liveout", "availout", "reachout", "after"]),
    (Column::Dominators, &["dominators", "dom", "doms", "d"]),
    (Column::Idom, &["idom"]),
    (Column::Frontier, &["frontier", "df"]),
];

impl Column {
    fn named(word: &str) -> Option<Column> {
        let word = word.replace(['_', '-'], "");
        let is_name = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(&word));
        COLUMNS.iter().find(|(_, names)| is_name(names)).map(|&(column, _)| column)
    }

    fn name(self) -> &'static str {
        COLUMNS[self as usize].1[0]
    }
}

fn has_listing(text: &str) -> bool {
    text.contains("goto") || text.contains("(j")
}

/// The kind of sets in a text, if it has sets and no code.
pub fn form_of(text: &str) -> Option<Form> {
    let entries = read::entries(text, &|_| true);
    let has = |wanted: &[Column]| entries.iter().any(|entry| wanted.contains(&entry.column));
    let members = || entries.iter().flat_map(|entry| &entry.members);
    let has_braces = text.contains(['{', '∅']);
    if has_listing(text) {
        None
    } else if has(&[Column::In]) && has(&[Column::Out])
        || has_braces && has(&[Column::In, Column::Out])
    {
        let is_definition = |member: &String| member.trim_start_matches('d').parse::<u32>().is_ok();
        Some(match members().any(|it| it.contains(['+', '-', '*', '/', '[', '%'])) {
            true => Form::Available,
            false if members().all(is_definition) => Form::Reaching,
            false => Form::Liveness,
        })
    } else if has_braces && has(&[Column::Dominators]) {
        Some(Form::Dominators)
    } else if text.to_lowercase().contains("leaders") && has(&[Column::Leaders]) {
        Some(Form::Leaders)
    } else {
        (has_braces && has(&[Column::Truelist, Column::Nextlist])).then_some(Form::Lists)
    }
}

impl Exercise {
    pub(super) fn key_of_sets(&self, form: Form) -> Result<String, Failure> {
        let table = Table::of(self, form)?;
        let lines = table.cells.iter().filter(|cell| cell.is_usual);
        Ok(lines
            .map(|cell| format!("{} = {{{}}}\n", cell.name(), cell.members.join(", ")))
            .collect())
    }

    pub(super) fn mark_sets(&self, form: Form, answer: &Source) -> Result<Marking, Failure> {
        let table = Table::of(self, form)?;
        let is_column = |column| table.cells.iter().any(|cell| cell.column == column);
        let column = |name: &String| {
            let unknown = || Failure::usage(format!("this exercise has no column `{name}`"));
            Column::named(name).filter(|&it| is_column(it)).ok_or_else(unknown)
        };
        let asked = self.question.columns.iter().map(column).collect::<Result<Vec<_>, _>>()?;
        let mut entries = read::entries(&answer.text, &is_column);
        if form == Form::Leaders && entries.is_empty() {
            entries.push(read::whole(&answer.text, Column::Leaders));
        }
        let placed = match table.place(&entries, answer) {
            Ok(placed) => placed,
            Err(problem) => return Ok(Marking::unreadable(&problem, answer)),
        };
        if placed.is_empty() {
            let example = table
                .cells
                .iter()
                .find(|cell| cell.is_usual)
                .map(|cell| cell.name())
                .unwrap_or_default();
            let problem =
                Problem::error(Span::NONE, "the answer has no sets that this exercise asks for");
            return Ok(Marking::unreadable(
                &problem.hint(format!("write each as in `{example} = {{...}}`")),
                answer,
            ));
        }

        let mut cells: Vec<_> =
            placed.iter().map(|&(at, entry)| compare(&table, at, entry)).collect();
        let given: BTreeSet<_> = placed.iter().map(|&(at, _)| at).collect();
        let absent = table.required(&given, &asked).into_iter().filter(|at| !given.contains(at));
        cells.extend(absent.map(|at| Cell {
            name: table.cells[at].name(),
            line: None,
            missing: Vec::new(),
            extra: Vec::new(),
        }));

        let marking = match cells.iter().find_map(|cell| Some((cell.line, cell.mistake()?))) {
            Some((line, reason)) => Marking::wrong(reason, line, answer),
            None => Marking::new(
                Verdict::Same,
                format!("it has {}, and no mistake", counted(cells.len(), "set")),
            ),
        };
        let hint = (form == Form::Lists && has_listing(&answer.text))
            .then(|| "only the lists were marked; `--as tac` marks the code with them".to_owned());
        Ok(Marking { cells, hint, ..marking })
    }
}

fn compare(table: &Table, at: usize, entry: &Entry) -> Cell {
    let cell = &table.cells[at];
    let found: Vec<_> =
        entry.members.iter().filter_map(|it| Some((table.member(it, cell.column)?, it))).collect();
    let is_member = |wanted: &str, member: &String| read::squeezed(member) == wanted;
    let missing =
        cell.members.iter().filter(|it| !found.iter().any(|(found, _)| is_member(found, it)));
    let extra =
        found.iter().filter(|(found, _)| !cell.members.iter().any(|it| is_member(found, it)));
    Cell {
        name: cell.name(),
        line: Some(entry.line),
        missing: missing.filter(|it| !table.may_lack(cell, it)).cloned().collect(),
        extra: extra.map(|(_, written)| (*written).clone()).collect(),
    }
}
