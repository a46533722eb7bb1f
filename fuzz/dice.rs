//! Seeded random choices.

use std::cell::RefCell;

/// A source of choices. It rolls through a shared reference, so a roll can be the argument of a
/// method that changes its owner.
pub(crate) struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(RefCell::new(fastrand::Rng::with_seed(seed)))
    }

    pub(crate) fn bits(&self) -> u64 {
        self.0.borrow_mut().u64(..)
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&self, low: u32, high: u32) -> u32 {
        self.0.borrow_mut().u32(low..=high.max(low))
    }

    /// A position in a list of `len` items, which is not empty.
    pub(crate) fn index(&self, len: usize) -> usize {
        self.0.borrow_mut().u32(..len as u32) as usize
    }

    pub(crate) fn percent(&self, chance: u32) -> bool {
        self.between(0, 99) < chance
    }

    /// One of `items`, which is not empty.
    pub(crate) fn pick<T: Copy>(&self, items: &[T]) -> T {
        items[self.index(items.len())]
    }

    pub(crate) fn choose<T>(&self, items: impl IntoIterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        (!items.is_empty()).then(|| items.swap_remove(self.index(items.len())))
    }

    /// An integer of `width` bits, extended by its sign: mostly small, often at an edge.
    pub(crate) fn integer(&self, width: u32) -> i64 {
        let value = match self.between(0, 11) {
            0..=4 => i64::from(self.between(0, 9)) - 1,
            5 => i64::from(self.between(0, 300)) - 150,
            6..=8 => {
                let power = 1_i64 << self.pick(&[5, 6, 7, 8, 15, 16, 31, 31, 32, width - 1, width - 1]);
                power.wrapping_mul(self.pick(&[1, 1, 1, -1])).wrapping_add(self.pick(&[-2, -1, -1, 0, 0, 1]))
            }
            9 | 10 => (1_i64 << self.between(0, width - 1)).wrapping_sub(self.pick(&[0, 1])),
            _ => self.bits() as i64,
        };
        value << (64 - width) >> (64 - width)
    }

    /// A float that is not a NaN.
    pub(crate) fn float(&self) -> f64 {
        const EDGES: &[f64] = &[
            f64::INFINITY,
            f64::MAX,
            f64::MIN_POSITIVE,
            1e-45,
            0.999_999_999,
            16_777_217.0,
            2_147_483_647.9,
            2_147_483_648.0,
            2_147_483_648.9,
            2_147_483_649.0,
            4_294_967_295.9,
            4_294_967_296.0,
            9_223_372_036_854_775_808.0,
            18_446_744_073_709_551_616.0,
        ];
        let magnitude = match self.between(0, 5) {
            0..=2 => self.pick(&[0.0, 0.0, 1.0, 1.0, 2.0, 0.5]),
            3 | 4 => f64::from(self.between(0, 400)) / self.pick(&[1.0, 2.0, 3.0, 10.0]),
            _ => self.pick(EDGES),
        };
        if self.percent(30) { -magnitude } else { magnitude }
    }

    /// The bits of an `f32`, at times a quiet or signalling NaN.
    pub(crate) fn f32_bits(&self) -> u32 {
        let nans = [0x7fc0_0000, 0xffc0_0001, 0x7fa0_0000];
        if self.percent(10) { self.pick(&nans) } else { (self.float() as f32).to_bits() }
    }

    /// The bits of an `f64`, at times a quiet or signalling NaN.
    pub(crate) fn f64_bits(&self) -> u64 {
        let nans = [0x7ff8 << 48, 0xfff8 << 48 | 1, 0x7ff4 << 48];
        if self.percent(10) { self.pick(&nans) } else { self.float().to_bits() }
    }
}
