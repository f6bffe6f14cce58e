//! Finds the sets in an answer, each with its row and its column.
//!
//! A set is named where it stands, as in `IN[B2] = {a, b}` or `B2: in = {a}, out = {b}`, or by the
//! header of its table. A line that has no set is passed over, so a listing may stand beside them.

use regex_lite::Regex;

use super::Column;

pub struct Entry {
    pub row: Row,
    pub column: Column,
    pub members: Vec<String>,
    pub line: u32,
}

#[derive(Clone, PartialEq)]
pub enum Row {
    /// Whatever stands beside the name of the column. It may be empty.
    Named(String),
    /// The row at this place in a table that has one for each instruction.
    Instruction(usize),
}

const EMPTY_SETS: [&str; 8] = ["∅", "Ø", "ø", "φ", "ϕ", "-", "empty", "none"];

struct Reader<'a> {
    is_column: &'a dyn Fn(Column) -> bool,
    set: Regex,
    word: Regex,
    header: Vec<Column>,
    /// How many rows the table has had, if they are instructions.
    instructions: Option<usize>,
    /// A line such as `B2:`, for the sets below it.
    title: String,
    entries: Vec<Entry>,
}

/// `is_column` tells which columns the exercise has. The name of any other is an ordinary word.
pub fn entries(text: &str, is_column: &dyn Fn(Column) -> bool) -> Vec<Entry> {
    let pattern = |pattern| Regex::new(pattern).expect("it is a valid pattern");
    let mut reader = Reader {
        is_column,
        set: pattern(r"\{[^{}]*\}|[∅Øøφϕ]|=\s*(?:empty|none)\b"),
        word: pattern(
            r"(?:\w+'?\.)?((?:[Ll]ive|[Aa]vail|[Rr]each)[-_ ](?:in|out|In|Out)|[A-Za-z_]+\b)",
        ),
        header: Vec::new(),
        instructions: None,
        title: String::new(),
        entries: Vec::new(),
    };
    (1..).zip(text.lines()).for_each(|(number, line)| reader.line(line.trim(), number));
    reader.entries
}

/// A text that is nothing but one set.
pub fn whole(text: &str, column: Column) -> Entry {
    Entry {
        row: Row::Named(String::new()),
        column,
        members: members(&text.replace('\n', ",")),
        line: 1,
    }
}

pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

