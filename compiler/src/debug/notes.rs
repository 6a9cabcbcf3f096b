//! The debug information of code that goes through the assembler.

use isa::asm::{Item, Layout};

use super::{Action, DebugInfo, Location, Mark, Marks, RoutineId};
use crate::program::Job;

#[derive(Clone)]
pub(crate) enum Note {
    Mark(Mark),
    /// What follows is the runtime's, or with `false` the user's.
    Hidden(bool),
    /// The hidden code that follows stands in for a routine that is passed.
    Thunk(RoutineId),
    /// For the next instruction.
    Check(Action),
}

impl DebugInfo {
    pub(crate) fn of_items<I>(
        job: &Job,
        items: &[Item<I, Note>],
        layout: &Layout,
        locations: Vec<Location>,
    ) -> DebugInfo {
        let (mut marks, mut runtime, mut hidden_from) = (Marks::new(job.sources), Vec::new(), None);
        let (mut thunks, mut thunk) = (Vec::new(), None);
        for (item, place) in items.iter().zip(layout.addresses.windows(2)) {
            let address = place[0] as u16;
            match item {
                Item::Label(_) => marks.label(address),
                Item::Note(Note::Mark(mark)) => marks.mark(address, mark),
                Item::Note(Note::Check(action)) => marks.check(address..=address, action.clone()),
                Item::Note(Note::Thunk(id)) => thunk = Some(*id),
                Item::Note(Note::Hidden(is_hidden)) => {
                    marks.close();
                    runtime.extend(hidden_from.map(|start| start..address));
                    thunks.extend(hidden_from.map(|start| start..address).zip(thunk.take()));
                    hidden_from = is_hidden.then_some(address);
                }
                Item::Op(..) | Item::Bytes(_) => marks.code(address, place[1] - place[0]),
                _ => {}
            }
        }
        DebugInfo { runtime, thunks, ..DebugInfo::new(job, marks, locations) }
    }
}
