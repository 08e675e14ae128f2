//! A file comes back from any base, whether their tensors are paired or not, and no wrong base passes.

#![no_main]

use std::io::Read;

use arbitrary::Arbitrary;
use huffkraft::block::{Compatibility, MAX_LEN};
use huffkraft::frame::{Base, Decoder, max_encoded_len};
use huffkraft::{Backend, Error};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::frame_reference as reference;
use huffkraft_fuzz::len::Len;
use huffkraft_fuzz::options::Options;

#[derive(Arbitrary, Debug)]
struct Case {
    options: Options,
    /// The old file's, and then the new one's.
    files: [File; 2],
    /// Whether the base is given as frames.
    packed: bool,
    wrong_byte: u32,
    first: Tensor,
    others: Vec<Tensor>,
}

#[derive(Arbitrary, Debug)]
struct File {
    /// The spaces after its header, if it has one.
    header: Option<Len>,
    prefixes: u8,
    reversed: bool,
    flips: Vec<(u16, u8)>,
    cut: Option<u8>,
}

#[derive(Arbitrary, Debug)]
struct Tensor {
    name: u8,
    /// One of the files lacks it, or has only half of it.
    change: u8,
    /// It is cut into tensors of this many bytes.
    piece_len: Option<u8>,
    data: Stretch,
}

impl Case {
    fn file(&self, nth: usize) -> Vec<u8> {
        let (file, mut entries, mut bytes) = (&self.files[nth], Vec::new(), Vec::new());
        let mut tensors =
            Vec::from_iter([&self.first].into_iter().chain(self.others.iter().take(4)));
        tensors.rotate_left(file.reversed.into());
        for tensor in tensors {
            let mut data = data::bytes(std::slice::from_ref(&tensor.data), MAX_LEN + 999);
            data.truncate(
                data.len() * [0, 1, 2, 2, 2, 2][(usize::from(tensor.change) + nth) % 6] / 2,
            );
            let piece_len = tensor.piece_len.map_or(usize::MAX, |len| usize::from(len) + 1);
            let mut pieces = Vec::from_iter(data.chunks(piece_len).enumerate().take(300));
            if file.reversed {
                pieces.reverse();
            }
            for (piece, data) in pieces {
                let name = format!(
                    "{}{}.{piece}",
                    "a.".repeat(usize::from(file.prefixes % 6)),
                    tensor.name
                );
                let (len, offsets) = (data.len(), [bytes.len(), bytes.len() + data.len()]);
                entries.push(format!(
                    r#""{name}":{{"dtype":"U8","shape":[{len}],"data_offsets":{offsets:?}}}"#
                ));
                bytes.extend(data);
            }
        }
        if let Some(spaces) = file.header {
            let json =
                format!("{{{}}}{}", entries.join(","), " ".repeat(spaces.get().min(MAX_LEN + 9)));
            bytes = [&(json.len() as u64).to_le_bytes(), json.as_bytes(), &bytes].concat();
        }
        data::flip(&mut bytes, &file.flips);
        bytes.truncate(bytes.len().saturating_sub(file.cut.unwrap_or(0).into()));
        bytes
    }
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let (mut old, new) = (case.file(0), case.file(1));
    // What begins like a frame is taken for one, and a frame of it is not.
    let pack = |old: &[u8]| {
        if case.packed || old.starts_with(b"\x89") {
            huffkraft::compress(old)
        } else {
            old.to_vec()
        }
    };
    let base = Base::new(pack(&old)).unwrap();
    let encoder = |backend| {
        let encoder = case.options.encoder(backend).with_base(base.clone());
        encoder.with_checksums(true).with_compatibility(Compatibility::Latest)
    };
    let (frame, mut piped) = (encoder(Backend::default()).encode_to_vec(&new).unwrap(), Vec::new());
    let other = Backend::available().take(1 + new.len() % 4).last().unwrap();
    encoder(other).with_threads(2).into_reader(&new[..]).read_to_end(&mut piped).unwrap();
    assert!(piped == frame && frame.len() <= max_encoded_len(new.len()));
    assert!(reference::parse_against(Some(&old), &frame).unwrap().original == new);
    let decode = |base, frame: &[u8]| {
        Decoder::new().with_backend(other).with_base(base).decode_to_vec(frame)
    };
    assert!(decode(base.clone(), &frame).unwrap() == new);
    let flushed = case.options.flushed(encoder(other), &new);
    assert!(decode(base.clone(), &flushed).unwrap() == new);

    if let Some(at) = (case.wrong_byte as usize).checked_rem(old.len()) {
        old[at] ^= 1;
        match decode(Base::new(pack(&old)).unwrap(), &frame) {
            Ok(bytes) => assert!(bytes == new),
            Err(error) => assert!(matches!(error, Error::WrongBase { .. }), "{error}"),
        }
    }
});
