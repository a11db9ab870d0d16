//! The searcher handle.

use super::plan::{Form, LONGEST_QUERY, Plan, QueryOptions};
use super::planner;
use super::terms::Indexing;
use super::weighing::{Hit, Scales};
use super::word_lists::WordLists;
use crate::error::{Result, memory};
use crate::model::Model;
use crate::segment::{Mode, Options, Segmenter};

/// One thread's scratch for planning queries and ranking rows. Its model, dictionaries and word lists may change at
/// any time, since no index depends on them.
#[derive(Clone, Debug)]
pub struct Searcher {
    pub(super) scales: Scales,
    lists: WordLists,
}

impl Searcher {
    /// Of the options, only the dictionaries and the back end count.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let in_mode = |mode| {
            Segmenter::new(
                model,
                &Options {
                    mode,
                    backend: options.backend,
                    dictionaries: options.dictionaries.clone(),
                    ..Options::default()
                },
            )
        };
        Ok(Self { scales: Scales::new(in_mode(Mode::Default)?, in_mode(Mode::Fine)?), lists: WordLists::default() })
    }

    /// Replaces the stop words, which queries leave out, by those of a file's bytes: a word a line, or none.
    pub fn set_stop_words(&mut self, list: impl AsRef<[u8]>) -> Result<()> {
        memory::guarded(|| self.lists.set_stop_words(list.as_ref()))
    }

    /// Replaces the synonyms by those of a file's bytes. On a line, `a, b, c` each find the others, and with
    /// `a => b, c` the first finds them all. The lines of a thesaurus such as Cilin are read too.
    pub fn set_synonyms(&mut self, list: impl AsRef<[u8]>) -> Result<()> {
        memory::guarded(|| self.lists.set_synonyms(list.as_ref()))
    }

    /// Takes the stop words and synonyms of another searcher, without a copy.
    pub fn share_lists_of(&mut self, other: &Self) {
        self.lists = other.lists.clone();
    }

    /// [`Self::plan_with`], for an index of revision 1, with pinyin or without.
    pub fn plan(&mut self, text: impl AsRef<[u8]>, form: Form) -> Result<Plan> {
        self.plan_with(text, QueryOptions::new(form, Indexing::PINYIN))
    }

    /// What to look for, given any text of up to [`super::LONGEST_QUERY`] characters. None of it is syntax.
    pub fn plan_with(&mut self, text: impl AsRef<[u8]>, options: QueryOptions) -> Result<Plan> {
        memory::check_for(text.as_ref().len().min(4 * LONGEST_QUERY) << if options.fuzzy { 12 } else { 11 })?;
        memory::guarded(|| planner::plan(&mut self.scales.words, &self.lists, text.as_ref(), options))
    }

    /// Gives each hit in a row's `text` its weight, for [`super::Statistics::score`]. The positions are those of
    /// revision 1. A [`super::Ranker`] does this and the rest, for either revision.
    pub fn weigh(&mut self, text: impl AsRef<[u8]>, hits: &mut [Hit]) -> Result<()> {
        memory::guarded(|| self.scales.weigh_positions(text.as_ref(), hits))
    }
}
