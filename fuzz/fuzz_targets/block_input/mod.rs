//! Damage for the targets that decode blocks and records, and the reference to judge it by.

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../../../tests/block/reference.rs"]
pub mod reference;

use arbitrary::Arbitrary;
use huffkraft::{Backend, Error};

/// Long enough for two segments. The reference is too slow for much more.
pub const MAX_LEN: usize = 34_000;

/// Changes to valid bytes, and to the length that they are said to decode to.
#[derive(Arbitrary, Debug)]
pub struct Damage {
    /// Negative places count from the end.
    flips: Vec<(i16, u8)>,
    grow: Option<i8>,
    misstate: Option<i8>,
}

impl Damage {
    pub fn apply(&self, coded: &mut Vec<u8>, len: usize) -> usize {
        coded.resize(coded.len().saturating_add_signed(self.grow.unwrap_or(0).into()), 0);
        for &(place, bits) in &self.flips {
            if let Some(at) = i32::from(place).checked_rem_euclid(coded.len() as i32) {
                coded[at as usize] ^= bits;
            }
        }
        coded.shrink_to_fit();
        len.saturating_add_signed(self.misstate.unwrap_or(0).into())
    }
}

/// Every backend gives the same result, and it is the reference's.
pub fn assert_verdict(
    expected: Option<Vec<u8>>,
    len: usize,
    decode: impl Fn(Backend, &mut [u8]) -> Result<(), Error>,
) {
    let results = Vec::from_iter(Backend::available().map(|backend| {
        let mut data = vec![0xAA; len];
        decode(backend, &mut data).map(|()| data)
    }));
    assert!(results.iter().all(|result| *result == results[0]));
    assert!(results[0].as_ref().ok() == expected.as_ref());
}
