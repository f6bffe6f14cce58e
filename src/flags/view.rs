//! The flags that choose a view and its form.

use super::options::{TranslationFlags, choices};
use crate::inspect::explain::{Presentation, TraceFrom};
use crate::inspect::listing::{Addresses, Notation, Style};
use crate::inspect::views::parse_tree::CodeForm;
use crate::inspect::views::postfix::Machine;
use crate::inspect::views::{View, ViewFormat, ViewRequest};
use crate::ir::Layout;
use crate::ir::notation::WidthOverride;
use crate::middle::tac::Jumps;
use crate::options::Options;

// The options of three-address code that `explain` takes too.
#[derive(Debug, clap::Args)]
pub struct ListingFlags {
    /// Number the instructions from N, in place of labels
    #[arg(long, value_name = "N", help_heading = "View")]
    pub(super) start: Option<u32>,
    /// How conditions become jumps
    #[arg(
        long,
        value_enum,
        value_name = "STYLE",
        default_value = "backpatch",
        help_heading = "View"
    )]
    pub(super) jumps: Jumps,
}

impl ListingFlags {
    pub fn presentation(&self) -> Presentation {
        Presentation { jumps: self.jumps, start: self.start, section: None }
    }
}

#[derive(Debug, clap::Args)]
pub struct ExecutionFlags {
    /// Start Execution at this line, or with `fault` just before the program stops
    #[arg(long, value_name = "LINE")]
    pub from: Option<TraceFrom>,
}

#[derive(Debug, clap::Args)]
pub struct ViewFlags {
    #[command(flatten)]
    pub(super) translation: TranslationFlags,
    /// The form of the output; markdown and latex are for handouts
    #[arg(long, value_enum, default_value_t, help_heading = "View")]
    pub(super) format: ViewFormat,
    /// Show only this function
    #[arg(long, value_name = "NAME", help_heading = "View")]
    pub(super) function: Option<String>,
    #[command(flatten)]
    pub listing: ListingFlags,
    /// Write quadruples as (op,arg1,arg2,result), and backpatch them through chains, with TC and FC
    #[arg(long, help_heading = "View")]
    pub(super) tuples: bool,
    /// Write three-address code as add t1,x,1, and postfix as one instruction a line
    #[arg(long, conflicts_with = "tuples", help_heading = "View")]
    pub(super) mnemonics: bool,
    /// The machine whose mnemonics postfix is written in [default: zero-address]
    #[arg(long, value_enum, help_heading = "View")]
    pub(super) machine: Option<Machine>,
    /// How an array reference is written
    #[arg(long, value_enum, value_name = "FORM", default_value = "offsets", help_heading = "View")]
    pub(super) addresses: Addresses,
    /// The order of the elements of an array of several dimensions
    #[arg(long, value_enum, value_name = "ORDER", default_value = "row", help_heading = "View")]
    pub(super) layout: Layout,
    /// Use the name of a temporary again once its value is dead
    #[arg(long, help_heading = "View")]
    pub(super) reuse_temporaries: bool,
    /// Show types: int+ and real+ in three-address code, and each expression's in the tree
    #[arg(long, help_heading = "View")]
    pub(super) typed: bool,
    /// The width of a type in offsets and symbol tables, as in int=1
    #[arg(long, value_name = "TYPE=BYTES", value_delimiter = ',', help_heading = "View")]
    pub(super) width: Vec<WidthOverride>,
    /// Add the declarations that three-address code needs to be compiled again
    #[arg(long, help_heading = "View")]
    pub(super) declarations: bool,
    /// Print the tree as an array of records
    #[arg(long, help_heading = "View")]
    pub(super) records: bool,
    /// Give each node of the tree its Sethi-Ullman number, and the depth of stack that it needs
    #[arg(long, help_heading = "View")]
    pub(super) registers: bool,
    /// Give each node of the parse tree its code as an attribute
    #[arg(long, value_enum, value_name = "FORM", help_heading = "View")]
    pub(super) code: Option<CodeForm>,
    /// List temporaries in the symbol tables
    #[arg(long, help_heading = "View")]
    pub(super) temporaries: bool,
    /// Show each step: of backpatching, of building the symbol tables, or of a data-flow analysis
    #[arg(long, help_heading = "View")]
    pub(super) steps: bool,
    /// Show the types on the stack after each instruction
    #[arg(long, help_heading = "View")]
    pub(super) stack: bool,
}

