//! Damage for the targets that decode blocks and records, and the verdict on it.

use arbitrary::Arbitrary;
use huffkraft::block::MAX_LEN;
use huffkraft::{Backend, Error};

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

/// Every backend gives the same result, and it is the reference's. The output starts `lead` bytes into
/// its allocation, since long ones are written by whole cache lines.
pub fn assert_verdict(
    expected: Option<Vec<u8>>,
    (lead, len): (usize, usize),
    decode: impl Fn(Backend, &mut [u8]) -> Result<(), Error>,
) {
    let results = Vec::from_iter(Backend::available().map(|backend| {
        let mut data = vec![0xAA; lead + len];
        let verdict = decode(backend, &mut data[lead..]);
        assert!(data.drain(..lead).all(|byte| byte == 0xAA));
        verdict.map(|()| data)
    }));
    assert!(results.iter().all(|result| *result == results[0]));
    assert!(results[0].as_ref().ok() == expected.filter(|_| len <= MAX_LEN).as_ref());
}
