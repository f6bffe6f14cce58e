//! Keeps the lines of faults right in a file of more than 65,535 lines.
//!
//! A class file has 16 bits for a line. So a method that reaches past that limit numbers its lines
//! afresh, from 1, and the code of [`Module::frame_line`] is replaced. The new code
//! looks up the method by the hash of its name, and adds what was taken off:
//!
//! ```java
//! int number = frame.getLineNumber(), method = frame.getMethodName().hashCode();
//! int[] table = { method, first number, to add, ... };
//! for (int i = table.length - 3; i >= 0; i -= 3)
//!     if (table[i] == method && table[i + 1] <= number) return number + table[i + 2];
//! return number;
//! ```

use super::AssemblerOptions;
use super::generate::{int, invoke, jump_if, load, on_ints, store};
use super::names::JvmNames;
use super::uses::Uses;
use crate::base::source::LineCursor;
use crate::classfile::{OBJECT, STRING};
use crate::flow::Position;
use crate::ir::postfix::{Module, Op, PostfixFunction, ValueType};
use crate::ir::{Access, BinaryOp, Constant, FunctionId, Relation};

const LAST_LINE: u32 = u16::MAX as u32;
const FRAME: &str = "java/lang/StackTraceElement";

pub fn are_needed(module: &Module) -> bool {
    module.lines.as_ref().is_some_and(|lines| lines.count() > LAST_LINE)
}

/// Java's `String.hashCode`. In a long file, no two methods get names with the same hash.
pub fn hash(name: &str) -> i32 {
    name.encode_utf16().fold(0, |hash: i32, unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}

/// The numbers that a method's table gives to its lines.
#[derive(Clone)]
pub enum Numbering {
    /// Each is this much less than the line. For most methods that is 0.
    Shifted(u32),
    /// The method's lines lie far apart. It has room for few of them, so they go by rank.
    Ranked(Vec<u32>),
}

impl Numbering {
    pub fn of(function: &PostfixFunction, uses: &Uses, module: &Module) -> Numbering {
        let long = module.lines.as_ref().filter(|_| are_needed(module));
        let Some((lines, (least, greatest))) = long.zip(uses.extent) else {
            return Numbering::Shifted(0);
        };
        let (first, last) = (lines.line(least), lines.line(greatest));
        if last <= LAST_LINE {
            return Numbering::Shifted(0);
        } else if last - first < LAST_LINE {
            return Numbering::Shifted(first - 1);
        }
        let mut cursor = LineCursor::new(Some(lines));
        let mut lines: Vec<u32> =
            function.code.iter().filter_map(|it| cursor.line(it.span)).collect();
        lines.sort_unstable();
        lines.dedup();
        Numbering::Ranked(lines)
    }

    pub fn number(&self, line: u32) -> u32 {
        match self {
            Numbering::Shifted(by) => line - by,
            Numbering::Ranked(lines) => lines.partition_point(|&other| other <= line) as u32,
        }
    }

    /// Pairs of a first number, and what to add from there on to get the line.
    fn corrections(&self) -> Vec<[u32; 2]> {
        match self {
            Numbering::Shifted(0) => Vec::new(),
            &Numbering::Shifted(by) => vec![[1, by]],
            Numbering::Ranked(lines) => {
                (1..).zip(lines).map(|(rank, line)| [rank, line - rank]).collect()
            }
        }
    }
}

/// Makes the function `id`, which is the module's `frame_line`, undo these numberings.
pub fn replace_frame_line<'a>(
    module: &mut Module,
    id: FunctionId,
    numberings: impl Iterator<Item = (FunctionId, &'a Numbering)>,
    options: &AssemblerOptions,
) {
    let names = JvmNames::of(module, &options.class_name);
    let mut rows = Vec::new();
    for (function, numbering) in numberings {
        for [first, to_add] in numbering.corrections() {
            rows.extend([hash(&names.methods[function].name), first as i32, to_add as i32]);
        }
    }
    let rows = (0..).zip(rows.into_iter().map(Constant::Int)).collect();
    module.functions[id] = true_line(module, id, rows);
}

fn true_line(module: &mut Module, id: FunctionId, rows: Vec<(u32, Constant)>) -> PostfixFunction {
    const INT: ValueType = ValueType::INT;
    let (frame_type, string) = (module.java_type(FRAME), module.java_type(STRING));
    let mut getter = |class, receiver, name, result| {
        invoke(module, (Access::VirtualMethod, class, name), &[receiver], Some(result))
    };
    let line_number = getter(FRAME, frame_type, "getLineNumber", INT);
    let method_name = getter(FRAME, frame_type, "getMethodName", string);
    let hash_code = getter(STRING, string, "hashCode", INT);

    let PostfixFunction { name, linkage, .. } = &module.functions[id];
    let mut function = PostfixFunction::new(name, *linkage, Some(INT));
    let frame = function.parameter(module.java_type(OBJECT));
    let [number, method, row, table] =
        [INT, INT, INT, INT.array()].map(|ty| function.unnamed_local(ty));
    let cell = |at| [load(table), load(row), int(at), on_ints(BinaryOp::Add), Op::LoadElement(INT)];
    function.emit([load(frame), Op::Cast(frame_type), line_number, store(number)]);
    function.emit([load(frame), Op::Cast(frame_type), method_name, hash_code, store(method)]);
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
