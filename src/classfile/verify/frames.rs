//! Verifies by the stack map frames that a class states, and turns states into frames.

use super::state::{State, Value};
use super::types::{Type, UNKNOWN_CLASS};
use super::{Verdict, Verifier};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::classfile::OBJECT;
use crate::classfile::descriptor::{self, Element, FieldType};
use crate::classfile::model::{Frame, Instruction, Operand};
use crate::classfile::opcode::{JSR, NEW};
use crate::classfile::write::VerificationType;

impl<'a> Verifier<'a> {
    pub(super) fn first_state(&self) -> State<'a> {
        let (class, method) = (self.class, self.method);
        let needs_constructor = method.starts_uninitialized(&class.name);
        let this =
            if needs_constructor { Type::UninitializedThis } else { Type::class(&class.name) };
        let parameters = descriptor::parameters(&method.descriptor).map(Type::of);
        let types = (!method.is_static()).then_some(this).into_iter().chain(parameters);
        let locals = Vec::from_iter(types.flat_map(|ty| Value { ty, origin: method.span }.slots()));
        State { locals: locals.into(), needs_constructor, ..State::default() }
    }

    pub(super) fn check_frames(&mut self) -> Verdict {
        let mut stated = vec![None; self.instructions().len()];
        for frame in &self.method.code.frames {
            stated[frame.at] = Some(self.state_of(frame)?);
        }
        // It is `None` after an instruction from which control does not go straight on.
        let mut current = Some((self.first_state(), self.method.span));
        for (at, instruction) in self.instructions().iter().enumerate() {
            let mut state = match (current, &stated[at]) {
                (Some((state, _)), None) => state,
                (None, None) => return Err(missing_frame(instruction)),
                (before, Some(frame)) => {
                    before.map_or(Ok(()), |(state, from)| {
                        self.check_arrival(at, &state, from, frame)
                    })?;
                    self.note_depth(frame, instruction.span);
                    frame.clone()
                }
            };
            if instruction.opcode.general() == JSR {
                return Err(Problem::error(
                    instruction.span,
                    "a class of version 51 or later may not use `jsr`",
                )
                .into());
            }
            self.advance(at, &mut state, &mut |this, target, state, from| {
                let frame = stated[target]
                    .as_ref()
                    .ok_or_else(|| missing_frame(&this.instructions()[target]))?;
                this.check_arrival(target, state, from, frame)
            })?;
            current = instruction.opcode.falls_through().then_some((state, instruction.span));
        }
        Ok(())
    }

    fn check_arrival(
        &mut self,
        at: usize,
        state: &State<'a>,
        from: Span,
        frame: &State<'a>,
    ) -> Verdict {
        self.spend(1 + frame.locals.len() + frame.stack.len())?;
        let suits =
            |found: Value, stated: &Value| found.ty.is_assignable_to(stated.ty, self.hierarchy);
        let stack_suits = state.stack.len() == frame.stack.len()
            && state.stack.iter().zip(&frame.stack).all(|(&found, stated)| suits(found, stated));
        let wrong_slot =
            (0..frame.locals.len()).find(|&slot| !suits(state.local(slot), &frame.locals[slot]));
        let (stated, found) = match wrong_slot {
            _ if !stack_suits => {
                (format!("the stack {}", frame.shown_stack()), state.shown_stack().to_string())
            }
            Some(slot) => (
                format!("{} in local {slot}", frame.local(slot).ty),
                state.local(slot).ty.to_string(),
            ),
            None if state.needs_constructor && !frame.needs_constructor => {
                ("an initialized `this`".to_owned(), Type::UninitializedThis.to_string())
            }
            None => return Ok(()),
        };
        let problem = Problem::error(
            self.instructions()[at].span,
            format!("the stack map frame has {stated}, but a path brings {found}"),
        );
        Err(super::explain::with_origins(problem.related(from, "that path comes from here"), state)
            .into())
    }

    fn state_of(&self, frame: &'a Frame) -> Verdict<State<'a>> {
        let origin = self.instructions()[frame.at].span;
        let wrong =
            |what: &str| Box::new(Problem::error(origin, format!("the stack map frame {what}")));
        let slots = |types: &'a [VerificationType<String>]| -> Verdict<Vec<Value<'a>>> {
            let types: Option<Vec<_>> = types.iter().map(|ty| self.type_of(ty)).collect();
            let types = types.ok_or_else(|| wrong("names a `new` that is not there"))?;
            Ok(types.into_iter().flat_map(|ty| Value { ty, origin }.slots()).collect())
        };
        let (locals, stack) = (slots(&frame.locals)?, slots(&frame.stack)?);
        if self.method.code.max_locals.is_some_and(|(limit, _)| locals.len() > limit) {
            return Err(wrong("has more locals than the method"));
        }
        let needs_constructor = locals.iter().any(|value| value.ty == Type::UninitializedThis);
        Ok(State { locals: locals.into(), stack, needs_constructor, subroutines: Vec::new() })
    }

    fn type_of(&self, ty: &'a VerificationType<String>) -> Option<Type<'a>> {
        Some(match *ty {
            VerificationType::Top => Type::Unset,
            VerificationType::Integer => Type::Int,
            VerificationType::Float => Type::Float,
            VerificationType::Double => Type::Double,
            VerificationType::Long => Type::Long,
            VerificationType::Null => Type::Null,
            VerificationType::UninitializedThis => Type::UninitializedThis,
            VerificationType::Uninitialized(at) => match self.instructions().get(at)? {
                Instruction { opcode: NEW, operand: Operand::Class(class), .. } => {
                    Type::Uninitialized { at: at as u32, class }
                }
                _ => return None,
            },
            VerificationType::Object(ref name) => Type::class(name),
        })
    }
}

fn missing_frame(instruction: &Instruction) -> Box<Problem> {
    let problem = Problem::error(instruction.span, "this instruction needs a stack map frame");
    problem
        .hint("from version 51 on, each jump target needs one, and so does the code after a jump")
        .into()
}

/// Whether a frame can say all that a state knows.
pub fn fits_a_frame(state: &State) -> bool {
    state.locals.iter().chain(&state.stack).all(|value| match value.ty {
        Type::Reference(ty) => ty.element != Element::Class(UNKNOWN_CLASS),
        ty => !matches!(ty, Type::ReturnAddress(_)),
    })
}

pub fn frame_of(at: usize, state: &State) -> Frame {
    let mut locals = frame_types(&state.locals);
    while locals.pop_if(|last| *last == VerificationType::Top).is_some() {}
    Frame { at, locals, stack: frame_types(&state.stack) }
}

fn frame_types(mut slots: &[Value]) -> Vec<VerificationType<String>> {
    let mut types = Vec::with_capacity(slots.len());
    while let [first, rest @ ..] = slots {
        let is_pair =
            first.ty.is_wide() && rest.first().is_some_and(|next| next.ty == Type::SecondHalf);
        slots = &rest[usize::from(is_pair)..];
        types.push(match first.ty {
            Type::Int => VerificationType::Integer,
            Type::Float => VerificationType::Float,
            Type::Long if is_pair => VerificationType::Long,
            Type::Double if is_pair => VerificationType::Double,
            Type::Null => VerificationType::Null,
            Type::Reference(ty) if ty.element == Element::Class(UNKNOWN_CLASS) => {
                VerificationType::Object(
                    FieldType { element: Element::Class(OBJECT), ..ty }.class_name(),
                )
            }
            Type::Reference(ty) => VerificationType::Object(ty.class_name()),
            Type::Uninitialized { at, .. } => VerificationType::Uninitialized(at as usize),
            Type::UninitializedThis => VerificationType::UninitializedThis,
            _ => VerificationType::Top,
        });
    }
    types
}
