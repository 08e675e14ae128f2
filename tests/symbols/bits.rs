use fastrand::Rng;
use huffkraft::bits::{Error, LsbFirst, MsbFirst, Order, Reader, Writer};

/// Packs fields a bit at a time.
fn pack(fields: &[(u32, u32)], msb_first: bool) -> Vec<u8> {
    let bits: Vec<u8> = fields
        .iter()
        .flat_map(|&(value, count)| {
            (0..count).map(move |i| (value >> if msb_first { count - 1 - i } else { i }) as u8 & 1)
        })
        .collect();
    let place = |(i, bit): (usize, &u8)| bit << if msb_first { 7 - i } else { i };
    bits.chunks(8).map(|byte| byte.iter().enumerate().map(place).sum()).collect()
}

fn fields_match_naive_packing<O: Order>(msb_first: bool) {
    let mut rng = Rng::with_seed(1);
    for len in 0..300 {
        let widest = rng.u32(1..=32);
        let fields: Vec<_> = (0..len).map(|_| (rng.u32(..), rng.u32(..=widest))).collect();
        let total: u64 = fields.iter().map(|&(_, count)| u64::from(count)).sum();
        let mut writer = Writer::<O>::new();
        fields.iter().for_each(|&(value, count)| writer.write(value, count));
        assert_eq!(writer.position(), total);
        let bytes = writer.finish();
        assert_eq!(bytes, pack(&fields, msb_first));

        let mut reader = Reader::<O>::new(&bytes);
        for &(value, count) in &fields {
            let value = (u64::from(value) % (1 << count)) as u32;
            assert_eq!(reader.peek(count), value);
            assert_eq!(reader.read(count), Ok(value));
        }
        let padding = total.wrapping_neg() % 8;
        assert_eq!(reader.read(padding as u32 + 1), Err(Error::Truncated));
        assert_eq!((reader.position(), reader.remaining()), (total, padding));
        assert_eq!((reader.peek(32), reader.align(), reader.remaining()), (0, 0, 0));
    }
}

#[test]
fn fields_of_any_width_round_trip() {
    fields_match_naive_packing::<LsbFirst>(false);
    fields_match_naive_packing::<MsbFirst>(true);
}

fn bytes_follow_any_bit<O: Order>() {
    let bytes: Vec<u8> = (100..124).collect();
    for skipped in 0..=8 * bytes.len() {
        let start = skipped.div_ceil(8);
        for end in start..=bytes.len() {
            let mut reader = Reader::<O>::new(&bytes);
            (0..skipped).for_each(|_| assert!(reader.read(1).is_ok()));
            assert_eq!(reader.read_bytes(bytes.len() - start + 1), Err(Error::Truncated));
            assert_eq!(reader.position(), skipped as u64);
            assert_eq!(reader.read_bytes(end - start), Ok(&bytes[start..end]));
            assert_eq!(reader.position(), 8 * end as u64);
            assert_eq!(reader.read(8).ok(), bytes.get(end).map(|&byte| byte.into()));
        }
    }
}

#[test]
fn whole_bytes_are_taken_from_the_next_boundary() {
    bytes_follow_any_bit::<LsbFirst>();
    bytes_follow_any_bit::<MsbFirst>();
}

#[test]
fn aligning_returns_the_skipped_bits() {
    let mut reader = Reader::<MsbFirst>::new(&[0b1001_0111, 7]);
    assert_eq!(reader.read(3), Ok(0b100));
    assert_eq!((reader.align(), reader.align(), reader.position()), (0b10111, 0, 8));
}

#[test]
#[should_panic(expected = "at most 32 bits")]
fn a_count_above_the_limit_is_a_bug_in_the_caller() {
    let _ = Reader::<LsbFirst>::new(&[0; 16]).read(33);
}

fn draining_changes_no_bit<O: Order>(msb_first: bool) {
    let mut rng = Rng::with_seed(2);
    let (mut writer, mut fields, mut bytes) = (Writer::<O>::new(), Vec::new(), Vec::new());
    let mut total = 0u32;
    for _ in 0..2000 {
        let (value, count) = if rng.u8(..4) == 0 {
            writer.align_with_ones();
            (u32::MAX, total.wrapping_neg() % 8)
        } else {
            let (value, count) = (rng.u32(..), rng.u32(..=32));
            writer.write(value, count);
            (value, count)
        };
        fields.push((value, count));
        total += count;
        if rng.u8(..3) == 0 {
            bytes.extend(writer.drain());
            assert_eq!(bytes.len(), total as usize / 8);
        }
        assert_eq!(writer.position(), u64::from(total));
    }
    bytes.extend(writer.finish());
    assert_eq!(bytes, pack(&fields, msb_first));
}

#[test]
fn a_writer_pads_with_ones_and_hands_over_bytes_as_it_goes() {
    draining_changes_no_bit::<LsbFirst>(false);
    draining_changes_no_bit::<MsbFirst>(true);
}

fn jumps_match_single_steps<O: Order>() {
    let bytes: Vec<u8> = (0..20u8).map(|index| index.wrapping_mul(157) ^ 0x5a).collect();
    let state = |reader: &Reader<O>| (reader.position(), reader.peek(24), reader.peek(32));
    let step = |reader: &Reader<'_, O>| reader.clone().read(1).is_ok();
    let mut stepped = vec![Reader::<O>::new(&bytes)];
    while let Some(mut next) = stepped.last().filter(|last| step(last)).cloned() {
        next.read(1).unwrap();
        stepped.push(next);
    }
    for (from, start) in stepped.iter().enumerate() {
        let started = Reader::<O>::starting_at(&bytes, from as u64).unwrap();
        for (count, end) in stepped[from..].iter().enumerate() {
            let mut reader = started.clone();
            assert_eq!(reader.skip(count as u64), Ok(()));
            assert_eq!(state(&reader), state(end));
            assert_eq!(reader.read_bytes(1), end.clone().read_bytes(1));
        }
        for count in [start.remaining() + 1, start.remaining() + 8, u64::MAX] {
            let mut reader = start.clone();
            assert_eq!((reader.skip(count), state(&reader)), (Err(Error::Truncated), state(start)));
        }
    }
    for position in [161, 168, 1 << 35, u64::MAX] {
        assert_eq!(Reader::<O>::starting_at(&bytes, position).unwrap_err(), Error::Truncated);
    }
}

#[test]
fn a_reader_starts_at_and_skips_to_any_bit() {
    jumps_match_single_steps::<LsbFirst>();
    jumps_match_single_steps::<MsbFirst>();
}
