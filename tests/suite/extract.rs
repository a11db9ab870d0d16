//! Entities, keywords and new words.

mod commands;
mod entities;
mod keywords;
