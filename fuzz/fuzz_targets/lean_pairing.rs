//! Whatever the headers of two safetensors files say, the second comes back from the first.

#![no_main]

use huffkraft::frame::{Base, Decoder, Encoder};
use huffkraft_fuzz::base::LONG;

/// Just enough for the encoder to try the base.
const DATA_LEN: usize = 256;

// The first line is the base's header, and the rest the new file's.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut headers = input.splitn(2, |&byte| byte == b'\n');
    let [old, new] = [(); 2].map(|()| {
        let json = headers.next().unwrap_or_default();
        [&(json.len() as u64).to_le_bytes(), json, &LONG[..DATA_LEN]].concat()
    });
    let base = Base::new(old).unwrap();
    let frame = Encoder::new().with_base(base.clone()).encode_to_vec(&new).unwrap();
    assert!(Decoder::new().with_base(base).decode_to_vec(&frame).unwrap() == new);
});
