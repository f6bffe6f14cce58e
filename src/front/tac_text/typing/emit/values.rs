//! Operands, and the conversions that give them the types that are wanted.

use super::QuadEmitter;
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::front::tac_text::cursor::{Checked, fail};
use crate::front::tac_text::typing::infer::element_of;
use crate::front::tac_text::untyped::{Atom, AtomValue};
use crate::front::typing::storage;
use crate::ir::notation::TypeNotation;
use crate::ir::quad::{Instr, Operand};
use crate::ir::{Constant, Relation, Routine, Scalar, TextId, Type, TypeId, Variable, fold};

impl QuadEmitter<'_, '_> {
    /// An operand with the type that it has. A string is an array of characters.
    pub(super) fn operand(&mut self, atom: Atom) -> Operand {
        match atom.value {
            AtomValue::Name(name) => Operand::Variable(self.variable(name)),
            AtomValue::Constant(constant, ty) => Operand::Constant(constant, ty),
            AtomValue::String(text) => self.string(text, TypeId::CHAR),
        }
    }

    pub(super) fn type_of(&self, operand: Operand) -> TypeId {
        self.program.type_of(&self.locals, operand)
    }

    pub(super) fn type_of_atom(&mut self, atom: Atom) -> TypeId {
        let operand = self.operand(atom);
        self.type_of(operand)
    }

    /// The basic type of an operand that must be a number.
    pub(super) fn scalar_of(&mut self, atom: Atom) -> Checked<Scalar> {
        let ty = self.type_of_atom(atom);
        self.program.types.scalar(ty).ok_or_else(|| self.mismatch(atom.span, ty, "a number").into())
    }

    /// An operand that must be an integer, as an `Int`.
    pub(super) fn integer(&mut self, atom: Atom) -> Checked<Operand> {
        let scalar = self.scalar_of(atom)?;
        if scalar.is_real() {
            return fail(self.mismatch(atom.span, scalar.id(), "an integer"));
        }
        self.coerce(atom, TypeId::INT)
    }

    /// An operand as a value of type `wanted`.
    pub(super) fn coerce(&mut self, atom: Atom, wanted: TypeId) -> Checked<Operand> {
        let operand = self.operand_for(atom, wanted);
        self.convert(operand, wanted, atom.span)
    }

    /// An operand that will be converted to `wanted`. That type decides whether a string is a text
    /// or an array of characters.
    pub(super) fn operand_for(&mut self, atom: Atom, wanted: TypeId) -> Operand {
        let types = &self.program.types;
        match (atom.value, element_of(types, wanted).filter(|&it| self.is_byte(it))) {
            (AtomValue::String(text), _) if wanted == TypeId::OBJECT => {
                Operand::Constant(Constant::Text(text), wanted)
            }
            (AtomValue::String(text), Some(_)) if types.is_array(wanted) => {
                self.literal(text, wanted)
            }
            (AtomValue::String(text), Some(element)) => self.string(text, element),
            _ => self.operand(atom),
        }
    }

    pub(super) fn convert(
        &mut self,
        operand: Operand,
        wanted: TypeId,
        span: Span,
    ) -> Checked<Operand> {
        if let Some(operand) = self.as_it_is(operand, wanted) {
            return Ok(operand);
        }
        self.count_conversion(self.type_of(operand), wanted)?;
        let instr = self.conversion(operand, wanted, span)?;
        Ok(self.compute(wanted, instr))
    }

    /// An `inttoreal` or a `realtoint` that the text leaves out is a quadruple all the same.
    pub(super) fn count_conversion(&mut self, from: TypeId, to: TypeId) -> Checked<()> {
        let is_real = |ty| self.program.types.scalar(ty).is_some_and(|it| it.is_real());
        if self.options.counts_quadruples && is_real(from) != is_real(to) {
            self.run(Routine::CountInstruction, &[])?;
        }
        Ok(())
    }

    /// `result = value`
    pub(super) fn copy(&mut self, result: Variable, value: Operand, span: Span) -> Checked<()> {
        let wanted = self.type_of_variable(result);
        let instr = match self.as_it_is(value, wanted) {
            Some(value) => Instr::Copy { result, value },
            None => self.conversion(value, wanted, span)?(result),
        };
        self.push(instr);
        Ok(())
    }

    /// The operand as a `wanted`, if that takes no instruction. The integer 0 is also `nil`.
    fn as_it_is(&self, operand: Operand, wanted: TypeId) -> Option<Operand> {
        let types = &self.program.types;
        let is_reference = types.target(wanted).is_some() || wanted == TypeId::OBJECT;
        let constant = match operand {
            _ if self.type_of(operand) == wanted => return Some(operand),
            Operand::Constant(Constant::Nil | Constant::Int(0), _) if is_reference => Constant::Nil,
            Operand::Constant(constant, ty) => fold::convert(constant, ty, wanted, types)?,
            Operand::Variable(_) => return None,
        };
        Some(Operand::Constant(constant, wanted))
    }

