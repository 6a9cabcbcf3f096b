//! Where each slot lives, for a back end whose frames are plain blocks on a stack. Afterwards a
//! routine names only static slots and those of its own frame: the others go through the display.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::flow::places;
use super::{Base, Module, Op, Proc, Slot, SlotId, Width, Word};
use crate::symbols::{RoutineId, Symbols, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// So many bytes into the variables.
    Static(usize),
    /// At this address in page zero.
    Direct(u16),
    /// So many bytes up its owner's frame.
    Frame(usize),
    Imported(VariableId),
}

/// How the arguments come into a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// The routine stores them itself.
    Copied,
    /// The caller has pushed them, so they lie above the rest. Each takes at least so many bytes.
    Pushed(usize),
}

pub struct Policy<'a> {
    /// `None` if a routine with so many bytes of slots is to have no frame.
    pub passing: &'a dyn Fn(&Proc, usize) -> Option<Passing>,
    /// The addresses for the busiest words.
    pub direct: Range<u16>,
    /// How far up a frame an instruction can reach.
    pub reach: usize,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub locals: usize,
    pub arguments: usize,
}

pub struct Frames {
    homes: Vec<Home>,
    pub stacked: FxHashMap<RoutineId, Frame>,
    /// The bytes of the variables.
    pub statics: usize,
}

impl Frames {
    pub fn assign(module: &mut Module, symbols: &Symbols, policy: &Policy) -> Frames {
        let mut owned: FxHashMap<RoutineId, Vec<SlotId>> = FxHashMap::default();
        (0..).map(SlotId).zip(&module.slots).for_each(|(id, slot)| owned.entry(slot.owner).or_default().push(id));
        let (mut offsets, mut stacked) = (FxHashMap::default(), FxHashMap::default());
        for index in 0..module.procs.len() {
            let mut slots = owned.remove(&module.procs[index].routine).unwrap_or_default();
            let size = slots.iter().map(|&slot| module[slot].size).sum();
            let routine = module.procs[index].routine;
            let Some(passing) =
                (policy.passing)(&module.procs[index], size).filter(|_| symbols[routine].parent.is_some())
            else {
                continue;
            };
            if slots.iter().any(|&slot| module[slot].is_shared) {
                slots.push(enter_display(module, index, symbols.ancestors(routine).count() - 1));
            }
            let receives = &module.procs[index].receives;
            slots.retain(|slot| passing == Passing::Copied || !receives.contains(slot));
            slots.sort_by_key(|slot| (!receives.contains(slot), module[*slot].size));
            let mut place = |top: usize, slot: &SlotId, least: usize| {
                (offsets.insert(*slot, top), top + module[*slot].size.max(least)).1
            };
            let locals = slots.iter().fold(0, |top, slot| place(top, slot, 0));
            let top = if let Passing::Pushed(least) = passing {
                receives.iter().rev().fold(locals, |top, slot| place(top, slot, least))
            } else {
                locals
            };
            stacked.insert(routine, Frame { locals, arguments: top - locals });
        }
        let mut homes: Vec<Option<Home>> = (0..)
            .zip(&module.slots)
            .map(|(id, slot)| slot.import.map(Home::Imported).or(offsets.get(&SlotId(id)).copied().map(Home::Frame)))
            .collect();
        let levels: Vec<SlotId> =
            module.slots.iter().map(|slot| module.display[symbols.ancestors(slot.owner).count() - 1]).collect();
        for proc in &mut module.procs {
            let explicit = Explicit {
                routine: proc.routine,
                slots: &module.slots,
                offsets: &offsets,
                levels: &levels,
                reach: policy.reach,
            };
            proc.code.iter_mut().for_each(|op| explicit.op(op));
        }
        let busiest: Vec<SlotId> =
            busiest(module, symbols).into_iter().filter(|slot| homes[slot.0].is_none()).collect();
        policy
            .direct
            .clone()
            .step_by(2)
            .zip(busiest)
            .for_each(|(address, slot)| homes[slot.0] = Some(Home::Direct(address)));
        let mut statics = 0;
        let mut reserve = |slot: &Slot| {
            statics += slot.size;
            Home::Static(statics - slot.size)
        };
        let homes =
            homes.into_iter().zip(&module.slots).map(|(home, slot)| home.unwrap_or_else(|| reserve(slot))).collect();
        Frames { homes, stacked, statics }
    }

