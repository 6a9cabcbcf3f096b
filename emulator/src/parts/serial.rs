//! A terminal on pins that the program works itself: eight bits, no parity, idle high.

use std::collections::VecDeque;

use isa::Cycles;

use super::Gesture;
use super::wiring::{Change, Wires, Words};
use crate::Description;
use crate::screen::ascii;

const COLUMNS: usize = 64;
const ROWS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Serial {
    /// As the machine sees them.
    tx: Wires,
    rx: Option<Wires>,
    bit_cycles: f64,
    is_low: bool,
    /// When the start bit began, and the bits that have been sampled since, itself the first.
    frame: Option<(Cycles, Vec<bool>)>,
    lines: VecDeque<String>,
    last: u8,
}

impl Serial {
    pub fn new(words: &mut Words, machine: &Description) -> Result<Serial, String> {
        let bit_cycles = machine.cycles_per_second / f64::from(words.number("baud", 1200)?);
        Ok(Serial {
            tx: words.wires("tx")?,
            rx: words.optional("rx")?,
            bit_cycles,
            is_low: false,
            frame: None,
            lines: [String::new()].into(),
            last: 0,
        })
    }

    pub fn observe(&mut self, at: Cycles, change: &Change) {
        let Some(is_high) = self.tx.edge(change) else { return };
        self.sample_until(at);
        self.is_low = !is_high;
        if self.is_low && self.frame.is_none() {
            self.frame = Some((at, Vec::new()));
        }
    }

    /// Each bit is sampled in its middle. A frame with no stop bit shows as a blot.
    fn sample_until(&mut self, now: Cycles) {
        let Some((start, bits)) = &mut self.frame else { return };
        bits.resize((((now - *start).0 as f64 / self.bit_cycles + 0.5) as usize).clamp(bits.len(), 10), !self.is_low);
        match bits[..] {
            [true, ..] => {}
            [false, ref data @ .., stop] if data.len() == 8 => {
                let code = data.iter().rev().fold(0, |code, &bit| code << 1 | u8::from(bit));
                self.print(if stop { code } else { 0xFF });
            }
            _ => return,
        }
        self.frame = None;
    }

    fn print(&mut self, code: u8) {
        let follows_cr = std::mem::replace(&mut self.last, code) == b'\r';
        let Some(line) = self.lines.back_mut() else { return };
        match code {
            b'\n' if follows_cr => {}
            b'\r' | b'\n' => self.lines.push_back(String::new()),
            0x08 => _ = line.pop(),
            _ if line.chars().count() < COLUMNS => line.push(ascii(code)),
            _ => self.lines.push_back(ascii(code).into()),
        }
        self.lines.drain(..self.lines.len().saturating_sub(ROWS));
    }

    pub fn show(&self, now: Cycles) -> Vec<String> {
        let mut up_to_date = self.clone();
        up_to_date.sample_until(now);
        up_to_date.lines.into()
    }

    /// With a rest of ten bits after each, in which a simple program can echo it.
    pub fn send(&self, bytes: &[u8]) -> Option<Gesture> {
        let rx = self.rx.as_ref()?;
        let frame = |&byte: &u8| {
            (0..22)
                .map(move |bit| bit > 8 || bit > 0 && (if byte == b'\n' { b'\r' } else { byte }) >> (bit - 1) & 1 != 0)
        };
        let levels = (0..).zip(bytes.iter().flat_map(frame));
        Some(
            levels
                .flat_map(|(bit, high)| {
                    rx.drive(high).map(move |input| (Cycles((f64::from(bit) * self.bit_cycles) as u64), input))
                })
                .collect(),
        )
    }
}
