//! The small functions that pointers and records need, to box, compare, make and copy them, and
//! those for unsigned integers.
//!
//! They follow the program's own functions in the module. The assembler leaves out those that
//! nothing calls.

use cranelift_entity::EntityRef;

use super::members::Members;
use super::records::{array_of_record, copy_record, copy_records, new_record, new_records};
use super::{markers, spares, unsigned};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::postfix::{
    Base, Linkage, Op, PostfixFunction, PostfixInstr, StackTest, TypedName, ValueKind, ValueType,
};
use crate::ir::{BinaryOp, Constant, FunctionId, LocalId, RecordId, Relation, TypeId, Variable};
use crate::middle::storage::{Storage, reference};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Helper {
    /// `array index → box`
    Box,
    /// `box → array`, as an `Object`. A box that was never stored is null, and means nil.
    ArrayOfBox,
    /// `box → index`
    IndexOfBox,
    /// `array index array index → 0 or 1`
    SamePointer,
    /// `to index from index length →`
    CopyElements,
    /// `bytes length → bytes`: the same array, or a new one in place of null.
    Buffer,
    /// `unsigned long, unsigned long → unsigned long`, by `/` or `%`.
    DivideUnsigned(BinaryOp),
    /// `unsigned long → float`
    UnsignedToFloat,
    /// `unsigned long → double`
    UnsignedToDouble,
    /// `double → unsigned long`
    DoubleToUnsigned,
    /// `→ record`
    NewRecord(RecordId),
    /// `length → array`
    NewRecords(RecordId),
    /// `to from → to`
    CopyRecord(RecordId),
    /// `to index from index length →`
    CopyRecords(RecordId),
    /// `record → array` that it lies in.
    ArrayOfRecord(RecordId),
    /// `array index → record`, or the array's marker for the index just past its end.
    ElementOrMarker(RecordId),
    /// `record → record`, or a fault for a marker.
    Follow(RecordId),
    /// Stores a pointer that is split. The number is its position among those.
    StoreSplit(usize),
    /// See [`spares::spares`]. The number is that of the stack of spares.
    Spares(usize),
    /// See [`spares::take`].
    Take(usize),
    /// See [`spares::give_back`].
    GiveBack(usize),
}

impl Helper {
    const GENERAL: [Helper; 11] = [
        Helper::Box,
        Helper::ArrayOfBox,
        Helper::IndexOfBox,
        Helper::SamePointer,
        Helper::CopyElements,
        Helper::Buffer,
        Helper::DivideUnsigned(BinaryOp::Divide),
        Helper::DivideUnsigned(BinaryOp::Remainder),
        Helper::UnsignedToFloat,
        Helper::UnsignedToDouble,
        Helper::DoubleToUnsigned,
    ];
    const FOR_EACH_RECORD: [fn(RecordId) -> Helper; 7] = [
        Helper::NewRecord,
        Helper::NewRecords,
        Helper::CopyRecord,
        Helper::CopyRecords,
        Helper::ArrayOfRecord,
        Helper::ElementOrMarker,
        Helper::Follow,
    ];

    /// All of them, in the order of their ids.
    pub fn all(storage: &Storage) -> impl Iterator<Item = Helper> {
        let for_records = storage
            .types
            .records
            .keys()
            .flat_map(|record| Helper::FOR_EACH_RECORD.map(|helper| helper(record)));
        let for_splits = (0..storage.plan.splits.all.len()).map(Helper::StoreSplit);
        let for_reused = (0..storage.plan.spares.len())
            .flat_map(|it| [Helper::Spares(it), Helper::Take(it), Helper::GiveBack(it)]);
        Helper::GENERAL.into_iter().chain(for_records).chain(for_splits).chain(for_reused)
    }

