//! What a classifier's `settings` section says about its features, labels and search.

use duanci_core::error::Result;
use duanci_core::model::Part;

use super::scheme::{Labels, Scheme};

/// A search step can cost the square of this.
pub const MOST_LABELS: usize = 2048;
pub const WIDEST_BEAM: u16 = 256;

/// How a label's summed weights become its score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// As they are: the CRF.
    Sum,
    /// Each through the sigmoid: the SVM.
    Sigmoid,
    /// Normalised over the labels: maximum entropy.
    Softmax,
}

/// How many labels already read are features.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// None
    Zero,
    /// One
    First,
    /// Two, searching over pairs of labels
    Second,
    /// Two, taking the earlier from the best path to the later
    Greedy,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub link: Link,
    pub scheme: Scheme,
    pub order: Order,
    pub backward: bool,
    pub classes: u16,
    /// Whether an item may lie in no span.
    pub outside: bool,
    pub beam: u16,
    /// Whether the items are words rather than characters.
    pub by_words: bool,
    /// Whether the templates for punctuation and character types are used.
    pub types: bool,
}

impl Settings {
    pub fn open(part: &Part) -> Result<Self> {
        let [link, scheme, order, backward, classes, outside, beam, by_words, types] =
            part.value::<[u16; 9]>("settings")?;
        let unknown = |field: &str| part.damaged("settings", format_args!("the {field} is out of range"));
        let links = [Link::Sum, Link::Sigmoid, Link::Softmax];
        let orders = [Order::Zero, Order::First, Order::Second, Order::Greedy];
        let settings = Self {
            link: *links.get(usize::from(link)).ok_or_else(|| unknown("link"))?,
            scheme: *Scheme::ALL.get(usize::from(scheme)).ok_or_else(|| unknown("scheme"))?,
            order: *orders.get(usize::from(order)).ok_or_else(|| unknown("order"))?,
            backward: backward != 0,
            classes,
            outside: outside != 0,
            beam,
            by_words: by_words != 0,
            types: types != 0,
        };
        if !(1..=WIDEST_BEAM).contains(&beam) {
            return Err(unknown("beam"));
        }
        if !(1..=MOST_LABELS).contains(&settings.labels().len()) {
            return Err(unknown("number of labels"));
        }
        Ok(settings)
    }

    pub fn write(&self, part: &mut duanci_core::model::PartWriter) {
        let Self { link, scheme, order, backward, classes, outside, beam, by_words, types } = *self;
        let [backward, outside, by_words, types] = [backward, outside, by_words, types].map(u16::from);
        let fields = [link as u16, scheme as u16, order as u16, backward, classes, outside, beam, by_words, types];
        part.value("settings", fields);
    }

    /// The labels, read forward.
    pub fn labels(&self) -> Labels {
        Labels::new(self.scheme, self.classes.into(), self.outside, false)
    }
}
