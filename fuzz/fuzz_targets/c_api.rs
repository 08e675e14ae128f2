//! The C functions agree with the Rust ones, in buffers of any size, on sound and damaged input.

#![no_main]

#[allow(dead_code, unexpected_cfgs, reason = "it is a package of its own, with its own features")]
#[path = "../../capi/src/lib.rs"]
mod capi;

use std::ffi::c_int;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::ptr;

use arbitrary::{Arbitrary, Unstructured};
use capi::{
    block::*, decoder::*, encoder::*, frame::*, option::*, range::*, status::*, stream::*, table::*,
};
use huffkraft::Error;
use huffkraft::block::{self, Compatibility, Goal, Layout, TrainedTable};
use huffkraft::frame::{self, Width};
use huffkraft_fuzz::data::{self, Stretch};

const MAX_LEN: usize = 3 * block::MAX_LEN;

#[derive(Arbitrary, Debug)]
struct Case {
    level: Level,
    /// What to add to the length of each output buffer.
    slack: [i8; 2],
    damage: Damage,
    src: Vec<Stretch>,
}

#[derive(Arbitrary, Debug)]
enum Level {
    Frame,
    Stream(Streaming),
    Block { layout: u8, goal: u8 },
    Table { samples: Vec<Vec<u8>>, damage: Damage },
}

#[derive(Arbitrary, Debug)]
struct Streaming {
    width: u8,
    channels: u8,
    for_old_readers: bool,
    checksums: bool,
    limit: Option<u16>,
    zero_padding: bool,
    single_frame: bool,
    /// When these run out, the rest goes in one piece.
    pieces: Vec<Piece>,
    range: (u32, u16),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
struct Piece {
    len: u16,
    /// The room in the first call for it, which doubles in each further one.
    room: u8,
    flush: bool,
}

#[derive(Arbitrary, Debug)]
struct Damage {
    flips: Vec<(u16, u8)>,
    growth: Option<i8>,
}

impl Damage {
    fn apply(&self, mut bytes: Vec<u8>) -> Box<[u8]> {
        for &(position, mask) in &self.flips {
            if let Some(position) = usize::from(position).checked_rem(bytes.len()) {
                bytes[position] ^= mask;
            }
        }
        bytes.resize(bytes.len().saturating_add_signed(self.growth.unwrap_or(0).into()), 0);
        bytes.into()
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(data)) else { return };
    match &case.level {
        Level::Frame => frames(&case, data),
        Level::Stream(streaming) => streams(&case, streaming),
        Level::Block { layout, goal } => blocks(&case, data, layout % 4, goal % 3),
        Level::Table { samples, damage } => tables(&case, data, samples, damage),
    }
});

/// A function that codes from slice to slice, in C's form and in Rust's.
type Twins<'a> = (
    &'a mut dyn FnMut(*const u8, usize, *mut u8, usize, &mut usize) -> c_int,
    &'a mut dyn FnMut(&[u8], &mut [u8]) -> Result<usize, Error>,
);

fn expect<T>(status: c_int, expected: Result<T, Error>) -> Option<T> {
    assert_eq!(
        status,
        expected.as_ref().map_or_else(|error| Failure::from(error.clone()).0, |_| HUFFKRAFT_OK)
    );
    expected.ok()
}

/// Calls both, with buffers that AddressSanitizer guards, and with null for those that are empty.
fn compare((in_c, in_rust): &mut Twins, src: &[u8], room: usize) -> Option<Vec<u8>> {
    let (src, mut dst, mut expected) = (Box::<[u8]>::from(src), vec![0xAA; room], vec![0x55; room]);
    let from = if src.is_empty() { ptr::null() } else { src.as_ptr() };
    let to = if dst.is_empty() { ptr::null_mut() } else { dst.as_mut_ptr() };
    let mut written = 0;
    let len = expect(in_c(from, src.len(), to, room, &mut written), in_rust(&src, &mut expected))?;
    dst.truncate(written);
    assert!(dst == expected[..len]);
    Some(dst)
}

