//! `retroide link`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Error, Result, anyhow, bail};
use debugger::Project;
use isa::atari::object::Object;

use crate::disk::Disk;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Link {
    /// What `build -o NAME.obj` made, of one program and its modules
    #[arg(required = true, value_name = "OBJECT")]
    objects: Vec<PathBuf>,
    /// A .xex if all are 6502 code, and otherwise a .pcode [default: named after the first]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write the address and the module of each name [default: OUT, as .map]
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
}

pub fn link(args: &Link) -> Result<Status> {
    let project = Project::new(Arc::new(Disk));
    let read = |path: &PathBuf| {
        let bytes = project.files.read_bytes(path).map_err(Error::msg)?;
        Object::read(&bytes).map_err(|reason| anyhow!("cannot link {}: {reason}", path.display()))
    };
    let (program, mut names) = match compiler::link_objects(args.objects.iter().map(read).collect::<Result<_>>()?) {
        Ok(linked) => linked,
        Err(errors) => {
            errors.iter().for_each(|error| report::to_stderr(&format!("error[link]: {error}")));
            return Ok(Status::CompileError);
        }
    };
    let path =
        args.output.clone().unwrap_or_else(|| args.objects[0].with_extension(program.target.formats[0].extension));
    let map = args.map.clone().unwrap_or_else(|| path.with_extension("map"));
    if let Some(object) = args.objects.iter().find(|object| [&path, &map].contains(object)) {
        bail!("{} would be written over; name another file", object.display());
    }
    project.write_image(&program, &path).map_err(Error::msg)?;
    names.sort();
    let text: String =
        names.iter().map(|(address, name, module)| format!("{address:04X}  {name:<24} {module}\n")).collect();
    project.files.write_bytes(&map, text.as_bytes()).map_err(Error::msg)?;
    Ok(Status::Success)
}
