//! Nested procedures, by frames and access links (the textbook's section 7.3 in its second
//! edition, and 7.4 in its first).
//!
//! The JVM keeps a method's locals to itself. So the variables that inner procedures use move into
//! a *frame*: a record that their owner makes at each call. A procedure nested in an owner takes
//! one more argument, its *access link*, which points to the frame of the nearest owner around it.
//! That frame holds the owner's own link, so any outer variable is a few links away:
//!
//! ```text
//! x in the owner      frame.x
//! x one owner out     link^.x
//! x two owners out    link^.link^.x
//! ```
//!
//! A procedure that shares nothing needs no frame, and the links go past it.

//!
//! Trees and quadruples name an outer variable plainly. So frames are laid out with the rest of the
//! storage, but a function gets its own only just before it becomes postfix code.

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::base::source::Span;
use crate::ir::tree::{ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{
    CapturedId, Field, FieldId, Function, FunctionId, LocalId, Program, Record, Role, Symbol, Tree,
    Type, TypeId, Types, Variable,
};

#[derive(Clone, Default)]
pub struct Frames {
    /// The type of each owner's frame.
    types: SecondaryMap<FunctionId, Option<TypeId>>,
    /// The owner to whose frame a procedure's access link points.
    enclosing: SecondaryMap<FunctionId, Option<FunctionId>>,
    /// The field of each variable in its frame. The link, if there is one, is the first.
    fields: SecondaryMap<CapturedId, Option<FieldId>>,
}

impl Frames {
    /// A procedure comes after the one that it is declared in.
    pub(super) fn lay_out(program: &mut Program) -> Frames {
        let mut frames = Frames::default();
        for (id, function) in &program.functions {
            frames.enclosing[id] = function.parent.and_then(|parent| match frames.types[parent] {
                Some(_) => Some(parent),
                None => frames.enclosing[parent],
            });
            if function.captured.is_empty() {
                continue;
            }
            let outer = frames.enclosing[id].and_then(|owner| frames.types[owner]);
            let link =
                outer.map(|ty| Field { name: "link".into(), ty: program.types.pointer_to(ty) });
            let mut fields = Vec::from_iter(link);
            for &captured in &function.captured {
                let Symbol { name, ty, .. } = program.captured[captured].symbol.clone();
                let field = FieldId {
                    record: program.types.records.next_key(),
                    position: fields.len() as u32,
                };
                frames.fields[captured] = Some(field);
                let is_taken = fields.iter().any(|field| field.name == name);
                fields.push(Field {
                    name: if is_taken { format!("{name}_{}", fields.len()) } else { name },
                    ty,
                });
            }
            let record = program
                .types
                .records
                .push(Record { name: format!("{}_frame", function.name), fields });
            let frame = program.types.intern(Type::Record(record));
            program.types.pointer_to(frame);
            frames.types[id] = Some(frame);
        }
        frames
    }

    /// Where a variable lies, if it is in a frame.
    pub(super) fn field(&self, variable: Variable) -> Option<FieldId> {
        if let Variable::Captured(captured) = variable { self.fields[captured] } else { None }
    }

    /// The type of a procedure's access link, if it takes one.
    pub fn link_type(&self, procedure: FunctionId, types: &Types) -> Option<TypeId> {
        Some(types.id(Type::Pointer(self.types[self.enclosing[procedure]?]?)))
    }

    #[cfg(feature = "inspect")]
    pub fn add_to_all(&self, program: &mut Program) {
        for id in program.functions.keys() {
            let mut function = program.functions[id].take();
            self.add_to(id, &mut function, program);
            program.functions[id] = function;
        }
    }

    /// Gives a function its frame and its access link, if it needs them. Its body must be a tree.
    pub fn add_to(&self, id: FunctionId, function: &mut Function, program: &Program) {
        let (link, frame) = (self.link_type(id, &program.types), self.types[id]);
        if link.is_none() && frame.is_none() {
            return;
        }
        let (mut arguments, span) = (Vec::new(), function.span);
        for captured in std::mem::take(&mut function.captured) {
            let local = program.captured[captured].local;
            // Only a parameter has anything left to do outside the frame.
            match local.index() < function.parameters {
                true => arguments.push((captured, local)),
                false => function.locals[local].role = Role::Hidden,
            }
        }
        let symbol = |name: &str, ty| Symbol { name: name.into(), ty, role: Role::Named, span };
        let link = link.map(|ty| (add_parameter(function, symbol("link", ty)), ty));
        let frame = frame.map(|ty| (function.locals.push(symbol("frame", ty)), ty));
        if let Some(tree) = function.tree_mut() {
            let mut code =
                FrameCode { frames: self, program, procedure: id, tree, link, frame, span };
            let prologue = code.prologue(&arguments);
            code.reach_outer_variables();
            tree.top.splice(..0, prologue);
            tree.tidy();
        }
    }
}

/// Adds a parameter after the others.
fn add_parameter(function: &mut Function, parameter: Symbol) -> LocalId {
    let mut order: Vec<LocalId> = function.locals.keys().collect();
    order.insert(function.parameters, function.locals.push(parameter));
    function.reorder_locals(order);
    function.parameters += 1;
    LocalId::new(function.parameters - 1)
}

/// Writes the code with which one procedure reaches frames.
struct FrameCode<'a> {
    frames: &'a Frames,
    program: &'a Program,
    procedure: FunctionId,
    tree: &'a mut Tree,
    link: Option<(LocalId, TypeId)>,
    frame: Option<(LocalId, TypeId)>,
    /// The source that new nodes stand for.
    span: Span,
}

