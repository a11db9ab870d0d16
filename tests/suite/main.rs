//! Tests of the public Rust interface and the command. They are one binary, so that they link once.
#![cfg(all(feature = "builtin", feature = "cli"))]

mod allocation;
mod cases;
mod command;
mod common;
mod damage;
mod dictionaries;
mod extract;
mod files;
mod fixtures;
mod fuzzed;
mod layers;
mod modern;
mod output;
mod readmes;
mod release_1;
#[path = "../release_2/host.rs"]
mod release_2;
mod rust;
mod same_tokens;
mod search;
mod segmenting;
mod tagging;
mod training;
mod version;