    pub fn call(self, storage: &Storage) -> Op {
        let for_record = |record: RecordId, which| {
            Helper::GENERAL.len() + record.index() * Helper::FOR_EACH_RECORD.len() + which
        };
        let first_split = for_record(RecordId::new(storage.types.records.len()), 0);
        let first_reused = first_split + storage.plan.splits.all.len();
        let position = match self {
            Helper::NewRecord(record) => for_record(record, 0),
            Helper::NewRecords(record) => for_record(record, 1),
            Helper::CopyRecord(record) => for_record(record, 2),
            Helper::CopyRecords(record) => for_record(record, 3),
            Helper::ArrayOfRecord(record) => for_record(record, 4),
            Helper::ElementOrMarker(record) => for_record(record, 5),
            Helper::Follow(record) => for_record(record, 6),
            Helper::StoreSplit(number) => first_split + number,
            Helper::Spares(number) => first_reused + 3 * number,
            Helper::Take(number) => first_reused + 3 * number + 1,
            Helper::GiveBack(number) => first_reused + 3 * number + 2,
            general => Helper::GENERAL.iter().take_while(|&&other| other != general).count(),
        };
        let first = storage.program.functions.len() + storage.plan.general_copies.len();
        Op::Call(FunctionId::new(first + position))
    }

    pub fn function(self, storage: &Storage, members: &Members) -> PostfixFunction {
        const INT: ValueType = ValueType::INT;
        let (object, boxed) = (storage.object(), reference(storage.box_class()));
        let [long, float, double] = [Base::Long, Base::Float, Base::Double].map(ValueType::of);
        let one = |record| reference(storage.class(record));
        let copying = |array| vec![array, INT, array, INT, INT];
        let for_reuse = || members.spares.as_ref().expect("an array is reused");
        let (name, parameters, result, code) = match self {
            Helper::ArrayOfRecord(id) => return array_of_record(storage, id),
            Helper::ElementOrMarker(id) => return markers::element_or_marker(storage, id),
            Helper::Follow(id) => return markers::follow(storage, id),
            Helper::StoreSplit(number) => return storage.plan.splits.all[number].store(),
            Helper::Spares(number) => return spares::spares(storage, for_reuse(), number),
            Helper::Take(number) => return spares::take(storage, for_reuse(), number),
            Helper::GiveBack(number) => return spares::give_back(storage, for_reuse(), number),
            Helper::Box => ("box", vec![object, INT], Some(boxed), box_pointer(storage)),
            Helper::ArrayOfBox => {
                ("array_of", vec![boxed], Some(object), unbox(storage, 0, Op::Null(object)))
            }
            Helper::IndexOfBox => ("index_of", vec![boxed], Some(INT), unbox(storage, 1, int(0))),
            Helper::SamePointer => {
                ("same", vec![object, INT, object, INT], Some(INT), same_pointer())
            }
            Helper::CopyElements => {
                let code = [2, 3, 0, 1, 4]
                    .map(load)
                    .into_iter()
                    .chain([Op::Invoke(members.arraycopy), Op::Return]);
                ("copy", copying(object), None, code.collect())
            }
            Helper::Buffer => {
                let bytes = ValueType::of(Base::Byte).array();
                ("buffer", vec![bytes, INT], Some(bytes), buffer())
            }
            Helper::DivideUnsigned(op) => {
                let (name, java) = match op {
                    BinaryOp::Divide => ("quotient", members.divide_unsigned),
                    _ => ("remainder", members.remainder_unsigned),
                };
                (name, vec![long, long], Some(long), unsigned::division(op, java))
            }
            Helper::UnsignedToFloat => (
                "to_float",
                vec![long],
                Some(float),
                unsigned::to_real(Base::Float, ValueKind::Float),
            ),
            Helper::UnsignedToDouble => (
                "to_double",
                vec![long],
                Some(double),
                unsigned::to_real(Base::Double, ValueKind::Double),
            ),
            Helper::DoubleToUnsigned => {
                ("to_unsigned", vec![double], Some(long), unsigned::of_double())
            }
            Helper::NewRecord(id) => ("new", vec![], Some(one(id)), new_record(storage, id)),
            Helper::NewRecords(id) => {
                ("new", vec![INT], Some(one(id).array()), new_records(storage, id))
            }
            Helper::CopyRecord(id) => {
                ("copy", vec![one(id), one(id)], Some(one(id)), copy_record(storage, id))
            }
            Helper::CopyRecords(id) => {
                ("copy", copying(one(id).array()), None, copy_records(storage, id))
            }
        };
        let working = match self {
            Helper::NewRecords(id) => vec![one(id).array()],
            _ => Vec::new(),
        };
        let locals = parameters.iter().chain(&working).map(|&ty| TypedName::new(String::new(), ty));
        PostfixFunction {
            parameters: parameters.len(),
            locals: locals.collect(),
            code: code.into_iter().map(|op| PostfixInstr { op, span: Span::NONE }).collect(),
            ..PostfixFunction::new(name, Linkage::Support, result)
        }
    }
}

