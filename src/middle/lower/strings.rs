//! Pascal's strings: Free Pascal's short ones, of up to 255 characters.
//!
//! A string is stored as an array whose first character is the length, so an assignment copies it
//! as it does any array. An operation puts its result in a hidden string, by routines of
//! `runtime/c/pascal_strings.c`.

use super::Lowering;
use super::expansion::{Expansion, expand_calls};
use super::outlining::Outline;
use super::pascal_io::write_one;
use crate::base::recurse;
use crate::ir::tree::{ExprId, ExprKind, StmtKind};
use crate::ir::{
    BuiltIn, Category, Instance, Operation, Role, Routine, Symbol, TextOperation, Tree, Type,
    TypeId, Variable,
};

pub fn lower(code: &mut Lowering) {
    if code.tree.built_ins.values().any(|it| it.operation == Operation::Text(TextOperation::Join)) {
        join_at_once(code);
        append_in_place(code);
    }
    expand_calls(code, |operation| {
        matches!(operation, Operation::Text(_) | Operation::OnArrays(_)).then_some(expand)
    });
}

/// `a + b + c` is one call, which needs no string for `a + b`.
fn join_at_once(code: &mut Lowering) {
    /// Each list of types gets a function of its own, so the lists are kept short.
    const MOST_PARTS: usize = 8;
    const JOIN: Operation = Operation::Text(TextOperation::Join);
    for whole in code.tree.expressions() {
        if let Some((JOIN, &[head, tail])) = code.tree.as_built_in(whole)
            && let Some((JOIN, parts)) = code.tree.as_built_in(head)
            && (2..MOST_PARTS).contains(&parts.len())
            && code.ty(head) == code.ty(whole)
            && !code.may_store(tail)
        {
            let parts = [parts, &[tail]].concat();
            let join = BuiltIn { name: "+".to_owned(), operation: JOIN };
            let joined = code.tree.built_in(join, &parts, code.ty(whole), code.span(whole));
            code.replace(whole, joined);
        }
    }
}

/// `s := s + x` adds to `s` itself, so that building a string does not copy it at each step.
fn append_in_place(code: &mut Lowering) {
    for statement in code.statements_where(|kind| matches!(kind, StmtKind::Expr(_))) {
        let tree = &code.tree;
        if let StmtKind::Expr(assignment) = tree[statement].kind
            && let ExprKind::Assign { target, value } = tree[assignment].kind
            && let Some((Operation::Text(TextOperation::Join), &[head, tail])) =
                tree.as_built_in(value)
            && code.program.types.is_string(tree[value].ty)
            && is_same_place(tree, target, head)
            && !code.may_store(tail)
        {
            let (operation, span) = (Operation::Text(TextOperation::Append), code.span(value));
            let append = BuiltIn { name: "append".to_owned(), operation };
            let call = code.tree.built_in(append, &[target, tail], TypeId::VOID, span);
            code.replace(assignment, call);
        }
    }
}

/// Whether two places are written alike, from variables and constants alone.
fn is_same_place(tree: &Tree, left: ExprId, right: ExprId) -> bool {
    use ExprKind::*;
    let same = |left, right| recurse(|| is_same_place(tree, left, right));
    tree[left].ty == tree[right].ty
        && match (tree[left].kind, tree[right].kind) {
            (Variable(left), Variable(right)) => left == right,
            (Constant(left), Constant(right)) => left == right,
            (Deref(left), Deref(right)) | (Convert(left), Convert(right)) => same(left, right),
            (Field { record, field }, Field { record: other, field: its_field }) => {
                field == its_field && same(record, other)
            }
            (Index { array, index }, Index { array: other, index: its_index }) => {
                same(array, other) && same(index, its_index)
            }
            _ => false,
        }
}

fn expand(call: &mut Expansion) -> ExprId {
    match call.operation {
        Operation::OnArrays(routine) => call.as_one_call(|call| call.on_arrays(routine)),
        Operation::Text(TextOperation::ToNumber) => to_number(call),
        Operation::Text(TextOperation::Compare(relation)) => {
            let (operation, arguments) = (call.operation, &call.arguments);
            let outline = Outline {
                name: "compare",
                operation,
                arguments,
                result: TypeId::INT,
                variant: &[],
            };
            let (order, zero) = (call.code.outlined(outline, text_operation), call.code.number(0));
            call.code.relation(relation, order, zero)
        }
        operation => {
            if operation == Operation::Text(TextOperation::Join) {
                "concat".clone_into(&mut call.name);
            }
            call.as_one_call(text_operation)
        }
    }
}

