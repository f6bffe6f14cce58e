//! A jump table, written as the row of tests of the textbook's Figure 6.49 (2nd ed.).
//!
//! ```text
//!       goto test
//! L1:   S1
//!       goto next
//! L2:   S2
//!       goto next
//! test: if t == V1 goto L1
//!       goto L2
//! next:
//! ```

use super::Rewritten;
use crate::base::source::Span;
use crate::flow::{Control, ControlFlow, Position};
use crate::ir::quad::{Instr, Operand, Quad, Test};
use crate::ir::tree::Cases;
use crate::ir::{Constant, Relation, TypeId};

/// A `switch` whose cases are being written.
struct Open {
    value: Operand,
    table: Box<Cases<Position>>,
    span: Span,
    /// What its `goto test` names.
    test: Position,
}

struct Writer {
    code: Vec<Quad>,
    /// The new place of each old position, and then of each label that is made here.
    moved_to: Vec<Position>,
}

/// The cases of a `switch` are the quadruples after it that come from within its span.
pub fn as_tests(quads: &[Quad]) -> Rewritten {
    let mut writer = Writer { code: Vec::new(), moved_to: vec![Position(0); quads.len() + 1] };
    let mut open = Vec::<Open>::new();
    for (at, quad) in quads.iter().cloned().map(Some).chain([None]).enumerate() {
        let is_within = |it: &Open| {
            quad.as_ref().is_some_and(|Quad { span, .. }| {
                it.span.start <= span.start && span.end <= it.span.end
            })
        };
        while let Some(switch) = open.pop_if(|it| !is_within(it)) {
            writer.tests(switch, at.into());
        }
        writer.place(at.into());
        match quad {
            Some(Quad { instr: Instr::Switch { value, table }, span }) => {
                let test = writer.new_label();
                writer.code.push(Quad { instr: Instr::Goto(test), span });
                open.push(Open { value, table, span, test });
            }
            other => writer.code.extend(other),
        }
    }
    (writer.code, writer.moved_to)
}

impl Writer {
    fn new_label(&mut self) -> Position {
        self.moved_to.push(Position(0));
        (self.moved_to.len() - 1).into()
    }

    fn place(&mut self, label: Position) {
        self.moved_to[label.index()] = self.code.len().into();
    }

    fn tests(&mut self, Open { value, table, span, test }: Open, next: Position) {
        let quad = |instr| Quad { instr, span };
        let jump_if = |relation, number, target| {
            let number = Operand::Constant(Constant::Int(number), TypeId::INT);
            quad(Instr::If { test: Test::Compare(relation, value, number), sense: true, target })
        };
        if let Control::Next | Control::Branch = self.code.control(self.code.len() - 1) {
            self.code.push(quad(Instr::Goto(next)));
        }
        self.place(test);
        let mut cases = table.cases;
        cases.sort_by_key(|&(value, target)| (target, value));
        for run in cases.chunk_by(|a, b| a.1 == b.1 && a.0.checked_add(1) == Some(b.0)) {
            // Three values or more are tested as a range, such as Pascal's `'a'..'z'`.
            if let [(low, target), _, .., (high, _)] = *run {
                let outside = self.new_label();
                self.code.push(jump_if(Relation::Less, low, outside));
                self.code.push(jump_if(Relation::LessOrEqual, high, target));
                self.place(outside);
            } else {
                self.code.extend(run.iter().map(|&(it, to)| jump_if(Relation::Equal, it, to)));
            }
        }
        self.code.extend((table.default != next).then(|| quad(Instr::Goto(table.default))));
    }
}
