//! C's `switch` and Pascal's `case`, which become a jump table, labels and `goto`s.

use std::ops::RangeInclusive;

use super::Lowering;
use crate::base::recurse;
use crate::base::source::Span;
use crate::ir::tree::{Cases, ExprId, ExprKind, LabelId, StmtId, StmtKind};
use crate::ir::{Part, Relation, Scalar, TypeId, fold};

/// A longer range of values is tested for, and not listed in the table.
const LONGEST_LISTED_RANGE: i128 = 256;

/// The labels of one `switch`.
struct CaseLabels {
    /// The type in which the value is compared.
    ty: Scalar,
    cases: Vec<CaseRange>,
    default: Option<LabelId>,
    end: LabelId,
}

struct CaseRange {
    values: RangeInclusive<i128>,
    label: LabelId,
    span: Span,
}

pub fn lower(code: &mut Lowering) {
    // Inner ones come first, so the labels that are left in a body are its own.
    for switch in code.statements_where(|kind| matches!(kind, StmtKind::Switch { .. })) {
        let StmtKind::Switch { value, body } = code.tree[switch].kind else { continue };
        let labels = case_labels(code, value, body);

        code.context.at = code.tree[switch].span;
        let mut statements = dispatch(code, code.unwidened(value), &labels);
        statements.extend([body, code.stmt(StmtKind::Label(labels.end))]);
        code.replace_statement(switch, &statements);
    }
}

/// Turns the `case`s and `break`s in the body of a `switch` into labels and `goto`s.
fn case_labels(code: &mut Lowering, value: ExprId, body: StmtId) -> CaseLabels {
    let ty = code.scalar(code.ty(value)).promoted();
    let mut labels =
        CaseLabels { ty, cases: Vec::new(), default: None, end: code.tree.new_label() };
    place_labels(code, body, &mut labels);
    labels
}

fn place_labels(code: &mut Lowering, statement: StmtId, labels: &mut CaseLabels) {
    for part in code.tree.parts(statement) {
        if let Part::Stmt(inner) = part {
            recurse(|| place_labels(code, inner, labels));
        }
    }
    let span = code.tree[statement].span;
    code.tree.stmts[statement].kind = match code.tree[statement].kind {
        StmtKind::Case { low, high } => {
            let [low, high] = [low, high.unwrap_or(low)].map(|bound| {
                let wrapped = code.integer_value(bound).map(|it| fold::number(it, labels.ty));
                wrapped.and_then(|it| fold::value(it, labels.ty)).expect("a label is a constant")
            });
            let label = code.tree.new_label();
            labels.cases.push(CaseRange { values: low..=high, label, span });
            StmtKind::Label(label)
        }
        StmtKind::Default => StmtKind::Label(*labels.default.insert(code.tree.new_label())),
        StmtKind::LeaveSwitch => StmtKind::Goto(labels.end),
        StmtKind::Arm(body) => {
            let leave = code.tree.stmt(StmtKind::Goto(labels.end), span);
            return code.replace_statement(statement, &[body, leave]);
        }
        _ => return,
    };
}

/// Jumps to the label for `value`. A table holds only `Int`s, so the rest are tested for first.
fn dispatch(code: &mut Lowering, value: ExprId, labels: &CaseLabels) -> Vec<StmtId> {
    let ty = code.scalar(code.ty(value)).promoted();
    let is_wide = ty.bytes() == 8;
    let is_listed = |case: &&CaseRange| {
        let fits = if is_wide { Scalar::Int.holds(&case.values) } else { ty.holds(&case.values) };
        fits && case.values.end() - case.values.start() < LONGEST_LISTED_RANGE
    };
    let (mut listed, tested): (Vec<&CaseRange>, Vec<&CaseRange>) =
        labels.cases.iter().partition(is_listed);
    listed.sort_by_key(|case| case.values.start());
    let default = labels.default.unwrap_or(labels.end);

    let mut statements = Vec::new();
    let mut value = code.convert(value, ty.id());
    if is_wide || !tested.is_empty() {
        value = code.frozen("", value, &mut statements);
    }
    statements.extend(tested.iter().map(|case| case.test(code, value, labels.ty)));

    let key = code.convert(value, TypeId::INT);
    if is_wide {
        // Only a value from the first case to the last is sure to fit in the key.
        let first = listed.first().map_or(0, |case| *case.values.start());
        let last = listed.last().map_or(0, |case| *case.values.end());
        for (relation, bound) in [(Relation::Less, first), (Relation::Greater, last)] {
            let bound = code.number_as(bound, ty.id(), code.context.at);
            let is_outside = code.relation(relation, value, bound);
            statements.push(jump_if(code, is_outside, default));
        }
    }
    let entries = |case: &CaseRange| {
        let label = case.label;
        case.values.clone().map(move |value| (value as i32, label))
    };
    let table = Box::new(Cases { cases: listed.into_iter().flat_map(entries).collect(), default });
    statements.push(code.stmt(StmtKind::JumpTable { value: key, table }));
    statements
}

fn jump_if(code: &mut Lowering, condition: ExprId, label: LabelId) -> StmtId {
    let jump = code.stmt(StmtKind::Goto(label));
    code.branch(condition, jump, None)
}

impl CaseRange {
    /// Jumps to its label if `value`, as a `ty`, is among its values.
    fn test(&self, code: &mut Lowering, value: ExprId, ty: Scalar) -> StmtId {
        let (value, span) = (code.convert(value, ty.id()), self.span);
        let mut compare = |relation, &bound: &i128| {
            let bound = code.number_as(bound, ty.id(), span);
            code.compare(relation, [value, bound], span)
        };
        let (low, high) = (self.values.start(), self.values.end());
        let is_among = if low == high {
            compare(Relation::Equal, low)
        } else {
            let both = ExprKind::And(
                compare(Relation::GreaterOrEqual, low),
                compare(Relation::LessOrEqual, high),
            );
            code.tree.expr(both, TypeId::BOOL, span)
        };
        jump_if(code, is_among, self.label)
    }
}
