//! Gives the course IR its memory, in which addresses are integers that count bytes.
//!
//! A variable lives in memory only if it has a `DEC` or its address is taken: a function reserves
//! one frame for all of those, and reaches them through `load_word` and `store_word`. All other
//! variables are ordinary locals.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::diagnostic::{Problem, Problems};
use crate::base::source::{Source, Span};
use crate::front::tac_text::ReaderOptions;
use crate::front::tac_text::untyped::writer::{Writer, defined_twice};
use crate::front::tac_text::untyped::{
    Atom, AtomValue, Draft, DraftStep, NameId, NameKind, StepOp, StepOperator, Unit,
};
use crate::ir::{BinaryOp, Program, Routine};

/// Where `enter_frame` puts the first frame, which holds the globals.
const FIRST_ADDRESS: i32 = 4096;
const WORD: i32 = 4;
const MOST_BYTES: i32 = 0x7fff_0000;

/// Where variables lie in one block of memory.
#[derive(Default)]
struct MemoryLayout<'a> {
    offsets: FxHashMap<Cow<'a, str>, (i32, Span)>,
    size: i32,
}

impl<'a> MemoryLayout<'a> {
    /// The blocks that a unit's `DEC`s reserve.
    fn declared(draft: &Draft<'a>, unit: &Unit, problems: &mut Problems) -> MemoryLayout<'a> {
        let mut layout = MemoryLayout::default();
        for step in unit.steps.iter().filter(|step| step.op == StepOp::Reserve) {
            if let &[variable, size] = unit.operands(step)
                && let Some((name, bytes)) = variable.name().zip(size.integer())
            {
                layout.reserve(
                    draft.names[name].text.clone(),
                    variable.span,
                    bytes as i32,
                    problems,
                );
            }
        }
        layout
    }

    fn reserve(&mut self, name: Cow<'a, str>, span: Span, bytes: i32, problems: &mut Problems) {
        match self.offsets.entry(name) {
            Entry::Occupied(first) => {
                let (name, &(_, first)) = (first.key(), first.get());
                return problems.report(defined_twice("the variable", name, span, first));
            }
            Entry::Vacant(entry) => entry.insert((self.size, span)),
        };
        match self.size.checked_add(bytes).filter(|&size| size <= MOST_BYTES) {
            Some(size) => self.size = size,
            None => problems.report(Problem::error(span, "this does not fit in 2 GiB of memory")),
        }
    }
}

pub fn lower<'a>(
    source: &'a Source,
    draft: Draft<'a>,
    program: &mut Program,
    options: &ReaderOptions,
    problems: &mut Problems,
) -> Draft<'a> {
    let initializer = draft.initializer;
    let globals = initializer.map(|it| MemoryLayout::declared(&draft, &draft.units[it], problems));
    let globals = globals.unwrap_or_default();
    let mut writer = Writer::new(source, options, draft, program);
    for unit in writer.draft.units.keys().skip(1) {
        (writer.unit, writer.span) = (unit, writer.draft.units[unit].span);
        if Some(unit) == initializer {
            Frame::empty(&globals).rewrite(&mut writer);
            let enter = writer.routine(Routine::EnterFrame);
            writer.push(enter, None, &[writer.integer(globals.size)]);
        } else if !writer.current().is_missing {
            Frame::of(&globals, &writer.draft, &writer.draft.units[unit], problems)
                .rewrite(&mut writer);
            fail_without_return(&mut writer);
        }
    }
    writer.draft
}

/// A simulator would run on into the next function.
fn fail_without_return(writer: &mut Writer) {
    let unit = writer.current();
    let end = Some(unit.steps.len() as u32);
    let last_label = unit.labels.values().filter(|it| it.position == end).map(|it| it.span).max();
    let returns = unit.steps.last().is_some_and(|step| step.op == StepOp::Return);
    if unit.name != "main" && (!returns || last_label.is_some()) {
        let message = format!("`{}` ends without RETURN", unit.name);
        writer.span = last_label.unwrap_or(writer.span);
        let (cause, fault) = (writer.string(message.into()), writer.routine(Routine::Fail));
        writer.push(fault, None, &[cause]);
    }
}

