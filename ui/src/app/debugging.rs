//! Driving the session, and showing where it stops.

use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent};
use debugger::{Command, Motion, Output, Reason, Retreat, Session, Time};

use super::{App, Tone};
use crate::field::Field;
use crate::panes::{self, Pane};

/// A move this short is made at once, so that stepping never shows a frame that says "running".
const AT_ONCE: Time = Time::Seconds(0.02);
const LONGEST_TRANSCRIPT: usize = 2000;

impl App {
    pub fn run_or_pause(&mut self) {
        if self.session.is_moving() { self.session.pause() } else { self.go(Motion::Continue) }
    }

    pub fn go(&mut self, motion: Motion) {
        self.prepare_move(Rc::new(move |app| {
            let started = app.session.start(motion.clone(), 1);
            app.attempt(started);
        }));
    }

    pub fn go_back(&mut self, retreat: Retreat) {
        self.move_in_time(|session| session.start_back(retreat, 1));
    }

    /// Makes a move through the run that there is, whatever the text now says.
    pub fn move_in_time(&mut self, start: impl FnOnce(&mut Session) -> Result<(), String>) {
        self.session.pause();
        if !self.session.has_started() {
            return self.tell("the program has not run yet");
        }
        self.remember_state();
        let started = start(&mut self.session);
        self.awaits_stop |= self.attempt(started).is_some();
    }

    pub fn run_to_cursor(&mut self) {
        self.prepare_move(Rc::new(|app| {
            let (file, line) =
                (app.session.file(&app.document().key()), app.document().built_line(app.document().cursor().0));
            let statements = file
                .zip(line)
                .map(|(file, line)| app.session.statements_at(file, line))
                .filter(|found| !found.is_empty());
            let started = statements.ok_or("there is no code at or after this line".to_owned());
            let started = started.and_then(|statements| app.session.start(Motion::Until(statements), 1));
            app.attempt(started);
        }));
    }

    /// Does `start` with the right program in the machine, and ready to go forwards.
    fn prepare_move(&mut self, start: crate::sheet::Action) {
        if self.session.is_moving() {
            return self.session.pause();
        }
        let has_failed = self.session.stop().is_some_and(|stop| matches!(stop.reason, Reason::Error { .. }));
        if self.session.is_over() || has_failed && self.build.is_stale() {
            self.session.reset();
        }
        if self.session.has_started() && self.build.is_stale() && !self.build.stale_is_accepted {
            let again = start.clone();
            let restart = move |app: &mut App| {
                app.session.reset();
                app.prepare_move(again.clone());
            };
            let go_on = move |app: &mut App| {
                app.build.stale_is_accepted = true;
                app.prepare_move(start.clone());
            };
            let choices: Vec<(_, crate::sheet::Action)> =
                vec![("Restart with the changes", Rc::new(restart)), ("Go on without them", Rc::new(go_on))];
            return self.confirm("The text has changed since the program started.".into(), choices);
        }
        if self.session.has_started() || self.load_fresh_program() {
            self.remember_state();
            self.analyser.follow_the_present();
            start(self);
            self.awaits_stop |= self.session.is_moving();
        }
    }

    pub fn reset(&mut self) {
        self.session.reset();
        self.awaits_stop = false;
        self.follow_document();
        self.load_fresh_program();
        self.remember_state();
    }

    pub fn switch_speed(&mut self) {
        self.at_full_speed = !self.at_full_speed;
        self.tell(if self.at_full_speed { "running flat out" } else { "running at the real machine's speed" });
    }

    /// Notes what there is now, so that what the next move changes can stand out.
    pub(super) fn remember_state(&mut self) {
        let displayed = self.session.displayed().into_iter().filter_map(|(text, value)| Some((text, value.ok()?)));
        self.before = (self.session.machine().snapshot(), displayed.chain(self.session.locals()).collect());
    }

    /// Where the program has not changed, a line without code passes its breakpoint to the next.
    pub fn toggle_breakpoint(&mut self, row: usize) {
        if self.document().is_image {
            let pc = self.session.machine().pc();
            return self.session.toggle_breakpoint_at(pc);
        }
        let (key, line) = (self.document().key(), row as u32 + 1);
        let is_marked = self.session.breakpoint_lines(&key).iter().any(|mark| mark.0 == line);
        let line = match self.session.file(&key).filter(|_| !self.build.is_stale() && !is_marked) {
            Some(file) => match self.session.statements_at(file, line).first() {
                Some(&index) => self.session.debug().statements[index].line,
                None => return self.tell("there is no code at or after this line"),
            },
            None => line,
        };
        let built_line = self.document().built_line(line as usize - 1);
        self.session.toggle_breakpoint(&key, line, built_line);
    }

