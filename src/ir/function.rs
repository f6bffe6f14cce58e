//! A function: its symbol table and its body.

use std::mem::take;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::quad::{Instr, Operand, Quad};
use super::tree::{ExprKind, StmtKind};
use super::{
    CapturedId, Constant, Effects, FunctionId, Labels, LocalId, Routine, Symbol, Tree, TypeId,
    Variable,
};
use crate::base::source::Span;

/// Who wrote a function. Only the user's code has spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    User,
    /// The top level of a fragment. Its first parameter is an unused `Object`, so that the others,
    /// its scalars in order of first appearance, start at slot 1 as on the slides.
    Fragment,
    /// What a call of a built-in such as `writeln` runs, written for the types of its arguments.
    /// It has the built-in's name, and runs none of the user's code.
    BuiltIn(Notation),
    /// Written for a construct that needs a function, such as a call through a pointer.
    Helper,
    Routine(Routine),
    /// The code around a program. It appears in no view.
    Support,
}

/// How three-address code writes the call of a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    /// `param x` and `call writeln, 1`
    Call,
    /// One instruction, as in `print x` or `t1 = a ** b`.
    Instruction,
    /// As a conversion that the language makes by itself. It only checks that the value fits.
    Conversion,
    /// As a call, though the JVM has an instruction for it: `arraylength`.
    Length,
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
    pub epilogue: Option<Box<Tree>>,
    /// Whether only one thread at a time may be in the functions that have this set.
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
    /// Makes an object with a constructor whose parameters take up to two slots. The name is `<init>`.
    Constructor,
    // Only the builder has the rest.
    InterfaceMethod,
    /// A constructor or a method that is called as it is named, whatever the object's class.
    DirectMethod,
    Field,
    StoreField,
    StoreStaticField,
    /// Makes an object and runs no constructor. This one and the next name only a class.
    Allocation,
    InstanceOf,
}

impl Access {
    /// Whether the first operand is an object that the descriptor does not list.
    pub fn has_receiver(self) -> bool {
        use Access::*;
        matches!(self, VirtualMethod | InterfaceMethod | DirectMethod | Field | StoreField)
    }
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

    /// Each call in its body, with the callee.
    pub fn calls(&self) -> Vec<(FunctionId, Span)> {
        let exprs = self.tree().into_iter().flat_map(|tree| tree.exprs.values());
        let in_tree = exprs.filter_map(|expr| match expr.kind {
            ExprKind::Call { function, .. } => Some((function, expr.span)),
            _ => None,
        });
        let in_quads = self.quads().iter().filter_map(|quad| match quad.instr {
            Instr::Call { function, .. } => Some((function, quad.span)),
            _ => None,
        });
        in_tree.chain(in_quads).collect()
    }

    /// The constants in its body that are too large for an instruction to hold in one byte.
    pub fn large_constants(&self) -> Vec<Constant> {
        let mut constants = Vec::new();
        let mut add =
            |it| constants.extend((!matches!(it, Constant::Int(-128..=127))).then_some(it));
        for expr in self.tree().into_iter().flat_map(|tree| tree.exprs.values()) {
            if let ExprKind::Constant(constant) = expr.kind {
                add(constant);
            }
        }
        for quad in self.quads() {
            quad.instr.for_each_operand(|operand| {
                if let Operand::Constant(constant, _) = operand {
                    add(constant);
                }
            });
        }
        constants
    }

    /// Moves the function out, and leaves what its callers must know of it.
    pub fn take(&mut self) -> Function {
        let parameters = self.parameter_symbols().cloned().collect();
        let heading = Function::new(&self.name, parameters, self.result, self.span);
        std::mem::replace(self, Function { origin: self.origin, parent: self.parent, ..heading })
    }

    pub fn is_users(&self) -> bool {
        matches!(self.origin, Origin::User | Origin::Fragment)
    }

    /// Whether lowering wrote it for the user's code to call.
    pub fn is_helper(&self) -> bool {
        matches!(self.origin, Origin::BuiltIn(_) | Origin::Helper)
    }

    /// What the runtime declares of it, if it is a routine.
    pub fn effects(&self) -> Effects {
        if let Origin::Routine(routine) = self.origin {
            routine.effects()
        } else {
            Effects::empty()
        }
    }

    /// The body if it is a tree, and the epilogue if there is one.
    pub fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.tree().into_iter().chain(self.epilogue.as_deref())
    }

    pub fn parameter_symbols(&self) -> impl ExactSizeIterator<Item = &Symbol> {
        self.locals.values().take(self.parameters)
    }
}
