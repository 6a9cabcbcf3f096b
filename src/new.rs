//! `retroide new`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::builder::PossibleValuesParser;
use compiler::DIALECTS;

use crate::Status;

#[derive(clap::Args)]
pub struct New {
    #[arg(ignore_case = true, value_parser = PossibleValuesParser::new(DIALECTS.iter().map(|dialect| dialect.name)))]
    dialect: String,
    /// It must not exist yet
    file: PathBuf,
}

pub fn new(args: &New) -> Result<Status> {
    let template = DIALECTS
        .iter()
        .find(|dialect| dialect.name.eq_ignore_ascii_case(&args.dialect))
        .map_or("", |dialect| dialect.template);
    let written = std::fs::File::create_new(&args.file).and_then(|mut file| file.write_all(template.as_bytes()));
    written
        .map(|()| Status::Success)
        .map_err(|error| anyhow!("cannot make {}: {}", args.file.display(), debugger::reason(&error)))
}
