//! The labels of one method, and the places that its jumps and directives name.
//!
//! Jasmin also takes a count of bytes for a label. We may choose other forms of the instructions
//! than those written, so such a count is turned into a position by the sizes as written.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::constant::integer;
use super::line::Line;
use crate::base::diagnostic::{Problem, Problems, Severity, closest};
use crate::base::source::Span;
use crate::classfile::model::Code;

pub enum Place {
    Label(String),
    Address(i64),
    End,
}

/// What a bare number is counted from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Nothing: after a jump it is the name of a label, as in `12: iload_0`.
    None,
    Instruction,
    Method,
}

#[derive(Default)]
pub struct Labels {
    /// The position of each, and where it is defined.
    defined: FxHashMap<String, (usize, Span)>,
    /// With the word that names each, if that is a number.
    places: Vec<(Place, Span, Option<String>)>,
    /// The address of each instruction as written, and that of the next.
    addresses: Vec<i64>,
    next_address: i64,
}

impl Labels {
    pub fn define(&mut self, name: String, span: Span) -> Parsed {
        if let Some(&(_, first)) = self.defined.get(&name) {
            return Err(Problem::error(span, format!("the label `{name}` is defined twice"))
                .related(first, "the first is here")
                .into());
        }
        self.defined.insert(name, (self.addresses.len(), span));
        Ok(())
    }

    pub fn next_address(&self) -> usize {
        self.next_address as usize
    }

    pub fn pass_instruction(&mut self, size: usize) {
        self.addresses.push(self.next_address);
        self.next_address += size as i64;
    }

    /// A number that stands for a place until [`Labels::resolve`].
    pub fn number(&mut self, place: Place, span: Span) -> usize {
        self.places.push((place, span, None));
        self.places.len() - 1
    }

    /// The same for the place that a line names next.
    pub fn refer(&mut self, line: &mut Line, origin: Origin) -> Parsed<usize> {
        let word = line.word("a label")?;
        let relative =
            word.strip_prefix('$').filter(|it| it.starts_with(['+', '-'])).and_then(integer);
        let place = match (relative, integer(&word), origin) {
            (Some(distance), ..) | (_, Some(distance), Origin::Instruction) => {
                Place::Address(distance.saturating_add(self.next_address))
            }
            (_, Some(address), Origin::Method) => Place::Address(address),
            _ => return Ok(self.number(Place::Label(word), line.previous())),
        };
        self.places.push((place, line.previous(), Some(word)));
        Ok(self.places.len() - 1)
    }

    /// Replaces each number in the code by the position of its place.
    pub fn resolve(mut self, code: &mut Code, problems: &mut Problems) {
        self.addresses.push(self.next_address);
        code.retarget(|number| {
            let (place, span, word) = &self.places[number];
            let position = match place {
                Place::Label(name) => self.defined.get(name).map(|it| it.0),
                Place::Address(address) => self.addresses.binary_search(address).ok(),
                Place::End => Some(self.addresses.len() - 1),
            };
            let namesake = word.as_ref().and_then(|word| self.defined.get(word));
            match (position, namesake) {
                (None, _) if !problems.is_full(Severity::Error) => {
                    problems.report(self.missing(place, *span))
                }
                (Some(position), Some(&(other, label))) if position != other => problems.report(
                    Problem::warning(
                        *span,
                        "this number counts bytes, and is not the label of that name",
                    )
                    .related(label, "the label is here"),
                ),
                _ => {}
            }
            position.unwrap_or(0)
        });
    }

    fn missing(&self, place: &Place, span: Span) -> Problem {
        let Place::Label(name) = place else {
            return Problem::error(span, "no instruction starts at this count of bytes")
                .hint("name a label in its place");
        };
        let hint = closest(name, self.defined.keys().map(String::as_str))
            .map(|meant| format!("did you mean `{meant}`?"));
        Problem {
            hint,
            ..Problem::error(span, format!("the label `{name}` is not defined in this method"))
        }
    }
}
