//! Segmenters: the handle, the methods behind it, user dictionaries and search modes.

pub mod classifier;
pub mod hybrid;
pub mod ilp;
pub mod method;
pub mod perceptron;
mod request;
mod segmenter;
pub mod token;

pub use request::{Request, Solver};
pub use segmenter::{Mode, Options, Segmenter};
pub use token::{Analysis, Token};
