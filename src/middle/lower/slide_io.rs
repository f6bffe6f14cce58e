//! The slides' `print(a, b)` and `read(x, y)`, and the printing of one value, which the other ways
//! to print use too.

use super::Lowering;
use super::expansion::{Expansion, expand_calls};
use crate::ir::tree::ExprId;
use crate::ir::{Category, Constant, Operation, Routine, Type, TypeId};

pub fn lower(code: &mut Lowering) {
    expand_calls(code, |operation| match operation {
        Operation::Print => Some(print),
        Operation::Input => Some(read),
        _ => None,
    });
}

/// Prints the values with a space between them, then a newline.
fn print(call: &mut Expansion) -> ExprId {
    call.arguments = call.arguments.iter().map(|&it| call.code.printable(it)).collect();
    call.as_one_call(|call| {
        for (position, value) in call.arguments.clone().into_iter().enumerate() {
            if position > 0 {
                call.print_text(b" ");
            }
            call.steps.push(call.code.print_value(value));
        }
        call.print_text(b"\n");
        call.no_result()
    })
}

/// `read(x, y)` is `x = read(), y = read()`.
fn read(call: &mut Expansion) -> ExprId {
    for target in call.arguments.clone() {
        let ty = call.code.ty(target);
        let routine = match ty {
            TypeId::DOUBLE => Routine::ReadReal,
            TypeId::FLOAT => Routine::ReadFloat,
            TypeId::LONG | TypeId::UNSIGNED_INT | TypeId::UNSIGNED_LONG => Routine::ReadLong,
            TypeId::CHAR => Routine::ReadChar,
            _ => Routine::ReadInt,
        };
        let value = call.forward(routine, &[], ty);
        call.steps.push(call.code.assign(target, value, call.code.context.at));
    }
    call.no_result()
}

impl Expansion<'_, '_> {
    /// Adds a step that prints `text`, in the least code.
    pub fn print_text(&mut self, text: &[u8]) {
        let (routine, argument) = match *text {
            [] => return,
            [b'\n'] => (Routine::PrintNewline, None),
            [byte] => (Routine::PrintChar, Some(self.code.number(byte.into()))),
            _ => (Routine::PrintText, Some(self.code.text(text))),
        };
        self.run(routine, argument.as_slice());
    }
}

impl Lowering<'_> {
    /// An argument as it is passed to be printed: a literal as a Java string, and an integer in no
    /// more bits than it needs.
    pub fn printable(&mut self, value: ExprId) -> ExprId {
        if let Some(literal) = self.as_literal(value).map(<[u8]>::to_vec) {
            let text = Constant::Text(self.program.texts.push(literal));
            return self.constant(text, TypeId::OBJECT, self.span(value));
        }
        let narrow = self.unwidened(value);
        if narrow == value { value } else { self.convert(narrow, self.promoted(self.ty(narrow))) }
    }

    /// Prints a value of a basic type, or a string.
    pub fn print_value(&mut self, value: ExprId) -> ExprId {
        let (ty, no_width) = (self.ty(value), self.number(0));
        let routine = match self.category(ty) {
            _ if self.program.types.is_string(ty) => {
                let string = self.first_character(value);
                return self.routine(Routine::StringWrite, &[string, no_width]);
            }
            Category::Enumeration(ty) => {
                let names = self.enumerator_names(ty);
                return self.routine(Routine::PrintEnumerator, &[value, no_width, names]);
            }
            _ if ty == TypeId::OBJECT => Routine::PrintText,
            Category::Pointer => Routine::PrintString,
            Category::Boolean => Routine::PrintBool,
            Category::Character => Routine::PrintChar,
            _ if ty == TypeId::CHAR => Routine::PrintChar,
            _ => match self.promoted(ty) {
                TypeId::DOUBLE => Routine::PrintReal,
                TypeId::FLOAT => Routine::PrintFloat,
                TypeId::UNSIGNED_LONG => Routine::PrintUnsigned,
                TypeId::LONG | TypeId::UNSIGNED_INT => Routine::PrintLong,
                _ => Routine::PrintInt,
            },
        };
        self.routine(routine, &[value])
    }

    /// The names of an enumeration's values, as a text with a space after each.
    pub fn enumerator_names(&mut self, ty: TypeId) -> ExprId {
        let types = &self.program.types;
        let Type::Enumeration(enumeration) = types[ty] else { unreachable!("it has names") };
        self.text(types.enumerations[enumeration].values.join(" ") + " ")
    }
}