    /// Obeys a debugger command, as if it were typed in the command pane.
    pub fn execute(&mut self, line: &str) {
        self.transcript.push((Tone::Echo, format!("> {line}")));
        let name = Command::of(line).map(|command| command.name);
        if matches!(line.trim(), "q" | "quit") {
            return self.quit();
        }
        if name == Some("run") {
            self.session.reset_if_started();
        }
        if !self.session.has_started() && !self.load_fresh_program() {
            return self.transcript.push((Tone::Bad, "the program has errors".into()));
        }
        let (selected, before) = (self.session.selected(), self.before.0.snapshot());
        let values = self.before.1.clone();
        self.remember_state();
        let outcome = self.session.execute(line);
        if self.session.is_moving() || self.session.machine().cycles() != self.before.0.cycles() {
            self.awaits_stop = true;
        } else {
            self.before = (before, values);
        }
        if let Err(reason) = &outcome {
            self.transcript.push((Tone::Bad, reason.clone()));
        }
        let answer = self.take_output();
        if self.focus != Pane::Command {
            self.notice =
                outcome.err().map(|reason| (Tone::Bad, reason)).or(answer.map(|answer| (Tone::Plain, answer)));
        }
        if name == Some("display") && self.focus != Pane::Command {
            self.reveal(Pane::Watch);
        }
        if self.session.selected() != selected {
            self.show_frame(self.session.selected());
        }
    }

    pub(super) fn command_key(&mut self, key: KeyEvent) {
        let (history, at) = &mut self.history;
        match key.code {
            KeyCode::Up | KeyCode::Down => {
                *at = if key.code == KeyCode::Up { at.saturating_sub(1) } else { history.len().min(*at + 1) };
                self.command = Field::new(history.get(*at).map_or("", String::as_str));
            }
            KeyCode::PageUp | KeyCode::PageDown => {
                let viewport = self.viewport(Pane::Command);
                let page = viewport.height() as isize;
                viewport.scroll(if key.code == KeyCode::PageUp { -page } else { page });
            }
            // An empty line repeats the last command, as in gdb.
            KeyCode::Enter => {
                let typed = std::mem::replace(&mut self.command, Field::new("")).text().trim().to_owned();
                history.extend((!typed.is_empty() && history.last() != Some(&typed)).then_some(typed));
                *at = history.len();
                if let Some(line) = history.last().cloned() {
                    self.execute(&line);
                }
                self.viewport(Pane::Command).show(usize::MAX);
            }
            _ => self.command.key(key),
        }
    }

    /// Moves what the session has said to the transcript. Gives its last reply.
    fn take_output(&mut self) -> Option<String> {
        let mut last = None;
        for output in self.session.take_output() {
            let (tone, text) = match output {
                Output::Reply(text) => (Tone::Plain, last.insert(text).clone()),
                Output::Port(text) => (Tone::Plain, text),
                Output::Error(text) => (Tone::Bad, text),
                Output::Warning(text) => self.notice.insert((Tone::Bad, text)).clone(),
                _ => continue,
            };
            self.transcript.extend(text.lines().map(|line| (tone, line.to_owned())));
            self.viewport(Pane::Command).show(usize::MAX);
        }
        self.transcript.drain(..self.transcript.len().saturating_sub(LONGEST_TRANSCRIPT));
        last
    }

    /// Called after every event.
    pub(super) fn follow_session(&mut self) {
        if self.awaits_stop && !self.has_set_off {
            let budget = AT_ONCE.cycles(self.session.description());
            self.session.resume(budget);
        }
        let has_set_off = std::mem::replace(&mut self.has_set_off, self.session.is_moving());
        self.follow_keyboard(has_set_off);
        self.take_output();
        let Some(stop) = self.session.stop().cloned().filter(|_| std::mem::take(&mut self.awaits_stop)) else { return };
        if self.notice.as_ref().is_some_and(|notice| notice.0 == Tone::Plain) {
            self.notice = None;
        }
        match stop.reason {
            Reason::Error { .. } if self.focus != Pane::Command => self.reveal(Pane::Calls),
            Reason::Watch(_, change) => self.tell(change),
            _ => {}
        }
        self.show_frame(0);
    }

