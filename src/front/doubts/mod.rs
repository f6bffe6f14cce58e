//! Warnings about programs that are legal, but probably not what their author meant.

mod dialects;
mod paths;

use crate::base::diagnostic::{Problem, Problems};
use crate::base::map_in_parallel;
use crate::base::source::{Source, Span};
use crate::ir::notation::looks_temporary;
use crate::ir::tree::{Expr, ExprId, ExprKind, StmtId, StmtKind};
use crate::ir::{Function, FunctionId, Origin, Program, Relation, Tree};

/// `is_guessed` says that nothing but its content told what language the source is in.
pub fn report(
    program: &Program,
    functions: impl Iterator<Item = FunctionId>,
    source: &Source,
    is_guessed: bool,
    problems: &mut Problems,
) {
    let users = functions.map(|id| &program.functions[id]).filter(|function| function.is_users());
    let bodies: Vec<_> = users.filter_map(|function| Some((function, function.tree()?))).collect();
    let truncates = bodies.iter().any(|(_, tree)| dialects::truncates(tree));
    let is_cmm = source.extension() == "cmm";
    let warnings = map_in_parallel(bodies, |(function, tree)| {
        let mut doubts = Doubts { program, function, tree, text: &source.text, found: Vec::new() };
        tree.stmts.keys().for_each(|statement| doubts.statement(statement));
        tree.exprs.values().for_each(|expr| doubts.chained_comparison(expr));
        paths::report(&mut doubts);
        if truncates {
            doubts.powers_and_logarithms();
        }
        if is_cmm {
            doubts.changed_struct_parameters();
        }
        if is_guessed && function.origin == Origin::Fragment {
            doubts.offset_as_subscript();
        }
        doubts.found
    });
    warnings.into_iter().flatten().for_each(|warning| problems.report(warning));
}

struct Doubts<'a> {
    program: &'a Program,
    function: &'a Function,
    tree: &'a Tree,
    text: &'a str,
    found: Vec<Problem>,
}

impl Doubts<'_> {
    fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.found.push(Problem::warning(span, message).hint(hint));
    }

    fn between(&self, start: u32, end: u32) -> &str {
        self.text.get(start as usize..end as usize).unwrap_or_default()
    }

    fn statement(&mut self, statement: StmtId) {
        let span = self.tree[statement].span;
        match self.tree[statement].kind {
            StmtKind::If { condition, then, otherwise } => {
                self.assignment_as_test(condition);
                if otherwise.is_none() {
                    self.empty_body(then, span);
                }
            }
            StmtKind::While { condition, body } => {
                self.assignment_as_test(condition);
                // One such as `while (*p++);` does its work in the test.
                if self.tree.nodes(condition).all(|node| !has_effect(node.kind)) {
                    self.empty_body(body, span);
                }
            }
            StmtKind::DoWhile { condition, .. } => self.assignment_as_test(condition),
            StmtKind::For { body, .. } | StmtKind::ForTo { body, .. } => {
                self.empty_body(body, span)
            }
            _ => {}
        }
    }

    /// `if (x = 5)`. A second pair of parentheses says that it is meant.
    fn assignment_as_test(&mut self, condition: ExprId) {
        let Expr { kind: ExprKind::Assign { .. }, span, .. } = self.tree[condition] else { return };
        let before = self.between(0, span.start).trim_end().strip_suffix('(');
        if before.is_some_and(|before| !before.trim_end().ends_with('(')) {
            self.warn(
                span,
                "this condition assigns",
                "to compare, write `==`; to assign, double the parentheses",
            );
        }
    }

    /// `for (...);` before something that looks like its body: a block, or an indented line.
    fn empty_body(&mut self, body: StmtId, statement: Span) {
        if !matches!(self.tree[body].kind, StmtKind::Block(list) if list.is_empty()) {
            return;
        }
        let (start, end) = (statement.start as usize, statement.end as usize);
        let Some((written, after)) = self.text.get(start..end).zip(self.text.get(end..)) else {
            return;
        };
        let Some(after) = written.ends_with(';').then_some(after).or(after.strip_prefix(';'))
        else {
            return;
        };
        let next = after.trim_start();
        let gap = &after[..after.len() - next.len()];
        let indentation = |before: &str| {
            before.bytes().rev().take_while(|&byte| byte == b' ' || byte == b'\t').count()
        };
        let is_block = next.starts_with('{')
            || next.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("begin"));
        let is_set_in = !gap.contains('\n') || indentation(gap) > indentation(&self.text[..start]);
        if is_block || is_set_in && next.starts_with(char::is_alphabetic) {
            let semicolon = self.text.len() - after.len() - 1;
            self.warn(
                (semicolon..semicolon + 1).into(),
                "this `;` is the whole body",
                "what follows runs once, afterwards; to make it the body, remove the `;`",
            );
        }
    }

    /// `1 < s < 2`, with no parentheses round the first comparison.
    fn chained_comparison(&mut self, expr: &Expr) {
        let is_order = |relation| !matches!(relation, Relation::Equal | Relation::NotEqual);
        let ExprKind::Compare(relation, mut left, _) = expr.kind else { return };
        while let ExprKind::Convert(inner) = self.tree[left].kind {
            left = inner;
        }
        if let Expr { kind: ExprKind::Compare(first, ..), span, .. } = self.tree[left]
            && is_order(relation)
            && is_order(first)
            && span.start == expr.span.start
        {
            self.warn(
                expr.span,
                "this compares the outcome of the first comparison, which is 0 or 1",
                "for a range, join two comparisons, as in `a < x && x < b`",
            );
        }
    }

    /// `t1 = 4 * i`, `x = a[t1]` reads the same as a source program and as three-address code.
    fn offset_as_subscript(&mut self) {
        let temporary = |expr: &Expr| {
            let ExprKind::Index { index, .. } = expr.kind else { return None };
            let Expr { kind: ExprKind::Variable(variable), span, .. } = self.tree[index] else {
                return None;
            };
            let name = &self.program.symbol(self.function, variable).name;
            looks_temporary(name).then_some((name, span))
        };
        if let Some((name, span)) = self.tree.exprs.values().find_map(temporary) {
            let message = format!("this is read as a source program, so `{name}` counts elements");
            self.warn(
                span,
                message,
                "as three-address code it would count bytes; for that, add `--lang tac`",
            );
        }
    }
}

fn has_effect(kind: ExprKind) -> bool {
    use ExprKind::*;
    !matches!(
        kind,
        Constant(_)
            | Variable(_)
            | Index { .. }
            | Deref(_)
            | Field { .. }
            | Unary(..)
            | Binary(..)
            | Convert(_)
            | Compare(..)
            | And(..)
            | Or(..)
    )
}
