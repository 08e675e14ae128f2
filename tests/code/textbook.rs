//! Worked examples from textbooks.

use huffkraft::code::{
    Codebook, Error, Fault, Form, RadixCodebook, Tree, Verdict, cost, counts_from_probabilities,
    entropy, lengths_from_counts,
};

use crate::{entries, random_counts, texts};

const A_TO_F: [u64; 6] = [45, 13, 12, 16, 9, 5];

#[test]
fn six_letters_take_224_bits() {
    let lengths = lengths_from_counts(&A_TO_F, None).unwrap();
    let codebook = Codebook::from_lengths(&lengths).unwrap();
    assert_eq!(texts(&codebook), ["0", "100", "101", "110", "1110", "1111"]);
    assert_eq!((cost(&A_TO_F, &lengths), cost(&A_TO_F, &[3; 6])), (Ok(224), Ok(300)));
    assert!((entropy(&A_TO_F) - 2.219_88).abs() < 1e-5);
}

#[test]
fn six_letters_as_a_tree() {
    let tree = Tree::from_counts(&A_TO_F).unwrap();
    assert_eq!(texts(&tree.to_codebook().unwrap()), ["0", "101", "100", "111", "1101", "1100"]);
    assert_eq!(tree.decode("0101100".chars().map(|bit| bit == '1')), Ok(vec![0, 1, 2]));
    let [a, rest] = [false, true].map(|bit| tree.root().child(bit).unwrap());
    assert_eq!((a.symbol(), a.weight(), rest.symbol(), rest.weight()), (Some(0), 45, None, 55));
}

#[test]
fn six_letters_in_radix_three() {
    let code = RadixCodebook::from_counts(&A_TO_F, 3, None).unwrap();
    let codewords: Vec<_> = (0..6).map(|symbol| code.encode(&[symbol]).unwrap()).collect();
    assert_eq!(codewords, [&[0][..], &[2, 0], &[2, 1], &[1], &[2, 2, 0], &[2, 2, 1]]);
    assert_eq!(cost(&A_TO_F, code.lengths()), Ok(153));
    assert!(!code.is_complete());
}

#[test]
fn any_prefix_code_has_a_canonical_one() {
    let given = Codebook::from_codewords(entries(&["11", "0", "101", "100"])).unwrap();
    let canonical = given.to_canonical();
    assert_eq!(texts(&canonical), ["10", "0", "110", "111"]);
    assert_eq!(canonical.lengths(), Ok(vec![2, 1, 3, 3]));
    assert_eq!(canonical.counts_and_symbols(), (vec![1, 1, 2], vec![1, 0, 2, 3]));
}

#[test]
fn counts_and_symbols_keep_their_order() {
    let symbols = b"CODE".map(u32::from);
    let codebook = Codebook::from_counts_and_symbols(&[0, 4], &symbols).unwrap();
    let codewords = symbols.map(|symbol| codebook.codeword(symbol).unwrap().to_string());
    assert_eq!(codewords, ["00", "01", "10", "11"]);
    assert_eq!(codebook.counts_and_symbols(), (vec![0, 4], symbols.to_vec()));
}

#[test]
fn swapping_two_codewords_is_not_canonical() {
    let mut codewords = ["00", "01", "100", "101", "110", "111"];
    let verdict = Verdict::new(entries(&codewords)).unwrap();
    assert!(verdict.is_canonical() && verdict.is_complete() && verdict.faults().is_empty());

    codewords.swap(0, 1);
    let verdict = Verdict::new(entries(&codewords)).unwrap();
    assert!(verdict.is_prefix_free() && verdict.is_complete() && !verdict.is_canonical());
    let misplaced = entries(&["00", "01"]).into_iter();
    let misplaced = misplaced.map(|(symbol, canonical)| Fault::Misplaced { symbol, canonical });
    assert_eq!(verdict.faults(), misplaced.collect::<Vec<_>>());
}

#[test]
fn one_and_one_one_are_not_prefix_free() {
    let codewords = entries(&["1", "11"]);
    let verdict = Verdict::new(codewords.clone()).unwrap();
    assert_eq!(verdict.faults(), [Fault::Prefix { prefix: 0, symbol: 1 }]);
    let error = Error::NotPrefixFree { prefix: 0, symbol: 1 };
    assert_eq!(Codebook::from_codewords(codewords), Err(error));
}

#[test]
fn four_probabilities_are_stored_in_eight_bits() {
    let counts = counts_from_probabilities(&[0.05, 0.10, 0.25, 0.60]).unwrap();
    let lengths = lengths_from_counts(&counts, None).unwrap();
    assert_eq!(lengths, [3, 3, 2, 1]);
    let codebook = Codebook::from_lengths(&lengths).unwrap();
    assert_eq!(codebook.stored_bits(Form::Lengths), 8);
    assert_eq!(codebook.store(Form::Lengths).unwrap()[6..], [0b11_11_10_01]);
}

#[test]
fn a_canonical_codeword_is_the_kraft_sum_of_those_before_it() {
    let mut rng = fastrand::Rng::with_seed(6);
    for len in 0..60 {
        let lengths = lengths_from_counts(&random_counts(&mut rng, len), None).unwrap();
        let codebook = Codebook::from_lengths(&lengths).unwrap();
        let mut before = Vec::new();
        let mut sum = 0u128;
        for symbol in codebook.counts_and_symbols().1 {
            let codeword = codebook.codeword(symbol).unwrap();
            assert_eq!(codeword.bits(), sum >> (127 - codeword.length()));
            assert_eq!(codeword.fraction(), Codebook::from_lengths(&before).unwrap().kraft_sum());
            sum += 1 << (127 - codeword.length());
            before.push(codeword.length());
        }
    }
}