/// The memory that one function can name.
struct Frame<'a, 'g> {
    globals: &'g MemoryLayout<'a>,
    own: MemoryLayout<'a>,
    parameters: FxHashSet<Cow<'a, str>>,
    /// The temporary that holds the address of the frame, if there is one.
    address: Option<Atom>,
}

impl<'a, 'g> Frame<'a, 'g> {
    fn empty(globals: &'g MemoryLayout<'a>) -> Self {
        let (own, parameters) = Default::default();
        Frame { globals, own, parameters, address: None }
    }

    /// Lays out the frame, and warns of each variable that is read but never written.
    fn of(
        globals: &'g MemoryLayout<'a>,
        draft: &Draft<'a>,
        unit: &Unit,
        problems: &mut Problems,
    ) -> Self {
        let own = MemoryLayout::declared(draft, unit, problems);
        let parameters = unit.parameters().iter().map(|&it| draft.names[it].text.clone()).collect();
        let mut frame = Frame { globals, own, parameters, address: None };
        let mut reported = FxHashSet::default();
        let operands = |step| unit.operands(step).iter().map(move |atom| (step, atom));
        for (step, atom) in unit.steps.iter().flat_map(operands) {
            let Some(name) = atom.name().map(|name| &draft.names[name]) else { continue };
            let is_addressed = step.op == StepOp::AddressOfName || name.text.starts_with('&');
            let text = name.text.trim_start_matches('&');
            if text.is_empty() || frame.is_in_memory(text) {
                continue;
            }
            let is_assigned = unit.scope.get(text).is_some_and(|&it| draft.names[it].is_assigned);
            let is_written = is_assigned || frame.parameters.contains(text);
            // Temporaries are checked later, for both formats.
            let is_checked = is_addressed || name.storage != NameKind::Temporary;
            if !is_written && reported.insert(text) && is_checked {
                problems.report(never_written(text, atom.span, is_addressed));
            }
            if is_addressed {
                frame.own.reserve(text.to_owned().into(), atom.span, WORD, problems);
            }
        }
        frame
    }

    /// Writes the writer's unit again, an instruction at a time.
    fn rewrite(mut self, writer: &mut Writer<'a, '_>) {
        let unit = writer.current();
        let (steps, atoms) = (take(&mut unit.steps), take(&mut unit.atoms));
        let operands =
            |step: &DraftStep| &atoms[step.operands.start as usize..step.operands.end as usize];
        unit.instructions.clear();
        let received = steps.iter().filter(|step| step.op == StepOp::Receive);
        self.enter(writer, received.map(|step| operands(step)[0]));
        let mut moved_to = Vec::with_capacity(steps.len() + 1);
        // The steps of one instruction share its span.
        for instruction in steps.chunk_by(|one, other| one.span == other.span) {
            let start = writer.current().steps.len() as u32;
            moved_to.extend(instruction.iter().map(|_| start));
            writer.instruction(instruction[0].span, |writer| {
                instruction.iter().for_each(|step| self.step(writer, step, operands(step)));
            });
        }
        let unit = writer.current();
        moved_to.push(unit.steps.len() as u32);
        for position in unit.labels.values_mut().filter_map(|label| label.position.as_mut()) {
            *position = moved_to[*position as usize];
        }
    }

    /// Reserves the frame, and moves into it the parameters whose addresses are taken.
    fn enter(&mut self, writer: &mut Writer<'a, '_>, parameters: impl Iterator<Item = Atom>) {
        if self.own.size > 0 {
            let (enter, size) =
                (writer.routine(Routine::EnterFrame), writer.integer(self.own.size));
            self.address = Some(writer.compute(enter, &[size], writer.span));
        }
        for parameter in parameters {
            if let Some(address) = self.address_of(writer, &text_of(writer, parameter)) {
                store(writer, address, parameter);
            }
        }
    }

