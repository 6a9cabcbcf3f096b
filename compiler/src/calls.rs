//! Which routines call which.

use crate::symbols::RoutineId;
use crate::typed::{Body, Program};

pub struct Graph {
    /// Each of these is by routine.
    is_wanted: Vec<bool>,
    is_recursive: Vec<bool>,
}

impl Graph {
    pub fn of(program: &Program) -> Graph {
        let routines = &program.symbols.routines;
        let (mut callees, mut callers) = (vec![Vec::new(); routines.len()], vec![Vec::new(); routines.len()]);
        for body in &program.bodies {
            for (callee, _) in body.calls() {
                callees[body.routine.0].push(callee.0);
                callers[callee.0].push(body.routine.0);
            }
        }
        let (mut is_wanted, mut order) = (vec![false; routines.len()], Vec::new());
        (0..routines.len())
            .filter(|&id| !routines[id].hidden || routines[id].parent.is_none())
            .for_each(|id| visit(id, &callees, &mut is_wanted, &mut order));
        // Kosaraju: backwards, in this order, each search finds the routines that call one another.
        let mut is_seen: Vec<bool> = is_wanted.iter().map(|is_wanted| !is_wanted).collect();
        let mut is_recursive = vec![false; routines.len()];
        for id in order.into_iter().rev() {
            let mut group = Vec::new();
            visit(id, &callers, &mut is_seen, &mut group);
            group.iter().for_each(|&id| is_recursive[id] = group.len() > 1 || callees[id].contains(&id));
        }
        Graph { is_wanted, is_recursive }
    }

    /// All of the user's are, so that each can hold a breakpoint, and what they call of the library's.
    pub fn is_wanted(&self, routine: RoutineId) -> bool {
        self.is_wanted[routine.0]
    }

    pub fn is_recursive(&self, routine: RoutineId) -> bool {
        self.is_recursive[routine.0]
    }
}

/// The body of `routine`, and those of all that it can come to call.
pub fn reach(program: &Program, routine: RoutineId) -> Vec<&Body> {
    let (mut reached, mut pending): (Vec<&Body>, _) = (Vec::new(), vec![routine]);
    while let Some(routine) = pending.pop() {
        if let Some(body) = program.body(routine).filter(|_| reached.iter().all(|known| known.routine != routine)) {
            pending.extend(body.calls().into_iter().map(|(callee, _)| callee));
            reached.push(body);
        }
    }
    reached
}

/// Adds to `order` all that `from` leads to, each after those that it leads to.
fn visit(from: usize, edges: &[Vec<usize>], is_seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut is_seen[from], true) {
        edges[from].iter().for_each(|&next| visit(next, edges, is_seen, order));
        order.push(from);
    }
}
