//! Chooses among repeats that overlap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::repeats::Repeat;
use super::tokens::Text;

/// Takes the best repeat, then the best of what that leaves, and so on.
pub(super) fn select(text: &Text, repeats: Vec<Repeat>) -> Vec<Repeat> {
    let mut queue: BinaryHeap<(i64, Reverse<usize>)> =
        repeats.iter().enumerate().map(|(index, repeat)| (repeat.saving(text), Reverse(index))).collect();
    let mut repeats: Vec<Option<Repeat>> = repeats.into_iter().map(Some).collect();
    let mut is_taken = vec![false; text.symbols.len()];
    let mut chosen = Vec::new();
    while let Some((_, Reverse(index))) = queue.pop() {
        let Some(mut repeat) = repeats[index].take() else { continue };
        let len = repeat.pattern.len;
        repeat.starts.retain(|&start| !is_taken[start as usize..][..len].contains(&true));
        let saving = repeat.saving(text);
        if saving <= 0 {
            continue;
        }
        if queue.peek().is_some_and(|&(next, _)| next > saving) {
            queue.push((saving, Reverse(index)));
            repeats[index] = Some(repeat);
            continue;
        }
        repeat.starts.iter().for_each(|&start| is_taken[start as usize..][..len].fill(true));
        chosen.push(repeat);
    }
    chosen
}
