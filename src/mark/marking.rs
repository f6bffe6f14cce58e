//! The mark that an answer gets, as text and as JSON.

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::base::diagnostic::Problem;
use crate::base::source::Source;
use crate::front::tac_text::counted;
use crate::inspect::views::text::{clip, one_line};

/// How many lines of two results are shown, and how much of each.
const MOST_LINES: usize = 4;
const MOST_CHARACTERS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Same,
    Equivalent,
    Agrees,
    Wrong,
    /// In the table of a class, where one answer that cannot be judged must not stop the others.
    Unmarked,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Same => "same",
            Verdict::Equivalent => "equivalent",
            Verdict::Agrees => "agrees",
            Verdict::Wrong => "wrong",
            Verdict::Unmarked => "unmarked",
        }
    }
}

pub struct Marking {
    pub verdict: Verdict,
    pub reason: String,
    pub hint: Option<String>,
    /// Where a wrong answer goes wrong.
    pub line: Option<u32>,
    pub counterexample: Option<Counterexample>,
    /// On how many inputs it agrees.
    pub tried: Option<usize>,
    pub lengths: Option<Lengths>,
    /// For an answer that is sets.
    pub cells: Vec<Cell>,
}

/// An input that tells an answer from the source, and what each of them gives.
pub struct Counterexample {
    /// As a fragment takes them: `b=3`, or `a=1,2,3`.
    pub arguments: Vec<String>,
    /// The names that take any number of values.
    pub lists: Vec<String>,
    pub stdin: String,
    pub expected: String,
    pub actual: String,
}

#[derive(Clone, Copy)]
pub struct Lengths {
    pub answer: usize,
    pub key: Option<usize>,
    pub is_optimised: bool,
}

/// One set of an answer.
#[derive(Serialize)]
pub struct Cell {
    /// As in `IN[B2]`.
    pub name: String,
    /// There is none if the answer does not have this set.
    pub line: Option<u32>,
    pub missing: Vec<String>,
    pub extra: Vec<String>,
}

impl Cell {
    /// What is wrong with it, if anything is.
    pub fn mistake(&self) -> Option<String> {
        let (name, missing, extra) = (&self.name, self.missing.join(", "), self.extra.join(", "));
        Some(match (self.line, missing.is_empty(), extra.is_empty()) {
            (None, ..) => format!("{name} is not given"),
            (_, true, true) => return None,
            (_, false, true) => format!("{name} lacks {missing}"),
            (_, true, false) => format!("{name} should not have {extra}"),
            (_, false, false) => format!("{name} lacks {missing}, and should not have {extra}"),
        })
    }
}

impl Marking {
    pub fn new(verdict: Verdict, reason: impl Into<String>) -> Marking {
        let (hint, line, counterexample, tried, lengths, cells) = Default::default();
        Marking {
            verdict,
            reason: reason.into(),
            hint,
            line,
            counterexample,
            tried,
            lengths,
            cells,
        }
    }

    /// With no `line` to blame, something is missing, and that is said at the last.
    pub fn wrong(reason: String, line: Option<u32>, answer: &Source) -> Marking {
        let last = answer.lines.line(answer.text.trim_end().len() as u32);
        Marking { line: line.or(Some(last)), ..Marking::new(Verdict::Wrong, reason) }
    }

    /// A problem that is about the whole answer is at its first line.
    pub fn unreadable(problem: &Problem, answer: &Source) -> Marking {
        let line = if problem.span.is_none() { 1 } else { answer.lines.line(problem.span.start) };
        Marking {
            line: Some(line),
            hint: problem.hint.clone(),
            ..Marking::new(Verdict::Wrong, &problem.message)
        }
    }

    /// The verdict, and then a line for each thing that there is to say.
    pub fn text(&self) -> String {
        let place = self.line.map(|line| format!("line {line}: ")).unwrap_or_default();
        let mut lines = vec![format!("{}: {place}{}", self.verdict.name(), self.reason)];
        lines.extend(self.details().into_iter().map(|detail| format!("  {detail}")));
        lines.iter().map(|line| format!("{}\n", one_line(line))).collect()
    }

    pub fn details(&self) -> Vec<String> {
        let mut details = Vec::from_iter(self.hint.iter().map(|hint| format!("help: {hint}")));
        details.extend(self.counterexample.iter().flat_map(Counterexample::details));
        details.extend(self.lengths.map(Lengths::sentence));
        if self.verdict == Verdict::Wrong && !self.cells.is_empty() {
            let located = |cell: &Cell| {
                Some(
                    cell.line.map(|it| format!("line {it}: ")).unwrap_or_default()
                        + &cell.mistake()?,
                )
            };
            details.extend(self.cells.iter().filter_map(located).skip(1));
            details.push(format!("Sets that are right: {}.", self.score()));
        }
        details
    }

