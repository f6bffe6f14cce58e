//! What the grammars of both formats add to a draft: names, labels, steps, and the calls that count
//! and trace instructions.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{
    Arguments, Atom, AtomValue, Callee, Draft, DraftLabel, DraftStep, LabelId, Name, NameId,
    NameKind, StepOp, TOP_LEVEL, Unit, UnitId,
};
use crate::base::diagnostic::{Problem, printable};
use crate::base::source::{Source, Span};
use crate::front::runtime;
use crate::front::tac_text::ReaderOptions;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::observe::TraceTexts;
use crate::front::tac_text::spellings::{IN_BACKQUOTES, is_variable};
use crate::front::tac_text::token::TacToken;
use crate::ir::notation::looks_temporary;
use crate::ir::{Constant, Program, Routine, TypeId};

pub struct Writer<'a, 'p> {
    pub draft: Draft<'a>,
    pub program: &'p mut Program,
    pub source: &'a Source,
    pub options: &'p ReaderOptions,
    /// The unit that steps go to.
    pub unit: UnitId,
    /// The instruction that they come from.
    pub span: Span,
    /// What this instruction writes: the text of the target, and the value.
    pub written: Option<(Cow<'a, str>, Atom)>,
    pub warnings: Vec<Problem>,
    labels: FxHashMap<(UnitId, Cow<'a, str>), LabelId>,
}

impl<'a, 'p> Writer<'a, 'p> {
    pub fn new(
        source: &'a Source,
        options: &'p ReaderOptions,
        draft: Draft<'a>,
        program: &'p mut Program,
    ) -> Self {
        let (unit, span) = (TOP_LEVEL, Span::NONE);
        let labels = FxHashMap::default();
        let mut writer = Writer {
            draft,
            program,
            source,
            options,
            unit,
            span,
            written: None,
            warnings: Vec::new(),
            labels,
        };
        options.given.iter().for_each(|given| writer.start_answer(given));
        writer
    }

    pub fn current(&mut self) -> &mut Unit<'a> {
        &mut self.draft.units[self.unit]
    }

    /// What a name stands for in this unit. `t₁` is `t1`, and the value of triple 3 is `$3`.
    pub fn name(&mut self, token: TacToken<'a>) -> NameId {
        if self.draft.conventions.are_triples && token.text.parse::<u64>().is_ok() {
            return self.named(format!("${}", token.text).into(), token.span);
        }
        if token.is_name() && !is_variable(token) {
            let message = format!(
                "in an instruction, `{}` is the constant and not this variable",
                token.text
            );
            self.warn(Problem::warning(token.span, message).hint(IN_BACKQUOTES));
        }
        self.named(plain_digits(token.text), token.span)
    }

    pub fn named(&mut self, text: Cow<'a, str>, span: Span) -> NameId {
        if let Some(given) = &self.options.given {
            return self.given_name(given, text, span);
        }
        self.current().scope.get(&text).copied().unwrap_or_else(|| self.new_name(text, span))
    }

    pub(super) fn new_name(&mut self, text: Cow<'a, str>, span: Span) -> NameId {
        let name = self.draft.add_temporary(self.unit, span);
        if !looks_temporary(&text) {
            self.draft.names[name].storage = NameKind::Local;
        }
        self.draft.names[name].text = text.clone();
        self.current().scope.insert(text, name);
        name
    }

    /// What a name stands for in this unit, if it has been mentioned there.
    pub fn known(&self, text: &str) -> Option<&Name<'a>> {
        let name = self.draft.units[self.unit].scope.get(&*plain_digits(text))?;
        Some(&self.draft.names[*name])
    }

    pub fn temporary(&mut self) -> NameId {
        self.draft.add_temporary(self.unit, self.span)
    }

    /// Adds a parameter to this unit.
    pub fn parameter(&mut self, token: TacToken<'a>) -> Checked<NameId> {
        let name = self.name(token);
        let entry = &mut self.draft.names[name];
        if entry.storage == NameKind::Parameter {
            return fail(defined_twice("the parameter", token.text, token.span, entry.span));
        }
        entry.storage = NameKind::Parameter;
        self.current().parameters.get_or_insert_default().push(name);
        Ok(name)
    }

    pub fn push(&mut self, op: StepOp<'a>, result: Option<NameId>, operands: &[Atom]) {
        if let Some(result) = result {
            self.draft.names[result].is_assigned = true;
        }
        if let Some(base) = operands.first().and_then(|base| base.name()) {
            self.draft.names[base].is_indexed |= op.is_indexed();
        }
        let span = self.span;
        self.current().push(op, result, operands, span);
    }

    /// Adds a step that leaves its value in a new temporary.
    pub fn compute(&mut self, op: StepOp<'a>, operands: &[Atom], span: Span) -> Atom {
        let result = self.temporary();
        self.push(op, Some(result), operands);
        Atom { value: AtomValue::Name(result), span }
    }

