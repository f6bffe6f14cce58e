//! The untyped IR: three-address code with the text's own instructions, names, operand order and
//! labels.
//!
//! The grammar writes a *draft* in this form, `link` completes it, and `listing` gives it to the
//! views. An instruction is one *step*, or a few when an operand such as `*p` needs a temporary of
//! its own. Typing then rewrites the steps in place.

mod call_graph;
pub mod ending;
pub mod flow;
pub mod given;
pub mod link;
pub mod listing;
pub mod parameters;
pub mod references;
pub mod scopes;
pub mod unwritten;
mod uses;
pub mod writer;

use std::borrow::Cow;
use std::ops::Range;

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id;
use crate::base::source::Span;
use crate::front::tac_text::conventions::Conventions;
use crate::ir::notation::WidthOverride;
use crate::ir::tree::Cases;
use crate::ir::{
    BinaryOp, Constant, FunctionId, Program, Relation, Results, Role, Scalar, Symbol, TextId,
    TypeId, UnaryOp, Variable,
};

id!(UnitId, "unit");
id!(NameId, "name");
id!(LabelId, "label");

/// The code outside all functions.
pub const TOP_LEVEL: UnitId = UnitId(0);

/// The type of a name until one is inferred. A pointer to this type is known to be a pointer, but
/// not to what.
pub const UNKNOWN: TypeId = TypeId::VOID;

/// How many elements an undeclared array has, as in a fragment.
pub const ARRAY_LENGTH: u32 = crate::ir::notation::implied_length(1);

#[derive(Default)]
pub struct Draft<'a> {
    pub units: PrimaryMap<UnitId, Unit<'a>>,
    pub names: PrimaryMap<NameId, Name<'a>>,
    pub widths: Vec<WidthOverride>,
    /// The variables that a `results` line has the fragment print.
    pub results: Option<Vec<NameId>>,
    /// Whether the top level is a lone expression, whose value is printed.
    pub gives_value: bool,
    /// Whether any instruction prints.
    pub has_output: bool,
    pub conventions: Conventions,
    /// The operands of the `refparam`s.
    pub by_reference: FxHashSet<Span>,
    pub strides: Vec<Stride>,
    /// The unit that runs: the top level of a fragment, or the function `main`.
    pub main: Option<UnitId>,
    /// The unit that runs before that.
    pub initializer: Option<UnitId>,
}

/// An operand that stands for the width of an element, which only the whole text settles.
pub struct Stride {
    pub unit: UnitId,
    pub atom: usize,
    pub element: TypeId,
}

/// A function, the initializer or the top level.
pub struct Unit<'a> {
    pub name: &'a str,
    pub span: Span,
    /// Its place in the listing and in the typed program alike. An empty top level has none.
    pub function: Option<FunctionId>,
    /// A function that is called but not defined has no steps. Only views allow one.
    pub is_missing: bool,
    /// `None` until the calls tell, for a function whose heading does not list them.
    pub parameters: Option<Vec<NameId>>,
    /// Stands for the value that is returned, so that its type is inferred as a variable's is.
    pub result: NameId,
    pub steps: Vec<DraftStep<'a>>,
    /// The position of the first step of each instruction.
    pub instructions: Vec<u32>,
    /// The operands of all steps.
    pub atoms: Vec<Atom>,
    pub labels: PrimaryMap<LabelId, DraftLabel<'a>>,
    /// What each name that is written in this unit stands for.
    pub scope: FxHashMap<Cow<'a, str>, NameId>,
}

/// A variable, a parameter or a temporary.
#[derive(Clone)]
pub struct Name<'a> {
    /// Empty for a temporary that the reader made.
    pub text: Cow<'a, str>,
    /// Its declaration, or else its first mention.
    pub span: Span,
    pub unit: UnitId,
    pub storage: NameKind,
    pub ty: TypeId,
    pub is_declared: bool,
    pub is_assigned: bool,
    pub is_address_taken: bool,
    /// Whether it is the `a` of some `a[i]`.
    pub is_indexed: bool,
    /// Whether it is the `p` of some `p->f`.
    pub has_arrow: bool,
    /// A global's starting values, by flat index.
    pub data: Vec<(u32, Constant)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Temporary,
    Parameter,
    Local,
    Global,
}

