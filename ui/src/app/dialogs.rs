//! Opening the menus, the prompts and the help.

use std::rc::Rc;

use super::App;
use crate::commands::COMMANDS;
use crate::field::Field;
use crate::overlay::Overlay;
use crate::sheet::{Action, Viewport};

impl App {
    pub fn prompt(&mut self, title: &str, offered: &str, then: impl Fn(&mut App, &str) + 'static) {
        self.overlay =
            Some(Overlay::Prompt { title: title.into(), field: Field::offering(offered), then: Rc::new(then) });
    }

    /// Asks a question. Each choice goes by its first letter, and there is always Cancel.
    pub fn confirm(&mut self, question: String, mut choices: Vec<(&'static str, Action)>) {
        choices.push(("Cancel", Rc::new(|_| {})));
        self.overlay = Some(Overlay::Question { question, choices, chosen: 0 });
    }

    pub fn open_menu(&mut self, menu: usize) {
        self.overlay = Some(Overlay::Menu { menu, item: 0 });
    }

    pub fn command_palette(&mut self) {
        let items =
            COMMANDS.iter().map(|c| (format!("{}: {}", c.menu, c.name), c.key().to_owned(), Rc::new(c.run) as Action));
        self.overlay = Some(Overlay::picker("Commands", items.collect(), None));
    }

    pub fn help(&mut self) {
        self.overlay = Some(Overlay::Help(Viewport::default()));
    }
}
