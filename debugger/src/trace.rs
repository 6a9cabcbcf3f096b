//! What the pins and the handlers have done, for the logic analyser. It only grows, so it is kept
//! outside the snapshots.

use std::collections::VecDeque;

use emulator::{Description, Event, Machine};
use isa::Cycles;

use crate::{Pin, Time};

/// For each port and each handler. Sixteen bytes each.
const MOST_CHANGES: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Pin(Pin),
    /// It is 1 while the handler of this source runs.
    Handler(usize),
}

impl Signal {
    pub fn find(name: &str, machine: &Description) -> Result<Signal, String> {
        let source = machine.interrupts.iter().position(|source| source.eq_ignore_ascii_case(name));
        let handler = source.filter(|_| machine.port(name).is_none() || name.chars().all(|c| c.is_ascii_lowercase()));
        handler.map_or_else(|| Pin::find(name, machine).map(Signal::Pin), |source| Ok(Signal::Handler(source)))
    }

    pub fn name(self, machine: &Description) -> String {
        match self {
            Signal::Pin(pin) => pin.name(machine),
            Signal::Handler(source) => machine.interrupts[source].into(),
        }
    }

    pub fn is_bus(self) -> bool {
        matches!(self, Signal::Pin(pin) if !pin.mask.is_power_of_two())
    }
}

#[derive(Clone, Copy)]
struct Change {
    at: Cycles,
    level: u8,
    /// For the entry to a handler.
    latency: u32,
}

#[derive(Clone)]
struct Track {
    /// The first is only the level to start from.
    changes: VecDeque<Change>,
    /// How many have been forgotten.
    dropped: u64,
    /// The bits that have ever changed.
    busy: u8,
}

pub struct Trace {
    /// The ports', and then the handlers'.
    tracks: Vec<Track>,
    ports: usize,
    most: usize,
}

impl Trace {
    pub(crate) fn new(machine: &dyn Machine, keeps_all: bool) -> Trace {
        let Description { ports, interrupts, .. } = machine.description();
        let levels = (0..ports.len()).map(|port| machine.pins(port).level).chain(interrupts.iter().map(|_| 0));
        let track =
            |level: u8| Track { changes: [Change { at: Cycles(0), level, latency: 0 }].into(), dropped: 0, busy: 0 };
        Trace {
            tracks: levels.map(track).collect(),
            ports: ports.len(),
            most: if keeps_all { usize::MAX } else { MOST_CHANGES },
        }
    }

    pub(crate) fn record(&mut self, at: Cycles, event: Event) {
        let last = |track: &Track| track.changes[track.changes.len() - 1];
        let running = (self.ports..self.tracks.len()).filter(|&n| last(&self.tracks[n]).level == 1);
        let (index, level, latency) = match event {
            Event::Write { port, level, .. } | Event::Level { port, level } => (port.into(), level, 0),
            Event::Enter { source, latency } => (self.ports + usize::from(source), 1, latency),
            Event::Leave if let Some(index) = running.max_by_key(|&n| last(&self.tracks[n]).at) => (index, 0, 0),
            _ => return,
        };
        let track = &mut self.tracks[index];
        if level != last(track).level {
            track.busy |= level ^ last(track).level;
            if track.changes.len() == self.most {
                track.changes.pop_front();
                track.dropped += 1;
            }
            track.changes.push_back(Change { at, level, latency });
        }
    }

    pub(crate) fn forget_after(&mut self, time: Cycles) {
        self.tracks
            .iter_mut()
            .for_each(|track| track.changes.truncate(track.changes.partition_point(|change| change.at <= time).max(1)));
    }

    /// Its track, and the way to its value from a level.
    fn source(&self, signal: Signal) -> (&VecDeque<Change>, Pin) {
        let pin = match signal {
            Signal::Pin(pin) => pin,
            Signal::Handler(source) => Pin { port: self.ports + source, mask: 1 },
        };
        (&self.tracks[pin.port].changes, pin)
    }

    /// `None` if that is too long ago.
    pub fn value(&self, signal: Signal, time: Cycles) -> Option<u8> {
        let (changes, pin) = self.source(signal);
        Some(pin.read(changes[changes.partition_point(|change| change.at <= time).checked_sub(1)?].level))
    }

    /// Each moment in `times` at which it changed, with its new value.
    pub fn edges(
        &self,
        signal: Signal,
        times: std::ops::Range<Cycles>,
    ) -> impl DoubleEndedIterator<Item = (Cycles, u8)> {
        let (changes, pin) = self.source(signal);
        let place = |time: Cycles| changes.partition_point(|change| change.at < time).max(1);
        let edges = (place(times.start)..place(times.end))
            .filter(move |&n| (changes[n].level ^ changes[n - 1].level) & pin.mask != 0);
        edges.map(move |n| (changes[n].at, pin.read(changes[n].level)))
    }

    /// The signals that have changed. A port in which only a few pins have is those pins.
    pub fn busy(&self, machine: &Description) -> Vec<Signal> {
        let signals = |(port, track): (usize, &Track)| -> Vec<Signal> {
            match (port.checked_sub(self.ports), track.busy.count_ones()) {
                (_, 0) => Vec::new(),
                (Some(source), _) => vec![Signal::Handler(source)],
                (_, 1..=3) => (0..8)
                    .map(|bit| track.busy & 1 << bit)
                    .filter(|&mask| mask != 0)
                    .map(|mask| Signal::Pin(Pin { port, mask }))
                    .collect(),
                _ => vec![Signal::Pin(Pin { port, mask: machine.ports[port].mask() })],
            }
        };
        self.tracks.iter().enumerate().flat_map(signals).collect()
    }

    /// What the handler of `source` has done up to `now`. The times are those of the runs that are kept.
    pub(crate) fn describe_handler(&self, source: usize, now: Cycles, machine: &Description) -> String {
        let track = &self.tracks[self.ports + source];
        let changes: Vec<Change> = track.changes.iter().copied().take_while(|change| change.at <= now).collect();
        let entries: Vec<&Change> = changes.iter().filter(|change| change.level == 1).collect();
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return "never taken".into() };
        let durations: Vec<u64> =
            changes.windows(2).filter(|pair| pair[0].level == 1).map(|pair| (pair[1].at - pair[0].at).0).collect();
        let latencies: Vec<u64> = entries.iter().map(|entry| entry.latency.into()).collect();
        let spread = |what: &str, times: &[u64]| {
            let (mean, most) = (times.iter().sum::<u64>().checked_div(times.len() as u64)?, *times.iter().max()?);
            Some(format!(
                "{what} {} (at most {})",
                Time::show(Cycles(mean), machine),
                Time::show(Cycles(most), machine)
            ))
        };
        let period = (last.at - first.at).0.checked_div(entries.len() as u64 - 1);
        let is_running = changes.last().is_some_and(|change| change.level == 1);
        let busy = durations.iter().sum::<u64>() + if is_running { (now - last.at).0 } else { 0 };
        let parts = [
            Some(format!("count {}", entries.len() as u64 + track.dropped / 2)),
            period.map(|period| format!("period {}", Time::show(Cycles(period), machine))),
            spread("latency", &latencies),
            spread("duration", &durations),
            Some(format!("{:.1}% of the CPU", 100.0 * busy as f64 / (now - changes[0].at).0.max(1) as f64)),
            is_running.then(|| "in its handler".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
