//! Label schemes: how spans become one label an item, and which labels may follow which.
//!
//! A span is a word or a phrase, and its class is its tag or phrase type. A label is a class with
//! a place in the span. Only [`Scheme::place`] knows a scheme: the valid transitions derive from it.

use duanci_core::error::memory::Grow;

/// A way to name the places in a span. Model files store the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// Inside, and begin only after a span of the same class
    Iob1,
    /// Begin, inside
    Iob2,
    /// Inside, and end only before a span of the same class
    Ioe1,
    /// Inside, end
    Ioe2,
    /// Begin, middle, end, single
    Bmes,
    /// BMES with the second and the last but one apart
    Six,
    /// BMES with the second and the third apart
    BBies,
    /// BMES with the last but one and the last but two apart
    EBies,
    /// One place, for when the spans are given.
    Plain,
}

const MOST_PLACES: usize = 6;

impl Scheme {
    pub const ALL: [Self; 9] =
        [Self::Iob1, Self::Iob2, Self::Ioe1, Self::Ioe2, Self::Bmes, Self::Six, Self::BBies, Self::EBies, Self::Plain];

    fn places(self) -> usize {
        [2, 2, 2, 2, 4, 6, 6, 6, 1][self as usize]
    }

    /// The place of an item with `before` and `after` others in its span. `touches` says whether
    /// a span of the same class lies right before the span, and right after it.
    #[inline(always)]
    pub fn place(self, before: usize, after: usize, touches: [bool; 2]) -> usize {
        match (self, before, after) {
            (Self::Plain, ..) => 0,
            (Self::Iob1, ..) => usize::from(before == 0 && touches[0]),
            (Self::Iob2, ..) => usize::from(before == 0),
            (Self::Ioe1, ..) => usize::from(after == 0 && touches[1]),
            (Self::Ioe2, ..) => usize::from(after == 0),
            (_, 0, 0) => 0,
            (_, 0, _) => 1,
            (_, _, 0) => 2,
            (Self::Six | Self::BBies, 1, _) | (Self::EBies, _, 2) => 4,
            (Self::Six | Self::EBies, _, 1) | (Self::BBies, 2, _) => 5,
            _ => 3,
        }
    }
}

/// What is known of the gap between two items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Open,
    Cut,
    Join,
}

/// In [`Marks::classes`]: not decided.
pub const ANY: u16 = u16::MAX;

/// An analysis of a sequence, in no scheme. A decoder decides what it leaves open.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// The gap before each item, and the one after the last. Both ends are cut.
    pub gaps: Vec<Gap>,
    pub classes: Vec<u16>,
}

impl Marks {
    pub fn reset(&mut self, items: usize) {
        self.gaps.clear();
        self.gaps.checked_resize(items + 1, Gap::Open);
        (self.gaps[0], self.gaps[items]) = (Gap::Cut, Gap::Cut);
        self.classes.clear();
        self.classes.checked_resize(items, ANY);
    }

    /// Appends a span, after [`Self::reset`].
    pub fn push(&mut self, length: usize, class: u16) {
        self.gaps.checked_extend((1..length).map(|_| Gap::Join).chain([Gap::Cut]));
        self.classes.checked_extend((0..length).map(|_| class));
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// The stretches between cuts.
    pub fn spans(&self) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        let mut start = 0;
        let ends = (1..=self.len()).filter(|&gap| self.gaps[gap] == Gap::Cut);
        ends.map(move |end| std::mem::replace(&mut start, end)..end)
    }
}

/// A set of places, a bit each.
pub type Places = u8;

/// The labels of a model, and their valid transitions in one reading direction.
#[derive(Clone, Copy, Debug)]
pub struct Labels {
    pub scheme: Scheme,
    pub classes: usize,
    /// Whether there is a last label for items in no span. Its class is `classes`.
    outside: bool,
    places: usize,
    /// For each place, those that may come next in the same span.
    inside: [Places; MOST_PLACES],
    /// The places that may start a span: after anything else, and after a span of its class.
    opens: [Places; 2],
    /// The places that may end a span: before anything else, and before a span of its class.
    closes: [Places; 2],
}

