//! The code of the helpers that make and copy records.

use cranelift_entity::EntityRef;

use super::helpers::{DUP, Helper, allocate, copy_array, if_null, int, jump_if, load};
use crate::flow::Position;
use crate::ir::postfix::{Linkage, Op, PostfixFunction, StackTest, ValueKind};
use crate::ir::{BinaryOp, LocalId, RecordId, Relation, Variable};
use crate::middle::storage::split::Split;
use crate::middle::storage::{Storage, reference};

/// `→ record`, with storage for the arrays, records and cells in it.
fn construct(storage: &Storage, record: RecordId) -> Vec<Op> {
    let class = storage.class(record);
    let mut code = vec![Op::New(class)];
    for field in storage.fields(record) {
        let ty = storage.types.field(field).ty;
        if storage.types.is_aggregate(ty) || storage.field_is_cell(field) {
            code.push(DUP);
            code.extend(allocate(storage, ty));
            code.push(Op::StoreField(class, field.position));
        }
    }
    code
}

pub fn new_record(storage: &Storage, record: RecordId) -> Vec<Op> {
    [construct(storage, record), vec![Op::Return]].concat()
}

/// Even a lone record needs an array for pointers to refer to. Most never have their address taken,
/// and HotSpot can keep those in registers as long as they have none.
pub fn array_of_record(storage: &Storage, record: RecordId) -> PostfixFunction {
    let (class, (field, _)) = (storage.class(record), storage.address_fields(record));
    let (ty, get) = (reference(class), Op::LoadField(class, field));
    let mut code = PostfixFunction::new("array_of", Linkage::Support, Some(ty.array()));
    let record_itself = load(code.parameter(ty).index());
    if !storage.is_stepped(record) {
        // It has no such field, and nothing calls this.
        return code;
    }
    let has_one = code.emit([record_itself, get, if_null(Relation::NotEqual)]);
    code.emit([record_itself, int(1), Op::NewArray(ty), DUP, int(0), record_itself]);
    code.emit([Op::StoreElement(ty), Op::StoreField(class, field)]);
    code.land(has_one);
    code.emit([record_itself, get, Op::Return]);
    code
}

pub fn new_records(storage: &Storage, record: RecordId) -> Vec<Op> {
    let (class, index, array) = (storage.class(record), 0, 1);
    let mut body = vec![load(array), load(index)];
    body.extend(construct(storage, record));
    if storage.is_stepped(record) {
        let (array_field, index_field) = storage.address_fields(record);
        body.extend([DUP, load(array), Op::StoreField(class, array_field)]);
        body.extend([DUP, load(index), Op::StoreField(class, index_field)]);
    }
    body.push(Op::StoreElement(reference(class)));

    let mut code = vec![
        load(index),
        Op::NewArray(reference(class)),
        Op::Store(Variable::Local(LocalId::new(array))),
    ];
    count_down(&mut code, index, &body);
    code.extend([load(array), Op::Return]);
    code
}

pub fn copy_record(storage: &Storage, record: RecordId) -> Vec<Op> {
    let class = storage.class(record);
    let mut code = Vec::new();
    for field in storage.fields(record) {
        let ty = storage.types.field(field).ty;
        let get = Op::LoadField(class, field.position);
        if let Some(inner) = storage.types.record(ty) {
            code.extend([
                load(0),
                get,
                load(1),
                get,
                Helper::CopyRecord(inner).call(storage),
                Op::Pop,
            ]);
        } else if storage.types.is_array(ty) || storage.field_is_cell(field) {
            code.extend([load(0), get, int(0), load(1), get, int(0)]);
            code.extend(copy_array(storage, ty));
        } else {
            code.extend([load(0), load(1), get, Op::StoreField(class, field.position)]);
        }
        if let Some(&number) = storage.plan.splits.of_field.get(&field)
            && let Split::Field { index, .. } = storage.plan.splits.all[number]
        {
            let (get, set) = (Op::LoadField(class, index), Op::StoreField(class, index));
            code.extend([load(0), load(1), get, set]);
        }
    }
    code.extend([load(0), Op::Return]);
    code
}

pub fn copy_records(storage: &Storage, record: RecordId) -> Vec<Op> {
    let left = 4;
    let element = |array, start| {
        let load_element = Op::LoadElement(reference(storage.class(record)));
        [
            load(array),
            load(start),
            load(left),
            Op::Binary(BinaryOp::Add, ValueKind::Int),
            load_element,
        ]
    };
    let copy = [Helper::CopyRecord(record).call(storage), Op::Pop];
    let mut code = Vec::new();
    count_down(&mut code, left, &[&element(0, 1)[..], &element(2, 3), &copy].concat());
    code.push(Op::Return);
    code
}

/// `while (--counter >= 0) body`
fn count_down(code: &mut Vec<Op>, counter: usize, body: &[Op]) {
    let start = Position::from(code.len());
    let end = start.0 + body.len() as u32 + 4;
    let is_negative = StackTest::CompareWithZero(Relation::Less, ValueKind::Int);
    code.extend([
        Op::Increment(LocalId::new(counter), -1),
        load(counter),
        jump_if(is_negative, end),
    ]);
    code.extend(body);
    code.push(Op::Goto(start));
}
