//! Threads and inverts jumps, and drops what cannot be reached.

use isa::mcs48::Op;
use rustc_hash::FxHashSet;

use crate::debug::Role;
use crate::dialect::pascal48::review::vector;
use crate::mcs48::code::{Item, Label, Test};
use crate::mcs48::flow::Flow;
use crate::symbols::Symbols;

/// A longer chain of jumps is a loop.
const LONGEST_THREAD: usize = 8;

pub fn shape(items: &mut Vec<Item>, symbols: &Symbols, is_opaque: bool) {
    thread(items, symbols);
    if !is_opaque {
        drop_the_unreachable(items, symbols);
    }
    let used: FxHashSet<Label> = items.iter().flat_map(Item::targets).collect();
    items.retain(
        |item| !matches!(item, Item::Label(label) if label.0 >= Label::first_free(symbols) && !used.contains(label)),
    );
    shorten(items);
}

/// Whether control can pass it without a debugger's missing a stop.
fn is_silent(item: &Item) -> bool {
    matches!(item, Item::Mark(mark) if mark.role == Role::Rest)
}

/// A conditional jump is left alone, since it is short only within its page.
fn thread(items: &mut [Item], symbols: &Symbols) {
    let places = Flow::of(items, symbols).places;
    for at in 0..items.len() {
        let onward = |label: &Label| match items[places[label]..]
            .iter()
            .find(|item| !matches!(item, Item::Label(_)) && !is_silent(item))
        {
            Some(Item::Far(Op::Jmp, next)) => Some(*next),
            _ => None,
        };
        if let Item::Far(Op::Jmp, label) = items[at] {
            items[at] = Item::Far(
                Op::Jmp,
                std::iter::successors(Some(label), onward).take(LONGEST_THREAD).last().unwrap_or(label),
            );
        }
    }
}

fn drop_the_unreachable(items: &mut Vec<Item>, symbols: &Symbols) {
    let places = Flow::of(items, symbols).places;
    let routines = symbols
        .routine_ids()
        .filter(|&id| symbols[id].parent.is_none() || vector(&symbols[id]).is_some())
        .map(Label::of_routine);
    let taken =
        items.iter().filter_map(|item| if let Item::Address { label, .. } = item { Some(*label) } else { None });
    let mut pending: Vec<usize> = routines.chain(taken).filter_map(|label| places.get(&label).copied()).collect();
    let mut is_reached = vec![false; items.len()];
    while let Some(at) = pending.pop() {
        if at < items.len() && !std::mem::replace(&mut is_reached[at], true) {
            pending.extend(
                items[at]
                    .targets()
                    .iter()
                    .map(|label| places[label])
                    .chain(items[at].falls_through().then_some(at + 1)),
            );
        }
    }
    let mut is_reached = is_reached.into_iter();
    items.retain(|item| is_reached.next() == Some(true) || matches!(item, Item::Origin(..) | Item::Table(_)));
}

fn shorten(items: &mut Vec<Item>) {
    let mut kept: Vec<Item> = Vec::new();
    for item in items.drain(..) {
        match (&kept[..], &item) {
            ([.., mark, Item::Far(Op::Jmp, target)], Item::Label(next)) if target == next && is_silent(mark) => {
                kept.truncate(kept.len() - 2)
            }
            (
                &[.., Item::Branch { test, taken: true, target: over }, ref mark, Item::Far(Op::Jmp, target)],
                &Item::Label(next),
            ) if over == next
                && is_silent(mark)
                && let Some(op) = test.op.opposite() =>
            {
                kept.truncate(kept.len() - 3);
                kept.push(Item::Branch { test: Test { op, field: 0 }, taken: true, target });
            }
            _ => {}
        }
        kept.push(item);
    }
    *items = kept;
}
