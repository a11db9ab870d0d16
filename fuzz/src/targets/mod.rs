//! The fuzz targets, which `tests/suite/fuzzed.rs` replays. They read their files from the repository's root.

mod checks;
mod corpus;
mod dictionary;
mod extract;
mod files;
mod handles;
mod kernel;
mod methods;
mod model;
mod search;
mod seeds;

/// An input starts with so many bytes that choose a model, options and a call.
pub const CHOICES: usize = 4;

type Choices = [u8; CHOICES];

#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    #[cfg_attr(test, allow(dead_code, reason = "only the mutator asks"))]
    pub takes_text: bool,
    check: fn(Choices, &[u8]),
    seeds: fn() -> Vec<Vec<u8>>,
}

pub const TARGETS: [Target; 10] = [
    Target { name: "kernel", takes_text: true, check: kernel::check, seeds: seeds::texts },
    Target { name: "methods", takes_text: true, check: methods::check, seeds: seeds::texts },
    Target { name: "extract", takes_text: true, check: extract::check, seeds: seeds::texts },
    Target { name: "dictionary", takes_text: true, check: dictionary::check, seeds: seeds::dictionaries },
    Target { name: "corpus", takes_text: true, check: corpus::check, seeds: seeds::corpora },
    Target { name: "model", takes_text: false, check: model::check, seeds: seeds::patches },
    Target { name: "terms", takes_text: true, check: search::terms::check, seeds: seeds::texts },
    Target { name: "plans", takes_text: true, check: search::plans::check, seeds: seeds::searches },
    Target { name: "highlights", takes_text: true, check: search::highlights::check, seeds: seeds::searches },
    Target { name: "synonyms", takes_text: true, check: search::synonyms::check, seeds: seeds::word_lists },
];

impl Target {
    /// Panics if a property fails.
    pub fn run(&self, input: &[u8]) {
        if let Some((choices, content)) = input.split_first_chunk() {
            (self.check)(*choices, content);
        }
    }

    /// The seeds, and the inputs that once found a fault, each with a name.
    pub fn first_inputs(&self) -> Vec<(String, Vec<u8>)> {
        let mut random = fastrand::Rng::with_seed(31);
        let seeds = (self.seeds)().into_iter().enumerate().map(|(number, content)| {
            let choices = [number as u8, random.u8(..), random.u8(..), random.u8(..)];
            (format!("seed-{number}"), [&choices[..], &content].concat())
        });
        let found = std::fs::read_dir(format!("fuzz/found/{}", self.name)).into_iter().flatten().map(|entry| {
            let entry = entry.unwrap();
            (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
        });
        seeds.chain(found).collect()
    }
}

fn pick<T: Copy>(among: &[T], choice: u8) -> T {
    among[usize::from(choice) % among.len()]
}

/// Whether an input takes a slow path. A byte would not do: the fuzzer favours inputs that reach more code.
fn is_one_in(count: u64, content: &[u8]) -> bool {
    xxhash_rust::xxh3::xxh3_64(content).is_multiple_of(count)
}

/// The first few characters for most inputs, where a call's time grows quickly with its text.
fn mostly_short(text: &[u8]) -> &[u8] {
    let longest = if is_one_in(16, text) { text.len() } else { 12 };
    &text[..(longest..text.len()).find(|&at| text[at] & 0xC0 != 0x80).unwrap_or(text.len())]
}

/// The first line, and the rest.
fn split_line(content: &[u8]) -> (&[u8], &[u8]) {
    content.iter().position(|&byte| byte == b'\n').map_or((content, &[]), |end| (&content[..end], &content[end + 1..]))
}
