//! Pascal's procedures on files, but for the `write` and `read` of text, which `pascal_io` lowers.
//!
//! A typed file holds its elements as Free Pascal lays them out in memory, which is as gcc
//! does. `bytes.rs` makes those bytes.

use super::expansion::{Expansion, expand_calls};
use super::{Lowering, bytes};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{FileOperation, Operation, Routine, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| match operation {
        Operation::File(FileOperation::Runs(_) | FileOperation::Test(_)) => {
            Some(|call| call.as_one_call(expand))
        }
        Operation::File(_) => Some(expand),
        _ => None,
    });
}

fn expand(call: &mut Expansion) -> ExprId {
    let Operation::File(operation) = call.operation else { unreachable!("it was picked above") };
    let result = match operation {
        FileOperation::Runs(routine) => call.on_arrays(routine),
        FileOperation::Test(routine) => {
            let file = call.code.first_character(call.arguments[0]);
            call.run(Routine::BeginReading, &[file]);
            let answer = call.code.routine(routine, &[]);
            let answer = call.held(answer);
            call.run(Routine::EndReading, &[]);
            answer
        }
        FileOperation::Elements { is_read } => elements(call, is_read),
        FileOperation::Block { is_read } => block(call, is_read),
    };
    if call.ty != TypeId::VOID {
        let result = call.held(result);
        call.check_io();
        return result;
    }
    call.steps.push(result);
    call.check_io();
    call.no_result()
}

/// `read(f, a, b)` or `write(f, a, b)`
fn elements(call: &mut Expansion, is_read: bool) -> ExprId {
    let (file, one) = (call.file_pointer(), call.code.number(1));
    for mut element in call.arguments.split_off(1) {
        if !is_read && !call.code.program.types.is_aggregate(call.code.ty(element))
            || !call.code.is_place(element)
        {
            let copy = call.code.local("element", call.code.ty(element));
            call.steps.push(call.code.assign(copy, element, call.code.context.at));
            element = copy;
        }
        let types = &mut call.code.program.types;
        let innermost = types.pointer_to(types.flatten(call.code.tree[element].ty).0);
        let address = call.code.node(ExprKind::AddressOf(element), innermost);
        transfer(call, is_read, [file, address, one], false);
    }
    call.no_result()
}

/// `blockread(f, buffer, count, done)` or `blockwrite`, where `done` may be left out.
fn block(call: &mut Expansion, is_read: bool) -> ExprId {
    let file = call.file_pointer();
    let [buffer, count] = [1, 2].map(|position| call.held(call.arguments[position]));
    let done = call.arguments.get(3).copied();
    let bytes = transfer(call, is_read, [file, buffer, count], done.is_some());
    if let Some(done) = done {
        let count = call.code.routine(Routine::FileElementsIn, &[file, bytes]);
        call.steps.push(call.code.assign(done, count, call.code.context.at));
    }
    call.no_result()
}

/// Adds the steps that move `count` of the file's elements, and gives how many bytes they moved.
fn transfer(
    call: &mut Expansion,
    is_read: bool,
    [file, buffer, count]: [ExprId; 3],
    may_end: bool,
) -> ExprId {
    let size = if is_read {
        let may_end = call.code.number(may_end.into());
        call.code.routine(Routine::FileBytesToRead, &[file, count, may_end])
    } else {
        call.code.routine(Routine::FileBytesToWrite, &[file, count])
    };
    let (size, buffer) = (call.held(size), call.held(buffer));
    let bytes = bytes::of(call.code, buffer, size);
    if is_read {
        let bytes = call.held(bytes);
        call.run(Routine::FileGetBytes, &[file, bytes, size]);
        call.steps.extend(bytes::store(call.code, buffer, size, bytes));
    } else {
        call.run(Routine::FilePutBytes, &[file, bytes, size]);
    }
    size
}

impl Expansion<'_, '_> {
    /// The address of the file that is the first argument, which can be used any number of times.
    fn file_pointer(&mut self) -> ExprId {
        let file = self.located(self.arguments[0]);
        self.code.decayed(file)
    }

    /// Under `{$I+}`, adds the step that ends the program after a failure.
    pub fn check_io(&mut self) {
        if self.code.program.directives.at(self.code.context.at).io {
            self.run(Routine::IoCheck, &[]);
        }
    }
}
