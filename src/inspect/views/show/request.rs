//! Which view is wanted, and in what form.

use crate::inspect::listing::{Notation, Style};
use crate::inspect::views::parse_tree::CodeForm;
use crate::inspect::views::postfix::Machine;
use crate::inspect::views::text::Text;
use crate::middle::tac::Jumps;
use crate::options::Options;
use crate::reading::Needs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Tokens,
    Tree,
    ParseTree,
    Dag,
    Symbols,
    Infix,
    Prefix,
    Postfix,
    Tac,
    Quads,
    Triples,
    IndirectTriples,
    Backpatch,
    Cfg,
    Liveness,
    NextUse,
    Interference,
    Reaching,
    Available,
    Dominators,
    Loops,
    Ssa,
    Passes,
    Bytecode,
}

/// The views of flow analysis.
pub const ANALYSES: [View; 8] = {
    use View::*;
    [Liveness, NextUse, Interference, Reaching, Available, Dominators, Loops, Ssa]
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ViewFormat {
    #[default]
    Text,
    Json,
    Dot,
    Svg,
    Jasmin,
    Markdown,
    Latex,
}

impl ViewFormat {
    pub fn text(self, text: Text) -> String {
        match self {
            ViewFormat::Markdown => text.markdown(),
            ViewFormat::Latex => text.latex(),
            _ => text.into(),
        }
    }
}

/// The flags of `tac2jvm show`. The command line has refused those that the view has no use for.
pub struct ViewRequest<'a> {
    pub view: View,
    pub format: ViewFormat,
    pub function: Option<&'a str>,
    pub jumps: Jumps,
    /// For three-address code; the tree takes `typed` from it too, and symbol tables the widths.
    pub style: Style,
    pub records: bool,
    pub temporaries: bool,
    /// Whether a view has each step of its algorithm, such as the rounds of a data-flow analysis.
    pub steps: bool,
    /// Whether stack code has the types on its stack.
    pub stack: bool,
    /// Whether a tree has its Sethi-Ullman numbers.
    pub registers: bool,
    /// The code that the nodes of a parse tree have as an attribute.
    pub code: Option<CodeForm>,
    /// The machine in whose mnemonics postfix code is written.
    pub machine: Option<Machine>,
}

impl ViewRequest<'_> {
    /// A view with none of the further options. Some of the style follows from the view.
    pub fn new(view: View, format: ViewFormat, jumps: Jumps, mut style: Style) -> Self {
        style.notation = match view {
            _ if style.notation != Notation::Tac => style.notation,
            View::Tac | View::Cfg if jumps == Jumps::Cjmp => Notation::Arrows,
            View::Quads => Notation::Quads,
            View::Triples => Notation::Triples,
            View::IndirectTriples => Notation::IndirectTriples,
            _ => Notation::Tac,
        };
        style.has_labels = jumps == Jumps::Labels;
        style.keeps_three_address = view == View::Cfg || ANALYSES.contains(&view);
        let (function, records, temporaries, steps, stack, registers, code, machine) =
            Default::default();
        ViewRequest {
            view,
            format,
            function,
            jumps,
            style,
            records,
            temporaries,
            steps,
            stack,
            registers,
            code,
            machine,
        }
    }

    /// Most views of three-address text print its listing, whether or not it can be typed.
    pub fn needs(&self, options: &Options) -> Needs {
        let is_of_class = matches!(self.view, View::Postfix | View::Bytecode | View::Passes);
        let prints_types = self.style.declarations || self.style.typed;
        if is_of_class || prints_types || options.optimise { Needs::Types } else { Needs::Listing }
    }
}
