//! What every notation of stack code is read into.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::terms::{CellId, Untyped};
use crate::base::diagnostic::Problem;
use crate::base::source::Span;
use crate::ir::postfix::ValueKind;
use crate::ir::{BinaryOp, Constant, Relation, Scalar, Spelling, UnaryOp};

pub type Read<T> = Result<T, Box<Problem>>;

/// The method that gives a class's static fields their starting values.
pub const INITIALIZER: &str = "initializer";

pub struct Listing<'a> {
    pub units: Vec<Unit<'a>>,
    pub machine: Machine,
    pub spelling: Spelling,
    /// The unit that runs as a fragment.
    pub entry: Option<usize>,
}

/// The kind of machine that the code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Machine {
    /// A word may stand for an operand or for the target of an assignment.
    Postfix,
    /// A textbook's machine with mnemonics.
    Textbook,
    /// Every instruction has its types, and a `long` or a `double` takes two slots.
    Jvm,
}

/// A function, or the code that has no heading.
#[derive(Default)]
pub struct Unit<'a> {
    pub heading: Option<Heading<'a>>,
    pub code: Vec<Instruction<'a>>,
    /// Its own variables, if it lists them. Any other name is then a global.
    pub locals: Option<Vec<&'a str>>,
    /// What the listing calls the slots of the locals.
    pub slot_names: FxHashMap<u16, &'a str>,
    /// Whether something in it is not supported. Views then show only the calls of it.
    pub is_refused: bool,
}

pub struct Heading<'a> {
    pub name: &'a str,
    pub parameters: Vec<Variable<'a>>,
    pub gives_value: bool,
    pub result: Option<Declared>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Instruction<'a> {
    pub word: Word<'a>,
    /// The types that it needs on the stack, with the top last. Most notations do not say.
    pub takes: Vec<ValueKind>,
    pub gives: Option<ValueKind>,
    pub text: &'a str,
    pub span: Span,
}

/// A type that the text states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Declared {
    /// None for a class, such as `String`.
    pub element: Option<Scalar>,
    pub dimensions: u8,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Name<'a> {
    Local(&'a str),
    Slot(u16),
    /// A variable that all units share.
    Global(&'a str),
}

#[derive(Clone)]
pub struct Variable<'a> {
    pub name: Name<'a>,
    pub declared: Option<Declared>,
}

