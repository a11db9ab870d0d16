//! The ways in which a row may have written a word of the query.

use super::items::{self, Item, Slot, gap_term, phrase_of};
use super::{Clause, Query, Word, pinyin};
use crate::search::pairs::{JOINED, SHORTEST_CODE, TAIL, TAIL_LENGTHS};
use crate::search::pieces::{Gap, LONGEST, unhyphenated};
use crate::search::plan::{Form, Phrase, Tier};
use crate::search::tables::Class;

const MOST_WITH_PINYIN: usize = 8;
const MOST_WITH_FUZZY_PINYIN: usize = 32;
/// Fewer letters are not taken for several words without their spaces.
const SHORTEST_JOINED: usize = 4;
/// Folded characters that stand for each other only in some words, and for each of those the character beside it.
const VARIANTS: [([char; 2], &str, &str); 7] = [
    // The two, what may come before them, and what may come after.
    (['了', '瞭'], "明", "解然如若"),
    (['什', '甚'], "", "么"),
    (['借', '藉'], "凭", "口由此助故机着以"),
    (['复', '覆'], "答回反重批函", "核议查信函"),
    (['具', '俱'], "家", ""),
    (['沉', '沈'], "深低消浮下阴", "默重没淀迷浸思睡闷着稳醉溺痛"),
    (['象', '像'], "想好", ""),
];

type Slots = Vec<Slot>;

