//! One of a trained table's codes, with every table that coding a record needs.

use crate::block::byte_code::ByteCode;
use crate::block::check_end;
use crate::block::streams::{Tables, read_streams, tables, write_streams};
use crate::kernel::lockstep::{Multiple, Single, TABLE_BITS, TABLE_LEN, Table};
use crate::kernel::pack::{Codewords, put_codewords};
use crate::kernel::serial;
use crate::{Backend, Error};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// Records from this length on have several streams. Shorter ones cannot afford their sizes.
const STREAMS_MIN_LEN: usize = serial::MAX_LEN + 1;

/// Records start with the bit that names their code.
const START: usize = 1;

pub(super) struct RecordCode {
    lengths: [u8; 256],
    codewords: Box<Codewords>,
    single: Box<[Single; TABLE_LEN]>,
    multiple: Box<[Multiple; TABLE_LEN]>,
}

impl RecordCode {
    /// `lengths` make a complete code that the streams layout allows.
    pub(super) fn new(lengths: [u8; 256]) -> Self {
        let code = ByteCode::from_lengths(&lengths);
        let (mut codewords, mut single, mut multiple) =
            (Box::new(Codewords::new()), tables::new(), tables::new());
        tables::fill_codewords(&code, &mut codewords);
        tables::fill_single(&code, TABLE_BITS as usize, &mut single);
        tables::fill_multiple(&code, &mut multiple, &mut Vec::new());
        Self { lengths, codewords, single, multiple }
    }

    pub(super) fn lengths(&self) -> &[u8; 256] {
        &self.lengths
    }

    /// The record's length, unless `dst` is too short.
    #[inline]
    pub(super) fn encode(
        &self,
        backend: Backend,
        first_bit: bool,
        src: &[u8],
        dst: &mut [u8],
    ) -> Option<usize> {
        *dst.first_mut()? = first_bit.into();
        let end = if src.len() < STREAMS_MIN_LEN {
            put_codewords(backend, &self.codewords, src, dst, START)
        } else {
            write_streams(backend, &self.codewords, src, dst, START)
        };
        end.map(|bits| bits.div_ceil(8))
    }

    #[inline]
    pub(super) fn decode(&self, backend: Backend, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        if dst.len() < STREAMS_MIN_LEN {
            return check_end(
                src,
                serial::decode(backend, &self.multiple, &self.lengths, (src, START), dst),
            );
        }
        // With no table to build, several symbols a lookup pay sooner than they do in a block.
        let pays = (6 * dst.len()).saturating_sub(8 * src.len()) > 1500;
        let tables = Tables {
            single: Table { entries: &self.single, bits: TABLE_BITS },
            multiple: pays.then_some(Table { entries: &self.multiple, bits: TABLE_BITS }),
        };
        read_streams(backend, tables, src, START, dst)
    }
}
