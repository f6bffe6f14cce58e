//! Finding a place: a variable, an element or a field.
//!
//! An array of any rank is flat, so `a[i][j]` is element `i * n2 + j`, plus a constant that takes
//! in the lower bounds and any constant subscripts.

use super::function::{Home, Translator};
use super::helpers::{self, Helper, int};
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::postfix::{Base, ClassId, Op, ValueKind, ValueType};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, LocalId, RecordId, Type, TypeId, Variable};
use crate::middle::backpatch::discard;
use crate::middle::storage::split::Split;
use crate::middle::storage::{Form, Holding, RecordPointer, constant_index};

/// A place whose operands are on the stack.
#[derive(Clone, Copy)]
pub enum Place {
    Local(LocalId, Holding),
    Global(Variable),
    /// An array and an index are on the stack.
    Element,
    /// A record is on the stack.
    Field(ClassId, u32),
    /// The pointer at this position among those that are split. A field's record is on the stack.
    Split(usize, Split),
}

impl Place {
    pub fn operands(self) -> u8 {
        match self {
            Place::Local(..) | Place::Global(_) | Place::Split(_, Split::Global { .. }) => 0,
            Place::Field(..) | Place::Split(_, Split::Field { .. }) => 1,
            Place::Element => 2,
        }
    }
}

/// An array is on the stack, and this much of an index into it has been worked out.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct PartialIndex {
    /// A number of elements is on the stack.
    has_offset: bool,
    /// Above it are the subscripts so far, in units of what they select.
    has_subscripts: bool,
    /// Still to be added.
    constant: i32,
}