/// `length → array`, for that many zeroed values of the innermost element type of `ty`.
pub fn new_array(storage: &Storage, ty: TypeId) -> Op {
    match storage.types.record(storage.types.flatten(ty).0) {
        Some(record) => Helper::NewRecords(record).call(storage),
        None => Op::NewArray(storage.element(ty)),
    }
}

/// `→ value`: fresh storage for an array, a record, or a cell of type `ty`.
pub fn allocate(storage: &Storage, ty: TypeId) -> impl Iterator<Item = Op> + use<> {
    let (length, new) = match storage.types.record(ty) {
        Some(record) => (None, Helper::NewRecord(record).call(storage)),
        None => (Some(int(storage.length(ty))), new_array(storage, ty)),
    };
    length.into_iter().chain([new])
}

/// `to index from index →`: copies an array or a cell of type `ty`.
pub fn copy_array(storage: &Storage, ty: TypeId) -> [Op; 2] {
    let record = storage.types.record(storage.types.flatten(ty).0);
    [
        int(storage.length(ty)),
        record.map_or(Helper::CopyElements, Helper::CopyRecords).call(storage),
    ]
}

pub fn int(value: i32) -> Op {
    Op::Push(Constant::Int(value))
}

pub const DUP: Op = Op::Dup { count: 1, under: 0 };

pub fn load(local: usize) -> Op {
    Op::Load(Variable::Local(LocalId::new(local)))
}

pub fn jump_if(test: StackTest, target: u32) -> Op {
    Op::If { test, sense: true, target: Position(target) }
}

/// A jump that is still to be landed.
pub fn jump(test: StackTest) -> Op {
    Op::If { test, sense: true, target: Position::HOLE }
}

pub fn if_null(relation: Relation) -> Op {
    jump(StackTest::CompareWithZero(relation, ValueKind::Reference))
}

fn box_pointer(storage: &Storage) -> Vec<Op> {
    let class = storage.box_class();
    vec![
        Op::New(class),
        DUP,
        load(0),
        Op::StoreField(class, 0),
        DUP,
        load(1),
        Op::StoreField(class, 1),
        Op::Return,
    ]
}

fn unbox(storage: &Storage, field: u32, of_nil: Op) -> Vec<Op> {
    let is_null = StackTest::CompareWithZero(Relation::Equal, ValueKind::Reference);
    let boxed = [
        load(0),
        jump_if(is_null, 5),
        load(0),
        Op::LoadField(storage.box_class(), field),
        Op::Return,
    ];
    [&boxed[..], &[of_nil, Op::Return]].concat()
}

fn buffer() -> Vec<Op> {
    let is_null = StackTest::CompareWithZero(Relation::Equal, ValueKind::Reference);
    let new = [load(1), Op::NewArray(ValueType::of(Base::Byte)), Op::Return];
    [&[load(0), jump_if(is_null, 4), load(0), Op::Return][..], &new].concat()
}

fn same_pointer() -> Vec<Op> {
    let differ = |left, right, kind| {
        [load(left), load(right), jump_if(StackTest::Compare(Relation::NotEqual, kind), 8)]
    };
    let answers = [int(1), Op::Return, int(0), Op::Return];
    [&differ(0, 2, ValueKind::Reference)[..], &differ(1, 3, ValueKind::Int), &answers].concat()
}
