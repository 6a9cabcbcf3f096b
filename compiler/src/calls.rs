//! Which routines call which.

use crate::symbols::{Linkage, RoutineId};
use crate::typed::{Body, ExprKind, Intrinsic, Program};

pub struct Graph {
    /// Each of these is by routine.
    is_wanted: Vec<bool>,
    is_recursive: Vec<bool>,
    /// The most calls that can be open under each, leaving out recursion.
    heights: Vec<usize>,
}

impl Graph {
    pub fn of(program: &Program) -> Graph {
        let routines = &program.symbols.routines;
        // One more node stands for code that is not known: it may call whatever can be called from afar.
        let outside = routines.len();
        let (mut callees, mut callers) = (vec![Vec::new(); outside + 1], vec![Vec::new(); outside + 1]);
        let mut join = |from: usize, to: usize| (callees[from].push(to), callers[to].push(from));
        for body in &program.bodies {
            body.walk(&mut |expr| match expr.kind {
                ExprKind::Call(callee, _) => _ = join(body.routine.0, program.symbols.definition(callee).0),
                ExprKind::Intrinsic(Intrinsic::Invoke, _) => _ = join(body.routine.0, outside),
                _ => {}
            });
        }
        for (id, routine) in routines.iter().enumerate() {
            if routine.linkage == Linkage::External {
                join(id, outside);
            } else if routine.is_thunk || routine.linkage == Linkage::Public && program.options.is_partial {
                join(outside, id);
            }
        }
        let (mut is_wanted, mut order) = (vec![false; outside + 1], Vec::new());
        (0..routines.len())
            .filter(|&id| !routines[id].hidden || routines[id].parent.is_none())
            .for_each(|id| visit(id, &callees, &mut is_wanted, &mut order));
        let mut heights = vec![0; outside + 1];
        order
            .iter()
            .for_each(|&id| heights[id] = callees[id].iter().map(|&callee| heights[callee] + 1).max().unwrap_or(0));
        // Kosaraju: backwards, in this order, each search finds the routines that call one another.
        let mut is_seen: Vec<bool> = is_wanted.iter().map(|is_wanted| !is_wanted).collect();
        let mut is_recursive = vec![false; outside + 1];
        for id in order.into_iter().rev() {
            let mut group = Vec::new();
            visit(id, &callers, &mut is_seen, &mut group);
            group.iter().for_each(|&id| is_recursive[id] = group.len() > 1 || callees[id].contains(&id));
        }
        Graph { is_wanted, is_recursive, heights }
    }

    /// All of the user's are, so that each can hold a breakpoint, and what they call of the library's.
    pub fn is_wanted(&self, routine: RoutineId) -> bool {
        self.is_wanted[routine.0]
    }

    pub fn height(&self, routine: RoutineId) -> usize {
        self.heights[routine.0]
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
