use std::collections::HashMap;

use serde_json::Value;

use super::*;
use crate::vectors::{cells, for_each, number};

fn load(state: &Value) -> (M6809, HashMap<u16, u8>) {
    let [a, b, dp, cc] = ["a", "b", "dp", "cc"].map(|key| number(&state[key]) as u8);
    let [pc, x, y, u, s] = ["pc", "x", "y", "u", "s"].map(|key| number(&state[key]));
    (M6809 { pc, a, b, x, y, u, s, dp, cc }, cells(&state["ram"]).collect())
}

#[test]
#[ignore = "needs RETROIDE_VECTORS"]
fn every_vector_passes() {
    for_each("m6809", |case| {
        let ((mut cpu, mut ram), (mut expected, expected_ram)) = (load(&case["initial"]), load(&case["final"]));
        let (cycles, _) = cpu.step(&mut ram);
        [&mut cpu, &mut expected].into_iter().for_each(|own| own.cc &= number(&case["flag_mask"]) as u8);
        assert_eq!((cpu, ram), (expected, expected_ram), "{}", case["name"]);
        assert!(case["waits"] == true || case["cycles"] == cycles, "{} took {cycles}", case["name"]);
    });
}
