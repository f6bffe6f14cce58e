//! A distinct name for everything that a listing mentions.
//!
//! The user's names are kept where they can be. The second `x` becomes `x_2`, and temporaries are
//! `t1`, `t2`... in order of first appearance in each function. A local `x` of `f` that could be
//! taken for another function's (`loose`) becomes `x_f`.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Notation;
use super::instruction::variables;
use super::loose::loose_among;
use super::temporaries::shared_names;
use crate::ir::notation::{
    Widths, constant_text, is_reserved, literal_text, quoted, scalar_named, written_literal,
};
use crate::ir::quad::{Instr, Operand};
use crate::ir::showing::is_operator_name;
use crate::ir::tree::{Expr, ExprKind};
use crate::ir::{
    Captured, CapturedId, Constant, EnumerationId, Function, FunctionId, GlobalId, LocalId, Origin,
    Program, RecordId, Role, Spelling, Type, TypeId, Variable,
};

/// Hands out names, none twice.
#[derive(Default)]
struct Namespace {
    /// Each name in use, with the last suffix that was tried on it.
    taken: FxHashMap<String, u32>,
}

impl Namespace {
    /// `wanted`, or else the first of `wanted_2`, `wanted_3`... that is free and not `avoided`.
    fn claim(&mut self, wanted: &str, avoided: impl Fn(&str) -> bool) -> String {
        let legal =
            |letter: char| if letter.is_alphanumeric() || letter == '$' { letter } else { '_' };
        let wanted: String = wanted.chars().map(legal).collect();
        let mut suffix = self.taken.get(&wanted).copied().unwrap_or(1);
        let mut name = wanted.clone();
        while self.taken.contains_key(&name) || avoided(&name) {
            suffix += 1;
            name = format!("{wanted}_{suffix}");
        }
        self.taken.insert(name.clone(), 1);
        self.taken.insert(wanted, suffix);
        if is_reserved(&name) { format!("`{name}`") } else { name }
    }

    fn has(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }
}

