//! Puts the routines in the order that wastes least at the edges of pages.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::code::{Item, Label};
use super::layout::{FIRST_ADDRESS, Layout, page};
use crate::dialect::pascal48::options::Options;
use crate::program::Job;

/// With more than this they are so short that the order hardly matters, and the search would be slow.
const MOST_ROUTINES: usize = 100;
/// What a jump or a read costs more when it is made far.
const FAR_BYTES: usize = 2;

/// A routine with its tables, as it is where nothing is far.
struct Block {
    items: Range<usize>,
    bytes: usize,
    /// Each pair of its offsets that should share a page, and about what it costs if they do not.
    ties: Vec<([usize; 2], usize)>,
}

impl Block {
    fn of(items: Range<usize>, layout: &Layout, job: &Job) -> Block {
        let (mut bytes, mut ties, mut uses, mut places) = (0, Vec::new(), Vec::new(), FxHashMap::default());
        for index in items.clone() {
            let (size, together) = layout.extent(index);
            match &layout.items[index] {
                Item::Label(label) => _ = places.insert(*label, bytes),
                Item::Table(id) => _ = places.insert(Label::of_table(*id, &job.tree.symbols), bytes),
                _ => uses.extend(layout.near_labels(index).into_iter().map(|label| (bytes + 1, label))),
            }
            ties.extend((together > 0).then(|| ([bytes, bytes + together - 1], together / 2)));
            bytes += size;
        }
        ties.extend(uses.into_iter().filter_map(|(from, label)| Some(([from, *places.get(&label)?], FAR_BYTES))));
        Block { items, bytes, ties }
    }

    fn waste(&self, start: usize) -> usize {
        let ties = self.ties.iter().take_while(|_| page(start) != page(start + self.bytes));
        ties.filter(|([a, b], _)| page(start + a) != page(start + b)).map(|tie| tie.1).sum()
    }
}

fn waste(order: &[&Block]) -> usize {
    let next = |(start, sum): (usize, usize), block: &&Block| {
        let wasted = block.waste(start);
        (start + block.bytes + wasted, sum + wasted)
    };
    order.iter().fold((FIRST_ADDRESS, 0), next).1
}

/// Cuts wherever a routine or its first table starts, unless control falls into it.
fn blocks(layout: &Layout, job: &Job) -> Vec<Block> {
    let (mut starts, mut is_free) = (Vec::new(), true);
    for (index, item) in layout.items.iter().enumerate() {
        let is_routine = matches!(item, Item::Label(label) if label.0 < job.tree.symbols.routines.len());
        if index == 0 || is_free && (is_routine || matches!(item, Item::Table(_))) {
            starts.push(index);
        }
        is_free = !item.falls_through() && !matches!(item, Item::Table(_));
    }
    starts.push(layout.items.len());
    starts.windows(2).map(|pair| Block::of(pair[0]..pair[1], layout, job)).collect()
}

/// Tries each block in every place in turn. The order of the text stays unless another is really shorter.
pub fn arrange(items: Vec<Item>, labels: usize, job: &Job, options: &Options) -> Vec<Item> {
    let blocks = blocks(&Layout::blank(&items, labels, job, options), job);
    let mut order: Vec<&Block> = blocks.iter().collect();
    if blocks.len() > MOST_ROUTINES || items.last().is_none_or(Item::falls_through) || waste(&order) == 0 {
        return items;
    }
    for block in blocks.iter().chain(&blocks) {
        let from = order.iter().position(|own| own.items == block.items).unwrap_or(0);
        let moved = |to: usize| {
            let mut moved = order.clone();
            moved.remove(from);
            moved.insert(to, block);
            moved
        };
        order =
            [from].into_iter().chain(0..blocks.len()).map(moved).min_by_key(|order| waste(order)).unwrap_or_default();
    }
    let arranged: Vec<Item> = order.iter().flat_map(|block| items[block.items.clone()].iter().cloned()).collect();
    let cost = |items: &[Item]| Layout::blank(items, labels, job, options).cost();
    if cost(&arranged) < cost(&items) { arranged } else { items }
}
