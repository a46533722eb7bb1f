//! Immediate dominators, by Lengauer and Tarjan's algorithm with path compression.

const NONE: usize = usize::MAX;

/// Each node that node 0 reaches, but for 0 itself, with its immediate dominator. A node comes after
/// its dominator.
pub(super) fn dominators(successors: &[Vec<usize>]) -> Vec<(usize, usize)> {
    // Below, a node is known by its number in depth-first order.
    let mut numbers = vec![NONE; successors.len()];
    let (mut nodes, mut parents, mut pending) = (Vec::new(), Vec::new(), vec![(0, 0)]);
    while let Some((node, parent)) = pending.pop() {
        if numbers[node] == NONE {
            numbers[node] = nodes.len();
            pending.extend(successors[node].iter().map(|&next| (next, nodes.len())));
            nodes.push(node);
            parents.push(parent);
        }
    }
    let count = nodes.len();
    let mut predecessors = vec![Vec::new(); count];
    for (number, &node) in nodes.iter().enumerate() {
        successors[node].iter().for_each(|&next| predecessors[numbers[next]].push(number));
    }

    let mut forest =
        Forest { ancestors: vec![NONE; count], best: (0..count).collect(), semi: (0..count).collect() };
    let (mut waiting, mut dominators) = (vec![Vec::new(); count], vec![0; count]);
    for node in (1..count).rev() {
        for &predecessor in &predecessors[node] {
            let best = forest.best_above(predecessor);
            forest.semi[node] = forest.semi[node].min(forest.semi[best]);
        }
        waiting[forest.semi[node]].push(node);
        let parent = parents[node];
        forest.ancestors[node] = parent;
        for settled in std::mem::take(&mut waiting[parent]) {
            let best = forest.best_above(settled);
            dominators[settled] = if forest.semi[best] < forest.semi[settled] { best } else { parent };
        }
    }
    for node in 1..count {
        if dominators[node] != forest.semi[node] {
            dominators[node] = dominators[dominators[node]];
        }
    }
    (1..count).map(|node| (nodes[node], nodes[dominators[node]])).collect()
}

/// The part of the depth-first tree that has been dealt with.
struct Forest {
    ancestors: Vec<usize>,
    /// Of the nodes that the link to an ancestor skips, the one with the least semidominator.
    best: Vec<usize>,
    semi: Vec<usize>,
}

impl Forest {
    /// Of `node` and its ancestors below their root, the one with the least semidominator.
    fn best_above(&mut self, node: usize) -> usize {
        let (mut path, mut top) = (Vec::new(), node);
        while self.ancestors[top] != NONE && self.ancestors[self.ancestors[top]] != NONE {
            path.push(top);
            top = self.ancestors[top];
        }
        for &step in path.iter().rev() {
            let ancestor = self.ancestors[step];
            if self.semi[self.best[ancestor]] < self.semi[self.best[step]] {
                self.best[step] = self.best[ancestor];
            }
            self.ancestors[step] = self.ancestors[ancestor];
        }
        self.best[node]
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::test_runner::TestRunner;

    use super::*;

    const NODES: usize = 14;

    fn reached_without(graph: &[Vec<usize>], removed: usize) -> [bool; NODES] {
        let (mut reached, mut pending) = ([false; NODES], vec![0]);
        while let Some(node) = pending.pop() {
            if node != removed && !std::mem::replace(&mut reached[node], true) {
                pending.extend(&graph[node]);
            }
        }
        reached
    }

    #[test]
    fn a_node_dominates_what_is_lost_without_it() {
        let check = |graph: Vec<Vec<usize>>| {
            let (tree, all) = (dominators(&graph), reached_without(&graph, NONE));
            for removed in 0..NODES {
                let mut lost = [false; NODES];
                lost[removed] = all[removed];
                tree.iter().for_each(|&(node, dominator)| lost[node] |= lost[dominator]);
                let left = reached_without(&graph, removed);
                assert_eq!(lost, std::array::from_fn(|node| all[node] && !left[node]));
            }
            Ok(())
        };
        TestRunner::deterministic().run(&vec(vec(0..NODES, 1..4), NODES), check).unwrap();
    }
}