    /// As in `10 of 12`.
    pub fn score(&self) -> String {
        let right = self.cells.iter().filter(|cell| cell.mistake().is_none()).count();
        if self.cells.is_empty() {
            String::new()
        } else {
            format!("{right} of {}", self.cells.len())
        }
    }

    pub fn json(&self) -> Value {
        let example = self.counterexample.as_ref();
        json!({
            "verdict": self.verdict.name(),
            "line": self.line,
            "reason": self.reason,
            "hint": self.hint,
            "input": example.map(Counterexample::values),
            "arguments": example.map(|it| &it.arguments),
            "stdin": example.map(|it| &it.stdin),
            "expected": example.map(|it| &it.expected),
            "actual": example.map(|it| &it.actual),
            "tried": self.tried,
            "length": self.lengths.map(|it| it.answer),
            "key_length": self.lengths.and_then(|it| it.key),
            "cells": self.cells,
        })
    }
}

impl Lengths {
    fn sentence(self) -> String {
        let (own, key) = (
            counted(self.answer, "instruction"),
            if self.is_optimised { "the key with -O" } else { "the key" },
        );
        match self.key {
            Some(length) if length < self.answer => {
                format!("It has {own}, {} more than {key}.", self.answer - length)
            }
            Some(length) if length > self.answer => {
                format!("It has {own}, {} fewer than {key}.", length - self.answer)
            }
            Some(_) => format!("It has {own}, as many as {key}."),
            None => format!("It has {own}."),
        }
    }
}

impl Counterexample {
    /// The input on one line.
    pub fn input(&self) -> String {
        let stdin = (!self.stdin.is_empty())
            .then(|| format!("(standard input: {})", self.stdin.trim_end()));
        self.arguments.iter().cloned().chain(stdin).collect::<Vec<_>>().join(" ")
    }

    fn values(&self) -> Map<String, Value> {
        let value = |text: &str| text.parse().map_or_else(|_| json!(text), Value::Number);
        let pairs = self.arguments.iter().filter_map(|argument| argument.split_once('='));
        let entry = |(name, values): (&str, &str)| match self.lists.iter().any(|it| it == name) {
            true => (name.to_owned(), values.split(',').map(value).collect()),
            false => (name.to_owned(), value(values)),
        };
        pairs.map(entry).collect()
    }

    /// Only the lines of the two results that differ.
    fn details(&self) -> [String; 3] {
        let [mut expected, mut actual] = [&self.expected, &self.actual]
            .map(|it| it.lines().map(str::to_owned).collect::<Vec<_>>());
        if expected.len() == actual.len() {
            let pairs = expected.iter().zip(&actual).filter(|(one, other)| one != other);
            (expected, actual) = pairs.map(|(one, other)| from_difference(one, other)).unzip();
        } else {
            let same = expected.iter().zip(&actual).take_while(|(one, other)| one == other).count();
            [&mut expected, &mut actual]
                .into_iter()
                .for_each(|lines| drop(lines.drain(..same.saturating_sub(1))));
        }
        let shown = |lines: &[String]| match lines {
            [] => "nothing".to_owned(),
            _ => {
                let first = lines.iter().take(MOST_LINES).map(|line| clip(line, MOST_CHARACTERS));
                first
                    .chain((lines.len() > MOST_LINES).then_some("…".into()))
                    .collect::<Vec<_>>()
                    .join("; ")
            }
        };
        let input =
            Some(self.input()).filter(|it| !it.is_empty()).unwrap_or("none is needed".into());
        [
            format!("input:        {input}"),
            format!("source gives: {}", shown(&expected)),
            format!("answer gives: {}", shown(&actual)),
        ]
    }
}

/// Of two arrays, only the first element that differs, as in `a[3] = 7`. It counts from 0.
fn from_difference(one: &str, other: &str) -> (String, String) {
    let arrays = one
        .split_once(" = [")
        .zip(other.split_once(" = ["))
        .filter(|(one, other)| one.0 == other.0);
    let element = arrays
        .filter(|_| one.len() > MOST_CHARACTERS / 2 && !one.contains('{'))
        .and_then(|((name, one), (_, other))| {
            let (at, pair) = one
                .split(", ")
                .zip(other.split(", "))
                .enumerate()
                .find(|(_, (one, other))| one != other)?;
            let text = |value: &str| {
                format!("{} in element {at} of {name}", value.trim_matches(['[', ']']))
            };
            Some((text(pair.0), text(pair.1)))
        });
    element.unwrap_or_else(|| (one.to_owned(), other.to_owned()))
}
