//! The checks that the debug information asks for on the program's behalf.

use compiler::debug::{Action, Check, Complaint, Gravity, Location, Role, Variable};
use emulator::{Guard, Input};
use isa::Space;

use super::{CHECK, Output, Reason, STATEMENT, Session};

impl Session {
    fn is_wanted(&self, check: &Check) -> bool {
        match &check.action {
            Action::Fail(complaint) | Action::Require { otherwise: complaint, .. } => {
                self.settings.checks || matches!(complaint.kind, Gravity::Fatal(_) | Gravity::Final)
            }
            _ => true,
        }
    }

    /// Sets the traps that never change.
    pub(super) fn set_checks(&mut self) {
        let program = self.program.clone();
        for statement in program.debug.statements.iter().filter(|statement| statement.role != Role::Rest) {
            self.probe.set_trap(statement.code.start, STATEMENT);
        }
        for check in &program.debug.checks {
            match &check.action {
                _ if !self.is_wanted(check) => {}
                Action::Require { register, allowed, .. } => {
                    let register =
                        self.description().register(register).expect("a back end names its machine's registers");
                    self.probe.guard(*check.addresses.start(), Guard { register, allowed: allowed.clone() });
                }
                _ => check.addresses.clone().for_each(|address| self.probe.set_trap(address, CHECK)),
            }
        }
    }

    /// Makes the checks of the next instruction, and gives the error if one fails.
    pub(super) fn make_checks(&mut self) -> Option<Reason> {
        let pc = self.state.machine.pc();
        if !self.probe.traps(pc).meets(CHECK) && !self.probe.guard_fails(&*self.state.machine) {
            return None;
        }
        let program = self.program.clone();
        let mut due = program.debug.checks.iter().filter(|check| check.addresses.contains(&pc));
        due.find_map(|check| match &check.action {
            _ if !self.is_wanted(check) => None,
            Action::Fail(complaint)
                if self.frame_at(self.state.machine.calls().depth()).statement.is_none()
                    && complaint.kind == Gravity::Unnoticed =>
            {
                self.complain(complaint.kind, format!("{} (at 0x{})", complaint.text, self.address(pc)))
            }
            Action::Fail(Complaint { kind: Gravity::Final, text, .. }) => {
                let detail = self.debug().detail(&self.view(0)).unwrap_or_default();
                self.complain(Gravity::Final, text.replace("{}", &detail))
            }
            Action::Fail(Complaint { kind, text, .. }) => self.complain(*kind, text.clone()),
            Action::Require { register, allowed, otherwise } => {
                let value = self.state.machine.register(self.description().register(register)?);
                let signed = if self.debug().has_signed_integers() { i64::from(value as i16) } else { value.into() };
                (!allowed.contains(&value))
                    .then(|| self.complain(otherwise.kind, otherwise.text.replace("{}", &signed.to_string())))?
            }
            Action::Unwind(routine) => {
                let depth = self.activation(*routine, self.state.machine.calls().depth().checked_sub(1)?)?;
                // It is logged as coming after the jump, so that the jump itself can be gone back to.
                if !self.is_in_the_past() {
                    self.history.log.push((self.state.time() + isa::Cycles(1), Input::Unwind { depth }));
                }
                None
            }
            _ => None,
        })
    }

    fn complain(&mut self, gravity: Gravity, text: String) -> Option<Reason> {
        match gravity {
            Gravity::Warning(code) => {
                self.warn(code, &text);
                None
            }
            Gravity::Fatal(number) => Some(Reason::Error { number: Some(number), text }),
            _ => Some(Reason::Error { number: None, text }),
        }
    }

    /// Warns once for each line.
    pub(super) fn warn(&mut self, code: &'static str, text: &str) {
        let Some(index) =
            (0..=self.state.machine.calls().depth()).rev().find_map(|depth| self.frame_at(depth).statement)
        else {
            return;
        };
        self.warn_at(index, code, text);
    }

    /// Only of a whole variable: setting one bit reads the others, and a handler may save R0 and R1 unset.
    pub(super) fn warn_of_unset(&mut self, address: u16, site: u16) {
        let Some(index) = self.debug().covering(site) else { return };
        let line = self.debug().sources[self.debug().statements[index].file]
            .line(self.debug().statements[index].line)
            .unwrap_or_default()
            .to_ascii_uppercase();
        let is_there = |variable: &Variable| match variable.location {
            Location::Fixed(first) => {
                first.space == Space::Ram && usize::from(address.wrapping_sub(first.address)) < variable.bytes
            }
            Location::Banked(first) => usize::from((address % 24).wrapping_sub(first.into())) < variable.bytes,
            _ => false,
        };
        let variable = self
            .debug()
            .variables()
            .filter(is_there)
            .find(|variable| line.contains(&variable.name.to_ascii_uppercase()));
        if let Some(variable) = variable.filter(|variable| !variable.is_bit && ![0, 1, 24, 25].contains(&address)) {
            self.warn_at(
                index,
                "uninitialised",
                &format!("{} is read, but nothing has written it; on the chip it could hold anything", variable.name),
            );
        }
    }

    fn warn_at(&mut self, index: usize, code: &'static str, text: &str) {
        let debug = &self.program.debug;
        let place = |index: usize| (debug.statements[index].file, debug.statements[index].line);
        if !debug.sources[place(index).0].allows(place(index).1, code)
            && !self.warned.iter().any(|&(earlier, kind)| kind == code && place(earlier) == place(index))
        {
            self.warned.push((index, code));
            let (source, line) = (&debug.sources[place(index).0], place(index).1);
            let column = 1 + source.line(line).unwrap_or_default().chars().take_while(|c| c.is_whitespace()).count();
            self.output.push(Output::Warning(format!("{}:{line}:{column}: warning[{code}]: {text}", source.path())));
        }
    }
}
