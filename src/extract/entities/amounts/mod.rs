//! Dates, times and amounts, by rules. Each rule offers every place where it could stop, and the furthest that is the
//! end of a token wins.

mod reader;
mod words;

use duanci_papers::entities::Word;
use reader::{Number, Reader};
use words::{Class, OPENERS};

use crate::{Kind, Token};

/// Numbered as [`super::Recognizer::type_name`] lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Date = 3,
    Time,
    Money,
    Percent,
    Quantity,
}

/// Visits those among `tokens`. `words` has what the model sees of each.
#[inline]
pub fn for_each(text: &[u8], tokens: &[Token], words: &[Word], mut visit: impl FnMut(&[Token], Type)) {
    let (openers, mut done) = (&*OPENERS, 0);
    for (at, word) in words[..tokens.len()].iter().enumerate() {
        if openers.has(word.ends[0], word.ends[1]) && at >= done && tokens[at].kind() != Kind::Space {
            let token = tokens[at];
            let mut ends = Ends { tokens: &tokens[at..], best: None };
            ends.read(Reader { text: &text[..tokens[tokens.len() - 1].end as usize], at: token.start as usize });
            if let Some((count, kind)) = ends.best.filter(|_| !text[..token.start as usize].ends_with("第".as_bytes()))
            {
                done = at + count;
                visit(&tokens[at..done], kind);
            }
        }
    }
}

/// The longest reading so far of the tokens' beginning, as a number of them.
struct Ends<'a> {
    tokens: &'a [Token],
    best: Option<(usize, Type)>,
}

/// How fine a date has become. Each part must be finer than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grain {
    Nothing,
    Era,
    Century,
    Decade,
    Year,
    Month,
    Day,
}

impl Ends<'_> {
    /// Of two readings with one end, the first stays.
    fn offer(&mut self, place: Reader<'_>, kind: Type) {
        let last = self.tokens.iter().position(|token| token.end as usize >= place.at);
        if let Some(last) = last.filter(|&last| self.tokens[last].end as usize == place.at)
            && self.best.is_none_or(|(count, _)| last >= count)
        {
            self.best = Some((last + 1, kind));
        }
    }

    #[inline(never)]
    fn read(&mut self, start: Reader<'_>) {
        if let Some((number, rest)) = start.number() {
            match rest.word().map(|(class, _)| class) {
                Some(Class::Hour) => self.time(start, false),
                Some(Class::Range) => self.written_date(start),
                Some(Class::Year | Class::Month | Class::Day | Class::Century | Class::Decade | Class::Stage) => {
                    self.date(start, Grain::Nothing);
                }
                Some(_) => {}
                None if rest.mark(':').is_some() => return self.time(start, false),
                None => return self.written_date(start),
            }
            return self.amount(number, rest);
        }
        match start.word() {
            Some((Class::Era, rest)) => self.date(rest, Grain::Era),
            Some((Class::NamedPeriod | Class::NamedDay, _)) => self.date(start, Grain::Nothing),
            Some((Class::PartOfDay, rest)) => self.time(rest, true),
            Some((Class::NamedTime, rest)) => {
                self.offer(rest, Type::Time);
                self.time(rest, true);
            }
            Some((Class::CurrencySign | Class::CurrencyName, rest)) => {
                if let Some((_, rest)) = rest.number() {
                    self.offer(rest, Type::Money);
                    self.money(rest.word_of(Class::Currency).unwrap_or(rest));
                }
            }
            Some((Class::PercentBefore, rest)) => {
                rest.number().into_iter().for_each(|(_, rest)| self.offer(rest, Type::Percent));
            }
            _ => {}
        }
    }

    /// 2025-11-30, 2025/1/3 and 2025.11.30.
    fn written_date(&mut self, start: Reader<'_>) {
        let end = || {
            let (year, rest) = start.digits()?;
            let (mark, rest) = rest.next().filter(|(mark, _)| matches!(mark, '-' | '/' | '.'))?;
            let (month, rest) = rest.digits()?;
            let (day, rest) = rest.mark(mark)?.digits()?;
            (year.is_within(1000..=2999) && month.is_within(1..=12) && day.is_within(1..=31)).then_some(rest)
        };
        end().into_iter().for_each(|end| self.offer(end, Type::Date));
    }

    fn date(&mut self, mut place: Reader<'_>, mut grain: Grain) {
        while let Some((finer, rest)) = date_part(place, grain).filter(|part| part.0 > grain) {
            (grain, place) = (finer, rest);
            self.offer(place, Type::Date);
            // In 3月底, the word 月底 has lost its first half.
            if let Some(rest) = place.word_of(Class::Stage).filter(|_| grain < Grain::Day) {
                self.offer(rest, Type::Date);
            }
        }
    }

    /// `is_sure` says that a part of the day came first.
    fn time(&mut self, start: Reader<'_>, is_sure: bool) {
        let Some((hour, rest)) = start.number().filter(|(hour, _)| hour.is_within(0..=24)) else { return };
        let sixtieth = |place: Reader<'_>| {
            place.mark(':')?.digits().filter(|(n, _)| n.digits == 2 && n.is_within(0..=59)).map(|found| found.1.at)
        };
        if let Some(at) = sixtieth(rest) {
            let minutes = Reader { at, ..rest };
            return self.offer(Reader { at: sixtieth(minutes).unwrap_or(at), ..rest }, Type::Time);
        }
        let Some(rest) = rest.word_of(Class::Hour) else { return };
        // 一点 is mostly "a little", and 三点 "three points".
        if is_sure || !hour.is_han || hour.is_within(10..=24) {
            self.offer(rest, Type::Time);
        }
        if let Some(rest) = rest.word_of(Class::OnTheClock) {
            return self.offer(rest, Type::Time);
        }
        let Some((minutes, rest)) = rest.number().filter(|(minutes, _)| minutes.is_within(0..=59)) else { return };
        let Some(rest) = rest.word_of(Class::Minute) else {
            if minutes.is_within(10..=59) && rest.word().is_none_or(|(class, _)| class == Class::Range) {
                self.offer(rest, Type::Time);
            }
            return;
        };
        self.offer(rest, Type::Time);
        if let Some(rest) = rest.number().and_then(|(_, rest)| rest.word_of(Class::Second)) {
            self.offer(rest, Type::Time);
        }
    }

    /// A number with its unit, or a range of two with one unit.
    fn amount(&mut self, mut number: Number, mut place: Reader<'_>) {
        if let Some((other, rest)) = place.word_of(Class::Range).and_then(Reader::number) {
            let is_date = |class: Class| {
                matches!(class, Class::Month | Class::Day) || (class == Class::Year && other.digits == 4)
            };
            if let Some((_, rest)) = rest.word().filter(|&(class, _)| is_date(class) && number.value.is_some()) {
                return self.offer(rest, Type::Date);
            }
            (number, place) = (other, rest);
        }
        match place.word_of(Class::Roughly).unwrap_or(place).word() {
            Some((Class::PercentAfter, rest)) => self.offer(rest, Type::Percent),
            Some((Class::Currency | Class::CurrencyName, rest)) => self.money(rest),
            Some((Class::Piece, rest)) => self.coins(rest),
            // 一度 is mostly "once".
            Some((Class::Unit, _)) if number.is_han && number.value == Some(1) && place.mark('度').is_some() => {}
            Some((Class::Unit | Class::Year | Class::Second, rest)) => self.offer(rest, Type::Quantity),
            _ => {}
        }
    }

    /// What may follow a sum's unit.
    fn money(&mut self, place: Reader<'_>) {
        self.offer(place, Type::Money);
        self.coins(place);
        place.word_of(Class::CurrencyName).into_iter().for_each(|rest| self.offer(rest, Type::Money));
    }

    fn coins(&mut self, mut place: Reader<'_>) {
        for class in [Class::Coin, Class::Minute] {
            if let Some(rest) =
                place.number().filter(|(n, _)| n.is_within(0..=9)).and_then(|(_, rest)| rest.word_of(class))
            {
                place = rest;
                self.offer(place, Type::Money);
            }
        }
    }
}

