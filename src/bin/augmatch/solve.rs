//! `augmatch solve`.

use augmatch::Error;

use crate::Exit;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Exit, Error> {
    Err(Error::Options("solve is not available yet".into()))
}
