//! What each instruction does to the stack.

use cranelift_entity::PrimaryMap;

use crate::ir::postfix::{
    Base, ClassId, JvmClass, MemberId, Module, Op, PostfixFunction, StackTest, ValueKind, ValueType,
};
use crate::ir::{Constant, FunctionId, GlobalId, Variable};

#[derive(Clone, Copy, Debug)]
pub struct StackEffect {
    /// In values, whatever their width.
    pub pops: usize,
    pub pushes: Pushes,
}

#[derive(Clone, Copy, Debug)]
pub enum Pushes {
    Nothing,
    Value(ValueType),
    /// What was popped, in this order. Operand 0 was the deepest.
    Operands(&'static [usize]),
}

impl StackEffect {
    fn new(pops: usize, result: Option<ValueType>) -> StackEffect {
        StackEffect {
            pops,
            pushes: result.map_or(Pushes::Nothing, |ty| Pushes::Value(ty.on_stack())),
        }
    }

    fn shuffle(pops: usize, order: &'static [usize]) -> StackEffect {
        StackEffect { pops, pushes: Pushes::Operands(order) }
    }

    /// How many values are pushed.
    pub fn results(self) -> usize {
        match self.pushes {
            Pushes::Nothing => 0,
            Pushes::Value(_) => 1,
            Pushes::Operands(order) => order.len(),
        }
    }
}

/// The types that a module's instructions refer to. It is a copy, so that passes may change all
/// the functions at once.
pub struct StackEffects {
    /// `java/lang/Object`
    pub object: ValueType,
    globals: PrimaryMap<GlobalId, ValueType>,
    functions: PrimaryMap<FunctionId, StackEffect>,
    members: PrimaryMap<MemberId, StackEffect>,
    fields: PrimaryMap<ClassId, Vec<ValueType>>,
}

impl StackEffects {
    /// The module gains `java/lang/Object` if it lacks it.
    pub fn of(module: &mut Module) -> StackEffects {
        let field_types = |class: &JvmClass| match class {
            JvmClass::Java(_) => Vec::new(),
            JvmClass::Record { fields, .. } => fields.iter().map(|field| field.ty).collect(),
        };
        StackEffects {
            object: module.java_type("java/lang/Object"),
            globals: module.globals.values().map(|global| global.declaration.ty).collect(),
            functions: (module.functions.values())
                .map(|function| StackEffect::new(function.parameters, function.result))
                .collect(),
            members: (module.members.values())
                .map(|member| StackEffect::new(member.parameters.len(), member.result))
                .collect(),
            fields: module.classes.values().map(field_types).collect(),
        }
    }

    pub fn type_of(&self, variable: Variable, function: &PostfixFunction) -> ValueType {
        match variable {
            Variable::Local(local) => function.locals[local].ty,
            Variable::Global(global) => self.globals[global],
            Variable::Captured(_) => unreachable!("it has moved into a frame"),
        }
    }

    pub fn field(&self, class: ClassId, field: u32) -> ValueType {
        self.fields[class][field as usize]
    }

    /// The effect of an instruction of `function`.
    #[inline(always)]
    pub fn effect(&self, op: Op, function: &PostfixFunction) -> StackEffect {
        let gives = |pops, ty| StackEffect::new(pops, Some(ty));
        let takes = |pops| StackEffect::new(pops, None);
        match op {
            Op::Push(constant) => gives(0, self.type_of_constant(constant)),
            Op::Null(ty) | Op::Caught(ty) => gives(0, ty),
            Op::Load(variable) => gives(0, self.type_of(variable, function)),
            Op::New(class) => gives(0, ValueType::of(Base::Class(class))),
            Op::Negate(kind) => gives(1, self.type_of_kind(kind)),
            Op::Binary(_, kind) => gives(2, self.type_of_kind(kind)),
            Op::Convert(_, base) => gives(1, ValueType::of(base)),
            Op::Cast(ty) => gives(1, ty),
            Op::NewArray(element) => gives(1, element.array()),
            Op::Length => gives(1, ValueType::INT),
            Op::LoadElement(ty) => gives(2, ty),
            Op::LoadField(class, field) => gives(1, self.field(class, field)),
            Op::Call(callee) => self.functions[callee],
            Op::Invoke(member) => self.members[member],
            Op::Lvalue(_) | Op::Increment(..) | Op::Goto(_) | Op::Guard(_) => takes(0),
            Op::Store(_) | Op::Pop | Op::Switch(_) | Op::Throw => takes(1),
            Op::If { test: StackTest::CompareWithZero(..), .. } => takes(1),
            Op::If { test: StackTest::Compare(..), .. } | Op::StoreField(..) => takes(2),
            Op::StoreElement(_) => takes(3),
            Op::Return => takes(function.result.iter().len()),
            Op::Fill(_) => StackEffect::shuffle(1, &[0]),
            Op::Swap => StackEffect::shuffle(2, &[1, 0]),
            Op::Dup { count, under } => StackEffect::shuffle(
                usize::from(count + under),
                match (count, under) {
                    (1, 0) => &[0, 0],
                    (1, 1) => &[1, 0, 1],
                    (1, _) => &[2, 0, 1, 2],
                    (_, 0) => &[0, 1, 0, 1],
                    (_, 1) => &[1, 2, 0, 1, 2],
                    (_, _) => &[2, 3, 0, 1, 2, 3],
                },
            ),
        }
    }

    fn type_of_constant(&self, constant: Constant) -> ValueType {
        self.type_of_kind(match constant {
            Constant::Int(_) => ValueKind::Int,
            Constant::Long(_) => ValueKind::Long,
            Constant::Float(_) => ValueKind::Float,
            Constant::Double(_) => ValueKind::Double,
            Constant::Nil | Constant::Text(_) => ValueKind::Reference,
        })
    }

    /// The widest type of a kind.
    pub fn type_of_kind(&self, kind: ValueKind) -> ValueType {
        match kind {
            ValueKind::Int => ValueType::INT,
            ValueKind::Long => ValueType::of(Base::Long),
            ValueKind::Float => ValueType::of(Base::Float),
            ValueKind::Double => ValueType::of(Base::Double),
            ValueKind::Reference => self.object,
        }
    }
}
