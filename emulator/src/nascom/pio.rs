//! The Z80 PIO: two ports, each with a strobe and an interrupt. A comes first in the daisy chain.

use crate::Pins;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    Output,
    #[default]
    Input,
    /// Port A drives its pins only while its strobe is low, and takes input on B's.
    Bidirectional,
    /// Each pin has its own direction.
    Control,
}

/// What the next control byte is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Due {
    #[default]
    Command,
    Directions,
    Mask,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Channel {
    mode: Mode,
    due: Due,
    latch: u8,
    /// The pins that the world outside holds low.
    held_low: u8,
    strobe_is_low: bool,
    /// What the last strobe took in. Until there is one, the pins are read as they are.
    strobed: Option<u8>,
    /// The pins that are inputs in control mode.
    inputs: u8,
    /// Those that its interrupt logic looks at.
    monitored: u8,
    wants_all: bool,
    active_high: bool,
    was_met: bool,
    vector: u8,
    is_enabled: bool,
    is_pending: bool,
    is_in_service: bool,
}

impl Channel {
    fn level(&self) -> u8 {
        let driven = match self.mode {
            Mode::Output => 0xFF,
            Mode::Bidirectional if self.strobe_is_low => 0xFF,
            Mode::Control => !self.inputs,
            _ => 0,
        };
        self.latch & driven | !self.held_low & !driven
    }

    /// Control mode interrupts when its condition comes to hold.
    fn review(&mut self) {
        let active = self.monitored & if self.active_high { self.level() } else { !self.level() };
        let is_met = active != 0 && (!self.wants_all || active == self.monitored);
        let is_met = is_met && self.mode == Mode::Control && self.due == Due::Command;
        self.is_pending |= is_met && !self.was_met;
        self.was_met = is_met;
    }

    fn control(&mut self, byte: u8) {
        match (std::mem::take(&mut self.due), byte & 0x0F) {
            (Due::Directions, _) => self.inputs = byte,
            (Due::Mask, _) => self.monitored = !byte,
            (_, 0x0F) => {
                self.mode = [Mode::Output, Mode::Input, Mode::Bidirectional, Mode::Control][usize::from(byte >> 6)];
                self.due = if self.mode == Mode::Control { Due::Directions } else { Due::Command };
            }
            (_, 0x07) => {
                (self.is_enabled, self.wants_all, self.active_high) =
                    (byte & 0x80 != 0, byte & 0x40 != 0, byte & 0x20 != 0);
                if byte & 0x10 != 0 {
                    (self.due, self.is_pending) = (Due::Mask, false);
                }
            }
            (_, 0x03) => self.is_enabled = byte & 0x80 != 0,
            _ if byte & 1 == 0 => self.vector = byte,
            _ => {}
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pio {
    channels: [Channel; 2],
    /// The INT line, kept so that the run loop need only look.
    pub is_requesting: bool,
}

impl Pio {
    fn change(&mut self, port: usize, change: impl FnOnce(&mut Channel)) {
        change(&mut self.channels[port]);
        self.channels[port].review();
        self.is_requesting = self.requester().is_some();
    }

    fn requester(&self) -> Option<usize> {
        let mut heard = self.channels.iter().take_while(|channel| !channel.is_in_service);
        heard.position(|channel| channel.is_pending && channel.is_enabled)
    }

    /// The port whose interrupt is taken, and its vector.
    pub fn acknowledge(&mut self) -> Option<(u8, u8)> {
        let port = self.requester()?;
        self.change(port, |channel| (channel.is_pending, channel.is_in_service) = (false, true));
        Some((port as u8, self.channels[port].vector))
    }

    pub fn reti(&mut self) {
        let port = self.channels.iter().position(|channel| channel.is_in_service);
        port.into_iter().for_each(|port| self.change(port, |channel| channel.is_in_service = false));
    }

    pub fn read(&self, port: usize) -> u8 {
        let channel = &self.channels[port];
        let is_latched = matches!(channel.mode, Mode::Input | Mode::Bidirectional) && !channel.strobe_is_low;
        channel.strobed.filter(|_| is_latched).unwrap_or(channel.level())
    }

    pub fn write(&mut self, port: usize, value: u8) {
        self.change(port, |channel| channel.latch = value);
    }

    pub fn control(&mut self, port: usize, byte: u8) {
        self.change(port, |channel| channel.control(byte));
    }

    pub fn drive(&mut self, port: usize, mask: u8, level: u8) {
        self.change(port, |channel| channel.held_low = channel.held_low & !mask | !level & mask);
    }

    /// The rising edge ends a handshake.
    pub fn strobe(&mut self, port: usize, is_high: bool) {
        let rises = is_high && self.channels[port].strobe_is_low;
        let is_borrowed = port == 1 && self.channels[0].mode == Mode::Bidirectional;
        let input = &mut self.channels[if is_borrowed { 0 } else { port }];
        if rises && (is_borrowed || input.mode == Mode::Input) {
            input.strobed = Some(!input.held_low);
        }
        self.change(port, |channel| {
            channel.strobe_is_low = !is_high;
            channel.is_pending |= rises && (is_borrowed || channel.mode != Mode::Control);
        });
    }

    pub fn strobe_is_high(&self, port: usize) -> bool {
        !self.channels[port].strobe_is_low
    }

    pub fn pins(&self, port: usize) -> Pins {
        let channel = &self.channels[port];
        Pins { latch: channel.latch, outside: !channel.held_low, level: channel.level() }
    }
}
