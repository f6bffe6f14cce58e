//! Finds the opcode for an operation. Most opcodes come in families, one for each kind of operand
//! in a fixed order, so an opcode is the first of its family plus a place.

use crate::classfile::opcode::*;
use crate::ir::postfix::{Base, ValueKind, ValueType};
use crate::ir::{BinaryOp, Constant, Relation};

/// The place of a kind in a family such as `iload lload fload dload aload`.
pub fn of_kind(kind: ValueKind) -> u8 {
    match kind {
        ValueKind::Int => 0,
        ValueKind::Long => 1,
        ValueKind::Float => 2,
        ValueKind::Double => 3,
        ValueKind::Reference => 4,
    }
}

/// The families of array instructions go on with `baload caload saload`.
pub fn of_element(element: ValueType) -> u8 {
    match (element.dimensions, element.base) {
        (0, Base::Boolean | Base::Byte) => 5,
        (0, Base::Char) => 6,
        (0, Base::Short) => 7,
        _ => of_kind(element.kind()),
    }
}

/// The place of a test in a family such as `ifeq ifne iflt ifge ifgt ifle`, where each test
/// stands beside its opposite.
pub fn of_relation(relation: Relation, sense: bool) -> u8 {
    let place = match relation {
        Relation::Equal => 0,
        Relation::NotEqual => 1,
        Relation::Less => 2,
        Relation::GreaterOrEqual => 3,
        Relation::Greater => 4,
        Relation::LessOrEqual => 5,
    };
    place ^ u8::from(!sense)
}

pub fn binary(op: BinaryOp, kind: ValueKind) -> Opcode {
    let for_ints = match op {
        BinaryOp::Add => IADD,
        BinaryOp::Subtract => ISUB,
        BinaryOp::Multiply => IMUL,
        BinaryOp::Divide => IDIV,
        BinaryOp::Remainder => IREM,
        BinaryOp::ShiftLeft => ISHL,
        BinaryOp::ShiftRight => ISHR,
        BinaryOp::ShiftRightUnsigned => IUSHR,
        BinaryOp::And => IAND,
        BinaryOp::Or => IOR,
        BinaryOp::Xor => IXOR,
    };
    for_ints + of_kind(kind)
}

/// A conversion changes the kind, then cuts an int down to size. It may need neither step.
pub fn conversion(from: ValueKind, to: Base) -> impl Iterator<Item = Opcode> {
    let (source, result) = (of_kind(from), of_kind(ValueType::of(to).kind()));
    // `i2l i2f i2d l2i l2f l2d ...`: three for each source, which skip the source itself.
    let change =
        (source != result).then(|| I2L + (3 * source + result - u8::from(result > source)));
    let cut = match to {
        Base::Byte => Some(I2B),
        Base::Char => Some(I2C),
        Base::Short => Some(I2S),
        _ => None,
    };
    change.into_iter().chain(cut)
}

/// The one-byte instruction that pushes a constant, if there is one. Negative zero has none.
pub fn constant(constant: Constant) -> Option<Opcode> {
    use Constant::*;
    let whole = |value: f64, greatest: u8| {
        (0..=greatest).find(|&whole| f64::from(whole).to_bits() == value.to_bits())
    };
    match constant {
        Nil => Some(ACONST_NULL),
        Int(value @ -1..=5) => Some(ICONST_M1 + (value + 1) as u8),
        Long(value @ 0..=1) => Some(LCONST_0 + value as u8),
        Float(value) => whole(value.into(), 2).map(|whole| FCONST_0 + whole),
        Double(value) => whole(value, 1).map(|whole| DCONST_0 + whole),
        Int(_) | Long(_) | Text(_) => None,
    }
}
