//! Values as trees, and the heap.

use std::collections::{BTreeMap, VecDeque};

use compiler::debug::{Query, Radix};

use super::Session;

const MOST_NODES: usize = 1000;
const DEEPEST: usize = 200;

/// One row of a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    pub depth: usize,
    /// The whole expression, and what it adds to that of its parent.
    pub text: String,
    pub label: String,
    pub value: String,
    pub has_parts: bool,
}

impl Session {
    /// The expression `text`, and the parts of all in it that `is_open` chooses.
    pub fn tree(&self, text: &str, is_open: impl Fn(&Node) -> bool) -> Result<Vec<Node>, String> {
        let (debug, view) = (self.debug(), self.view(self.selected_frame().depth));
        let (mut nodes, mut pending) = (Vec::new(), vec![(self.query(text)?, 0, 0)]);
        while let Some((query, depth, known)) = pending.pop().filter(|_| nodes.len() < MOST_NODES) {
            let (text, parts) = (query.text().to_owned(), query.parts(debug, &view));
            let mut value = query.show(debug, &view, Radix::Natural).unwrap_or_else(|reason| format!("<{reason}>"));
            if query.is_pointer() && parts.is_empty() && value != "NIL" {
                value += &self
                    .query(&format!("{text}^"))
                    .and_then(|target| self.show(&target, Radix::Natural))
                    .err()
                    .map(|why| format!(" <{why}>"))
                    .unwrap_or_default();
            }
            let node =
                nodes.push_mut(Node { depth, label: text[known..].into(), text, value, has_parts: !parts.is_empty() });
            if depth < DEEPEST && is_open(node) {
                pending.extend(parts.into_iter().rev().map(|part| (part, depth + 1, node.text.len())));
            }
        }
        Ok(nodes)
    }

    /// Each variable on the heap that the selected frame's or the program's own variables lead to, by the shortest way.
    pub(crate) fn describe_heap(&self) -> Vec<String> {
        let (debug, frame) = (self.debug(), self.selected_frame());
        let (view, mut found) = (self.view(frame.depth), BTreeMap::new());
        let mut pending: VecDeque<Query> =
            self.routine(&frame).into_iter().chain(debug.main()).flat_map(|routine| debug.locals(routine)).collect();
        while let Some(query) = pending.pop_front().filter(|_| found.len() < DEEPEST) {
            let Some(target) = query.target(debug, &view) else {
                pending.extend(query.parts(debug, &view));
                continue;
            };
            found.entry(query.number(debug, &view).unwrap_or(0)).or_insert_with(|| {
                let value = target.show(debug, &view, Radix::Natural).unwrap_or_default();
                let name = target.text().split_at(target.text().len().saturating_sub(40));
                let line = format!("{}{} = {value}", if name.0.is_empty() { "" } else { "..." }, name.1);
                pending.push_back(target);
                line
            });
        }
        let more = (found.len() == DEEPEST).then(|| format!("only the nearest {DEEPEST} are listed"));
        found.into_iter().map(|(address, line)| format!("0x{address:04X} {line}")).chain(more).collect()
    }
}
