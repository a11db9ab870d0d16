//! What must hold of any ranges, tokens, keywords and entities.

use std::ops::Range;

use duanci::extract::{Extractor, Recognizer};
use duanci::{Mode, Offsets, Options, Span, Tagger, Token};

/// The units before each byte that starts a character, and before the end. An invalid byte counts as a character.
pub struct Boundaries(Vec<Option<u32>>);

impl Boundaries {
    /// With [`Offsets::None`], the units are bytes.
    pub fn of(text: &[u8], offsets: Offsets) -> Self {
        let (mut before, mut at, mut units) = (vec![None; text.len() + 1], 0, 0);
        let mut pass = |bytes: usize, in_utf16: usize| {
            before[at] = Some(units as u32);
            at += bytes;
            units += match offsets {
                Offsets::Characters => 1,
                Offsets::Utf16 => in_utf16,
                _ => bytes,
            };
        };
        for chunk in text.utf8_chunks() {
            chunk.valid().chars().for_each(|c| pass(c.len_utf8(), c.len_utf16()));
            chunk.invalid().iter().for_each(|_| pass(1, 1));
        }
        pass(0, 0);
        Self(before)
    }

    /// Panics unless the bytes are whole characters of the text.
    #[track_caller]
    pub fn span(&self, bytes: &Range<usize>) -> Span {
        match (self.0.get(bytes.start), self.0.get(bytes.end)) {
            (Some(&Some(start)), Some(&Some(end))) if start <= end => Span { start, end },
            _ => panic!("{bytes:?} are not whole characters of the text"),
        }
    }
}

pub fn tokens(text: &[u8], options: &Options, tokens: &[Token], spans: &[Span]) {
    let (boundaries, mut before) = (Boundaries::of(text, options.offsets), 0..0);
    let tiles = options.mode == Mode::Default && !options.drop_space && !options.drop_punctuation;
    assert_eq!(spans.len(), if options.offsets == Offsets::None { 0 } else { tokens.len() });
    for (number, token) in tokens.iter().enumerate() {
        let (bytes, span) = (token.range(), boundaries.span(&token.range()));
        assert!(!bytes.is_empty() && spans.get(number).is_none_or(|given| *given == span), "{token:?}");
        if options.mode == Mode::Search {
            assert!(
                bytes.start > before.start || bytes.start == before.start && (number == 0 || bytes.end < before.end)
            );
        } else {
            assert!(bytes.start == before.end || !tiles && bytes.start > before.end, "{token:?} after {before:?}");
            assert_eq!(token.position() as usize, number);
        }
        before = bytes;
    }
    assert!(!tiles || before.end == text.len());
}

pub fn tags(tagger: &Tagger) {
    assert!(tagger.tokens().iter().filter_map(Token::tag).all(|tag| tagger.tag_name(tag).is_some()));
}

pub fn keywords(extractor: &mut Extractor, text: &[u8], offsets: Offsets, top: usize) {
    let boundaries = Boundaries::of(text, offsets);
    assert!(extractor.extract(text, top).unwrap().len() <= top);
    assert!(extractor.keywords().is_sorted_by(|a, b| a.weight() >= b.weight()), "{:?}", extractor.keywords());
    for keyword in extractor.keywords() {
        let spans = extractor.spans(keyword);
        assert!(keyword.weight().is_finite() && !keyword.range().is_empty(), "{keyword:?}");
        assert!(spans.len() == keyword.count() && spans.contains(&boundaries.span(&keyword.range())), "{keyword:?}");
        assert!(spans.is_sorted_by(|a, b| a.start < b.start), "{spans:?}");
    }
}

pub fn entities(recognizer: &mut Recognizer, text: &[u8], offsets: Offsets) {
    let (boundaries, mut end) = (Boundaries::of(text, offsets), 0);
    assert_eq!(recognizer.recognize(text).unwrap().len(), recognizer.spans().len());
    for (entity, span) in recognizer.entities().iter().zip(recognizer.spans()) {
        assert!(end <= entity.range().start && !entity.range().is_empty(), "{entity:?}");
        assert!(*span == boundaries.span(&entity.range()) && !text[entity.range()].contains(&b'\n'), "{entity:?}");
        assert!(recognizer.type_name(entity.type_id()).is_some());
        end = entity.range().end;
    }
}
