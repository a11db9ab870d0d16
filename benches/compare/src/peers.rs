//! jieba-rs and vaporetto.

use std::fs::File;
use std::io::{BufReader, BufWriter};
use std::path::Path;

use anyhow::Result;
use jieba_rs::{Jieba, KeywordExtract, TfIdf};
use vaporetto::{Predictor, Sentence, SolverType, Trainer};

use crate::{Contender, Cutter, KEYWORDS};

/// A call of jieba-rs, always with its HMM on.
pub enum JiebaCall<'a> {
    Cut(&'a Jieba),
    Tag(&'a Jieba),
    Search(&'a Jieba),
    Keywords(&'a Jieba, Box<TfIdf>),
}

impl Cutter for JiebaCall<'_> {
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize)) {
        let (Self::Cut(jieba) | Self::Tag(jieba) | Self::Search(jieba) | Self::Keywords(jieba, _)) = self;
        jieba.cut(line, true).iter().for_each(|token| word(token.byte_end));
    }
}

impl Contender for JiebaCall<'_> {
    fn count(&mut self, line: &'static str) -> usize {
        match self {
            Self::Cut(jieba) => std::hint::black_box(jieba.cut(line, true)).len(),
            Self::Tag(jieba) => std::hint::black_box(jieba.tag(line, true)).len(),
            Self::Search(jieba) => std::hint::black_box(jieba.cut_for_search(line, true)).len(),
            Self::Keywords(jieba, method) => {
                std::hint::black_box(method.extract_keywords(jieba, line, KEYWORDS, Vec::new())).len()
            }
        }
    }
}

pub struct Vaporetto {
    predictor: &'static Predictor,
    sentence: Sentence<'static, 'static>,
}

impl Vaporetto {
    pub fn open(model: &Path) -> Result<Self> {
        let predictor = Predictor::new(vaporetto::Model::read(BufReader::new(File::open(model)?))?, false)?;
        Ok(Self { predictor: Box::leak(Box::new(predictor)), sentence: Sentence::default() })
    }

    /// Trains on a `word/tag` corpus with the settings of vaporetto's own documentation. It does
    /// not fold widths itself, so the corpus's full-width digits and letters are narrowed.
    pub fn train(corpus: &Path, model: &Path) -> Result<()> {
        let narrow = |c: char| {
            if matches!(c, '０'..='９' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ' | '．' | '％') {
                char::from((c as u32 - 0xFEE0) as u8)
            } else {
                c
            }
        };
        let text: String = std::fs::read_to_string(corpus)?.chars().map(narrow).collect();
        let sentences: Vec<Sentence<'_, '_>> =
            text.lines().map(untagged).map(|line| Sentence::from_tokenized(&line)).collect::<Result<_, _>>()?;
        let mut trainer = Trainer::new(3, 3, 3, 3, Vec::new(), 0, &[])?;
        sentences.iter().for_each(|sentence| trainer.add_example(sentence));
        Ok(trainer.train(0.01, 1.0, SolverType::L1RegularizedL2LossSVC)?.write(BufWriter::new(File::create(model)?))?)
    }

    fn predict(&mut self, line: &'static str) {
        self.sentence.update_raw(line).expect("lines are not empty");
        self.predictor.predict(&mut self.sentence);
    }
}

fn untagged(line: &str) -> String {
    line.split_whitespace().filter_map(|token| Some(token.rsplit_once('/')?.0)).collect::<Vec<_>>().join(" ")
}

impl Cutter for Vaporetto {
    fn cut(&mut self, line: &'static str, word: &mut dyn FnMut(usize)) {
        self.predict(line);
        self.sentence.iter_tokens().fold(0, |start, token| {
            word(start + token.surface().len());
            start + token.surface().len()
        });
    }
}

impl Contender for Vaporetto {
    fn count(&mut self, line: &'static str) -> usize {
        self.predict(line);
        self.sentence.iter_tokens().count()
    }
}
