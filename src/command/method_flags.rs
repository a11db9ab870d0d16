//! A method's settings as flags of `duanci train`.

use std::ffi::OsString;

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};
use duanci_core::error::Result;
use duanci_papers::common::train::settings::{Setting, Values};

use crate::methods::{self, METHODS};

/// Adds the flags of the method that the arguments name, so that methods may share a flag's name.
pub fn add(command: Command, arguments: &[OsString]) -> Command {
    let named = |name: &str| {
        arguments.windows(2).any(|pair| pair == ["--method", name] || pair[1] == *format!("--method={name}"))
    };
    let Some(method) = METHODS.iter().find(|method| named(method.name)) else { return command };
    command.next_help_heading("Flags of the method").args((method.trainer.settings)().into_iter().map(flag))
}

fn flag(setting: Setting) -> Arg {
    let mut flag = Arg::new(&setting.name).long(&setting.name).help(setting.help).conflicts_with_all(setting.excludes);
    if let Some(other) = setting.needs {
        flag = flag.requires(other);
    }
    let Some(value_name) = &setting.value_name else { return flag.action(ArgAction::SetTrue) };
    let flag = flag
        .value_name(value_name)
        .default_values(&setting.default)
        .value_delimiter(setting.is_list.then_some(','))
        .action(if setting.repeats { ArgAction::Append } else { ArgAction::Set });
    if value_name == "FILE" {
        return flag.value_parser(clap::value_parser!(std::path::PathBuf));
    }
    if setting.choices.is_empty() {
        return flag.value_parser(OsStringValueParser::new().try_map(move |value| setting.check(&value)));
    }
    let choices = setting.choices.iter().map(|&(spelling, help)| PossibleValue::new(spelling).help(help));
    flag.value_parser(PossibleValuesParser::new(choices))
}

/// What the command line gave to the flags of `method`.
pub fn values(method: &str, matches: &ArgMatches) -> Result<Values> {
    let settings = methods::named(method).map(|method| (method.trainer.settings)()).unwrap_or_default();
    let mut given = Vec::new();
    for Setting { name, .. } in &settings {
        if matches.value_source(name) == Some(ValueSource::CommandLine) {
            given.extend(matches.get_raw(name).into_iter().flatten().map(|value| (name.clone(), value.to_owned())));
        }
    }
    Values::new(&settings, given)
}
