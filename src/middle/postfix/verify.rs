//! Checks that postfix code keeps the rules that [`Op`] and [`PostfixFunction`] state, by following every
//! path with the types on the stack, as the JVM's verifier will.
//!
//! A debug build does so after every pass. The builder does so always, for its user's code.

use super::stack::{StackEffects, StackId, Stacks};
use crate::flow::{Control, ControlFlow, Flaw, FlowGraph, verify_targets};
use crate::ir::postfix::{
    Base, JvmClass, Module, Op, PostfixFunction, StackTest, ValueKind, ValueType,
};
use crate::ir::{Constant, Relation};

const INT: ValueType = ValueType::INT;

/// Panics if `pass` has left a function wrong.
pub fn verify_after(
    pass: &str,
    function: &PostfixFunction,
    module: &Module,
    effects: &StackEffects,
) {
    if let Err((at, reason)) = verify(function, module, effects) {
        let (name, op) = (&function.name, function.code[at].op);
        panic!("after `{pass}`, instruction {at} of `{name}`, {op:?}: {reason}");
    }
}

fn verify(function: &PostfixFunction, module: &Module, effects: &StackEffects) -> Result<(), Flaw> {
    verify_targets(function)?;
    follow_paths(function, module, effects, |at, operands| {
        let end = function.code.len();
        let mut runs_off =
            at + 1 == end && matches!(function.control(at), Control::Next | Control::Branch);
        function.for_each_target(at, |target| runs_off |= target.index() == end);
        if runs_off {
            return Err("control runs past the last instruction".to_owned());
        }
        operands.apply(function.code[at].op, function)
    })
}

/// Calls `step` for each instruction that control can reach, and checks that the stacks it leaves
/// agree wherever paths join.
pub fn follow_paths(
    code: &impl ControlFlow,
    module: &Module,
    effects: &StackEffects,
    mut step: impl FnMut(usize, &mut Operands) -> Result<(), String>,
) -> Result<(), Flaw> {
    let step = |stacks: &mut Stacks, at, stack| {
        let mut operands = Operands { module, effects, stacks, stack };
        step(at, &mut operands).map(|()| operands.stack).map_err(|reason| (at, reason))
    };
    let join = |stacks: &Stacks, at, both @ [known, new]: [StackId; 2]| {
        if stacks.are_alike(known, new) {
            return Ok(());
        }
        let [one, other] = both.map(|stack| list_top(stacks, stack, usize::MAX, module));
        Err((at, format!("one path arrives with {one} on the stack, and another with {other}")))
    };
    Stacks::follow(&FlowGraph::of(code), step, join).map(drop)
}

/// The stack before an instruction.
pub struct Operands<'a> {
    module: &'a Module,
    effects: &'a StackEffects,
    stacks: &'a mut Stacks,
    stack: StackId,
}

