//! Pins by their names.

use emulator::{Description, Input};

/// A port, or one pin of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin {
    pub port: usize,
    pub mask: u8,
}

impl Pin {
    /// `P1`, `P2.7`, `T0` and the like.
    pub fn find(name: &str, machine: &Description) -> Result<Pin, String> {
        let (port, bit) = name.split_once('.').map_or((name, None), |(port, bit)| (port, Some(bit)));
        let index = machine.port(port).ok_or_else(|| machine.no_such_pin(name))?;
        let port = machine.ports[index];
        match bit.map(str::parse::<u8>) {
            None => Ok(Pin { port: index, mask: port.mask() }),
            Some(Ok(bit)) if bit < port.width => Ok(Pin { port: index, mask: 1 << bit }),
            Some(_) => Err(format!("there is no pin `{name}`; {} has pins 0 to {}", port.name, port.width - 1)),
        }
    }

    pub fn name(self, machine: &Description) -> String {
        let port = machine.ports[self.port];
        if self.mask == port.mask() {
            port.name.into()
        } else {
            format!("{}.{}", port.name, self.mask.trailing_zeros())
        }
    }

    /// Its part of the port's `byte`.
    pub fn read(self, byte: u8) -> u8 {
        (byte & self.mask) >> self.mask.trailing_zeros()
    }

    /// `value` in its place in the port's byte.
    pub fn spread(self, value: i64) -> Result<u8, String> {
        match self.read(0xFF) {
            most if (0..=most.into()).contains(&value) => Ok((value as u8) << self.mask.trailing_zeros()),
            1 => Err(format!("a pin is 0 or 1, not {value}")),
            most => Err(format!("that port takes 0 to {most}, not {value}")),
        }
    }

    pub fn drive(self, value: i64) -> Result<Input, String> {
        Ok(Input::Drive { port: self.port, mask: self.mask, level: self.spread(value)? })
    }
}