impl Query<'_> {
    /// The slots that `of_item` gives some items, with those that `between` makes of their gaps.
    fn slots(&self, items: &[Item], between: fn(Gap) -> Gap, mut of_item: impl FnMut(usize, &Item) -> Slots) -> Slots {
        let mut slots = Slots::new();
        for (number, item) in items.iter().enumerate() {
            let gap = gap_term(between(item.gap), self.options.indexing.pairs).filter(|_| number > 0);
            slots.extend(gap.map(|term| Slot::Mark(term.to_owned())));
            slots.extend(of_item(number, item));
        }
        slots
    }

    fn literal(&self, items: &[Item], between: fn(Gap) -> Gap) -> Slots {
        self.slots(items, between, |_, item| vec![Slot::of(item)])
    }

    pub fn phrase(&self, slots: &[Slot]) -> Option<Phrase> {
        phrase_of(slots, self.options.indexing.pairs)
    }

    /// Some items just as they were typed.
    pub fn typed(&self, word: &Word) -> Option<Phrase> {
        self.phrase(&self.opened(word, self.literal(&self.items[word.clone()], |gap| gap)))
    }

    fn opened(&self, word: &Word, mut slots: Slots) -> Slots {
        if let Some(Slot::Chain(last)) = slots.last_mut().filter(|_| self.is_open(word)) {
            last.is_prefix = true;
        }
        slots
    }

    /// The word, its other spellings and its synonyms.
    pub fn clause(&self, word: &Word) -> Clause {
        let items = &self.items[word.clone()];
        let typed = self.literal(items, |gap| gap);
        let mut ways = Vec::from_iter(variants(&typed).map(|slots| (slots, Tier::Typed)));
        ways.insert(0, (typed, Tier::Typed));
        ways.extend(self.respellings(items).into_iter().map(|slots| (slots, Tier::Variant)));
        ways = self.with_signs(word, ways);
        let mut clause = Clause::at(self.place_of(word));
        ways.into_iter().for_each(|(slots, tier)| clause.add(self.phrase(&self.opened(word, slots)), tier));
        let synonyms = self.lists.synonyms_of(self.written(word));
        for synonym in synonyms.into_iter().filter(|_| self.options.form != Form::Phrase) {
            let (items, _) = items::read(synonym.as_bytes(), self.options.indexing.pairs);
            clause.add(self.phrase(&self.literal(&items, |gap| gap)), Tier::Variant);
        }
        clause
    }

    /// With other punctuation, spaces and hyphens.
    fn respellings(&self, items: &[Item]) -> Vec<Slots> {
        let mut ways = Vec::new();
        if items[1..].iter().any(|item| item.gap != Gap::None) {
            ways.push(self.literal(items, |gap| if gap == Gap::Point { gap } else { Gap::None }));
            ways.push(self.literal(items, |gap| if gap == Gap::Space { Gap::Punctuation } else { gap }));
        }
        if items.iter().all(|item| !matches!(item.class, Class::Letter | Class::Digit)) {
            return ways;
        }
        let squeezed = |item: &Item| unhyphenated(&item.text, &mut [0; LONGEST]).unwrap_or(&item.text).to_owned();
        let parted = |_, item: &Item| match item.class {
            Class::Letter if !item.text.ends_with(['+', '#']) => item.parts.iter().map(Slot::chain).collect(),
            Class::Digit => vec![Slot::chain(squeezed(item))],
            _ => vec![Slot::of(item)],
        };
        ways.extend([self.slots(items, |gap| gap, parted), self.with_letters_joined(items)]);
        if !self.options.indexing.pairs {
            return ways;
        }
        let groups = |_, item: &Item| match item.class {
            Class::Digit => item.text.split('-').map(Slot::chain).collect(),
            _ => vec![Slot::of(item)],
        };
        ways.push(self.slots(items, |gap| gap, groups));
        let may_be_joined = |item: &Item| match item.class {
            Class::Letter => item.text.len() >= SHORTEST_JOINED,
            Class::Digit => item.text.len() >= SHORTEST_CODE && !item.text.starts_with('.'),
            _ => false,
        };
        let joinable = Vec::from_iter((0..items.len()).filter(|&number| may_be_joined(&items[number])).take(4));
        for chosen in joinable.chunks(1).chain([&joinable[..]]) {
            for later_words in 1..=2 {
                ways.push(self.slots(
                    items,
                    |gap| gap,
                    |number, item| {
                        if !chosen.contains(&number) {
                            return vec![Slot::of(item)];
                        }
                        let mut slots = vec![Slot::chain([JOINED, &squeezed(item)].concat())];
                        slots.resize(if number + 1 < items.len() { 1 + later_words } else { 1 }, Slot::chain(JOINED));
                        slots
                    },
                ));
            }
        }
        if let [only] = items
            && TAIL_LENGTHS.contains(&only.text.len())
            && only.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            ways.push(vec![Slot::chain([TAIL, &only.text].concat())]);
        }
        ways
    }

    /// `wi fi` as `wifi`.
    fn with_letters_joined(&self, items: &[Item]) -> Slots {
        let mut joined: Vec<Item> = Vec::new();
        for item in items {
            let joins = |last: &&mut Item| item.gap <= Gap::Space && [last.class, item.class] == [Class::Letter; 2];
            match joined.last_mut().filter(joins) {
                Some(last) => last.text += &item.text,
                None => joined.push(item.clone()),
            }
        }
        self.literal(&joined, |gap| gap)
    }

    /// A sign that touches the word is part of what was typed. The plus of a name such as `B+` must be there.
    fn with_signs(&self, word: &Word, ways: Vec<(Slots, Tier)>) -> Vec<(Slots, Tier)> {
        let (first, last) = (&self.items[word.start], &self.items[word.end - 1]);
        let before = self.signs.iter().find(|(sign, bytes)| bytes.end == first.bytes.start && !"+%&=".contains(*sign));
        let after = self.signs.iter().find(|(sign, bytes)| bytes.start == last.bytes.end && "+%‰".contains(*sign));
        // A character such as ½ is several items, of which only the last touches what follows.
        let after =
            after.filter(|(_, bytes)| self.items.get(word.end).is_none_or(|next| next.bytes.start >= bytes.end));
        let signed = |slots: &Slots, before: Option<&items::Sign>| {
            let mark = |sign: Option<&items::Sign>| sign.map(|(sign, _)| Slot::Mark(sign.to_string()));
            Vec::from_iter(mark(before).into_iter().chain(slots.iter().cloned()).chain(mark(after)))
        };
        let is_required = after.is_some_and(|(sign, bytes)| {
            let next = self.items.get(word.end).filter(|next| next.bytes.start == bytes.end);
            let ends_name = next.is_none_or(|next| next.class == Class::Character && last.text.len() <= 2);
            *sign == '+' && self.is_chain(word.end - 1) && ends_name
        });
        if before.is_none() && after.is_none() {
            return ways;
        }
        let typed = (signed(&ways[0].0, before), Tier::Typed);
        let others = ways.into_iter().map(|(slots, _)| if is_required { signed(&slots, None) } else { slots });
        [typed].into_iter().chain(others.map(|slots| (slots, Tier::Variant))).collect()
    }

    /// The parts of a chain as pinyin spells them, with `v` for `ü`.
    pub fn syllables_of(&self, item: &Item) -> Vec<String> {
        let written = &self.text[item.bytes.clone()];
        if written.is_ascii() {
            return item.parts.clone();
        }
        let respelled =
            String::from_utf8_lossy(written).replace("u\u{308}", "v").replace(['ü', 'Ü', 'ǖ', 'ǘ', 'ǚ', 'ǜ'], "v");
        let (mut items, _) = items::read(respelled.as_bytes(), self.options.indexing.pairs);
        items.pop().filter(|_| items.is_empty()).map_or_else(|| item.parts.clone(), |item| item.parts)
    }

    /// The word with its letters read as pinyin.
    pub fn in_pinyin(&self, word: &Word) -> Vec<(Slots, Tier)> {
        let items = &self.items[word.clone()];
        let is_one_letter = matches!(items, [only] if only.text.len() == 1) && !self.is_open(word);
        if !self.options.indexing.pinyin || is_one_letter || items.iter().all(|item| item.class != Class::Letter) {
            return Vec::new();
        }
        let most = if self.options.fuzzy { MOST_WITH_FUZZY_PINYIN } else { MOST_WITH_PINYIN };
        let mut ways = vec![(Slots::new(), Tier::Pinyin)];
        for (number, item) in items.iter().enumerate() {
            let is_last = number + 1 == items.len();
            let mut own = Vec::new();
            if item.class == Class::Letter {
                own = pinyin::ways(&self.syllables_of(item), is_last && self.is_open(word), self.options.fuzzy);
                own.retain(|(slots, _)| is_last || !matches!(slots.last(), Some(Slot::Sound(last)) if last.is_prefix));
            }
            if item.class != Class::Letter || items.iter().filter(|item| item.class == Class::Letter).count() > 1 {
                own.push((vec![Slot::of(item)], Tier::Pinyin));
            }
            let gap = gap_term(item.gap, self.options.indexing.pairs).filter(|_| number > 0);
            let gap = Vec::from_iter(gap.map(|term| Slot::Mark(term.to_owned())));
            let longer = ways.iter().flat_map(|(start, tier)| {
                own.iter().map(|(slots, own_tier)| ([&start[..], &gap, slots].concat(), *own_tier.max(tier)))
            });
            ways = longer.take(most).collect();
        }
        ways.retain(|(slots, _)| slots.iter().any(|slot| matches!(slot, Slot::Sound(_))));
        ways
    }
}

/// The slots with one character in its other form, where its neighbour allows that.
fn variants(slots: &[Slot]) -> impl Iterator<Item = Slots> {
    let han = |at: usize| if let Some(Slot::Han(text)) = slots.get(at) { text.chars().next() } else { None };
    (0..slots.len()).filter_map(move |at| {
        let own = han(at)?;
        let (forms, before, after) = VARIANTS.iter().find(|(forms, ..)| forms.contains(&own))?;
        let is_in = |list: &str, at: usize| han(at).is_some_and(|c| list.contains(c));
        (is_in(before, at.wrapping_sub(1)) || is_in(after, at + 1)).then(|| {
            let mut slots = slots.to_vec();
            slots[at] = Slot::Han(forms[usize::from(own == forms[0])].to_string());
            slots
        })
    })
}
