//! The trace as a Value Change Dump.

use std::fmt::Write;

use isa::Cycles;

use crate::{Pin, Session, Signal};

impl Session {
    /// Every pin is a wire of its own, since some readers take no buses, and so is each handler.
    pub fn vcd(&self) -> String {
        let (machine, trace, now) = (self.description(), self.trace(), self.machine().cycles());
        let pins = machine
            .ports
            .iter()
            .enumerate()
            .flat_map(|(port, own)| (0..own.width).map(move |bit| Signal::Pin(Pin { port, mask: 1 << bit })));
        let signals: Vec<Signal> = pins.chain((0..machine.interrupts.len()).map(Signal::Handler)).collect();
        // Readers make a sample of every tick, so a tick is no finer than a cycle needs.
        let (unit, ticks_per_second) = if machine.cycles_per_second > 1e6 { ("10 ns", 1e8) } else { ("100 ns", 1e7) };
        let tick = |at: Cycles| (at.0 as f64 * ticks_per_second / machine.cycles_per_second).round() as u64;
        let mut text = format!("$version retroide $end\n$timescale {unit} $end\n$scope module board $end\n");
        let mut changes = Vec::new();
        for (code, &signal) in ('!'..).zip(&signals) {
            _ = writeln!(text, "$var wire 1 {code} {} $end", signal.name(machine));
            let edges = trace.edges(signal, Cycles(1)..now + Cycles(1));
            let first = trace.value(signal, Cycles(0)).map_or('x', |value| char::from(b'0' + value));
            changes.extend(
                [(0, first, code)]
                    .into_iter()
                    .chain(edges.map(|(at, value)| (tick(at), char::from(b'0' + value), code))),
            );
        }
        changes.sort_by_key(|change| change.0);
        text += "$upscope $end\n$enddefinitions $end\n";
        for together in changes.chunk_by(|a, b| a.0 == b.0) {
            _ = writeln!(text, "#{}", together[0].0);
            together.iter().for_each(|(_, value, code)| _ = writeln!(text, "{value}{code}"));
        }
        text + &format!("#{}\n", tick(now) + 1)
    }
}
