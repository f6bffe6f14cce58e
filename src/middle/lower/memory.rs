//! `malloc`, `new`, `memset`, `memcpy` and their like. A size in bytes becomes a count of typed
//! elements.
//!
//! The runtime has a routine for each basic type. For records and pointers a loop is written here.

use super::expansion::{Expansion, expand_calls};
use super::{Helper, Lowering, bytes};
use crate::front::typing::storage;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, FunctionId, Operation, Relation, Routine, Scalar, Type, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| {
        Some(match operation {
            Operation::Allocate => malloc,
            Operation::New => new,
            // The JVM collects the garbage.
            Operation::Release => |call| call.code.convert(call.arguments[0], TypeId::VOID),
            Operation::Reallocate => |call| untyped(call).unwrap_or_else(|| realloc(call)),
            Operation::FillMemory => |call| untyped(call).unwrap_or_else(|| memset(call)),
            Operation::CopyMemory => |call| untyped(call).unwrap_or_else(|| memcpy(call)),
            Operation::FillVariable => |call| {
                call.arguments.swap(1, 2);
                memset(call)
            },
            Operation::MoveVariable => |call| {
                call.arguments.swap(0, 1);
                memcpy(call)
            },
            Operation::CompareMemory => |call| untyped(call).unwrap_or_else(|| memcmp(call)),
            Operation::OffsetThenPointer => offset_then_pointer,
            _ => return None,
        })
    });
}

/// The call, if its pointers are `void *`s.
fn untyped(call: &mut Expansion) -> Option<ExprId> {
    let is_untyped = call.code.is_void_pointer(call.code.ty(call.arguments[0]));
    is_untyped.then(|| call_untyped(call, &call.arguments.clone()))
}

/// The body of the function depends on the whole program, so `storage::untyped` writes it.
fn call_untyped(call: &mut Expansion, arguments: &[ExprId]) -> ExprId {
    let types: Vec<TypeId> = arguments.iter().map(|&it| call.code.ty(it)).collect();
    let function = call.code.helper(Helper::Untyped(call.operation), |mut code| {
        for (ty, position) in types.into_iter().zip(1..) {
            code.parameter(&format!("argument{position}"), ty);
        }
        code.finish_returning(&call.name, arguments.len(), call.ty)
    });
    call.code.call(function, arguments)
}

/// `malloc(n * sizeof(T))` makes `n` elements. Any other size is divided, and rounded up.
fn malloc(call: &mut Expansion) -> ExprId {
    if call.code.is_void_pointer(call.ty) {
        let mut size = call.code.convert(call.arguments[0], TypeId::LONG);
        if let Some(&each) = call.arguments.get(1) {
            size = call.code.arithmetic(BinaryOp::Multiply, size, each);
        }
        return call_untyped(call, &[size]);
    }
    let code = &mut *call.code;
    let mut factors = match (&call.arguments[..], code.tree[call.arguments[0]].kind) {
        ([_], ExprKind::Binary(BinaryOp::Multiply, left, right)) => vec![left, right],
        (arguments, _) => arguments.to_vec(),
    };
    // A negative count is a fault of its own, and so must not become a huge `size_t`.
    for factor in &mut factors {
        if let (ExprKind::Convert(signed), TypeId::UNSIGNED_LONG) =
            (code.tree[*factor].kind, code.ty(*factor))
        {
            *factor = signed;
        }
    }
    let target = code.program.types.target(call.ty).expect("the checker gave it a type");
    let mut size = i128::from(code.program.types.size_of(target).max(1));
    if let Some(position) = factors.iter().position(|&it| code.integer_value(it) == Some(size)) {
        factors.remove(position);
        size = 1;
    }
    let count = match factors[..] {
        [] => code.number(1),
        [count] if size == 1 && code.promoted(code.ty(count)) == TypeId::INT => count,
        _ => count_elements(code, &factors, size),
    };
    let count = code.convert(count, TypeId::INT);
    code.node(ExprKind::New { count }, call.ty)
}

