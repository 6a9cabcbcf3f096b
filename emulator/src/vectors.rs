//! Reads single-instruction test vectors. They are other people's work and are not kept here, so
//! their tests are opt-in: `RETROIDE_VECTORS=folder cargo test -- --ignored`.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use flate2::read::GzDecoder;
use serde_json::Value;

/// Calls `check` on every case of `cpu`'s file.
pub fn for_each(cpu: &str, check: impl Fn(&Value)) {
    let folder = std::env::var("RETROIDE_VECTORS").expect("RETROIDE_VECTORS names the vectors' folder");
    let file = File::open(Path::new(&folder).join(format!("{cpu}.jsonl.gz"))).unwrap();
    let lines = BufReader::new(GzDecoder::new(file)).lines();
    let count = lines.map(|line| check(&serde_json::from_str(&line.unwrap()).unwrap())).count();
    assert!(count > 10_000, "only {count} cases");
}

pub fn number(value: &Value) -> u16 {
    value.as_u64().unwrap_or_else(|| panic!("{value} is no number")) as u16
}

/// The `[address, byte]` pairs of a memory.
pub fn cells(memory: &Value) -> impl Iterator<Item = (u16, u8)> {
    memory.as_array().into_iter().flatten().map(|pair| (number(&pair[0]), number(&pair[1]) as u8))
}

/// The `[port, value, kind]` transfers of a case.
pub fn transfers(case: &Value) -> impl Iterator<Item = (&Value, u8, &str)> {
    let transfers = case["ports"].as_array().into_iter().flatten();
    transfers.map(|t| (&t[0], number(&t[1]) as u8, t[2].as_str().unwrap()))
}

impl crate::Bus for std::collections::HashMap<u16, u8> {
    fn read(&mut self, address: u16) -> u8 {
        self.get(&address).copied().unwrap_or(0)
    }
    fn write(&mut self, address: u16, value: u8) {
        self.insert(address, value);
    }
}
