//! Stimulus files, which drive the pins from outside. `docs/formats.md` describes them.

use emulator::{Description, Input};
use isa::Cycles;

use crate::Time;

const VERSION: u32 = 1;
const VERSION_LINE: &str = "# retroide stimulus ";

/// The text of a stimulus file. What it means depends on the machine.
#[derive(Clone, Debug, Default)]
pub struct Stimulus {
    name: String,
    text: String,
}

/// A stimulus for one machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    /// In the order of time.
    pub inputs: Vec<(Cycles, Input)>,
    pub stop: Option<Cycles>,
}

impl Stimulus {
    /// `name` is for messages.
    pub fn new(name: &str, text: &str) -> Stimulus {
        Stimulus { name: name.into(), text: text.into() }
    }

    pub(crate) fn schedule(&self, machine: &Description) -> Result<Schedule, String> {
        let mut schedule = Schedule::default();
        for (number, line) in (1..).zip(self.text.lines()) {
            schedule.add(line, machine).map_err(|reason| format!("{}:{number}: {reason}", self.name))?;
        }
        schedule.inputs.sort_by_key(|input| input.0);
        Ok(schedule)
    }
}

impl Schedule {
    fn add(&mut self, line: &str, machine: &Description) -> Result<(), String> {
        if let Some(version) =
            line.strip_prefix(VERSION_LINE).and_then(|v| v.trim().parse::<u32>().ok()).filter(|&v| v > VERSION)
        {
            return Err(format!("this is version {version} of the format, and needs a newer retroide"));
        }
        let words: Vec<&str> = line.split('#').next().unwrap_or_default().split_whitespace().collect();
        let [time, action @ ..] = &words[..] else { return Ok(()) };
        let at = time.parse::<Time>()?.cycles(machine);
        match action {
            [stop] if stop.eq_ignore_ascii_case("stop") => {
                self.stop = Some(self.stop.map_or(at, |earlier| earlier.min(at)))
            }
            [pin, value] => self.inputs.push((at, Pin::find(pin, machine)?.drive(number(value)?)?)),
            _ => return Err("a line is `TIME PIN VALUE` or `TIME stop`".into()),
        }
        Ok(())
    }
}

/// A number in decimal, or in hex or binary as any of these machines' users write them.
pub(crate) fn number(text: &str) -> Result<i64, String> {
    let lower = text.to_ascii_lowercase();
    let hex = ["0x", "$", "16_"].iter().find_map(|prefix| lower.strip_prefix(prefix));
    let hex = hex.or(lower.strip_suffix('h').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())));
    let binary = ["0b", "2_"].iter().find_map(|prefix| lower.strip_prefix(prefix));
    let (digits, radix) = hex.map(|hex| (hex, 16)).or(binary.map(|binary| (binary, 2))).unwrap_or((&lower, 10));
    i64::from_str_radix(digits, radix).map_err(|_| format!("`{text}` is not a number; write 206, 0xCE or 0b11001110"))
}

/// A port, or one pin of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    pub port: usize,
    pub mask: u8,
}

impl Pin {
    /// `P1`, `P2.7`, `T0` and the like.
    pub fn find(name: &str, machine: &Description) -> Result<Pin, String> {
        let (port, bit) = name.split_once('.').map_or((name, None), |(port, bit)| (port, Some(bit)));
        let names = || machine.ports.iter().map(|port| port.name).collect::<Vec<_>>().join(" ");
        let index = machine.port(port).ok_or_else(|| match machine.ports {
            [] => "this machine has no pins".to_owned(),
            _ => format!("there is no pin `{name}`; the ports and pins are {}", names()),
        })?;
        let port = machine.ports[index];
        match bit.map(str::parse::<u8>) {
            None => Ok(Pin { port: index, mask: port.mask() }),
            Some(Ok(bit)) if bit < port.width => Ok(Pin { port: index, mask: 1 << bit }),
            Some(_) => Err(format!("there is no pin `{name}`; {} has pins 0 to {}", port.name, port.width - 1)),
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