/// The names of a program's globals, functions and types.
pub struct Names<'a> {
    pub program: &'a Program,
    pub widths: Widths,
    /// Whether constants and types are spelled so that the reader can tell all of them apart.
    pub(super) is_exact: bool,
    pub(super) reuses_temporaries: bool,
    /// Whether temporaries are the registers `r1` and `f1`, and memory is written `[r1 + r2]`.
    pub(super) has_registers: bool,
    pub(super) records: PrimaryMap<RecordId, String>,
    pub(super) enumerations: PrimaryMap<EnumerationId, String>,
    globals: SecondaryMap<GlobalId, String>,
    functions: SecondaryMap<FunctionId, String>,
    /// A fragment's own variables share the top level with the globals.
    fragment_locals: SecondaryMap<LocalId, String>,
    top_level: Namespace,
    /// How many functions have a local of each name, if their code is quadruples.
    local_counts: FxHashMap<&'a str, u32>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Program, widths: Widths) -> Names<'a> {
        Names::with_exactness(program, widths, false)
    }

    pub(super) fn with_exactness(
        program: &'a Program,
        widths: Widths,
        is_exact: bool,
    ) -> Names<'a> {
        let mut type_names = Namespace::default();
        let mut type_name = |name: &str, anonymous| {
            let is_built_in = |name: &str| {
                let words = ["array", "pointer", "void", "object"];
                scalar_named(name).is_some() || words.iter().any(|it| it.eq_ignore_ascii_case(name))
            };
            type_names.claim(if name.is_empty() { anonymous } else { name }, is_built_in)
        };
        let types = &program.types;
        let mut names = Names {
            program,
            widths,
            is_exact,
            reuses_temporaries: false,
            has_registers: false,
            records: types.records.values().map(|it| type_name(&it.name, "anonymous")).collect(),
            enumerations: (types.enumerations.values())
                .map(|it| type_name(&it.name, "enumeration"))
                .collect(),
            globals: SecondaryMap::new(),
            functions: SecondaryMap::new(),
            fragment_locals: SecondaryMap::new(),
            top_level: Namespace::default(),
            local_counts: FxHashMap::default(),
        };
        names.name_top_level();
        names.name_functions();
        for function in program.functions.values().filter(|it| it.origin != Origin::Fragment) {
            let locals: FxHashSet<_> = bare_locals(function).map(|(_, name)| name).collect();
            locals.into_iter().for_each(|name| *names.local_counts.entry(name).or_default() += 1);
        }
        names
    }

    pub fn function(&self, function: FunctionId) -> &str {
        &self.functions[function]
    }

    pub fn global(&self, global: GlobalId) -> &str {
        &self.globals[global]
    }

    /// A constant as it stands in three-address code: an offset is in bytes.
    pub fn constant(&self, constant: Constant, ty: TypeId) -> String {
        let types = &self.program.types;
        match (constant, types[ty]) {
            (Constant::Text(text), _) => quoted(&self.program.texts[text]),
            (Constant::Nil, _) if self.program.notation() == Spelling::C => "NULL".to_owned(),
            (Constant::Int(elements), Type::Offset(element)) => {
                (i64::from(elements) * self.widths.step(types, element)).to_string()
            }
            // The type of a small constant is that of the other operand, and needs no suffix.
            (Constant::Long(value @ -0x8000_0000..=0x7fff_ffff), _)
                if !self.is_exact && (value >= 0 || ty == TypeId::LONG) =>
            {
                value.to_string()
            }
            // In the textbook, and so in a fragment, `float` is the usual kind of real.
            _ => constant_text(
                constant,
                types.scalar(ty),
                self.is_exact || self.program.fragment().is_none(),
            ),
        }
    }

    /// Names the locals of a function. Its body may be a tree or quadruples.
    pub fn scope(&self, id: FunctionId) -> Scope<'_> {
        let function = &self.program.functions[id];
        let mut namespace = Namespace::default();
        let mut locals = SecondaryMap::<LocalId, String>::new();
        let mut captured = FxHashMap::default();
        let used = variables_used_by(function);
        let used_captured = used.iter().filter_map(|variable| match *variable {
            Variable::Captured(id) => Some(id),
            _ => None,
        });
        for variable in function.captured.iter().copied().chain(used_captured) {
            let Captured { ref symbol, owner, local } = self.program.captured[variable];
            let name = captured
                .entry(variable)
                .or_insert_with(|| namespace.claim(&symbol.name, |_| false));
            if owner == id {
                locals[local] = name.clone();
            }
        }
        if self.program.untyped.is_some() {
            locals_with_names(function).for_each(|(local, name)| locals[local] = name.to_owned());
            locals.values().for_each(|name| _ = namespace.claim(name, |_| false));
        } else if function.origin == Origin::Fragment {
            locals.clone_from(&self.fragment_locals);
        } else {
            let hidden = self.globals_among(&used);
            let shared = bare_locals(function).filter(|(_, name)| self.local_counts[name] > 1);
            let loose = loose_among(function, shared.map(|(local, _)| local).collect());
            for (local, name) in locals_with_names(function) {
                if !locals[local].is_empty() {
                    continue;
                }
                let is_bare = is_bare(function, local);
                let clashes = |it: &str| {
                    let is_anothers = it != name && self.local_counts.contains_key(it);
                    hidden.contains(it) || is_bare && (self.top_level.has(it) || is_anothers)
                };
                locals[local] = if loose.contains(&local) {
                    let owner = self.function(id).trim_matches('`');
                    namespace.claim(&format!("{name}_{owner}"), clashes)
                } else {
                    namespace.claim(name, clashes)
                };
            }
        }
        for (local, symbol) in function.locals.iter().filter(|it| it.1.role == Role::Literal) {
            locals[local].clone_from(&symbol.name);
        }

        // A listing that is to be read declares one type for each name.
        let kind = |ty| if self.is_exact { ty } else { TypeId::VOID };
        let shared = if self.reuses_temporaries {
            shared_names(function, kind)
        } else {
            FxHashMap::default()
        };
        let mut fresh = ["t", "r", "f"].map(|letter| {
            let names = (1..).map(move |number| format!("{letter}{number}"));
            names.filter(|name| !namespace.has(name) && !self.top_level.has(name))
        });
        let is_real = |ty| self.program.types.scalar(ty).is_some_and(|it| it.is_real());
        for variable in used.into_iter().chain(function.locals.keys().map(Variable::Local)) {
            if let Variable::Local(local) = variable
                && locals[local].is_empty()
            {
                locals[local] = match shared.get(&local).filter(|&&first| first != local) {
                    Some(&first) => locals[first].clone(),
                    None => {
                        let [temporaries, integers, reals] = &mut fresh;
                        match (self.has_registers, is_real(function.locals[local].ty)) {
                            (false, _) => temporaries.next(),
                            (true, false) => integers.next(),
                            (true, true) => reals.next(),
                        }
                        .unwrap_or_default()
                    }
                };
            }
        }
        Scope { names: self, function, locals, captured, is_typed: false, notation: Notation::Tac }
    }

    /// The variables of a fragment come first, since their names show when it runs.
    fn name_top_level(&mut self) {
        let program = self.program;
        let mut wanted = Vec::new();
        if let Some(fragment) = self.program.fragment() {
            for (local, name) in locals_with_names(fragment) {
                let rank = if local.as_u32() < fragment.parameters as u32 { 0 } else { 2 };
                wanted.push((rank, Variable::Local(local), name));
            }
        }
        for (id, global) in &program.globals {
            let symbol = &global.symbol;
            let name = if symbol.name.is_empty() { "hidden" } else { &symbol.name };
            let is_outermost = global.owner.is_none() && symbol.role == Role::Named;
            match symbol.role {
                Role::Literal if !self.is_exact => {
                    self.globals[id] = written_literal(&program.types, global)
                }
                Role::Literal => self.globals[id] = literal_text(&program.types, global),
                Role::Support => self.globals[id] = format!("${name}"),
                _ => wanted.push((if is_outermost { 1 } else { 3 }, Variable::Global(id), name)),
            }
        }
        wanted.sort_by_key(|&(rank, ..)| rank);
        for (_, variable, name) in wanted {
            let name = self.top_level.claim(name, |_| false);
            match variable {
                Variable::Local(local) => self.fragment_locals[local] = name,
                Variable::Global(global) => self.globals[global] = name,
                Variable::Captured(_) => unreachable!("it is not at the top level"),
            }
        }
    }

    /// The main program is `main`, and a routine that the user's code calls keeps its name.
    fn name_functions(&mut self) {
        let program = self.program;
        let is_exact = self.is_exact;
        let is_listed = |id| is_listed(program, id, is_exact);
        let mut routines = FxHashSet::default();
        for id in program.functions.keys().filter(|&id| is_listed(id)) {
            for quad in program.functions[id].quads() {
                if let Instr::Call { function, .. } = quad.instr
                    && !is_listed(function)
                {
                    routines.insert(program.functions[function].name.as_str());
                }
            }
        }
        let mut namespace = Namespace::default();
        for (id, function) in &program.functions {
            self.functions[id] = if program.main == Some(id) {
                "main".to_owned()
            } else if function.is_users() {
                namespace.claim(&function.name, |name| name == "main" || routines.contains(name))
            } else {
                function.name.clone()
            };
        }
        // Several functions may have been written for one built-in, and none may take its name.
        for (id, function) in program.functions.iter().filter(|(_, it)| is_exact && it.is_helper())
        {
            let word = if is_operator_name(&function.name) { "operator" } else { &function.name };
            self.functions[id] =
                namespace.claim(word, |name| name == word || routines.contains(name));
        }
    }

    /// The names that a local may not have, because it would hide a global in use.
    fn globals_among(&self, used: &[Variable]) -> FxHashSet<&str> {
        let name = |variable: &Variable| match *variable {
            Variable::Global(global) => Some(self.globals[global].trim_matches('`')),
            _ => None,
        };
        used.iter().filter_map(name).collect()
    }
}