pub struct DraftLabel<'a> {
    /// Empty for a label that the reader made.
    pub text: Cow<'a, str>,
    /// The position of the step that follows it.
    pub position: Option<u32>,
    /// Its definition, or else the first jump to it.
    pub span: Span,
}

/// An operand that takes no step of its own.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub value: AtomValue,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AtomValue {
    Name(NameId),
    /// A constant, with the type that its spelling gives it. `nil` points to `UNKNOWN`.
    Constant(Constant, TypeId),
    /// A text or an array of characters, whichever is wanted.
    String(TextId),
}

#[derive(Clone, Debug)]
pub struct DraftStep<'a> {
    pub op: StepOp<'a>,
    pub result: Option<NameId>,
    pub operands: Range<u32>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepOp<'a> {
    Nothing,
    Copy,
    Unary(UnaryOp),
    /// An operator such as `real+` has the type of its operands.
    Binary(StepOperator, Option<Scalar>),
    Convert {
        from: Option<Scalar>,
        to: Scalar,
    },
    /// The operands are the base, and the offset if there is one.
    Load(Addressing<'a>),
    Address(Addressing<'a>),
    /// As for `Load`, and then the value.
    Store(Addressing<'a>),
    AddressOfName,
    Distance,
    New,
    /// Gives its result fresh storage.
    Alloc,
    /// The course IR's `DEC` and `GLOBAL_DEC`. The operands are the name and its size in bytes.
    Reserve,
    Goto(LabelId),
    /// With no relation, it tests its one operand.
    If {
        relation: Option<Relation>,
        sense: bool,
        target: LabelId,
    },
    Switch(Box<Cases<LabelId>>),
    /// Removed by `arguments`, which makes the values operands of the calls.
    Param,
    /// Names its operand as the next parameter of its own function, as the course IR's `PARAM`
    /// does.
    Receive,
    Call(Callee<'a>, Arguments),
    Return,
    Halt,
    Read,
    /// Its operands with spaces between them, then a newline.
    Print,
    /// A format and the values for it.
    Printf,
    /// Prints a string, and a value if there is one, for `--trace`.
    Trace,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepOperator {
    Arithmetic(BinaryOp),
    /// `and`, `or` or `xor` of two conditions.
    Logical(BinaryOp),
    Compare(Relation),
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Addressing<'a> {
    Indexed,
    Indirect,
    Field(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee<'a> {
    /// Not yet looked up, or a built-in such as `print`.
    Named(&'a str, Span),
    Unit(UnitId),
    Routine(FunctionId),
}

/// Where a call's arguments come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arguments {
    Operands,
    /// So many of the latest `param`s.
    Counted(u32),
    /// As many `param`s as the callee takes.
    Uncounted,
}

impl Atom {
    pub fn name(self) -> Option<NameId> {
        match self.value {
            AtomValue::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn integer(self) -> Option<i64> {
        match self.value {
            AtomValue::Constant(Constant::Int(value), TypeId::INT) => Some(value.into()),
            AtomValue::Constant(Constant::Long(value), _) => Some(value),
            _ => None,
        }
    }
}

impl DraftStep<'_> {
    /// The word for an instruction that has no quadruple: the one that it starts with in the text, or
    /// else the usual one.
    pub fn word<'t>(&self, text: &'t str) -> &'t str {
        let written = text.get(self.span.range()).unwrap_or_default();
        let first =
            written.split(|it: char| !it.is_alphabetic() && it != '_').next().unwrap_or_default();
        match self.op {
            StepOp::Reserve => first,
            StepOp::Receive if first == "PARAM" => first,
            StepOp::Receive => "param",
            StepOp::Alloc => "alloc",
            StepOp::AddressOfName => "&",
            _ if link::built_in(first).is_some() => first,
            StepOp::Read => "read",
            _ => "print",
        }
    }
}

impl<'a> StepOp<'a> {
    pub fn addressing(&self) -> Option<Addressing<'a>> {
        match *self {
            StepOp::Load(access) | StepOp::Store(access) | StepOp::Address(access) => Some(access),
            _ => None,
        }
    }

    pub fn is_indexed(&self) -> bool {
        self.addressing() == Some(Addressing::Indexed)
    }

    /// Whether it is a call whose arguments come from `param`s.
    pub fn takes_params(&self) -> bool {
        matches!(self, StepOp::Call(_, arguments) if *arguments != Arguments::Operands)
    }

    /// The function of the text that it calls.
    pub fn callee(&self) -> Option<UnitId> {
        if let StepOp::Call(Callee::Unit(callee), _) = *self { Some(callee) } else { None }
    }

    /// The labels that it may jump to.
    pub fn targets(&self) -> impl Iterator<Item = LabelId> {
        let (only, table) = match self {
            StepOp::Goto(target) | StepOp::If { target, .. } => (Some(*target), None),
            StepOp::Switch(table) => (None, Some(table)),
            _ => (None, None),
        };
        only.into_iter().chain(table.into_iter().flat_map(|table| table.targets()))
    }
}

impl<'a> Unit<'a> {
    pub fn operands(&self, step: &DraftStep) -> &[Atom] {
        &self.atoms[step.operands.start as usize..step.operands.end as usize]
    }

    pub fn add_operands(&mut self, operands: &[Atom]) -> Range<u32> {
        let start = self.atoms.len() as u32;
        self.atoms.extend(operands);
        start..self.atoms.len() as u32
    }

    pub fn push(&mut self, op: StepOp<'a>, result: Option<NameId>, operands: &[Atom], span: Span) {
        let operands = self.add_operands(operands);
        self.steps.push(DraftStep { op, result, operands, span });
    }

    pub fn position(&self, label: LabelId) -> usize {
        self.labels[label].position.map_or(self.steps.len(), |position| position as usize)
    }

    /// The steps that may run next. The position after the last step is the way out.
    pub fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        let op = &self.steps[position].op;
        let next = match op {
            StepOp::Goto(_) | StepOp::Switch(_) | StepOp::Halt => None,
            StepOp::Return => Some(self.steps.len()),
            _ => Some(position + 1),
        };
        op.targets().map(|label| self.position(label)).chain(next)
    }

    /// The steps and their positions, without the calls that `--count` and `--trace` add.
    pub fn written_steps(&self) -> impl Iterator<Item = (usize, &DraftStep<'a>)> {
        self.steps.iter().enumerate().filter(|(_, step)| match step.op {
            StepOp::Call(Callee::Routine(_), Arguments::Operands) => {
                step.result.is_some() || !step.operands.is_empty()
            }
            _ => step.op != StepOp::Trace,
        })
    }

    /// How many arguments the call at this position is seen to have, without following any jumps.
    pub fn arguments_given(&self, position: usize) -> usize {
        let call = &self.steps[position];
        match call.op {
            StepOp::Call(_, Arguments::Counted(count)) => count as usize,
            StepOp::Call(_, Arguments::Uncounted) => {
                let before = self.steps[..position].iter().rev();
                let since_call = before.take_while(|step| !step.op.takes_params());
                since_call.filter(|step| step.op == StepOp::Param).count()
            }
            _ => call.operands.len(),
        }
    }

    /// The names whose first mention is an `alloc`.
    pub fn allocated(&self) -> FxHashSet<NameId> {
        let (mut mentioned, mut allocated) = (FxHashSet::default(), FxHashSet::default());
        if self.steps.iter().any(|step| step.op == StepOp::Alloc) {
            for step in &self.steps {
                let is_first = |&name: &NameId| mentioned.insert(name) && step.op == StepOp::Alloc;
                allocated.extend(self.mentions(step).filter(is_first));
            }
        }
        allocated
    }

    pub fn parameters(&self) -> &[NameId] {
        self.parameters.as_deref().unwrap_or_default()
    }

    /// The names that a step mentions: its operands, then its result.
    pub fn mentions(&self, step: &DraftStep) -> impl Iterator<Item = NameId> {
        self.operands(step).iter().filter_map(|atom| atom.name()).chain(step.result)
    }
}

impl<'a> Draft<'a> {
    /// A draft with an empty top level.
    pub fn new(text: &str, conventions: Conventions, widths: &[WidthOverride]) -> Draft<'a> {
        let mut draft = Draft { widths: widths.to_vec(), conventions, ..Draft::default() };
        draft.add_unit("main", Span::from(0..text.len()));
        draft
    }

    pub fn add_unit(&mut self, name: &'a str, span: Span) -> UnitId {
        let result = self.add_temporary(self.units.next_key(), span);
        self.units.push(Unit {
            name,
            span,
            function: None,
            is_missing: false,
            parameters: None,
            result,
            steps: Vec::new(),
            instructions: Vec::new(),
            atoms: Vec::new(),
            labels: PrimaryMap::new(),
            scope: FxHashMap::default(),
        })
    }

    pub fn add_temporary(&mut self, unit: UnitId, span: Span) -> NameId {
        self.names.push(Name {
            text: Cow::Borrowed(""),
            span,
            unit,
            storage: NameKind::Temporary,
            ty: UNKNOWN,
            is_declared: false,
            is_assigned: false,
            is_address_taken: false,
            is_indexed: false,
            has_arrow: false,
            data: Vec::new(),
        })
    }

    /// Every step, with its unit.
    pub fn steps(&self) -> impl Iterator<Item = (&Unit<'a>, &DraftStep<'a>)> {
        self.units.values().flat_map(|unit| unit.steps.iter().map(move |step| (unit, step)))
    }

    pub fn make_carets_powers(&mut self) {
        for step in self.units.values_mut().flat_map(|unit| &mut unit.steps) {
            if let StepOp::Binary(operator @ StepOperator::Arithmetic(BinaryOp::Xor), _) =
                &mut step.op
            {
                *operator = StepOperator::Power;
            }
        }
    }

    pub fn runs_once(&self, unit: UnitId) -> bool {
        unit == TOP_LEVEL || Some(unit) == self.main
    }

    pub fn is_fragment(&self) -> bool {
        self.main == Some(TOP_LEVEL)
    }

    /// Whether it ends by printing its variables, having printed nothing else.
    pub fn prints_variables(&self) -> bool {
        self.is_fragment() && !self.has_output
    }

    /// Gives a program what the text says of its start and its end. `listed` are the variables of
    /// its `results` line.
    pub fn describe(&self, program: &mut Program, listed: Option<Vec<Variable>>) {
        program.main = self.main.and_then(|unit| self.units[unit].function);
        program.initializer = self.initializer.and_then(|unit| self.units[unit].function);
        program.has_output = Some(self.has_output);
        program.results = match listed {
            _ if self.gives_value && self.is_fragment() => Results::Value,
            Some(listed) => Results::Listed(listed),
            None => Results::Assigned,
        };
    }
}

impl Name<'_> {
    pub fn declare(&mut self, ty: TypeId) {
        (self.ty, self.is_declared) = (ty, true);
    }

    /// Whether its value comes from outside the text: from the command line, or it is zero.
    pub fn is_free(&self) -> bool {
        !self.is_assigned && matches!(self.storage, NameKind::Local | NameKind::Global)
    }

    /// What is still unknown is an integer.
    pub fn symbol(&self) -> Symbol {
        let role = if self.storage == NameKind::Temporary { Role::Temporary } else { Role::Named };
        let ty = if self.ty == UNKNOWN { TypeId::INT } else { self.ty };
        Symbol { name: self.text.to_string(), ty, role, span: self.span }
    }

    /// The line that would declare it, for hints.
    pub fn declaration(&self, ty: &str) -> String {
        match self.storage {
            NameKind::Temporary => format!("`temp {}: {ty}`", self.text),
            NameKind::Parameter => format!("`{}: {ty}` to the heading", self.text),
            NameKind::Local | NameKind::Global => format!("`var {}: {ty}`", self.text),
        }
    }
}

/// The first parameter of a fragment, which is none of the text's.
pub fn unused_parameter() -> Symbol {
    Symbol { name: String::new(), ty: TypeId::OBJECT, role: Role::Hidden, span: Span::NONE }
}
