//! Codebooks loaded from damaged stored forms, and symbols decoded as a naive decoder decodes them.

#![no_main]

#[path = "../../tests/symbols/naive.rs"]
mod naive;

use arbitrary::{Arbitrary, Unstructured};
use huffkraft::bits::{LsbFirst, MsbFirst, Order, Reader, Writer};
use huffkraft::code::{Codebook, Codeword, Form};
use huffkraft::symbols::{Decoder, Encoder, Error, MAX_LENGTH};

const MAX_STEPS: usize = 200;

#[derive(Arbitrary, Debug)]
struct Case {
    /// The symbols are multiples of two to this power.
    spacing: u8,
    /// Each turns a leaf, counted from the newest, into two, and says which comes first.
    splits: Vec<(u8, bool)>,
    /// Leaves that get no symbol.
    holes: Vec<u8>,
    /// A symbol, and the raw bits after it.
    message: Vec<(u8, u32, u8)>,
    flips: Vec<(u16, u8)>,
    cut: u8,
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(data)) else { return };
    check_loading(&case, data);
    let code = case.code();
    check_coding(&case, &code, data);

    let canonical = code.to_canonical();
    // A list of lengths is as long as the greatest symbol.
    let forms = [Form::CountsAndSymbols, Form::Lengths];
    for &form in &forms[..if case.spacing % 24 < 4 { 2 } else { 1 }] {
        let stored = canonical.store(form).unwrap();
        assert_eq!(Codebook::load(&stored), Ok((canonical.clone(), stored.len())));
        check_loading(&case, &case.damage(stored));
    }
});

impl Case {
    fn code(&self) -> Codebook {
        let mut leaves = vec![(0, 1), (1, 1)];
        for &(age, swap) in self.splits.iter().take(254) {
            let index = leaves.len() - 1 - usize::from(age) % leaves.len();
            if leaves[index].1 <= MAX_LENGTH {
                let ((bits, length), side) = (leaves.remove(index), u128::from(swap));
                leaves.extend([(2 * bits + side, length + 1), (2 * bits + 1 - side, length + 1)]);
            }
        }
        let kept = (0..=u8::MAX).zip(leaves).filter(|(index, _)| !self.holes.contains(index));
        let entries = kept.map(|(index, (bits, length))| {
            (u32::from(index) << (self.spacing % 24), Codeword::new(bits, length).unwrap())
        });
        Codebook::from_codewords(entries).unwrap()
    }

    fn damage(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        for &(at, mask) in self.flips.iter().take(4) {
            if let Some(at) = usize::from(at).checked_rem(bytes.len()) {
                bytes[at] ^= mask;
            }
        }
        bytes.truncate(bytes.len().saturating_sub(self.cut.saturating_sub(128).into()));
        bytes
    }
}

fn check_loading(case: &Case, bytes: &[u8]) {
    let Ok((code, len)) = Codebook::load(bytes) else { return };
    assert!(Codebook::load(&bytes[..len - 1]).is_err());
    assert_eq!(Codebook::from_codewords(code.iter()).as_ref(), Ok(&code), "it is prefix-free");
    let stored = code.store(Form::CountsAndSymbols).unwrap();
    assert_eq!(Codebook::load(&stored).unwrap().0, code);
    check_coding(case, &code, &bytes[len..]);
}

fn check_coding(case: &Case, code: &Codebook, raw: &[u8]) {
    let length = code.max_length();
    if length > MAX_LENGTH {
        assert_eq!(
            Decoder::<LsbFirst>::new_incomplete(code).unwrap_err(),
            Error::TooLong { length }
        );
        assert_eq!(Encoder::<LsbFirst>::new(code).unwrap_err(), Error::TooLong { length });
        return;
    }
    assert_eq!(Decoder::<LsbFirst>::new(code).is_ok(), code.len() < 2 || code.is_complete());
    check_order::<LsbFirst>(case, code, raw, false);
    check_order::<MsbFirst>(case, code, raw, true);
}

fn check_order<O: Order>(case: &Case, code: &Codebook, raw: &[u8], msb_first: bool) {
    let symbols: Vec<_> = code.iter().map(|(symbol, _)| symbol).collect();
    let message = case.message.iter().take(MAX_STEPS).filter_map(|&(index, bits, count)| {
        let symbol = symbols[usize::from(index).checked_rem(symbols.len())?];
        Some((symbol, bits, u32::from(count.saturating_sub(223))))
    });
    let (encoder, mut writer) = (Encoder::new(code).unwrap(), Writer::<O>::new());
    for (symbol, bits, count) in message.clone() {
        encoder.encode(symbol, &mut writer).unwrap();
        writer.write(bits, count);
    }
    let bytes = writer.finish();
    let (decoder, mut reader) = (Decoder::new_incomplete(code).unwrap(), Reader::<O>::new(&bytes));
    for (symbol, bits, count) in message {
        assert_eq!(decoder.decode(&mut reader), Ok(symbol));
        assert_eq!(reader.read(count), Ok((u64::from(bits) % (1 << count)) as u32));
    }
    assert_eq!((reader.align(), reader.remaining()), (0, 0));

    for bytes in [&case.damage(bytes), raw] {
        naive::assert_agrees::<O>(code, &decoder, &bytes[..bytes.len().min(MAX_STEPS)], msb_first);
    }
}
