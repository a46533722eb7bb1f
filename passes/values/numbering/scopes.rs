//! Dominance for a walk over structured code.
//!
//! The walk is cut into numbered *stretches*. A stretch is open while all of it dominates the
//! current point, and what was learned in it holds for just that long. An arm's stretches close at
//! its end; at the end of a block, so do those since the first branch to it.

/// A stretch of the walk. Later ones have greater numbers.
pub(super) type Stretch = u32;

/// A stretch that is never open.
pub(super) const CLOSED: Stretch = 0;

pub(super) struct Scopes {
    is_open: Vec<bool>,
    open: Vec<Stretch>,
}

impl Scopes {
    pub(super) fn new() -> Self {
        Self { is_open: vec![false, true], open: vec![1] }
    }

    #[inline]
    pub(super) fn current(&self) -> Stretch {
        self.is_open.len() as Stretch - 1
    }

    #[inline]
    pub(super) fn holds(&self, stretch: Stretch) -> bool {
        self.is_open[stretch as usize]
    }

    /// Begins a stretch.
    #[inline]
    pub(super) fn begin(&mut self) -> Stretch {
        self.is_open.push(true);
        self.open.push(self.current());
        self.current()
    }

    /// Closes `first` and every later stretch, and begins another.
    pub(super) fn close_from(&mut self, first: Stretch) {
        while let Some(stretch) = self.open.pop_if(|stretch| *stretch >= first) {
            self.is_open[stretch as usize] = false;
        }
        self.begin();
    }
}
