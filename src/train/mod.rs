//! Training a model on a corpus, and scoring one against gold text.
//!
//! ```
//! use duanci::train::{Corpus, Task, Trainer, score};
//!
//! let corpus = Corpus::parse("我们 明天 去 北京\n他们 今天 去 上海\n")?;
//! let model = Trainer::new(Task::Segment, "perceptron")?.flags(["--epochs", "20"])?.train(&corpus)?;
//! assert_eq!(score(&model, &Default::default(), &corpus)?.get("f1"), Some(100.0));
//! # Ok::<(), duanci::Error>(())
//! ```

pub(crate) mod adapting;
mod corpus;
mod evaluate;
mod lexicon;
mod trainer;

pub use corpus::Corpus;
#[cfg(feature = "cli")]
pub(crate) use evaluate::{Extras, evaluate};
pub use evaluate::{Report, score};
pub use trainer::Trainer;

pub use duanci_papers::common::train::Task;
pub use duanci_papers::corpus::Column;