#[derive(Clone)]
pub enum Word<'a> {
    Nothing,
    Declare(Declaration<'a>),
    Number(Constant),
    Text(Vec<u8>),
    Null,
    /// `System.out`, which `println` takes and which has no value of ours.
    Output,
    Load(Variable<'a>),
    Address(Variable<'a>),
    /// P-code's `ixa`: from the address of an array and an index, the address of an element.
    Index,
    /// From an address, the value that lies there.
    Fetch,
    Operator(Operator<'a>),
    /// Stores the top value at the address below it. P-code's `stn` leaves the value on the stack.
    Assign {
        keeps_value: bool,
    },
    /// Reads a number, and stores it at the address on the stack.
    ReadInto,
    Store(Variable<'a>),
    /// Stores the top value in the element or the field that this operator would read.
    StoreIn(Operator<'a>),
    Increment(Variable<'a>, i32),
    /// Takes so many slots, and gives back those at these places among them: `dup`, `swap`, `pop`.
    Shuffle {
        takes: usize,
        gives: Vec<usize>,
    },
    Label(Label<'a>),
    Goto(Label<'a>),
    Jump(Test, Label<'a>),
    Switch {
        cases: Vec<(i32, Label<'a>)>,
        default: Label<'a>,
    },
    Call(Call<'a>),
    /// With the top value, if the instruction `takes` one or else if there is one.
    Return,
    /// Ends the fragment.
    Stop,
}

/// `var(a,integer[3],1,2,3)`: the type of one of a fragment's variables, and its starting values.
#[derive(Clone)]
pub struct Declaration<'a> {
    pub name: &'a str,
    pub scalar: Scalar,
    pub length: Option<u32>,
    pub values: Vec<Constant>,
}

pub type Label<'a> = Cow<'a, str>;

/// When a conditional jump is taken.
#[derive(Clone, Copy)]
pub struct Test {
    pub relation: Relation,
    /// What the top value is compared with. Without it, the two top values are compared.
    pub against: Option<Constant>,
    /// Whether the jump is taken if the relation holds, or if it does not.
    pub sense: bool,
}

#[derive(Clone)]
pub struct Call<'a> {
    pub name: Cow<'a, str>,
    pub arguments: Option<usize>,
    /// The parameters and the result, as a descriptor states them.
    pub signature: Option<(Vec<Declared>, Option<Declared>)>,
    /// Whether `System.out` lies below the arguments.
    pub takes_output: bool,
}

/// What makes one value from others.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator<'a> {
    Unary(UnaryOp),
    Convert(Scalar, Scalar),
    Binary(BinaryOp),
    /// Pascal's `/`.
    RealDivide,
    Power(&'a str),
    Compare(Relation),
    /// `lcmp` and its like give -1, 0 or 1, and this number if an operand is NaN.
    Order(i32),
    And,
    Or,
    Odd,
    /// The next number of the input.
    Read,
    /// An element of an array of this type.
    Element(Option<Scalar>),
    Field(&'a str),
    Length,
    /// An array of this type, from so many lengths.
    NewArray(Option<Declared>, u8),
    NewRecord,
}

impl Operator<'_> {
    pub fn operands(self) -> usize {
        use Operator::*;
        match self {
            Read | NewRecord => 0,
            Unary(_) | Convert(..) | Odd | Field(_) | Length => 1,
            NewArray(_, lengths) => lengths.into(),
            _ => 2,
        }
    }
}

impl<'a> Word<'a> {
    /// Copies the top `count` slots to below `under` more.
    pub fn dup(count: usize, under: usize) -> Self {
        let takes = count + under;
        Word::Shuffle { takes, gives: (under..takes).chain(0..takes).collect() }
    }

    pub fn swap() -> Self {
        Word::Shuffle { takes: 2, gives: vec![1, 0] }
    }

    pub fn pop(count: usize) -> Self {
        Word::Shuffle { takes: count, gives: Vec::new() }
    }

    pub fn call(name: impl Into<Cow<'a, str>>, arguments: Option<usize>) -> Self {
        Word::Call(Call { name: name.into(), arguments, signature: None, takes_output: false })
    }

    /// A call that takes nothing and gives nothing.
    pub fn statement(name: &'a str) -> Self {
        let signature = Some((Vec::new(), None));
        Word::Call(Call { name: name.into(), arguments: Some(0), signature, takes_output: false })
    }

    /// The labels that it may jump to.
    pub fn targets(&self) -> Vec<&Label<'a>> {
        match self {
            Word::Goto(label) | Word::Jump(_, label) => vec![label],
            Word::Switch { cases, default } => {
                cases.iter().map(|(_, label)| label).chain([default]).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn variable_mut(&mut self) -> Option<&mut Variable<'a>> {
        match self {
            Word::Load(it) | Word::Address(it) | Word::Store(it) | Word::Increment(it, _) => {
                Some(it)
            }
            _ => None,
        }
    }
}

impl<'a> Instruction<'a> {
    /// One that says nothing of types.
    pub fn new(word: Word<'a>, text: &'a str, span: Span) -> Self {
        Instruction { word, takes: Vec::new(), gives: None, text, span }
    }
}

impl<'a> From<Name<'a>> for Variable<'a> {
    fn from(name: Name<'a>) -> Self {
        Variable { name, declared: None }
    }
}

impl Declared {
    pub fn number(scalar: Scalar) -> Declared {
        Declared { element: Some(scalar), dimensions: 0 }
    }

    pub fn kind(self) -> ValueKind {
        match self.element.filter(|_| self.dimensions == 0) {
            Some(Scalar::Long) => ValueKind::Long,
            Some(Scalar::Float) => ValueKind::Float,
            Some(Scalar::Double) => ValueKind::Double,
            Some(_) => ValueKind::Int,
            None => ValueKind::Reference,
        }
    }
}

impl<'a> Listing<'a> {
    /// What the text declares of the variable in each cell.
    pub fn declarations(&self, code: &Untyped) -> Vec<(CellId, &Declaration<'a>)> {
        let words = self.units.iter().flat_map(|unit| &unit.code).map(|it| &it.word);
        let declared =
            words.filter_map(
                |word| if let Word::Declare(it) = word { Some((it.name, it)) } else { None },
            );
        let declared: FxHashMap<_, _> = declared.collect();
        let outer =
            code.cells.iter().filter(|(_, cell)| cell.owner.is_none() || cell.owner == self.entry);
        outer.filter_map(|(id, cell)| Some((id, *declared.get(&*cell.name)?))).collect()
    }

    /// The code with no heading runs first. Without any, that is `main`, or the one function that no
    /// other calls.
    pub fn choose_entry(&mut self) {
        let name = |unit: &Unit<'a>| unit.heading.as_ref().map(|heading| heading.name);
        let calls = |caller: &Unit, callee: Option<&str>| {
            let mut words = caller.code.iter().map(|it| &it.word);
            words.any(|word| matches!(word, Word::Call(call) if Some(&*call.name) == callee))
        };
        let units = &self.units;
        let named = |wanted| units.iter().position(|it| name(it) == wanted && !it.is_refused);
        let called: rustc_hash::FxHashSet<&str> = (units.iter())
            .flat_map(|unit| unit.code.iter().map(move |it| (unit, &it.word)))
            .filter_map(|(unit, word)| match word {
                Word::Call(call) if name(unit) != Some(&call.name) => Some(&*call.name),
                _ => None,
            })
            .chain([INITIALIZER])
            .collect();
        let is_root = |&at: &usize| {
            !units[at].is_refused && name(&units[at]).is_some_and(|it| !called.contains(it))
        };
        let roots: Vec<_> = (0..units.len()).filter(is_root).collect();
        let only_root = roots.first().copied().filter(|_| roots.len() == 1);
        let Some(mut entry) = named(None).or_else(|| named(Some("main"))).or(only_root) else {
            return;
        };
        let has_initializer = named(Some(INITIALIZER)).is_some();
        let is_called = units.iter().any(|unit| calls(unit, name(&units[entry])));
        let unwritten = |word| Instruction::new(word, "", Span::NONE);

        // A fragment can neither be called nor give a value, so another one calls such a function.
        if let Some(heading) =
            units[entry].heading.as_ref().filter(|it| it.gives_value || is_called)
        {
            let slot_names = units[entry].slot_names.clone();
            let load = |parameter: &Variable<'a>| Instruction {
                gives: parameter.declared.map(Declared::kind),
                ..unwritten(Word::Load(parameter.clone()))
            };
            let call = unwritten(Word::call(heading.name, Some(heading.parameters.len())));
            // What `main` gives is an exit status, which is not printed.
            let drop =
                (heading.name == "main" && heading.gives_value).then(|| unwritten(Word::pop(1)));
            let code = heading.parameters.iter().map(load).chain([call]).chain(drop).collect();
            entry = units.len();
            self.units.push(Unit { code, slot_names, ..Unit::default() });
        }
        if has_initializer {
            self.units[entry].code.insert(0, unwritten(Word::call(INITIALIZER, Some(0))));
        }
        self.entry = Some(entry);
    }
}
