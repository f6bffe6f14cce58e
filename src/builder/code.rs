//! Adds instructions to a function. Their operands are checked later, when every jump is known.

use std::ops::Range;

use cranelift_entity::EntityRef;

use super::jumps::JumpTargets;
use super::{Class, Error, Function, Operator, Owner, Type, Variable, VariableKey};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::postfix::{Base, Op, ValueKind, ValueType};
use crate::ir::{self, BinaryOp, Constant, FunctionId, LocalId, Relation};

/// An instruction as the user gave it.
#[derive(Clone, Debug)]
pub enum Request {
    /// Every body opens with this, which may lead to any of its handlers. A constructor may have
    /// the call of its superclass's in it.
    Start(Vec<Op>),
    /// Postfix code that does not depend on the types on the stack.
    Known(Vec<Op>),
    Store(ir::Variable),
    Binary(BinaryOp),
    Negate,
    Convert(Base),
    LoadElement,
    StoreElement,
    Swap,
    /// Jumps name the holes that hold their targets.
    Jump(Position),
    Branch {
        relation: Relation,
        sense: bool,
        hole: Position,
    },
    Switch {
        cases: Vec<(i32, Position)>,
        default: Position,
    },
    Leave,
    Throw,
    Catch {
        covers: Range<Position>,
        class: ValueType,
    },
}

#[derive(Clone, Debug)]
pub struct Recorded {
    pub instruction: Request,
    /// The method that added it, for messages.
    pub method: &'static str,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Recording {
    pub(super) owner: Owner,
    pub entries: Vec<Recorded>,
    pub holes: JumpTargets,
    /// Starts at the current line.
    pub span: Span,
    /// Of a constructor, the position at which it calls that of its superclass.
    pub super_constructor: Option<usize>,
    /// What calls the function. It is `None` for one of the main class.
    pub call: Option<Op>,
}

impl Default for Recording {
    fn default() -> Recording {
        Recording {
            owner: Owner::new(),
            entries: vec![Recorded {
                instruction: Request::Start(Vec::new()),
                method: "",
                span: Span::NONE,
            }],
            holes: JumpTargets::default(),
            span: Span::NONE,
            super_constructor: None,
            call: None,
        }
    }
}

impl Recording {
    /// What the user calls the instruction at a position.
    pub fn number(at: usize) -> usize {
        at.saturating_sub(1)
    }
}

/// Adds instructions to one function of a [`Class`].
///
/// Stack effects are written `before → after`, with the top on the right. All paths must reach an
/// instruction with the same types on the stack. Code that nothing reaches is left out.
#[derive(Debug)]
pub struct Code<'class> {
    pub(super) class: &'class mut Class,
    pub(super) function: FunctionId,
}

