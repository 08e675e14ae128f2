//! Coding by walking the tree, and in any radix.

use huffkraft::code::{Codebook, Error, RadixCodebook, Tree, lengths_from_counts};

use crate::random_counts;

fn random_message(rng: &mut fastrand::Rng, counts: &[u64]) -> Vec<u32> {
    (0..100).map(|_| rng.u32(..counts.len() as u32)).filter(|&s| counts[s as usize] > 0).collect()
}

fn bits_of(codebook: &Codebook, message: &[u32]) -> Vec<u8> {
    let codewords = message.iter().map(|&symbol| codebook.codeword(symbol).unwrap().to_string());
    codewords.flat_map(String::into_bytes).map(|digit| digit - b'0').collect()
}

#[test]
fn a_tree_has_the_optimal_lengths_and_decodes_its_own_codewords() {
    let mut rng = fastrand::Rng::with_seed(8);
    for len in 1..150 {
        let counts = random_counts(&mut rng, len);
        let tree = Tree::from_counts(&counts).unwrap();
        let codebook = tree.to_codebook().unwrap();
        let canonical = Codebook::from_lengths(&lengths_from_counts(&counts, None).unwrap());
        assert_eq!(Ok(codebook.to_canonical()), canonical);

        let message = random_message(&mut rng, &counts);
        let bits = bits_of(&codebook, &message).into_iter().map(|bit| bit == 1);
        assert_eq!(tree.decode(bits), Ok(message));
    }
}

#[test]
fn every_radix_round_trips() {
    let mut rng = fastrand::Rng::with_seed(9);
    for radix in 2..=256 {
        let len = rng.usize(1..600);
        let counts = random_counts(&mut rng, len);
        let code = RadixCodebook::from_counts(&counts, radix, None).unwrap();
        let message = random_message(&mut rng, &counts);
        assert_eq!(code.decode(&code.encode(&message).unwrap()), Ok(message));

        let used = counts.iter().filter(|&&count| count > 0).count() as u32;
        assert_eq!(code.is_complete(), used > 1 && (used - 1).is_multiple_of(radix - 1));
    }
}

#[test]
fn radix_two_is_the_binary_code() {
    let mut rng = fastrand::Rng::with_seed(10);
    for len in 1..100 {
        let counts = random_counts(&mut rng, len);
        let code = RadixCodebook::from_counts(&counts, 2, Some(9)).unwrap();
        let binary = Codebook::from_lengths(&lengths_from_counts(&counts, Some(9)).unwrap());
        let message = random_message(&mut rng, &counts);
        assert_eq!(code.encode(&message), Ok(bits_of(&binary.unwrap(), &message)));
    }
}

#[test]
fn the_longest_codewords_work_in_the_greatest_radix() {
    let code = RadixCodebook::from_lengths(&[127, 1, 127], 256).unwrap();
    let digits = code.encode(&[2]).unwrap();
    assert_eq!(digits, [&[1][..], &[0; 125], &[1]].concat());
    assert_eq!(code.decode(&digits), Ok(vec![2]));
}

#[test]
fn ending_early_differs_from_an_invalid_code() {
    let counts = [45, 13, 12, 16, 9, 5];
    assert_eq!(Tree::from_counts(&counts).unwrap().decode([true, true]), Err(Error::Truncated));
    let code = RadixCodebook::from_counts(&counts, 3, None).unwrap();
    assert_eq!(code.decode(&[0, 2, 2]), Err(Error::Truncated));
    for invalid in [&[2, 2, 2][..], &[3], &[2, 255]] {
        assert_eq!(code.decode(invalid), Err(Error::InvalidCode));
    }
    let sparse = RadixCodebook::from_lengths(&[1, 5], 3).unwrap();
    assert_eq!(sparse.decode(&[1, 1]), Err(Error::InvalidCode));
}

#[test]
fn wrong_arguments_are_named() {
    for radix in [0, 1, 257] {
        assert_eq!(RadixCodebook::from_counts(&[1], radix, None), Err(Error::InvalidRadix));
        assert_eq!(RadixCodebook::from_lengths(&[1], radix), Err(Error::InvalidRadix));
    }
    assert_eq!(RadixCodebook::from_lengths(&[1; 4], 3), Err(Error::Oversubscribed { symbol: 3 }));
    let code = RadixCodebook::from_lengths(&[1, 0], 3).unwrap();
    for symbol in [1, 2] {
        assert_eq!(code.encode(&[0, symbol]), Err(Error::UnknownSymbol { symbol }));
    }
}
