use std::collections::HashMap;

use serde_json::Value;

use super::*;
use crate::vectors::{cells, for_each, number};

fn load(state: &Value) -> (M6502, HashMap<u16, u8>) {
    let [a, x, y, s, p] = ["a", "x", "y", "s", "p"].map(|key| number(&state[key]) as u8);
    (M6502 { pc: number(&state["pc"]), a, x, y, s, p }, cells(&state["ram"]).collect())
}

#[test]
#[ignore = "needs RETROIDE_VECTORS"]
fn every_vector_passes() {
    for_each("m6502", |case| {
        let (mut cpu, mut ram) = load(&case["initial"]);
        assert_eq!(cpu.step(&mut ram), Some(number(&case["cycles"]) as u8), "{}", case["name"]);
        assert_eq!((cpu, ram), load(&case["final"]), "{}", case["name"]);
    });
}

#[test]
fn only_an_irq_can_be_masked() {
    let (mut cpu, mut ram) =
        (M6502 { pc: 0x1234, ..M6502::default() }, HashMap::from([(0xFFFB, 2), (0xFFFF, 3), (0x200, 0x40)]));
    assert_eq!((cpu.interrupt(&mut ram), cpu.non_maskable_interrupt(&mut ram), cpu.pc), (None, 7, 0x200));
    cpu.step(&mut ram);
    cpu.p &= !I;
    assert_eq!((cpu.pc, cpu.interrupt(&mut ram), cpu.pc, ram[&0x1FD]), (0x1234, Some(7), 0x300, UNUSED));
}
