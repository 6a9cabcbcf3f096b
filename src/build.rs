//! `retroide build`.

use std::path::PathBuf;

use anyhow::{Error, Result, bail};

use crate::args::Compiling;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Build {
    file: PathBuf,
    /// Its extension chooses the format [default: FILE, in the machine's usual format]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Report the size of the image
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    compiling: Compiling,
}

pub fn build(args: &Build) -> Result<Status> {
    let Some(program) = report::compile(&args.file, &args.compiling)? else { return Ok(Status::CompileError) };
    let target = program.target;
    let path = args.output.clone().unwrap_or_else(|| args.file.with_extension(target.formats[0].extension));
    if path == args.file {
        bail!("{} would be written over itself; name another file with -o", path.display());
    }
    args.compiling.project().write_image(&program, &path).map_err(Error::msg)?;
    if args.stats {
        report::to_stderr(&format!("bytes: {}", program.image.size()));
    }
    Ok(Status::Success)
}
