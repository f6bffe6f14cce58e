//! The words of the textbook's notations, with the spellings that authors give them. Case never
//! matters. Operators are in `operators`, and those of tuples in `normalise::mnemonics`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::token::{TacKind, TacToken};
use crate::ir::notation::scalar_named;
use crate::ir::{Scalar, TypeId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    If,
    IfFalse,
    Goto,
    Switch,
    Param,
    /// Decaf's, which passes the last argument first.
    PushParam,
    RefParam,
    /// Takes the next argument, in the function that is called.
    GetParam,
    /// Takes the arguments off the stack after a call, which the JVM does by itself.
    PopParams,
    Call,
    Return,
    Print,
    Read,
    Alloc,
    Halt,
    Nop,
    Increment,
    Decrement,
    Function,
    /// Starts a function if a name follows, and else only marks the start of its code.
    Begin,
    End,
}

const KEYWORDS: &[(Keyword, &[&str])] = &[
    (Keyword::If, &["if", "iftrue", "if_true", "ifnz", "ifgoto", "if_goto"]),
    (Keyword::IfFalse, &["ifFalse", "if_false", "ifnot", "if_not", "ifz", "ifzero", "ifFalseGoto"]),
    (Keyword::Goto, &["goto", "jump", "jmp", "branch"]),
    (Keyword::Switch, &["switch"]),
    (Keyword::Param, &["param", "arg", "par", "parm", "push", "putparam", "put_param"]),
    (Keyword::GetParam, &["getparam", "get_param"]),
    (Keyword::PushParam, &["PushParam", "push_param"]),
    (Keyword::RefParam, &["refparam"]),
    (Keyword::PopParams, &["PopParams", "PopParam", "pop_params"]),
    (Keyword::Call, &["call", "LCall"]),
    (Keyword::Return, &["return", "ret"]),
    (Keyword::Print, &["print", "write", "output", "out", "print_int", "writei"]),
    (Keyword::Read, &["read", "input", "in", "read_int", "readi"]),
    (Keyword::Alloc, &["alloc"]),
    (Keyword::Halt, &["halt", "stop", "exit", "sys"]),
    (Keyword::Nop, &["nop", "noop"]),
    (Keyword::Increment, &["++", "inc"]),
    (Keyword::Decrement, &["--", "dec"]),
    (Keyword::Function, &["function", "func", "procedure", "proc", "def"]),
    (
        Keyword::Begin,
        &["begin", "{", "BeginFunc", "begin_func", "func_begin", "begin_proc", "proc_begin"],
    ),
    (Keyword::End, &["end", "}", "EndFunc", "end_func", "func_end", "endfunction"]),
    (Keyword::End, &["endproc", "endp", "end_proc", "proc_end"]),
];

const PHRASES: &[(Keyword, [&str; 2])] = &[
    (Keyword::Goto, ["go", "to"]),
    (Keyword::Function, ["func", "begin"]),
    (Keyword::Function, ["begin", "func"]),
    (Keyword::Function, ["begin", "function"]),
    (Keyword::Function, ["begin", "proc"]),
    (Keyword::End, ["func", "end"]),
    (Keyword::End, ["end", "func"]),
    (Keyword::End, ["end", "function"]),
    (Keyword::End, ["end", "proc"]),
];

/// Before a `(`, these are the names of functions.
const ALSO_FUNCTIONS: &[&str] = &[
    "print",
    "write",
    "output",
    "out",
    "in",
    "par",
    "parm",
    "push",
    "branch",
    "jump",
    "jmp",
    "alloc",
    "halt",
    "stop",
    "exit",
    "sys",
    "print_int",
    "writei",
    "read_int",
    "readi",
    "nop",
    "noop",
    "inc",
    "dec",
];

/// What may stand before a declaration as in C.
pub const DECLARE_WORDS: &[&str] = &["declare", "decl"];
/// The declarations of *Crafting a Compiler*, as in `intdcl(a)`.
pub const TYPED_DECLARE_WORDS: &[(&str, TypeId)] =
    &[("intdcl", TypeId::INT), ("floatdcl", TypeId::DOUBLE)];

