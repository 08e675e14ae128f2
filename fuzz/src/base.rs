//! The bases that frames are decoded against.

use std::sync::LazyLock;

use fastrand::Rng;
use huffkraft::block::MAX_LEN;
use huffkraft::frame::{Base, Decoder};

/// That of the golden files, which the lean targets begin with.
pub static GOLDEN: LazyLock<Vec<u8>> = LazyLock::new(|| {
    huffkraft::decompress(include_bytes!("../../tests/golden/frame/v2-planes.hk")).unwrap()
});

/// Long enough for any stretch.
pub static LONG: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut bytes = vec![0; MAX_LEN + 999];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
});

pub fn decoder(base: &'static [u8]) -> Decoder {
    Decoder::new().with_base(Base::new(base).unwrap())
}