impl Labels {
    pub fn new(scheme: Scheme, classes: usize, outside: bool, backward: bool) -> Self {
        let (mut inside, mut opens, mut closes) = ([0; MOST_PLACES], [0; 2], [0; 2]);
        // A span of seven has every pair of places that a longer one has.
        for length in 1..=if scheme == Scheme::Plain { 1 } else { MOST_PLACES + 1 } {
            for [behind, ahead] in [[false, false], [false, true], [true, false], [true, true]] {
                let place = |read: usize| match backward {
                    false => scheme.place(read, length - 1 - read, [behind, ahead]),
                    true => scheme.place(length - 1 - read, read, [ahead, behind]),
                };
                opens[usize::from(behind)] |= 1 << place(0);
                closes[usize::from(ahead)] |= 1 << place(length - 1);
                (1..length).for_each(|read| inside[place(read - 1)] |= 1 << place(read));
            }
        }
        Self { scheme, classes, outside, places: scheme.places(), inside, opens, closes }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.classes * self.places + usize::from(self.outside)
    }

    #[inline(always)]
    pub fn label(&self, class: usize, place: usize) -> usize {
        class * self.places + place
    }

    /// A label's class and place.
    #[inline(always)]
    fn split(&self, label: usize) -> (usize, usize) {
        if label < self.places { (0, label) } else { (label / self.places, label % self.places) }
    }

    /// The places that the last item may have.
    pub fn last_places(&self) -> Places {
        self.closes[0]
    }

    /// The places from which one of `next` can be reached over `gap`.
    pub fn places_before(&self, gap: Gap, next: Places) -> Places {
        let continuing = (0..self.places).filter(|&place| gap != Gap::Cut && self.inside[place] & next != 0);
        let mut places = continuing.fold(0, |places, place| places | 1 << place);
        if gap != Gap::Join && self.opens[1] & next != 0 {
            places |= self.closes[1];
        }
        if gap != Gap::Join && (self.outside || self.classes > 1 && self.opens[0] & next != 0) {
            places |= self.closes[0];
        }
        places
    }

    /// Visits the labels that may follow `previous` over `gap`, among those of `places` and `class`.
    #[inline(always)]
    pub fn for_each_next(
        &self,
        previous: Option<usize>,
        gap: Gap,
        places: Places,
        class: u16,
        mut visit: impl FnMut(usize),
    ) {
        let (own, place) = previous.map_or((self.classes, 0), |label| self.split(label));
        let closes = |same: usize| gap != Gap::Join && (own == self.classes || self.closes[same] >> place & 1 == 1);
        let joined = if gap == Gap::Cut { 0 } else { self.inside[place] };
        let same = joined | if closes(1) { self.opens[1] } else { 0 };
        let other = if closes(0) { self.opens[0] } else { 0 };
        let wanted = |candidate: usize| class == ANY || usize::from(class) == candidate;
        let candidates = if other == 0 { own..self.classes.min(own + 1) } else { 0..self.classes };
        for candidate in candidates.filter(|&candidate| wanted(candidate)) {
            let mut next = places & if candidate == own { same } else { other };
            while next != 0 {
                visit(self.label(candidate, next.trailing_zeros() as usize));
                next &= next - 1;
            }
        }
        if self.outside && closes(0) && wanted(self.classes) {
            visit(self.len() - 1);
        }
    }

    /// Decides what `marks` leaves open, by a label an item. These labels must read forward.
    pub fn decide(&self, path: &[u16], marks: &mut Marks) {
        let mut previous = (self.classes, 0);
        for ((&label, gap), decided) in path.iter().zip(&mut marks.gaps).zip(&mut marks.classes) {
            let (class, place) = self.split(label.into());
            let joins = class == previous.0 && class < self.classes && self.inside[previous.1] >> place & 1 == 1;
            if *gap == Gap::Open {
                *gap = if joins { Gap::Join } else { Gap::Cut };
            }
            if *decided == ANY {
                *decided = class as u16;
            }
            previous = (class, place);
        }
    }

    /// The label of each item of marks that leave nothing open.
    pub fn encode(&self, marks: &Marks) -> Vec<u16> {
        let mut path = Vec::with_capacity(marks.len());
        for span in marks.spans() {
            let class = marks.classes[span.start];
            let touches = [span.start.wrapping_sub(1), span.end].map(|at| marks.classes.get(at) == Some(&class));
            path.checked_extend(span.clone().map(|at| {
                let place = self.scheme.place(at - span.start, span.end - 1 - at, touches);
                self.label(class.into(), place).min(self.len() - 1) as u16
            }));
        }
        path
    }
}
