//! Watches. The machine halts when it touches a cell that a watched value is made from; a value
//! that depends on a register or a pin is looked at after every instruction instead.

use compiler::debug::{Location, Query, Radix};
use emulator::Access;
use isa::Cell;

use super::view::View;
use super::{Reason, Session};

#[derive(Clone)]
pub(super) struct Watch {
    pub query: Query,
    pub reads: bool,
    /// The frame from which it is seen. While that is gone, the watch sleeps.
    depth: usize,
    /// One for each register bank that it may be in.
    sightings: Vec<Sighting>,
}

#[derive(Clone, Default, PartialEq)]
struct Sighting {
    bank: Option<u16>,
    value: Option<String>,
    /// The cells that the value came from; `None` stands for a register.
    sources: Vec<Option<Cell>>,
}

impl Session {
    pub(super) fn new_watch(&self, query: Query, reads: bool) -> Result<Watch, String> {
        let depth = self.selected_frame().depth;
        query.show(self.debug(), &self.view(depth), Radix::Natural)?;
        if reads && query.extent(self.debug(), &self.view(depth)).is_none() {
            return Err("rwatch needs a variable in memory; `watch` can follow a register or a pin".into());
        }
        let is_banked = query.locations(self.debug()).iter().any(|location| matches!(location, Location::Banked(_)));
        let regions = self.description().memories.iter().flat_map(|memory| memory.regions);
        let banks = regions.filter(|region| region.selected_by.is_some()).map(|region| Some(region.range.start));
        let banks: Vec<_> = if is_banked { banks.collect() } else { vec![None] };
        let sightings = banks.into_iter().map(|bank| Sighting { bank, ..Sighting::default() }).collect();
        Ok(Watch { query, reads, depth, sightings })
    }

    fn look(&self, watch: &Watch, last: &Sighting) -> Sighting {
        let view = View { bank: last.bank, ..self.view(watch.depth) };
        let value = watch.query.show(self.debug(), &view, Radix::Natural).ok();
        let sources = match watch.query.extent(self.debug(), &self.view(watch.depth)) {
            // A sleeping watch keeps its cells, so that it wakes when its frame is back.
            _ if value.is_none() => last
                .sources
                .iter()
                .copied()
                .chain(view.seen.take().into_iter().filter(|seen| !last.sources.contains(seen)))
                .collect(),
            Some(_) if watch.reads => {
                let (first, size) = watch.query.extent(self.debug(), &view).unwrap_or((Cell::ram(0), 0));
                (0..size).map(|n| Some(first.offset(n as u16))).collect()
            }
            _ => view.seen.take(),
        };
        Sighting { bank: last.bank, value, sources }
    }

    fn watches(&self) -> impl Iterator<Item = &Watch> {
        self.breakpoints
            .iter()
            .filter(|breakpoint| breakpoint.enabled)
            .filter_map(|breakpoint| breakpoint.watch.as_ref())
    }

    /// Takes the present values as the old ones.
    pub(super) fn arm_watches(&mut self) {
        self.probe.touched.clear();
        self.review_watches();
        self.hook_watches();
    }

    fn hook_watches(&mut self) {
        let mut hooks = Vec::new();
        for watch in self.watches() {
            let access = if watch.reads { Access::Read } else { Access::Write };
            hooks.extend(
                watch
                    .sightings
                    .iter()
                    .flat_map(|sighting| sighting.sources.iter().flatten())
                    .map(|&cell| (cell, access)),
            );
        }
        self.probe.clear_watches();
        hooks.into_iter().for_each(|(cell, access)| self.probe.watch(cell, access));
    }

    /// Whether a watch must be looked at after every instruction.
    pub(super) fn must_poll(&self) -> bool {
        self.watches().flat_map(|watch| &watch.sightings).any(|sighting| sighting.sources.contains(&None))
    }

    /// Whether what was just touched is part of a value that takes several instructions to write.
    pub(super) fn touched_a_wide_value(&self) -> bool {
        let is_touched = |cell: &Cell| self.probe.touched.iter().any(|touch| touch.0 == *cell);
        self.debug().has_signed_integers()
            && self
                .watches()
                .flat_map(|watch| &watch.sightings)
                .any(|s| s.sources.len() > 1 && s.sources.iter().flatten().any(is_touched))
    }

    /// Looks at every watch afresh. Gives the first that has changed, or has been read.
    pub(super) fn review_watches(&mut self) -> Option<Reason> {
        let touched = std::mem::take(&mut self.probe.touched);
        let (mut first, mut moved) = (None, false);
        for index in 0..self.breakpoints.len() {
            let breakpoint = &self.breakpoints[index];
            let Some(watch) = breakpoint.watch.as_ref().filter(|_| breakpoint.enabled) else { continue };
            let now: Vec<Sighting> = watch.sightings.iter().map(|last| self.look(watch, last)).collect();
            for (old, new) in watch.sightings.iter().zip(&now) {
                moved |= old.sources != new.sources;
                let was_read =
                    touched.iter().any(|&(cell, access)| access == Access::Read && old.sources.contains(&Some(cell)));
                let text = watch.query.text();
                let change = match (&old.value, &new.value) {
                    (_, Some(value)) if watch.reads => was_read.then(|| format!("{text} = {value} (read)")),
                    (Some(old), Some(new)) if old != new => Some(format!("{text} = {new} (was {old})")),
                    _ => None,
                };
                first = first.or(change.map(|change| Reason::Watch(breakpoint.number(), change)));
            }
            self.breakpoints[index].watch.iter_mut().for_each(|watch| watch.sightings.clone_from(&now));
        }
        if moved {
            self.hook_watches();
        }
        first
    }
}
