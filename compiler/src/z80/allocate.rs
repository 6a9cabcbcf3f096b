//! Chooses what BC holds in each innermost loop. It is only ever a copy, so that memory stays
//! right for the debugger, and whatever needs BC need only load it again.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Generator;
use super::frames::Home;
use crate::ir::{self, Callee, Op, SlotId, Word};
use crate::typed::BinaryOp;

/// The T-states to copy one pair to another, and to load one from a fixed address or from a frame.
const COPY: i32 = 8;
const FIXED_LOAD: i32 = 18;
const FRAME_LOAD: i32 = 38;

impl Generator<'_> {
    pub(super) fn allocate(&self) -> Vec<(RangeInclusive<usize>, SlotId)> {
        let loops = if self.optimises() { ir::loops(&self.proc.code) } else { Vec::new() };
        loops.into_iter().filter_map(|ops| Some((ops.clone(), self.hottest(&self.proc.code[ops])?))).collect()
    }

    fn hottest(&self, ops: &[Op]) -> Option<SlotId> {
        let load = |slot: SlotId| if let Home::Fixed(_) = self.out.frames.home(slot) { FIXED_LOAD } else { FRAME_LOAD };
        let (mut gains, mut reloads, mut calls) = (BTreeMap::<SlotId, i32>::new(), 0, false);
        for op in ops {
            if let Op::Set(slot, _) = op {
                *gains.entry(*slot).or_default() -= COPY;
            }
            op.walk(&mut |word| match word {
                Word::Get(slot) => *gains.entry(*slot).or_default() += load(*slot) - COPY,
                Word::Call(Callee::Routine(_), _) => calls = true,
                Word::Call(..) | Word::Binary(BinaryOp::Div | BinaryOp::Mod, ..) => reloads += 1,
                _ => {}
            });
        }
        let candidates = gains.into_iter().filter(|&(slot, _)| !self.out.module[slot].is_aliased && self.is_near(slot));
        let best = candidates.map(|(slot, gain)| (gain - reloads * load(slot), slot)).max();
        best.filter(|&(gain, _)| gain > 0 && !calls).map(|(_, slot)| slot)
    }
}
