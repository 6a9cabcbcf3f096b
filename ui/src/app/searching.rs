//! Finding and replacing text, whatever its case.

use std::ops::Range;
use std::rc::Rc;

use super::App;
use crate::panes::Pane;

impl App {
    pub fn find(&mut self) {
        self.prompt("Find", &self.search.clone(), |app, text| {
            app.search = text.into();
            app.find_again(true);
        });
    }

    fn matches(&self) -> Vec<Range<usize>> {
        let (text, wanted) = (self.document().text().to_ascii_lowercase(), self.search.to_ascii_lowercase());
        text.match_indices(&wanted).map(|(at, _)| at..at + wanted.len()).collect()
    }

    /// Selects the next match or the last, going round the end.
    pub fn find_again(&mut self, forwards: bool) {
        if self.search.is_empty() {
            return self.find();
        }
        let (matches, here) = (self.matches(), self.document().offset(self.document().cursor()));
        let passed = matches.partition_point(|found| if forwards { found.start } else { found.end } < here);
        let Some(number) = (passed + matches.len()).saturating_sub((!forwards).into()).checked_rem(matches.len())
        else {
            return self.complain(format!("`{}` is not in this file", self.search));
        };
        self.focus = Pane::Editor;
        self.document_mut().select(matches[number].clone());
        self.tell(format!("match {} of {}", number + 1, matches.len()));
    }

    pub fn replace(&mut self) {
        self.prompt("Replace", &self.search.clone(), |app, text| {
            app.search = text.into();
            app.prompt_for_any("With", "", |app, new| app.offer_replacement(new.into(), 0, 0));
        });
    }

    /// Asks about the first match from byte `from` on. `done` have been replaced so far.
    fn offer_replacement(&mut self, new: Rc<str>, from: usize, done: usize) {
        let rest: Rc<[Range<usize>]> = self.matches().into_iter().filter(|found| found.start >= from).collect();
        let Some(next) = rest.first().cloned() else { return self.tell(format!("{done} replaced")) };
        self.focus = Pane::Editor;
        self.document_mut().select(next.clone());
        let question = format!("Replace this with `{new}`? There are {} from here on.", rest.len());
        let answer = |count: usize, from: usize| -> crate::sheet::Action {
            let (new, rest) = (new.clone(), rest.clone());
            Rc::new(move |app| {
                app.change(|document| document.substitute(&rest[..count], &new));
                app.offer_replacement(new.clone(), from, done + count);
            })
        };
        let choices = [
            ("Yes", answer(1, next.start + new.len())),
            ("No", answer(0, next.end)),
            ("All", answer(rest.len(), usize::MAX)),
        ];
        self.confirm(question, choices.into());
    }

    pub fn go_to_line(&mut self) {
        self.prompt("Go to line", "", |app, text| {
            let line = text.trim().parse::<usize>().map_err(|_| format!("`{text}` is not a line number"));
            if let Some(line) = app.attempt(line) {
                app.document_mut().jump((line.saturating_sub(1), 0), false);
                app.focus = Pane::Editor;
            }
        });
    }
}