    /// The instruction that makes a `wanted` of the operand, given its result.
    fn conversion(
        &mut self,
        operand: Operand,
        wanted: TypeId,
        span: Span,
    ) -> Checked<impl FnOnce(Variable) -> Instr + use<>> {
        let (found, types) = (self.type_of(operand), &self.program.types);
        let elements =
            element_of(types, found).zip(types.target(wanted).map(|it| types.flatten(it).0));
        let is_number = types.scalar(found).is_some() && types.scalar(wanted).is_some();
        let is_pointer = elements.is_some_and(|(from, to)| {
            from == to
                || from == TypeId::VOID
                || to == TypeId::VOID
                || storage(from, types) == storage(to, types)
        });
        if !is_number && !is_pointer {
            let wanted = format!("`{}`", self.type_text(wanted));
            return fail(self.mismatch(span, found, &wanted));
        }
        self.check_conversion_is_written(found, wanted, span)?;
        let zero = Operand::Constant(Constant::zero(types.scalar(found)), found);
        let decays = types.is_array(found) && elements.is_some_and(|(from, to)| from == to);
        let operand = if decays { operand } else { self.decayed(operand) };
        Ok(move |result| match operand {
            Operand::Variable(of) if decays => Instr::AddressOfVariable { result, of },
            _ if wanted == TypeId::BOOL => {
                Instr::Compare { result, relation: Relation::NotEqual, left: operand, right: zero }
            }
            _ => Instr::Convert { result, operand },
        })
    }

    /// The answer to an exercise may have to write its own `inttoreal`.
    pub(super) fn check_conversion_is_written(
        &self,
        from: TypeId,
        to: TypeId,
        span: Span,
    ) -> Checked<()> {
        let types = &self.program.types;
        let (Some(given), Some(from), Some(to)) =
            (&self.options.given, types.scalar(from), types.scalar(to))
        else {
            return Ok(());
        };
        given.unwritten_conversion(from, to, span).map_or(Ok(()), fail)
    }

    /// An array as a pointer to its first element, and anything else as it is.
    pub(super) fn decayed(&mut self, operand: Operand) -> Operand {
        let (ty, types) = (self.type_of(operand), &mut self.program.types);
        match operand {
            Operand::Variable(of) if types.is_array(ty) => {
                let pointer = types.pointer_to(types.flatten(ty).0);
                self.compute(pointer, |result| Instr::AddressOfVariable { result, of })
            }
            _ => operand,
        }
    }

    /// A number or a pointer, to be tested against zero.
    pub(super) fn condition(&mut self, atom: Atom) -> Checked<Operand> {
        let operand = self.operand(atom);
        let operand = self.decayed(operand);
        match self.type_of(operand) {
            ty if self.program.types.is_aggregate(ty) => {
                fail(self.mismatch(atom.span, ty, "a condition"))
            }
            _ => Ok(operand),
        }
    }

    pub(super) fn is_byte(&self, ty: TypeId) -> bool {
        matches!(ty, TypeId::BYTE | TypeId::CHAR | TypeId::CHARACTER | TypeId::UNSIGNED_BYTE)
    }

    /// The array that holds a string and the NUL after it.
    fn string(&mut self, text: TextId, element: TypeId) -> Operand {
        let length = self.program.texts[text].len() as u32 + 1;
        let ty = self.program.types.intern(Type::Array { low: 0, length, element });
        self.literal(text, ty)
    }

    /// An array of type `ty` that holds as much of a string as fits.
    fn literal(&mut self, text: TextId, ty: TypeId) -> Operand {
        let bytes = self.program.texts[text].clone();
        Operand::Variable(Variable::Global(self.program.literal(bytes, ty, Span::NONE)))
    }

    pub(super) fn type_text(&self, ty: TypeId) -> String {
        TypeNotation::as_declared(self.program).text(ty)
    }

    pub(super) fn mismatch(&self, span: Span, found: TypeId, wanted: &str) -> Problem {
        let message =
            format!("expected {wanted}, found a value of type `{}`", self.type_text(found));
        let problem = Problem::error(if span.is_none() { self.unit.span } else { span }, message);
        let mut operands =
            self.unit.atoms.iter().filter(|atom| atom.span == span).filter_map(|atom| atom.name());
        match operands.next().map(|name| &self.draft.names[name]) {
            Some(name) if !name.is_declared && !name.text.is_empty() => problem.hint(format!(
                "this type was inferred: to choose another, add {}",
                name.declaration("TYPE")
            )),
            _ => problem,
        }
    }
}
