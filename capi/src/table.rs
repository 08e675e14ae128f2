//! Trained tables, for many small records.

use std::ffi::c_int;

use huffkraft::block::TrainedTable;

use super::boundary::{NULL, buffers, create, deliver, free, input, output, status_of};

/// Room enough for any table that `huffkraft_table_save` writes.
pub const HUFFKRAFT_TABLE_MAX_SAVED_LEN: usize = 512;
const _: () = assert!(HUFFKRAFT_TABLE_MAX_SAVED_LEN == TrainedTable::MAX_SAVED_LEN);

/// One code for many records. It never changes, so threads share it with no lock, and coding with
/// it allocates nothing. It codes any bytes, also those that its training lacked.
#[derive(Debug)]
pub struct huffkraft_table(TrainedTable);

/// Building a table cannot fail gracefully, so this first asks for more memory than that takes.
fn check_memory() -> Result<(), huffkraft::Error> {
    let mut memory = Vec::<u8>::new();
    memory.try_reserve_exact(1 << 20).map_err(|_| huffkraft::Error::OutOfMemory)?;
    std::hint::black_box(memory);
    Ok(())
}

/// Trains a table on `count` samples, where `samples[i]` has `sample_lens[i]` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_from_samples(
    samples: *const *const u8,
    sample_lens: *const usize,
    count: usize,
    table: *mut *mut huffkraft_table,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, the samples' own included.
    unsafe {
        create(table, || {
            check_memory()?;
            let pairs = input(samples, count)?.iter().zip(input(sample_lens, count)?);
            let samples = pairs.map(|(&start, &len)| input(start, len));
            samples.clone().try_for_each(|sample| sample.map(drop))?;
            Ok(huffkraft_table(TrainedTable::from_samples(samples.flatten())))
        })
    }
}

/// Trains a table on 256 counts, one for each byte value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_from_counts(
    counts: *const u64,
    table: *mut *mut huffkraft_table,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and for 256 counts.
    unsafe {
        create(table, || {
            check_memory()?;
            let counts = counts.cast::<[u64; 256]>().as_ref().ok_or(NULL)?;
            Ok(huffkraft_table(TrainedTable::from_counts(counts)))
        })
    }
}

/// Checks and loads a table from exactly the bytes that `huffkraft_table_save` wrote.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_load(
    src: *const u8,
    src_len: usize,
    table: *mut *mut huffkraft_table,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        create(table, || {
            check_memory()?;
            Ok(huffkraft_table(TrainedTable::from_bytes(input(src, src_len)?)?))
        })
    }
}

/// Writes a table in its saved form, of at most `HUFFKRAFT_TABLE_MAX_SAVED_LEN` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_save(
    table: *const huffkraft_table,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let saved = table.as_ref().ok_or(NULL)?.0.to_bytes();
            output(dst, dst_cap)?.put(&saved)
        })
    }
}

/// Frees a table. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_free(table: *mut huffkraft_table) {
    // SAFETY: the caller gives up a table that this library made.
    unsafe { free(table) }
}

/// Encodes one record, into at most `src_len` bytes. They hold no table, length or checksum.
///
/// Short records are faster with 64 spare bytes in `dst`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_encode(
    table: *const huffkraft_table,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            let coder = &table.as_ref().ok_or(NULL)?.0;
            dst.fill(|dst| coder.encode(src, dst))
        })
    }
}

/// Decodes `src`, which is exactly one record. `dst_len` is exactly the original length.
///
/// Damage, or another table than the encoder's, may give other bytes rather than an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_table_decode(
    table: *const huffkraft_table,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_len: usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    status_of(|| unsafe {
        let (src, dst) = buffers(src, src_len, dst, dst_len)?;
        let coder = &table.as_ref().ok_or(NULL)?.0;
        dst.fill_whole(|dst| coder.decode(src, dst))
    })
}
