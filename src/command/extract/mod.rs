//! `duanci keywords` and `duanci discover`.

use crate::error::Result;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: &Command) -> Result<()> {
    match *command {}
}