/// Returns the damaged form of what was encoded.
fn exercise(
    case: &Case,
    raw: &[u8],
    bound: fn(usize) -> usize,
    [mut encode, mut decode]: [Twins; 2],
) -> Box<[u8]> {
    let src = data::bytes(&case.src, MAX_LEN);
    let room = |len: usize, which: usize| len.saturating_add_signed(case.slack[which].into());
    compare(&mut decode, raw, room(src.len(), 1));
    let Some(packed) = compare(&mut encode, &src, bound(src.len())) else {
        assert!(src.len() > HUFFKRAFT_BLOCK_MAX_LEN);
        return raw.into();
    };
    let again = compare(&mut encode, &src, room(packed.len(), 0));
    assert!(again.as_ref() == (room(packed.len(), 0) >= packed.len()).then_some(&packed));
    assert!(compare(&mut decode, &packed, src.len()).as_ref() == Some(&src));
    let damaged = case.damage.apply(packed);
    compare(&mut decode, &damaged, room(src.len(), 1));
    damaged
}

fn frames(case: &Case, raw: &[u8]) {
    // SAFETY: `compare` passes buffers with their own lengths.
    let damaged = unsafe {
        let encode: Twins = (
            &mut |src, len, dst, cap, written| huffkraft_compress(src, len, dst, cap, written),
            &mut |src, dst| frame::Encoder::new().encode(src, dst),
        );
        let decode: Twins = (
            &mut |src, len, dst, cap, written| huffkraft_decompress(src, len, dst, cap, written),
            &mut |src, dst| frame::Decoder::new().decode(src, dst),
        );
        exercise(case, raw, |len| huffkraft_compress_bound(len), [encode, decode])
    };
    let mut len = 1;
    // SAFETY: the pointers are those of a slice and of a local.
    let status = unsafe { huffkraft_decompressed_len(damaged.as_ptr(), damaged.len(), &mut len) };
    assert_eq!(len, expect(status, frame::decoded_len(&damaged)).unwrap_or(0));
}

type Step<'a> = &'a dyn Fn(&mut huffkraft_input, &mut huffkraft_output, c_int, &mut c_int) -> c_int;

/// What a stream came to.
#[derive(Default)]
struct Poured {
    status: c_int,
    taken: usize,
    output: Vec<u8>,
}

/// Cuts `src` as `pieces` say, and gives each part its action and its first room.
fn cut<'a>(mut src: &'a [u8], pieces: &[Piece]) -> Vec<(&'a [u8], c_int, usize)> {
    let mut parts = Vec::new();
    for piece in pieces {
        let Some(part) = src.split_off(..usize::from(piece.len)) else { break };
        let action = if piece.flush { HUFFKRAFT_ACTION_FLUSH } else { HUFFKRAFT_ACTION_CONTINUE };
        parts.push((part, action, piece.room.into()));
    }
    parts.push((src, HUFFKRAFT_ACTION_END, 0));
    parts
}

/// Runs a whole stream, in buffers that AddressSanitizer guards.
fn pour(step: Step, src: &[u8], pieces: &[Piece]) -> Poured {
    let mut poured = Poured::default();
    for (part, action, mut room) in cut(src, pieces) {
        let part = Box::<[u8]>::from(part);
        let mut input = huffkraft_input { src: part.as_ptr(), len: part.len(), pos: 0 };
        let mut state = HUFFKRAFT_STREAM_NEEDS_ROOM;
        while state == HUFFKRAFT_STREAM_NEEDS_ROOM {
            let mut dst = vec![0xAA; room];
            let mut output = huffkraft_output { dst: dst.as_mut_ptr(), cap: room, pos: 0 };
            poured.status = step(&mut input, &mut output, action, &mut state);
            assert!(state != HUFFKRAFT_STREAM_NEEDS_ROOM || output.pos == room);
            poured.output.extend(&dst[..output.pos]);
            room = 2 * room + 1;
        }
        poured.taken += input.pos;
        if poured.status != HUFFKRAFT_OK || state == HUFFKRAFT_STREAM_FINISHED {
            return poured;
        }
        assert_eq!(input.pos, input.len);
    }
    panic!("the stream has not finished at its end");
}

