//! Which pins a part is on, and the words that say so.

use crate::{Description, Input, Machine};

/// Each a port and a bit, the least significant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Wires(Vec<(usize, u8)>);

/// One port's change of level.
pub struct Change<'l> {
    /// Of every port, afterwards.
    pub levels: &'l [u8],
    pub port: usize,
    pub old: u8,
    pub is_written: bool,
}

impl Wires {
    /// `pins = group { "," group }`, `group = port [ "." bit [ "-" bit ] ]`, the most significant first.
    fn parse(text: &str, machine: &Description) -> Result<Wires, String> {
        let mut wires = Vec::new();
        for group in text.rsplit(',') {
            let (name, bits) = group.split_once('.').map_or((group, None), |(name, bits)| (name, Some(bits)));
            let port = machine.port(name).ok_or_else(|| machine.no_such_pin(group))?;
            let last = machine.ports[port].width - 1;
            let bit =
                |text: &str| text.parse().ok().filter(|&bit| bit <= last).ok_or_else(|| machine.no_such_pin(group));
            let (from, to) = bits
                .map(|bits| bits.split_once('-').unwrap_or((bits, bits)))
                .map_or(Ok((0, last)), |(a, b)| Ok::<_, String>((bit(a)?, bit(b)?)))?;
            wires.extend((from.min(to)..=from.max(to)).map(|bit| (port, bit)));
        }
        if wires.len() > 32 { Err("a part takes at most 32 pins".into()) } else { Ok(Wires(wires)) }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn each(&self, levels: &[u8]) -> impl DoubleEndedIterator<Item = bool> {
        self.0.iter().map(|&(port, bit)| levels[port] >> bit & 1 != 0)
    }

    pub fn read(&self, levels: &[u8]) -> u32 {
        self.each(levels).rev().fold(0, |value, is_high| value << 1 | u32::from(is_high))
    }

    /// What the first has changed to, if it has.
    pub fn edge(&self, change: &Change) -> Option<bool> {
        let (port, bit) = self.0[0];
        (port == change.port && (change.old ^ change.levels[port]) >> bit & 1 != 0)
            .then(|| change.levels[port] >> bit & 1 != 0)
    }

    pub fn is_written(&self, change: &Change) -> bool {
        change.is_written && self.0[0].0 == change.port
    }

    pub fn is_held(&self, machine: &dyn Machine) -> bool {
        machine.pins(self.0[0].0).outside >> self.0[0].1 & 1 == 0
    }

    pub fn drive(&self, high: bool) -> impl Iterator<Item = Input> {
        self.put(if high { u32::MAX } else { 0 })
    }

    pub fn put(&self, value: u32) -> impl Iterator<Item = Input> {
        let wires = self.0.iter().enumerate();
        wires.map(move |(n, &(port, bit))| Input::Drive {
            port,
            mask: 1 << bit,
            level: (value >> n & 1) as u8 * (1 << bit),
        })
    }

    /// That of the first.
    pub fn port(&self) -> usize {
        self.0[0].0
    }
}

/// The words about one part that have not been understood yet.
pub struct Words<'t> {
    kind: String,
    words: Vec<&'t str>,
    machine: &'t Description,
}

impl<'t> Words<'t> {
    /// With the kind of part, which is the first.
    pub fn of(text: &'t str, machine: &'t Description) -> (String, Words<'t>) {
        let mut words = text.split_whitespace();
        let kind = words.next().unwrap_or_default().to_ascii_lowercase();
        (kind.clone(), Words { kind, words: words.collect(), machine })
    }

    pub fn first(&self) -> Option<&'t str> {
        self.words.first().copied().filter(|word| !word.contains('='))
    }

    pub fn take(&mut self, name: &str) -> Option<String> {
        let place = self
            .words
            .iter()
            .position(|word| word.split_once('=').is_some_and(|(own, _)| own.eq_ignore_ascii_case(name)))?;
        Some(self.words.remove(place)[name.len() + 1..].into())
    }

    pub fn flag(&mut self, name: &str) -> bool {
        self.words.extract_if(.., |word| word.eq_ignore_ascii_case(name)).count() > 0
    }

    pub fn number(&mut self, name: &str, usual: u32) -> Result<u32, String> {
        self.take(name).map_or(Ok(usual), |text| {
            text.parse().ok().filter(|&n| n > 0).ok_or(format!("{name} is a whole number above 0, not `{text}`"))
        })
    }

    /// The pins that follow the kind.
    pub fn main(&mut self) -> Result<Wires, String> {
        let pins = self.first().ok_or(format!("{} needs its pins, as in `{0} P1.0`", self.kind))?;
        self.words.remove(0);
        Wires::parse(pins, self.machine)
    }

    pub fn optional(&mut self, name: &str) -> Result<Option<Wires>, String> {
        self.take(name).map(|pins| Wires::parse(&pins, self.machine)).transpose()
    }

    pub fn wires(&mut self, name: &str) -> Result<Wires, String> {
        self.optional(name)?.ok_or(format!("{} needs {name}=PINS", self.kind))
    }

    pub fn finish(self) -> Result<(), String> {
        self.words.first().map_or(Ok(()), |word| Err(format!("`{word}` means nothing to {}", self.kind)))
    }
}
