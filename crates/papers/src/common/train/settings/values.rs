//! The values that a user gave to a method's settings.

use std::ffi::{OsStr, OsString};

use duanci_core::error::{Error, Result};

use super::Setting;

/// Checked values by their settings' names, defaults among them. A switch has one if it is on.
#[derive(Clone, Debug, Default)]
pub struct Values(Vec<(String, OsString)>);

impl Values {
    /// Reads `--name value`, `--name=value` and `--switch`.
    pub fn parse<F: AsRef<str>>(settings: &[Setting], flags: impl IntoIterator<Item = F>) -> Result<Self> {
        let mut flags = flags.into_iter().map(|flag| flag.as_ref().to_owned());
        let mut given = Vec::new();
        while let Some(flag) = flags.next() {
            let (flag, attached) = flag.split_once('=').map_or((&*flag, None), |(flag, value)| (flag, Some(value)));
            let Some(setting) = settings.iter().find(|setting| flag.strip_prefix("--") == Some(&setting.name)) else {
                let all = Vec::from_iter(settings.iter().map(|setting| format!("--{}", setting.name))).join(", ");
                return Err(Error::argument(format!("the method has no flag {flag:?}; it has {all}")));
            };
            let value = match (&setting.value_name, attached) {
                (None, None) => String::new(),
                (None, Some(_)) => return Err(Error::argument(format!("{flag} takes no value"))),
                (Some(_), Some(value)) => value.to_owned(),
                (Some(_), None) => {
                    let value = flags.next().filter(|value| !value.starts_with("--"));
                    value.ok_or_else(|| Error::argument(format!("{flag} needs a value")))?
                }
            };
            given.push((setting.name.clone(), value.into()));
        }
        Self::new(settings, given)
    }

    /// Checks the values that were given, and adds the defaults of the other settings.
    pub fn new(settings: &[Setting], given: Vec<(String, OsString)>) -> Result<Self> {
        let (given, mut all) = (Self(given), Vec::new());
        let is_given = |name: &&str| given.of(name).next().is_some();
        for setting in settings {
            let name = &setting.name;
            let mut values: Vec<&OsStr> = given.of(name).collect();
            if values.is_empty() {
                values.extend(setting.default.as_deref().map(OsStr::new));
            } else if values.len() > 1 && !setting.repeats {
                return Err(Error::argument(format!("--{name} is given more than once")));
            } else if let Some(other) = setting.needs.filter(|other| !is_given(other)) {
                return Err(Error::argument(format!("--{name} needs --{other}")));
            } else if let Some(other) = setting.excludes.filter(is_given) {
                return Err(Error::argument(format!("--{name} does not go with --{other}")));
            }
            let items = values.into_iter().flat_map(|value| match value.to_str() {
                Some(list) if setting.is_list => list.split(',').map(OsStr::new).collect(),
                _ => vec![value],
            });
            for item in items {
                let invalid = |cause| Error::argument(format!("invalid value {item:?} for --{name}: {cause}"));
                setting.check(item).map_err(invalid)?;
                all.push((name.clone(), item.to_owned()));
            }
        }
        Ok(Self(all))
    }

    pub fn of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a OsStr> {
        self.0.iter().filter(move |value| value.0 == name).map(|value| value.1.as_os_str())
    }
}