fn streams(case: &Case, streaming: &Streaming) {
    let Streaming { channels, checksums, zero_padding, single_frame, ref pieces, .. } = *streaming;
    let widths =
        [(0, Width::Auto), (1, Width::One), (2, Width::Two), (4, Width::Four), (8, Width::Eight)];
    let (width_value, width) = widths[usize::from(streaming.width) % widths.len()];
    let (compatibility_value, compatibility) =
        [(0, Compatibility::Latest), (1, Compatibility::V0_1), (2, Compatibility::V0_2)]
            [usize::from(streaming.for_old_readers)];
    let limit = streaming.limit.map_or(u64::MAX, u64::from);
    let src = data::bytes(&case.src, MAX_LEN);

    let rust_encoder = frame::Encoder::new()
        .with_width(width)
        .with_channels(channels.into())
        .with_compatibility(compatibility)
        .with_checksums(checksums);
    let mut writer = rust_encoder.into_writer(Vec::new());
    for (part, action, _) in cut(&src, pieces) {
        writer.write_all(part).unwrap();
        if action == HUFFKRAFT_ACTION_FLUSH {
            writer.flush().unwrap();
        }
    }
    let packed = writer.finish().unwrap();
    let rust_decoder = frame::Decoder::new()
        .with_limit(limit)
        .with_zero_padding(zero_padding)
        .with_single_frame(single_frame);

    let (mut encoder, mut decoder) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: the objects live until they are freed, and every buffer comes with its own length.
    unsafe {
        let statuses = [
            huffkraft_encoder_new(&mut encoder),
            huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_WIDTH, width_value),
            huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_CHECKSUMS, checksums.into()),
            huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_CHANNELS, channels.into()),
            huffkraft_encoder_set(encoder, HUFFKRAFT_OPTION_COMPATIBILITY, compatibility_value),
            huffkraft_decoder_new(&mut decoder),
            huffkraft_decoder_set(decoder, HUFFKRAFT_OPTION_LIMIT, limit),
            huffkraft_decoder_set(decoder, HUFFKRAFT_OPTION_ZERO_PADDING, zero_padding.into()),
            huffkraft_decoder_set(decoder, HUFFKRAFT_OPTION_SINGLE_FRAME, single_frame.into()),
        ];
        assert_eq!(statuses, [HUFFKRAFT_OK; 9]);
        let encode: Step =
            &|from, to, action, state| huffkraft_encode_stream(encoder, from, to, action, state);
        let decode: Step =
            &|from, to, action, state| huffkraft_decode_stream(decoder, from, to, action, state);
        let encoded = pour(encode, &src, pieces);
        assert!(encoded.status == HUFFKRAFT_OK && encoded.output == packed);

        for input in [case.damage.apply(packed.clone()), packed.into()] {
            let (mut rest, mut expected) = (&input[..], Vec::new());
            let result = rust_decoder.clone().into_reader(&mut rest).read_to_end(&mut expected);
            let decoded = pour(decode, &input, pieces);
            if expect(decoded.status, result.map_err(cause)).is_some() {
                assert_eq!(decoded.taken, input.len() - rest.len());
            }
            assert!(decoded.output == expected);
            assert_eq!(huffkraft_decoder_reset(decoder), HUFFKRAFT_OK);

            let (offset, room) =
                (u64::from(streaming.range.0) % (src.len() as u64 + 2), streaming.range.1);
            let range: Twins = (
                &mut |src, len, dst, cap, written| {
                    huffkraft_decode_range(decoder, src, len, offset, dst, cap, written)
                },
                &mut |src, dst| read_range(rust_decoder.clone(), src, offset, dst).map_err(cause),
            );
            compare(&mut { range }, &input, room.into());
        }
        huffkraft_encoder_free(encoder);
        huffkraft_decoder_free(decoder);
    }
}

