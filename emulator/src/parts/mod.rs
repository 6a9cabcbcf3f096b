//! Things that are wired to a machine's pins. They know only the levels, so any machine will do.

mod digits;
mod lcd;
mod serial;
mod wiring;

use isa::Cycles;

use crate::{Description, Input, Machine};
use digits::{Digits, Icm7218};
use lcd::Lcd;
use serial::Serial;
use wiring::{Wires, Words};

/// How long a key holds a button down, since a terminal tells of no release.
const USUAL_HOLD_MS: u32 = 100;

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Leds {
        pins: Wires,
        lit_when_low: bool,
    },
    /// It pulls its pins low. With no time to hold them for, it is a switch.
    Contact {
        pins: Wires,
        key: Option<char>,
        hold: Option<Cycles>,
    },
    Digits(Digits),
    Icm7218(Icm7218),
    Lcd(Lcd),
    Serial(Serial),
}

/// The parts of one board, each with its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parts {
    parts: Vec<(String, Part)>,
    /// By port.
    levels: Vec<u8>,
}

/// How one part looks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Face {
    pub name: String,
    /// What it says, in one line.
    pub reading: String,
    pub picture: Vec<String>,
    pub can_be_pressed: bool,
}

/// Inputs, each with how long from now it is due.
pub type Gesture = Vec<(Cycles, Input)>;

impl Parts {
    pub(crate) const KINDS: [&str; 8] = ["led", "button", "switch", "digit", "bcd", "icm7218", "lcd", "serial"];

    pub fn on(machine: &dyn Machine) -> Parts {
        Parts {
            parts: Vec::new(),
            levels: (0..machine.description().ports.len()).map(|port| machine.pins(port).level).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// `part = kind [ pins ] { flag | name "=" value }`
    pub fn add(&mut self, text: &str, machine: &Description) -> Result<(), String> {
        let (kind, mut words) = Words::of(text, machine);
        let name =
            words.take("name").unwrap_or_else(|| words.first().map_or(kind.clone(), |pins| format!("{kind} {pins}")));
        let part = match kind.as_str() {
            "led" => Part::Leds { lit_when_low: words.flag("low"), pins: words.main()? },
            "button" | "switch" => {
                let key = words
                    .take("key")
                    .map(|key| key_named(&key).ok_or(format!("a key is one character or `space`, not `{key}`")));
                let hold =
                    Cycles((f64::from(words.number("hold", USUAL_HOLD_MS)?) * machine.cycles_per_second / 1e3) as u64);
                Part::Contact { pins: words.main()?, key: key.transpose()?, hold: (kind == "button").then_some(hold) }
            }
            "digit" | "bcd" => Part::Digits(Digits::new(&mut words, kind == "bcd")?),
            "icm7218" => Part::Icm7218(Icm7218::new(&mut words)?),
            "lcd" => Part::Lcd(Lcd::new(&mut words)?),
            "serial" => Part::Serial(Serial::new(&mut words, machine)?),
            _ => return Err(format!("there is no part `{kind}`; the parts are {}", Parts::KINDS.join(", "))),
        };
        words.finish()?;
        self.parts.push((name, part));
        Ok(())
    }

    /// Tells the parts of a port's level, and whether the program has just written it.
    pub fn observe(&mut self, at: Cycles, port: usize, level: u8, is_written: bool) {
        let old = std::mem::replace(&mut self.levels[port], level);
        let change = wiring::Change { levels: &self.levels, port, old, is_written };
        for (_, part) in &mut self.parts {
            match part {
                Part::Digits(digits) => digits.observe(&change),
                Part::Icm7218(driver) => driver.observe(&change),
                Part::Lcd(lcd) => lcd.observe(&change),
                Part::Serial(serial) => serial.observe(at, &change),
                Part::Leds { .. } | Part::Contact { .. } => {}
            }
        }
    }

    /// A bit for each port to which one of them may answer.
    pub fn heeded(&self) -> u32 {
        let ports =
            self.parts.iter().filter_map(|(_, part)| if let Part::Lcd(lcd) = part { lcd.heeds() } else { None });
        ports.fold(0, |bits, port| bits | 1 << port)
    }

    /// What they put on the pins, after what they have observed.
    pub fn answers(&mut self) -> Vec<Input> {
        self.parts
            .iter_mut()
            .flat_map(|(_, part)| if let Part::Lcd(lcd) = part { lcd.answer() } else { Vec::new() })
            .collect()
    }

    pub fn faces(&self, machine: &dyn Machine) -> Vec<Face> {
        let face = |(name, part): &(String, Part)| {
            let (reading, picture) = match part {
                Part::Leds { pins, lit_when_low } => {
                    let lamp = |is_high: bool| if is_high != *lit_when_low { '●' } else { '○' };
                    (pins.each(&self.levels).rev().map(lamp).collect(), Vec::new())
                }
                Part::Contact { pins, key, hold } => {
                    let states = if hold.is_some() { ["up", "down"] } else { ["open", "closed"] };
                    let key = key.map(|key| if key == ' ' { " (space)".into() } else { format!(" ({key})") });
                    (format!("{}{}", states[usize::from(pins.is_held(machine))], key.unwrap_or_default()), Vec::new())
                }
                Part::Digits(digits) => digits::show(&digits.segments(&self.levels)),
                Part::Icm7218(driver) => digits::show(&driver.segments()),
                Part::Lcd(lcd) => (String::new(), lcd.show()),
                Part::Serial(serial) => (String::new(), serial.show(machine.cycles())),
            };
            Face { name: name.clone(), reading, picture, can_be_pressed: matches!(part, Part::Contact { .. }) }
        };
        self.parts.iter().map(face).collect()
    }

    /// The contact that has this key or this name.
    pub fn find(&self, word: &str) -> Option<usize> {
        let is_meant = |(name, part): &(String, Part)| matches!(part, Part::Contact { key, .. } if key.is_some() && *key == key_named(word) || name.eq_ignore_ascii_case(word));
        self.parts.iter().position(is_meant)
    }

    /// Presses a button and lets it go, or throws a switch.
    pub fn press(&self, index: usize, machine: &dyn Machine) -> Gesture {
        let Some((_, Part::Contact { pins, hold, .. })) = self.parts.get(index) else { return Vec::new() };
        let first = pins.drive(hold.is_none() && pins.is_held(machine)).map(|input| (Cycles(0), input));
        first.chain(hold.iter().flat_map(|&hold| pins.drive(true).map(move |input| (hold, input)))).collect()
    }

    /// Sends `bytes` from the serial terminal, if one can send.
    pub fn send(&self, bytes: &[u8]) -> Option<Gesture> {
        self.parts.iter().find_map(|(_, part)| if let Part::Serial(serial) = part { serial.send(bytes) } else { None })
    }
}

fn key_named(word: &str) -> Option<char> {
    if word.eq_ignore_ascii_case("space") { Some(' ') } else { word.to_ascii_lowercase().parse().ok() }
}
