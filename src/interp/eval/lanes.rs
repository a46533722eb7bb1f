//! Typed views of bits, and vectors as lanes.

/// A type that a number or one lane of a vector is read as.
pub(super) trait Lane: Copy {
    const BITS: u32;
    /// The low bits as this type.
    fn decode(bits: u64) -> Self;
    /// The bits, zero-extended.
    fn encode(self) -> u64;
}

macro_rules! lanes {
    ($($ty:ty: $unsigned:ty),*) => {$(
        impl Lane for $ty {
            const BITS: u32 = <$unsigned>::BITS;

            #[inline(always)]
            fn decode(bits: u64) -> Self {
                Self::from_ne_bytes((bits as $unsigned).to_ne_bytes())
            }

            #[inline(always)]
            fn encode(self) -> u64 {
                <$unsigned>::from_ne_bytes(self.to_ne_bytes()).into()
            }
        }
    )*};
}

lanes!(i8: u8, u8: u8, i16: u16, u16: u16, i32: u32, u32: u32, i64: u64, u64: u64, f32: u32, f64: u64);

/// Lane `index` of `vector`, or zero beyond the last.
pub(super) fn get<T: Lane>(vector: u128, index: u32) -> T {
    T::decode(vector.checked_shr(index * T::BITS).unwrap_or(0) as u64)
}

/// The vector whose lane `i` is `lane(i)`.
pub(super) fn build<T: Lane>(mut lane: impl FnMut(u32) -> T) -> u128 {
    build_bits(T::BITS, &mut |index| lane(index).encode())
}

/// Not generic, so that two hundred operators share one loop.
fn build_bits(width: u32, lane: &mut dyn FnMut(u32) -> u64) -> u128 {
    let mut vector = 0;
    for index in 0..128 / width {
        vector |= u128::from(lane(index)) << (index * width);
    }
    vector
}

/// The lanes of `a` and then of `b`, each narrowed to half its width.
pub(super) fn narrow<T: Lane, Half: Lane>(a: u128, b: u128, clamp: impl Fn(T) -> Half) -> u128 {
    let count = 128 / T::BITS;
    build(|index| clamp(if index < count { get(a, index) } else { get(b, index - count) }))
}

/// Whether no lane is zero.
pub(super) fn all_true<T: Lane>(vector: u128) -> u128 {
    (0..128 / T::BITS).all(|index| get::<T>(vector, index).encode() != 0).into()
}

/// The top bit of each lane.
pub(super) fn bitmask<T: Lane>(vector: u128) -> u128 {
    (0..128 / T::BITS).fold(0, |mask, index| mask | (vector >> ((index + 1) * T::BITS - 1) & 1) << index)
}
