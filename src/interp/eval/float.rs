//! Where WebAssembly's floats differ from Rust's.

use crate::Trap;

pub(super) trait Float: Copy {
    /// This result of arithmetic, with any NaN made canonical and reported in `made_nan`.
    fn settled(self, made_nan: &mut bool) -> Self;
    /// The minimum, where NaN wins and -0 is below +0.
    fn least(self, other: Self) -> Self;
    /// The maximum, where NaN wins and +0 is above -0.
    fn greatest(self, other: Self) -> Self;
}

macro_rules! float {
    ($ty:ty, $canonical_nan:literal) => {
        impl Float for $ty {
            #[inline(always)]
            fn settled(self, made_nan: &mut bool) -> Self {
                // A test of bits, since a compiler may treat one NaN as good as another.
                let bits = self.to_bits();
                let is_nan = bits << 1 > Self::INFINITY.to_bits() << 1;
                *made_nan |= is_nan;
                Self::from_bits(if is_nan { $canonical_nan } else { bits })
            }

            fn least(self, other: Self) -> Self {
                match self.partial_cmp(&other) {
                    None => Self::NAN,
                    Some(order) if order.is_eq() => Self::from_bits(self.to_bits() | other.to_bits()),
                    Some(_) => self.min(other),
                }
            }

            fn greatest(self, other: Self) -> Self {
                match self.partial_cmp(&other) {
                    None => Self::NAN,
                    Some(order) if order.is_eq() => Self::from_bits(self.to_bits() & other.to_bits()),
                    Some(_) => self.max(other),
                }
            }
        }
    };
}

float!(f32, 0x7fc0_0000);
float!(f64, 0x7ff8_0000_0000_0000);

/// `value` without its fraction, if that fits `T`.
pub(super) fn truncate<T: TryFrom<i128>>(value: impl Into<f64>) -> Result<T, Trap> {
    let value = value.into();
    if value.is_nan() {
        return Err(Trap::InvalidConversion);
    }
    T::try_from(value as i128).map_err(|_| Trap::IntegerOverflow)
}
