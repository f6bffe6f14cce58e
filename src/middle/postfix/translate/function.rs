//! The postfix code of one function: its locals, its beginning and end, and the instructions that
//! the backpatching scheme asks for.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::helpers::{self, int};
use super::members::Members;
use super::place::Place;
use super::spares::Borrowed;
use crate::base::side_table;
use crate::base::source::Span;
use crate::flow::{Merging, Position, fall_through};
use crate::ir::postfix::{
    Linkage, Op, PostfixFunction, PostfixInstr, SwitchId, TypedName, ValueType,
};
use crate::ir::tree::{Cases, ExprId, ExprKind};
use crate::ir::{self, Body, Constant, FunctionId, LocalId, Origin, Role, Tree, TypeId, Variable};
use crate::middle::backpatch::{self, Emitter, Flow, Log, Patchable, end_of};
use crate::middle::storage::{Form, Holding, Locals, Storage};

/// Where a variable of the language is among the postfix locals.
#[derive(Clone, Copy)]
pub enum Home {
    /// A pair takes this local and the next.
    Local(LocalId, Holding),
    Cell(LocalId),
}

pub struct Translator<'a> {
    pub storage: &'a Storage<'a>,
    pub members: &'a Members,
    pub function: &'a ir::Function,
    pub tree: &'a Tree,
    pub borrowed: Vec<Borrowed>,
    pub held: Locals,
    /// Whether this is the copy of the function that takes every index.
    pub is_general: bool,
    /// The `return`s, if they all go by way of the code that gives the borrowed arrays back.
    exits: Vec<Position>,
    pub id: FunctionId,
    flow: Flow<'a>,
    homes: SecondaryMap<LocalId, Option<Home>>,
    locals: PrimaryMap<LocalId, TypedName>,
    code: Vec<PostfixInstr>,
    switches: PrimaryMap<SwitchId, Cases<Position>>,
}

impl<'a> Translator<'a> {
    pub fn new(
        storage: &'a Storage,
        members: &'a Members,
        id: FunctionId,
        (function, tree): (&'a ir::Function, &'a Tree),
        is_general: bool,
        log: Option<Log>,
    ) -> Self {
        Translator {
            storage,
            members,
            function,
            tree,
            borrowed: Vec::new(),
            held: storage.locals(id, function, is_general),
            is_general,
            exits: Vec::new(),
            id,
            flow: Flow::new(tree, function.epilogue.is_some(), log),
            homes: side_table(function.locals.len()),
            locals: PrimaryMap::with_capacity(function.locals.len()),
            code: Vec::with_capacity(tree.exprs.len() + tree.stmts.len() / 2 + 2),
            switches: PrimaryMap::new(),
        }
    }

    /// Gives the function, and what became of the jumps if a log is kept.
    pub fn function(mut self) -> (PostfixFunction, Vec<Option<Position>>) {
        let source = self.function;
        let parameters = self.prologue();
        backpatch::function_body(&mut self, source.span);
        let log = self.flow.log.take();
        if let Some(epilogue) = &source.epilogue {
            self.tree = epilogue;
            self.flow = Flow::new(epilogue, false, None);
            backpatch::function_body(&mut self, Span::NONE);
        }
        if self.may_reach_the_end() {
            let is_fragment = source.origin == Origin::Fragment;
            self.emit_return(None, if is_fragment { Span::NONE } else { end_of(source.span) });
        }

        self.leave_by_one_exit();
        let case_targets = self.switches.values().flat_map(Cases::targets);
        let moves = fall_through(&mut self.code, case_targets, Merging::AnyGoto);
        for table in self.switches.values_mut() {
            *table = table.map(|target| moves.new_target(target));
        }
        let function = PostfixFunction {
            name: source.name.clone(),
            span: source.span,
            linkage: linkage(self.id, source, self.storage.program),
            parameters,
            locals: self.locals,
            result: self.storage.result(source.result),
            code: self.code,
            switches: self.switches,
            is_synchronized: source.is_synchronized,
            home: None,
            handlers: Vec::new(),
            stays_as_written: false,
            on_throw: source.on_throw,
        };
        (function, log.map(|log| moves.follow(&log.jumps)).unwrap_or_default())
    }

