//! `show postfix`: the stack code of a function, in postfix notation.

pub mod jumps;
mod names;
mod numeric;
mod speller;

pub use names::{JumpLabels, ShownPostfix, jump_labels};
use serde::Serialize;
pub use speller::Speller;

use super::Subject;
use super::text::Text;
use super::tree::assignment_symbol;
use crate::base::source::Span;
use crate::flow::ControlFlow;
use crate::ir::FunctionId;
use crate::ir::postfix::{Module, Op, PostfixFunction};

#[derive(Serialize)]
pub struct Postfix {
    /// Entry `i` is the instruction at position `i`.
    pub code: Vec<PostfixEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_label: Option<String>,
}

#[derive(Serialize)]
pub struct PostfixEntry {
    pub label: Option<String>,
    pub text: String,
    pub kind: &'static str,
    pub targets: Vec<usize>,
    pub span: Span,
    /// Whether the text starts a new line after it.
    #[serde(skip)]
    ends_line: bool,
}

/// How many of a function's instructions are its own: a fragment's last ones print its variables.
pub fn own_length(function: &PostfixFunction, is_fragment: bool) -> usize {
    if !is_fragment {
        return function.code.len();
    }
    let last_written = function.code.iter().rposition(|instr| !instr.span.is_none());
    let mut length = last_written.map_or(0, |last| last + 1);
    // The 1 and the 0 that a lone condition jumps to are not the user's code, but they are shown so
    // that its jumps have targets.
    let mut at = 0;
    while at < length {
        function.for_each_target(at, |to| length = length.max(to.index()));
        at += 1;
    }
    length
}

impl Postfix {
    pub fn of(subject: &Subject, module: &Module, labels: &JumpLabels, id: FunctionId) -> Postfix {
        let speller = Speller::new(subject, module, labels, id);
        let function = &module.functions[id];
        let mut awaited = Vec::new();
        let mut code = Vec::new();
        for (at, instr) in function.code[..speller.labels.len() - 1].iter().enumerate() {
            let (kind, mut text) = speller.operation(instr.op);
            match instr.op {
                Op::Lvalue(variable) => awaited.push(variable),
                Op::Store(variable) if awaited.pop_if(|it| *it == variable).is_some() => {
                    text = assignment_symbol(subject.program().spelling).to_owned();
                }
                _ => {}
            }
            let mut targets = Vec::new();
            function.for_each_target(at, |target| targets.push(target.index()));
            let ends_line =
                instr.op.ends_block() || awaited.is_empty() && speller.is_action(instr.op);
            let label = speller.labels[at].clone();
            code.push(PostfixEntry { label, text, kind, targets, span: instr.span, ends_line });
        }
        Postfix { end_label: speller.labels[code.len()].clone(), code }
    }

    /// A line for each statement, or each stretch between jumps.
    pub fn lines(&self) -> Vec<String> {
        let labels = self.code.iter().filter_map(|it| it.label.as_ref()).chain(&self.end_label);
        let margin = labels.map(|label| label.len() + ": ".len()).max().unwrap_or(0);
        let statements = self.code.chunk_by(|last, next| !last.ends_line && next.label.is_none());
        let lines = statements.map(|operations| {
            let label = operations[0].label.as_ref().map(|label| format!("{label}:"));
            let texts: Vec<_> = operations.iter().map(|operation| &*operation.text).collect();
            format!("{:margin$}{}", label.unwrap_or_default(), texts.join(" "))
        });
        lines.chain(self.end_label.iter().map(|label| format!("{label}:"))).collect()
    }

    pub fn print(&self, out: &mut Text) {
        self.lines().iter().for_each(|line| out.line(line));
    }
}
