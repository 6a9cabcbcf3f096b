//! Labels and the jumps to them.

use super::Checker;
use crate::diagnostic::Code;
use crate::symbols::{Label, LabelId};
use crate::syntax::tree::{Block, Expr, ExprKind, Name};

impl Checker<'_> {
    /// In standard Pascal, a name stands for the number of its constant.
    fn label_key(&mut self, name: &Name) -> String {
        let is_constant = self.is_standard() && name.text.starts_with(char::is_alphabetic);
        let constant = Expr { kind: ExprKind::Name(name.clone()), span: name.span };
        let number = if is_constant {
            self.integer_constant(&constant)
        } else {
            name.text.parse().ok().filter(|_| self.is_standard())
        };
        number.map_or(name.text.to_ascii_uppercase(), |number| number.to_string())
    }

    pub(super) fn declare_label(&mut self, name: &Name) {
        if name.text.is_empty() {
            return;
        }
        let key = self.label_key(name);
        let symbols = self.symbols.to_mut();
        let id = symbols.add_label(Label { name: name.text.clone(), span: name.span, home: None, escapes: false });
        if symbols[self.scope].labels.insert(key, id).is_some() {
            self.duplicate(Code::LabelTwice, name.span, format!("label {} is declared twice", name.text));
        }
    }

    fn find_label(&mut self, name: &Name) -> Option<LabelId> {
        let key = self.label_key(name);
        let found = self.symbols.enclosing(self.scope).find_map(|scope| scope.labels.get(&key)).copied();
        let is_local = self.symbols[self.scope].labels.contains_key(&key);
        if found.is_none() && !name.text.is_empty() && self.unknown.insert(format!("{key}:")) {
            let error =
                self.report.error(Code::UndeclaredLabel, name.span, format!("label {} is not declared", name.text));
            error.help(format!("start the block with LABEL {};", name.text));
        } else if found.is_some() && !is_local && !self.dialect.rules.far_gotos {
            let message = format!("label {} belongs to an outer block, and a jump cannot leave its own", name.text);
            self.report.error(Code::UndefinedLabel, name.span, message);
            return None;
        }
        found
    }

    pub(super) fn define_label(&mut self, name: &Name) -> Option<LabelId> {
        let id = self.find_label(name)?;
        if std::mem::replace(&mut self.symbols.to_mut()[id].home, self.routine).is_some() {
            self.report.error(Code::LabelTwice, name.span, format!("label {} marks two statements", name.text));
        }
        Some(id)
    }

    /// The label of a GOTO, or one whose address is taken.
    pub(super) fn mention_label(&mut self, name: &Name, is_jump: bool) -> Option<LabelId> {
        let id = self.find_label(name)?;
        self.jumps.push((id, name.span, self.routine.filter(|_| is_jump)));
        if !is_jump && !self.query {
            self.symbols.to_mut()[id].escapes = true;
        }
        Some(id)
    }

    /// Checks the labels that `block` declared, now that every mention of them is known.
    pub(super) fn close_labels(&mut self, block: &Block) {
        let labels = if self.mended { Vec::new() } else { self.symbols[self.scope].labels.values().copied().collect() };
        for id in labels {
            let Label { name, span, home, .. } = &self.symbols[id];
            let mentions: Vec<_> = self.jumps.extract_if(.., |jump| jump.0 == id).collect();
            let far = self.dialect.rules.far_gotos;
            match (home, mentions.first()) {
                _ if self.report.is_cut_short => {}
                (None, Some(&(_, first, _))) => {
                    let message = format!("label {name} marks no statement");
                    self.report.error(
                        Code::UndefinedLabel,
                        if far || self.dialect.standard.is_some() { first } else { block.after },
                        message,
                    );
                }
                (_, None) if far && self.dialect.standard.is_none() => {
                    _ = self.report.warning(Code::UnusedLabel, *span, format!("label {name} is never used"))
                }
                _ => {}
            }
            for (_, span, _) in mentions
                .iter()
                .filter(|jump| self.dialect.standard.is_none() && home.is_some() && jump.2.is_some() && jump.2 != *home)
            {
                let message = format!("GOTO {name} crosses from one procedure to another");
                let warning = self.report.warning(Code::GotoLeavesProcedure, *span, message);
                warning.help("only a jump is made: the stack and the PSW stay as they are");
            }
        }
    }
}