/// It gives a `double`, since that becomes the largest `int` and does not wrap.
fn count_elements(code: &mut Lowering, factors: &[ExprId], size: i128) -> ExprId {
    let mut count = code.convert(factors[0], TypeId::LONG);
    if let Some(&second) = factors.get(1) {
        count = code.arithmetic(BinaryOp::Multiply, count, second);
    }
    if size > 1 {
        for (op, operand) in [(BinaryOp::Add, size - 1), (BinaryOp::Divide, size)] {
            let operand = code.number_as(operand, TypeId::LONG, code.context.at);
            count = code.arithmetic(op, count, operand);
        }
    }
    let count = code.convert(count, TypeId::DOUBLE);
    code.evaluate(count)
        .map_or(count, |known| code.constant(known, TypeId::DOUBLE, code.context.at))
}

fn new(call: &mut Expansion) -> ExprId {
    let (pointer, code) = (call.arguments[0], &mut *call.code);
    let count = code.number(1);
    let fresh = code.node(ExprKind::New { count }, code.ty(pointer));
    code.assign(pointer, fresh, code.context.at)
}

fn offset_then_pointer(call: &mut Expansion) -> ExprId {
    let index = call.held(call.arguments[0]);
    let element = call.code.element(call.arguments[1], index);
    call.code.address_of(element, call.code.context.at)
}

fn memset(call: &mut Expansion) -> ExprId {
    if let Some([fill, ..]) = routines_for_elements(call) {
        return call.returning_first(|call, given| call.forward(fill, given, TypeId::VOID));
    }
    if call.code.program.types.is_integer(element_type(call)) {
        call.arguments[1] = call.code.convert(call.arguments[1], TypeId::INT);
        return call_with_count(call, Helper::Fill, filling_function);
    }
    if call.code.integer_value(call.arguments[1]) != Some(0) {
        return through_bytes(call, Routine::FillChar);
    }
    call.arguments.remove(1);
    call_with_count(call, Helper::Clear, clearing_function)
}

fn memcpy(call: &mut Expansion) -> ExprId {
    if !have_one_type(call) {
        return through_bytes(call, Routine::CopyChar);
    }
    match routines_for_elements(call) {
        Some([_, copy, _]) => {
            call.returning_first(|call, given| call.forward(copy, given, TypeId::VOID))
        }
        None => call_with_count(call, Helper::Copy, copying_function),
    }
}

fn memcmp(call: &mut Expansion) -> ExprId {
    match routines_for_elements(call).filter(|_| have_one_type(call)) {
        Some([.., compare]) => call.forward(compare, &call.arguments.clone(), TypeId::INT),
        None => through_bytes(call, Routine::CompareChar),
    }
}

fn have_one_type(call: &Expansion) -> bool {
    let stored_as = |position: usize| {
        call.code
            .innermost_target(call.arguments[position])
            .map(|it| storage(it, &call.code.program.types))
    };
    stored_as(0) == stored_as(1)
}

/// Runs a routine for `char`s on the bytes of what the pointers point to.
fn through_bytes(call: &mut Expansion, routine: Routine) -> ExprId {
    let [first, mut second, size] = [0, 1, 2].map(|position| call.held(call.arguments[position]));
    if call.operation != Operation::FillMemory {
        second = bytes::of(call.code, second, size);
    }
    let bytes = bytes::of(call.code, first, size);
    let bytes = call.held(bytes);
    let result = call.code.routine(routine, &[bytes, second, size]);
    if call.operation == Operation::CompareMemory {
        return result;
    }
    call.steps.push(result);
    call.steps.extend(bytes::store(call.code, first, size, bytes));
    if call.is_discarded { call.no_result() } else { first }
}

/// Makes a new array, and copies what fits.
fn realloc(call: &mut Expansion) -> ExprId {
    let (old, size) = (call.held(call.arguments[0]), element_size(call));
    let count = call.code.routine(Routine::ElementsToHold, &[call.arguments[1], size]);
    let (count, code) = (call.held(count), &mut *call.code);
    let new = code.node(ExprKind::New { count }, code.ty(old));
    let (then, otherwise) = (code.routine(Routine::AllocatedLength, &[old]), code.number(0));
    let old_count =
        code.node(ExprKind::Conditional { condition: old, then, otherwise }, TypeId::INT);
    call.arguments = vec![new, old, code.routine(Routine::BytesToKeep, &[old_count, count, size])];
    memcpy(call)
}

fn element_type(call: &Expansion) -> TypeId {
    call.code.innermost_target(call.arguments[0]).expect("the first argument is a pointer")
}