fn text_operation(call: &mut Expansion) -> ExprId {
    let Operation::Text(operation) = call.operation else { unreachable!("it was picked above") };
    let (code, arguments, ty) = (&mut *call.code, &call.arguments[..], call.ty);
    let first = arguments[0];
    let (routine, arguments) = match operation {
        TextOperation::Join if code.program.types.is_string(ty) => {
            let calls = code.joining(ty, arguments);
            return call.fill_destination(calls);
        }
        TextOperation::Join => {
            let length = code.program.types.flatten(ty).1 as i32;
            (Routine::StringToChars, vec![code.string_pointer(first), code.number(length)])
        }
        TextOperation::Append => {
            let (routine, rest) = code.addition(code.ty(first), arguments[1]);
            (routine, [vec![code.first_character(first)], rest].concat())
        }
        TextOperation::Compare(_) => {
            (Routine::StringCompare, [first, arguments[1]].map(|it| code.string_pointer(it)).into())
        }
        TextOperation::Length => (Routine::StringLength, vec![code.first_character(first)]),
        TextOperation::Copy => {
            let count = arguments.get(2).copied().unwrap_or_else(|| code.number(u8::MAX.into()));
            (Routine::StringCopy, vec![code.string_pointer(first), arguments[1], count])
        }
        TextOperation::Position => {
            let strings = [first, arguments[1]].map(|it| code.string_pointer(it));
            let routine =
                if arguments.len() > 2 { Routine::StringPosFrom } else { Routine::StringPos };
            (routine, [&strings, &arguments[2..]].concat())
        }
        TextOperation::Insert => {
            let (part, [string, capacity]) =
                (code.string_pointer(first), code.string_variable(arguments[1]));
            (Routine::StringInsert, vec![part, string, capacity, arguments[2]])
        }
        TextOperation::Delete => {
            let [string, capacity] = code.string_variable(first);
            (Routine::StringDelete, vec![string, capacity, arguments[1], arguments[2]])
        }
        TextOperation::ChangeCase { to_upper } if call.destination.is_none() => {
            (if to_upper { Routine::Toupper } else { Routine::Tolower }, vec![first])
        }
        TextOperation::ChangeCase { to_upper } => {
            let arguments = vec![code.string_pointer(first), code.number(to_upper.into())];
            (Routine::StringChangeCase, arguments)
        }
        TextOperation::SetLength => {
            let [string, capacity] = code.string_variable(first);
            (Routine::StringSetLength, vec![string, capacity, arguments[1]])
        }
        TextOperation::OfNumber if code.category_of(first) != Category::Integer => {
            code.context.instance = Instance::Conversions;
            call.steps.extend([code.routine(Routine::StartCapture, &[]), write_one(code, first)]);
            (Routine::StringEndCapture, code.string_variable(arguments[1]).into())
        }
        TextOperation::OfNumber => {
            let (number, width, _) = code.tree.formatted(first);
            let width = width.unwrap_or_else(|| code.number(0));
            let [string, capacity] = code.string_variable(arguments[1]);
            let is_unsigned = code.ty(number) == TypeId::UNSIGNED_LONG;
            let routine = if is_unsigned { Routine::StringStrUnsigned } else { Routine::StringStr };
            (routine, vec![number, width, string, capacity])
        }
        TextOperation::Format => return format(call),
        TextOperation::ToNumber => unreachable!("it assigns, and so has no function of its own"),
    };
    call.giving_result(routine, arguments)
}

/// `val(s, x, position)` is `x := val(s), position := string_value_error()`.
fn to_number(call: &mut Expansion) -> ExprId {
    let (target, position) = (call.arguments[1], call.arguments.get(2).copied());
    let (routine, ty) = match call.code.scalar(call.code.ty(target)) {
        scalar if scalar.is_real() => (Routine::StringRealValue, TypeId::DOUBLE),
        scalar if scalar.is_unsigned() => (Routine::StringUnsignedValue, TypeId::LONG),
        _ => (Routine::StringValue, TypeId::LONG),
    };
    let string = call.code.string_pointer(call.arguments[0]);
    let value = call.forward(routine, &[string], ty);
    // The string is read before the target is found, since they may be variants of one record.
    let is_variable = matches!(call.code.tree[target].kind, ExprKind::Variable(_));
    let value = if is_variable { value } else { call.held(value) };
    call.steps.push(call.code.assign(target, value, call.code.context.at));
    position.into_iter().for_each(|position| call.read_into(position, Routine::StringValueError));
    call.no_result()
}

fn format(call: &mut Expansion) -> ExprId {
    let (mut calls, code) = (Vec::new(), &mut *call.code);
    for &argument in &call.arguments {
        calls.push(match code.category_of(argument) {
            Category::Real => (Routine::PatternReal, vec![argument]),
            Category::Integer => {
                let is_long = code.number((code.scalar(code.ty(argument)).bytes() == 8).into());
                (Routine::PatternInteger, vec![argument, is_long])
            }
            _ if calls.is_empty() => (Routine::PatternStart, vec![code.first_character(argument)]),
            _ => (Routine::PatternString, vec![code.first_character(argument)]),
        });
    }
    calls.push((Routine::PatternEnd, Vec::new()));
    call.fill_destination(calls)
}

/// Routines that each take the address of one array first, with the rest of their arguments.
type Calls = Vec<(Routine, Vec<ExprId>)>;

impl Expansion<'_, '_> {
    /// A call of `routine`, as `Operation::OnArrays` describes it.
    pub fn on_arrays(&mut self, routine: Routine) -> ExprId {
        let code = &mut *self.code;
        let passed = |&argument| match code.program.types.is_array(code.ty(argument)) {
            true => code.first_character(argument),
            false => argument,
        };
        let arguments = self.arguments.iter().map(passed).collect();
        self.giving_result(routine, arguments)
    }

