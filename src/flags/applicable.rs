//! Which options each view has a use for. None is ignored in silence.

use clap::ValueEnum;

use super::ViewFlags;
use crate::base::Failure;
use crate::inspect::listing::Addresses;
use crate::inspect::views::View::{self, *};
use crate::inspect::views::{ANALYSES, ViewFormat};
use crate::ir::Layout;
use crate::middle::tac::Jumps;

const LISTINGS: [View; 4] = [Tac, Quads, Triples, IndirectTriples];
const PICTURES: [View; 7] = [Tree, ParseTree, Dag, Symbols, Cfg, Interference, Dominators];

/// Whether an option is given, its name, and the views that it is for.
type Use = (bool, &'static str, Vec<View>);

/// The views that are made from quadruples, and some others.
fn of_quadruples(others: &[View]) -> Vec<View> {
    [&LISTINGS[..], &[Dag, Cfg], &ANALYSES, &[Passes], others].concat()
}

impl ViewFlags {
    /// Refuses the options that a view cannot take, and gives a warning for each that it ignores.
    pub fn validate(&self, view: View) -> Result<Vec<String>, Failure> {
        self.refuse_clashes(view)?;
        if let Some((option, views)) = misplaced(self.own_options(), view).next() {
            return Err(Failure::usage(format!("`show {}` has no `{option}`", name_of(&view)))
                .hint(format!("that option is for: {views}")));
        }
        let warning =
            |(option, views)| format!("`{option}` changes nothing here; it is for: {views}");
        Ok(misplaced(self.common_options(view), view).map(warning).collect())
    }

    /// The options that are only for other views, each as `--steps` or as `--format svg`.
    pub fn not_for(&self, view: View) -> Vec<&'static str> {
        let uses = self.own_options().into_iter().chain(self.common_options(view));
        let options =
            uses.filter(|(_, _, views)| !views.contains(&view)).map(|(_, option, _)| option);
        // These have a use once another option is given.
        let options = options
            .filter(|&it| !matches!((view, it), (Tree, "--start") | (Symbols, "-O" | "--passes")));
        options.chain(["--from"]).collect()
    }

    fn refuse_clashes(&self, view: View) -> Result<(), Failure> {
        let (optimise, declarations) =
            (self.translation.optimises() || view == Passes, self.declarations);
        let jumps = format!("`--jumps {}`", name_of(&self.listing.jumps));
        let (clash, reason) = match self.listing.jumps {
            style if style.is_only_shown() && (optimise || declarations) => (
                format!("{jumps} goes with neither `-O` nor `--declarations`"),
                "that form is only for looking at",
            ),
            Jumps::Labels if optimise => (
                format!("{jumps} does not go with `-O`"),
                "the optimiser moves the code that the labels were made for",
            ),
            _ if self.addresses != Addresses::Offsets && (optimise || declarations) => (
                "`--addresses` goes with neither `-O` nor `--declarations`".to_owned(),
                "those forms are only for looking at",
            ),
            _ if self.layout == Layout::ColumnMajor && declarations => (
                "`--layout column` does not go with `--declarations`".to_owned(),
                "three-address text declares its arrays by rows",
            ),
            _ if view == Symbols
                && self.steps
                && matches!(self.format, ViewFormat::Dot | ViewFormat::Svg) =>
            {
                (
                    "the steps of the symbol tables are no picture".to_owned(),
                    "without `--steps`, the linked tables are one",
                )
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(clash).hint(reason))
    }

    /// The options that ask for a form which only some views have.
    fn own_options(&self) -> Vec<Use> {
        let jumps = |style| self.listing.jumps == style;
        let with_labels = [&[Tac, Quads, Dag, Cfg, ParseTree, Postfix, Symbols], &ANALYSES[..]];
        let with_instructions = |others: &[View]| {
            [&[Tac, Quads, Cfg, Passes, Backpatch], &ANALYSES[..], others].concat()
        };
        vec![
            (self.format == ViewFormat::Dot, "--format dot", PICTURES.into()),
            (self.format == ViewFormat::Svg, "--format svg", PICTURES.into()),
            (self.format == ViewFormat::Jasmin, "--format jasmin", vec![Bytecode]),
            (jumps(Jumps::FallThrough), "--jumps fallthrough", of_quadruples(&[Symbols, Postfix])),
            (jumps(Jumps::Numeric), "--jumps numeric", of_quadruples(&[Symbols, Postfix])),
            (jumps(Jumps::Zero), "--jumps zero", of_quadruples(&[Symbols])),
            (jumps(Jumps::Cjmp), "--jumps cjmp", of_quadruples(&[Symbols])),
            (jumps(Jumps::Mixed), "--jumps mixed", of_quadruples(&[Symbols])),
            (jumps(Jumps::Labels), "--jumps labels", with_labels.concat()),
            (
                self.layout == Layout::ColumnMajor,
                "--layout",
                of_quadruples(&[ParseTree, Backpatch]),
            ),
            (
                self.addresses != Addresses::Offsets,
                "--addresses",
                [&LISTINGS[..], &[Cfg, Backpatch]].concat(),
            ),
            (self.tuples, "--tuples", with_instructions(&[])),
            (self.mnemonics, "--mnemonics", with_instructions(&[ParseTree, Postfix])),
            (self.machine.is_some(), "--machine", vec![Postfix]),
            (
                self.reuse_temporaries,
                "--reuse-temporaries",
                vec![Tac, Quads, Cfg, Dominators, Loops, ParseTree, Backpatch],
            ),
            (self.declarations, "--declarations", LISTINGS.into()),
            (self.records, "--records", vec![Tree, Dag]),
            (self.registers, "--registers", vec![Tree]),
            (self.code.is_some(), "--code", vec![ParseTree]),
            (self.temporaries, "--temporaries", vec![Symbols]),
            (self.steps, "--steps", vec![Symbols, Backpatch, Liveness, Reaching, Available]),
            (self.stack, "--stack", vec![Postfix, Bytecode]),
        ]
    }

    /// The options that a script may pass to every view. They only get a warning.
    fn common_options(&self, view: View) -> Vec<Use> {
        let has = |name: &str| self.translation.flags().any(|flag| flag.starts_with(name));
        let all_but_tokens = View::value_variants().iter().copied().filter(|&it| it != Tokens);
        let numbers_a_tree = view == Tree && self.records;
        let lists_temporaries = view == Symbols && self.temporaries;
        vec![
            (
                self.listing.start.is_some() && !numbers_a_tree,
                "--start",
                of_quadruples(&[ParseTree, Backpatch]),
            ),
            (
                self.typed,
                "--typed",
                of_quadruples(&[Tree, Infix, Prefix, Postfix, ParseTree, Backpatch]),
            ),
            (!self.width.is_empty(), "--width", of_quadruples(&[ParseTree, Backpatch, Symbols])),
            (has("-O") && !lists_temporaries, "-O", of_quadruples(&[Postfix, Bytecode])),
            (
                has("--passes") && !lists_temporaries,
                "--passes",
                of_quadruples(&[Postfix, Bytecode]),
            ),
            (has("--via"), "--via", vec![Postfix, Backpatch, Bytecode]),
            (self.function.is_some(), "--function", all_but_tokens.collect()),
        ]
    }
}

/// The options that are given but not for this view, each with a list of its views.
fn misplaced(uses: Vec<Use>, view: View) -> impl Iterator<Item = (&'static str, String)> {
    let misplaced =
        uses.into_iter().filter(move |(given, _, views)| *given && !views.contains(&view));
    misplaced.map(|(_, option, views)| {
        (option, views.iter().map(name_of).collect::<Vec<_>>().join(", "))
    })
}

fn name_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
