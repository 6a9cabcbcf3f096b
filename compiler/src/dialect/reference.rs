//! What F1 says of a built-in name. Each dialect has a text whose lines are `NAMES | FORM | MEANING`.

use super::Dialect;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    pub form: &'static str,
    pub meaning: &'static str,
}

impl Dialect {
    pub fn explain(&self, name: &str) -> Option<Entry> {
        self.reference.iter().flat_map(|text| text.lines()).find_map(|line| {
            let (names, rest) = line.split_once(" | ")?;
            let (form, meaning) = rest.split_once(" | ")?;
            let family = |own: &str| own.strip_suffix('*').is_some_and(|start| name.to_lowercase().starts_with(start));
            let is_named = names.split(' ').any(|own| self.lexis.key(own) == self.lexis.key(name) || family(own));
            is_named.then_some(Entry { form, meaning })
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::symbols::ScopeId;

    #[test]
    fn every_predeclared_name_has_its_entry() {
        for dialect in crate::DIALECTS {
            let symbols = crate::check::predeclared(dialect);
            let names = symbols[ScopeId::PREDECLARED].names.keys().map(String::as_str);
            let names = names.chain(dialect.types.iter().map(|named| named.0).filter(|name| !name.contains(' ')));
            let lacking: Vec<_> = names.filter(|name| dialect.explain(name).is_none()).collect();
            assert_eq!(lacking, [""; 0], "{}", dialect.name);
        }
    }
}
