//! The types that a setting may have.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Setting, Values};

/// An enum that `choices!` declared.
pub trait Choice: Copy + PartialEq + 'static {
    /// Each variant, with its spelling and its help.
    const ALL: &'static [(Self, &'static str, &'static str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|choice| choice.0 == self).map_or("", |choice| choice.1)
    }
}

/// What follows a flag.
pub trait Value: Sized + 'static {
    fn parse(text: &OsStr) -> Result<Self, String>;

    fn choices() -> Vec<(&'static str, &'static str)> {
        Vec::new()
    }
}

impl<T: Choice> Value for T {
    fn parse(text: &OsStr) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|choice| text == choice.1).map(|choice| choice.0);
        found.ok_or_else(|| format!("must be one of {}", Vec::from_iter(Self::ALL.iter().map(|row| row.1)).join(", ")))
    }

    fn choices() -> Vec<(&'static str, &'static str)> {
        Self::ALL.iter().map(|&(_, spelling, help)| (spelling, help.trim())).collect()
    }
}

impl Value for PathBuf {
    fn parse(text: &OsStr) -> Result<Self, String> {
        if text.is_empty() { Err("must name a file".to_owned()) } else { Ok(text.into()) }
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Value for $number {
            fn parse(text: &OsStr) -> Result<Self, String> {
                text.to_string_lossy().parse::<Self>().map_err(|error| error.to_string())
            }
        }
    )*};
}
numbers!(u8, u16, u32, f32, f64);

/// The type of a field in `settings!`.
pub trait Field {
    /// Adds what the type decides to what the declaration says.
    fn describe(setting: Setting) -> Vec<Setting>;

    fn read(name: &str, values: &Values) -> Self;
}

impl Field for bool {
    fn describe(mut setting: Setting) -> Vec<Setting> {
        setting.value_name = None;
        vec![setting]
    }

    fn read(name: &str, values: &Values) -> Self {
        values.of(name).next().is_some()
    }
}

impl<T: Value> Field for Option<T> {
    fn describe(mut setting: Setting) -> Vec<Setting> {
        setting.choices = T::choices();
        setting.checks.push(Arc::new(|text| T::parse(text).map(drop)));
        vec![setting]
    }

    fn read(name: &str, values: &Values) -> Self {
        Vec::read(name, values).pop()
    }
}

impl<T: Value> Field for Vec<T> {
    fn describe(mut setting: Setting) -> Vec<Setting> {
        setting.repeats = true;
        Option::<T>::describe(setting)
    }

    fn read(name: &str, values: &Values) -> Self {
        values.of(name).map(|text| T::parse(text).expect("the values were checked")).collect()
    }
}

impl<T: Value> Field for T {
    fn describe(setting: Setting) -> Vec<Setting> {
        Option::<T>::describe(setting)
    }

    fn read(name: &str, values: &Values) -> Self {
        Option::read(name, values).expect("a setting that is no `Option` has a default")
    }
}
