//! Keywords and new words.

mod commands;
mod keywords;
