//! Pascal's dynamic and open arrays, each of which is a pointer to its elements and a length.

use super::expansion::{Expansion, expand_calls};
use super::memory::copying_function;
use super::{Helper, Lowering};
use crate::base::recurse;
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{ArrayOperation, BinaryOp, Flexibility, Operation, Relation, TypeId};

pub fn lower(code: &mut Lowering) {
    const SET_LENGTH: Operation = Operation::Array(ArrayOperation::SetLength);
    expand_calls(code, |operation| {
        let Operation::Array(operation) = operation else { return None };
        Some(match operation {
            ArrayOperation::Length => |call| call.code.parts(call.arguments[0])[1],
            ArrayOperation::High => high,
            ArrayOperation::Construct => construct,
            ArrayOperation::Open => open,
            ArrayOperation::Copy => copy,
            ArrayOperation::SetLength => return None,
        })
    });
    if code.tree.built_ins.values().all(|built_in| built_in.operation != SET_LENGTH) {
        return;
    }
    // With several lengths it needs loops, so it is replaced as a statement.
    for statement in code.statements_where(|kind| matches!(kind, StmtKind::Expr(_))) {
        let StmtKind::Expr(call) = code.tree[statement].kind else { continue };
        let Some((SET_LENGTH, arguments)) = code.tree.as_built_in(call) else { continue };
        let (arguments, mut statements) = (arguments.to_vec(), Vec::new());
        code.context.at = code.span(call);
        let address = code.address_of(arguments[0], code.context.at);
        let address = code.frozen("array", address, &mut statements);
        let lengths = arguments[1..].iter().map(|&it| code.frozen("length", it, &mut statements));
        let lengths: Vec<ExprId> = lengths.collect();
        let array = code.dereference(address);
        statements.push(set_length(code, array, &lengths));
        code.replace_statement(statement, &statements);
    }
}

/// The array gets new elements, so another that shared the old ones keeps them.
fn set_length(code: &mut Lowering, array: ExprId, lengths: &[ExprId]) -> StmtId {
    let [elements, length] = code.parts(array);
    let mut statements = Vec::new();
    let fresh = code.node(ExprKind::New { count: lengths[0] }, code.ty(elements));
    let fresh = code.frozen("elements", fresh, &mut statements);
    let kept = code.extreme(Relation::Less, [length, lengths[0]]);
    let copy = code.copy_elements(fresh, elements, kept);
    statements.extend([code.statement(copy), code.store(elements, fresh)]);
    statements.push(code.store(length, lengths[0]));
    if lengths.len() > 1 {
        let (index, zero) = (code.local("i", TypeId::INT), code.number(0));
        let row = code.element(fresh, index);
        let body = recurse(|| set_length(code, row, &lengths[1..]));
        statements.push(code.count(index, [zero, lengths[0]], 1, body));
    }
    code.block(&statements)
}

fn high(call: &mut Expansion) -> ExprId {
    let (length, one) = (call.code.parts(call.arguments[0])[1], call.code.number(1));
    call.code.arithmetic(BinaryOp::Subtract, length, one)
}

fn construct(call: &mut Expansion) -> ExprId {
    let length = call.code.number(call.arguments.len() as i32);
    let (result, elements) = with_new_elements(call, length);
    for (position, value) in (0..).zip(call.arguments.clone()) {
        let position = call.code.number(position);
        let element = call.code.element(elements, position);
        store(call, element, value);
    }
    done(call, result)
}

/// Any array as the argument for an open one.
fn open(call: &mut Expansion) -> ExprId {
    let [elements, length] = source(call);
    let kind = call.code.program.types.flexible(call.ty).map(|array| array.kind);
    if kind == Some(Flexibility::OpenCopy) {
        return copy_of(call, elements, length);
    }
    let result = call.code.local("array", call.ty);
    for (field, value) in call.code.parts(result).into_iter().zip([elements, length]) {
        store(call, field, value);
    }
    done(call, result)
}

