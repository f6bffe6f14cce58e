//! The bytes that gcc would hold for a value. Unions, `fread` and `fwrite` need them, and so do
//! `memcpy` and its like where one type is read as another.
//!
//! A pointer has no bits on the JVM. In a union it waits in an array beside the bytes, which hold a
//! mark that tells its type. Only a pointer of that type, or a `void *`, can be made from them.
//! Anywhere else it is written as a mark, and read as null.

use cranelift_entity::EntityRef;

use super::unions::selector::{self, BYTES, POINTERS, added_field};
use super::{Helper, Lowering, bit_fields};
use crate::base::recurse;
use crate::base::source::Span;
use crate::front::typing::storage;
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{BinaryOp, FieldId, FunctionId, Routine, Type, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    ToBytes,
    FromBytes,
}

/// Writes the code that moves values to an array of bytes, or back.
pub struct Mover<'m, 'p> {
    pub code: &'m mut Lowering<'p>,
    pub bytes: ExprId,
    pub pointers: Option<ExprId>,
    pub direction: Direction,
}

/// A `char *` to the bytes of the first `size` bytes at `pointer`: a copy, unless they are `char`s.
pub fn of(code: &mut Lowering, pointer: ExprId, size: ExprId) -> ExprId {
    let bytes = code.program.types.pointer_to(TypeId::CHAR);
    if are_bytes(code, pointer) {
        return code.convert(pointer, bytes);
    }
    let (count, element_size) = elements(code, pointer, size);
    let length = code.arithmetic(BinaryOp::Multiply, count, element_size);
    let room = code.node(ExprKind::New { count: length }, bytes);
    let function = mover(code, pointer, Direction::ToBytes);
    code.call(function, &[pointer, room, count])
}

/// Makes the values at `pointer` anew from what `of` gave, which may have changed since.
pub fn store(code: &mut Lowering, pointer: ExprId, size: ExprId, bytes: ExprId) -> Option<ExprId> {
    (!are_bytes(code, pointer)).then(|| {
        let (count, _) = elements(code, pointer, size);
        let function = mover(code, pointer, Direction::FromBytes);
        code.call(function, &[pointer, bytes, count])
    })
}

fn are_bytes(code: &Lowering, pointer: ExprId) -> bool {
    code.innermost_target(pointer)
        .is_some_and(|it| storage(it, &code.program.types) == TypeId::CHAR)
}

/// How many elements hold `size` bytes, and the size of one.
fn elements(code: &mut Lowering, pointer: ExprId, size: ExprId) -> (ExprId, ExprId) {
    let element = code.innermost_target(pointer).expect("it is a pointer");
    let each = code.program.types.size_of(element);
    let each = code.number_as(each.into(), TypeId::LONG, code.context.at);
    (code.routine(Routine::ElementsToHold, &[size, each]), each)
}

fn mover(code: &mut Lowering, pointer: ExprId, direction: Direction) -> FunctionId {
    let ty = code.ty(pointer);
    code.helper(Helper::MoveBytes(ty, direction), |code| moving_function(code, ty, direction))
}

/// `char *move(T *values, char *bytes, int count)`, which gives `bytes`.
fn moving_function(mut code: Lowering, pointer: TypeId, direction: Direction) -> FunctionId {
    let ty = code.program.types.pointer_to(TypeId::CHAR);
    let (values, bytes) = (code.parameter("values", pointer), code.parameter("bytes", ty));
    let (count, element) = (
        code.parameter("count", TypeId::INT),
        code.innermost_target(values).expect("it is a pointer"),
    );
    let stride = 8 * code.program.types.size_of(element);
    let mut mover = Mover { code: &mut code, bytes, pointers: None, direction };
    let start = mover.long(0);
    let moving = mover.each(count, start, stride, |mover, index, at| {
        let place = mover.code.element(values, index);
        mover.place(place, at)
    });
    code.tree.top = vec![moving, code.stmt(StmtKind::Return(Some(bytes)))];
    code.finish_returning(
        if direction == Direction::ToBytes { "to_bytes" } else { "from_bytes" },
        3,
        ty,
    )
}

impl Mover<'_, '_> {
    /// Moves a place whose bytes start at the bit `at`.
    pub fn place(&mut self, place: ExprId, at: ExprId) -> StmtId {
        let ty = self.code.ty(place);
        recurse(|| match self.code.program.types.representation(ty) {
            Type::Array { low, length, element } => {
                let stride = 8 * self.code.program.types.size_of(element);
                let length = self.code.number(length as i32);
                self.each(length, at, stride, |this, index, at| {
                    let low = this.code.number(low);
                    let index = this.code.arithmetic(BinaryOp::Add, index, low);
                    let part = this.code.node(ExprKind::Index { array: place, index }, element);
                    this.place(part, at)
                })
            }
            Type::Record(record) if self.code.program.types.is_union(record) => {
                self.inner_union(place, at)
            }
            Type::Record(record) => {
                let mut statements = Vec::new();
                for (position, offset) in
                    (0..).zip(self.code.program.types.bit_offsets(record).to_vec())
                {
                    if !self.code.program.types.is_padding(FieldId { record, position }) {
                        let (field, offset) = (self.code.field(place, position), self.long(offset));
                        let at = self.code.arithmetic(BinaryOp::Add, at, offset);
                        statements.push(self.place(field, at));
                    }
                }
                self.code.block(&statements)
            }
            Type::Pointer(_) => self.pointer(place, at, false),
            _ => self.number(place, at),
        })
    }

