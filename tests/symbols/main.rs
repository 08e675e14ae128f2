//! Bits, symbols one at a time, and slices of wide symbols.

mod bits;
#[path = "../allocation/meter.rs"]
#[allow(dead_code, reason = "only the total is needed here")]
mod meter;
mod naive;
mod one_at_a_time;
mod rebuild;
mod slices;
mod wide;
mod wide_jury;
mod wide_reference;
#[expect(dead_code, reason = "the example's `main` is not called")]
#[path = "../../examples/words.rs"]
mod words;

#[test]
fn the_words_example_restores_any_text() {
    let prose = "It was the best of times,  it was the worst of times. Naïve café!\r\n".repeat(200);
    let odd: [&[u8]; 8] = [b"", b" ", b"a", b" a", b"a ", b" a b ", b"a  b", b"\xff \0 \x80 x"];
    for text in odd.into_iter().chain([prose.as_bytes()]) {
        assert_eq!(words::restore(&words::compress(text).unwrap()).unwrap(), text);
    }
    assert!(words::compress(prose.as_bytes()).unwrap().len() < prose.len() / 6);
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn a_small_stack_is_enough() {
    let text = include_bytes!("../../docs/format-wide.md");
    let work = move || assert_eq!(words::restore(&words::compress(text).unwrap()).unwrap(), text);
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}