fn date_part(place: Reader<'_>, before: Grain) -> Option<(Grain, Reader<'_>)> {
    let Some((number, rest)) = place.number() else {
        let (class, rest) = place.word()?;
        let ends_in = |c: &str| rest.text[..rest.at].ends_with(c.as_bytes());
        return match class {
            Class::NamedDay => Some((Grain::Day, rest)),
            Class::NamedPeriod if ends_in("年") => Some((Grain::Year, rest)),
            Class::NamedPeriod if ends_in("纪") || ends_in("紀") => Some((Grain::Century, rest)),
            Class::NamedPeriod => Some((Grain::Month, rest)),
            _ => None,
        };
    };
    let (class, after) = rest.word()?;
    // The year of 2023年底 and the month of 3月底 end inside those words.
    let (class, after) = match (class, rest.mark('年'), rest.mark('月')) {
        (Class::Stage, Some(after), _) => (Class::Year, after),
        (Class::Stage, _, Some(after)) => (Class::Month, after),
        _ => (class, after),
    };
    let has_month = || after.number().and_then(|(_, rest)| rest.mark('月')).is_some();
    let grain = match class {
        Class::Century if number.is_within(1..=30) => Grain::Century,
        Class::Decade if number.value.is_some_and(|value| value % 10 == 0) => Grain::Decade,
        Class::Year if before == Grain::Era || (number.digits == 4 && number.is_within(1000..=2200)) => Grain::Year,
        Class::Year if number.digits >= 2 && has_month() => Grain::Year,
        Class::Month if number.is_within(1..=12) => Grain::Month,
        // 三日 alone is as often three days.
        Class::Day
            if number.is_within(1..=31) && (before == Grain::Month || !number.is_han || number.is_within(11..=31)) =>
        {
            Grain::Day
        }
        Class::DayOrNumber if number.is_within(1..=31) && before == Grain::Month => Grain::Day,
        _ => return None,
    };
    Some((grain, after))
}
