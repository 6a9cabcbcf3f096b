//! Where each slot lives. A routine that cannot be re-entered has its slots at fixed addresses.
//!
//! Any other has a frame on the stack. IX points at the caller's IX, just under the return address.
//! Beneath come the arguments, the old value of the routine's display cell if it has one, what is
//! cleared, and the rest. The cell holds the newest frame, for the routines inside it.

use isa::asm::Reference;
use rustc_hash::FxHashMap;

use super::runtime;
use crate::ir::{Module, Proc, SlotId};
use crate::symbols::RoutineId;

/// When the routines' variables come to more than this, the larger frames share the stack.
const MOST_STATIC: usize = 0x2000;
const SMALL_FRAME: usize = 0x40;

#[derive(Clone, Copy)]
pub enum Home {
    Fixed(Reference),
    /// So many bytes under its owner's IX.
    Stacked(usize),
}

pub struct Frame {
    pub display: Option<Reference>,
    /// The bytes under the arguments and the display that must be cleared, and those that need not.
    pub cleared: usize,
    pub uncleared: usize,
    pub size: usize,
}

#[derive(Default)]
pub struct Frames {
    homes: FxHashMap<SlotId, Home>,
    pub stacked: FxHashMap<RoutineId, Frame>,
    /// The bytes at the label `variables`, and those at `workspace`.
    pub variables: usize,
    pub workspace: usize,
}

pub fn size_of(slots: &[SlotId], module: &Module) -> usize {
    slots.iter().map(|&slot| module[slot].size).sum()
}

fn slots_of(proc: &Proc) -> Vec<SlotId> {
    [&proc.receives[..], &proc.cleared, &proc.uncleared].concat()
}

impl Frames {
    pub fn of(module: &Module) -> Frames {
        let size = |proc: &Proc| size_of(&slots_of(proc), module);
        let is_crowded = module.procs[1..].iter().map(size).sum::<usize>() + size(&module.procs[0]) / 4 > MOST_STATIC;
        let mut frames = Frames::default();
        for (n, proc) in module.procs.iter().enumerate() {
            if proc.is_recursive || is_crowded && n > 0 && proc.workspace.is_empty() && size(proc) > SMALL_FRAME {
                frames.stack(proc, module);
            } else {
                frames.fix(proc, module);
            }
        }
        frames
    }

    pub fn home(&self, slot: SlotId) -> Home {
        self.homes[&slot]
    }

    fn reserve(&mut self, bytes: usize) -> Reference {
        self.variables += bytes;
        runtime("variables").plus((self.variables - bytes) as u16)
    }

    fn fix(&mut self, proc: &Proc, module: &Module) {
        for slot in slots_of(proc) {
            let address = match proc.workspace.iter().position(|&own| own == slot) {
                Some(place) => runtime("workspace").plus(size_of(&proc.workspace[..place], module) as u16),
                None => self.reserve(module[slot].size),
            };
            self.homes.insert(slot, Home::Fixed(address));
        }
        self.workspace = self.workspace.max(size_of(&proc.workspace, module));
    }

    fn stack(&mut self, proc: &Proc, module: &Module) {
        let display = slots_of(proc).iter().any(|&slot| module[slot].is_shared).then(|| self.reserve(2));
        // Words go nearest to IX, unless `addr` could show that they are out of order.
        let (mut cleared, mut uncleared) = (proc.cleared.clone(), proc.uncleared.clone());
        cleared.reverse();
        if cleared.iter().any(|&slot| !module[slot].is_aliased) {
            cleared.sort_by_key(|&slot| module[slot].size);
        }
        cleared.splice(
            ..0,
            uncleared.extract_if(.., |&mut slot| module[slot].size == 2 && size_of(&proc.cleared, module) > 64),
        );
        uncleared.sort_by_key(|&slot| module[slot].size);
        let mut depth = 0;
        for (slots, gap) in [
            (&proc.receives, if display.is_some() { 2 } else { 0 }),
            (&cleared, size_of(&cleared, module) % 2),
            (&uncleared, 0),
        ] {
            for &slot in slots {
                depth += module[slot].size;
                self.homes.insert(slot, Home::Stacked(depth));
            }
            depth += gap;
        }
        let (cleared, uncleared) = (size_of(&cleared, module).next_multiple_of(2), size_of(&uncleared, module));
        self.stacked.insert(proc.routine, Frame { display, cleared, uncleared, size: depth });
    }
}
