//! The sections of one method, read and written under a common prefix.

use bytemuck::Pod;

use super::container::{Container, LAYOUT, RULES};
use super::storage::Array;
use crate::error::{Error, Result, memory};
use crate::text::Rules;

/// The sections of a file whose names start with one prefix.
#[derive(Clone)]
pub struct Part {
    container: Container,
    prefix: String,
}

impl Part {
    pub fn new(container: &Container, prefix: &str) -> Self {
        Self { container: container.clone(), prefix: prefix.to_owned() }
    }

    /// The part that [`PartWriter::nest`] wrote under `name`.
    pub fn nested(&self, name: &str) -> Self {
        Self { container: self.container.clone(), prefix: format!("{}{name}.", self.prefix) }
    }

    pub fn has(&self, name: &str) -> bool {
        self.container.find::<u8>(&self.prefix, name).is_some()
    }

    /// The version of the method's tables.
    pub fn layout(&self) -> Result<u32> {
        self.version(LAYOUT)
    }

    /// The text rules that the part was trained under.
    pub fn rules(&self) -> Result<Rules> {
        let number = self.version(RULES)?;
        Rules::numbered(number).ok_or_else(|| {
            Error::unsupported(format!(
                "this library does not know revision {number} of the text rules; upgrade duanci"
            ))
        })
    }

    /// Release 1 wrote no versions.
    fn version(&self, name: &str) -> Result<u32> {
        if self.has(name) { self.value(name) } else { Ok(1) }
    }

    /// An error that names the section. Readers check each size that they rely on.
    pub fn damaged(&self, name: &str, cause: impl std::fmt::Display) -> Error {
        Error::damaged(format!("section {}{name}: {cause}", self.prefix))
    }

    pub fn array<T: Pod>(&self, name: &str) -> Result<Array<T>> {
        self.container.find(&self.prefix, name).unwrap_or_else(|| Err(self.damaged(name, "missing")))
    }

    /// A section that must have exactly `length` items.
    pub fn array_of<T: Pod>(&self, name: &str, length: usize) -> Result<Array<T>> {
        let array = self.array(name)?;
        if array.len() != length {
            return Err(self.damaged(name, format_args!("has {} entries, not {length}", array.len())));
        }
        Ok(array)
    }

    /// A section that must have at least one item.
    pub fn filled_array<T: Pod>(&self, name: &str) -> Result<Array<T>> {
        Some(self.array(name)?).filter(|array| !array.is_empty()).ok_or_else(|| self.damaged(name, "empty"))
    }

    /// A section that is one value, such as a method's settings.
    pub fn value<T: Pod>(&self, name: &str) -> Result<T> {
        Ok(self.array_of::<T>(name, 1)?[0])
    }

    pub fn text(&self, name: &str) -> Result<String> {
        String::from_utf8(self.array::<u8>(name)?.to_vec()).map_err(|_| self.damaged(name, "not UTF-8"))
    }

    /// A copy of these sections, to write into another file.
    pub fn to_writer(&self) -> PartWriter {
        let own = |(name, bytes): (&[u8], &[u8])| {
            let name = std::str::from_utf8(name).ok()?.strip_prefix(&self.prefix)?;
            Some((name.to_owned(), bytes.to_vec()))
        };
        PartWriter { sections: self.container.sections().filter_map(own).collect() }
    }
}

/// Sections on their way into a file. A full name, prefixes and all, has at most 48 bytes.
#[derive(Clone, Default)]
pub struct PartWriter {
    sections: Vec<(String, Vec<u8>)>,
}

impl PartWriter {
    /// Adds a section, or replaces the one of that name.
    pub fn array<T: Pod>(&mut self, name: &str, items: &[T]) {
        self.put(name.to_owned(), memory::copied(bytemuck::cast_slice(items)));
    }

    pub fn value<T: Pod>(&mut self, name: &str, value: T) {
        self.array(name, &[value]);
    }

    pub fn versions(&mut self, layout: u32, rules: Rules) {
        self.value(LAYOUT, layout);
        self.value(RULES, rules as u32);
    }

    /// Adds all of `part`'s sections under `name`.
    pub fn nest(&mut self, name: &str, part: PartWriter) {
        for (inner, bytes) in part.sections {
            self.put(format!("{name}.{inner}"), bytes);
        }
    }

    fn put(&mut self, name: String, bytes: Vec<u8>) {
        self.sections.retain(|(existing, _)| *existing != name);
        self.sections.push((name, bytes));
    }

    pub fn sections(&self) -> &[(String, Vec<u8>)] {
        &self.sections
    }

    /// These sections as a reader sees them, for training to use what it has built so far.
    pub fn to_part(&self) -> Result<Part> {
        use super::container::{Content, assemble};
        let bytes = Array::copy_of(&assemble(Content::Model, &self.sections))?;
        Ok(Part::new(&Container::new(bytes, Content::Model)?, ""))
    }
}
