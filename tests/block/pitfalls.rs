//! Small inputs of the kinds that have broken other Huffman libraries.

use super::*;
use fastrand::Rng;
use huffkraft::block::{MAX_LEN, TrainedTable};

fn round_trip(data: &[u8]) {
    for options in OPTIONS {
        assert!(decode(&encode(options, data), data.len()).unwrap() == data, "{options:?}");
    }
}

#[test]
fn trivial_inputs_need_no_special_case() {
    for options in OPTIONS {
        assert_eq!(encode(options, b""), [0]);
        assert_eq!(encode(options, b"a"), [1, b'a']);
        assert_eq!(encode(options, b"aaa"), [1, b'a']);
    }
    [&b""[..], b"a", b"aaa", &vec![255; MAX_LEN]].into_iter().for_each(round_trip);
}

#[test]
fn every_short_length_round_trips() {
    let mut rng = Rng::with_seed(1);
    let lengths = samples::lengths(&mut rng, 11);
    for len in 0..300 {
        round_trip(&(0..len).map(|_| rng.u8(..8).min(rng.u8(..8))).collect::<Vec<_>>());
        // The encoder would store the shortest, so the reference writes those.
        let data = samples::data_in(&mut rng, &lengths, len);
        for form in [2, 3] {
            assert_eq!(decode(&reference::encode(form, &lengths, &data), len).unwrap(), data);
        }
    }
}

/// Long blocks of about five bits a byte are decoded two symbols to a lookup.
#[test]
fn streams_of_two_symbols_to_a_lookup_end_where_they_should() {
    let mut rng = Rng::with_seed(3);
    // Every lookup of the first 31 symbols is full, and the others make some streams lag.
    let lengths = std::array::from_fn(|symbol| match symbol {
        0..31 => 5,
        31..95 => 11,
        _ => 0,
    });
    for len in 30_000..30_012 {
        let mut data: Vec<u8> = (0..len).map(|_| rng.u8(..31)).collect();
        data[len % 6 * 5000..][..len % 4 * 300].fill(94);
        let mut block = reference::encode(2, &lengths, &data);
        assert!(decode(&block, len).unwrap() == data);
        samples::damage(&mut rng, &mut block);
        assert!(decode(&block, len).ok() == reference::decode(&block, len));
    }
}

#[test]
fn no_counter_wraps_on_all_256_values() {
    let once: Vec<u8> = (0..=255).collect();
    for data in [once.clone(), once.repeat(512)] {
        assert!(
            OPTIONS.iter().all(|&options| encode(options, &data) == [&[0], &data[..]].concat())
        );
    }
    let with_a_favourite = [once, vec![7; 5000]].concat();
    let (_, lengths) =
        lengths_in(&encode((Layout::Streams, Goal::Speed), &with_a_favourite)).unwrap();
    assert_eq!(
        [1, 8, 9].map(|length| lengths.iter().filter(|&&l| l == length).count()),
        [1, 1, 254]
    );
    round_trip(&with_a_favourite);
}

#[test]
fn fibonacci_counts_stay_within_each_limit() {
    let (mut data, mut counts) = (Vec::new(), (1, 1));
    for symbol in 0..24 {
        data.resize(data.len() + counts.0, symbol);
        counts = (counts.1, counts.0 + counts.1);
    }
    for (layout, limit) in [(Layout::Streams, 11), (Layout::Pivot, 15)] {
        let (_, lengths) = lengths_in(&encode((layout, Goal::Size), &data)).unwrap();
        assert_eq!(lengths.iter().max(), Some(&limit));
    }
    round_trip(&data);
}

#[test]
fn ties_go_to_the_lower_symbol() {
    for options in OPTIONS {
        let (_, lengths) = lengths_in(&encode(options, &[0, 1, 2].repeat(40))).unwrap();
        assert_eq!(lengths[..3], [1, 2, 2]);
    }
}

#[test]
fn nothing_leaks_from_a_discarded_table() {
    // This has a code of under 8 bits a byte, but not once its header is counted.
    let barely: Vec<u8> = (0..=255).step_by(3).collect();
    let text = b"to be or not to be, that is the question".repeat(5);
    for (options, backend) in
        OPTIONS.into_iter().flat_map(|options| Backend::available().map(move |b| (options, b)))
    {
        let (mut encoder, mut block) = (encoder(options, backend), [0; 400]);
        assert_eq!(encoder.encode(&barely, &mut block), Ok(barely.len() + 1));
        let len = encoder.encode(&text, &mut block).unwrap();
        assert_eq!(block[..len], encode(options, &text));
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn everything_runs_on_a_small_stack() {
    let work = || {
        let mut rng = Rng::with_seed(2);
        let deep: Vec<u8> = (0..40_000).map(|_| rng.u32(..).trailing_zeros() as u8 * 8).collect();
        round_trip(&deep);
        for backend in Backend::available() {
            let table = TrainedTable::from_samples([&deep]).with_backend(backend);
            for record in [&deep[..100], &deep] {
                let (mut coded, mut restored) = (record.to_vec(), vec![0; record.len()]);
                let len = table.encode(record, &mut coded).unwrap();
                table.decode(&coded[..len], &mut restored).unwrap();
                assert!(restored == record);
            }
        }
    };
    std::thread::Builder::new().stack_size(128 * 1024).spawn(work).unwrap().join().unwrap();
}

#[test]
fn the_default_backend_is_the_best_that_the_cpu_runs() {
    #[cfg(target_arch = "x86_64")]
    let vector = [
        (is_x86_feature_detected!("avx512vbmi2"), "avx512"),
        (is_x86_feature_detected!("avx2"), "avx2"),
        (is_x86_feature_detected!("sse4.2") && is_x86_feature_detected!("popcnt"), "sse4"),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let vector = [
        (cfg!(all(target_arch = "aarch64", target_endian = "little")), "neon"),
        (cfg!(all(target_arch = "wasm32", target_feature = "simd128")), "simd128"),
    ];
    let vector = vector.into_iter().filter_map(|(runs, name)| runs.then_some(name));
    let names: Vec<_> = Backend::available().map(Backend::name).collect();
    assert_eq!(names, Vec::from_iter(vector.chain(["scalar"])));
    assert_eq!(Backend::default().name(), names[0]);
}
