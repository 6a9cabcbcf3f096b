//! Joins the code to the runtime that it uses, and writes the image and the debug information.

use std::sync::LazyLock;

use isa::Cell;
use isa::asm::{self, Layout, Library};
use isa::z80::Instr;

use super::frames::{Frames, Home};
use super::routines::ARGUMENTS;
use super::{Item, Note, ORIGIN, STACK_MARGIN, STACK_TOP, runtime};
use crate::assembly::{Assembly, references};
use crate::debug::{Action, Complaint, DebugInfo, Gravity, Location};
use crate::diagnostic::{Code, Report};
use crate::ir::SlotId;
use crate::program::{Hardware, Program, Usage};

const NAS_SYS: std::ops::Range<u16> = 0..0x800;

pub static RUNTIME: LazyLock<Library<Instr>> = LazyLock::new(|| {
    let text = concat!(
        include_str!("runtime/system.asm"),
        include_str!("runtime/integers.asm"),
        include_str!("runtime/strings.asm"),
        include_str!("runtime/reals.asm"),
        include_str!("runtime/console.asm"),
        include_str!("runtime/tape.asm"),
        // Only so that the labels exist which the back end defines.
        "imports: DW variables,workspace,free\n",
    );
    Library::read(text).expect("the runtime assembles")
});

pub(super) fn link(mut out: Assembly<Instr, Frames>, report: &mut Report) -> Program {
    let routines = RUNTIME.link(references(&out.items));
    let (storage, code): (Vec<_>, Vec<_>) = routines.partition(|routine| matches!(routine, [_, asm::Item::Reserve(_)]));
    out.note(Note::Hidden(true));
    out.items.extend(code.into_iter().flatten().map(import));
    out.add_constants();
    let Assembly { job, module, frames, mut items, .. } = out;
    items.push(Item::Note(Note::Hidden(false)));
    items.extend(storage.into_iter().flatten().map(import));
    let most_arguments = module.procs.iter().map(|proc| proc.receives.len()).max().unwrap_or(0);
    let arguments = 2 * most_arguments.saturating_sub(ARGUMENTS.len()).max(1);
    for (name, bytes) in
        [("arguments", arguments), ("variables", frames.variables), ("workspace", frames.workspace), ("free", 0)]
    {
        items.extend([Item::Label(runtime(name)), Item::Reserve(bytes)]);
    }
    let layout = Layout::new(&mut items, ORIGIN);
    let capacity = usize::from(STACK_TOP - STACK_MARGIN - ORIGIN);
    let used = layout.address(runtime("free")) - usize::from(ORIGIN);
    let largest_frame = frames.stacked.values().map(|frame| frame.size).max().unwrap_or(0);
    if used + largest_frame > capacity {
        let message = format!(
            "the program needs {} bytes more than the {capacity} of a 48K Nascom",
            used + largest_frame - capacity
        );
        report.error(Code::TooBig, job.tree.symbols[job.tree.main].span, message);
        return Program::from_image(Default::default(), job.target);
    }
    let locate = |home: &Option<SlotId>| match home.map(|slot| frames.home(slot)) {
        Some(Home::Fixed(address)) => Location::Fixed(Cell::ram(layout.value(address))),
        // The caller's IX lies between the return address and the frame.
        Some(Home::Stacked(depth)) => Location::Frame((depth as i16).wrapping_neg().wrapping_sub(2)),
        None => Location::Nowhere,
    };
    let mut debug = DebugInfo::of_items(job, &items, &layout, module.homes.iter().map(locate).collect());
    debug.runtime.push(NAS_SYS);
    let image = layout.image(&items);
    let usage =
        vec![Usage { name: "Code", used: image.size(), capacity }, Usage { name: "With variables", used, capacity }];
    Program {
        hardware: Hardware { clock_hz: job.options.clock_hz, ..Hardware::default() },
        debug,
        usage,
        ..Program::from_image(image, job.target)
    }
}

fn import(item: &asm::Item<Instr, String>) -> Item {
    item.clone().map_note(|text| Note::Check(Action::Fail(complaint(&text))))
}

/// A note is the number of a runtime error or else `warning`, and then the text.
fn complaint(note: &str) -> Complaint {
    let (kind, text) = note.split_once(' ').unwrap_or_default();
    Complaint::new(kind.parse().map_or(Gravity::Warning("division-by-zero"), Gravity::Fatal), text)
}
