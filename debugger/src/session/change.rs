//! Changing the machine by hand.

use compiler::debug::{Assumption, Change, Query, Role, VariableId};
use emulator::Input;
use isa::Cell;

use super::Session;
use super::motion::Progress;
use crate::Pin;

impl Session {
    /// `target := value`, both in the scope of the selected frame. Gives what the target then is.
    pub fn assign(&mut self, target: &str, value: &str) -> Result<String, String> {
        let (frame, target) = (self.selected_frame(), self.query(target)?);
        match target.assign(value, self.site(&frame), self.debug(), &self.view(frame.depth))? {
            Change::Register(name, value) => self.set_register(&name, value)?,
            Change::Memory(cell, bytes) => {
                let copies =
                    target.variable().map_or(Ok(Vec::new()), |id| self.copies_to_keep(&target, id, cell, &bytes))?;
                self.poke(cell, bytes);
                copies.into_iter().for_each(|input| self.input(input));
            }
            _ => return Err(format!("{} cannot be set", target.text())),
        }
        Ok(format!("{} = {}", target.text(), self.show(&target, Default::default())?))
    }

    /// What else must change with a variable, for the optimised code to see its new `bytes`.
    fn copies_to_keep(&self, target: &Query, id: VariableId, cell: Cell, bytes: &[u8]) -> Result<Vec<Input>, String> {
        let value = bytes.iter().take(2).rev().fold(0, |high, &low| high << 8 | u16::from(low));
        let value = if self.debug().is_big_endian() && bytes.len() > 1 { value.swap_bytes() } else { value };
        let number = if bytes.len() == 1 { value.into() } else { i64::from(value as i16) };
        let refusal =
            || format!("the optimised code here relies on the value of {}; build with -O0 to set it", target.text());
        let (statements, newest) = (&self.debug().statements, self.state.machine.calls().depth());
        let mut inputs = Vec::new();
        for frame in (0..=newest).map(|depth| self.frame_at(depth)) {
            // Another frame of a recursion has a variable of its own by that name.
            let is_seen =
                |_: &usize| target.extent(self.debug(), &self.view(frame.depth)).is_some_and(|own| own.0 == cell);
            let Some(index) = frame.statement.filter(is_seen) else { continue };
            let statement = &statements[index];
            let at_start =
                frame.depth == newest && statement.code.start == frame.address && statement.role != Role::Rest;
            // Within a statement, what the next one assumes may be on its way to being so.
            let relevant = statements[index..].iter().take(if at_start { 1 } else { 2 });
            for (_, assumption) in relevant.flat_map(|s| &s.assumptions).filter(|assumption| assumption.0 == id) {
                match assumption {
                    Assumption::Within(range) if range.contains(&number) => {}
                    Assumption::Copy(register) if at_start => inputs
                        .extend(self.description().register(register).map(|index| Input::SetRegister { index, value })),
                    // No register is kept across a call of the program's own routines.
                    Assumption::Copy(_)
                        if frame.depth < newest && self.frame_at(frame.depth + 1).statement.is_some() => {}
                    _ => return Err(refusal()),
                }
            }
        }
        Ok(inputs)
    }

    pub fn poke(&mut self, cell: Cell, bytes: Vec<u8>) {
        self.input(Input::Poke { cell, bytes });
    }

    /// Sets a register, the latch of an output, or the level of an input.
    pub fn set_register(&mut self, name: &str, value: i64) -> Result<(), String> {
        if name.eq_ignore_ascii_case("cycles") {
            return Err("the time cannot be set".into());
        }
        let Some(index) = self.description().register(name) else {
            let pin = self.pin(name)?;
            let latch = self.state.machine.pins(pin.port).latch & !pin.mask | pin.spread(value)?;
            let is_output = self.description().ports[pin.port].output;
            self.input(if is_output { Input::SetLatch { port: pin.port, value: latch } } else { pin.drive(value)? });
            return Ok(());
        };
        let register = self.description().registers[index];
        let most = (1_i64 << register.bits) - 1;
        if value > most || value < 0 && (register.bits < 8 || value < -most / 2 - 1) {
            return Err(format!("{} holds 0 to {most}, not {value}", register.name));
        }
        let pc = self.state.machine.pc();
        self.input(Input::SetRegister { index, value: (value & most) as u16 });
        if self.state.machine.pc() != pc {
            self.stop.iter_mut().for_each(|stop| stop.statement = None);
            self.progress = Progress::Examined(self.debug().starting_at(self.state.machine.pc()).end);
        }
        Ok(())
    }

    /// Drives a pin or a port from outside.
    pub fn drive(&mut self, name: &str, value: i64) -> Result<(), String> {
        self.input(Pin::find(name, self.description())?.drive(value)?);
        Ok(())
    }

    /// Pulls a pin low, or lets it go.
    pub fn toggle_pin(&mut self, port: usize, bit: u8) {
        self.input(Input::Drive { port, mask: 1 << bit, level: !self.state.machine.pins(port).outside });
    }
}
