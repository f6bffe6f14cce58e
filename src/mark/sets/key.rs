//! The right sets, taken from the JSON of the view that shows them.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Column;
use super::read::{Entry, Row, bare, squeezed};
use crate::base::Failure;
use crate::base::diagnostic::Problem;
use crate::base::source::Source;
use crate::inspect::views::{ViewFormat, ViewRequest};
use crate::mark::{Exercise, Form};

pub struct Table {
    form: Form,
    pub cells: Vec<KeyCell>,
    /// The numbers of the instructions that assign, in order. The textbook calls them `d1`, `d2`...
    definitions: Vec<String>,
}

pub struct KeyCell {
    /// A block, the number of an instruction, or the text of a condition or a statement.
    row: String,
    level: Level,
    pub column: Column,
    pub members: Vec<String>,
    /// Whether an answer must have it, unless the teacher has asked for other columns.
    pub is_usual: bool,
}

/// What a row is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Block,
    Instruction,
    /// The whole source, or its last condition.
    Whole,
    /// `ENTRY`, `EXIT`, or a part of the source. An answer may leave these out.
    Optional,
}

impl KeyCell {
    pub fn name(&self) -> String {
        match self.level {
            Level::Whole => self.column.name().to_owned(),
            _ => format!("{}[{}]", self.column.name(), self.row),
        }
    }
}

fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl Table {
    pub fn of(exercise: &Exercise, form: Form) -> Result<Table, Failure> {
        let request = ViewRequest {
            format: ViewFormat::Json,
            ..exercise.request(exercise.scheme(form.view()))
        };
        let json: Value = serde_json::from_str(&request.of_program(&exercise.subject)?)
            .expect("a view prints JSON");
        let [function] = items(&json["functions"]) else {
            return Err(Failure::usage("the source has several functions")
                .hint("name one with `--function NAME`"));
        };
        let mut table = Table { form, cells: Vec::new(), definitions: Vec::new() };
        match form {
            Form::Lists => table.add_lists(items(&function["steps"]), &exercise.subject.source),
            _ => table.add_blocks(items(&function["blocks"])),
        }
        // A view cuts a very long set short.
        if table.cells.iter().any(|cell| {
            cell.members.len() > 100 || cell.members.iter().any(|it| it.starts_with('…'))
        }) {
            return Err(Failure::usage("the sets of this source are too large to be marked"));
        }
        Ok(table)
    }

    fn add(&mut self, row: &str, level: Level, column: Column, set: &Value) {
        let members =
            if set.is_string() { vec![text(set)] } else { items(set).iter().map(text).collect() };
        let is_asked =
            matches!(column, Column::In | Column::Out | Column::Dominators | Column::Leaders);
        let is_usual = is_asked && matches!(level, Level::Block | Level::Whole);
        self.cells.push(KeyCell { row: row.to_owned(), level, column, members, is_usual });
    }

    fn add_lists(&mut self, steps: &[Value], source: &Source) {
        for step in steps {
            let [start, end] =
                [0, 1].map(|at| step["span"][at].as_u64().unwrap_or_default() as usize);
            let row = source.text[start..end].split_whitespace().collect::<Vec<_>>().join(" ");
            for attribute in items(&step["attributes"]) {
                if let Some(column) = Column::named(&text(&attribute["name"])) {
                    self.add(&row, Level::Optional, column, &attribute["list"]);
                }
            }
        }
        let has_statement = self.cells.last().is_some_and(|cell| cell.column == Column::Nextlist);
        for column in [Column::Truelist, Column::Falselist, Column::Nextlist] {
            if let Some(last) = self.cells.iter_mut().rfind(|cell| cell.column == column) {
                (last.level, last.is_usual) =
                    (Level::Whole, (column == Column::Nextlist) == has_statement);
            }
        }
    }

    fn add_blocks(&mut self, blocks: &[Value]) {
        let (mut count, mut leaders) = (0, Vec::new());
        for block in blocks {
            let (name, code) = (text(&block["name"]), items(&block["code"]));
            let level = if code.is_empty() { Level::Optional } else { Level::Block };
            for field in ["gen", "kill", "in", "out", "dominators", "idom", "frontier"] {
                if let Some((column, set)) = Column::named(field).zip(block.get(field)) {
                    self.add(&name, level, column, set);
                }
            }
            for (at, line) in code.iter().map(|line| text(&line["text"])).enumerate() {
                count += 1;
                let numbered =
                    line.split_once(": ").filter(|(number, _)| number.parse::<u64>().is_ok());
                let (number, instruction) = numbered
                    .map_or((count.to_string(), &*line), |(number, rest)| {
                        (number.to_owned(), rest)
                    });
                let second_word = instruction.split(' ').nth(1);
                if instruction.starts_with("read ")
                    || second_word.is_some_and(|it| ["=", ":=", "←"].contains(&it))
                {
                    self.definitions.push(number.clone());
                }
                if let Some(sets) = block["instructions"].get(at) {
                    self.add(&number, Level::Instruction, Column::In, &sets["in"]);
                    self.add(&number, Level::Instruction, Column::Out, &sets["out"]);
                }
                leaders.extend((at == 0).then_some(number));
            }
        }
        if self.form == Form::Leaders {
            self.add("", Level::Whole, Column::Leaders, &leaders.into());
        }
    }

    /// The cell that each entry of an answer is for.
    pub fn place<'e>(
        &self,
        entries: &'e [Entry],
        answer: &Source,
    ) -> Result<Vec<(usize, &'e Entry)>, Box<Problem>> {
        let is_unnamed = |entry: &&Entry| entry.row == Row::Named(String::new());
        // A bare number is that of a block, unless some number is too large for one.
        let blocks = self
            .cells
            .iter()
            .filter(|it| (it.level, it.column) == (Level::Block, Column::In))
            .count();
        let is_too_large = |it: &Entry| matches!(&it.row, Row::Named(name) if name.parse().is_ok_and(|it: usize| it > blocks));
        let numbers_instructions = self.form == Form::Liveness && entries.iter().any(is_too_large);
        let place = |entry: &'e Entry| {
            let own: Vec<_> =
                (0..self.cells.len()).filter(|&at| self.cells[at].column == entry.column).collect();
            let unnamed: Vec<_> =
                entries.iter().filter(is_unnamed).filter(|it| it.column == entry.column).collect();
            let of_level =
                |level| own.iter().copied().filter(move |&at| self.cells[at].level == level);
            let (found, what) = match &entry.row {
                &Row::Instruction(at) => (
                    of_level(Level::Instruction).nth(at),
                    "the code has fewer instructions than this table has rows".to_owned(),
                ),
                Row::Named(name) if !name.is_empty() && self.form != Form::Leaders => {
                    let is_named = |name: &str, at: &&usize| {
                        bare(&self.cells[**at].row).eq_ignore_ascii_case(name)
                    };
                    let block = format!(
                        "B{}",
                        name.to_lowercase().trim_start_matches("block").trim_start_matches('b')
                    );
                    let is_block = name.parse::<usize>().is_ok() && !numbers_instructions;
                    let found = own.iter().rfind(|at| !is_block && is_named(name, at));
                    let found = found.or(own.iter().find(|at| is_named(&block, at)));
                    (found.copied(), format!("the source has no part that is called `{name}`"))
                }
                _ if unnamed.len() <= 1 => (
                    of_level(Level::Whole).next(),
                    "this set does not say which block it is for".to_owned(),
                ),
                // The lists of all the parts, in the order in which the parser completes them.
                _ => {
                    let at = unnamed
                        .iter()
                        .position(|&it| std::ptr::eq(it, entry))
                        .filter(|_| unnamed.len() == own.len());
                    (at.map(|at| own[at]), "it is not clear what this set is for; name it, as in `truelist[a < b]` or `IN[B1]`".to_owned())
                }
            };
            found
                .map(|at| (at, entry))
                .ok_or_else(|| Problem::error(answer.line_range(entry.line).into(), what).into())
        };
        entries.iter().map(place).collect()
    }

    /// The cells that an answer must have, once it has those that are `given`: the columns that were
    /// `asked` for, and all the rows of any column that it has begun.
    pub fn required(&self, given: &BTreeSet<usize>, asked: &[Column]) -> Vec<usize> {
        let given: Vec<_> = given.iter().map(|&at| &self.cells[at]).collect();
        let is_about_conditions =
            given.iter().any(|it| matches!(it.column, Column::Truelist | Column::Falselist));
        let is_by_instruction = given.iter().all(|it| it.level == Level::Instruction);
        let is_asked = |cell: &KeyCell| match cell.column {
            _ if !asked.is_empty() => asked.contains(&cell.column),
            Column::Truelist | Column::Falselist => cell.is_usual || is_about_conditions,
            Column::Nextlist => !is_about_conditions,
            Column::In | Column::Out => true,
            _ => cell.is_usual,
        };
        let is_required = |&at: &usize| {
            let cell = &self.cells[at];
            let is_begun =
                given.iter().any(|it| (it.column, it.level) == (cell.column, cell.level));
            match cell.level {
                Level::Optional => false,
                Level::Instruction => is_begun || is_by_instruction && is_asked(cell),
                _ => is_begun || !is_by_instruction && is_asked(cell),
            }
        };
        (0..self.cells.len()).filter(is_required).collect()
    }

    /// The textbook's `def` leaves out a variable that the block uses before it assigns it, and other
    /// books keep it. `IN` comes out the same, so both are right.
    pub fn may_lack(&self, cell: &KeyCell, member: &String) -> bool {
        let uses_it = |it: &KeyCell| {
            it.column == Column::Gen && it.row == cell.row && it.members.contains(member)
        };
        (self.form, cell.column) == (Form::Liveness, Column::Kill) && self.cells.iter().any(uses_it)
    }

    /// A member of an answer's set, as the key would write it. `ENTRY` dominates every block, and
    /// may be listed or not.
    pub fn member(&self, written: &str, column: Column) -> Option<String> {
        let member = squeezed(written);
        let number = member.trim_start_matches(['B', 'b', 'd', '(']).trim_end_matches(')');
        let definition =
            || self.definitions.get(number.parse::<usize>().ok()?.checked_sub(1)?).cloned();
        Some(match self.form {
            Form::Dominators
                if member.eq_ignore_ascii_case("entry") && column == Column::Dominators =>
            {
                return None;
            }
            Form::Dominators if number.parse::<u32>().is_ok() => format!("B{number}"),
            Form::Dominators => member.to_uppercase(),
            Form::Reaching if member.starts_with('d') => definition().unwrap_or(member),
            Form::Reaching | Form::Lists | Form::Leaders => {
                member.trim_matches(['(', ')']).to_owned()
            }
            _ => member,
        })
    }
}