impl FrameCode<'_> {
    /// Makes the frame, and copies the link and the captured parameters there.
    fn prologue(&mut self, arguments: &[(CapturedId, LocalId)]) -> Vec<StmtId> {
        let Some(frame) = self.frame else { return Vec::new() };
        let mut prologue = vec![self.tree.stmt(StmtKind::Declare(frame.0), self.span)];
        if let Some((link, _)) = self.link {
            let frame = self.local(frame);
            let field = self.link_in(frame);
            prologue.push(self.store(field, link));
        }
        for &(captured, parameter) in arguments {
            let field = self.variable(captured);
            prologue.push(self.store(field, parameter));
        }
        prologue
    }

    fn reach_outer_variables(&mut self) {
        for expr in self.tree.expressions() {
            self.span = self.tree[expr].span;
            let new = match self.tree[expr].kind {
                ExprKind::Variable(Variable::Captured(captured)) => self.variable(captured),
                ExprKind::Call { function, arguments }
                    if let Some(owner) = self.frames.enclosing[function] =>
                {
                    let link = self.link_to(owner);
                    let arguments = [self.tree.arguments(arguments), &[link]].concat();
                    self.tree.call(function, &arguments, self.tree[expr].ty, self.span)
                }
                _ => continue,
            };
            self.tree.exprs[expr] = self.tree[new];
        }
    }

    fn variable(&mut self, variable: CapturedId) -> ExprId {
        let frame = self.frame_of(self.program.captured[variable].owner);
        self.field(frame, self.frames.fields[variable].expect("it has been laid out"))
    }

    fn link_to(&mut self, owner: FunctionId) -> ExprId {
        let frame = self.frame_of(owner);
        if let ExprKind::Deref(link) = self.tree[frame].kind {
            return link;
        }
        let pointer = self.program.types.id(Type::Pointer(self.tree[frame].ty));
        self.tree.expr(ExprKind::AddressOf(frame), pointer, self.span)
    }

    /// The frame of `owner`, which is this procedure or one around it.
    fn frame_of(&mut self, owner: FunctionId) -> ExprId {
        if let Some(own) = self.frame.filter(|_| owner == self.procedure) {
            return self.local(own);
        }
        let mut link = self.local(self.link.expect("an owner is around it"));
        let mut reached = self.frames.enclosing[self.procedure];
        loop {
            let ty = self.program.types.target(self.tree[link].ty).expect("a link is a pointer");
            let frame = self.tree.expr(ExprKind::Deref(link), ty, self.span);
            if reached == Some(owner) {
                return frame;
            }
            link = self.link_in(frame);
            reached = reached.and_then(|procedure| self.frames.enclosing[procedure]);
        }
    }

    fn link_in(&mut self, frame: ExprId) -> ExprId {
        let record = self.program.types.record(self.tree[frame].ty).expect("a frame is a record");
        self.field(frame, FieldId { record, position: 0 })
    }

    fn field(&mut self, frame: ExprId, field: FieldId) -> ExprId {
        let ty = self.program.types.field(field).ty;
        self.tree.expr(ExprKind::Field { record: frame, field }, ty, self.span)
    }

    fn local(&mut self, (local, ty): (LocalId, TypeId)) -> ExprId {
        self.tree.expr(ExprKind::Variable(Variable::Local(local)), ty, self.span)
    }

    fn store(&mut self, target: ExprId, local: LocalId) -> StmtId {
        let ty = self.tree[target].ty;
        let value = self.local((local, ty));
        let assignment = self.tree.expr(ExprKind::Assign { target, value }, ty, self.span);
        self.tree.stmt(StmtKind::Expr(assignment), self.span)
    }
}
