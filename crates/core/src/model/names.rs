//! A list of names, such as a tag set, that C can point into.

use std::ffi::CStr;

use super::part::{Part, PartWriter};
use super::storage::Array;
use crate::error::Result;
use crate::error::memory::Grow;

/// The most tags that a model or a dictionary may have.
pub const MOST_NAMES: usize = 4096;

/// Names by number, each stored with a closing NUL.
#[derive(Clone)]
pub struct Names {
    bytes: Array<u8>,
    starts: Array<u32>,
}

impl Names {
    pub fn open(part: &Part, name: &str) -> Result<Self> {
        let part = part.nested(name);
        let starts = part.array("starts")?;
        if starts.len() > MOST_NAMES {
            return Err(part.damaged("starts", format_args!("more than {MOST_NAMES} names")));
        }
        Ok(Self { bytes: part.array("bytes")?, starts })
    }

    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// A damaged name reads as `?`.
    pub fn c_name(&self, index: usize) -> Option<&CStr> {
        let bytes = self.bytes.get(*self.starts.get(index)? as usize..).unwrap_or(&[]);
        Some(CStr::from_bytes_until_nul(bytes).ok().filter(|name| name.to_str().is_ok()).unwrap_or(c"?"))
    }

    pub fn iter(&self) -> impl Iterator<Item = &CStr> {
        (0..self.len()).filter_map(|index| self.c_name(index))
    }

    pub fn write<N: AsRef<str>>(part: &mut PartWriter, name: &str, names: impl IntoIterator<Item = N>) {
        let (mut bytes, mut starts) = (Vec::new(), Vec::new());
        for name in names {
            starts.checked_push(bytes.len() as u32);
            bytes.checked_extend(name.as_ref().bytes().chain([0]));
        }
        part.array(&format!("{name}.bytes"), &bytes);
        part.array(&format!("{name}.starts"), &starts);
    }
}
