//! The text of `compare`: the two forms side by side, and the table.

use unicode_width::UnicodeWidthStr;

use super::numbers::{Comparison, Intermediate, Jvm, Numbers, Variants};
use crate::views::Subject;
use crate::views::postfix::Postfix;
use crate::views::text::{Text, clip, row};

/// A program of more quadruples is not short.
const MOST_QUADRUPLES: u64 = 40;
const COLUMN: usize = 46;

pub fn print(subject: &Subject, variants: &Variants, comparison: &Comparison, out: &mut Text) {
    if comparison.total.intermediate[2].operations <= MOST_QUADRUPLES {
        side_by_side(subject, variants, out);
        out.paragraph();
    }
    let several = comparison.functions.len() > 1;
    let scopes = comparison.functions.iter().filter(|_| several).chain([&comparison.total]);
    let has_run = comparison.total.jvm[0].executed.is_some();
    let heading = |mut cells: Vec<String>, of_a_run: &[&str]| {
        cells.extend(of_a_run.iter().filter(|_| has_run).map(|&cell| cell.to_owned()));
        cells
    };
    let function = |numbers: &Numbers, row: usize| {
        if several && row == 0 { clip(&numbers.name, 12).into_owned() } else { String::new() }
    };

    out.line("As intermediate code");
    let mut rows =
        vec![heading(row!["", "", "operations", "operands", "temporaries"], &["executed"])];
    for numbers in scopes.clone() {
        let forms = numbers.intermediate.iter().enumerate();
        rows.extend(forms.map(|(at, form)| form.cells(function(numbers, at))));
    }
    out.table("<<>>>>", &rows);

    out.paragraph();
    out.line("As JVM code");
    let columns = row!["", "", "instrs", "bytes", "max_stack", "max_locals", "loads", "stores"];
    let mut rows = vec![heading(columns, &["executed", "ms"])];
    for numbers in scopes {
        let routes = numbers.jvm.iter().enumerate();
        rows.extend(routes.map(|(at, route)| route.cells(function(numbers, at))));
    }
    out.table("<<>>>>>>>>", &rows);
}

fn variant(name: &str, optimised: bool) -> String {
    format!("{name}{}", if optimised { " -O" } else { "" })
}

impl Intermediate {
    fn cells(&self, function: String) -> Vec<String> {
        let name = variant(self.form, self.optimised);
        let mut cells = row![function, name, self.operations, self.operands, self.temporaries];
        cells.extend(self.executed.map(|count| count.to_string()));
        cells
    }
}

impl Jvm {
    fn cells(&self, function: String) -> Vec<String> {
        let Jvm { instructions, bytes, max_stack, max_locals, loads, stores, .. } = self;
        let name = variant(self.route, self.optimised);
        let mut cells =
            row![function, name, instructions, bytes, max_stack, max_locals, loads, stores];
        cells.extend(self.executed.into_iter().chain(self.milliseconds).map(|it| it.to_string()));
        cells
    }
}

fn side_by_side(subject: &Subject, variants: &Variants, out: &mut Text) {
    let [listing, _] = variants.listings();
    let mut rows = vec![row!["postfix", "three-address code"]];
    for &function in &subject.functions {
        let postfix = Postfix::of(subject, &variants.assembled[0].module, function).lines();
        let heading = subject.heading(function).map(|name| format!("function {name}"));
        let left: Vec<_> = heading.iter().chain(&postfix).flat_map(|line| wrapped(line)).collect();
        let text = listing.text(Some(function));
        let right: Vec<_> = text.lines().map(|line| clip(line, COLUMN).into_owned()).collect();
        for at in 0..left.len().max(right.len()) {
            rows.push([&left, &right].map(|side| side.get(at).cloned().unwrap_or_default()).into());
        }
    }
    rows.iter_mut().for_each(|row| row.insert(1, "│".to_owned()));
    out.table("", &rows);
}

fn wrapped(line: &str) -> Vec<String> {
    let mut lines = Vec::new();
    let mut current = String::new();
    for word in line.split_inclusive(' ').map(|word| clip(word, COLUMN - 8)) {
        if current.width() + word.width() > COLUMN {
            lines.push(std::mem::replace(&mut current, " ".repeat(6)));
        }
        current += &word;
    }
    lines.push(current);
    lines
}
