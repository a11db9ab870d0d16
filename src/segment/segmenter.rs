//! The segmenter handle.

use super::method::{self, Cutter};
use super::{Analysis, Request, Token};
use crate::error::Result;
use crate::model::{Model, Role};
use crate::simd::{Backend, Engine, dispatch};
use crate::text::{Gaps, Kind, Limits, Units};

/// How fine the tokens are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The model's words.
    #[default]
    Default,
}

/// Settings of a handle.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The instruction set.
    pub backend: Backend,
}

/// One thread's scratch for segmenting.
pub struct Segmenter {
    cutter: Box<dyn Cutter>,
    engine: Engine,
    pub(crate) units: Units,
    limits: Limits,
    pub(crate) cuts: Gaps,
    tokens: Vec<Token>,
}

impl Segmenter {
    /// A segmenter, which keeps its model alive.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let engine = Engine::new(options.backend)?;
        let cutter = method::open(&model.part(Role::Segmenter)?, engine)?;
        Ok(Self {
            cutter,
            engine,
            units: Units::default(),
            limits: Limits::default(),
            cuts: Gaps::default(),
            tokens: Vec::new(),
        })
    }

    fn scan(&mut self, text: &[u8]) {
        dispatch!(self.engine, |simd| self.units.scan(simd, text, 0, usize::MAX));
        self.units.rule_limits(&mut self.limits);
        self.cuts.reset(self.units.len());
    }

    fn emit(&mut self) -> &[Token] {
        let (symbols, offsets) = (self.units.symbols(), self.units.offsets());
        self.tokens.clear();
        for (position, span) in (0..).zip(self.cuts.spans()) {
            let kind = Kind::spanning(symbols[span.start], symbols[span.end - 1]);
            self.tokens.push(Token::new(offsets[span.start], offsets[span.end], position, kind));
        }
        &self.tokens
    }

    /// Cuts `text` into tokens.
    pub fn segment(&mut self, text: impl AsRef<[u8]>) -> Result<&[Token]> {
        self.scan(text.as_ref());
        if self.units.len() > 0 {
            self.cutter.cut(&self.units, &self.limits, &mut self.cuts);
        }
        Ok(self.emit())
    }

    /// Cuts `text` under a request.
    pub fn solve(&mut self, text: impl AsRef<[u8]>, request: &Request) -> Result<&[Token]> {
        self.scan(text.as_ref());
        let demands = request.translate(text.as_ref(), &self.units, &mut self.limits)?;
        self.cutter.solve(&self.units, &self.limits, &demands, &mut self.cuts)?;
        Ok(self.emit())
    }

    /// Up to `count` segmentations of `text`, best first.
    pub fn n_best(&mut self, text: impl AsRef<[u8]>, count: usize) -> Result<Vec<Analysis>> {
        self.scan(text.as_ref());
        let list = self.cutter.n_best(&self.units, &self.limits, count)?;
        Ok(list
            .into_iter()
            .map(|cutting| {
                self.cuts = cutting.cuts;
                Analysis { score: cutting.score, tokens: self.emit().to_vec() }
            })
            .collect())
    }

    pub(crate) fn survey_document<'a>(&mut self, _lines: impl Iterator<Item = &'a [u8]>) {}
}
