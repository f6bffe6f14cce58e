//! Questions about postfix code, and ways to change it.

use cranelift_entity::{EntityRef, PrimaryMap};

use super::{
    Base, Handler, JvmClass, Linkage, Module, Op, PostfixFunction, PostfixInstr, TypedName,
    ValueKind, ValueType,
};
use crate::base::source::Span;
use crate::flow::{Accesses, Control, ControlFlow, Instruction, Position};
use crate::ir::{LocalId, Variable};

impl Op {
    /// Whether control may go on to the next instruction.
    pub fn falls_through(self) -> bool {
        !matches!(self, Op::Goto(_) | Op::Switch(_) | Op::Return | Op::Throw)
    }

    /// Whether control may go anywhere but to the next instruction.
    pub fn ends_block(self) -> bool {
        !self.falls_through() || matches!(self, Op::If { .. } | Op::Guard(_))
    }

    pub fn local_read(self) -> Option<LocalId> {
        match self {
            Op::Load(Variable::Local(local)) | Op::Increment(local, _) => Some(local),
            _ => None,
        }
    }

    pub fn local_stored(self) -> Option<LocalId> {
        match self {
            Op::Store(Variable::Local(local)) => Some(local),
            _ => None,
        }
    }

    /// The local that the instruction names, whatever it does with it.
    pub fn local_mut(&mut self) -> Option<&mut LocalId> {
        match self {
            Op::Load(Variable::Local(local))
            | Op::Lvalue(Variable::Local(local))
            | Op::Store(Variable::Local(local))
            | Op::Increment(local, _) => Some(local),
            _ => None,
        }
    }
}

impl ValueKind {
    /// How many slots a value takes, among the locals or on the stack.
    pub fn slots(self) -> usize {
        if matches!(self, ValueKind::Long | ValueKind::Double) { 2 } else { 1 }
    }
}

impl ValueType {
    /// The type of a value of this type once it is loaded.
    pub fn on_stack(self) -> ValueType {
        if self.kind() == ValueKind::Int { ValueType::INT } else { self }
    }
}

impl Module {
    /// Whether one type is a class or an array that is known to extend or implement the other.
    pub fn is_subtype(&self, found: ValueType, wanted: ValueType) -> bool {
        let (Base::Class(class), Base::Class(supertype)) = (found.base, wanted.base) else {
            return false;
        };
        found.dimensions == wanted.dimensions && self.supertypes[class].contains(&supertype)
    }

    /// The type of a Java class, which is added if it is new.
    pub fn java_type(&mut self, name: &str) -> ValueType {
        ValueType::of(JvmClass::java(name, &mut self.classes))
    }
}

impl PostfixFunction {
    /// A function with no locals and no code yet.
    pub fn new(name: &str, linkage: Linkage, result: Option<ValueType>) -> PostfixFunction {
        PostfixFunction {
            name: name.to_owned(),
            span: Span::NONE,
            linkage,
            parameters: 0,
            locals: PrimaryMap::new(),
            result,
            code: Vec::new(),
            switches: PrimaryMap::new(),
            is_synchronized: false,
            on_throw: None,
            home: None,
            handlers: Vec::new(),
            stays_as_written: false,
        }
    }

    /// Moves the whole function out, and leaves what its callers need: the linkage, the types of
    /// the parameters, and the result.
    pub fn take_body(&mut self) -> PostfixFunction {
        let mut heading = PostfixFunction::new("", self.linkage, self.result);
        for ty in self.parameter_types() {
            heading.parameter(ty);
        }
        std::mem::replace(self, heading)
    }

    /// Frees the code, and keeps the heading and the locals.
    pub fn drop_code(&mut self) {
        (self.code, self.switches) = Default::default();
    }

    /// Parameters come before any other local.
    pub fn parameter(&mut self, ty: ValueType) -> LocalId {
        self.parameters += 1;
        self.unnamed_local(ty)
    }

    pub fn unnamed_local(&mut self, ty: ValueType) -> LocalId {
        self.locals.push(TypedName::new(String::new(), ty))
    }

    /// Where the next instruction will go.
    pub fn here(&self) -> Position {
        self.code.len().into()
    }