impl Reader<'_> {
    fn line(&mut self, line: &str, number: u32) {
        if line.chars().all(|it| it.is_whitespace() || "|-:=+".contains(it)) {
            return;
        }
        let is_in_bars = line.starts_with('|') && !self.header.is_empty();
        let mut sets = if is_in_bars { self.cells(line) } else { self.sets(line) };
        if sets.is_empty() {
            let columns: Vec<_> = self.columns(line).map(|(column, _)| column).collect();
            match line.rsplit_once(['=', ':']).filter(|(_, set)| !set.trim().is_empty()) {
                // Without braces, `out = t1` could be an instruction. So the row must be named too.
                Some((label, set))
                    if !columns.is_empty()
                        && (label.contains(['[', '(', '.', ' '])
                            || columns[0] <= Column::Leaders) =>
                {
                    sets.push((label, set));
                }
                Some(_) => return,
                None if columns.is_empty() => return line.clone_into(&mut self.title),
                None => {
                    self.instructions = line.to_lowercase().contains("instruction").then_some(0);
                    return self.header = columns;
                }
            }
        }
        if sets.iter().any(|(label, _)| self.columns(label).next().is_some()) {
            self.named_sets(&sets, number);
        } else {
            self.row(&sets, number);
        }
    }

    /// Each set of a line, after the text that leads up to it.
    fn sets<'l>(&self, line: &'l str) -> Vec<(&'l str, &'l str)> {
        let mut start = 0;
        let with_label = |set: regex_lite::Match<'l>| {
            (&line[std::mem::replace(&mut start, set.end())..set.start()], set.as_str())
        };
        self.set.find_iter(line).map(with_label).collect()
    }

    /// The same for a row between bars, whose last cells are sets with or without braces.
    fn cells<'l>(&self, line: &'l str) -> Vec<(&'l str, &'l str)> {
        let cells: Vec<_> =
            line.strip_suffix('|').unwrap_or(line)[1..].split('|').map(str::trim).collect();
        let is_header = cells.iter().filter(|cell| self.columns(cell).next().is_some()).count() * 2
            >= cells.len();
        let Some(first) =
            cells.len().checked_sub(self.header.len()).filter(|&it| it > 0 && !is_header)
        else {
            return Vec::new();
        };
        cells[first..]
            .iter()
            .enumerate()
            .map(|(at, &set)| (if at == 0 { cells[0] } else { "" }, set))
            .collect()
    }

    /// The columns that a text names, each with the place of its name.
    fn columns<'t>(
        &'t self,
        text: &'t str,
    ) -> impl Iterator<Item = (Column, std::ops::Range<usize>)> + 't {
        self.word.captures_iter(text).filter_map(|found| {
            let column =
                Column::named(&found[1].replace(' ', "")).filter(|&it| (self.is_column)(it))?;
            Some((column, found.get(0)?.range()))
        })
    }

    fn named_sets(&mut self, sets: &[(&str, &str)], line: u32) {
        let mut row = String::new();
        for (label, set) in sets {
            // In a worked equation such as `IN[B2] = {a} ∪ {b} = {a, b}`, the last set counts.
            let goes_on = label.trim_start().starts_with(['=', '∪', '∩', 'U', '-', '−', '\\', ')']);
            if let Some(entry) = self.entries.last_mut().filter(|it| goes_on && it.line == line) {
                entry.members = members(set);
                continue;
            }
            let Some((column, name)) = self.columns(label).next() else { continue };
            let rest = format!("{} {}", &label[..name.start], before_equals(&label[name.end..]));
            let rest = bare(&rest);
            if !rest.is_empty() {
                row = rest;
            }
            let has_title = row.is_empty() && column > Column::Leaders;
            let row = Row::Named(if has_title { bare(&self.title) } else { row.clone() });
            // `IN[B2] = OUT[B2] = {a}` gives both sets of the block.
            let equals = label.split('=').skip(1).filter_map(|side| {
                let (column, name) = self.columns(side).next()?;
                let its_row = bare(&format!("{}{}", &side[..name.start], &side[name.end..]));
                (row == Row::Named(its_row)).then_some(column)
            });
            let columns: Vec<_> = equals.chain([column]).collect();
            let entry = |column| Entry { row: row.clone(), column, members: members(set), line };
            self.entries.extend(columns.into_iter().map(entry));
        }
    }

    fn row(&mut self, sets: &[(&str, &str)], line: u32) {
        let mut label = sets[0].0.trim();
        let mut sets: Vec<_> = sets.iter().map(|&(_, set)| set).collect();
        // An immediate dominator is one block, so it has no braces.
        if self.header.first() == Some(&Column::Idom)
            && sets.len() + 1 == self.header.len()
            && let Some((name, idom)) = label.rsplit_once(' ')
        {
            label = name;
            sets.insert(0, idom);
        }
        let columns = match &self.header[..] {
            [] if (self.is_column)(Column::Dominators) && !(self.is_column)(Column::In) => {
                &[Column::Dominators]
            }
            header => header,
        };
        if sets.len() == columns.len() {
            let place =
                self.instructions.as_mut().map(|count| std::mem::replace(count, *count + 1));
            let row = place.map_or_else(|| Row::Named(bare(label)), Row::Instruction);
            let entry =
                |(&column, set)| Entry { row: row.clone(), column, members: members(set), line };
            self.entries.extend(columns.iter().zip(sets).map(entry));
        }
    }
}

/// The `[B2]` of `[B2] = OUT[B1] =`. An `=` within brackets belongs to the name.
fn before_equals(text: &str) -> &str {
    let mut depth = 0;
    let is_equals = |it: char| {
        depth += i32::from("[(".contains(it)) - i32::from("])".contains(it));
        it == '=' && depth == 0
    };
    text.split(is_equals).next().unwrap_or_default()
}

/// The name of a row, without spaces and without the punctuation around it.
pub fn bare(label: &str) -> String {
    let is_punctuation = |it: char| "=:,;.|[]()".contains(it);
    squeezed(label).trim_matches(is_punctuation).to_owned()
}

fn members(set: &str) -> Vec<String> {
    let set = set.trim_start_matches('=').trim().trim_end_matches(['.', ';']);
    let set = [('{', '}'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| set.strip_prefix(open)?.strip_suffix(close))
        .unwrap_or(set);
    // Spaces separate names and numbers, but not the parts of `a + b`.
    let has_only_words =
        set.chars().all(|it| it.is_alphanumeric() || " _".contains(it)) && !set.contains("minus ");
    let members = set
        .split(|it| it == ',' || it == ' ' && has_only_words)
        .map(|it| it.trim().replace('\\', ""));
    members.filter(|it| !it.is_empty() && !EMPTY_SETS.contains(&&**it)).collect()
}
