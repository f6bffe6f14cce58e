//! Triples: quadruples without temporaries, where the number of an entry stands for its value (the
//! textbook, 2nd ed., section 6.2.3 and Figures 6.11 and 6.12).
//!
//! A temporary that is assigned in two places has no one entry, and keeps its name. So does one in a
//! list, as in `print x, t1`.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::code::HOLE;
use super::instruction::written;
use super::{ListedCode, Quadruple};
use crate::base::source::Span;
use crate::flow::Position;
use crate::ir::quad::{Instr, Operand, Test};
use crate::ir::{Role, Spelling, Variable};

#[derive(Serialize)]
pub struct Triple {
    /// For an indirect triple, the number of the instruction that points to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instruction: Option<u64>,
    pub number: u64,
    pub op: String,
    pub arg1: String,
    pub arg2: String,
    pub span: Span,
    /// The number that its quadruple has in a listing of those.
    #[serde(skip)]
    pub quadruple: u64,
}

impl ListedCode<'_> {
    /// The triples, numbered from `first`. Jumps count from `first_instruction`, which differs
    /// from `first` when a list of instructions points at the triples.
    pub fn triples(&self, first: u64, first_instruction: u64) -> Vec<Triple> {
        let quads = &self.scope.function.quads()[..self.rows.len()];
        let mut assignments = FxHashMap::<Variable, u32>::default();
        for variable in quads.iter().filter_map(|quad| written(&quad.instr)) {
            *assignments.entry(variable).or_default() += 1;
        }
        for quad in quads {
            if let Instr::Command { operands, .. } = &quad.instr
                && operands.len() > 1
            {
                for operand in operands {
                    if let Operand::Variable(variable) = operand {
                        assignments.remove(variable);
                    }
                }
            }
        }
        let mut starts = vec![0];
        let mut references = FxHashMap::default();
        for (quad, row) in quads.iter().zip(&self.rows) {
            let start = starts[starts.len() - 1];
            let is_copy = row.quadruple.op == self.scope.becomes() && row.quadruple.arg2.is_empty();
            let entries = match (&quad.instr, written(&quad.instr)) {
                (Instr::Store { .. } | Instr::If { test: Test::Compare(..), .. }, _) => 2,
                (Instr::Declare(_), _) | (_, None) => 1,
                (Instr::Command { operands, .. }, _) if operands.is_empty() => 1,
                _ if is_copy => 1,
                (_, Some(result))
                    if self.is_temporary(result) && assignments.get(&result) == Some(&1) =>
                {
                    references.insert(self.scope.variable(result), format!("({})", first + start));
                    1
                }
                _ => 2,
            };
            starts.push(start + entries);
        }
        let target = |to: Position| match self.destination(to) {
            HOLE => HOLE.to_owned(),
            _ => format!("({})", first_instruction + starts[to.index().min(quads.len())]),
        };
        let refer = |text: String| references.get(text.as_str()).cloned().unwrap_or(text);
        let mut triples = Vec::new();
        for (index, quad) in quads.iter().enumerate() {
            let number = first + starts[index];
            let quadruple = self.start.unwrap_or(0) + index as u64;
            let fields = self.scope.quadruple(&quad.instr, &target);
            let entries = self.entries(&quad.instr, fields, format!("({number})"));
            for (number, [op, arg1, arg2]) in (number..first + starts[index + 1]).zip(entries) {
                let arg1 = if op == "call" { arg1 } else { refer(arg1) };
                let (arg2, span) = (refer(arg2), quad.span);
                triples.push(Triple { instruction: None, number, op, arg1, arg2, span, quadruple });
            }
        }
        triples
    }

    fn is_temporary(&self, variable: Variable) -> bool {
        self.scope.names.program.symbol(self.scope.function, variable).role == Role::Temporary
    }

    /// The entry for an instruction, and a second one if it needs two. The second refers to the
    /// first as `this`.
    fn entries(&self, instr: &Instr, fields: Quadruple, this: String) -> Vec<[String; 3]> {
        let Quadruple { op, arg1, arg2, result } = fields;
        let spelling = self.scope.spelling();
        let assign = if spelling == Spelling::Pascal { "assign" } else { "=" }.to_owned();
        match *instr {
            Instr::Goto(_) => vec![["goto".to_owned(), result, arg1]],
            Instr::If { test, sense, .. } => {
                let keyword = if sense { "if" } else { "ifFalse" }.to_owned();
                let Test::Compare(relation, ..) = test else {
                    return vec![[keyword, arg1, result]];
                };
                let relation = relation.symbol(spelling).to_owned();
                vec![[relation, arg1, arg2], [keyword, this, result]]
            }
            Instr::Switch { .. } => vec![[op, arg1, result]],
            Instr::Declare(_) => vec![[op, result, arg1]],
            Instr::Command { .. } if arg1.is_empty() => vec![[op, result, arg1]],
            Instr::Store { .. } => vec![[op, result, arg2], [assign, this, arg1]],
            _ if op == self.scope.becomes() && arg2.is_empty() => vec![[assign, result, arg1]],
            _ => vec![[op, arg1, arg2], [assign, result, this]],
        }
    }
}
