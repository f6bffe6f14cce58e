//! Long initialisers and long texts.
//!
//! A class file has no place for an array's contents, and storing an element takes up to eight
//! bytes of code. So long data is written as strings, which a generated function unpacks. A string
//! is a row of numbers: for each element the distance from the one before, then its value. A number
//! is written six bits to a character, highest first, and its last character has the seventh set.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::size::DataTable;
use crate::classfile::STRING;
use crate::flow::FlowGraph;
use crate::ir::postfix::{
    Base, DataId, Linkage, Module, Op, PostfixFunction, ValueKind, ValueType,
};
use crate::ir::{Access, BinaryOp, Constant, FunctionId, LocalId, Relation, TextId};
use crate::jvm::generate::{int, invoke, jump_if, load, on_ints, store};
use crate::middle::postfix::stack::{StackEffects, Stacks};

const INT: ValueType = ValueType::INT;
const LONG: ValueType = ValueType::of(Base::Long);

/// A string holds 65,535 bytes, and a character of ours takes one or two.
pub const CHUNK: usize = 32_000;
const DIGIT_BITS: usize = 6;
const LAST_DIGIT: u8 = 1 << DIGIT_BITS;

/// Tells the instructions whose data or text is too long to leave as it is. Stores are faster than
/// unpacking, which matters little in the initializer.
pub fn long_test(
    data: &DataTable,
    texts: &PrimaryMap<TextId, Vec<u8>>,
    in_initializer: bool,
) -> impl Fn(Op) -> bool {
    let most_stores = if in_initializer { 32 } else { 100 };
    move |op| match op {
        Op::Fill(id) => data[id].len() > most_stores,
        Op::Push(Constant::Text(id)) if texts[id].len() > CHUNK => {
            let doubled = texts[id].iter().filter(|byte| !(1..128).contains(*byte)).count();
            texts[id].len() + doubled > u16::MAX.into()
        }
        _ => false,
    }
}

/// Replaces the long data and texts of these functions.
pub fn shorten(module: &mut Module, functions: &[FunctionId]) {
    let effects = StackEffects::of(module);
    let mut unpackers = FxHashMap::default();
    for &id in functions {
        let function = &module.functions[id];
        let long: Vec<_> = {
            let is_long = long_test(&module.data, &module.texts, Some(id) == module.initializer);
            let ops = function.code.iter().map(|instr| instr.op);
            ops.enumerate().filter(|&(_, op)| is_long(op)).collect()
        };
        if long.is_empty() {
            continue;
        }
        let stacks = Stacks::of(function, &FlowGraph::of(function), &effects);
        let mut replacements = FxHashMap::default();
        for (at, op) in long {
            let ops = match (op, stacks.before(at)) {
                (Op::Push(Constant::Text(text)), Some(_)) => join_chunks(module, text, &effects),
                (Op::Fill(data), Some(stack)) => {
                    let element = stacks.peek(stack, 0).base;
                    let unpacker = unpackers.entry(element);
                    let unpacker = *unpacker.or_insert_with(|| add_unpacker(module, element));
                    unpack(module, data, unpacker)
                }
                _ => Vec::new(),
            };
            replacements.insert(at, ops);
        }
        module.functions[id].rewrite(|function, at, instr| match replacements.remove(&at) {
            Some(ops) => function.emit_at(instr.span, ops),
            None => function.code.push(instr),
        });
    }
}

fn push_string(module: &mut Module, text: Vec<u8>) -> [Op; 2] {
    [Op::Push(Constant::Text(module.texts.push(text))), Op::Cast(module.java_type(STRING))]
}

fn join_chunks(module: &mut Module, text: TextId, effects: &StackEffects) -> Vec<Op> {
    const BUILDER: &str = "java/lang/StringBuilder";
    let (builder, string) = (module.java_type(BUILDER), module.java_type(STRING));
    let method = |name| (Access::VirtualMethod, BUILDER, name);
    let mut ops =
        vec![invoke(module, (Access::Constructor, BUILDER, "<init>"), &[], Some(builder))];
    let append = invoke(module, method("append"), &[builder, string], Some(builder));
    for chunk in module.texts[text].clone().chunks(CHUNK) {
        ops.extend(push_string(module, chunk.to_vec()));
        ops.push(append);
    }
    ops.push(invoke(module, method("toString"), &[builder], Some(string)));
    ops.push(Op::Cast(effects.object));
    ops
}

