//! Where the panes go. Neighbours share their borders, so each area includes its frame.

use ratatui::layout::{Position, Rect};
use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::panes::{Pane, screen};

/// A screen this tall shows the watch and the pins beside the editor, rather than as tabs.
const TALL: u16 = 36;
const WIDE: u16 = 110;
/// The rows that the other panes need, to be shown together with a machine's screen.
const BESIDE_SCREEN: u16 = 20;
/// Below this size only the pane with the focus is shown.
const SMALLEST: (u16, u16) = (60, 16);

/// What the user has made the columns beside the editor, and the rows beneath it.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Sizes {
    side: Option<u16>,
    bottom: Option<u16>,
}

#[derive(Clone, Copy)]
pub enum Border {
    Side,
    Bottom,
}

impl Sizes {
    pub fn drag(&mut self, border: Border, to: Position, layout: &Layout) {
        let [_, (_, tabs), ..] = layout.panes[..] else { return };
        match border {
            Border::Side => self.side = Some(tabs.right().saturating_sub(to.x)),
            Border::Bottom => self.bottom = Some(tabs.bottom().saturating_sub(to.y)),
        }
    }

    /// Moves one of the editor's borders outwards.
    pub fn nudge(&mut self, border: Border, by: i16, layout: &Layout) {
        if let Some((_, editor)) =
            layout.panes.first().filter(|_| layout.panes.len() > 2 || matches!(border, Border::Bottom))
        {
            let [x, y] = [editor.right(), editor.bottom()].map(|edge| edge.saturating_add_signed(by - 1));
            self.drag(border, Position::new(x, y), layout);
        }
    }
}

#[derive(Default)]
pub struct Layout {
    pub panes: Vec<(Pane, Rect)>,
    /// The panes that share the bottom area.
    pub tabs: Vec<Pane>,
    /// Every pane, in the order of F6.
    pub order: Vec<Pane>,
}

impl Layout {
    pub fn new(app: &App, area: Rect) -> Layout {
        let is_tall = area.height + 2 >= TALL && app.shows_machine() && !Pane::Screen.applies(app);
        let is_beside = |pane: &Pane| !pane.is_tab() || is_tall && matches!(pane, Pane::Watch | Pane::Pins);
        let others = Pane::ALL.iter().copied().filter(|pane| *pane != Pane::Editor && pane.applies(app));
        let (mut side, tabs): (Vec<Pane>, Vec<Pane>) = others.partition(is_beside);
        let order = [&[Pane::Editor][..], &tabs, &side].concat();
        if app.is_zoomed || area.width < SMALLEST.0 || area.height < SMALLEST.1 {
            return Layout { panes: vec![(app.focus, area)], tabs, order };
        }

        let tab = if tabs.contains(&app.tab) { app.tab } else { Pane::Compile };
        let (mut width, mut height) = (if area.width >= WIDE { 52 } else { 35 }, area.height / 3);
        if !app.shows_machine() {
            height = height.min(8);
        }
        width = app.sizes.side.map_or(width, |side| side.clamp(20, area.width - 20));
        height = app.sizes.bottom.map_or(height, |bottom| bottom.clamp(3, area.height - 10));
        match screen::size(app) {
            _ if !app.shows_machine() => (width, side) = (1, Vec::new()),
            Some((columns, rows)) if area.width >= WIDE && area.height >= rows + BESIDE_SCREEN => {
                (width, height) = (width.max(columns + 2), height.min(area.height - rows - BESIDE_SCREEN + 7));
            }
            Some((columns, rows)) if app.shows_screen => {
                width = (columns + 2).min(area.width - 10);
                height = area.height.saturating_sub(rows + 1).max(3);
                side = vec![Pane::Screen];
            }
            _ => side.retain(|pane| *pane != Pane::Screen),
        }
        let bottom = Rect { y: area.bottom() - height, height, ..area };
        let top = Rect { height: bottom.y + 1 - area.y, ..area };
        let column = Rect { x: top.right() - width, width, ..top };
        let mut panes = vec![(Pane::Editor, Rect { width: top.width + 1 - width, ..top }), (tab, bottom)];
        panes.extend(if side.is_empty() { Vec::new() } else { stack(app, &side, column) });
        Layout { panes, tabs, order }
    }

    pub fn border_at(&self, at: Position) -> Option<Border> {
        match self.panes[..] {
            [(_, editor), _, ..] if at.y + 1 == editor.bottom() => Some(Border::Bottom),
            [(_, editor), _, _, ..] if at.x + 1 == editor.right() && editor.contains(at) => Some(Border::Side),
            _ => None,
        }
    }
}

/// Shares a column's rows out, one at a time, to the panes that still want more.
fn stack(app: &App, panes: &[Pane], column: Rect) -> Vec<(Pane, Rect)> {
    let wanted: Vec<u16> = panes.iter().map(|pane| pane.rows_wanted(app, column.width - 4)).collect();
    let mut rows = vec![1; panes.len()];
    for _ in 0..column.height.saturating_sub(2 * panes.len() as u16 + 1) {
        let needy =
            (0..panes.len()).filter(|&n| rows[n] < wanted[n]).min_by_key(|&n| (panes[n] != Pane::Screen, rows[n]));
        rows[needy.unwrap_or(0)] += 1;
    }
    let mut y = column.y;
    let place = |(&pane, rows): (&Pane, u16)| {
        y += rows + 1;
        (pane, Rect { y: y - rows - 1, height: rows + 2, ..column }.intersection(column))
    };
    panes.iter().zip(rows).map(place).collect()
}
