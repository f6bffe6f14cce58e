//! Text for a terminal: escaping what it would obey, and lining up columns.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

/// Whether a terminal or a browser would act on the character and not show it.
pub fn is_control(character: char) -> bool {
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || reorders_text || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// One line of text, with its control characters spelt out.
pub fn one_line(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_control(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// At most `limit` characters of the text, and an ellipsis if there were more.
pub fn clip(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Source text as a short quotation on one line.
pub fn excerpt(text: &str, limit: usize) -> String {
    let characters = text.trim_start().chars();
    let mut previous = ' ';
    let squeezed = characters.filter_map(|character| {
        let character = if character.is_whitespace() { ' ' } else { character };
        (std::mem::replace(&mut previous, character) != ' ' || character != ' ')
            .then_some(character)
    });
    clip(squeezed.take(limit + 1).collect::<String>().trim_end(), limit).into_owned()
}

/// The lines that a view prints. All of them pass through here, so none holds a control character.
#[derive(Default)]
pub struct Text(String);

impl Text {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.0.push_str(one_line(line.as_ref()).trim_end());
        self.0.push('\n');
    }

    /// Leaves one empty line between what came before and what follows.
    pub fn paragraph(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.0.push('\n');
        }
    }

    /// Prints rows in columns. `alignment` has a `<` or a `>` for each; columns beyond it go left.
    pub fn table(&mut self, alignment: &str, rows: &[Vec<String>]) {
        /// One very long cell must not push every other row as far.
        const WIDEST: usize = 48;
        let mut widths = Vec::new();
        for row in rows {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = one_line(cell).width().min(WIDEST).max(*width);
            }
        }
        for row in rows {
            let mut line = String::new();
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let cell = one_line(cell);
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                match alignment.as_bytes().get(column) {
                    _ if width == 0 => {}
                    Some(b'>') => line.extend([&padding, &*cell, "  "]),
                    _ => line.extend([&*cell, &padding, "  "]),
                }
            }
            self.line(line);
        }
    }
}

impl From<Text> for String {
    fn from(text: Text) -> String {
        text.0
    }
}

/// A row of a table, from cells of any printable types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

/// Takes the text out of `bytes`, but for a character that has only partly been printed.
pub fn take_characters(bytes: &mut Vec<u8>) -> String {
    let whole = match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() => error.valid_up_to(),
        _ => bytes.len(),
    };
    let rest = bytes.split_off(whole);
    String::from_utf8_lossy(&std::mem::replace(bytes, rest)).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(one_line("a\x1b[2J\u{9b}\n\u{202e}é"), r"a\u{1b}[2J\u{9b}\n\u{202e}é");
    }

    #[test]
    fn an_excerpt_is_one_short_line() {
        assert_eq!(excerpt("  if (a)\n\t b;\n", 20), "if (a) b;");
        assert_eq!(excerpt("αβγδε", 3), "αβγ…");
    }

    #[test]
    fn columns_line_up_under_wide_characters() {
        let mut text = Text::default();
        text.table("<>", &[row!["数", 1], row!["abc", 100]]);
        assert_eq!(String::from(text), "数     1\nabc  100\n");
    }
}