/// A listing that is to be read again has the functions that the compiler wrote for the user's too.
pub(super) fn is_listed(program: &Program, id: FunctionId, is_exact: bool) -> bool {
    let function = &program.functions[id];
    function.is_users() || is_exact && (function.is_helper() || program.initializer == Some(id))
}

fn variables_used_by(function: &Function) -> Vec<Variable> {
    let Some(tree) = function.tree() else { return variables(function.quads()) };
    let variable =
        |expr: &Expr| if let ExprKind::Variable(it) = expr.kind { Some(it) } else { None };
    tree.exprs.values().filter_map(variable).collect()
}

/// The locals that come with a name. A fragment's first parameter is not the user's.
fn locals_with_names(function: &Function) -> impl Iterator<Item = (LocalId, &str)> {
    let locals = function.locals.iter().skip(usize::from(function.origin == Origin::Fragment));
    let named = locals.map(|(local, symbol)| (local, symbol.name.as_str()));
    named.filter(|(_, name)| !name.is_empty())
}

/// A bare listing declares a function's parameters, but not its other locals.
fn is_bare(function: &Function, local: LocalId) -> bool {
    local.index() >= function.parameters && !function.quads().is_empty()
}

fn bare_locals(function: &Function) -> impl Iterator<Item = (LocalId, &str)> {
    locals_with_names(function).filter(|&(local, _)| is_bare(function, local))
}

/// The names that one function's code uses.
pub struct Scope<'a> {
    pub names: &'a Names<'a>,
    pub function: &'a Function,
    locals: SecondaryMap<LocalId, String>,
    captured: FxHashMap<CapturedId, String>,
    /// Whether arithmetic says its type, as in `int+`.
    pub is_typed: bool,
    pub(super) notation: Notation,
}

impl Scope<'_> {
    pub fn variable(&self, variable: Variable) -> &str {
        match variable {
            Variable::Local(local) => &self.locals[local],
            Variable::Global(global) => self.names.global(global),
            Variable::Captured(captured) => &self.captured[&captured],
        }
    }

    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Variable(variable) => self.variable(variable).to_owned(),
            Operand::Constant(constant, ty) => self.names.constant(constant, ty),
        }
    }

    pub(super) fn type_of(&self, operand: Operand) -> TypeId {
        match operand {
            Operand::Variable(variable) => self.names.program.symbol(self.function, variable).ty,
            Operand::Constant(_, ty) => ty,
        }
    }
}
