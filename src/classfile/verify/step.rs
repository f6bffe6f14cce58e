//! What one instruction needs of the types, and what it does to them. Most of that stands in the
//! table of opcodes. [`members`](super::members) has the instructions for fields and methods.

use super::state::{State, Value};
use super::types::Type;
use super::{Verdict, Verifier};
use crate::base::source::Span;
use crate::classfile::THROWABLE;
use crate::classfile::descriptor::{self, Element, FieldType, Primitive};
use crate::classfile::model::{CONSTRUCTOR, Instruction, Operand};
use crate::classfile::opcode::*;

/// What an instruction accepts as one of its operands.
#[derive(Clone, Copy, PartialEq)]
pub enum Need<'a> {
    /// This type, or a subtype.
    Type(Type<'a>),
    /// Any reference, even to an object that is not initialised.
    Reference,
    /// The same, or a return address.
    Storable,
    Uninitialized,
    AnyArray,
    ArrayOfReferences,
    /// An array of bytes may also be one of booleans.
    ArrayOf(Primitive),
}

/// The arrays of the instructions from `iaload` to `saload`, and from `iastore` to `sastore`.
const ARRAYS: [Need; 8] = {
    use Need::{ArrayOf, ArrayOfReferences};
    use Primitive::*;
    [
        ArrayOf(Int),
        ArrayOf(Long),
        ArrayOf(Float),
        ArrayOf(Double),
        ArrayOfReferences,
        ArrayOf(Byte),
        ArrayOf(Char),
        ArrayOf(Short),
    ]
};

