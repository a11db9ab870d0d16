//! A method's settings, described once for the library's `flags` and for the command's parser and help.
//!
//! ```text
//! settings! {
//!     pub struct Recipe {
//!         /// The line of help
//!         epochs: u32 = named("N").or(10).within(1..=1000),
//!         /// An `Option` may be left out, a `Vec` may be repeated, and a `bool` takes no value
//!         exact: bool = excludes("beam"),
//!         shared: OtherSettings,
//!     }
//! }
//! ```

mod field;
#[cfg(test)]
mod tests;
mod values;

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub use field::{Choice, Field, Value};
pub use values::Values;

type Check = Arc<dyn Fn(&OsStr) -> Result<(), String> + Send + Sync>;

/// One flag.
#[derive(Clone, Default)]
pub struct Setting {
    /// Without the leading dashes.
    pub name: String,
    pub help: &'static str,
    /// What the help calls the value. A switch has none.
    pub value_name: Option<String>,
    pub default: Option<String>,
    /// The spelling and the help of each value, if there is a list of them.
    pub choices: Vec<(&'static str, &'static str)>,
    pub repeats: bool,
    /// Whether commas part several values.
    pub is_list: bool,
    pub needs: Option<&'static str>,
    pub excludes: Option<&'static str>,
    checks: Vec<Check>,
}

impl Setting {
    pub fn of_field(field: &str, help: &'static str) -> Self {
        Self {
            name: field.replace('_', "-"),
            help: help.trim(),
            value_name: Some(field.to_uppercase()),
            ..Self::default()
        }
    }

    /// Why a value will not do.
    pub fn check(&self, value: &OsStr) -> Result<(), String> {
        self.checks.iter().try_for_each(|check| check(value))
    }

    pub fn named(self, value_name: &str) -> Self {
        Self { value_name: Some(value_name.to_owned()), ..self }
    }

    /// The value when the flag is not given.
    pub fn or(self, default: impl Display) -> Self {
        Self { default: Some(default.to_string()), ..self }
    }

    pub fn within(self, range: RangeInclusive<i64>) -> Self {
        self.checked(move |text| match text.parse::<i64>() {
            Ok(number) if range.contains(&number) => Ok(()),
            _ => Err(format!("must be a whole number from {} to {}", range.start(), range.end())),
        })
    }

    pub fn at_least(self, least: u32) -> Self {
        self.within(least.into()..=u32::MAX.into())
    }

    pub fn checked<T, E: Display>(mut self, parse: impl Fn(&str) -> Result<T, E> + Send + Sync + 'static) -> Self {
        self.checks
            .push(Arc::new(move |value| parse(&value.to_string_lossy()).map(drop).map_err(|cause| cause.to_string())));
        self
    }

    pub fn list(self) -> Self {
        Self { is_list: true, ..self }
    }

    pub fn needs(self, other: &'static str) -> Self {
        Self { needs: Some(other), ..self }
    }

    pub fn excludes(self, other: &'static str) -> Self {
        Self { excludes: Some(other), ..self }
    }
}

/// A struct that `settings!` declared.
pub trait Settings: Sized {
    fn settings() -> Vec<Setting>;

    /// `values` were checked against [`Self::settings`].
    fn from_values(values: &Values) -> Self;

    /// From flags that spaces part.
    #[cfg(test)]
    fn from_flags(flags: &str) -> duanci_core::error::Result<Self> {
        Values::parse(&Self::settings(), flags.split_whitespace()).map(|values| Self::from_values(&values))
    }
}

/// Declares a struct whose fields are flags. After `=` comes a chain of [`Setting`]'s methods.
macro_rules! settings {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $($(#[doc = $help:literal])* $access:vis $field:ident: $type:ty $(= $($rule:ident $arguments:tt).+)?,)*
        }
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[doc = $help])* $access $field: $type,)*
        }

        const _: () = {
            use $crate::common::train::settings::{Field, Setting, Settings, Values};

            impl Settings for $name {
                fn settings() -> Vec<Setting> {
                    [$(<$type>::describe(
                        Setting::of_field(stringify!($field), concat!($($help),*))$($(.$rule $arguments)+)?
                    )),*].concat()
                }

                fn from_values(values: &Values) -> Self {
                    Self { $($field: Field::read(&stringify!($field).replace('_', "-"), values),)* }
                }
            }

            impl Field for $name {
                fn describe(_: Setting) -> Vec<Setting> {
                    <Self as Settings>::settings()
                }

                fn read(_: &str, values: &Values) -> Self {
                    Self::from_values(values)
                }
            }
        };
    };
}
pub(crate) use settings;

/// Declares an enum whose variants are a flag's values, or with `impl`, makes them of one that a reader declares.
macro_rules! choices {
    (impl $name:ident { $(#[doc = $help:literal] $variant:ident = $spelling:literal,)* }) => {
        impl $crate::common::train::settings::Choice for $name {
            const ALL: &'static [(Self, &'static str, &'static str)] = &[$((Self::$variant, $spelling, $help)),*];
        }
    };
    ($visibility:vis enum $name:ident { $(#[doc = $help:literal] $variant:ident = $spelling:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name {
            $(#[doc = $help] $variant,)*
        }

        $crate::common::train::choices!(impl $name { $(#[doc = $help] $variant = $spelling,)* });
    };
}
pub(crate) use choices;
