//! Pages, their headings, and the options that are in force.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Pages {
    pub text: String,
    /// For each option's letter, its settings so far, of which `=` takes back the last.
    settings: FxHashMap<char, Vec<String>>,
    title: String,
    section: &'static str,
    page: usize,
    /// The lines that are left on it.
    room: usize,
}

impl Pages {
    pub fn set(&mut self, letter: char, argument: &str) {
        let was_terminal = self.is_on('T');
        match (letter, argument) {
            ('L', "*") => self.room = 0,
            ('L', _) if argument.starts_with('\'') => self.title = argument.trim_matches('\'').into(),
            (_, "=") => _ = self.settings.entry(letter).or_default().pop(),
            _ => self.settings.entry(letter).or_default().push(argument.into()),
        }
        // T stands for four others, and puts them back when it ends.
        for (letter, setting) in [('A', "-"), ('H', "-"), ('L', "+"), ('X', "-")].into_iter().filter(|_| letter == 'T')
        {
            if self.is_on('T') != was_terminal {
                self.set(letter, if was_terminal { "=" } else { setting });
            }
        }
    }

    fn setting(&self, letter: char) -> &str {
        let usual = if "IPT".contains(letter) { "-" } else { "+" };
        self.settings.get(&letter).and_then(|settings| settings.last()).map_or(usual, String::as_str)
    }

    pub fn is_on(&self, letter: char) -> bool {
        self.setting(letter) == "+"
    }

    pub fn line(&mut self, line: &str) {
        if self.room == 0 {
            self.page += 1;
            self.room = if self.is_on('P') { 52 } else { self.setting('P').parse().unwrap_or(40) };
            if self.page > 1 && self.setting('H') != "-" {
                self.text += "\x0C";
            }
            if self.is_on('H') {
                let subject = format!("{} {}", self.section, self.title);
                self.text += format!("{:<60}PAGE {:>4}\n{}", "PASCAL MCS-48, BY RETROIDE", self.page, subject.trim())
                    .trim_end_matches(' ');
                self.text += "\n\n";
            }
        }
        self.room -= 1;
        self.text.extend([line.trim_end(), "\n"]);
    }

    /// It starts on a new page. Without headings, its name is its first line.
    pub fn section(&mut self, name: &'static str, lines: Vec<String>) {
        (self.section, self.room) = (name, 0);
        if !self.is_on('H') {
            ["", name].into_iter().for_each(|line| self.line(line));
        }
        lines.iter().for_each(|line| self.line(line));
    }
}