impl<'a> Verifier<'a> {
    /// Takes `state` over the instruction at a position. `arrive` gets each position that control
    /// may jump to, with the state there and the jump. The next instruction is the caller's concern.
    pub(super) fn advance(
        &mut self,
        at: usize,
        state: &mut State<'a>,
        arrive: &mut impl FnMut(&mut Self, usize, &State<'a>, Span) -> Verdict,
    ) -> Verdict {
        let instruction = &self.instructions()[at];
        self.throw(at, state, arrive)?;
        self.step(at, state)?;
        self.note_depth(state, instruction.span);
        if let Some(stack) = self.stacks.get_mut(at) {
            *stack = Some(state.shown_stack());
        }
        // A constructor may throw before or after it has initialised its object.
        if matches!(&instruction.operand, Operand::Member(member) if member.name == CONSTRUCTOR) {
            self.throw(at, state, arrive)?;
        }
        instruction
            .operand
            .targets()
            .try_for_each(|target| arrive(self, target, state, instruction.span))?;
        if instruction.opcode.falls_through() && at + 1 == self.instructions().len() {
            return Err(self.falls_off(instruction, state));
        }
        Ok(())
    }

    /// A handler starts with the same locals, and with only the exception on the stack.
    fn throw(
        &mut self,
        at: usize,
        state: &State<'a>,
        arrive: &mut impl FnMut(&mut Self, usize, &State<'a>, Span) -> Verdict,
    ) -> Verdict {
        let handlers = &self.method.code.handlers;
        self.spend(handlers.len())?;
        for handler in handlers.iter().filter(|handler| handler.covers.contains(&at)) {
            let exception = Type::class(handler.class.as_deref().unwrap_or(THROWABLE));
            let (locals, subroutines) = (state.locals.clone(), state.subroutines.clone());
            let stack = vec![Value { ty: exception, origin: handler.span }];
            let caught =
                State { locals, stack, subroutines, needs_constructor: state.needs_constructor };
            self.note_depth(&caught, handler.span);
            arrive(self, handler.target, &caught, handler.span)?;
        }
        Ok(())
    }

    pub(super) fn note_depth(&mut self, state: &State, span: Span) {
        if state.stack.len() > self.deepest.0 {
            self.deepest = (state.stack.len(), span);
        }
    }

    fn step(&mut self, at: usize, state: &mut State<'a>) -> Verdict {
        let instruction = &self.instructions()[at];
        let (opcode, span) = (instruction.opcode.general(), instruction.span);
        match &instruction.operand {
            _ if opcode.place_among(POP, SWAP).is_some() => self.shuffle(instruction, state)?,
            _ if opcode.place_among(IRETURN, RETURN).is_some() => self.leave(instruction, state)?,
            &Operand::Local(slot) | &Operand::Increment(slot, _) => {
                self.local(instruction, slot.into(), state)?
            }
            Operand::Member(member) | Operand::CallSite(member, _) => {
                self.member(instruction, member, state)?
            }
            &Operand::Jump(entry) if opcode == JSR => {
                self.enter_subroutine(instruction, entry, state)?
            }
            _ => {
                let first = self.take(instruction, &self.needs(instruction), state)?;
                result(at, instruction, first).into_iter().for_each(|ty| state.push(ty, span));
            }
        }
        Ok(())
    }

    /// Those of the table, made more exact where its `A` says too little.
    fn needs(&self, instruction: &Instruction) -> Vec<Need<'a>> {
        let opcode = instruction.opcode.general();
        let mut needs =
            Vec::from_iter(opcode.effect().0.chars().map(|it| Need::Type(Type::of_letter(it))));
        match (opcode, &instruction.operand) {
            _ if let Some(place) =
                opcode.place_among(IALOAD, SALOAD).or(opcode.place_among(IASTORE, SASTORE)) =>
            {
                needs[0] = ARRAYS[usize::from(place)];
            }
            (ARRAYLENGTH, _) => needs[0] = Need::AnyArray,
            (ATHROW, _) => needs[0] = Need::Type(Type::class(THROWABLE)),
            (ASTORE, _) => needs[0] = Need::Storable,
            (IFNULL | IFNONNULL, _) => needs[0] = Need::Reference,
            (IF_ACMPEQ | IF_ACMPNE | MONITORENTER | MONITOREXIT, _) if self.has_new_rules => {
                needs.fill(Need::Reference)
            }
            (_, &Operand::Dimensions(_, count)) => {
                needs.resize(count.into(), Need::Type(Type::Int))
            }
            _ => {}
        }
        needs
    }

    /// Pops what an instruction needs, and gives the type of the first.
    pub(super) fn take(
        &self,
        instruction: &Instruction,
        needs: &[Need<'a>],
        state: &mut State<'a>,
    ) -> Verdict<Type<'a>> {
        let (mut first, mut slots, mut values) = (Type::Unset, 0, state.values());
        for (place, &need) in needs.iter().enumerate().rev() {
            first = match values.next() {
                Some(value) if self.meets(value.ty, need) => value.ty,
                _ => return Err(self.wrong_operands(instruction, needs, place, state)),
            };
            slots += 1 + usize::from(first.is_wide());
        }
        drop(values);
        state.stack.truncate(state.stack.len() - slots);
        Ok(first)
    }

    fn meets(&self, ty: Type<'a>, need: Need) -> bool {
        let component = if let Type::Reference(array) = ty { array.component() } else { None };
        let is_of =
            |it| component == Some(FieldType { element: Element::Primitive(it), dimensions: 0 });
        match need {
            Need::Type(wanted) => ty.is_assignable_to(wanted, self.hierarchy),
            Need::Uninitialized => ty.is_uninitialized(),
            _ if ty == Type::Null => true,
            Need::Storable if matches!(ty, Type::ReturnAddress(_)) => true,
            Need::Reference | Need::Storable => {
                matches!(ty, Type::Reference(_)) || ty.is_uninitialized()
            }
            Need::AnyArray => component.is_some(),
            Need::ArrayOfReferences => component.is_some_and(FieldType::is_reference),
            Need::ArrayOf(element) => {
                is_of(element) || element == Primitive::Byte && is_of(Primitive::Boolean)
            }
        }
    }

    /// `pop`, `dup`, `swap` and their kin move slots, but may not part the halves of a value.
    fn shuffle(&self, instruction: &Instruction, state: &mut State<'a>) -> Verdict {
        let (takes, gives) = instruction.opcode.effect();
        let Some(base) = state.stack.len().checked_sub(takes.len()) else {
            return Err(self.too_few_slots(instruction, state));
        };
        let slot = |letter: u8| state.stack[base + usize::from(letter - b'a')];
        let cuts = takes.bytes().take(1).chain(gives.bytes().take(1));
        if cuts.map(slot).any(|value| value.ty == Type::SecondHalf) {
            return Err(self.split_in_half(instruction, state));
        }
        let given: Vec<_> = gives.bytes().map(slot).collect();
        state.stack.splice(base.., given);
        Ok(())
    }

    fn local(&self, instruction: &Instruction, slot: usize, state: &mut State<'a>) -> Verdict {
        let (opcode, origin) = (instruction.opcode.general(), instruction.span);
        state.touch(slot..slot + opcode.slots_of_local());
        if opcode.place_among(ISTORE, ASTORE).is_some() {
            let ty = self.take(instruction, &self.needs(instruction), state)?;
            (slot..)
                .zip(Value { ty, origin }.slots())
                .for_each(|(slot, value)| state.set_local(slot, value));
            return Ok(());
        }
        let ty = state.local(slot).ty;
        let wanted = Type::of_letter(opcode.effect().1.chars().next().unwrap_or('I'));
        let suits = match opcode {
            RET => matches!(ty, Type::ReturnAddress(_)),
            ALOAD => self.meets(ty, Need::Reference),
            _ => ty == wanted && (!ty.is_wide() || state.local(slot + 1).ty == Type::SecondHalf),
        };
        if !suits {
            return Err(self.wrong_local(instruction, slot, wanted, state));
        } else if opcode.place_among(ILOAD, ALOAD).is_some() {
            state.push(ty, origin);
        }
        Ok(())
    }

    fn leave(&self, instruction: &Instruction, state: &mut State<'a>) -> Verdict {
        let result = descriptor::result(&self.method.descriptor).map(Type::of);
        if instruction.opcode.name() != return_for(result) {
            return Err(self.wrong_return(instruction, result, state));
        } else if state.needs_constructor {
            return Err(self.returns_uninitialized(instruction));
        }
        self.take(instruction, result.map(Need::Type).as_slice(), state).map(drop)
    }
}

/// The name of the instruction that returns such a value, or none.
pub fn return_for(result: Option<Type>) -> String {
    result.and_then(Type::prefix).into_iter().chain("return".chars()).collect()
}

/// What an instruction pushes, given the type of its first operand.
fn result<'a>(at: usize, instruction: &'a Instruction, first: Type<'a>) -> Option<Type<'a>> {
    let array_of =
        |it: FieldType<'a>| Type::Reference(FieldType { dimensions: it.dimensions + 1, ..it });
    Some(match (instruction.opcode, &instruction.operand, first) {
        (ACONST_NULL, ..) | (AALOAD, _, Type::Null) => Type::Null,
        (AALOAD, _, Type::Reference(array)) => Type::of(array.component()?),
        (NEW, Operand::Class(class), _) => Type::Uninitialized { at: at as u32, class },
        (ANEWARRAY, Operand::Class(class), _) => array_of(FieldType::of_class(class)),
        (CHECKCAST, Operand::Class(class), _) | (_, Operand::Dimensions(class, _), _) => {
            Type::class(class)
        }
        (_, &Operand::Primitive(it), _) => {
            array_of(FieldType { element: Element::Primitive(it), dimensions: 0 })
        }
        (_, Operand::Constant(constant), _) => Type::of(descriptor::result(constant.descriptor())?),
        (opcode, ..) => Type::of_letter(opcode.effect().1.chars().next()?),
    })
}
