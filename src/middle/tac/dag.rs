//! The DAG of a basic block, built by value numbering (the textbook, 2nd edition, sections 6.1.2
//! and 8.5).
//!
//! A node is a value. An operator applied to the same nodes again gives the same node, which is
//! how common subexpressions show. Writes that name no variable are what makes this subtle:
//!
//! - A store into an array or record variable gives that variable a new value, so loads from it
//!   are not shared across the store.
//! - A store through a pointer, and a call, may change any variable in memory: a global, an
//!   aggregate, or a local whose address is taken. All of those get new values.
//! - A load through a pointer is shared only while nothing in memory has changed at all.

use std::ops::Range;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::Shared;
use super::census::Residences;
use crate::base::source::Span;
use crate::base::{id, side_table};
use crate::ir::quad::{Instr, MemoryPlace, Operand, Quad, Test};
use crate::ir::{
    BinaryOp, Constant, FieldId, Function, FunctionId, LocalId, Program, Relation, Symbol, TypeId,
    UnaryOp, Variable,
};

id!(NodeId, "n");

/// What labels a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DagOperator {
    /// The value that a variable had before, or was given by a write that did not name it.
    Variable(Variable),
    Constant(Literal),
    Binary(BinaryOp),
    Unary(UnaryOp),
    Convert,
    Compare(Relation),
    Distance,
    Load(LocationKind),
    Address(LocationKind),
    /// A command that only computes, such as `**`.
    Operator(FunctionId),
    // No two of the following are ever one node.
    AddressOfVariable(Variable),
    Store(LocationKind),
    New,
    Call(FunctionId),
    Command(FunctionId),
    If {
        relation: Option<Relation>,
        sense: bool,
    },
    Switch,
    Return,
}

/// The kind of a [`MemoryPlace`], whose operands are the node's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LocationKind {
    Indexed,
    Indirect,
    Field(FieldId),
}

/// A constant that compares by its bits, so that 0.0 and -0.0 stay apart.
#[derive(Clone, Copy, Debug)]
pub struct Literal(pub Constant);

#[derive(Clone, Debug)]
pub struct DagNode {
    pub operator: DagOperator,
    pub ty: TypeId,
    /// Of the instruction that first computed it.
    pub span: Span,
    operands: Range<usize>,
}

/// What makes two computations the same. The last part is the state of memory, for a pointer load.
type Computation = (DagOperator, TypeId, [Option<NodeId>; 2], u32);

/// The value of a variable, and when it got it.
type HeldValue = Option<(NodeId, u32)>;

pub struct Dag<'a> {
    pub nodes: PrimaryMap<NodeId, DagNode>,
    /// The leaves that are not starting values, since a call or a store through a pointer came
    /// first. They are numbered from 1 for each variable of a block.
    pub rereads: FxHashMap<NodeId, u32>,
    reread_counts: FxHashMap<Variable, u32>,
    shared: Shared<'a>,
    symbols: &'a PrimaryMap<LocalId, Symbol>,
    residences: Residences,
    operands: Vec<NodeId>,
    /// The values of the `param`s that wait for their call.
    params: Vec<NodeId>,
    /// Where the operands of the instruction being added start.
    first_operand: usize,
    table: FxHashMap<Computation, NodeId>,
    locals: SecondaryMap<LocalId, HeldValue>,
    nonlocals: FxHashMap<Variable, HeldValue>,
    /// Advances at each event that makes values stale.
    clock: u32,
    block_started: u32,
    memory_clobbered: u32,
}

