//! Pascal's strings: Free Pascal's short ones, of up to 255 characters.
//!
//! A `string[n]` is an array of `n + 1` characters whose first is the length, so it is copied on
//! assignment as any array is. Its element type, `char` as a subrange of itself, marks it as a
//! string. An operation puts its result in a hidden string, by a routine of the runtime.

use crate::check::scope::Entity;
use crate::check::{Argument, ArgumentValue, Checker, Class};
use crate::diagnostic::Problem;
use crate::library;
use crate::program::tree::{ExprId, ExprKind};
use crate::program::{BinaryOp, Constant, Relation, Type, TypeId};
use crate::source::Span;
use crate::support::recurse;
use crate::syntax::ast::{Expression, ExpressionId, Infix};

const STRING_ELEMENT: Type = Type::Subrange { base: TypeId::UNSIGNED_CHAR, low: 0, high: 0xff };

impl Checker<'_> {
    pub(super) fn string_type(&mut self, capacity: u8) -> TypeId {
        let element = self.build.program.types.intern(STRING_ELEMENT);
        self.build.program.types.intern(Type::Array {
            low: 0,
            length: u32::from(capacity) + 1,
            element,
        })
    }

    pub(super) fn is_string(&self, ty: TypeId) -> bool {
        self.build.string_capacity(ty).is_some()
    }

    /// Whether `ty` is a string or an array of characters.
    pub(super) fn is_text_type(&self, ty: TypeId) -> bool {
        matches!(self.build.program.types[ty], Type::Array { element, .. } if self.build.class(element) == Class::Character)
    }

    /// Whether `value` converts to a string.
    pub(in crate::check) fn is_text(&self, value: ExprId) -> bool {
        self.build.class_of(value) == Class::Character || self.is_text_type(self.build.ty(value))
    }

    /// The characters of an expression that is made of literals and constants.
    pub(in crate::check) fn constant_text(&self, id: ExpressionId) -> Option<Vec<u8>> {
        match self.ast[id].kind {
            Expression::String(string) => Some(self.ast[string].to_vec()),
            _ if !self.is_pascal() => None,
            Expression::Character(code) => Some(vec![code]),
            Expression::Name(name) => match self.scopes.find(name)? {
                Entity::Text(text) => Some(self.pascal.texts[text].clone()),
                Entity::Constant(Constant::Int(code), TypeId::UNSIGNED_CHAR) => {
                    Some(vec![code as u8])
                }
                _ => None,
            },
            Expression::Infix(Infix::Arithmetic(BinaryOp::Add), left, right) => {
                let end = recurse(|| self.constant_text(right))?;
                let mut text = recurse(|| self.constant_text(left))?;
                text.extend(end);
                Some(text)
            }
            _ => None,
        }
    }

    /// The bytes with which an array of type `ty` starts if it is set to `text`.
    pub(in crate::check) fn stored_text(&self, mut text: Vec<u8>, ty: TypeId) -> Vec<u8> {
        if let Some(capacity) = self.build.string_capacity(ty) {
            text.truncate(capacity.into());
            text.insert(0, text.len() as u8);
        }
        text
    }

    pub(in crate::check) fn string_literal(
        &mut self,
        text: Vec<u8>,
        wanted: Option<TypeId>,
        span: Span,
    ) -> ExprId {
        let Ok(length) = u8::try_from(text.len()) else {
            return self
                .build
                .error(Problem::unsupported(span, "strings of more than 255 characters"));
        };
        let ty = wanted
            .filter(|&ty| self.is_text_type(ty))
            .unwrap_or_else(|| self.string_type(length.max(1)));
        let mut stored = self.stored_text(text, ty);
        stored.truncate(self.build.program.types.flatten(ty).1 as usize);
        self.build.literal_array(&stored, ty, span)
    }

    /// Converts among characters, arrays of them and strings. Gives nothing for other types.
    pub(in crate::check) fn convert_text(&mut self, value: ExprId, to: TypeId) -> Option<ExprId> {
        let (from, span) = (self.build.ty(value), self.build.span(value));
        if from == to || !self.is_text(value) || !self.is_text_type(to) {
            return None;
        }
        if self.is_string(to) {
            return Some(self.joined(to, &[value], span));
        }
        let Type::Array { length, .. } = self.build.program.types[to] else { return None };
        let arguments = [self.string_pointer(value), self.build.int(length as i32, span)];
        Some(self.filled(to, &[("string_to_chars", &arguments)], span))
    }

    /// A hidden array of type `ty`, as a place, after each routine has run on it.
    fn filled(&mut self, ty: TypeId, calls: &[(&str, &[ExprId])], span: Span) -> ExprId {
        let result = self.hidden_storage("text", ty, span);
        let steps: Vec<ExprId> = calls
            .iter()
            .map(|&(routine, rest)| {
                let result = self.build.variable(result, span);
                let arguments = [&[self.first_character(result)], rest].concat();
                library::routine(&mut self.build, routine, &arguments, span)
            })
            .collect();
        self.after(steps, result, span)
    }

    /// A variable as a place, after some steps.
    fn after(
        &mut self,
        steps: Vec<ExprId>,
        variable: crate::program::Variable,
        span: Span,
    ) -> ExprId {
        let ty = self.build.symbol(variable).ty;
        let variable = self.build.variable(variable, span);
        let address = self.build.address_of(variable, span);
        let pointer = steps
            .into_iter()
            .rev()
            .fold(address, |rest, step| self.build.sequence(step, rest, span));
        self.build.tree.expr(ExprKind::Deref(pointer), ty, span)
    }

    /// The address of an array of characters, as the runtime takes it.
    fn first_character(&mut self, mut array: ExprId) -> ExprId {
        let (ty, span) = (self.build.ty(array), self.build.span(array));
        if !self.build.is_place(array) {
            let kept = self.hidden_storage("text", ty, span);
            let target = self.build.variable(kept, span);
            let keep = self.build.assign(target, array, span);
            array = self.after(vec![keep], kept, span);
        }
        let element = self.build.program.types.flatten(ty).0;
        let pointer = self.build.program.types.pointer_to(element);
        self.build.tree.expr(ExprKind::AddressOf(array), pointer, span)
    }

    /// The address of a string with the text of `value`.
    fn string_pointer(&mut self, mut value: ExprId) -> ExprId {
        if !self.is_string(self.build.ty(value)) {
            let ty = self.string_type(if self.build.class_of(value) == Class::Character {
                1
            } else {
                u8::MAX
            });
            value = self.joined(ty, &[value], self.build.span(value));
        }
        self.first_character(value)
    }

    /// The capacity of a string, as the runtime takes it. A program that asks for long strings
    /// gets a negative one, with which overflow is a fault and does not truncate.
    fn capacity(&mut self, ty: TypeId, span: Span) -> ExprId {
        let capacity = self.build.string_capacity(ty).unwrap_or_default();
        let is_long = capacity == u8::MAX && self.ast.tables.names.find("ansistring").is_some();
        self.build.int(if is_long { -1 } else { capacity.into() }, span)
    }

    /// A string of type `ty` that holds the texts one after another.
    fn joined(&mut self, ty: TypeId, texts: &[ExprId], span: Span) -> ExprId {
        let mut calls = vec![("string_clear", Vec::new())];
        for &text in texts {
            let capacity = self.capacity(ty, span);
            calls.push(match self.build.program.types[self.build.ty(text)] {
                _ if self.is_string(self.build.ty(text)) => {
                    ("string_append", vec![capacity, self.first_character(text)])
                }
                Type::Array { low, length, .. } => {
                    let rest = [
                        self.build.int(length as i32, span),
                        self.build.int((low == 0).into(), span),
                    ];
                    ("string_append_chars", [[capacity, self.first_character(text)], rest].concat())
                }
                _ => ("string_append_char", vec![capacity, text]),
            });
        }
        let calls: Vec<(&str, &[ExprId])> =
            calls.iter().map(|(routine, arguments)| (*routine, &arguments[..])).collect();
        self.filled(ty, &calls, span)
    }

    pub(in crate::check) fn concatenate(&mut self, texts: &[ExprId], span: Span) -> ExprId {
        let ty = self.string_type(u8::MAX);
        self.joined(ty, texts, span)
    }

    pub(in crate::check) fn compare_texts(
        &mut self,
        relation: Relation,
        texts: [ExprId; 2],
        span: Span,
    ) -> ExprId {
        let strings = texts.map(|text| self.string_pointer(text));
        let operands = [
            library::routine(&mut self.build, "string_compare", &strings, span),
            self.build.int(0, span),
        ];
        self.compare(relation, operands, span)
    }

    fn text_argument(&mut self, id: ExpressionId) -> Option<ExprId> {
        let value = self.operand(id, None);
        self.is_text(value).then_some(value).or_else(|| {
            self.wrong_type(value, "a string");
            None
        })
    }

    fn string_argument(&mut self, id: ExpressionId) -> Option<ExprId> {
        self.text_argument(id).map(|text| self.string_pointer(text))
    }

    /// The address and the capacity of a string that is changed.
    fn string_variable(&mut self, id: ExpressionId) -> Option<[ExprId; 2]> {
        let target = self.target(id);
        if !self.is_string(self.build.ty(target)) {
            self.wrong_type(target, "a string variable");
            return None;
        }
        Some([
            self.first_character(target),
            self.capacity(self.build.ty(target), self.ast[id].span),
        ])
    }

    /// `length`, `concat`, `copy`, `pos`, `insert`, `delete`, `str` and `val`.
    pub(super) fn string_procedure(
        &mut self,
        name: &str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> ExprId {
        let call = match (name, arguments) {
            ("length", &[text]) => Some(self.length(text, span)),
            ("val", &[text, number, position]) => {
                self.string_argument(text).map(|text| self.val(text, number, position, span))
            }
            ("concat", _) => {
                let texts: Option<Vec<ExprId>> =
                    arguments.iter().map(|&text| self.text_argument(text)).collect();
                texts.map(|texts| self.concatenate(&texts, span))
            }
            _ => self.runtime_arguments(name, arguments, span).map(|values| {
                let routine = format!("string_{name}");
                if name == "copy" {
                    let ty = self.string_type(u8::MAX);
                    return self.filled(ty, &[(&routine, &values)], span);
                }
                library::routine(&mut self.build, &routine, &values, span)
            }),
        };
        call.unwrap_or_else(|| self.build.poison(span))
    }

    fn runtime_arguments(
        &mut self,
        name: &str,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Option<Vec<ExprId>> {
        let mut values = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            match (name, position) {
                ("insert" | "str", 1) | ("delete", 0) => {
                    values.extend(self.string_variable(argument)?)
                }
                ("copy" | "insert", 0) | ("pos", _) => values.push(self.string_argument(argument)?),
                ("str", _) => {
                    let Argument {
                        value: ArgumentValue::Expr(number), width, precision: None, ..
                    } = self.built_in_argument(argument)?
                    else {
                        return self.refuse_conversion(span);
                    };
                    if self.build.class_of(number) != Class::Integer {
                        return self.refuse_conversion(span);
                    }
                    values.extend([number, width.unwrap_or_else(|| self.build.int(0, span))]);
                }
                _ => values.push(self.coerced(argument, TypeId::INT)),
            }
        }
        if name == "copy" && arguments.len() == 2 {
            values.push(self.build.int(u8::MAX.into(), span));
        }
        Some(values)
    }

    fn refuse_conversion<T>(&mut self, span: Span) -> Option<T> {
        self.refuse(span, "`str` and `val` of anything but integers");
        None
    }

    fn length(&mut self, id: ExpressionId, span: Span) -> ExprId {
        if let Some(text) = self.constant_text(id) {
            return self.build.int(text.len() as i32, span);
        }
        let value = self.operand(id, None);
        match self.build.program.types[self.build.ty(value)] {
            _ if self.is_string(self.build.ty(value)) => {
                let string = self.first_character(value);
                library::routine(&mut self.build, "string_length", &[string], span)
            }
            Type::Array { length, .. } => self.build.int(length as i32, span),
            _ if self.is_text(value) => self.build.int(1, span),
            _ => self.wrong_type(value, "a string or an array"),
        }
    }

    /// `val(text, number, position)`, where `position` gets that of the first wrong character.
    fn val(
        &mut self,
        text: ExprId,
        number: ExpressionId,
        position: ExpressionId,
        span: Span,
    ) -> ExprId {
        let steps =
            [(number, "string_value", vec![text]), (position, "string_value_error", Vec::new())]
                .map(|(target, routine, arguments)| {
                    let target = self.target(target);
                    if !matches!(self.build.class_of(target), Class::Integer | Class::Error) {
                        self.refuse_conversion::<()>(span);
                    }
                    let value = library::routine(&mut self.build, routine, &arguments, span);
                    self.build.assign(target, value, span)
                });
        let both = self.build.sequence(steps[0], steps[1], span);
        self.build.convert(both, TypeId::VOID)
    }

    /// A call of the library, which knows no strings: the arguments that are go to the runtime.
    pub(super) fn with_strings(
        &mut self,
        name: &str,
        mut arguments: &[Argument],
        span: Span,
    ) -> ExprId {
        let as_string = |checker: &Self, argument: &Argument| match argument.value {
            ArgumentValue::Expr(value)
                if checker.is_string(checker.build.ty(value)) && argument.precision.is_none() =>
            {
                Some(value)
            }
            _ => None,
        };
        if let ("upcase" | "lowercase", [only]) = (name, arguments)
            && (as_string(self, only).is_some() || matches!(only.value, ArgumentValue::Literal(_)))
        {
            let (text, ty) = (self.build.argument(only), self.string_type(u8::MAX));
            let arguments =
                [self.string_pointer(text), self.build.int((name == "upcase").into(), span)];
            return self.filled(ty, &[("string_change_case", &arguments)], span);
        }
        let stem = name.trim_end_matches("ln");
        let mut steps = Vec::new();
        while matches!(stem, "read" | "write")
            && let Some((position, string)) = arguments
                .iter()
                .enumerate()
                .find_map(|(at, argument)| Some((at, as_string(self, argument)?)))
        {
            if position > 0 {
                steps.push(self.call_library(stem, &arguments[..position], None, span));
            }
            let number = match stem {
                "read" => self.capacity(self.build.ty(string), span),
                _ => arguments[position].width.unwrap_or_else(|| self.build.int(0, span)),
            };
            let values = [self.first_character(string), number];
            steps.push(library::routine(&mut self.build, &format!("string_{stem}"), &values, span));
            arguments = &arguments[position + 1..];
        }
        let last = self.call_library(name, arguments, None, span);
        steps.into_iter().rev().fold(last, |rest, step| self.build.sequence(step, rest, span))
    }
}

impl crate::check::Builder<'_> {
    /// How many characters a Pascal string can hold, if `ty` is one.
    pub fn string_capacity(&self, ty: TypeId) -> Option<u8> {
        match self.program.types[ty] {
            Type::Array { low: 0, length, element }
                if self.program.types[element] == STRING_ELEMENT =>
            {
                Some((length - 1) as u8)
            }
            _ => None,
        }
    }
}
