//! Quadruples. They are typed as the tree is: an instruction converts nothing on the side.

use cranelift_entity::EntityRef;

use crate::base::source::Span;
use crate::flow::{Accesses, Control, ControlFlow, Instruction, Position};
use crate::ir::tree::Cases;
use crate::ir::{
    BinaryOp, Constant, FieldId, FunctionId, LocalId, Relation, TypeId, UnaryOp, Variable,
};

/// One instruction, with the source text that it comes from.
#[derive(Clone, Debug)]
pub struct Quad {
    pub instr: Instr,
    pub span: Span,
}

/// A jump goes to the position of a quadruple. The position after the last one ends the function.
#[derive(Clone, Debug, PartialEq)]
// With this layout, every `result` lies in one place, and is found without a jump.
#[repr(u32)]
pub enum Instr {
    /// `x = y op z`
    Binary {
        result: Variable,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    },
    /// `x = op y`
    Unary {
        result: Variable,
        op: UnaryOp,
        operand: Operand,
    },
    /// `x = inttoreal y`, and every other conversion, to the type of `x`. From an `Int` to an
    /// `Offset` it keeps the number: the `Int` already counts elements.
    Convert {
        result: Variable,
        operand: Operand,
    },
    /// `x = y < z`, as 0 or 1. Only three-address text has it; source programs jump.
    Compare {
        result: Variable,
        relation: Relation,
        left: Operand,
        right: Operand,
    },
    /// `x = p - q`, in elements.
    Distance {
        result: Variable,
        left: Operand,
        right: Operand,
    },
    /// `x = y`. An aggregate is copied.
    Copy {
        result: Variable,
        value: Operand,
    },
    /// `x = y[i]`, `x = *y`, `x = y.f`
    Load {
        result: Variable,
        from: MemoryPlace,
    },
    /// `x[i] = y`, `*x = y`, `x.f = y`
    Store {
        to: MemoryPlace,
        value: Operand,
    },
    /// `x = &y`
    AddressOfVariable {
        result: Variable,
        of: Variable,
    },
    /// `x = &y[i]`, `x = &y.f`. It may fault, as a load does.
    Address {
        result: Variable,
        of: MemoryPlace,
    },
    /// `x = new n`: `n` values of what `x` points to.
    New {
        result: Variable,
        count: Operand,
    },
    /// Gives a local array or record fresh zeroed storage.
    Declare(LocalId),
    /// `goto L`
    Goto(Position),
    /// `if test goto L`, or `ifFalse test goto L` when `sense` is false.
    If {
        test: Test,
        sense: bool,
        target: Position,
    },
    Switch {
        value: Operand,
        table: Box<Cases<Position>>,
    },
    /// A call's `param`s stand directly before it, in order. Only the first is ever jumped to.
    Param(Operand),
    /// `call p, n` and `y = call p, n`
    Call {
        result: Option<Variable>,
        function: FunctionId,
        arguments: u32,
    },
    Return(Option<Operand>),
    /// `print x`, `read x`, `x = y ** z`: one instruction on paper, and a call when it runs. It is
    /// named after the function `word`. Only views make it, after any optimisation.
    Command {
        result: Option<Variable>,
        word: FunctionId,
        operands: Box<[Operand]>,
    },
}

/// The textbook's *address*: a name, a temporary or a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Variable(Variable),
    Constant(Constant, TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    NotZero(Operand),
    Compare(Relation, Operand, Operand),
}

/// A place in memory. It has the type of the value loaded from it or stored to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MemoryPlace {
    /// `base[offset]`: an array variable or a pointer, and an `Offset`.
    Indexed { base: Operand, offset: Operand },
    /// `*pointer`
    Indirect(Operand),
    /// `base.field` of a record variable, or `base->field` of a pointer.
    Field { base: Operand, field: FieldId },
}

/// Visits the operands of an instruction, by reference or by mutable reference.
macro_rules! visit_operands {
    ($instr:expr, $visit:expr) => {{
        let mut visit = $visit;
        match $instr {
            Instr::Load { from: location, .. }
            | Instr::Address { of: location, .. }
            | Instr::Store { to: location, .. } => match location {
                MemoryPlace::Indexed { base, offset } => {
                    visit(base);
                    visit(offset);
                }
                MemoryPlace::Indirect(base) | MemoryPlace::Field { base, .. } => visit(base),
            },
            _ => {}
        }
        match $instr {
            Instr::Binary { left, right, .. }
            | Instr::Compare { left, right, .. }
            | Instr::Distance { left, right, .. }
            | Instr::If { test: Test::Compare(_, left, right), .. } => {
                visit(left);
                visit(right);
            }
            Instr::Unary { operand, .. }
            | Instr::Convert { operand, .. }
            | Instr::Copy { value: operand, .. }
            | Instr::Store { value: operand, .. }
            | Instr::New { count: operand, .. }
            | Instr::If { test: Test::NotZero(operand), .. }
            | Instr::Switch { value: operand, .. }
            | Instr::Param(operand)
            | Instr::Return(Some(operand)) => visit(operand),
            Instr::Command { operands, .. } => operands.into_iter().for_each(visit),
            _ => {}
        }
    }};
}

