//! A function: its symbol table and its body.

use super::Labels;
use std::mem::take;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::quad::Quad;
use super::tree::{ExprKind, StmtKind};
use super::{CapturedId, FunctionId, LocalId, Symbol, Tree, TypeId, Variable};
use crate::base::source::Span;

/// Who wrote a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    User,
    /// The top level of a fragment. Its first parameter is an unused `Object`, so that the others,
    /// its scalars in order of first appearance, start at slot 1 as on the slides.
    Fragment,
    /// The runtime, or the code around a program. It has no spans and appears in no view.
    Support,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub origin: Origin,
    /// The procedure that this one is declared in.
    pub parent: Option<FunctionId>,
    /// The first `parameters` locals are the parameters. A `var` parameter is a pointer.
    pub parameters: usize,
    pub locals: PrimaryMap<LocalId, Symbol>,
    /// For a local of an inner block, the offset in the source at which that block ends.
    pub scope_ends: SecondaryMap<LocalId, Option<u32>>,
    /// The locals that procedures nested in it use.
    pub captured: Vec<CapturedId>,
    pub result: TypeId,
    /// As written, a Pascal function returns what this variable holds.
    pub result_variable: Option<Variable>,
    pub body: Body,
    /// Prints a fragment's variables when its body ends. It has no spans, stays a tree on every
    /// route, and may read any parameter or global.
    pub epilogue: Option<Tree>,
    /// The function of which it is a copy for Java code, which may pass any index with an array.
    pub generalises: Option<FunctionId>,
    /// Whether only one thread at a time may be in such a function.
    pub is_synchronized: bool,
    /// `void (Object thrown)`. It runs if an exception leaves this function, which then goes on.
    pub on_throw: Option<FunctionId>,
    /// What a view calls the positions of its quadruples, if not `L1`, `L2`... from the top down.
    pub labels: Option<Box<Labels>>,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// As the checker leaves it.
    Written(Tree),
    /// Lowered, or rebuilt from quadruples.
    Tree(Tree),
    Quads(Vec<Quad>),
    /// An intrinsic: a call is a use of this member of the Java library.
    Java(JavaMember),
    /// Declared, or called by a fragment, but never defined. Views show calls to it; a class
    /// cannot hold one.
    Missing,
}

/// A method or field of a Java class.
///
/// As an intrinsic, it takes its receiver first. A pointer argument stands for two of Java's, an
/// array and an index, and an `Object` is cast to the class that the descriptor asks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct JavaMember {
    pub access: Access,
    /// As in `java/lang/Math`.
    pub class: String,
    pub name: String,
    pub descriptor: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    StaticMethod,
    VirtualMethod,
    /// Reads the field.
    StaticField,
    /// Makes an object with a constructor that takes up to two objects. The name is `<init>`.
    Constructor,
}

impl Function {
    /// A function that has no body yet. With no span, it is none of the user's.
    pub fn new(
        name: &str,
        parameters: PrimaryMap<LocalId, Symbol>,
        result: TypeId,
        span: Span,
    ) -> Function {
        Function {
            name: name.to_owned(),
            span,
            origin: if span.is_none() { Origin::Support } else { Origin::User },
            parent: None,
            parameters: parameters.len(),
            locals: parameters,
            scope_ends: SecondaryMap::new(),
            result,
            result_variable: None,
            captured: Vec::new(),
            body: Body::Missing,
            epilogue: None,
            generalises: None,
            is_synchronized: false,
            on_throw: None,
            labels: None,
        }
    }

    /// The body, unless it is quadruples or there is none.
    pub fn tree(&self) -> Option<&Tree> {
        if let Body::Written(tree) | Body::Tree(tree) = &self.body { Some(tree) } else { None }
    }

    pub fn tree_mut(&mut self) -> Option<&mut Tree> {
        if let Body::Written(tree) | Body::Tree(tree) = &mut self.body { Some(tree) } else { None }
    }

    /// Changes the variables that a body which is a tree names.
    pub fn rename_variables(&mut self, rename: impl Fn(Variable) -> Variable) {
        self.result_variable = self.result_variable.map(&rename);
        for expr in self.tree_mut().into_iter().flat_map(|tree| tree.exprs.values_mut()) {
            if let ExprKind::Variable(variable) = &mut expr.kind {
                *variable = rename(*variable);
            }
        }
    }

    /// Keeps just these locals of a body that is a tree, in this order.
    pub fn reorder_locals(&mut self, order: impl IntoIterator<Item = LocalId>) {
        let (locals, scope_ends) = (take(&mut self.locals), take(&mut self.scope_ends));
        let mut moved: PrimaryMap<LocalId, LocalId> = locals.keys().collect();
        for old in order {
            moved[old] = self.locals.push(locals[old].clone());
            self.scope_ends[moved[old]] = scope_ends[old];
        }
        self.rename_variables(|variable| match variable {
            Variable::Local(local) => Variable::Local(moved[local]),
            other => other,
        });
        for stmt in self.tree_mut().into_iter().flat_map(|tree| tree.stmts.values_mut()) {
            if let StmtKind::Declare(local) | StmtKind::Initialize { local, .. } = &mut stmt.kind {
                *local = moved[*local];
            }
        }
    }
    /// Its three-address code; none if its body is anything else.
    pub fn quads(&self) -> &[Quad] {
        if let Body::Quads(quads) = &self.body { quads } else { &[] }
    }

    pub fn is_users(&self) -> bool {
        self.origin != Origin::Support
    }

    /// The body if it is a tree, and the epilogue if there is one.
    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.tree().into_iter().chain(&self.epilogue)
    }

    pub fn parameter_symbols(&self) -> impl ExactSizeIterator<Item = &Symbol> {
        self.locals.values().take(self.parameters)
    }
}
