//! The views and the options, read off the definitions of the flags.

use clap::{Arg, Args, Command, CommandFactory, ValueEnum};
use serde_json::{Value, json};

use super::Arguments;
use super::practice::ExerciseArguments;
use crate::flags::options::{SourceFlags, TranslationFlags};
use crate::flags::{ExecutionFlags, ListingFlags, ViewFlags, flag_of, has_flag};
use crate::inspect::views::View;

pub fn menu(flags: &ViewFlags) -> Value {
    let view = |&view: &View| {
        let value = view.to_possible_value()?;
        let help = value.get_help().map(ToString::to_string);
        Some(json!({ "name": value.get_name(), "help": help, "without": flags.not_for(view) }))
    };
    let of_sections = [
        SourceFlags::augment_args,
        TranslationFlags::augment_args,
        ListingFlags::augment_args,
        ExecutionFlags::augment_args,
    ]
    .iter()
    .fold(Command::new("explain"), |command, augment| augment(command));
    let (of_views, of_practice) = (Arguments::command(), ExerciseArguments::command());
    let option = |option: &Arg| {
        let takes_value = option.get_action().takes_values();
        let choices = option.get_possible_values().into_iter().filter(|_| takes_value);
        json!({
            "flag": flag_of(option),
            "help": option.get_help().map(ToString::to_string),
            "value": option.get_value_names().filter(|_| takes_value).map(|it| it[0].as_str()),
            "choices": choices.map(|it| it.get_name().to_owned()).collect::<Vec<_>>(),
            "default": option.get_default_values().first().map(|it| it.to_string_lossy()),
            "is_general": has_flag(&of_sections, option),
            "is_for_views": has_flag(&of_views, option),
            "is_for_practice": has_flag(&of_practice, option),
        })
    };
    // What is typed into a page is Unicode already.
    let is_offered =
        |it: &&Arg| !it.is_positional() && !it.is_hide_set() && it.get_id() != "encoding";
    let own_to_practice = of_practice.get_arguments().filter(|it| !has_flag(&of_views, it));
    let options = own_to_practice.chain(of_views.get_arguments()).filter(is_offered);
    json!({
        "views": View::value_variants().iter().filter_map(view).collect::<Vec<_>>(),
        "options": options.map(option).collect::<Vec<_>>(),
    })
}
