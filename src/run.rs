//! `retroide run`.

use std::path::PathBuf;

use anyhow::{Error, Result};
use debugger::{Motion, Reason};

use crate::args::Running;
use crate::headless::Headless;
use crate::{Status, report};

#[derive(clap::Args)]
pub struct Run {
    /// A source with its modules, or an image that another tool made
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    running: Running,
}

pub fn run(args: &Run) -> Result<Status> {
    let Some(mut headless) = Headless::open(&args.files, &args.running)? else { return Ok(Status::CompileError) };
    headless.session.start(Motion::Continue, 1).map_err(Error::msg)?;
    headless.settle()?;
    let status = match headless.session.stop().map(|stop| &stop.reason) {
        Some(Reason::Error { .. }) => Status::RuntimeError,
        Some(Reason::Pause) => {
            report::to_stderr(&format!("interrupted\n{}", headless.session.traceback()));
            Status::Interrupted
        }
        Some(Reason::Exited) if let Some(number) = headless.session.printed_error() => {
            report::to_stderr(&format!(
                "runtime error {number:02}: the image says no more; run its source to see the cause and the line"
            ));
            Status::RuntimeError
        }
        _ => Status::Success,
    };
    headless.close()?;
    Ok(status)
}