impl<'a> Dag<'a> {
    /// An empty DAG for a function's quadruples, to which a view adds the blocks.
    pub fn of(program: &'a Program, function: &'a Function, code: &[Quad]) -> Dag<'a> {
        let (symbols, shared) = (&function.locals, Shared::of(program));
        Dag {
            nodes: PrimaryMap::with_capacity(code.len()),
            rereads: FxHashMap::default(),
            reread_counts: FxHashMap::default(),
            shared,
            symbols,
            residences: Residences::of(code, symbols, shared),
            operands: Vec::with_capacity(code.len()),
            params: Vec::new(),
            first_operand: 0,
            table: FxHashMap::with_capacity_and_hasher(code.len(), Default::default()),
            locals: side_table(symbols.len()),
            nonlocals: FxHashMap::default(),
            clock: 0,
            block_started: 0,
            memory_clobbered: 0,
        }
    }

    /// Adds a block that shares no node with those before it. Gives its assignments in order:
    /// each variable, with the value that it gets.
    pub fn add_block(&mut self, block: &[Quad]) -> Vec<(Variable, NodeId)> {
        self.start_block();
        self.params.clear();
        self.reread_counts.clear();
        self.table = FxHashMap::default();
        let mut assigned = Vec::new();
        for quad in block {
            if let (Some(node), Some(result)) = (self.value(quad), quad.instr.result()) {
                self.assign(result, node);
                assigned.push((result, node));
            }
        }

        assigned
    }

    pub fn operands(&self, node: NodeId) -> &[NodeId] {
        &self.operands[self.nodes[node].operands.clone()]
    }

    /// Forgets the values of all variables, since control may come from elsewhere.
    fn start_block(&mut self) {
        self.clock += 1;
        self.block_started = self.clock;
    }

    /// Finds or makes the node of an instruction, short of assigning its result.
    fn value(&mut self, Quad { instr, span }: &Quad) -> Option<NodeId> {
        instr.for_each_operand(|operand| {
            let node = self.operand(operand, *span);
            self.operands.push(node);
        });
        let ty =
            instr.result().map_or(TypeId::VOID, |result| self.type_of(Operand::Variable(result)));
        let operator = match *instr {
            Instr::Copy { .. } => return self.operands.pop(),
            Instr::Goto(_) => return None,
            Instr::Param(_) => {
                self.params.extend(self.operands.pop());
                return None;
            }
            Instr::Call { arguments, .. } => {
                let first = self.params.len().saturating_sub(arguments as usize);
                self.operands.extend(self.params.drain(first..));
                return Some(self.effect(instr, ty, *span));
            }
            Instr::Declare(local) => {
                self.change(Variable::Local(local));
                return None;
            }
            Instr::Load { from, .. } => return Some(self.shared_node(self.load(from, ty), *span)),
            _ if let Some(operator) = DagOperator::computing(instr) => operator,
            Instr::Command { result: Some(_), word, ref operands }
                if matches!(operands.len(), 1 | 2) =>
            {
                DagOperator::Operator(word)
            }
            _ => return Some(self.effect(instr, ty, *span)),
        };
        Some(self.shared_node(self.signature(operator, ty, 0), *span))
    }

    /// The node of an instruction that is there for its effect, or is too cheap to share.
    fn effect(&mut self, instr: &Instr, ty: TypeId, span: Span) -> NodeId {
        let operator = match *instr {
            Instr::AddressOfVariable { of, .. } => DagOperator::AddressOfVariable(of),
            Instr::Store { to, .. } => DagOperator::Store(access(to)),
            Instr::New { .. } => DagOperator::New,
            Instr::Call { function, .. } => DagOperator::Call(function),
            Instr::Command { word, .. } => DagOperator::Command(word),
            Instr::If { test: Test::Compare(relation, ..), sense, .. } => {
                DagOperator::If { relation: Some(relation), sense }
            }
            Instr::If { sense, .. } => DagOperator::If { relation: None, sense },
            Instr::Switch { .. } => DagOperator::Switch,
            _ => DagOperator::Return,
        };
        let node = self.new_node(operator, ty, span);
        match *instr {
            Instr::Call { .. } => self.clobber_memory(),
            Instr::Store { to, value } => self.store(node, to, self.type_of(value)),
            _ => {}
        }
        node
    }

    fn store(&mut self, store: NodeId, to: MemoryPlace, ty: TypeId) {
        let (&value, place) = self.operands(store).split_last().expect("a store has a value");
        let mut place = [place.first().copied(), place.get(1).copied()];
        let memory = match self.aggregate(to) {
            Some(variable) => {
                // The variable's new value is the store itself.
                self.nodes[store].ty = self.type_of(Operand::Variable(variable));
                self.change(variable);
                self.bind(variable, Some(store));
                place[0] = Some(store);
                0
            }
            None => {
                self.clobber_memory();
                self.clock
            }
        };
        if !self.shared.types.is_aggregate(ty) {
            // A load from the same place now gives the value that was stored.
            self.table.insert((DagOperator::Load(access(to)), ty, place, memory), value);
        }
    }

    /// The array or record variable that a location lies in, unless it goes through a pointer.
    fn aggregate(&self, location: MemoryPlace) -> Option<Variable> {
        let types = self.shared.types;
        location.base().filter(|&base| types.is_aggregate(self.type_of(Operand::Variable(base))))
    }

    fn load(&self, from: MemoryPlace, ty: TypeId) -> Computation {
        let memory = if self.aggregate(from).is_some() { 0 } else { self.clock };
        self.signature(DagOperator::Load(access(from)), ty, memory)
    }

    fn signature(&self, operator: DagOperator, ty: TypeId, memory: u32) -> Computation {
        let operands = &self.operands[self.first_operand..];
        let mut operands = [operands.first().copied(), operands.get(1).copied()];
        // On reals, the order decides which of two NaNs comes out.
        let commutes = matches!(
            operator,
            DagOperator::Binary(
                BinaryOp::Add | BinaryOp::Multiply | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor
            )
        ) && !matches!(ty, TypeId::FLOAT | TypeId::DOUBLE);
        if commutes {
            operands.sort();
        }
        (operator, ty, operands, memory)
    }

    fn shared_node(&mut self, signature: Computation, span: Span) -> NodeId {
        if let Some(&node) = self.table.get(&signature) {
            self.operands.truncate(self.first_operand);
            return node;
        }
        let node = self.new_node(signature.0, signature.1, span);
        self.table.insert(signature, node);
        node
    }

    /// A node over the operands that have been gathered.
    fn new_node(&mut self, operator: DagOperator, ty: TypeId, span: Span) -> NodeId {
        let operands = self.first_operand..self.operands.len();
        self.first_operand = self.operands.len();
        self.nodes.push(DagNode { operator, ty, span, operands })
    }

    fn operand(&mut self, operand: Operand, span: Span) -> NodeId {
        let leaf = |operator, ty| DagNode { operator, ty, span, operands: 0..0 };
        match operand {
            Operand::Constant(constant, ty) => {
                let operator = DagOperator::Constant(Literal(constant));
                *self
                    .table
                    .entry((operator, ty, [None; 2], 0))
                    .or_insert_with(|| self.nodes.push(leaf(operator, ty)))
            }
            Operand::Variable(variable) => self.known(variable).unwrap_or_else(|| {
                let node =
                    self.nodes.push(leaf(DagOperator::Variable(variable), self.type_of(operand)));
                self.bind(variable, Some(node));
                if self.memory_clobbered > self.block_started
                    && self.residences.private(variable).is_none()
                {
                    let count = self.reread_counts.entry(variable).or_default();
                    *count += 1;
                    self.rereads.insert(node, *count);
                }
                node
            }),
        }
    }

    fn assign(&mut self, variable: Variable, node: NodeId) {
        if self.residences.private(variable).is_none() {
            self.change(variable);
        }
        // A copy of an aggregate is another aggregate, with addresses of its own.
        if self.shared.types.is_aggregate(self.type_of(Operand::Variable(variable))) {
            return;
        }
        self.bind(variable, Some(node));
    }

    /// The value of a variable, if it has not gone stale.
    fn known(&self, variable: Variable) -> Option<NodeId> {
        let (node, since) = match variable {
            Variable::Local(local) => self.locals[local]?,
            nonlocal => (*self.nonlocals.get(&nonlocal)?)?,
        };
        let is_fresh = since >= self.block_started
            && (since >= self.memory_clobbered || self.residences.private(variable).is_some());
        is_fresh.then_some(node)
    }

    fn bind(&mut self, variable: Variable, node: Option<NodeId>) {
        let binding = node.map(|node| (node, self.clock));
        match variable {
            Variable::Local(local) => self.locals[local] = binding,
            nonlocal => _ = self.nonlocals.insert(nonlocal, binding),
        }
    }

    /// Notes that one variable in memory has changed.
    fn change(&mut self, variable: Variable) {
        self.clock += 1;
        self.bind(variable, None);
    }

    /// Notes that anything in memory may have changed.
    fn clobber_memory(&mut self) {
        self.clock += 1;
        self.memory_clobbered = self.clock;
    }

    fn type_of(&self, operand: Operand) -> TypeId {
        self.shared.type_of(self.symbols, operand)
    }
}