impl Operands<'_> {
    /// Checks an instruction of `function`, and goes on to the stack after it.
    pub fn apply(&mut self, op: Op, function: &PostfixFunction) -> Result<(), String> {
        self.check(op, function)?;
        self.stack = self.stacks.apply(self.stack, self.effects.effect(op, function));
        Ok(())
    }

    fn check(&self, op: Op, function: &PostfixFunction) -> Result<(), String> {
        let (module, effects) = (self.module, self.effects);
        let of = |kind| effects.type_of_kind(kind);
        let record = |class| ValueType::of(Base::Class(class));
        match op {
            _ if !exists(op, function) => Err("there is no such instruction".to_owned()),
            Op::Push(_) | Op::Null(_) | Op::Load(_) | Op::New(_) => Ok(()),
            Op::Lvalue(_) | Op::Increment(..) | Op::Goto(_) | Op::Guard(_) | Op::Caught(_) => {
                Ok(())
            }
            Op::Store(variable) => self.needs(&[effects.type_of(variable, function)]),
            Op::Negate(kind) | Op::Convert(kind, _) => self.needs(&[of(kind)]),
            Op::Binary(op, kind) if op.is_shift() => self.needs(&[of(kind), INT]),
            Op::Binary(_, kind) | Op::If { test: StackTest::Compare(_, kind), .. } => {
                self.needs(&[of(kind); 2])
            }
            Op::If { test: StackTest::CompareWithZero(_, kind), .. } => self.needs(&[of(kind)]),
            Op::Cast(_) | Op::Throw => self.needs(&[effects.object]),
            Op::NewArray(_) | Op::Switch(_) => self.needs(&[INT]),
            Op::Fill(_) | Op::Length => self.find(0, "an array", ValueType::element).map(drop),
            Op::LoadElement(element) => self.needs(&[element.array(), INT]),
            Op::StoreElement(element) => self.needs(&[element.array(), INT, element]),
            Op::LoadField(class, _) => self.needs(&[record(class)]),
            Op::StoreField(class, field) => {
                self.needs(&[record(class), effects.field(class, field)])
            }
            Op::Call(callee) => {
                self.needs(&Vec::from_iter(module.functions[callee].parameter_types()))
            }
            Op::Invoke(member) => self.needs(&module.members[member].parameters),
            Op::Return => self.needs(function.result.as_slice()),
            Op::Pop => self.find(0, "a value", Some).map(drop),
            Op::Swap if self.slots(0, 2) == Some(2) => Ok(()),
            Op::Swap => Err(self.mismatch("two values, neither a long nor a double,", 2)),
            Op::Dup { count, under } => match (self.slots(0, count), self.slots(count, under)) {
                (Some(1 | 2), Some(0..=2)) => Ok(()),
                (None, _) if under == 0 && count == 1 => Err(self.mismatch("a value", 1)),
                _ => Err(self.mismatch("groups of at most two slots", usize::from(count + under))),
            },
        }
    }

    /// The slots that `count` values take, beneath `depth` others, if there are so many.
    pub fn slots(&self, depth: u8, count: u8) -> Option<usize> {
        let group = self.stacks.types(self.stack).skip(depth.into()).take(count.into());
        (self.count() >= usize::from(depth + count))
            .then(|| group.map(|ty| ty.kind().slots()).sum())
    }

    pub fn count(&self) -> usize {
        self.stacks.values(self.stack)
    }

    /// What `accept` makes of the type beneath `depth` others. `wanted` describes all of them.
    pub fn find<T>(
        &self,
        depth: usize,
        wanted: &str,
        accept: impl Fn(ValueType) -> Option<T>,
    ) -> Result<T, String> {
        let found = self.stacks.types(self.stack).nth(depth).and_then(accept);
        found.ok_or_else(|| self.mismatch(wanted, depth + 1))
    }

    /// Checks that these types are on top of the stack, the last one topmost.
    pub fn needs(&self, wanted: &[ValueType]) -> Result<(), String> {
        let suits = |(found, wanted): (ValueType, &ValueType)| {
            found == wanted.on_stack()
                || (*wanted == self.effects.object && !is_number(found))
                || self.module.is_subtype(found, *wanted)
        };
        let mut pairs = self.stacks.types(self.stack).zip(wanted.iter().rev());
        if self.count() >= wanted.len() && pairs.all(suits) {
            return Ok(());
        }
        Err(self.mismatch(&list(wanted, self.module), wanted.len()))
    }

    /// Checks that these types are on the stack, and no others.
    pub fn needs_only(&self, wanted: &[ValueType]) -> Result<(), String> {
        if self.count() > wanted.len() {
            return Err(self.mismatch(&list(wanted, self.module), usize::MAX));
        }
        self.needs(wanted)
    }

    /// From the top down.
    pub fn types(&self) -> impl Iterator<Item = ValueType> {
        self.stacks.types(self.stack)
    }

    fn mismatch(&self, wanted: &str, operands: usize) -> String {
        let found = list_top(self.stacks, self.stack, operands, self.module);
        format!("needs {wanted} but finds {found}")
    }
}