    /// When a move turns out to take time or to want a key, keys go to the machine until it stops.
    fn follow_keyboard(&mut self, was_moving: bool) {
        let pane = [Pane::Screen, Pane::Board, Pane::Console].into_iter().find(|pane| pane.applies(self));
        let has_ended = self.session.stop().is_some_and(|stop| stop.reason == Reason::Exited);
        match pane {
            Some(pane)
                if self.has_set_off
                    && !was_moving
                    && self.focus == Pane::Editor
                    && !self.session.is_going_back()
                    && self.tab != Pane::Waves =>
            {
                self.focus(pane)
            }
            Some(pane) if self.awaits_stop && !self.has_set_off => {
                if self.focus.is_keyboard() {
                    self.focus = Pane::Editor;
                }
                self.viewport(Pane::Console).show(usize::MAX);
                self.reveal(if has_ended { pane } else { Pane::Editor });
                if has_ended {
                    self.keep_media();
                }
            }
            _ => {}
        }
    }

    pub fn keep_media(&mut self) {
        let written = self.project.write_media(&self.session);
        self.attempt(written);
    }

    /// Selects a frame of the call stack, and shows its line and its code.
    pub fn show_frame(&mut self, number: usize) {
        self.session.select(number);
        let frame = self.session.selected_frame();
        for pane in [Pane::Code, Pane::Editor] {
            self.viewport(pane).show(panes::code::HOME);
        }
        let Some(statement) = self.session.statement(&frame).cloned() else { return };
        if self.show_source(&self.session.debug().sources[statement.file].clone())
            && let Some(row) = self.document().row_of_built_line(statement.line)
        {
            let indent = self.document().lines()[row].chars().take_while(|c| c.is_whitespace()).count();
            self.document_mut().jump((row, indent), false);
        }
    }

    /// Asks for the rest of a debugger command, offering the name at the cursor.
    pub fn ask_for_command(&mut self, title: &str, command: &'static str) {
        self.prompt(title, &self.word_at_cursor(), move |app, text| app.execute(&format!("{command} {text}")));
    }

    pub fn ask_for_log_point(&mut self) {
        let place = format!("{}:{}", self.document().name(), self.document().cursor().0 + 1);
        self.prompt("Log these at this line", &self.word_at_cursor(), move |app, text| {
            app.execute(&format!("log {place} {text}"))
        });
    }

    /// Asks for the file that a debugger command is to write.
    pub fn ask_for_file(&mut self, command: &'static str, extension: &str) {
        let usual = self.documents[0].path.with_extension(extension);
        self.prompt("Write to", &usual.to_string_lossy(), move |app, path| {
            app.tell(format!("wrote {path}"));
            let written = app.session.execute(&format!("{command} {path}"));
            app.attempt(written);
        });
    }

    /// Asks for a new value for `target`, which is an expression.
    pub fn edit_value(&mut self, target: &str, value: &str) {
        let target = target.to_owned();
        self.prompt(&format!("Set {target} to"), value, move |app, value| {
            let outcome = app.session.assign(&target, value);
            if let Some(result) = app.attempt(outcome) {
                app.tell(result);
            }
        });
    }

    /// Asks for a number in hex, and hands it to `apply`.
    pub fn edit_hex(&mut self, what: &str, value: &str, apply: impl Fn(&mut App, u16) -> Result<(), String> + 'static) {
        self.prompt(&format!("{what} (hex)"), value, move |app, text| {
            let digits = text.trim().trim_start_matches("0x").trim_start_matches('$');
            let outcome = u16::from_str_radix(digits, 16)
                .map_err(|_| format!("`{text}` is not a hex number"))
                .and_then(|value| apply(app, value));
            app.attempt(outcome);
        });
    }

    pub fn go_to_address(&mut self) {
        self.edit_hex("Show RAM at", "", |app, address| {
            app.focus(Pane::Memory);
            let row = panes::memory::row_of(app, address);
            app.viewport(Pane::Memory).show(row);
            Ok(())
        });
    }
}
