//! The code for a pointer just past the end of an array of records, where pointers have no index.
//! See [`RecordPointer`].

use cranelift_entity::EntityRef;

use super::helpers::{DUP, if_null, int, jump, load};
use crate::ir::postfix::{Linkage, Op, PostfixFunction, StackTest, ValueKind, ValueType};
use crate::ir::{BinaryOp, RecordId, Relation, Variable};
use crate::middle::storage::{RecordPointer, Storage, reference};

/// The marker is made when it is first needed, and the last element keeps it.
pub fn element_or_marker(storage: &Storage, record: RecordId) -> PostfixFunction {
    let (class, (array_field, end_field)) = (storage.class(record), storage.address_fields(record));
    let ty = reference(class);
    let mut code = PostfixFunction::new("element", Linkage::Support, Some(ty));
    let [array, index] = [ty.array(), ValueType::INT].map(|ty| load(code.parameter(ty).index()));
    if storage.record_pointer(record) != RecordPointer::ReferenceOrMarker {
        return code;
    }
    let [last, marker] = [ty; 2].map(|ty| Variable::Local(code.unnamed_local(ty)));

    let is_past = jump(StackTest::Compare(Relation::Equal, ValueKind::Int));
    let is_past = code.emit([index, array, Op::Length, is_past]);
    code.emit([array, index, Op::LoadElement(ty), Op::Return]);
    code.land(is_past);
    code.emit([array, index, int(1), Op::Binary(BinaryOp::Subtract, ValueKind::Int)]);
    code.emit([Op::LoadElement(ty), DUP, Op::Store(last)]);
    let has_one = code.emit([Op::LoadField(class, end_field), if_null(Relation::NotEqual)]);
    code.emit([Op::New(class), DUP, Op::Store(marker), array, Op::StoreField(class, array_field)]);
    for holder in [marker, last] {
        code.emit([Op::Load(holder), Op::Load(marker), Op::StoreField(class, end_field)]);
    }
    code.land(has_one);
    code.emit([Op::Load(last), Op::LoadField(class, end_field), Op::Return]);
    code
}

/// Following a marker makes the very access that it stands for, and so has that fault.
pub fn follow(storage: &Storage, record: RecordId) -> PostfixFunction {
    let (class, (array_field, _)) = (storage.class(record), storage.address_fields(record));
    let ty = reference(class);
    let mut code = PostfixFunction::new("follow", Linkage::Support, Some(ty));
    let (pointer, array) = (load(code.parameter(ty).index()), Op::LoadField(class, array_field));
    if storage.record_pointer(record) != RecordPointer::ReferenceOrMarker {
        return code;
    }
    let is_marker = code.emit([pointer, array, if_null(Relation::NotEqual)]);
    code.emit([pointer, Op::Return]);
    code.land(is_marker);
    code.emit([pointer, array, DUP, Op::Length, Op::LoadElement(ty), Op::Return]);
    code
}
