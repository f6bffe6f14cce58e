//! The one analysis of the storage stage: a walk over a function, in the order in which it runs,
//! that notes all that it does with addresses.

mod counters;

use counters::Counters;
use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use super::pointers::{Escape, Holder};
use super::references::{End, Receiver};
use super::spares;
use crate::base::recurse;
use crate::front::typing::storage;
use crate::ir::quad::{Operand, Quad};
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{
    AddressesTaken, BinaryOp, Body, Constant, Function, FunctionId, LocalId, Origin, Part, Program,
    RecordId, Relation, Role, Tree, TypeId, Types, Variable,
};
use crate::middle::tac;

#[derive(Default)]
pub struct Survey {
    pub(super) addresses: AddressesTaken,
    /// The large local arrays that it declares.
    pub(super) large_arrays: Vec<LocalId>,
    /// The variables of which an array is read or assigned as a whole.
    pub(super) used_whole: FxHashSet<Variable>,
    /// The functions to which it passes a pointer.
    pub(super) callees: Vec<FunctionId>,

    /// The pointers that it gives an index which may not be 0.
    pub(super) offset: Vec<Holder>,
    /// `(from, to)`, where one pointer is assigned or passed to another as it is.
    pub(super) copies: Vec<(Holder, Holder)>,
    /// What it does to some storage, or through a pointer.
    pub(super) escapes: Vec<(Holder, Escape)>,
    /// `(to, from)`, where a pointer gets an address within what the second holds or points to.
    pub(super) derivations: Vec<(Holder, Holder)>,
    /// The parameters that it follows before anything else can happen.
    pub(super) followed: Vec<Holder>,
    /// `(to, from)`, where it passes a parameter on before anything else can happen.
    pub(super) passed_on: Vec<(Holder, Holder)>,

    /// The records whose pointers it steps or orders.
    pub(super) stepped: Vec<RecordId>,
    /// Each `&a[i]` of a record that may lie just past the end.
    pub(super) ends: Vec<End>,
    /// The innermost targets of the pointers that it converts to or from `void *`.
    pub(super) behind_void: Vec<TypeId>,
    pub(super) orders_void_pointers: bool,
}

impl Survey {
    pub fn of(id: FunctionId, function: &Function, program: &Program) -> Survey {
        let types = &program.types;
        let is_pointer = |ty| types.target(ty).is_some();
        let has_pointer = |quad: &Quad| {
            let mut found = false;
            let mut look =
                |operand| found |= is_pointer(program.type_of(&function.locals, operand));
            quad.instr.result().map(Operand::Variable).into_iter().for_each(&mut look);
            quad.instr.for_each_operand(look);
            found
        };
        let mut locals = function.locals.values().map(|local| local.ty);

        let has_addresses = locals.any(|ty| is_pointer(ty) || types.is_array(ty))
            || function.trees().flat_map(Tree::types).any(is_pointer)
            || function.quads().iter().any(has_pointer);
        if !has_addresses {
            return Survey::default();
        }

        let is_text = matches!(function.body, Body::Quads(_));
        let scheduled = is_text.then(|| tac::as_tree(function, program));
        let function = scheduled.as_ref().unwrap_or(function);
        let addresses = AddressesTaken::in_function(function, program);
        let mut survey = Survey { addresses, ..Survey::default() };
        for tree in function.trees() {
            let counters = Counters::default();
            let (survey, is_certain, receiver) = (&mut survey, true, None);
            Walk {
                program,
                types,
                id,
                function,
                tree,
                is_text,
                survey,
                counters,
                is_certain,
                receiver,
            }
            .body();
        }
        survey
    }
}

/// What an expression's parent does with the storage that the expression is, or points to.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Known(Escape),
    /// Whatever is done through this pointer.
    CopiedTo(Holder),
}

const READ: Use = Use::Known(Escape::Read);
const KEPT: Use = Use::Known(Escape::Kept);