/// The result of an instruction, by reference or by mutable reference.
macro_rules! result_field {
    ($instr:expr) => {
        match $instr {
            Instr::Binary { result, .. }
            | Instr::Unary { result, .. }
            | Instr::Convert { result, .. }
            | Instr::Compare { result, .. }
            | Instr::Distance { result, .. }
            | Instr::Copy { result, .. }
            | Instr::Load { result, .. }
            | Instr::AddressOfVariable { result, .. }
            | Instr::Address { result, .. }
            | Instr::New { result, .. }
            | Instr::Command { result: Some(result), .. }
            | Instr::Call { result: Some(result), .. } => Some(result),
            _ => None,
        }
    };
}

impl Instr {
    /// The variable that it assigns.
    #[inline]
    pub fn result(&self) -> Option<Variable> {
        result_field!(self).copied()
    }

    pub fn result_mut(&mut self) -> Option<&mut Variable> {
        result_field!(self)
    }

    /// Visits what it reads, left to right. The `y` of `&y` is not read.
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        visit_operands!(self, |operand: &Operand| visit(*operand));
    }

    #[inline]
    pub fn for_each_operand_mut(&mut self, visit: impl FnMut(&mut Operand)) {
        visit_operands!(self, visit);
    }

    /// The place in memory that it loads from, stores to or takes the address of.
    pub fn location(&self) -> Option<MemoryPlace> {
        match *self {
            Instr::Load { from: location, .. }
            | Instr::Store { to: location, .. }
            | Instr::Address { of: location, .. } => Some(location),
            _ => None,
        }
    }

    /// Where it may jump to.
    pub fn targets(&self) -> impl Iterator<Item = Position> {
        let (one, table) = match self {
            Instr::Goto(target) | Instr::If { target, .. } => (Some(*target), None),
            Instr::Switch { table, .. } => (None, Some(table)),
            _ => (None, None),
        };
        one.into_iter().chain(table.into_iter().flat_map(|table| table.targets()))
    }

    /// Whether control may go on to the next instruction.
    #[inline]
    pub fn falls_through(&self) -> bool {
        !matches!(self, Instr::Goto(_) | Instr::Switch { .. } | Instr::Return(_))
    }

    #[inline]
    pub fn ends_block(&self) -> bool {
        !self.falls_through() || matches!(self, Instr::If { .. })
    }
}

impl Operand {
    pub fn local(self) -> Option<LocalId> {
        match self {
            Operand::Variable(Variable::Local(local)) => Some(local),
            _ => None,
        }
    }
}

impl Instruction for Quad {
    fn goto_target(&self) -> Option<Position> {
        if let Instr::Goto(target) = self.instr { Some(target) } else { None }
    }

    fn branch_mut(&mut self) -> Option<(&mut bool, &mut Position)> {
        if let Instr::If { sense, target, .. } = &mut self.instr {
            Some((sense, target))
        } else {
            None
        }
    }

    #[inline]
    fn for_each_target_mut(&mut self, mut visit: impl FnMut(&mut Position)) {
        match &mut self.instr {
            Instr::Goto(target) | Instr::If { target, .. } => visit(target),
            Instr::Switch { table, .. } => {
                table.cases.iter_mut().for_each(|(_, target)| visit(target));
                visit(&mut table.default);
            }
            _ => {}
        }
    }
}

impl ControlFlow for [Quad] {
    fn length(&self) -> usize {
        self.len()
    }

    #[inline]
    fn control(&self, at: usize) -> Control {
        match self[at].instr {
            Instr::If { .. } => Control::Branch,
            Instr::Goto(_) | Instr::Switch { .. } => Control::Jump,
            Instr::Return(_) => Control::Return,
            _ => Control::Next,
        }
    }

    #[inline]
    fn for_each_target(&self, at: usize, mut visit: impl FnMut(Position)) {
        match &self[at].instr {
            Instr::Goto(target) | Instr::If { target, .. } => visit(*target),
            Instr::Switch { table, .. } => table.targets().for_each(visit),
            _ => {}
        }
    }
}

/// The variables are the locals.
impl Accesses for [Quad] {
    #[inline]
    fn for_each_read(&self, at: usize, mut visit: impl FnMut(usize)) {
        let read = |operand: Operand| operand.local().into_iter().for_each(|it| visit(it.index()));
        self[at].instr.for_each_operand(read);
    }

    #[inline]
    fn written(&self, at: usize) -> Option<usize> {
        Operand::Variable(self[at].instr.result()?).local().map(LocalId::index)
    }
}