    pub fn home(&self, slot: SlotId) -> Home {
        self.homes[slot.0]
    }

    pub fn rehome(&mut self, slot: SlotId, home: Home) {
        self.homes[slot.0] = home;
    }

    pub fn largest(&self) -> usize {
        self.stacked.values().map(|frame| frame.locals).max().unwrap_or(0)
    }
}

/// Has a routine put its frame in the display while it runs. Gives the slot that keeps what was there.
fn enter_display(module: &mut Module, index: usize, level: usize) -> SlotId {
    let (saved, cell, proc) = (SlotId(module.slots.len()), module.display[level], &mut module.procs[index]);
    module.slots.push(Slot::new(2, proc.routine));
    if let Some(exit) = proc.code.iter().position(|op| matches!(op, Op::Return(_))) {
        proc.code.insert(exit, Op::Set(cell, Word::Get(saved)));
    }
    let start = usize::from(matches!(proc.code[0], Op::Mark(_)));
    proc.code.splice(start..start, [Op::Set(saved, Word::Get(cell)), Op::Set(cell, Word::Address(Base::Frame, 0))]);
    saved
}

/// The slots of one or two bytes, by how often they seem to be used.
fn busiest(module: &Module, symbols: &Symbols) -> Vec<SlotId> {
    let mut weights = vec![0_u64; module.slots.len()];
    for proc in &module.procs {
        // Each jump backwards opens a loop at its label, and closes it after itself.
        let (places, mut changes) = (places(&proc.code), vec![0_i32; proc.code.len() + 1]);
        for (at, op) in proc.code.iter().enumerate() {
            for top in op.targets().iter().map(|label| places[label]).filter(|&top| top <= at) {
                (changes[top], changes[at + 1]) = (changes[top] + 1, changes[at + 1] - 1);
            }
        }
        let routine = &symbols[proc.routine];
        let mut depth = i32::from(routine.parent.is_some()) - 2 * i32::from(routine.hidden);
        for (op, change) in proc.code.iter().zip(changes) {
            depth += change;
            let mut count = |slot: &SlotId| weights[slot.0] += 1 << (3 * (depth + 1).clamp(0, 8));
            if let Op::Set(slot, _) = op {
                count(slot);
            }
            op.walk(&mut |word| {
                if let Word::Get(slot) = word {
                    count(slot)
                }
            });
        }
    }
    let mut slots: Vec<SlotId> = (0..weights.len()).filter(|&n| weights[n] > 0).map(SlotId).collect();
    slots.sort_by_key(|slot| std::cmp::Reverse(weights[slot.0]));
    slots
}

/// Spells out the way to slots that no one instruction of `routine` can reach.
struct Explicit<'a> {
    routine: RoutineId,
    slots: &'a [Slot],
    offsets: &'a FxHashMap<SlotId, usize>,
    /// By slot, the cell of the display that has its frame.
    levels: &'a [SlotId],
    reach: usize,
}

impl Explicit<'_> {
    fn address(&self, slot: SlotId, within: i16) -> Option<Word> {
        let frame = if self.slots[slot.0].owner == self.routine {
            Word::Address(Base::Frame, 0)
        } else {
            Word::Get(self.levels[slot.0])
        };
        Some(frame.plus((*self.offsets.get(&slot)? as i16).wrapping_add(within)))
    }

    fn far(&self, slot: SlotId) -> Option<(Width, Word)> {
        let is_far = self.slots[slot.0].owner != self.routine || self.offsets.get(&slot)? + 2 > self.reach;
        Some((Width::of(self.slots[slot.0].size), self.address(slot, 0).filter(|_| is_far)?))
    }

    fn op(&self, op: &mut Op) {
        op.words_mut().into_iter().for_each(|word| self.word(word));
        if let Op::Set(slot, value) = op
            && let Some((width, address)) = self.far(*slot)
        {
            *op = Op::Store(width, address, value.clone());
        }
    }

    fn word(&self, word: &mut Word) {
        match *word {
            Word::Get(slot) if let Some((width, address)) = self.far(slot) => {
                *word = Word::Load(width, Box::new(address))
            }
            Word::Address(Base::Slot(slot), within) if let Some(address) = self.address(slot, within) => {
                *word = address
            }
            _ => word.operands_mut().into_iter().for_each(|operand| self.word(operand)),
        }
    }
}
