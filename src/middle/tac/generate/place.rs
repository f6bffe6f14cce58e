//! Array references, fields and pointers in three-address code.

use super::Generator;
use super::hazards::Writes;
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{BinaryOp, Constant, Layout, Type, TypeId, Variable};
use crate::middle::backpatch::discard;

#[derive(Clone, Copy)]
pub enum QuadPlace {
    Variable(Variable),
    Memory(MemoryPlace),
}

/// One `[index]` of an array reference.
struct Subscript {
    /// The reference up to and including it.
    reference: ExprId,
    index: ExprId,
    low: i32,
    length: u32,
    /// How many innermost elements lie between one index and the next.
    stride: i32,
    span: Span,
}

impl Generator<'_> {
    /// Emits the code that locates a place, which is used after code with the `later` effects.
    pub(super) fn place(&mut self, expr: ExprId, later: Writes) -> QuadPlace {
        QuadPlace::Memory(match self.tree[expr].kind {
            ExprKind::Variable(variable) => return QuadPlace::Variable(variable),
            ExprKind::Deref(pointer) => match self.after_steps(pointer) {
                Some(variable) => return QuadPlace::Variable(variable),
                None => MemoryPlace::Indirect(self.operand_before(pointer, later)),
            },
            ExprKind::Field { record, field } => {
                MemoryPlace::Field { base: self.base(record, later), field }
            }
            ExprKind::Index { .. } => self.array_reference(expr, later),
            // The result of a call, as in `f().a[0]`.
            _ => match self.operand(expr) {
                Operand::Variable(variable) => return QuadPlace::Variable(variable),
                Operand::Constant(..) => unreachable!("no aggregate is a constant"),
            },
        })
    }

    /// Lowering writes `*(steps, &v)` for the variable `v` once some steps have filled it. This
    /// emits the steps and gives the variable, if the pointer has that form.
    fn after_steps(&mut self, pointer: ExprId) -> Option<Variable> {
        let (mut steps, mut last) = (Vec::new(), pointer);
        while let ExprKind::Sequence(step, rest) = self.tree[last].kind {
            steps.push(step);
            last = rest;
        }
        let ExprKind::AddressOf(place) = self.tree[last].kind else { return None };
        let ExprKind::Variable(variable) = self.tree[place].kind else { return None };
        let is_whole = self.types.target(self.tree[pointer].ty) == Some(self.tree[place].ty);
        (is_whole && !steps.is_empty()).then(|| {
            steps.into_iter().for_each(|step| discard(self, step));
            variable
        })
    }

    pub(super) fn load(&mut self, place: QuadPlace, ty: TypeId, span: Span) -> Operand {
        match place {
            QuadPlace::Variable(variable) => Operand::Variable(variable),
            QuadPlace::Memory(from) => {
                self.compute(ty, span, |result| Instr::Load { result, from })
            }
        }
    }

    pub(super) fn store(&mut self, place: QuadPlace, value: Operand, span: Span) {
        match place {
            QuadPlace::Variable(result) => self.emit(Instr::Copy { result, value }, span),
            QuadPlace::Memory(to) => self.emit(Instr::Store { to, value }, span),
        }
    }

    /// `&place`, as a pointer of type `ty`.
    pub(super) fn address(&mut self, place: ExprId, ty: TypeId, span: Span) -> Operand {
        match self.place(place, Writes::NOTHING) {
            QuadPlace::Variable(of) => {
                self.compute(ty, span, |result| Instr::AddressOfVariable { result, of })
            }
            QuadPlace::Memory(of) => self.compute(ty, span, |result| Instr::Address { result, of }),
        }
    }

    /// What a subscript or a field is relative to: an array or record variable, or a pointer.
    fn base(&mut self, expr: ExprId, later: Writes) -> Operand {
        let node = &self.tree[expr];
        match node.kind {
            ExprKind::Variable(variable) if self.types.is_aggregate(node.ty) => {
                Operand::Variable(variable)
            }
            ExprKind::Deref(pointer) if self.types.is_aggregate(node.ty) => {
                self.operand_before(pointer, later)
            }
            kind if kind.is_place() && self.types.is_aggregate(node.ty) => {
                recurse(|| self.address(expr, self.types.id(Type::Pointer(node.ty)), node.span))
            }
            _ => self.operand_before(expr, later),
        }
    }

    /// `L → id [E]  |  L1 [E]`
    fn array_reference(&mut self, expr: ExprId, mut later: Writes) -> MemoryPlace {
        let mut subscripts = Vec::new();
        let mut array = expr;
        while let ExprKind::Index { array: outer, index } = self.tree[array].kind {
            let (stride, span) =
                (self.types.flatten(self.tree[array].ty).1 as i32, self.tree[array].span);
            later = later.and(self.hazards.writes(index));
            let reference = std::mem::replace(&mut array, outer);
            let Type::Array { low, length, .. } = self.types.representation(self.tree[outer].ty)
            else {
                subscripts.push(Subscript { reference, index, low: 0, length: 0, stride, span });
                break;
            };
            subscripts.push(Subscript { reference, index, low, length, stride, span });
        }
        subscripts.reverse();

        let is_element = !self.types.is_array(self.tree[expr].ty);
        let is_by_columns = self.types.array_layout == Layout::ColumnMajor
            && is_element
            && subscripts.iter().all(|it| it.length > 0);
        if is_by_columns {
            let mut stride = 1_i32;
            for subscript in &mut subscripts {
                subscript.stride = stride;
                stride = stride.wrapping_mul(subscript.length as i32);
            }
        }

        let base = self.base(array, later);
        let offset = self.types.id(Type::Offset(self.types.flatten(self.tree[expr].ty).0));
        let offset = if subscripts.iter().all(|subscript| subscript.low == 0) {
            self.sum_of_products(&subscripts, offset)
        } else {
            if is_by_columns {
                subscripts.reverse();
            }
            self.with_lower_bounds(&subscripts, offset)
        };
        self.note_offset(expr, Some(offset));
        MemoryPlace::Indexed { base, offset }
    }

    fn note_offset(&mut self, reference: ExprId, offset: Option<Operand>) {
        if let (Some(log), Some(offset)) = (&mut self.flow.log, offset) {
            log.offsets.insert(reference, offset);
        }
    }

    /// The second edition's `i1 * w1 + i2 * w2`.
    fn sum_of_products(&mut self, subscripts: &[Subscript], ty: TypeId) -> Operand {
        let mut sum = None;
        for &Subscript { reference, index, stride, span, .. } in subscripts {
            let index = self.operand(index);
            let product = self.binary(BinaryOp::Multiply, index, constant(stride, ty), ty, span);
            sum =
                Some(sum.map_or(product, |sum| self.binary(BinaryOp::Add, sum, product, ty, span)));
            self.note_offset(reference, sum);
        }
        sum.expect("an array reference has a subscript")
    }

    /// The first edition's `(i1 * n2 + i2) * w`, less a constant for the lower bounds.
    fn with_lower_bounds(&mut self, subscripts: &[Subscript], ty: TypeId) -> Operand {
        const INT: TypeId = TypeId::INT;
        let mut position = self.operand(subscripts[0].index);
        for &Subscript { index, length, span, .. } in &subscripts[1..] {
            position =
                self.binary(BinaryOp::Multiply, position, constant(length as i32, INT), INT, span);
            let index = self.operand(index);
            position = self.binary(BinaryOp::Add, position, index, INT, span);
        }
        let Subscript { stride, span, .. } = subscripts[subscripts.len() - 1];
        let offset = self.binary(BinaryOp::Multiply, position, constant(stride, ty), ty, span);
        let start = subscripts
            .iter()
            .fold(0_i32, |sum, next| sum.wrapping_add(next.low.wrapping_mul(next.stride)));
        match start {
            0 => offset,
            1.. => self.binary(BinaryOp::Subtract, offset, constant(start, ty), ty, span),
            _ => self.binary(BinaryOp::Add, offset, constant(start.wrapping_neg(), ty), ty, span),
        }
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        ty: TypeId,
        span: Span,
    ) -> Operand {
        self.compute(ty, span, |result| Instr::Binary { result, op, left, right })
    }
}

fn constant(value: i32, ty: TypeId) -> Operand {
    Operand::Constant(Constant::Int(value), ty)
}