impl Translator<'_> {
    /// Pushes the operands of a place that holds a number or a pointer.
    pub fn place(&mut self, expr: ExprId) -> Place {
        let splits = &self.storage.plan.splits;
        let split = |&number: &usize| Place::Split(number, splits.all[number]);
        match self.tree[expr].kind {
            ExprKind::Variable(Variable::Local(local)) => {
                if let Home::Local(first, holding) = self.home(local) {
                    return Place::Local(first, holding);
                }
            }
            ExprKind::Variable(variable @ Variable::Global(global))
                if !self.storage.global_is_cell(global) =>
            {
                return splits.of_global.get(&global).map_or(Place::Global(variable), split);
            }
            ExprKind::Field { record, field } if !self.storage.field_is_cell(field) => {
                self.value(record);
                let whole = Place::Field(self.storage.class(field.record), field.position);
                return splits.of_field.get(&field).map_or(whole, split);
            }
            _ => {}
        }
        self.element(expr);
        // A record changes through the reference that is read here.
        if self.storage.types.record(self.tree[expr].ty).is_some() {
            self.mark(expr, self.tree[expr].span);
        }
        Place::Element
    }

    /// `operands → value`
    pub fn load(&mut self, place: Place, ty: TypeId, span: Span) {
        match place {
            Place::Local(first, holding) => return self.load_local(first, holding, span),
            Place::Split(_, split) => return self.load_split(split, span),
            Place::Global(variable) => self.emit(Op::Load(variable), span),
            Place::Field(class, position) => self.emit(Op::LoadField(class, position), span),
            Place::Element => {
                self.emit(Op::LoadElement(self.storage.element(ty)), span);
                if self.storage.is_widened(ty) {
                    self.emit(Op::Convert(ValueKind::Long, Base::Int), span);
                }
                // The JVM's narrow elements are signed.
                if let Some(scalar) = self.storage.types.scalar(ty)
                    && scalar.is_unsigned()
                    && self.storage.element(ty) != ValueType::INT
                {
                    self.keep_low_bits(scalar, span);
                }
            }
        }
        self.unpack(ty, span);
    }

    /// `operands value →`
    pub fn store(&mut self, place: Place, ty: TypeId, span: Span) {
        let store = match place {
            Place::Local(first, holding) => return self.store_local(first, holding, span),
            Place::Split(number, _) => {
                return self.emit(Helper::StoreSplit(number).call(self.storage), span);
            }
            Place::Global(variable) => Op::Store(variable),
            Place::Field(class, position) => Op::StoreField(class, position),
            Place::Element => {
                if self.storage.is_widened(ty) {
                    self.emit(Op::Convert(ValueKind::Int, Base::Long), span);
                }
                Op::StoreElement(self.storage.element(ty))
            }
        };
        self.pack(ty, span);
        self.emit(store, span);
    }

    /// Makes one value of a pair, to store or return it.
    pub fn pack(&mut self, ty: TypeId, span: Span) {
        if self.is_pair(ty) {
            self.emit(Helper::Box.call(self.storage), span);
        }
    }

    pub fn unpack(&mut self, ty: TypeId, span: Span) {
        if let Form::Pair(array) = self.storage.form(ty) {
            let (array_of, index_of) =
                (Helper::ArrayOfBox.call(self.storage), Helper::IndexOfBox.call(self.storage));
            self.emit_all([helpers::DUP, array_of, Op::Cast(array), Op::Swap, index_of], span);
        }
    }

    /// `&place`, as a value of the pointer type `ty`.
    pub fn address(&mut self, place: ExprId, ty: TypeId, span: Span) {
        match self.storage.form(ty) {
            Form::Pair(_) => self.element(place),
            // A reference: the record itself, or the first of an array that decays.
            _ if self.storage.types.is_array(self.tree[place].ty) => {
                self.element(place);
                self.emit(Op::LoadElement(self.storage.element(self.tree[place].ty)), span);
            }
            _ => match (self.tree[place].kind, self.marked_record(place)) {
                (ExprKind::Index { .. }, Some(record)) => {
                    self.element(place);
                    self.emit(Helper::ElementOrMarker(record).call(self.storage), span);
                }
                (ExprKind::Deref(pointer), _) => self.value(pointer),
                _ => self.value(place),
            },
        }
    }

    /// The type of a record, if a pointer to it may be the marker of an array's end.
    pub fn marked_record(&self, place: ExprId) -> Option<RecordId> {
        let record = self.storage.types.record(self.tree[place].ty)?;
        (self.storage.record_pointer(record) == RecordPointer::ReferenceOrMarker).then_some(record)
    }

    /// `→ array index`, of an element, a cell, or the first element of an array.
    pub fn element(&mut self, expr: ExprId) {
        let index = self.locate(expr);
        self.finish_index(index, self.tree[expr].ty, self.tree[expr].span);
    }

    /// `→ array`, of a pointer that is known to point to its start.
    pub fn start_of(&mut self, pointer: ExprId) {
        let index = self.pointer(pointer);
        // `-O` may have hidden that from the code, but it cannot have changed it.
        self.emit_all(index.has_offset.then_some(Op::Pop), self.tree[pointer].span);
    }

    /// `→ array`, of one that is no part of a larger one.
    pub fn whole_array(&mut self, array: ExprId) {
        let index = self.locate(array);
        self.emit_all(index.has_offset.then_some(Op::Pop), self.tree[array].span);
    }

    fn locate(&mut self, expr: ExprId) -> PartialIndex {
        let node = self.tree[expr];
        match node.kind {
            ExprKind::Index { array, index } => {
                return recurse(|| self.subscript(array, index, node.ty, node.span));
            }
            ExprKind::Deref(pointer) => return recurse(|| self.pointer(pointer)),
            _ if let Some(record) = self.storage.types.record(node.ty) => {
                let class = self.storage.class(record);
                let (_, index) = self.storage.address_fields(record);
                let array_of = Helper::ArrayOfRecord(record).call(self.storage);
                self.value(expr);
                self.emit_all(
                    [helpers::DUP, array_of, Op::Swap, Op::LoadField(class, index)],
                    node.span,
                );
                return PartialIndex { has_offset: true, ..PartialIndex::default() };
            }
            ExprKind::Variable(_) | ExprKind::Field { .. } => self.container(expr),
            _ => self.value(expr),
        }
        PartialIndex::default()
    }

    /// Pushes the array, record or cell that a variable or a field refers to.
    pub fn container(&mut self, expr: ExprId) {
        let op = match self.tree[expr].kind {
            ExprKind::Variable(Variable::Local(local)) => {
                let (Home::Local(home, _) | Home::Cell(home)) = self.home(local);
                Op::Load(Variable::Local(home))
            }
            ExprKind::Variable(global) => Op::Load(global),
            ExprKind::Field { record, field } => {
                self.value(record);
                Op::LoadField(self.storage.class(field.record), field.position)
            }
            _ => unreachable!("the caller matched a variable or a field"),
        };
        self.emit(op, self.tree[expr].span);
    }

    /// Evaluates a pointer that is a pair, and leaves out the index where that is 0.
    fn pointer(&mut self, expr: ExprId) -> PartialIndex {
        let node = self.tree[expr];
        match node.kind {
            ExprKind::AddressOf(place) => {
                let index = self.locate(place);
                self.scale(index, self.tree[place].ty, node.span)
            }
            ExprKind::Sequence(first, last) => {
                discard(self, first);
                recurse(|| self.pointer(last))
            }
            ExprKind::New { count } => {
                self.new_array(count, node.ty, node.span);
                PartialIndex::default()
            }
            ExprKind::Constant(_nil) if let Form::Pair(array) = self.storage.form(node.ty) => {
                self.emit(Op::Null(array), node.span);
                PartialIndex::default()
            }
            ExprKind::Variable(Variable::Local(local))
                if let Home::Local(array, Holding::Start(_)) = self.home(local) =>
            {
                self.emit(Op::Load(Variable::Local(array)), node.span);
                PartialIndex::default()
            }
            _ => {
                self.value(expr);
                PartialIndex { has_offset: true, ..PartialIndex::default() }
            }
        }
    }

    /// `array[subscript]`, which selects a `ty`.
    fn subscript(
        &mut self,
        array: ExprId,
        subscript: ExprId,
        ty: TypeId,
        span: Span,
    ) -> PartialIndex {
        let array_type = self.tree[array].ty;
        let (mut index, low, length) = match self.storage.types.representation(array_type) {
            Type::Array { low, length, .. } => (self.locate(array), low, length),
            _ => (self.pointer(array), 0, 0),
        };
        if let Type::Offset(_) = self.storage.types[self.tree[subscript].ty] {
            let index = self.scale(index, array_type, span);
            return self.offset(index, subscript);
        }
        if index.has_subscripts {
            self.arithmetic(BinaryOp::Multiply, length as i32, span);
        }
        let known = constant_index(self.tree, subscript).unwrap_or_else(|| {
            self.value(subscript);
            self.add_if(std::mem::replace(&mut index.has_subscripts, true), span);
            0
        });
        let elements = known.wrapping_sub(low).wrapping_mul(self.storage.length(ty));
        PartialIndex { constant: index.constant.wrapping_add(elements), ..index }
    }

    /// Adds an `Offset` of three-address code, whose constant terms cost no instruction.
    fn offset(&mut self, index: PartialIndex, term: ExprId) -> PartialIndex {
        let plus = |index: PartialIndex, more| PartialIndex {
            constant: index.constant.wrapping_add(more),
            ..index
        };
        if let Some(constant) = constant_index(self.tree, term) {
            return plus(index, constant);
        }
        match self.tree[term].kind {
            ExprKind::Binary(BinaryOp::Add, left, right) => recurse(|| {
                let index = self.offset(index, left);
                self.offset(index, right)
            }),
            ExprKind::Binary(BinaryOp::Subtract, left, right)
                if let Some(constant) = constant_index(self.tree, right) =>
            {
                recurse(|| self.offset(plus(index, constant.wrapping_neg()), left))
            }
            _ => {
                self.value(term);
                self.add_if(index.has_offset, self.tree[term].span);
                PartialIndex { has_offset: true, ..index }
            }
        }
    }

    /// Turns the subscripts, which select a `ty`, into a number of elements.
    fn scale(&mut self, index: PartialIndex, ty: TypeId, span: Span) -> PartialIndex {
        if !index.has_subscripts {
            return index;
        }
        self.arithmetic(BinaryOp::Multiply, self.storage.length(ty), span);
        self.add_if(index.has_offset, span);
        PartialIndex { has_offset: true, has_subscripts: false, ..index }
    }

    fn finish_index(&mut self, index: PartialIndex, ty: TypeId, span: Span) {
        match self.scale(index, ty, span) {
            PartialIndex { has_offset: false, constant, .. } => self.emit(int(constant), span),
            PartialIndex { constant: 0, .. } => {}
            PartialIndex { constant: more @ 1.., .. } => self.arithmetic(BinaryOp::Add, more, span),
            PartialIndex { constant: less, .. } => {
                self.arithmetic(BinaryOp::Subtract, less.wrapping_neg(), span)
            }
        }
    }

    fn add_if(&mut self, two_terms: bool, span: Span) {
        if two_terms {
            self.emit(Op::Binary(BinaryOp::Add, ValueKind::Int), span);
        }
    }

    /// `index → index op operand`. Scaling by 1 takes no code.
    pub fn arithmetic(&mut self, op: BinaryOp, operand: i32, span: Span) {
        if !matches!((op, operand), (BinaryOp::Multiply | BinaryOp::Divide, 1)) {
            self.emit_all([int(operand), Op::Binary(op, ValueKind::Int)], span);
        }
    }
}
