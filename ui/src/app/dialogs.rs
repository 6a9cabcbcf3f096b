//! Opening the menus and the prompts.

use std::rc::Rc;

use super::App;
use crate::commands::COMMANDS;
use crate::field::Field;
use crate::overlay::Overlay;
use crate::sheet::Action;

impl App {
    /// An empty answer cancels.
    pub fn prompt(&mut self, title: &str, offered: &str, then: impl Fn(&mut App, &str) + 'static) {
        self.prompt_for_any(title, offered, move |app, text| {
            if !text.is_empty() {
                then(app, text);
            }
        });
    }

    pub fn prompt_for_any(&mut self, title: &str, offered: &str, then: impl Fn(&mut App, &str) + 'static) {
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
        let items = COMMANDS.iter().map(|c| {
            (format!("{}: {}", c.menu, c.name), self.preferences.key_of(c).to_owned(), Rc::new(c.run) as Action)
        });
        self.overlay = Some(Overlay::picker("Commands", items.collect(), None));
    }
}
