//! DEFLATE's tables, the Huffman-only writers and the inflate example, against `miniz_oxide`.

#[expect(dead_code, reason = "the example's `main` is not called")]
#[path = "../../examples/inflate.rs"]
mod example;
mod inflate;
mod tables;
mod writers;

use fastrand::Rng;

/// Bytes whose highest `8 - bits` bits are zero, the low values commonest.
fn skewed(seed: u64, len: usize, bits: u32) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| (rng.u32(..1 << bits) >> rng.u32(..=bits)) as u8).collect()
}

fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
}

/// Decodes with the example.
fn gunzip(file: &[u8]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    example::gunzip(file, &mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

/// A gzip file around a raw stream that claims to hold `bytes`.
fn wrap(raw: &[u8], bytes: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(bytes), bytes.len() as u32].map(u32::to_le_bytes);
    [&[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff], raw, trailer.as_flattened()].concat()
}
