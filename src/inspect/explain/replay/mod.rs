//! Turns the events of a trace into what the page shows after each instruction.
//!
//! Nothing is computed here. Every value comes from the run, and is only put where the
//! instruction's stack effect says that it goes.

mod places;
mod source_types;
mod values;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use source_types::SourceTypes;
use values::Values;

use super::moves::{Activation, Cell, Move, NamedValue, Raw, Residence};
use crate::base::source::Span;
use crate::flow::ControlFlow;
use crate::inspect::instrument::trace::{Event, Probe};
use crate::inspect::listing::{ListedCode, Listing};
use crate::inspect::views::Subject;
use crate::inspect::views::assembled::Assembled;
use crate::inspect::views::postfix::{JumpLabels, Speller, own_length};
use crate::inspect::views::text::{clip, take_characters};
use crate::ir::postfix::{Module, Op, PostfixFunction, PostfixInstr};
use crate::ir::{Constant, Function, FunctionId, LocalId, Type, Variable};
use crate::middle::postfix::stack::{Pushes, StackEffects};

/// The most moves that are kept of the postfix trace.
pub const MOST_MOVES: usize = 5000;
/// Only the top of a deeper stack is shown.
const MOST_CELLS: usize = 24;

pub struct Replay<'a> {
    pub frames: Vec<Activation>,
    pub subject: &'a Subject,
    module: &'a Module,
    effects: StackEffects,
    /// This field and the next three have an entry for each of the subject's functions, in order.
    spellers: Vec<Speller<'a>>,
    pub codes: Vec<ListedCode<'a>>,
    types: Vec<SourceTypes>,
    slots: Vec<FxHashMap<LocalId, u16>>,
    positions: SecondaryMap<FunctionId, usize>,
    /// The calls under way, each with its operand stack.
    calls: Vec<(usize, Vec<Cell>)>,
    values: Values<'a>,
    /// For each object that holds the variables which nested procedures share, its activation.
    owners: FxHashMap<i64, usize>,
}

