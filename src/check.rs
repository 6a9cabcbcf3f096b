//! `retroide check`.

use std::path::PathBuf;

use anyhow::Result;

use crate::args::Compiling;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Check {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
}

/// Checks every file, and gives the worst outcome.
pub fn check(args: &Check) -> Result<Status> {
    let outcome = |path: &PathBuf| match report::compile(path, &args.compiling) {
        Ok(Some(_)) => Status::Success,
        Ok(None) => Status::CompileError,
        Err(error) => {
            report::to_stderr(&format!("retroide: {error}"));
            Status::Usage
        }
    };
    Ok(args.files.iter().map(outcome).max().unwrap_or(Status::Success))
}
