//! The machine's keyboard, and what it prints.

use emulator::{Appetite, Console, Input};
use isa::Cycles;

use super::{Output, Session};

/// The scroll-back, in characters.
const MOST_KEPT: usize = 1 << 18;

impl Session {
    fn console(&self) -> Result<&Console, String> {
        self.description()
            .console
            .as_ref()
            .ok_or_else(|| "this machine has no keyboard; `pin` drives its inputs".into())
    }

    /// Types what a host's keyboard or file has given.
    pub fn type_bytes(&mut self, bytes: &[u8]) -> Result<(), String> {
        if let Some(gesture) = self.state.parts.send(bytes).filter(|_| self.console().is_err()) {
            self.perform(gesture, self.pending.last().map_or(self.state.time(), |last| last.0));
            return Ok(());
        }
        let console = self.console()?;
        self.input(Input::Type(bytes.iter().map(|&byte| console.code(byte)).collect()));
        Ok(())
    }

    /// Whether the program can do nothing until a key is typed.
    pub fn is_waiting(&self) -> bool {
        self.is_moving() && self.needs_a_key() && !self.is_advancing()
    }

    /// Whether it waits for one that neither its history nor its stimulus will bring.
    pub(super) fn needs_a_key(&self) -> bool {
        self.state.machine.appetite() == Appetite::Waiting
            && !self.is_in_the_past()
            && !self.history.schedule.types_after(self.state.time())
    }

    /// Gives the machine the medium that it has halted for.
    pub(super) fn mount(&mut self) {
        let Some(medium) = self.state.machine.wanted() else { return };
        let read =
            self.settings.project.as_ref().map_or(Ok(None), |project| project.read_medium(&medium, &self.program));
        let bytes = read.unwrap_or_else(|reason| {
            self.output.push(Output::Warning(reason));
            None
        });
        self.input(Input::Mount(medium, bytes.map(Into::into)));
    }

    pub(super) fn print(&mut self, at: Cycles, code: u8, is_echo: bool) {
        if self.printed.len() == MOST_KEPT {
            self.printed.pop_front();
        }
        self.printed.push_back((at, code));
        match self.output.last_mut() {
            _ if is_echo => self.output.push(Output::Echo(code)),
            Some(Output::Console(codes)) => codes.push(code),
            _ => self.output.push(Output::Console(vec![code])),
        }
    }

    /// An image without its source has no checks for the debugger to make. Our runtimes print the number, and end.
    pub fn printed_error(&self) -> Option<u8> {
        let lines = if self.debug().statements.is_empty() { self.console_lines(usize::MAX) } else { Vec::new() };
        let last = lines.iter().rfind(|line| !line.is_empty())?.to_ascii_lowercase();
        last.strip_prefix("runtime error ")?.get(..2)?.parse().ok()
    }

    /// The scroll-back as a teletype would have it, in lines of at most `width`.
    pub fn console_lines(&self, width: usize) -> Vec<String> {
        let Ok(console) = self.console() else { return Vec::new() };
        let (mut lines, mut line) = (Vec::new(), Vec::new());
        for &(_, code) in self.printed.iter().take_while(|(at, _)| *at <= self.state.machine.cycles()) {
            if code == console.line_end || code >= b' ' && line.len() >= width {
                lines.push(line.drain(..).collect());
            }
            match code {
                _ if code == console.backspace => _ = line.pop(),
                b' '.. if code != console.line_end => line.push(console.glyphs[usize::from(code)]),
                _ => {}
            }
        }
        lines.push(line.into_iter().collect());
        lines
    }
}