    /// Adds instructions that nobody wrote, and gives the position of the last one.
    pub fn emit(&mut self, ops: impl IntoIterator<Item = Op>) -> Position {
        self.emit_at(Span::NONE, ops);
        Position(self.here().0.wrapping_sub(1))
    }

    pub fn emit_at(&mut self, span: Span, ops: impl IntoIterator<Item = Op>) {
        self.code.extend(ops.into_iter().map(|op| PostfixInstr { op, span }));
    }

    /// Makes the jump at a position go to the next instruction to be emitted.
    pub fn land(&mut self, jump: Position) {
        let here = self.here();
        self.code[jump.index()].for_each_target_mut(|target| *target = here);
    }

    pub fn parameter_types(&self) -> impl Iterator<Item = ValueType> {
        self.locals.values().take(self.parameters).map(|parameter| parameter.ty)
    }

    /// Whether its first parameter is `this`.
    pub fn has_receiver(&self) -> bool {
        self.home.is_some_and(|home| home.has_receiver)
    }

    pub fn is_parameter(&self, local: LocalId) -> bool {
        local.index() < self.parameters
    }

    /// Changes where every jump goes.
    pub fn retarget(&mut self, mut new_target: impl FnMut(Position) -> Position) {
        for instr in &mut self.code {
            match &mut instr.op {
                Op::Goto(target) | Op::If { target, .. } => *target = new_target(*target),
                Op::Switch(table) => {
                    self.switches[*table] = self.switches[*table].map(&mut new_target);
                }
                _ => {}
            }
        }
        for Handler { covers, target, .. } in &mut self.handlers {
            (*covers, *target) =
                (new_target(covers.start)..new_target(covers.end), new_target(*target));
        }
    }

    /// Replaces each instruction by those that `replace` adds to the new code, if any. Their jumps
    /// name old positions, and are mended here.
    pub fn rewrite(&mut self, mut replace: impl FnMut(&mut PostfixFunction, usize, PostfixInstr)) {
        let capacity = self.code.len();
        let old = std::mem::replace(&mut self.code, Vec::with_capacity(capacity));
        let mut moved_to = Vec::with_capacity(old.len() + 1);
        for (at, instr) in old.into_iter().enumerate() {
            moved_to.push(Position::from(self.code.len()));
            replace(self, at, instr);
        }
        moved_to.push(self.code.len().into());
        self.retarget(|target| moved_to[target.index()]);
    }
}

impl Instruction for PostfixInstr {
    fn goto_target(&self) -> Option<Position> {
        if let Op::Goto(target) = self.op { Some(target) } else { None }
    }

    fn branch_mut(&mut self) -> Option<(&mut bool, &mut Position)> {
        if let Op::If { sense, target, .. } = &mut self.op { Some((sense, target)) } else { None }
    }

    fn for_each_target_mut(&mut self, mut visit: impl FnMut(&mut Position)) {
        if let Op::Goto(target) | Op::If { target, .. } = &mut self.op {
            visit(target);
        }
    }
}

impl ControlFlow for PostfixFunction {
    fn length(&self) -> usize {
        self.code.len()
    }

    #[inline]
    fn control(&self, at: usize) -> Control {
        match self.code[at].op {
            Op::If { .. } | Op::Guard(_) => Control::Branch,
            Op::Goto(_) | Op::Switch(_) => Control::Jump,
            Op::Return | Op::Throw => Control::Return,
            _ => Control::Next,
        }
    }

    #[inline]
    fn for_each_target(&self, at: usize, mut visit: impl FnMut(Position)) {
        match self.code[at].op {
            Op::Goto(target) | Op::If { target, .. } => visit(target),
            Op::Switch(table) => self.switches[table].targets().for_each(visit),
            Op::Guard(handler) => visit(self.handlers[handler as usize].target),
            _ => {}
        }
    }
}

/// The variables are the locals. An `Increment` only counts as a read: it keeps its local live.
impl Accesses for PostfixFunction {
    #[inline]
    fn for_each_read(&self, at: usize, visit: impl FnMut(usize)) {
        self.code[at].op.local_read().map(LocalId::index).into_iter().for_each(visit);
    }

    #[inline]
    fn written(&self, at: usize) -> Option<usize> {
        self.code[at].op.local_stored().map(LocalId::index)
    }
}
