//! Stand-ins, for a terminal that is not set to UTF-8.

const STAND_INS: [(&str, char); 15] = [
    ("─═‾▔", '-'),
    ("│¦", '|'),
    ("┌┐└┘├┤┬┴┼", '+'),
    ("●", '*'),
    ("○", 'o'),
    ("▶▷›»→…", '>'),
    ("←«", '<'),
    ("↑", '^'),
    ("↓▽", 'v'),
    ("✗", 'x'),
    ("▁", '_'),
    ("·", '.'),
    ("µμ", 'u'),
    ("╱", '/'),
    ("╲", '\\'),
];

pub fn stand_in(c: char) -> char {
    match (c, STAND_INS.iter().find(|known| known.0.contains(c))) {
        (_, Some(known)) => known.1,
        ('\u{A0}' | '\u{2800}', _) => ' ',
        ('\u{2580}'..='\u{25FF}' | '\u{2801}'..='\u{28FF}', _) => '#',
        _ if c.is_ascii() => c,
        _ => '?',
    }
}
