//! `retroide check`.

use std::path::PathBuf;

use anyhow::{Error, Result};

use crate::args::Compiling;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Check {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
}

/// Checks every file, and gives the worst outcome. One program and some modules are checked together.
pub fn check(args: &Check) -> Result<Status> {
    let mut project = args.compiling.project()?;
    let is_program = |path: &&PathBuf| !project.files.read_text(path).is_ok_and(|(text, _)| compiler::is_module(&text));
    let files = match args.files.iter().filter(is_program).count() {
        1 => vec![project.gather(&args.files).map_err(Error::msg)?],
        _ => args.files.clone(),
    };
    let outcome = |path: &PathBuf| match report::compile(&project, path, &args.compiling) {
        Ok(Some(_)) => Status::Success,
        Ok(None) => Status::CompileError,
        Err(error) => {
            report::to_stderr(&format!("retroide: {error}"));
            Status::Usage
        }
    };
    Ok(files.iter().map(outcome).max().unwrap_or(Status::Success))
}
