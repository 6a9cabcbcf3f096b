//! Works out the range of each variable, and removes the index checks that cannot fail.
//!
//! Each mark is then told the ranges that a removal further on relies on, so that a debugger can
//! refuse to break them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::flow::places;
use super::{Callee, Label, Op, Slot, SlotId, Width, Word};
use crate::debug::Assumption;
use crate::typed::BinaryOp::{self, *};

type Range = (i64, i64);
/// A slot that is not listed may hold anything.
type Facts = BTreeMap<SlotId, Range>;

const ANY: Range = (-0x8000, 0x7FFF);
/// Only a tangle of GOTOs takes longer to settle, and it keeps its checks.
const MOST_PASSES: usize = 64;

struct Analysis<'a> {
    slots: &'a [Slot],
    /// The constants that each slot is compared with, at which a growing bound is likely to stop.
    limits: FxHashMap<SlotId, BTreeSet<i64>>,
    at_labels: FxHashMap<Label, Facts>,
    is_settled: bool,
    /// Set for the last pass: the slots that the present op's removals rely on.
    relied_on: Option<BTreeSet<SlotId>>,
}

pub fn remove_checks(code: &mut [Op], slots: &[Slot]) {
    if !code.iter().flat_map(Op::words).any(|word| word.any(|word| matches!(word, Word::Check(..)))) {
        return;
    }
    let mut analysis =
        Analysis { slots, limits: limits(code), at_labels: FxHashMap::default(), is_settled: false, relied_on: None };
    for _ in 0..MOST_PASSES {
        analysis.is_settled = true;
        analysis.pass(code, |_, _| {});
        if analysis.is_settled {
            let mut record = Vec::new();
            analysis.relied_on = Some(BTreeSet::new());
            analysis.pass(code, |facts, relied_on| record.push((facts, relied_on)));
            return tell_marks(code, slots, record);
        }
    }
}

/// `slot + offset`.
fn offset_slot(word: &Word) -> Option<(SlotId, i64)> {
    match word {
        Word::Get(slot) => Some((*slot, 0)),
        Word::Binary(Add, left, right) if let (Word::Get(slot), Word::Const(offset)) = (&**left, &**right) => {
            Some((*slot, (*offset).into()))
        }
        _ => None,
    }
}

fn slots_in(word: &Word) -> Vec<SlotId> {
    let mut found = Vec::new();
    word.walk(&mut |word| found.extend(if let Word::Get(slot) = word { Some(*slot) } else { None }));
    found
}

fn limits(code: &[Op]) -> FxHashMap<SlotId, BTreeSet<i64>> {
    let mut limits: FxHashMap<SlotId, BTreeSet<i64>> = FxHashMap::default();
    for op in code {
        if let Op::Branch(Word::Binary(_, left, right), ..) = op
            && let (Some((slot, offset)), Word::Const(limit)) = (offset_slot(left), &**right)
        {
            limits.entry(slot).or_default().extend([-1, 0, 1].map(|beside| i64::from(*limit) - offset + beside));
        }
    }
    limits
}

