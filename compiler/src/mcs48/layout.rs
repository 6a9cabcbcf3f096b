//! Finds each item an address.
//!
//! A conditional jump, a jump table and a read of a local ROM variable reach only their own page.
//! All start out short. Those that turn out not to reach are made far, which moves the rest, and
//! so on until nothing changes. Code flows round whatever is pinned to an address.

use std::collections::{BTreeMap, BTreeSet};

use isa::Space;
use rustc_hash::FxHashMap;

use super::code::{Item, Label};
use crate::Span;
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::PASCAL48;
use crate::dialect::pascal48::options::{Options, Origin};
use crate::program::Job;
use crate::symbols::{Storage, Symbols, VariableId};

/// The vectors come before this.
pub const FIRST_ADDRESS: usize = 9;
const PAGE: usize = 0x100;
/// MOVP3 reads this page from anywhere, so the global ROM variables lie in it.
pub const GLOBAL_PAGE: usize = 3;
/// `MOVP A,@A` and the jump back, in the page of a table that is read from another.
pub const STUB_BYTES: usize = 3;
const JUMP_BYTES: usize = 2;
/// Past this nothing can fit, and refining the layout would only take time.
const HOPELESS: usize = 0x2000;

pub fn page(address: usize) -> usize {
    address / PAGE
}

#[derive(Clone, Copy, Default)]
pub struct Placed {
    pub address: usize,
    /// Where the code before it ended, if control must be carried over a gap.
    pub bridge_from: Option<usize>,
}

pub struct Layout<'a> {
    pub items: &'a [Item],
    pub placed: Vec<Placed>,
    /// The items that do not reach a label by their short form.
    pub far: BTreeSet<(usize, usize)>,
    /// The address of the stub of each far `Fetch`.
    pub stubs: FxHashMap<usize, usize>,
    /// The pinned ROM variables, with the page of each.
    pub pinned: BTreeMap<VariableId, usize>,
    labels: Vec<usize>,
    /// The cells that code must flow round.
    taken: BTreeSet<usize>,
    /// What could not be placed, or was mended against the programmer's wish.
    faults: Vec<(Code, Span, String)>,
    symbols: &'a Symbols,
    options: &'a Options,
}

impl<'a> Layout<'a> {
    /// With nothing placed, and nothing far.
    pub fn blank(items: &'a [Item], labels: usize, job: &Job<'a>, options: &'a Options) -> Layout<'a> {
        let symbols = &job.tree.symbols;
        let is_pinned = |id: &VariableId| matches!(symbols[*id].storage, Storage::Placed(Space::Rom, Some(_)));
        let first_page = |id: VariableId| if symbols[id].owner == Some(job.tree.main) { GLOBAL_PAGE } else { 0 };
        Layout {
            items,
            placed: vec![Placed::default(); items.len()],
            far: BTreeSet::new(),
            stubs: FxHashMap::default(),
            pinned: symbols.variable_ids().filter(is_pinned).map(|id| (id, first_page(id))).collect(),
            labels: vec![0; labels],
            taken: BTreeSet::new(),
            faults: Vec::new(),
            symbols,
            options,
        }
    }

    /// Gives the end of the highest item.
    fn settle(&mut self) -> usize {
        let mut top = self.place();
        while top < HOPELESS && (self.follow_procedures() || self.widen()) {
            top = self.place();
        }
        top
    }

    /// Less is better: its errors, and then where its code ends.
    pub fn cost(mut self) -> (usize, usize) {
        self.settle();
        let end = self.placed.last().map_or(0, |last| last.address + self.extent(self.items.len() - 1).0);
        (self.faults.iter().filter(|fault| fault.0 != Code::CaseShifted).count(), end)
    }

    pub fn new(
        items: &'a [Item],
        labels: usize,
        job: &Job<'a>,
        options: &'a Options,
        report: &mut Report,
    ) -> Layout<'a> {
        let (mut layout, symbols) = (Layout::blank(items, labels, job, options), &job.tree.symbols);
        let top = layout.settle();
        for (code, span, message) in std::mem::take(&mut layout.faults) {
            if matches!(code, Code::OriginBackwards | Code::CaseShifted) {
                report.warning(code, span, message)
            } else {
                report.error(code, span, message)
            };
        }
        if top > options.rom_bytes {
            let (rom, excess) = (options.rom_bytes, top - options.rom_bytes);
            let message = format!("the program is {excess} bytes too big: it needs {top}, and the ROM has {rom}");
            let help = (rom < 2048 && top <= 2048).then(|| "the option (*$R+*) is for a chip with 2048".to_owned());
            report.error(Code::TooBig, symbols[job.tree.main].span, message).help = help;
        }
        layout
    }