fn read_range(
    decoder: frame::Decoder,
    src: &[u8],
    offset: u64,
    mut dst: &mut [u8],
) -> io::Result<usize> {
    let mut reader = decoder.into_seek_reader(Cursor::new(src))?;
    reader.seek(SeekFrom::Start(offset))?;
    Ok(io::copy(&mut reader.take(dst.len() as u64), &mut dst)? as usize)
}

fn cause(error: io::Error) -> Error {
    error.downcast().expect("a slice does not fail")
}

/// The C coders are used again after errors, and the Rust ones are always new.
fn blocks(case: &Case, raw: &[u8], layout: u8, goal: u8) {
    let (mut encoder, mut decoder) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: the objects live until they are freed, and `compare` passes sound buffers.
    unsafe {
        let status = huffkraft_block_encoder_new(layout.into(), goal.into(), &mut encoder);
        let layout = [Layout::Auto, Layout::Streams, Layout::Pivot].get(usize::from(layout));
        let Some((&layout, &goal)) = layout.zip([Goal::Speed, Goal::Size].get(usize::from(goal)))
        else {
            return assert_eq!(
                (status, encoder),
                (HUFFKRAFT_ERROR_INVALID_ARGUMENT, ptr::null_mut())
            );
        };
        assert_eq!([status, huffkraft_block_decoder_new(&mut decoder)], [HUFFKRAFT_OK; 2]);
        let encode: Twins = (
            &mut |src, len, dst, cap, written| {
                huffkraft_block_encode(encoder, src, len, dst, cap, written)
            },
            &mut |src, dst| {
                block::Encoder::new().with_layout(layout).with_goal(goal).encode(src, dst)
            },
        );
        let decode: Twins = (
            &mut |src, len, dst, dst_len, written| {
                *written = dst_len;
                huffkraft_block_decode(decoder, src, len, dst, dst_len)
            },
            &mut |src, dst| block::Decoder::new().decode(src, dst).map(|()| dst.len()),
        );
        exercise(case, raw, |len| huffkraft_block_bound(len), [encode, decode]);
        huffkraft_block_encoder_free(encoder);
        huffkraft_block_decoder_free(decoder);
    }
}

fn tables(case: &Case, raw: &[u8], samples: &[Vec<u8>], damage: &Damage) {
    let (starts, lens): (Vec<_>, Vec<_>) =
        samples.iter().map(|sample| (sample.as_ptr(), sample.len())).unzip();
    let expected = TrainedTable::from_samples(samples);
    let (mut table, mut loaded) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: the tables live until they are freed, and every buffer comes with its own length.
    unsafe {
        let status =
            huffkraft_table_from_samples(starts.as_ptr(), lens.as_ptr(), lens.len(), &mut table);
        assert_eq!(status, HUFFKRAFT_OK);
        let encode: Twins = (
            &mut |src, len, dst, cap, written| {
                huffkraft_table_encode(table, src, len, dst, cap, written)
            },
            &mut |src, dst| expected.encode(src, dst),
        );
        let decode: Twins = (
            &mut |src, len, dst, dst_len, written| {
                *written = dst_len;
                huffkraft_table_decode(table, src, len, dst, dst_len)
            },
            &mut |src, dst| expected.decode(src, dst).map(|()| dst.len()),
        );
        exercise(case, raw, |len| len, [encode, decode]);

        let (mut saved, mut len) = ([0; HUFFKRAFT_TABLE_MAX_SAVED_LEN], 0);
        assert_eq!(
            huffkraft_table_save(table, saved.as_mut_ptr(), saved.len(), &mut len),
            HUFFKRAFT_OK
        );
        assert_eq!(saved[..len], expected.to_bytes());
        let saved = damage.apply(saved[..len].to_vec());
        let status = huffkraft_table_load(saved.as_ptr(), saved.len(), &mut loaded);
        assert_eq!(expect(status, TrainedTable::from_bytes(&saved)).is_none(), loaded.is_null());
        huffkraft_table_free(loaded);
        huffkraft_table_free(table);
    }
}
