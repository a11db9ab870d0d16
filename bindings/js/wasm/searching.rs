//! The terms of revision 2, plans, marks and scores. All offsets are in UTF-16.

use duanci_core::search::{Form, Indexing, Phrase, QueryOptions, Ranker, Statistics, for_each_term};

use crate::objects::{Object, object};
use crate::{Reply, State, call, parts};

fn indexing(pinyin: u32) -> Indexing {
    if pinyin == 0 { Indexing::PAIRS } else { Indexing::PAIRS_WITH_PINYIN }
}

/// Replies with a line for each term, and with its start, end and position.
#[unsafe(no_mangle)]
extern "C" fn terms(length: usize, pinyin: u32) -> *const u32 {
    call(|State { input, offsets, reply, .. }| {
        offsets.read(input, length);
        for_each_term(&input[..length], indexing(pinyin), |term| {
            reply.add_line(term.text);
            reply.add([offsets.at(term.range.start), offsets.at(term.reach), term.position as usize]);
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn set_stop_words(length: usize, handle: usize) -> *const u32 {
    call(|State { input, objects, .. }| object!(objects, Handle, handle)?.searcher()?.set_stop_words(&input[..length]))
}

#[unsafe(no_mangle)]
extern "C" fn set_synonyms(length: usize, handle: usize) -> *const u32 {
    call(|State { input, objects, .. }| object!(objects, Handle, handle)?.searcher()?.set_synonyms(&input[..length]))
}

/// Adds its tier, its number of terms and whether the last is a prefix, and a line for each term.
fn add_phrase(reply: &mut Reply, phrase: &Phrase, tier: usize) {
    reply.add([tier, phrase.len(), phrase.last().is_some_and(|term| term.is_prefix).into()]);
    phrase.iter().for_each(|term| reply.add_line(&term.text));
}

/// Replies with the plan's number, and then with counted lists of phrases: the typed one, the hints, and each clause.
#[unsafe(no_mangle)]
extern "C" fn new_plan(length: usize, handle: usize, form: usize, pinyin: u32, fuzzy: u32) -> *const u32 {
    call(|State { input, objects, reply, .. }| {
        let form = [Form::All, Form::Any, Form::Phrase, Form::Prefix][form % 4];
        let options = QueryOptions::new(form, indexing(pinyin)).with_fuzzy(fuzzy != 0);
        let plan = object!(objects, Handle, handle)?.searcher()?.plan_with(&input[..length], options)?;
        objects.keep(Object::Plan(Box::new(plan.clone())), reply);
        for phrases in [plan.typed.as_slice(), &plan.hints] {
            reply.add([phrases.len()]);
            phrases.iter().for_each(|phrase| add_phrase(reply, phrase, 0));
        }
        for (clause, phrases) in plan.clauses.iter().enumerate() {
            reply.add([phrases.len()]);
            for (number, phrase) in phrases.iter().enumerate() {
                add_phrase(reply, phrase, plan.tier(clause, number) as usize);
            }
        }
        Ok(())
    })
}

/// Replies with the range of the stretch, and then with that of each mark. A `size` of 0 asks for the whole text.
#[unsafe(no_mangle)]
extern "C" fn excerpt(length: usize, plan: usize, size: u32) -> *const u32 {
    call(|State { input, objects, offsets, reply, .. }| {
        let excerpt = object!(objects, Plan, plan)?.excerpt(&input[..length], (size > 0).then_some(size))?;
        offsets.read(input, length);
        for range in [excerpt.range].into_iter().chain(excerpt.marks) {
            reply.add([offsets.at(range.start), offsets.at(range.end)]);
        }
        Ok(())
    })
}

/// The pushed numbers are the rows that have each of the plan's phrases, and then the weights of the columns.
#[unsafe(no_mangle)]
extern "C" fn new_ranker(handle: usize, plan: usize, rows: f64, mean_length: f64) -> *const u32 {
    call(|State { pushed, objects, reply, .. }| {
        let plan = object!(objects, Plan, plan)?;
        let (matching, weights) = pushed.split_at(plan.phrases().count());
        let statistics = Statistics { rows: rows as u64, mean_length };
        let mut ranker = Ranker::new(plan, statistics, |number, _| matching[number] as u64)?;
        ranker.set_weights(weights)?;
        let searcher = object!(objects, Handle, handle)?.searcher()?.clone();
        objects.keep(Object::Ranker(Box::new((ranker, searcher))), reply);
        Ok(())
    })
}

/// The input has a row's columns. Replies with the bits of its score.
#[unsafe(no_mangle)]
extern "C" fn score(length: usize, ranker: usize) -> *const u32 {
    call(|State { input, objects, reply, .. }| {
        let (ranker, searcher) = &mut **object!(objects, Ranker, ranker)?;
        reply.add_wide(ranker.score(searcher, &Vec::from_iter(parts(&input[..length])))?.to_bits());
        Ok(())
    })
}
