//! A decoder and a codebook that are used again for new codes.

use fastrand::Rng;
use huffkraft::bits::{LsbFirst, MsbFirst, Reader};
use huffkraft::code::{Codebook, lengths_from_counts};
use huffkraft::symbols::{Decoder, Error};

use crate::meter::usage_of;
use crate::naive;
use crate::one_at_a_time::random_code;

#[test]
fn nothing_of_the_old_code_is_left() {
    let mut rng = Rng::with_seed(5);
    let mut decoder = Decoder::<LsbFirst>::new(&Codebook::default()).unwrap();
    for _ in 0..300 {
        let code = random_code(&mut rng);
        decoder.rebuild_incomplete(&code).unwrap();
        let bytes: Vec<_> = (0..12).map(|_| rng.u8(..)).collect();
        naive::assert_agrees(&code, &decoder, &bytes, false);
    }
}

#[test]
fn a_refused_code_leaves_the_old_one() {
    let old = Codebook::from_lengths(&[2, 1, 2]).unwrap();
    let (mut code, mut decoder) = (old.clone(), Decoder::new(&old).unwrap());
    assert!(code.rebuild_from_lengths(&[1, 1, 1]).is_err());
    assert!(code.rebuild_from_lengths(&[1, 200]).is_err());
    assert_eq!(code, old);

    code.rebuild_from_lengths(&[1, 33]).unwrap();
    assert_eq!(decoder.rebuild(&code), Err(Error::Incomplete));
    assert_eq!(decoder.rebuild_incomplete(&code), Err(Error::TooLong { length: 33 }));
    assert_eq!(decoder.decode(&mut Reader::<MsbFirst>::new(&[0])), Ok(1));
}

#[test]
fn warm_rebuilding_allocates_nothing() {
    let mut rng = Rng::with_seed(6);
    let mut random_lengths = || {
        let counts: Vec<_> = (0..rng.usize(2..=258)).map(|_| 1 << rng.u32(..16)).collect();
        lengths_from_counts(&counts, Some(20)).unwrap()
    };
    let all: Vec<_> = (0..50).map(|_| random_lengths()).collect();
    let mut code = Codebook::default();
    let mut decoder = Decoder::<MsbFirst>::new(&code).unwrap();
    let mut rebuild_all = || {
        for lengths in &all {
            code.rebuild_from_lengths(lengths).unwrap();
            decoder.rebuild(&code).unwrap();
        }
    };
    assert!(usage_of(&mut rebuild_all).total > 0);
    assert_eq!(usage_of(&mut rebuild_all).total, 0);
    assert_eq!(code, Codebook::from_lengths(&all[49]).unwrap());
}