    pub fn address(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    pub fn table(&self, id: VariableId) -> usize {
        self.address(Label::of_table(id, self.symbols))
    }

    pub fn is_far(&self, item: usize, label: Label) -> bool {
        self.far.contains(&(item, label.0))
    }

    /// The labels that `item` reaches only by way of a far jump.
    pub fn far_labels(&self, item: usize) -> impl Iterator<Item = Label> {
        self.far.range((item, 0)..(item + 1, 0)).map(|far| Label(far.1))
    }

    fn table_bytes(&self, id: VariableId) -> usize {
        PASCAL48.size(&self.symbols[id].ty)
    }

    /// The items that read `table` from another page.
    fn far_readers(&self, table: VariableId) -> Vec<usize> {
        let label = Label::of_table(table, self.symbols);
        self.far.iter().filter(|far| far.1 == label.0).map(|far| far.0).collect()
    }

    /// The bytes of an item, and how many from its start must share a page.
    pub fn extent(&self, index: usize) -> (usize, usize) {
        let far = self.far_labels(index).count();
        match &self.items[index] {
            Item::Label(_) | Item::Mark(_) | Item::Check(_) | Item::Origin(..) => (0, 0),
            Item::Instr(instr) => (instr.op.size().into(), 0),
            Item::Address { .. } | Item::Far(..) | Item::End => (2, 0),
            Item::Branch { taken: true, .. } if far == 0 => (2, 0),
            Item::Branch { taken: true, test, .. } if test.op.opposite().is_none() => (6, 5),
            Item::Branch { .. } => (4, 5),
            Item::Fetch(_) => (1 + far, 0),
            Item::Switch { entries, .. } => {
                (3 + entries.len() + JUMP_BYTES * far, 3 + entries.len() + JUMP_BYTES * far)
            }
            Item::Timed(code) => {
                let bytes = code.iter().map(|instr| usize::from(instr.op.size())).sum();
                (bytes, bytes + 1)
            }
            Item::Inline(bytes) => (bytes.len(), 0),
            Item::Table(id) => {
                let bytes = self.table_bytes(*id) + STUB_BYTES * self.far_readers(*id).len();
                (bytes, bytes)
            }
            Item::Reserve(_, bytes) => (usize::from(*bytes), 0),
        }
    }

    /// Reserves the pinned variables and their stubs. Gives the end of the last.
    fn pin(&mut self) -> usize {
        self.taken.clear();
        for (&id, &page) in &self.pinned {
            let Storage::Placed(_, Some(offset)) = self.symbols[id].storage else { continue };
            let address = page * PAGE + usize::from(offset);
            self.labels[Label::of_table(id, self.symbols).0] = address;
            self.taken.extend(address..address + self.table_bytes(id));
        }
        for (id, page) in self.pinned.clone() {
            for reader in self.far_readers(id) {
                let mut places = ((page * PAGE).max(FIRST_ADDRESS)..=(page + 1) * PAGE - STUB_BYTES).rev();
                match places.find(|&at| self.taken.range(at..at + STUB_BYTES).next().is_none()) {
                    Some(at) => {
                        self.taken.extend(at..at + STUB_BYTES);
                        self.stubs.insert(reader, at);
                    }
                    None => self.crowded(id),
                }
            }
        }
        self.taken.last().map_or(0, |last| last + 1)
    }

    fn crowded(&mut self, table: VariableId) {
        let variable = &self.symbols[table];
        let message =
            format!("{} leaves no room in its page for the code that reads it; make it global", variable.name);
        self.faults.push((Code::PageBoundary, variable.span, message));
    }

    /// One pass over the items. Gives the end of the highest.
    fn place(&mut self) -> usize {
        self.faults.clear();
        let mut top = self.pin();
        let (mut pc, mut span) = (FIRST_ADDRESS, Span::default());
        // Where control falls out of the code so far, and the first of the items without bytes since.
        let (mut falls_from, mut waiting) = (None, 0);
        for (index, item) in self.items.iter().enumerate() {
            match item {
                Item::Mark(mark) => span = mark.span,
                Item::Origin(at, origin) => pc = self.origin(*at, *origin, pc),
                _ => {}
            }
            if matches!(item, Item::Label(_) | Item::Mark(_) | Item::Check(_) | Item::Origin(..)) {
                continue;
            }
            let (bytes, together) = self.extent(index);
            let address = self.room(index, pc, bytes, together, span);
            for (n, item) in self.items.iter().enumerate().take(index + 1).skip(waiting) {
                let bridge_from = falls_from.filter(|&from| n == waiting && from != address);
                self.placed[n] = Placed { address, bridge_from };
                match item {
                    Item::Label(label) => self.labels[label.0] = address,
                    Item::Table(id) => {
                        self.labels[Label::of_table(*id, self.symbols).0] = address;
                        let stubs = (address + self.table_bytes(*id)..).step_by(STUB_BYTES);
                        self.stubs.extend(self.far_readers(*id).into_iter().zip(stubs));
                    }
                    _ => {}
                }
            }
            if self.far_labels(index).next().is_some() && !self.options.mends_at(span) {
                self.faults.push((
                    Code::PageBoundary,
                    span,
                    format!("the code at {address:03X} must reach across a page boundary"),
                ));
            }
            if matches!(item, Item::Switch { .. }) && address > pc && self.options.mends_at(span) {
                self.faults.push((
                    Code::CaseShifted,
                    span,
                    format!(
                        "this CASE is moved {} bytes on, to {address:03X}, to keep its table in one page",
                        address - pc
                    ),
                ));
            }
            pc = address + bytes;
            top = top.max(pc);
            (falls_from, waiting) = (item.falls_through().then_some(pc), index + 1);
        }
        top
    }

    fn origin(&mut self, span: Span, origin: Origin, pc: usize) -> usize {
        let address = match origin {
            Origin::NextPage => pc.next_multiple_of(PAGE),
            Origin::At(address) => address.into(),
        };
        if address < pc {
            self.faults.push((
                Code::OriginBackwards,
                span,
                format!("origin {address} lies before the location reached, {pc}"),
            ));
        }
        address
    }

    /// The first address from `pc` at which an item fits, with room for a jump after it.
    fn room(&mut self, index: usize, pc: usize, bytes: usize, together: usize, span: Span) -> usize {
        let item = &self.items[index];
        if let (Item::Table(id), true) = (item, together > PAGE) {
            self.crowded(*id);
            return pc;
        }
        // One instruction may be spread over several INLINEs, so nothing must come between them.
        let later = self.items[index + 1..].iter().filter(|item| !matches!(item, Item::Mark(_)));
        let glued = later.map_while(|next| match (item, next) {
            (Item::Inline(_), Item::Inline(more)) => Some(more.len()),
            _ => None,
        });
        let mends = matches!(item, Item::Table(_)) || self.options.mends_at(span);
        let needed = bytes + glued.take(16).sum::<usize>() + if mends && item.falls_through() { JUMP_BYTES } else { 0 };
        let mut at = pc;
        loop {
            let (code, obstacle) = if together > 0 && page(at) != page(at + together - 1) {
                at = at.next_multiple_of(PAGE);
                (Code::PageBoundary, "a page boundary")
            } else if let Some(cell) = self.taken.range(at..at + needed).next_back() {
                at = cell + 1;
                (Code::RomRedefined, "a ROM variable")
            } else {
                return at;
            };
            if !mends {
                self.faults.push((code, span, format!("the code at {pc:03X} runs into {obstacle}")));
            }
        }
    }

    /// Moves each pinned local variable on to the page in which its procedure starts.
    fn follow_procedures(&mut self) -> bool {
        let mut moved = false;
        for (&id, pinned_page) in &mut self.pinned {
            let procedure = self.symbols[id].owner.filter(|&owner| self.symbols[owner].parent.is_some());
            let start = procedure.map_or(0, |procedure| page(self.labels[Label::of_routine(procedure).0]));
            moved |= start > *pinned_page;
            *pinned_page = start.max(*pinned_page);
        }
        moved
    }

    /// The labels that an item's short form reaches only in its own page.
    pub fn near_labels(&self, index: usize) -> Vec<Label> {
        match &self.items[index] {
            Item::Branch { taken: true, target, .. } => vec![*target],
            Item::Switch { entries, .. } => entries.clone(),
            Item::Fetch(id) if page(self.table(*id)) != GLOBAL_PAGE => vec![Label::of_table(*id, self.symbols)],
            _ => Vec::new(),
        }
    }

    /// Makes far whatever does not reach. Tells whether there was any.
    fn widen(&mut self) -> bool {
        let before = self.far.len();
        for index in 0..self.items.len() {
            let reach = page(self.placed[index].address + 1);
            let beyond = self.near_labels(index).into_iter().filter(|label| page(self.labels[label.0]) != reach);
            self.far.extend(beyond.map(|label| (index, label.0)));
        }
        self.far.len() > before
    }
}
