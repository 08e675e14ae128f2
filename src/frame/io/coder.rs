//! What the streams' pipeline needs of an encoder or a decoder.

use crate::Error;
use crate::frame::buffer::Buffer;

/// Encodes or decodes one block.
pub(super) trait Coder: Clone + Send + 'static {
    /// What must be known of a block besides its bytes.
    type Context: Clone + Send;

    /// Appends the result to `dst`.
    fn code(&mut self, context: Self::Context, src: &[u8], dst: &mut Buffer) -> Result<(), Error>;

    /// Like [`Self::code`], in place of what `dst` held.
    fn code_into(
        &mut self,
        context: Self::Context,
        src: &[u8],
        mut dst: Buffer,
    ) -> Result<Buffer, Error> {
        dst.clear();
        self.code(context, src, &mut dst).map(|()| dst)
    }
}