    fn leave_by_one_exit(&mut self) {
        if self.exits.is_empty() {
            return;
        }
        let (exit, span) = (self.next_instr(), end_of(self.function.span));
        std::mem::take(&mut self.exits).into_iter().for_each(|jump| *self.target(jump) = exit);
        self.give_all_back(span);
        self.emit(Op::Return, span);
    }

    fn may_reach_the_end(&self) -> bool {
        let end = self.next_instr();
        let jumps_there = |instr: &PostfixInstr| matches!(instr.op, Op::Goto(target) | Op::If { target, .. } if target == end);
        self.code.last().is_none_or(|last| last.op.falls_through())
            || self.code.iter().any(jumps_there)
            || self.switches.values().flat_map(Cases::targets).any(|target| target == end)
    }

    /// Whether this is a local array or record that the caller can have without a copy. A parameter
    /// may be a Java caller's own object.
    fn ends_with_the_call(&self, value: ExprId) -> bool {
        let ExprKind::Variable(Variable::Local(local)) = self.tree[value].kind else {
            return false;
        };
        self.storage.types.is_aggregate(self.tree[value].ty)
            && local.index() >= self.function.parameters
            && self.borrowed(local).is_none()
    }

    /// Lays out the locals and makes the cells. Gives the number of postfix parameters.
    fn prologue(&mut self) -> usize {
        let (function, storage) = (self.function, self.storage);
        let arrivals = storage.parameters(self.id, self.is_general);
        for (parameter, holding) in function.locals.keys().zip(arrivals) {
            self.add_home(parameter, holding);
        }
        let parameters = self.locals.len();
        for (local, symbol) in &function.locals {
            let count = self.locals.len();
            if self.held.is_addressed(local) && !storage.types.is_aggregate(symbol.ty) {
                self.make_cell(local, symbol.ty, symbol.span);
            } else if symbol.role == Role::Named {
                // Declared variables get their slots in order, as with javac. Others wait for a use.
                self.home(local);
            }
            for declaration in self.locals.values_mut().skip(count) {
                declaration.scope_end = function.scope_ends[local];
            }
        }
        self.borrow_arrays();
        parameters
    }

    fn make_cell(&mut self, local: LocalId, ty: TypeId, span: Span) {
        let cell = self.new_local(self.name(local), self.storage.array_of(ty));
        self.emit_all(helpers::allocate(self.storage, ty), span);
        if let Some(Home::Local(argument, holding)) = self.homes[local] {
            self.emit_all([helpers::DUP, int(0)], span);
            self.load_local(argument, holding, span);
            self.store(Place::Element, ty, span);
            self.locals[argument].name.clear();
        }
        self.emit(Op::Store(Variable::Local(cell)), span);
        self.homes[local] = Some(Home::Cell(cell));
    }

    #[inline]
    pub fn home(&mut self, local: LocalId) -> Home {
        self.homes[local].unwrap_or_else(|| self.new_home(local))
    }

    #[cold]
    fn new_home(&mut self, local: LocalId) -> Home {
        self.add_home(local, self.storage.holding(self.id, self.function, local, &self.held))
    }

    fn add_home(&mut self, local: LocalId, holding: Holding) -> Home {
        let (first, name) = (self.locals.next_key(), self.name(local));
        let mut types = holding.types();
        self.new_local(name, types.next().expect("it takes at least one local"));
        if let Some(ty) = types.next() {
            let pointer = &self.locals[first].name;
            let index = if pointer.is_empty() { String::new() } else { format!("{pointer}$index") };
            self.new_local(index, ty);
        }
        *self.homes[local].insert(Home::Local(first, holding))
    }

    /// The name that a debugger shows, if it is to show the variable.
    fn name(&self, local: LocalId) -> String {
        let symbol = &self.function.locals[local];
        if symbol.role == Role::Named && self.function.is_users() {
            symbol.name.clone()
        } else {
            String::new()
        }
    }

    pub fn new_local(&mut self, name: String, ty: ValueType) -> LocalId {
        self.locals.push(TypedName::new(name, ty))
    }