fn unpack(module: &mut Module, data: DataId, unpacker: FunctionId) -> Vec<Op> {
    let (mut chunks, mut chunk, mut previous) = (Vec::new(), Vec::new(), 0);
    for &(index, value) in &module.data[data] {
        if chunk.len() >= CHUNK {
            chunks.push(std::mem::take(&mut chunk));
            previous = 0;
        }
        write_number((index - previous).into(), &mut chunk);
        write_number(bits_of(value), &mut chunk);
        previous = index;
    }
    chunks.push(chunk);
    let call = |chunk| push_string(module, chunk).into_iter().chain([Op::Call(unpacker)]);
    chunks.into_iter().flat_map(call).collect()
}

/// An integer's sign goes in the lowest bit, so that a small negative number is short too.
fn bits_of(value: Constant) -> u64 {
    let zigzag = |value: i64| (value << 1 ^ value >> 63).cast_unsigned();
    match value {
        Constant::Int(value) => zigzag(value.into()),
        Constant::Long(value) => zigzag(value),
        Constant::Float(value) => value.to_bits().into(),
        Constant::Double(value) => value.to_bits(),
        Constant::Nil | Constant::Text(_) => unreachable!("data holds only numbers"),
    }
}

fn write_number(number: u64, text: &mut Vec<u8>) {
    let digit = |place: usize| (number >> (DIGIT_BITS * place)) as u8 % LAST_DIGIT;
    let highest = number.checked_ilog2().unwrap_or(0) as usize / DIGIT_BITS;
    text.extend((1..=highest).rev().map(digit));
    text.push(LAST_DIGIT + digit(0));
}

/// `T[] unpack(T[] array, String text)`, which gives the array back.
fn add_unpacker(module: &mut Module, element: Base) -> FunctionId {
    let (string, element) = (module.java_type(STRING), ValueType::of(element));
    let method = |name| (Access::VirtualMethod, STRING, name);
    let length = invoke(module, method("length"), &[string], Some(INT));
    let char_at = invoke(module, method("charAt"), &[string, INT], Some(ValueType::of(Base::Char)));

    let mut function = PostfixFunction::new("unpack", Linkage::Support, Some(element.array()));
    let [array, text] = [element.array(), string].map(|ty| function.parameter(ty));
    let [at, index, number, digit] = [INT, INT, LONG, INT].map(|ty| function.unnamed_local(ty));
    let read_number = |function: &mut PostfixFunction| {
        let on_longs = |op| Op::Binary(op, ValueKind::Long);
        function.emit([Op::Push(Constant::Long(0)), store(number)]);
        let next_digit = function.here();
        function.emit([load(text), load(at), char_at, store(digit), Op::Increment(at, 1)]);
        function.emit([load(number), int(DIGIT_BITS), on_longs(BinaryOp::ShiftLeft)]);
        function.emit([load(digit), int(usize::from(LAST_DIGIT) - 1), on_ints(BinaryOp::And)]);
        function.emit([
            Op::Convert(ValueKind::Int, Base::Long),
            on_longs(BinaryOp::Or),
            store(number),
        ]);
        function.emit([load(digit), int(LAST_DIGIT.into()), jump_if(Relation::Less, next_digit)]);
    };
    let next_element = function.here();
    read_number(&mut function);
    function.emit([load(index), load(number), Op::Convert(ValueKind::Long, Base::Int)]);
    function.emit([on_ints(BinaryOp::Add), store(index)]);
    read_number(&mut function);
    function.emit([load(array), load(index), load(number)]);
    function.emit(from_bits(module, element.kind(), number));
    function.emit([Op::StoreElement(element), load(at), load(text), length]);
    function.emit([jump_if(Relation::Less, next_element), load(array), Op::Return]);
    module.functions.push(function)
}

/// Undoes [`bits_of`] on the long on the stack, which `number` holds too.
fn from_bits(module: &mut Module, kind: ValueKind, number: LocalId) -> Vec<Op> {
    let on_longs = |op| Op::Binary(op, ValueKind::Long);
    let mut real = |class, name, bits, result| {
        invoke(module, (Access::StaticMethod, class, name), &[bits], Some(ValueType::of(result)))
    };
    let to_int = Op::Convert(ValueKind::Long, Base::Int);
    match kind {
        ValueKind::Float => {
            vec![to_int, real("java/lang/Float", "intBitsToFloat", INT, Base::Float)]
        }
        ValueKind::Double => vec![real("java/lang/Double", "longBitsToDouble", LONG, Base::Double)],
        _ => {
            let mut ops = vec![int(1), on_longs(BinaryOp::ShiftRightUnsigned)];
            ops.extend([load(number), Op::Push(Constant::Long(1)), on_longs(BinaryOp::And)]);
            ops.extend([Op::Negate(ValueKind::Long), on_longs(BinaryOp::Xor)]);
            ops.extend((kind == ValueKind::Int).then_some(to_int));
            ops
        }
    }
}
