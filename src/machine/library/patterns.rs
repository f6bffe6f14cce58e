//! The methods of `String` that take a regular expression.

use regex_lite::{Captures, Regex};

use crate::machine::Machine;
use crate::machine::stop::{Abrupt, Outcome};

/// A program that makes up patterns in a loop must not fill the memory with them.
const MOST_KEPT: usize = 100;

members! {
    pub fn string(machine) {
        "matches($)Z" (this: String, pattern: String) => {
            machine.pattern(&pattern, true)?.is_match(&this)
        };
        "split($)[$" (this: String, pattern: String) => {
            let parts = split(&this, machine.pattern(&pattern, false)?, 0);
            machine.new_strings(parts)
        };
        "split($I)[$" (this: String, pattern: String, limit: i32) => {
            let parts = split(&this, machine.pattern(&pattern, false)?, limit);
            machine.new_strings(parts)
        };
        "replaceAll($$)$" (this: String, pattern: String, new: String) => {
            let expand = |found: &Captures| replacement(&new, found);
            machine.pattern(&pattern, false)?.replace_all(&this, expand).into_owned()
        };
        "replaceFirst($$)$" (this: String, pattern: String, new: String) => {
            let expand = |found: &Captures| replacement(&new, found);
            machine.pattern(&pattern, false)?.replace(&this, expand).into_owned()
        };
    }
}

impl Machine {
    /// Java's notation is nearly that of Rust's crate. What only Java has, such as looking ahead, does
    /// not compile, and is refused.
    fn pattern(&mut self, pattern: &str, is_whole: bool) -> Outcome<&Regex> {
        let key = if is_whole { format!(r"\A(?:{pattern})\z") } else { pattern.to_owned() };
        if !self.patterns.contains_key(&key) {
            let refusal = |_| Abrupt::unsupported(format!("the regular expression `{pattern}`"));
            let compiled = Regex::new(&key).map_err(refusal)?;
            if self.patterns.len() >= MOST_KEPT {
                self.patterns.clear();
            }
            self.patterns.insert(key.clone(), compiled);
        }
        Ok(&self.patterns[&key])
    }
}

/// A positive limit is the most parts. With a limit of 0, the empty parts at the end are dropped.
fn split(text: &str, pattern: &Regex, limit: i32) -> Vec<String> {
    let most = if limit > 0 { limit as usize - 1 } else { usize::MAX };
    let (mut parts, mut start) = (Vec::new(), 0);
    for found in pattern.find_iter(text).filter(|found| found.end() > 0).take(most) {
        parts.push(text[start..found.start()].to_owned());
        start = found.end();
    }
    parts.push(text[start..].to_owned());
    while limit == 0 && !text.is_empty() && parts.pop_if(|last| last.is_empty()).is_some() {}
    parts
}

/// In `template`, `$1` is the first group, and a backslash takes the next character as it is.
fn replacement(template: &str, found: &Captures) -> String {
    let (mut text, mut characters) = (String::new(), template.chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => text.extend(characters.next()),
            '$' => {
                let group =
                    characters.next().and_then(|digit| found.get(digit.to_digit(10)? as usize));
                text += group.map_or("", |it| it.as_str());
            }
            _ => text.push(character),
        }
    }
    text
}
