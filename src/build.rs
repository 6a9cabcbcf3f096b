//! `retroide build`.

use std::path::PathBuf;

use anyhow::{Error, Result, bail};

use crate::args::Compiling;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Build {
    /// A program, and its modules
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Its extension chooses the format; .obj is one Atari module, for `link` [default: FILE, in the machine's usual format]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write Pascal/48's listing, even if there are errors
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Write assembler source for the same bytes
    #[arg(long, value_name = "FILE")]
    asm: Option<PathBuf>,
    /// Report the size of the image
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    compiling: Compiling,
}

pub fn build(args: &Build) -> Result<Status> {
    let mut project = args.compiling.project()?;
    let file = project.gather(&args.files).map_err(Error::msg)?;
    project.options.is_partial =
        args.output.as_ref().is_some_and(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("obj")));
    project.options.listing = args.listing.is_some() || args.asm.is_some();
    if project.options.listing && project.is_image(&file) || [&args.listing, &args.asm].contains(&&Some(file.clone())) {
        bail!("--listing and --asm take a source, and write to another file");
    }
    let write_listings = |compilation: &compiler::Compilation| {
        if project.options.listing && compilation.listing.is_none() {
            bail!(
                "only Pascal/48 has --listing and --asm; for the others, the debugger's `disassemble` shows the code"
            );
        }
        let wanted = [(&args.listing, &compilation.listing), (&args.asm, &compilation.assembly)].into_iter();
        let mut files = wanted.filter_map(|(path, text)| path.as_ref().zip(text.as_ref()));
        files.try_for_each(|(path, text)| project.files.write_bytes(path, text.as_bytes()).map_err(Error::msg))
    };
    let Some(program) = report::compile_with(&project, &file, &args.compiling, write_listings)? else {
        return Ok(Status::CompileError);
    };
    let usual = if program.object.is_some() { "obj" } else { program.target.formats[0].extension };
    let path = args.output.clone().unwrap_or_else(|| file.with_extension(usual));
    if args.files.contains(&path) {
        bail!("{} would be written over itself; name another file with -o", path.display());
    }
    match &program.object {
        Some(object) if project.options.is_partial || args.output.is_none() => {
            project.files.write_bytes(&path, &object.write())
        }
        None if project.options.is_partial => {
            bail!("only Atari Pascal has object files; for the others, name all the sources")
        }
        _ if program.image.size() == 0 => bail!("a module makes an image only with its program; name that file too"),
        _ => project.write_image(&program, &path),
    }
    .map_err(Error::msg)?;
    if args.stats {
        report::to_stderr(&format!("bytes: {}", program.image.size()));
    }
    Ok(Status::Success)
}