    fn number(&mut self, place: ExprId, at: ExprId) -> StmtId {
        let (ty, bytes) = (self.code.ty(place), self.bytes);
        let bit_field = match self.code.tree[place].kind {
            ExprKind::Field { field, .. } => {
                self.code.program.types.members.bit_fields.get(&field).copied()
            }
            _ => None,
        };
        let width =
            bit_field.map_or(8 * self.code.program.types.size_of(ty) as i32, |it| it.width as i32);
        let (width, code) = (self.code.number(width), &mut *self.code);
        let (to_bits, from_bits) = match ty {
            TypeId::FLOAT => (Some(Routine::FloatAsBits), Some(Routine::BitsAsFloat)),
            TypeId::DOUBLE => (Some(Routine::DoubleAsBits), Some(Routine::BitsAsDouble)),
            _ => (None, None),
        };
        if self.direction == Direction::ToBytes {
            let bits = to_bits.map_or(place, |routine| code.routine(routine, &[place]));
            return code.run(Routine::PutBits, &[bytes, at, width, bits]);
        }
        let bits = code.routine(Routine::GetBits, &[bytes, at, width]);
        let value = from_bits.map_or(bits, |routine| code.routine(routine, &[bits]));
        let value = code.convert(value, ty);
        let value = bit_field.map_or(value, |field| bit_fields::cut(code, value, field));
        code.store(place, value)
    }

    /// A pointer within a member may lie over bytes that are no pointer of its type, though nobody
    /// looks at it. It is then null, and leaves those bytes alone.
    pub fn pointer(&mut self, place: ExprId, at: ExprId, is_whole_member: bool) -> StmtId {
        let (ty, bytes, slot) = (self.code.ty(place), self.bytes, self.slot(at));
        let types = &self.code.program.types;
        let kind =
            types.target(ty).map(|target| storage(target, types)).filter(|&it| it != TypeId::VOID);
        let code = &mut *self.code;
        let kind = code.number(kind.map_or(0, |kind| kind.index() as i32 + 1));
        let fits = code.routine(Routine::HoldsPointer, &[bytes, at, kind]);
        if self.direction == Direction::FromBytes {
            let typed = match slot {
                Some(slot) => code.convert(slot, ty),
                None => code.zero(ty),
            };
            let value = code.pointer_or_nil(fits, typed);
            return code.store(place, value);
        }
        let mut marking = vec![code.run(Routine::MarkPointer, &[bytes, at, kind])];
        marking.extend(slot.map(|slot| code.store(slot, place)));
        let [width, zero] = [64, 0].map(|number| code.number(number));
        let (marking, clearing) =
            (code.block(&marking), code.run(Routine::PutBits, &[bytes, at, width, zero]));
        let clearing = if is_whole_member { clearing } else { code.branch(fits, clearing, None) };
        code.branch(place, marking, Some(clearing))
    }

    /// A union is turned into its own bytes, which are then copied.
    fn inner_union(&mut self, inner: ExprId, at: ExprId) -> StmtId {
        let ty = self.code.ty(inner);
        let select = selector::of(self.code, ty);
        let (pointer, none) = (self.code.address_of(inner, Span::NONE), self.code.number(0));
        let unselecting = self.code.call(select, &[pointer, none]);
        let bytes = added_field(self.code, inner, BYTES);
        let mut statements = vec![self.code.statement(unselecting), self.place(bytes, at)];
        if self.pointers.is_some() && self.code.program.types.has_pointers(ty) {
            let pointers = added_field(self.code, inner, POINTERS);
            let (element, count) = self.code.program.types.flatten(self.code.ty(pointers));
            let count = self.code.number(count as i32);
            statements.push(self.each(count, at, 64, |this, index, at| {
                let (ours, its) = (
                    this.slot(at).expect("both have pointers"),
                    this.code.node(ExprKind::Index { array: pointers, index }, element),
                );
                match this.direction {
                    Direction::ToBytes => this.code.store(ours, its),
                    Direction::FromBytes => this.code.store(its, ours),
                }
            }));
        }
        self.code.block(&statements)
    }

    /// A loop over `count` elements that lie `stride` bits apart. `body` gets the index and the bit.
    fn each(
        &mut self,
        count: ExprId,
        start: ExprId,
        stride: u64,
        body: impl FnOnce(&mut Self, ExprId, ExprId) -> StmtId,
    ) -> StmtId {
        let (index, stride) = (self.code.local("i", TypeId::INT), self.long(stride));
        let distance = self.code.arithmetic(BinaryOp::Multiply, stride, index);
        let at = self.code.arithmetic(BinaryOp::Add, start, distance);
        let (body, bounds) = (body(self, index, at), [self.code.number(0), count]);
        self.code.count(index, bounds, 1, body)
    }

    fn long(&mut self, value: u64) -> ExprId {
        self.code.number_as(value.into(), TypeId::LONG, Span::NONE)
    }

    /// Where the pointer that starts at the bit `at` waits.
    fn slot(&mut self, at: ExprId) -> Option<ExprId> {
        let (pointers, width) = (self.pointers?, self.long(64));
        let index = self.code.arithmetic(BinaryOp::Divide, at, width);
        Some(self.code.element(pointers, index))
    }
}
