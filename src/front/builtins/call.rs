//! One call of a built-in while its arguments are checked.

use std::ops::RangeInclusive;

use super::Slot;
use crate::base::diagnostic::{Problem, clipped};
use crate::base::source::Span;
use crate::front::typing::{Typer, storage};
use crate::ir::tree::ExprId;
use crate::ir::{Category, Operation, TextOperation, TypeId};

/// The type of a call's result, unless the call is wrong.
pub type Typed = Result<TypeId, Problem>;

pub struct Call<'c, 'p> {
    pub typer: &'c mut Typer<'p>,
    pub name: &'c str,
    /// A check may pick another, as `random` does by the number of its arguments.
    pub operation: Operation,
    /// Each is replaced as it is converted.
    pub arguments: Vec<ExprId>,
    pub span: Span,
}

/// `bound` is empty, or words such as "at least ".
pub fn wrong_count(name: &str, bound: &str, wanted: usize, given: usize, span: Span) -> Problem {
    let plural = if wanted == 1 { "" } else { "s" };
    Problem::error(span, format!("`{}` takes {bound}{wanted} argument{plural}", clipped(name)))
        .label(format!("{given} given"))
}

impl Call<'_, '_> {
    pub fn expect(&self, counts: RangeInclusive<usize>) -> Result<(), Problem> {
        let given = self.arguments.len();
        let wanted = given.clamp(*counts.start(), *counts.end());
        let bound = if *counts.end() == usize::MAX { "at least " } else { "" };
        if given == wanted {
            Ok(())
        } else {
            Err(wrong_count(self.name, bound, wanted, given, self.span))
        }
    }

    pub(super) fn prototype(&mut self, result: Slot, parameters: &[Slot]) -> Typed {
        self.expect(parameters.len()..=parameters.len())?;
        parameters.iter().enumerate().for_each(|(position, &slot)| self.coerce(position, slot));
        Ok(self.type_of(result))
    }

    pub(super) fn type_of(&mut self, slot: Slot) -> TypeId {
        match slot {
            Slot::String => self.typer.string_for(&self.arguments, self.span),
            _ => slot.ty(self.typer),
        }
    }

    /// An argument as a value: in C, an array has decayed.
    pub fn value(&mut self, position: usize) -> ExprId {
        self.arguments[position] = self.typer.value(self.arguments[position]);
        self.arguments[position]
    }

    /// Converts an argument. An array of any rank will do for a pointer to its innermost elements,
    /// whether those are signed or not.
    pub(super) fn coerce(&mut self, position: usize, slot: Slot) {
        let (value, ty) = (self.value(position), self.type_of(slot));
        let types = &self.typer.program.types;
        let given = types.target(self.typer.ty(value)).map(|target| storage(target, types));
        self.arguments[position] = match given.map(Slot::PointerTo) == Some(slot) {
            true => self.typer.convert(value, ty),
            false => self.typer.coerce(value, ty),
        };
    }

    /// An argument that will be stored to.
    pub fn place(&self, argument: ExprId) -> Result<ExprId, Problem> {
        if self.typer.is_place(argument) && self.typer.as_literal(argument).is_none() {
            return Ok(argument);
        }
        let message = format!("`{}` needs a variable", self.name);
        Err(Problem::error(self.typer.span(argument), message).label("this cannot be assigned to"))
    }

    pub fn wrong_type(&self, value: ExprId, expected: &str) -> Problem {
        let found = self.typer.type_name(self.typer.ty(value));
        Problem::error(self.typer.span(value), format!("`{}` cannot take this argument", self.name))
            .label(format!("expected {expected}, found `{found}`"))
    }

    pub(super) fn check_widths(&self) -> Result<(), Problem> {
        let takes_one = |position| match self.operation {
            Operation::Write { .. } => true,
            Operation::Text(TextOperation::OfNumber) => position == 0,
            _ => false,
        };
        for (position, &argument) in self.arguments.iter().enumerate() {
            if let (_, Some(width), _) = self.typer.tree.formatted(argument)
                && !takes_one(position)
            {
                let span = self.typer.span(width);
                return Err(Problem::error(span, "only `write` and `writeln` take a width"));
            }
        }
        Ok(())
    }

    /// The only argument as an `Int` or wider, for a function whose result has that type too.
    pub fn on_number(&mut self) -> Typed {
        self.expect(1..=1)?;
        let number = self.value(0);
        if !matches!(self.typer.category_of(number), Category::Integer | Category::Real) {
            return Err(self.wrong_type(number, "a number"));
        }
        let ty = self.typer.promoted(self.typer.ty(number));
        self.arguments[0] = self.typer.convert(number, ty);
        Ok(ty)
    }
}
