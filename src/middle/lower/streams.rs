//! Where C's functions print to, and those that print or read without a format.

use super::expansion::{Expansion, expand_calls};
use super::outlining::Outline;
use super::{Lowering, files};
use crate::ir::tree::ExprId;
use crate::ir::{BinaryOp, Constant, Instance, Operation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        Some(match operation {
            Operation::PutCharacter => |call| call.as_one_call(put_character),
            Operation::PutString => put_string,
            Operation::GetCharacter => |call| call.forward(Routine::Getchar, &[], call.ty),
            Operation::PrintList(_) => |call| call.as_one_call(super::printf::print_list),
            Operation::GetLine => get_line,
            Operation::Flush => |call| call.as_one_call(flush),
            _ => return None,
        })
    });
}

/// Where the function of a built-in prints to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    Output,
    Error,
    /// The number of any other stream.
    File(ExprId),
    /// A `char *`, and how many characters it has room for.
    String(ExprId, ExprId),
}

impl Destination {
    /// The stream that an argument names. If there is no such argument, it is standard output.
    pub fn of_argument(call: &mut Expansion, position: usize) -> Destination {
        let Some(&file) = call.arguments.get(position) else { return Destination::Output };
        let stream = files::stream(call.code, file);
        match call.code.as_constant(stream) {
            Some(Constant::Int(1)) => Destination::Output,
            Some(Constant::Int(2)) => Destination::Error,
            _ => Destination::File(stream),
        }
    }

    /// Takes the output of the steps that `print` adds.
    fn receive(self, call: &mut Expansion, print: impl FnOnce(&mut Expansion)) {
        match self {
            Destination::Output => print(call),
            Destination::Error => {
                let [error, output] = [2, 1].map(|descriptor| call.code.number(descriptor));
                call.code.context.on_throw = Some(Routine::RestoreStandardOutput);
                call.run(Routine::SelectStream, &[error]);
                print(call);
                call.run(Routine::SelectStream, &[output]);
            }
            Destination::File(stream) => {
                let output = call.code.number(1);
                call.code.context.on_throw = Some(Routine::RestoreStandardStreams);
                call.run(Routine::SelectOutput, &[stream]);
                print(call);
                call.run(Routine::SelectOutput, &[output]);
            }
            Destination::String(string, size) => {
                call.run(Routine::StartCapture, &[]);
                print(call);
                call.run(Routine::EndCapture, &[string, size]);
            }
        }
    }

    /// The same, giving the number of bytes if anybody wants it.
    pub fn counting(self, call: &mut Expansion, print: impl FnOnce(&mut Expansion)) -> ExprId {
        if call.is_discarded {
            self.receive(call, print);
            return call.no_result();
        }
        if let Destination::String(..) = self {
            call.code.context.instance = Instance::Conversions;
        }
        let before = call.code.routine(Routine::OutputPosition, &[]);
        let before = call.held(before);
        self.receive(call, print);
        let after = call.code.routine(Routine::OutputPosition, &[]);
        let count = call.code.arithmetic(BinaryOp::Subtract, after, before);
        match self {
            Destination::File(stream) => {
                call.code.routine(Routine::CountIfWritten, &[count, stream])
            }
            _ => count,
        }
    }
}

fn put_character(call: &mut Expansion) -> ExprId {
    let stream = Destination::of_argument(call, 1);
    if stream == Destination::Output {
        let routine = if call.is_discarded { Routine::PrintChar } else { Routine::Putchar };
        return call.code.routine(routine, &call.arguments[..1]);
    }
    let character = call.arguments[0];
    stream.receive(call, |call| call.run(Routine::PrintChar, &[character]));
    let low_byte = call.code.number(0xff);
    if call.is_discarded {
        call.no_result()
    } else {
        call.code.arithmetic(BinaryOp::And, character, low_byte)
    }
}

/// `puts` adds a newline, and `fputs` does not.
fn put_string(call: &mut Expansion) -> ExprId {
    call.arguments[0] = call.code.c_text(call.arguments[0]);
    call.as_one_call(|call| {
        let (stream, string) = (Destination::of_argument(call, 1), call.arguments[0]);
        let print = |call: &mut Expansion| call.steps.push(call.code.print_value(string));
        if call.arguments.len() > 1 {
            stream.receive(call, print);
            return result_or_none(call, 1);
        }
        stream.counting(call, |call| {
            print(call);
            call.print_text(b"\n");
        })
    })
}

/// The function for `fgets` tells whether there was a line, since a pointer would need a box.
fn get_line(call: &mut Expansion) -> ExprId {
    call.arguments[0] = call.held(call.arguments[0]);
    let (name, operation, arguments) = (&call.name, call.operation, &call.arguments);
    let outline = Outline { name, operation, arguments, result: TypeId::BOOL, variant: &[] };
    let is_found = call.code.outlined(outline, |call| {
        let (line, size) = (call.arguments[0], call.arguments[1]);
        let stream = files::stream(call.code, call.arguments[2]);
        if call.code.as_constant(stream) == Some(Constant::Int(0)) {
            return call.code.routine(Routine::ReadLine, &[line, size]);
        }
        call.code.context.on_throw = Some(Routine::RestoreStandardStreams);
        call.code.routine(Routine::ReadLineFrom, &[line, size, stream])
    });
    if call.is_discarded { is_found } else { call.code.pointer_or_nil(is_found, arguments[0]) }
}

fn flush(call: &mut Expansion) -> ExprId {
    call.run(Routine::FlushOutput, &[]);
    result_or_none(call, 0)
}

fn result_or_none(call: &mut Expansion, result: i32) -> ExprId {
    if call.is_discarded { call.no_result() } else { call.code.number(result) }
}

impl Lowering<'_> {
    /// A literal as a Java string, which is quicker to print. Any other `char *` stays as it is.
    pub fn c_text(&mut self, string: ExprId) -> ExprId {
        let Some(bytes) = self.as_c_string(string) else { return string };
        let text = Constant::Text(self.program.texts.push(bytes));
        self.constant(text, TypeId::OBJECT, self.span(string))
    }
}
