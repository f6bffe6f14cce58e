//! Which options each view has a use for. None is ignored in silence.

use clap::ValueEnum;

use super::ViewFlags;
use crate::base::Failure;
use crate::inspect::views::View::{self, *};
use crate::inspect::views::ViewFormat;
use crate::ir::Layout;
use crate::middle::tac::Jumps;

const LISTINGS: [View; 4] = [Tac, Quads, Triples, IndirectTriples];
const PICTURES: [View; 5] = [Tree, ParseTree, Dag, Cfg, Dominators];
const DATA_FLOW: [View; 3] = [Liveness, Reaching, Available];

/// Whether an option is given, its name, and the views that it is for.
type Use = (bool, &'static str, Vec<View>);

/// The views that are made from quadruples, and some others.
fn of_quadruples(others: &[View]) -> Vec<View> {
    [&LISTINGS[..], &[Dag, Cfg], &DATA_FLOW, &[NextUse, Dominators, Loops, Ssa, Passes], others]
        .concat()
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
        // These two have a use once another option is given.
        let options =
            options.filter(|&it| !matches!((view, it), (Tree, "--start") | (Symbols, "-O")));
        options.chain(["--from"]).collect()
    }

    fn refuse_clashes(&self, view: View) -> Result<(), Failure> {
        let (optimise, declarations) =
            (self.translation.optimises() || view == Passes, self.declarations);
        let (clash, reason) = match self.listing.jumps {
            Jumps::Numeric if optimise || declarations => (
                "`--jumps numeric` goes with neither `-O` nor `--declarations`",
                "that form does not short-circuit, so it is only for looking at",
            ),
            Jumps::Labels if optimise => (
                "`--jumps labels` does not go with `-O`",
                "the optimiser moves the code that the labels were made for",
            ),
            _ if self.layout == Layout::ColumnMajor && declarations => (
                "`--layout column` does not go with `--declarations`",
                "three-address text declares its arrays by rows",
            ),
            _ => return Ok(()),
        };
        Err(Failure::usage(clash).hint(reason))
    }

    /// The options that ask for a form which only some views have.
    fn own_options(&self) -> Vec<Use> {
        vec![
            (self.format == ViewFormat::Dot, "--format dot", PICTURES.into()),
            (self.format == ViewFormat::Svg, "--format svg", PICTURES.into()),
            (self.format == ViewFormat::Jasmin, "--format jasmin", vec![Bytecode]),
            (
                self.listing.jumps == Jumps::FallThrough,
                "--jumps fallthrough",
                of_quadruples(&[Symbols]),
            ),
            (
                self.listing.jumps == Jumps::Numeric,
                "--jumps numeric",
                of_quadruples(&[Symbols, Postfix]),
            ),
            (self.listing.jumps == Jumps::Labels, "--jumps labels", vec![Tac, ParseTree]),
            (
                self.layout == Layout::ColumnMajor,
                "--layout",
                of_quadruples(&[ParseTree, Backpatch]),
            ),
            (self.tuples, "--tuples", vec![Tac, Quads]),
            (self.mnemonics, "--mnemonics", vec![Tac, Quads, Cfg]),
            (self.reuse_temporaries, "--reuse-temporaries", vec![Tac, Quads, Cfg, ParseTree]),
            (self.declarations, "--declarations", LISTINGS.into()),
            (self.records, "--records", vec![Tree, Dag]),
            (self.temporaries, "--temporaries", vec![Symbols]),
            (self.steps, "--steps", DATA_FLOW.into()),
            (self.stack, "--stack", vec![Bytecode]),
        ]
    }

    /// The options that a script may pass to every view. They only get a warning.
    fn common_options(&self, view: View) -> Vec<Use> {
        let has_route = self.translation.flags().any(|flag| flag.starts_with("--via"));
        let numbers_a_tree = view == Tree && self.records;
        let lists_temporaries = view == Symbols && self.temporaries;
        vec![
            (
                self.listing.start.is_some() && !numbers_a_tree,
                "--start",
                of_quadruples(&[ParseTree, Backpatch]),
            ),
            (self.typed, "--typed", of_quadruples(&[Tree, ParseTree, Backpatch])),
            (!self.width.is_empty(), "--width", of_quadruples(&[ParseTree, Backpatch, Symbols])),
            (
                self.translation.optimises() && !lists_temporaries,
                "-O",
                of_quadruples(&[Postfix, Bytecode]),
            ),
            (has_route, "--via", vec![Postfix, Backpatch, Bytecode]),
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

fn name_of(view: &View) -> String {
    view.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