impl Analysis<'_> {
    /// `record` is given, for each op, the facts at it if it is a mark, and what it relies on.
    fn pass(&mut self, code: &mut [Op], mut record: impl FnMut(Facts, BTreeSet<SlotId>)) {
        let mut passed = rustc_hash::FxHashSet::default();
        // `None` where control has not been seen to come.
        let mut here = Some(Facts::new());
        for op in code {
            if let Op::Label(label) = *op {
                here.iter().for_each(|facts| self.flow(facts, label, false));
                here = self.at_labels.get(&label).cloned();
                passed.insert(label);
            }
            let before = here.clone().filter(|_| matches!(op, Op::Mark(_)) && self.relied_on.is_some());
            if let Some(mut facts) = here.take() {
                let ranges: Vec<Range> =
                    op.words_mut().into_iter().map(|word| self.evaluate(word, &mut facts)).collect();
                let mut taken = None;
                match &*op {
                    Op::Set(slot, _) => self.learn(*slot, ranges[0], &mut facts),
                    Op::Branch(test, sense, _) => {
                        self.assume(test, *sense, taken.insert(facts.clone()));
                        self.assume(test, !sense, &mut facts);
                    }
                    _ => {}
                }
                op.targets()
                    .into_iter()
                    .for_each(|label| self.flow(taken.as_ref().unwrap_or(&facts), label, passed.contains(&label)));
                here = op.falls_through().then_some(facts);
            }
            record(before.unwrap_or_default(), self.relied_on.as_mut().map(std::mem::take).unwrap_or_default());
        }
    }

    /// Joins `facts` to those at `label`. Round a loop, a bound that grows goes to its next limit.
    fn flow(&mut self, facts: &Facts, label: Label, is_backwards: bool) {
        let Some(old) = self.at_labels.get(&label) else {
            self.is_settled &= !is_backwards;
            self.at_labels.insert(label, facts.clone());
            return;
        };
        let join = |(slot, &(mut low, mut high)): (&SlotId, &Range)| {
            let (new, limits) = (facts.get(slot)?, || self.limits.get(slot).into_iter().flatten().copied());
            if new.0 < low {
                low = if is_backwards { limits().rfind(|&limit| limit <= new.0).unwrap_or(ANY.0) } else { new.0 };
            }
            if new.1 > high {
                high = if is_backwards { limits().find(|&limit| limit >= new.1).unwrap_or(ANY.1) } else { new.1 };
            }
            Some((*slot, (low.max(ANY.0), high.min(ANY.1))))
        };
        let joined: Facts = old.iter().filter_map(join).collect();
        self.is_settled &= !is_backwards || joined == *old;
        self.at_labels.insert(label, joined);
    }

    fn learn(&self, slot: SlotId, range: Range, facts: &mut Facts) {
        let is_cut = self.slots[slot.0].size == 1 && (range.0 < 0 || range.1 > 0xFF);
        if range == ANY || is_cut || self.slots[slot.0].is_aliased {
            facts.remove(&slot);
        } else {
            facts.insert(slot, range);
        }
    }

    /// Learns that `word` is within `bounds`, if it is a slot and a constant that do not wrap round.
    fn confine(&self, word: &Word, bounds: Range, facts: &mut Facts) {
        let Some((slot, offset)) = offset_slot(word) else { return };
        let (old, new) = (facts.get(&slot).copied().unwrap_or(ANY), (bounds.0 - offset, bounds.1 - offset));
        let narrowed = (old.0.max(new.0), old.1.min(new.1));
        if (fits(new) || fits((old.0 + offset, old.1 + offset))) && narrowed.0 <= narrowed.1 {
            self.learn(slot, narrowed, facts);
        }
    }

    fn assume(&self, test: &Word, holds: bool, facts: &mut Facts) {
        let Word::Binary(op, left, right) = test else { return };
        if !op.is_relation() || test.has_call() {
            return;
        }
        let op = if holds { *op } else { op.negated() };
        for (op, word, other) in [(op, left, right), (op.mirrored(), right, left)] {
            let (low, high) = range(other, facts);
            match op {
                Less => self.confine(word, (ANY.0, high - 1), facts),
                LessEqual => self.confine(word, (ANY.0, high), facts),
                Greater => self.confine(word, (low + 1, ANY.1), facts),
                GreaterEqual => self.confine(word, (low, ANY.1), facts),
                Equal => self.confine(word, (low, high), facts),
                _ => {}
            }
        }
    }

    /// The range of `word`, with what its calls and checks do to `facts`.
    fn evaluate(&mut self, word: &mut Word, facts: &mut Facts) -> Range {
        let operands: Vec<Range> =
            word.operands_mut().into_iter().map(|operand| self.evaluate(operand, facts)).collect();
        let result = combine(word, &operands, facts);
        match word {
            Word::Call(Callee::Routine(_) | Callee::Indirect(_), _) => {
                facts.retain(|slot, _| !self.slots[slot.0].is_set_elsewhere)
            }
            Word::Check(index, count, _) if operands[0].0 < 0 || operands[0].1 >= (*count).into() => {
                self.confine(index, (0, i64::from(*count) - 1), facts)
            }
            Word::Check(index, ..) if let Some(relied_on) = &mut self.relied_on => {
                if range(index, &Facts::new()) != operands[0] {
                    relied_on.extend(slots_in(index));
                }
                *word = (**index).clone();
            }
            _ => {}
        }
        result
    }
}

