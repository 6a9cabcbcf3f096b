//! Time as users write it.

use std::str::FromStr;

use emulator::Description;
use isa::Cycles;

/// `250us`, `10ms`, `1.5s`, or a bare number of cycles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Time {
    Cycles(u64),
    Seconds(f64),
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Time, String> {
        let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
        let seconds = |per_second: f64| number.parse().ok().map(|n: f64| Time::Seconds(n / per_second));
        let time = match unit.trim().to_lowercase().as_str() {
            "" => number.parse().ok().map(Time::Cycles),
            "us" | "µs" | "μs" => seconds(1e6),
            "ms" => seconds(1e3),
            "s" => seconds(1.0),
            _ => None,
        };
        time.ok_or_else(|| format!("`{text}` is not a time; write 250us, 10ms, 1.5s or a number of cycles"))
    }
}

impl Time {
    pub fn cycles(self, machine: &Description) -> Cycles {
        match self {
            Time::Cycles(cycles) => Cycles(cycles),
            Time::Seconds(seconds) => Cycles((seconds * machine.cycles_per_second).round() as u64),
        }
    }

    /// `cycles` in the unit that suits them, as in `10.28 ms`.
    pub fn show(cycles: Cycles, machine: &Description) -> String {
        match cycles.0 as f64 / machine.cycles_per_second {
            seconds @ 1.0.. => format!("{seconds:.2} s"),
            seconds @ 0.001.. => format!("{:.2} ms", seconds * 1e3),
            seconds => format!("{:.0} us", seconds * 1e6),
        }
    }
}
