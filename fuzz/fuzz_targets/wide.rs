//! Slices of `u16` and `u32` round-trip, and damaged ones get the reference's verdict on every backend.

#![no_main]

#[path = "../../tests/symbols/wide_jury.rs"]
mod wide_jury;
#[path = "../../tests/symbols/wide_reference.rs"]
mod wide_reference;

use std::fmt::Debug;

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;
use huffkraft::symbols::wide::{Element, Encoder};

const MAX_LEN: usize = 1 << 16;

#[derive(Arbitrary, Debug)]
struct Case {
    seed: u8,
    len: u16,
    /// Shortens the slice, so that most are short.
    len_shift: u8,
    shape: Shape,
    /// Each value is multiplied by the first and added to the second.
    spread: Option<(u32, u32)>,
    damage: Vec<Damage>,
    extra: Vec<u32>,
}

#[derive(Arbitrary, Debug)]
enum Shape {
    Uniform {
        bits: u8,
    },
    Zipf {
        bits: u8,
    },
    /// The deepest codes.
    Geometric,
}

#[derive(Arbitrary, Debug)]
enum Damage {
    Flip {
        at: u16,
        mask: u8,
    },
    /// In the header or the table.
    FlipEarly {
        at: u8,
        mask: u8,
    },
    Insert {
        at: u16,
        byte: u8,
    },
    Cut {
        at: u16,
    },
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    decode::<u16>(data);
    decode::<u32>(data);
    // Past the version and the form, the raw bytes reach the table.
    decode::<u16>(&[&[1, 0x22], data].concat());
    decode::<u32>(&[&[1, 0x24], data].concat());

    let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(data)) else { return };
    let values = case.values();
    if case.seed < 128 {
        case.check(&values);
    } else {
        case.check(&Vec::from_iter(values.iter().map(|&value| value as u16)));
    }
});

impl Case {
    fn values(&self) -> Vec<u32> {
        let mut rng = Rng::with_seed(self.seed.into());
        let (factor, offset) = self.spread.unwrap_or((1, 0));
        let ranks = (0..self.len >> (self.len_shift % 16)).map(|_| match self.shape {
            Shape::Uniform { bits } => rng.u32(..1 << (bits % 32)),
            Shape::Zipf { bits } => rng.u32(..1 << (bits % 32)) >> rng.u8(..=bits % 32),
            Shape::Geometric => rng.u32(..).trailing_zeros(),
        });
        let values = ranks.map(|rank| rank.wrapping_mul(factor).wrapping_add(offset));
        values.chain(self.extra.iter().copied()).take(MAX_LEN).collect()
    }

    fn check<T: Element + Debug>(&self, values: &[T]) {
        let mut bytes = Encoder::new().encode_to_vec(values);
        assert!(bytes.len() <= size_of_val(values) + 18);
        assert_eq!(decode::<T>(&bytes).as_deref(), Some(values));
        for damage in self.damage.iter().take(4) {
            let len = bytes.len();
            match *damage {
                Damage::Flip { at, mask } => bytes[usize::from(at) % len] ^= mask,
                Damage::FlipEarly { at, mask } => bytes[usize::from(at) % len] ^= mask,
                Damage::Insert { at, byte } => bytes.insert(usize::from(at) % (len + 1), byte),
                Damage::Cut { at } => bytes.truncate(1 + usize::from(at) % len),
            }
            decode::<T>(&bytes);
        }
    }
}

fn decode<T: Element + Debug>(bytes: &[u8]) -> Option<Vec<T>> {
    wide_jury::decode(bytes, MAX_LEN).ok()
}
