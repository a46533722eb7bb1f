//! A priority queue of small numbers whose priorities rise far more often than one is taken out.

/// A complete binary tree, with the numbers as its leaves and the winner of each pair above them.
pub(super) struct Tournament {
    nodes: Vec<Option<(u64, u32)>>,
}

impl Tournament {
    /// An empty queue for the numbers below `count`.
    pub(super) fn new(count: usize) -> Self {
        Self { nodes: vec![None; 2 * count.next_power_of_two()] }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.fill(None);
    }

    /// Gives `number` at least this priority, and adds it if it is not there.
    pub(super) fn raise(&mut self, number: usize, priority: u64) {
        let (mut node, entry) = (self.nodes.len() / 2 + number, Some((priority, number as u32)));
        while node > 0 && self.nodes[node] < entry {
            self.nodes[node] = entry;
            node /= 2;
        }
    }

    /// Takes out the number with the highest priority; of equals, the largest.
    pub(super) fn pop(&mut self) -> Option<usize> {
        let number = self.nodes[1]?.1 as usize;
        let mut node = self.nodes.len() / 2 + number;
        self.nodes[node] = None;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node].max(self.nodes[2 * node + 1]);
        }
        Some(number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_out_once_by_their_highest_priority() {
        let mut queue = Tournament::new(5);
        for (number, priority) in [(0, 4), (3, 1), (4, 4), (3, 9), (0, 2), (1, 0)] {
            queue.raise(number, priority);
        }
        assert_eq!(std::iter::from_fn(|| queue.pop()).collect::<Vec<_>>(), [3, 4, 0, 1]);
    }
}
