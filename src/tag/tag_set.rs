//! The tags that a tagger hands out: the model's or the universal ones, and those of user words.

use std::collections::HashMap;
use std::ffi::{CStr, CString};

use duanci_core::error::{Error, Result, memory};
use duanci_core::model::{Names, Part};
use duanci_core::segment::{Dictionary, Options, Token};
use duanci_papers::common::FREE;
use duanci_papers::common::tags::universal_of_pku;

/// Inside the handle, a tag is the model's, or numbered after the model's. Hosts see the same
/// numbers, unless they asked for universal tags: then those take the place of the model's.
#[derive(Default)]
pub struct TagSet {
    /// The names of the inner tags.
    inner: Vec<CString>,
    model_tags: usize,
    /// For each dictionary, the inner number of each of its tags.
    of_dictionaries: Vec<Vec<u16>>,
    universal: Option<Universal>,
    /// The tag of a person's name.
    pub person: Option<u16>,
}

#[derive(Default)]
struct Universal {
    /// The universal name of each of the model's tags.
    of_model: Vec<CString>,
    names: Vec<CString>,
    of_inner: Vec<u16>,
}

impl TagSet {
    pub fn new(tagger: Option<&Part>, options: &Options) -> Result<Self> {
        let Some(part) = tagger else { return Ok(Self::default()) };
        let names =
            |name: &str| Names::open(part, name).map(|names| names.iter().map(CStr::to_owned).collect::<Vec<_>>());
        let inner = names("tags")?;
        let mut universal = None;
        if options.universal_tags {
            if !part.has("universal.starts") {
                return Err(Error::unsupported(
                    "the model has no universal tags: its corpus had none, and is not in the PKU standard",
                ));
            }
            universal = Some(Universal { of_model: names("universal")?, ..Universal::default() });
        }
        let person = inner.iter().position(|name| name.as_c_str() == c"nr").map(|tag| tag as u16);
        let mut set = Self { model_tags: inner.len(), inner, of_dictionaries: Vec::new(), universal, person };
        set.set_dictionaries(&options.dictionaries)?;
        Ok(set)
    }

    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) -> Result<()> {
        let listed: usize = dictionaries.iter().map(|dictionary| dictionary.table().tags.len()).sum();
        if self.model_tags + listed >= usize::from(FREE) {
            return Err(Error::too_large("the dictionaries have too many tags between them"));
        }
        let names = dictionaries.iter().flat_map(|dictionary| dictionary.table().tags.iter());
        memory::check_for(names.map(|name| 512 + 4 * name.count_bytes()).sum())?;
        self.inner.truncate(self.model_tags);
        let mut inner = Numbering::new(&mut self.inner, listed > 0);
        let number_all =
            |dictionary: &Dictionary| dictionary.table().tags.iter().map(|name| inner.number(name)).collect();
        self.of_dictionaries = dictionaries.iter().map(number_all).collect();
        if let Some(Universal { of_model, names, of_inner }) = &mut self.universal {
            names.clear();
            let mut outer = Numbering::new(names, false);
            let number = |(tag, name): (usize, &CString)| {
                let standard = name.to_str().ok().and_then(universal_of_pku).and_then(|name| CString::new(name).ok());
                outer.number(of_model.get(tag).or(standard.as_ref()).unwrap_or(name))
            };
            *of_inner = self.inner.iter().enumerate().map(number).collect();
        }
        Ok(())
    }

    pub fn model_tags(&self) -> usize {
        self.model_tags
    }

    /// How many of the [outer](Self::outer) tags are the model's. They come first.
    pub fn outer_model_tags(&self) -> usize {
        let count =
            |universal: &Universal| universal.of_inner[..self.model_tags].iter().max().map_or(0, |&last| last + 1);
        self.universal.as_ref().map_or(self.model_tags, |universal| count(universal).into())
    }

    pub fn of_user_word(&self, dictionary: usize, tag: u16) -> Option<u16> {
        self.of_dictionaries.get(dictionary)?.get(usize::from(tag)).copied()
    }

    /// The names of the tags that the host sees.
    pub fn outer(&self) -> &[CString] {
        self.universal.as_ref().map_or(&self.inner, |universal| &universal.names)
    }

    pub fn len(&self) -> usize {
        self.outer().len()
    }

    pub fn name(&self, tag: u16) -> Option<&CStr> {
        self.outer().get(usize::from(tag)).map(CString::as_c_str)
    }

    pub fn id(&self, name: &[u8]) -> Option<u16> {
        self.outer().iter().position(|known| known.as_bytes() == name).map(|tag| tag as u16)
    }

    /// An inner tag for one that a host fixes. Of several, the shortest name is the most general.
    pub fn internal(&self, tag: u16) -> Option<u16> {
        let Some(universal) = &self.universal else { return self.name(tag).map(|_| tag) };
        let fitting = (0..self.inner.len()).filter(|&inner| universal.of_inner[inner] == tag);
        let is_typical = |inner: usize| matches!(self.inner[inner].as_bytes(), b"n" | b"v" | b"nz" | b"u");
        fitting.min_by_key(|&inner| (!is_typical(inner), self.inner[inner].count_bytes())).map(|inner| inner as u16)
    }

    /// Turns inner tags into the ones that the host sees.
    #[inline]
    pub fn translate(&self, tokens: &mut [Token]) {
        if let Some(universal) = &self.universal {
            tokens.iter_mut().for_each(|token| token.tag = universal.of_inner[usize::from(token.tag)]);
        }
    }
}

/// Numbers names by their place in a list, appending the new ones.
struct Numbering<'a> {
    names: &'a mut Vec<CString>,
    numbers: HashMap<CString, u16>,
}

impl<'a> Numbering<'a> {
    fn new(names: &'a mut Vec<CString>, index_existing: bool) -> Self {
        Self { numbers: names.iter().filter(|_| index_existing).cloned().zip(0..).collect(), names }
    }

    fn number(&mut self, name: &CStr) -> u16 {
        *self.numbers.entry(name.to_owned()).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() as u16 - 1
        })
    }
}
