//! The pages of `--help`: one for each command, and one for each view.

use clap::builder::StyledStr;
use clap::{Arg, Args, Command, CommandFactory, FromArgMatches, ValueEnum};

use super::{CommandLine, examples};
use crate::flags::{ViewFlags, flag_of, has_flag};
use crate::inspect::views::View;

/// The page for a command line that asks for help. `words` are its arguments.
pub fn page(words: &[&str]) -> StyledStr {
    let mut line = CommandLine::command().bin_name("tac2jvm");
    line.build();
    let words = words.strip_prefix(&["help"]).unwrap_or(words);
    let command = words.first().and_then(|name| line.find_subcommand(name)).unwrap_or(&line);
    let examples = examples::of_command(command.get_name());
    // clap would promise more with `--help` than with `-h`, but here they are the same.
    let command = command.clone().after_help(examples).mut_args(|it| match it.get_id().as_str() {
        "help" => it.help("Print help"),
        _ => it,
    });
    let mut page = match words {
        ["show", view, ..] if let Ok(view) = View::from_str(view, false) => of_view(command, view),
        ["show", ..] => of_show(command),
        _ => command.mut_args(|it| list_values(it, &[])),
    };
    page.render_help()
}

/// The page of `show`, without the flags that each view lists for itself.
fn of_show(show: Command) -> Command {
    let flags = view_flags();
    show.mut_args(|it| if has_flag(&flags, &it) { it.hide(true) } else { list_values(it, &[]) })
}

/// The page of `show`, with only the flags that this view has a use for.
fn of_view(show: Command, view: View) -> Command {
    let flags = view_flags();
    let defaults = ViewFlags::from_arg_matches(&flags.clone().get_matches_from(["show"]));
    let unused = defaults.expect("no flag of a view is required").not_for(view);
    let choice = view.to_possible_value().expect("every view has a name");
    let (name, about) = (choice.get_name(), choice.get_help().cloned().unwrap_or_default());
    show.about(about)
        .override_usage(format!("tac2jvm show {name} [OPTIONS] FILE"))
        .after_help(examples::of_view(view, name))
        .mut_args(|it| {
            let is_used = has_flag(&flags, &it) && !unused.contains(&&*flag_of(&it));
            if is_used || it.get_short() == Some('e') {
                list_values(it, &unused)
            } else {
                it.hide(true)
            }
        })
}

fn view_flags() -> Command {
    ViewFlags::augment_args(Command::new("show"))
}

/// Lists the values that a flag takes, but for those `unused`. If they have descriptions, each gets
/// a line. clap does that only on a page that gives three lines to every flag.
fn list_values(argument: Arg, unused: &[&str]) -> Arg {
    let is_used = |name: &str| !unused.contains(&&*format!("{} {name}", flag_of(&argument)));
    let mut values = argument.get_possible_values();
    values.retain(|it| is_used(it.get_name()));
    if values.is_empty() || !argument.get_action().takes_values() {
        return argument;
    }
    if values.len() == 1 {
        // Only the default is left, so there is nothing to choose.
        return argument.hide(true);
    }
    let mut help = argument.get_help().map(ToString::to_string).unwrap_or_default();
    if let [default] = argument.get_default_values() {
        help += &format!(" [default: {}]", default.display());
    }
    let names: Vec<&str> = values.iter().map(|it| it.get_name()).collect();
    let width = names.iter().map(|name| name.len()).max().unwrap_or_default();
    let described = |(name, value): (&&str, &clap::builder::PossibleValue)| {
        Some(format!("\n  {name:width$}  {}", value.get_help()?))
    };
    let lines: Option<String> = names.iter().zip(&values).map(described).collect();
    help += &lines.unwrap_or_else(|| format!(" [possible values: {}]", names.join(", ")));
    argument.help(help).hide_possible_values(true).hide_default_value(true)
}
