//! Stopping a call on slices.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;

use huffkraft::frame::{Decoder, Encoder};
use huffkraft::{Error, compress};

use crate::common::BLOCK;

pub fn stops_every_call(encoder: Encoder, decoder: Decoder) {
    let src = vec![1; 16 * BLOCK];
    let (frame, mut dst) = (compress(&src), src.clone());
    let (caller, cancelled) = (thread::current().id(), Arc::new(AtomicBool::new(true)));
    let flag = cancelled.clone();
    let check = move || {
        assert_eq!(thread::current().id(), caller);
        flag.load(SeqCst)
    };
    let mut encoder = encoder.with_cancellation(check.clone());
    let mut decoder = decoder.with_cancellation(check);
    assert_eq!(encoder.encode(&src, &mut dst), Err(Error::Cancelled));
    assert_eq!(encoder.encode_to_vec(&src), Err(Error::Cancelled));
    assert_eq!(decoder.decode(&frame, &mut dst), Err(Error::Cancelled));
    assert_eq!(decoder.decode_to_vec(&frame), Err(Error::Cancelled));

    cancelled.store(false, SeqCst);
    assert!(encoder.encode_to_vec(&src).unwrap() == frame);
    assert!(decoder.decode_to_vec(&frame).unwrap() == src);
}

#[test]
fn a_cancelled_call_leaves_the_coder_usable() {
    stops_every_call(Encoder::new(), Decoder::new());
}

#[test]
fn the_check_comes_between_blocks() {
    let checks = AtomicUsize::new(0);
    let mut decoder = Decoder::new().with_cancellation(move || checks.fetch_add(1, SeqCst) == 3);
    let mut dst = vec![0; 8 * BLOCK];
    assert_eq!(decoder.decode(&compress(&vec![1; 8 * BLOCK]), &mut dst), Err(Error::Cancelled));
    assert_eq!(dst.iter().filter(|&&byte| byte == 1).count(), 3 * BLOCK);
}
