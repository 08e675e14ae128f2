//! The types that can be coded.

/// A type whose slices can be coded: `u16` or `u32`.
#[expect(private_bounds, reason = "seals the trait, and keeps its operations out of the API")]
pub trait Element: Value + Copy + Ord + Into<u32> {}

impl Element for u16 {}
impl Element for u32 {}

pub(super) trait Value: Copy + Ord + Default + Into<u32> {
    const BYTES: usize = size_of::<Self>();
    const MAX: u32 = u32::MAX >> (32 - 8 * Self::BYTES);

    fn truncate(value: u32) -> Self;
}

impl Value for u16 {
    fn truncate(value: u32) -> Self {
        value as Self
    }
}

impl Value for u32 {
    fn truncate(value: u32) -> Self {
        value
    }
}
