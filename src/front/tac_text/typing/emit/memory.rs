//! Elements, fields and addresses, and the offsets that lead to them.

use super::QuadEmitter;
use crate::base::diagnostic::{Problem, closest};
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::typing::infer::{element_of, scaling};
use crate::front::tac_text::untyped::{Addressing, Atom, NameId, StepOp, StepOperator};
use crate::ir::quad::{Instr, MemoryPlace, Operand};
use crate::ir::{BinaryOp, Constant, FieldId, Relation, Routine, Type, TypeId, UnaryOp, Variable};

fn int(value: i64, ty: TypeId) -> Operand {
    Operand::Constant(Constant::Int(value as i32), ty)
}

impl QuadEmitter<'_, '_> {
    pub(super) fn memory_operation(
        &mut self,
        op: &StepOp,
        result: NameId,
        operands: &[Atom],
    ) -> Checked<()> {
        let wanted = self.draft.names[result].ty;
        match (op, operands) {
            (&StepOp::Load(access), _) => {
                let (from, ty) = self.location(access, operands, wanted)?;
                if self.program.types.is_array(ty) && self.program.types.target(wanted).is_some() {
                    return self.address(result, ty, |result| Instr::Address { result, of: from });
                }
                self.assign(result, ty, |result| Instr::Load { result, from })
            }
            (&StepOp::Address(access), _) => {
                let (of, ty) = self.location(access, operands, wanted)?;
                self.address(result, ty, |result| Instr::Address { result, of })
            }
            (StepOp::AddressOfName, &[atom]) => {
                let pointer =
                    if self.program.types.target(wanted).is_some() { wanted } else { TypeId::VOID };
                let Operand::Variable(of) = self.operand_for(atom, pointer) else {
                    return fail(Problem::error(atom.span, "this has no address"));
                };
                self.address(result, self.type_of_variable(of), |result| Instr::AddressOfVariable {
                    result,
                    of,
                })
            }
            (StepOp::Alloc, _) => {
                let is_aggregate = self.program.types.is_aggregate(wanted);
                let (Variable::Local(local), true) = (self.variable(result), is_aggregate) else {
                    let message = "`alloc` takes a declared array or record that is local";
                    return fail(Problem::error(self.span, message));
                };
                self.push(Instr::Declare(local));
                Ok(())
            }
            (StepOp::Distance, &[left, right]) => {
                let (left, right, _) = self.two_pointers([left, right])?;
                self.assign(result, TypeId::INT, |result| Instr::Distance { result, left, right })
            }
            (StepOp::New, &[count]) => {
                if element_of(&self.program.types, wanted).is_none_or(|it| it == TypeId::VOID)
                    || self.program.types.is_array(wanted)
                {
                    return fail(self.mismatch(
                        self.span,
                        wanted,
                        "a pointer to some type as the result",
                    ));
                }
                let count = self.integer(count)?;
                self.assign(result, wanted, |result| Instr::New { result, count })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn store(
        &mut self,
        access: Addressing,
        place: &[Atom],
        value: Atom,
    ) -> Checked<Instr> {
        let stored = self.type_of_atom(value);
        let (to, mut ty) = self.location(access, place, stored)?;
        // A string that is stored to characters fills as many as it has.
        if value.name().is_none() && self.program.types.is_array(stored) && self.is_byte(ty) {
            let length = self.program.types.flatten(stored).1 as u32;
            ty = self.program.types.intern(Type::Array { low: 0, length, element: ty });
        }
        Ok(Instr::Store { to, value: self.coerce(value, ty)? })
    }

    /// Assigns the address of a `ty`. The address of an array may also be taken for that of its
    /// first row or its first element.
    fn address(
        &mut self,
        result: NameId,
        ty: TypeId,
        instr: impl FnOnce(Variable) -> Instr,
    ) -> Checked<()> {
        let (wanted, types) = (self.draft.names[result].ty, &mut self.program.types);
        let element = types.flatten(ty).0;
        let fits = types.target(wanted).is_some_and(|target| types.flatten(target).0 == element);
        let pointer = if fits { wanted } else { types.pointer_to(element) };
        self.assign(result, pointer, instr)
    }

    /// A place and its type. If `value`, which is loaded or stored, is a row of the array, then so
    /// is the place.
    fn location(
        &mut self,
        access: Addressing,
        operands: &[Atom],
        value: TypeId,
    ) -> Checked<(MemoryPlace, TypeId)> {
        let base = self.operand(operands[0]);
        if let Addressing::Field(name) = access {
            let field = self.field(operands[0], base, name)?;
            return Ok((MemoryPlace::Field { base, field }, self.program.types.field(field).ty));
        }
        let element = self.element(operands[0])?;
        let location = match operands.get(1) {
            Some(&offset) => {
                MemoryPlace::Indexed { base, offset: self.offset(operands[0], element, offset)? }
            }
            None => MemoryPlace::Indirect(self.decayed(base)),
        };
        let types = &self.program.types;
        let is_row = types.is_array(value) && types.flatten(value).0 == element;
        Ok((location, if is_row { value } else { element }))
    }

    pub(super) fn is_address(&mut self, atom: Atom) -> bool {
        let ty = self.type_of_atom(atom);
        element_of(&self.program.types, ty).is_some()
    }

    fn element(&mut self, base: Atom) -> Checked<TypeId> {
        let ty = self.type_of_atom(base);
        let element =
            element_of(&self.program.types, ty).filter(|&element| element != TypeId::VOID);
        element.ok_or_else(|| {
            self.mismatch(base.span, ty, "an array or a pointer to some type").into()
        })
    }

    fn field(&mut self, atom: Atom, base: Operand, name: &str) -> Checked<FieldId> {
        let (ty, types) = (self.type_of(base), &self.program.types);
        let Some(record) = types.record(types.target(ty).map_or(ty, |it| types.flatten(it).0))
        else {
            return fail(self.mismatch(atom.span, ty, "a record or a pointer to one"));
        };
        let names = || types.records[record].fields.iter().map(|field| field.name.as_str());
        let Some(position) = names().position(|field| field == name) else {
            let problem = Problem::error(
                self.span,
                format!("`{}` has no field `{name}`", types.records[record].name),
            );
            return fail(
                closest(name, names())
                    .into_iter()
                    .fold(problem, |it, meant| it.hint(format!("did you mean `{meant}`?"))),
            );
        };
        Ok(FieldId { record, position: position as u32 })
    }

    /// An offset in bytes from `base`, as a number of elements.
    fn offset(&mut self, base: Atom, element: TypeId, bytes: Atom) -> Checked<Operand> {
        let width = self.offsets.width(&self.program.types, base, element);
        *self.counts_elements.get_or_insert(true) &= width == 1;
        let ty = self.program.types.intern(Type::Offset(element));
        if let Some(offset) = bytes.integer() {
            if offset % width != 0 {
                let message =
                    format!("offset {offset} is not a multiple of the element's width, {width}");
                let hint = format!(
                    "offsets count bytes; if yours count elements, add `width {} = 1`",
                    self.type_text(element)
                );
                return fail(Problem::error(bytes.span, message).hint(hint));
            }
            // An index that does not fit must still fault.
            return Ok(int((offset / width).clamp(i32::MIN.into(), i32::MAX.into()), ty));
        }
        if self.type_of_atom(bytes) == ty {
            return Ok(self.operand(bytes));
        }
        let mut operand = self.integer(bytes)?;
        if width > 1 {
            operand =
                self.run_for_value(Routine::ElementIndex, &[operand, int(width, TypeId::INT)]);
        }
        Ok(self.compute(ty, |result| Instr::Convert { result, operand }))
    }

    /// A step of a sum that counts elements of this `width`, where the text counts bytes.
    pub(super) fn offset_arithmetic(
        &mut self,
        op: &StepOp,
        result: NameId,
        operands: &[Atom],
        width: i64,
    ) -> Checked<()> {
        let (ty, result) = (self.draft.names[result].ty, self.variable(result));
        let mut term = |atom: Atom| {
            atom.integer().map_or_else(|| self.operand(atom), |bytes| int(bytes / width, ty))
        };
        let instr = match (op, operands, scaling(op, operands)) {
            (.., Some((index, factor))) => {
                let (index, factor) = (self.integer(index)?, int(factor / width, ty));
                Instr::Binary { result, op: BinaryOp::Multiply, left: index, right: factor }
            }
            (&StepOp::Binary(StepOperator::Arithmetic(op), _), &[left, right], _) => {
                Instr::Binary { result, op, left: term(left), right: term(right) }
            }
            (&StepOp::Unary(op), ..) => Instr::Unary { result, op, operand: term(operands[0]) },
            _ => Instr::Copy { result, value: term(operands[0]) },
        };
        self.push(instr);
        Ok(())
    }

    /// `p + n`, `n + p`, `p - n` and `p - q`, all in bytes.
    pub(super) fn pointer_arithmetic(
        &mut self,
        op: BinaryOp,
        result: NameId,
        [left, right]: [Atom; 2],
    ) -> Checked<()> {
        if op == BinaryOp::Subtract && self.is_address(right) {
            let (first, second, element) = self.two_pointers([left, right])?;
            let width = int(self.offsets.width(&self.program.types, left, element), TypeId::INT);
            let distance = self.compute(TypeId::INT, |result| Instr::Distance {
                result,
                left: first,
                right: second,
            });
            let op = BinaryOp::Multiply;
            return self.assign(result, TypeId::INT, |result| Instr::Binary {
                result,
                op,
                left: distance,
                right: width,
            });
        }
        let (base, bytes) = if self.is_address(left) { (left, right) } else { (right, left) };
        let element = self.element(base)?;
        let offset = match self.offset(base, element, bytes)? {
            offset if op == BinaryOp::Add => offset,
            Operand::Constant(Constant::Int(elements), ty) => int(-i64::from(elements), ty),
            operand => self.compute(self.type_of(operand), |result| Instr::Unary {
                result,
                op: UnaryOp::Negate,
                operand,
            }),
        };
        let of = MemoryPlace::Indexed { base: self.operand(base), offset };
        self.address(result, element, |result| Instr::Address { result, of })
    }

    fn two_pointers(&mut self, [left, right]: [Atom; 2]) -> Checked<(Operand, Operand, TypeId)> {
        let element = self.element(left)?;
        self.element(right)?;
        let [left, right] = self.comparable(Relation::Equal, [left, right])?;
        Ok((left, right, element))
    }
}