pub const IN_BACKQUOTES: &str =
    "this word is reserved: to use it as a name, put it in backquotes wherever it stands";

/// A field that is not used.
pub const BLANK_SIGNS: &[&str] = &["_", "-", "/"];
/// The same, unless the instruction needs the field: then it is the pointer to nothing.
pub const BLANK_WORDS: &[&str] = &["null", "nil", "none"];

/// The words of a title, such as `Generated three-address code`.
pub const TITLE_WORDS: &[&str] = &[
    "the",
    "generated",
    "optimized",
    "optimised",
    "three",
    "3",
    "address",
    "intermediate",
    "code",
    "quadruples",
    "is",
];

/// The names of a table's columns, without the digits of `arg1`.
pub const OPERATOR_COLUMNS: &[&str] = &["op", "operator", "operation", "opcode", "opr"];
pub const RESULT_COLUMNS: &[&str] = &["result", "res", "target", "dest", "destination"];
pub const OPERAND_COLUMNS: &[&str] =
    &["arg", "argument", "operand", "src", "source", "op", "opnd", "s", "left", "right", "address"];

/// What stands before the number of a label or a basic block, as in `L1` and `B2`.
pub const LABEL_STEMS: &[&str] = &["l", "label", "b", "bb", "block"];

/// The keyword that a word or a sign is.
pub fn keyword(text: &str) -> Option<Keyword> {
    // Every statement asks several times, so a search of the table would slow a long text down.
    static BY_SPELLING: LazyLock<FxHashMap<String, Keyword>> = LazyLock::new(|| {
        let entries = |&(keyword, spellings): &(Keyword, &'static [&str])| {
            spellings.iter().map(move |spelling| (spelling.to_ascii_lowercase(), keyword))
        };
        KEYWORDS.iter().flat_map(entries).collect()
    });
    BY_SPELLING.get(&text.to_ascii_lowercase()).copied()
}

pub fn keyword_of(token: TacToken) -> Option<Keyword> {
    matches!(token.kind, TacKind::Word | TacKind::Symbol).then(|| keyword(token.text))?
}

/// Takes a keyword of one or two words, if one comes.
pub fn take_keyword(cursor: &mut Cursor) -> Option<Keyword> {
    if cursor.ahead(1).kind == TacKind::Word
        && let Some(&(keyword, _)) = PHRASES.iter().find(|(_, words)| cursor.eat_all(words))
    {
        return Some(keyword);
    }
    let is_called = cursor.ahead(1).is("(") && cursor.peek().is_any(ALSO_FUNCTIONS);
    keyword_of(cursor.peek()).filter(|_| !is_called).inspect(|_| _ = cursor.take())
}

/// Takes this keyword, if it comes.
pub fn eat_keyword(cursor: &mut Cursor, wanted: Keyword) -> bool {
    let mut ahead = *cursor;
    let is_next = take_keyword(&mut ahead) == Some(wanted)
        || keyword_of(cursor.peek()) == Some(wanted) && ahead.take().is_name();
    if is_next {
        *cursor = ahead;
    }
    is_next
}

pub fn is_among(text: &str, spellings: &[&str]) -> bool {
    spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(text))
}

/// `arg` of `arg1` and of `arg_1`.
pub fn stem(word: &str) -> &str {
    word.trim_end_matches(|last: char| last.is_numeric() || last == '_')
}

/// The basic type that a word names, in any case.
pub fn basic_type(word: TacToken) -> Option<Scalar> {
    scalar_named(&word.text.to_ascii_lowercase())
}

/// Whether a token that is a whole operand is a variable, and not a constant such as `true`.
pub fn is_variable(token: TacToken) -> bool {
    let is_real = token.kind == TacKind::Word && matches!(token.text, "Infinity" | "NaN");
    token.is_name() && !is_real && !token.is_any(&["true", "false", "nil", "null"])
}
