use std::collections::HashMap;

use serde_json::Value;

use super::*;
use crate::vectors::{cells, for_each, number, transfers};

#[derive(Default)]
struct Bench {
    ram: HashMap<u16, u8>,
    input: u8,
    transfers: Vec<(u16, u8)>,
}

impl Bus for Bench {
    fn fetch(&mut self, address: u16) -> u8 {
        self.read(address)
    }
    fn read(&mut self, address: u16) -> u8 {
        self.ram.get(&address).copied().unwrap_or(0)
    }
    fn write(&mut self, address: u16, value: u8) {
        self.ram.insert(address, value);
    }
    fn input(&mut self, port: u16) -> u8 {
        self.output(port, self.input);
        self.input
    }
    fn output(&mut self, port: u16, value: u8) {
        self.transfers.push((port, value));
    }
}

/// Sets whatever `state` mentions.
fn load(cpu: &mut Z80, state: &Value) {
    for (key, value) in state.as_object().unwrap().iter().filter(|entry| entry.0 != "ram") {
        let (word, byte) = (number(value), number(value) as u8);
        match key.as_str() {
            "pc" => cpu.pc = word,
            "sp" => cpu.sp = word,
            "ix" => cpu.set_pair(IX, word),
            "iy" => cpu.set_pair(IY, word),
            "af_" => cpu.alternate[F..].copy_from_slice(&word.to_le_bytes()),
            "bc_" | "de_" | "hl_" => {
                cpu.alternate["bcdehl".find(&key[..2]).unwrap()..][..2].copy_from_slice(&word.to_be_bytes())
            }
            "i" => cpu.i = byte,
            "r" => cpu.set_refresh(byte),
            "im" => cpu.mode = byte,
            "iff1" => cpu.iff1 = byte != 0,
            "iff2" => cpu.iff2 = byte != 0,
            name => "bcdehlfa".find(name).into_iter().for_each(|place| cpu.r[place] = byte),
        }
    }
}

#[test]
#[ignore = "needs RETROIDE_VECTORS"]
fn every_vector_passes() {
    for_each("z80", |case| {
        let (name, mut cpu) = (&case["name"], Z80::default());
        load(&mut cpu, &case["initial"]);
        let input = transfers(case).next().map_or(0, |transfer| transfer.1);
        let mut bench = Bench { ram: cells(&case["initial"]["ram"]).collect(), input, ..Bench::default() };
        assert_eq!(u16::from(cpu.step(&mut bench)), number(&case["cycles"]), "{name}");
        let mut expected = cpu.clone();
        load(&mut expected, &case["final"]);
        for cpu in [&mut cpu, &mut expected] {
            cpu.r[F] &= case.get("flag_mask").map_or(0xFF, number) as u8;
            cpu.set_refresh(cpu.refresh());
        }
        assert_eq!(cpu, expected, "{name}");
        assert_eq!(bench.ram, cells(&case["final"]["ram"]).collect(), "{name}");
        assert_eq!(bench.transfers, transfers(case).map(|t| (number(t.0), t.1)).collect::<Vec<_>>(), "{name}");
    });
}