    /// The operation that calls a routine of the runtime on its operands.
    pub fn routine(&mut self, routine: Routine) -> StepOp<'a> {
        StepOp::Call(Callee::Routine(runtime::link(self.program, routine)), Arguments::Operands)
    }

    pub fn integer(&self, value: i32) -> Atom {
        Atom { value: AtomValue::Constant(Constant::Int(value), TypeId::INT), span: self.span }
    }

    pub fn string(&mut self, bytes: Vec<u8>) -> Atom {
        Atom { value: AtomValue::String(self.program.texts.push(bytes)), span: self.span }
    }

    pub fn has_label(&self, text: &str) -> bool {
        self.labels.contains_key(&(self.unit, plain_digits(text)))
    }

    /// Whether this unit has jumped to the label, and not yet defined it.
    pub fn is_awaited(&self, text: &str) -> bool {
        let label = self.labels.get(&(self.unit, plain_digits(text)));
        label.is_some_and(|&label| self.draft.units[self.unit].labels[label].position.is_none())
    }

    /// The label of this name in this unit, defined or not.
    pub fn label(&mut self, token: TacToken<'a>) -> LabelId {
        let text = plain_digits(token.text);
        let labels = &mut self.draft.units[self.unit].labels;
        let entry = self.labels.entry((self.unit, text.clone()));
        *entry.or_insert_with(|| labels.push(DraftLabel { text, position: None, span: token.span }))
    }

    /// A label with no name, before the next step.
    pub fn label_here(&mut self) -> LabelId {
        let (span, unit) = (self.span, self.current());
        unit.labels.push(DraftLabel {
            text: "".into(),
            position: Some(unit.steps.len() as u32),
            span,
        })
    }

    pub fn warn(&mut self, warning: Problem) {
        self.warnings.push(warning);
    }

    /// Puts a label before the next step.
    pub fn define_label(&mut self, token: TacToken<'a>) -> Checked<()> {
        let label = self.label(token);
        let unit = self.current();
        let label = &mut unit.labels[label];
        if label.position.is_some() {
            return fail(defined_twice("the label", token.text, token.span, label.span));
        }
        (label.position, label.span) = (Some(unit.steps.len() as u32), token.span);
        Ok(())
    }

    /// Lets `steps` add the steps of one instruction of the text, and adds the calls that count and
    /// trace that instruction.
    ///
    /// It is counted before it runs, so one that faults is counted.
    pub fn instruction<T>(&mut self, span: Span, steps: impl FnOnce(&mut Self) -> T) -> T {
        (self.span, self.written) = (span, None);
        let unit = self.current();
        unit.instructions.push(unit.steps.len() as u32);
        if self.options.count && !self.options.counts_quadruples {
            let count = self.routine(Routine::CountInstruction);
            self.push(count, None, &[]);
        }
        let (first, first_label) = (self.current().steps.len(), self.current().labels.len());
        let outcome = steps(self);
        if self.options.given.as_ref().is_some_and(|given| given.needs_three_addresses) {
            self.check_three_addresses(first);
        }
        if self.options.trace {
            self.trace(first, first_label);
        }
        outcome
    }

    fn trace(&mut self, first: usize, first_label: usize) {
        let text = printable(&self.source.text[self.span.range()]);
        let line = self.source.lines.line(self.span.start);
        let steps = &self.draft.units[self.unit].steps[first..];
        let is_call = |step: &DraftStep| {
            matches!(step.op, StepOp::Call(Callee::Named(..) | Callee::Unit(_), _))
        };
        let calls = steps.iter().any(is_call);
        let target = self.written.as_ref().map(|(target, _)| printable(target));
        let TraceTexts { before, after } = TraceTexts::new(line, &text, target, calls);
        if let Some(text) = before {
            let text = self.string(text.into());
            self.push(StepOp::Trace, None, &[text]);
            self.current().steps[first..].rotate_right(1);
            let within = self.current().labels.values_mut().into_slice()[first_label..].iter_mut();
            within.filter_map(|label| label.position.as_mut()).for_each(|position| *position += 1);
        }
        if let Some((text, (_, value))) = after.zip(self.written.take()) {
            let text = self.string(text.into());
            self.push(StepOp::Trace, None, &[text, value]);
        }
    }
}

pub fn defined_twice(what: &str, name: &str, span: Span, first: Span) -> Problem {
    Problem::error(span, format!("{what} `{name}` is defined twice"))
        .related(first, "first defined here")
}

/// Turns the subscript digits of `t₁` and `L₂` into plain ones.
pub fn plain_digits(text: &str) -> Cow<'_, str> {
    let plain = |character| match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        _ => character,
    };
    if text.is_ascii() { Cow::Borrowed(text) } else { text.chars().map(plain).collect() }
}
