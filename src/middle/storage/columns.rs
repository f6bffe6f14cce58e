//! A long local array of records becomes one array for each field: `a[i].x` is `a$x[i]`.
//!
//! Each record would be an object, made one by one and scattered by the garbage collector. Nothing
//! can tell the difference, as long as no address within the array is taken. Java code sees globals
//! and parameters, so those keep their form.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Survey, Surveys};
use crate::ir::tree::{Expr, ExprId, ExprKind, StmtKind};
use crate::ir::{
    Field, Function, LocalId, Origin, Program, Role, Symbol, Type, TypeId, Types, Variable,
};
use crate::middle::lower::{Helpers, Lowering, edit};

/// Copying a whole element takes code for each field.
const MOST_FIELDS: usize = 16;

/// For each array that is split, those that hold its fields.
type Columns = FxHashMap<LocalId, Vec<LocalId>>;

pub(super) fn split_arrays(program: &mut Program, surveys: &mut Surveys) {
    for (id, survey) in surveys {
        let arrays = splittable(&program.functions[id], survey, &program.types);
        if !arrays.is_empty() {
            edit(program, &mut Helpers::default(), id, |code| split(code, &arrays));
            *survey = Survey::of(id, &program.functions[id], program);
        }
    }
}

/// A shorter array than a large one costs little, and its code stays as the textbook has it.
fn splittable(function: &Function, survey: &Survey, types: &Types) -> Vec<LocalId> {
    let is_suitable = |&local: &LocalId| {
        let Some(record) = types.record(types.flatten(function.locals[local].ty).0) else {
            return false;
        };
        let (fields, array) = (&types.records[record].fields, Variable::Local(local));
        !types.is_union(record)
            && (1..=MOST_FIELDS).contains(&fields.len())
            && fields.iter().all(|field| types.scalar(field.ty).is_some())
            && !survey.addresses.variables.contains(&array)
            && !survey.used_whole.contains(&array)
    };
    let is_written = function.origin == Origin::User && function.tree().is_some();
    survey.large_arrays.iter().copied().filter(|it| is_written && is_suitable(it)).collect()
}

fn split(code: &mut Lowering, arrays: &[LocalId]) {
    let columns: Columns = arrays.iter().map(|&array| (array, add_columns(code, array))).collect();
    for statement in code.tree.stmts.keys() {
        if let StmtKind::Declare(array) = code.tree[statement].kind
            && let Some(columns) = columns.get(&array)
        {
            code.context.at = code.tree[statement].span;
            let each: Vec<_> = columns.iter().map(|&it| code.stmt(StmtKind::Declare(it))).collect();
            code.replace_statement(statement, &each);
        }
    }

    // Parents come first here, so that an element which is still there when it is met is read whole.
    let mut used_up = FxHashSet::default();
    for expr in code.tree.expressions().into_iter().rev() {
        let Expr { kind, span, .. } = code.tree[expr];
        let element = match kind {
            ExprKind::Field { record: element, .. } | ExprKind::Assign { target: element, .. } => {
                element
            }
            _ => expr,
        };
        let Some(columns) = columns_of(code, element, &columns).filter(|_| used_up.insert(element))
        else {
            continue;
        };
        code.context.at = span;
        let new = match kind {
            ExprKind::Field { field, .. } => cell(code, element, columns[field.position as usize]),
            ExprKind::Assign { value, .. } => copy(code, element, columns, Some(value)),
            _ => copy(code, element, columns, None),
        };
        code.replace(expr, new);
    }
}

fn add_columns(code: &mut Lowering, array: LocalId) -> Vec<LocalId> {
    let symbol = code.locals[array].clone();
    code.locals[array].role = Role::Hidden;
    let types = &mut code.program.types;
    let record = types.record(types.flatten(symbol.ty).0).expect("it is an array of records");
    let fields = types.records[record].fields.clone();
    let column = |field: &Field| {
        let name = format!("{}${}", symbol.name, field.name);
        Symbol { name, ty: with_elements(types, symbol.ty, field.ty), ..symbol }
    };
    fields.iter().map(column).map(|symbol| code.locals.push(symbol)).collect()
}

/// An array with the same bounds, but other elements.
fn with_elements(types: &mut Types, array: TypeId, new: TypeId) -> TypeId {
    let Type::Array { low, length, element } = types[array] else { return new };
    let element = with_elements(types, element, new);
    types.intern(Type::Array { low, length, element })
}

/// The arrays that hold the fields of an expression, if it is an element of one that is split.
fn columns_of<'c>(code: &Lowering, element: ExprId, all: &'c Columns) -> Option<&'c [LocalId]> {
    code.program.types.record(code.ty(element))?;
    match code.tree.variable_holding(element, &code.program.types)? {
        Variable::Local(array) => all.get(&array).map(Vec::as_slice),
        _ => None,
    }
}

/// `column[i][j]`, for the element `a[i][j]`.
fn cell(code: &mut Lowering, element: ExprId, column: LocalId) -> ExprId {
    let ExprKind::Index { array, index } = code.tree[element].kind else {
        return code.load(Variable::Local(column));
    };
    let array = cell(code, array, column);
    let Type::Array { element: ty, .. } = code.program.types[code.ty(array)] else {
        unreachable!("it has as many dimensions")
    };
    code.tree.expr(ExprKind::Index { array, index }, ty, code.span(element))
}

/// Reads a whole element, or stores `value` in it, by way of a record that is then the result.
fn copy(
    code: &mut Lowering,
    element: ExprId,
    columns: &[LocalId],
    value: Option<ExprId>,
) -> ExprId {
    let (span, mut steps) = (code.context.at, Vec::new());
    let element = with_kept_subscripts(code, element, &mut steps);
    let whole = code.local("element", code.ty(element));
    steps.extend(value.map(|value| code.assign(whole, value, span)));
    for (position, &column) in (0..).zip(columns) {
        let (field, cell) = (code.field(whole, position), cell(code, element, column));
        let (to, from) = if value.is_some() { (cell, field) } else { (field, cell) };
        steps.push(code.assign(to, from, span));
    }
    steps.into_iter().rfold(whole, |rest, step| code.sequence(step, rest, span))
}

/// The same place with a variable for each subscript, which `steps` are to set.
fn with_kept_subscripts(code: &mut Lowering, place: ExprId, steps: &mut Vec<ExprId>) -> ExprId {
    let Expr { kind: ExprKind::Index { array, index }, ty, span } = code.tree[place] else {
        return place;
    };
    let array = with_kept_subscripts(code, array, steps);
    let kept = code.local("subscript", code.ty(index));
    steps.push(code.assign(kept, index, span));
    code.tree.expr(ExprKind::Index { array, index: kept }, ty, span)
}
