//! A session on the standard streams, for `run` and `debug`.

use std::io::{BufWriter, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Error, Result, bail};
use compiler::text::printable;
use debugger::{Appetite, Cycles, Output, Project, Session};

use crate::args::Running;
use crate::keys::{Keys, Typed};
use crate::progress::Progress;
use crate::report;

/// Short enough for Ctrl-C to answer at once, even with a watch that is polled.
const SLICE: Cycles = Cycles(100_000);
/// How long input is waited for before Ctrl-C is looked at, or a program that only polls goes on.
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Headless {
    pub session: Session,
    /// Whether the debugger's replies are wanted.
    pub talks: bool,
    /// Whether standard input is for the debugger's prompt, so that keys come only from `type`.
    pub prompts: bool,
    project: Project,
    out: BufWriter<StdoutLock<'static>>,
    /// Whether the program has left a line unfinished.
    is_in_line: bool,
    /// Opened when the program first looks for a key.
    keys: Option<Keys>,
    /// Whether the last look at standard input found nothing yet.
    is_dry: bool,
    /// The key that tells the program that its input has ended, until that has been typed.
    end_of_file: Option<u8>,
    ctrl_c: Arc<AtomicBool>,
    progress: Progress,
    /// Whether standard output is one.
    is_on_terminal: bool,
    stats: bool,
    screen: bool,
}

impl Headless {
    /// `None` if the program has errors.
    pub fn open(paths: &[PathBuf], args: &Running) -> Result<Option<Headless>> {
        let mut project = args.project()?;
        let path = project.gather(paths).map_err(Error::msg)?;
        project.disk = project.disk.or(path.parent().map(Path::to_owned));
        let Some(program) = report::compile(&project, &path, &args.compiling)? else { return Ok(None) };
        let settings = args.settings(&project)?;
        let session = Session::new(Arc::new(program), settings).map_err(Error::msg)?;
        let ctrl_c = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C, before the first has been seen to, ends the process.
        signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, ctrl_c.clone())?;
        signal_hook::flag::register(signal_hook::consts::SIGINT, ctrl_c.clone())?;
        Ok(Some(Headless {
            end_of_file: session.description().console.as_ref().and_then(|console| console.end_of_file),
            session,
            talks: false,
            prompts: false,
            project,
            out: BufWriter::new(std::io::stdout().lock()),
            is_in_line: false,
            keys: None,
            is_dry: false,
            ctrl_c,
            progress: Progress::new(),
            is_on_terminal: std::io::stdout().is_terminal(),
            stats: args.stats,
            screen: args.screen,
        }))
    }

    /// Lets the session move until it stops, and shows what it has to say.
    pub fn settle(&mut self) -> Result<()> {
        self.progress.clear();
        loop {
            if self.ctrl_c.swap(false, Ordering::Relaxed) {
                self.session.pause();
            }
            self.session.resume(SLICE);
            self.show_output()?;
            let is_busy = self.session.is_moving() && self.session.machine().appetite() == Appetite::None;
            if is_busy && !(self.is_in_line && self.is_on_terminal) {
                self.progress.update(&self.session)
            } else {
                self.progress.clear()
            }
            if !self.session.is_moving() {
                return Ok(());
            }
            if self.session.machine().appetite() != Appetite::None && !self.session.is_in_the_past() {
                self.feed()?;
            }
        }
    }

    fn feed(&mut self) -> Result<()> {
        let is_waiting = self.session.is_waiting();
        if self.prompts {
            if is_waiting {
                self.say("the program waits for a key; `type TEXT` gives it some")?;
                self.session.pause();
            }
            return Ok(());
        }
        // A pipe is given time once, so that a run does not depend on how quickly it fills.
        let keys = self.keys.get_or_insert_with(Keys::open);
        let typed =
            keys.next(if is_waiting || !self.is_dry && !keys.is_terminal() { PATIENCE } else { Duration::ZERO });
        self.is_dry = matches!(typed, Typed::Nothing);
        match typed {
            Typed::Bytes(bytes) => self.session.type_bytes(&bytes).map_err(Error::msg),
            Typed::Ended if let Some(code) = self.end_of_file.take() => {
                self.session.type_bytes(&[code]).map_err(Error::msg)
            }
            Typed::Ended if is_waiting => {
                self.session.pause();
                self.close()?;
                bail!("the input has ended, and the program waits for more\n{}", self.session.traceback())
            }
            _ => Ok(()),
        }
    }

    /// A line of our own, which never shares one with the program's.
    fn say(&mut self, text: &str) -> Result<()> {
        let start = if std::mem::take(&mut self.is_in_line) { "\n" } else { "" };
        Ok(writeln!(self.out, "{start}{}", printable(text))?)
    }

    fn show_output(&mut self) -> Result<()> {
        for output in self.session.take_output() {
            if self.is_on_terminal || matches!(output, Output::Error(_) | Output::Warning(_)) {
                self.progress.clear();
            }
            match output {
                Output::Reply(text) if self.talks => self.say(&text)?,
                Output::Port(line) => self.say(&line)?,
                Output::Console(codes) => self.print(&codes)?,
                Output::Echo(code) if self.keys.as_ref().is_some_and(Keys::is_terminal) && self.is_on_terminal => {
                    self.print(&[code])?
                }
                Output::Error(text) | Output::Warning(text) => {
                    if self.is_in_line && self.is_on_terminal {
                        self.is_in_line = false;
                        writeln!(self.out)?;
                    }
                    self.out.flush()?;
                    report::to_stderr(&text);
                }
                _ => {}
            }
        }
        Ok(self.out.flush()?)
    }

    /// The bytes as they were sent or, on a terminal, their glyphs.
    fn print(&mut self, codes: &[u8]) -> Result<()> {
        let Some(console) = &self.session.description().console else { return Ok(()) };
        for &code in codes {
            self.is_in_line = code != console.line_end;
            match code {
                _ if !self.is_in_line => self.out.write_all(b"\n")?,
                _ if !self.is_on_terminal => self.out.write_all(&[code])?,
                _ if code == console.backspace => self.out.write_all(b"\x08 \x08")?,
                _ => write!(self.out, "{}", console.glyphs[usize::from(code)])?,
            }
        }
        Ok(())
    }

    pub fn close(&mut self) -> Result<()> {
        self.project.write_media(&self.session).map_err(Error::msg)?;
        if self.screen {
            let rows = self.session.machine().screen().into_iter().flat_map(|screen| screen.rows);
            rows.chain(self.session.describe_parts()).try_for_each(|row| self.say(row.trim_end()))?;
        }
        self.out.flush()?;
        if self.stats {
            let (bytes, cycles) = (self.session.program().image.size(), self.session.machine().cycles());
            report::to_stderr(&format!("bytes: {bytes}\ncycles: {cycles}"));
        }
        Ok(())
    }
}
