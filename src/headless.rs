//! A session on the standard streams, for `run` and `debug`.

use std::io::{BufWriter, StdoutLock, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Error, Result};
use compiler::text::printable;
use debugger::{Cycles, Output, Session};

use crate::args::Running;
use crate::report;

/// Short enough for Ctrl-C to answer at once, even with a watch that is polled.
const SLICE: Cycles = Cycles(100_000);

pub struct Headless {
    pub session: Session,
    /// Whether the debugger's replies are wanted.
    pub talks: bool,
    out: BufWriter<StdoutLock<'static>>,
    ctrl_c: Arc<AtomicBool>,
    stats: bool,
}

impl Headless {
    /// `None` if the program has errors.
    pub fn open(path: &Path, args: &Running) -> Result<Option<Headless>> {
        let settings = args.settings(&args.compiling.project())?;
        let Some(program) = report::compile(path, &args.compiling)? else { return Ok(None) };
        let session = Session::new(Arc::new(program), settings).map_err(Error::msg)?;
        let ctrl_c = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C, before the first has been seen to, ends the process.
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, ctrl_c.clone())?;
        signal_hook::flag::register(signal_hook::consts::SIGINT, ctrl_c.clone())?;
        Ok(Some(Headless {
            session,
            talks: false,
            out: BufWriter::new(std::io::stdout().lock()),
            ctrl_c,
            stats: args.stats,
        }))
    }

    /// Lets the session move until it stops, and shows what it has to say.
    pub fn settle(&mut self) -> Result<()> {
        loop {
            if self.ctrl_c.swap(false, Ordering::Relaxed) {
                self.session.pause();
            }
            self.session.resume(SLICE);
            self.show_output()?;
            if !self.session.is_moving() {
                return Ok(());
            }
        }
    }

    fn show_output(&mut self) -> Result<()> {
        for output in self.session.take_output() {
            match output {
                Output::Reply(text) if self.talks => writeln!(self.out, "{}", printable(&text))?,
                Output::Port(line) => writeln!(self.out, "{line}")?,
                Output::Error(text) | Output::Warning(text) => {
                    self.out.flush()?;
                    report::to_stderr(&text);
                }
                _ => {}
            }
        }
        Ok(self.out.flush()?)
    }

    pub fn close(self) -> Result<()> {
        if self.stats {
            let (bytes, cycles) = (self.session.program().image.size(), self.session.machine().cycles());
            report::to_stderr(&format!("bytes: {bytes}\ncycles: {cycles}"));
        }
        Ok(())
    }
}
