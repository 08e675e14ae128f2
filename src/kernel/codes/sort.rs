//! Sorting a block's symbols by count.

use crate::kernel::cpu::Backend;

/// Writes `count << 8 | !value` for each value that has a count, from the greatest down, over the zeros in
/// `keys`. Returns their number. Each count is below 2^20.
pub(crate) fn sort_by_count(backend: Backend, counts: &[u32; 256], keys: &mut [u32; 256]) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use super::network::sort;
        use crate::kernel::cpu::{Cpu, Narrow, Simd};
        match backend.0 {
            Cpu::Avx512(simd) => {
                return simd.vectorize(
                    #[inline(always)]
                    || sort(simd, counts, keys),
                );
            }
            Cpu::Narrow(Narrow::Avx2(simd)) => {
                return simd.vectorize(
                    #[inline(always)]
                    || sort(simd, counts, keys),
                );
            }
            Cpu::Narrow(_) => {}
        }
    }
    backend.vectorize(
        #[inline(always)]
        || sort_singly(counts, keys),
    )
}

/// For CPUs whose registers hold too few keys for a network.
#[inline(always)]
fn sort_singly(counts: &[u32; 256], keys: &mut [u32; 256]) -> usize {
    let (mut unsorted, mut len) = ([0; 256], 0u8);
    for (row, counts) in counts.as_chunks::<16>().0.iter().enumerate() {
        if counts.iter().fold(0, |any, count| any | count) != 0 {
            let mut keys = [0; 16];
            for (column, key) in keys.iter_mut().enumerate() {
                *key = counts[column] << 8 | (255 - 16 * row - column) as u32;
            }
            for key in keys {
                unsorted[usize::from(len)] = key;
                len = len.wrapping_add(u8::from(key > 255));
            }
        }
    }
    let len = if len == 0 && counts[0] != 0 { 256 } else { len.into() };
    *keys = sorted(&unsorted[..len]);
    len
}

/// Sorts up to 256 keys downwards. Equal counts are in order already.
#[inline(always)]
fn sorted(keys: &[u32]) -> [u32; 256] {
    /// Each smaller count has a bucket to itself.
    const EXACT_BELOW: u32 = 32;
    // A counting sort comes first. A count's bucket is its logarithm, which is the exponent and the top
    // four bits of it as a float. That leaves the insertion sort at the end little to do.
    let bucket =
        |key: u32| ((((key >> 8) as i32 as f32).to_bits() >> 19) - (127 << 4)) as usize % 512;
    let (mut buckets, mut top) = ([0u16; 256], 0);
    for (to, &key) in buckets.iter_mut().zip(keys) {
        *to = bucket(key) as u16;
        top = top.max(*to);
    }
    let (mut starts, mut places, top) = ([0u8; 512], [0u8; 256], usize::from(top));
    for (place, &bucket) in places.iter_mut().zip(&buckets[..keys.len()]) {
        let size = &mut starts[usize::from(bucket) % 512];
        (*place, *size) = (*size, size.wrapping_add(1));
    }
    // Eight running sums at a time. Only the last can reach 256, and no key lies after it.
    let mut ahead = 0u64;
    for word in starts.as_chunks_mut::<8>().0[..=top % 512 / 8].iter_mut().rev() {
        let sizes = u64::from_be_bytes(*word);
        *word = (sizes << 8 | ahead).wrapping_mul(0x0101_0101_0101_0101).to_be_bytes();
        ahead = u64::from(word[0].wrapping_add((sizes >> 56) as u8));
    }
    let mut sorted = [0; 256];
    for ((&key, &bucket), &place) in keys.iter().zip(&buckets).zip(&places) {
        sorted[usize::from(starts[usize::from(bucket) % 512].wrapping_add(place))] = key;
    }
    for next in 1..keys.len().min(256) {
        if sorted[next] >> 8 < EXACT_BELOW {
            break;
        }
        let (key, mut at) = (sorted[next], next);
        if sorted[at - 1] < key {
            while at > 0 && sorted[at - 1] < key {
                sorted[at] = sorted[at - 1];
                at -= 1;
            }
            sorted[at] = key;
        }
    }
    sorted
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    #[test]
    fn any_number_of_values_is_sorted() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..=256 {
            let (mut counts, bits) = ([0; 256], rng.u32(1..20));
            counts[..len].fill_with(|| 1 + (rng.u32(..1 << bits) >> rng.u32(..bits)));
            if len % 2 == 0 {
                rng.shuffle(&mut counts);
            }
            let seen = (0..256).zip(counts).filter(|&(_, count)| count != 0);
            let mut expected =
                Vec::from_iter(seen.map(|(value, count)| count << 8 | (255 - value)));
            expected.sort_by(|a, b| b.cmp(a));
            for backend in Backend::available() {
                let mut keys = [0; 256];
                assert_eq!(sort_by_count(backend, &counts, &mut keys), len);
                assert_eq!(keys[..len], expected, "{backend}");
            }
        }
    }
}
