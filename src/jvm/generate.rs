//! Helps to write postfix code by hand, for the functions that the assembler and the builder add.

use super::names::{field_type, method_descriptor};
use crate::flow::Position;
use crate::ir::postfix::{
    ClassId, JvmClass, Member, Module, Op, PostfixFunction, StackTest, ValueKind, ValueType,
};
use crate::ir::{Access, BinaryOp, Constant, JavaMember, LocalId, Relation, Variable};

pub fn int(value: usize) -> Op {
    Op::Push(Constant::Int(value as i32))
}

pub fn load(local: LocalId) -> Op {
    Op::Load(Variable::Local(local))
}

pub fn store(local: LocalId) -> Op {
    Op::Store(Variable::Local(local))
}

pub fn on_ints(op: BinaryOp) -> Op {
    Op::Binary(op, ValueKind::Int)
}

/// Jumps if two ints stand in this relation.
pub fn jump_if(relation: Relation, target: Position) -> Op {
    Op::If { test: StackTest::Compare(relation, ValueKind::Int), sense: true, target }
}

/// Writes a binary search for the int in `key`, among `items` in the order of their numbers. `leaf`
/// writes the code for a run of at most `most` of them, and finds the key on the stack.
pub fn search<T>(
    function: &mut PostfixFunction,
    key: LocalId,
    items: &[(i32, T)],
    most: usize,
    leaf: &impl Fn(&mut PostfixFunction, &[(i32, T)]),
) {
    function.emit([load(key)]);
    if items.len() <= most {
        return leaf(function, items);
    }
    let (lower, upper) = items.split_at(items.len() / 2);
    let middle = Op::Push(Constant::Int(upper[0].0));
    let to_upper = function.emit([middle, jump_if(Relation::GreaterOrEqual, Position::HOLE)]);
    search(function, key, lower, most, leaf);
    function.land(to_upper);
    search(function, key, upper, most, leaf);
}

/// A call of a method of a Java class. A virtual method's receiver is its first parameter.
pub fn invoke(
    module: &mut Module,
    (access, class, name): (Access, &str, &str),
    parameters: &[ValueType],
    result: Option<ValueType>,
) -> Op {
    let declared = parameters.iter().copied().skip(usize::from(access.has_receiver()));
    let returned = result.filter(|_| access != Access::Constructor);
    let descriptor = method_descriptor(declared, returned, |class| java_name(module, class));
    let java = JavaMember { access, class: class.to_owned(), name: name.to_owned(), descriptor };
    Op::Invoke(module.members.push(Member { java, parameters: parameters.to_vec(), result }))
}

/// The descriptor of a type that names no record.
pub fn descriptor(module: &Module, ty: ValueType) -> String {
    field_type(ty, |class| java_name(module, class)).descriptor()
}

fn java_name(module: &Module, class: ClassId) -> &str {
    match &module.classes[class] {
        JvmClass::Java(name) => name,
        JvmClass::Record { .. } => unreachable!("no Java member knows our records"),
    }
}
