//! OpenZL's PivCo-Huffman.
//!
//! Its kernels take a finished code, so huff0 counts and builds for it. The code travels as the
//! last symbol and then four bits for each weight. That is quick to parse but large, so sizes are
//! compared with huff0's only.

use std::ffi::{c_int, c_void};
use std::ptr::null;

use crate::ffi::*;
use crate::huff0::{self, Code, WORKSPACE_LEN, Workspace};
use crate::race::Codec;

/// The bytes that one walk of the tree covers.
const STEP: usize = 32 * 1024;
const SCRATCH_LEN: usize = 1 << 20;

pub struct PivCo {
    workspace: Box<Workspace>,
    scratch: Vec<u8>,
    // Left null, these would be detected in every call, and CPUID is slow in a virtual machine.
    encode_kernels: *const c_void,
    decode_kernels: *const c_void,
}

impl PivCo {
    /// With the best kernels for this CPU, or else those for AVX2, which it must then have.
    pub fn new(avx2: bool) -> Self {
        let (encode_kernels, decode_kernels) = if avx2 {
            (&raw const ZL_PivCoHuffmanEncode_avx2, &raw const ZL_PivCoHuffmanDecode_avx2)
        } else {
            // SAFETY: null asks for the kernels of this CPU.
            unsafe { (ZL_PivCoHuffmanEncode_select(null()), ZL_PivCoHuffmanDecode_select(null())) }
        };
        let (workspace, scratch) = (huff0::workspace(), vec![0; SCRATCH_LEN]);
        Self { workspace, scratch, encode_kernels, decode_kernels }
    }
}

impl Codec for PivCo {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        let (mut counts, mut last_symbol) = ([0; 256], 255);
        // SAFETY: the counts hold a full alphabet, and each buffer goes with its length.
        let top_count = huff0::unless_error(unsafe {
            HIST_countFast_wksp(
                counts.as_mut_ptr(),
                &mut last_symbol,
                src.as_ptr(),
                src.len(),
                self.workspace.as_mut_ptr(),
                WORKSPACE_LEN,
            )
        });
        if top_count == src.len() {
            dst[0] = src[0];
            return 1;
        }
        let code = Code::new(&counts, last_symbol as u8, &mut self.workspace);
        let symbols = last_symbol as usize + 1;
        let mut weights = [0; 256];
        for (symbol, weight) in weights[..symbols].iter_mut().enumerate() {
            if counts[symbol] > 0 {
                *weight = (code.longest + 1 - code.length(symbol as u8)) as u8;
            }
        }

        dst[0] = last_symbol as u8;
        let (nibbles, body) = dst[1..].split_at_mut(symbols.div_ceil(2));
        for (both, [low, high]) in nibbles.iter_mut().zip(weights.as_chunks().0) {
            *both = high << 4 | low;
        }
        // SAFETY: each buffer goes with its length, and the weights are a complete code for `src`.
        let len = unsafe {
            ZL_PivCoHuffman_encode(
                body.as_mut_ptr(),
                body.len(),
                self.scratch.as_mut_ptr(),
                SCRATCH_LEN,
                weights.as_ptr(),
                symbols,
                code.longest as c_int,
                src.as_ptr(),
                src.len(),
                STEP,
                self.encode_kernels,
            )
        };
        assert_ne!(len, usize::MAX, "PivCo could not encode");
        huff0::or_stored(1 + nibbles.len() + len, src, dst)
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        huff0::decode_block(src, dst, |dst| {
            let symbols = usize::from(src[0]) + 1;
            let (nibbles, body) = src[1..].split_at(symbols.div_ceil(2));
            let mut weights = [[0; 2]; 128];
            for (pair, both) in weights.iter_mut().zip(nibbles) {
                *pair = [both & 15, both >> 4];
            }
            // SAFETY: each buffer goes with its length, and there are at most 256 symbols.
            let succeeded = unsafe {
                ZL_PivCoHuffman_decode(
                    dst.as_mut_ptr(),
                    dst.len(),
                    self.scratch.as_mut_ptr(),
                    SCRATCH_LEN,
                    weights.as_ptr().cast(),
                    symbols,
                    body.as_ptr(),
                    body.len(),
                    STEP,
                    self.decode_kernels,
                )
            };
            assert!(succeeded, "PivCo could not decode");
        });
    }
}
