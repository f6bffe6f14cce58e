//! Keeps the lines of faults right in a file of more than 65,535 lines.
//!
//! A class file has 16 bits for a line. So a method that reaches past that limit numbers its lines
//! afresh, from 1, and a generated function stands in for `StackTraceElement.getLineNumber`. It
//! looks up the method by the hash of its name, and adds what was taken off:
//!
//! ```java
//! int number = frame.getLineNumber(), method = frame.getMethodName().hashCode();
//! int[] table = { method, first number, to add, ... };
//! for (int i = table.length - 3; i >= 0; i -= 3)
//!     if (table[i] == method && table[i + 1] <= number) return number + table[i + 2];
//! return number;
//! ```

use super::generate::{self, Generate, int, invoke, jump_if, load, on_ints, store};
use super::lower::lower_from;
use super::method::LineCursor;
use super::names::Names;
use super::{Options, STRING};
use crate::backpatch::Position;
use crate::postfix::{Function, Linkage, Module, Op, ValueType};
use crate::program::{Access, BinaryOp, Constant, Relation};
use crate::source::{Lines, Span};
use crate::support::map_in_parallel;

const LAST_LINE: u32 = u16::MAX as u32;
const FRAME: &str = "java/lang/StackTraceElement";

pub fn are_needed(module: &Module) -> bool {
    module.lines.as_ref().is_some_and(|lines| lines.count() > LAST_LINE)
}

/// Java's `String.hashCode`. In a long file, no two methods get names with the same hash.
pub fn hash(name: &str) -> i32 {
    name.encode_utf16().fold(0, |hash: i32, unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}

/// From the number `first` on, a method's true line is `to_add` more than the one it gives.
struct Shift {
    first: u32,
    to_add: u32,
}

/// Afterwards, the start of each span is the number that its class file gives it.
pub fn renumber(module: &mut Module, options: &Options) {
    let names = Names::of(module, &options.class_name, true);
    let Module { lines, functions, members, .. } = module;
    let stand_in = functions.next_key();
    let shifts = map_in_parallel(functions.values_mut().collect(), |function| {
        for instr in &mut function.code {
            if let Op::Invoke(member) = instr.op
                && members[member].java.name == "getLineNumber"
                && members[member].java.class == FRAME
            {
                instr.op = Op::Call(stand_in);
            }
        }
        renumber_function(function, lines.as_ref())
    });
    let rows = functions.keys().zip(shifts).flat_map(|(function, shifts)| {
        let method = hash(&names.methods[function].name);
        shifts.into_iter().flat_map(move |it| [method, it.first as i32, it.to_add as i32])
    });
    let table = (0..).zip(rows.map(Constant::Int)).collect();
    let function = true_line(module, table);
    module.functions.push(function);
    module.lines = None;
    lower_from(module, stand_in, options);
}

fn renumber_function(function: &mut Function, lines: Option<&Lines>) -> Vec<Shift> {
    let mut cursor = LineCursor::new(lines);
    let (mut least, mut greatest) = (u32::MAX, 0);
    for instr in &mut function.code {
        if let Some(line) = cursor.line(instr.span) {
            instr.span.start = line;
            (least, greatest) = (least.min(line), greatest.max(line));
        }
    }
    if greatest <= LAST_LINE {
        return Vec::new();
    }
    let numbers = function.code.iter_mut().map(|instr| &mut instr.span.start);
    let numbers = numbers.filter(|number| **number != Span::NONE.start);
    if greatest - least < LAST_LINE {
        numbers.for_each(|number| *number -= least - 1);
        return vec![Shift { first: 1, to_add: least - 1 }];
    }
    // The lines lie far apart, but a method has room for few of them: number them by rank.
    let numbers: Vec<&mut u32> = numbers.collect();
    let mut lines: Vec<u32> = numbers.iter().map(|number| **number).collect();
    lines.sort_unstable();
    lines.dedup();
    for number in numbers {
        *number = lines.partition_point(|line| line <= number) as u32;
    }
    (1..).zip(lines).map(|(first, line)| Shift { first, to_add: line - first }).collect()
}

fn true_line(module: &mut Module, rows: Vec<(u32, Constant)>) -> Function {
    const INT: ValueType = ValueType::INT;
    let (frame_type, string) = (module.java_type(FRAME), module.java_type(STRING));
    let mut getter = |class, receiver, name, result| {
        invoke(module, (Access::VirtualMethod, class, name), &[receiver], Some(result))
    };
    let line_number = getter(FRAME, frame_type, "getLineNumber", INT);
    let method_name = getter(FRAME, frame_type, "getMethodName", string);
    let hash_code = getter(STRING, string, "hashCode", INT);

    let mut function = generate::function("true_line", Linkage::Support, Some(INT));
    let frame = function.parameter(frame_type);
    let [number, method, row, table] =
        [INT, INT, INT, INT.array()].map(|ty| function.unnamed_local(ty));
    let cell = |at| [load(table), load(row), int(at), on_ints(BinaryOp::Add), Op::LoadElement(INT)];
    function.emit([load(frame), line_number, store(number)]);
    function.emit([load(frame), method_name, hash_code, store(method)]);
    function.emit([int(rows.len()), store(row), load(row), Op::NewArray(INT)]);
    function.emit([Op::Fill(module.data.push(rows)), store(table)]);
    let next_row = function.emit([Op::Increment(row, -3)]);
    let not_found = function.emit([load(row), int(0), jump_if(Relation::Less, Position::HOLE)]);
    function.emit(cell(0).into_iter().chain([load(method), jump_if(Relation::NotEqual, next_row)]));
    function.emit(cell(1).into_iter().chain([load(number), jump_if(Relation::Greater, next_row)]));
    function.emit(cell(2).into_iter().chain([load(number), on_ints(BinaryOp::Add), Op::Return]));
    function.land(not_found);
    function.emit([load(number), Op::Return]);
    function
}
