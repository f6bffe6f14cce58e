//! The flags that say how to read a program and how to translate it.

use clap::ValueEnum;

use crate::base::source::{Caret, Encoding};
use crate::front::tac_text::Division;
use crate::ir::Spelling;
use crate::middle::tac::{Jumps, Passes};
use crate::options::{Language, Options, Route};

#[derive(Debug, clap::Args)]
pub struct SourceFlags {
    /// The source language [default: by extension, or else by content]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Source")]
    lang: Option<Language>,
    /// The encoding of a source that is not Unicode, such as gbk or windows-1252
    #[arg(long, value_name = "NAME", value_parser = known_encoding, help_heading = "Source")]
    encoding: Option<String>,
    /// Check each subscript against its own bounds
    #[arg(long, help_heading = "Source")]
    check_bounds: bool,
    /// How three-address text rounds an integer division [default: trunc]
    #[arg(long, value_enum, value_name = "ROUNDING", help_heading = "Source")]
    div: Option<Division>,
    /// What `a ^ b` means [default: a power in Pascal, and elsewhere exclusive or]
    #[arg(long, value_enum, value_name = "MEANING", help_heading = "Source")]
    caret: Option<Caret>,
    /// The textbook's edition, for the notation of the views: 1 writes `:=` and `uminus`, and 2
    /// writes `=` and `minus` [default: 1 for Pascal, and else 2]
    #[arg(long, value_enum, help_heading = "Source")]
    edition: Option<Spelling>,
    /// The variables that are live when a fragment ends, which it then prints [default: those that it
    /// assigns]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = "Source")]
    live: Option<Vec<String>>,
    /// Make every warning an error
    #[arg(long, help_heading = "Source")]
    strict: bool,
}

#[derive(Debug, clap::Args)]
pub struct TranslationFlags {
    /// The route to the JVM: tac schedules temporaries onto the stack, tac-naive keeps them in
    /// locals [default: postfix, or tac with -O]
    #[arg(long, value_enum, value_name = "ROUTE", help_heading = "Translation")]
    via: Option<Route>,
    /// Optimise
    #[arg(short = 'O', help_heading = "Translation")]
    optimise: bool,
    /// Optimise with these passes, such as cse,dead-code or all. A wrong name lists them. For the
    /// JVM, -O alone leaves some out
    #[arg(long, value_name = "NAMES", help_heading = "Translation")]
    passes: Option<Passes>,
    /// Split functions of more bytes than this, to test the splitter
    #[arg(long, value_name = "BYTES", hide = true)]
    split_threshold: Option<usize>,
}

/// Lets a flag choose a variant of an enum that is defined where clap is not known. Each variant
/// gets its name, and may get further names and a line of help.
macro_rules! choices {
    ($enum:ident { $($variant:ident = $name:literal $(| $alias:literal)* $(: $help:literal)?),* $(,)? }) => {
        #[doc(hidden)]
        impl clap::ValueEnum for $enum {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                Some(match self {
                    $(Self::$variant => clap::builder::PossibleValue::new($name)$(.alias($alias))*$(.help($help))?,)*
                })
            }
        }
    };
}
pub(super) use choices;

choices!(Language { C = "c", Pascal = "pascal", Tac = "tac", Bril = "bril", Postfix = "postfix", Stack = "stack", Jasmin = "jasmin", Java = "java" });
choices!(Route { Postfix = "postfix", Tac = "tac", TacNaive = "tac-naive" });
choices!(Spelling { Pascal = "1", C = "2" });
choices!(Caret { Power = "power", ExclusiveOr = "xor" });
choices!(Division { Truncate = "trunc", Floor = "floor" });
choices!(Jumps {
    Backpatch = "backpatch": "A goto after every test",
    Labels = "labels": "The same, with the two-pass scheme's labels",
    FallThrough = "fallthrough": "With ifFalse, and no jump to the next line",
    Numeric = "numeric": "Conditions are 0 or 1, with no short circuit",
    Zero = "zero": "`if t1 = 0 goto` tests a condition's value",
    Cjmp = "cjmp": "`t2 ← n < 10` is a value, and `cjmp` tests it",
    Mixed = "mixed": "A condition in a sum adds 1 at its true exit",
});

fn known_encoding(name: &str) -> Result<String, String> {
    name.parse::<Encoding>().map(|_| name.to_owned())
}

impl SourceFlags {
    pub fn options(&self) -> Options {
        let encoding = self.encoding.as_ref().and_then(|name| name.parse().ok());
        let (language, check_bounds) = (self.lang, self.check_bounds);
        let mut options = Options { language, encoding, check_bounds, ..Options::default() };
        options.is_strict = self.strict;
        (options.caret, options.edition) = (self.caret, self.edition);
        options.live.clone_from(&self.live);
        options.reader.division = self.div.unwrap_or_default();
        options
    }

    /// The same flags again, for a child process.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let flags = [
            choice("lang", self.lang),
            self.encoding.as_ref().map(|name| format!("--encoding={name}")),
            self.check_bounds.then(|| "--check-bounds".to_owned()),
            choice("div", self.div),
            choice("caret", self.caret),
            choice("edition", self.edition),
            self.live.as_ref().map(|names| format!("--live={}", names.join(","))),
            self.strict.then(|| "--strict".to_owned()),
        ];
        flags.into_iter().flatten()
    }
}

impl TranslationFlags {
    pub fn optimises(&self) -> bool {
        self.optimise || self.passes.is_some()
    }

    pub fn apply(&self, options: &mut Options) {
        options.route = self.via;
        options.optimise = self.optimises();
        options.passes = self.passes;
        options.split_threshold = self.split_threshold.unwrap_or(options.split_threshold);
    }

    /// The same flags again, for a child process.
    pub fn flags(&self) -> impl Iterator<Item = String> {
        let flags = [
            choice("via", self.via),
            self.optimise.then(|| "-O".to_owned()),
            self.passes.map(|passes| format!("--passes={passes}")),
            self.split_threshold.map(|bytes| format!("--split-threshold={bytes}")),
        ];
        flags.into_iter().flatten()
    }
}

fn choice(flag: &str, value: Option<impl ValueEnum>) -> Option<String> {
    Some(format!("--{flag}={}", value?.to_possible_value()?.get_name()))
}