impl<'class> Code<'class> {
    pub(super) fn new(class: &'class mut Class, function: FunctionId) -> Code<'class> {
        Code { class, function }
    }

    /// The function's parameter at this position, from 0. [`Code::this`] is not counted.
    pub fn parameter(&self, position: usize) -> Variable {
        Variable { owner: self.body().owner, place: VariableKey::Parameter(position) }
    }

    /// Declares a local. Debuggers list it unless its name is empty.
    pub fn local(&mut self, name: &str, ty: Type) -> Variable {
        let declaration = self.class.declaration(name, ty);
        let id = self.class.module.functions[self.function].locals.push(declaration);
        Variable { owner: self.body().owner, place: VariableKey::Local(id) }
    }

    /// Sets the source line of the instructions that follow, for stack traces and debuggers.
    pub fn line(&mut self, line: u16) -> &mut Self {
        self.body_mut().span = Span { start: line.into(), end: line.into() };
        self
    }

    /// `→ int`
    pub fn push_int(&mut self, value: i32) -> &mut Self {
        self.push("push_int", Constant::Int(value))
    }

    /// `→ long`
    pub fn push_long(&mut self, value: i64) -> &mut Self {
        self.push("push_long", Constant::Long(value))
    }

    /// `→ float`
    pub fn push_float(&mut self, value: f32) -> &mut Self {
        self.push("push_float", Constant::Float(value))
    }

    /// `→ double`
    pub fn push_double(&mut self, value: f64) -> &mut Self {
        self.push("push_double", Constant::Double(value))
    }

    /// `→ null`, of a class or an array type.
    pub fn push_null(&mut self, ty: Type) -> &mut Self {
        self.attempt("push_null", |code| Ok(known([Op::Null(code.reference(ty)?)])))
    }

    /// `→ value`
    pub fn load(&mut self, variable: Variable) -> &mut Self {
        self.attempt("load", |code| Ok(known([Op::Load(code.find(variable)?)])))
    }

    /// `value →`. An `int` is cut down to fit a narrower variable.
    pub fn store(&mut self, variable: Variable) -> &mut Self {
        self.attempt("store", |code| Ok(Request::Store(code.find(variable)?)))
    }

    /// `left right → result`
    pub fn binary(&mut self, operator: Operator) -> &mut Self {
        self.add("binary", Request::Binary(operator.internal()))
    }

    /// `number → -number`
    pub fn negate(&mut self) -> &mut Self {
        self.add("negate", Request::Negate)
    }

    /// `value → value` of another type, as Java's cast gives it: from a number to a number, or
    /// from a reference to a reference, which is checked when it runs.
    pub fn cast(&mut self, to: Type) -> &mut Self {
        self.attempt("cast", |code| match to.resolve(&mut code.class.module)? {
            ty if ty.kind() == ValueKind::Reference => Ok(known([Op::Cast(ty)])),
            ValueType { base: Base::Boolean, .. } => Err("no number casts to boolean".to_owned()),
            number => Ok(Request::Convert(number.base)),
        })
    }

    /// `length → array` of these elements, all zero or null.
    pub fn new_array(&mut self, element: Type) -> &mut Self {
        self.attempt("new_array", |code| {
            Ok(known([Op::NewArray(element.resolve(&mut code.class.module)?)]))
        })
    }

    /// `array → length`
    pub fn length(&mut self) -> &mut Self {
        self.add("length", known([Op::Length]))
    }

    /// `array index → element`
    pub fn load_element(&mut self) -> &mut Self {
        self.add("load_element", Request::LoadElement)
    }

    /// `array index element →`
    pub fn store_element(&mut self) -> &mut Self {
        self.add("store_element", Request::StoreElement)
    }

    /// `value → value value`
    pub fn dup(&mut self) -> &mut Self {
        self.add("dup", known([Op::Dup { count: 1, under: 0 }]))
    }

    /// `first second → second first`
    pub fn swap(&mut self) -> &mut Self {
        self.add("swap", Request::Swap)
    }

    /// `value →`
    pub fn pop(&mut self) -> &mut Self {
        self.add("pop", known([Op::Pop]))
    }

    /// `arguments → result`, if the function has one. For a method, the object comes before the
    /// arguments, and its class decides which code runs. A constructor gives a new object.
    pub fn call(&mut self, function: Function) -> &mut Self {
        self.attempt("call", |code| {
            if function.owner != code.class.owner {
                return Err("the function belongs to another class".to_owned());
            }
            Ok(known([code.class.bodies[function.id].call.unwrap_or(Op::Call(function.id))]))
        })
    }

    /// Returns. The stack holds the result, if the function has one, and nothing else.
    /// A function without a result also returns when it reaches its end.
    pub fn leave(&mut self) -> &mut Self {
        self.add("leave", Request::Leave)
    }

    pub(super) fn body(&self) -> &Recording {
        &self.class.bodies[self.function]
    }

    pub(super) fn body_mut(&mut self) -> &mut Recording {
        &mut self.class.bodies[self.function]
    }

    pub(super) fn add(&mut self, method: &'static str, instruction: Request) -> &mut Self {
        let body = self.body_mut();
        body.entries.push(Recorded { instruction, method, span: body.span });
        self
    }

    fn push(&mut self, method: &'static str, constant: Constant) -> &mut Self {
        self.add(method, known([Op::Push(constant)]))
    }

    /// Adds an instruction, or notes why there can be none.
    pub(super) fn attempt(
        &mut self,
        method: &'static str,
        make: impl FnOnce(&mut Self) -> Result<Request, String>,
    ) -> &mut Self {
        match make(self) {
            Ok(instruction) => self.add(method, instruction),
            Err(message) => self.fail(method, message),
        }
    }

    pub(super) fn fail(&mut self, method: &'static str, message: String) -> &mut Self {
        let name = &self.class.module.functions[self.function].name;
        let error = Error::at(name, self.body(), self.body().entries.len(), method, message);
        self.class.error.get_or_insert(error);
        self
    }

    fn reference(&mut self, ty: Type) -> Result<ValueType, String> {
        let ty = Some(ty.resolve(&mut self.class.module)?)
            .filter(|it| it.kind() == ValueKind::Reference);
        ty.ok_or_else(|| "a number cannot be null".to_owned())
    }

    fn find(&self, variable: Variable) -> Result<ir::Variable, String> {
        let function = &self.class.module.functions[self.function];
        let receiver = usize::from(function.has_receiver());
        let local = match variable.place {
            VariableKey::Global(id) if variable.owner == self.class.owner => {
                return Ok(ir::Variable::Global(id));
            }
            VariableKey::Global(_) => return Err("the global belongs to another class".to_owned()),
            _ if variable.owner != self.body().owner => {
                return Err("the variable belongs to another function".to_owned());
            }
            VariableKey::This if receiver == 1 => LocalId::new(0),
            VariableKey::This => return Err("only a method or a constructor has `this`".to_owned()),
            VariableKey::Parameter(position) if position < function.parameters - receiver => {
                LocalId::new(receiver + position)
            }
            VariableKey::Parameter(position) => {
                return Err(format!("there is no parameter {position}"));
            }
            VariableKey::Local(id) => id,
        };
        Ok(ir::Variable::Local(local))
    }
}

pub fn known(ops: impl Into<Vec<Op>>) -> Request {
    Request::Known(ops.into())
}
