//! `amoebot flow`.

use super::{Exit, Failure};

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn main(_args: Args) -> Result<Exit, Failure> {
    Err(Failure::bad_input("this command is not built yet"))
}
