//! Lets a fault name its array, at no cost to code that does not fault.
//!
//! The JVM's exception tells the line, the index and the length. So the class only needs a table
//! of the arrays that each line subscripts, as one string that `faults.c` reads when it is too late
//! for speed to matter. A row is `line length first description`. A length of 0 fits any array, and
//! a line that has no rows is like the last one that has.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::base::source::Lines;
use crate::ir::tree::{ExprId, ExprKind};
use crate::ir::{Function, Program, Role, Spelling, Symbol, Tree, Type, TypeId, Types, Variable};

/// A longer table is left out, and faults then give no name.
const LONGEST_TABLE: usize = 60_000;

/// What is subscripted: its name if it has one, and its type.
type Base<'a> = (&'a str, TypeId);

/// A line on which the user's code reaches an element, and what it starts from.
pub struct Subscripted {
    line: u32,
    name: String,
    ty: TypeId,
}

pub fn table<'a>(uses: impl Iterator<Item = &'a Subscripted>, program: &Program) -> String {
    let mut uses: Vec<_> = uses.map(|it| (it.line, (it.name.as_str(), it.ty))).collect();
    uses.sort_by_key(|&(line, _)| line);
    let (mut table, mut previous, mut described) =
        (String::new(), Vec::new(), FxHashMap::default());
    for line in uses.chunk_by(|one, next| one.0 == next.0) {
        let mut bases: Vec<_> = line.iter().map(|&(_, base)| base).collect();
        bases.sort_unstable();
        bases.dedup();
        if bases != previous {
            for &base in &bases {
                let description = described.entry(base).or_insert_with(|| describe(program, base));
                table += &format!("{} {description}\n", line[0].0);
            }
            previous = bases;
        }
        if table.len() > LONGEST_TABLE {
            return String::new();
        }
    }
    table
}

pub fn uses(function: &Function, program: &Program, lines: &Lines) -> Vec<Subscripted> {
    let Some(tree) = function.tree() else { return Vec::new() };
    let symbol = |variable| program.symbol(function, variable);
    let mut uses = Vec::with_capacity(tree.exprs.len() / 8);
    for expr in tree.exprs.values() {
        if let ExprKind::Index { array: base, .. } | ExprKind::Deref(base) = expr.kind
            && !expr.span.is_none()
        {
            uses.push((expr.span.start, base_of(&program.types, symbol, tree, base)));
        }
    }
    uses.sort_by_key(|&(offset, _)| offset);
    // Of a run of one array, only the ends can share a line with another.
    let runs = uses.chunk_by(|one, next| one.1 == next.1);
    let ends = runs.flat_map(|run| [run[0], run[run.len() - 1]]);
    let mut ends: Vec<_> = ends.map(|(offset, base)| (lines.line(offset), base)).collect();
    ends.dedup();
    ends.into_iter().map(|(line, (name, ty))| Subscripted { line, name: name.into(), ty }).collect()
}

/// For a check that the compiler adds, the words that name what is subscripted, if any do.
pub(super) fn words_for(code: &Lowering, array: ExprId) -> String {
    let types = &code.program.types;
    let (name, _) = base_of(types, |variable| code.symbol(variable), &code.tree, array);
    words(types, (name, code.ty(array)))
}

/// How a fault names an array, or a pointer into one.
fn words(types: &Types, (name, ty): Base) -> String {
    match name {
        "" => String::new(),
        _ if types.is_array(ty) => format!(" of `{name}`"),
        _ => format!(" of the array that `{name}` points into"),
    }
}

fn base_of<'a>(
    types: &'a Types,
    symbol: impl Fn(Variable) -> &'a Symbol,
    tree: &Tree,
    mut base: ExprId,
) -> Base<'a> {
    loop {
        let name = match tree[base].kind {
            ExprKind::Index { array: outer, .. } | ExprKind::Deref(outer)
                if types.is_array(tree[base].ty) =>
            {
                base = outer;
                continue;
            }
            ExprKind::AddressOf(array) if types.is_array(tree[array].ty) => {
                base = array;
                continue;
            }
            ExprKind::Field { field, .. } => &types.field(field).name,
            ExprKind::Variable(variable) => {
                let symbol = symbol(variable);
                if symbol.role == Role::Named { &symbol.name } else { "" }
            }
            _ => "",
        };
        return (name, tree[base].ty);
    }
}

/// The rest of a row. A description that is empty leaves the array without a name.
fn describe(program: &Program, (name, ty): Base) -> String {
    let types = &program.types;
    // A `var` parameter of Pascal's points to its array.
    let whole =
        types.target(ty).filter(|&it| types.is_array(it) && program.spelling == Spelling::Pascal);
    let (ty, length) = (whole.unwrap_or(ty), types.flatten(whole.unwrap_or(ty)).1);
    let words = words(types, (name, ty));
    match types.representation(ty) {
        _ if name.is_empty() => "0 0 ".to_owned(),
        Type::Array { element, .. } if types.is_array(element) => {
            format!("{length} 0 {words}, taken row by row")
        }
        Type::Array { low, .. } => format!("{length} {low} {words}"),
        _ => format!("0 0 {words}"),
    }
}