    fn step(&self, writer: &mut Writer<'a, '_>, step: &DraftStep<'a>, operands: &[Atom]) {
        match (&step.op, operands) {
            (StepOp::Reserve, _) => {}
            (StepOp::Receive, &[name]) => writer.written = Some((text_of(writer, name), name)),
            (StepOp::AddressOfName, &[variable]) => {
                let address = self.address_of(writer, &text_of(writer, variable));
                if let Some((result, address)) = step.result.zip(address) {
                    self.assign(writer, result, StepOp::Copy, &[address]);
                }
            }
            (StepOp::Store(_), &[pointer, value]) => {
                let (value, address) = (self.value(writer, value), self.value(writer, pointer));
                store(writer, address, value);
                writer.written = Some((format!("*{}", text_of(writer, pointer)).into(), value));
            }
            (op, _) => {
                let values: Vec<_> = operands.iter().map(|&it| self.value(writer, it)).collect();
                if let Some(frame) = self.address.filter(|_| *op == StepOp::Return) {
                    let leave = writer.routine(Routine::LeaveFrame);
                    writer.push(leave, None, &[frame]);
                }
                let is_load = matches!(op, StepOp::Load(_));
                let op = if is_load { writer.routine(Routine::LoadWord) } else { op.clone() };
                match step.result {
                    Some(result) => self.assign(writer, result, op, &values),
                    None => writer.push(op, None, &values),
                }
            }
        }
    }

    fn value(&self, writer: &mut Writer<'a, '_>, operand: Atom) -> Atom {
        let text = text_of(writer, operand);
        let addressed = text.strip_prefix('&');
        match self.address_of(writer, addressed.unwrap_or(&text)) {
            Some(address) if addressed.is_some() => address,
            Some(address) => {
                let load = writer.routine(Routine::LoadWord);
                writer.compute(load, &[address], operand.span)
            }
            None => operand,
        }
    }

    fn assign(&self, writer: &mut Writer<'a, '_>, result: NameId, op: StepOp<'a>, values: &[Atom]) {
        let (text, span) = (writer.draft.names[result].text.clone(), writer.span);
        let value = match op {
            _ if !self.is_in_memory(&text) => {
                writer.push(op, Some(result), values);
                Atom { value: AtomValue::Name(result), span }
            }
            StepOp::Copy => values[0],
            _ => writer.compute(op, values, span),
        };
        if let Some(address) = self.address_of(writer, &text) {
            store(writer, address, value);
        }
        if !text.is_empty() {
            writer.written = Some((text, value));
        }
    }

    /// A parameter or a `DEC` hides a global of the same name.
    fn global_offset(&self, name: &str) -> Option<i32> {
        let is_hidden = || self.parameters.contains(name) || self.own.offsets.contains_key(name);
        self.globals.offsets.get(name).filter(|_| !is_hidden()).map(|&(offset, _)| offset)
    }

    fn is_in_memory(&self, name: &str) -> bool {
        self.own.offsets.contains_key(name) || self.global_offset(name).is_some()
    }

    /// The address of a variable, if it lives in memory.
    fn address_of(&self, writer: &mut Writer<'a, '_>, name: &str) -> Option<Atom> {
        if let Some(offset) = self.global_offset(name) {
            return Some(writer.integer(FIRST_ADDRESS + offset));
        }
        let (&(offset, _), frame) = self.own.offsets.get(name).zip(self.address)?;
        if offset == 0 {
            return Some(frame);
        }
        let add = StepOp::Binary(StepOperator::Arithmetic(BinaryOp::Add), None);
        Some(writer.compute(add, &[frame, writer.integer(offset)], writer.span))
    }
}

/// It is empty for a constant, and for a temporary that the reader made.
fn text_of<'a>(writer: &Writer<'a, '_>, operand: Atom) -> Cow<'a, str> {
    operand.name().map(|name| writer.draft.names[name].text.clone()).unwrap_or_default()
}

fn store(writer: &mut Writer, address: Atom, value: Atom) {
    let store = writer.routine(Routine::StoreWord);
    writer.push(store, None, &[address, value]);
}

fn never_written(name: &str, span: Span, is_address_taken: bool) -> Problem {
    if is_address_taken {
        return Problem::error(span, format!("`{name}` has no storage"))
            .hint(format!("reserve some with `DEC {name} 4`, or as many bytes as it needs"));
    }
    Problem::warning(span, format!("`{name}` is read but never written")).label("it reads as 0")
}
