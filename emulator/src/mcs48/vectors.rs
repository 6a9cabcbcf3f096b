use serde_json::Value;

use super::*;
use crate::Event;
use crate::vectors::{cells, for_each, number, transfers};

const REGISTERS: [(&str, &str); 11] = [
    ("pc", "PC"),
    ("a", "A"),
    ("psw", "PSW"),
    ("f1", "F1"),
    ("mb", "MB"),
    ("t", "T"),
    ("tmode", "TMODE"),
    ("tf", "TF"),
    ("ie", "IE"),
    ("tie", "TIE"),
    ("in_isr", "ISR"),
];

/// Sets whatever `state` mentions.
fn load(m: &mut Mcs48, state: &Value) {
    let get = |key: &str| state.get(key).map(number);
    for (key, name) in REGISTERS {
        if let Some(value) = get(key) {
            registers::set(m, m.description.register(name).unwrap(), value);
        }
    }
    m.timer.prescaler = get("prescaler").map_or(m.timer.prescaler, |v| v as u8);
    m.timer.t1_was_high = get("t1_last").map_or(m.timer.t1_was_high, |v| v != 0);
    m.timer.request = get("tirq").map_or(m.timer.request, |v| v != 0);
    for (index, port) in PORTS.iter().enumerate() {
        let key = port.name.to_lowercase();
        m.ports.latch[index] = get(&key).map_or(m.ports.latch[index], |v| v as u8);
        if let Some(level) = state["pins"].get(&key) {
            m.ports.outside[index] = number(level) as u8;
        }
    }
    for (key, space) in [("ram", Space::Ram), ("xram", Space::Xram), ("rom", Space::Rom)] {
        cells(&state[key]).for_each(|(address, byte)| m.poke(Cell { space, address }, byte));
    }
}

#[test]
#[ignore = "needs RETROIDE_VECTORS"]
fn every_vector_passes() {
    let probe = std::cell::RefCell::new(Probe::default());
    for_each("mcs48", |case| {
        let (name, initial) = (&case["name"], &case["initial"]);
        let ram_bytes = Some(number(&initial["ram_size"]).into());
        let mut m = Mcs48::new(&Setup { ram_bytes, ..Setup::default() });
        load(&mut m, initial);
        let mut writes = Vec::new();
        for (port, value, kind) in transfers(case) {
            let port = m.description.port(port.as_str().unwrap()).unwrap();
            match kind {
                "r" => m.ports.outside[port] = value,
                "or" => m.ports.latch[port] = 0,
                _ => {}
            }
            writes.extend((kind != "r").then_some((port as u8, value)));
        }
        let before = m.clone();

        let probe = &mut probe.borrow_mut();
        m.run(probe, Cycles(1));

        let mut expected = Mcs48 { ram: before.ram, xram: before.xram, ..m.clone() };
        load(&mut expected, &case["final"]);
        expected.calls = m.calls.clone();
        assert!(m == expected, "{name}");
        assert_eq!(m.cycles, Cycles(number(&case["cycles"]).into()), "{name}");
        let write = |(_, event)| if let Event::Write { port, value, .. } = event { Some((port, value)) } else { None };
        assert_eq!(probe.events.drain(..).filter_map(write).collect::<Vec<_>>(), writes, "{name}");
    });
}
