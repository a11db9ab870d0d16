//! Teaching a model the entities of marked text.

use duanci_core::error::{Error, Result, memory};
use duanci_core::model::container::{Content, assemble};
use duanci_core::model::{Names, PartWriter, Role};
use duanci_core::text::Rules;
use duanci_papers::entities::train::{Example, Recipe};
use duanci_papers::entities::{Chunk, LAYOUT, MARGIN, MOST_TYPES, NAME, PREFIX};

use super::finder::{Finder, MOST_LAYERS, layers_of, lines_of};
use super::{MarkedText, tagger_for};
use crate::{Model, Options};

/// Makes a model that cuts and tags as another does, and finds the entities of some marked text. The same text and
/// settings give the same model, byte for byte.
///
/// ```
/// # #[cfg(feature = "builtin")] {
/// use duanci::extract::{EntityTrainer, MarkedText, Recognizer};
///
/// let mut marked = MarkedText::default();
/// marked.add("他每天吃阿司匹林", [(4..8, "DRUG")])?;
/// marked.add("医生开了布洛芬", [(4..7, "DRUG")])?;
/// let model = EntityTrainer::new(&duanci::Model::builtin()?, &Default::default()).train(&marked)?;
/// assert_eq!(Recognizer::new(&model, &Default::default())?.score(&marked)?[0].f1(), 100.0);
/// # }
/// # Ok::<(), duanci::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct EntityTrainer {
    model: Model,
    options: Options,
    afresh: bool,
    epochs: u32,
    seed: u64,
    verbose: bool,
}

impl EntityTrainer {
    /// `model` needs a segmenter and a tagger. Give the dictionaries that the recognizer will have.
    pub fn new(model: &Model, options: &Options) -> Self {
        Self { model: model.clone(), options: options.clone(), afresh: false, epochs: 10, seed: 1, verbose: false }
    }

    /// Drops the entities that the model has. Otherwise it builds on them, and keeps the types that the text never marks.
    pub fn afresh(self, afresh: bool) -> Self {
        Self { afresh, ..self }
    }

    /// The passes over the text. The default is 10.
    pub fn epochs(self, epochs: u32) -> Self {
        Self { epochs, ..self }
    }

    /// The seed of the learner's random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Prints progress to standard error, and how many marks end inside a word.
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Trains the new model.
    pub fn train(&self, marked: &MarkedText) -> Result<Model> {
        memory::guarded(|| Model::from_bytes(&assemble(Content::Model, self.sections(marked)?.sections())))
    }

    fn sections(&self, marked: &MarkedText) -> Result<PartWriter> {
        let (types, below) = (marked.types(), Vec::from_iter(layers_of(&self.model).filter(|_| !self.afresh)));
        if types.len() > MOST_TYPES {
            return Err(Error::too_large(format!(
                "the text marks {} types, and the limit is {MOST_TYPES}",
                types.len()
            )));
        } else if below.len() == MOST_LAYERS {
            return Err(Error::too_large(format!(
                "the model has been taught entities {MOST_LAYERS} times; train on all the text at once, from an earlier model"
            )));
        } else if self.epochs == 0 {
            return Err(Error::argument("training takes at least one epoch"));
        }
        // A new checksum would hide any damage.
        self.model.verify()?;
        let log = |message: std::fmt::Arguments<'_>| {
            if self.verbose {
                let _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{message}\n"));
            }
        };
        let mut tagger = tagger_for(&self.model, &self.options)?;
        let mut finder = Finder::of_layers(&tagger, below.iter().cloned())?;
        let (mut examples, mut torn) = (Vec::new(), Vec::new());
        for (text, marks) in &marked.texts {
            for tokens in lines_of(text.as_bytes(), tagger.tag(text)?) {
                let line = finder.line_for_next_layer(text.as_bytes(), tokens, &types).to_vec();
                let mut example = Example { line, chunks: Vec::new(), doubtful: Vec::new() };
                let first = marks.partition_point(|(bytes, _)| bytes.end <= tokens[0].range().start);
                for (bytes, name) in
                    marks[first..].iter().take_while(|(bytes, _)| bytes.start < tokens[tokens.len() - 1].range().end)
                {
                    let start = tokens.partition_point(|token| token.range().end <= bytes.start);
                    let end = tokens.partition_point(|token| token.range().start < bytes.end);
                    let (words, kind) =
                        (MARGIN + start..MARGIN + end, types.partition_point(|own| *own < name.as_str()) as u16);
                    if *bytes == (tokens[start].range().start..tokens[end - 1].range().end) {
                        example.chunks.push(Chunk { words, kind });
                    } else {
                        example.doubtful.push(words);
                        torn.push(&text[bytes.clone()]);
                    }
                }
                examples.push(example);
            }
        }
        let learned: usize = examples.iter().map(|example| example.chunks.len()).sum();
        let advice = format!(
            "{} marks begin or end inside a word, such as {}; as user words they would be learned",
            torn.len(),
            torn[..torn.len().min(3)].join(", ")
        );
        match (learned, torn.len()) {
            (0, 0) => return Err(Error::argument("the text has no marked entities to learn from")),
            (0, _) => return Err(Error::argument(format!("there is nothing to learn from: {advice}"))),
            (_, 0) => {}
            _ => log(format_args!("{advice}")),
        }

        let mut layer = Recipe { types: types.len(), epochs: self.epochs, seed: self.seed }.train(&examples, &log)?;
        layer.array("method", NAME.as_bytes());
        layer.versions(LAYOUT, Rules::NEWEST);
        Names::write(&mut layer, "types", &types);
        let facts = format!("training entities: {learned}\nseed: {}\nepochs: {}\n", self.seed, self.epochs);
        layer.array("facts", facts.as_bytes());

        let mut file = PartWriter::default();
        for role in [Role::Segmenter, Role::Tagger, Role::Chunker].into_iter().filter(|&role| self.model.has(role)) {
            file.nest(role.prefix(), self.model.part(role)?.to_writer());
        }
        for (number, layer) in below.iter().map(|layer| layer.to_writer()).chain([layer]).enumerate() {
            file.nest(&format!("{PREFIX}.{number}"), layer);
        }
        Ok(file)
    }
}