impl DagOperator {
    /// The operator of an instruction that gives the same for the same operands and the same memory.
    pub(super) fn computing(instr: &Instr) -> Option<DagOperator> {
        Some(match *instr {
            Instr::Binary { op, .. } => DagOperator::Binary(op),
            Instr::Unary { op, .. } => DagOperator::Unary(op),
            Instr::Convert { .. } => DagOperator::Convert,
            Instr::Compare { relation, .. } => DagOperator::Compare(relation),
            Instr::Distance { .. } => DagOperator::Distance,
            Instr::Load { from, .. } => DagOperator::Load(access(from)),
            Instr::Address { of, .. } => DagOperator::Address(access(of)),
            _ => return None,
        })
    }
}

fn access(location: MemoryPlace) -> LocationKind {
    match location {
        MemoryPlace::Indexed { .. } => LocationKind::Indexed,
        MemoryPlace::Indirect(_) => LocationKind::Indirect,
        MemoryPlace::Field { field, .. } => LocationKind::Field(field),
    }
}

impl Literal {
    /// The type is compared beside it, so equal bits of different kinds do no harm.
    fn bits(self) -> u64 {
        match self.0 {
            Constant::Int(value) => value as u64,
            Constant::Long(value) => value as u64,
            Constant::Float(value) => value.to_bits().into(),
            Constant::Double(value) => value.to_bits(),
            Constant::Text(text) => text.as_u32().into(),
            Constant::Nil => u64::MAX,
        }
    }
}

impl PartialEq for Literal {
    fn eq(&self, other: &Literal) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Literal {}

impl std::hash::Hash for Literal {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}
