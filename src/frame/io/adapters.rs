//! The public readers and writers.

use core::fmt;
use std::io::{self, BufRead, Read, Write};

use super::decode::DecodeMachine;
use super::encode::EncodeMachine;
use super::finish_on_drop::FinishOnDrop;
use super::pull::{Pull, read_buffered};
use super::push::{MachineFeed, Push};
use crate::frame::decoder::Decoder;
use crate::frame::encoder::Encoder;

impl Encoder {
    /// A writer that compresses what it is given into `writer`, as one frame.
    pub fn into_writer<W: Write>(self, writer: W) -> EncodeWriter<W> {
        EncodeWriter(Push::new(MachineFeed::new(EncodeMachine::new(self)), writer))
    }

    /// A reader of one frame that holds all of `reader`.
    pub fn into_reader<R: Read>(self, reader: R) -> EncodeReader<R> {
        EncodeReader(Pull::new(EncodeMachine::new(self), reader))
    }
}

impl Decoder {
    /// A writer that decompresses the frames that it is given into `writer`.
    pub fn into_writer<W: Write>(self, writer: W) -> DecodeWriter<W> {
        DecodeWriter(Push::new(MachineFeed::new(DecodeMachine::new(self)), writer))
    }

    /// A reader of the original bytes of the frames in `reader`.
    pub fn into_reader<R: Read>(self, reader: R) -> DecodeReader<R> {
        DecodeReader(Pull::new(DecodeMachine::new(self), reader))
    }
}

/// Compresses into a writer, in constant memory. Made by [`Encoder::into_writer`].
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer leaves the frame unfinished, so that
/// an abandoned stream is never taken for a whole one.
///
/// `flush` ends the current block, after which a decoder can hand out all that was written. Without
/// flushes, the bytes are those of [`Encoder::encode`]. After an error of the underlying writer, the call
/// can be [made again](crate::frame#errors-in-adapters).
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffkraft::frame::Encoder::new().into_writer(Vec::new());
/// write!(writer, "{} green bottles", 10)?;
/// let frame = writer.finish()?;
/// assert_eq!(huffkraft::decompress(&frame)?, b"10 green bottles");
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "the frame is not whole until `finish` is called"]
pub struct EncodeWriter<W>(Push<MachineFeed<EncodeMachine>, W>);

/// Compresses from a reader, in constant memory. Made by [`Encoder::into_reader`].
///
/// The bytes are those of [`Encoder::encode`], and [`BufRead`] hands them out with no copy.
/// After an error of the underlying reader, the call can be [made again](crate::frame#errors-in-adapters).
///
/// ```
/// use std::io::Read;
///
/// let mut frame = Vec::new();
/// huffkraft::frame::Encoder::new().into_reader(&b"banana"[..]).read_to_end(&mut frame)?;
/// assert_eq!(frame, huffkraft::compress(b"banana"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct EncodeReader<R>(Pull<EncodeMachine, R>);

/// Decompresses into a writer, in constant memory. Made by [`Decoder::into_writer`].
///
/// Call [`finish`](Self::finish) at the end: only that can tell whether the input was cut short.
/// Errors behave as those of a [`DecodeReader`].
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffkraft::frame::Decoder::new().into_writer(Vec::new());
/// writer.write_all(&huffkraft::compress(b"banana"))?;
/// assert_eq!(writer.finish()?, b"banana");
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "input that was cut short goes unnoticed until `finish` is called"]
pub struct DecodeWriter<W>(Push<MachineFeed<DecodeMachine>, W>);

impl<W> DecodeWriter<W> {
    /// Whether the input so far ends with a whole frame, and the underlying writer has all of its bytes.
    ///
    /// With [`Decoder::with_single_frame`], `write` returns 0 from then on.
    pub fn is_at_frame_end(&self) -> bool {
        self.0.is_sound() && self.0.feed.machine.is_at_frame_end()
    }
}

/// Decompresses from a reader, in constant memory. Made by [`Decoder::into_reader`].
///
/// Each block is handed out once its checksum is verified, and [`BufRead`] does so with no copy. A fault
/// in the input comes after the blocks before it, as an [`io::Error`] that holds an
/// [`Error`](crate::Error). It is final, but after an error of the underlying reader the call can be
/// [made again](crate::frame#errors-in-adapters).
///
/// ```
/// let frame = huffkraft::compress(b"banana");
/// let reader = huffkraft::frame::Decoder::new().into_reader(&frame[..]);
/// assert_eq!(std::io::read_to_string(reader)?, "banana");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct DecodeReader<R>(Pull<DecodeMachine, R>);

macro_rules! forward_common {
    ($adapter:ident, $inner:ident) => {
        impl<T> $adapter<T> {
            #[doc = concat!("The underlying ", stringify!($inner), ".")]
            pub fn get_ref(&self) -> &T {
                &self.0.$inner
            }

            #[doc = concat!("The underlying ", stringify!($inner), ". Using it directly breaks the stream.")]
            pub fn get_mut(&mut self) -> &mut T {
                &mut self.0.$inner
            }
        }

        impl<T> fmt::Debug for $adapter<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($adapter)).finish_non_exhaustive()
            }
        }
    };
}

macro_rules! forward_writer {
    ($adapter:ident) => {
        forward_common!($adapter, writer);

        impl<W: Write> $adapter<W> {
            /// Ends the stream, flushes the underlying writer, and returns it.
            ///
            /// An error loses the writer. If you may want to retry, call [`Self::try_finish`] first.
            pub fn finish(mut self) -> io::Result<W> {
                self.try_finish().map(|()| self.0.writer)
            }

            /// Ends the stream, and flushes the underlying writer. After an error of that writer, call
            /// it again.
            ///
            /// No more can be written from the first call on. Once it has succeeded, it and
            /// [`Self::finish`] do no more I/O.
            pub fn try_finish(&mut self) -> io::Result<()> {
                self.0.try_finish()
            }

            /// Wraps this writer so that dropping it finishes it, and calls `report` with the result.
            pub fn finish_on_drop<F: FnOnce(io::Result<()>)>(
                self,
                report: F,
            ) -> FinishOnDrop<Self, F> {
                FinishOnDrop::new(self, Self::try_finish, report)
            }
        }

        impl<W: Write> Write for $adapter<W> {
            fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
                self.0.write(buf)
            }

            fn flush(&mut self) -> io::Result<()> {
                self.0.flush()
            }
        }
    };
}

macro_rules! forward_reader {
    ($adapter:ident) => {
        forward_common!($adapter, reader);

        impl<R> $adapter<R> {
            /// Returns the underlying reader. What was read ahead from it is lost, but
            /// [`Decoder::with_single_frame`] reads nothing past the frame.
            pub fn into_inner(self) -> R {
                self.0.reader
            }
        }

        impl<R: Read> Read for $adapter<R> {
            fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
                read_buffered(self, buf)
            }
        }

        impl<R: Read> BufRead for $adapter<R> {
            fn fill_buf(&mut self) -> io::Result<&[u8]> {
                self.0.fill_buf()
            }

            fn consume(&mut self, amount: usize) {
                self.0.consume(amount);
            }
        }
    };
}

forward_writer!(EncodeWriter);
forward_writer!(DecodeWriter);
forward_reader!(EncodeReader);
forward_reader!(DecodeReader);
