//! Selects the shortest JVM instructions that do the job of each postfix instruction.
//!
//! Most opcodes come in families with a fixed order, such as `iload lload fload dload aload`. So
//! `ILOAD + of_kind(kind)` is the load for a kind of value. An operand that belongs in the constant
//! pool is a [`Symbol`] for now, and gets its index when the class is linked.

use cranelift_entity::EntityRef;

use super::Context;
use super::bytecode::Bytecode;
use super::plan::{Plan, needs_bytecode};
use super::slots::Slots;
use crate::classfile::opcode::*;
use crate::flow::Position;
use crate::ir::postfix::{Op, PostfixFunction, StackTest, ValueKind};
use crate::ir::{BinaryOp, Constant, LocalId, Relation, Variable};
use crate::jvm::near;
use crate::jvm::select::{self, binary, conversion, of_element, of_kind, of_relation};
use crate::jvm::symbol::Symbol;
use crate::middle::postfix::stack::StackId;

pub struct BytecodeWriter<'a, 'm> {
    pub code: Bytecode,
    pub function: &'m PostfixFunction,
    /// Knows the stack before each instruction, and which jumps are far.
    pub plan: &'a Plan,
    pub context: Context<'m>,
    /// The JVM's slot for each local.
    pub slots: &'a Slots,
    /// The position of the instruction being written.
    pub at: usize,
}

impl BytecodeWriter<'_, '_> {
    #[inline]
    pub fn instruction(&mut self, op: &Op) {
        match *op {
            Op::Push(constant) => self.constant(constant),
            Op::Null(_) => self.op(ACONST_NULL),
            Op::Load(Variable::Local(local)) => self.load(local),
            Op::Load(Variable::Global(global)) => self.op_on(GETSTATIC, Symbol::Global(global)),
            Op::Load(Variable::Captured(_)) | Op::Store(Variable::Captured(_)) => {
                unreachable!("a variable of an outer procedure has become a field by now")
            }
            // These only inform the views and the analyses.
            Op::Lvalue(_) | Op::Guard(_) | Op::Caught(_) => {}
            Op::Throw => self.op(ATHROW),
            Op::Store(Variable::Local(local)) => self.store(local),
            Op::Store(Variable::Global(global)) => self.op_on(PUTSTATIC, Symbol::Global(global)),
            Op::Increment(local, step) => self.increment(local, step),
            Op::Negate(kind) => self.op(INEG + of_kind(kind)),
            Op::Binary(op, kind) => self.op(binary(op, kind)),
            Op::Convert(from, to) => conversion(from, to).for_each(|step| self.op(step)),
            Op::Cast(_) | Op::Fill(_) if !needs_bytecode(*op, self.context) => {}
            Op::Cast(ty) => self.cast(ty),
            Op::NewArray(element) => self.new_array(element),
            Op::Fill(data) => self.fill(data),
            Op::Length => self.op(ARRAYLENGTH),
            Op::LoadElement(element) => self.op(IALOAD + of_element(element)),
            Op::StoreElement(element) => self.op(IASTORE + of_element(element)),
            Op::New(class) => self.new_record(class),
            Op::LoadField(class, field) => self.op_on(GETFIELD, Symbol::Field(class, field)),
            Op::StoreField(class, field) => self.op_on(PUTFIELD, Symbol::Field(class, field)),
            Op::Call(callee) => self.op_on(INVOKESTATIC, Symbol::Function(callee)),
            Op::Invoke(member) => self.invoke(member),
            Op::Dup { count, under } => {
                // The family is `dup dup_x1 dup_x2`, by how many slots the copy goes beneath.
                let (copied, passed) = (self.top_slots(count), self.top_slots(count + under));
                self.op(if copied == 1 { DUP } else { DUP2 } + (passed - copied) as u8);
            }
            Op::Swap => self.op(SWAP),
            Op::Pop => self.op(if self.top_slots(1) == 1 { POP } else { POP2 }),
            Op::Goto(target) => self.goto(target),
            Op::If { test, sense, target } => self.branch(test, sense, target),
            Op::Switch(table) => self.switch(&self.function.switches[table]),
            Op::Return => {
                self.op(self.function.result.map_or(RETURN, |ty| IRETURN + of_kind(ty.kind())));
            }
        }
    }

    /// A jump names its target by its position in the postfix code, since the target may have no
    /// address yet. It is *far* if the distance has turned out to need more than 16 bits.
    fn goto(&mut self, target: Position) {
        let is_far = self.plan.is_far(self.at);
        self.code.out.jump(if is_far { GOTO_W } else { GOTO }, target.index());
    }

