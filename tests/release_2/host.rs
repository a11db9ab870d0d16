//! A Rust host as it was written for release 2, and the types of what that release added. The test suite includes it.

use std::ops::Range;

use duanci::extract::*;
use duanci::search::{self, Form, Hit, Indexing, Phrase, Plan, QueryTerm, Searcher, Statistics, Term};
use duanci::train::{self, Column, Corpus, Report, Task, Trainer};
use duanci::{Backend, Dictionary, DictionaryBuilder, ErrorKind, Kind, Mode, Model, Offsets, Options, OptionsBuilder};
use duanci::{Reading, Result, Segmenter, Span, Tagger, Token, TokenView, Tokens};

type Text = &'static str;
type View = TokenView<'static, 'static>;
type Keywords = KeywordOptionsBuilder;

#[allow(clippy::type_complexity)]
const _: () = {
    let _: fn(&str) -> Vec<&str> = duanci::cut;
    let _: fn(&mut Segmenter, Text) -> Result<Tokens<'static, '_>> = Segmenter::cut;
    let _: fn(&Segmenter, &Tagger) -> [(Model, Options); 2] =
        |a, b| [(a.model().clone(), a.options().clone()), (b.model().clone(), b.options().clone())];
    let _: fn(View) -> (Range<usize>, Kind, Option<Span>, Token) = |it| (it.range(), it.kind(), it.span(), it.token());
    let _: fn(&Model, Text) -> Result<()> = Model::save;
    let _: fn(&Model) -> &[u8] = Model::as_bytes;
    let _: [fn(Text, Reading) -> Result<Dictionary>; 2] = [Dictionary::open_with, Dictionary::read_with];
    let _: fn(&[u8], Reading) -> Result<Dictionary> = Dictionary::from_bytes_with;
    let _: fn(&mut DictionaryBuilder, &Dictionary) -> Vec<String> =
        |a, b| a.set_reading(Reading::default()).warnings().chain(b.warnings()).map(str::to_owned).collect();
    let _: fn(Reading) -> [bool; 3] = |it| [it.lenient, it.ignore_counts, it.release_1];
    let _: fn(OptionsBuilder) -> OptionsBuilder = |it| {
        let it = it.mode(Mode::Fine).backend(Backend::Auto).offsets(Offsets::Utf16).consistent(true);
        it.drop_space(true).drop_punctuation(true).universal_tags(true).join_names(true)
    };
    let _ = ErrorKind::Memory;
    let _ = (<Task as clap::ValueEnum>::value_variants, <Column as clap::ValueEnum>::value_variants);

    let _: (usize, u32) = (search::LONGEST_QUERY, search::TERMS_REVISION);
    let _ = [Form::All, Form::Any, Form::Phrase, Form::Prefix];
    let _: [fn(&mut Searcher, Text) -> Result<()>; 2] = [Searcher::set_stop_words, Searcher::set_synonyms];
    let _: fn(&mut Searcher, Text, &mut [Hit]) -> Result<()> = Searcher::weigh;
    let _: fn(&Plan, Text, Indexing) -> Result<Vec<Range<usize>>> = Plan::highlights;
    let _: fn(Plan) -> (String, Vec<Vec<Phrase>>, bool, Vec<Vec<QueryTerm>>) =
        |it| (it.to_string(), it.clauses, it.needs_all, it.hints);
    let _: fn(QueryTerm, Indexing) -> (String, [bool; 2]) = |it, indexing| (it.text, [it.is_prefix, indexing.pinyin]);
    let _: fn(Term<'_>) -> (Range<usize>, bool) = |it| (it.range, it.is_alternative);
    let _ = Hit { position: 0_u32, length: 1_u32, weight: 1_f32 };
    let _: fn(u64, f64) -> f64 = |rows, mean_length| Statistics { rows, mean_length }.score(rows, rows, mean_length);

    let _: [Text; 3] = [Method::Phrase.name(), Method::TfIdf.name(), Method::TextRank.name()];
    let _: fn(&str) -> Option<Method> = |name| name.parse().ok();
    let _: fn(Keywords) -> Keywords = |it| it.stop_words(["的"]).keep_common_words(true).tags(["n"]).window(5);
    let _: fn(KeywordOptions) -> (Method, [Vec<String>; 2], bool, Option<Rarities>, u32) =
        |it| (it.method, [it.stop_words, it.tags], it.keep_common_words, it.rarities, it.window);
    let _: fn(Keyword) -> (f64, usize, u16) = |it| (it.weight(), it.count(), it.tag());
    let _: fn(&Extractor) -> (&[Span], Option<f64>, Option<&str>) =
        |it| (it.spans(&it.keywords()[0]), it.rarity("词"), it.tag_name(0));
    let _: fn(&mut Extractor, &[Dictionary]) -> Result<()> = Extractor::set_dictionaries;
    let _: fn(&[u8]) -> Result<bool> = |bytes| Rarities::from_bytes(bytes).map(|it| it.is_empty());
    let _: fn(&Rarities, Text) -> Result<()> = Rarities::save;
    let _: fn(Text) -> Result<Vec<String>> = read_stop_words;
    let _: fn(&Model, &Options) -> Result<(Rarities, Vec<NewWord>)> = |model, options| {
        let (mut counter, mut discoverer) = (RarityCounter::new(model, options)?, Discoverer::new(model, options)?);
        counter.add("文").and(discoverer.add("文"))?;
        Ok((counter.build()?, discoverer.words(1, |_: f64| ())?))
    };
    let _: fn(NewWord) -> ([String; 2], [u32; 2], f64) =
        |it| ([it.text, it.example], [it.count, it.variety], it.cohesion);

    let _: fn(Text, Option<&str>, Column) -> Result<Corpus> = Corpus::open_with;
    let _: fn(&mut Corpus, Corpus) = Corpus::append;
    let _: fn(&str) -> Result<(usize, bool)> = |text| Corpus::parse(text).map(|it| (it.len(), it.is_empty()));
    let _: fn(Trainer, Corpus, &Model) -> Result<Trainer> =
        |it, dev, base| it.dev(dev).verbose(true).seed(1).lexicon("", None, 5)?.text_rules(2)?.starting_from(base);
    let _: fn(&Model, &Options, &Corpus) -> Result<Report> = train::score;
    let _: fn(Report) -> (Option<f64>, Vec<(Text, f64)>) = |it| (it.get(it.headline().0), it.figures().collect());
    let _: fn() -> Vec<Text> = || Trainer::methods().chain([Task::Joint.name(), Column::Upos.name()]).collect();
};

fn in_checkout(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_host_prints_what_it_did() -> Result<()> {
    let text = "这条云朵裤配星砂水杯正好";
    let model = Model::open(in_checkout("models/pku-1998.duanci"))?;
    let words = Dictionary::open(in_checkout("tests/fixtures/v2-release/dictionary.duanci"))?;
    let options = Options::builder().dictionary(words).build();
    let mut printed = Vec::from_iter(Tagger::new(&model, &options)?.cut(text)?.map(|token| token.to_string()));
    search::for_each_term("車站", Indexing::PINYIN, |term| printed.push(format!("{} {}", term.position, term.text)))?;
    printed.push(format!("{} clause", Searcher::new(&model, &options)?.plan("云朵裤", Form::Phrase)?.clauses.len()));

    let file = in_checkout("tests/fixtures/v2-release/rarities.txt");
    let rarities = Rarities::open(&file)?;
    assert_eq!(rarities.to_text(), std::fs::read_to_string(file).unwrap());
    let (settings, twice) =
        (KeywordOptions::builder().method(Method::TfIdf).rarities(rarities), format!("{text}，云朵裤"));
    printed.push(twice[Extractor::new(&model, &options, &settings.build())?.extract(&twice, 1)?[0].range()].to_owned());
    assert_eq!(printed, Vec::from_iter(include_str!("expected.txt").lines()));
    Ok(())
}

#[test]
fn a_trainer_takes_its_flags() -> Result<()> {
    let corpus = Corpus::open(in_checkout("tests/fixtures/corpus.txt"))?;
    let trainer =
        Trainer::new(Task::Tag, "constrained")?.flags(["--features=ratnaparkhi", "--epochs", "5", "--exact"])?;
    assert!(train::score(&trainer.train(&corpus)?, &Options::default(), &corpus)?.headline().1 > 90.0);
    Ok(())
}
