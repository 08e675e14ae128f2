//! Two safetensors files can be paired, whatever their headers say. Coding them would take many
//! times as long, so that is left to the target `base`.

#![no_main]

use huffkraft::Error;
use huffkraft::frame::{Base, Encoder, max_encoded_len};

/// The tensors' bytes.
const DATA: [u8; 256] = [0; 256];

// The first line is the base's header, and the rest the new file's.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut headers = input.splitn(2, |&byte| byte == b'\n');
    let [old, new] = [(); 2].map(|()| {
        let json = headers.next().unwrap_or_default();
        [&(json.len() as u64).to_le_bytes(), json, &DATA].concat()
    });
    // An encoder pairs the files before it first asks whether to stop.
    let mut encoder = Encoder::new().with_base(Base::new(old).unwrap()).with_cancellation(|| true);
    let mut room = vec![0; max_encoded_len(new.len())];
    assert_eq!(encoder.encode(&new, &mut room), Err(Error::Cancelled));
});