    pub fn load_local(&mut self, first: LocalId, holding: Holding, span: Span) {
        self.emit(Op::Load(Variable::Local(first)), span);
        match holding {
            Holding::Start(_) => self.emit(int(0), span),
            Holding::Plain(Form::Pair(_)) => self.emit(Op::Load(index_of(first)), span),
            Holding::Plain(_) => {}
        }
    }

    pub fn store_local(&mut self, first: LocalId, holding: Holding, span: Span) {
        if let Holding::Plain(Form::Pair(_)) = holding {
            self.emit(Op::Store(index_of(first)), span);
        }
        self.emit(Op::Store(Variable::Local(first)), span);
    }

    #[inline]
    pub fn emit(&mut self, op: Op, span: Span) {
        self.code.push(PostfixInstr { op, span });
    }

    pub fn emit_all(&mut self, ops: impl IntoIterator<Item = Op>, span: Span) {
        self.code.extend(ops.into_iter().map(|op| PostfixInstr { op, span }));
    }
}

pub fn linkage(id: FunctionId, function: &ir::Function, program: &ir::Program) -> Linkage {
    let is_defined = !matches!(function.body, Body::Missing);
    let is_public = function.is_users() && is_defined && program.initializer != Some(id);
    if is_public { Linkage::Public } else { Linkage::Support }
}

/// The local that holds the index of a pair.
fn index_of(array: LocalId) -> Variable {
    Variable::Local(LocalId::new(array.index() + 1))
}

impl Patchable for Translator<'_> {
    fn next_instr(&self) -> Position {
        self.code.len().into()
    }

    fn target(&mut self, jump: Position) -> &mut Position {
        match &mut self.code[jump.index()].op {
            Op::Goto(target) | Op::If { target, .. } => target,
            _ => unreachable!("only jumps are on lists"),
        }
    }
}

impl<'a> Emitter<'a> for Translator<'a> {
    fn flow(&mut self) -> &mut Flow<'a> {
        &mut self.flow
    }

    fn emit_goto(&mut self, target: Position, span: Span) {
        self.emit(Op::Goto(target), span);
    }

    fn emit_if(&mut self, condition: ExprId) {
        let test = self.test(condition);
        self.emit(Op::If { test, sense: true, target: Position::HOLE }, self.tree[condition].span);
    }

    fn emit_switch(&mut self, value: ExprId, span: Span) {
        self.value(value);
        let table = self.switches.push(Cases { cases: Vec::new(), default: Position::HOLE });
        self.emit(Op::Switch(table), span);
    }

    fn fill_switch(&mut self, switch: Position, table: Cases<Position>) {
        if let Op::Switch(id) = self.code[switch.index()].op {
            self.switches[id] = table;
        }
    }

    fn emit_effects(&mut self, expr: ExprId) {
        self.effects(expr);
    }

    fn emit_declare(&mut self, local: LocalId, span: Span) {
        self.fresh_storage(local, span);
        let (Home::Local(home, _) | Home::Cell(home)) = self.home(local);
        self.emit(Op::Store(Variable::Local(home)), span);
    }

    fn emit_return(&mut self, value: Option<ExprId>, span: Span) {
        let (types, ty) = (self.storage.types, self.function.result);
        match value {
            Some(value) if ty == TypeId::VOID => backpatch::discard(self, value),
            Some(value) if self.ends_with_the_call(value) => self.container(value),
            Some(value) => {
                self.own_value(value);
                self.pack(ty, span);
            }
            None if ty == TypeId::VOID => {}
            None if types.is_aggregate(ty) => {
                self.emit_all(helpers::allocate(self.storage, ty), span)
            }
            None => match Constant::zero(types.scalar(ty)) {
                Constant::Nil => self.emit(Op::Null(self.storage.stored(ty)), span),
                zero => self.emit(Op::Push(zero), span),
            },
        }
        if self.borrowed.is_empty() {
            return self.emit(Op::Return, span);
        }
        self.exits.push(self.next_instr());
        self.emit(Op::Goto(Position::HOLE), span);
    }
}
