//! Makes subroutines of the runs of code that repeat. That makes a program smaller and
//! slower, so it is done only where memory is short.

use isa::asm::{Instruction, Label, Reference};
use isa::atari::Instr;
use isa::m6502::{self, Mode, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Assembly;
use crate::assembly::{Item, Named, references};
use crate::debug::Note;

/// The bytes that a subroutine must save, in each round. The later ones call the earlier.
const ROUNDS: [usize; 4] = [300, 80, 20, 2];
const LONGEST_RUN: usize = 14;
const CALL_BYTES: usize = 3;

/// One item, or all from a branch to a label that nothing else uses.
struct Piece {
    items: Vec<Item<Instr>>,
    /// The same for pieces that do the same. `None` if it must stay where it is.
    kind: Option<usize>,
    bytes: usize,
}

fn instruction(op: Op, target: Option<Label>) -> Item<Instr> {
    Item::Op(
        Instr::Native(m6502::Instr::new(op, target.map_or(Mode::Implied, |_| Mode::Abs), 0)),
        target.map(|label| label.plus(0)),
    )
}

/// Each instruction, with the place in the piece that it branches to, or else what it names.
type Spelling = Vec<(Instr, Result<usize, Option<Reference>>)>;

struct Cutter {
    uses: FxHashMap<Label, usize>,
    /// What looks at the stack, or shows in a traceback, when it is called.
    fixed: FxHashSet<Label>,
    kinds: FxHashMap<Spelling, usize>,
}

impl Cutter {
    /// How many of `items` make a piece that can move.
    fn movable(&self, items: &[Item<Instr>]) -> Option<usize> {
        let mut open: Vec<Label> = Vec::new();
        for (count, item) in (1..).zip(items) {
            match *item {
                Item::Op(Instr::Native(instr), Some(to)) if instr.mode == Mode::Relative => open.push(to.label),
                Item::Op(Instr::Native(instr), to) => {
                    let uses_stack = matches!(instr.op, Op::Pha | Op::Pla | Op::Tsx | Op::Jmp | Op::Rts);
                    (!uses_stack && to.is_none_or(|to| !self.fixed.contains(&to.label))).then_some(())?
                }
                Item::Label(label) => {
                    (open.extract_if(.., |own| *own == label).count() == self.uses[&label]).then_some(())?
                }
                _ => return None,
            }
            if open.is_empty() {
                return Some(count);
            }
        }
        None
    }

    fn piece(&mut self, items: &[Item<Instr>]) -> Piece {
        let (count, mut spelling, mut bytes) = (self.movable(items), Spelling::new(), 0);
        let items = &items[..count.unwrap_or(1)];
        for item in items {
            let &Item::Op(instr, to) = item else { continue };
            let inner =
                to.and_then(|to| items.iter().position(|own| matches!(*own, Item::Label(label) if label == to.label)));
            spelling.push((instr, inner.ok_or(to)));
            bytes += instr.size().unwrap_or(0);
        }
        let next = self.kinds.len();
        Piece { items: items.into(), kind: count.map(|_| *self.kinds.entry(spelling).or_insert(next)), bytes }
    }
}

fn saving(run: &[Piece], times: usize) -> usize {
    let bytes: usize = run.iter().map(|piece| piece.bytes).sum();
    (times * bytes).saturating_sub(times * CALL_BYTES + bytes + 1)
}

/// The length of each run that comes more than once, and the places that it starts at.
fn repeats(pieces: &[Piece]) -> Vec<(usize, Vec<usize>)> {
    let (mut found, mut pending) = (Vec::new(), vec![(0, Vec::from_iter(0..pieces.len()))]);
    while let Some((length, starts)) = pending.pop() {
        let next = |&start: &usize| Some((pieces.get(start + length)?.kind?, start));
        let mut longer: Vec<(usize, usize)> = starts.iter().filter(|_| length < LONGEST_RUN).filter_map(next).collect();
        longer.sort_unstable();
        let alike = longer.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1);
        pending.extend(alike.map(|run| (length + 1, run.iter().map(|place| place.1).collect())));
        found.push((length, starts));
    }
    found
}

/// The length of each run that is worth a subroutine and the places that it starts at, with no two overlapping.
fn choose(pieces: &[Piece], least: usize) -> Vec<(usize, Vec<usize>)> {
    let worth = |length: usize, starts: &[usize]| {
        starts.first().map_or(0, |&first| saving(&pieces[first..][..length], starts.len()))
    };
    let mut runs = repeats(pieces);
    runs.retain(|(length, starts)| worth(*length, starts) >= least);
    runs.sort_by_cached_key(|(length, starts)| (std::cmp::Reverse(worth(*length, starts)), *length, starts[0]));
    let mut is_taken = vec![false; pieces.len()];
    runs.retain_mut(|(length, starts)| {
        let mut free_from = 0;
        starts.retain(|&start| {
            start >= free_from && !is_taken[start..][..*length].contains(&true) && (free_from = start + *length, true).1
        });
        let is_worth_it = worth(*length, starts) >= least;
        starts.iter().filter(|_| is_worth_it).for_each(|&start| is_taken[start..][..*length].fill(true));
        is_worth_it
    });
    runs
}

pub fn outline(out: &mut Assembly) {
    let symbols = &out.job.tree.symbols;
    let shown = symbols.routine_ids().filter(|&id| !symbols[id].hidden).map(|id| out.label(Named::Entry(id)));
    let fixed = shown.chain(["anchor", "call_indirect"].map(|name| out.runtime(name))).collect();
    let mut cutter = Cutter { uses: FxHashMap::default(), fixed, kinds: FxHashMap::default() };
    references(&out.items).for_each(|label| *cutter.uses.entry(label).or_default() += 1);
    // Others may call a routine, though nothing here does.
    symbols.routine_ids().for_each(|id| *cutter.uses.entry(out.label(Named::Entry(id))).or_default() += 1);
    let mut items = std::mem::take(&mut out.items);
    items.retain(|item| !matches!(item, Item::Label(label) if !cutter.uses.contains_key(label)));

    let (mut pieces, mut done, mut subroutines) = (Vec::new(), 0, vec![Item::Note(Note::Hidden(true))]);
    while done < items.len() {
        done += pieces.push_mut(cutter.piece(&items[done..])).items.len();
    }
    for least in ROUNDS {
        for (length, starts) in choose(&pieces, least) {
            let label = out.new_label();
            let body = pieces[starts[0]..][..length].iter().flat_map(|piece| piece.items.clone());
            subroutines.extend([Item::Label(label)].into_iter().chain(body).chain([instruction(Op::Rts, None)]));
            for start in starts {
                pieces[start..][..length].iter_mut().for_each(|piece| piece.items.clear());
                pieces[start] = cutter.piece(&[instruction(Op::Jsr, Some(label))]);
            }
        }
        pieces.retain(|piece| !piece.items.is_empty());
    }
    out.items = pieces.into_iter().flat_map(|piece| piece.items).chain(subroutines).collect();
}
