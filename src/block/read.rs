//! Handing each block, outermost or inner, to the decoder of its form.

use super::form::Form;
use super::nesting::Nesting;
use super::scratch::{aligned, reserve, reserved_len};
use super::{bytewise, tuples};
use crate::{Backend, Error};
use alloc::vec::Vec;

#[derive(Clone, Default)]
pub(super) struct Reader {
    bytewise: bytewise::Decoder,
    /// Holds the inner blocks of tuples.
    scratch: Vec<u8>,
}

impl Reader {
    #[inline]
    pub(super) fn read(
        &mut self,
        backend: Backend,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<(), Error> {
        let [reserved, needed] =
            [reserved_len(dst.len()), dst.len()].map(tuples::decoding_scratch_len);
        match Form::of(src)? {
            Form::Tuples => {
                let scratch = aligned(&mut self.scratch, reserved, needed)?;
                read_nested(backend, &mut self.bytewise, Nesting::OUTERMOST, src, dst, scratch)
            }
            form => {
                if form == Form::Pivot {
                    // The same writer's next block may be tuples, and a warm decoder must not allocate.
                    reserve(&mut self.scratch, reserved)?;
                }
                self.bytewise.decode(backend, form, src, dst)
            }
        }
    }
}

fn read_nested(
    backend: Backend,
    bytewise: &mut bytewise::Decoder,
    nesting: Nesting,
    src: &[u8],
    dst: &mut [u8],
    scratch: &mut [u8],
) -> Result<(), Error> {
    match Form::of(src)? {
        Form::Tuples if !nesting.allows_tuples(dst.len()) => Err(Error::NestedTooDeep),
        Form::Tuples => {
            let inside = nesting.inside(dst.len());
            tuples::decode(backend, src, dst, scratch, |src, dst, scratch| {
                read_nested(backend, bytewise, inside, src, dst, scratch)
            })
        }
        form => bytewise.decode(backend, form, src, dst),
    }
}