    /// Jumps if the outcome of `test` is `sense`. Only ints and references have a jump that
    /// compares. Other numbers are first compared by an instruction that pushes -1, 0 or 1.
    fn branch(&mut self, test: StackTest, sense: bool, target: Position) {
        let (StackTest::Compare(relation, kind) | StackTest::CompareWithZero(relation, kind)) =
            test;
        // There are two ways to compare reals. Take the one where a NaN makes the relation false.
        let nan_is_greater = u8::from(matches!(relation, Relation::Less | Relation::LessOrEqual));
        let (comparison, family) = match (test, kind) {
            (StackTest::CompareWithZero(..), ValueKind::Reference) => (None, IFNULL),
            (StackTest::CompareWithZero(..), _) => (None, IFEQ),
            (_, ValueKind::Reference) => (None, IF_ACMPEQ),
            (_, ValueKind::Int) => (None, IF_ICMPEQ),
            (_, ValueKind::Long) => (Some(LCMP), IFEQ),
            (_, ValueKind::Float) => (Some(FCMPL + nan_is_greater), IFEQ),
            (_, ValueKind::Double) => (Some(DCMPL + nan_is_greater), IFEQ),
        };
        comparison.into_iter().for_each(|comparison| self.op(comparison));
        if self.plan.is_far(self.at) {
            self.code.out.far_jump_unless(family + of_relation(relation, !sense), target.index());
        } else {
            self.code.out.jump(family + of_relation(relation, sense), target.index());
        }
    }

    pub fn op(&mut self, opcode: Opcode) {
        self.code.out.op(opcode);
    }

    pub fn op_on(&mut self, opcode: Opcode, operand: Symbol) {
        self.code.out.op_on(opcode, operand);
    }

    /// The stack before the instruction being written.
    pub fn stack(&self) -> StackId {
        self.plan.stacks.before(self.at).expect("only reachable code is written")
    }

    /// The slots that the top `values` of the stack take.
    fn top_slots(&self, values: u8) -> usize {
        self.plan.stacks.types(self.stack()).take(values.into()).map(|ty| ty.kind().slots()).sum()
    }

    /// Notes that an instruction uses this many more slots on its way.
    pub fn needs_stack(&mut self, more: usize) {
        self.code.max_stack = self.code.max_stack.max(self.plan.stacks.slots(self.stack()) + more);
    }

    /// Takes the shortest way to push it: `iconst_1`, `ldc`, `ldc_w`, or `bipush 100`.
    pub fn constant(&mut self, constant: Constant) {
        if let Some(opcode) = select::constant(constant) {
            self.op(opcode);
        } else if let Some(symbol) = self.near_symbol(constant) {
            self.op_on(LDC, symbol);
        } else if let Some(symbol) = Symbol::of_constant(constant) {
            self.op_on(if symbol.is_wide() { LDC2_W } else { LDC_W }, symbol);
        } else if let Constant::Int(value) = constant {
            self.code.out.push(value as i16);
        }
    }

    /// The symbol of a constant, if it is among the first 255 in the pool, which `ldc` can reach.
    fn near_symbol(&self, constant: Constant) -> Option<Symbol> {
        let symbol = near::candidate(constant, self.context.module.is_optimised)?;
        self.context.near_constants.has(symbol).then_some(symbol)
    }

    #[inline]
    fn load(&mut self, local: LocalId) {
        let kind = self.function.locals[local].ty.kind();
        self.code.out.local(ILOAD + of_kind(kind), self.slots.first[local.index()]);
    }

    pub fn store(&mut self, local: LocalId) {
        let kind = self.function.locals[local].ty.kind();
        self.code.out.local(ISTORE + of_kind(kind), self.slots.first[local.index()]);
    }

    fn increment(&mut self, local: LocalId, step: i32) {
        let slot = self.slots.first[local.index()];
        // `iload_1 ldc iadd istore_1` is a byte shorter than `wide iinc`.
        if let Ok(short_step) = i16::try_from(step)
            && (slot >= 4 || self.near_symbol(Constant::Int(step)).is_none())
        {
            self.code.out.increment(slot, short_step);
        } else {
            self.needs_stack(2);
            self.load(local);
            self.constant(Constant::Int(step));
            self.op(binary(BinaryOp::Add, ValueKind::Int));
            self.store(local);
        }
    }
}