fn element_size(call: &mut Expansion) -> ExprId {
    let size = call.code.program.types.size_of(element_type(call));
    call.code.number_as(size.into(), TypeId::LONG, call.code.context.at)
}

/// The routines that fill, copy and compare the elements, if those are numbers. A subrange of
/// integers is kept in an `int`, whatever its size, so no routine fits it.
fn routines_for_elements(call: &Expansion) -> Option<[Routine; 3]> {
    use Routine::*;

    let ty = Some(element_type(call)).filter(|&ty| call.code.category(ty).is_number())?;
    let types = &call.code.program.types;
    Some(match call.code.scalar(ty).signed() {
        _ if types.is_integer(ty) && matches!(types[ty], Type::Subrange { .. }) => return None,
        Scalar::Bool => [FillBool, CopyBool, CompareBool],
        Scalar::Short => [FillShort, CopyShort, CompareShort],
        Scalar::Int => [FillInt, CopyInt, CompareInt],
        Scalar::Long => [FillLong, CopyLong, CompareLong],
        Scalar::Float => [FillFloat, CopyFloat, CompareFloat],
        Scalar::Double => [FillDouble, CopyDouble, CompareDouble],
        _ => [FillChar, CopyChar, CompareChar],
    })
}

/// Calls the function that `write` makes, with the last argument changed from bytes to elements.
fn call_with_count(
    call: &mut Expansion,
    helper: fn(TypeId) -> Helper,
    write: fn(Lowering, TypeId) -> FunctionId,
) -> ExprId {
    let (pointer, size) = (call.code.ty(call.arguments[0]), element_size(call));
    let function = call.code.helper(helper(pointer), |code| write(code, pointer));
    let last = call.arguments.len() - 1;
    call.arguments[last] = call.code.routine(Routine::CountElements, &[call.arguments[last], size]);
    call.returning_first(|call, arguments| call.code.call(function, arguments))
}

/// `void fill(T *to, int filler, int count)`, for a subrange.
fn filling_function(mut code: Lowering, pointer: TypeId) -> FunctionId {
    let (to, filler) = (code.parameter("to", pointer), code.parameter("filler", TypeId::INT));
    let (count, index) = (code.parameter("count", TypeId::INT), code.local("i", TypeId::INT));
    let [first, low_byte, every_byte] = [0, 0xff, 0x0101_0101].map(|number| code.number(number));
    let byte = code.arithmetic(BinaryOp::And, filler, low_byte);
    let (target, value) =
        (code.element(to, index), code.arithmetic(BinaryOp::Multiply, byte, every_byte));
    let body = code.store(target, value);
    let repeat = code.count(index, [first, count], 1, body);
    code.add(repeat);
    code.finish("fill", 3)
}

/// `void clear(T *to, int count)`
fn clearing_function(mut code: Lowering, pointer: TypeId) -> FunctionId {
    let (to, count) = (code.parameter("to", pointer), code.parameter("count", TypeId::INT));
    let index = code.local("i", TypeId::INT);
    let target = code.element(to, index);
    let zero = if code.program.types.is_aggregate(code.ty(target)) {
        let count = code.number(1);
        let fresh = code.node(ExprKind::New { count }, pointer);
        code.dereference(fresh)
    } else {
        code.zero(code.ty(target))
    };
    let (body, first) = (code.store(target, zero), code.number(0));
    let repeat = code.count(index, [first, count], 1, body);
    code.add(repeat);
    code.finish("clear", 2)
}

/// `void copy(T *to, T *from, int count)`, where the two may overlap.
pub fn copying_function(mut code: Lowering, pointer: TypeId) -> FunctionId {
    let (to, from) = (code.parameter("to", pointer), code.parameter("from", pointer));
    let (count, index) = (code.parameter("count", TypeId::INT), code.local("i", TypeId::INT));
    let (target, value) = (code.element(to, index), code.element(from, index));
    let body = code.store(target, value);
    let [zero, one, before_first] = [0, 1, -1].map(|number| code.number(number));
    let upwards = code.count(index, [zero, count], 1, body);
    let last = code.arithmetic(BinaryOp::Subtract, count, one);
    let downwards = code.count(index, [last, before_first], -1, body);
    let to_comes_first = code.relation(Relation::LessOrEqual, to, from);
    let either = code.branch(to_comes_first, upwards, Some(downwards));
    code.add(either);
    code.finish("copy", 3)
}
