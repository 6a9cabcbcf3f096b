//! POKEY's four voices. Sound is made afterwards, from a log of what was written.

use std::sync::Arc;

use super::CLOCK_HZ;
use crate::Voice;

const AUDCTL: usize = 8;
const SAMPLE_RATE: u32 = 44_100;
const LONGEST_SECONDS: f64 = 1200.0;
/// By the top three bits of AUDC.
const TIMBRES: [&str; 8] = ["rumble", "rattle", "engine", "rattle", "noise", "tone", "buzz", "tone"];

#[derive(Clone, PartialEq)]
pub struct Pokey {
    registers: [u8; 9],
    /// The clock, the register and its value.
    log: Option<Arc<Vec<(u64, u8, u8)>>>,
}

/// The bits of a shift register of this width, over one period.
fn polynomial(width: u32, tap: u32) -> Vec<bool> {
    let states =
        std::iter::successors(Some(1_u32), |state| Some(state >> 1 | ((state ^ state >> tap) & 1) << (width - 1)));
    states.take((1 << width) - 1).map(|state| state & 1 == 1).collect()
}

impl Pokey {
    pub fn new(records: bool) -> Pokey {
        Pokey { registers: [0; 9], log: records.then(Arc::default) }
    }

    pub fn write(&mut self, clock: u64, register: u8, value: u8) {
        if std::mem::replace(&mut self.registers[usize::from(register)], value) != value {
            self.log.iter_mut().for_each(|log| Arc::make_mut(log).push((clock, register, value)));
        }
    }

    /// The clocks between two pulses of a voice's divider.
    fn period(&self, voice: usize) -> u64 {
        let (control, pair) = (self.registers[AUDCTL], voice / 2);
        let (is_fast, is_joined) = (control & 0x40 >> pair != 0, voice % 2 == 1 && control & 0x10 >> pair != 0);
        let own = u64::from(self.registers[2 * voice]);
        let count = if is_joined { own << 8 | u64::from(self.registers[2 * voice - 2]) } else { own };
        match is_fast {
            true if is_joined => count + 7,
            true if voice.is_multiple_of(2) => count + 4,
            _ => (count + 1) * if control & 1 == 0 { 28 } else { 114 },
        }
    }

    pub fn voices(&self) -> Vec<Voice> {
        let voice = |n: usize| {
            let control = self.registers[2 * n + 1];
            Voice {
                hertz: CLOCK_HZ / (2 * self.period(n)) as f64,
                volume: control & 15,
                timbre: if control & 0x10 != 0 { "level" } else { TIMBRES[usize::from(control >> 5)] },
            }
        };
        (0..4).map(voice).collect()
    }

    /// All that has been played up to `now`, in eight bits and one channel.
    pub fn wav(&self, now: u64) -> Option<Vec<u8>> {
        let (mut writes, mut chip) = (self.log.as_ref()?.iter().peekable(), Pokey::new(false));
        let polynomials = [(4, 1), (5, 2), (9, 4), (17, 5)].map(|(width, tap)| polynomial(width, tap));
        let mut voices = [(0_u64, false); 4];
        let count = ((now as f64 / CLOCK_HZ).min(LONGEST_SECONDS) * f64::from(SAMPLE_RATE)) as u32;
        let samples = (0..count).map(|n| {
            let clock = (f64::from(n) * CLOCK_HZ / f64::from(SAMPLE_RATE)) as u64;
            while let Some(&(_, register, value)) = writes.next_if(|write| write.0 <= clock) {
                chip.write(clock, register, value);
            }
            let level = |(n, (due, is_high)): (usize, &mut (u64, bool))| {
                let control = chip.registers[2 * n + 1];
                while *due <= clock {
                    let bit = |which: usize| polynomials[which][*due as usize % polynomials[which].len()];
                    let noise = if control & 0x40 != 0 { 0 } else { 3 - usize::from(chip.registers[AUDCTL] >> 7) };
                    if control & 0x80 != 0 || bit(1) {
                        *is_high = if control & 0x20 != 0 { !*is_high } else { bit(noise) };
                    }
                    *due += chip.period(n);
                }
                2 * i16::from(control & 15) * if *is_high || control & 0x10 != 0 { 1 } else { -1 }
            };
            (128 + voices.iter_mut().enumerate().map(level).sum::<i16>()) as u8
        });
        let format = [16, 0x1_0001, SAMPLE_RATE, SAMPLE_RATE, 0x8_0001].map(u32::to_le_bytes);
        let header = [
            b"RIFF",
            &(count + 36).to_le_bytes(),
            &b"WAVEfmt "[..],
            format.as_flattened(),
            b"data",
            &count.to_le_bytes(),
        ];
        Some(header.concat().into_iter().chain(samples).collect())
    }
}
