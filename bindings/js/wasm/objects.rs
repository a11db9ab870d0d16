//! The objects that the host holds by number, and the making of models, dictionaries and handles.

use duanci_core::search::{Plan, Ranker, Searcher};
use duanci_core::{Dictionary, DictionaryBuilder, Entry, Error, Mode, Model, Options, Reading, Result, Segmenter};

use crate::{Reply, State, call, parts};

pub enum Object {
    Free,
    Model(Model),
    Dictionary(Dictionary),
    Handle(Box<Handle>),
    Plan(Box<Plan>),
    /// With a searcher of its own.
    Ranker(Box<(Ranker, Searcher)>),
}

#[derive(Default)]
pub struct Objects {
    slots: Vec<Object>,
    free: Vec<usize>,
}

/// The object with a number, which must be of this variant.
macro_rules! object {
    ($objects:expr, $variant:ident, $number:expr) => {
        match $objects.get($number) {
            Some($crate::objects::Object::$variant(object)) => Ok(object),
            _ => Err(duanci_core::Error::argument("no such object")),
        }
    };
}
pub(crate) use object;

impl Objects {
    #[inline(always)]
    pub fn get(&mut self, number: usize) -> Option<&mut Object> {
        self.slots.get_mut(number)
    }

    /// Adds the object's number to the reply.
    pub fn keep(&mut self, object: Object, reply: &mut Reply) {
        let number = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Object::Free);
            self.slots.len() - 1
        });
        self.slots[number] = object;
        reply.add([number]);
    }
}

/// A model with its dictionaries and word lists. What works with them is made at its first use.
pub struct Handle {
    model: Model,
    options: Options,
    segmenters: [Option<Box<Segmenter>>; 32],
    searcher: Option<Searcher>,
}

impl Handle {
    /// `style` has the mode in its two lowest bits, and then `drop_space`, `drop_punctuation` and `consistent`.
    #[inline(always)]
    pub fn segmenter(&mut self, style: usize) -> Result<&mut Segmenter> {
        match &mut self.segmenters[style % 32] {
            Some(segmenter) => Ok(segmenter),
            empty => Ok(empty.insert(segmenter_in(style, &self.model, &self.options)?)),
        }
    }

    pub fn searcher(&mut self) -> Result<&mut Searcher> {
        match &mut self.searcher {
            Some(searcher) => Ok(searcher),
            empty => Ok(empty.insert(Searcher::new(&self.model, &self.options)?)),
        }
    }
}

#[cold]
fn segmenter_in(style: usize, model: &Model, options: &Options) -> Result<Box<Segmenter>> {
    let mut options = options.clone();
    options.mode = [Mode::Default, Mode::Fine, Mode::Search][(style & 3).min(2)];
    [options.drop_space, options.drop_punctuation, options.consistent] = [4, 8, 16].map(|bit| style & bit != 0);
    Segmenter::new(model, &options).map(Box::new)
}

#[unsafe(no_mangle)]
extern "C" fn release(number: usize) -> *const u32 {
    call(|State { objects, .. }| {
        if let Some(slot) = objects.get(number).filter(|slot| !matches!(slot, Object::Free)) {
            *slot = Object::Free;
            objects.free.push(number);
        }
        Ok(())
    })
}

/// An instance has one model for all its life. So the input becomes the model, and is not copied.
#[unsafe(no_mangle)]
extern "C" fn new_model(length: usize, verifies: u32) -> *const u32 {
    call(|State { input, objects, reply, .. }| {
        let model = Model::from_static(&std::mem::take(input).leak()[..length])?;
        if verifies != 0 {
            model.verify()?;
        }
        objects.keep(Object::Model(model), reply);
        Ok(())
    })
}

/// The pushed numbers are its dictionaries.
#[unsafe(no_mangle)]
extern "C" fn new_handle(model: usize) -> *const u32 {
    call(|State { pushed, objects, reply, .. }| {
        let mut options = Options::default();
        for &number in &*pushed {
            options.dictionaries.push(object!(objects, Dictionary, number as usize)?.clone());
        }
        let model = object!(objects, Model, model)?.clone();
        let mut handle = Handle { model, options, segmenters: Default::default(), searcher: None };
        // This refuses a model of another method.
        handle.segmenter(0)?;
        objects.keep(Object::Handle(Box::new(handle)), reply);
        Ok(())
    })
}

/// Replies with a dictionary's number, its number of words, and a line for each warning.
fn keep_dictionary(dictionary: Dictionary, State { objects, reply, .. }: &mut State) -> Result<()> {
    dictionary.warnings().for_each(|warning| reply.add_line(warning));
    let words = dictionary.word_count();
    objects.keep(Object::Dictionary(dictionary), reply);
    reply.add([words]);
    Ok(())
}

/// The bits of `flags` are `force_all`, `lenient` and `ignore_counts`.
fn builder_with(flags: u32) -> DictionaryBuilder {
    let (mut builder, mut reading) = (DictionaryBuilder::new(), Reading::default());
    [reading.lenient, reading.ignore_counts] = [2, 4].map(|bit| flags & bit != 0);
    builder.set_reading(reading);
    if flags & 1 != 0 {
        builder.force_all();
    }
    builder
}

#[unsafe(no_mangle)]
extern "C" fn compiled_dictionary(length: usize) -> *const u32 {
    call(|state| {
        let dictionary = Dictionary::from_bytes(&state.input[..length])?;
        dictionary.verify()?;
        keep_dictionary(dictionary, state)
    })
}

#[unsafe(no_mangle)]
extern "C" fn text_dictionary(length: usize, flags: u32) -> *const u32 {
    call(|state| keep_dictionary(builder_with(flags).add_text(&state.input[..length], None)?.build()?, state))
}

/// The input has the pieces of each word. A pushed number a word has `force`, `forbid`, and then how many they are.
#[unsafe(no_mangle)]
extern "C" fn listed_dictionary(length: usize, flags: u32) -> *const u32 {
    call(|state| {
        let mut builder = builder_with(flags);
        let mut pieces = parts(&state.input[..length]);
        for (index, number) in state.pushed.iter().map(|&number| number as usize).enumerate() {
            let (mut word, mut entry) = (String::new(), Entry::default());
            [entry.force, entry.forbid] = [1, 2].map(|bit| number & bit != 0);
            for piece in pieces.by_ref().take(number >> 2) {
                entry.split.extend((!word.is_empty()).then_some(word.len()));
                word.push_str(&String::from_utf8_lossy(piece));
            }
            builder.add(&word, &entry).map_err(|error| Error::new(error.kind(), format!("entry {index}: {error}")))?;
        }
        drop(pieces);
        keep_dictionary(builder.build()?, state)
    })
}
