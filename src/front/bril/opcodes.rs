//! Bril's operations, as a table.

use super::syntax::{BrilType, Word};
use crate::base::diagnostic::{Problem, clipped};
use crate::front::tac_text::{Checked, fail, suggest};
use crate::ir::{BinaryOp, Relation, Routine};

#[derive(Clone, Copy)]
pub enum BrilOp {
    /// Both operands and the result have this type.
    Binary(BinaryOp, BrilType),
    /// Both operands have this type.
    Compare(Relation, BrilType),
    /// A call of a routine of the runtime, from one type to another.
    Runs(Routine, BrilType, BrilType),
    CharToInt,
    Not,
    Const,
    Id,
    Jump,
    Branch,
    Call,
    Return,
    Print,
    Nop,
    Alloc,
    Free,
    Load,
    Store,
    PointerAdd,
}

const OPCODES: &[(&str, BrilOp)] = {
    use BinaryOp::{Add, And, Divide, Multiply, Or, Subtract};
    use BrilOp::*;
    use Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
    let (int, bool, float, char) = (BrilType::INT, BrilType::BOOL, BrilType::FLOAT, BrilType::CHAR);
    &[
        ("const", Const),
        ("id", Id),
        ("add", Binary(Add, int)),
        ("sub", Binary(Subtract, int)),
        ("mul", Binary(Multiply, int)),
        ("div", Binary(Divide, int)),
        ("eq", Compare(Equal, int)),
        ("lt", Compare(Less, int)),
        ("le", Compare(LessOrEqual, int)),
        ("gt", Compare(Greater, int)),
        ("ge", Compare(GreaterOrEqual, int)),
        ("not", Not),
        ("and", Binary(And, bool)),
        ("or", Binary(Or, bool)),
        ("jmp", Jump),
        ("br", Branch),
        ("call", Call),
        ("ret", Return),
        ("print", Print),
        ("nop", Nop),
        ("alloc", Alloc),
        ("free", Free),
        ("load", Load),
        ("store", Store),
        ("ptradd", PointerAdd),
        ("fadd", Binary(Add, float)),
        ("fsub", Binary(Subtract, float)),
        ("fmul", Binary(Multiply, float)),
        ("fdiv", Binary(Divide, float)),
        ("feq", Compare(Equal, float)),
        ("flt", Compare(Less, float)),
        ("fle", Compare(LessOrEqual, float)),
        ("fgt", Compare(Greater, float)),
        ("fge", Compare(GreaterOrEqual, float)),
        ("ceq", Compare(Equal, char)),
        ("clt", Compare(Less, char)),
        ("cle", Compare(LessOrEqual, char)),
        ("cgt", Compare(Greater, char)),
        ("cge", Compare(GreaterOrEqual, char)),
        ("char2int", CharToInt),
        ("int2char", Runs(Routine::Int2char, int, char)),
        ("float2bits", Runs(Routine::Float2bits, float, int)),
        ("bits2float", Runs(Routine::Bits2float, int, float)),
    ]
};

const OTHER_EXTENSIONS: [(&str, &[&str]); 2] = [
    ("Bril's SSA form", &["phi", "set", "get", "undef"]),
    ("Bril's speculation", &["speculate", "commit", "guard"]),
];

impl BrilOp {
    pub fn named(Word { text, span }: &Word) -> Checked<BrilOp> {
        if let Some(&(_, op)) = OPCODES.iter().find(|(name, _)| name == text) {
            return Ok(op);
        }
        if let Some((extension, _)) = OTHER_EXTENSIONS.iter().find(|it| it.1.contains(&&**text)) {
            return fail(Problem::unsupported(*span, extension));
        }
        let problem = Problem::error(*span, format!("unknown operation `{}`", clipped(text)));
        fail(suggest(problem, text, OPCODES.iter().map(|&(name, _)| name)))
    }

    /// How many arguments it takes, unless that varies.
    pub fn argument_count(self) -> Option<usize> {
        use BrilOp::*;
        match self {
            Const | Jump | Nop => Some(0),
            Runs(..) | CharToInt | Not | Id | Branch | Alloc | Free | Load => Some(1),
            Binary(..) | Compare(..) | Store | PointerAdd => Some(2),
            Call | Return | Print => None,
        }
    }

    pub fn label_count(self) -> usize {
        match self {
            BrilOp::Jump => 1,
            BrilOp::Branch => 2,
            _ => 0,
        }
    }

    /// Whether it never has a destination.
    pub fn is_effect(self) -> bool {
        use BrilOp::*;
        matches!(self, Jump | Branch | Return | Print | Nop | Free | Store)
    }
}
