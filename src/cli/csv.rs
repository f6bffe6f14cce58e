//! Tables for a spreadsheet.

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// The rows as CSV. A cell that could be taken for a formula gets a `'` before it, and so stays text.
pub fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = ::csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        writer.write_record(row.into_iter().map(as_text)).expect("memory takes any row");
    }
    writer.into_inner().expect("memory takes any row")
}

fn as_text(cell: String) -> String {
    if cell.starts_with(FORMULA_STARTS) { format!("'{cell}") } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_stay_text() {
        let rows = [&["=1+1", "+1", "-1", "@a", "\tb", "\rc"][..], &["1-1", "a,\"b\""]];
        let written = csv(rows.map(|row| row.iter().map(ToString::to_string).collect()));
        assert_eq!(written, b"'=1+1,'+1,'-1,'@a,'\tb,\"'\rc\"\n1-1,\"a,\"\"b\"\"\"\n");
    }
}
