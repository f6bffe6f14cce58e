//! Makes exceptions, and finds their handlers.

use super::Machine;
use super::classes::{ClassId, MethodId};
use super::console::Stream;
use super::heap::Body;
use super::quad::Handler;
use super::stop::{Abrupt, Outcome, Place};
use super::value::{Reference, Slot, Value, text};
use crate::classfile::model::{CONSTRUCTOR, INITIALIZER};

/// The hidden fields of a `Throwable`.
pub const MESSAGE: usize = 0;
pub const CAUSE: usize = 1;
const TRACE: usize = 2;

/// HotSpot keeps as many.
const MOST_TRACED: usize = 1024;

/// One line of a stack trace.
#[derive(Clone, Copy)]
pub struct Call {
    pub method: MethodId,
    pub line: Option<u16>,
}

impl Value for Call {
    fn of(slot: Slot) -> Call {
        let line = Some(slot as u16).filter(|&line| line != 0);
        Call { method: MethodId::from_u32((slot >> 16) as u32), line }
    }

    fn slot(self) -> Slot {
        Slot::from(self.method.as_u32()) << 16 | Slot::from(self.line.unwrap_or(0))
    }
}

impl Machine {
    /// Goes to the handler for an exception, among the frames above `floor`. If there is none, those
    /// are gone, and the exception is the error.
    pub(super) fn unwind(&mut self, abrupt: Abrupt, floor: usize) -> Outcome {
        let mut exception = self.exception_of(abrupt)?;
        while self.frames.len() > floor {
            let frame = self.frame();
            let (method, position) = self.position_in(frame);
            let method = &self.classes.methods[method];
            let code = method.code.as_ref().expect("a frame's method is translated");
            let catches = |handler: &&Handler| {
                position.is_some_and(|at| handler.covers.contains(&at))
                    && self.is_instance(exception, handler.class)
            };
            if let Some(handler) = code.handlers.iter().find(catches) {
                self.stack[frame.base as usize + usize::from(code.first_place)] = exception.slot();
                self.frames.last_mut().expect("it is there").next = handler.target;
                return Ok(());
            }
            let was_initializing = method.declared.name == INITIALIZER;
            self.frames.pop();
            let error = self.classes.load("java/lang/Error")?;
            if was_initializing && !self.is_instance(exception, error) {
                let fields = [Reference::NULL, exception].map(Value::slot);
                exception = self.new_with("java/lang/ExceptionInInitializerError", &fields)?;
                self.record_trace(exception)?;
            }
        }
        Err(Abrupt::Throw(exception))
    }

    fn exception_of(&mut self, abrupt: Abrupt) -> Outcome<Reference> {
        let Abrupt::Fault(class, message) = abrupt else {
            return if let Abrupt::Throw(exception) = abrupt { Ok(exception) } else { Err(abrupt) };
        };
        let message = message.map_or(Reference::NULL, |it| self.new_string(text(&it)));
        let exception = self.new_with(&format!("java/{class}"), &[message.slot()])?;
        self.record_trace(exception)?;
        Ok(exception)
    }

    /// Ends a thread as the JVM does when nothing catches an exception.
    pub(super) fn report_uncaught(&mut self, abrupt: Abrupt) -> Outcome {
        let exception = self.exception_of(abrupt)?;
        self.frames.clear();
        if self.thread_name.is_none() {
            self.status = 1;
        }
        let thread = self.thread_name.as_deref().unwrap_or("main");
        self.print(Stream::Error, format!("Exception in thread \"{thread}\" ").as_bytes())?;
        self.print_stack_trace(exception, Stream::Error)
    }

    /// The calls under way, from the innermost out.
    fn calls(&self) -> impl Iterator<Item = Call> {
        self.frames.iter().rev().filter_map(|&frame| {
            let (method, position) = self.position_in(frame);
            let line = self.classes.methods[method].declared.code.instructions[position?].line;
            Some(Call { method, line })
        })
    }

    /// The innermost line of the program that is running.
    pub(super) fn place(&self) -> Option<Place> {
        self.calls().find_map(|call| self.place_of_call(call))
    }

    fn place_of_call(&self, Call { method, line }: Call) -> Option<Place> {
        let class = &self.classes[self.classes.methods[method].class];
        Some(Place { file: class.source_file.clone()?, line: line? })
    }

    /// Notes where an exception is made. Its own constructors are left out.
    pub(super) fn record_trace(&mut self, exception: Reference) -> Outcome {
        let is_own_constructor = |call: &Call| {
            let method = &self.classes.methods[call.method];
            method.declared.name == CONSTRUCTOR && self.is_instance(exception, method.class)
        };
        let calls: Vec<_> = self.calls().skip_while(is_own_constructor).take(MOST_TRACED).collect();
        self.latest_fault = calls.iter().find_map(|&call| self.place_of_call(call));
        let trace = Body::Longs(calls.into_iter().map(Value::slot).collect());
        let trace = self.heap.add(ClassId::OBJECT, trace);
        self.heap.set_field(exception, TRACE, trace)
    }

    pub(super) fn trace_of(&self, exception: Reference) -> Outcome<Vec<Call>> {
        match self.heap.body(self.heap.field(exception, TRACE)?) {
            Body::Longs(calls) => Ok(calls.iter().map(|&call| Call::of(call)).collect()),
            _ => Ok(Vec::new()),
        }
    }

    /// As in `Main.f(prog.c:3)`.
    pub(super) fn describe(&self, call: Call) -> String {
        let method = &self.classes.methods[call.method];
        let place = match (&self.classes[method.class].source_file, call.line) {
            (Some(file), Some(line)) => format!("{file}:{line}"),
            (Some(file), None) => file.clone(),
            (None, _) => "Unknown Source".to_owned(),
        };
        format!("{}.{}({place})", self.classes.dotted(method.class), method.declared.name)
    }

    pub(super) fn print_stack_trace(&mut self, mut exception: Reference, to: Stream) -> Outcome {
        let (mut heading, mut outer) = ("", Vec::new());
        while !exception.is_null() {
            let name = String::from_utf16_lossy(&self.text_of(exception)?);
            let calls = self.trace_of(exception)?.into_iter();
            let calls: Vec<_> = calls.map(|call| self.describe(call)).collect();
            // What a cause shares with the exception before it is not printed again.
            let pairs = calls.iter().rev().zip(outer.iter().rev());
            let shared = pairs.take_while(|(own, other)| own == other).count();
            let mut lines = format!("{heading}{name}\n");
            lines.extend(calls[..calls.len() - shared].iter().map(|it| format!("\tat {it}\n")));
            lines.extend((shared > 0).then(|| format!("\t... {shared} more\n")));
            self.print(to, lines.as_bytes())?;
            (heading, outer, exception) =
                ("Caused by: ", calls, self.heap.field(exception, CAUSE)?);
        }
        Ok(())
    }
}
