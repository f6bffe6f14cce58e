//! The grammar of the textbook's three-address code (2nd ed., section 6.2.1). It reads canonical
//! lines into the draft. The course IR, which is strict, has a small grammar of its own in
//! `course`.
//!
//! This file puts each label and each line into its function.

mod condition;
mod constants;
pub mod course;
mod declaration;
mod holes;
mod instruction;
mod jumps;
mod operand;
mod subscripts;
mod types;

use holes::Holes;
pub use holes::chain;
use types::TypeNames;

use super::cursor::{Checked, Cursor, fail};
use super::normalise::{Context, Label, Line, LineKind};
use super::operators::binary;
use super::token::{TacKind, TacToken};
use super::untyped::writer::{Writer, defined_twice};
use super::untyped::{Draft, StepOp, TOP_LEVEL, ending, given, unwritten};
use crate::base::diagnostic::{Problem, Problems};

pub struct Grammar<'a, 'p> {
    pub writer: Writer<'a, 'p>,
    /// Whether the current function has a heading, and so lasts until its `end`.
    has_heading: bool,
    type_names: TypeNames<'a>,
    holes: Holes,
}

impl<'a, 'p> Grammar<'a, 'p> {
    pub fn new(writer: Writer<'a, 'p>) -> Self {
        let holes = Holes::of(&writer.source.text, writer.draft.conventions);
        Grammar { writer, has_heading: false, type_names: Default::default(), holes }
    }

    /// Lets the normaliser ask what the lines so far have said.
    pub fn with_context<T>(&self, ask: impl FnOnce(Context<'_, 'a>) -> T) -> T {
        ask(Context { writer: &self.writer, is_type: &|name| self.type_names.has(name) })
    }

    pub fn start_statement(&mut self) {
        self.holes.number = None;
    }

    pub fn label(&mut self, label: Label<'a>) -> Checked<()> {
        let (Label::Plain(name) | Label::Entry(name)) = label;
        self.holes.number = name.text.parse().ok().or(self.holes.number);
        self.holes.last_number = self.holes.last_number.max(self.holes.number.unwrap_or(0));
        if matches!(label, Label::Entry(_)) && !self.has_heading {
            self.writer.unit = self.writer.draft.add_unit(name.text, name.span);
            return Ok(());
        }
        // In `goto L; f: ...; L: ...` the top level jumps over the function, and goes on at `L`.
        if !self.has_heading && !self.writer.has_label(name.text) {
            let function = std::mem::replace(&mut self.writer.unit, TOP_LEVEL);
            if !self.writer.is_awaited(name.text) {
                self.writer.unit = function;
            }
        }
        self.writer.define_label(name)
    }

    pub fn line(&mut self, Line { kind, mut cursor, span }: Line<'_, 'a>) -> Checked<()> {
        // A full stop may end a sentence, but `1.` is a real in C.
        let last = cursor.rest.iter().rfind(|it| !it.is_any(&[".", ".."]));
        let may_have_full_stop = last.is_none_or(|it| it.kind != TacKind::Integer);
        let (cursor, writer) = (&mut cursor, &mut self.writer);
        writer.span = span;
        match kind {
            LineKind::Assignment => {
                writer.instruction(span, |writer| instruction::assignment(writer, cursor))?;
            }
            LineKind::Command if cursor.is_done() => writer.instruction(span, |_| {}),
            LineKind::Command => {
                writer.instruction(span, |it| instruction::command(it, &mut self.holes, cursor))?;
            }
            LineKind::Heading => self.heading(cursor)?,
            LineKind::Begin => self.begin(cursor)?,
            LineKind::End => self.end(cursor),
            LineKind::Initializer => self.start_initializer(cursor.take())?,
            LineKind::Declaration(kind) => self.declaration(kind, cursor)?,
            LineKind::Lists => self.holes.lists(cursor)?,
        }
        if self.writer.options.given.is_some() && binary(&mut { *cursor }).is_some() {
            return fail(given::two_operators(span));
        } else if may_have_full_stop {
            cursor.eat(".");
        }
        cursor.expect_end()
    }

    /// Completes what may have been used before it was defined. `is_whole` tells that every line
    /// has been understood, so that the instructions can be counted.
    pub fn finish(self, is_whole: bool, problems: &mut Problems) -> Draft<'a> {
        let Grammar { mut writer, type_names, holes, .. } = self;
        type_names.check(&writer.program.types, problems);
        writer.unit = TOP_LEVEL;
        let is_alone = writer.draft.units.len() == 1;
        for unit in writer.draft.units.values_mut().filter(|_| is_whole) {
            unwritten::place_unwritten(unit, is_alone, problems);
        }
        holes.fill(&mut writer, problems);
        let given = writer.options.given.as_deref();
        given.into_iter().for_each(|given| given::complete(&mut writer, given));
        ending::return_lone_expression(&mut writer.draft, given.is_some());
        writer.warnings.into_iter().for_each(|warning| problems.report(warning));
        writer.draft
    }

    /// `[size] [signature]`. The JVM works out the size of the frame for itself.
    fn begin(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        if cursor.peek().kind == TacKind::Integer {
            cursor.take();
        }
        if self.writer.unit != TOP_LEVEL && self.writer.current().parameters.is_none() {
            self.signature(cursor)?;
        }
        Ok(())
    }

    fn heading(&mut self, cursor: &mut Cursor<'_, 'a>) -> Checked<()> {
        let name = cursor.expect_name("the name of a function")?;
        self.writer.unit = self.writer.draft.add_unit(name.text, name.span);
        self.has_heading = true;
        self.signature(cursor)?;
        if cursor.peek().is("in") {
            let hint = "`show tac --declarations` gives a listing with frames and access links";
            return fail(Problem::unsupported(cursor.peek().span, "nested functions").hint(hint));
        }
        Ok(())
    }

    fn end(&mut self, cursor: &mut Cursor) {
        if cursor.peek().is_name() {
            cursor.take();
        }
        if self.writer.unit == TOP_LEVEL {
            self.writer.push(StepOp::Halt, None, &[]);
        }
        (self.writer.unit, self.has_heading) = (TOP_LEVEL, false);
    }

    fn start_initializer(&mut self, keyword: TacToken<'a>) -> Checked<()> {
        let draft = &mut self.writer.draft;
        self.writer.unit = draft.add_unit("initializer", keyword.span);
        self.has_heading = true;
        match draft.initializer.replace(self.writer.unit) {
            Some(first) => {
                fail(defined_twice("the", keyword.text, keyword.span, draft.units[first].span))
            }
            None => Ok(()),
        }
    }
}