/// `copy(a)` or `copy(a, start, count)`, which takes as much of that as there is.
fn copy(call: &mut Expansion) -> ExprId {
    let [elements, length] = source(call);
    let [_, start, count] = call.arguments[..] else { return copy_of(call, elements, length) };
    let ([start, count], zero) = ([start, count].map(|it| kept(call, it)), call.code.number(0));
    let first = call.code.extreme(Relation::Greater, [start, zero]);
    let first = kept(call, first);
    // What a negative start skips counts too.
    let skipped = call.code.arithmetic(BinaryOp::Subtract, first, start);
    let wanted = call.code.arithmetic(BinaryOp::Subtract, count, skipped);
    let left = call.code.arithmetic(BinaryOp::Subtract, length, first);
    let count = call.code.extreme(Relation::Less, [wanted, left]);
    let count = call.code.extreme(Relation::Greater, [count, zero]);
    let count = kept(call, count);

    let code = &mut *call.code;
    let (first, has_any) =
        (code.element(elements, first), code.relation(Relation::Less, zero, count));
    let first = code.address_of(first, code.context.at);
    let first = code.pointer_or_nil(has_any, first);
    copy_of(call, first, count)
}

/// The elements and the length of the first argument, which is an array of any kind.
fn source(call: &mut Expansion) -> [ExprId; 2] {
    let (mut array, types) = (call.arguments[0], &call.code.program.types);
    let ty = call.code.ty(array);
    if types.flexible(ty).is_none() {
        let [first, count, _] = call.code.characters(array);
        return [kept(call, first), count];
    }
    if !matches!(call.code.tree[array].kind, ExprKind::Variable(_)) {
        array = kept(call, array);
    }
    call.code.parts(array)
}

fn copy_of(call: &mut Expansion, elements: ExprId, length: ExprId) -> ExprId {
    let (result, fresh) = with_new_elements(call, length);
    call.steps.push(call.code.copy_elements(fresh, elements, length));
    done(call, result)
}

/// A hidden array of the call's type, and its elements.
fn with_new_elements(call: &mut Expansion, count: ExprId) -> (ExprId, ExprId) {
    let result = call.code.local("array", call.ty);
    let [elements, length] = call.code.parts(result);
    let fresh = call.code.node(ExprKind::New { count }, call.code.ty(elements));
    store(call, elements, fresh);
    store(call, length, count);
    (result, elements)
}

fn kept(call: &mut Expansion, value: ExprId) -> ExprId {
    let local = call.code.local("kept", call.code.ty(value));
    store(call, local, value);
    local
}

fn store(call: &mut Expansion, target: ExprId, value: ExprId) {
    call.steps.push(call.code.assign(target, value, call.code.context.at));
}

fn done(call: &mut Expansion, result: ExprId) -> ExprId {
    call.code.after(std::mem::take(&mut call.steps), result)
}

impl Lowering<'_> {
    /// The elements and the length of a flexible array.
    pub fn parts(&mut self, array: ExprId) -> [ExprId; 2] {
        self.program.types.dope_fields(self.ty(array)).map(|field| {
            self.node(ExprKind::Field { record: array, field }, self.program.types.field(field).ty)
        })
    }

    fn copy_elements(&mut self, to: ExprId, from: ExprId, count: ExprId) -> ExprId {
        let pointer = self.ty(to);
        let function = self.helper(Helper::Copy(pointer), |code| copying_function(code, pointer));
        self.call(function, &[to, from, count])
    }

    /// The one of two values that has this relation to the other. Each may be evaluated twice.
    pub fn extreme(&mut self, relation: Relation, [then, otherwise]: [ExprId; 2]) -> ExprId {
        let condition = self.relation(relation, then, otherwise);
        self.node(ExprKind::Conditional { condition, then, otherwise }, self.ty(then))
    }
}