/// Whether an operation has a meaning for the types that it names.
fn exists(op: Op, function: &PostfixFunction) -> bool {
    let is_equality = |relation| matches!(relation, Relation::Equal | Relation::NotEqual);
    match op {
        Op::Push(constant) => constant != Constant::Nil,
        Op::Null(ty) | Op::Cast(ty) => !is_number(ty),
        Op::Increment(local, _) => function.locals[local].ty.kind() == ValueKind::Int,
        Op::Binary(op, kind) if op.is_bitwise() => matches!(kind, ValueKind::Int | ValueKind::Long),
        Op::Negate(kind) | Op::Binary(_, kind) => kind != ValueKind::Reference,
        Op::Convert(from, to) => from != ValueKind::Reference && is_number(ValueType::of(to)),
        Op::If { test, .. } => match test {
            StackTest::Compare(relation, ValueKind::Reference)
            | StackTest::CompareWithZero(relation, ValueKind::Reference) => is_equality(relation),
            StackTest::Compare(..) => true,
            StackTest::CompareWithZero(_, kind) => kind == ValueKind::Int,
        },
        _ => true,
    }
}

pub fn is_number(ty: ValueType) -> bool {
    ty.kind() != ValueKind::Reference
}

/// The types of up to `count` values, with the top one last.
fn list_top(stacks: &Stacks, stack: StackId, count: usize, module: &Module) -> String {
    let mut types: Vec<_> = stacks.types(stack).take(count).collect();
    types.reverse();
    list(&types, module)
}

/// Types as Java writes them.
pub fn list(types: &[ValueType], module: &Module) -> String {
    let name = |ty: &ValueType| {
        let innermost = match ty.base {
            Base::Class(class) => {
                let (JvmClass::Java(name) | JvmClass::Record { name, .. }) = &module.classes[class];
                name.replace('/', ".")
            }
            primitive => format!("{primitive:?}").to_lowercase(),
        };
        innermost + &"[]".repeat(ty.dimensions.into())
    };
    let names: Vec<_> = types.iter().map(name).collect();
    if names.is_empty() { "nothing".to_owned() } else { names.join(", ") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::Span;
    use crate::flow::Position;
    use crate::ir::BinaryOp;
    use crate::ir::postfix::{Linkage, PostfixInstr};

    fn flaw(ops: &[Op]) -> String {
        let mut function = PostfixFunction::new("f", Linkage::Public, Some(INT));
        function.code = ops.iter().map(|&op| PostfixInstr { op, span: Span::NONE }).collect();
        let mut module = Module::default();
        let effects = StackEffects::of(&mut module);
        let flaw = verify(&function, &module, &effects).err();
        flaw.map(|(at, reason)| format!("{at}: {reason}")).unwrap_or_default()
    }

    #[test]
    fn each_broken_rule_is_found() {
        let (int, long) = (Op::Push(Constant::Int(1)), Op::Push(Constant::Long(1)));
        let (add, goto) = (Op::Binary(BinaryOp::Add, ValueKind::Int), |to| Op::Goto(Position(to)));
        assert_eq!(flaw(&[int, int, add, Op::Return, Op::Pop]), "");
        assert_eq!(flaw(&[goto(2)]), "0: jumps past the end");
        assert_eq!(flaw(&[Op::Goto(Position::HOLE)]), "0: is never backpatched");
        assert_eq!(flaw(&[int]), "0: control runs past the last instruction");
        assert_eq!(flaw(&[Op::Return]), "0: needs int but finds nothing");
        assert_eq!(flaw(&[int, long, add, Op::Return]), "2: needs int, int but finds int, long");
        assert_eq!(flaw(&[Op::Null(INT), Op::Return]), "0: there is no such instruction");
        assert!(flaw(&[int, long, Op::Swap, Op::Return]).starts_with("2: needs two values"));
        assert!(flaw(&[int, goto(0)]).starts_with("0: one path arrives with nothing"));
    }
}