choices!(View {
    Tokens = "tokens": "What the lexer finds",
    Tree = "tree": "The syntax tree, with its conversions",
    ParseTree = "parse-tree": "The parse tree, annotated with the attributes of the translation",
    Dag = "dag": "The DAG of each basic block, by value numbers",
    Symbols = "symbols": "The symbol tables, with types, offsets and widths",
    Infix = "infix": "Each expression with its operators between the operands",
    Prefix = "prefix": "Each expression with its operators before the operands",
    Postfix = "postfix": "Stack code in postfix notation",
    Tac = "tac": "Three-address code",
    Quads = "quads": "Three-address code as quadruples",
    Triples = "triples": "Three-address code as triples",
    IndirectTriples = "indirect-triples": "Triples, and the list of instructions that points to them",
    Backpatch = "backpatch": "Each makelist, merge and backpatch, and each jump's JVM branch",
    Cfg = "cfg": "Basic blocks and the flow graph",
    Liveness = "liveness": "The live variables of each block and each instruction",
    NextUse = "next-use": "Where each instruction's variables are next read",
    Interference = "interference": "The variables that cannot share a register, and a colouring",
    Reaching = "reaching": "The definitions that reach each block",
    Available = "available": "The expressions that are available at each block",
    Dominators = "dominators": "The dominator tree",
    Loops = "loops": "The natural loops and their back edges",
    Ssa = "ssa": "Static single-assignment form",
    Passes = "passes": "The code after each pass of -O, with a reason for each change",
    Bytecode = "bytecode": "JVM code, of a program or of any .class file",
});

choices!(Layout { RowMajor = "row", ColumnMajor = "column" });
choices!(ViewFormat {
    Text = "text",
    Json = "json",
    Dot = "dot",
    Svg = "svg",
    Jasmin = "jasmin",
    Markdown = "markdown",
    Latex = "latex",
});
choices!(Machine { ZeroAddress = "zero-address", PCode = "p-code", Abstract = "abstract" });
choices!(CodeForm { Tac = "tac", Postfix = "postfix" });
choices!(Addresses {
    Subscripts = "subscripts": "t1 = a[i, j+2]",
    Offsets = "offsets": "t4 = a[t3], where t3 counts bytes",
    Folded = "folded": "t1 = addrA - 11, and then t4 = t1[t3]",
    Pointers = "pointers": "t5 = addr a, and then t7 = *t6",
    Frame = "frame": "r1 = [fp - 4], with registers and a frame pointer",
});

impl ViewFlags {
    pub fn apply(&self, options: &mut Options) {
        self.translation.apply(options);
        options.reader.widths.clone_from(&self.width);
    }

    pub fn request(&self, view: View) -> ViewRequest<'_> {
        let notation = match (self.tuples, self.mnemonics) {
            (true, _) => Notation::Tuples,
            (_, true) => Notation::Mnemonics,
            _ => Notation::Tac,
        };
        let &Self { format, typed, declarations, records, temporaries, .. } = self;
        let ListingFlags { start, jumps } = self.listing;
        let style = Style {
            notation,
            start,
            typed,
            declarations,
            widths: self.width.clone(),
            layout: self.layout,
            reuses_temporaries: self.reuse_temporaries,
            addresses: self.addresses,
            ..Style::default()
        };
        let function = self.function.as_deref();
        ViewRequest {
            function,
            records,
            temporaries,
            steps: self.steps,
            stack: self.stack,
            registers: self.registers,
            code: self.code,
            machine: self.machine.or(self.mnemonics.then(Machine::default)),
            ..ViewRequest::new(view, format, jumps, style)
        }
    }
}