struct Walk<'a> {
    program: &'a Program,
    types: &'a Types,
    id: FunctionId,
    function: &'a Function,
    tree: &'a Tree,
    is_text: bool,
    survey: &'a mut Survey,
    counters: Counters,
    /// Whether every call of the function gets as far as the walk has come.
    is_certain: bool,
    /// The expression that is being passed or held, and what receives it.
    receiver: Option<(ExprId, Receiver)>,
}

impl Walk<'_> {
    fn body(mut self) {
        for &captured in &self.function.captured {
            self.note(self.holder(self.program.captured[captured].local), KEPT);
        }
        self.tree.top.iter().for_each(|&stmt| self.statement(stmt));
        self.survey.ends.extend(self.counters.unproved(&self.survey.addresses));
    }

    fn statement(&mut self, stmt: StmtId) {
        let tree = self.tree;
        let usage = match tree[stmt].kind {
            StmtKind::Return(_) => Use::CopiedTo(Holder { function: self.id, local: None }),
            StmtKind::Declare(local)
                if spares::is_large(self.function.locals[local].ty, self.types) =>
            {
                return self.survey.large_arrays.push(local);
            }
            StmtKind::Label(_) => return self.counters.note_label(),
            StmtKind::For { start, condition, step, body } => {
                self.statement(start);
                self.value(condition, READ);
                self.is_certain = false;
                let opened = self.counters.open(tree, condition, self.program);
                recurse(|| self.statement(body));
                self.counters.close(opened);
                return step.into_iter().for_each(|step| self.value(step, READ));
            }
            _ => READ,
        };
        let is_straight = matches!(
            tree[stmt].kind,
            StmtKind::Expr(_) | StmtKind::Declare(_) | StmtKind::Block(_)
        );
        // The tests of these come after their bodies.
        self.is_certain &= !matches!(
            tree[stmt].kind,
            StmtKind::DoWhile { .. } | StmtKind::Repeat { .. } | StmtKind::Count { .. }
        );
        for part in tree.parts(stmt) {
            match part {
                Part::Expr(expr) => self.copied(expr, usage),
                Part::Stmt(inner) => {
                    self.is_certain &= is_straight;
                    recurse(|| self.statement(inner));
                }
            }
        }
        self.is_certain &= is_straight;
    }

    fn holder(&self, local: LocalId) -> Holder {
        Holder { function: self.id, local: Some(local) }
    }

    fn note(&mut self, holder: Holder, usage: Use) {
        match usage {
            READ => {}
            Use::Known(escape) => self.survey.escapes.push((holder, escape)),
            Use::CopiedTo(to) => self.survey.derivations.push((to, holder)),
        }
    }

    fn is_pointer(&self, expr: ExprId) -> bool {
        self.types.target(self.tree[expr].ty).is_some()
    }

    /// The holder of an expression that is just a local pointer.
    fn local_pointer(&self, expr: ExprId) -> Option<Holder> {
        let ExprKind::Variable(Variable::Local(local)) = self.tree[expr].kind else { return None };
        self.is_pointer(expr).then(|| self.holder(local))
    }

    /// A value that is assigned, passed or returned. Only a pointer takes its storage along.
    fn copied(&mut self, expr: ExprId, usage: Use) {
        self.value(expr, if self.is_pointer(expr) { usage } else { READ });
    }

    fn value(&mut self, expr: ExprId, usage: Use) {
        let usage =
            if usage == Use::Known(Escape::Assigned) { Use::Known(Escape::Written) } else { usage };
        let (tree, ty) = (self.tree, self.tree[expr].ty);
        recurse(|| match tree[expr].kind {
            _ if let Some(pointer) = self.local_pointer(expr) => self.note(pointer, usage),
            kind if kind.is_place() => {
                self.note_if_whole(expr);
                self.place(expr, if self.types.is_aggregate(ty) { usage } else { READ });
            }
            ExprKind::AddressOf(place) => self.address(expr, place, usage),
            ExprKind::Convert(operand) => {
                self.conversion(tree[operand].ty, ty);
                self.receiver.iter_mut().filter(|it| it.0 == expr).for_each(|it| it.0 = operand);
                self.value(operand, usage);
            }
            ExprKind::Sequence(first, second) => {
                self.value(first, READ);
                self.value(second, usage);
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.value(condition, READ);
                self.is_certain = false;
                [then, otherwise].into_iter().for_each(|arm| self.value(arm, usage));
            }
            ExprKind::And(first, second) | ExprKind::Or(first, second) => {
                self.value(first, READ);
                self.is_certain = false;
                self.value(second, READ);
            }
            ExprKind::Assign { target, value } | ExprKind::Update { target, value, .. } => {
                self.assignment(target, value, usage)
            }
            ExprKind::Call { function, arguments } => {
                self.call(function, tree.arguments(arguments), usage)
            }
            kind => {
                match kind {
                    ExprKind::Compare(Relation::Equal | Relation::NotEqual, ..) => {}
                    ExprKind::Compare(_, left, _) | ExprKind::Distance(left, _) => {
                        self.step(tree[left].ty)
                    }
                    _ => {}
                }
                tree.for_each_operand(expr, |operand| self.value(operand, READ));
            }
        })
    }

    fn place(&mut self, expr: ExprId, usage: Use) {
        recurse(|| match self.tree[expr].kind {
            // What it points to can be reached through its address.
            _ if let Some(pointer) = self.local_pointer(expr) => {
                self.survey.offset.push(pointer);
                self.note(pointer, KEPT);
            }
            ExprKind::Variable(Variable::Local(local)) => {
                // Any copy of its address may be the one that its own function returns.
                let may_be_returned = matches!(usage, Use::CopiedTo(_))
                    && self.types.target(self.function.result).is_some();
                if self.types.is_array(self.tree[expr].ty) {
                    self.note(self.holder(local), if may_be_returned { KEPT } else { usage });
                }
            }
            ExprKind::Variable(_) => {}
            ExprKind::Field { record, .. } => self.place(record, usage),
            ExprKind::Index { array, index } => {
                self.step(self.tree[array].ty);
                match self.is_pointer(array) {
                    true => self.value(array, usage),
                    false => self.place(array, usage),
                }
                self.value(index, READ);
            }
            ExprKind::Deref(pointer) => {
                self.survey
                    .followed
                    .extend(self.local_pointer(pointer).filter(|_| self.is_certain));
                self.value(pointer, usage);
            }
            _ => self.value(expr, usage),
        })
    }

    fn address(&mut self, expr: ExprId, place: ExprId, usage: Use) {
        match self.tree[place].kind {
            ExprKind::Deref(pointer) => return self.value(pointer, usage),
            ExprKind::Index { array, index }
                if let Some(record) = self.types.record(self.tree[place].ty) =>
            {
                let length = self.types.flatten(self.tree[array].ty).1;
                let is_array = self.types.is_array(self.tree[array].ty);
                let receiver = match self.receiver {
                    Some((received, receiver)) if received == expr => receiver,
                    _ if self.is_text => Receiver::Temporary,
                    _ => Receiver::Other,
                };
                match constant_index(self.tree, index) {
                    Some(known) if is_array => {
                        self.survey.stepped.extend((known as u64 >= length).then_some(record))
                    }
                    _ if self.is_text || self.program.points_past_the_end => {
                        self.counters.add(End { record, receiver }, self.tree, index, length);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        self.place(place, usage);
    }

    fn assignment(&mut self, target: ExprId, value: ExprId, usage: Use) {
        let ty = self.tree[target].ty;
        let local = match self.tree[target].kind {
            ExprKind::Variable(Variable::Local(local)) => Some(local),
            _ => None,
        };
        local.into_iter().for_each(|local| self.counters.note_change(local));
        if let Some(local) = local.filter(|_| self.is_pointer(target)) {
            let pointer = self.holder(local);
            if self.function.locals[local].role != Role::Named {
                self.receiver = Some((value, Receiver::Temporary));
            }
            self.note(pointer, usage);
            self.flow(value, pointer);
            self.value(value, Use::CopiedTo(pointer));
            self.is_certain &= local.index() >= self.function.parameters;
            return;
        }
        let escape = match self.types.is_aggregate(ty) {
            // The value of a record's assignment is the target itself.
            true if usage != READ => Escape::Kept,
            true if self.types.record(ty).is_none() => Escape::Written,
            _ => Escape::Assigned,
        };
        self.note_if_whole(target);
        self.place(target, Use::Known(escape));
        self.copied(value, KEPT);
    }

    fn call(&mut self, function: FunctionId, arguments: &[ExprId], usage: Use) {
        let callee = &self.program.functions[function];
        self.note(Holder { function, local: None }, usage);
        let gives_reference =
            callee.result == TypeId::OBJECT || self.types.target(callee.result).is_some();
        let mut passed_on = Vec::new();
        for (position, &argument) in arguments.iter().enumerate() {
            if !self.is_pointer(argument) {
                self.value(argument, READ);
                continue;
            }
            let parameter = Holder { function, local: Some(LocalId::new(position)) };
            let usage = match callee.body {
                Body::Java(_) if gives_reference => KEPT,
                Body::Java(_) => Use::Known(Escape::Written),
                _ => Use::CopiedTo(parameter),
            };
            self.survey.callees.push(function);
            self.flow(argument, parameter);
            passed_on.extend(self.local_pointer(argument).map(|own| (parameter, own)));
            self.receiver = Some((argument, Receiver::Parameter(parameter)));
            self.value(argument, usage);
        }
        self.survey.passed_on.extend(passed_on.into_iter().filter(|_| self.is_certain));
        // Any other function may end the program.
        self.is_certain &= matches!(callee.origin, Origin::BuiltIn(_));
    }

    /// Notes that a pointer gets a value, and whether that is known to be the start of an array.
    fn flow(&mut self, mut value: ExprId, to: Holder) {
        let tree = self.tree;
        loop {
            value = match tree[value].kind {
                _ if let Some(from) = self.local_pointer(value) => {
                    return self.survey.copies.push((from, to));
                }
                ExprKind::Constant(Constant::Nil) | ExprKind::New { .. } => return,
                ExprKind::Sequence(_, last) => last,
                // A lone record may be an element of an array. All else has an array of its own.
                ExprKind::AddressOf(place) if self.types.record(tree[place].ty).is_none() => {
                    match tree[place].kind {
                        ExprKind::Variable(_) | ExprKind::Field { .. } => return,
                        ExprKind::Deref(pointer) => pointer,
                        _ => return self.survey.offset.push(to),
                    }
                }
                _ => return self.survey.offset.push(to),
            };
        }
    }

    fn conversion(&mut self, from: TypeId, to: TypeId) {
        let (Some(one), Some(other)) = (self.types.target(from), self.types.target(to)) else {
            return;
        };
        if (one == TypeId::VOID) != (other == TypeId::VOID) {
            let typed = if one == TypeId::VOID { other } else { one };
            self.survey.behind_void.push(storage(typed, self.types));
        }
        // A record and an array of them are only interchangeable if both have an index.
        if self.types.is_array(one) || self.types.is_array(other) {
            self.survey
                .stepped
                .extend([one, other].into_iter().filter_map(|it| self.types.record(it)));
        }
    }

    /// Notes arithmetic on a value of this type, if it is a pointer.
    fn step(&mut self, ty: TypeId) {
        let Some(target) = self.types.target(ty) else { return };
        self.survey.orders_void_pointers |= target == TypeId::VOID;
        self.survey.stepped.extend(self.types.record(target));
    }

    fn note_if_whole(&mut self, place: ExprId) {
        if self.types.is_array(self.tree[place].ty) {
            self.survey.used_whole.extend(self.tree.variable_holding(place, self.types));
        }
    }
}

/// The value of a constant subscript, also after three-address code has scaled it by a width.
pub fn constant_index(tree: &Tree, index: ExprId) -> Option<i32> {
    let literal = |expr: ExprId| match tree[expr].kind {
        ExprKind::Constant(Constant::Int(value)) => Some(value),
        _ => None,
    };
    match tree[index].kind {
        ExprKind::Binary(BinaryOp::Multiply, subscript, width) if tree[index].ty != TypeId::INT => {
            Some(literal(subscript)?.wrapping_mul(literal(width)?))
        }
        _ => literal(index),
    }
}
