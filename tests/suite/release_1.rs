//! Release 1's public Rust items. This file compiles only while each is there with its type.

use std::fmt::{Debug, Display};
use std::ops::Range;
use std::time::Duration;

use duanci::*;

type Bytes = &'static [u8];
type File = &'static std::path::Path;
type Builder = DictionaryBuilder;

#[allow(clippy::type_complexity)]
const _: () = {
    let _: fn() -> Result<Model> = Model::builtin;
    let _: [fn(File) -> Result<Model>; 2] = [Model::open, Model::read];
    let _: fn(&[u8]) -> Result<Model> = Model::from_bytes;
    let _: fn(Bytes) -> Result<Model> = Model::from_static;
    let _: fn(&Model) -> Result<()> = Model::verify;
    let _: fn(&Model) -> u64 = Model::fingerprint;

    let _: [fn(File) -> Result<Dictionary>; 2] = [Dictionary::open, Dictionary::read];
    let _: fn(&[u8]) -> Result<Dictionary> = Dictionary::from_bytes;
    let _: fn(&Dictionary, File) -> Result<()> = Dictionary::save;
    let _: fn(&Dictionary) -> Result<()> = Dictionary::verify;
    let _: fn(&Dictionary) -> u64 = Dictionary::fingerprint;
    let _: fn(&Dictionary) -> usize = Dictionary::word_count;

    let _: fn() -> Builder = Builder::new;
    let _: fn(&mut Builder) -> &mut Builder = Builder::force_all;
    let _: for<'a> fn(&'a mut Builder, &str, &Entry) -> Result<&'a mut Builder> = Builder::add;
    let _: fn(&mut Builder, &str) -> bool = Builder::remove;
    let _: for<'a> fn(&'a mut Builder, &[u8], Option<&str>) -> Result<&'a mut Builder> = Builder::add_text;
    let _: for<'a> fn(&'a mut Builder, File, Option<&str>) -> Result<&'a mut Builder> = Builder::add_file;
    let _: fn(&Builder) -> Result<Dictionary> = Builder::build;

    let _: fn(&Model, &Options) -> Result<Segmenter> = Segmenter::new;
    let _: fn(&mut Segmenter, Bytes) -> Result<&[Token]> = Segmenter::segment;
    let _: fn(&Segmenter) -> &[Token] = Segmenter::tokens;
    let _: fn(&Segmenter) -> &[Span] = Segmenter::spans;
    let _: fn(&mut Segmenter, &[Dictionary]) = Segmenter::set_dictionaries;
    let _: fn(&Segmenter) -> u64 = Segmenter::fingerprint;
    let _: for<'a> fn(&'a mut Segmenter, Bytes, &Request) -> Result<&'a [Token]> = Segmenter::solve;
    let _: fn(&mut Segmenter, Bytes, usize) -> Result<Vec<Analysis>> = Segmenter::n_best;

    let _: fn(&Model, &Options) -> Result<Tagger> = Tagger::new;
    let _: fn(&mut Tagger, Bytes) -> Result<&[Token]> = Tagger::tag;
    let _: for<'a> fn(&'a mut Tagger, Bytes, &[Word]) -> Result<&'a [Token]> = Tagger::tag_words;
    let _: for<'a> fn(&'a mut Tagger, Bytes, &[Word], &[Bytes]) -> Result<&'a [u16]> = Tagger::chunk_words;
    let _: fn(&mut Tagger, Bytes, usize) -> Result<Vec<Analysis>> = Tagger::n_best;
    let _: fn(&mut Tagger, Bytes, &[Word], usize) -> Result<Vec<Analysis>> = Tagger::n_best_words;
    let _: fn(&Tagger) -> &[Token] = Tagger::tokens;
    let _: fn(&Tagger) -> &[Span] = Tagger::spans;
    let _: fn(&mut Tagger, &[Dictionary]) -> Result<()> = Tagger::set_dictionaries;
    let _: fn(&Tagger) -> u64 = Tagger::fingerprint;
    let _: fn(&Tagger) -> usize = Tagger::tag_count;
    let _: [fn(&Tagger, u16) -> Option<&str>; 2] = [Tagger::tag_name, Tagger::chunk_name];
    let _: fn(&Tagger, &str) -> Option<u16> = Tagger::tag_id;

    let _: fn(Range<usize>) -> Word = Word::new;
    let _: fn(Word, u16) -> Word = Word::with_tag;
    let _: fn(&Token) -> Range<usize> = Token::range;
    let _: fn(&Token) -> Kind = Token::kind;
    let _: [fn(&Token) -> u32; 2] = [Token::position, Token::position_length];
    let _: fn(&Token) -> Option<u16> = Token::tag;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(Kind) -> &'static str = Kind::name;
    let _: fn(Backend) -> &'static str = Backend::name;
    let _: fn(Bytes, &mut Vec<u8>) = normal_form;

    let _: fn(Span) -> [u32; 2] = |Span { start, end }| [start, end];
    let _: fn(Analysis) -> (i64, Vec<Token>) = |it| (it.score, it.tokens);
    let _: fn(Entry) -> (Option<String>, [bool; 2], Vec<usize>) = |it| (it.tag, [it.force, it.forbid], it.split);
    let _: fn(Options) -> (Mode, Backend, Vec<Dictionary>, Offsets) =
        |it| (it.mode, it.backend, it.dictionaries, it.offsets);
    let _: fn(Options) -> [bool; 5] =
        |it| [it.drop_space, it.drop_punctuation, it.consistent, it.universal_tags, it.join_names];
    let _: fn(Request) -> ([Vec<Range<usize>>; 2], Vec<String>) = |it| ([it.words, it.not_words], it.alike);
    let _: fn(Request) -> ([Option<usize>; 2], Option<Duration>, Solver) =
        |it| ([it.min_words, it.max_words], it.time_limit, it.solver);

    const fn shared<T: Clone + Debug + Send + Sync + Unpin>() {}
    const fn choice<T: Copy + Debug + Default + Eq + Send + Sync>() {}
    const fn plain<T: Copy + Debug + Eq + bytemuck::Pod>() {}
    const fn compared<T: Clone + Debug + Eq>() {}
    const fn defaulted<T: Default + Debug>() {}
    const fn sent<T: Send>() {}
    const fn error<T: std::error::Error + Display>() {}
    const fn hashed<T: std::hash::Hash>() {}
    shared::<(Model, Dictionary, Options, Request, Error, Entry, Analysis, Word)>();
    choice::<(Mode, Offsets, Backend, Solver, Kind)>();
    compared::<(Entry, Analysis, Word, ErrorKind)>();
    defaulted::<(Options, Request, Entry, Builder)>();
    sent::<(Segmenter, Tagger, Builder)>();
    plain::<Token>();
    plain::<Span>();
    error::<Error>();
    hashed::<Kind>();
};

#[test]
fn variants_keep_their_numbers() {
    fn counts_up<const N: usize>(numbers: [usize; N]) {
        assert!(numbers.into_iter().eq(0..N), "{numbers:?}");
    }
    use {Backend as B, ErrorKind as E, Kind as K};
    counts_up([K::Word, K::Number, K::Latin, K::Punctuation, K::Space, K::Url, K::Emoji, K::Invalid].map(|it| it as _));
    counts_up([B::Auto, B::Scalar, B::Portable, B::Avx2, B::Avx512].map(|it| it as _));
    counts_up([Mode::Default, Mode::Fine, Mode::Search].map(|it| it as _));
    counts_up([Offsets::None, Offsets::Characters, Offsets::Utf16].map(|it| it as _));
    counts_up([Solver::Auto, Solver::Lattice, Solver::Highs].map(|it| it as _));
    let kinds = [
        E::Argument,
        E::Io,
        E::Damaged,
        E::Unsupported,
        E::TooLarge,
        E::Syntax,
        E::Encoding,
        E::Impossible,
        E::TimeLimit,
    ];
    counts_up(kinds.map(|it| it as _));
    assert_eq!([size_of::<Token>(), size_of::<Span>()], [16, 8]);
}
