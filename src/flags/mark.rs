//! The flags that set an exercise.

use super::options::{TranslationFlags, choices};
use crate::base::Failure;
use crate::inspect::listing::Style;
use crate::ir::Layout;
use crate::ir::notation::WidthOverride;
use crate::mark::{Form, Question};
use crate::middle::tac::Jumps;
use crate::options::Options;

#[derive(Debug, clap::Args)]
pub struct MarkFlags {
    /// What the exercise asks for [default: whatever the answer looks like]
    #[arg(long = "as", value_enum, value_name = "VIEW", help_heading = "Exercise")]
    form: Option<Form>,

    /// The scheme by which conditions become jumps [default: backpatch, but any is accepted]
    #[arg(
        long,
        value_enum,
        value_name = "STYLE",
        hide_possible_values = true,
        help_heading = "Exercise"
    )]
    jumps: Option<Jumps>,

    /// The width of a type in offsets, as in int=4
    #[arg(long, value_name = "TYPE=BYTES", value_delimiter = ',', help_heading = "Exercise")]
    width: Vec<WidthOverride>,

    /// The order of the elements of an array of several dimensions
    #[arg(
        long,
        value_enum,
        value_name = "ORDER",
        default_value = "row",
        help_heading = "Exercise"
    )]
    layout: Layout,

    /// The number of the first instruction, in an answer that is sets [default: 100 for backpatch,
    /// and else 1]
    #[arg(long, value_name = "N", help_heading = "Exercise")]
    start: Option<u32>,

    /// The one function that the answer is for
    #[arg(long, value_name = "NAME", help_heading = "Exercise")]
    function: Option<String>,

    /// The JVM's slot for each variable, as in a=0,b=1 [default: those of `show bytecode`]
    #[arg(long, value_name = "NAME=SLOT", value_delimiter = ',', value_parser = slot, help_heading = "Exercise")]
    slots: Vec<(String, u16)>,

    /// The sets that an answer must give, as in gen,kill [default: in,out for a data-flow problem]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Exercise")]
    columns: Vec<String>,

    #[command(flatten)]
    translation: TranslationFlags,
}

choices!(Form {
    Tac = "tac": "Three-address code",
    Quads = "quads": "Three-address code as quadruples",
    Triples = "triples": "Three-address code as triples",
    Postfix = "postfix": "Postfix notation, or a textbook's stack code",
    Bytecode = "bytecode": "The JVM's instructions",
    Lists = "backpatch" | "truelist" | "falselist" | "nextlist": "The truelist and the falselist, or the nextlist",
    Leaders = "leaders" | "cfg": "The first instructions of the basic blocks",
    Liveness = "liveness": "The live variables",
    Reaching = "reaching": "The reaching definitions",
    Available = "available": "The available expressions",
    Dominators = "dominators": "The dominators of each block",
});

fn slot(text: &str) -> Result<(String, u16), &'static str> {
    let pair =
        text.split_once('=').and_then(|(name, slot)| Some((name.to_owned(), slot.parse().ok()?)));
    pair.ok_or("write NAME=SLOT, as in a=1")
}

impl MarkFlags {
    pub fn apply(&self, options: &mut Options) {
        self.translation.apply(options);
        options.reader.widths.clone_from(&self.width);
    }

    pub fn question(&self) -> Result<Question, Failure> {
        if self.translation.optimises()
            && self.jumps.is_some_and(|it| it.is_only_shown() || it == Jumps::Labels)
        {
            return Err(Failure::usage("this style of `--jumps` does not go with `-O`")
                .hint("`backpatch` and `fallthrough` do"));
        }
        let &MarkFlags { form, jumps, layout, start, .. } = self;
        Ok(Question {
            form,
            jumps,
            style: Style { start, layout, widths: self.width.clone(), ..Style::default() },
            function: self.function.clone(),
            slots: self.slots.clone(),
            columns: self.columns.clone(),
        })
    }
}