impl<'a> Replay<'a> {
    pub fn new(
        subject: &'a Subject,
        assembled: &'a Assembled,
        listing: &'a Listing,
        labels: &JumpLabels,
    ) -> Replay<'a> {
        let (module, functions) = (&assembled.module, || subject.functions.iter().copied());
        let types = |id| SourceTypes::of(&subject.written, id, &module.functions[id]);
        Replay {
            frames: Vec::new(),
            subject,
            module,
            effects: StackEffects::of(&mut module.clone()),
            spellers: functions().map(|id| Speller::new(subject, module, labels, id)).collect(),
            codes: functions().map(|id| listing.code(id)).collect(),
            types: functions().map(types).collect(),
            slots: functions().map(|id| assembled.slots(subject, id)).collect(),
            positions: functions().zip(0..).collect(),
            calls: Vec::new(),
            values: Values::new(&listing.names),
            owners: FxHashMap::default(),
        }
    }

    /// The postfix code of one of the subject's functions.
    pub fn function(&self, function: usize) -> &'a PostfixFunction {
        &self.module.functions[self.subject.functions[function]]
    }

    pub fn line_of(&self, postfix: &Move) -> Option<u32> {
        let span = self.function(self.frames[postfix.frame].function).code[postfix.row].span;
        (!span.is_none()).then(|| self.subject.source.lines.line(span.start))
    }

    fn written(&self, function: usize) -> &'a Function {
        &self.subject.written.functions[self.subject.functions[function]]
    }

    fn enter(&mut self, function: usize) {
        let caller = self.calls.last().map(|call| call.0);
        let parent = self.written(function).parent;
        // The procedure that declares the callee is the caller, or is some access links from it.
        let access_link = std::iter::successors(caller, |&frame| self.frames[frame].access_link)
            .find(|&frame| Some(self.subject.functions[self.frames[frame].function]) == parent);
        self.frames.push(Activation { function, caller, access_link, ..Activation::default() });
        self.calls.push((self.frames.len() - 1, Vec::new()));
    }

    /// The frame that is running, and its function.
    fn running(&self) -> Option<(usize, usize)> {
        self.calls.last().map(|&(frame, _)| (frame, self.frames[frame].function))
    }

    pub fn postfix(&mut self, events: &[Event]) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        // What is learnt between two instructions shows with the next.
        let mut learnt = Move::default();
        let mut unprinted = Vec::new();
        let mut operands = Vec::new();
        self.calls.clear();
        for event in events {
            match (event.probe, self.running()) {
                (Probe::Enter(function), _) => self.enter(self.positions[function]),
                (Probe::Leave, _) => _ = self.calls.pop(),
                (Probe::End, _) => {}
                (Probe::Contents, _) => {
                    let changed = self.values.update(event.bits, &event.bytes);
                    moves.last_mut().unwrap_or(&mut learnt).values.extend(changed);
                }
                (Probe::Parameter(local, _), Some((frame, function))) => {
                    let place = self.variable(frame, Variable::Local(local));
                    self.note(&mut learnt, frame, Variable::Local(local), raw(event));
                    // Not an access link, nor the second half of a pointer.
                    if self.written(function).parameter_symbols().any(|it| it.name == place.name) {
                        self.frames[frame].arguments.push(self.values.text(raw(event), place.ty));
                    }
                }
                // Once the trace has started, the instructions themselves tell.
                (Probe::Holds(..), _) if !moves.is_empty() => {}
                (Probe::Holds(variable, _), Some((frame, _))) => {
                    self.note(&mut learnt, frame, variable, raw(event));
                }
                (Probe::Before(row), Some(_)) if moves.len() < MOST_MOVES => {
                    let executed;
                    (executed, operands) = self.execute(row, std::mem::take(&mut learnt));
                    moves.push(executed);
                }
                (Probe::After(row, _), Some((frame, _))) => {
                    let executed = take_or_resume(&mut moves, frame, row);
                    let operands = if executed.is_resumption { &[] } else { &operands[..] };
                    moves.push(self.complete(executed, operands, raw(event)));
                }
                _ => break,
            }
            unprinted.extend(&event.output);
            if let Some(last) = moves.last_mut() {
                last.output += &take_characters(&mut unprinted);
            }
        }
        moves
    }

    /// Pops an instruction's operands and gives them. Its result is pushed later, when the trace
    /// reports the value.
    fn execute(&mut self, row: usize, learnt: Move) -> (Move, Vec<Cell>) {
        let (frame, position) = self.running().expect("a function has been entered");
        let function = self.function(position);
        let op = function.code[row].op;
        let effect = self.effects.effect(op, function);
        let stack = &mut self.calls.last_mut().expect("as above").1;
        stack
            .splice(0..0, vec![Cell::unknown(Span::NONE); effect.pops.saturating_sub(stack.len())]);
        let popped = stack.split_off(stack.len() - effect.pops);
        if let Pushes::Operands(order) = effect.pushes {
            stack.extend(order.iter().map(|&operand| popped[operand].clone()));
        }
        let mut executed = Move { frame, row, stack: top(stack), ..learnt };
        match (op, popped.last().filter(|cell| cell.value.is_some())) {
            (Op::Return, Some(result)) => self.frames[frame].result.clone_from(&result.value),
            (Op::Store(_) | Op::StoreElement(_) | Op::StoreField(..), Some(stored)) => {
                self.access(&mut executed, &popped, stored.raw);
            }
            _ => {}
        }
        (executed, popped)
    }

    /// Pushes the value that an instruction gave.
    fn complete(&mut self, mut executed: Move, operands: &[Cell], raw: Raw) -> Move {
        let position = self.frames[executed.frame].function;
        let code = &self.function(position).code[executed.row..];
        let place = self.access(&mut executed, operands, raw);
        // A new object goes by the variable that it is about to be stored in.
        let holder = match code.iter().skip(1).map(|it| it.op).find(|op| !matches!(op, Op::Fill(_)))
        {
            Some(Op::Store(variable)) => Some(self.variable(executed.frame, variable)),
            _ => None,
        };
        self.values.meet(raw, holder.as_ref());
        let ty = place.as_ref().and_then(|it| it.ty).or(self.types[position].of_rows[executed.row]);
        let (value, on_jvm) = match code[0].op {
            Op::Push(Constant::Text(_)) => (self.spellers[position].text(code[0].op), None),
            _ => (self.values.text(raw, ty), Some(self.values.on_jvm(raw))),
        };
        let is_by_reference = |it: &String| {
            matches!(code[0].op, Op::Load(_)) && self.types[position].is_by_reference(it)
        };
        let cell = Cell {
            on_jvm: on_jvm.filter(|it| *it != value),
            value: Some(value),
            raw,
            alias: place.map(|it| it.name).filter(is_by_reference),
            ..self.cell(position, code[0], operands)
        };
        if let Some((_, stack)) =
            self.calls.last_mut().filter(|_| !matches!(code[0].op, Op::Increment(..)))
        {
            stack.push(cell);
            executed.stack = top(stack);
        }
        executed
    }

    /// The result of an instruction, as an expression without a value.
    fn cell(&self, function: usize, instr: PostfixInstr, operands: &[Cell]) -> Cell {
        let text = self.subject.is_three_address().then(|| {
            let operands = operands.iter().filter_map(|operand| operand.text.clone());
            let words: Vec<_> = operands.chain([self.spellers[function].text(instr.op)]).collect();
            clip(&words.join(" "), 40).into_owned()
        });
        Cell { text, ..Cell::unknown(instr.span) }
    }

    /// This run makes the same calls as that of the postfix code, so it shares the activations.
    pub fn quadruples(&mut self, events: &[Event]) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        let mut frames = 0..self.frames.len();
        self.calls.clear();
        for event in events {
            match (event.probe, self.running()) {
                (Probe::Enter(function), _)
                    if let Some(frame) = frames.next()
                        && self.frames[frame].function == self.positions[function] =>
                {
                    self.calls.push((frame, Vec::new()));
                }
                (Probe::Leave, _) => _ = self.calls.pop(),
                (Probe::End, _) => {}
                (Probe::Before(row), Some((frame, _))) => {
                    moves.push(Move { frame, row, ..Move::default() });
                }
                (Probe::After(row, _), Some((frame, function))) => {
                    let executed = take_or_resume(&mut moves, frame, row);
                    let values = Vec::from_iter(self.temporary(function, row, event));
                    moves.push(Move { values, ..executed });
                }
                _ => break,
            }
        }
        moves
    }

    fn temporary(&self, function: usize, row: usize, event: &Event) -> Option<NamedValue> {
        let scope = &self.codes[function].scope;
        let result = scope.function.quads()[row].instr.result()?;
        let ty = scope.names.program.symbol(scope.function, result).ty;
        let value = match scope.names.program.types[ty] {
            Type::Offset(_) => scope.names.constant(event.number()?, ty),
            _ => self.values.text(raw(event), Some(ty)),
        };
        Some(NamedValue {
            name: scope.variable(result).to_owned(),
            value,
            storage: Residence::Local,
            owner: None,
        })
    }

    /// Goes down the code of each function, with expressions on the stack in place of values.
    pub fn without_running(&mut self) -> (Vec<Move>, Vec<Move>) {
        let (mut postfix, mut quadruples) = (Vec::new(), Vec::new());
        for (position, &id) in self.subject.functions.iter().enumerate() {
            let function = self.function(position);
            let frame = self.frames.len();
            self.frames.push(Activation { function: position, ..Activation::default() });
            let mut stacks_at_targets = FxHashMap::default();
            let mut stack = Vec::new();
            for row in 0..own_length(function, self.subject.is_fragment(id)) {
                let instr = function.code[row];
                self.calls = vec![(frame, stacks_at_targets.remove(&row).unwrap_or(stack))];
                let (executed, operands) = self.execute(row, Move::default());
                stack = self.calls.pop().map(|call| call.1).unwrap_or_default();
                if let Pushes::Value(_) = self.effects.effect(instr.op, function).pushes {
                    stack.push(self.cell(position, instr, &operands));
                }
                function.for_each_target(row, |to| {
                    _ = stacks_at_targets.insert(to.index(), stack.clone())
                });
                postfix.push(Move { stack: top(&stack), ..executed });
            }
            let rows = 0..self.codes[position].rows.len();
            quadruples.extend(rows.map(|row| Move { frame, row, ..Move::default() }));
        }
        postfix.truncate(MOST_MOVES);
        (postfix, quadruples)
    }
}

/// The move that a result belongs to: the last one, unless a call has run since.
fn take_or_resume(moves: &mut Vec<Move>, frame: usize, row: usize) -> Move {
    let last = moves.pop_if(|last| (last.frame, last.row) == (frame, row));
    last.unwrap_or_else(|| Move { frame, row, is_resumption: true, ..Move::default() })
}

fn top(stack: &[Cell]) -> Vec<Cell> {
    stack[stack.len().saturating_sub(MOST_CELLS)..].to_vec()
}

fn raw(event: &Event) -> Raw {
    match (event.number(), event.bits) {
        (Some(number), _) => Raw::Number(number),
        (None, 0) => Raw::Null,
        (None, identity) => Raw::Object(identity),
    }
}
