//! Reading a block's code, and handing its body to its layout.

use crate::block::byte_code::ByteCode;
use crate::block::form::Form;
use crate::block::input::check_end;
use crate::block::{header, pivot, streams};
use crate::{Backend, Error};

#[derive(Clone, Default)]
pub(in crate::block) struct Decoder {
    streams: streams::Decoder,
    pivot: pivot::Coder,
}

impl Decoder {
    /// Decodes `src`, whose first byte names `form`. That is not tuples.
    #[inline]
    pub(in crate::block) fn decode(
        &mut self,
        backend: Backend,
        form: Form,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<(), Error> {
        let body = &src[1..];
        match form {
            Form::Stored => check_end(body, 8 * dst.len()).map(|()| dst.copy_from_slice(body)),
            Form::Repeated => check_end(body, 8).map(|()| dst.fill(body[0])),
            form => {
                let mut code = ByteCode::new();
                let position = header::read(backend, src, &mut code)?;
                match form {
                    Form::Pivot => self.pivot.decode(backend, &code, src, position, dst),
                    _ => self.streams.decode(backend, &code, src, position, dst),
                }
            }
        }
    }
}