fn fits((low, high): Range) -> bool {
    low >= ANY.0 && high <= ANY.1
}

fn range(word: &Word, facts: &Facts) -> Range {
    combine(word, &word.operands().into_iter().map(|operand| range(operand, facts)).collect::<Vec<_>>(), facts)
}

/// The range of `word`, given those of its operands.
fn combine(word: &Word, operands: &[Range], facts: &Facts) -> Range {
    match (word, operands) {
        (&Word::Const(value), _) => (value.into(), value.into()),
        (Word::Get(slot), _) => facts.get(slot).copied().unwrap_or(ANY),
        (Word::Load(Width::Byte, _), _) => (0, 255),
        (&Word::Check(_, count @ ..0x8000, _), &[(low, high)]) => {
            let last = i64::from(count) - 1;
            (low.clamp(0, last), high.clamp(0, last))
        }
        (&Word::Binary(op, ..), &[a, b]) => Some(operate(op, a, b)).filter(|&range| fits(range)).unwrap_or(ANY),
        _ => ANY,
    }
}

fn operate(op: BinaryOp, a: Range, b: Range) -> Range {
    match op {
        Add => (a.0 + b.0, a.1 + b.1),
        Subtract => (a.0 - b.1, a.1 - b.0),
        Multiply => {
            let corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
            corners.into_iter().fold((i64::MAX, i64::MIN), |(low, high), corner| (low.min(corner), high.max(corner)))
        }
        Div if b.0 == b.1 && b.0 > 0 => (a.0 / b.0, a.1 / b.0),
        Mod if b.0 > 0 => (if a.0 < 0 { 1 - b.1 } else { 0 }, b.1 - 1),
        And if b.0 >= 0 => (0, b.1),
        Shift if b.0 == b.1 && b.0 < 0 => (0, 0xFFFF >> (-b.0).min(16)),
        _ => ANY,
    }
}

/// Follows each reliance backwards, through the assignments and comparisons that it came from.
fn tell_marks(code: &mut [Op], slots: &[Slot], record: Vec<(Facts, BTreeSet<SlotId>)>) {
    let places = places(code);
    let mut needed = vec![BTreeSet::new(); code.len() + 1];
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (at, op) in code.iter().enumerate().rev() {
            let next = op.targets().into_iter().map(|label| places[&label]).chain(op.falls_through().then_some(at + 1));
            let mut set: BTreeSet<SlotId> = next.flat_map(|next| needed[next].iter().copied()).collect();
            match op {
                Op::Set(slot, value) if set.remove(slot) => set.extend(slots_in(value)),
                Op::Branch(test, ..) if slots_in(test).iter().any(|slot| set.contains(slot)) => {
                    set.extend(slots_in(test))
                }
                _ => {}
            }
            set.extend(&record[at].1);
            is_settled &= set == needed[at];
            needed[at] = set;
        }
    }
    for ((op, (facts, _)), needed) in code.iter_mut().zip(record).zip(needed) {
        if let Op::Mark(mark) = op {
            let within = |slot: SlotId| {
                Some((slots[slot.0].variable?, facts.get(&slot).map(|&(low, high)| Assumption::Within(low..=high))?))
            };
            mark.assumptions.extend(needed.into_iter().filter_map(within));
        }
    }
}