    /// A call of the routine that returns the result, or that puts it at the destination.
    fn giving_result(&mut self, routine: Routine, arguments: Vec<ExprId>) -> ExprId {
        match self.destination {
            Some(_) => self.fill_destination(vec![(routine, arguments)]),
            None => self.code.routine(routine, &arguments),
        }
    }

    fn fill_destination(&mut self, calls: Calls) -> ExprId {
        let destination = self.destination.expect("the result is a string or a set");
        self.steps.extend(self.code.calls_on(destination, calls));
        self.no_result()
    }
}

impl Lowering<'_> {
    /// The address of a string or an array of characters, as the runtime takes it.
    pub fn first_character(&mut self, array: ExprId) -> ExprId {
        match self.tree[array].kind {
            // The function of a built-in has been given just that.
            ExprKind::Deref(whole)
                if self.context.function.is_none()
                    && let ExprKind::Convert(first) = self.tree[whole].kind =>
            {
                first
            }
            _ => {
                let place = if self.is_place(array) { array } else { self.copied(array) };
                self.decayed(place)
            }
        }
    }

    /// A hidden copy of an array, as a place.
    pub fn copied(&mut self, array: ExprId) -> ExprId {
        let (ty, at) = (self.ty(array), self.context.at);
        let copy = if let ExprKind::Call { .. } = self.tree[array].kind {
            // A temporary takes over the array that a function has made.
            let temporary = Symbol { name: String::new(), ty, role: Role::Temporary, span: at };
            let temporary = Variable::Local(self.locals.push(temporary));
            self.load(temporary)
        } else {
            self.local("text", ty)
        };
        let keep = self.assign(copy, array, self.span(array));
        self.after(vec![keep], copy)
    }

    /// For an array of characters: its address, its length, and whether a #0 ends it.
    pub fn characters(&mut self, array: ExprId) -> [ExprId; 3] {
        let Type::Array { low, length, .. } = self.program.types[self.ty(array)] else {
            unreachable!("every other text is a string or a character")
        };
        [self.first_character(array), self.number(length as i32), self.number((low == 0).into())]
    }

    /// The address and the capacity of a string that is changed.
    pub fn string_variable(&mut self, string: ExprId) -> [ExprId; 2] {
        [self.first_character(string), self.capacity(self.ty(string))]
    }

    /// A long string has a negative capacity, with which overflow is a fault and does not truncate.
    fn capacity(&mut self, string: TypeId) -> ExprId {
        let types = &self.program.types;
        self.number(if types.is_long_string(string) {
            -1
        } else {
            types.flatten(string).1 as i32 - 1
        })
    }

    /// The address of a string that holds a text.
    fn string_pointer(&mut self, mut text: ExprId) -> ExprId {
        if !self.program.types.is_string(self.ty(text)) {
            let capacity = if self.category_of(text) == Category::Character { 1 } else { u8::MAX };
            let string = self.program.types.short_string(capacity);
            let calls = self.joining(string, &[text]);
            text = self.filled(string, calls);
        }
        self.first_character(text)
    }

    /// The calls that make a string of type `ty` hold the texts one after another.
    fn joining(&mut self, ty: TypeId, texts: &[ExprId]) -> Calls {
        let mut calls = vec![(Routine::StringClear, Vec::new())];
        calls.extend(texts.iter().map(|&text| self.addition(ty, text)));
        calls
    }

    /// The routine that adds a text to a string of type `ty`, and its arguments after that string.
    fn addition(&mut self, ty: TypeId, text: ExprId) -> (Routine, Vec<ExprId>) {
        let capacity = self.capacity(ty);
        match self.program.types[self.ty(text)] {
            Type::String { .. } => {
                (Routine::StringAppend, vec![capacity, self.first_character(text)])
            }
            Type::Array { .. } => {
                (Routine::StringAppendChars, [&[capacity][..], &self.characters(text)].concat())
            }
            _ => (Routine::StringAppendChar, vec![capacity, text]),
        }
    }

    /// A hidden array of type `ty`, as a place, after each routine has run on it.
    pub fn filled(&mut self, ty: TypeId, calls: Calls) -> ExprId {
        let result = self.local("text", ty);
        let steps = self.calls_on(result, calls);
        self.after(steps, result)
    }

    /// Calls of routines that take the address of `array` first.
    fn calls_on(&mut self, array: ExprId, calls: Calls) -> Vec<ExprId> {
        let address = self.first_character(array);
        let call =
            |(routine, rest): (_, Vec<_>)| self.routine(routine, &[vec![address], rest].concat());
        calls.into_iter().map(call).collect()
    }

    /// `*(steps, &variable)`: a variable as a place, after some steps.
    pub fn after(&mut self, steps: Vec<ExprId>, variable: ExprId) -> ExprId {
        let at = self.context.at;
        let address = self.address_of(variable, at);
        let pointer = steps.into_iter().rfold(address, |rest, step| self.sequence(step, rest, at));
        self.dereference(pointer)
    }
}
