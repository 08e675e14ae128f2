//! Counts the bytes of a file.

use std::io::{self, Read};

const CHUNK_LEN: usize = 1 << 16;

pub fn count_bytes(mut reader: impl Read) -> io::Result<Vec<u64>> {
    // With several tables, a run of one byte does not wait on a single counter.
    let mut tables = [[0u64; 256]; 4];
    let mut chunk = vec![0; CHUNK_LEN];
    loop {
        let len = match reader.read(&mut chunk) {
            Ok(0) => {
                return Ok((0..256).map(|byte| tables.iter().map(|t| t[byte]).sum()).collect());
            }
            result => result?,
        };
        let (groups, rest) = chunk[..len].as_chunks::<4>();
        for group in groups {
            tables.iter_mut().zip(group).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    }
}
